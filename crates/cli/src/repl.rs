//! The interactive session.

mod commands;
mod completion;
mod definitions;

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::Arc;

use fanmatch::{Entry, Format, Guess, Notation, NoteKind, Reader, Sequel, SyntaxErrorKind};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Editor};

use crate::perform::{self, Performed};
use crate::problem::Problem;
use crate::session::{Input, Session};
use crate::source::Source;
use crate::splitter::{Splitter, guess_after};
use crate::status::Status;
use crate::{console, input, remark};
use completion::Completion;
use definitions::IT;

struct Repl {
    session: Session,
    /// The reader as the session began, which a saved file must suit.
    first_reader: Reader,
    guess: Guess,
    last: Option<Input>,
    last_summary: Option<String>,
    /// The numbers of the definitions that are answers.
    answers: HashSet<usize>,
    /// The lines so far of an input that is not finished.
    unfinished: String,
    /// The last input, if it was a definition that an indented line may continue, and the session before it.
    open_definition: Option<(String, Session)>,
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
    console::remark(&format!("fanmatch {}. Type a term, or help.\n", env!("CARGO_PKG_VERSION")));
    let (first_reader, guess) =
        (session.reader.clone(), input::guess(session.arguments.from, None));
    let (last, last_summary, answers, unfinished, open_definition) = Default::default();
    let mut repl = Repl {
        session,
        first_reader,
        guess,
        last,
        last_summary,
        answers,
        unfinished,
        open_definition,
    };
    loop {
        editor.set_helper(Some(Completion {
            names: repl.session.reader.defined_names().map(str::to_owned).collect(),
        }));
        let line = match editor.readline(if repl.unfinished.is_empty() { "λ> " } else { ".. " }) {
            Ok(line) if matches!(repl.expand(&line), ":quit" | ":q") => {
                return Ok(Status::Answered);
            }
            Ok(line) => line,
            Err(ReadlineError::Interrupted) => {
                repl.unfinished.clear();
                continue;
            }
            Err(ReadlineError::Eof) => return Ok(Status::Answered),
            Err(error) => return Err(unusable(error)),
        };
        let _ = history.as_ref().map(|path| editor.append_history(path));
        repl.session.cancel.reset();
        report(repl.obey(&line));
    }
}

fn report<T>(result: Result<T, Problem>) {
    result.err().into_iter().for_each(|problem| console::remark(&problem.render()));
}

fn history_file() -> Option<PathBuf> {
    let folder = dirs::state_dir().or_else(dirs::data_local_dir)?.join("fanmatch");
    std::fs::create_dir_all(&folder).ok()?;
    Some(folder.join("history"))
}

