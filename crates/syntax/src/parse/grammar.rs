//! The grammar of the textual languages. Nesting lives on a stack of frames, not the call stack.

mod binders;
mod definitions;
mod errors;
mod layout;
mod variables;

use std::ops::Range;

use super::lexer::{Lexeme, Lexer, Token};
use super::tree::{BinderId, DefinitionId, Expr, ExprId, Tree};
use super::{Reader, Settings};
use crate::{Budget, FallibleVec, Format, ParseError, SyntaxError};
use definitions::Value;

/// A construct that has begun and not ended.
#[derive(Clone, Copy)]
enum Construct {
    Parenthesis {
        offset: u32,
    },
    Lambda(BinderId),
    /// The value of the innermost definition that is open.
    Value,
    /// The scope of a `let` definition.
    Scope(DefinitionId),
}

struct Frame {
    construct: Construct,
    /// The application of which the construct is the next argument.
    function: Option<ExprId>,
}

/// An input that has been parsed.
pub(super) struct Parsed<'a> {
    pub(super) tree: Tree<'a>,
    pub(super) format: Format,
    /// The term after the definitions.
    pub(super) root: Option<ExprId>,
    /// How many of the top-level definitions are not those of a `let … in`.
    pub(super) lasting: usize,
    /// The first line of the term that is not indented, and yet was taken for an argument.
    pub(super) unindented: Option<Range<usize>>,
    /// A definition whose value has its own name in it, and the place.
    pub(super) mentions_itself: Option<Range<usize>>,
}

pub(super) struct Parser<'a> {
    parsed: Parsed<'a>,
    lexer: Lexer<'a>,
    settings: Settings,
    budget: Budget,
    rounds: usize,
    /// The token in view, and the indentation of its line.
    now: Lexeme<'a>,
    indent: usize,
    frames: Vec<Frame>,
    /// The most frames so far. Their memory stays in use after they end.
    deepest: usize,
    /// The definitions that are open, the open parentheses inside the last, and the open λs.
    values: Vec<Value>,
    parentheses: u32,
    lambdas: Vec<BinderId>,
    /// The application read so far in the innermost frame.
    application: Option<ExprId>,
    /// The indentation of the term's first line.
    term_indent: usize,
    /// How many top-level definitions came before the `let` that is open there.
    before_let: Option<usize>,
    /// No binder's end lies before this offset. It keeps the search for one linear.
    no_binders_until: usize,
}

