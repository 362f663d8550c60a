//! What the request makes of every term: the definitions that it sees, and its options.

use std::io::IsTerminal;
use std::path::Path;

use fanmatch::ask::{Input, Scope};
use fanmatch::{Budget, Cancel, Entry, Format, Guess, Notation, Options, Reader, SyntaxError};

use crate::jobs::script;
use crate::read::{self, Source};
use crate::report::{Label, Problem, Remark, console, interrupt, problem, remark};
use crate::request::{Origin, Request};

#[derive(Clone)]
pub(crate) struct Context {
    pub(crate) request: Request,
    pub(crate) scope: Scope,
    /// The prelude, with the files of `-m` and `--use`: what an imported or a saved file can see.
    pub(crate) base: Reader,
    pub(crate) cancel: Cancel,
    /// The notation of a typed term that shows none.
    pub(crate) guess: Guess,
}

/// A term that has been read, with what is to be said of it.
#[derive(Clone)]
pub(crate) struct Given {
    pub(crate) input: Input,
    pub(crate) remarks: Vec<Remark>,
    /// What a page calls it.
    pub(crate) title: String,
    pub(crate) label: Label,
}

/// An input that may have only definitions.
pub(crate) struct Entered {
    pub(crate) given: Option<Given>,
    /// The remarks, if there is no term to carry them.
    pub(crate) remarks: Vec<Remark>,
    pub(crate) format: Format,
    pub(crate) notation: Notation,
}

impl Context {
    pub(crate) fn new(request: &Request) -> Result<Self, Problem> {
        let (scope, guess) = (Scope::default(), read::guess(request.reading.from, None));
        let mut context = Self {
            request: request.clone(),
            scope,
            base: Reader::new(),
            cancel: interrupt::listen(),
            guess,
        };
        context.start_afresh()?;
        Ok(context)
    }

    /// Forgets every definition, and reads the files that the request has for definitions.
    pub(crate) fn start_afresh(&mut self) -> Result<(), Problem> {
        let reading = self.request.reading.clone();
        let reader = match (&reading.macros, reading.no_prelude) {
            (_, true) => Reader::numerals_only(),
            (Some(_), _) => Reader::without_prelude(),
            _ => Reader::new(),
        };
        self.scope = reader.with_self_reference(reading.self_reference.unwrap_or_default()).into();
        reading.macros.iter().try_for_each(|path| self.add_prelude(path))?;
        reading.uses.iter().try_for_each(|path| match path == Path::new(Scope::LIBRARY) {
            true => {
                let added = self.scope.add_library(reading.no_prelude, &self.options().budget);
                added.map_err(|error| Source::default().problem(error))
            }
            false => self.add_prelude(path),
        })?;
        self.base = self.scope.reader().clone();
        self.request.definitions.clone().iter().try_for_each(|origin| self.take_definitions(origin))
    }

    fn add_prelude(&mut self, path: &Path) -> Result<(), Problem> {
        let source = read::file(&self.request.reading, path, None, &self.untimed())?;
        let budget = self.options().budget.less(source.bytes());
        let entry = self.scope.add_prelude(&source.text, source.guess, &budget);
        let Entry { format, notes, .. } = entry.map_err(|error| source.problem(error))?;
        console::remark(&remark::render(&source.remarks(format, &notes)));
        Ok(())
    }

    /// `-f FILE TERM`. The file's own term is not run, but the `let`s around it count.
    fn take_definitions(&mut self, origin: &Origin) -> Result<(), Problem> {
        let source = read::main_input(self, origin, &self.untimed())?;
        let before = self.scope.clone();
        self.scope.keep_lets();
        let entered = match self.enter(&source, &self.options().budget, |_| true) {
            Err(problem) if problem.is_of_a_script() => {
                self.scope = before;
                return script::define(self, source);
            }
            entered => entered?,
        };
        let remarks = entered.given.as_ref().map_or(&entered.remarks, |given| &given.remarks);
        console::remark(&remark::render(remarks));
        if entered.given.is_some() {
            let name = source.name.as_deref().unwrap_or_default();
            let message = format!("{name}: only its definitions are used, and not its own term");
            console::remark(&problem::note(&message));
        }
        self.guess = read::guess_after(self.guess, entered.format, entered.notation);
        Ok(())
    }

    /// The definitions, for a look at a text or at themselves, which is no term's time.
    pub(crate) fn reader(&self) -> Reader {
        let budget = self.untimed().with_memory(self.request.reduction.max_memory);
        self.scope.reader().clone().with_budget(budget)
    }

    /// The budget for waiting on input, which is no term's time.
    pub(crate) fn untimed(&self) -> Budget {
        let memory = self.request.reduction.max_memory;
        let mut budget = Budget::default().with_memory(memory).less(self.scope.bytes());
        budget.cancel = self.cancel.clone();
        budget
    }

    /// The budget with one term's time, which starts now.
    pub(crate) fn timed(&self, budget: Budget) -> Budget {
        self.request.reduction.timeout.into_iter().fold(budget, Budget::with_timeout)
    }

    /// The options for one term. Its time starts now.
    pub(crate) fn options(&self) -> Options {
        let (request, reduction) = (&self.request, &self.request.reduction);
        let mut budget = self.timed(self.untimed());
        budget.steps = reduction.limit.filter(|&limit| limit > 0);
        Options::default()
            .with_algorithm(request.algorithm())
            .with_check(request.check())
            .with_eta(request.output.eta)
            .with_loop_detection(true)
            .with_loop_search(reduction.find_loops)
            .with_budget(budget)
    }

    /// The input's one term.
    pub(crate) fn read(&self, source: &Source, budget: &Budget) -> Result<Given, Problem> {
        let Entered { given, format, .. } = self.clone().enter(source, budget, |_| false)?;
        given.ok_or_else(|| source.problem(SyntaxError::no_term(&source.text, format)))
    }

    /// Reads the input, and keeps its definitions if it is one to `keep`.
    pub(crate) fn enter(
        &mut self,
        source: &Source,
        budget: &Budget,
        keep: impl FnOnce(&Entry) -> bool,
    ) -> Result<Entered, Problem> {
        let (query, budget) = (&self.request.query, budget.less(source.bytes()));
        let entered = match source.is_packed() {
            true => self.scope.enter_packed(&source.packed, query, &budget),
            false => self.scope.enter(&source.text, source.guess, query, &budget, keep),
        };
        let entered = entered.map_err(|error| source.problem(error))?;
        let (format, notation) = (entered.format, entered.notation);
        let mut remarks = source.remarks(format, &entered.notes);
        let given = entered.input.map(|mut input| {
            if notation == Notation::Blc8
                && (self.request.needs_text() || std::io::stdout().is_terminal())
            {
                input.notation = Notation::Blc;
            }
            Given {
                input,
                remarks: std::mem::take(&mut remarks),
                title: if self.request.may_write_a_page() { source.title() } else { String::new() },
                label: Label::default(),
            }
        });
        Ok(Entered { given, remarks, format, notation })
    }
}
