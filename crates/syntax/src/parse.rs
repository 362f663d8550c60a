//! Reading terms: the entry points, and the definitions that an input starts out with.

mod blc;
mod defined;
mod doubts;
mod examine;
mod expand;
mod finding;
mod grammar;
mod guess;
mod hints;
mod import;
mod letters;
mod lines;
mod numeral;
mod script;
pub(crate) mod signs;
mod ski;
mod tree;
mod wording;

use std::str::FromStr;
use std::sync::{Arc, LazyLock};

use crate::encoding::check_length;
use crate::{
    Budget, Entry, Format, Guess, ParseError, Program, SyntaxError, SyntaxErrorKind, Term,
};
pub use defined::Defined;
use examine::{Examined, Request};
pub use lines::{Line, Sequel, lines};
pub use script::Statements;
use tree::{Additions, Library};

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

#[derive(Clone, Copy, Debug, Default)]
struct Settings {
    self_reference: SelfReference,
    /// Whether a number that has no definition is a numeral.
    has_numerals: bool,
    keeps_lets: bool,
    /// For a derivation: whether the built-in prelude's words are free variables, and whether the
    /// term is also wanted with its definitions by name.
    hides_prelude: bool,
    keeps_written: bool,
}

/// A parser, with the definitions that are in scope before its input begins. Clones share those,
/// and an input takes no longer to read for the ones that it does not use.
#[derive(Clone, Debug)]
pub struct Reader {
    library: Arc<Library>,
    settings: Settings,
    budget: Budget,
}

static PRELUDE: LazyLock<Arc<Library>> = LazyLock::new(|| {
    let mut reader = Reader::without_prelude();
    reader.define_prelude(Reader::PRELUDE, Format::Mlc).expect("the prelude is tested to parse");
    Arc::make_mut(&mut reader.library).end_builtin();
    reader.library
});

impl Default for Reader {
    fn default() -> Self {
        Self::new()
    }
}

impl Reader {
    /// The source of the built-in definitions.
    pub const PRELUDE: &str = include_str!("prelude.mlc");

    /// The source of more definitions, in [`Format::Lam`], for [`define_prelude`](Self::define_prelude):
    /// pairs, comparison, division, list functions, and Scott and binary numerals.
    pub const LIBRARY: &str = include_str!("std.lam");

    /// A reader that knows the [prelude](Self::PRELUDE), and every decimal numeral.
    pub fn new() -> Self {
        let settings = Settings { has_numerals: true, ..Settings::default() };
        Self { library: PRELUDE.clone(), settings, budget: Budget::default() }
    }

    /// A reader that knows every decimal numeral, and none of the prelude's names.
    pub fn numerals_only() -> Self {
        Self { library: Arc::default(), ..Self::new() }
    }

    /// A reader that knows no names.
    pub fn without_prelude() -> Self {
        let (library, settings, budget) = Default::default();
        Self { library, settings, budget }
    }

    /// The same reader, with another meaning for a definition's own name.
    #[must_use]
    pub fn with_self_reference(self, self_reference: SelfReference) -> Self {
        Self { settings: Settings { self_reference, ..self.settings }, ..self }
    }

    /// The same reader, under another budget.
    #[must_use]
    pub fn with_budget(self, budget: Budget) -> Self {
        Self { budget, ..self }
    }

    /// The same reader, which also keeps the definitions of a `let … in` around a whole term.
    #[must_use]
    pub fn keeping_lets(self) -> Self {
        Self { settings: Settings { keeps_lets: true, ..self.settings }, ..self }
    }

    /// Replaces the budget.
    pub fn set_budget(&mut self, budget: Budget) {
        self.budget = budget;
    }

    /// The names defined so far, oldest first.
    pub fn defined_names(&self) -> impl Iterator<Item = &str> {
        self.definitions().filter(|defined| !defined.is_hidden()).map(Defined::name)
    }

    /// The memory that the definitions hold.
    pub fn bytes(&self) -> usize {
        self.library.bytes()
    }

    /// Parses definitions followed by one term. The reader does not keep the definitions.
    pub fn parse(&self, text: &str, format: Format) -> Result<Program, ParseError> {
        Ok(self.examine(text, &Request::new(Guess::Exactly(format)))?.entry.into_program(text)?)
    }

    /// Parses definitions followed by one term, in whatever notation they are written.
    pub fn parse_any(&self, text: &str) -> Result<Program, ParseError> {
        Ok(self.examine(text, &Request::new(Guess::Unknown))?.entry.into_program(text)?)
    }

    /// [`parse`](Self::parse), but refuses a text that looks like one closed term a line, or like
    /// other [statements](Self::next_statement).
    pub fn parse_file(&self, text: &str, format: Format) -> Result<Program, ParseError> {
        Ok(self.read(text, Guess::Exactly(format))?.into_program(text)?)
    }

