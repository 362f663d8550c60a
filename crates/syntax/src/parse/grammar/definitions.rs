//! Definitions: at the top level, after `let`, and Lisp's `define`.

use std::ops::Range;

use super::{Construct, Parser};
use crate::parse::SelfReference;
use crate::parse::lexer::{Lexeme, Token};
use crate::parse::tree::{BinderId, Definition, NameId, Offset};
use crate::{Format, ParseError};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Setting {
    TopLevel,
    /// Inside a term, after `let`.
    Let,
    /// `(define …)`
    List,
}

/// A definition whose value is being read.
#[derive(Clone, Copy)]
pub(super) struct Value {
    pub(super) name: NameId,
    offset: u32,
    itself: Option<BinderId>,
    contested: Offset,
    pub(super) setting: Setting,
    /// The indentation of the line on which it began.
    pub(super) indent: usize,
    /// Whether a `;` or an `in` is known to end it, so that no line's end does.
    pub(super) is_terminated: bool,
    /// The parentheses that were open around it.
    parentheses: u32,
}

impl<'a> Parser<'a> {
    /// Whether `tokens` begin with `name =`, or outside MLC `name x y =`, on one line.
    pub(super) fn is_head(&self, tokens: impl Iterator<Item = Lexeme<'a>>) -> bool {
        let most = if self.format() == Format::Mlc { 1 } else { usize::MAX };
        for (count, lexeme) in tokens.enumerate() {
            match lexeme.token {
                Token::Equals => return count == 1 || count > 1 && lexeme.indent.is_none(),
                Token::Name(_) | Token::Word(_)
                    if count < most && (count == 0 || lexeme.indent.is_none()) => {}
                _ => break,
            }
        }
        false
    }

    /// Begins a top-level definition, if one is in view.
    ///
    /// A `let` here is read as one too, for then it needs no `in`.
    pub(super) fn statement(&mut self) -> Result<bool, ParseError> {
        let [first, second] =
            [0, 1].map(|at| self.ahead().nth(at).map_or(Token::End, |next| next.token));
        match (first, second) {
            (Token::Let, _) => {
                self.before_let = Some(self.parsed.tree.own_top_level().len());
                self.advance();
            }
            (Token::In, _) if let Some(before) = self.before_let.take() => {
                self.parsed.lasting = self.parsed.lasting.min(before);
                self.advance();
                return if self.now.token == Token::End {
                    Err(self.expected("a term").into())
                } else {
                    Ok(true)
                };
            }
            (Token::Name("const" | "var"), Token::Name(_))
                if self.format() == Format::JavaScript =>
            {
                self.advance()
            }
            (Token::Open, Token::Name("define")) if self.format() == Format::Lisp => {
                self.go_to(self.lex(self.now.span.end).span.end);
                let has_parameters = self.take(Token::Open);
                return self
                    .head(Setting::List, has_parameters.then_some(Token::Close))
                    .map(|()| true);
            }
            _ if self.is_head(self.ahead()) => {}
            _ => return Ok(false),
        }
        self.head(Setting::TopLevel, Some(Token::Equals)).map(|()| true)
    }

    /// After a `let` inside a term, or after one of its definitions: the next one, or `in`.
    pub(super) fn let_definition(&mut self) -> Result<(), ParseError> {
        let in_scope =
            self.frames.last().is_some_and(|frame| matches!(frame.construct, Construct::Scope(_)));
        while in_scope && self.now.token == Token::Semicolon && self.skip_semicolon() {}
        if in_scope && self.application.is_none() && self.take(Token::In) {
            return Ok(());
        }
        self.head(Setting::Let, Some(Token::Equals))
    }

    /// The name, and any parameters up to `end`.
    fn head(&mut self, setting: Setting, end: Option<Token<'_>>) -> Result<(), ParseError> {
        let is_named = |next: Lexeme<'_>| matches!(next.token, Token::Name(_));
        if self.now.token == Token::Name("rec") && self.ahead().nth(1).is_some_and(is_named) {
            self.advance();
        }
        let (indent, named) = (self.indent, self.take_name("a name to define")?);
        let (name, offset) = (self.tree().intern(&named.text), named.span.start as u32);
        let meaning = self.settings.self_reference;
        let is_contested =
            meaning == SelfReference::Unambiguous && self.tree().is_bound_by_input(name);
        let is_recursive = self.format() != Format::Mlc && meaning != SelfReference::Outer;
        let itself = is_recursive.then(|| self.tree().bind_itself(name, offset));
        let (contested, parentheses) =
            (is_contested.then_some(offset), std::mem::take(&mut self.parentheses));
        let is_terminated = setting != Setting::TopLevel;
        self.values.push(Value {
            name,
            offset,
            itself,
            contested,
            setting,
            indent,
            is_terminated,
            parentheses,
        });
        self.begin(Construct::Value);
        while end.is_some_and(|end| !self.take(end)) {
            let parameter = self.take_name(if setting == Setting::List { "`)`" } else { "`=`" })?;
            self.begin_lambda(&parameter.text, parameter.span.start)?;
        }
        Ok(())
    }

    /// The variable `text` is about to be read.
    pub(super) fn note_mention(&mut self, text: &str, span: &Range<usize>) {
        let (parsed, Some(value)) = (&mut self.parsed, self.values.first()) else { return };
        let is_outer = |binder: BinderId| {
            parsed.tree.own_binder(binder).is_none()
                || parsed.tree.binder(binder).offset <= value.offset
        };
        if parsed.tree.text(value.name) == text && parsed.tree.look_up(text).is_none_or(is_outer) {
            parsed.mentions_itself.get_or_insert(span.clone());
        }
    }

    pub(super) fn ends_value(&self, closer: Token<'_>) -> bool {
        self.values.last().is_some_and(|value| match (value.setting, closer) {
            (Setting::List, _) => closer == Token::Close,
            (_, Token::Semicolon) | (Setting::Let, Token::In) | (Setting::TopLevel, Token::End) => {
                true
            }
            (Setting::TopLevel, Token::In) => self.before_let.is_some(),
            _ => false,
        })
    }

    /// The innermost frame is a value, and is complete.
    pub(super) fn end_value(&mut self) -> Result<(), ParseError> {
        let (Some(value), Some(open)) = (self.application, self.values.pop()) else {
            return Ok(());
        };
        let Value { name, offset, itself, contested, setting, .. } = open;
        itself.inspect(|&binder| self.tree().unbind(binder));
        let definition = |binder| Definition { binder, itself, value, contested };
        let definition = self.tree().define((name, offset), setting != Setting::Let, definition);
        self.application = self.frames.pop().and_then(|frame| frame.function);
        self.parentheses = open.parentheses;
        if self.take(if setting == Setting::List { Token::Close } else { Token::Semicolon }) {
            // ML's `;;` is one sign.
            if self.lexer.text[..self.now.span.start].ends_with(';') {
                self.take(Token::Semicolon);
            }
        }
        if setting == Setting::Let {
            self.begin(Construct::Scope(definition));
            self.let_definition()?;
        }
        Ok(())
    }
}
