//! What a whole text shows: whether it is a script, and in which notation.

use std::ops::Range;

use super::split::{self, Sort, split};
use crate::lexer::NOTHING_BOUND;
use crate::parse::grammar::Parser;
use crate::parse::{Reader, signs};
use crate::{Format, Guess};

/// Whether `text`, which is no single term in `format`, is meant as statements. If that is not
/// known, it is the one that the text shows.
pub(in crate::parse) fn is_meant(
    text: &str,
    guess: Guess,
    format: Option<Format>,
) -> Option<Range<usize>> {
    let dialect = format.unwrap_or_else(|| format_of(text, guess).unwrap_or(Format::Lam)).dialect();
    let pieces = split(text, dialect);
    let mut asking = pieces.iter().filter(|piece| !matches!(piece.sort, Sort::Definition(_)));
    let first = asking.next()?;
    let telling = if first.sort == Sort::Term { asking.next().unwrap_or(first) } else { first };
    split::is_script(&pieces, text, dialect).then(|| telling.span.clone())
}

/// The format that a script shows, if any.
pub(super) fn format_of(text: &str, guess: Guess) -> Option<Format> {
    /// Enough statements to tell whose a colon is.
    const SAMPLE: usize = 50;
    let family = match guess {
        Guess::Likely(Format::Lam) => Some(Format::Lam),
        Guess::Likely(Format::Ski) => signs::family(text),
        Guess::Exactly(format) | Guess::Likely(format) => return Some(format),
        _ => signs::family(text),
    };
    let variant = || signs::variant(text, NOTHING_BOUND);
    let failures = |format: &Format| {
        let (reader, pieces) = (Reader::new(), split(text, format.dialect()));
        let sample =
            pieces.iter().filter(|piece| matches!(piece.sort, Sort::Definition(_) | Sort::Term));
        let with_colons =
            sample.map(|piece| &text[piece.span.clone()]).filter(|text| text.contains([':', '>']));
        with_colons
            .take(SAMPLE)
            .filter(|text| Parser::parse(&reader, text, *format).is_err())
            .count()
    };
    match family {
        Some(Format::Blc) => family,
        Some(Format::Mlc) if failures(&Format::Mlc) == 0 => family,
        Some(Format::Mlc) => {
            [variant().unwrap_or(Format::Lam), Format::Mlc].into_iter().min_by_key(failures)
        }
        _ => variant().or(family).or(text.contains('{').then_some(Format::Mlc)),
    }
}
