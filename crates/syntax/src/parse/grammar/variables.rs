//! What a name stands for where it is used.

use std::borrow::Cow;
use std::ops::Range;

use super::Parser;
use crate::parse::lexer::Token;
use crate::parse::{letters, numeral};
use crate::{Format, Notation, ParseError, SyntaxError, SyntaxErrorKind};

/// A name as it is spelt, and where it stands.
pub(super) struct Named<'a> {
    pub(super) text: Cow<'a, str>,
    pub(super) span: Range<usize>,
    /// Whether it is one name for each letter, unless it is bound as a whole.
    pub(super) is_letters: bool,
}

impl<'a> Parser<'a> {
    pub(super) fn take_name(&mut self, expectation: &str) -> Result<Named<'a>, SyntaxError> {
        let named = self.named(expectation)?;
        self.advance();
        Ok(named)
    }

    /// The name in view.
    pub(super) fn named(&self, expectation: &str) -> Result<Named<'a>, SyntaxError> {
        let (text, is_letters) = match self.now.token {
            Token::Name(raw) => (self.lexer.spell(raw), self.format() == Format::Textbook),
            Token::Word(word) => (word.into(), false),
            _ => return Err(self.expected(expectation)),
        };
        Ok(Named { text, span: self.now.span.clone(), is_letters })
    }

    pub(super) fn variable(&mut self) -> Result<(), ParseError> {
        let Named { text, span, is_letters } = self.take_name("a name")?;
        let first_index = Notation::from(self.format()).first_index();
        if let Some(first) = first_index.filter(|_| text.bytes().all(|byte| byte.is_ascii_digit()))
        {
            self.indices(&text, first as usize, span)
        } else if is_letters && self.tree().look_up(&text).is_none() {
            letters::split(&text).try_for_each(|letter| self.one_variable(letter, span.clone()))
        } else {
            self.one_variable(&text, span)
        }
    }

    fn one_variable(&mut self, text: &str, span: Range<usize>) -> Result<(), ParseError> {
        self.note_mention(text, &span);
        let tree = &mut self.parsed.tree;
        let expr = if self.settings.has_numerals
            && numeral::is_numeral(text)
            && tree.look_up(text).is_none()
        {
            numeral::build(tree, text, span.start as u32, &self.budget)?
        } else {
            tree.variable(text, span)
        };
        self.apply(expr);
        self.poll()
    }

    /// Digits that are too great for one index are one each, as in `λλλ31(21)`.
    fn indices(
        &mut self,
        digits: &str,
        first: usize,
        span: Range<usize>,
    ) -> Result<(), ParseError> {
        let binder = |parser: &Self, index: &str| {
            let distance = index.parse::<usize>().ok()?.checked_sub(first)?;
            let is_plain = index.len() == 1 || !index.starts_with('0');
            parser.lambdas.iter().nth_back(distance).copied().filter(|_| is_plain)
        };
        let width = if binder(self, digits).is_some() { digits.len() } else { 1 };
        for at in (0..digits.len()).step_by(width) {
            let Some(binder) = binder(self, &digits[at..at + width]) else {
                let message = match self.lambdas.len() {
                    0 => format!("the index {digits:.20} is outside every λ"),
                    depth => format!(
                        "the index {digits:.20} has no binder: those here are {first} to {}",
                        depth - 1 + first
                    ),
                };
                return Err(SyntaxError::new(
                    SyntaxErrorKind::Grammar,
                    self.lexer.text,
                    span,
                    message,
                )
                .into());
            };
            let occurrence = self.tree().occurrence(binder);
            self.apply(occurrence);
            self.poll()?;
        }
        Ok(())
    }
}
