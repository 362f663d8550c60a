//! Inputs with one term a line.

use std::ops::Range;

use super::{Reader, lexer};
use crate::{Format, SyntaxError, SyntaxErrorKind};

/// A line that holds more than blanks and comments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Line<'text> {
    /// The line's number, from 1.
    pub number: usize,
    /// The byte offset of [`text`](Self::text) in the whole input.
    pub offset: usize,
    /// The line, without the blanks and comments at its ends.
    pub text: &'text str,
}

impl Line<'_> {
    pub(super) fn span(&self) -> Range<usize> {
        self.offset..self.offset + self.text.len()
    }
}

/// The lines of `text` that hold something. A line break inside a `{ }` comment ends no line.
pub fn lines(text: &str, format: Format) -> impl Iterator<Item = Line<'_>> {
    let (mut rest, mut number, mut counted) = (text, 1, 0);
    std::iter::from_fn(move || {
        rest = lexer::skip_trivia(rest, format);
        let offset = text.len() - rest.len();
        let mut end = offset;
        while let Some(next) = rest.chars().next().filter(|next| !matches!(next, '\n' | '\r')) {
            let comment =
                matches!(next, '#' | '{' | '-').then(|| lexer::comment(rest, format).ok());
            match comment.flatten() {
                Some((after, _)) => rest = after,
                // A comment that is never closed takes the rest, for the parser to report once.
                None if next == '{' && format != Format::Lam => (rest, end) = ("", text.len()),
                None => {
                    rest = &rest[next.len_utf8()..];
                    if !lexer::is_blank(next) {
                        end = text.len() - rest.len();
                    }
                }
            }
        }
        number += crate::Place::new(&text[counted..], offset - counted..offset - counted).line - 1;
        counted = offset;
        (end > offset).then(|| Line { number, offset, text: &text[offset..end] })
    })
}

/// Enough lines to tell a list of terms from one term.
const SAMPLE: usize = 1000;

/// Fails if every line is a term by itself, and all are closed; or, where no line is indented as a
/// continuation would be, three in four.
pub(super) fn refuse_several_terms(
    reader: &Reader,
    text: &str,
    format: Format,
) -> Result<(), SyntaxError> {
    if !text.trim().contains(['\n', '\r']) {
        return Ok(());
    }
    let sample: Vec<Line<'_>> = lines(text, format).take(SAMPLE).collect();
    let Some(second) = sample.get(1) else { return Ok(()) };
    let mut closed = 0;
    for line in &sample {
        match reader.parse(line.text, format) {
            Ok(program) => closed += usize::from(program.term().is_closed()),
            Err(_) => return Ok(()),
        }
    }
    let indented = sample.iter().any(|line| text[..line.offset].ends_with([' ', '\t']));
    if closed < sample.len() && (indented || 4 * closed < 3 * sample.len()) {
        return Ok(());
    }
    let message = "this input looks like one term a line, not like one term";
    Err(SyntaxError::new(SyntaxErrorKind::SeveralTerms, text, second.span(), message))
}
