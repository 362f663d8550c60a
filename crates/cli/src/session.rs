//! What the arguments make of every term: its reader, its options and its notation.

use std::io::IsTerminal;
use std::path::Path;
use std::sync::Arc;

use fanmatch::{
    Budget, Cancel, Entry, Failure, Format, Glossary, Guess, Notation, Options, Program, Reader,
    SyntaxError,
};

use crate::arguments::Arguments;
use crate::problem::Problem;
use crate::remark::{self, Remark};
use crate::source::Source;
use crate::{console, input, interrupt};

/// The name under which `--use` finds the library that comes with the program.
const LIBRARY: &str = "std";

#[derive(Clone)]
pub(crate) struct Session {
    pub(crate) arguments: Arguments,
    pub(crate) reader: Reader,
    pub(crate) cancel: Cancel,
    /// The normal forms of the reader's definitions, as far as `--names` has needed them.
    pub(crate) glossary: Arc<Glossary>,
}

/// A term that has been read.
#[derive(Clone)]
pub(crate) struct Input {
    pub(crate) program: Program,
    /// The notation that it was written in.
    pub(crate) notation: Notation,
    pub(crate) remarks: Vec<Remark>,
    pub(crate) title: String,
    /// For `--names`; with the input's own definitions.
    pub(crate) glossary: Option<Arc<Glossary>>,
}

/// An input that may have only definitions.
pub(crate) struct Entered {
    pub(crate) input: Option<Input>,
    /// The remarks, if there is no input to carry them.
    pub(crate) remarks: Vec<Remark>,
    pub(crate) format: Format,
    pub(crate) notation: Notation,
}

impl Session {
    pub(crate) fn new(arguments: &Arguments) -> Result<Self, Problem> {
        let reader =
            if arguments.macros.is_some() { Reader::without_prelude() } else { Reader::new() };
        let reader = reader.with_self_reference(arguments.self_reference.unwrap_or_default());
        let mut session = Self {
            arguments: arguments.clone(),
            reader,
            cancel: interrupt::listen(),
            glossary: Arc::default(),
        };
        if let Some(path) = &arguments.macros {
            session.add_prelude(&input::file(arguments, path, None, &session.untimed())?)?;
        }
        for path in &arguments.uses {
            session.add_prelude(&match path == Path::new(LIBRARY) {
                true => Source::decode(
                    Some(LIBRARY.to_owned()),
                    Reader::LIBRARY.into(),
                    Guess::Exactly(Format::Lam),
                    None,
                )?,
                false => input::file(arguments, path, None, &session.untimed())?,
            })?;
        }
        Ok(session)
    }

    fn add_prelude(&mut self, source: &Source) -> Result<(), Problem> {
        self.reader.set_budget(self.reading_budget(source, &self.options().budget));
        let entry = self
            .reader
            .read_prelude(&source.text, source.guess)
            .map_err(|error| source.problem(error))?;
        console::remark(&remark::render(&source.remarks(&entry)));
        Ok(())
    }

    /// The budget for waiting on input, which is no term's time.
    pub(crate) fn untimed(&self) -> Budget {
        let mut budget =
            Budget::default().with_memory(self.arguments.max_memory).less(self.reader.bytes());
        budget.cancel = self.cancel.clone();
        budget
    }

    /// The options for one term. Its time starts now.
    pub(crate) fn options(&self) -> Options {
        let arguments = &self.arguments;
        let mut budget = arguments.timeout.into_iter().fold(self.untimed(), Budget::with_timeout);
        budget.steps = arguments.step_limit();
        // η would turn the numeral 1 into the identity.
        let eta = arguments.eta && !arguments.decode;
        Options::default()
            .with_algorithm(arguments.algorithm())
            .with_check(arguments.check())
            .with_eta(eta)
            .with_loop_detection(true)
            .with_budget(budget)
    }

    /// The reader counts its own definitions.
    fn reading_budget(&self, source: &Source, budget: &Budget) -> Budget {
        budget
            .clone()
            .with_memory(budget.memory.saturating_add(self.reader.bytes()))
            .less(source.bytes())
    }

    /// The input's one term.
    pub(crate) fn read(&self, source: Source, budget: &Budget) -> Result<Input, Problem> {
        let Entered { input, format, .. } = self.clone().enter(&source, budget, |_| false)?;
        input.ok_or_else(|| source.problem(SyntaxError::no_term(&source.text, format)))
    }

