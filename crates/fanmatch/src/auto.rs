//! Two sound engines by turns. Neither is always the faster, and either can lose by any factor.
//!
//! Turns are counted in steps, not in time, so the same engine wins on every run.

use fanmatch_engine::Stop;
use fanmatch_eval::Evaluator;
use fanmatch_syntax::{Budget, Exhausted, Program, Term};

use crate::reducer::Reducer;
use crate::run::machine;
use crate::{Algorithm, Counts, Failure};

/// The length of a turn. The steps differ in cost, and these take about equally long.
const LAZY_TURN: u64 = 8_192;
const LEVELS_TURN: u64 = 4_096;
/// Longer, because on a certified term the net is usually the one that wins.
const STRATIFIED_TURN: u64 = 10_240;
/// An engine that is being checked takes at least as long as `stratified` would, so a checker loses
/// little by waiting for that, and much by sharing its core.
const STRATIFIED_TURN_IN_CHECKER: u64 = 49_152;

struct Runner {
    reducer: Box<dyn Reducer>,
    turn: u64,
}

pub(crate) struct Auto<'program> {
    /// The program, until its net is built. Most small terms end in the first turn and need none.
    unencoded: Option<&'program Program>,
    /// The engines still running. It is the turn of the first.
    runners: Vec<Runner>,
    stratified_turn: u64,
    steps: u64,
    /// The counts of the engine that last dropped out.
    last: Counts,
    budget: Budget,
}

impl<'program> Auto<'program> {
    pub(crate) fn new(program: &'program Program, budget: Budget) -> Self {
        let lazy = Evaluator::new(program.term(), budget.clone()).ok();
        let runners = lazy
            .into_iter()
            .map(|lazy| Runner { reducer: Box::new(lazy), turn: LAZY_TURN })
            .collect();
        Self {
            unencoded: Some(program),
            runners,
            stratified_turn: STRATIFIED_TURN,
            steps: 0,
            last: Counts::default(),
            budget,
        }
    }

    pub(crate) fn checker(program: &'program Program, budget: Budget) -> Self {
        Self { stratified_turn: STRATIFIED_TURN_IN_CHECKER, ..Self::new(program, budget) }
    }

    fn add_net(&mut self, program: &Program) -> Result<(), Failure> {
        let budget = self.budget.less(self.bytes());
        let (net, turn) = match machine(program, Algorithm::Stratified, budget.clone()) {
            Ok(net) => (net, self.stratified_turn),
            Err(_) => (machine(program, Algorithm::Levels, budget)?, LEVELS_TURN),
        };
        self.runners.insert(0, Runner { reducer: Box::new(net), turn });
        Ok(())
    }

    fn take_turn(&mut self) -> Option<Stop> {
        if self.steps > 0 || self.runners.is_empty() {
            // If the net does not fit, the evaluator goes on alone, or meets the same deadline.
            self.unencoded.take().map(|program| self.add_net(program));
        }
        let Some((runner, others)) = self.runners.split_first_mut() else {
            return Some(self.budget.check(usize::MAX).err().unwrap_or(Exhausted::Memory).into());
        };
        let held_by_others = others.iter().map(|other| other.reducer.bytes()).sum();
        runner.reducer.rebudget(self.budget.less(held_by_others));
        let before = runner.reducer.steps();
        let stop = runner.reducer.advance(runner.turn);
        self.steps += runner.reducer.steps() - before;
        match stop {
            None => self.runners.rotate_left(1),
            Some(Stop::NormalForm | Stop::Exhausted(Exhausted::Time | Exhausted::Cancelled)) => {
                return stop;
            }
            // When the memory is full, the engine that holds more of it goes.
            Some(Stop::Exhausted(Exhausted::Memory)) if held_by_others > runner.reducer.bytes() => {
                self.runners.truncate(1)
            }
            Some(_) => {
                self.last = self.runners.remove(0).reducer.counts();
                return stop.filter(|_| self.runners.is_empty() && self.unencoded.is_none());
            }
        }
        None
    }
}

impl Reducer for Auto<'_> {
    fn advance(&mut self, steps: u64) -> Option<Stop> {
        let pause_at = self.steps.saturating_add(steps);
        while self.steps < pause_at {
            if let Some(stop) = self.take_turn() {
                return Some(stop);
            }
        }
        None
    }

    fn steps(&self) -> u64 {
        self.steps
    }

    fn bytes(&self) -> usize {
        self.runners.iter().map(|runner| runner.reducer.bytes()).sum()
    }

    fn counts(&self) -> Counts {
        self.runners.first().map_or_else(|| self.last.clone(), |runner| runner.reducer.counts())
    }

    fn rebudget(&mut self, budget: Budget) {
        self.budget = budget;
    }

    fn answer(self: Box<Self>) -> Result<Term, Stop> {
        let winner = self.runners.into_iter().next();
        winner.ok_or(Exhausted::Memory)?.reducer.answer()
    }
}
