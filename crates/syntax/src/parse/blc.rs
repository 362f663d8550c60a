//! Binary lambda calculus: `00 M` is a λ, `01 M N` an application, and `1ⁿ0` the index n, from 1.

use std::cell::{Cell, LazyCell};
use std::fmt::Display;

use crate::lexer::{Lexer, NOTHING_BOUND};
use crate::{
    Budget, Exhausted, Format, Index, MAX_INPUT_BYTES, Names, Node, ParseError, Place, SyntaxError,
    SyntaxErrorKind, Term, TermBuilder,
};

use SyntaxErrorKind::{Grammar, NoTerm, Unfinished};

/// Most terms of a batch have no more, and then nothing has to grow.
const FIRST_NODES: usize = 32;

/// What went wrong, at which offset of the input.
enum Fault {
    Syntax(SyntaxErrorKind, usize, String),
    Exhausted(Exhausted),
}

/// Reads one term from bits that come with their offsets. `end` gives the offset past the last.
fn term(
    bits: &mut impl Iterator<Item = (usize, bool)>,
    end: impl Fn() -> usize,
    budget: &Budget,
) -> Result<Term, Fault> {
    let mut builder = TermBuilder::default();
    builder.reserve(FIRST_NODES).map_err(Fault::Exhausted)?;
    while !builder.is_complete() {
        budget.poll(builder.nodes().len(), || builder.bytes()).map_err(Fault::Exhausted)?;
        let unfinished = || {
            Fault::Syntax(
                Unfinished,
                end(),
                "the bits end inside the term: expected more".to_owned(),
            )
        };
        let node = match bits.next() {
            None if builder.nodes().is_empty() => {
                return Err(Fault::Syntax(
                    NoTerm,
                    end(),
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
        builder.reserve(1).map_err(Fault::Exhausted)?;
        builder.push(node);
    }
    Ok(builder.into_term(Names::default()))
}

fn trailing(offset: usize) -> Fault {
    Fault::Syntax(Grammar, offset, "the term has ended: expected the end of the input".to_owned())
}

fn not_a_digit(offset: usize, found: impl Display) -> Fault {
    Fault::Syntax(Grammar, offset, format!("expected `0` or `1`, found `{found}`"))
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
    let lexer = LazyCell::new(|| Lexer::new(text, Format::Blc.dialect()));
    let (mut next, mut stray) = (0, None);
    let mut next_digit = |from: usize| {
        let offset = lexer.skip_trivia(from, NOTHING_BOUND);
        match text[offset..].chars().next()? {
            '0' | '1' => return Some(offset),
            found => stray = Some(not_a_digit(offset, found.escape_debug())),
        }
        None
    };
    // Behind a pointer, so that the usual case stays small.
    let (next_digit, bytes): (&mut dyn FnMut(usize) -> Option<usize>, _) =
        (&mut next_digit, text.as_bytes());
    let mut bits = std::iter::from_fn(|| {
        let offset = if matches!(bytes.get(next)?, b'0' | b'1') { next } else { next_digit(next)? };
        next = offset + 1;
        Some((offset, bytes[offset] == b'1'))
    });
    let parsed = term(&mut bits, || text.trim_end().len(), budget)
        .and_then(|term| bits.next().map_or(Ok(term), |(offset, _)| Err(trailing(offset))));
    stray
        .map_or(parsed, Err)
        .map_err(|fault| fault.placed(|offset| Place::new(text, offset..offset)))
}

pub(super) fn parse_packed(bytes: &[u8], budget: &Budget) -> Result<Term, ParseError> {
    let mut rest = bytes.iter().copied();
    let term = parse_start(&mut rest, true, budget)?;
    match rest.len() {
        0 => Ok(term),
        spare => Err(trailing(bytes.len() - spare).placed(byte_place)),
    }
}

fn byte_place(offset: usize) -> Place {
    Place { span: offset..offset, line: 1, column: offset + 1 }
}

/// Takes no byte past the term's last. That byte's spare bits are padding, whatever they are.
pub(super) fn parse_start(
    bytes: &mut dyn Iterator<Item = u8>,
    is_packed: bool,
    budget: &Budget,
) -> Result<Term, ParseError> {
    let (taken, mut stray) = (Cell::new(0), None);
    let bytes = bytes.take(MAX_INPUT_BYTES).inspect(|_| taken.set(taken.get() + 1)).enumerate();
    let mut bits = bytes
        .filter(|(_, byte)| is_packed || !byte.is_ascii_whitespace())
        .map_while(|(offset, byte)| match byte {
            _ if is_packed => Some((offset, byte, 8)),
            b'0' | b'1' => Some((offset, byte << 7, 1)),
            _ => {
                stray = Some(not_a_digit(offset, byte.escape_ascii()));
                None
            }
        })
        .flat_map(|(offset, byte, bits)| (0..bits).map(move |bit| (offset, byte << bit >= 0x80)));
    let parsed = term(&mut bits, || taken.get(), budget);
    stray.map_or(parsed, Err).map_err(|fault| fault.placed(byte_place))
}
