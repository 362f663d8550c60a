//! The grammar of the textual languages. Nesting lives on a stack of frames, not the call stack.

mod binders;
mod definitions;
mod errors;
mod forms;
mod groups;
pub(super) mod heads;
mod layout;
mod lists;
mod variables;
mod watch;

use std::cell::{Cell, OnceCell};
use std::ops::Range;

use super::finding::Finding;
use super::tree::{BinderId, Expr, ExprId, Mark, Member, Tree};
use super::{Reader, Settings, ski};
use crate::dialect::{Application, Binders, Dialect, Form, Order};
use crate::lexer::Lexer;
use crate::token::{Lexeme, Token};
use crate::{Budget, FallibleVec, Format, ParseError};
use definitions::{Setting, Value};
use groups::Group;

/// A construct that has begun and not ended.
#[derive(Clone, Copy)]
enum Construct {
    Parenthesis {
        offset: u32,
    },
    List {
        offset: u32,
    },
    /// What the keyword or sign here closes: `then`, `else`, `end` or `}`.
    Until(Closer),
    /// The value of the innermost definition that is open.
    Value,
    // The rest reach as far right as they can.
    Lambda(BinderId),
    /// The definitions of the innermost group, and then their scope.
    Scope,
    /// What follows `else` or `$`.
    Argument,
    /// What follows this and `∘`.
    Composed(ExprId),
}

#[derive(Clone, Copy, PartialEq)]
enum Closer {
    Then,
    Else,
    End,
    Brace,
}

impl Closer {
    const fn text(self) -> &'static str {
        match self {
            Self::Then => "then",
            Self::Else => "else",
            Self::End => "end",
            Self::Brace => "}",
        }
    }
}

struct Frame {
    construct: Construct,
    /// The application of which the construct is the next argument.
    function: Option<ExprId>,
    start: Mark,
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
    /// Whether the term goes on after something that could have ended it.
    pub(super) may_be_several: bool,
    /// A definition whose value has its own name in it, and the place.
    pub(super) mentions_itself: Option<Range<usize>>,
    /// What may not have been meant.
    pub(super) doubts: Vec<Finding>,
    /// A word such as `def` that was taken to begin a definition.
    definer: Option<&'a str>,
}

impl<'a> Parsed<'a> {
    /// What there is before the first token.
    pub(super) fn new(tree: Tree<'a>, format: Format) -> Self {
        Self {
            tree,
            format,
            root: None,
            lasting: usize::MAX,
            unindented: None,
            may_be_several: false,
            mentions_itself: None,
            doubts: Vec::new(),
            definer: None,
        }
    }
}

/// The readings that are tried only when the first is seen to be wrong.
#[derive(Clone, Copy, PartialEq)]
enum Attempt {
    First,
    /// A `def` before a definition is that definition's name.
    WithoutDefiners,
    /// Brackets that could be parts of names are those of lists.
    WithLists,
}

pub(super) struct Parser<'a> {
    parsed: Parsed<'a>,
    lexer: Lexer<'a>,
    dialect: &'static Dialect,
    settings: Settings,
    attempt: Attempt,
    budget: Budget,
    rounds: usize,
    /// The token in view, and the indentation of its line.
    now: Lexeme<'a>,
    indent: usize,
    frames: Vec<Frame>,
    /// The most frames so far. Their memory stays in use after they end.
    deepest: usize,
    /// The definitions that are open, the open brackets of any sort inside the last, and the open λs.
    values: Vec<Value>,
    parentheses: u32,
    lambdas: Vec<BinderId>,
    /// The groups of definitions that are in scope, the top level's first, and all their members.
    groups: Vec<Group>,
    members: Vec<Member>,
    /// The items of the open lists, with a gap before each list.
    items: Vec<Option<ExprId>>,
    /// How many of the frames a keyword will close.
    awaited_words: u32,
    /// Where each `if` stands that has a `then` and an `else`.
    conditionals: OnceCell<Vec<usize>>,
    /// The application read so far in the innermost frame.
    application: Option<ExprId>,
    /// The indentation of the term's first line, and where the term began.
    term_indent: usize,
    term_start: Mark,
    /// How many top-level definitions came before the `let` that is open there.
    before_let: Option<usize>,
    /// No binder's end lies before this offset. It keeps the search for one linear.
    no_binders_until: usize,
    /// The same for a stretch of names in which no definition begins.
    headless: Cell<(usize, usize)>,
}

