//! The `fanmatch` command.

mod answer;
mod arguments;
mod compare;
mod console;
mod files;
mod inlet;
mod input;
mod interrupt;
mod lines;
mod m4;
mod perform;
mod problem;
mod progress;
mod repl;
mod session;
mod status;
mod streams;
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
    if let Some(unit) = arguments.run {
        return streams::run(&Session::new(arguments)?, unit);
    }
    if arguments.term.is_none()
        && arguments.file.is_none()
        && !arguments.lines
        && std::io::stdin().is_terminal()
    {
        return repl::run(Session::new(arguments)?);
    }
    let source = input::read(arguments)?;
    let session = Session::new(arguments)?;
    if arguments.lines {
        return lines::run(&session, &source);
    }
    let options = session.options();
    let program = source.parse(&session.reader, &options.budget)?;
    let format = source.format;
    console::remark(&source.hints(&program));
    let title = source.into_title();
    Ok(perform::perform(&session, &program, format, &title, &options)?.0)
}
