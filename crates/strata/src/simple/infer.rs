//! Milner's inference, with a rank on each type to tell what a definition may generalise.

use fanmatch_syntax::{Budget, Exhausted, FallibleVec, Index, Node, Program};

use crate::types::{Arrow, Type, Types};

/// How many definitions' values lie around the outermost place that a type is known at.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank(u32);

/// That of the types which each use of a definition copies.
const GENERIC: Rank = Rank(u32::MAX);

/// A type's entries in the unifier, among the ranks and the copies, and in a pool.
const BYTES_A_TYPE: usize = 28;

/// What stands at a position of the term.
#[derive(Clone, Copy)]
enum Part {
    /// A λ, an application or a free variable.
    Plain,
    /// The variable of the λ at this position.
    Variable(u32),
    /// The redex of a definition.
    Definition { uses: u32 },
}

/// A program, with what lets its subterms be visited in any order.
pub(super) struct Source<'program> {
    pub(super) program: &'program Program,
    ends: Vec<u32>,
    parts: Vec<Part>,
}

impl<'program> Source<'program> {
    pub(super) fn new(program: &'program Program, budget: &Budget) -> Result<Self, Exhausted> {
        let nodes = program.term().nodes();
        budget.claim(nodes.len().saturating_mul(2 * size_of::<u32>() + size_of::<Part>()))?;
        let (ends, mut parts) = (program.term().subterm_ends(), vec![Part::Plain; nodes.len()]);
        for binding in program.bindings() {
            parts[binding.position as usize] = Part::Definition { uses: 0 };
        }
        let mut scope: Vec<u32> = Vec::new();
        for (position, node) in (0..).zip(nodes) {
            while scope.pop_if(|lambda| ends[*lambda as usize] <= position).is_some() {}
            match *node {
                Node::Lambda => scope.push(position),
                Node::Bound(Index(index)) => {
                    let lambda = scope[scope.len() - 1 - index as usize];
                    parts[position as usize] = Part::Variable(lambda);
                    if let [.., Part::Definition { uses }] = &mut parts[..lambda as usize] {
                        *uses += 1;
                    }
                }
                Node::Apply | Node::Free(_) => {}
            }
        }
        Ok(Self { program, ends, parts })
    }

    pub(super) fn end(&self, position: u32) -> u32 {
        self.ends[position as usize]
    }

    /// Where the argument of this application begins.
    pub(super) fn value(&self, application: u32) -> u32 {
        self.end(application + 1)
    }

    pub(super) fn bytes(&self) -> usize {
        self.ends.bytes() + self.parts.bytes()
    }
}

#[derive(Clone, Copy)]
enum Task {
    Visit(u32),
    EndLambda(u32),
    EndApply(u32),
    /// The value for this λ has been visited.
    EndValue(u32),
}

/// How far an inference went.
#[derive(Clone, Copy)]
pub(super) enum End {
    Typed(Type),
    Before { position: u32, function: Type, argument: Type },
}

pub(super) struct Inference {
    pub(super) types: Types,
    pub(super) end: End,
    /// The type of each free variable, by its name.
    pub(super) free: Vec<Option<Type>>,
    /// How many have been unified.
    pub(super) applications: usize,
    /// By representative.
    ranks: Vec<Rank>,
    /// The latest copy of each generic type.
    copies: Vec<Type>,
    /// For each rank above 0, the types that had it when they were last looked at.
    pools: Vec<Vec<Type>>,
}

impl Inference {
    /// Unifies at most these many `applications`. It does not look for cycles.
    pub(super) fn run(
        source: &Source<'_>,
        applications: usize,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let (types, free, ranks, copies, pools) = Default::default();
        let mut own =
            Self { types, end: End::Typed(Type(0)), free, applications: 0, ranks, copies, pools };
        own.end = own.visit(source, applications, budget)?;
        Ok(own)
    }

