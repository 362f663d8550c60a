//! A machine whose rule system is chosen at run time.

use fanmatch_rules::RuleSystem;
use fanmatch_syntax::{Budget, Term};

use crate::{Machine, Observer, Scene, Statistics, Stop};

mod sealed {
    pub trait Sealed {}
}

/// The methods of [`Machine`], for `dyn` use. The inner loop is still compiled for each system.
pub trait AnyMachine: Send + sealed::Sealed {
    /// See [`Machine::run_for`].
    fn run_for(&mut self, steps: u64) -> Option<Stop>;
    /// See [`Machine::work_for`].
    fn work_for(&mut self, steps: u64) -> Option<Stop>;
    /// See [`Machine::observe`].
    fn observe(&mut self, steps: u64, observer: &mut dyn Observer) -> Option<Stop>;
    /// See [`Machine::scene`].
    fn scene(&self) -> Scene<'_>;
    /// See [`Machine::statistics`].
    fn statistics(&self) -> &Statistics;
    /// See [`Machine::bytes`].
    fn bytes(&self) -> usize;
    /// See [`Machine::set_budget`].
    fn set_budget(&mut self, budget: Budget);
    /// See [`Machine::into_normal_form`].
    fn into_normal_form(self: Box<Self>) -> Result<Term, Stop>;
}

impl<S: RuleSystem> sealed::Sealed for Machine<S> {}

impl<S: RuleSystem> AnyMachine for Machine<S> {
    fn run_for(&mut self, steps: u64) -> Option<Stop> {
        Machine::run_for(self, steps)
    }

    fn work_for(&mut self, steps: u64) -> Option<Stop> {
        Machine::work_for(self, steps)
    }

    fn observe(&mut self, steps: u64, observer: &mut dyn Observer) -> Option<Stop> {
        Machine::observe(self, steps, observer)
    }

    fn scene(&self) -> Scene<'_> {
        Machine::scene(self)
    }

    fn statistics(&self) -> &Statistics {
        Machine::statistics(self)
    }

    fn bytes(&self) -> usize {
        Machine::bytes(self)
    }

    fn set_budget(&mut self, budget: Budget) {
        Machine::set_budget(self, budget);
    }

    fn into_normal_form(self: Box<Self>) -> Result<Term, Stop> {
        Machine::into_normal_form(*self)
    }
}
