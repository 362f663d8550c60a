//! Terms that are too long to write out, because they repeat themselves.
//!
//! In prefix order `f (f (… M))` is the two nodes `Apply, f` again and again, and then `M`. Such a
//! *run* is kept as two of those pairs and a count.

use std::ops::Range;

use num_bigint::BigUint;

use crate::church::BYTES_A_NODE;
use crate::{
    Budget, Depth, Exhausted, FallibleVec, Index, Names, Node, Notation, PrintError, Term,
    TermBuilder,
};

/// The pairs that stand for a run. With two, the term is the same kind of data as with more, and has
/// the same η-redexes.
const KEPT: u32 = 2;
/// A shorter run takes less room than its count would.
const SHORTEST_RUN: u32 = 16;

/// A term in which long runs `f (f (… M))` of one variable are counted, and not written out.
///
/// ```
/// use fanmatch_syntax::{AbridgedBuilder, BigUint, Budget, Index, Names, Node, Notation};
///
/// let (mut builder, googol) = (AbridgedBuilder::default(), BigUint::from(10_u8).pow(100));
/// builder.push(Node::Lambda)?;
/// builder.push(Node::Lambda)?;
/// builder.push_run(Node::Bound(Index(1)), &googol)?;
/// builder.push(Node::Bound(Index(0)))?;
/// let numeral = builder.finish(Names::default()).unwrap();
///
/// assert_eq!(numeral.to_data(Notation::Mlc, &Budget::default())?, googol.to_string());
/// assert_eq!(numeral.blc_bits(), Some(5_u8 * googol + 6_u8));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Abridged {
    pub(crate) outline: Term,
    /// In order. Either there is none, or every run of [`SHORTEST_RUN`] pairs or more is here, whole.
    runs: Vec<Run>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Run {
    /// Where its first pair is in the outline.
    at: usize,
    /// The pairs that are left out.
    omitted: BigUint,
}

/// What a count takes on the heap.
fn heap_bytes(count: &BigUint) -> usize {
    count.iter_u64_digits().len() * size_of::<u64>()
}

impl Abridged {
    /// The term, if none of it is left out.
    pub fn term(&self) -> Option<&Term> {
        self.runs.is_empty().then_some(&self.outline)
    }

    /// The term written out in full.
    pub fn into_term(self, budget: &Budget) -> Result<Term, Exhausted> {
        if self.runs.is_empty() {
            return Ok(self.outline);
        }
        self.view().written_out(0..self.outline.nodes.len(), budget)
    }

    /// The number, if the term is a Church numeral. `λf.f` is none.
    pub fn number(&self) -> Option<BigUint> {
        let pairs = crate::church::number(&self.outline.nodes)?;
        Some(self.view().omitted(0..self.outline.nodes.len()) + pairs)
    }

    /// How many nodes the term has in full.
    pub fn nodes(&self) -> BigUint {
        self.view().nodes(0..self.outline.nodes.len())
    }

    /// [`Term::blc_bits`] of the term in full.
    pub fn blc_bits(&self) -> Option<BigUint> {
        let omitted = |run: &Run| match self.outline.nodes[run.at + 1] {
            Node::Bound(Index(index)) => Some(&run.omitted * (4 + u64::from(index))),
            _ => None,
        };
        Some(self.outline.blc_bits()? + self.runs.iter().map(omitted).sum::<Option<BigUint>>()?)
    }

    /// [`Term::to_data`] of the term in full. Only what is not data is written out.
    pub fn to_data(&self, notation: Notation, budget: &Budget) -> Result<String, PrintError> {
        self.view().to_data(notation, budget)
    }

