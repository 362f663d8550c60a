//! What an input's tokens say of its notation, before it is parsed.

use super::lexer::{IsBound, Lexer, NOTHING_BOUND, Token, is_mathematical, rest_of_line};
use crate::Format;

/// The marks of the notations that an input has, outside comments.
#[derive(Default)]
pub(crate) struct Signs {
    backslash: bool,
    /// A λ with no name after it, and a dot after a name.
    nameless: bool,
    dotted: bool,
    /// The numbers among the names.
    digits: bool,
    zero: bool,
    latex: bool,
    lisp: bool,
    python: bool,
    fun: bool,
    arrow: bool,
    fat_arrow: bool,
    mathematical: bool,
}

impl Signs {
    /// Which of MLC, the usual notation and binary digits the text is in, if it shows any.
    pub(crate) fn family(text: &str) -> Option<Format> {
        let lexer = Lexer::new(text, Format::Mlc);
        let (mut colon, mut other, mut only_bits, mut first_word) = (false, false, true, None);
        let mut next = lexer.next(0, NOTHING_BOUND);
        loop {
            let mut end = next.span.end;
            match next.token {
                Token::End => break,
                Token::Name(word) if word.starts_with(['\\', 'λ']) => return Some(Format::Lam),
                Token::Name(word) if word.starts_with("--") => {
                    (other, end) =
                        (true, next.span.start + rest_of_line(&text[next.span.start..]).len());
                }
                Token::Name(word) => {
                    other |= word == "let" || word.contains(['\\', 'λ']);
                    only_bits &= word.bytes().all(|byte| matches!(byte, b'0' | b'1'));
                    first_word.get_or_insert(word);
                }
                Token::Unclosed(_) => {}
                token => (colon, only_bits) = (colon || token == Token::Colon, false),
            }
            next = lexer.next(end, NOTHING_BOUND);
        }
        // A closed term starts with 00 or 01, and no numeral does.
        if only_bits && first_word.is_some_and(|word| word.len() > 1 && word.starts_with('0')) {
            Some(Format::Blc)
        } else if colon {
            Some(Format::Mlc)
        } else {
            other.then_some(Format::Lam)
        }
    }

    /// The variant of the usual notation that the text appears to be in, if it shows any.
    pub(super) fn variant(text: &str, is_bound: IsBound<'_>) -> Option<Format> {
        let signs = Self::of(text, is_bound);
        Some(match signs {
            Self { nameless: true, dotted: false, digits: true, zero, arrow: false, .. } => {
                if zero { Format::DeBruijnFromZero } else { Format::DeBruijn }
            }
            Self { latex: true, .. } => Format::Latex,
            Self { lisp: true, .. } => Format::Lisp,
            Self { python: true, .. } => Format::Python,
            Self { fun: true, .. } => Format::Ml,
            Self { backslash: true, arrow: true, .. } => Format::Haskell,
            Self { arrow: true, .. } | Self { fat_arrow: true, .. } => Format::JavaScript,
            Self { mathematical: true, .. } => Format::Unicode,
            _ => return None,
        })
    }

    fn of(text: &str, is_bound: IsBound<'_>) -> Self {
        let mut signs = Self::default();
        let lexer = Lexer::new(
            text,
            if text.contains(r"\lambda") { Format::Latex } else { Format::Unicode },
        );
        // The token before the run of names in view, the run's first name, and its length.
        let (mut before, mut first, mut names) = (Token::End, "", 0);
        let mut next = lexer.next(0, is_bound);
        while next.token != Token::End {
            let (written, mut end) = (&text[next.span.clone()], next.span.end);
            let follows_lambda = before == Token::Lambda && names == 0;
            signs.mathematical |= !written.is_ascii() && written.contains(is_mathematical);
            match next.token {
                Token::Name(name) | Token::Word(name) => {
                    let is_number = name.bytes().all(|byte| byte.is_ascii_digit());
                    signs.nameless |= follows_lambda && is_number;
                    signs.digits |= is_number;
                    signs.zero |= is_number && name.starts_with('0');
                    signs.lisp |= before == Token::Open && names == 0 && name == "define";
                    (first, names) = (if names == 0 { name } else { first }, names + 1);
                }
                Token::Semicolon
                    if next.indent.is_some() && !rest_of_line(&text[end..]).contains('=') =>
                {
                    end += rest_of_line(&text[end..]).len();
                }
                Token::Lambda => {
                    signs.nameless |= follows_lambda;
                    signs.backslash = true;
                    signs.latex |= written == r"\lambda";
                }
                Token::Open => {
                    signs.nameless |= follows_lambda;
                    signs.lisp |=
                        follows_lambda || before == Token::Open && (first, names) == ("lambda", 1);
                }
                Token::Dot if follows_lambda => signs.nameless = true,
                Token::Dot => signs.dotted = true,
                Token::Colon | Token::Comma => signs.python |= first == "lambda" && names > 1,
                Token::Arrow | Token::FatArrow if matches!(first, "fun" | "fn") && names > 1 => {
                    signs.fun = true
                }
                Token::Arrow => signs.arrow = true,
                Token::FatArrow => signs.fat_arrow = true,
                _ => {}
            }
            if !matches!(next.token, Token::Name(_) | Token::Word(_)) {
                (before, first, names) = (next.token, "", 0);
            }
            next = lexer.next(end, is_bound);
            if next.indent.is_some() && before != Token::Lambda {
                (first, names) = ("", 0);
            }
        }
        signs
    }
}
