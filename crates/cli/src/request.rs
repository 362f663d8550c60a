//! What the command is asked to do.

mod arguments;
mod conflicts;
mod values;

use std::ffi::OsString;
use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use fanmatch::ask::{Form, Query, Question};
use fanmatch::{Algorithm, Check, Notation, Unit};

use arguments::Arguments;
pub(crate) use arguments::{Output, Reading, Reduction, Views, completions};

#[derive(Clone, Debug)]
pub(crate) struct Request {
    pub(crate) job: Job,
    /// What is asked of each term.
    pub(crate) query: Query,
    /// The file of `-f`, if the term is not in it.
    pub(crate) definitions: Option<Origin>,
    pub(crate) reading: Reading,
    pub(crate) reduction: Reduction,
    pub(crate) output: Output,
    pub(crate) views: Views,
}

#[derive(Clone, Debug)]
pub(crate) enum Job {
    Completions(clap_complete::Shell),
    Term(Origin),
    Lines(Origin),
    Scripts {
        scripts: Vec<Origin>,
        each: Vec<PathBuf>,
    },
    Program(Origin, Convention),
    /// Each is a term or a file's name.
    Equal([String; 2]),
    Interactive,
}

/// How a program takes its input and gives its output.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Convention {
    Tromp(Unit),
    LazyK,
}

/// Where an input is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Argument(String),
    File(PathBuf),
    StandardInput,
}

impl From<PathBuf> for Origin {
    fn from(path: PathBuf) -> Self {
        if path == Path::new("-") { Self::StandardInput } else { Self::File(path) }
    }
}

impl Origin {
    pub(crate) fn path(&self) -> Option<&Path> {
        if let Self::File(path) = self { Some(path) } else { None }
    }
}

impl Request {
    /// The process's arguments. Bad ones end it with status 2.
    pub(crate) fn read() -> Self {
        Self::new(Arguments::read()).unwrap_or_else(|message| Arguments::refuse(message))
    }

    fn new(arguments: Arguments) -> Result<Self, &'static str> {
        let Arguments { term, other, more, file, lines, script, each, asked, completions, .. } =
            arguments;
        let Arguments { reading, mut reduction, output, views, .. } = arguments;
        let (mut words, file): (Vec<_>, _) =
            (term.into_iter().chain(other).chain(more).collect(), file.map(Origin::from));
        let scripts = words.drain(..if script { words.len() } else { 0 }).map(PathBuf::from);
        let mut scripts: Vec<_> = scripts.map(Origin::from).collect();
        let terms = words.into_iter().map(OsString::into_string).collect::<Result<Vec<_>, _>>();
        let terms =
            terms.map_err(|_| "the term is not UTF-8; give it in a file, with --encoding")?;
        let (definitions, origin) = match terms.first() {
            Some(term) => (file, Some(Origin::Argument(term.clone()))),
            None if !scripts.is_empty() => (file, None),
            None => (None, file),
        };
        let is_interactive = origin.is_none() && !script && std::io::stdin().is_terminal();
        let origin = origin.unwrap_or(Origin::StandardInput);
        let job = match &terms[..] {
            [a, b] if asked.equal => Job::Equal([a.clone(), b.clone()]),
            _ if asked.equal => return Err("--equal needs two terms"),
            [_, _, ..] => {
                return Err(
                    "there are several terms; put quotes around a term that has blanks, or use --equal",
                );
            }
            _ if let Some(shell) = completions => Job::Completions(shell),
            _ if let Some(convention) = asked.run => Job::Program(origin, convention),
            _ if lines => Job::Lines(origin),
            _ if script => {
                scripts.extend(scripts.is_empty().then_some(origin));
                Job::Scripts { scripts, each }
            }
            _ if is_interactive => Job::Interactive,
            _ => Job::Term(origin),
        };
        reduction.strategy = asked.strategy.unwrap_or_default();
        let questions = [
            (asked.steps, Question::Steps(reduction.strategy)),
            (asked.r#type, Question::Type),
            (asked.free, Question::FreeVariables),
            (asked.no_reduce, Question::Itself),
            (asked.stream, Question::Stream),
            (asked.compare, Question::Engines),
        ];
        let forms =
            [(asked.decode, Form::Data), (asked.names, Form::Names), (asked.size, Form::Size)];
        let query = Query::default()
            .with_question(chosen(questions))
            .with_form(chosen(forms))
            .with_notation(asked.to);
        let request = Self { job, query, definitions, reading, reduction, output, views };
        if asked.to == Some(Notation::Blc8) && request.needs_text() {
            Err(
                "--to blc8 is not text, so it cannot go with --json, --lines, --script, --decode, --compare, --steps or --names; use --to blc",
            )
        } else if asked.to == Some(Notation::Ski) && query.needs_lambdas() {
            Err(
                "--to ski translates a whole term, so it cannot go with --steps, --stream or --names",
            )
        } else if matches!(request.job, Job::Program(Origin::StandardInput, Convention::LazyK)) {
            Err("--run keeps standard input for the program's input; give the program with -f")
        } else if (asked.stream || asked.run.is_some())
            && request.reduction.algo.is_some_and(Algorithm::is_net)
        {
            Err("--run and --stream use call by need, so they cannot go with a net's -a")
        } else if asked.strategy.is_some() && !asked.steps && !is_interactive {
            Err("--strategy is the order of --steps, and needs that option")
        } else {
            Ok(request)
        }
    }

