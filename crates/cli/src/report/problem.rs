//! What can go wrong, and how it is told.

use annotate_snippets::{AnnotationKind, Group, Level, Snippet};
use fanmatch::ask::{Form, NoAnswer};
use fanmatch::{
    Budget, Exhausted, Failure, Notation, Place, PrintError, StepError, Stop, SyntaxErrorKind,
};
use fanmatch_view::TooLarge;
use serde_json::{Value, json};

use super::{Status, console};
use crate::request::{Job, Request};

#[derive(Clone, Debug)]
pub(crate) struct Problem {
    pub(crate) status: Status,
    /// The `kind` of the JSON error.
    pub(crate) kind: &'static str,
    pub(crate) message: String,
    pub(crate) excerpt: Option<Excerpt>,
    /// If the input's text is at fault, how. The message then has its place.
    pub(crate) cause: Option<SyntaxErrorKind>,
    /// A term that has been proved to have no normal form.
    pub(crate) looping: Option<Box<str>>,
}

/// The line that a problem is on.
#[derive(Clone, Debug)]
pub(crate) struct Excerpt {
    number: usize,
    text: String,
    span: std::ops::Range<usize>,
}

impl Excerpt {
    /// A line can be megabytes long, so only the characters near the place are kept.
    pub(crate) fn new(text: &str, place: &Place) -> Self {
        const NEAR: usize = 45;
        let (before, after) = text.split_at(place.span.start);
        let before = before.rsplit('\n').next().unwrap_or_default();
        let after = after.split('\n').next().unwrap_or_default();
        let before = before
            .char_indices()
            .rev()
            .nth(NEAR)
            .map_or_else(|| before.to_owned(), |(cut, _)| format!("…{}", &before[cut..]));
        let (after, more) =
            after.char_indices().nth(NEAR).map_or((after, ""), |(cut, _)| (&after[..cut], "…"));
        let span = before.len()..before.len() + place.span.len().min(after.len());
        Self { number: place.line, text: format!("{before}{after}{more}"), span }
    }
}

impl Problem {
    pub(crate) fn bad(kind: &'static str, message: impl Into<String>) -> Self {
        Self {
            status: Status::BadInput,
            kind,
            message: message.into(),
            excerpt: None,
            cause: None,
            looping: None,
        }
    }

    pub(crate) fn no_answer(kind: &'static str, message: impl Into<String>) -> Self {
        Self { status: Status::NoAnswer, ..Self::bad(kind, message) }
    }

    /// A check or a derivation that is false.
    pub(crate) fn failed(message: String) -> Self {
        Self { status: Status::Different, ..Self::bad("failed", message) }
    }

    /// A term that recurs is shown in `notation`. A run that `--timeout` bounds fails by that name,
    /// however early it is known that it would.
    pub(crate) fn of_run(request: &Request, failure: Failure, notation: Notation) -> Self {
        let recurrence = match &failure {
            Failure::Loop(recurrence) => recurrence,
            Failure::TooLarge(answer) => {
                let decode =
                    if matches!(request.job, Job::Interactive) { ":decode" } else { "--decode" };
                let remedy = match answer.number() {
                    Some(_) => format!("; {decode} prints it as a number"),
                    None if request.query.form == Form::Data => "; --size measures it".to_owned(),
                    None => format!("; --size measures it, and {decode} reads a list of numerals"),
                };
                return Self::no_answer(failure.kind(), format!("{failure}{remedy}"));
            }
            _ => return failure.into(),
        };
        let text = recurrence.term().and_then(|term| term.print(notation, &Budget::default()).ok());
        let looping: Option<Box<str>> = text.map(|text| String::from_utf8_lossy(&text).into());
        let message = failure.message_in(notation);
        let problem = match request.reduction.timeout {
            Some(_) => {
                Self::no_answer("timeout", format!("{message}, so no --timeout would be enough"))
            }
            None => Self::no_answer(failure.kind(), message),
        };
        Self { looping, ..problem }
    }

    /// Whether all that is wrong is that the input has statements where one term was expected.
    pub(crate) fn is_of_a_script(&self) -> bool {
        self.cause == Some(SyntaxErrorKind::SeveralTerms)
    }

    /// The same problem, with `words` in front of its message.
    pub(crate) fn after(mut self, words: &str) -> Self {
        self.message.insert_str(0, words);
        self
    }

    /// Prints the message.
    pub(crate) fn tell(&self) -> Status {
        console::remark(&self.render());
        self.status
    }

    /// The message for standard error.
    pub(crate) fn render(&self) -> String {
        let mut group = Group::with_title(Level::ERROR.primary_title(&self.message));
        if let Some(Excerpt { number, text, span }) = &self.excerpt {
            group = group.element(
                Snippet::source(text)
                    .line_start(*number)
                    .annotation(AnnotationKind::Primary.span(span.clone())),
            );
        }
        console::renderer().render(&[group]) + "\n"
    }
}

/// The `error` of a JSON object.
pub(crate) fn json(problem: Option<&Problem>) -> Value {
    problem.map_or(Value::Null, |problem| json!({"kind": problem.kind, "message": problem.message}))
}

/// Gives a JSON object the field `loop`, if its problem is one.
pub(crate) fn add_loop(object: &mut Value, problem: Option<&Problem>) {
    if let Some(term) = problem.and_then(|problem| problem.looping.as_deref()) {
        object["loop"] = term.into();
    }
}

pub(crate) fn warning(message: &str) -> String {
    titled(Level::WARNING, message)
}

pub(crate) fn note(message: &str) -> String {
    titled(Level::NOTE, message)
}

pub(crate) fn hint(message: &str) -> String {
    titled(Level::HELP.with_name("hint"), message)
}

fn titled(level: Level<'_>, message: &str) -> String {
    console::renderer().render(&[Group::with_title(level.primary_title(message))]) + "\n"
}

impl From<Failure> for Problem {
    fn from(failure: Failure) -> Self {
        let remedy = match failure {
            Failure::Stopped(Stop::Exhausted(Exhausted::Limit)) => " (-l)",
            Failure::Stopped(Stop::Exhausted(Exhausted::Memory)) => " (--max-memory)",
            Failure::Stopped(Stop::Exhausted(Exhausted::Time)) => " (--timeout)",
            Failure::NoCertificate(_) => "; -a auto needs none",
            _ => "",
        };
        Self::no_answer(failure.kind(), format!("{failure}{remedy}"))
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
            NoAnswer::Print(error) => error.into(),
            NoAnswer::Step(error) => error.into(),
            other => Self::no_answer(other.kind(), other.to_string()),
        }
    }
}

impl From<PrintError> for Problem {
    fn from(error: PrintError) -> Self {
        match error {
            PrintError::Exhausted(exhausted) => exhausted.into(),
            _ => Self::bad("format", format!("{error}; choose another with --to")),
        }
    }
}

impl From<TooLarge> for Problem {
    fn from(cap: TooLarge) -> Self {
        let remedy = if matches!(cap, TooLarge::Agents(_) | TooLarge::Nodes(_)) {
            ""
        } else {
            "; use -l to show the first steps only"
        };
        Self::no_answer("too-large", format!("{cap}{remedy}"))
    }
}

impl From<StepError> for Problem {
    fn from(error: StepError) -> Self {
        match error {
            StepError::Exhausted(exhausted) => exhausted.into(),
            _ => Self::no_answer("too-large", error.to_string()),
        }
    }
}
