//! Getting the input, telling its format, and placing what is said about it.

use std::fs::File;
use std::io;
use std::path::Path;

use fanmatch::{Budget, Exhausted, Format, ParseError, Program, Reader};
use fanmatch_syntax::{Line, Place, SyntaxError, SyntaxErrorKind, decode_text};

use crate::arguments::Arguments;
use crate::inlet::bounded;
use crate::m4;
use crate::problem::{self, Excerpt, Problem};

/// An input, decoded unless it is packed.
pub(crate) struct Source {
    /// The file's name, if it has one.
    name: Option<String>,
    pub(crate) text: String,
    packed: Vec<u8>,
    pub(crate) format: Format,
    /// The lines before this input's first, when it is one line of another.
    lines_before: usize,
}

/// The term that the arguments give, or else standard input.
pub(crate) fn read(arguments: &Arguments) -> Result<Source, Problem> {
    let expand = |text: &str| {
        if arguments.exec { m4::expand(text, arguments.timeout).map(Some) } else { Ok(None) }
    };
    match (&arguments.term, &arguments.file) {
        (Some(term), _) if format_of(Path::new(term)).is_some() && Path::new(term).is_file() => {
            Err(Problem::bad("usage", format!("`{term}` is a file, not a term; read it with -f")))
        }
        (Some(_), _) if arguments.from == Some(Format::Blc8) => Err(Problem::bad(
            "usage",
            "blc8 is not text, so it must come from -f or standard input",
        )),
        (Some(term), _) => Source::new(None, term.clone().into_bytes(), arguments.from, expand),
        (None, Some(path)) if path != Path::new("-") => {
            let bytes = file_bytes(path)?;
            let format = arguments.from.or_else(|| format_of_file(path, &bytes));
            Source::new(Some(path.display().to_string()), bytes, format, expand)
        }
        (None, _) => {
            let bytes = bounded(io::stdin().lock())
                .map_err(|error| unreadable("standard input", &error))?;
            Source::new(Some("standard input".to_owned()), bytes, arguments.from, expand)
        }
    }
}

fn format_of(path: &Path) -> Option<Format> {
    Format::from_extension(path.extension()?.to_str()?)
}

/// A `.Blc` file is packed, unless it holds a term in digits, as one saved under that name may.
pub(crate) fn format_of_file(path: &Path, bytes: &[u8]) -> Option<Format> {
    let has_digits = || {
        let reader = Reader::without_prelude();
        decode_text(bytes).is_ok_and(|text| reader.parse(&text, Format::Blc).is_ok())
    };
    let is_either = path.extension().is_some_and(|extension| extension == "Blc");
    if is_either && has_digits() { Some(Format::Blc) } else { format_of(path) }
}

pub(crate) fn file_bytes(path: &Path) -> Result<Vec<u8>, Problem> {
    if path.is_dir() {
        return Err(Problem::bad(
            "input",
            format!("cannot read {}: it is a directory, not a file", path.display()),
        ));
    }
    File::open(path)
        .and_then(bounded)
        .map_err(|error| unreadable(&path.display().to_string(), &error))
}

pub(crate) fn unreadable(name: &str, error: &io::Error) -> Problem {
    match error.get_ref().and_then(|cause| cause.downcast_ref::<Exhausted>()) {
        Some(&exhausted) => exhausted.into(),
        None if error.kind() == io::ErrorKind::OutOfMemory => Exhausted::Memory.into(),
        None => Problem::bad("input", format!("cannot read {name}: {error}")),
    }
}

impl Source {
    fn new(
        name: Option<String>,
        bytes: Vec<u8>,
        format: Option<Format>,
        expand: impl FnOnce(&str) -> Result<Option<String>, Problem>,
    ) -> Result<Self, Problem> {
        let mut source = Self {
            name,
            text: String::new(),
            packed: bytes,
            format: Format::Blc8,
            lines_before: 0,
        };
        if format != Some(Format::Blc8) {
            let text = decode_text(&source.packed)
                .map_err(|error| source.syntax_problem(error))?
                .into_owned();
            source.packed = Vec::new();
            source.text = expand(&text)?.unwrap_or(text);
            source.format = format.unwrap_or_else(|| Format::detect(&source.text));
        }
        Ok(source)
    }

    pub(crate) fn file(path: &Path) -> Result<Self, Problem> {
        let bytes = file_bytes(path)?;
        let format = format_of_file(path, &bytes);
        Self::new(Some(path.display().to_string()), bytes, format, |_| Ok(None))
    }