    /// [`Term::eta_reduced`] of the term in full.
    pub fn eta_reduced(&self, budget: &Budget) -> Result<Self, Exhausted> {
        if self.runs.is_empty() {
            return Ok(self.outline.eta_reduced(budget)?.into());
        }
        // A new variable between the two pairs of each run shows where that run ends up.
        let (mut names, mut spelling) = (self.outline.names.clone(), String::new());
        while names.find(&spelling).is_some() {
            spelling.push('\'');
        }
        let mark = Node::Free(names.intern(&spelling));
        budget.claim(self.bytes() + 2 * self.outline.bytes())?;
        let (mut nodes, mut rest) = (Vec::new(), 0);
        for run in &self.runs {
            nodes.extend(&self.outline.nodes[rest..run.at + 2]);
            nodes.extend([Node::Apply, mark]);
            rest = run.at + 2;
        }
        nodes.extend(&self.outline.nodes[rest..]);
        let marked = Term { nodes, names };
        let reduced = marked.eta_reduced(&budget.less(self.bytes() + marked.bytes()))?.nodes;

        // Runs that a λ had kept apart are joined by the builder.
        let (mut builder, mut runs) = (AbridgedBuilder::default(), self.runs.iter());
        for (at, &node) in reduced.iter().enumerate() {
            if reduced.get(at + 1) == Some(&mark)
                && let Some(run) = runs.next()
            {
                builder.push_run(reduced[at - 1], &run.omitted)?;
            } else if node != mark {
                builder.push(node)?;
            }
        }
        builder.finish(self.outline.names.clone()).ok_or(Exhausted::Addresses)
    }

    /// The memory that it holds.
    pub fn bytes(&self) -> usize {
        let counts = self.runs.iter().map(|run| heap_bytes(&run.omitted));
        self.outline.bytes() + self.runs.bytes() + counts.sum::<usize>()
    }

    pub(crate) fn view(&self) -> View<'_> {
        View { outline: &self.outline, runs: &self.runs }
    }

    /// Each run as its variable and its length, and each other node by itself.
    fn pieces(&self) -> impl Iterator<Item = (Node, Option<BigUint>)> {
        let (nodes, mut at) = (self.outline.nodes(), 0);
        std::iter::from_fn(move || {
            let start = at;
            let Some(pair @ [Node::Apply, Node::Bound(_) | Node::Free(_)]) = nodes.get(at..at + 2)
            else {
                at += 1;
                return Some((*nodes.get(start)?, None));
            };
            let pairs = nodes[at..].chunks(2).take_while(|&next| next == pair).count();
            at += 2 * pairs;
            Some((pair[1], Some(self.view().omitted(start..at) + pairs)))
        })
    }
}

/// Nothing is left out.
impl From<Term> for Abridged {
    fn from(outline: Term) -> Self {
        Self { outline, runs: Vec::new() }
    }
}

/// Equality of the terms in full.
impl PartialEq for Abridged {
    fn eq(&self, other: &Self) -> bool {
        let is_same = |ours: Node, theirs: Node| match (ours, theirs) {
            (Node::Free(ours), Node::Free(theirs)) => {
                self.outline.names.text(ours) == other.outline.names.text(theirs)
            }
            _ => ours == theirs,
        };
        // No term is the start of another.
        self.pieces().zip(other.pieces()).all(|((a, m), (b, n))| is_same(a, b) && m == n)
    }
}

impl Eq for Abridged {}

/// An outline and its runs, if it has any. A part is a range of the outline that cuts no run.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    pub(crate) outline: &'a Term,
    pub(crate) runs: &'a [Run],
}

impl View<'_> {
    fn runs_in(&self, part: &Range<usize>) -> &[Run] {
        let before = |at: usize| self.runs.partition_point(|run| run.at < at);
        &self.runs[before(part.start)..before(part.end)]
    }

    /// The pairs that are left out of the part.
    pub(crate) fn omitted(self, part: Range<usize>) -> BigUint {
        self.runs_in(&part).iter().map(|run| &run.omitted).sum()
    }

    fn nodes(self, part: Range<usize>) -> BigUint {
        part.len() + 2_u8 * self.omitted(part)
    }

    /// The part in full. It must be a subterm that is a term by itself.
    pub(crate) fn written_out(
        self,
        part: Range<usize>,
        budget: &Budget,
    ) -> Result<Term, Exhausted> {
        let length = usize::try_from(self.nodes(part.clone())).map_err(|_| Exhausted::Memory)?;
        budget.check(length.checked_mul(size_of::<Node>()).ok_or(Exhausted::Memory)?)?;
        if length > 1 << 31 {
            return Err(Exhausted::Addresses);
        }
        let (outline, mut nodes, mut rest) = (self.outline.nodes(), Vec::new(), part.start);
        nodes.try_reserve_exact(length)?;
        for run in self.runs_in(&part) {
            nodes.extend(&outline[rest..run.at]);
            for round in 0..usize::try_from(&run.omitted).map_err(|_| Exhausted::Memory)? {
                budget.poll(round, || 0)?;
                nodes.extend(&outline[run.at..run.at + 2]);
            }
            rest = run.at;
        }
        nodes.extend(&outline[rest..part.end]);
        Ok(Term { nodes, names: self.outline.names.clone() })
    }

    pub(crate) fn to_data(self, notation: Notation, budget: &Budget) -> Result<String, PrintError> {
        if notation == Notation::Blc8 {
            return Err(PrintError::NotText);
        }
        let decoded = self.outline.decode(budget)?;
        decoded.text(self, notation, &budget.less(self.outline.nodes.len() * BYTES_A_NODE))
    }
}

