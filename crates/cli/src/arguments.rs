//! The command line.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::error::ErrorKind;
use clap::{ArgAction, ArgGroup, CommandFactory, FromArgMatches, Parser, ValueHint};
use fanmatch::{Algorithm, Check, Format, Notation, Unit};
use fanmatch_syntax::SelfReference;

const EXAMPLES: &str = r"Examples:
  fanmatch '(x: x x) (y: y)'         a term in MLC's syntax
  fanmatch '(\x. x x) (\y. y)'       the same, with backslashes
  fanmatch --decode 'Fact 5'         with the prelude's definitions; prints 120
  fanmatch -p 'Fact 1k Not T'        with counts and time
  fanmatch --lines -f terms.lam      one term a line
  fanmatch --compare '10 2 1'        every engine, side by side
  fanmatch --html run.html '2 2'     a page that steps through the reduction
  fanmatch                           an interactive session

Exit status: 0, an answer; 1, no answer; 2, bad input or usage.";

/// Normalise untyped λ-terms by optimal reduction.
#[derive(Clone, Debug, Parser)]
#[command(name = "fanmatch", version, disable_version_flag = true, args_override_self = true, after_help = EXAMPLES)]
#[command(group = ArgGroup::new("picture").multiple(true))]
pub(crate) struct Arguments {
    /// The term. Without it or -f: standard input, or at a terminal an interactive session
    #[arg(conflicts_with = "file")]
    pub(crate) term: Option<String>,

    /// Read the term from a file; - is standard input
    #[arg(short, long, value_hint = ValueHint::FilePath, help_heading = "Input")]
    pub(crate) file: Option<PathBuf>,

    /// The input's format [default: by extension, then by content]
    #[arg(long, value_name = "FORMAT", value_parser = choice(FORMATS), help_heading = "Input")]
    pub(crate) from: Option<Format>,

    /// One term a line in, one answer a line out
    #[arg(long, conflicts_with_all = ["compare", "debug", "inet", "dot", "svg", "html", "stats"], help_heading = "Input")]
    pub(crate) lines: bool,

    /// Use the definitions in a file in place of the prelude
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = "Input")]
    pub(crate) macros: Option<PathBuf>,

    /// In lam, what a definition's own name means inside it when an outer binding has that name too
    #[arg(long, value_name = "MEANING", value_parser = choice(MEANINGS), help_heading = "Input")]
    pub(crate) self_reference: Option<SelfReference>,

    /// Run the input through m4 first
    #[arg(short, long, help_heading = "Input")]
    pub(crate) exec: bool,

    /// The engine [default: abstract, checked]
    #[arg(short, long, value_parser = algorithms(), help_heading = "Reduction")]
    pub(crate) algo: Option<Algorithm>,

    /// The check on the engines that can be wrong [default: auto, or prompt if nothing asks for counts]
    #[arg(long, value_name = "MODE", value_parser = choice(CHECKS), help_heading = "Reduction")]
    check: Option<Check>,

    /// Apply the term to standard input, and stream its result to standard output
    #[arg(long, value_name = "UNIT", value_parser = choice(UNITS), conflicts_with_all = WHOLE_ANSWER, conflicts_with_all = ["stream", "to"], help_heading = "Reduction")]
    pub(crate) run: Option<Unit>,

    /// Give up after this many interactions; 0 is no limit
    #[arg(short, long, value_name = "N", help_heading = "Reduction")]
    pub(crate) limit: Option<u64>,

    /// Give up at this much memory, such as 200M
    #[arg(long, value_name = "SIZE", default_value = "4G", value_parser = size, help_heading = "Reduction")]
    pub(crate) max_memory: usize,

    /// Give up on a term after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = "Reduction")]
    pub(crate) timeout: Option<Duration>,

    /// The output's format [default: the input's]
    #[arg(long, value_name = "FORMAT", value_parser = choice(NOTATIONS), help_heading = "Output")]
    pub(crate) to: Option<Notation>,

    /// Print the normal form while it is being found
    #[arg(long, conflicts_with_all = WHOLE_ANSWER, help_heading = "Output")]
    pub(crate) stream: bool,

    /// η-reduce the answer
    #[arg(long, help_heading = "Output")]
    pub(crate) eta: bool,

    /// Print Church numerals, booleans and lists as 120, true and [1, 2]
    #[arg(long, help_heading = "Output")]
    pub(crate) decode: bool,

    /// Print one JSON object a term
    #[arg(long, help_heading = "Output")]
    pub(crate) json: bool,

    /// Print TOTAL(BETA), N ms on standard error
    #[arg(short, long, help_heading = "Output")]
    pub(crate) perf: bool,

    /// Write the counts by rule to a file, as JSON
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = "Output")]
    pub(crate) stats: Option<PathBuf>,

    /// Print the term with its definitions expanded, on standard error
    #[arg(short = 't', long = "term", help_heading = "Output")]
    pub(crate) expanded: bool,

    /// Run every engine, and print a table of their work
    #[arg(long, conflicts_with_all = ["debug", "inet", "dot", "svg", "html", "stats"], help_heading = "Output")]
    pub(crate) compare: bool,

    /// Print the initial net; alone, do not reduce it
    #[arg(short, long, help_heading = "Views")]
    pub(crate) inet: bool,

    /// Print each needed equation before the answer
    #[arg(short, long, help_heading = "Views")]
    pub(crate) debug: bool,

    /// Draw the net for Graphviz
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, group = "picture", help_heading = "Views")]
    pub(crate) dot: Option<PathBuf>,

    /// Draw the net as SVG
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, group = "picture", help_heading = "Views")]
    pub(crate) svg: Option<PathBuf>,

    /// Draw the net as it is after this many interactions
    #[arg(long, value_name = "STEP", requires = "picture", help_heading = "Views")]
    pub(crate) at: Option<u64>,

    /// Write a page that steps through the reduction
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = "Views")]
    pub(crate) html: Option<PathBuf>,

    /// Print a completion script for a shell
    #[arg(long, value_name = "SHELL")]
    pub(crate) completions: Option<clap_complete::Shell>,

    /// Print version
    #[arg(short = 'V', short_alias = 'v', long, action = ArgAction::Version)]
    version: (),

    /// `:stats`
    #[arg(skip)]
    pub(crate) shows_counts: bool,
}

