//! The definitions that are in force, and the reading of terms under them.

use std::sync::LazyLock;

use rpds::HashTrieSetSync;

use super::{Form, Query, has_names};
use crate::names::Standing;
use crate::{
    Budget, Entry, Exhausted, Format, Glossary, Guess, Notation, Note, ParseError, Program, Reader,
    Term,
};

/// A [`Reader`], with what its definitions are known to equal. Clones share both.
#[derive(Clone, Debug, Default)]
pub struct Scope {
    reader: Reader,
    glossary: Glossary,
    /// The notation of the latest addition to the prelude.
    added_in: Option<Notation>,
    /// The names that an import listed in vain.
    lacking: HashTrieSetSync<String>,
}

/// A term that has been read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Input {
    /// The term.
    pub program: Program,
    /// The notation that it was written in.
    pub notation: Notation,
    /// The notation of its steps, and of messages about it. If it has only names, and so shows no
    /// notation of its own, that is the one that they were defined in.
    pub quoted_in: Notation,
    /// The definitions that it can see, if its query needs them.
    pub(super) glossary: Glossary,
}

impl Input {
    /// A term that can see no definition.
    pub fn new(program: Program, notation: Notation) -> Self {
        Scope::default().input(program, notation, true, Glossary::default())
    }
}

/// A text that has been read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Entered {
    /// Its term, unless it has only definitions.
    pub input: Option<Input>,
    /// How it was read.
    pub format: Format,
    /// The notation to answer it in.
    pub notation: Notation,
    /// What its writer should know.
    pub notes: Vec<Note>,
}

impl From<Reader> for Scope {
    fn from(reader: Reader) -> Self {
        Self { reader, ..Self::default() }
    }
}

impl Scope {
    /// What `import` calls [`Reader::LIBRARY`].
    pub const LIBRARY: &str = "std";

