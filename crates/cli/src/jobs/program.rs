//! `--run`: a program, on standard input.

use std::io::{BufRead, BufReader, Read};
use std::time::Instant;

use fanmatch::{Budget, Format, Program, Unit, decode_text};

use crate::answer::{self, stream};
use crate::context::Context;
use crate::read::{self, STANDARD_INPUT, Source, unreadable};
use crate::report::console::{self, Output};
use crate::report::{Problem, Status};
use crate::request::{Convention, Origin};

pub(super) fn run(
    context: &Context,
    origin: &Origin,
    convention: Convention,
) -> Result<Status, Problem> {
    let unit = if let Convention::Tromp(unit) = convention { unit } else { Unit::Bytes };
    let budget = context.options().budget;
    let mut stdin = BufReader::new(read::stdin(&budget)?);
    let (mut program, first_input) = load(context, origin, unit, &mut stdin, &budget)?;
    if let Convention::LazyK = convention {
        program = fanmatch::from_lazy_k(program.term());
    }
    let (start, input) = (Instant::now(), first_input.as_slice().chain(stdin));
    let streamed =
        fanmatch::execute(&program, unit, input, Output, &budget.less(first_input.len()));
    Ok(stream::report(&context.request, streamed, start))
}

/// The program, and the start of its input if that follows it.
fn load(
    context: &Context,
    origin: &Origin,
    unit: Unit,
    stdin: &mut impl BufRead,
    budget: &Budget,
) -> Result<(Program, Vec<u8>), Problem> {
    let reading = &context.request.reading;
    let reader = context.scope.reader().clone().with_budget(budget.clone());
    let (name, bytes, format) = match origin {
        Origin::Argument(term) => (None, term.clone().into_bytes(), reading.from),
        Origin::File(path) => {
            let bytes = read::file_bytes(path, budget)?;
            let format = reading.from.or_else(|| read::format_of_file(path, &bytes));
            (Some(path.display().to_string()), bytes, format)
        }
        Origin::StandardInput => {
            return Ok((load_from_stdin(context, unit, stdin, budget)?, Vec::new()));
        }
    };
    let format = format
        .unwrap_or_else(|| decode_text(&bytes).map_or(Format::Blc8, |text| Format::detect(&text)));
    let as_text = || {
        let given = context.read(&read::main_input(context, origin, budget)?, budget)?;
        console::remark(&answer::preface(&context.request, &given, budget)?);
        Ok((given.input.program, Vec::new()))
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
    context: &Context,
    unit: Unit,
    stdin: &mut impl BufRead,
    budget: &Budget,
) -> Result<Program, Problem> {
    let is_packed = match context.request.reading.from {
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
    let reader = context.scope.reader().clone().with_budget(budget.clone());
    let program = reader.parse_binary_start(&mut bytes, is_packed);
    failure.map_or(Ok(()), |error| Err(unreadable(STANDARD_INPUT, &error)))?;
    program.map_err(|error| Source::binary(Some(STANDARD_INPUT.to_owned())).problem(error))
}
