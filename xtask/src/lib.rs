//! The interaction counts of every engine over the corpus, for the tasks and the benchmarks.

use std::fmt;

use fanmatch::{Algorithm, Budget, Check, Failure, Options, Outcome};
use fanmatch_corpus::{self as corpus, Benchmark};
use rayon::prelude::*;

/// Where an engine is given up on.
pub const LIMIT: u64 = 40_000_000;

/// The options under which the table is made: η as in MLC, and no check.
pub fn options(algorithm: Algorithm) -> Options {
    let budget = Budget::default().with_steps(LIMIT);
    Options::default()
        .with_algorithm(algorithm)
        .with_check(Check::Off)
        .with_eta(true)
        .with_budget(budget)
}

/// A benchmark, and its outcome on each of [`Algorithm::ALL`].
#[derive(Debug)]
pub struct Row {
    /// The term and what is known of it.
    pub benchmark: Benchmark,
    /// What each engine did.
    pub outcomes: Vec<(Algorithm, Outcome)>,
}

/// The whole corpus on every engine. It displays as Markdown.
#[derive(Debug)]
pub struct CountTable(pub Vec<Row>);

impl CountTable {
    /// Runs everything, on every core.
    pub fn measure() -> Self {
        let row = |benchmark: Benchmark| {
            let run = |&algorithm: &Algorithm| {
                (
                    algorithm,
                    fanmatch::normalise(benchmark.term, &options(algorithm))
                        .expect("the corpus parses"),
                )
            };
            Row { benchmark, outcomes: Algorithm::ALL.par_iter().map(run).collect() }
        };
        Self(corpus::benchmarks().into_par_iter().map(row).collect())
    }
}

impl fmt::Display for CountTable {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let heads = ["term", "β"]
            .into_iter()
            .chain(Algorithm::ALL.iter().map(|algorithm| algorithm.name()));
        let rows = self.0.iter().map(|Row { benchmark, outcomes }| {
            let cells = outcomes.iter().map(|(_, outcome)| match &outcome.normal_form {
                Ok(_) => outcome.counts.interactions.to_string(),
                Err(Failure::NoCertificate(_)) => "declines".to_owned(),
                Err(failure) if failure.kind() == "limit" => format!("> {}M", LIMIT / 1_000_000),
                Err(failure) => failure.kind().to_owned(),
            });
            [benchmark.name.to_owned(), benchmark.beta.to_string()]
                .into_iter()
                .chain(cells)
                .collect()
        });
        formatter.write_str(&markdown(
            &[heads.map(str::to_owned).collect()].into_iter().chain(rows).collect::<Vec<_>>(),
        ))
    }
}

/// A table with aligned columns. The first row is the head, and all but the first column are figures.
pub fn markdown(rows: &[Vec<String>]) -> String {
    let width = |column: usize| {
        rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0).max(3)
    };
    let line = |cell: &dyn Fn(usize) -> String| {
        format!("| {} |\n", (0..rows[0].len()).map(cell).collect::<Vec<_>>().join(" | "))
    };
    let row = |row: &Vec<String>| {
        line(&|column| match column {
            0 => format!("{:1$}", row[0], width(0)),
            _ => format!("{:>1$}", row[column], width(column)),
        })
    };
    let rule = line(&|column| "-".repeat(width(column) - 1) + if column == 0 { "-" } else { ":" });
    row(&rows[0]) + &rule + &rows[1..].iter().map(row).collect::<String>()
}