    /// A reader whose own definitions are the library's.
    pub(super) fn library() -> &'static Reader {
        static LIBRARY: LazyLock<Reader> = LazyLock::new(|| {
            let mut reader = Reader::new();
            reader.enter(Reader::LIBRARY, Format::Lam).expect("the library is tested to parse");
            reader
        });
        &LIBRARY
    }

    /// The definitions.
    pub fn reader(&self) -> &Reader {
        &self.reader
    }

    /// The memory that the scope holds. The budgets that it is given are for what comes on top.
    pub fn bytes(&self) -> usize {
        self.reader.bytes() + self.glossary.bytes()
    }

    /// The reader counts its own definitions.
    pub(super) fn reader_within(&mut self, budget: &Budget) -> &mut Reader {
        let memory = budget.memory.saturating_add(self.reader.bytes());
        self.reader.set_budget(budget.clone().with_memory(memory));
        &mut self.reader
    }

    /// Does `work`, whose definitions get this `standing` among those that could name an answer.
    fn with_standing<T>(&mut self, standing: Standing, work: impl FnOnce(&mut Self) -> T) -> T {
        let first = self.reader.definitions().len();
        let result = work(self);
        self.glossary.set_standing(first..self.reader.definitions().len(), standing);
        result
    }

    /// From now on, the `let`s around the term of a text that is kept are kept too.
    pub fn keep_lets(&mut self) {
        self.reader = self.reader.clone().keeping_lets();
    }

    /// Adds a user's definitions to the prelude.
    pub fn add_prelude(
        &mut self,
        text: &str,
        guess: Guess,
        budget: &Budget,
    ) -> Result<Entry, ParseError> {
        let entry = self.with_standing(Standing::Added, |scope| {
            scope.reader_within(budget).read_prelude(text, guess)
        })?;
        if entry.shows_notation && has_names(entry.notation) {
            self.added_in = Some(entry.notation);
        }
        Ok(entry)
    }

    /// Adds [`Reader::LIBRARY`] to the prelude. It builds on the definitions that there are, unless
    /// it `is_whole`: then it brings the built-in ones that it needs, and keeps them to itself.
    pub fn add_library(&mut self, is_whole: bool, budget: &Budget) -> Result<(), ParseError> {
        if is_whole {
            self.import(Self::library(), None, budget)?;
        }
        self.added_in.get_or_insert(Notation::Lam);
        let text = if is_whole { "" } else { Reader::LIBRARY };
        self.reader_within(budget).define_prelude(text, Format::Lam)
    }

    /// Takes the definitions of `from`, or those with these `names`, as [`Reader::import`] does.
    pub(super) fn import(
        &mut self,
        from: &Reader,
        names: Option<&[String]>,
        budget: &Budget,
    ) -> Result<Vec<String>, ParseError> {
        let is_library = std::ptr::eq(from, Self::library());
        let standing = if is_library { Standing::Prelude } else { Standing::Own };
        self.with_standing(standing, |scope| scope.reader_within(budget).import(from, names))
    }

    pub(super) fn lacks(&self, name: &str) -> bool {
        self.lacking.contains(name)
    }

    /// Makes a name that could not be imported a free variable.
    pub(super) fn forget(&mut self, name: &str) {
        self.lacking.insert_mut(name.to_owned());
        self.reader.forget(name);
        self.glossary.forget(name);
    }

    pub(super) fn input(
        &self,
        program: Program,
        notation: Notation,
        is_shown: bool,
        glossary: Glossary,
    ) -> Input {
        Input { program, notation, quoted_in: self.quoted_in(notation, is_shown), glossary }
    }

    /// The [`Input::quoted_in`] of a text in `notation`, which may be only the default.
    pub(super) fn quoted_in(&self, notation: Notation, is_shown: bool) -> Notation {
        let own = if notation == Notation::Blc8 { Notation::Blc } else { notation.with_lambdas() };
        self.added_in.filter(|_| !is_shown).unwrap_or(own)
    }

    /// Defines `name` as an answer, which is never used to name another.
    pub fn remember(&mut self, name: &str, term: &Term, budget: &Budget) -> Result<(), ParseError> {
        self.with_standing(Standing::None, |scope| scope.reader_within(budget).define(name, term))
    }

    /// Reads a text for `query`, and keeps its definitions if it is one to `keep`.
    pub fn enter(
        &mut self,
        text: &str,
        guess: Guess,
        query: &Query,
        budget: &Budget,
        keep: impl FnOnce(&Entry) -> bool,
    ) -> Result<Entered, ParseError> {
        self.reader_within(budget);
        let glossary = self.glossary_for(text, guess, query, budget)?;
        let Entry { program, format, notation, shows_notation, notes, .. } =
            self.reader.read_and_keep(text, guess, keep)?;
        let input = program.map(|program| self.input(program, notation, shows_notation, glossary));
        Ok(Entered { input, format, notation, notes })
    }

    /// Reads a term in [`Format::Blc8`] for `query`.
    pub fn enter_packed(
        &mut self,
        bytes: &[u8],
        query: &Query,
        budget: &Budget,
    ) -> Result<Entered, ParseError> {
        let program = self.reader_within(budget).parse_packed(bytes)?;
        let glossary = self.glossary_for("", Guess::Unknown, query, budget)?;
        let (format, notation) = (Format::Blc8, Notation::Blc8);
        let input = Some(self.input(program, notation, true, glossary));
        Ok(Entered { input, format, notation, notes: Vec::new() })
    }

    pub(super) fn glossary(&mut self, budget: &Budget) -> Result<Glossary, Exhausted> {
        self.glossary.learn(&self.reader, budget).map(|()| self.glossary.clone())
    }

    /// The glossary with every definition that the text's term can see, if the query needs it.
    pub(super) fn glossary_for(
        &mut self,
        text: &str,
        guess: Guess,
        query: &Query,
        budget: &Budget,
    ) -> Result<Glossary, Exhausted> {
        if query.form != Form::Names {
            return Ok(Glossary::default());
        }
        let mut glossary = self.glossary(budget)?;
        // An error in the text comes again when that is read in earnest.
        self.reader
            .at_term(text, guess, |reader| glossary.learn(reader, budget))
            .unwrap_or(Ok(()))?;
        Ok(glossary)
    }
}
