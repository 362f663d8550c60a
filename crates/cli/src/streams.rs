//! `--run` and `--stream`: results that are printed while they are being found.

use std::io::{BufRead, BufReader, Read};
use std::time::Instant;

use fanmatch::{Budget, Format, Notation, Program, StreamError, Streamed, Unit, decode_text};

use crate::answer;
use crate::console::{self, Output};
use crate::input::{self, STANDARD_INPUT, unreadable};
use crate::problem::Problem;
use crate::session::Session;
use crate::source::Source;
use crate::status::Status;

pub(crate) fn stream(
    session: &Session,
    program: &Program,
    notation: Notation,
    budget: &Budget,
) -> Status {
    let start = Instant::now();
    let streamed = fanmatch::stream(program, notation, Output, budget);
    if streamed.written > 0 && notation != Notation::Blc8 {
        console::output(b"\n");
    }
    report(session, streamed, start)
}

pub(crate) fn run(session: &Session, unit: Unit) -> Result<Status, Problem> {
    let budget = session.options().budget;
    let mut stdin = BufReader::new(input::stdin(&budget)?);
    let (program, first_input) = load(session, unit, &mut stdin, &budget)?;
    let (start, input) = (Instant::now(), first_input.as_slice().chain(stdin));
    let streamed =
        fanmatch::execute(&program, unit, input, Output, &budget.less(first_input.len()));
    Ok(report(session, streamed, start))
}

/// The program, and the start of its input if that follows it.
fn load(
    session: &Session,
    unit: Unit,
    stdin: &mut impl BufRead,
    budget: &Budget,
) -> Result<(Program, Vec<u8>), Problem> {
    let arguments = &session.arguments;
    let reader = session.reader.clone().with_budget(budget.clone());
    let (name, bytes, format) = match (&arguments.term, input::named_file(arguments)) {
        (Some(term), _) => (None, term.clone().into_bytes(), arguments.from),
        (None, Some(path)) => {
            let bytes = input::file_bytes(path, budget)?;
            let format = arguments.from.or_else(|| input::format_of_file(path, &bytes));
            (Some(path.display().to_string()), bytes, format)
        }
        (None, _) => return Ok((load_from_stdin(session, unit, stdin, budget)?, Vec::new())),
    };
    let format = format
        .unwrap_or_else(|| decode_text(&bytes).map_or(Format::Blc8, |text| Format::detect(&text)));
    let as_text = || {
        let input = session.read(input::read(arguments, budget)?, budget)?;
        console::remark(&session.preface(&input, budget)?);
        Ok((input.program, Vec::new()))
    };
    let mut rest = bytes.iter().copied();
    let program = match format {
        Format::Blc8 => reader.parse_binary_start(&mut rest, true),
        // Digits may have comments, or be in any encoding, so long as no input follows them.
        Format::Blc => match as_text() {
            Ok(whole) => return Ok(whole),
            Err(_) => reader.parse_binary_start(&mut rest, false),
        },
        _ => return as_text(),
    };
    let program = program.map_err(|error| Source::binary(name).problem(error))?;
    let mut first_input: Vec<u8> = rest.collect();
    if (format, unit) == (Format::Blc, Unit::Bits) {
        // The end of a line of digits is not one more bit.
        first_input.retain(|byte| !byte.is_ascii_whitespace());
    }
    Ok((program, first_input))
}

/// Only a binary term shows where it ends, and so where its input begins.
fn load_from_stdin(
    session: &Session,
    unit: Unit,
    stdin: &mut impl BufRead,
    budget: &Budget,
) -> Result<Program, Problem> {
    let is_packed = match session.arguments.from {
        None => unit == Unit::Bytes,
        Some(format @ (Format::Blc | Format::Blc8)) => format == Format::Blc8,
        Some(_) => {
            let message =
                "--run keeps standard input for the program's input; give the program with -f";
            return Err(Problem::bad("usage", message));
        }
    };
    let mut failure = None;
    let mut bytes =
        stdin.bytes().map_while(|byte| byte.map_err(|error| failure = Some(error)).ok());
    let reader = session.reader.clone().with_budget(budget.clone());
    let program = reader.parse_binary_start(&mut bytes, is_packed);
    failure.map_or(Ok(()), |error| Err(unreadable(STANDARD_INPUT, &error)))?;
    program.map_err(|error| Source::binary(Some(STANDARD_INPUT.to_owned())).problem(error))
}

fn report(session: &Session, Streamed { result, counts, .. }: Streamed, start: Instant) -> Status {
    let problem = result.err().map(|error| match error {
        StreamError::Exhausted(exhausted) => exhausted.into(),
        StreamError::Print(error) => error.into(),
        StreamError::Read(error) => unreadable(STANDARD_INPUT, &error),
        other => Problem::no_answer("output", other.to_string()),
    });
    problem.iter().for_each(|problem| console::remark(&problem.render()));
    if session.arguments.perf {
        console::remark(&answer::performance(&counts, start.elapsed()));
    }
    problem.map_or(Status::Answered, |problem| problem.status)
}
