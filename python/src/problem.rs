//! What can go wrong, under the command's kinds, with remedies in this package's words.

use fanmatch::ask::NoAnswer;
use fanmatch::{
    Budget, Exhausted, Failure, Malformed, Notation, ParseError, Place, PrintError, StepError,
    Stop, SyntaxError, SyntaxErrorKind,
};
use pyo3::prelude::*;

/// The arguments of a `fanmatch.Error`.
#[derive(Debug)]
pub(crate) struct Problem {
    pub(crate) kind: &'static str,
    pub(crate) message: String,
    /// The line and the column.
    place: Option<(usize, usize)>,
    /// A term that has been proved to have no normal form.
    looping: Option<String>,
}

impl Problem {
    pub(crate) fn new(kind: &'static str, message: impl ToString) -> Self {
        Self { kind, message: message.to_string(), place: None, looping: None }
    }

    pub(crate) fn internal(cause: &str) -> Self {
        Self::new("internal", format!("internal error: {cause}"))
    }

    /// A term that recurs is shown in `notation`. As in the command, a loop under a timeout has that kind.
    pub(crate) fn of_run(failure: Failure, notation: Notation, has_timeout: bool) -> Self {
        let Failure::Loop(recurrence) = &failure else { return failure.into() };
        let text = recurrence.term().and_then(|term| term.print(notation, &Budget::default()).ok());
        let looping = text.and_then(|text| String::from_utf8(text).ok());
        let message = failure.message_in(notation);
        let problem = match has_timeout {
            true => Self::new("timeout", message + ", so no timeout would be enough"),
            false => Self::new(failure.kind(), message),
        };
        Self { looping, ..problem }
    }

    /// The same problem, with `words` in front of its message.
    pub(crate) fn after(mut self, words: &str) -> Self {
        self.message.insert_str(0, words);
        self
    }

    pub(crate) fn at(self, place: &Place) -> Self {
        Self { place: Some((place.line, place.column)), ..self }.after(&format!("{place}: "))
    }

    pub(crate) fn line(&self) -> Option<usize> {
        self.place.map(|(line, _)| line)
    }
}

/// The exception, as a value.
impl<'py> IntoPyObject<'py> for Problem {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        let (line, column) = self.place.unzip();
        let arguments = (self.message, self.kind, line, column, self.looping);
        py.import("fanmatch._errors")?.call_method1("error_of", arguments)
    }
}

impl From<Problem> for PyErr {
    fn from(problem: Problem) -> Self {
        Python::attach(|py| problem.into_pyobject(py).map_or_else(|error| error, Self::from_value))
    }
}

impl From<Failure> for Problem {
    fn from(failure: Failure) -> Self {
        let remedy = match &failure {
            Failure::Stopped(Stop::Exhausted(Exhausted::Limit)) => " (limit)",
            Failure::Stopped(Stop::Exhausted(Exhausted::Memory)) => " (max_memory)",
            Failure::Stopped(Stop::Exhausted(Exhausted::Time)) => " (timeout)",
            Failure::NoCertificate(_) => "; algo='auto' needs none",
            Failure::TooLarge(answer) if answer.number().is_some() => "; decode() gives the number",
            Failure::TooLarge(_) => "; size() measures it",
            _ => "",
        };
        Self::new(failure.kind(), format!("{failure}{remedy}"))
    }
}

impl From<Exhausted> for Problem {
    fn from(exhausted: Exhausted) -> Self {
        Failure::from(exhausted).into()
    }
}

impl From<NoAnswer> for Problem {
    fn from(cause: NoAnswer) -> Self {
        match cause {
            NoAnswer::Run(failure) => failure.into(),
            NoAnswer::Print(PrintError::Exhausted(lack))
            | NoAnswer::Step(StepError::Exhausted(lack)) => lack.into(),
            other => Self::new(other.kind(), other),
        }
    }
}

impl From<PrintError> for Problem {
    fn from(error: PrintError) -> Self {
        NoAnswer::from(error).into()
    }
}

impl From<Malformed> for Problem {
    fn from(fault: Malformed) -> Self {
        Self::new(if fault == Malformed::TooLarge { "too-large" } else { "input" }, fault)
    }
}

impl From<ParseError> for Problem {
    fn from(error: ParseError) -> Self {
        match error {
            ParseError::Syntax(error) => error.into(),
            ParseError::Exhausted(exhausted) => exhausted.into(),
            other => Self::new(other.kind(), other),
        }
    }
}

impl From<SyntaxError> for Problem {
    fn from(SyntaxError { kind, message, place, .. }: SyntaxError) -> Self {
        let remedy = match kind {
            SyntaxErrorKind::TooLarge => return Self::new(kind.name(), message),
            SyntaxErrorKind::Ambiguous => "; settle it with self_reference='recursive' or 'outer'",
            SyntaxErrorKind::SeveralTerms => {
                "; use run_script(), or put parentheses around the whole if it is one term"
            }
            _ => "",
        };
        Self::new(kind.name(), message + remedy).at(&place)
    }
}
