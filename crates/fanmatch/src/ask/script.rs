//! A text of statements, and the files that it imports.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Claim, Input, Query, Scope};
use crate::{
    Budget, Derivation, Format, Guess, Note, Origin, ParseError, Place, Reader, Statement,
    StatementKind, Statements,
};

/// A text that statements are read from.
pub trait Document {
    /// The text.
    fn text(&self) -> &str;
    /// What is known of its format.
    fn guess(&self) -> Guess;
    /// What messages call it.
    fn name(&self) -> &str;
    /// What is the same for two documents if they are one file.
    fn identity(&self) -> Option<&Path>;
}

/// A text in memory that imports may know by a name.
#[derive(Clone, Copy, Debug)]
pub struct File<'a> {
    /// The script itself has none.
    pub name: Option<&'a str>,
    /// The text.
    pub text: &'a str,
    /// What is known of its format.
    pub guess: Guess,
}

impl Document for File<'_> {
    fn text(&self) -> &str {
        self.text
    }

    fn guess(&self) -> Guess {
        self.guess
    }

    fn name(&self) -> &str {
        self.name.unwrap_or("the input")
    }

    fn identity(&self) -> Option<&Path> {
        self.name.map(Path::new)
    }
}

/// A text that is no file.
impl Document for (&str, Guess) {
    fn text(&self) -> &str {
        self.0
    }

    fn guess(&self) -> Guess {
        self.1
    }

    fn name(&self) -> &str {
        "the input"
    }

    fn identity(&self) -> Option<&Path> {
        None
    }
}

/// What a statement leaves to do, once its definitions have been made.
#[derive(Debug)]
#[non_exhaustive]
pub enum Task {
    /// Nothing: it was a definition.
    Defined,
    /// To tell of the numerals that an imported file defines, if any, for they are not taken.
    Imported(Vec<String>),
    /// To tell why an import, or a part of it, failed. The names that it lists are then undefined.
    NotImported(String),
    /// To answer a term.
    Answer(Input),
    /// To judge `A == B` or `A != B`.
    Judge(Claim),
    /// To check a derivation, with [`check_derivation`](crate::check_derivation).
    Follow(Box<Derivation>),
    /// To tell why the derivation of this name is not checked.
    NotFollowed(String, String),
}

/// A statement that has been read.
#[derive(Debug)]
#[non_exhaustive]
pub struct Read {
    /// Where it is.
    pub place: Place,
    /// How it was read.
    pub format: Format,
    /// What its writer should know.
    pub notes: Vec<Note>,
    /// What is left to do.
    pub task: Task,
}

/// A statement of a script, or of a file that it imports.
#[derive(Debug)]
#[non_exhaustive]
pub struct Item<D> {
    /// The text that it is in.
    pub document: Arc<D>,
    /// Whether that is an imported one. Its terms, checks and derivations are passed over.
    pub is_imported: bool,
    /// The statement, or why it was not read.
    pub statement: Result<Read, ParseError>,
}

struct Import {
    statement: Read,
    names: Option<Vec<String>>,
}

/// Beside derivations no name may be given twice, as in Elsa: an exercise is known by its name, and
/// must not be passed by redefining what it is about.
#[derive(Default)]
struct Given {
    definitions: HashSet<Box<str>>,
    derivations: HashSet<String>,
    redefined: Option<String>,
}

impl Given {
    /// Takes in the reader's definitions after the first `old` ones.
    fn define(&mut self, reader: &Reader, old: usize) {
        let new = reader.definitions().rev().take_while(|defined| defined.number() >= old);
        for defined in new.filter(|defined| !defined.is_hidden()) {
            if !self.definitions.insert(defined.name().into()) {
                self.redefined = Some(defined.name().to_owned());
            }
        }
    }

