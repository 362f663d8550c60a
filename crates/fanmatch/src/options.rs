//! What to run, and within what limits.

use std::fmt;
use std::str::FromStr;

use fanmatch_syntax::Budget;

use crate::Progress;

/// An engine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// The paper's machine.
    #[default]
    Abstract,
    /// [`Lazy`](Self::Lazy) by turns with [`Stratified`](Self::Stratified), or else with
    /// [`Levels`](Self::Levels): whichever finishes.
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
}

impl Algorithm {
    /// Every engine.
    pub const ALL: &[Self] = &[
        Self::Abstract,
        Self::Auto,
        Self::Lazy,
        Self::Levels,
        Self::Stratified,
        Self::Optimal,
        Self::Standard,
    ];

    /// The name that parses to this engine.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Abstract => "abstract",
            Self::Auto => "auto",
            Self::Lazy => "lazy",
            Self::Levels => "levels",
            Self::Stratified => "stratified",
            Self::Optimal => "optimal",
            Self::Standard => "standard",
        }
    }

    /// Whether the engine has no known way to be wrong. The others are subject to [`Check`].
    pub const fn is_sound(self) -> bool {
        !matches!(self, Self::Abstract | Self::Optimal | Self::Standard)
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

/// What is done about an engine that can be wrong.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Check {
    /// [`Algorithm::Auto`] runs beside it. If that runs out of budget, the answer is unconfirmed.
    #[default]
    Auto,
    /// The same, but an unconfirmed answer is a failure.
    Strict,
    /// The engine's answer stands, wrong or not.
    Off,
}

/// How to normalise.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The engine.
    pub algorithm: Algorithm,
    /// The check on it.
    pub check: Check,
    /// Whether to η-reduce the answer.
    pub eta: bool,
    /// The limits. The engine and the checker share the memory; the steps are the engine's.
    pub budget: Budget,
    /// Where the run reports how far it is, for another thread to read.
    pub progress: Progress,
}

impl Options {
    /// The same options with another engine.
    #[must_use]
    pub fn with_algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm, ..self }
    }

    /// The same options with another check.
    #[must_use]
    pub fn with_check(self, check: Check) -> Self {
        Self { check, ..self }
    }

    /// The same options, with or without η-reduction.
    #[must_use]
    pub fn with_eta(self, eta: bool) -> Self {
        Self { eta, ..self }
    }

    /// The same options with another budget.
    #[must_use]
    pub fn with_budget(self, budget: Budget) -> Self {
        Self { budget, ..self }
    }
}
