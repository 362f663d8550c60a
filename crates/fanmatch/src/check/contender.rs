//! The side of the check that can be wrong.

use std::time::Instant;

use fanmatch_engine::Stop;
use fanmatch_syntax::{Exhausted, Program, Term};

use super::gate::{Allowance, Gate};
use super::race::{Race, Runner, ends_the_run};
use crate::reducer::{Reducer, Start, conclude};
use crate::{Counts, Fault};

enum State<'a> {
    Waiting(Start<'a>),
    Running(Box<dyn Reducer + 'a>),
    /// It has a normal form, which is read only if the checker finds none.
    Unread(Box<dyn Reducer + 'a>),
    Ended(Result<Term, Fault>),
}

pub(super) struct Contender<'a, 'race> {
    race: &'race Race<'race>,
    state: State<'a>,
    /// Its interactions; or, if it is held back, their price.
    clock: u64,
    /// Whether what it does is to be reported even if the checker has an answer.
    is_judged: bool,
    counts: Counts,
}

impl<'a, 'race> Contender<'a, 'race> {
    pub(super) fn new(start: Start<'a>, program: &Program, race: &'race Race<'race>) -> Self {
        // Encoding a large term would use up a short grace by itself.
        let nodes = program.term().nodes().len() as u64;
        let is_judged = nodes < race.policy.judged_within;
        let clock = if is_judged { 0 } else { (race.policy.pace)(nodes, 0, 0) };
        // It waits for the checker to get that far, so the checker must be allowed to.
        race.checker.allow(Allowance::for_now(race.policy.floor.saturating_add(clock)));
        Self { race, state: State::Waiting(start), clock, is_judged, counts: Counts::default() }
    }

    /// What the engine came to, and its counts; unless the checker's result is to stand alone.
    pub(super) fn into_claim(self, is_answered: bool) -> Option<(Result<Term, Fault>, Counts)> {
        let claim = match self.state {
            _ if is_answered && !self.is_judged => return None,
            State::Ended(claim) => claim,
            State::Unread(engine) => engine.answer().map_err(Fault::Stopped),
            State::Waiting(_) | State::Running(_) => Err(Fault::StillRunning),
        };
        Some((claim, self.counts))
    }

    pub(super) fn run_for(&mut self, steps: u64) {
        let mut engine =
            match std::mem::replace(&mut self.state, State::Ended(Err(Fault::StillRunning))) {
                State::Waiting(start) => match start(self.race.share()) {
                    Ok(engine) => engine,
                    Err(failure) => return self.end(Err(Fault::Stopped(failure.into_stop()))),
                },
                State::Running(engine) => engine,
                ended => return self.state = ended,
            };
        let (before, policy) = (engine.steps(), self.race.policy);
        let stop = engine.advance(steps).or_else(|| self.is_called_off());
        self.is_judged &= stop.is_some() || before.saturating_add(steps) < policy.judged_within;
        let (steps, bytes) = (engine.steps(), engine.bytes());
        self.race.options.progress.update(|now| (now.interactions, now.bytes) = (steps, bytes));
        self.clock += (policy.pace)(steps - before, bytes, engine.beta());
        match stop {
            None => {
                self.state = State::Running(engine);
                self.race.checker.allow(Allowance::for_now(self.for_checker(steps)));
            }
            Some(stop) => self.stop(engine, stop),
        }
    }

    /// With an answer in hand, the end of the time is kept for printing it.
    fn is_called_off(&self) -> Option<Stop> {
        let is_late = || self.race.last_call.is_some_and(|call| Instant::now() >= call);
        (self.race.answered.get().is_some() && is_late()).then_some(Exhausted::Time.into())
    }

    fn for_checker(&self, interactions: u64) -> u64 {
        let floor = self.race.policy.floor;
        self.race.policy.with_checker(interactions).max(floor.saturating_add(self.clock))
    }

    fn stop(&mut self, engine: Box<dyn Reducer + 'a>, stop: Stop) {
        self.counts = engine.counts();
        if stop != Stop::NormalForm {
            drop(engine);
            return self.end(Err(Fault::Stopped(stop)));
        }
        // The checker is told first, for reading the answer can take long.
        self.race.finished_after.get_or_init(|| self.counts.interactions);
        self.race.checker.allow(Allowance::at_last(self.for_checker(self.counts.interactions)));
        self.state = if self.is_judged {
            let (claim, _) = conclude(engine, stop);
            self.race.options.progress.update(|now| now.bytes = 0);
            State::Ended(claim.map_err(Fault::Stopped))
        } else {
            State::Unread(engine)
        };
    }

    /// Ends without a normal form, and settles the checker's allowance.
    fn end(&mut self, claim: Result<Term, Fault>) {
        self.race.checker.allow(match claim {
            Err(Fault::Stopped(stop)) if ends_the_run(stop) => Allowance::NONE,
            // A term can mismatch fans and have no normal form, so a user's limit still holds.
            Err(Fault::Stopped(Stop::Stuck | Stop::Cycle | Stop::NoPlan)) => {
                let limit = self.race.options.budget.steps;
                Allowance::at_last(self.for_checker(limit.unwrap_or(u64::MAX)))
            }
            _ => Allowance::at_last(self.for_checker(self.counts.interactions)),
        });
        self.race.options.progress.update(|now| now.bytes = 0);
        self.state = State::Ended(claim);
    }
}

impl Runner for Contender<'_, '_> {
    fn gates(&self) -> [&Gate; 2] {
        [&self.race.contender, &self.race.checker]
    }

    fn clock(&self) -> u64 {
        self.clock
    }

    fn has_ended(&self) -> bool {
        matches!(self.state, State::Unread(_) | State::Ended(_))
    }

    fn take_turn(&mut self, may_go_on: bool) {
        if !may_go_on {
            if let State::Running(engine) = &self.state {
                self.counts = engine.counts();
            }
            return self.end(Err(Fault::StillRunning));
        }
        self.run_for(self.race.policy.turns[usize::from(self.clock > 0)]);
    }
}
