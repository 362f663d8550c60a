//! The lines that begin with a colon.

use std::path::Path;

use fanmatch::{Algorithm, Format, Notation};

use super::Repl;
use super::completion::HELP;
use super::definitions;
use crate::problem::Problem;
use crate::session::{Session, has_names};
use crate::{console, equal, files, input, perform};

fn usage(message: impl Into<String>) -> Problem {
    Problem::bad("usage", message)
}

fn switch(name: &str, setting: &mut bool) {
    *setting = !*setting;
    console::output_line(&format!("{name} {}", if *setting { "on" } else { "off" }));
}

/// A file's name, which is in quotes if it has blanks, and the rest of the line.
fn file_and_rest(argument: &str) -> (&Path, &str) {
    let quoted = argument.strip_prefix('"').and_then(|rest| rest.split_once('"'));
    let (file, rest) =
        quoted.or_else(|| argument.split_once(char::is_whitespace)).unwrap_or((argument, ""));
    (Path::new(file), rest.trim())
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
        let arguments = &mut self.session.arguments;
        match (command, argument.trim()) {
            (":help" | ":h" | ":?", _) => console::output_line(HELP),
            (":load" | ":l" | ":save" | ":html", "") => {
                return Err(usage(format!("{command} needs a file")));
            }
            (":load" | ":l", path) => {
                let path = Path::new(path.trim_matches('"'));
                self.enter(
                    &input::file(&self.session.arguments, path, None, &self.session.untimed())?,
                    |_| true,
                )?;
            }
            (":save", path) => self.save(Path::new(path.trim_matches('"')))?,
            (":env", _) => {
                let notation = Some(self.notation())
                    .filter(|&notation| has_names(notation))
                    .unwrap_or(Notation::Lam);
                let own = definitions::own(&self.session.reader, &self.answers)?;
                console::output(definitions::text(&own, notation)?.as_bytes());
                console::remark(if own.is_empty() {
                    "Nothing is defined yet, beyond the prelude.\n"
                } else {
                    ""
                });
            }
            (":algo", name) => {
                if !name.is_empty() {
                    arguments.algo =
                        Some(name.parse::<Algorithm>().map_err(|error| usage(error.to_string()))?);
                }
                console::output_line(arguments.algorithm().name());
            }
            (":to", name) => {
                let known = || Notation::all().filter(|&notation| notation != Notation::Blc8);
                let unknown = || {
                    usage(format!(
                        "there is no notation `{name}`; the available ones are {}",
                        known().map(Notation::name).collect::<Vec<_>>().join(", ")
                    ))
                };
                arguments.to = (!name.is_empty())
                    .then(|| known().find(|known| known.name() == name).ok_or_else(unknown))
                    .transpose()?;
                console::output_line(arguments.to.map_or("as typed", Notation::name));
            }
            (":decode", _) => {
                switch("decode", &mut arguments.decode);
                arguments.names = false;
            }
            (":names", _) => {
                switch("names", &mut arguments.names);
                arguments.decode = false;
            }
            (":stats", _) => {
                switch("stats", &mut arguments.shows_counts);
                self.show_stats();
            }
            (":steps", term) => self.once(term, |session| session.arguments.steps = true)?,
            (":html", argument) => {
                let (path, term) = file_and_rest(argument);
                files::refuse_overwriting(arguments, ":html", path)?;
                self.once(term, |session| session.arguments.html = Some(path.to_owned()))?;
            }
            (":equal", argument) => {
                let (a, b) = two_terms(argument)
                    .ok_or_else(|| usage(":equal needs two terms, as in :equal S K K == I"))?;
                equal::decide(&self.session, [self.source(a)?, self.source(b)?])?;
            }
            _ => return Err(usage(format!("there is no command `{command}`; try :help"))),
        }
        Ok(())
    }

    /// Runs `term`, or else the last one, with one option more.
    fn once(&mut self, term: &str, change: impl FnOnce(&mut Session)) -> Result<(), Problem> {
        if !term.is_empty() {
            let source = self.source(term)?;
            let input = self.session.read(source.clone(), &self.session.options().budget)?;
            self.last = Some(self.as_typed(input, &source));
        }
        let mut session = self.session.clone();
        change(&mut session);
        let input = self
            .last
            .as_ref()
            .ok_or_else(|| usage("there is no term yet; give one after the command"))?;
        let performed = perform::perform(&session, input, &session.options())?;
        drop(session);
        self.remember(performed)
    }

    fn save(&self, path: &Path) -> Result<(), Problem> {
        files::refuse_overwriting(&self.session.arguments, ":save", path)?;
        let formats = match path
            .extension()
            .and_then(|extension| Format::from_extension(extension.to_str()?))
        {
            Some(format @ (Format::Mlc | Format::Lam)) => vec![format],
            Some(_) => {
                return Err(usage("binary lambda calculus has no definitions; use .lam or .mlc"));
            }
            None if self.notation() == Notation::Mlc => vec![Format::Mlc],
            None => vec![Format::Lam, Format::Mlc],
        };
        let own = definitions::own(&self.session.reader, &self.answers)?;
        files::write(path, &definitions::for_file(&own, &formats, &self.first_reader)?)?;
        console::output_line(&format!(
            "saved {} definition{}",
            own.len(),
            if own.len() == 1 { "" } else { "s" }
        ));
        Ok(())
    }
}
