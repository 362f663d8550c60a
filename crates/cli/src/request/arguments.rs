//! The command line, as it is typed.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use clap::error::ErrorKind;
use clap::{ArgAction, ArgGroup, Args, Command, CommandFactory, FromArgMatches, Parser, ValueHint};
use fanmatch::{Algorithm, Check, Format, Notation, SelfReference, Strategy, TextEncoding};

use super::{Convention, conflicts, values};
use crate::answer::diagram::Sheet;
use crate::report::console;

/// All that a newcomer needs is in the first 24 lines.
const HELP: &str = r"{about}

{usage-heading} {usage}

Examples:
  fanmatch '(\x. x x) (\y. y)'       the normal form, in the notation of the input
  fanmatch --decode 'Fact 5'         prints 120; try Fact 100 too
  fanmatch --steps 'S K K a'         each β step
  fanmatch --names 'S K K'           prints I
  fanmatch --equal '+ 2 2' '* 2 2'   prints equal
  fanmatch --type 'S K K'            prints a -> a
  fanmatch -f defs.lam 'twice g'     with a file's definitions
  fanmatch --script tests.lam        a file of definitions, terms and checks
  fanmatch --lines -f terms.lam      one term a line
  fanmatch --run bytes -f sort.lam   a program, on standard input
  fanmatch -p 'Fact 1k Not T'        with the counts of the paper's machine
  fanmatch --compare '10 2 1'        every engine, side by side
  fanmatch --html run.html '2 2'     a page that steps through the net
  fanmatch                           an interactive session

Exit status: 0, an answer; 1, no answer; 2, bad input or usage; 3, different, or a check failed.

{all-args}";

/// Normalise untyped λ-terms by optimal reduction.
#[derive(Debug, Parser)]
#[command(name = "fanmatch", version, disable_version_flag = true, args_override_self = true, help_template = HELP)]
#[command(group = ArgGroup::new("picture").multiple(true))]
pub(super) struct Arguments {
    /// The term. Without it or -f: standard input, or at a terminal an interactive session
    #[arg(index = 1)]
    pub(super) term: Option<OsString>,

    /// With --equal, the second term
    #[arg(index = 2)]
    pub(super) other: Option<OsString>,

    /// With --script, every argument is a file or a folder
    #[arg(index = 3, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub(super) more: Vec<OsString>,

    /// Print a completion script for a shell
    #[arg(long, value_name = "SHELL")]
    pub(super) completions: Option<clap_complete::Shell>,

    /// Print version
    #[arg(short = 'V', short_alias = 'v', long, action = ArgAction::Version)]
    version: (),

    /// Read the term from a file, or the definitions for TERM; - is standard input
    #[arg(short, long, value_hint = ValueHint::FilePath, help_heading = "Input")]
    pub(super) file: Option<PathBuf>,

    /// Run the statements of each FILE: definitions, terms, A == B, A != B, imports and derivations
    #[arg(long, help_heading = "Input")]
    pub(super) script: bool,

    /// Run the script once for each of these files, or of a folder's, which it gets by `import each`
    #[arg(long, value_name = "FILE", num_args = 1.., requires = "script", value_hint = ValueHint::AnyPath, help_heading = "Input")]
    pub(super) each: Vec<PathBuf>,

    /// One term a line in, one answer a line out
    #[arg(long, help_heading = "Input")]
    pub(super) lines: bool,

    #[command(flatten, next_help_heading = "Input")]
    pub(super) reading: Reading,

    #[command(flatten, next_help_heading = "Questions")]
    pub(super) asked: Asked,

    #[command(flatten, next_help_heading = "Output")]
    pub(super) output: Output,

    #[command(flatten, next_help_heading = "Reduction")]
    pub(super) reduction: Reduction,

    #[command(flatten, next_help_heading = "Views")]
    pub(super) views: Views,
}

#[derive(Clone, Debug, Args)]
pub(crate) struct Reading {
    /// The input's format [default: by extension, then by content]
    #[arg(long, value_name = "FORMAT", value_parser = values::formats())]
    pub(crate) from: Option<Format>,

    /// The encoding of files and standard input [default: UTF-8, UTF-16 or Windows-1252]
    #[arg(long, value_name = "NAME", value_parser = values::encoding)]
    pub(crate) encoding: Option<TextEncoding>,

    /// Use the definitions in a file in place of the prelude
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub(crate) macros: Option<PathBuf>,

    /// Add a file's definitions to the prelude; std is the library that comes with fanmatch
    #[arg(long = "use", value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub(crate) uses: Vec<PathBuf>,

    /// Drop the prelude's names, and keep the numerals
    #[arg(long)]
    pub(crate) no_prelude: bool,

    /// In lam, what a definition's own name means inside it when an outer binding has that name too
    #[arg(long, value_name = "MEANING", value_parser = values::meanings())]
    pub(crate) self_reference: Option<SelfReference>,

    /// Run the input through m4 first
    #[arg(short, long)]
    pub(crate) exec: bool,
}

// These become the job and the query, and nothing else looks at them.
#[derive(Debug, Args)]
pub(super) struct Asked {
    /// Print the term, and then the term after each β step
    #[arg(long)]
    pub(super) steps: bool,

    /// The order of those steps [default: normal]
    #[arg(long, value_name = "ORDER", value_parser = values::strategies())]
    pub(super) strategy: Option<Strategy>,

    /// Say whether the two terms, or term files, have one normal form
    #[arg(long)]
    pub(super) equal: bool,

