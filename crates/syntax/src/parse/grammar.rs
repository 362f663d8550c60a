//! The grammar of both textual languages. Nesting lives on a stack of frames, not the call stack.

use std::ops::Range;

use super::lexer::{self, Token};
use super::tree::{BinderId, Definition, DefinitionId, Expr, ExprId, Offset, Tree};
use super::{Reader, SelfReference};
use crate::{Format, Name, ParseError, SyntaxError, SyntaxErrorKind};

/// A construct that has begun and not ended.
#[derive(Clone, Copy)]
enum Construct {
    Parenthesis {
        offset: u32,
    },
    Lambda(BinderId),
    /// The value of a definition, at the top level or after `let`.
    Value {
        name: Name,
        itself: Option<BinderId>,
        contested: Offset,
        in_let: bool,
    },
    /// The scope of a `let` definition.
    Scope(DefinitionId),
}

struct Frame {
    construct: Construct,
    /// The application of which the construct is the next argument.
    function: Option<ExprId>,
}

pub(super) struct Parser<'a> {
    tree: &'a mut Tree,
    text: &'a str,
    format: Format,
    reader: &'a Reader,
    /// The token in view, and its bytes.
    token: Token<'a>,
    span: Range<usize>,
    frames: Vec<Frame>,
    /// The most frames so far. Their memory stays in use after they end.
    deepest: usize,
    /// The application read so far in the innermost frame.
    application: Option<ExprId>,
}

impl<'a> Parser<'a> {
    pub(super) fn new(
        tree: &'a mut Tree,
        text: &'a str,
        format: Format,
        reader: &'a Reader,
    ) -> Self {
        let (token, span, frames) = (Token::End, 0..0, Vec::new());
        Self { tree, text, format, reader, token, span, frames, deepest: 0, application: None }
    }

    /// Adds the input's definitions to the tree, and returns the term that follows them.
    pub(super) fn parse(mut self) -> Result<Option<ExprId>, ParseError> {
        self.advance();
        for round in 0.. {
            self.poll(round)?;
            match self.token {
                Token::Name(name) => self.name(name)?,
                Token::Open => {
                    self.begin(Construct::Parenthesis { offset: self.span.start as u32 });
                    self.advance();
                }
                Token::Lambda => self.backslash_binders()?,
                Token::Let => {
                    self.advance();
                    self.let_definition()?;
                }
                Token::End if self.frames.is_empty() => break,
                Token::Close | Token::Semicolon | Token::In | Token::End => self.end()?,
                _ => return Err(self.expected_more().into()),
            }
        }
        Ok(self.application)
    }

    fn poll(&self, round: usize) -> Result<(), ParseError> {
        let bytes = || self.tree.bytes() + self.deepest * size_of::<Frame>();
        Ok(self.reader.budget.poll(round, bytes)?)
    }

    fn advance(&mut self) {
        let before = self.span.end;
        let input = lexer::skip_trivia(&self.text[before..], self.format);
        let (rest, token) = lexer::token(input, self.format, |run| self.tree.is_bound(run));
        self.token = token;
        // The end is shown just after the last token, not after trailing blank lines.
        self.span = match token {
            Token::End => before..before,
            _ => self.text.len() - input.len()..self.text.len() - rest.len(),
        };
    }

    fn take(&mut self, token: Token<'_>) -> bool {
        let present = self.token == token;
        if present {
            self.advance();
        }
        present
    }

