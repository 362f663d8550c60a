//! The corpus as a regression suite.

use std::path::PathBuf;

use anyhow::{Context, ensure};
use fanmatch::{Algorithm, Failure, Options, Outcome, Stop, Term};
use fanmatch_corpus::{self as corpus, Benchmark};
use xtask::CountTable;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Also draw the counts on a log scale, as SVG
    #[arg(long, value_name = "FILE")]
    chart: Option<PathBuf>,
}

pub(crate) fn run(arguments: &Arguments) -> anyhow::Result<()> {
    let table = CountTable::measure();
    println!("{table}");
    let mut differences = Vec::new();
    for row in &table.0 {
        for (algorithm, outcome) in &row.outcomes {
            let difference = difference(&row.benchmark, *algorithm, outcome);
            differences.extend(
                difference.map(|difference| {
                    format!("{} on {algorithm}: {difference}", row.benchmark.name)
                }),
            );
        }
    }
    let counterexamples: Vec<(&str, &str)> = (corpus::counterexamples().iter())
        .map(|row| (row.term, row.normal_form))
        .chain(corpus::hard_matches().iter().map(|row| (row.term, row.normal_form)))
        .collect();
    for &(term, normal_form) in &counterexamples {
        let expected: Term = normal_form.parse()?;
        for &algorithm in Algorithm::ALL {
            match fanmatch::normalise(term, &Options::default().with_algorithm(algorithm))?
                .normal_form
            {
                Ok(answer) if answer == expected => {}
                Err(Failure::NoCertificate(_)) => {}
                other => differences.push(format!("`{term}` on {algorithm}: {other:?}")),
            }
        }
    }
    ensure!(differences.is_empty(), "the corpus differs:\n{}", differences.join("\n"));
    println!(
        "{} benchmarks and {} hard terms match on every engine.",
        table.0.len(),
        counterexamples.len()
    );
    if let Some(path) = &arguments.chart {
        std::fs::write(path, crate::chart::draw(&table))
            .with_context(|| format!("cannot write {}", path.display()))?;
    }
    Ok(())
}

fn difference(benchmark: &Benchmark, algorithm: Algorithm, outcome: &Outcome) -> Option<String> {
    let total = match algorithm {
        Algorithm::Abstract => benchmark.paper,
        Algorithm::Optimal => benchmark.optimal,
        Algorithm::Standard => benchmark.standard,
        Algorithm::Levels => benchmark.levels,
        Algorithm::Stratified => benchmark.stratified,
        Algorithm::Repaired => Some(benchmark.repaired),
        _ => None,
    };
    // The other engines substitute definitions or share less, and so differ in their β steps.
    let is_optimal = algorithm.is_net() && algorithm != Algorithm::Stratified;
    let (interactions, beta) = (outcome.counts.interactions, outcome.counts.beta);
    match (&outcome.normal_form, total) {
        (Ok(answer), _) if answer.to_string() != benchmark.normal_form => {
            Some(format!("the answer is `{answer:.200}`"))
        }
        (Ok(_), Some(total)) if interactions != total => {
            Some(format!("{interactions} interactions, not {total}"))
        }
        (Ok(_), _) if is_optimal && beta != benchmark.beta => {
            Some(format!("{beta} β steps, not {}", benchmark.beta))
        }
        (Ok(_), None) if algorithm == Algorithm::Abstract => Some("it should stick".to_owned()),
        (Ok(_), _) => None,
        (Err(Failure::Stopped(Stop::Stuck)), None) if algorithm == Algorithm::Abstract => None,
        (Err(failure), None)
            if algorithm != Algorithm::Auto
                && matches!(failure.kind(), "limit" | "no-certificate") =>
        {
            None
        }
        (Err(failure), _) => Some(failure.to_string()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_changed_count_or_answer_is_a_difference() {
        let row = corpus::benchmarks()[0];
        let outcome = fanmatch::normalise(row.term, &xtask::options(Algorithm::Abstract)).unwrap();
        let differs = |change: fn(&mut Benchmark)| {
            let mut row = row;
            change(&mut row);
            difference(&row, Algorithm::Abstract, &outcome).is_some()
        };
        assert!(!differs(|_| {}));
        assert!(differs(|row| row.paper = Some(1)));
        assert!(differs(|row| row.beta = 1));
        assert!(differs(|row| row.normal_form = "x"));
    }
}
