//! MLC, the paper's reference implementation, as a black box to test against.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use anyhow::{Context, ensure};
use fanmatch::{Algorithm, Budget, Check, Failure, Format, Options, Program, Reader, Stop};
use fanmatch_corpus::{self as corpus, Generator};
use rayon::prelude::*;
use serde::Deserialize;

const PACKAGE: &str = "@alexo/lambda";
const VERSION: &str = "0.5.2";

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// How many random terms
    #[arg(long, default_value_t = 2000)]
    terms: u64,
    /// The seed of the first
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// The interactions after which both sides stop, and their counts are compared as they are
    #[arg(long, default_value_t = 1000)]
    limit: u64,
}

/// Installs MLC under `target/` unless it is there, and returns its folder.
pub(crate) fn install() -> anyhow::Result<PathBuf> {
    let prefix = crate::workspace().join("target").join(format!("mlc-{VERSION}"));
    let folder = prefix.join("node_modules").join(PACKAGE);
    if !folder.exists() {
        std::fs::create_dir_all(&prefix)?;
        let mut npm = Command::new("npm");
        npm.args(["install", "--silent", "--no-save", "--ignore-scripts", "--prefix"])
            .arg(&prefix)
            .arg(format!("{PACKAGE}@{VERSION}"));
        ensure!(
            npm.status().context("cannot run npm, which installs MLC")?.success(),
            "npm could not install {PACKAGE}"
        );
    }
    Ok(folder)
}

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
struct Theirs {
    stuck: bool,
    late: bool,
    expansion: String,
    total: u64,
    rules: BTreeMap<String, u64>,
    normal_form: Option<String>,
}

pub(crate) fn run(arguments: &Arguments) -> anyhow::Result<()> {
    let reader = Reader::new();
    let prelude: Vec<&str> = reader.defined_names().collect();
    // A third are closed, a third have free variables, and a third use the prelude. MLC copies what
    // it reads back, so numerals in random places would soon fill its memory.
    let small: Vec<&str> = prelude
        .iter()
        .copied()
        .filter(|name| name.parse().map_or(!name.starts_with('1'), |n: u32| n < 3))
        .collect();
    let random = |seed: u64| {
        let names = [&[][..], &["a", "b"], &small][(seed % 3) as usize];
        Generator::new(seed).with_free_names(names).term(40).to_string()
    };
    let mut terms: Vec<String> =
        (arguments.seed..arguments.seed + arguments.terms).map(random).collect();
    terms.extend(corpus::counterexamples().iter().map(|row| row.term.to_owned()));
    terms.extend(prelude.iter().map(|name| format!("(x, y: y) {name}")));
    let mut file = tempfile::NamedTempFile::new()?;
    file.write_all(terms.join("\n").as_bytes())?;
    let folder = install()?;
    [Algorithm::Abstract, Algorithm::Optimal, Algorithm::Standard].par_iter().try_for_each(|&algorithm| {
        let mut node = Command::new("node");
        node.args(["-e", include_str!("mlc.js")]).arg(&folder).args([algorithm.name(), &arguments.limit.to_string()]).arg(file.path());
        let output = node.stderr(Stdio::inherit()).output().context("cannot run node")?;
        let theirs: Vec<Theirs> = serde_json::Deserializer::from_slice(&output.stdout).into_iter().collect::<Result<_, _>>()?;
        ensure!(theirs.len() == terms.len(), "MLC failed on `{}`", terms[theirs.len()]);
        let options = Options::default().with_algorithm(algorithm).with_check(Check::Off).with_eta(true);
        let options = options.with_budget(Budget::default().with_steps(arguments.limit));
        let mut other_answers = 0;
        for (term, theirs) in terms.iter().zip(&theirs).filter(|(_, theirs)| !theirs.late) {
            other_answers += usize::from(!compare(term, theirs, &options).with_context(|| format!("{algorithm} on `{term}`"))?);
        }
        let late = theirs.iter().filter(|theirs| theirs.late).count();
        let finished = theirs.iter().filter(|theirs| theirs.normal_form.is_some()).count();
        println!(
            "{algorithm}: totals and counts by rule equal MLC's on {} terms; {finished} reached a normal form, which differs on {other_answers}; MLC timed out on {late} more",
            terms.len() - late
        );
        Ok(())
    })
}

/// Fails unless the counts agree, and returns whether the answers do.
///
/// MLC η-reduces while it reads back, so where a variable is captured the two wrong answers can
/// differ. Anywhere else that is a failure too.
fn compare(term: &str, theirs: &Theirs, options: &Options) -> anyhow::Result<bool> {
    let ours = fanmatch::normalise(term, options)?;
    let stuck = ours.normal_form == Err(Failure::Stopped(Stop::Stuck));
    ensure!(stuck == theirs.stuck, "only one side is stuck: MLC has {theirs:?}");
    let rules: BTreeMap<String, u64> = ours.counts.rules().into_iter().collect();
    ensure!(
        stuck || (ours.counts.interactions, &rules) == (theirs.total, &theirs.rules),
        "we count {rules:?}, and MLC has {theirs:?}"
    );
    let parsed =
        |text: &str| Reader::without_prelude().parse(text, Format::Mlc).map(Program::into_term);
    ensure!(
        stuck || parsed(&theirs.expansion)? == term.parse()?,
        "MLC expands it to `{}`",
        theirs.expansion
    );
    let their_answer = theirs.normal_form.as_deref().map(parsed).transpose()?;
    let agree = ours.normal_form.as_ref().ok() == their_answer.as_ref();
    if !agree {
        let checked = fanmatch::normalise(term, &options.clone().with_check(Check::Auto))?;
        ensure!(
            checked.verdict.name() == "corrected",
            "we answer {:?}, and MLC has {theirs:?}",
            ours.normal_form
        );
    }
    Ok(agree)
}
