//! The options of one call, and the reading of terms under them.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use fanmatch::ask::{Input, Query, Scope};
use fanmatch::{
    Algorithm, Budget, Check, Format, Guess, Notation, Note, NoteKind, Options, Reader,
    SelfReference, SyntaxError,
};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;

use crate::problem::Problem;
use crate::tree::Tree;
use crate::worker;

const CHECKS: [(&str, Check); 4] = [
    ("prompt", Check::Prompt),
    ("auto", Check::Auto),
    ("strict", Check::Strict),
    ("off", Check::Off),
];
const MEANINGS: [(&str, SelfReference); 2] =
    [("recursive", SelfReference::Recursive), ("outer", SelfReference::Outer)];

pub(crate) enum Source {
    Text(PyBackedStr),
    Term(Tree),
}

/// A derived one would hide why a string is not UTF-8.
impl FromPyObject<'_, '_> for Source {
    type Error = PyErr;

    fn extract(source: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        source.extract().map(Self::Term).or_else(|_| source.extract().map(Self::Text))
    }
}

/// The arguments of a `fanmatch.FanmatchWarning`: its message and its kind.
pub(crate) type Remark = (String, &'static str);

/// What one call asks for, besides its question. Clones share the remarks and the switch that cancels.
#[pyclass(frozen, module = "fanmatch._native")]
#[derive(Clone)]
pub(crate) struct Request {
    pub(crate) guess: Guess,
    pub(crate) query: Query,
    /// Its budget has no deadline yet.
    options: Options,
    check: Option<Check>,
    /// Whether an engine was asked for by name, or a limit on its interactions.
    pub(crate) asks_for_engine: bool,
    pub(crate) has_limit: bool,
    pub(crate) timeout: Option<Duration>,
    uses: Vec<String>,
    has_prelude: bool,
    self_reference: SelfReference,
    remarks: Arc<Mutex<Vec<Remark>>>,
}

/// The value that an `option` calls `name`.
pub(crate) fn choose<T>(
    option: &str,
    name: &str,
    values: impl IntoIterator<Item = (&'static str, T)>,
) -> Result<T, Problem> {
    let mut names = Vec::new();
    for (own, value) in values {
        if own == name {
            return Ok(value);
        }
        names.push(own);
    }
    Err(Problem::new(
        "usage",
        format!("{option} cannot be '{name}': expected one of {}", names.join(", ")),
    ))
}

/// Terms are text here, so packed binary is neither read nor written.
pub(crate) fn notation_named(name: &str) -> Result<Notation, Problem> {
    let notations = Notation::all().filter(|&notation| notation != Notation::Blc8);
    choose("to", name, notations.map(|notation| (notation.name(), notation)))
}

fn format_named(name: &str) -> Result<Format, Problem> {
    let formats = Format::ALL.iter().filter(|&&format| format != Format::Blc8);
    choose("notation", name, formats.map(|&format| (format.name(), format)))
}

fn algorithm_named(name: &str) -> Result<Algorithm, Problem> {
    choose("algo", name, Algorithm::ALL.iter().map(|&engine| (engine.name(), engine)))
}

impl Request {
    /// Does `work` on a [`worker`].
    pub(crate) fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Self) -> Result<T, Problem> + Send + 'static,
    ) -> PyResult<T> {
        let request = self.clone();
        worker::run(py, &self.options.budget.cancel, move || work(&request))
    }

    /// The options for one term. Its time starts now.
    pub(crate) fn options(&self, scope: &Scope) -> Options {
        let budget = self.options.budget.less(scope.bytes());
        let budget = self.timeout.into_iter().fold(budget, Budget::with_timeout);
        let usual = if self.asks_for_engine { Check::Auto } else { Check::Prompt };
        self.options.clone().with_budget(budget).with_check(self.check.unwrap_or(usual))
    }

    /// The definitions that every text sees.
    pub(crate) fn scope(&self) -> Result<Scope, Problem> {
        let reader = if self.has_prelude { Reader::new() } else { Reader::numerals_only() };
        let mut scope = Scope::from(reader.with_self_reference(self.self_reference));
        for (index, text) in self.uses.iter().enumerate() {
            let (budget, whose) = (self.options(&scope).budget, format!("use[{index}]: "));
            let notes = match text.as_str() {
                Scope::LIBRARY => {
                    scope.add_library(!self.has_prelude, &budget).map(|()| Vec::new())
                }
                text => scope.add_prelude(text, Guess::Unknown, &budget).map(|entry| entry.notes),
            };
            self.note(&whose, &notes.map_err(|error| Problem::from(error).after(&whose))?);
        }
        Ok(scope)
    }

    pub(crate) fn read(
        &self,
        scope: &mut Scope,
        (source, guess): (&Source, Guess),
        query: &Query,
        budget: &Budget,
    ) -> Result<Input, Problem> {
        let mut enter = |text: &str, guess| -> Result<Input, Problem> {
            let entered = scope.enter(text, guess, query, budget, |_| false)?;
            self.note("", &entered.notes);
            Ok(entered.input.ok_or_else(|| SyntaxError::no_term(text, entered.format))?)
        };
        let tree = match source {
            Source::Text(text) => return enter(text, guess),
            Source::Term(tree) => tree,
        };
        let program = tree.program(budget)?;
        budget.claim(2 * program.term().bytes())?;
        let own = Input::new(program.into_owned(), tree.notation());
        // Only a text brings the definitions that could name the answer.
        let mut input = enter(r"\x.x", Guess::Exactly(Format::Lam))?;
        (input.program, input.notation, input.quoted_in) =
            (own.program, own.notation, own.quoted_in);
        Ok(input)
    }

    /// Reads one source for `query`, and starts its time.
    pub(crate) fn input(
        &self,
        source: &Source,
        query: &Query,
    ) -> Result<(Input, Options), Problem> {
        let mut scope = self.scope()?;
        let options = self.options(&scope);
        Ok((self.read(&mut scope, (source, self.guess), query, &options.budget)?, options))
    }

    pub(crate) fn remark(&self, kind: &'static str, message: String) {
        self.remarks.lock().unwrap_or_else(PoisonError::into_inner).push((message, kind));
    }

    pub(crate) fn take_remarks(&self) -> Vec<Remark> {
        std::mem::take(&mut self.remarks.lock().unwrap_or_else(PoisonError::into_inner))
    }

    pub(crate) fn note(&self, whose: &str, notes: &[Note]) {
        for Note { kind, message, place, other, .. } in notes {
            let remedy = match (kind, other.map(Format::name)) {
                (NoteKind::Reading, Some(other)) => format!("; notation='{other}' overrides this"),
                (NoteKind::SeveralLines, _) => {
                    "; if each line is a term, give each by itself".into()
                }
                (NoteKind::Doubt, Some(other)) => format!("; see notation='{other}'"),
                _ => String::new(),
            };
            self.remark(kind.name(), format!("{whose}{place}: {message}{remedy}"));
        }
    }
}

