//! Scripts, whose imports come from a mapping of names to texts.

use std::collections::HashMap;

use fanmatch::ask::{Claim, File, Item, Read, Scope, Script, Task};
use fanmatch::{Derivation, Format, Guess, Mistake, Node, Options, Origin, Place};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::data::Data;
use crate::problem::Problem;
use crate::request::Request;
use crate::tree::Tree;

#[derive(IntoPyObject)]
enum Value {
    Term(Tree),
    Data(Data),
}

/// What came of a statement.
#[derive(Default)]
pub(crate) struct Statement {
    file: Option<String>,
    line: Option<usize>,
    kind: Option<&'static str>,
    value: Option<Value>,
    holds: Option<bool>,
    error: Option<Problem>,
}

impl<'py> IntoPyObject<'py> for Statement {
    type Target = PyTuple;
    type Output = Bound<'py, PyTuple>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        (self.file, self.line, self.kind, self.value, self.holds, self.error).into_pyobject(py)
    }
}

/// Every statement is tried, with a budget of its own but for the memory that earlier answers hold.
pub(crate) fn run(
    request: &Request,
    text: &str,
    files: &HashMap<String, String>,
    decodes: bool,
) -> Result<Vec<Statement>, Problem> {
    let mut scope = request.scope()?;
    let mut script =
        Script::new(File { name: None, text, guess: request.guess }, scope.reader().clone());
    let (mut statements, mut held) = (Vec::new(), 0);
    loop {
        let mut options = request.options(&scope);
        options.budget = options.budget.less(held);
        let item = script
            .next(&mut scope, &request.query, &options.budget, |_, origin| open(files, origin));
        let Some(Item { document, is_imported, statement, .. }) =
            item.filter(|_| !options.budget.cancel.is_cancelled())
        else {
            return Ok(statements);
        };
        options.budget = options.budget.less(script.bytes());
        let whose = document.name.map(|name| format!("{name}: ")).unwrap_or_default();
        let mut statement = match statement {
            Ok(read) => {
                Runner { request, options, whose: &whose, decodes }.perform(read, &mut scope)
            }
            Err(error) => {
                let problem = Problem::from(error);
                Statement { line: problem.line(), error: Some(problem), ..Statement::default() }
            }
        };
        statement.file = document.name.map(str::to_owned);
        statement.error = statement.error.map(|problem| problem.after(&whose));
        held += match &statement.value {
            Some(Value::Term(tree)) => tree.nodes * size_of::<Node>(),
            Some(Value::Data(data)) => data.bytes(),
            None => 0,
        };
        if !is_imported || statement.error.is_some() {
            statements.push(statement);
        }
    }
}

fn open<'a>(files: &'a HashMap<String, String>, origin: &Origin) -> Result<File<'a>, String> {
    let (Origin::File(name) | Origin::Word(name)) = origin else {
        return Err("this cannot be imported".to_owned());
    };
    let (name, text) =
        files.get_key_value(name).ok_or_else(|| format!("there is no `{name}` in files"))?;
    let format = name.rsplit_once('.').and_then(|(_, extension)| Format::from_extension(extension));
    Ok(File { name: Some(name), text, guess: format.map_or(Guess::Unknown, Guess::Likely) })
}

/// Does what one statement leaves to do.
struct Runner<'a> {
    request: &'a Request,
    options: Options,
    /// What begins a remark on the statement's file.
    whose: &'a str,
    decodes: bool,
}

impl Runner<'_> {
    fn perform(&self, Read { place, notes, task, .. }: Read, scope: &mut Scope) -> Statement {
        let Self { request, options, .. } = self;
        request.note(self.whose, &notes);
        let mut value = None;
        let (kind, (holds, error)) = match task {
            Task::Answer(input) => {
                let whose = format!("{place}: ");
                let answer = match self.decodes {
                    true => request.data(&input, options, &whose).map(Value::Data),
                    false => {
                        request.term(&input, options, &whose).map(|outcome| Value::Term(outcome.0))
                    }
                };
                let error = answer.map(|found| value = Some(found)).err();
                ("term", (None, error.map(|problem| problem.at(&place))))
            }
            Task::Judge(claim) => ("check", self.judge(&claim, scope, &place)),
            Task::Follow(derivation) => ("derivation", self.follow(&derivation, &place)),
            Task::NotFollowed(_, why) => {
                ("derivation", (None, Some(Problem::new("syntax", why).at(&place))))
            }
            Task::NotImported(why) => {
                ("import", (None, Some(Problem::new("import", why).at(&place))))
            }
            Task::Imported(numerals) => {
                if !numerals.is_empty() {
                    let left = numerals.join("`, `");
                    let message = format!("`{left}` is not imported, for a numeral must be listed");
                    self.doubt(&place, &message);
                }
                ("import", (None, None))
            }
            _ => ("definition", (None, None)),
        };
        Statement { file: None, line: Some(place.line), kind: Some(kind), value, holds, error }
    }

    fn doubt(&self, place: &Place, message: &str) {
        self.request.remark("doubt", format!("{}{place}: {message}", self.whose));
    }

    fn judge(
        &self,
        claim: &Claim,
        scope: &mut Scope,
        place: &Place,
    ) -> (Option<bool>, Option<Problem>) {
        let judgement = claim.judge(scope, &self.request.query, &self.options);
        let (holds, more) = (judgement.holds.as_ref().ok().copied(), judgement.explanation());
        let problem = match judgement.holds {
            Ok(true) => {
                more.inspect(|more| self.doubt(place, &format!("the check holds, but {more}")));
                None
            }
            Ok(false) => {
                Some(Problem::new("failed", more.unwrap_or_default()).after("the check fails: "))
            }
            Err(failure) => {
                let mut problem = self.request.failed(failure, claim.notation());
                problem.message.extend(more.map(|more| format!("; {more}")));
                Some(problem.after("the check is undecided: "))
            }
        };
        (holds, problem.map(|problem| problem.at(place)))
    }

    fn follow(&self, derivation: &Derivation, place: &Place) -> (Option<bool>, Option<Problem>) {
        match fanmatch::check_derivation(derivation, &self.options) {
            Ok(None) => (Some(true), None),
            Ok(Some(Mistake { message, place, .. })) => {
                (Some(false), Some(Problem::new("failed", message).at(&place)))
            }
            Err(failure) => {
                let undecided = format!("`{}` is undecided: ", derivation.name);
                (None, Some(Problem::from(failure).after(&undecided).at(place)))
            }
        }
    }
}
