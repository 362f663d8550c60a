//! Normalises untyped λ-terms by optimal reduction, and checks the answer.
//!
//! ```
//! assert_eq!(fanmatch::normal_form("S K K a")?.to_string(), "a");
//! # Ok::<(), fanmatch::Error>(())
//! ```
//!
//! [`normalise`] and [`run`] take [`Options`], and give counts too. Their default engine is
//! Salikhmetov's oracle-free machine (arXiv:1710.07516). It is fast and sometimes wrong, so a sound
//! engine runs beside it and the [`Verdict`] says what that found.
//!
//! ```
//! use fanmatch::{Options, Verdict};
//!
//! let outcome = fanmatch::normalise("Fact 3 f x", &Options::default())?;
//! assert_eq!((&outcome.verdict, outcome.counts.beta), (&Verdict::Confirmed, 45));
//! assert_eq!(outcome.checked()?.to_string(), "f (f (f (f (f (f x)))))");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! For the other questions there are [`number`], [`equal`], [`Stepper`], [`Glossary`], [`stream`] and
//! [`execute`], and [`ask`] answers them all as the command does. Every type that this API needs is
//! here, or in [`net`] and [`rules`].

mod abridge;
mod algorithm;
pub mod ask;
mod auto;
mod check;
mod count;
mod derivation;
mod equal;
mod lazy_k;
mod names;
mod options;
mod outcome;
mod price;
mod progress;
mod reducer;
mod run;
mod streams;
mod watch;

pub use abridge::{AbridgedOutcome, Counter, abridge, number, run_abridged};
pub use algorithm::{Algorithm, UnknownAlgorithm, machine};
pub use check::{CHECK_FLOOR, CHECK_RATIO, GRACE, SHORT_GRACE};
pub use derivation::{Mistake, check_derivation};
pub use equal::equal;
pub use fanmatch_engine::{AnyMachine, Machine, Observer, Scene, Statistics, Stop};
pub use fanmatch_eval::{ProcessError, Unit};
pub use fanmatch_net::{Identity, Net, Port};
pub use fanmatch_rewrite::{
    Finding, Line as StepLine, LoopSearch, Recurrence, StepError, Stepper, Strategy,
};
pub use fanmatch_rules::{
    Marking, Matching, Meeting, PhiEntry, Planning, Rule, RuleSystem, Supply, Triple, Vocabulary,
};
pub use fanmatch_strata::{
    Refusal, TypeError, Typing, Untypable, principal_type, unfold_definitions,
};
pub use fanmatch_syntax::*;
pub use lazy_k::from_lazy_k;
pub use names::Glossary;
pub use options::{Check, Options};
pub use outcome::{Counts, Error, Failure, Fault, Outcome, Verdict};
pub use progress::{Progress, Reading};
pub use run::{normal_form, normalise, run, run_system};
pub use streams::{StreamError, Streamed, execute, stream};
pub use {fanmatch_net as net, fanmatch_rules as rules};
