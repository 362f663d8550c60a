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

/// Reads UTF-8, UTF-16 or, failing those, Windows-1252, with or without a byte-order mark.
/// Every line of the result ends in `\n`.
pub fn decode_text(bytes: &[u8]) -> Result<Cow<'_, str>, SyntaxError> {
    check_length(bytes.len())?;
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess(bytes), 0));
    let (mut text, malformed) = encoding.decode_without_bom_handling(&bytes[mark..]);
    // Old editors end a file with Ctrl-Z.
    if text.contains('\r') || text.ends_with('\x1a') {
        text = text.trim_end_matches('\x1a').replace("\r\n", "\n").replace('\r', "\n").into();
    }
    // Nearly any bytes are valid in the other encodings, but a term is largely ASCII.
    let implausible =
        encoding != UTF_8 && 8 * text.matches(is_term_like).count() < text.chars().count();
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
        format!("this is binary data, not text in {}", encoding.name())
    };
    Err(SyntaxError::new(SyntaxErrorKind::NotText, &text, start..start + junk.len_utf8(), message))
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
        WINDOWS_1252
    }
}
