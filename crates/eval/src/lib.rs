//! Call-by-need normalisation by evaluation: a push/enter machine with flat closures.
//!
//! ```
//! use fanmatch_eval::Evaluator;
//! use fanmatch_syntax::{Budget, Term};
//!
//! let term: Term = "(x, y: y) ((x: x x) (x: x x))".parse()?;
//! let mut evaluator = Evaluator::new(&term, Budget::default())?;
//! assert!(evaluator.run_for(100)?);
//! assert_eq!(evaluator.beta(), 1);
//! assert_eq!(evaluator.into_normal_form()?.to_string(), "v1: v1");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! An [`Evaluator`] holds the whole normal form, a [`Stream`] gives it node by node, and a
//! [`Process`] runs a program on its input.
//!
//! This crate knows nothing of nets. That is what makes it their referee.

mod analyse;
mod code;
mod collect;
mod compare;
mod emit;
mod evaluator;
mod far;
mod heap;
mod links;
mod machine;
mod process;
mod reading;
mod reduce;
mod spare;
mod stream;
mod verify;

pub use compare::Comparison;
pub use evaluator::Evaluator;
pub use process::{Process, ProcessError, State, Unit};
pub use stream::{Stream, Tally};
