//! The command line.

use std::io::IsTerminal;
use std::path::PathBuf;
use std::time::Duration;

use clap::error::ErrorKind;
use clap::{ArgAction, ArgGroup, CommandFactory, FromArgMatches, Parser, ValueHint};
use fanmatch::{Algorithm, Check, Format, Notation, SelfReference, Strategy, TextEncoding, Unit};

use crate::{console, values};

const EXAMPLES: &str = r"Examples:
  fanmatch '(\x. x x) (\y. y)'       the normal form, in the notation of the input
  fanmatch --decode 'Fact 5'         with the prelude's definitions; prints 120
  fanmatch --steps 'S K K a'         each β step
  fanmatch --names 'S K K'           prints I
  fanmatch --equal '+ 2 2' '* 2 2'   prints equal
  fanmatch -p 'Fact 1k Not T'        with the counts of the paper's machine
  fanmatch --lines -f terms.lam      one term a line
  fanmatch --run bytes -f sort.lam   a program, on standard input
  fanmatch --compare '10 2 1'        every engine, side by side
  fanmatch --html run.html '2 2'     a page that steps through the net
  fanmatch                           an interactive session

Exit status: 0, an answer; 1, no answer; 2, bad input or usage; 3, different.";

/// Normalise untyped λ-terms by optimal reduction.
#[derive(Clone, Debug, Parser)]
#[command(name = "fanmatch", version, disable_version_flag = true, args_override_self = true, after_help = EXAMPLES)]
#[command(group = ArgGroup::new("picture").multiple(true))]
pub(crate) struct Arguments {
    /// The term. Without it or -f: standard input, or at a terminal an interactive session
    #[arg(conflicts_with = "file")]
    pub(crate) term: Option<String>,

    /// With --equal, the second term
    pub(crate) other: Option<String>,

    /// Read the term from a file; - is standard input
    #[arg(short, long, value_hint = ValueHint::FilePath, help_heading = "Input")]
    pub(crate) file: Option<PathBuf>,

    /// The input's format [default: by extension, then by content]
    #[arg(long, value_name = "FORMAT", value_parser = values::formats(), help_heading = "Input")]
    pub(crate) from: Option<Format>,

    /// The encoding of files and standard input [default: UTF-8, UTF-16 or Windows-1252]
    #[arg(long, value_name = "NAME", value_parser = values::encoding, help_heading = "Input")]
    pub(crate) encoding: Option<TextEncoding>,

    /// One term a line in, one answer a line out
    #[arg(long, conflicts_with_all = ["compare", "debug", "inet", "dot", "svg", "html", "stats"], help_heading = "Input")]
    pub(crate) lines: bool,

    /// Use the definitions in a file in place of the prelude
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = "Input")]
    pub(crate) macros: Option<PathBuf>,

    /// Add a file's definitions to the prelude; std is the library that comes with fanmatch
    #[arg(long = "use", value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = "Input")]
    pub(crate) uses: Vec<PathBuf>,

    /// In lam, what a definition's own name means inside it when an outer binding has that name too
    #[arg(long, value_name = "MEANING", value_parser = values::meanings(), help_heading = "Input")]
    pub(crate) self_reference: Option<SelfReference>,

    /// Run the input through m4 first
    #[arg(short, long, help_heading = "Input")]
    pub(crate) exec: bool,

    /// The engine [default: abstract, checked]
    #[arg(short, long, value_parser = values::algorithms(), help_heading = "Reduction")]
    pub(crate) algo: Option<Algorithm>,

    /// The check on the engines that can be wrong [default: auto, or prompt if nothing asks for counts]
    #[arg(long, value_name = "MODE", value_parser = values::checks(), help_heading = "Reduction")]
    check: Option<Check>,

    /// Apply the term to standard input, and stream its result to standard output
    #[arg(long, value_name = "UNIT", value_parser = values::units(), conflicts_with_all = NET_OPTIONS, conflicts_with_all = WHOLE_ANSWER, conflicts_with_all = ["stream", "to"], help_heading = "Reduction")]
    pub(crate) run: Option<Unit>,

    /// Give up after this many interactions, such as 1M; 0 is no limit
    #[arg(short, long, value_name = "N", value_parser = values::count, help_heading = "Reduction")]
    pub(crate) limit: Option<u64>,

    /// Give up at this much memory, such as 200M
    #[arg(long, value_name = "SIZE", default_value = "4G", value_parser = values::size, help_heading = "Reduction")]
    pub(crate) max_memory: usize,

    /// Give up on a term after this long
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds, help_heading = "Reduction")]
    pub(crate) timeout: Option<Duration>,

    /// Print the term, and then the term after each β step
    #[arg(long, conflicts_with_all = NET_OPTIONS, conflicts_with_all = ["lines", "eta", "decode", "algo", "check"], help_heading = "Questions")]
    pub(crate) steps: bool,

    /// The order of those steps [default: normal]
    #[arg(long, value_name = "ORDER", value_parser = values::strategies(), help_heading = "Questions")]
    pub(crate) strategy: Option<Strategy>,

    /// Say whether the two terms, or term files, have one normal form
    #[arg(long, conflicts_with_all = NET_OPTIONS, conflicts_with_all = ["file", "lines", "decode", "steps", "names", "size", "no_reduce", "algo", "check"], help_heading = "Questions")]
    pub(crate) equal: bool,

    /// Write the answer with the names of the definitions that its parts equal
    #[arg(long, conflicts_with_all = ["decode", "steps", "size", "no_reduce"], help_heading = "Questions")]
    pub(crate) names: bool,

    /// Print the term itself, as in another notation
    #[arg(long, conflicts_with_all = NET_OPTIONS, conflicts_with = "steps", help_heading = "Questions")]
    pub(crate) no_reduce: bool,

    /// Print the answer's nodes and its bits in BLC, in its place
    #[arg(long, conflicts_with_all = ["decode", "steps", "compare"], help_heading = "Questions")]
    pub(crate) size: bool,

    /// The output's format [default: the input's]
    #[arg(long, value_name = "FORMAT", value_parser = values::notations(), help_heading = "Output")]
    pub(crate) to: Option<Notation>,

    /// Print the normal form while it is being found
    #[arg(long, conflicts_with_all = NET_OPTIONS, conflicts_with_all = WHOLE_ANSWER, help_heading = "Output")]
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
    #[arg(long, value_name = "STEP", value_parser = values::count, requires = "picture", help_heading = "Views")]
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

