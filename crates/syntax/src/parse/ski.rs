//! The grammar of combinators. It is Lazy K's, which joins `S(KS)K`, Unlambda's backticks, Iota and
//! Jot; and it has variables and definitions besides.

use std::ops::Range;

use super::finding::{Doubt, Finding, MOST_DOUBTS};
use super::grammar::Parsed;
use super::tree::{BinderId, Definition, Expr, ExprId, Role, Tree};
use super::{Reader, numeral};
use crate::lexer::{Lexer, NOTHING_BOUND};
use crate::notations::ski::{Combinator, bare_variable, is_braced};
use crate::token::{Lexeme, Token, is_blank, prefix};
use crate::{Budget, FallibleVec, Format, ParseError, SyntaxError, SyntaxErrorKind};

/// A `(`, a backtick or a `*` that is open, with what it has so far.
struct Frame {
    offset: u32,
    first: Option<ExprId>,
}

struct Parser<'a> {
    parsed: Parsed<'a>,
    lexer: Lexer<'a>,
    text: &'a str,
    has_numerals: bool,
    budget: Budget,
    at: usize,
    /// The end of the word that is being taken letter by letter.
    word_end: usize,
    frames: Vec<Frame>,
    rounds: usize,
}

pub(super) fn parse<'a>(reader: &'a Reader, text: &'a str) -> Result<Parsed<'a>, ParseError> {
    let mut tree = Tree::new(&reader.library);
    tree.hides_prelude = reader.settings.hides_prelude;
    let mut parser = Parser {
        parsed: Parsed::new(tree, Format::Ski),
        lexer: Lexer::new(text, Format::Ski.dialect()),
        text,
        has_numerals: reader.settings.has_numerals,
        budget: reader.budget.less(reader.library.bytes()),
        at: 0,
        word_end: 0,
        frames: Vec::new(),
        rounds: 0,
    };
    while parser.definition()? {}
    if parser.next().token != Token::End {
        parser.parsed.root = Some(parser.term(false)?);
    }
    match parser.next() {
        Lexeme { token: Token::End, .. } => Ok(parser.parsed),
        more => Err(parser.error(more.span, "expected the end of the input after the term")),
    }
}

/// Whether a word has a meaning in Lazy K, which no definition may change.
fn is_reserved(word: &str) -> bool {
    word.starts_with(['0', '1'])
        || word.chars().all(|found| Combinator::of(found).is_some() || matches!(found, '0' | '1'))
}

