//! What a run comes to.

use std::fmt;

use fanmatch_engine::{Statistics, Stop};
use fanmatch_rewrite::Recurrence;
use fanmatch_strata::Refusal;
use fanmatch_syntax::{Abridged, Budget, Exhausted, Notation, ParseError, Program, Term};

/// The result of a run. It has counts even when it has no answer.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The normal form, or why there is none.
    pub normal_form: Result<Term, Failure>,
    /// The chosen engine's own work, whatever the verdict. For `auto`, that of the one that
    /// finished; and so too where [`Check::Prompt`](crate::Check::Prompt) did not wait for the engine.
    pub counts: Counts,
    /// How far the answer can be trusted.
    pub verdict: Verdict,
}

impl Outcome {
    /// The normal form, if it is a sound engine's or one has confirmed it.
    pub fn checked(self) -> Result<Term, Failure> {
        let is_checked =
            matches!(self.verdict, Verdict::Confirmed | Verdict::Corrected(_) | Verdict::Sound);
        self.normal_form
            .and_then(|term| if is_checked { Ok(term) } else { Err(Failure::Unconfirmed) })
    }
}

/// Why a source has no checked normal form.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// It was not read.
    #[error(transparent)]
    Parse(#[from] ParseError),
    /// It was not normalised.
    #[error(transparent)]
    Run(#[from] Failure),
}

/// An engine's work.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// The rules fired; for call by need, the machine's transitions.
    pub interactions: u64,
    /// The β steps among them.
    pub beta: u64,
    /// The details, if the engine is a net.
    pub net: Option<Statistics>,
}

impl Counts {
    /// The counts by rule, under MLC's keys. Call by need has `beta` and `other`.
    pub fn rules(&self) -> Vec<(String, u64)> {
        let lazy = [("beta", self.beta), ("other", self.interactions - self.beta)];
        let lazy = lazy
            .into_iter()
            .filter(|&(_, count)| count > 0)
            .map(|(key, count)| (key.to_owned(), count));
        self.net.as_ref().map_or_else(|| lazy.collect(), Statistics::by_key)
    }
}

impl From<&Statistics> for Counts {
    fn from(statistics: &Statistics) -> Self {
        Self {
            interactions: statistics.interactions,
            beta: statistics.beta(),
            net: Some(statistics.clone()),
        }
    }
}

/// What the check found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The engine and the checker agree.
    Confirmed,
    /// The engine failed in this way, and the answer is the checker's.
    Corrected(Fault),
    /// The checker has no answer.
    Unconfirmed,
    /// There was no check.
    Off,
    /// The answer is a sound engine's, and nothing is said of any other.
    Sound,
}

impl Verdict {
    /// `confirmed`, `corrected`, `unconfirmed`, `off` or `sound`.
    pub const fn name(&self) -> &'static str {
        match self {
            Self::Confirmed => "confirmed",
            Self::Corrected(_) => "corrected",
            Self::Unconfirmed => "unconfirmed",
            Self::Off => "off",
            Self::Sound => "sound",
        }
    }
}

/// What an engine did instead of finding the normal form.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// It gave this other term.
    WrongAnswer(Term),
    /// It stopped without an answer.
    Stopped(Stop),
    /// It was still running [`GRACE`](crate::GRACE) interactions after the checker had the answer.
    StillRunning,
}

impl Fault {
    /// What it displays as, with any term in `notation` if that can write it.
    pub fn message_in(&self, notation: Notation) -> String {
        match self {
            Self::WrongAnswer(term) if term.nodes().len() <= 200 => {
                format!("it gave the wrong term `{:.1000}`", quoted(&term.clone().into(), notation))
            }
            Self::WrongAnswer(term) => {
                format!("it gave a wrong term of {} nodes", term.nodes().len())
            }
            Self::Stopped(stop) => stop.to_string(),
            Self::StillRunning => {
                "it was still running long after the checker had finished".to_owned()
            }
        }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message_in(Notation::Mlc))
    }
}

