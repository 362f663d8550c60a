//! What all engines have in common: they run in slices, and can be resumed.

use fanmatch_engine::{AnyMachine, Stop};
use fanmatch_eval::Evaluator;
use fanmatch_syntax::{Budget, Node, Term};

use crate::{Counts, Failure};

/// The steps between two reports of progress, or two looks at the other thread.
pub(crate) const SLICE: u64 = 1 << 16;

/// Makes an engine, within a budget.
pub(crate) type Start<'a> = Box<dyn FnOnce(Budget) -> Result<Box<dyn Reducer + 'a>, Failure> + 'a>;

pub(crate) trait Reducer: Send {
    /// Takes about `steps` steps. Returns the reason if no more can follow.
    fn advance(&mut self, steps: u64) -> Option<Stop>;
    fn steps(&self) -> u64;
    /// The steps, and any other work that takes as long.
    fn work(&self) -> u64 {
        self.steps()
    }
    fn beta(&self) -> u64;
    fn bytes(&self) -> usize;
    fn counts(&self) -> Counts;
    /// The start of the normal form, if that is found from left to right.
    fn written(&self) -> &[Node] {
        &[]
    }
    /// How much it has begun and has yet to come back to, if it can tell.
    fn backlog(&self) -> usize {
        0
    }
    fn rebudget(&mut self, budget: Budget);
    fn answer(self: Box<Self>) -> Result<Term, Stop>;
}

/// The answer of an engine that has stopped, and its counts.
pub(crate) fn conclude(reducer: Box<dyn Reducer + '_>, stop: Stop) -> (Result<Term, Stop>, Counts) {
    let counts = reducer.counts();
    (if stop == Stop::NormalForm { reducer.answer() } else { Err(stop) }, counts)
}

impl Reducer for Box<dyn AnyMachine + '_> {
    fn advance(&mut self, steps: u64) -> Option<Stop> {
        self.work_for(steps)
    }

    fn work(&self) -> u64 {
        self.statistics().work()
    }

    fn beta(&self) -> u64 {
        self.statistics().beta()
    }

    fn steps(&self) -> u64 {
        self.statistics().interactions
    }

    fn bytes(&self) -> usize {
        AnyMachine::bytes(&**self)
    }

    fn counts(&self) -> Counts {
        self.statistics().into()
    }

    fn written(&self) -> &[Node] {
        self.scene().streamed
    }

    fn rebudget(&mut self, budget: Budget) {
        self.set_budget(budget);
    }

    fn answer(self: Box<Self>) -> Result<Term, Stop> {
        (*self).into_normal_form()
    }
}

impl Reducer for Evaluator {
    fn advance(&mut self, steps: u64) -> Option<Stop> {
        self.run_for(steps).map_or_else(
            |exhausted| Some(exhausted.into()),
            |done| done.then_some(Stop::NormalForm),
        )
    }

    fn steps(&self) -> u64 {
        Evaluator::steps(self)
    }

    fn work(&self) -> u64 {
        Evaluator::work(self)
    }

    fn beta(&self) -> u64 {
        Evaluator::beta(self)
    }

    fn bytes(&self) -> usize {
        Evaluator::bytes(self)
    }

    fn counts(&self) -> Counts {
        Counts { interactions: self.steps(), beta: Evaluator::beta(self), net: None }
    }

    fn written(&self) -> &[Node] {
        Evaluator::written(self)
    }

    fn backlog(&self) -> usize {
        Evaluator::backlog(self)
    }

    fn rebudget(&mut self, budget: Budget) {
        self.set_budget(budget);
    }

    fn answer(self: Box<Self>) -> Result<Term, Stop> {
        Ok(self.into_normal_form()?)
    }
}