/// The options that need a net, and those that need a whole answer.
const NET_OPTIONS: [&str; 7] = ["stats", "compare", "inet", "debug", "dot", "svg", "html"];
const WHOLE_ANSWER: [&str; 9] =
    ["lines", "eta", "decode", "json", "steps", "equal", "names", "no_reduce", "size"];

impl Arguments {
    /// The process's arguments. Bad ones end it with status 2.
    pub(crate) fn read() -> Self {
        Self::try_read().unwrap_or_else(|error| {
            if error.use_stderr() {
                error.exit();
            }
            let text = error.render();
            let text = if console::is_coloured(&std::io::stdout()) {
                text.ansi().to_string()
            } else {
                text.to_string()
            };
            console::output(text.as_bytes());
            std::process::exit(0)
        })
    }

    fn try_read() -> Result<Self, clap::Error> {
        let parse = |dashed: bool| {
            let has_two = std::env::args_os().any(|word| word == "--equal");
            let matches = Self::command()
                .mut_arg("term", |term| term.allow_hyphen_values(dashed))
                .mut_arg("other", |term| term.allow_hyphen_values(dashed && has_two))
                .try_get_matches()?;
            Self::from_arg_matches(&matches)
        };
        // A term may begin with a dash only if it looks like no option, so that a misspelt one is an error.
        let dashed = std::env::args_os().any(|word| word.to_str().is_some_and(is_dashed_term));
        let mut arguments = parse(dashed)?;
        let is_option = |term: &String| term.starts_with('-') && !is_dashed_term(term);
        if dashed && arguments.term.iter().chain(&arguments.other).any(is_option) {
            arguments = parse(false)?;
        }
        match arguments.conflict() {
            Some(message) => Err(Self::command().error(ErrorKind::ArgumentConflict, message)),
            None => Ok(arguments),
        }
    }

    fn conflict(&self) -> Option<&'static str> {
        let is_interactive =
            self.term.is_none() && self.file.is_none() && std::io::stdin().is_terminal();
        if self.equal && self.other.is_none() {
            Some("--equal needs two terms")
        } else if !self.equal && self.other.is_some() {
            Some("there are two terms; put quotes around a term that has blanks, or use --equal")
        } else if self.to == Some(Notation::Blc8) && self.wants_text() {
            Some(
                "--to blc8 is not text, so it cannot go with --json, --lines, --decode, --compare, --steps or --names; use --to blc",
            )
        } else if (self.stream || self.run.is_some()) && self.algo.is_some_and(Algorithm::is_net) {
            Some("--run and --stream use call by need, so they cannot go with a net's -a")
        } else if self.strategy.is_some() && !self.steps && !is_interactive {
            Some("--strategy is the order of --steps, and needs that option")
        } else {
            None
        }
    }

    pub(crate) fn wants_text(&self) -> bool {
        self.json || self.lines || self.decode || self.compare || self.steps || self.names
    }

    /// `-l`, unless it says that there is no limit.
    pub(crate) fn step_limit(&self) -> Option<u64> {
        self.limit.filter(|&limit| limit > 0)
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
    let has_value = word.starts_with("--")
        && is_option
        && name.split(char::is_whitespace).next().is_some_and(|first| first.contains('='));
    word.starts_with('-')
        && !has_value
        && !name.is_empty()
        && (!is_option || word.contains(char::is_whitespace))
}