    fn task(&mut self, derivation: Derivation) -> Task {
        let name = &derivation.name;
        let why = match (self.derivations.insert(name.clone()), &self.redefined) {
            (false, _) => format!("there is a derivation `{name}` already"),
            (_, Some(again)) => {
                format!("`{name}` is not checked, for `{again}` has been defined twice")
            }
            _ => return Task::Follow(derivation.into()),
        };
        Task::NotFollowed(derivation.name, why)
    }
}

/// A document that is being read.
struct Frame<D> {
    document: Arc<D>,
    statements: Statements,
    /// If it is imported: its own definitions, and the statement that waits for them.
    imported: Option<(Scope, Import)>,
}

impl<D: Document> Frame<D> {
    fn new(document: D, imported: Option<(Scope, Import)>) -> Self {
        let statements = Statements::new(document.text(), document.guess());
        Self { document: Arc::new(document), statements, imported }
    }
}

/// Gives a document's statements in order. It makes definitions and imports itself, and leaves the
/// rest to its caller, so that each statement can have a budget of its own.
///
/// ```
/// use fanmatch::ask::{Query, Scope, Script, Task};
/// use fanmatch::{Guess, Options, Reader};
///
/// let text = "import std\nhalf = \\n. Div n 2\nhalf 9 == 4";
/// let (mut script, mut scope) = (Script::new((text, Guess::Unknown), Reader::new()), Scope::default());
/// let (query, options, mut verdicts) = (Query::default(), Options::default(), Vec::new());
/// while let Some(item) = script.next(&mut scope, &query, &options.budget, |_, _| Err("no files".into())) {
///     if let Task::Judge(claim) = item.statement?.task {
///         verdicts.push(claim.judge(&mut scope, &query, &options).holds?);
///     }
/// }
/// assert_eq!(verdicts, [true]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Script<D> {
    /// The script's own is the first. Nothing recurses on the depth of imports.
    frames: Vec<Frame<D>>,
    /// What an imported file starts with.
    base: Reader,
    finished: HashMap<PathBuf, Reader>,
    given: Given,
    bytes: usize,
}

impl<D: Document> Script<D> {
    /// Each file that `document` imports sees the definitions of `base`, and none of its importer's.
    pub fn new(document: D, base: Reader) -> Self {
        let bytes = document.text().len();
        Self {
            frames: vec![Frame::new(document, None)],
            base,
            finished: HashMap::new(),
            given: Given::default(),
            bytes,
        }
    }

    /// The memory that the texts and the imported files' definitions hold.
    pub fn bytes(&self) -> usize {
        let reading = self.frames.last().and_then(|frame| frame.imported.as_ref());
        let own = self.frames.first().map_or(0, |frame| frame.statements.bytes());
        self.bytes
            + own
            + 64 * self.given.definitions.len()
            + reading.map_or(0, |(scope, _)| scope.bytes())
    }

