//! Comparing one engine with call by need on one term.

use std::mem::discriminant;

use fanmatch::{Algorithm, Budget, Check, Failure, Options, Program, Stop, Term};
use fanmatch_rules::{Phi, Root, WithIdentities};

pub(super) const ENGINES: [Algorithm; 6] = [
    Algorithm::Abstract,
    Algorithm::Levels,
    Algorithm::Stratified,
    Algorithm::Auto,
    Algorithm::Optimal,
    Algorithm::Standard,
];

const REFEREE_STEPS: u64 = 5_000;
const ENGINE_STEPS: u64 = 50_000;
/// For a term on which the referee gave up. Most of those have no normal form.
const DOUBTFUL_STEPS: u64 = 1_000;
/// For the referee again, when an engine answers such a term after all.
const APPEAL_STEPS: u64 = 5_000_000;
/// A few interactions can make an exponentially large answer.
const MEMORY: usize = 4 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Flaw {
    /// The answer is wrong only in which binders its variables refer to, and only by read-back.
    Capture,
    Stuck,
    Cycle,
    Wrong,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ruling {
    Right,
    /// The engine or the referee ran out of budget.
    Undecided,
    Declined,
    Flawed(Flaw),
}

impl Ruling {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Right => "right",
            Self::Undecided => "undecided",
            Self::Declined => "declined",
            Self::Flawed(Flaw::Capture) => "capture",
            Self::Flawed(Flaw::Stuck) => "stuck",
            Self::Flawed(Flaw::Cycle) => "cycle",
            Self::Flawed(Flaw::Wrong) => "wrong",
        }
    }
}

pub(super) struct Case {
    pub(super) program: Program,
    pub(super) expected: Option<Term>,
}

fn options(algorithm: Algorithm, steps: u64) -> Options {
    Options::default()
        .with_algorithm(algorithm)
        .with_check(Check::Off)
        .with_budget(Budget::default().with_steps(steps).with_memory(MEMORY))
}

fn answer(program: &Program, algorithm: Algorithm, steps: u64) -> Result<Term, Failure> {
    fanmatch::run(program, &options(algorithm, steps)).normal_form
}

impl Case {
    pub(super) fn new(term: Term) -> Self {
        let program = Program::from(term);
        Self { expected: answer(&program, Algorithm::Lazy, REFEREE_STEPS).ok(), program }
    }

    pub(super) fn rule_on(&self, engine: Algorithm) -> Ruling {
        let steps = if self.expected.is_some() { ENGINE_STEPS } else { DOUBTFUL_STEPS };
        // A sound engine must not stick on any term. The conjecture speaks only of normal forms.
        let must_go_on = self.expected.is_some() || engine.is_sound();
        match (answer(&self.program, engine, steps), &self.expected) {
            (Ok(claim), Some(expected)) => self.rule_on_claim(engine, &claim, expected),
            (Ok(claim), None) => answer(&self.program, Algorithm::Lazy, APPEAL_STEPS)
                .map_or(Ruling::Undecided, |expected| {
                    self.rule_on_claim(engine, &claim, &expected)
                }),
            (Err(Failure::Stopped(Stop::Stuck)), _) if must_go_on => Ruling::Flawed(Flaw::Stuck),
            (Err(Failure::Stopped(Stop::Cycle)), _) if must_go_on => Ruling::Flawed(Flaw::Cycle),
            (Err(Failure::NoCertificate(_)), _) => Ruling::Declined,
            (Err(_), _) => Ruling::Undecided,
        }
    }

    fn rule_on_claim(&self, engine: Algorithm, claim: &Term, expected: &Term) -> Ruling {
        if claim == expected {
            return Ruling::Right;
        }
        let same_shape =
            claim.nodes().iter().map(discriminant).eq(expected.nodes().iter().map(discriminant));
        let wrong_with_sound_reader = || {
            let system = WithIdentities::<Phi, Root>::default();
            fanmatch::run_system(&self.program, system, &options(engine, ENGINE_STEPS))
                .normal_form
                .is_ok_and(|term| term != *expected)
        };
        let fans_at_fault = engine.is_sound()
            || !same_shape
            || engine == Algorithm::Abstract && wrong_with_sound_reader();
        Ruling::Flawed(if fans_at_fault { Flaw::Wrong } else { Flaw::Capture })
    }
}
