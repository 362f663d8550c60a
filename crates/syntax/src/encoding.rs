//! From the bytes of a file to its text.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{SyntaxError, SyntaxErrorKind};

/// The longest input that is read: 64 MiB.
pub const MAX_INPUT_BYTES: usize = 64 << 20;

pub(crate) fn check_length(length: usize) -> Result<(), SyntaxError> {
    if length <= MAX_INPUT_BYTES {
        return Ok(());
    }
    let message = format!("the input is larger than the limit of {} MiB", MAX_INPUT_BYTES >> 20);
    Err(SyntaxError::new(SyntaxErrorKind::TooLarge, "", 0..0, message))
}

/// How the bytes of a text stand for its characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TextEncoding(&'static Encoding);

impl TextEncoding {
    /// The encoding with this WHATWG label, such as `utf-8`, `windows-1253`, `gbk` or `shift_jis`.
    pub fn named(label: &str) -> Option<Self> {
        Encoding::for_label_no_replacement(label.as_bytes()).map(Self)
    }

    /// The encoding that a byte-order mark says, or else the one that `bytes` appear to be in.
    pub fn of(bytes: &[u8]) -> Self {
        Self(Encoding::for_bom(bytes).map_or_else(|| guess(bytes), |(encoding, _)| encoding))
    }

    /// [`of`](Self::of) for one line of a text that is known not to be UTF-16.
    pub fn of_line(bytes: &[u8]) -> Self {
        Self(guess_narrow(bytes))
    }

    /// Its usual name.
    pub fn name(self) -> &'static str {
        self.0.name()
    }

    /// Whether this is what [`of`](Self::of) says when it cannot tell. Any code page looks like it.
    pub fn is_last_resort(self) -> bool {
        self.0 == WINDOWS_1252
    }

    /// The text, in which every line ends in `\n`. A stray byte in UTF-8 becomes U+FFFD, which no
    /// format reads outside a comment.
    pub fn decode(self, bytes: &[u8]) -> Result<Cow<'_, str>, SyntaxError> {
        decode(bytes, self.0)
    }
}

/// Reads UTF-8, UTF-16 or, failing those, Windows-1252, with or without a byte-order mark.
/// Every line of the result ends in `\n`.
pub fn decode_text(bytes: &[u8]) -> Result<Cow<'_, str>, SyntaxError> {
    check_length(bytes.len())?;
    TextEncoding::of(bytes).decode(bytes)
}

fn decode<'a>(bytes: &'a [u8], encoding: &'static Encoding) -> Result<Cow<'a, str>, SyntaxError> {
    check_length(bytes.len())?;
    if encoding == UTF_8
        && is_plain(bytes)
        && let Ok(text) = str::from_utf8(bytes)
    {
        return Ok(text.into());
    }
    let is_marked = Encoding::for_bom(bytes).is_some();
    let (mut text, encoding, malformed) = encoding.decode(bytes);
    let malformed = malformed && (is_marked || encoding != UTF_8);
    // Old editors end a file with Ctrl-Z.
    if text.contains('\r') || text.ends_with('\x1a') {
        text = text.trim_end_matches('\x1a').replace("\r\n", "\n").replace('\r', "\n").into();
    }
    // Nearly any bytes are valid in the other encodings, but a term is largely ASCII.
    let implausible = (encoding != UTF_8 || text.contains(char::REPLACEMENT_CHARACTER))
        && 8 * text.matches(is_term_like).count() < text.chars().count();
    let is_junk = |found: char| {
        implausible
            || (found.is_control() && !found.is_ascii_whitespace() && found != '\x0b')
            || (malformed && found == char::REPLACEMENT_CHARACTER)
    };
    let Some((start, junk)) = text.char_indices().find(|&(_, found)| is_junk(found)) else {
        return Ok(text);
    };
    let message = if junk.is_control() {
        format!("this is binary data, not text: it has the control code {:#04x}", u32::from(junk))
    } else {
        format!("this is binary data, or text that is not in {}", encoding.name())
    };
    Err(SyntaxError::new(SyntaxErrorKind::NotText, &text, start..start + junk.len_utf8(), message))
}

/// Whether it is all printable ASCII and line feeds. With no early exit, many bytes go at a time.
fn is_plain(bytes: &[u8]) -> bool {
    bytes.iter().fold(true, |all, byte| all & matches!(byte, b' '..=b'~' | b'\n'))
}

fn is_term_like(found: char) -> bool {
    found.is_ascii_graphic() || found.is_ascii_whitespace() || found == 'λ'
}

/// UTF-16 shows in the zero bytes of its ASCII characters, which all fall on one side.
fn guess(bytes: &[u8]) -> &'static Encoding {
    let mostly_text = |unit: fn([u8; 2]) -> u16| {
        let (units, odd) = bytes.as_chunks();
        let is_text =
            |&&pair: &&[u8; 2]| char::from_u32(unit(pair).into()).is_some_and(is_term_like);
        odd.is_empty() && 3 * units.iter().filter(is_text).count() > 2 * units.len()
    };
    if str::from_utf8(bytes).is_ok() && !bytes.contains(&0) {
        UTF_8
    } else if mostly_text(u16::from_le_bytes) {
        UTF_16LE
    } else if mostly_text(u16::from_be_bytes) {
        UTF_16BE
    } else {
        guess_narrow(bytes)
    }
}

/// Text in a code page seldom has even one sequence that is UTF-8, and then it spells a rare letter.
fn guess_narrow(bytes: &[u8]) -> &'static Encoding {
    if bytes.is_ascii() {
        return UTF_8;
    }
    let (mut letters, mut strays, mut has_lambda) = (0, 0, false);
    for chunk in bytes.utf8_chunks() {
        letters += chunk.valid().chars().filter(|found| !found.is_ascii()).count();
        has_lambda |= chunk.valid().contains('λ');
        strays += chunk.invalid().len().min(1);
    }
    if has_lambda || letters >= strays { UTF_8 } else { WINDOWS_1252 }
}
