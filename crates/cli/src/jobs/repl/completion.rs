//! What Tab offers.

use fanmatch::{Algorithm, Notation, Strategy};
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::{Context, Helper, Highlighter, Hinter, Validator};

pub(super) const HELP: &str = r#"TERM                 print its normal form, which is then called it
NAME = TERM          define a name for the rest of the session
A == B, A != B       check that two terms have one normal form, or have not
import "FILE"        take a file's definitions; or import std; or import "FILE" (A, B)
:steps TERM          print each β step
:strategy [ORDER]    show or choose the order of those steps
:equal A == B        say whether two terms have one normal form
:type [TERM]         print the simple type of the term, or of the last one
:free [TERM]         print its free variables
:names               write answers with the names of definitions; again to stop
:decode              print numerals, booleans and lists as data; again to stop
:to [NOTATION]       answer in this notation; with none, in the one that is typed
:env                 show the session's definitions
:load FILE           read a file's definitions, and run the rest of it
:reload              read every file again, and run the last one
:save FILE           write the session's definitions, for :load
:html FILE [TERM]    write a page that steps through the net of the term, or of the last one
:diagram FILE [TERM] draw the answer as a Tromp diagram, in SVG
:algo [NAME]         show or choose the engine
:stats               show the last run's counts and those of later runs; again to stop
:help                show this, as help does
:quit                leave, as exit and Ctrl-D do
A line that is not finished goes on with the next. Tab completes.
Ctrl-C stops a reduction and keeps the definitions."#;

#[derive(Helper, Highlighter, Hinter, Validator)]
pub(super) struct Completion {
    pub(super) names: Vec<String>,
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
            Some((":load" | ":l" | ":save" | ":html" | ":diagram", _)) => {
                return FilenameCompleter::new().complete_path(line, cursor);
            }
            Some((":algo", _)) => {
                (word, Algorithm::ALL.iter().map(|algorithm| algorithm.name()).collect())
            }
            Some((":strategy", _)) => {
                (word, Strategy::ALL.iter().map(|strategy| strategy.name()).collect())
            }
            Some((":to", _)) => (word, Notation::all().map(Notation::name).collect()),
            None if typed.starts_with(':') => {
                (typed, HELP.lines().filter_map(|line| line.split(' ').next()).collect())
            }
            _ => (word, self.names.iter().map(String::as_str).collect()),
        };
        candidates.retain(|candidate| candidate.starts_with(word));
        candidates.sort_unstable();
        candidates.dedup();
        let pair = |name: &str| Pair { display: name.to_owned(), replacement: name.to_owned() };
        Ok((cursor - word.len(), candidates.into_iter().map(pair).collect()))
    }
}
