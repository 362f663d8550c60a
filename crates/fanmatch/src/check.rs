//! An engine that can be wrong, with [`Auto`] beside it.
//!
//! Each side's allowance is a function of the other's steps, and a side that reaches its allowance
//! waits. So the verdict does not depend on which thread happens to run faster.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Instant;

use fanmatch_engine::Stop;
use fanmatch_syntax::{Budget, Exhausted, Program, Term};

use crate::auto::Auto;
use crate::reducer::{Reducer, SLICE, conclude};
use crate::{Check, Counts, Failure, Fault, Options, Outcome, Progress, Verdict};

/// The steps that the checker may take however short the engine's run.
pub const CHECK_FLOOR: u64 = 100_000_000;

/// The further steps that the checker may take for each of the engine's interactions.
pub const CHECK_RATIO: u64 = 20;

/// If the checker has an answer after `n` steps, the engine may take `n + GRACE` interactions.
pub const GRACE: u64 = 50_000_000;

/// An engine that ends within this many interactions is checked afterwards, without a thread.
const HEAD_START: u64 = 8192;

/// The constants above, which tests make smaller.
#[derive(Clone, Copy)]
pub(crate) struct Patience {
    floor: u64,
    grace: u64,
}

impl Patience {
    pub(crate) const USUAL: Self = Self { floor: CHECK_FLOOR, grace: GRACE };

    fn with_checker(self, interactions: u64) -> u64 {
        self.floor.saturating_add(interactions.saturating_mul(CHECK_RATIO))
    }
}

/// The engine's part of the budget: half of the memory.
pub(crate) fn engine_budget(budget: &Budget) -> Budget {
    budget.less(budget.memory / 2)
}

/// The other half. It ends a little early, to leave time for printing an unconfirmed answer.
fn checker_budget(budget: &Budget) -> Budget {
    let mut share = engine_budget(budget);
    share.steps = None;
    share.deadline =
        budget.deadline.map(|end| end - end.saturating_duration_since(Instant::now()) / 10);
    share
}

/// How far one side may go, as the other has set it.
#[derive(Clone, Copy)]
struct Allowance {
    steps: u64,
    /// The other side has ended, so no more will be allowed.
    is_final: bool,
}

struct Gate {
    allowance: Mutex<Allowance>,
    changed: Condvar,
}

impl Gate {
    fn new(steps: u64) -> Self {
        Self {
            allowance: Mutex::new(Allowance { steps, is_final: false }),
            changed: Condvar::new(),
        }
    }

    fn lock(&self) -> MutexGuard<'_, Allowance> {
        self.allowance.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn allow(&self, steps: u64, is_final: bool) {
        *self.lock() = Allowance { steps, is_final };
        self.changed.notify_one();
    }

    /// Waits until a side that has taken `steps` may take another slice, or never will.
    fn admits(&self, steps: u64) -> bool {
        let waiting = self
            .changed
            .wait_while(self.lock(), |allowed| steps >= allowed.steps && !allowed.is_final);
        steps < waiting.unwrap_or_else(PoisonError::into_inner).steps
    }
}

struct Race<'a> {
    engine: Gate,
    checker: Gate,
    patience: Patience,
    program: &'a Program,
    options: &'a Options,
}

/// Runs `engine`, whose budget is the [`engine_budget`], and judges its answer.
pub(crate) fn checked(
    mut engine: Box<dyn Reducer + '_>,
    program: &Program,
    options: &Options,
    patience: Patience,
) -> Outcome {
    let race = Race {
        engine: Gate::new(patience.grace),
        checker: Gate::new(patience.floor),
        patience,
        program,
        options,
    };
    let (claim, counts, truth) = match engine.advance(HEAD_START) {
        Some(stop) => {
            let (claim, counts) = race.end_engine(engine, Some(stop));
            (claim, counts, race.run_checker())
        }
        None => thread::scope(|scope| {
            let checker = thread::Builder::new().spawn_scoped(scope, || race.run_checker());
            if checker.is_err() {
                race.engine.allow(u64::MAX, true);
            }
            let (claim, counts) = race.run_engine(engine);
            let truth = match checker {
                Ok(checker) => {
                    checker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
                }
                Err(_) => race.run_checker(),
            };
            (claim, counts, truth)
        }),
    };
    let (normal_form, verdict) = judge(claim, truth, options.check);
    Outcome { normal_form, counts, verdict }
}

