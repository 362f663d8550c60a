//! The library. One program holds all these tests, so that they are built once and run side by side.

mod derivations;
mod engines;
mod loops;
mod numerals;
mod programs;
mod questions;
mod types;