    /// Print the term itself, as in another notation
    #[arg(long)]
    pub(super) no_reduce: bool,

    /// Print the term's principal simple type
    #[arg(long)]
    pub(super) r#type: bool,

    /// Print the term's free variables, one a line
    #[arg(long)]
    pub(super) free: bool,

    /// Print the normal form while it is being found
    #[arg(long)]
    pub(super) stream: bool,

    /// Apply the term to standard input, and stream its result to standard output
    #[arg(long, value_name = "UNIT", value_parser = values::conventions())]
    pub(super) run: Option<Convention>,

    /// Run every engine, and print a table of their work
    #[arg(long)]
    pub(super) compare: bool,

    /// Print Church numerals, booleans and lists as 120, true and [1, 2]
    #[arg(long, help_heading = "Output")]
    pub(super) decode: bool,

    /// Write the answer with the names of the definitions that its parts equal
    #[arg(long, help_heading = "Output")]
    pub(super) names: bool,

    /// Print the answer's nodes and its bits in BLC, in its place
    #[arg(long, help_heading = "Output")]
    pub(super) size: bool,

    /// The output's format [default: the input's]
    #[arg(long, value_name = "FORMAT", value_parser = values::notations(), help_heading = "Output")]
    pub(super) to: Option<Notation>,
}

#[derive(Clone, Debug, Args)]
pub(crate) struct Output {
    /// η-reduce the answer
    #[arg(long)]
    pub(crate) eta: bool,

    /// Draw the answer as a Tromp diagram, in SVG
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub(crate) diagram: Option<PathBuf>,

    #[arg(skip)]
    pub(crate) sheet: Sheet,

    /// Print one JSON object a term, or a statement
    #[arg(long)]
    pub(crate) json: bool,

    /// Print TOTAL(BETA), N ms on standard error
    #[arg(short, long)]
    pub(crate) perf: bool,

    /// Write the counts by rule to a file, as JSON
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub(crate) stats: Option<PathBuf>,

    /// Print the term with its definitions expanded, on standard error
    #[arg(short = 't', long = "term")]
    pub(crate) expanded: bool,

    /// `:stats`
    #[arg(skip)]
    pub(crate) shows_counts: bool,
}

#[derive(Clone, Debug, Args)]
pub(crate) struct Reduction {
    /// The engine [default: abstract, checked]
    #[arg(short, long, value_parser = values::algorithms())]
    pub(crate) algo: Option<Algorithm>,

    /// The check on the engines that can be wrong [default: auto, or prompt if nothing asks for counts]
    #[arg(long, value_name = "MODE", value_parser = values::checks())]
    pub(super) check: Option<Check>,

    /// Give up after this many interactions, such as 1M; 0 is no limit
    #[arg(short, long, value_name = "N", value_parser = values::count)]
    pub(crate) limit: Option<u64>,

    /// Give up at this much memory, such as 200M
    #[arg(long, value_name = "SIZE", default_value = "4G", value_parser = values::size)]
    pub(crate) max_memory: usize,

    /// Give up on a term after this long
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds)]
    pub(crate) timeout: Option<Duration>,

    /// Seek a proof that there is no normal form from the start, and under -l too
    #[arg(long)]
    pub(crate) find_loops: bool,

    /// For `:steps`
    #[arg(skip)]
    pub(crate) strategy: Strategy,
}

#[derive(Clone, Debug, Default, Args)]
pub(crate) struct Views {
    /// Print the initial net; alone, do not reduce it
    #[arg(short, long)]
    pub(crate) inet: bool,

    /// Print each needed equation before the answer
    #[arg(short, long)]
    pub(crate) debug: bool,

    /// Draw the net for Graphviz
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, group = "picture")]
    pub(crate) dot: Option<PathBuf>,

    /// Draw the net as SVG
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, group = "picture")]
    pub(crate) svg: Option<PathBuf>,

    /// Draw the net as it is after this many interactions
    #[arg(long, value_name = "STEP", value_parser = values::count, requires = "picture")]
    pub(crate) at: Option<u64>,

    /// Write a page that steps through the reduction
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub(crate) html: Option<PathBuf>,
}

fn command() -> Command {
    conflicts::declare(Arguments::command())
}

pub(crate) fn completions(shell: clap_complete::Shell) -> Vec<u8> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command(), "fanmatch", &mut script);
    script
}

impl Arguments {
    /// The process's arguments. Bad ones end it with status 2.
    pub(super) fn read() -> Self {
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

    pub(super) fn refuse(message: &str) -> ! {
        command().error(ErrorKind::ArgumentConflict, message).exit()
    }

    fn try_read() -> Result<Self, clap::Error> {
        let parse = |dashed: bool| {
            let has_two = std::env::args_os().any(|word| word == "--equal");
            let matches = command()
                .mut_arg("term", |term| term.allow_hyphen_values(dashed))
                .mut_arg("other", |term| term.allow_hyphen_values(dashed && has_two))
                .try_get_matches()?;
            Self::from_arg_matches(&matches)
        };
        // A term may begin with a dash only if it looks like no option, so that a misspelt one is an error.
        let dashed = std::env::args_os().any(|word| word.to_str().is_some_and(is_dashed_term));
        let arguments = parse(dashed)?;
        let is_option = |term: &OsString| {
            term.to_str().is_some_and(|term| {
                term.len() > 1 && term.starts_with('-') && !is_dashed_term(term)
            })
        };
        if dashed && arguments.term.iter().chain(&arguments.other).any(is_option) {
            return parse(false);
        }
        Ok(arguments)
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