impl<'a> Parser<'a> {
    fn next(&self) -> Lexeme<'a> {
        self.lexer.next(self.at, NOTHING_BOUND)
    }

    fn error(&self, span: Range<usize>, message: impl Into<String>) -> ParseError {
        SyntaxError::new(SyntaxErrorKind::Grammar, self.text, span, message).into()
    }

    fn poll(&mut self) -> Result<(), ParseError> {
        self.rounds += 1;
        let bytes = || self.parsed.tree.bytes() + self.frames.capacity() * size_of::<Frame>();
        Ok(self.budget.poll(self.rounds, bytes)?)
    }

    /// Reads `name parameters = term`, if that comes next.
    fn definition(&mut self) -> Result<bool, ParseError> {
        let on_line = |(count, next): &(usize, Lexeme<'_>)| *count == 0 || next.indent.is_none();
        let line = self.lexer.tokens(self.at, NOTHING_BOUND).enumerate().take_while(on_line);
        let Some((count @ 1.., Lexeme { token: Token::Equals, span: sign, .. })) =
            line.into_iter().find(|(_, next)| !next.token.is_name())
        else {
            return Ok(false);
        };
        let mut binders: Vec<BinderId> = Vec::new();
        let mut defined = None;
        for _ in 0..count {
            self.poll()?;
            let span = self.next().span;
            let word = &self.text[span.clone()];
            if is_reserved(word) {
                return Err(self
                    .error(span, format!("`{word:.40}` is made of combinators, and is no name")));
            }
            let (name, offset) = (self.parsed.tree.intern(word), span.start as u32);
            match defined {
                None => defined = Some((name, offset)),
                Some(_) => binders.try_push(self.parsed.tree.bind(name, offset, Role::Lambda))?,
            }
            self.at = span.end;
        }
        self.at = sign.end;
        let (body, tree) = (self.term(true)?, &mut self.parsed.tree);
        let value = binders.into_iter().rev().fold(body, |body, binder| {
            tree.unbind(binder);
            tree.add(Expr::Lambda(binder, body))
        });
        let definition = |binder| Definition { binder, itself: None, value, contested: None };
        Ok(defined.map(|name| tree.define(name, true, definition)).is_some())
    }

    /// Moves past blanks and comments. Returns whether what follows is on a line that is not
    /// indented further than the `margin`.
    fn skip(&mut self, margin: usize) -> bool {
        let from = std::mem::replace(&mut self.at, 0);
        self.at = self.lexer.skip_trivia(from, NOTHING_BOUND);
        let line = self.text[from..self.at].rfind(['\n', '\r']);
        line.is_some_and(|end| self.at - (from + end + 1) <= margin)
    }

    /// Reads up to a `;` or the end; or if it `is_value`, to a line that is not indented.
    fn term(&mut self, is_value: bool) -> Result<ExprId, ParseError> {
        let before = self.text[..self.at].trim_end().len();
        let margin = self.indent_at(if is_value { self.at } else { self.next().span.start });
        let (mut whole, mut end) = (None, before);
        loop {
            self.poll()?;
            let is_at_margin = self.skip(margin) && self.frames.is_empty() && whole.is_some();
            let (start, text) = (self.at, self.text);
            let sign = text[start..].chars().next();
            if is_at_margin && is_value && sign != Some(';') {
                self.at = end;
                return whole.ok_or_else(|| self.unfinished(end, "expected a term"));
            } else if matches!(sign, None | Some(';')) {
                self.at += sign.map_or(0, char::len_utf8);
                return self.finish(whole, sign.map_or(end..end, |_| start..self.at));
            } else if is_at_margin
                && !self.parsed.doubts.iter().any(|found| found.is_like(&Doubt::Unindented))
            {
                self.parsed.doubts.push(Finding::doubt(start..start, Doubt::Unindented));
            }
            let operand = match sign {
                Some('(' | '`' | '*') => {
                    self.at += 1;
                    self.frames.try_push(Frame { offset: start as u32, first: None })?;
                    None
                }
                Some(')') => Some(self.close()?),
                Some('0' | '1') => Some(self.jot(is_value.then_some(margin))?),
                Some('{') => Some(self.braced()?),
                _ => Some(self.letter()?),
            };
            end = self.at;
            if let Some(outermost) = operand.and_then(|operand| self.give(operand)) {
                whole = Some(self.then(whole, outermost));
            }
        }
    }

    /// The blanks that begin the line of this offset, as far as a short line has them.
    fn indent_at(&self, offset: usize) -> usize {
        const NEAR: usize = 256;
        let near = &self.text[self.text.ceil_char_boundary(offset.saturating_sub(NEAR))..offset];
        prefix(near.rsplit(['\n', '\r']).next().unwrap_or_default(), is_blank).len()
    }

    fn then(&mut self, function: Option<ExprId>, argument: ExprId) -> ExprId {
        function.map_or(argument, |function| self.parsed.tree.apply(function, argument))
    }

    /// The sign of the innermost frame.
    fn open_sign(&self) -> Option<char> {
        self.frames.last().map(|frame| char::from(self.text.as_bytes()[frame.offset as usize]))
    }

    /// Hands an operand to the open frames. Returns what comes of it outside them all.
    fn give(&mut self, mut operand: ExprId) -> Option<ExprId> {
        while let Some((sign, Frame { offset, first })) = self.open_sign().zip(self.frames.pop()) {
            operand = self.then(first, operand);
            if sign == '(' || first.is_none() {
                self.frames.push(Frame { offset, first: Some(operand) });
                return None;
            }
        }
        Some(operand)
    }

    fn unfinished(&self, at: usize, message: &str) -> ParseError {
        SyntaxError::new(SyntaxErrorKind::Unfinished, self.text, at..at, message).into()
    }

    /// The error that the innermost frame is still open, if it is.
    fn lack(&self, kind: SyntaxErrorKind) -> Option<ParseError> {
        let (sign, Frame { offset, first }) = self.open_sign().zip(self.frames.last())?;
        let name = if sign == '*' { "`*`" } else { "backtick" };
        let message = match (sign, first) {
            ('(', _) => "this `(` is never closed".to_owned(),
            (_, None) => format!("this {name} needs two terms after it, and has none"),
            _ => format!("this {name} needs two terms after it, and has one"),
        };
        let start = *offset as usize;
        Some(SyntaxError::new(kind, self.text, start..start + 1, message).into())
    }

    /// The term ends at `span`, which is empty at the end of the input.
    fn finish(&self, whole: Option<ExprId>, span: Range<usize>) -> Result<ExprId, ParseError> {
        let kind =
            if span.is_empty() { SyntaxErrorKind::Unfinished } else { SyntaxErrorKind::Grammar };
        self.lack(kind).map_or(Ok(()), Err)?;
        whole.ok_or_else(|| SyntaxError::new(kind, self.text, span, "expected a term").into())
    }

    /// In Lazy K, `()` is `I`.
    fn close(&mut self) -> Result<ExprId, ParseError> {
        let span = self.at..self.at + 1;
        if self.open_sign() != Some('(') {
            let lack = self.lack(SyntaxErrorKind::Grammar);
            return Err(lack.unwrap_or_else(|| self.error(span, "this `)` closes nothing")));
        }
        self.at = span.end;
        let inner = self.frames.pop().and_then(|frame| frame.first);
        Ok(inner.unwrap_or_else(|| self.combinator(Combinator::I)))
    }

    /// From `I`, a 0 makes `M S K` of `M`, and a 1 `S (K M)`. Blanks do not part the digits, and
    /// nor do lines, except at the `margin` of a definition.
    fn jot(&mut self, margin: Option<usize>) -> Result<ExprId, ParseError> {
        let mut number = self.combinator(Combinator::I);
        loop {
            self.poll()?;
            let end = self.at;
            let is_parted = self.skip(margin.unwrap_or_default()) && margin.is_some();
            let Some(digit @ (b'0' | b'1')) =
                self.text.as_bytes().get(self.at).filter(|_| !is_parted)
            else {
                self.at = end;
                return Ok(number);
            };
            self.at += 1;
            number = if *digit == b'0' {
                self.with_s_and_k(number)
            } else {
                let [s, k] = [Combinator::S, Combinator::K].map(|own| self.combinator(own));
                let constant = self.parsed.tree.apply(k, number);
                self.parsed.tree.apply(s, constant)
            };
        }
    }

    fn with_s_and_k(&mut self, function: ExprId) -> ExprId {
        [Combinator::S, Combinator::K].into_iter().fold(function, |function, own| {
            let argument = self.combinator(own);
            self.parsed.tree.apply(function, argument)
        })
    }

    /// `{name}`. The combinators need no braces, so with them `S`, `K` and `I` are free variables.
    fn braced(&mut self) -> Result<ExprId, ParseError> {
        let name = prefix(&self.text[self.at + 1..], is_braced);
        let span = self.at..self.at + name.len() + 1;
        if name.is_empty() || !self.text[span.end..].starts_with('}') {
            return Err(self.error(span, "expected one name between `{` and `}`"));
        }
        self.at = span.end + 1;
        let tree = &mut self.parsed.tree;
        Ok(if matches!(name, "S" | "K" | "I") {
            tree.free(name)
        } else if self.has_numerals && numeral::is_numeral(name) && tree.look_up(name).is_none() {
            numeral::build(tree, name, span.start as u32, &self.budget)?
        } else {
            tree.variable(name, span.start..self.at)
        })
    }

    /// A word that is defined, or else its next letter.
    fn letter(&mut self) -> Result<ExprId, ParseError> {
        let (start, rest) = (self.at, &self.text[self.at..]);
        let first = rest.chars().next().unwrap_or_default();
        let (combinator, mut name) = (Combinator::of(first), bare_variable(rest));
        if start >= self.word_end && first.is_alphabetic() {
            let word =
                prefix(rest, |found| found.is_alphanumeric() || matches!(found, '_' | '\'' | '′'));
            self.word_end = start + word.len();
            let tree = &self.parsed.tree;
            let is_own = |name| tree.look_up(name).is_some_and(|own| !tree.library.is_builtin(own));
            if !is_reserved(word) && tree.look_up(word).is_some() {
                name = Some(word);
            } else if !is_reserved(word)
                && word.chars().filter(|found| found.is_alphabetic()).nth(2).is_some()
                && word.chars().skip(1).all(|found| !found.is_uppercase())
                && !matches!(first, 'S' | 'K' | 'I')
                && !name.is_some_and(is_own)
                && self.open_sign() != Some('`')
                && self.parsed.doubts.len() < MOST_DOUBTS
            {
                self.parsed.doubts.push(Finding::doubt(start..self.word_end, Doubt::Spelt));
            }
        }
        self.at += name.map_or(first.len_utf8(), str::len);
        match (name, combinator) {
            (Some(name), _) => Ok(self.parsed.tree.variable(name, start..self.at)),
            (_, Some(_)) if first == 'i' && self.open_sign() == Some('*') => {
                let binder = self.binder("x");
                let variable = self.parsed.tree.occurrence(binder);
                let body = self.with_s_and_k(variable);
                Ok(self.parsed.tree.add(Expr::Lambda(binder, body)))
            }
            (_, Some(own)) => Ok(self.combinator(own)),
            _ => {
                let more = match first {
                    '\\' | 'λ' | ':' => "; combinators have no λ",
                    '.' | '?' | '@' | '|' => "; of Unlambda only `s`, `k` and `i` are read",
                    '2'..='9' => "; a numeral stands in braces, as in `{2}`",
                    _ => "",
                };
                let found = first.escape_debug().to_string().replace(r"\\", r"\");
                let message =
                    format!("expected a combinator or a variable, but found `{found}`{more}");
                Err(self.error(start..self.at, message))
            }
        }
    }

    fn binder(&mut self, name: &str) -> BinderId {
        let name = self.parsed.tree.intern(name);
        self.parsed.tree.hidden_binder(name, 0)
    }

    /// The prelude's definition if that is in force, so that steps and messages have its name.
    fn combinator(&mut self, own: Combinator) -> ExprId {
        let tree = &mut self.parsed.tree;
        if let Some(binder) =
            tree.look_up(own.name()).filter(|&binder| tree.library.is_builtin(binder))
        {
            return tree.occurrence(binder);
        }
        tree.nameless_lambda(|tree, a| match own {
            Combinator::I => a,
            Combinator::K => tree.nameless_lambda(|_, _| a),
            Combinator::S => tree.nameless_lambda(|tree, b| {
                tree.nameless_lambda(|tree, c| {
                    let (left, right) = (tree.apply(a, c), tree.apply(b, c));
                    tree.apply(left, right)
                })
            }),
        })
    }
}
