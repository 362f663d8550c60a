//! Identities that remember how they were made.
//!
//! `j ▷s i` is the copy of `δj` on side `s` of the copier `δi`. Copying is self-distributive,
//!
//! ```text
//! (j ▷s i) ▷t k  =  (j ▷t k) ▷s (i ▷t k)
//! ```
//!
//! so one fan can have several histories. [`Histories::same`] looks for a chain of uses of this law
//! from one to another. Nothing here knows of nets.

mod collect;
mod division;
mod invariants;
mod pairs;

use fanmatch_net::{Identity, Side};
use fanmatch_syntax::{Budget, Exhausted};

use division::Division;
pub(crate) use division::{Goal, Unfinished};
use invariants::Invariants;
use pairs::Pairs;

/// `parent ▷side copier`
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Triple {
    /// The fan that was copied.
    pub parent: Identity,
    /// The fan that copied it.
    pub copier: Identity,
    /// The copier's branch on which this copy came out.
    pub side: Side,
}

/// The identities of one run. Each is an *origin*, or a [`Triple`] of older ones.
///
/// ```
/// use fanmatch_net::Side::{Left, Right};
/// use fanmatch_rules::Histories;
/// use fanmatch_syntax::Budget;
///
/// let mut all = Histories::default();
/// let [j, i, k] = [all.origin()?, all.origin()?, all.origin()?];
/// let [ji, jk, ik] = [all.copy(j, i, Left)?, all.copy(j, k, Right)?, all.copy(i, k, Right)?];
/// let (one_way, other_way) = (all.copy(ji, k, Right)?, all.copy(jk, ik, Left)?);
///
/// assert_ne!(one_way, other_way);
/// assert!(all.same(one_way, other_way, &Budget::default())?);
/// assert_eq!(all.divide(other_way, k, Right, &Budget::default())?, Some(ji));
/// # Ok::<(), fanmatch_syntax::Exhausted>(())
/// ```
///
/// # Panics
///
/// A method may panic if it is given an identity that this value did not make.
#[derive(Debug, Default)]
pub struct Histories {
    pairs: Pairs,
    invariants: Invariants,
    division: Division,
}

/// The steps of division between two looks at the budget.
const SLICE: usize = 1024;

impl Histories {
    /// An identity with no history, for an initial fan.
    pub fn origin(&mut self) -> Result<Identity, Exhausted> {
        self.pairs.origin()
    }

    /// `j ▷s i`. One triple always has one number.
    pub fn copy(&mut self, j: Identity, i: Identity, s: Side) -> Result<Identity, Exhausted> {
        self.pairs.reserve(1, usize::MAX)?;
        Ok(s.of(self.pairs.copies(j, i, false)?))
    }

    /// How `identity` was made, unless it is an origin.
    #[inline]
    pub fn triple(&self, identity: Identity) -> Option<Triple> {
        self.pairs.triple(identity)
    }

    /// The `j0` with `j = j0 ▷s i` by the law, if one is found.
    pub fn divide(
        &mut self,
        j: Identity,
        i: Identity,
        s: Side,
        budget: &Budget,
    ) -> Result<Option<Identity>, Exhausted> {
        self.solve(Goal::Divide(j, i, s), budget)
    }

    /// Whether the law is found to make `a` and `b` equal. A yes has a derivation behind it. A no
    /// may be wrong where a fan has been copied by a copy that it made itself.
    pub fn same(&mut self, a: Identity, b: Identity, budget: &Budget) -> Result<bool, Exhausted> {
        Ok(self.solve(Goal::Same(a, b), budget)?.is_some())
    }

    /// The memory held.
    pub fn bytes(&self) -> usize {
        self.pairs.bytes() + self.invariants.bytes() + self.division.bytes()
    }

    fn solve(&mut self, goal: Goal, budget: &Budget) -> Result<Option<Identity>, Exhausted> {
        let mut allowed = budget.steps.unwrap_or(u64::MAX);
        loop {
            budget.check(self.bytes())?;
            self.reserve_division(SLICE, budget.memory)?;
            let mut fuel = allowed.min(SLICE as u64) as usize;
            allowed -= fuel as u64;
            match self.pursue(goal, &mut fuel) {
                Ok(answer) => return Ok(answer),
                Err(Unfinished::Exhausted(exhausted)) => return Err(exhausted),
                Err(Unfinished::OutOfFuel) if allowed == 0 => return Err(Exhausted::Limit),
                Err(Unfinished::OutOfFuel) => {}
            }
        }
    }

    /// Works on `goal` for `fuel` steps, which must have been [reserved](Self::reserve_division).
    /// If the next goal is the same, the work goes on from there.
    pub(crate) fn pursue(
        &mut self,
        goal: Goal,
        fuel: &mut usize,
    ) -> Result<Option<Identity>, Unfinished> {
        self.division.pursue(goal, &mut self.pairs, &mut self.invariants, fuel)
    }

    /// Gets ready for that many crossings, without coming to hold more than `bytes`.
    pub(crate) fn reserve(&mut self, crossings: usize, bytes: usize) -> Result<(), Exhausted> {
        self.pairs.reserve(crossings, bytes.saturating_sub(self.bytes() - self.pairs.bytes()))
    }

    /// The same for that many steps of division.
    pub(crate) fn reserve_division(&mut self, steps: usize, bytes: usize) -> Result<(), Exhausted> {
        self.division.reserve(steps, bytes.saturating_sub(self.bytes()))?;
        self.invariants.reserve(&self.pairs, steps, bytes.saturating_sub(self.bytes()))?;
        self.reserve(steps, bytes)
    }

    /// Adds `(copied, copier)` to φ, and returns the left and the right copy.
    #[inline(always)]
    pub(crate) fn cross(
        &mut self,
        copied: Identity,
        copier: Identity,
    ) -> Result<[Identity; 2], Exhausted> {
        self.pairs.copies(copied, copier, true)
    }

    /// The two copies, if `(copied, copier)` is in φ. What division alone has made is not.
    #[inline(always)]
    pub(crate) fn crossed(&self, copied: Identity, copier: Identity) -> Option<[Identity; 2]> {
        self.pairs.crossed(copied, copier)
    }

    /// The origin that `identity` is a copy of. This and the next need reserved division.
    pub(crate) fn origin_of(&self, identity: Identity) -> Identity {
        self.invariants.of(identity).origin()
    }

    /// How many parents are above `identity`.
    pub(crate) fn depth(&self, identity: Identity) -> u32 {
        self.invariants.of(identity).depth()
    }
}

#[cfg(test)]
mod tests;
