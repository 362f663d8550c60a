//! A certificate that a term is stratified, so that fans with fixed labels reduce it correctly.
//!
//! Baillot, Coppola and Dal Lago (arXiv:0704.2448) show that terms typable in elementary affine
//! logic need no oracle. [`certify`] looks for such a typing, with type fixpoints and with one more
//! constraint for root read-back. That constraint is tested, not proved.
//!
//! ```
//! use fanmatch_strata::{Refusal, certify};
//! use fanmatch_syntax::Budget;
//!
//! assert!(certify(&"2 2 2".parse()?, &Budget::default()).is_ok());
//!
//! let omega = "(x: x x) (y: y y)".parse()?;
//! assert!(matches!(certify(&omega, &Budget::default()), Err(Refusal::Sharing { .. })));
//! # Ok::<(), fanmatch_syntax::ParseError>(())
//! ```
//!
//! The same unifier gives [`principal_type`]. This crate knows nothing of nets.

mod certificate;
mod constraints;
mod graph;
mod simple;
mod substitute;
mod types;

pub use certificate::{Certificate, Refusal, certify};
pub use simple::{TypeError, Typing, Untypable, principal_type};
pub use substitute::{substitute_definitions, unfold_definitions};
