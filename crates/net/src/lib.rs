//! Interaction nets for the λ-calculus: the signature, a flat arena, and the encoding Γ.
//!
//! Every wire has a producer end and a consumer end, and only consumers point at producers. So an
//! agent is a [`Kind`], a label and two [`Port`]s: twelve bytes.
//!
//! ```
//! use fanmatch_net::{Cell, Kind, Net, Side, Identity, Width};
//! use fanmatch_syntax::Budget;
//!
//! // λx.x x
//! let mut net = Net::new(Width::Narrow);
//! net.reserve(3, &Budget::default())?;
//! let lambda = net.add(Cell::VACANT);
//! let fan = net.add_fan_in(Identity(1), lambda.variable());
//! let body = net.add(Cell::apply(fan.branch(Side::Right), fan.branch(Side::Left)));
//! net.put(lambda, Cell::lambda(body.port()));
//! net.set_root(lambda.port());
//!
//! assert_eq!(net.kind(net.root()), Kind::Lambda);
//! assert_eq!(net.validate(), Ok(3));
//! # Ok::<(), fanmatch_syntax::Exhausted>(())
//! ```
//!
//! This crate knows no rule. Misuse can make a net that means nothing, but cannot corrupt memory.

mod agents;
mod arena;
mod cell;
mod collect;
mod encode;
mod mark;
mod path;
mod port;
mod table;
mod validate;

pub use agents::{Apply, ControlIn, ControlOut, FanIn, FanOut, Lambda, Neutral, Read};
pub use arena::{Net, Width};
pub use cell::{Cell, Control, Kind, Label};
pub use collect::Reachable;
pub use encode::{Encoding, Growing, Site, encode};
pub use mark::{Identity, Level, Mark, Multiplexer, Offset};
pub use path::Path;
pub use port::{Address, Port, Side};
pub use table::Table;
pub use validate::Flaw;
