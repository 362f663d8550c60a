//! Two sound engines by turns. Neither is always the faster, and either can lose by any factor.

use fanmatch_engine::Stop;
use fanmatch_eval::Evaluator;
use fanmatch_syntax::{Budget, Exhausted, Node, Program, Term};

use crate::algorithm::{Algorithm, machine};
use crate::price::{Headway, Price, beyond_writing};
use crate::reducer::Reducer;
use crate::{Counts, Failure};

/// The steps in a turn.
const TURN: u64 = 4_096;
/// Call by need has this long to itself, and this much more for each node of the term. Most terms
/// end by then, and need neither a certificate nor a net.
const LAZY_HEAD_START: u64 = 8_192;
const LAZY_HEAD_START_A_NODE: u64 = 16;

struct Runner {
    algorithm: Algorithm,
    reducer: Box<dyn Reducer>,
    price: Price,
    clock: u64,
}

pub(crate) struct Auto<'program> {
    program: &'program Program,
    /// The engines still running. It is the turn of the first.
    runners: Vec<Runner>,
    has_tried_net: bool,
    /// An engine that gave way for want of memory. It starts again if the other fails.
    evicted: Option<Algorithm>,
    /// The net takes every turn until it has fired this many rules.
    hastened: u64,
    headway: Headway,
    steps: u64,
    /// The clock of the engine whose turn it is.
    clock: u64,
    /// The counts of the engine that last dropped out, and why it did.
    last: (Counts, Stop),
    budget: Budget,
}

impl<'program> Auto<'program> {
    pub(crate) fn new(program: &'program Program, budget: Budget) -> Self {
        Self::with_lazy(program, Evaluator::new(program.term(), budget.clone()), budget)
    }

    /// If the evaluator does not fit, or its code was refused, a net goes on alone.
    fn with_lazy(
        program: &'program Program,
        lazy: Result<Evaluator, Exhausted>,
        budget: Budget,
    ) -> Self {
        let mut auto = Self {
            program,
            runners: Vec::new(),
            has_tried_net: false,
            evicted: None,
            hastened: 0,
            headway: Headway::default(),
            steps: 0,
            clock: 0,
            last: (Counts::default(), Exhausted::Memory.into()),
            budget,
        };
        match lazy {
            Ok(lazy) => auto.enter(Algorithm::Lazy, Box::new(lazy)),
            Err(failure) => auto.last.1 = failure.into(),
        }
        auto
    }

    /// How far both engines are. It does not depend on when [`hasten`](Self::hasten) is called.
    pub(crate) fn clock(&self) -> u64 {
        self.clock
    }

    /// The paper's machine has ended after `interactions`, so a net that needs no oracle will take
    /// about as many. It goes that far before anything else.
    pub(crate) fn hasten(&mut self, interactions: u64) {
        self.hastened = interactions.saturating_add(interactions / 4).saturating_add(TURN);
    }

    /// Whether the net has yet to go as far as it was told to.
    pub(crate) fn is_hastening(&self) -> bool {
        self.hastened > 0
            && (!self.has_tried_net || self.runners.iter().any(|net| self.is_due(net)))
    }

    fn is_due(&self, runner: &Runner) -> bool {
        matches!(runner.algorithm, Algorithm::Stratified | Algorithm::Repaired)
            && runner.reducer.steps() < self.hastened
    }

    fn start(&mut self, algorithm: Algorithm) -> Result<(), Failure> {
        let budget = self.budget.less(self.bytes());
        let reducer: Box<dyn Reducer> = match algorithm {
            Algorithm::Lazy => Box::new(Evaluator::new(self.program.term(), budget)?),
            net => Box::new(machine(self.program, net, budget)?),
        };
        self.enter(algorithm, reducer);
        Ok(())
    }

    fn enter(&mut self, algorithm: Algorithm, reducer: Box<dyn Reducer>) {
        let price = match algorithm {
            Algorithm::Lazy => Price::FAVOURED_LAZY,
            Algorithm::Stratified => {
                self.runners.iter_mut().for_each(|lazy| lazy.price = Price::OTHER_LAZY);
                Price::FAVOURED_NET
            }
            _ => Price::OTHER_NET,
        };
        self.runners.push(Runner { algorithm, reducer, price, clock: self.clock });
    }

    /// Builds the net when it is due, and brings the engine whose turn it is to the front.
    fn line_up(&mut self) {
        let nodes = self.program.term().nodes().len() as u64;
        let head_start = LAZY_HEAD_START + LAZY_HEAD_START_A_NODE * nodes;
        if !self.has_tried_net && (self.clock >= head_start || self.runners.is_empty()) {
            self.has_tried_net = true;
            // If no net fits, the evaluator goes on alone.
            let _ = self.start(Algorithm::Stratified).or_else(|_| self.start(Algorithm::Repaired));
        }
        if self.runners.is_empty() {
            self.evicted.take().map(|algorithm| self.start(algorithm));
        }
        self.clock = self.runners.iter().map(|runner| runner.clock).min().unwrap_or(self.clock);
        let next = (0..self.runners.len()).min_by_key(|&at| {
            let runner = &self.runners[at];
            (!self.is_due(runner), runner.clock, runner.algorithm == Algorithm::Lazy)
        });
        self.runners.rotate_left(next.unwrap_or(0));
    }