impl Repl {
    /// A few words stand for commands, unless they have been defined.
    fn expand<'a>(&self, line: &'a str) -> &'a str {
        let is_word = || {
            self.unfinished.is_empty()
                && self.session.reader.defined_names().all(|name| name != line.trim())
        };
        match line.trim() {
            "help" if is_word() => ":help",
            "exit" | "quit" if is_word() => ":quit",
            other => other,
        }
    }

    fn obey(&mut self, line: &str) -> Result<(), Problem> {
        let (command, open_definition) = (self.expand(line), self.open_definition.take());
        if command.starts_with(':') && !command.starts_with(":=") && self.unfinished.is_empty() {
            return self.command(command);
        }
        let goes_on = line.starts_with(char::is_whitespace) && !command.is_empty()
            || command.split(' ').next() == Some("in");
        let mut text = std::mem::take(&mut self.unfinished);
        if let Some((definition, before)) = open_definition.filter(|_| goes_on) {
            (text, self.session) = (definition + "\n", before);
        }
        text += line;
        let (source, before) = (self.source(&text)?, self.session.clone());
        let is_list =
            |entry: &Entry| entry.notes.iter().any(|note| note.kind == NoteKind::SeveralLines);
        match self.enter(&source, |entry| !is_list(entry)) {
            // An empty line gives up on an input, and shows what it lacked.
            Err(problem)
                if problem.cause == Some(SyntaxErrorKind::Unfinished) && !command.is_empty() =>
            {
                self.unfinished = text + "\n"
            }
            Err(problem) if problem.cause.is_none() || !self.has_several_terms(&text, &problem) => {
                return Err(problem);
            }
            Ok(true) if Sequel::of(&text, Format::detect(&text)) == Sequel::Definition => {
                self.open_definition = Some((text, before))
            }
            Ok(true) => {}
            Ok(false) | Err(_) => self.enter_each_line(&text),
        }
        Ok(())
    }

    /// A pasted text may be a list of terms, with definitions among them.
    fn has_several_terms(&self, text: &str, problem: &Problem) -> bool {
        let (mut splitter, mut session) =
            (Splitter::new(text.as_bytes(), None, None, usize::MAX), self.session.clone());
        let mut pieces = std::iter::from_fn(|| splitter.next(self.guess));
        let budget = self.session.options().budget;
        problem.cause == Some(SyntaxErrorKind::SeveralTerms)
            || text.contains('\n')
                && pieces.all(|(_, source)| {
                    source.and_then(|source| session.enter(&source, &budget, |_| true)).is_ok()
                })
    }

    fn enter_each_line(&mut self, text: &str) {
        let mut splitter = Splitter::new(text.as_bytes(), None, None, usize::MAX);
        while let Some((_, source)) =
            splitter.next(self.guess).filter(|_| !self.session.cancel.is_cancelled())
        {
            report(source.and_then(|source| self.enter(&source, |_| true)));
        }
    }

    fn source(&self, text: &str) -> Result<Source, Problem> {
        Source::typed(text, self.guess)
    }

    /// The notation of an answer to an input that shows none.
    fn notation(&self) -> Notation {
        let own = if let Guess::Exactly(format) | Guess::After(format) = self.guess {
            format
        } else {
            Format::Mlc
        };
        self.session.notation(own.into())
    }

    /// Whoever types a λ gets λs.
    fn as_typed(&self, input: Input, source: &Source) -> Input {
        Input { notation: typed_notation(input.notation, source), ..input }
    }

    /// Keeps the input's definitions and runs its term, if it is one to `take`. Returns whether it was.
    fn enter(&mut self, source: &Source, take: impl Fn(&Entry) -> bool) -> Result<bool, Problem> {
        let (options, mut is_taken) = (self.session.options(), true);
        let entered = self.session.enter(source, &options.budget, |entry| {
            is_taken = take(entry);
            is_taken
        })?;
        if !is_taken {
            return Ok(false);
        }
        self.guess =
            guess_after(self.guess, entered.format, typed_notation(entered.notation, source));
        console::remark(&remark::render(&entered.remarks));
        if let Some(input) = entered.input {
            let input = self.last.insert(self.as_typed(input, source));
            let performed = perform::perform(&self.session, input, &options)?;
            self.remember(performed)?;
            self.show_stats();
        }
        Ok(true)
    }

    /// Calls the answer `it`, unless the user has a definition of that name. A large answer is
    /// known by the term that it came from.
    fn remember(
        &mut self,
        Performed { status, summary, answer }: Performed,
    ) -> Result<(), Problem> {
        let has_answer = status == Status::Answered && (summary.is_some() || answer.is_some());
        self.last_summary = summary;
        let Session { reader, glossary, .. } = &mut self.session;
        let latest = reader.definitions().rposition(|defined| defined.name() == IT);
        let term = answer.as_ref().or(self.last.as_ref().map(|last| last.program.term()));
        if let Some(term) = term
            .filter(|_| has_answer && latest.is_none_or(|number| self.answers.contains(&number)))
        {
            let number = reader.definitions().len();
            reader.define(IT, term).map_err(|error| Source::default().problem(error))?;
            Arc::make_mut(glossary).pass_over(number);
            self.answers.insert(number);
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

fn typed_notation(notation: Notation, source: &Source) -> Notation {
    if notation == Notation::Lam && source.text.contains('λ') {
        Notation::Unicode
    } else {
        notation
    }
}
