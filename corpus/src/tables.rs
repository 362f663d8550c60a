//! The tables that lie beside this crate's manifest.

/// A term with its normal form and the counts that are known for it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Benchmark {
    /// A short name.
    pub name: &'static str,
    /// The source, in MLC's language with the prelude.
    pub term: &'static str,
    /// The interactions of the paper's machine, if it reaches the normal form.
    pub paper: Option<u64>,
    /// The β steps of an optimal reducer.
    pub beta: u64,
    /// The interactions of Lambdascope, where they are known.
    pub optimal: Option<u64>,
    /// The interactions with brackets and croissants, where they are known.
    pub standard: Option<u64>,
    /// The interactions of `levels`, where it finishes in reasonable time.
    pub levels: Option<u64>,
    /// The interactions of `stratified`, if the term has a certificate.
    pub stratified: Option<u64>,
    /// The interactions of `repaired`.
    pub repaired: u64,
    /// The βη-normal form.
    pub normal_form: &'static str,
}

/// A term that defeats a shortcut.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Counterexample {
    /// `capture`, `stuck`, `wrong`, `cycle` or `static-labels`.
    pub kind: &'static str,
    /// The source.
    pub term: &'static str,
    /// The β-normal form.
    pub normal_form: &'static str,
}

/// A term on which the repaired engine needs its exact pass.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct HardMatch {
    /// The source.
    pub term: &'static str,
    /// The β steps of an optimal reducer.
    pub beta: u64,
    /// The β-normal form.
    pub normal_form: &'static str,
}

/// An ordinary program: recursion over Scott's data, and no towers.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct OrdinaryProgram {
    /// A short name.
    pub name: &'static str,
    /// The source, in the format `lam`.
    pub source: &'static str,
    /// The Church numeral that it reduces to.
    pub answer: u64,
}

/// A term as someone might write it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Writing {
    /// `read`, `keep` or `tell`; the table's first lines explain them.
    pub demand: &'static str,
    /// The source.
    pub input: String,
    /// The β-normal form in MLC's notation, or one a line.
    pub normal_form: &'static str,
}

fn rows<const COLUMNS: usize>(
    table: &'static str,
) -> impl Iterator<Item = [&'static str; COLUMNS]> {
    table.lines().filter(|line| !line.starts_with('#')).map(|line| {
        let cells: Vec<&str> = line.split('\t').collect();
        cells.try_into().unwrap_or_else(|_| panic!("expected {COLUMNS} columns in: {line}"))
    })
}

fn count(cell: &str) -> Option<u64> {
    (cell != "-").then(|| cell.parse().unwrap_or_else(|_| panic!("not a count: {cell}")))
}

/// The rows of `corpus/benchmarks.tsv`.
pub fn benchmarks() -> Vec<Benchmark> {
    rows(include_str!("../benchmarks.tsv"))
        .map(
            |[
                name,
                term,
                paper,
                beta,
                optimal,
                standard,
                levels,
                stratified,
                repaired,
                normal_form,
            ]| {
                Benchmark {
                    name,
                    term,
                    paper: count(paper),
                    beta: count(beta).expect("every row has a β count"),
                    optimal: count(optimal),
                    standard: count(standard),
                    levels: count(levels),
                    stratified: count(stratified),
                    repaired: count(repaired).expect("the repaired engine answers every row"),
                    normal_form,
                }
            },
        )
        .collect()
}

/// The rows of `corpus/counterexamples.tsv`.
pub fn counterexamples() -> Vec<Counterexample> {
    rows(include_str!("../counterexamples.tsv"))
        .map(|[kind, term, normal_form]| Counterexample { kind, term, normal_form })
        .collect()
}

/// The rows of `corpus/hard-matches.tsv`.
pub fn hard_matches() -> Vec<HardMatch> {
    rows(include_str!("../hard-matches.tsv"))
        .map(|[term, beta, normal_form]| HardMatch {
            term,
            beta: count(beta).expect("every row has a β count"),
            normal_form,
        })
        .collect()
}

/// The files in `corpus/programs`. The first line of each gives its answer.
pub fn programs() -> Vec<OrdinaryProgram> {
    macro_rules! files {
        ($($name:literal),*) => {
            [$(($name, include_str!(concat!("../programs/", $name, ".lam")))),*]
        };
    }
    let program = |(name, source): (&'static str, &'static str)| {
        let first_line = source.lines().next().and_then(|line| line.strip_prefix("-- answer: "));
        let answer = first_line.and_then(count).expect("the first line gives the answer");
        OrdinaryProgram { name, source, answer }
    };
    files!("euclid", "factorial", "insertion", "interpreter", "queens", "sieve").map(program).into()
}

/// The rows of `corpus/notations.tsv`.
pub fn writings() -> Vec<Writing> {
    rows(include_str!("../notations.tsv"))
        .map(|[demand, input, normal_form]| Writing {
            demand,
            input: input.replace('⏎', "\n"),
            normal_form,
        })
        .collect()
}
