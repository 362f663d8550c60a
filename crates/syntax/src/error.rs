//! What is wrong with an input, and where.

use std::fmt;
use std::ops::Range;

use crate::Exhausted;

/// A stretch of the input.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// Byte offsets into the text.
    pub span: Range<usize>,
    /// The line, from 1.
    pub line: usize,
    /// The column in characters, from 1. In packed binary input it is the byte.
    pub column: usize,
}

impl Place {
    pub(crate) fn new(text: &str, span: Range<usize>) -> Self {
        Self { span: 0..0, line: 1, column: 1 }.later(text, span)
    }

    /// A place in the same `text` that starts no earlier. It takes no longer for what lies before
    /// this one.
    pub(crate) fn later(&self, text: &str, span: Range<usize>) -> Self {
        let between = &text[self.span.start..span.start];
        let breaks = between.matches(['\n', '\r']).count() - between.matches("\r\n").count();
        let column = match between.rfind(['\n', '\r']) {
            Some(end) => between[end..].chars().count(),
            None => self.column + between.chars().count(),
        };
        Self { span, line: self.line + breaks, column }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "line {}, column {}", self.line, self.column)
    }
}

/// The sorts of bad input that a caller may want to treat differently.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SyntaxErrorKind {
    /// The text breaks the grammar.
    Grammar,
    /// The text ends where more was expected.
    Unfinished,
    /// There is no term: only blanks, comments or definitions.
    NoTerm,
    /// A definition's own name could mean itself or an outer binding; see
    /// [`SelfReference`](crate::SelfReference).
    Ambiguous,
    /// The text looks like one term a line, or like other [`Statements`](crate::Statements).
    SeveralTerms,
    /// The bytes are not text.
    NotText,
    /// The input is longer than [`MAX_INPUT_BYTES`](crate::MAX_INPUT_BYTES).
    TooLarge,
    /// The text has a construct of its language that is beyond the λ-calculus, such as a string.
    Foreign,
}

/// Bad input.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{place}: {message}")]
#[non_exhaustive]
pub struct SyntaxError {
    /// The sort of fault.
    pub kind: SyntaxErrorKind,
    /// The cause, and what was expected.
    pub message: String,
    /// Where the fault is.
    pub place: Place,
}

impl SyntaxErrorKind {
    /// A word for programs: `input`, `ambiguous` or `syntax`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::TooLarge | Self::NotText => "input",
            Self::Ambiguous => "ambiguous",
            _ => "syntax",
        }
    }
}

impl SyntaxError {
    pub(crate) fn new(
        kind: SyntaxErrorKind,
        text: &str,
        span: Range<usize>,
        message: impl Into<String>,
    ) -> Self {
        Self { kind, message: message.into(), place: Place::new(text, span) }
    }
}

/// Why parsing gave no term.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ParseError {
    /// The input is at fault.
    #[error(transparent)]
    Syntax(#[from] SyntaxError),
    /// The budget ran out first.
    #[error(transparent)]
    Exhausted(#[from] Exhausted),
}

impl ParseError {
    /// A word for programs: that of its [sort](SyntaxErrorKind::name), or of [what ran out](Exhausted::kind).
    pub const fn kind(&self) -> &'static str {
        match self {
            Self::Syntax(error) => error.kind.name(),
            Self::Exhausted(lack) => lack.kind(),
        }
    }
}

impl Exhausted {
    /// A word for programs: `limit`, `memory`, `timeout`, `interrupted`, `division`, `stuck` or `internal`.
    pub const fn kind(self) -> &'static str {
        match self {
            Self::Limit => "limit",
            Self::Time => "timeout",
            Self::Cancelled => "interrupted",
            Self::Division => "division",
            Self::Internal => "internal",
            Self::NegativeLevel => "stuck",
            Self::Memory | Self::SystemMemory | Self::Addresses | Self::Identities => "memory",
        }
    }
}