impl Race<'_> {
    fn progress(&self) -> &Progress {
        &self.options.progress
    }

    fn run_engine(&self, mut engine: Box<dyn Reducer + '_>) -> (Result<Term, Fault>, Counts) {
        let mut stop = None;
        while stop.is_none() && self.engine.admits(engine.steps()) {
            stop = engine.advance(SLICE);
            self.checker.allow(self.patience.with_checker(engine.steps()), false);
            self.progress()
                .update(|now| (now.interactions, now.bytes) = (engine.steps(), engine.bytes()));
        }
        self.end_engine(engine, stop)
    }

    /// Settles the checker's allowance, and reads the engine's answer.
    fn end_engine(
        &self,
        engine: Box<dyn Reducer + '_>,
        stop: Option<Stop>,
    ) -> (Result<Term, Fault>, Counts) {
        let allowance = match stop {
            // A term can mismatch fans and have no normal form, so a user's limit still holds.
            Some(Stop::Stuck | Stop::Cycle) => self.options.budget.steps.unwrap_or(u64::MAX),
            _ => engine.steps(),
        };
        let allowance =
            if stop.is_some_and(ends_the_run) { 0 } else { self.patience.with_checker(allowance) };
        self.checker.allow(allowance, true);
        let (claim, counts) = match stop {
            Some(stop) => {
                let (claim, counts) = conclude(engine, stop);
                (claim.map_err(Fault::Stopped), counts)
            }
            None => (Err(Fault::StillRunning), engine.counts()),
        };
        self.progress().update(|now| (now.interactions, now.bytes) = (counts.interactions, 0));
        (claim, counts)
    }

    fn run_checker(&self) -> Result<Term, Stop> {
        let mut checker =
            Box::new(Auto::checker(self.program, checker_budget(&self.options.budget)));
        let mut stop = None;
        while stop.is_none() && self.checker.admits(checker.steps()) {
            stop = checker.advance(SLICE);
            self.progress().update(|now| {
                (now.checker_steps, now.checker_bytes) = (checker.steps(), checker.bytes())
            });
            self.engine.allow(checker.steps().saturating_add(self.patience.grace), false);
        }
        let steps = checker.steps();
        let (truth, _) = conclude(checker, stop.unwrap_or(Exhausted::Limit.into()));
        self.engine.allow(
            if truth.is_ok() { steps.saturating_add(self.patience.grace) } else { u64::MAX },
            true,
        );
        self.progress().update(|now| now.checker_bytes = 0);
        truth
    }
}

/// Whether the user asked for this end, so that no answer is wanted after it.
fn ends_the_run(stop: Stop) -> bool {
    matches!(stop, Stop::Exhausted(Exhausted::Limit | Exhausted::Time | Exhausted::Cancelled))
}

fn judge(
    claim: Result<Term, Fault>,
    truth: Result<Term, Stop>,
    check: Check,
) -> (Result<Term, Failure>, Verdict) {
    let failure = match (claim, truth) {
        (Err(Fault::Stopped(stop)), _) if ends_the_run(stop) => stop.into(),
        (Ok(claim), Ok(truth)) if claim == truth => return (Ok(truth), Verdict::Confirmed),
        (claim, Ok(truth)) => {
            return (
                Ok(truth),
                Verdict::Corrected(claim.map_or_else(|fault| fault, Fault::WrongAnswer)),
            );
        }
        (_, Err(stop @ Stop::Exhausted(Exhausted::Cancelled))) => stop.into(),
        (Ok(_), Err(_)) if check == Check::Strict => Failure::Unconfirmed,
        (Ok(claim), Err(_)) => return (Ok(claim), Verdict::Unconfirmed),
        (
            Err(Fault::Stopped(engine @ (Stop::Stuck | Stop::Cycle))),
            Err(Stop::Exhausted(checker)),
        ) => Failure::Uncorrected { engine, checker },
        (Err(Fault::Stopped(stop)), _) | (_, Err(stop)) => stop.into(),
    };
    (Err(failure), Verdict::Unconfirmed)
}

#[cfg(test)]
mod tests;
