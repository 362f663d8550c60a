//! Getting the text of an input.

mod imports;
mod m4;
mod operand;
mod pipe;
mod source;
mod splitter;

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use fanmatch::{Budget, Exhausted, Format, Guess, Reader, decode_text};

use crate::context::Context;
use crate::report::Problem;
use crate::request::{Origin, Reading};
pub(crate) use imports::{EACH, files_in, import};
pub(crate) use operand::operands;
use pipe::{Pipe, bounded};
pub(crate) use source::Source;
pub(crate) use splitter::{Splitter, guess_after, is_digits};

pub(crate) const STANDARD_INPUT: &str = "standard input";

/// An input that `--from` and `-e` are about.
pub(crate) fn main_input(
    context: &Context,
    origin: &Origin,
    budget: &Budget,
) -> Result<Source, Problem> {
    let reading = &context.request.reading;
    let mut source = match origin {
        Origin::Argument(term) if operand::is_file(context, term) => {
            return Err(Problem::bad(
                "usage",
                format!("`{term}` is a file, not a term; read it with -f"),
            ));
        }
        Origin::Argument(term) => typed(term, context.guess)?,
        Origin::File(path) => file(reading, path, reading.from, budget)?,
        Origin::StandardInput => {
            let bytes = bounded(stdin(budget)?, budget.memory)
                .map_err(|error| unreadable(STANDARD_INPUT, &error))?;
            let name = Some(STANDARD_INPUT.to_owned());
            Source::decode(name, bytes, guess(reading.from, None), reading.encoding)?
        }
    };
    if reading.exec && !source.is_packed() {
        source.text = m4::expand(&source.text, context.request.reduction.timeout)?;
    }
    Ok(source)
}

pub(crate) fn typed(text: &str, guess: Guess) -> Result<Source, Problem> {
    if guess == Guess::Exactly(Format::Blc8) {
        return Err(Problem::bad(
            "usage",
            "blc8 is not text, so it must come from -f or standard input",
        ));
    }
    Source::decode(None, text.into(), guess, None)
}

/// A file's name that no shell has seen, in which a first `~` is the home folder.
pub(crate) fn expand_home(name: &str) -> PathBuf {
    match Path::new(name).strip_prefix("~").ok().zip(dirs::home_dir()) {
        Some((rest, home)) => home.join(rest),
        None => name.into(),
    }
}

pub(crate) fn file(
    reading: &Reading,
    path: &Path,
    from: Option<Format>,
    budget: &Budget,
) -> Result<Source, Problem> {
    let bytes = file_bytes(path, budget)?;
    let guess = guess(from, format_of_file(path, &bytes));
    let source = Source::decode(Some(path.display().to_string()), bytes, guess, reading.encoding)?;
    let identity = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    Ok(Source { path: Some((path.to_owned(), identity)), ..source })
}

pub(crate) fn guess(from: Option<Format>, by_extension: Option<Format>) -> Guess {
    from.map(Guess::Exactly).or(by_extension.map(Guess::Likely)).unwrap_or_default()
}

fn format_of(path: &Path) -> Option<Format> {
    Format::from_extension(path.extension()?.to_str()?)
}

/// A `.Blc` file is packed, unless it holds terms in digits, as one saved under that name may.
pub(crate) fn format_of_file(path: &Path, bytes: &[u8]) -> Option<Format> {
    let has_digits = |text: &str| {
        let is_term = |text: &str| Reader::without_prelude().parse(text, Format::Blc).is_ok();
        is_term(text)
            || fanmatch::lines(text, Format::Blc).next().is_some_and(|first| is_term(first.text))
    };
    let is_either = path.extension().is_some_and(|extension| extension == "Blc");
    if is_either && decode_text(bytes).is_ok_and(|text| has_digits(&text)) {
        Some(Format::Blc)
    } else {
        format_of(path)
    }
}

pub(crate) fn stdin(budget: &Budget) -> Result<Pipe, Problem> {
    Pipe::new(io::stdin(), budget.clone()).map_err(|error| unreadable(STANDARD_INPUT, &error))
}

/// A pipe or a terminal may keep its reader waiting, and Ctrl-C must still work then.
pub(crate) fn open(path: &Path, budget: &Budget) -> Result<Box<dyn Read + Send>, Problem> {
    let opened = File::open(path).and_then(|file| -> io::Result<Box<dyn Read + Send>> {
        match file.metadata()? {
            found if found.is_dir() => Err(io::Error::other("it is a directory, not a file")),
            found if found.is_file() => Ok(Box::new(file)),
            _ => Ok(Box::new(Pipe::new(file, budget.clone())?)),
        }
    });
    opened.map_err(|error| unreadable(&path.display().to_string(), &error))
}

pub(crate) fn file_bytes(path: &Path, budget: &Budget) -> Result<Vec<u8>, Problem> {
    bounded(open(path, budget)?, budget.memory)
        .map_err(|error| unreadable(&path.display().to_string(), &error))
}

pub(crate) fn unreadable(name: &str, error: &io::Error) -> Problem {
    match error.get_ref().and_then(|cause| cause.downcast_ref::<Exhausted>()) {
        Some(&exhausted) => exhausted.into(),
        None if error.kind() == io::ErrorKind::OutOfMemory => Exhausted::SystemMemory.into(),
        None => Problem::bad("input", format!("cannot read {name}: {error}")),
    }
}
