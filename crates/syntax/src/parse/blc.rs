//! Binary lambda calculus: `00 M` is a λ, `01 M N` an application, and `1ⁿ0` the index n, from 1.

use super::lexer;
use crate::{
    Budget, Exhausted, Format, Index, Names, Node, ParseError, Place, SyntaxError, SyntaxErrorKind,
    Term, TermBuilder,
};

use SyntaxErrorKind::{Grammar, NoTerm, Unfinished};

/// What went wrong, at which offset of the input.
enum Fault {
    Syntax(SyntaxErrorKind, usize, String),
    Exhausted(Exhausted),
}

/// Reads one term from bits that come with their offsets. `end` is the offset past the last.
fn term(
    bits: &mut impl Iterator<Item = (usize, bool)>,
    end: usize,
    budget: &Budget,
) -> Result<Term, Fault> {
    let mut builder = TermBuilder::default();
    while !builder.is_complete() {
        budget.poll(builder.nodes().len(), || builder.bytes()).map_err(Fault::Exhausted)?;
        let unfinished = || {
            Fault::Syntax(Unfinished, end, "the bits end inside the term: expected more".to_owned())
        };
        let node = match bits.next() {
            None if builder.nodes().is_empty() => {
                return Err(Fault::Syntax(
                    NoTerm,
                    end,
                    "the input is empty: expected a term".to_owned(),
                ));
            }
            None => return Err(unfinished()),
            Some((_, false)) if bits.next().ok_or_else(unfinished)?.1 => Node::Apply,
            Some((_, false)) => Node::Lambda,
            Some((offset, true)) => {
                let mut index = 0;
                while bits.next().ok_or_else(unfinished)?.1 {
                    index += 1;
                }
                let depth = builder.depth().0;
                if index >= depth {
                    let message = format!(
                        "the index {} has no binder: the greatest index here is {depth}",
                        index + 1
                    );
                    return Err(Fault::Syntax(Grammar, offset, message));
                }
                Node::Bound(Index(index))
            }
        };
        builder.push(node);
    }
    Ok(builder.into_term(Names::default()))
}

fn trailing(offset: usize) -> Fault {
    Fault::Syntax(Grammar, offset, "the term has ended: expected the end of the input".to_owned())
}

impl Fault {
    fn placed(self, place: impl Fn(usize) -> Place) -> ParseError {
        match self {
            Self::Syntax(kind, offset, message) => {
                SyntaxError { kind, message, place: place(offset) }.into()
            }
            Self::Exhausted(exhausted) => exhausted.into(),
        }
    }
}

pub(super) fn parse_digits(text: &str, budget: &Budget) -> Result<Term, ParseError> {
    let mut rest = text;
    let mut stray = None;
    let mut bits = std::iter::from_fn(|| {
        if !rest.starts_with(['0', '1']) {
            rest = lexer::skip_trivia(rest, Format::Blc);
        }
        let (offset, found) = (text.len() - rest.len(), rest.chars().next()?);
        if !matches!(found, '0' | '1') {
            stray = Some(Fault::Syntax(
                Grammar,
                offset,
                format!("expected `0` or `1`, found `{}`", found.escape_debug()),
            ));
            return None;
        }
        rest = &rest[1..];
        Some((offset, found == '1'))
    });
    let parsed = term(&mut bits, text.trim_end().len(), budget)
        .and_then(|term| bits.next().map_or(Ok(term), |(offset, _)| Err(trailing(offset))));
    stray
        .map_or(parsed, Err)
        .map_err(|fault| fault.placed(|offset| Place::new(text, offset..offset)))
}

pub(super) fn parse_packed(bytes: &[u8], budget: &Budget) -> Result<Term, ParseError> {
    let mut bits = (0..8 * bytes.len()).map(|bit| (bit / 8, bytes[bit / 8] << (bit % 8) >= 0x80));
    let parsed = term(&mut bits, bytes.len(), budget);
    // The last byte's spare bits are padding, whatever they are.
    let parsed = parsed.and_then(|term| match bits.len() / 8 {
        0 => Ok(term),
        spare => Err(trailing(bytes.len() - spare)),
    });
    parsed.map_err(|fault| {
        fault.placed(|offset| Place { span: offset..offset, line: 1, column: offset + 1 })
    })
}