/// Takes a term's nodes in prefix order, as a [`TermBuilder`] does, and whole runs too.
#[derive(Debug, Default)]
pub struct AbridgedBuilder {
    outline: TermBuilder,
    runs: Vec<Run>,
    /// What the counts in `runs` take on the heap.
    counts_bytes: usize,
    /// The run that the nodes so far end in: its variable and its pairs. It is not yet in the outline.
    open: Option<(Node, BigUint)>,
    /// An application follows that, and whether it begins a pair is not yet known.
    holds_apply: bool,
}

impl AbridgedBuilder {
    /// Adds the next node.
    pub fn push(&mut self, node: Node) -> Result<(), Exhausted> {
        if self.holds_apply && matches!(node, Node::Bound(_) | Node::Free(_)) {
            self.holds_apply = false;
            *self.open_run(node)? += 1_u8;
            return Ok(());
        }
        if self.holds_apply || node != Node::Apply {
            self.settle()?;
        }
        match node {
            Node::Apply => self.holds_apply = true,
            _ => self.outline.push(node),
        }
        Ok(())
    }

    /// Adds `Apply, variable` that many times.
    pub fn push_run(&mut self, variable: Node, pairs: &BigUint) -> Result<(), Exhausted> {
        if *pairs != BigUint::ZERO {
            *self.open_run(variable)? += pairs;
        }
        Ok(())
    }

    /// The depth of the next node.
    pub fn depth(&self) -> Depth {
        self.outline.depth()
    }

    /// The memory that the builder holds.
    pub fn bytes(&self) -> usize {
        let open = self.open.as_ref().map_or(0, |(_, pairs)| heap_bytes(pairs));
        self.outline.bytes() + self.runs.bytes() + self.counts_bytes + open
    }

    /// The term, if the nodes make one whose free variables `names` spells.
    pub fn finish(mut self, names: Names) -> Option<Abridged> {
        self.settle().ok()?;
        Some(Abridged { outline: self.outline.finish(names).ok()?, runs: self.runs })
    }

    /// The length of the run that a next pair of `variable` belongs to.
    fn open_run(&mut self, variable: Node) -> Result<&mut BigUint, Exhausted> {
        if self.holds_apply || self.open.as_ref().is_some_and(|&(open, _)| open != variable) {
            self.settle()?;
        }
        Ok(&mut self.open.get_or_insert((variable, BigUint::ZERO)).1)
    }

    /// Moves what is held back into the outline, and leaves room for a node more.
    fn settle(&mut self) -> Result<(), Exhausted> {
        self.outline.reserve(2 * SHORTEST_RUN as usize + 2)?;
        if let Some((variable, pairs)) = self.open.take() {
            let short = u32::try_from(&pairs).ok().filter(|&pairs| pairs < SHORTEST_RUN);
            if short.is_none() {
                self.counts_bytes += heap_bytes(&pairs);
                self.runs
                    .try_push(Run { at: self.outline.nodes().len(), omitted: pairs - KEPT })?;
            }
            for _ in 0..short.unwrap_or(KEPT) {
                self.outline.push(Node::Apply);
                self.outline.push(variable);
            }
        }
        if std::mem::take(&mut self.holds_apply) {
            self.outline.push(Node::Apply);
        }
        Ok(())
    }
}
