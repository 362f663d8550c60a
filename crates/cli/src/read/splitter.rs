//! Cutting a stream into inputs as it arrives: a line each, but for comments and definitions that go on.

use std::io::{self, BufRead, BufReader, Read};

use fanmatch::{
    Exhausted, Format, Guess, MAX_INPUT_BYTES, ParseError, Reader, Sequel, SyntaxErrorKind,
    TextEncoding,
};

use super::{Source, unreadable};
use crate::report::Problem;

/// An input with its first line's number, or what was wrong with that line.
pub(crate) type Piece = (usize, Result<Source, Problem>);

pub(crate) struct Splitter<R> {
    /// None after its end, or an error.
    stream: Option<BufReader<R>>,
    name: Option<String>,
    encoding: Option<TextEncoding>,
    most_bytes: usize,
    lines: usize,
    /// The last line ended in a carriage return, so a line feed after it ends no other.
    after_return: bool,
    /// A line that has been read, and is no part of the input before it.
    held: Option<Piece>,
    /// The indent of the last input, if that was a malformed definition, whose other lines are skipped.
    abandoned: Option<usize>,
}

impl<R: Read> Splitter<R> {
    pub(crate) fn new(
        stream: BufReader<R>,
        name: Option<String>,
        encoding: Option<TextEncoding>,
        most_bytes: usize,
    ) -> Self {
        Self {
            stream: Some(stream),
            name,
            encoding,
            most_bytes,
            lines: 0,
            after_return: false,
            held: None,
            abandoned: None,
        }
    }

    /// The next input. `guess` is what is known of the format by now. Unless it `may_wait`, it
    /// gives only a line that has arrived, and that no other can continue.
    pub(crate) fn next(
        &mut self,
        guess: Guess,
        may_wait: bool,
        reader: impl Fn() -> Reader,
    ) -> Option<Piece> {
        if !may_wait && (self.abandoned.is_some() || !self.has_line()) {
            return None;
        }
        let abandoned = self.abandoned.take();
        let (number, mut source) = loop {
            match self.held.take().or_else(|| self.line())? {
                (_, Ok(line)) if abandoned.is_some_and(|indent| continues(&line, indent)) => {}
                (number, Ok(source)) => break (number, Source { guess, ..source }),
                failed => return Some(failed),
            }
        };
        if is_digits(&source.text) {
            return Some((number, Ok(source)));
        }
        let format = match guess {
            Guess::Exactly(format) | Guess::Likely(format) => format,
            Guess::After(usual) if usual != Format::Mlc && !source.text.contains('{') => usual,
            _ => Format::detect(&source.text),
        };
        let mut sequel = Sequel::of(&source.text, format);
        if !may_wait && sequel != Sequel::None {
            self.held = Some((number, Ok(source)));
            return None;
        }
        let first_indent = indent(&source.text);
        // No later line can mend this, so its writer is not kept waiting for one.
        if sequel == Sequel::Definition && is_malformed(&source, &reader()) {
            (sequel, self.abandoned) = (Sequel::None, Some(first_indent));
        }
        while sequel != Sequel::None && source.text.len() <= self.most_bytes.min(MAX_INPUT_BYTES) {
            let line = match self.line() {
                Some((_, Ok(line)))
                    if sequel != Sequel::Definition || continues(&line, first_indent) =>
                {
                    line
                }
                other => {
                    self.held = other;
                    break;
                }
            };
            source.text.extend(["\n", &line.text]);
            source.is_encoding_guessed |= line.is_encoding_guessed;
            sequel = match sequel {
                Sequel::Comment(close) if let Some((_, rest)) = line.text.split_once(close) => {
                    Sequel::of(rest, format)
                }
                Sequel::Definition if line.text.trim_end().ends_with(';') => Sequel::None,
                open => open,
            };
        }
        Some((number, Ok(source)))
    }

    fn has_line(&self) -> bool {
        let arrived = self.stream.as_ref().map_or(&[][..], BufReader::buffer);
        let arrived = arrived.strip_prefix(b"\n").filter(|_| self.after_return).unwrap_or(arrived);
        self.held.is_some() || memchr::memchr2(b'\n', b'\r', arrived).is_some()
    }

    fn line(&mut self) -> Option<Piece> {
        let mut bytes = Vec::new();
        let length = self.read_line(&mut bytes).transpose()?;
        self.lines += 1;
        let mut source =
            Source { name: self.name.clone(), lines_before: self.lines - 1, ..Source::default() };
        let taken = match length {
            Err(error) => {
                self.stream = None;
                Err(unreadable(self.name.as_deref().unwrap_or("the term"), &error))
            }
            Ok(length) if length > MAX_INPUT_BYTES => Err(Problem::bad(
                "input",
                format!("the line is longer than the limit of {} MiB", MAX_INPUT_BYTES >> 20),
            )),
            Ok(length) if length > bytes.len() => Err(Exhausted::Memory.into()),
            Ok(_) => {
                let encoding = self.encoding.unwrap_or_else(|| TextEncoding::of_line(&bytes));
                source.take_text(bytes, encoding, self.encoding.is_none())
            }
        };
        Some((self.lines, taken.map(|()| source)))
    }

    /// Returns the line's length. If it is too long to keep, the rest of it is passed over.
    fn read_line(&mut self, bytes: &mut Vec<u8>) -> io::Result<Option<usize>> {
        let (mut length, most) = (0, self.most_bytes.min(MAX_INPUT_BYTES));
        while let Some(stream) = &mut self.stream {
            let arrived = stream.fill_buf()?;
            if arrived.is_empty() {
                self.stream = None;
            } else if std::mem::take(&mut self.after_return) && arrived[0] == b'\n' {
                stream.consume(1);
            } else {
                let end = memchr::memchr2(b'\n', b'\r', arrived);
                let part = &arrived[..end.unwrap_or(arrived.len())];
                length += part.len();
                if length <= most && bytes.try_reserve(part.len()).is_ok() {
                    bytes.extend(part);
                }
                self.after_return = end.is_some_and(|end| arrived[end] == b'\r');
                let taken = part.len() + usize::from(end.is_some());
                stream.consume(taken);
                if end.is_some() {
                    return Ok(Some(length));
                }
            }
        }
        Ok((length > 0).then_some(length))
    }
}

/// Such a line is in no notation a comment or the start of a definition.
pub(crate) fn is_digits(line: &str) -> bool {
    !line.is_empty() && line.bytes().fold(true, |all, byte| all & byte.is_ascii_digit())
}

fn is_malformed(source: &Source, reader: &Reader) -> bool {
    let read = reader.read(&source.text, source.guess);
    matches!(read, Err(ParseError::Syntax(error)) if error.kind == SyntaxErrorKind::Grammar)
}

fn indent(line: &str) -> usize {
    line.len() - line.trim_start().len()
}

/// Whether `line` goes on with a definition that began at this indent.
fn continues(line: &Source, first_indent: usize) -> bool {
    line.text.trim().is_empty() || indent(&line.text) > first_indent
}

/// What is known of the format after an input that was read as `format` and answered in `answered`.
pub(crate) fn guess_after(before: Guess, format: Format, answered: fanmatch::Notation) -> Guess {
    match (before, format) {
        (Guess::Exactly(_) | Guess::Likely(_), _) | (_, Format::Blc | Format::Blc8) => before,
        (_, Format::Textbook) => Guess::After(format),
        (Guess::After(usual), _) if fanmatch::Notation::from(usual) == answered => before,
        _ => Guess::After(answered.format()),
    }
}
