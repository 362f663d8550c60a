//! What the arguments ask to be done with each term.

use std::io::IsTerminal;

use fanmatch::{Budget, Cancel, Format, Notation, Options, Program, Reader};

use crate::answer::Answer;
use crate::arguments::Arguments;
use crate::input::Source;
use crate::problem::{Problem, Status};
use crate::{compare, console, files, interrupt, progress, views};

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
            .with_algorithm(arguments.algo)
            .with_check(arguments.check)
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

    /// Does all that is asked with one term, and prints the results. Returns the run's summary too.
    pub(crate) fn perform(
        &self,
        program: &Program,
        format: Format,
        title: &str,
        options: &Options,
    ) -> Result<(Status, Option<String>), Problem> {
        let arguments = &self.arguments;
        console::remark(&self.expansion(program, format, &options.budget)?);
        if arguments.compare {
            return Ok((compare::run(self, program, self.notation(format)), None));
        }
        let recording = views::show(arguments, program, options)?;
        if arguments.inet && !arguments.debug && recording.is_none() {
            return Ok((Status::Answered, None));
        }
        let answer = progress::showing(progress::of_run(options.progress.clone()), || {
            Answer::compute(arguments, program, self.notation(format), options)
        });
        // A file that cannot be written must not cost the answer, nor a closed pipe the file.
        let stats = arguments.stats.as_deref().map(|path| files::write(path, &answer.rules_json()));
        let page = recording.zip(arguments.html.as_deref()).map(|(recording, path)| {
            files::write(
                path,
                &recording.to_html(&format!("{}: {title}", arguments.algo), &answer.ending()),
            )
        });
        let summary = answer.summary();
        let mut status = answer.into_reply(arguments, "").print();
        for problem in [stats, page].into_iter().flatten().filter_map(Result::err) {
            console::remark(&problem.render());
            status = status.max(problem.status);
        }
        Ok((status, Some(summary)))
    }
}
