//! `--equal`: whether two terms have one normal form.

use std::path::Path;

use serde_json::json;

use crate::problem::Problem;
use crate::remark::Remark;
use crate::session::Session;
use crate::source::Source;
use crate::status::Status;
use crate::{answer, console, input, progress};

pub(crate) fn run(session: &Session, terms: [&str; 2]) -> Result<Status, Problem> {
    let arguments = &session.arguments;
    let source = |at: usize| match terms[at] {
        word if input::is_term_file(word) => {
            input::file(arguments, Path::new(word), arguments.from, &session.untimed())
        }
        term => Ok(Source {
            name: Some(["A", "B"][at].to_owned()),
            ..input::term_given(arguments, term)?
        }),
    };
    decide(session, [source(0)?, source(1)?])
}

pub(crate) fn decide(session: &Session, [a, b]: [Source; 2]) -> Result<Status, Problem> {
    let options = session.options();
    let inputs = [session.read(a, &options.budget)?, session.read(b, &options.budget)?];
    for input in &inputs {
        console::remark(&session.preface(input, &options.budget)?);
    }
    let verdict = progress::of_run(&options, || {
        fanmatch::equal(inputs.each_ref().map(|input| &input.program), &options)
    });
    let verdict = verdict.map_err(|failure| {
        let problem = session.problem(failure, inputs[0].notation);
        Problem { message: format!("undecided: {}", problem.message), ..problem }
    });
    if session.arguments.json {
        let notes: Vec<_> =
            inputs.iter().flat_map(|input| &input.remarks).map(Remark::json).collect();
        let error = answer::error_json(verdict.as_ref().err());
        console::output_line(
            &json!({"equal": verdict.as_ref().ok(), "error": error, "notes": notes}).to_string(),
        );
    } else if let Ok(is_equal) = verdict {
        console::output_line(if is_equal { "equal" } else { "different" });
    }
    Ok(match verdict {
        Ok(true) => Status::Answered,
        Ok(false) => Status::Different,
        Err(problem) => {
            console::remark(&problem.render());
            problem.status
        }
    })
}
