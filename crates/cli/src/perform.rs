//! Doing what the arguments ask with one term.

use fanmatch::{Options, Term};

use crate::answer::Answer;
use crate::problem::Problem;
use crate::session::{Input, Session};
use crate::status::Status;
use crate::{compare, console, files, progress, steps, streams, views};

pub(crate) struct Performed {
    pub(crate) status: Status,
    /// The counts in full.
    pub(crate) summary: Option<String>,
    /// The answer, if it is small.
    pub(crate) answer: Option<Term>,
}

impl From<Status> for Performed {
    fn from(status: Status) -> Self {
        Self { status, summary: None, answer: None }
    }
}

/// Does all that is asked with one term, and prints the results.
pub(crate) fn perform(
    session: &Session,
    input: &Input,
    options: &Options,
) -> Result<Performed, Problem> {
    let (arguments, program, notation) =
        (&session.arguments, &input.program, session.notation(input.notation));
    console::remark(&session.preface(input, &options.budget)?);
    if arguments.compare {
        return Ok(compare::run(session, program, notation).into());
    } else if arguments.steps {
        let answer = steps::run(session, program, notation, &options.budget)?;
        return Ok(Performed { answer, ..Status::Answered.into() });
    } else if arguments.stream {
        return Ok(streams::stream(session, program, notation, &options.budget).into());
    }
    let recording = views::show(arguments, program, options)?;
    if arguments.inet && !arguments.debug && recording.is_none() {
        return Ok(Status::Answered.into());
    }
    let mut answer = progress::of_run(options, || Answer::compute(session, input, options));
    // A file that cannot be written must not cost the answer, nor a closed pipe the file.
    let stats = arguments.stats.as_deref().map(|path| files::write(path, &answer.rules_json()));
    let page = recording.zip(arguments.html.as_deref()).map(|(recording, path)| {
        let title = format!("{}: {}", arguments.algorithm(), input.title);
        files::write(path, &recording.to_html(&title, &answer.ending()))
    });
    let (summary, term) = (Some(answer.summary()), answer.small.take());
    let mut status = answer.into_reply(arguments, "").print();
    for problem in [stats, page].into_iter().flatten().filter_map(Result::err) {
        console::remark(&problem.render());
        status = status.max(problem.status);
    }
    Ok(Performed { status, summary, answer: term })
}
