//! What to run, and within what limits.

use std::time::Duration;

use fanmatch_syntax::Budget;

use crate::abridge::Abridging;
use crate::{Algorithm, Progress};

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
    /// The checker's answer is given as soon as there is one. The engine is judged only if it ends
    /// within [`SHORT_GRACE`](crate::SHORT_GRACE); after that it is held back, and the verdict is
    /// [`Sound`](crate::Verdict::Sound). No thread is used.
    Prompt,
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
    /// How long each run may take. Unlike a budget's deadline, it starts afresh every time.
    pub timeout: Option<Duration>,
    /// Whether to end with [`Failure::Loop`](crate::Failure::Loop) on a proof that there is no
    /// normal form. A run with a limit on steps goes on to that limit all the same.
    pub detects_loops: bool,
    /// Whether to search for that proof before the engine starts, and again if the engine reaches its
    /// limit on steps, for as many steps. It implies `detects_loops`.
    pub finds_loops: bool,
    /// Where the run reports how far it is, for another thread to read.
    pub progress: Progress,
    pub(crate) abridging: Abridging,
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

    /// The same options, with this much time for each run.
    #[must_use]
    pub fn with_timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    /// The same options, with or without the search for a loop.
    #[must_use]
    pub fn with_loop_detection(self, detects_loops: bool) -> Self {
        Self { detects_loops, ..self }
    }

    /// The same options, with or without [`finds_loops`](Self::finds_loops).
    #[must_use]
    pub fn with_loop_search(self, finds_loops: bool) -> Self {
        Self { finds_loops, ..self }
    }

    /// The same options, with or without a look at long runs in the normal form. With it, a run ends
    /// early with [`Failure::TooLarge`](crate::Failure::TooLarge) where they cannot fit the budget. A
    /// run with a limit on steps goes on to that limit all the same.
    #[must_use]
    pub fn with_size_detection(self, detects_size: bool) -> Self {
        Self {
            abridging: if detects_size { Abridging::ToReport } else { Abridging::Never },
            ..self
        }
    }

    /// The options of a run that starts now, in which the timeout is a deadline.
    pub(crate) fn started(&self) -> Self {
        let mut options = Self { timeout: None, ..self.clone() };
        options.detects_loops |= self.finds_loops;
        options.budget = self.timeout.into_iter().fold(options.budget, Budget::within);
        options
    }

    /// The same options with another budget.
    #[must_use]
    pub fn with_budget(self, budget: Budget) -> Self {
        Self { budget, ..self }
    }
}
