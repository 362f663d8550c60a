//! Errors and notes, with the command's kinds and with places as JavaScript counts them.

use std::ops::Range;

use fanmatch::ask::NoAnswer;
use fanmatch::{
    Budget, Exhausted, Failure, Notation, Note, ParseError, Place, PrintError, Verdict,
};
use fanmatch_view::TooLarge;
use serde::Serialize;

/// An error, or a note.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Problem {
    pub(crate) kind: &'static str,
    pub(crate) message: String,
    #[serde(flatten)]
    place: Option<Spot>,
    /// A term that has been proved to have no normal form.
    #[serde(rename = "loop", skip_serializing_if = "Option::is_none")]
    looping: Option<String>,
}

/// A [`Place`] in UTF-16 units.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Spot {
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<String>,
    line: usize,
    column: usize,
    span: [usize; 2],
}

impl Problem {
    pub(crate) fn new(kind: &'static str, message: impl ToString) -> Self {
        Self { kind, message: message.to_string(), place: None, looping: None }
    }

    pub(crate) fn usage(message: impl ToString) -> Self {
        Self::new("usage", message)
    }

    pub(crate) fn at(self, place: Spot) -> Self {
        Self { place: Some(place), ..self }
    }

    /// Any term in the message is in `notation`.
    pub(crate) fn of(cause: impl Into<NoAnswer>, notation: Notation) -> Self {
        let cause = cause.into();
        let NoAnswer::Run(failure) = &cause else { return Self::new(cause.kind(), cause) };
        let recurrence =
            if let Failure::Loop(recurrence) = failure { recurrence.term() } else { None };
        let looping =
            recurrence.and_then(|program| text(program.print(notation, &Budget::default())));
        Self { looping, ..Self::new(failure.kind(), failure.message_in(notation)) }
    }

    /// The warning that goes with an answer, if it needs one.
    pub(crate) fn of_verdict(verdict: &Verdict, notation: Notation) -> Option<Self> {
        let message = match verdict {
            Verdict::Corrected(fault) => format!(
                "the answer is the checker's, for the engine failed: {}",
                fault.message_in(notation)
            ),
            Verdict::Unconfirmed => {
                "the checker used up its budget, and the engine can be wrong".to_owned()
            }
            _ => return None,
        };
        Some(Self::new(verdict.name(), message))
    }
}

/// What was printed, if it could be.
pub(crate) fn text(printed: Result<Vec<u8>, PrintError>) -> Option<String> {
    String::from_utf8(printed.ok()?).ok()
}

impl From<Exhausted> for Problem {
    fn from(exhausted: Exhausted) -> Self {
        Self::new(exhausted.kind(), exhausted)
    }
}

impl From<TooLarge> for Problem {
    fn from(cap: TooLarge) -> Self {
        Self::new("too-large", cap)
    }
}

/// Turns a text's byte offsets into UTF-16 units. Each takes time for its distance from the last.
pub(crate) struct Locator<'a> {
    text: &'a str,
    file: Option<&'a str>,
    byte: usize,
    unit: usize,
}

impl<'a> Locator<'a> {
    pub(crate) fn new(text: &'a str, file: Option<&'a str>) -> Self {
        Self { text, file, byte: 0, unit: 0 }
    }

    pub(crate) fn units(&mut self, byte: usize) -> usize {
        let byte = self.text.floor_char_boundary(byte);
        let between = self.text[byte.min(self.byte)..byte.max(self.byte)].encode_utf16().count();
        self.unit = if byte < self.byte { self.unit - between } else { self.unit + between };
        self.byte = byte;
        self.unit
    }

    pub(crate) fn span(&mut self, bytes: &Range<usize>) -> [usize; 2] {
        [self.units(bytes.start), self.units(bytes.end)]
    }

    pub(crate) fn spot(&mut self, place: &Place) -> Spot {
        let file = self.file.map(str::to_owned);
        Spot { file, line: place.line, column: place.column, span: self.span(&place.span) }
    }

    /// The place of the text itself.
    pub(crate) fn whole(&mut self) -> Spot {
        let file = self.file.map(str::to_owned);
        Spot { file, line: 1, column: 1, span: self.span(&(0..self.text.trim_end().len())) }
    }

    pub(crate) fn note(&mut self, note: Note) -> Problem {
        Problem::new(note.kind.name(), note.message).at(self.spot(&note.place))
    }

    pub(crate) fn problem(&mut self, error: impl Into<ParseError>) -> Problem {
        let error = error.into();
        match &error {
            ParseError::Syntax(bad) => {
                Problem::new(error.kind(), &bad.message).at(self.spot(&bad.place))
            }
            _ => Problem::new(error.kind(), error),
        }
    }
}
