//! An input's text, and the placing of what is said about it.

use std::borrow::Cow;
use std::path::PathBuf;

use fanmatch::{
    Format, Guess, MAX_INPUT_BYTES, Note, NoteKind, ParseError, Place, SyntaxError,
    SyntaxErrorKind, TextEncoding, lines,
};

use crate::report::problem::{Excerpt, Problem};
use crate::report::remark::{Remark, Weight};

const GUESSED_ENCODING: &str = "the input is not UTF-8, and was read as Windows-1252; if it is in another encoding, name that with --encoding";

/// An input, decoded unless it is packed.
#[derive(Clone, Default)]
pub(crate) struct Source {
    /// The file's name, if it has one.
    pub(crate) name: Option<String>,
    /// The file's path as it was given, and with its links followed.
    pub(crate) path: Option<(PathBuf, PathBuf)>,
    pub(crate) text: String,
    pub(crate) packed: Vec<u8>,
    pub(crate) guess: Guess,
    /// The lines before this input's first, when it is a part of another.
    pub(crate) lines_before: usize,
    /// Whether its letters outside ASCII may have been misread.
    pub(crate) is_encoding_guessed: bool,
}

impl Source {
    pub(crate) fn decode(
        name: Option<String>,
        bytes: Vec<u8>,
        guess: Guess,
        encoding: Option<TextEncoding>,
    ) -> Result<Self, Problem> {
        let mut source = Self { name, guess, ..Self::default() };
        if source.is_packed() {
            source.packed = bytes;
        } else {
            let guessed = || TextEncoding::of(&bytes[..bytes.len().min(MAX_INPUT_BYTES)]);
            let chosen = encoding.unwrap_or_else(guessed);
            source.take_text(bytes, chosen, encoding.is_none())?;
        }
        Ok(source)
    }

    pub(crate) fn take_text(
        &mut self,
        bytes: Vec<u8>,
        encoding: TextEncoding,
        is_guess: bool,
    ) -> Result<(), Problem> {
        self.is_encoding_guessed = is_guess && encoding.is_last_resort();
        self.text = match encoding.decode(&bytes).map_err(|error| self.syntax_problem(error))? {
            // The text is the bytes themselves, and a large one is not copied.
            Cow::Borrowed(text) if text.len() == bytes.len() => {
                String::from_utf8(bytes).unwrap_or_default()
            }
            text => text.into_owned(),
        };
        Ok(())
    }

    /// Stands for an input whose errors are placed by the byte.
    pub(crate) fn binary(name: Option<String>) -> Self {
        Self { name, guess: Guess::Exactly(Format::Blc8), ..Self::default() }
    }

    pub(crate) fn is_packed(&self) -> bool {
        matches!(self.guess, Guess::Exactly(Format::Blc8) | Guess::Likely(Format::Blc8))
    }

    pub(crate) fn bytes(&self) -> usize {
        self.text.len() + self.packed.len()
    }

    /// What a page calls the run.
    pub(crate) fn title(&self) -> String {
        let name = self.name.clone().filter(|_| self.text.is_empty() || self.text.len() > 300);
        name.unwrap_or_else(|| self.text.trim().chars().take(4000).collect())
    }

    /// The first line on which a guess at the encoding matters, which it does not in comments.
    fn doubtful_line(&self, format: Format) -> Option<usize> {
        let is_doubtful = |found: char| !found.is_ascii() && !found.is_whitespace();
        (self.is_encoding_guessed.then(|| lines(&self.text, format))?)
            .find(|line| line.text.contains(is_doubtful))
            .map(|line| self.lines_before + line.number)
    }

    pub(crate) fn remarks(&self, format: Format, notes: &[Note]) -> Vec<Remark> {
        let encoding = self.doubtful_line(format).map(|line| Remark {
            weight: Weight::Warning,
            kind: "encoding",
            message: format!("{}line {line}: {GUESSED_ENCODING}", self.prefix()),
        });
        encoding.into_iter().chain(notes.iter().map(|note| self.remark(note))).collect()
    }

    pub(crate) fn remark(&self, Note { kind, message, place, other, .. }: &Note) -> Remark {
        let (weight, remedy) = match (kind, other.map(Format::name)) {
            (NoteKind::Reading, Some(other)) => {
                (Weight::Note, format!("; --from {other} overrides this"))
            }
            (NoteKind::Slip, _) => (Weight::Hint, String::new()),
            (NoteKind::SeveralLines, _) => {
                (Weight::Warning, "; if each line is a term, use --lines".to_owned())
            }
            (_, other) => (
                Weight::Warning,
                other.map(|other| format!("; see --from {other}")).unwrap_or_default(),
            ),
        };
        Remark {
            weight,
            kind: kind.name(),
            message: format!("{}: {message}{remedy}", self.locate(place)),
        }
    }

    pub(crate) fn prefix(&self) -> String {
        self.name.as_ref().map(|name| format!("{name}: ")).unwrap_or_default()
    }

    pub(crate) fn locate(&self, place: &Place) -> String {
        if self.is_packed() && place.line == 1 {
            return format!("{}byte {}", self.prefix(), place.column);
        }
        format!("{}line {}, column {}", self.prefix(), self.lines_before + place.line, place.column)
    }

    pub(crate) fn problem(&self, error: impl Into<ParseError>) -> Problem {
        match error.into() {
            ParseError::Syntax(error) => self.syntax_problem(error),
            ParseError::Exhausted(exhausted) => exhausted.into(),
            other => Problem::bad("syntax", other.to_string()),
        }
    }

    fn syntax_problem(&self, SyntaxError { kind, message, place, .. }: SyntaxError) -> Problem {
        let remedy = match kind {
            SyntaxErrorKind::TooLarge => {
                return Problem::bad(
                    kind.name(),
                    format!("{}: {message}", self.name.as_deref().unwrap_or("the term")),
                );
            }
            SyntaxErrorKind::NotText => {
                "; packed binary lambda calculus needs --from blc8, and other text --encoding"
            }
            SyntaxErrorKind::Ambiguous => {
                "; settle it with --self-reference recursive or --self-reference outer"
            }
            SyntaxErrorKind::SeveralTerms => {
                "; use --script, or put parentheses around the whole if it is one term"
            }
            SyntaxErrorKind::NoTerm if message.contains("definitions") => {
                "; a file of definitions alone is for --use FILE"
            }
            _ if self.doubtful_line(Format::Lam).is_some() => &format!("; {GUESSED_ENCODING}"),
            _ => "",
        };
        Problem {
            cause: Some(kind),
            ..self.place(Problem::bad(kind.name(), message + remedy), &place)
        }
    }

    /// The problem, with its place in front and the line that it is on.
    pub(crate) fn place(&self, problem: Problem, place: &Place) -> Problem {
        let mut absolute = place.clone();
        absolute.line += self.lines_before;
        let excerpt = (!self.text.trim().is_empty()).then(|| Excerpt::new(&self.text, &absolute));
        Problem { excerpt, ..problem.after(&format!("{}: ", self.locate(place))) }
    }
}
