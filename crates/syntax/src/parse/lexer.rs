//! The tokens of the two textual languages.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_while1};
use nom::character::complete::char;
use nom::combinator::{all_consuming, eof, map, recognize, value, verify};
use nom::multi::many0_count;
use nom::{IResult, Parser};

use crate::Format;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Token<'text> {
    Name(&'text str),
    Open,
    Close,
    Equals,
    Semicolon,
    Colon,
    Comma,
    Lambda,
    Dot,
    Let,
    In,
    End,
    /// A character that starts no token.
    Stray(char),
}

type Lexed<'text, T> = IResult<&'text str, T, ()>;

/// White space, and the invisible marks that pasting leaves behind.
pub(crate) fn is_blank(found: char) -> bool {
    found.is_whitespace() || matches!(found, '\u{200b}' | '\u{2060}' | '\u{feff}')
}

pub(crate) fn is_mlc_name(text: &str) -> bool {
    all_consuming(mlc_name).parse(text).is_ok()
}

pub(crate) fn is_lam_name(text: &str) -> bool {
    matches!(lam_word(text), Ok(("", Token::Name(_))))
}

fn mlc_name(input: &str) -> Lexed<'_, &str> {
    take_while1(|found: char| {
        !matches!(found, '{' | '}' | '#' | '=' | ';' | ',' | ':' | '(' | ')')
            && !is_blank(found)
            && !found.is_control()
    })(input)
}

fn lam_word(input: &str) -> Lexed<'_, Token<'_>> {
    let is_part =
        |found: char| found != 'λ' && found.is_alphanumeric() || matches!(found, '_' | '\'');
    map(take_while1(is_part), |word| match word {
        "let" => Token::Let,
        "in" => Token::In,
        name => Token::Name(name),
    })
    .parse(input)
}

pub(super) fn comment(input: &str, format: Format) -> Lexed<'_, &str> {
    let rest_of_line = || take_till(|found| matches!(found, '\n' | '\r'));
    let hash = recognize((char('#'), rest_of_line()));
    let braces = recognize((char('{'), take_till(|found| found == '}'), char('}')));
    let mut dashes = recognize((tag("--"), rest_of_line()));
    match format {
        Format::Mlc => alt((hash, braces)).parse(input),
        Format::Lam => dashes.parse(input),
        Format::Blc | Format::Blc8 => alt((hash, braces, dashes)).parse(input),
    }
}

/// The input past any blanks and comments.
pub(super) fn skip_trivia(input: &str, format: Format) -> &str {
    let mut trivia = many0_count(alt((take_while1(is_blank), |rest| comment(rest, format))));
    trivia.parse(input).map_or(input, |(rest, _)| rest)
}

/// The token at the very start of `input`, and the input past it.
pub(super) fn token(
    input: &str,
    format: Format,
    is_defined: impl Fn(&str) -> bool,
) -> (&str, Token<'_>) {
    let shared = alt((
        value(Token::Open, char('(')),
        value(Token::Close, char(')')),
        value(Token::Equals, char('=')),
        value(Token::Semicolon, char(';')),
        value(Token::End, eof),
    ));
    let lexed = if format == Format::Mlc {
        let signs = alt((value(Token::Colon, char(':')), value(Token::Comma, char(','))));
        alt((map(mlc_name, Token::Name), shared, signs)).parse(input)
    } else {
        let signs =
            alt((value(Token::Lambda, alt((char('\\'), char('λ')))), value(Token::Dot, char('.'))));
        // The prelude has names such as `+1` and `0?`, which only its definitions make names here.
        let run = take_while1(|found: char| found.is_ascii_graphic() && !"\\.()=;".contains(found));
        let symbol = verify(run, |run: &str| !is_lam_name(run) && is_defined(run));
        alt((shared, signs, map(symbol, Token::Name), lam_word)).parse(input)
    };
    lexed.unwrap_or_else(|_| {
        let mut rest = input.chars();
        let token = rest.next().map_or(Token::End, Token::Stray);
        (rest.as_str(), token)
    })
}
