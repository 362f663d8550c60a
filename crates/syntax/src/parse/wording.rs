//! Putting findings into words.

use super::finding::{Doubt, Finding, Reason, What};
use crate::{Format, Note, NoteKind, Place};

impl Finding {
    pub(super) fn into_note(self, text: &str) -> Note {
        let (kind, message, other) = match self.what {
            What::Reading { format, other, reason } => {
                let message = format!("read as {}, because {}", format.title(), reason.words());
                (NoteKind::Reading, message, Some(other))
            }
            What::Maybe(format, reason) => {
                let message = format!("{}; this may be {}", reason.words(), format.title());
                (NoteKind::Doubt, message, Some(format))
            }
            What::Doubt(doubt @ Doubt::Unindented) => {
                (NoteKind::SeveralLines, doubt.words(""), None)
            }
            What::Doubt(doubt) => {
                let other = match doubt {
                    Doubt::MentionsItself(_, Format::Mlc) => Some(Format::Lam),
                    Doubt::MentionsItself(..) => Some(Format::Mlc),
                    Doubt::NoIdentifier(ref name) if name.starts_with('`') => Some(Format::Ski),
                    _ => None,
                };
                (NoteKind::Doubt, doubt.words(&text[self.span.clone()]), other)
            }
        };
        Note { kind, message, place: Place::new(text, self.span), other }
    }
}

impl Reason {
    fn words(&self) -> String {
        match self {
            Self::NumberBinders => "each λ would bind a number".to_owned(),
            Self::NoZero => "no index is 0".to_owned(),
            Self::Extension => "the digits are read as a number".to_owned(),
            Self::Neighbour => "the term that it is compared with is".to_owned(),
            Self::Free(name) => format!("`{name:.40}` would be a free variable"),
            Self::FreeInComment(name) => {
                format!("`{name:.40}` would be a free variable inside `(*` and `*)`")
            }
            Self::OtherFont(name) => format!("`{name:.40}` is free, and is bound in another font"),
            Self::UnusedBinder(word) => format!(r"`\{word}` would bind a name that is never used"),
            Self::UnusedDefinition(name) => format!("`{name}` would be defined and never used"),
            Self::BoundWhole(name) => format!("`{name}` is bound as one name"),
            Self::FreeWhole(name) => {
                format!("`{name:.40}` is one free variable, and not an application of its letters")
            }
            Self::BoundLetter { free, letter } => {
                format!("`{free}` is free, and its letter `{letter}` is bound")
            }
            Self::FreeLetters { free, bound, is_used: true } => {
                format!("`{free}` is free, and `{bound}` is bound as one name")
            }
            Self::FreeLetters { free, bound, is_used: false } => {
                format!("`{bound}` is bound and never used, while `{free}` is free")
            }
        }
    }
}

impl Doubt {
    /// `source` is the text that it is about.
    fn words(&self, source: &str) -> String {
        match self {
            Self::Keyword(name, format) => format!(
                "`{name}` is a free variable here, though it is a keyword in {}",
                format.title()
            ),
            Self::NoIdentifier(name) => {
                format!(
                    "`{name:.40}` is one free variable, though it is no identifier{}",
                    cause(name)
                )
            }
            Self::LikeAbstraction(name) => format!(
                r"`{name:.40}` is one free variable, though it looks like an abstraction; write one as `\x.x` or `λx.x`"
            ),
            Self::OpenIndex(index, name) => {
                format!("the index {index} has no binder, and so is the free variable `{name}`")
            }
            Self::Infix(operator) => format!(
                "`{operator}` stands between two operands, but the prelude's operators are prefix: write `{operator} a b`"
            ),
            Self::DroppedCode => {
                let start = source.lines().next().unwrap_or_default();
                format!("`{start:.40}` is dropped as a comment, though it looks like code")
            }
            Self::ListOfOne => {
                "these brackets make a list of one item; to group a term, use parentheses"
                    .to_owned()
            }
            Self::DefinedLater(name, is_prelude) => format!(
                "`{name}` is {} here, for its own definition comes later",
                if *is_prelude { "the prelude's" } else { "a free variable" }
            ),
            Self::DefinedAgain(name) => {
                format!(
                    "`{name}` is defined again, and the definitions before this one keep the old `{name}`"
                )
            }
            Self::Clauses(name) => format!(
                "this replaces the `{name}` before it, which is never used: parameters are names, and no patterns are matched"
            ),
            Self::MentionsItself(name, format) => format!(
                "the definition mentions its own name `{name}`, which {}, for this is read as {}",
                if *format == Format::Mlc {
                    "is not the definition itself"
                } else {
                    "makes it recursive"
                },
                format.name()
            ),
            Self::ReplacesItself(name) => format!(
                "`{name}` replaces the earlier `{name}`, so inside this definition it means the definition itself"
            ),
            Self::Spelt => format!(
                "`{source:.40}` is read as one name for each letter; write `{{{source:.40}}}` for one variable"
            ),
            Self::Unindented => {
                "this line is not indented, but is taken as an argument of the line before"
                    .to_owned()
            }
        }
    }
}

/// What a name that is no identifier was probably meant as.
fn cause(name: &str) -> String {
    const LOOKALIKES: [(&str, &str); 4] = [("−–—‐", "-"), ("×·∗⋅", "*"), ("＋", "+"), ("↑", "^")];
    let twin = LOOKALIKES.iter().find(|(signs, _)| name.starts_with(|first| signs.contains(first)));
    match twin {
        Some((_, sign)) => format!("; the prelude's operator is the plain `{sign}`"),
        None if name.starts_with('`') => {
            "; Unlambda's backticks are read only as combinators".to_owned()
        }
        None if name.starts_with(['"', '“', '‘']) => "; strings are not read".to_owned(),
        None if name.contains(['[', ']']) => {
            "; for a list, put blanks inside the brackets".to_owned()
        }
        None if name.split('-').all(|word| {
            word.len() > 1
                && word.chars().all(|found| found.is_alphabetic() || "?!".contains(found))
        }) =>
        {
            "; such a name is usually one that a definition gives".to_owned()
        }
        None if name.contains(['+', '-', '*', '^']) && !name.contains("->") => {
            "; the prelude's operators are prefix, and need blanks, as in `+ a b`".to_owned()
        }
        None => String::new(),
    }
}
