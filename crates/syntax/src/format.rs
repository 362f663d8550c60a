//! The formats that are read, and telling which one a text is in.

use crate::Notation;
use crate::parse::lexer::is_blank;

/// A language that terms are read from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// MLC's: `x, y: x`.
    Mlc,
    /// The usual one: `\x y. x`, `λx.λy.x` or `\x\y x`, with `let`.
    Lam,
    /// Binary lambda calculus, in the digits `0` and `1`.
    Blc,
    /// Binary lambda calculus, eight bits a byte, high bit first.
    Blc8,
}

impl From<Format> for Notation {
    fn from(format: Format) -> Self {
        match format {
            Format::Mlc => Self::Mlc,
            Format::Lam => Self::Lam,
            Format::Blc => Self::Blc,
            Format::Blc8 => Self::Blc8,
        }
    }
}

impl Format {
    /// The format that a file extension (without its dot) stands for. Case is ignored, except
    /// that `Blc` is packed, as John Tromp has it.
    pub fn from_extension(extension: &str) -> Option<Self> {
        match extension.to_ascii_lowercase().as_str() {
            _ if extension == "Blc" => Some(Self::Blc8),
            "mlc" => Some(Self::Mlc),
            "lam" => Some(Self::Lam),
            "blc" => Some(Self::Blc),
            "blc8" => Some(Self::Blc8),
            _ => None,
        }
    }

    /// The format that `text` appears to be in, with the comments of every format set aside.
    pub fn detect(text: &str) -> Self {
        let (mut colon, mut lambda_in_word, mut dashes, mut keyword) = (false, false, false, false);
        let mut only_bits = true;
        let mut first_word = None;
        let mut rest = text.trim_start_matches(is_blank);
        while let Some(first) = rest.chars().next() {
            let length = match first {
                '\\' | 'λ' => return Self::Lam,
                '{' => rest.find('}').map_or(rest.len(), |end| end + 1),
                _ if first == '#' || rest.starts_with("--") => {
                    dashes |= first == '-';
                    rest.find(['\n', '\r']).unwrap_or(rest.len())
                }
                '}' | '=' | ';' | ',' | ':' | '(' | ')' => {
                    colon |= first == ':';
                    only_bits = false;
                    1
                }
                _ => {
                    let end = rest.find(|next| is_blank(next) || "{}#=;,:()".contains(next));
                    let word = &rest[..end.unwrap_or(rest.len())];
                    lambda_in_word |= word.contains(['\\', 'λ']);
                    keyword |= word == "let";
                    only_bits &= word.bytes().all(|byte| matches!(byte, b'0' | b'1'));
                    first_word.get_or_insert(word);
                    word.len()
                }
            };
            rest = rest[length..].trim_start_matches(is_blank);
        }
        // A closed term starts with 00 or 01, and no numeral does.
        if only_bits && first_word.is_some_and(|word| word.len() > 1 && word.starts_with('0')) {
            Self::Blc
        } else if !colon && (lambda_in_word || dashes || keyword) {
            Self::Lam
        } else {
            Self::Mlc
        }
    }
}
