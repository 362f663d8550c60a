//! From a request's text to its term, or to its statements.

use std::ops::ControlFlow;

use fanmatch::ask::{Entered, File, Input, Query, Read, Scope, Script, Task};
use fanmatch::{
    Budget, Format, Guess, Options, Origin, ParseError, Statements, SyntaxError, SyntaxErrorKind,
};
use serde_json::Value;

use crate::problem::{Locator, Problem, Spot};
use crate::request::Job;

/// A statement that has been read.
pub(crate) struct Statement {
    pub(crate) place: Spot,
    pub(crate) format: Format,
    pub(crate) notes: Vec<Problem>,
    pub(crate) task: Task,
}

impl Statement {
    /// How many terms `nth` counts in it.
    pub(crate) fn terms(&self) -> usize {
        match self.task {
            Task::Answer(_) => 1,
            Task::Judge(_) => 2,
            _ => 0,
        }
    }
}

/// What is done with a statement has the rest of the time that its reading had.
pub(crate) struct Turn<'turn, 'text> {
    pub(crate) scope: &'turn mut Scope,
    pub(crate) options: Options,
    pub(crate) locator: &'turn mut Locator<'text>,
}

/// Gives each statement to `visit`, until that breaks off.
pub(crate) fn statements<'a, T>(
    job: &mut Job<'a>,
    query: &Query,
    mut visit: impl FnMut(&mut Job<'a>, Turn<'_, 'a>, Result<Statement, Problem>) -> ControlFlow<T>,
) -> Option<T> {
    let (text, files) = (job.request.text.as_str(), &job.settings.files);
    let (mut scope, mut own) = (job.scope.clone(), Locator::new(text, None));
    if job.settings.as_one_term {
        let options = job.start();
        let statement = match scope.enter(text, job.guess, query, &options.budget, |_| false) {
            Err(ParseError::Syntax(error)) if error.kind == SyntaxErrorKind::SeveralTerms => None,
            Err(error) => Some(Err(own.problem(error))),
            Ok(Entered { input, format, notes, .. }) => input.map(|input| {
                let notes = notes.into_iter().map(|note| own.note(note)).collect();
                Ok(Statement { place: own.whole(), format, notes, task: Task::Answer(input) })
            }),
        };
        if let Some(statement) = statement {
            let turn = Turn { scope: &mut scope, options, locator: &mut own };
            return visit(job, turn, statement).break_value();
        }
    }
    let open = |_: &File<'a>, origin: &Origin| {
        let found = if let Origin::File(name) = origin { files.get_key_value(name) } else { None };
        let (name, text) = found.ok_or(
            "there is no such file here: `import std` works, and other definitions can be pasted in",
        )?;
        let format = name.rsplit_once('.').and_then(|(_, end)| Format::from_extension(end));
        Ok(File { name: Some(name), text, guess: format.map(Guess::Likely).unwrap_or_default() })
    };
    let mut script =
        Script::new(File { name: None, text, guess: job.guess }, scope.reader().clone());
    loop {
        let options = job.start();
        let item = script.next(&mut scope, query, &options.budget, open)?;
        let mut imported = Locator::new(item.document.text, item.document.name);
        let locator = if item.is_imported { &mut imported } else { &mut own };
        let statement = match item.statement {
            Ok(Read { task: Task::Defined, notes, .. }) if item.is_imported && notes.is_empty() => {
                continue;
            }
            Ok(Read { place, format, notes, task, .. }) => {
                let place = locator.spot(&place);
                let notes = notes.into_iter().map(|note| locator.note(note)).collect();
                Ok(Statement { place, format, notes, task })
            }
            Err(error) => Err(locator.problem(error)),
        };
        let turn = Turn { scope: &mut scope, options, locator };
        if let ControlFlow::Break(result) = visit(job, turn, statement) {
            return Some(result);
        }
    }
}

/// The term that is asked about, and the options for it: the text's own, or with `nth` one of a script's.
pub(crate) fn subject(job: &mut Job<'_>, query: &Query) -> Result<(Input, Options), Problem> {
    let Some(nth) = job.settings.nth else {
        let (options, request) = (job.start(), job.request);
        return Ok((term(job, &request.text, job.guess, query, &options.budget)?, options));
    };
    let mut passed = 0;
    let found = statements(job, query, |_, Turn { scope, options, .. }, statement| {
        let Ok(statement) = statement else { return ControlFlow::Continue(()) };
        let side = nth - passed;
        passed += statement.terms();
        let input = match statement.task {
            Task::Answer(input) if nth < passed => Ok(input),
            Task::Judge(claim) if nth < passed => {
                claim.sides(scope, &options.budget).map(|sides| sides[side].clone())
            }
            _ => return ControlFlow::Continue(()),
        };
        ControlFlow::Break(input.map(|input| (input, options)))
    });
    Ok(found.ok_or_else(|| {
        Problem::usage(format!("`nth` is {nth}, and the script has {passed} terms"))
    })??)
}

/// The one term of `text`. Its notes are sent.
pub(crate) fn term(
    job: &mut Job<'_>,
    text: &str,
    guess: Guess,
    query: &Query,
    budget: &Budget,
) -> Result<Input, Problem> {
    let mut locator = Locator::new(text, None);
    let entered = job.scope.enter(text, guess, query, budget, |_| false);
    let Entered { input, format, notes, .. } = entered.map_err(|error| locator.problem(error))?;
    notes.into_iter().for_each(|note| job.note(locator.note(note)));
    input.ok_or_else(|| locator.problem(SyntaxError::no_term(text, format)))
}

/// The first notation that a statement shows.
pub(crate) fn notation(job: &Job<'_>) -> Result<Value, Problem> {
    let text = &job.request.text;
    let mut reader = job.scope.reader().clone().with_budget(job.start().budget);
    let mut statements = Statements::new(text, job.guess);
    while let Some(statement) = reader.next_statement(text, &mut statements) {
        match statement {
            Ok(statement) if statement.shows_notation => {
                return Ok(statement.notation.name().into());
            }
            Err(ParseError::Exhausted(exhausted)) => return Err(exhausted.into()),
            _ => {}
        }
    }
    Ok(Value::Null)
}
