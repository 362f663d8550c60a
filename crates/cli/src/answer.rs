//! Answering the request's question about one term, wherever that came from.

mod compare;
pub(crate) mod diagram;
mod facts;
mod reply;
mod steps;
pub(crate) mod stream;
mod views;

use fanmatch::ask::{Input, Question};
use fanmatch::{Budget, Notation, Options, Term};

use crate::context::{Context, Given};
use crate::report::{Label, Problem, Status, console, files, progress, remark};
use crate::request::Request;
pub(crate) use reply::{Printed, Reply};

pub(crate) struct Answered {
    pub(crate) status: Status,
    /// The counts in full.
    pub(crate) summary: Option<String>,
    /// The answer, if it is small.
    pub(crate) term: Option<Term>,
}

impl From<Status> for Answered {
    fn from(status: Status) -> Self {
        Self { status, summary: None, term: None }
    }
}

/// Does all that is asked with one term, and prints the results.
pub(crate) fn answer(
    context: &Context,
    given: &Given,
    options: &Options,
) -> Result<Answered, Problem> {
    let request = &context.request;
    console::remark(&preface(request, given, &options.budget)?);
    match request.query.question {
        Question::Steps(_) => {
            let term = steps::print(request, given, options)?;
            Ok(Answered { term, ..Status::Answered.into() })
        }
        Question::Engines => Ok(compare::print(context, given).into()),
        Question::Stream => Ok(stream::print(request, given, &options.budget).into()),
        _ => print_with_views(request, given, options),
    }
}

/// Reports a problem that came before any reduction.
pub(crate) fn refuse(request: &Request, problem: Problem) -> Status {
    Reply::refusal(request, problem).into_printed(request, &Label::default()).print()
}

/// The remarks on the input, and `-t`, for standard error.
pub(crate) fn preface(
    request: &Request,
    given: &Given,
    budget: &Budget,
) -> Result<String, Problem> {
    let mut preface = remark::render(&given.remarks);
    if request.output.expanded {
        let Input { program, notation, quoted_in, .. } = &given.input;
        let text = program
            .print(if *notation == Notation::Blc8 { *quoted_in } else { *notation }, budget)?;
        preface += &(String::from_utf8_lossy(&text) + "\n");
    }
    Ok(preface)
}

fn print_with_views(
    request: &Request,
    given: &Given,
    options: &Options,
) -> Result<Answered, Problem> {
    let recording = views::show(request, &given.input, options)?;
    if request.views.inet && !request.views.debug && recording.is_none() {
        return Ok(Status::Answered.into());
    }
    let mut reply = progress::of_run(options, || Reply::new(request, given, options));
    // A file that cannot be written must not cost the answer, nor a closed pipe the file.
    let stats = request.output.stats.as_deref().map(|path| files::write(path, &reply.rules_json()));
    let page = recording.zip(request.views.html.as_deref()).map(|(recording, path)| {
        let title = format!("{}: {}", request.algorithm(), given.title);
        files::write(path, &recording.to_html(&title, &reply.ending()))
    });
    let (summary, term) = (reply.summary(), reply.small.take());
    let mut status = reply.into_printed(request, &given.label).print();
    for problem in [stats, page].into_iter().flatten().filter_map(Result::err) {
        status = status.max(problem.tell());
    }
    Ok(Answered { status, summary, term })
}