impl<'a> Parser<'a> {
    pub(super) fn parse(
        reader: &'a Reader,
        text: &'a str,
        format: Format,
    ) -> Result<Parsed<'a>, ParseError> {
        let tree = Tree::new(&reader.library);
        let parsed = Parsed {
            tree,
            format,
            root: None,
            lasting: usize::MAX,
            unindented: None,
            mentions_itself: None,
        };
        let mut parser = Self {
            parsed,
            lexer: Lexer::new(text, format),
            settings: reader.settings,
            budget: reader.budget.less(reader.library.bytes()),
            rounds: 0,
            now: Lexeme { token: Token::End, span: 0..0, indent: None },
            indent: 0,
            frames: Vec::new(),
            deepest: 0,
            values: Vec::new(),
            parentheses: 0,
            lambdas: Vec::new(),
            application: None,
            term_indent: 0,
            before_let: None,
            no_binders_until: 0,
        };
        parser.advance();
        while parser.now.token != Token::End || !parser.frames.is_empty() {
            parser.poll()?;
            parser.step()?;
        }
        Ok(Parsed { root: parser.application, ..parser.parsed })
    }

    fn step(&mut self) -> Result<(), ParseError> {
        if self.now.token == Token::Semicolon && self.skip_semicolon() || self.end_by_layout()? {
            return Ok(());
        } else if self.frames.is_empty() && self.application.is_none() {
            self.term_indent = self.indent;
            if self.statement()? {
                return Ok(());
            }
        }
        match self.now.token {
            Token::Name(_) | Token::Word(_) => {
                if !self.named_abstraction()? {
                    self.variable()?;
                }
            }
            Token::Open => {
                if !self.parenthesised_binders()? {
                    self.open_parenthesis();
                    self.parenthesised_abstraction()?;
                }
            }
            Token::Lambda => self.lambda_binders()?,
            Token::Let => {
                self.advance();
                self.let_definition()?;
            }
            Token::Comma if self.is_in_call() => self.next_argument()?,
            Token::Close | Token::Semicolon | Token::In | Token::End => self.end()?,
            _ => return Err(self.expected_more().into()),
        }
        Ok(())
    }

    fn tree(&mut self) -> &mut Tree<'a> {
        &mut self.parsed.tree
    }

    fn format(&self) -> Format {
        self.lexer.format
    }

    fn poll(&mut self) -> Result<(), ParseError> {
        self.rounds += 1;
        let stacks =
            || self.deepest * size_of::<Frame>() + self.values.bytes() + self.lambdas.bytes();
        Ok(self.budget.poll(self.rounds, || self.parsed.tree.bytes() + stacks())?)
    }

    fn lex(&self, from: usize) -> Lexeme<'a> {
        self.lexer.next(from, &|run| self.parsed.tree.look_up(run).is_some())
    }

    /// The tokens from the one in view on, and then the end for ever.
    fn ahead(&self) -> impl Iterator<Item = Lexeme<'a>> {
        let mut last: Option<usize> = None;
        std::iter::repeat_with(move || {
            let lexeme = last.map_or_else(|| self.now.clone(), |end| self.lex(end));
            last = Some(lexeme.span.end);
            lexeme
        })
    }

    fn advance(&mut self) {
        self.go_to(self.now.span.end);
    }

    fn go_to(&mut self, offset: usize) {
        self.now = self.lex(offset);
        self.indent = self.now.indent.unwrap_or(self.indent);
    }

    fn take(&mut self, token: Token<'_>) -> bool {
        let present = self.now.token == token;
        if present {
            self.advance();
        }
        present
    }

    fn begin(&mut self, construct: Construct) {
        self.frames.push(Frame { construct, function: self.application.take() });
        self.deepest = self.deepest.max(self.frames.len());
    }

    fn open_parenthesis(&mut self) {
        self.begin(Construct::Parenthesis { offset: self.now.span.start as u32 });
        self.parentheses += 1;
        self.advance();
    }

    /// Makes `argument` the next of the application in hand.
    fn apply(&mut self, argument: ExprId) {
        let function = self.application;
        self.application = Some(
            function.map_or(argument, |function| self.tree().add(Expr::Apply(function, argument))),
        );
    }

    /// Ends the innermost frame, of which `expr` is made.
    fn finish(&mut self, expr: ExprId) {
        self.application = self.frames.pop().and_then(|frame| frame.function);
        self.apply(expr);
    }

    /// Ends the innermost construct if it needs no token of its own to end it.
    fn end_open_ended(&mut self) -> bool {
        let (Some(inner), Some(frame)) = (self.application, self.frames.last()) else {
            return false;
        };
        let (binder, expr) = match frame.construct {
            Construct::Lambda(binder) => {
                (self.lambdas.pop().unwrap_or(binder), Expr::Lambda(binder, inner))
            }
            Construct::Scope(id) => (self.tree().definition(id).binder, Expr::Let(id, inner)),
            Construct::Parenthesis { .. } | Construct::Value => return false,
        };
        self.tree().unbind(binder);
        let expr = self.tree().add(expr);
        self.finish(expr);
        true
    }

    /// A closing token ends the innermost construct. Those that need no such token leave it in view.
    fn end(&mut self) -> Result<(), ParseError> {
        if self.end_open_ended() {
            return Ok(());
        }
        match (self.application, self.frames.last().map(|frame| frame.construct), self.now.token) {
            (Some(inner), Some(Construct::Parenthesis { .. }), Token::Close) => {
                self.parentheses -= 1;
                self.advance();
                self.finish(inner);
                Ok(())
            }
            (Some(_), Some(Construct::Parenthesis { offset }), Token::End) => {
                Err(self.never_closed(offset).into())
            }
            (Some(_), Some(Construct::Value), closer) if self.ends_value(closer) => {
                self.end_value()
            }
            _ => Err(self.expected_more().into()),
        }
    }

    fn is_in_call(&self) -> bool {
        matches!(self.format(), Format::JavaScript | Format::Python) && self.parentheses > 0
    }

    /// `f(a, b)` is `f(a)(b)`.
    fn next_argument(&mut self) -> Result<(), SyntaxError> {
        if self.end_open_ended() {
            return Ok(());
        }
        let (Some(argument), Some(Frame { construct, function: Some(_) })) =
            (self.application, self.frames.last())
        else {
            return Err(self.expected_more());
        };
        let construct = *construct;
        self.finish(argument);
        self.begin(construct);
        self.advance();
        Ok(())
    }
}
