//! The `fanmatch` command.

mod answer;
mod arguments;
mod compare;
mod console;
mod equal;
mod files;
mod inlet;
mod input;
mod interrupt;
mod lines;
mod m4;
mod perform;
mod problem;
mod progress;
mod remark;
mod repl;
mod session;
mod source;
mod splitter;
mod status;
mod steps;
mod streams;
mod values;
mod views;

use std::io::IsTerminal;
use std::process::ExitCode;

use clap::CommandFactory;

use arguments::Arguments;
use problem::Problem;
use session::Session;
use status::Status;

fn main() -> ExitCode {
    let arguments = Arguments::read();
    let status = run(&arguments).unwrap_or_else(|problem| answer::refuse(&arguments, &problem));
    ExitCode::from(status as u8)
}

fn run(arguments: &Arguments) -> Result<Status, Problem> {
    if let Some(shell) = arguments.completions {
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut Arguments::command(), "fanmatch", &mut script);
        console::output(&script);
        return Ok(Status::Answered);
    }
    files::refuse_clashes(arguments)?;
    let session = Session::new(arguments)?;
    if let Some(unit) = arguments.run {
        return streams::run(&session, unit);
    } else if let (Some(a), Some(b)) = (&arguments.term, &arguments.other) {
        return equal::run(&session, [a, b]);
    } else if arguments.lines {
        return lines::run(session);
    } else if arguments.term.is_none() && arguments.file.is_none() && std::io::stdin().is_terminal()
    {
        return repl::run(session);
    }
    let source = input::read(arguments, &session.untimed())?;
    let options = session.options();
    let input = session.read(source, &options.budget)?;
    Ok(perform::perform(&session, &input, &options)?.status)
}
