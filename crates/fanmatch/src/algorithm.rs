//! The engines, each described once.

use std::fmt;
use std::str::FromStr;

use fanmatch_engine::{AnyMachine, Machine};
use fanmatch_rules::{Abstract, Levels, Optimal, Repaired, RuleSystem, Standard, Stratified};
use fanmatch_syntax::{Budget, Program};

use crate::Failure;

/// An engine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// The paper's machine.
    #[default]
    Abstract,
    /// [`Lazy`](Self::Lazy) by turns with [`Stratified`](Self::Stratified), or else with
    /// [`Repaired`](Self::Repaired): whichever finishes.
    Auto,
    /// Call by need.
    Lazy,
    /// Optimal reduction with multiplexers.
    Levels,
    /// Optimal reduction with fixed labels, for terms that have a certificate.
    Stratified,
    /// Lambdascope.
    Optimal,
    /// Brackets and croissants.
    Standard,
    /// The paper's machine with fans that are matched by their histories.
    Repaired,
}

type Started = Result<Box<dyn AnyMachine>, Failure>;

struct Description {
    algorithm: Algorithm,
    name: &'static str,
    purpose: &'static str,
    is_sound: bool,
    net: Option<fn(&Program, Budget) -> Started>,
}

impl Description {
    /// An engine is checked unless it is declared sound.
    const fn new(algorithm: Algorithm, name: &'static str, purpose: &'static str) -> Self {
        Self { algorithm, name, purpose, is_sound: false, net: None }
    }

    const fn sound(self) -> Self {
        Self { is_sound: true, ..self }
    }

    const fn net(self, start: fn(&Program, Budget) -> Started) -> Self {
        Self { net: Some(start), ..self }
    }
}

/// In the order of [`Algorithm`].
const ENGINES: &[Description] = {
    use Algorithm as A;
    &[
        Description::new(
            A::Abstract,
            "abstract",
            "The paper's machine and its counts; can be wrong",
        )
        .net(start::<Abstract>),
        Description::new(A::Auto, "auto", "Just the answer: lazy and a sound net, by turns")
            .sound(),
        Description::new(A::Lazy, "lazy", "Call by need; the fastest on ordinary programs").sound(),
        Description::new(A::Levels, "levels", "Optimal reduction with an oracle of levels")
            .sound()
            .net(start::<Levels>),
        Description::new(A::Stratified, "stratified", "The fastest on towers; declines some terms")
            .sound()
            .net(start_certified),
        Description::new(A::Optimal, "optimal", "Lambdascope; a baseline that can be wrong")
            .net(start::<Optimal>),
        Description::new(A::Standard, "standard", "Lamping's oracle; a baseline that can be wrong")
            .net(start::<Standard>),
        Description::new(
            A::Repaired,
            "repaired",
            "The paper's machine made sound; optimal β counts",
        )
        .sound()
        .net(start::<Repaired>),
    ]
};

fn start<S: RuleSystem + Default + 'static>(program: &Program, budget: Budget) -> Started {
    Ok(Box::new(Machine::new(program.term(), S::default(), budget)?))
}

fn start_certified(program: &Program, budget: Budget) -> Started {
    let certificate = fanmatch_strata::certify(program, &budget)?;
    Ok(Box::new(Machine::new(certificate.term(), Stratified::default(), budget)?))
}

/// The machine of a net engine at its initial state, to step or observe. Nothing checks its answer.
pub fn machine(
    program: &Program,
    algorithm: Algorithm,
    budget: Budget,
) -> Result<Box<dyn AnyMachine>, Failure> {
    algorithm.description().net.ok_or(Failure::NotANet)?(program, budget)
}

impl Algorithm {
    /// Every engine.
    pub const ALL: &[Self] = &{
        let (mut all, mut at) = ([Self::Abstract; ENGINES.len()], 0);
        while at < all.len() {
            assert!(ENGINES[at].algorithm as usize == at);
            all[at] = ENGINES[at].algorithm;
            at += 1;
        }
        all
    };

    const fn description(self) -> &'static Description {
        &ENGINES[self as usize]
    }

    /// The name that parses to this engine.
    pub const fn name(self) -> &'static str {
        self.description().name
    }

    /// What the engine is for, in a line.
    pub const fn purpose(self) -> &'static str {
        self.description().purpose
    }

    /// Whether the engine has no known way to be wrong. The others are subject to
    /// [`Check`](crate::Check).
    pub const fn is_sound(self) -> bool {
        self.description().is_sound
    }

    /// Whether the engine is one net, so that it has a [`machine`].
    pub const fn is_net(self) -> bool {
        self.description().net.is_some()
    }
}

impl fmt::Display for Algorithm {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

/// A name that is not an [`Algorithm`]'s.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("there is no algorithm `{0}`; the available ones are {names}", names = Algorithm::ALL.iter().map(|known| known.name()).collect::<Vec<_>>().join(", "))]
pub struct UnknownAlgorithm(String);

impl FromStr for Algorithm {
    type Err = UnknownAlgorithm;

    fn from_str(name: &str) -> Result<Self, UnknownAlgorithm> {
        let known = Self::ALL.iter().find(|known| known.name() == name);
        known.copied().ok_or_else(|| UnknownAlgorithm(name.to_owned()))
    }
}