    /// Reads the input, and keeps its definitions if it is one to `keep`.
    pub(crate) fn enter(
        &mut self,
        source: &Source,
        budget: &Budget,
        keep: impl FnOnce(&Entry) -> bool,
    ) -> Result<Entered, Problem> {
        self.reader.set_budget(self.reading_budget(source, budget));
        let glossary =
            self.arguments.names.then(|| self.glossary_with(source, budget)).transpose()?;
        let (program, remarks, format, notation) = if source.is_packed() {
            let program =
                self.reader.parse_packed(&source.packed).map_err(|error| source.problem(error))?;
            (Some(program), Vec::new(), Format::Blc8, Notation::Blc8)
        } else {
            let entry = self
                .reader
                .read_and_keep(&source.text, source.guess, keep)
                .map_err(|error| source.problem(error))?;
            let remarks = source.remarks(&entry);
            (entry.program, remarks, entry.format, entry.notation)
        };
        Ok(match program {
            Some(program) => {
                let input = Input { program, notation, remarks, title: source.title(), glossary };
                Entered { input: Some(input), remarks: Vec::new(), format, notation }
            }
            None => Entered { input: None, remarks, format, notation },
        })
    }

    /// The glossary, with every definition that the input's term can see.
    fn glossary_with(
        &mut self,
        source: &Source,
        budget: &Budget,
    ) -> Result<Arc<Glossary>, Problem> {
        let learn = |glossary: &mut Arc<Glossary>, reader: &Reader| match glossary.knows(reader) {
            true => Ok(()),
            false => Arc::make_mut(glossary).learn(reader, budget),
        };
        learn(&mut self.glossary, &self.reader)?;
        let (mut reader, mut glossary) =
            (self.reader.clone().keeping_lets(), self.glossary.clone());
        // An error here comes again when the input is read in earnest.
        if reader.read_and_keep(&source.text, source.guess, |entry| entry.program.is_some()).is_ok()
        {
            learn(&mut glossary, &reader)?;
        }
        Ok(glossary)
    }

    /// The notation of the answers to an input that was written in `own`.
    pub(crate) fn notation(&self, own: Notation) -> Notation {
        let arguments = &self.arguments;
        let notation = arguments.to.unwrap_or_else(|| match own {
            Notation::Blc8 if arguments.wants_text() || std::io::stdout().is_terminal() => {
                Notation::Blc
            }
            _ => own,
        });
        // Digits have no way to write a name.
        if arguments.names && arguments.to.is_none() && !has_names(notation) {
            Notation::Lam
        } else {
            notation
        }
    }

    /// The remarks on the input, and `-t`, for standard error.
    pub(crate) fn preface(&self, input: &Input, budget: &Budget) -> Result<String, Problem> {
        let mut preface = remark::render(&input.remarks);
        if self.arguments.expanded {
            let notation =
                if input.notation == Notation::Blc8 { Notation::Blc } else { input.notation };
            preface += &(String::from_utf8_lossy(&input.program.print(notation, budget)?) + "\n");
        }
        Ok(preface)
    }

    /// A term that recurs is shown in the input's notation. A run that `--timeout` bounds fails by
    /// that name, however early it is known that it would.
    pub(crate) fn problem(&self, failure: Failure, own: Notation) -> Problem {
        let Failure::Loop(recurrence) = &failure else { return failure.into() };
        let notation = if own == Notation::Blc8 { Notation::Blc } else { own };
        let text = recurrence.term().and_then(|term| term.print(notation, &Budget::default()).ok());
        let message = text.map_or_else(|| failure.to_string(), |text| {
            let term = String::from_utf8_lossy(&text);
            format!("the term has no normal form: reducing `{term}` needs the reduction of that same term")
        });
        match self.arguments.timeout {
            Some(_) => {
                Problem::no_answer("timeout", format!("{message}, so no --timeout would be enough"))
            }
            None => Problem::no_answer(failure.kind(), message),
        }
    }
}

/// Whether the notation can write the names of definitions, numerals too.
pub(crate) fn has_names(notation: Notation) -> bool {
    notation.can_write("2")
}