/// The keyword arguments of a call, once Python has checked their types and filled in the defaults.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Keywords {
    notation: Option<String>,
    to: Option<String>,
    algo: Option<String>,
    check: Option<String>,
    eta: bool,
    find_loops: bool,
    limit: Option<u64>,
    max_memory: Option<u64>,
    timeout: Option<f64>,
    r#use: Vec<String>,
    prelude: bool,
    self_reference: Option<String>,
}

impl TryFrom<Keywords> for Request {
    type Error = Problem;

    fn try_from(given: Keywords) -> Result<Self, Problem> {
        let mut budget = Budget::default();
        budget.steps = given.limit.filter(|&limit| limit > 0);
        budget.memory =
            given.max_memory.map_or(budget.memory, |bytes| bytes.try_into().unwrap_or(usize::MAX));
        let algorithm = given.algo.as_deref().map(algorithm_named).transpose()?;
        let format = given.notation.as_deref().map(format_named).transpose()?;
        let meaning = given.self_reference.map(|name| choose("self_reference", &name, MEANINGS));
        let options = Options::default()
            .with_algorithm(algorithm.unwrap_or_default())
            .with_eta(given.eta)
            .with_loop_detection(true)
            .with_loop_search(given.find_loops)
            .with_budget(budget);
        Ok(Self {
            guess: format.map_or(Guess::Unknown, Guess::Exactly),
            query: Query::default()
                .with_notation(given.to.as_deref().map(notation_named).transpose()?),
            options,
            check: given.check.map(|name| choose("check", &name, CHECKS)).transpose()?,
            asks_for_engine: algorithm.is_some() || given.limit.is_some(),
            has_limit: given.limit.is_some(),
            // One that is too long to hold is none.
            timeout: given.timeout.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()),
            uses: given.r#use,
            has_prelude: given.prelude,
            self_reference: meaning.transpose()?.unwrap_or_default(),
            remarks: Arc::default(),
        })
    }
}
