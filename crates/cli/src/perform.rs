//! Doing what the arguments ask with one term.

use fanmatch::{Format, Options, Program};

use crate::answer::Answer;
use crate::problem::Problem;
use crate::session::Session;
use crate::status::Status;
use crate::{compare, console, files, progress, streams, views};

/// Does all that is asked with one term, and prints the results. Returns the run's summary too.
pub(crate) fn perform(
    session: &Session,
    program: &Program,
    format: Format,
    title: &str,
    options: &Options,
) -> Result<(Status, Option<String>), Problem> {
    let arguments = &session.arguments;
    console::remark(&session.expansion(program, format, &options.budget)?);
    if arguments.compare {
        return Ok((compare::run(session, program, session.notation(format)), None));
    }
    if arguments.stream {
        return Ok((
            streams::stream(session, program, session.notation(format), &options.budget),
            None,
        ));
    }
    let recording = views::show(arguments, program, options)?;
    if arguments.inet && !arguments.debug && recording.is_none() {
        return Ok((Status::Answered, None));
    }
    let answer = progress::showing(progress::of_run(options), || {
        Answer::compute(arguments, program, session.notation(format), options)
    });
    // A file that cannot be written must not cost the answer, nor a closed pipe the file.
    let stats = arguments.stats.as_deref().map(|path| files::write(path, &answer.rules_json()));
    let page = recording.zip(arguments.html.as_deref()).map(|(recording, path)| {
        files::write(
            path,
            &recording.to_html(&format!("{}: {title}", arguments.algorithm()), &answer.ending()),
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
