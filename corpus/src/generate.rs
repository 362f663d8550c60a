//! Terms by enumeration, by chance and by mutation. A term's size is its λs and applications.

use fanmatch_syntax::{Index, Names, Node, Term, TermBuilder};

/// No random term is larger, whatever is asked for.
const LARGEST: usize = 1 << 24;

/// All closed terms of one size, numbered from 0.
#[derive(Debug)]
pub struct ClosedTerms {
    size: usize,
    /// `counts[size][depth]`: the terms of that size whose variables need at most that many binders.
    counts: Vec<Vec<u64>>,
}

impl ClosedTerms {
    /// The closed terms of `size`, unless there are 2⁶⁴ or more.
    pub fn of_size(size: usize) -> Option<Self> {
        // There are at least 2ⁿ⁻¹ of size n.
        let size = Some(size).filter(|&size| size <= 64)?;
        let mut counts: Vec<Vec<u64>> = vec![(0..=size as u64).collect()];
        for total in 1..=size {
            let count = |depth: usize| {
                (0..total).try_fold(*counts[total - 1].get(depth + 1)?, |sum, left| {
                    sum.checked_add(
                        counts[left][depth].checked_mul(counts[total - 1 - left][depth])?,
                    )
                })
            };
            counts.push((0..=size - total).map(count).collect::<Option<_>>()?);
        }
        Some(Self { size, counts })
    }

    /// How many there are.
    pub fn count(&self) -> u64 {
        self.counts[self.size][0]
    }

    /// The term numbered `rank`, if there are that many.
    pub fn get(&self, rank: u64) -> Option<Term> {
        if rank >= self.count() {
            return None;
        }
        let mut builder = TermBuilder::default();
        let mut pending = vec![(self.size, rank)];
        while let Some((size, mut rank)) = pending.pop() {
            let depth = builder.depth().0 as usize;
            if size == 0 {
                builder.push(Node::Bound(Index(rank as u32)));
            } else if rank < self.counts[size - 1][depth + 1] {
                builder.push(Node::Lambda);
                pending.push((size - 1, rank));
            } else {
                rank -= self.counts[size - 1][depth + 1];
                builder.push(Node::Apply);
                for (left, right) in (0..size).zip((0..size).rev()) {
                    let arguments = self.counts[right][depth];
                    let pairs = self.counts[left][depth] * arguments;
                    if rank < pairs {
                        pending.extend([(right, rank % arguments), (left, rank / arguments)]);
                        break;
                    }
                    rank -= pairs;
                }
            }
        }
        builder.finish(Names::default()).ok()
    }
}

/// A seeded source of terms.
#[derive(Debug)]
pub struct Generator {
    random: fastrand::Rng,
    names: Names,
    free: Vec<Node>,
}

impl Generator {
    /// A source of closed terms.
    pub fn new(seed: u64) -> Self {
        // The generator's streams for nearby seeds are alike until it has been forked.
        Self {
            random: fastrand::Rng::with_seed(seed).fork(),
            names: Names::default(),
            free: Vec::new(),
        }
    }

    /// The same source, now and then using these free variables.
    #[must_use]
    pub fn with_free_names(mut self, names: &[&str]) -> Self {
        self.free = names.iter().map(|name| Node::Free(self.names.intern(name))).collect();
        self
    }

    /// A term of at most about `size`. Half are a few small terms applied to one another, because
    /// those copy functions that copy, which is where fans go wrong.
    pub fn term(&mut self, size: usize) -> Term {
        let mut builder = TermBuilder::default();
        let size = size.min(LARGEST);
        let size = self.random.usize(size / 3..=size);
        let parts = if self.random.bool() { 1 } else { self.random.usize(2..=3) };
        (1..parts).for_each(|_| builder.push(Node::Apply));
        for part in 1..=parts {
            let size = if part == 1 && parts > 1 {
                self.random.usize(2..=5)
            } else {
                size / (parts - 1).max(1)
            };
            self.subterm(&mut builder, size);
        }
        builder.finish(self.names.clone()).expect("generated terms are well formed")
    }

    fn subterm(&mut self, builder: &mut TermBuilder, size: usize) {
        let lambdas_in_100 = self.random.u32(20..55);
        let mut pending = vec![size];
        while let Some(size) = pending.pop() {
            let depth = builder.depth().0;
            if size == 0 && !self.free.is_empty() && (depth == 0 || self.random.u32(..8) == 0) {
                builder.push(self.free[self.random.usize(..self.free.len())]);
            } else if size == 0 && depth > 0 {
                builder.push(Node::Bound(Index(self.random.u32(..depth))));
            } else if size < 3 && depth == 0 || self.random.u32(..100) < lambdas_in_100 {
                builder.push(Node::Lambda);
                pending.push(size.saturating_sub(1));
            } else {
                builder.push(Node::Apply);
                let left = self.random.usize(..size);
                pending.extend([size - 1 - left, left]);
            }
        }
    }

    /// `term` with one subterm replaced, wrapped in a λ, or given a function or an argument.
    pub fn mutate(&mut self, term: &Term) -> Term {
        let (nodes, ends) = (term.nodes(), term.subterm_ends());
        loop {
            let at = self.random.usize(..nodes.len());
            let other = self.random.usize(..nodes.len());
            let end = ends[at] as usize;
            let mut builder: TermBuilder = nodes[..at].iter().copied().collect();
            let copy = |builder: &mut TermBuilder, from: usize| {
                nodes[from..ends[from] as usize].iter().for_each(|&node| builder.push(node));
            };
            let size = self.random.usize(..4);
            match self.random.u32(..5) {
                0 => self.subterm(&mut builder, size),
                1 => copy(&mut builder, other),
                2 => {
                    builder.push(Node::Lambda);
                    copy(&mut builder, at);
                }
                3 => {
                    builder.push(Node::Apply);
                    copy(&mut builder, at);
                    self.subterm(&mut builder, size);
                }
                _ => {
                    builder.push(Node::Apply);
                    self.subterm(&mut builder, size);
                    copy(&mut builder, at);
                }
            }
            nodes[end..].iter().for_each(|&node| builder.push(node));
            // A moved subterm may have lost a binder; then draw again.
            if let Ok(mutant) = builder.finish(term.names().clone()) {
                return mutant;
            }
        }
    }
}