    fn take_name(&mut self, expectation: &str) -> Result<&'a str, SyntaxError> {
        let Token::Name(name) = self.token else { return Err(self.expected(expectation)) };
        self.advance();
        Ok(name)
    }

    fn begin(&mut self, construct: Construct) {
        self.frames.push(Frame { construct, function: self.application.take() });
        self.deepest = self.deepest.max(self.frames.len());
    }

    fn begin_lambda(&mut self, name: &str) -> Result<(), ParseError> {
        let name = self.tree.intern(name);
        let binder = self.tree.bind(name);
        self.begin(Construct::Lambda(binder));
        self.poll(self.frames.len())
    }

    fn begin_value(&mut self, name: &str, offset: usize, in_let: bool) {
        let name = self.tree.intern(name);
        let meaning = self.reader.self_reference;
        let contested = meaning == SelfReference::Unambiguous && self.tree.is_bound_by_input(name);
        let recursive = self.format == Format::Lam && meaning != SelfReference::Outer;
        let itself = recursive.then(|| self.tree.bind_itself(name));
        self.begin(Construct::Value {
            name,
            itself,
            contested: contested.then_some(offset as u32),
            in_let,
        });
    }

    fn apply(&mut self, function: Option<ExprId>, argument: ExprId) -> ExprId {
        function.map_or(argument, |function| self.tree.add(Expr::Apply(function, argument)))
    }

    /// A name starts a definition or one of MLC's abstractions, or is a variable.
    fn name(&mut self, mut name: &'a str) -> Result<(), ParseError> {
        let offset = self.span.start;
        let starts_term = self.application.is_none();
        self.advance();
        match self.token {
            Token::Equals if starts_term && self.frames.is_empty() => {
                self.begin_value(name, offset, false);
                self.advance();
            }
            Token::Colon | Token::Comma if starts_term => loop {
                self.begin_lambda(name)?;
                if self.take(Token::Colon) {
                    break;
                } else if !self.take(Token::Comma) {
                    return Err(self.expected("`,` or `:`").into());
                }
                name = self.take_name("a name to bind")?;
            },
            _ => {
                let variable = self.tree.variable(name, offset);
                self.application = Some(self.apply(self.application, variable));
            }
        }
        Ok(())
    }

    /// A backslash binds one name, or a whole run of names that ends in a dot.
    fn backslash_binders(&mut self) -> Result<(), ParseError> {
        self.advance();
        let first = self.take_name("a name to bind")?;
        self.begin_lambda(first)?;
        let after_first = (self.token, self.span.clone());
        while let Token::Name(_) = self.token {
            self.advance();
        }
        let dotted = self.token == Token::Dot;
        (self.token, self.span) = after_first;
        while dotted && !self.take(Token::Dot) {
            let name = self.take_name("a name to bind")?;
            self.begin_lambda(name)?;
        }
        Ok(())
    }

    /// After `let` or a `;` inside it: the next definition, or `in`.
    fn let_definition(&mut self) -> Result<(), SyntaxError> {
        let in_scope =
            matches!(self.frames.last(), Some(Frame { construct: Construct::Scope(_), .. }));
        if in_scope && self.application.is_none() && self.take(Token::In) {
            return Ok(());
        }
        let offset = self.span.start;
        let name = self.take_name(if in_scope {
            "a name to define, or `in`"
        } else {
            "a name to define"
        })?;
        if !self.take(Token::Equals) {
            return Err(self.expected("`=`"));
        }
        self.begin_value(name, offset, true);
        Ok(())
    }

    /// A closing token ends the innermost construct. Those that need no such token leave it in view.
    fn end(&mut self) -> Result<(), SyntaxError> {
        let (Some(inner), Some(frame)) = (self.application, self.frames.last()) else {
            return Err(self.expected_more());
        };
        let function = frame.function;
        let expr = match (frame.construct, self.token) {
            (Construct::Lambda(binder), _) => {
                self.tree.unbind(binder);
                self.tree.add(Expr::Lambda(binder, inner))
            }
            (Construct::Scope(definition), _) => {
                self.tree.unbind(self.tree.definition(definition).binder);
                self.tree.add(Expr::Let(definition, inner))
            }
            (Construct::Parenthesis { .. }, Token::Close) => {
                self.advance();
                inner
            }
            (Construct::Parenthesis { offset }, Token::End) => {
                let (span, message) = (
                    offset as usize..offset as usize + 1,
                    "this `(` is never closed: expected `)`",
                );
                return Err(SyntaxError::new(
                    SyntaxErrorKind::Unfinished,
                    self.text,
                    span,
                    message,
                ));
            }
            (Construct::Value { name, itself, contested, in_let }, closer)
                if closer == Token::Semicolon || in_let && closer == Token::In =>
            {
                itself.inspect(|&binder| self.tree.unbind(binder));
                let definition =
                    Definition { binder: self.tree.bind(name), itself, value: inner, contested };
                return self.end_definition(definition, in_let);
            }
            _ => return Err(self.expected_more()),
        };
        self.frames.pop();
        self.application = Some(self.apply(function, expr));
        Ok(())
    }

    fn end_definition(&mut self, definition: Definition, in_let: bool) -> Result<(), SyntaxError> {
        let definition = self.tree.add_definition(definition);
        self.application = self.frames.pop().and_then(|frame| frame.function);
        self.take(Token::Semicolon);
        if !in_let {
            self.tree.top_level.push(definition);
            return Ok(());
        }
        self.begin(Construct::Scope(definition));
        self.let_definition()
    }

    /// The error for a token that neither continues nor ends the term in hand.
    fn expected_more(&self) -> SyntaxError {
        if self.application.is_none() {
            return self.expected("a term");
        }
        let closer = self.frames.iter().rev().find_map(|frame| match frame.construct {
            Construct::Parenthesis { .. } => Some("`)`"),
            Construct::Value { in_let: true, .. } => Some("`;`, or `in`"),
            Construct::Value { in_let: false, .. } => Some("`;`"),
            Construct::Lambda(_) | Construct::Scope(_) => None,
        });
        let mut error =
            self.expected(&format!("an argument or {}", closer.unwrap_or("the end of the input")));
        error.message += match self.token {
            Token::Close if closer != Some("`)`") => ", which no `(` opens",
            Token::Colon | Token::Comma => "; an abstraction that is an argument needs parentheses",
            Token::Equals if closer.is_some() => {
                "; the definition before this one may lack its `;`"
            }
            _ => "",
        };
        error
    }

    fn expected(&self, expectation: &str) -> SyntaxError {
        use SyntaxErrorKind::{Grammar, Unfinished};
        let (kind, message) = match (self.token, self.format) {
            (Token::End, _) => {
                (Unfinished, format!("expected {expectation}, found the end of the input"))
            }
            (Token::Stray('{'), Format::Mlc) => {
                (Unfinished, "this comment is never closed: expected `}`".to_owned())
            }
            (Token::Stray(found @ (':' | ',' | '#' | '{')), Format::Lam) => (
                Grammar,
                format!(
                    "expected {expectation}, found `{found}`, which is MLC's syntax; this input is read as lam"
                ),
            ),
            (Token::Stray(found), _) if found.is_control() => (
                Grammar,
                format!("expected {expectation}, found the control code {:#04x}", u32::from(found)),
            ),
            _ => (
                Grammar,
                format!("expected {expectation}, found `{:.40}`", &self.text[self.span.clone()]),
            ),
        };
        SyntaxError::new(kind, self.text, self.span.clone(), message)
    }
}
