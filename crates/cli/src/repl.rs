//! The interactive session.

use std::path::{Path, PathBuf};

use fanmatch::Algorithm;
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Context, Editor, Helper, Highlighter, Hinter, Validator};

use crate::input::Source;
use crate::problem::Problem;
use crate::session::Session;
use crate::status::Status;
use crate::{console, perform};

const HELP: &str = r"TERM           print its normal form, as in  (\x. x x) y  or  (x: x x) y
NAME = TERM    define a name for the rest of the session
:load FILE     read a file's definitions, and run its term if it has one
:algo [NAME]   show or choose the engine
:stats         show the last run's counts and those of later runs; again to stop
:decode        print numerals, booleans and lists as data; again to stop
:help          show this
:quit          leave, as Ctrl-D does
Tab completes. Ctrl-C stops a reduction and keeps the definitions.";

const COMMANDS: [&str; 6] = [":load", ":algo", ":stats", ":decode", ":help", ":quit"];

struct Repl {
    session: Session,
    last_summary: Option<String>,
}

pub(crate) fn run(session: Session) -> Result<Status, Problem> {
    let unusable = |error: ReadlineError| {
        Problem::bad("input", format!("cannot read from the terminal: {error}"))
    };
    let config =
        Config::builder().completion_type(CompletionType::List).auto_add_history(true).build();
    let mut editor: Editor<Completion, FileHistory> =
        Editor::with_config(config).map_err(unusable)?;
    // History is a convenience: the session works without a place to keep it.
    let history = history_file();
    let _ = history.as_ref().map(|path| editor.load_history(path));
    console::remark(&format!("fanmatch {}. Type a term, or :help.\n", env!("CARGO_PKG_VERSION")));
    let mut repl = Repl { session, last_summary: None };
    loop {
        editor.set_helper(Some(Completion {
            names: repl.session.reader.defined_names().map(str::to_owned).collect(),
        }));
        let line = match editor.readline("λ> ") {
            Ok(line) if matches!(line.trim(), ":quit" | ":q") => return Ok(Status::Answered),
            Ok(line) => line,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => return Ok(Status::Answered),
            Err(error) => return Err(unusable(error)),
        };
        let _ = history.as_ref().map(|path| editor.append_history(path));
        repl.session.cancel.reset();
        if let Err(problem) = repl.obey(&line) {
            console::remark(&problem.render());
        }
    }
}

fn history_file() -> Option<PathBuf> {
    let folder = dirs::state_dir().or_else(dirs::data_local_dir)?.join("fanmatch");
    std::fs::create_dir_all(&folder).ok()?;
    Some(folder.join("history"))
}

impl Repl {
    fn obey(&mut self, line: &str) -> Result<(), Problem> {
        let (command, argument) =
            line.trim().split_once(char::is_whitespace).unwrap_or((line.trim(), ""));
        let arguments = &mut self.session.arguments;
        let switch = |name: &str, setting: &mut bool| {
            *setting = !*setting;
            console::output_line(&format!("{name} {}", if *setting { "on" } else { "off" }));
        };
        match (command, argument.trim()) {
            (":help" | ":h" | ":?", _) => console::output_line(HELP),
            (":load" | ":l", "") => return Err(Problem::bad("usage", ":load needs a file")),
            (":load" | ":l", path) => {
                self.enter(Source::file(Path::new(path.trim_matches('"')))?)?
            }
            (":algo", name) => {
                if !name.is_empty() {
                    arguments.algo = Some(
                        name.parse::<Algorithm>()
                            .map_err(|error| Problem::bad("usage", error.to_string()))?,
                    );
                }
                console::output_line(arguments.algorithm().name());
            }
            (":decode", _) => switch("decode", &mut arguments.decode),
            (":stats", _) => {
                switch("stats", &mut arguments.shows_counts);
                self.show_stats();
            }
            _ if command.starts_with(':') => {
                return Err(Problem::bad(
                    "usage",
                    format!("there is no command `{command}`; try :help"),
                ));
            }
            _ => {
                // A definition on a line of its own needs no `;`.
                let source = Source::typed(line, arguments.from)?;
                let closed = Source::typed(&format!("{line}\n;"), Some(source.format))?;
                match closed.enter(&mut self.session.reader) {
                    Err(problem) if problem.kind != "ambiguous" => self.enter(source)?,
                    defined => drop(defined?),
                }
            }
        }
        Ok(())
    }

    fn enter(&mut self, source: Source) -> Result<(), Problem> {
        if let Some(program) = source.enter(&mut self.session.reader)? {
            console::remark(&source.hints(&program));
            let format = source.format;
            self.last_summary = perform::perform(
                &self.session,
                &program,
                format,
                &source.into_title(),
                &self.session.options(),
            )?
            .1;
            self.show_stats();
        }
        Ok(())
    }

    fn show_stats(&self) {
        if let Some(summary) =
            self.last_summary.as_ref().filter(|_| self.session.arguments.shows_counts)
        {
            console::output(summary.as_bytes());
        }
    }
}

#[derive(Helper, Highlighter, Hinter, Validator)]
struct Completion {
    names: Vec<String>,
}

impl Completer for Completion {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let typed = &line[..cursor];
        let word = typed
            .rsplit(|before: char| before.is_whitespace() || "():,;=.\\λ".contains(before))
            .next()
            .unwrap_or_default();
        let (word, mut candidates): (&str, Vec<&str>) = match typed.split_once(' ') {
            Some((":load" | ":l", _)) => {
                return FilenameCompleter::new().complete_path(line, cursor);
            }
            Some((":algo", _)) => {
                (word, Algorithm::ALL.iter().map(|algorithm| algorithm.name()).collect())
            }
            None if typed.starts_with(':') => (typed, COMMANDS.to_vec()),
            _ => (word, self.names.iter().map(String::as_str).collect()),
        };
        candidates.retain(|candidate| candidate.starts_with(word));
        candidates.sort_unstable();
        candidates.dedup();
        let pair = |name: &str| Pair { display: name.to_owned(), replacement: name.to_owned() };
        Ok((cursor - word.len(), candidates.into_iter().map(pair).collect()))
    }
}