    fn visit(
        &mut self,
        source: &Source<'_>,
        most: usize,
        budget: &Budget,
    ) -> Result<End, Exhausted> {
        let nodes = source.program.term().nodes();
        let (mut tasks, mut found) = (vec![Task::Visit(0)], Vec::new());
        // The type of each λ's variable, by its position.
        let mut bound = Vec::new();
        bound.try_resize(nodes.len(), Type(0))?;
        let (budget, mut round) = (&budget.less(bound.bytes()), 0);
        let take = |found: &mut Vec<Type>| found.pop().expect("a visit leaves a type");
        while let Some(task) = tasks.pop() {
            round += 1;
            budget.poll(round, || self.bytes() + tasks.bytes() + found.bytes())?;
            match task {
                Task::Visit(at) => match (nodes[at as usize], source.parts[at as usize]) {
                    // With one use it needs no copy, which in a long chain would take quadratic time.
                    (_, Part::Definition { uses: 1 }) => tasks.push(Task::Visit(at + 2)),
                    (_, Part::Definition { .. }) => {
                        self.pools.push(Vec::new());
                        let value = Task::Visit(source.value(at));
                        tasks.extend([Task::Visit(at + 2), Task::EndValue(at + 1), value]);
                    }
                    (_, Part::Variable(lambda)) => match source.parts[..lambda as usize] {
                        [.., Part::Definition { uses: 1 }] => {
                            tasks.push(Task::Visit(source.end(lambda)))
                        }
                        _ => found.push(self.instance(bound[lambda as usize], budget)?),
                    },
                    (Node::Lambda, _) => {
                        bound[at as usize] = self.add(None)?;
                        tasks.extend([Task::EndLambda(at), Task::Visit(at + 1)]);
                    }
                    (Node::Free(name), _) => found.push(self.assume(name.0 as usize)?),
                    _ => {
                        let argument = Task::Visit(source.value(at));
                        tasks.extend([Task::EndApply(at), argument, Task::Visit(at + 1)]);
                    }
                },
                Task::EndLambda(at) => {
                    let arrow = Arrow { domain: bound[at as usize], codomain: take(&mut found) };
                    found.push(self.add(Some(arrow))?);
                }
                Task::EndApply(position) => {
                    let (argument, function) = (take(&mut found), take(&mut found));
                    if self.applications == most {
                        return Ok(End::Before { position, function, argument });
                    }
                    found.push(self.apply(function, argument, budget)?);
                }
                Task::EndValue(lambda) => {
                    bound[lambda as usize] = take(&mut found);
                    self.generalise(budget)?;
                }
            }
        }
        Ok(End::Typed(take(&mut found)))
    }

    pub(super) fn bytes(&self) -> usize {
        self.types.len() * BYTES_A_TYPE + self.free.bytes() + self.pools.bytes()
    }

    fn add(&mut self, arrow: Option<Arrow>) -> Result<Type, Exhausted> {
        if self.types.len() >= u32::MAX as usize {
            return Err(Exhausted::Addresses);
        }
        let new = self.types.add(arrow);
        self.ranks.try_push(Rank(self.pools.len() as u32))?;
        self.copies.try_push(Type(0))?;
        self.pools.last_mut().map_or(Ok(()), |pool| pool.try_push(new))?;
        Ok(new)
    }

    /// The one type of the free variable with this number.
    fn assume(&mut self, name: usize) -> Result<Type, Exhausted> {
        self.free.try_resize(self.free.len().max(name + 1), None)?;
        if let Some(assumed) = self.free[name] {
            return Ok(assumed);
        }
        let new = self.add(None)?;
        (self.free[name], self.ranks[new.0 as usize]) = (Some(new), Rank(0));
        Ok(new)
    }

    fn apply(&mut self, function: Type, domain: Type, budget: &Budget) -> Result<Type, Exhausted> {
        self.applications += 1;
        let codomain = self.add(None)?;
        let (arrow, ranks) = (self.add(Some(Arrow { domain, codomain }))?, &mut self.ranks);
        self.types.unify_and(function, arrow, budget, |Type(kept), Type(joined)| {
            ranks[kept as usize] = ranks[kept as usize].min(ranks[joined as usize]);
        })?;
        Ok(codomain)
    }