    /// Reads any definitions and a term if there is one, in whatever notation they are written.
    /// It refuses what [`parse_file`](Self::parse_file) does, and keeps nothing.
    ///
    /// ```
    /// use fanmatch_syntax::{Format, Guess, Reader};
    ///
    /// let entry = Reader::new().read("λxy.yx", Guess::Unknown)?;
    /// assert_eq!((entry.format, entry.notes.len()), (Format::Textbook, 1));
    /// assert_eq!(entry.into_program("λxy.yx")?.to_string(), "x, y: y x");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn read(&self, text: &str, guess: Guess) -> Result<Entry, ParseError> {
        Ok(self.examine(text, &Request::file(guess))?.entry)
    }

    /// [`read`](Self::read), but the definitions are kept if the entry is one to `keep`.
    /// After an error the reader is as it was.
    pub fn read_and_keep(
        &mut self,
        text: &str,
        guess: Guess,
        keep: impl FnOnce(&Entry) -> bool,
    ) -> Result<Entry, ParseError> {
        let Examined { entry, additions, .. } = self.examine(text, &Request::file(guess))?;
        self.keep(additions.filter(|_| keep(&entry)))?;
        Ok(entry)
    }

    /// Lets `look` see the reader with every definition that the term of `text` can see, those of a
    /// `let … in` around it too. Afterwards the reader is as it was, and unlike a clone that is
    /// changed, it has not been copied. A text without a term adds nothing.
    pub fn at_term<T>(
        &mut self,
        text: &str,
        guess: Guess,
        look: impl FnOnce(&Self) -> T,
    ) -> Result<T, ParseError> {
        let Examined { entry, additions, .. } =
            self.clone().keeping_lets().examine(text, &Request::file(guess))?;
        let Some(additions) = additions.filter(|_| entry.program.is_some()) else {
            return Ok(look(self));
        };
        let undo = self.library.before(&additions);
        let seen = self.keep(Some(additions)).map(|()| look(self));
        Arc::make_mut(&mut self.library).undo(undo);
        seen
    }

    /// The guesses under which to read two texts that are to be compared, so that their de Bruijn
    /// indices have one base, and `xy` is two names in both or in neither.
    ///
    /// ```
    /// use fanmatch_syntax::{Format, Guess, Reader};
    ///
    /// let reader = Reader::new();
    /// let [first, _] = reader.settle([("λ λ 1", Guess::Unknown), ("λ λ 0", Guess::Unknown)]);
    /// assert_eq!(reader.read("λ λ 1", first)?.format, Format::DeBruijnFromZero);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn settle(&self, pair: [(&str, Guess); 2]) -> [Guess; 2] {
        let formats = pair.map(|(text, guess)| Some(self.read(text, guess).ok()?.format));
        [0, 1].map(|side| match (pair[side].1, formats[side], formats[1 - side]) {
            (guess @ Guess::Exactly(_), ..) => guess,
            (_, Some(own), Some(other)) if guess::yields(own, other) => Guess::Beside(other),
            (guess, ..) => guess,
        })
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
        let Examined { entry, additions, .. } =
            self.examine(text, &Request::new(Guess::Exactly(format)))?;
        self.keep(additions)?;
        Ok(entry.program)
    }

    /// Keeps the definitions in `text` as a prelude. A term in it is an error.
    pub fn define_prelude(&mut self, text: &str, format: Format) -> Result<(), ParseError> {
        self.read_prelude(text, Guess::Exactly(format)).map(drop)
    }

    /// [`define_prelude`](Self::define_prelude), in whatever notation the text is written.
    pub fn read_prelude(&mut self, text: &str, guess: Guess) -> Result<Entry, ParseError> {
        let examined = self.examine(text, &Request::new(guess)).map_err(|error| {
    let is_syntax = matches!(&error, ParseError::Syntax(own) if own.kind == SyntaxErrorKind::Grammar);
    let statement = is_syntax.then(|| script::is_meant(text, guess, None)).flatten();
    let message = "expected only definitions, but found another statement; a script can `import` these";
    statement.map_or(error, |span| SyntaxError::new(SyntaxErrorKind::Grammar, text, span, message).into())
});
        let Examined { entry, additions, .. } = examined?;
        if entry.program.is_some() {
            let span = lines(text, entry.format).last().map_or(0..0, |line| line.span());
            let message = "expected only definitions, each as `name = term;`, but found a term";
            return Err(SyntaxError::new(SyntaxErrorKind::Grammar, text, span, message).into());
        }
        self.keep(additions)?;
        Arc::make_mut(&mut self.library).end_prelude();
        Ok(entry)
    }

    fn keep(&mut self, additions: Option<Additions>) -> Result<(), ParseError> {
        Ok(additions
            .map_or(Ok(()), |additions| Arc::make_mut(&mut self.library).append(additions))?)
    }
}

impl Entry {
    /// The term of the entry that `text` was read as, or the error that there is none.
    pub fn into_program(self, text: &str) -> Result<Program, SyntaxError> {
        self.program.ok_or_else(|| SyntaxError::no_term(text, self.format))
    }
}

impl SyntaxError {
    /// The error for a `text` that has only blanks, comments and definitions.
    pub fn no_term(text: &str, format: Format) -> Self {
        let end = text.trim_end().len();
        let message = match lines(text, format).find(|line| !line.text.starts_with(';')) {
            Some(_) => "expected a term after the definitions",
            None => "the input is empty: expected a term",
        };
        Self::new(SyntaxErrorKind::NoTerm, text, end..end, message)
    }
}

impl Term {
    /// Parses MLC's notation with no prelude, so that it undoes [`Display`](std::fmt::Display).
    /// [`str::parse`] would take a free `K` for the prelude's.
    pub fn parse_plain(text: &str) -> Result<Self, ParseError> {
        Reader::without_prelude().parse(text, Format::Mlc).map(Program::into_term)
    }
}

/// Parses a term in the format it appears to be in, with the prelude.
impl FromStr for Program {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        Reader::new().parse_any(text)
    }
}

/// Parses a term in the format it appears to be in, with the prelude.
impl FromStr for Term {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        text.parse().map(Program::into_term)
    }
}