impl<'a> Parser<'a> {
    pub(super) fn parse(
        reader: &'a Reader,
        text: &'a str,
        format: Format,
    ) -> Result<Parsed<'a>, ParseError> {
        if format.dialect().is_combinators() {
            return ski::parse(reader, text);
        }
        let attempt = |attempt| Self::new(reader, text, format, attempt).run();
        let first = attempt(Attempt::First);
        let may_have_lists = || {
            format.dialect().binders == Binders::Colon
                && reader.settings.has_numerals
                && text.contains('[')
        };
        let second = match &first {
            Ok(Parsed { definer: Some(word), tree, .. }) if tree.first_free(word).is_some() => {
                attempt(Attempt::WithoutDefiners)
            }
            Ok(parsed) if may_have_lists() && lists::has_piece_of_list(&parsed.tree) => {
                attempt(Attempt::WithLists)
            }
            Err(ParseError::Syntax(_)) if may_have_lists() => attempt(Attempt::WithLists),
            _ => return first,
        };
        match (&first, &second) {
            (Ok(_), Err(ParseError::Syntax(_))) => first,
            _ => second,
        }
    }

    fn new(reader: &'a Reader, text: &'a str, format: Format, attempt: Attempt) -> Self {
        let (mut tree, dialect) = (Tree::new(&reader.library), format.dialect());
        tree.hides_prelude = reader.settings.hides_prelude;
        if dialect.scope.order == Order::Any
            || text.contains("where")
            || dialect.has_form("and", Form::And) && text.contains("and")
        {
            tree.keep_uses();
        }
        let mut lexer = Lexer::new(text, dialect);
        lexer.frees_brackets = attempt == Attempt::WithLists;
        Self {
            groups: vec![Group::new(dialect.scope.order, tree.mark(), 0)],
            term_start: tree.mark(),
            parsed: Parsed::new(tree, format),
            lexer,
            dialect,
            settings: reader.settings,
            attempt,
            budget: reader.budget.less(reader.library.bytes()),
            rounds: 0,
            now: Lexeme { token: Token::End, span: 0..0, indent: None, follows_comment: false },
            indent: 0,
            frames: Vec::new(),
            deepest: 0,
            values: Vec::new(),
            parentheses: 0,
            lambdas: Vec::new(),
            members: Vec::new(),
            items: Vec::new(),
            awaited_words: 0,
            conditionals: OnceCell::new(),
            application: None,
            term_indent: 0,
            before_let: None,
            no_binders_until: 0,
            headless: Cell::default(),
        }
    }

    fn run(mut self) -> Result<Parsed<'a>, ParseError> {
        self.advance();
        while self.now.token != Token::End || !self.frames.is_empty() {
            self.poll()?;
            self.step()?;
        }
        self.end_top_level()?;
        Ok(Parsed { root: self.application, ..self.parsed })
    }

    fn step(&mut self) -> Result<(), ParseError> {
        if self.now.token == Token::Semicolon && self.skip_semicolon() || self.end_by_layout()? {
            return Ok(());
        } else if self.frames.is_empty() && self.application.is_none() {
            (self.term_indent, self.term_start) = (self.indent, self.parsed.tree.mark());
            if self.statement()? {
                return Ok(());
            }
        }
        match self.now.token {
            Token::Name(_) | Token::Word(_) => {
                if !self.keyword()? && !self.named_abstraction()? {
                    self.variable()?;
                }
            }
            Token::Open => {
                if !self.parenthesised_binders()? {
                    self.begin_bracket(Construct::Parenthesis { offset: self.offset() });
                    self.after_parenthesis()?;
                }
            }
            Token::Lambda => self.lambda_binders()?,
            Token::Let => self.inner_let()?,
            Token::OpenList => self.open_list()?,
            Token::OpenBlock if self.application.is_none() && !self.lambdas.is_empty() => {
                self.begin_until(Closer::Brace);
                self.block()?;
            }
            Token::Close
            | Token::CloseList
            | Token::CloseBlock
            | Token::Comma
            | Token::Semicolon
            | Token::In
            | Token::End => self.end()?,
            _ => {
                if !self.keyword()? {
                    return Err(self.expected_more().into());
                }
            }
        }
        Ok(())
    }

    fn tree(&mut self) -> &mut Tree<'a> {
        &mut self.parsed.tree
    }

    fn is_bound(&self, name: &str) -> bool {
        self.parsed.tree.look_up(name).is_some()
    }

    fn offset(&self) -> u32 {
        self.now.span.start as u32
    }

    fn poll(&mut self) -> Result<(), ParseError> {
        self.rounds += 1;
        let stacks = || {
            let groups = self.groups.bytes() + self.members.bytes() + self.values.bytes();
            self.deepest * size_of::<Frame>() + groups + self.lambdas.bytes() + self.items.bytes()
        };
        Ok(self.budget.poll(self.rounds, || self.parsed.tree.bytes() + stacks())?)
    }

    fn lex(&self, from: usize) -> Lexeme<'a> {
        self.lexer.next(from, &|run| self.is_bound(run))
    }

    fn after(&self, lexeme: &Lexeme<'_>) -> Lexeme<'a> {
        self.lex(lexeme.span.end)
    }

    /// The tokens from `first` on, and then the end for ever.
    fn from(&self, first: Lexeme<'a>) -> impl Iterator<Item = Lexeme<'a>> {
        let (mut first, mut end) = (Some(first), 0);
        std::iter::repeat_with(move || {
            let lexeme = first.take().unwrap_or_else(|| self.lex(end));
            end = lexeme.span.end;
            lexeme
        })
    }

    fn advance(&mut self) {
        self.go_to(self.now.span.end);
    }

    fn go_to(&mut self, offset: usize) {
        self.now = self.lex(offset);
        self.indent = self.now.indent.unwrap_or(self.indent);
        if self.now.follows_comment {
            self.watch_comments(offset);
        }
    }

    fn take(&mut self, token: Token<'_>) -> bool {
        let present = self.now.token == token;
        if present {
            self.advance();
        }
        present
    }

    fn require(&mut self, token: Token<'_>, expectation: &str) -> Result<(), ParseError> {
        if self.take(token) { Ok(()) } else { Err(self.expected(expectation).into()) }
    }

    fn begin(&mut self, construct: Construct) {
        let (function, start) = (self.application.take(), self.parsed.tree.mark());
        self.frames.push(Frame { construct, function, start });
        self.deepest = self.deepest.max(self.frames.len());
    }

    /// Begins what the token in view opens.
    fn begin_bracket(&mut self, construct: Construct) {
        self.begin(construct);
        self.parentheses += 1;
        self.advance();
    }

    fn begin_until(&mut self, closer: Closer) {
        self.begin(Construct::Until(closer));
        self.parentheses += 1;
        self.awaited_words += u32::from(closer != Closer::Brace);
    }

    fn innermost(&self) -> Option<Construct> {
        self.frames.last().map(|frame| frame.construct)
    }

    /// Makes `argument` the next of the application in hand.
    fn apply(&mut self, argument: ExprId) {
        let function = self.application;
        self.application =
            Some(function.map_or(argument, |function| self.tree().apply(function, argument)));
    }

    /// Ends the innermost frame, of which `expr` is made.
    fn finish(&mut self, expr: ExprId) {
        self.application = self.frames.pop().and_then(|frame| frame.function);
        self.apply(expr);
    }

    /// The same for a frame that the token in view closes.
    fn finish_bracket(&mut self, expr: ExprId) {
        self.parentheses -= 1;
        self.advance();
        self.finish(expr);
    }

    /// Ends the innermost construct if it needs no token of its own to end it.
    fn end_open_ended(&mut self) -> Result<bool, ParseError> {
        let (Some(inner), Some(construct)) = (self.application, self.innermost()) else {
            return Ok(false);
        };
        let expr = match construct {
            Construct::Lambda(binder) => {
                self.lambdas.pop();
                self.tree().unbind(binder);
                self.tree().add(Expr::Lambda(binder, inner))
            }
            Construct::Scope => self.end_group(inner)?,
            Construct::Argument => inner,
            Construct::Composed(outer) => self.tree().nameless_lambda(|tree, variable| {
                let argument = tree.apply(inner, variable);
                tree.apply(outer, argument)
            }),
            _ => return Ok(false),
        };
        self.finish(expr);
        self.poll().map(|()| true)
    }

    /// A closing token ends the innermost construct. Those that need no such token leave it in view.
    fn end(&mut self) -> Result<(), ParseError> {
        if self.end_open_ended()? {
            return Ok(());
        }
        let (Some(inner), Some(construct)) = (self.application, self.innermost()) else {
            return Err(self.expected_more().into());
        };
        match (construct, self.now.token) {
            (Construct::Parenthesis { .. }, Token::Close) => {
                self.finish_bracket(inner);
                self.watch_form_end();
            }
            (Construct::Parenthesis { .. }, Token::Comma) if self.is_in_call() => {
                self.finish(inner);
                self.begin(construct);
                self.advance();
            }
            (Construct::List { offset }, Token::Comma | Token::CloseList) => {
                self.end_item(inner, offset)?
            }
            (Construct::Parenthesis { offset } | Construct::List { offset }, Token::End) => {
                return Err(self.never_closed(offset).into());
            }
            (Construct::Until(closer), _) if self.written(&self.now) == closer.text() => {
                self.end_until(closer, inner)?
            }
            (Construct::Value, _) if self.ends_value() => self.end_value()?,
            _ => return Err(self.expected_more().into()),
        }
        Ok(())
    }

    /// Whether the innermost parenthesis has arguments, so that `f(a, b)` is `f(a)(b)`.
    fn is_in_call(&self) -> bool {
        self.dialect.application == Application::Call
            && self.frames.last().is_some_and(|frame| frame.function.is_some())
    }

    fn setting(&self) -> Option<Setting> {
        self.values.last().map(|value| value.setting)
    }
}