    /// Whether the answer cannot be packed bits.
    pub(crate) fn needs_text(&self) -> bool {
        self.query.needs_text()
            || self.output.json
            || matches!(self.job, Job::Lines(_) | Job::Scripts { .. })
    }

    /// Puts a question that runs no engine in place of all that was asked.
    pub(crate) fn ask_only(&mut self, question: Question) {
        (self.query.question, self.views, self.output.stats) = (question, Views::default(), None);
    }

    pub(crate) fn is_batch(&self) -> bool {
        matches!(self.job, Job::Lines(_))
    }

    pub(crate) fn may_write_a_page(&self) -> bool {
        self.views.html.is_some() || matches!(self.job, Job::Interactive)
    }

    /// Whether what is asked can be asked of many terms.
    pub(crate) fn suits_a_script(&self) -> bool {
        !matches!(self.query.question, Question::Stream | Question::Engines)
            && !self.views.is_wanted()
            && self.output.stats.is_none()
            && self.query.to != Some(Notation::Blc8)
    }

    /// The inputs that are read as they are named.
    pub(crate) fn origins(&self) -> Vec<Origin> {
        let own = match &self.job {
            Job::Term(origin) | Job::Lines(origin) | Job::Program(origin, _) => {
                vec![origin.clone()]
            }
            Job::Scripts { scripts, .. } => scripts.clone(),
            Job::Completions(_) | Job::Equal(_) | Job::Interactive => Vec::new(),
        };
        let preludes = self.reading.macros.iter().chain(&self.reading.uses).cloned();
        own.into_iter().chain(self.definitions.clone()).chain(preludes.map(Origin::File)).collect()
    }

    pub(crate) fn algorithm(&self) -> Algorithm {
        self.reduction.algo.unwrap_or_default()
    }

    /// Whether anything asks for an engine by name, or for its counts.
    pub(crate) fn asks_for_engine(&self) -> bool {
        let (Reduction { algo, limit, .. }, output) = (&self.reduction, &self.output);
        let is_counted =
            output.perf || output.json || output.stats.is_some() || output.shows_counts;
        algo.is_some() || limit.is_some() || self.views.is_wanted() || is_counted
    }

    /// Unless something asks for the paper's machine or its counts, the answer does not wait for it.
    pub(crate) fn check(&self) -> Check {
        let usual = if self.asks_for_engine() { Check::Auto } else { Check::Prompt };
        self.reduction.check.unwrap_or(usual)
    }
}

/// The first value whose flag is set.
fn chosen<T: Default>(flags: impl IntoIterator<Item = (bool, T)>) -> T {
    flags.into_iter().find_map(|(is_set, value)| is_set.then_some(value)).unwrap_or_default()
}

impl Views {
    /// Whether anything is asked for that needs a net.
    pub(crate) fn is_wanted(&self) -> bool {
        self.inet || self.debug || self.dot.is_some() || self.svg.is_some() || self.html.is_some()
    }
}
