//! The lines that begin with a colon.

use std::path::{Path, PathBuf};

use fanmatch::ask::{Form, Question, has_names};
use fanmatch::{Algorithm, Format, Notation, Strategy};

use super::completion::HELP;
use super::definitions::Own;
use super::{Repl, as_typed};
use crate::jobs::equal;
use crate::report::{Problem, console, files};
use crate::request::Request;
use crate::{answer, read};

fn usage(message: impl Into<String>) -> Problem {
    Problem::bad("usage", message)
}

fn say_switched(name: &str, is_on: bool) {
    console::output_line(&format!("{name} {}", if is_on { "on" } else { "off" }));
}

fn switch_form(name: &str, form: &mut Form, wanted: Form) {
    *form = if *form == wanted { Form::Term } else { wanted };
    say_switched(name, *form == wanted);
}

/// The one of the `known` that has this name.
fn find<T: Copy>(
    what: &str,
    name: &str,
    known: &[T],
    name_of: fn(T) -> &'static str,
) -> Result<T, Problem> {
    known.iter().copied().find(|&known| name_of(known) == name).ok_or_else(|| {
        let names: Vec<_> = known.iter().map(|&known| name_of(known)).collect();
        usage(format!("there is no {what} `{name}`; the available ones are {}", names.join(", ")))
    })
}

fn file(argument: &str) -> PathBuf {
    read::expand_home(argument.trim_matches('"'))
}

/// A file's name, which is in quotes if it has blanks, and the rest of the line.
fn file_and_rest(argument: &str) -> (PathBuf, &str) {
    let quoted = argument.strip_prefix('"').and_then(|rest| rest.split_once('"'));
    let (name, rest) =
        quoted.or_else(|| argument.split_once(char::is_whitespace)).unwrap_or((argument, ""));
    (file(name), rest.trim())
}

/// Two terms with `==` between them, or else two names or terms in parentheses.
fn two_terms(argument: &str) -> Option<(&str, &str)> {
    let mut depth = 0;
    let mut cuts = argument.char_indices().filter(|&(at, found)| {
        depth += i32::from(found == '(') - i32::from(found == ')');
        depth == 0 && found.is_whitespace() && !argument[..at].ends_with(char::is_whitespace)
    });
    let only_cut = cuts.next().filter(|_| cuts.next().is_none());
    argument.split_once("==").or(only_cut.map(|(at, _)| argument.split_at(at)))
}

impl Repl {
    pub(super) fn command(&mut self, line: &str) -> Result<(), Problem> {
        let (command, argument) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let Request { query, reduction, output, .. } = &mut self.context.request;
        match (command, argument.trim()) {
            (":help" | ":h" | ":?", _) => console::output_line(HELP),
            (":load" | ":l" | ":save" | ":html" | ":diagram", "") => {
                return Err(usage(format!("{command} needs a file")));
            }
            (":load" | ":l", path) => self.load(&file(path))?,
            (":reload" | ":r", _) => self.reload()?,
            (":save", path) => self.save(&file(path))?,
            (":env", _) => self.show_definitions()?,
            (":algo", name) => {
                if !name.is_empty() {
                    reduction.algo =
                        Some(find("algorithm", name, Algorithm::ALL, Algorithm::name)?);
                }
                console::output_line(reduction.algo.unwrap_or_default().name());
            }
            (":strategy", name) => {
                if !name.is_empty() {
                    reduction.strategy = find("strategy", name, Strategy::ALL, Strategy::name)?;
                }
                if let Question::Steps(strategy) = &mut query.question {
                    *strategy = reduction.strategy;
                }
                console::output_line(reduction.strategy.name());
            }
            (":to", name) => {
                let known: Vec<_> =
                    Notation::all().filter(|&known| known != Notation::Blc8).collect();
                let chosen =
                    (!name.is_empty()).then(|| find("notation", name, &known, Notation::name));
                query.to = chosen.transpose()?;
                console::output_line(query.to.map_or("as typed", Notation::name));
            }
            (":decode", _) => switch_form("decode", &mut query.form, Form::Data),
            (":names", _) => switch_form("names", &mut query.form, Form::Names),
            (":stats", _) => {
                output.shows_counts = !output.shows_counts;
                say_switched("stats", output.shows_counts);
                self.show_stats();
            }
            (":steps", term) => self.once(term, |request| {
                request.query.question = Question::Steps(request.reduction.strategy);
            })?,
            (":type" | ":t", term) => {
                self.once(term, |request| request.ask_only(Question::Type))?
            }
            (":free", term) => {
                self.once(term, |request| request.ask_only(Question::FreeVariables))?
            }
            (":html" | ":diagram", argument) => {
                let (path, term) = file_and_rest(argument);
                self.write(command, &path, |repl| {
                    repl.once(term, |Request { query, output, views, .. }| {
                        let is_page = command == ":html";
                        if is_page || query.question != Question::Itself {
                            query.question = Question::NormalForm;
                        }
                        *if is_page { &mut views.html } else { &mut output.diagram } =
                            Some(path.clone());
                    })
                })?;
            }
            (":equal", argument) => {
                let (a, b) = two_terms(argument)
                    .ok_or_else(|| usage(":equal needs two terms, as in :equal S K K == I"))?;
                equal::run(&self.context, [a.trim(), b.trim()])?;
            }
            _ => return Err(usage(format!("there is no command `{command}`; try :help"))),
        }
        Ok(())
    }

