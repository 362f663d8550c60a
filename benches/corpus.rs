//! `cargo bench`: the count table, then the time of each run that ends in an answer.
//!
//! A benchmark's name ends in `TOTAL(BETA)`, and its throughput is in interactions.

use std::time::Duration;

use criterion::{Criterion, SamplingMode, Throughput};
use fanmatch::Program;
use xtask::{CountTable, Row, options};

fn main() {
    let criterion = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(200));
    let mut criterion = criterion.measurement_time(Duration::from_secs(1)).configure_from_args();
    let table = CountTable::measure();
    println!("{table}");
    for Row { benchmark, outcomes } in &table.0 {
        let program: Program = benchmark.term.parse().expect("the corpus parses");
        let mut group = criterion.benchmark_group(benchmark.name);
        group.sampling_mode(SamplingMode::Flat);
        for (algorithm, outcome) in
            outcomes.iter().filter(|(_, outcome)| outcome.normal_form.is_ok())
        {
            let (counts, options) = (&outcome.counts, options(*algorithm));
            let name = format!("{algorithm}/{}({})", counts.interactions, counts.beta);
            group.throughput(Throughput::Elements(counts.interactions));
            group
                .bench_function(name, |bencher| bencher.iter(|| fanmatch::run(&program, &options)));
        }
        group.finish();
    }
    criterion.final_summary();
}
