//! Normalises untyped λ-terms by optimal reduction, and checks the answer.
//!
//! ```
//! use fanmatch::{Options, Verdict};
//!
//! let outcome = fanmatch::normalise("Fact 3 f x", &Options::default())?;
//! assert_eq!(outcome.verdict, Verdict::Confirmed);
//! assert_eq!(outcome.normal_form?.to_string(), "f (f (f (f (f (f x)))))");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The default engine is Salikhmetov's oracle-free machine (arXiv:1710.07516). It is fast and
//! sometimes wrong, so a sound engine runs beside it and the [`Verdict`] says what that found.

mod algorithm;
mod auto;
mod check;
mod options;
mod outcome;
mod price;
mod progress;
mod reducer;
mod run;
mod streams;

pub use algorithm::{Algorithm, UnknownAlgorithm, machine};
pub use check::{CHECK_FLOOR, CHECK_RATIO, GRACE, SHORT_GRACE};
pub use fanmatch_engine::{AnyMachine, Statistics, Stop};
pub use fanmatch_eval::{ProcessError, Unit};
pub use fanmatch_rules::Planning;
pub use fanmatch_strata::Refusal;
pub use fanmatch_syntax::{
    Budget, Cancel, Exhausted, Format, Notation, ParseError, PrintError, Program, Reader,
    SyntaxError, Term,
};
pub use options::{Check, Options};
pub use outcome::{Counts, Failure, Fault, Outcome, Verdict};
pub use progress::{Progress, Reading};
pub use run::{normalise, run, run_system};
pub use streams::{StreamError, Streamed, execute, stream};
