//! Where the terms come from: one for each [`Job`].

mod equal;
mod lines;
mod program;
mod repl;
pub(crate) mod script;

use crate::context::Context;
use crate::read::Source;
use crate::report::{Problem, Status, console, files};
use crate::request::{self, Job, Request};
use crate::{answer, read};

pub(crate) fn run(request: &Request) -> Result<Status, Problem> {
    let status = perform(request)?;
    Ok(answer::diagram::finish(request)
        .map_or_else(|problem| status.max(problem.tell()), |()| status))
}

fn perform(request: &Request) -> Result<Status, Problem> {
    let context = || files::refuse_clashes(request).and_then(|()| Context::new(request));
    match &request.job {
        Job::Completions(shell) => {
            console::output(&request::completions(*shell));
            Ok(Status::Answered)
        }
        Job::Term(origin) => {
            let context = context()?;
            let source = read::main_input(&context, origin, &context.untimed())?;
            one_term(&context, source)
        }
        Job::Lines(origin) => lines::run(context()?, origin),
        Job::Program(origin, convention) => program::run(&context()?, origin, *convention),
        Job::Scripts { scripts, each } => script::run(&context()?, scripts, each),
        Job::Equal([a, b]) => equal::run(&context()?, [a, b]),
        Job::Interactive => repl::run(context()?),
    }
}

fn one_term(context: &Context, source: Source) -> Result<Status, Problem> {
    let options = context.options();
    let given = match context.read(&source, &options.budget) {
        Err(problem) if problem.is_of_a_script() && context.request.suits_a_script() => {
            return Ok(script::run_instead(context, &source));
        }
        read => read?,
    };
    drop(source);
    Ok(answer::answer(context, &given, &options)?.status)
}
