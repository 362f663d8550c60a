//! What the two sides of the check share: the rules of the race, and each one's allowance.

use std::sync::OnceLock;
use std::time::Instant;

use fanmatch_engine::Stop;
use fanmatch_syntax::{Budget, Exhausted};

use super::gate::{Allowance, Gate};
use crate::{Check, Options};

/// The steps that the checker may take however short the engine's run.
pub const CHECK_FLOOR: u64 = 100_000_000;

/// The further steps that the checker may take for each of the engine's interactions.
pub const CHECK_RATIO: u64 = 20;

/// If the checker has an answer after `n` steps, the engine may take `n + GRACE` interactions.
pub const GRACE: u64 = 50_000_000;

/// Under [`Check::Prompt`], an engine is judged only if it ends within this many interactions.
pub const SHORT_GRACE: u64 = 1 << 15;

/// The constants above, which tests make smaller.
#[derive(Clone, Copy)]
pub(crate) struct Patience {
    pub(super) floor: u64,
    pub(super) grace: u64,
}

impl Patience {
    pub(crate) const USUAL: Self = Self { floor: CHECK_FLOOR, grace: GRACE };

    pub(super) fn with_checker(self, interactions: u64) -> u64 {
        self.floor.saturating_add(interactions.saturating_mul(CHECK_RATIO))
    }
}

pub(super) struct Race<'a> {
    pub(super) options: &'a Options,
    pub(super) patience: Patience,
    pub(super) contender: Gate,
    pub(super) checker: Gate,
    /// The interactions after which the engine reached a normal form.
    pub(super) finished_after: OnceLock<u64>,
    /// Set once the checker has an answer.
    pub(super) answered: OnceLock<()>,
    /// A little before the deadline, which leaves time to print an answer that one side has.
    pub(super) last_call: Option<Instant>,
}

impl<'a> Race<'a> {
    pub(super) fn new(options: &'a Options, patience: Patience) -> Self {
        let early = |end: Instant| end - end.saturating_duration_since(Instant::now()) / 10;
        let lead = if options.check == Check::Prompt { 1 } else { patience.grace };
        Self {
            options,
            patience,
            contender: Gate::new(lead),
            checker: Gate::new(patience.floor),
            finished_after: OnceLock::new(),
            answered: OnceLock::new(),
            last_call: options.budget.deadline.map(early),
        }
    }

    pub(super) fn is_prompt(&self) -> bool {
        self.options.check == Check::Prompt
    }

    /// Each side has half of the memory.
    pub(super) fn share(&self) -> Budget {
        self.options.budget.less(self.options.budget.memory / 2)
    }
}

/// Whether the user asked for this end, so that the checker is not to go on after it.
pub(super) fn ends_the_run(stop: Stop) -> bool {
    matches!(stop, Stop::Exhausted(Exhausted::Limit | Exhausted::Time | Exhausted::Cancelled))
}

/// A side of the race.
pub(super) trait Runner {
    /// Its own gate, and then the other side's.
    fn gates(&self) -> [&Gate; 2];
    /// How far it is, in the units of its allowance.
    fn clock(&self) -> u64;
    fn has_ended(&self) -> bool;
    /// Takes a slice if it `may_go_on`, and otherwise ends.
    fn take_turn(&mut self, may_go_on: bool);

    fn take_turn_if_allowed(&mut self) {
        let allowance = self.gates()[0].allowance();
        if !self.has_ended() && allowance.settles(self.clock()) {
            self.take_turn(self.clock() < allowance.steps);
        }
    }

    /// Runs to its end, beside the other side on another thread.
    fn run(&mut self) {
        /// A side that panics would otherwise leave the other waiting for ever.
        struct Guard<'a, R: Runner + ?Sized>(&'a mut R);
        impl<R: Runner + ?Sized> Drop for Guard<'_, R> {
            fn drop(&mut self) {
                if std::thread::panicking() {
                    self.0.gates()[1].allow(Allowance::NONE);
                }
            }
        }

        let guard = Guard(self);
        while !guard.0.has_ended() {
            guard.0.gates()[0].wait(guard.0.clock());
            guard.0.take_turn_if_allowed();
        }
    }
}
