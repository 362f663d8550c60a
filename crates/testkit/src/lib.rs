//! The corpus and the term generators that tests, benchmarks and tasks share.

pub mod corpus;
mod generate;

pub use generate::{ClosedTerms, Generator};
