//! Call-by-need normalisation by evaluation: an environment machine with an explicit stack.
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
//! This crate knows nothing of nets. That is what makes it their referee.

mod code;
mod collect;
mod evaluator;
mod heap;

pub use evaluator::Evaluator;