    /// Stands for an input whose errors are placed by the byte.
    pub(crate) fn binary(name: Option<String>) -> Self {
        let (text, packed) = Default::default();
        Self { name, text, packed, format: Format::Blc8, lines_before: 0 }
    }

    pub(crate) fn typed(text: &str, format: Option<Format>) -> Result<Self, Problem> {
        Self::new(None, text.into(), format, |_| Ok(None))
    }

    /// One line as an input of its own, padded so that its columns stay right.
    pub(crate) fn line(&self, line: Line<'_>) -> Self {
        let indent =
            self.text[..line.offset].chars().rev().take_while(|&before| before != '\n').count();
        let text = " ".repeat(indent) + line.text;
        Self {
            name: self.name.clone(),
            text,
            packed: Vec::new(),
            format: self.format,
            lines_before: line.number - 1,
        }
    }

    /// The input's one term.
    pub(crate) fn parse(&self, reader: &Reader, budget: &Budget) -> Result<Program, Problem> {
        let reader = reader.clone().with_budget(budget.less(self.bytes()));
        match self.format {
            Format::Blc8 => reader.parse_packed(&self.packed),
            format => reader.parse_file(&self.text, format),
        }
        .map_err(|error| self.problem(error))
    }

    /// Gives `reader` the input's definitions, and returns its term if it has one.
    pub(crate) fn enter(&self, reader: &mut Reader) -> Result<Option<Program>, Problem> {
        match reader.parse_file(&self.text, self.format) {
            _ if self.format == Format::Blc8 => reader.parse_packed(&self.packed).map(Some),
            Err(ParseError::Syntax(error)) if error.kind == SyntaxErrorKind::SeveralTerms => {
                Err(error.into())
            }
            _ => reader.enter(&self.text, self.format),
        }
        .map_err(|error| self.problem(error))
    }

    pub(crate) fn bytes(&self) -> usize {
        self.text.len() + self.packed.len()
    }

    pub(crate) fn hints(&self, program: &Program) -> String {
        program
            .hints()
            .iter()
            .map(|hint| problem::hint(&format!("{}: {}", self.locate(&hint.place), hint.message)))
            .collect()
    }

    /// What a page calls the run.
    pub(crate) fn into_title(self) -> String {
        self.name
            .filter(|_| self.text.is_empty() || self.text.len() > 300)
            .unwrap_or_else(|| self.text.trim().to_owned())
    }

    fn locate(&self, place: &Place) -> String {
        let name = self.name.as_ref().map(|name| format!("{name}: ")).unwrap_or_default();
        match self.format {
            Format::Blc8 if place.line == 1 => format!("{name}byte {}", place.column),
            _ => format!("{name}line {}, column {}", self.lines_before + place.line, place.column),
        }
    }

    pub(crate) fn problem(&self, error: ParseError) -> Problem {
        match error {
            ParseError::Syntax(error) => self.syntax_problem(error),
            ParseError::Exhausted(exhausted) => exhausted.into(),
            other => Problem::bad("syntax", other.to_string()),
        }
    }

    fn syntax_problem(&self, SyntaxError { kind, message, mut place, .. }: SyntaxError) -> Problem {
        let name = self.name.as_deref().unwrap_or("the term");
        let remedy = match kind {
            SyntaxErrorKind::TooLarge => {
                return Problem::bad("input", format!("{name}: {message}"));
            }
            SyntaxErrorKind::NotText => {
                return Problem::bad(
                    "input",
                    format!(
                        "{name}: {place}: {message}; packed binary lambda calculus needs --from blc8"
                    ),
                );
            }
            SyntaxErrorKind::Ambiguous => {
                "; settle it with --self-reference recursive or --self-reference outer"
            }
            SyntaxErrorKind::SeveralTerms => {
                "; use --lines, or put parentheses around the whole if it is one term"
            }
            _ => "",
        };
        let message = format!("{}: {message}{remedy}", self.locate(&place));
        place.line += self.lines_before;
        let excerpt = (!self.text.trim().is_empty()).then(|| Excerpt::new(&self.text, &place));
        let kind = if kind == SyntaxErrorKind::Ambiguous { "ambiguous" } else { "syntax" };
        Problem { excerpt, ..Problem::bad(kind, message) }
    }
}
