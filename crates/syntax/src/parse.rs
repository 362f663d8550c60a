//! Reading terms: the entry points, and the definitions that an input starts out with.

mod blc;
mod expand;
mod grammar;
mod hints;
pub(crate) mod lexer;
mod lines;
mod tree;

use std::str::FromStr;
use std::sync::LazyLock;

use crate::encoding::check_length;
use crate::{Budget, Format, ParseError, Program, SyntaxError, SyntaxErrorKind, Term};
use grammar::Parser;
pub use lines::{Line, lines};
use tree::Tree;

/// What a definition's own name means inside it, in [`Format::Lam`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SelfReference {
    /// The definition itself, unless the input has an outer binding of the name and the definition
    /// is used: that is an error.
    #[default]
    Unambiguous,
    /// The definition itself, as in John Tromp's programs.
    Recursive,
    /// The outer binding, as in lambda-n-ways.
    Outer,
}

/// A parser, with the definitions that are in scope before its input begins.
#[derive(Clone, Debug)]
pub struct Reader {
    tree: Tree,
    self_reference: SelfReference,
    budget: Budget,
}

static PRELUDE: LazyLock<Tree> = LazyLock::new(|| {
    let mut reader = Reader::without_prelude();
    reader.define_prelude(Reader::PRELUDE, Format::Mlc).expect("the prelude is tested to parse");
    reader.tree
});

impl Default for Reader {
    fn default() -> Self {
        Self::new()
    }
}

impl Reader {
    /// The source of the built-in definitions.
    pub const PRELUDE: &str = include_str!("prelude.mlc");

    /// A reader that knows the [prelude](Self::PRELUDE).
    pub fn new() -> Self {
        Self { tree: PRELUDE.clone(), ..Self::without_prelude() }
    }

    /// A reader that knows no names.
    pub fn without_prelude() -> Self {
        let (tree, self_reference, budget) = Default::default();
        Self { tree, self_reference, budget }
    }

    /// The same reader, with another meaning for a definition's own name.
    #[must_use]
    pub fn with_self_reference(self, self_reference: SelfReference) -> Self {
        Self { self_reference, ..self }
    }

    /// The same reader, under another budget.
    #[must_use]
    pub fn with_budget(self, budget: Budget) -> Self {
        Self { budget, ..self }
    }

    /// The names defined so far, oldest first.
    pub fn defined_names(&self) -> impl Iterator<Item = &str> {
        self.tree.defined_names()
    }

    /// Parses definitions followed by one term. The reader does not keep the definitions.
    pub fn parse(&self, text: &str, format: Format) -> Result<Program, ParseError> {
        self.clone().enter(text, format)?.ok_or_else(|| {
            let end = text.trim_end().len();
            let message = match lines(text, format).next() {
                Some(_) => "expected a term after the definitions",
                None => "the input is empty: expected a term",
            };
            SyntaxError::new(SyntaxErrorKind::NoTerm, text, end..end, message).into()
        })
    }

    /// [`parse`](Self::parse), but refuses a text that looks like one closed term a line.
    pub fn parse_file(&self, text: &str, format: Format) -> Result<Program, ParseError> {
        check_length(text.len())?;
        lines::refuse_several_terms(self, text, format)?;
        self.parse(text, format)
    }

    /// Parses a term in [`Format::Blc8`].
    pub fn parse_packed(&self, bytes: &[u8]) -> Result<Program, ParseError> {
        check_length(bytes.len())?;
        Ok(blc::parse_packed(bytes, &self.budget)?.into())
    }

    /// Parses the term that `bytes` begin with, and leaves the rest of them, which may be its input.
    /// It is in [`Format::Blc8`] if it `is_packed`, and otherwise in [`Format::Blc`] without comments.
    /// An error's column is a byte.
    pub fn parse_binary_start(
        &self,
        bytes: &mut dyn Iterator<Item = u8>,
        is_packed: bool,
    ) -> Result<Program, ParseError> {
        Ok(blc::parse_start(bytes, is_packed, &self.budget)?.into())
    }

    /// Keeps the definitions in `text`, and returns its term if it has one.
    /// After an error the reader is as it was.
    pub fn enter(&mut self, text: &str, format: Format) -> Result<Option<Program>, ParseError> {
        check_length(text.len())?;
        match format {
            Format::Blc => return Ok(Some(blc::parse_digits(text, &self.budget)?.into())),
            Format::Blc8 => return self.parse_packed(text.as_bytes()).map(Some),
            Format::Mlc | Format::Lam => {}
        }
        let mut tree = self.tree.clone();
        let term = Parser::new(&mut tree, text, format, self).parse()?;
        let program = expand::expand(&tree, term, text, &self.budget)?;
        tree.end_input();
        self.tree = tree;
        Ok(program)
    }

    /// Keeps the definitions in `text` as a prelude. A term in it is an error.
    pub fn define_prelude(&mut self, text: &str, format: Format) -> Result<(), ParseError> {
        let mut extended = self.clone();
        if extended.enter(text, format)?.is_some() {
            let span = lines(text, format).last().map_or(0..0, |line| line.span());
            let message = "expected only definitions, each as `name = term;`, but found a term";
            return Err(SyntaxError::new(SyntaxErrorKind::Grammar, text, span, message).into());
        }
        extended.tree.end_prelude();
        *self = extended;
        Ok(())
    }
}

/// Parses a term in the format it appears to be in, with the prelude.
impl FromStr for Program {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        Reader::new().parse(text, Format::detect(text))
    }
}

/// Parses a term in the format it appears to be in, with the prelude.
impl FromStr for Term {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        text.parse().map(Program::into_term)
    }
}
