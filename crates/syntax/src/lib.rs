//! Untyped λ-terms, and the ways people write them.
//!
//! ```
//! use fanmatch_syntax::{Format, Notation, Reader};
//!
//! let program = Reader::new().parse("twice = f, x: f (f x); twice g", Format::Mlc)?;
//! assert_eq!(program.to_string(), "(twice: twice g) (f, x: f (f x))");
//! assert_eq!(program.term().to_text(Notation::Lam)?, r"(\v1.v1 g) (\v2.\v3.v2 (v2 v3))");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A [`Term`] is a flat sequence, so nothing here recurses on its depth. This crate knows nothing
//! of reduction and does no I/O.

mod abridged;
mod budget;
mod builder;
mod church;
mod combinators;
mod construct;
mod dialect;
mod encoding;
mod error;
mod eta;
mod fallible;
mod format;
mod lexer;
mod names;
mod notation;
mod notations;
mod note;
mod operator;
mod parse;
mod print;
mod printer;
mod program;
mod rename;
mod statement;
mod term;
mod token;
mod walk;

pub use abridged::{Abridged, AbridgedBuilder};
pub use budget::{Budget, Cancel, Exhausted};
pub use builder::{Malformed, TermBuilder};
pub use church::flat::Datum;
pub use church::{Data, Decoded, Items};
pub use encoding::{MAX_INPUT_BYTES, TextEncoding, decode_text};
pub use error::{ParseError, Place, SyntaxError, SyntaxErrorKind};
pub use fallible::FallibleVec;
pub use names::{Name, Names};
pub use notations::{Format, Notation};
pub use note::{Entry, Guess, Note, NoteKind};
pub use num_bigint::BigUint;
pub use operator::{NormalForm, Operator, Relation};
pub use parse::{Defined, Line, Reader, SelfReference, Sequel, Statements, lines};
pub use print::PrintError;
pub use printer::Printer;
pub use program::{Binding, Hint, Program};
pub use statement::{Derivation, Origin, Stage, Statement, StatementKind, Step};
pub use term::{Depth, Index, Node, Term};
pub use walk::{Event, Walk};