    /// Reads the next statement into `scope`. `open` gets a document and what it imports, unless
    /// that is `std`, and gives the imported document or the reason why not.
    pub fn next(
        &mut self,
        scope: &mut Scope,
        query: &Query,
        budget: &Budget,
        mut open: impl FnMut(&D, &Origin) -> Result<D, String>,
    ) -> Option<Item<D>> {
        loop {
            let budget = &budget.less(self.bytes());
            let Frame { document, statements, imported } = self.frames.last_mut()?;
            let (document, is_imported) = (document.clone(), imported.is_some());
            let own = imported.as_mut().map_or(&mut *scope, |(own, _)| own);
            let old = own.reader().definitions().len();
            let Some(next) = own.reader_within(budget).next_statement(document.text(), statements)
            else {
                let (from, import) = self.frames.pop()?.imported?;
                self.bytes = self.bytes - document.text().len() + from.bytes();
                self.finished.extend(
                    document.identity().map(|file| (file.to_owned(), from.reader().clone())),
                );
                return self.complete(scope, import, Ok((from.reader(), document.name())), budget);
            };
            if !is_imported {
                self.given.define(own.reader(), old);
            }
            let Statement { place, format, notation, shows_notation, notes, kind, .. } = match next
            {
                Ok(statement) => statement,
                Err(error) => return Some(Item { document, is_imported, statement: Err(error) }),
            };
            let text = document.text().get(place.span.clone()).unwrap_or_default();
            let read = |task| Read { place, format, notes, task };
            let task = match kind {
                StatementKind::Import { from, names } => {
                    let import = Import { statement: read(Task::Defined), names };
                    let opened = match from {
                        Origin::Word(word) if word == Scope::LIBRARY => None,
                        from => Some(open(&document, &from)),
                    };
                    match self.begin(scope, import, opened, budget) {
                        None => continue,
                        done => return done,
                    }
                }
                StatementKind::Term(_)
                | StatementKind::Check { .. }
                | StatementKind::Derivation(_)
                    if is_imported =>
                {
                    continue;
                }
                StatementKind::Term(program) => {
                    let glossary = own.glossary_for(text, Guess::Exactly(format), query, budget);
                    glossary.map(|glossary| {
                        Task::Answer(own.input(program, notation, shows_notation, glossary))
                    })
                }
                StatementKind::Check { sides, is_equal } => {
                    let notation = own.quoted_in(notation, shows_notation);
                    Ok(Task::Judge(Claim { sides, is_equal, notation }))
                }
                StatementKind::Derivation(derivation) => Ok(self.given.task(derivation)),
                _ => Ok(Task::Defined),
            };
            let statement = task.map(read).map_err(ParseError::from);
            return Some(Item { document, is_imported, statement });
        }
    }

    /// Starts to read what was `opened`, or else `std`. If it need not be read, the import is complete.
    fn begin(
        &mut self,
        scope: &mut Scope,
        import: Import,
        opened: Option<Result<D, String>>,
        budget: &Budget,
    ) -> Option<Item<D>> {
        let document = match opened {
            None => {
                return self.complete(
                    scope,
                    import,
                    Ok((Scope::library(), Scope::LIBRARY)),
                    budget,
                );
            }
            Some(Err(why)) => return self.complete(scope, import, Err(why), budget),
            Some(Ok(document)) => document,
        };
        if let Some(file) = document.identity() {
            if let Some(reader) = self.finished.get(file).cloned() {
                return self.complete(scope, import, Ok((&reader, document.name())), budget);
            }
            let open = self.frames.iter().map(|frame| &*frame.document);
            let circle: Vec<_> =
                open.skip_while(|open| open.identity() != Some(file)).map(D::name).collect();
            if !circle.is_empty() {
                let why = format!(
                    "the imports go round in a circle: {} → {}",
                    circle.join(" → "),
                    circle[0]
                );
                return self.complete(scope, import, Err(why), budget);
            }
        }
        self.bytes += document.text().len();
        self.frames.push(Frame::new(document, Some((self.base.clone().into(), import))));
        None
    }

    /// Gives the importer the definitions of a reader that has this name.
    fn complete(
        &mut self,
        scope: &mut Scope,
        Import { statement, names }: Import,
        from: Result<(&Reader, &str), String>,
        budget: &Budget,
    ) -> Option<Item<D>> {
        let Frame { document, imported, .. } = self.frames.last_mut()?;
        let is_imported = imported.is_some();
        let own = imported.as_mut().map_or(scope, |(own, _)| own);
        let import = || {
            let (missing, why) = match from {
                Ok((reader, file)) => {
                    let left = own.import(reader, names.as_deref(), budget)?;
                    if left.is_empty() || names.is_none() {
                        return Ok(Read { task: Task::Imported(left), ..statement });
                    }
                    let why = format!("{file} does not define `{}`", left.join("`, `"));
                    (left, why)
                }
                Err(why) => (names.unwrap_or_default(), why),
            };
            // Or else a check would quietly be of the prelude's definition.
            missing.iter().for_each(|name| own.forget(name));
            Ok(Read { task: Task::NotImported(why), ..statement })
        };
        Some(Item { document: document.clone(), is_imported, statement: import() })
    }
}