/// The options that need a whole answer, or a net.
const WHOLE_ANSWER: [&str; 11] =
    ["lines", "eta", "decode", "json", "stats", "compare", "inet", "debug", "dot", "svg", "html"];
const UNITS: &[(&str, Unit)] = &[("bits", Unit::Bits), ("bytes", Unit::Bytes)];
const FORMATS: &[(&str, Format)] =
    &[("mlc", Format::Mlc), ("lam", Format::Lam), ("blc", Format::Blc), ("blc8", Format::Blc8)];
const NOTATIONS: &[(&str, Notation)] = &[
    ("mlc", Notation::Mlc),
    ("lam", Notation::Lam),
    ("unicode", Notation::Unicode),
    ("debruijn", Notation::DeBruijn),
    ("blc", Notation::Blc),
    ("blc8", Notation::Blc8),
];
const CHECKS: &[(&str, Check)] = &[
    ("auto", Check::Auto),
    ("strict", Check::Strict),
    ("off", Check::Off),
    ("prompt", Check::Prompt),
];
const MEANINGS: &[(&str, SelfReference)] =
    &[("recursive", SelfReference::Recursive), ("outer", SelfReference::Outer)];

fn choice<T: Copy + Send + Sync>(
    table: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    let value = |name: String| {
        table
            .iter()
            .find(|(known, _)| *known == name)
            .map(|&(_, value)| value)
            .ok_or("unknown value")
    };
    PossibleValuesParser::new(table.iter().map(|&(name, _)| name)).try_map(value)
}

fn algorithms() -> impl TypedValueParser<Value = Algorithm> {
    let value =
        |algorithm: &Algorithm| PossibleValue::new(algorithm.name()).help(algorithm.purpose());
    PossibleValuesParser::new(Algorithm::ALL.iter().map(value))
        .try_map(|name| name.parse::<Algorithm>())
}

fn size(text: &str) -> Result<usize, String> {
    let bytes =
        parse_size::Config::new().with_binary().parse_size(text).ok().filter(|&bytes| bytes > 0);
    bytes
        .map(|bytes| usize::try_from(bytes).unwrap_or(usize::MAX))
        .ok_or_else(|| "expected a size such as 200M or 4G".to_owned())
}

fn seconds(text: &str) -> Result<Duration, String> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration
        .filter(|duration| !duration.is_zero())
        .ok_or_else(|| "expected a positive number of seconds".to_owned())
}

impl Arguments {
    /// The process's arguments. Bad ones end it with status 2.
    pub(crate) fn read() -> Self {
        // Dashes are allowed only when a term has one, so that a misspelt option is still an error.
        let dashed = std::env::args_os().any(|word| word.to_str().is_some_and(is_dashed_term));
        let mut command = Self::command().mut_arg("term", |term| term.allow_hyphen_values(dashed));
        let matches = command.get_matches_mut();
        let arguments = Self::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
        let is_text = arguments.json || arguments.lines || arguments.decode || arguments.compare;
        if arguments.to == Some(Notation::Blc8) && is_text {
            let message = "--to blc8 is not text, so it cannot go with --json, --lines, --decode or --compare; use --to blc";
            command.error(ErrorKind::ArgumentConflict, message).exit();
        }
        let is_net = arguments.algo.is_some_and(Algorithm::is_net);
        if (arguments.stream || arguments.run.is_some()) && is_net {
            let message = "--run and --stream use call by need, so they cannot go with a net's -a";
            command.error(ErrorKind::ArgumentConflict, message).exit();
        }
        arguments
    }

    pub(crate) fn algorithm(&self) -> Algorithm {
        self.algo.unwrap_or_default()
    }

    /// Unless something asks for the paper's machine or its counts, the answer does not wait for it.
    pub(crate) fn check(&self) -> Check {
        let is_chosen = self.algo.is_some() || self.limit.is_some() || self.wants_views();
        let is_counted = self.perf || self.json || self.stats.is_some() || self.shows_counts;
        self.check.unwrap_or(if is_chosen || is_counted { Check::Auto } else { Check::Prompt })
    }

    /// Whether anything is asked for that needs a net.
    pub(crate) fn wants_views(&self) -> bool {
        self.inet || self.debug || self.dot.is_some() || self.svg.is_some() || self.html.is_some()
    }
}

/// As `- 5 3` and `-1` are.
fn is_dashed_term(word: &str) -> bool {
    let name = word.trim_start_matches('-');
    let is_option = name.starts_with(|first: char| first.is_ascii_alphabetic());
    word.starts_with('-') && !name.is_empty() && (!is_option || word.contains(char::is_whitespace))
}
