//! What the arguments make of every term: its reader, its options and its notation.

use std::io::IsTerminal;

use fanmatch::{Budget, Cancel, Format, Notation, Options, Program, Reader};

use crate::arguments::Arguments;
use crate::input::Source;
use crate::interrupt;
use crate::problem::Problem;

pub(crate) struct Session {
    pub(crate) arguments: Arguments,
    pub(crate) reader: Reader,
    pub(crate) cancel: Cancel,
}

impl Session {
    pub(crate) fn new(arguments: &Arguments) -> Result<Self, Problem> {
        let reader =
            if arguments.macros.is_some() { Reader::without_prelude() } else { Reader::new() };
        let mut reader = reader.with_self_reference(arguments.self_reference.unwrap_or_default());
        if let Some(path) = &arguments.macros {
            let macros = Source::file(path)?;
            reader
                .define_prelude(&macros.text, macros.format)
                .map_err(|error| macros.problem(error))?;
        }
        Ok(Self { arguments: arguments.clone(), reader, cancel: interrupt::listen() })
    }

    /// The options for one term. Its time starts now.
    pub(crate) fn options(&self) -> Options {
        let arguments = &self.arguments;
        let mut budget = Budget::default().with_memory(arguments.max_memory);
        budget.steps = arguments.limit.filter(|&limit| limit > 0);
        budget.cancel = self.cancel.clone();
        if let Some(timeout) = arguments.timeout {
            budget = budget.with_timeout(timeout);
        }
        // η would turn the numeral 1 into the identity.
        let eta = arguments.eta && !arguments.decode;
        Options::default()
            .with_algorithm(arguments.algorithm())
            .with_check(arguments.check())
            .with_eta(eta)
            .with_budget(budget)
    }

    /// The notation of the answers to an input in `format`.
    pub(crate) fn notation(&self, format: Format) -> Notation {
        let arguments = &self.arguments;
        let wants_text = || {
            arguments.json
                || arguments.decode
                || arguments.compare
                || std::io::stdout().is_terminal()
        };
        arguments.to.unwrap_or_else(|| {
            if format == Format::Blc8 && wants_text() { Notation::Blc } else { format.into() }
        })
    }

    /// `-t`, as a line for standard error.
    pub(crate) fn expansion(
        &self,
        program: &Program,
        format: Format,
        budget: &Budget,
    ) -> Result<String, Problem> {
        if !self.arguments.expanded {
            return Ok(String::new());
        }
        let notation = if format == Format::Blc8 { Notation::Blc } else { format.into() };
        Ok(String::from_utf8_lossy(&program.print(notation, budget)?).into_owned() + "\n")
    }
}
