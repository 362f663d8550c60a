//! Looking at a reduction: traces, pictures of the net, and a page that steps through a run.
//!
//! ```
//! use fanmatch_engine::Machine;
//! use fanmatch_rules::Abstract;
//! use fanmatch_syntax::Budget;
//! use fanmatch_view::{Picture, Tracer};
//!
//! let mut machine = Machine::new(&"(x: x) y".parse()?, Abstract::default(), Budget::default())?;
//! assert!(Picture::new(&machine.scene())?.to_svg().starts_with("<svg"));
//!
//! let step = Tracer::new(&mut machine).next().expect("there is a redex")?;
//! assert_eq!(step.equation, "!@(a{y}, !r{[ ]}(!p)) = λ(w1, w1)");
//! assert_eq!(step.rule.map(|rule| rule.to_string()).as_deref(), Some("beta"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A [`Diagram`] is of a term. Everything else here reads a [`Scene`](fanmatch_engine::Scene), and
//! changes no net. All of it returns text, and does no I/O.

mod atoms;
mod calculus;
mod caps;
mod diagram;
mod dot;
mod geometry;
mod graph;
mod history;
mod labels;
mod page;
mod picture;
mod placement;
mod routing;
mod svg;
mod symbol;
mod text;
mod trace;

pub use calculus::configuration;
pub use caps::{
    MOST_AGENTS_DRAWN, MOST_AGENTS_IN_PAGE, MOST_AGENTS_LISTED, MOST_NODES_IN_DIAGRAM,
    MOST_STEPS_IN_PAGE, MOST_STEPS_TRACED, TooLarge,
};
pub use diagram::Diagram;
pub use labels::Labels;
pub use page::{Ending, Recording};
pub use picture::Picture;
pub use trace::{Crossing, Step, Tracer};