    /// Ends the innermost value. Its types become generic, but for the parts of outer ones.
    fn generalise(&mut self, budget: &Budget) -> Result<(), Exhausted> {
        let young = Rank(self.pools.len() as u32);
        let pool = self.pools.pop().unwrap_or_default();
        budget.claim(self.bytes() + 2 * pool.bytes())?;
        let mut outer: Vec<_> = pool.iter().map(|&member| self.types.class(member)).collect();
        outer.retain(|class| self.ranks[class.0 as usize] < young);
        // The lowest is taken first, so that no type is lowered twice.
        outer.sort_unstable_by_key(|class| std::cmp::Reverse(self.ranks[class.0 as usize]));
        while let Some(class) = outer.pop() {
            let rank = self.ranks[class.0 as usize];
            for part in self.types.parts(class).into_iter().flatten() {
                if self.ranks[part.0 as usize] > rank {
                    self.ranks[part.0 as usize] = rank;
                    outer.try_push(part)?;
                }
            }
        }
        for member in pool.into_iter().filter(|&member| self.types.class(member) == member) {
            match self.ranks[member.0 as usize] {
                Rank(0) => {}
                rank if rank == young => self.ranks[member.0 as usize] = GENERIC,
                Rank(rank) => self.pools[rank as usize - 1].try_push(member)?,
            }
        }
        Ok(())
    }

    /// The type with new copies of its generic parts.
    fn instance(&mut self, scheme: Type, budget: &Budget) -> Result<Type, Exhausted> {
        let (scheme, first) = (self.types.class(scheme), self.types.len());
        if self.ranks[scheme.0 as usize] != GENERIC {
            return Ok(scheme);
        }
        // The copies are made in the order of the originals, so their numbers are known ahead.
        let mut originals = vec![scheme];
        self.copies[scheme.0 as usize] = Type(first as u32);
        while let Some(&original) = originals.get(self.types.len() - first) {
            budget.poll(self.types.len(), || self.bytes() + originals.bytes())?;
            let copy = |part: Type| {
                if self.ranks[part.0 as usize] != GENERIC {
                    return part;
                }
                let copy = &mut self.copies[part.0 as usize];
                if (copy.0 as usize) < first {
                    *copy = Type((first + originals.len()) as u32);
                    originals.push(part);
                }
                *copy
            };
            let parts = self.types.parts(original).map(|parts| parts.map(copy));
            self.add(parts.map(|[domain, codomain]| Arrow { domain, codomain }))?;
        }
        Ok(Type(first as u32))
    }

    /// How many variables the text of each representative has, unless some type is its own part.
    pub(super) fn leaves(&mut self, budget: &Budget) -> Result<Option<Vec<usize>>, Exhausted> {
        let count = self.types.len();
        budget.claim(self.bytes().saturating_add(count.saturating_mul(16)))?;
        let (mut parents, all) = (vec![0_u32; count], (0..count as u32).map(Type));
        for own in all.clone() {
            budget.poll(own.0 as usize, || 0)?;
            self.types
                .parts(own)
                .into_iter()
                .flatten()
                .for_each(|part| parents[part.0 as usize] += 1);
        }
        let mut order: Vec<Type> = all.filter(|own| parents[own.0 as usize] == 0).collect();
        for done in 0..count {
            budget.poll(done, || 0)?;
            let Some(&own) = order.get(done) else { return Ok(None) };
            for part in self.types.parts(own).into_iter().flatten() {
                parents[part.0 as usize] -= 1;
                order.extend((parents[part.0 as usize] == 0).then_some(part));
            }
        }
        let mut leaves = vec![1_usize; count];
        for own in order.into_iter().rev() {
            if let Some([left, right]) = self.types.parts(own) {
                leaves[own.0 as usize] =
                    leaves[left.0 as usize].saturating_add(leaves[right.0 as usize]);
            }
        }
        Ok(Some(leaves))
    }
}