    fn take_turn(&mut self) -> Option<Stop> {
        self.line_up();
        let Some((runner, others)) = self.runners.split_first_mut() else {
            return Some(self.budget.check(0).map_or_else(Stop::from, |()| self.last.1));
        };
        let held_by_others = others.iter().map(|other| other.reducer.bytes()).sum();
        let reducer = &mut runner.reducer;
        reducer.rebudget(self.budget.less(held_by_others));
        let (before, written_before) = (reducer.work(), reducer.written().len());
        let stop = reducer.advance(TURN);
        let steps = reducer.work() - before;
        self.steps += steps;
        let (steps, bytes) = match (runner.algorithm, reducer.written()) {
            (Algorithm::Lazy, written) => {
                let steps = beyond_writing(steps, written.len() - written_before);
                let steps = self.headway.charge(steps, reducer.work(), reducer.backlog());
                (steps, reducer.bytes() - size_of_val(written))
            }
            _ => (steps, reducer.bytes()),
        };
        runner.clock += runner.price.of(steps, bytes, reducer.beta());
        match stop? {
            Stop::NormalForm | Stop::Exhausted(Exhausted::Time | Exhausted::Cancelled) => stop,
            stop => {
                self.drop_out(stop, held_by_others);
                None
            }
        }
    }

    fn drop_out(&mut self, stop: Stop, held_by_others: usize) {
        // When the memory is full, the engine that holds more of it goes.
        let is_full = matches!(stop, Stop::Exhausted(lack) if lack.is_memory());
        let is_crowded = is_full && self.runners.len() > 1;
        let leaver = usize::from(is_crowded && held_by_others > self.runners[0].reducer.bytes());
        let Runner { algorithm, reducer, clock, .. } = self.runners.remove(leaver);
        self.last = (reducer.counts(), stop);
        drop(reducer);
        if is_crowded {
            self.evicted = Some(algorithm);
        } else if matches!(stop, Stop::NoPlan | Stop::Exhausted(Exhausted::Division))
            && self.start(Algorithm::Levels).is_ok()
        {
            self.runners.last_mut().into_iter().for_each(|levels| levels.clock = clock);
        }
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

    fn beta(&self) -> u64 {
        self.runners.first().map_or(self.last.0.beta, |runner| runner.reducer.beta())
    }

    fn bytes(&self) -> usize {
        self.runners.iter().map(|runner| runner.reducer.bytes()).sum()
    }

    fn counts(&self) -> Counts {
        self.runners.first().map_or_else(|| self.last.0.clone(), |runner| runner.reducer.counts())
    }

    fn written(&self) -> &[Node] {
        let all = self.runners.iter().map(|runner| runner.reducer.written());
        all.max_by_key(|nodes| nodes.len()).unwrap_or_default()
    }

    fn rebudget(&mut self, budget: Budget) {
        self.budget = budget;
    }

    fn answer(self: Box<Self>) -> Result<Term, Stop> {
        let winner = self.runners.into_iter().next();
        winner.ok_or(self.last.1)?.reducer.answer()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::reducer::conclude;

    /// Whether call by need is seen to make headway after a few million steps.
    fn makes_headway(source: &str) -> bool {
        let program = source.parse().unwrap();
        let mut auto = Auto::new(&program, Budget::default());
        assert_eq!(auto.advance(8_000_000), None);
        auto.headway.charge(TURN, 0, usize::MAX) < TURN
    }

    #[test]
    #[ignore = "long"]
    fn a_net_is_held_back_beside_a_loop_that_is_being_worked_off_but_not_beside_a_tower() {
        assert!(makes_headway("- (* 8 1k) (* 6 1k) Not T") && makes_headway("(n: - n n) (* 9 1k)"));
        assert!(!makes_headway("FactY 1k Not T") && !makes_headway("FactY 512 I I"));
    }

    #[test]
    fn a_net_answers_if_the_evaluators_code_is_refused() {
        for source in ["Fact 3 f x", "FactY 3 f x"] {
            let program = source.parse().unwrap();
            let mut auto = Auto::with_lazy(&program, Err(Exhausted::Internal), Budget::default());
            let stop = auto.advance(u64::MAX).unwrap();
            let (answer, counts) = conclude(Box::new(auto), stop);
            assert_eq!(answer.unwrap().to_string(), "f (f (f (f (f (f x)))))");
            assert!(counts.net.is_some());
        }
    }
}
