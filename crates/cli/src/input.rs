//! Getting the input that the arguments name.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use fanmatch::{Budget, Exhausted, Format, Guess, Reader, decode_text};

use crate::arguments::Arguments;
use crate::inlet::{Inlet, bounded};
use crate::m4;
use crate::problem::Problem;
use crate::source::Source;

pub(crate) const STANDARD_INPUT: &str = "standard input";

/// The term that the arguments give, or else standard input.
pub(crate) fn read(arguments: &Arguments, budget: &Budget) -> Result<Source, Problem> {
    let mut source = match (&arguments.term, named_file(arguments)) {
        (Some(term), _) => term_given(arguments, term)?,
        (None, Some(path)) => file(arguments, path, arguments.from, budget)?,
        (None, None) => {
            let bytes = bounded(stdin(budget)?, budget.memory)
                .map_err(|error| unreadable(STANDARD_INPUT, &error))?;
            Source::decode(
                Some(STANDARD_INPUT.to_owned()),
                bytes,
                guess(arguments.from, None),
                arguments.encoding,
            )?
        }
    };
    if arguments.exec && !source.is_packed() {
        source.text = m4::expand(&source.text, arguments.timeout)?;
    }
    Ok(source)
}

/// `-f`, unless it is standard input.
pub(crate) fn named_file(arguments: &Arguments) -> Option<&Path> {
    arguments.file.as_deref().filter(|&path| path != Path::new("-"))
}

pub(crate) fn is_term_file(word: &str) -> bool {
    format_of(Path::new(word)).is_some() && Path::new(word).is_file()
}

pub(crate) fn term_given(arguments: &Arguments, term: &str) -> Result<Source, Problem> {
    if is_term_file(term) {
        Err(Problem::bad("usage", format!("`{term}` is a file, not a term; read it with -f")))
    } else if arguments.from == Some(Format::Blc8) {
        Err(Problem::bad("usage", "blc8 is not text, so it must come from -f or standard input"))
    } else {
        Source::decode(None, term.into(), guess(arguments.from, None), None)
    }
}

pub(crate) fn file(
    arguments: &Arguments,
    path: &Path,
    from: Option<Format>,
    budget: &Budget,
) -> Result<Source, Problem> {
    let bytes = file_bytes(path, budget)?;
    let guess = guess(from, format_of_file(path, &bytes));
    Source::decode(Some(path.display().to_string()), bytes, guess, arguments.encoding)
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

pub(crate) fn stdin(budget: &Budget) -> Result<Inlet, Problem> {
    Inlet::new(io::stdin(), budget.clone()).map_err(|error| unreadable(STANDARD_INPUT, &error))
}

/// A pipe or a terminal may keep its reader waiting, and Ctrl-C must still work then.
pub(crate) fn open(path: &Path, budget: &Budget) -> Result<Box<dyn Read + Send>, Problem> {
    let opened = File::open(path).and_then(|file| -> io::Result<Box<dyn Read + Send>> {
        match file.metadata()? {
            found if found.is_dir() => Err(io::Error::other("it is a directory, not a file")),
            found if found.is_file() => Ok(Box::new(file)),
            _ => Ok(Box::new(Inlet::new(file, budget.clone())?)),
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
        None if error.kind() == io::ErrorKind::OutOfMemory => Exhausted::Memory.into(),
        None => Problem::bad("input", format!("cannot read {name}: {error}")),
    }
}
