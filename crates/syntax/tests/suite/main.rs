//! Reading and writing. One program holds all these tests, so that they are built once and run side by side.

mod combinators;
mod languages;
mod notations;
mod reading;
mod running;
mod scripts;
mod writing;