fn quoted(program: &Program, notation: Notation) -> String {
    let text =
        program.print(notation, &Budget::default()).ok().filter(|_| notation != Notation::Blc8);
    text.map_or_else(|| program.to_string(), |text| String::from_utf8_lossy(&text).into_owned())
}

/// Why a run has no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Failure {
    /// The engine stopped short of a normal form.
    #[error(transparent)]
    Stopped(#[from] Stop),
    /// The engine's fans were mismatched, and the checker ran out before it could make up for that.
    #[error("{engine}; then, in the checker, {checker}")]
    #[non_exhaustive]
    Uncorrected {
        /// Why the engine stopped.
        engine: Stop,
        /// What the checker ran out of.
        checker: Exhausted,
    },
    /// [`Algorithm::Stratified`](crate::Algorithm::Stratified) declines the term.
    #[error(transparent)]
    NoCertificate(Refusal),
    /// Under [`Check::Strict`](crate::Check::Strict), the checker ran out of budget.
    #[error(
        "the answer is withheld, because the checker used up its budget before it could confirm it"
    )]
    Unconfirmed,
    /// A [`machine`](crate::machine) was asked for, but the algorithm is not one net.
    #[error("this algorithm does not run on one interaction net")]
    NotANet,
    /// The term has no normal form; see [`Options::detects_loops`](crate::Options::detects_loops).
    #[error("{}", looping(.0, Notation::Mlc))]
    Loop(Recurrence),
    /// The normal form is known, but not written out; see
    /// [`Options::with_size_detection`](crate::Options::with_size_detection).
    #[error("the normal form is {}, which is too large to write out", crate::abridge::describe(.0))]
    TooLarge(Box<Abridged>),
}

fn looping(recurrence: &Recurrence, notation: Notation) -> String {
    let start = "the term has no normal form";
    if !recurrence.is_exact() {
        return format!(
            "{start}: it goes through ever larger terms, none of which can lead to one"
        );
    }
    let shown = recurrence
        .term()
        .map_or("a part of it".to_owned(), |term| format!("`{}`", quoted(term, notation)));
    format!("{start}: reducing {shown} needs the reduction of that same term")
}

impl Failure {
    /// What it displays as, with any term in `notation` if that can write it.
    pub fn message_in(&self, notation: Notation) -> String {
        if let Self::Loop(recurrence) = self {
            looping(recurrence, notation)
        } else {
            self.to_string()
        }
    }

    /// A word for programs: `limit`, `memory`, `timeout`, `interrupted`, `stuck`, `cycle`,
    /// `no-plan`, `division`, `no-certificate`, `unconfirmed`, `loop`, `internal` or `usage`.
    pub const fn kind(&self) -> &'static str {
        match self {
            Self::Stopped(Stop::Exhausted(exhausted))
            | Self::Uncorrected { checker: exhausted, .. } => exhausted.kind(),
            Self::Stopped(Stop::Cycle) => "cycle",
            Self::Stopped(Stop::NoPlan) => "no-plan",
            Self::Stopped(_) => "stuck",
            Self::NoCertificate(_) => "no-certificate",
            Self::Unconfirmed => "unconfirmed",
            Self::NotANet => "usage",
            Self::Loop(_) => "loop",
            Self::TooLarge(_) => "memory",
        }
    }

    /// Why an engine that needs no certificate could not start.
    pub(crate) fn into_stop(self) -> Stop {
        if let Self::Stopped(stop) = self { stop } else { Stop::Stuck }
    }
}

impl From<Exhausted> for Failure {
    fn from(exhausted: Exhausted) -> Self {
        Self::Stopped(exhausted.into())
    }
}

impl From<Refusal> for Failure {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::Exhausted(exhausted) => exhausted.into(),
            refusal => Self::NoCertificate(refusal),
        }
    }
}