    /// Runs `term`, or else the last one, with one option more.
    fn once(&mut self, term: &str, change: impl FnOnce(&mut Request)) -> Result<(), Problem> {
        if !term.is_empty() {
            let source = self.source(term)?;
            let given = self.context.read(&source, &self.context.options().budget)?;
            self.last = Some(as_typed(given, &source));
        }
        let mut context = self.context.clone();
        change(&mut context.request);
        let given = self
            .last
            .as_ref()
            .ok_or_else(|| usage("there is no term yet; give one after the command"))?;
        let answered = answer::answer(&context, given, &context.options())?;
        drop(context);
        self.remember(answered)
    }

    fn load(&mut self, path: &Path) -> Result<(), Problem> {
        let source =
            read::file(&self.context.request.reading, path, None, &self.context.untimed())?;
        self.enter(source, Some(path)).map(drop)
    }

    /// After an error the session is as it was.
    fn reload(&mut self) -> Result<(), Problem> {
        let mut context = self.context.clone();
        context.start_afresh()?;
        self.journal = self.journal.replay(&mut context)?;
        self.context = context;
        match self.journal.last_file().map(Path::to_owned) {
            Some(path) => {
                console::output_line(&format!("reloaded {}", path.display()));
                self.load(&path)
            }
            None => {
                console::output_line("reloaded");
                Ok(())
            }
        }
    }

    fn show_definitions(&self) -> Result<(), Problem> {
        let notation =
            Some(self.notation()).filter(|&notation| has_names(notation)).unwrap_or(Notation::Lam);
        let reader = self.context.reader();
        let own = Own::new(&reader, &self.journal.answers)?;
        console::output(own.text(notation)?.as_bytes());
        if own.len() == 0 {
            console::remark("Nothing is defined yet, beyond the prelude.\n");
        }
        Ok(())
    }

    fn save(&mut self, path: &Path) -> Result<(), Problem> {
        let extension = path.extension().and_then(|extension| extension.to_str());
        let by_extension = extension.and_then(Format::from_extension);
        let formats = match by_extension {
            Some(format @ (Format::Mlc | Format::Lam)) => vec![format],
            Some(Format::Blc | Format::Blc8) => {
                return Err(usage("binary lambda calculus has no definitions; use .lam or .mlc"));
            }
            Some(format) if format != Format::Ski => vec![format, Format::Lam, Format::Mlc],
            _ if self.notation() == Notation::Mlc => vec![Format::Mlc],
            _ => vec![Format::Lam, Format::Mlc],
        };
        let reader = self.context.reader();
        let own = Own::new(&reader, &self.journal.answers)?;
        let fresh = self.context.base.clone().with_budget(self.context.untimed());
        let text = own.for_file(&formats, read::guess(None, by_extension), &fresh)?;
        self.write(":save", path, |_| {
            files::write(path, &text)?;
            let plural = if own.len() == 1 { "" } else { "s" };
            console::output_line(&format!("saved {} definition{plural}", own.len()));
            Ok(())
        })
    }

    /// Lets `work` write the file. If that would lose anything but what this session last wrote
    /// there, the user is asked first.
    fn write(
        &mut self,
        command: &str,
        path: &Path,
        work: impl FnOnce(&mut Self) -> Result<(), Problem>,
    ) -> Result<(), Problem> {
        files::refuse_overwriting(&self.context.request, command, path)?;
        let key = || path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let before = files::fingerprint(path);
        if before.is_some() && before != self.written.get(&key()).copied() {
            let question = format!("{} is not this session's work. Replace it?", path.display());
            if !self.terminal.confirm(&question) {
                console::output_line("nothing was written");
                return Ok(());
            }
        }
        let result = work(self);
        let after =
            files::fingerprint(path).filter(|&after| Some(after) != before || result.is_ok());
        self.written.extend(after.map(|after| (key(), after)));
        result
    }
}
