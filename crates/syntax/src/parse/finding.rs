//! What is found out about how an input was read, before it is put into words.

use std::mem::discriminant;
use std::ops::Range;

use crate::Format;

pub(super) const MOST_DOUBTS: usize = 5;

pub(super) struct Finding {
    pub(super) span: Range<usize>,
    pub(super) what: What,
}

pub(super) enum What {
    /// The input was read in `format`, though it could be in `other`.
    Reading {
        format: Format,
        other: Format,
        reason: Reason,
    },
    /// It was not read in this format, and may be meant in it.
    Maybe(Format, Reason),
    Doubt(Doubt),
}

/// The evidence against one reading, with the names that it lies in.
pub(super) enum Reason {
    NumberBinders,
    NoZero,
    Neighbour,
    /// The text has a meaning in Lazy K too, which its extension stands for.
    Extension,
    Free(String),
    FreeInComment(String),
    OtherFont(String),
    UnusedBinder(&'static str),
    UnusedDefinition(String),
    /// A name that looks like several.
    BoundWhole(String),
    FreeWhole(String),
    BoundLetter {
        free: String,
        letter: String,
    },
    FreeLetters {
        free: String,
        bound: String,
        is_used: bool,
    },
}

/// Something that was read, and may not have been meant so.
pub(super) enum Doubt {
    /// Free names.
    Keyword(String, Format),
    NoIdentifier(String),
    LikeAbstraction(String),
    /// An index with no binder, and its name.
    OpenIndex(String, String),
    Infix(String),
    DroppedCode,
    ListOfOne,
    /// A use that a later definition does not reach, and whether the prelude does.
    DefinedLater(String, bool),
    DefinedAgain(String),
    Clauses(String),
    /// A definition with its own name in it, as read in this format.
    MentionsItself(String, Format),
    /// The same, where it replaces one that the name may have been meant for.
    ReplacesItself(String),
    Unindented,
    /// A word among combinators, which is taken letter by letter.
    Spelt,
}

impl Finding {
    pub(super) fn doubt(span: Range<usize>, doubt: Doubt) -> Self {
        Self { span, what: What::Doubt(doubt) }
    }

    pub(super) fn maybe(span: Range<usize>, format: Format, reason: Reason) -> Self {
        Self { span, what: What::Maybe(format, reason) }
    }

    pub(super) fn is_like(&self, doubt: &Doubt) -> bool {
        matches!(&self.what, What::Doubt(own) if discriminant(own) == discriminant(doubt))
    }

    /// Whether it says that the input may be in `format`.
    pub(super) fn suggests(&self, format: Format) -> bool {
        matches!(self.what, What::Maybe(own, _) if own == format)
    }
}
