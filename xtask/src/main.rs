//! Development tasks: `cargo xtask --help`.

mod chart;
mod compare;
mod corpus;
mod hunt;
mod javascript;
mod mlc;
mod playground;
mod proof;

use std::path::Path;

use clap::Parser;

/// fanmatch's development tasks.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Run the corpus on every engine, print the counts, and fail on any difference
    Corpus(corpus::Arguments),
    /// Install MLC, and compare its counts and answers with ours on random terms
    Mlc(mlc::Arguments),
    /// Test the paper's conjecture, and every engine, against call by need
    Hunt(hunt::Arguments),
    /// Measure time and memory beside other reducers
    Compare(compare::Arguments),
    /// Write the playground: one page that reduces terms in the browser
    Playground(playground::Arguments),
    /// Write the JavaScript package as a tarball for npm
    Npm(javascript::Arguments),
    /// Check the proof of the repair with Coq, and compare its machine with ours
    Proof(proof::Arguments),
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Corpus(arguments) => corpus::run(&arguments),
        Task::Mlc(arguments) => mlc::run(&arguments),
        Task::Hunt(arguments) => hunt::run(&arguments),
        Task::Compare(arguments) => compare::run(&arguments),
        Task::Playground(arguments) => playground::run(&arguments),
        Task::Npm(arguments) => javascript::run(&arguments),
        Task::Proof(arguments) => proof::run(&arguments),
    }
}

fn workspace() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask is inside the workspace")
}
