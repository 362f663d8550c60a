//! What is asked, and the options that go with it.

use std::collections::HashMap;
use std::time::Duration;

use fanmatch::ask::{Query, Scope};
use fanmatch::{
    Algorithm, Budget, Check, Format, Guess, Notation, Options, Progress, Reader, SelfReference,
    Strategy,
};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::problem::{Locator, Problem};

/// A table is copied as it grows, and a phone may refuse a page much over twice this.
const MEMORY: usize = 512 << 20;

/// The functions of the package.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) enum Question {
    NormalForm,
    WithNames,
    Convert,
    Normalise,
    Decode,
    Size,
    TypeOf,
    FreeVariables,
    Diagram,
    Equal,
    Steps,
    RunScript,
    NotationOf,
    NetPage,
    Compare,
    Predefined,
}

/// One call of the package.
#[derive(Debug, Deserialize)]
pub struct Request {
    pub(crate) question: Question,
    pub(crate) text: String,
    /// The second term of `equal`.
    #[serde(default)]
    pub(crate) other: String,
    /// The lines of `steps` that are wanted.
    #[serde(default)]
    pub(crate) lines: [usize; 2],
    #[serde(rename = "options")]
    pub(crate) settings: Settings,
}

/// The caller's options. `js/src/types.ts` says what each means.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
pub(crate) struct Settings {
    notation: Option<String>,
    to: Option<String>,
    algo: Option<String>,
    check: Option<String>,
    strategy: Option<String>,
    self_reference: Option<String>,
    pub(crate) eta: bool,
    pub(crate) limit: Option<u64>,
    max_memory: Option<u64>,
    timeout: Option<f64>,
    prelude: Option<bool>,
    #[serde(rename = "use")]
    uses: Vec<String>,
    pub(crate) files: HashMap<String, String>,
    pub(crate) nth: Option<usize>,
    pub(crate) as_one_term: bool,
    pub(crate) reduce: Option<bool>,
    pub(crate) names: bool,
    pub(crate) inline: bool,
    pub(crate) max_nodes: Option<usize>,
    pub(crate) choices: Vec<(u64, usize)>,
}

/// A request whose options have been understood.
pub(crate) struct Job<'a> {
    pub(crate) request: &'a Request,
    pub(crate) settings: &'a Settings,
    pub(crate) guess: Guess,
    pub(crate) query: Query,
    pub(crate) strategy: Strategy,
    /// The prelude, with the caller's definitions.
    pub(crate) scope: Scope,
    options: Options,
    timeout: Option<Duration>,
    send: &'a mut dyn FnMut(Value),
}

/// The one of `known` that is called `word`, if there is a word.
fn choose<T>(
    option: &str,
    word: Option<&str>,
    known: impl IntoIterator<Item = (&'static str, T)>,
) -> Result<Option<T>, Problem> {
    let Some(word) = word else { return Ok(None) };
    let (names, values): (Vec<_>, Vec<_>) = known.into_iter().unzip();
    let found = names.iter().zip(values).find(|(name, _)| **name == word);
    found.map(|(_, value)| Some(value)).ok_or_else(|| {
        Problem::usage(format!("`{option}` cannot be `{word}`; it is one of {}", names.join(", ")))
    })
}

impl Settings {
    fn options(&self) -> Result<Options, Problem> {
        let engines = Algorithm::ALL.iter().map(|&engine| (engine.name(), engine));
        let algorithm = choose("algo", self.algo.as_deref(), engines)?;
        let checks = [
            ("prompt", Check::Prompt),
            ("auto", Check::Auto),
            ("strict", Check::Strict),
            ("off", Check::Off),
        ];
        // As in the command, the paper's machine is waited for only if it is asked for.
        let usual =
            if algorithm.is_some() || self.limit.is_some() { Check::Auto } else { Check::Prompt };
        let memory = self.max_memory.map(|bytes| usize::try_from(bytes).unwrap_or(usize::MAX));
        let mut budget = Budget::default().with_memory(memory.unwrap_or(MEMORY));
        budget.steps = self.limit.filter(|&limit| limit > 0);
        Ok(Options::default()
            .with_algorithm(algorithm.unwrap_or_default())
            .with_check(choose("check", self.check.as_deref(), checks)?.unwrap_or(usual))
            .with_eta(self.eta)
            .with_loop_detection(true)
            .with_budget(budget))
    }

    fn timeout(&self) -> Result<Option<Duration>, Problem> {
        let duration = |seconds: f64| {
            let duration = Duration::try_from_secs_f64(seconds).ok().filter(|_| seconds > 0.0);
            duration.ok_or_else(|| Problem::usage(format!("`timeout` cannot be {seconds} seconds")))
        };
        self.timeout.map(duration).transpose()
    }
}

impl<'a> Job<'a> {
    pub(crate) fn new(
        request: &'a Request,
        progress: &Progress,
        send: &'a mut dyn FnMut(Value),
    ) -> Result<Self, Problem> {
        let settings = &request.settings;
        // The packed notation is not text.
        let formats = Format::ALL.iter().filter(|&&format| format != Format::Blc8);
        let formats = formats.map(|&format| (format.name(), Guess::Exactly(format)));
        let notations = Notation::all().filter(|&notation| notation != Notation::Blc8);
        let to = choose("to", settings.to.as_deref(), notations.map(|to| (to.name(), to)))?;
        let strategies = Strategy::ALL.iter().map(|&strategy| (strategy.name(), strategy));
        let meanings = [("recursive", SelfReference::Recursive), ("outer", SelfReference::Outer)];
        let meaning = choose("selfReference", settings.self_reference.as_deref(), meanings)?;
        let has_prelude = settings.prelude != Some(false);
        let reader = if has_prelude { Reader::new() } else { Reader::numerals_only() };
        let mut job = Self {
            request,
            settings,
            guess: choose("notation", settings.notation.as_deref(), formats)?.unwrap_or_default(),
            query: Query::default().with_notation(to),
            strategy: choose("strategy", settings.strategy.as_deref(), strategies)?
                .unwrap_or_default(),
            scope: reader.with_self_reference(meaning.unwrap_or_default()).into(),
            options: settings.options()?,
            timeout: settings.timeout()?,
            send,
        };
        job.options.progress = progress.clone();
        let budget = job.start().budget;
        for (at, text) in settings.uses.iter().enumerate() {
            let name = format!("use[{at}]");
            let mut locator = Locator::new(text, Some(&name));
            let notes = match text.as_str() {
                Scope::LIBRARY => job.scope.add_library(!has_prelude, &budget).map(|()| Vec::new()),
                _ => job.scope.add_prelude(text, Guess::Unknown, &budget).map(|entry| entry.notes),
            };
            for note in notes.map_err(|error| locator.problem(error))? {
                job.note(locator.note(note));
            }
        }
        Ok(job)
    }

    /// The options for one term. Its time starts now.
    pub(crate) fn start(&self) -> Options {
        let budget = self.options.budget.clone();
        #[cfg(target_family = "wasm")]
        let budget = budget.with_clock(crate::host::clock);
        self.options.clone().with_budget(self.timeout.into_iter().fold(budget, Budget::within))
    }

    /// Sends one element of a list, as soon as it is known.
    pub(crate) fn item(&mut self, item: Value) {
        (self.send)(json!({"item": item}));
    }

    pub(crate) fn note(&mut self, note: Problem) {
        (self.send)(json!({"note": note}));
    }
}
