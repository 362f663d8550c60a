//! The needed-reduction scheduler: one machine for every rule system.
//!
//! ```
//! use fanmatch_engine::{Machine, Stop};
//! use fanmatch_rules::Abstract;
//! use fanmatch_syntax::{Budget, Term};
//!
//! let term: Term = "2 2".parse()?;
//! let mut machine = Machine::new(&term, Abstract::default(), Budget::default())?;
//! assert_eq!(machine.run_for(10), None);
//! assert_eq!(machine.run(), Stop::NormalForm);
//! assert_eq!((machine.statistics().interactions, machine.statistics().beta()), (42, 11));
//! assert_eq!(machine.into_normal_form()?.to_string(), "v1, v2: v1 (v1 (v1 (v1 v2)))");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A machine does what its rules say. Whether that is the right answer is not decided here.

mod any;
mod machine;
mod memory;
mod observer;
mod scheduler;
mod statistics;
mod stop;

pub use any::AnyMachine;
pub use machine::Machine;
pub use observer::{Observer, Scene};
pub use statistics::Statistics;
pub use stop::Stop;
