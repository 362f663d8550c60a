//! What LaTeX adds to the tokens.

use std::borrow::Cow;

use super::lexer::{Lexer, Token};
use crate::Format;

const SPACING: [&str; 14] = [
    "quad",
    "qquad",
    "left",
    "right",
    "big",
    "Big",
    "bigl",
    "bigr",
    "Bigl",
    "Bigr",
    "bigg",
    "Bigg",
    "displaystyle",
    "thinspace",
];
const FONTS: [&str; 10] = [
    "mathit",
    "mathrm",
    "mathsf",
    "mathbf",
    "mathtt",
    "text",
    "textit",
    "textsf",
    "texttt",
    "operatorname",
];

/// The name of the command that `input` begins with.
fn command(input: &str) -> Option<&str> {
    let rest = input.strip_prefix('\\')?;
    Some(&rest[..rest.find(|found: char| !found.is_ascii_alphabetic()).unwrap_or(rest.len())])
}

/// The length of the spacing or the delimiter of mathematics that `input` begins with.
pub(super) fn spacing(input: &str) -> Option<usize> {
    match (input.as_bytes(), command(input)) {
        ([b'$' | b'~' | b'&', ..], _) => Some(1),
        ([b'\\', sign, ..], _) if b",;:! \n\\()[]".contains(sign) => Some(2),
        (_, Some(name)) if SPACING.contains(&name) => Some(1 + name.len()),
        _ => None,
    }
}

/// The token that `input` begins with, and its length, if it is one of LaTeX's own.
pub(super) fn token(input: &str) -> Option<(Token<'_>, usize)> {
    match input.as_bytes().first()? {
        b'{' => return Some((Token::Open, 1)),
        b'}' => return Some((Token::Close, 1)),
        _ => {}
    }
    let name = command(input)?;
    let token = match name {
        _ if name.starts_with("lambda") => return Some((Token::Lambda, r"\lambda".len())),
        "to" | "rightarrow" | "mapsto" => Token::Arrow,
        "cdot" | "ldotp" => Token::Dot,
        "equiv" | "triangleq" | "coloneqq" => Token::Equals,
        _ if FONTS.contains(&name)
            && let Some(word) = braced_name(&input[1 + name.len()..]) =>
        {
            let token = match word {
                "let" => Token::Let,
                "in" => Token::In,
                _ => Token::Word(word),
            };
            return Some((token, name.len() + word.len() + r"\{}".len()));
        }
        // Read as a λ, any other command would be a binder that nobody meant.
        _ => Token::Stray('\\'),
    };
    Some((token, 1 + name.len()))
}

/// The name in the `{name}` that `input` begins with.
fn braced_name(input: &str) -> Option<&str> {
    let inner = input.strip_prefix('{')?;
    let (word, rest) = inner.split_at(inner.find(['}', '{', ' ', '\\'])?);
    (rest.starts_with('}') && Lexer::is_name(word, Format::Mlc)).then_some(word)
}

/// The length of the `{12}` that ends a word such as `x_`.
pub(super) fn subscript(word: &str, rest: &str) -> usize {
    let inner = rest.strip_prefix('{').filter(|_| word.len() > 1 && word.ends_with('_'));
    let length = |inner: &str| {
        let end = inner.find(|found: char| !found.is_alphanumeric())?;
        inner[end..].starts_with('}').then_some(end + 2)
    };
    inner.and_then(length).unwrap_or(0)
}

/// `x_1` and `x_{1}` are `x1`, and `x_{i}` is `x_i`.
pub(super) fn read_name(raw: Cow<'_, str>) -> Cow<'_, str> {
    let Some((stem, subscript)) = raw.rsplit_once('_').filter(|(stem, _)| !stem.is_empty()) else {
        return raw;
    };
    let subscript = subscript.trim_matches(['{', '}']);
    let bar = if subscript.starts_with(|first: char| first.is_ascii_digit()) { "" } else { "_" };
    format!("{stem}{bar}{subscript}").into()
}

pub(crate) fn write_name(name: &str) -> Cow<'_, str> {
    let stem = name.trim_end_matches(|last: char| last.is_ascii_digit());
    match stem.trim_end_matches('\'').as_bytes() {
        [letter] if letter.is_ascii_alphabetic() && stem == name => name.into(),
        [letter] if letter.is_ascii_alphabetic() => {
            format!("{stem}_{{{}}}", &name[stem.len()..]).into()
        }
        _ => format!(r"\mathit{{{name}}}").into(),
    }
}
