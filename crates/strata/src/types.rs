//! Simple types by unification, with no occurs check: a type may be its own part.

use fanmatch_syntax::{Budget, Exhausted};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Type(pub(crate) u32);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Arrow {
    pub(crate) domain: Type,
    pub(crate) codomain: Type,
}

/// Classes of equal types, by union-find. A class's representative is an arrow if any member is.
#[derive(Debug, Default)]
pub(crate) struct Types {
    parents: Vec<Type>,
    arrows: Vec<Option<Arrow>>,
    unions: usize,
}

impl Types {
    pub(crate) fn len(&self) -> usize {
        self.parents.len()
    }

    /// A new arrow type, or a new variable.
    pub(crate) fn add(&mut self, arrow: Option<Arrow>) -> Type {
        let new = Type(self.parents.len() as u32);
        self.parents.push(new);
        self.arrows.push(arrow);
        new
    }

    pub(crate) fn class(&mut self, mut member: Type) -> Type {
        loop {
            let parent = self.parents[member.0 as usize];
            if parent == member {
                return member;
            }
            let grandparent = self.parents[parent.0 as usize];
            self.parents[member.0 as usize] = grandparent;
            member = grandparent;
        }
    }

    /// The parts of a representative that is an arrow. Other members have none.
    pub(crate) fn arrow(&self, class: Type) -> Option<Arrow> {
        self.arrows[class.0 as usize]
    }

    /// The same, as representatives.
    pub(crate) fn parts(&mut self, class: Type) -> Option<[Type; 2]> {
        self.arrow(class).map(|arrow| [self.class(arrow.domain), self.class(arrow.codomain)])
    }

    pub(crate) fn unify(
        &mut self,
        first: Type,
        second: Type,
        budget: &Budget,
    ) -> Result<(), Exhausted> {
        self.unify_and(first, second, budget, |_, _| {})
    }

    /// Tells `on_union` of each representative that is kept, and of the one that joins it.
    pub(crate) fn unify_and(
        &mut self,
        first: Type,
        second: Type,
        budget: &Budget,
        mut on_union: impl FnMut(Type, Type),
    ) -> Result<(), Exhausted> {
        let mut pending = Vec::new();
        let mut next = Some((first, second));
        while let Some((first, second)) = next {
            self.unions += 1;
            budget.poll(self.unions, || 0)?;
            let (kept, joined) = (self.class(first), self.class(second));
            if kept != joined {
                self.parents[joined.0 as usize] = kept;
                on_union(kept, joined);
                match (self.arrows[joined.0 as usize].take(), &mut self.arrows[kept.0 as usize]) {
                    (Some(theirs), Some(ours)) => {
                        pending.extend([
                            (ours.domain, theirs.domain),
                            (ours.codomain, theirs.codomain),
                        ]);
                    }
                    (theirs, ours) => *ours = ours.or(theirs),
                }
            }
            next = pending.pop();
        }
        Ok(())
    }
}
