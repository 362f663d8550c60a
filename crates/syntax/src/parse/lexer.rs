//! The tokens and comments of the textual languages. All that looks at text goes through here.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::ops::Range;

use unicode_normalization::UnicodeNormalization;

use super::latex;
use crate::Format;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Token<'text> {
    /// As it is written; see [`Lexer::spell`].
    Name(&'text str),
    /// A name that is marked as one word, and is taken as it stands.
    Word(&'text str),
    Open,
    Close,
    /// `=` or `:=`
    Equals,
    Semicolon,
    Colon,
    Comma,
    Lambda,
    Dot,
    /// `->`
    Arrow,
    /// `=>`
    FatArrow,
    Let,
    In,
    End,
    /// A comment that is never closed, with what would close it. It takes the rest of the input.
    Unclosed(&'static str),
    /// A character that starts no token.
    Stray(char),
}

#[derive(Clone, Debug)]
pub(crate) struct Lexeme<'text> {
    pub(crate) token: Token<'text>,
    pub(crate) span: Range<usize>,
    /// The blanks that its line begins with, if it is the first token there.
    pub(crate) indent: Option<usize>,
}

/// Whether a run of signs, such as `+1`, is a name. Outside MLC only a definition makes it one.
pub(crate) type IsBound<'a> = &'a dyn Fn(&str) -> bool;
pub(crate) const NOTHING_BOUND: IsBound<'static> = &|_| false;

/// White space, and the invisible marks that pasting leaves behind.
pub(crate) fn is_blank(found: char) -> bool {
    found.is_whitespace() || matches!(found, '\u{200b}' | '\u{2060}' | '\u{feff}')
}

pub(crate) fn is_mathematical(found: char) -> bool {
    matches!(found, '\u{1d400}'..='\u{1d7ff}' | 'ℎ')
}

pub(crate) fn is_mathematical_lambda(found: char) -> bool {
    matches!(found, '𝛌' | '𝜆' | '𝝀' | '𝝺' | '𝞴')
}

fn is_in_mlc_name(found: char) -> bool {
    !matches!(
        found,
        '{' | '}' | '#' | '=' | ';' | ',' | ':' | '(' | ')' | char::REPLACEMENT_CHARACTER
    ) && !is_blank(found)
        && !found.is_control()
}

fn prefix(input: &str, is_part: impl Fn(char) -> bool) -> &str {
    &input[..input.find(|found| !is_part(found)).unwrap_or(input.len())]
}

pub(crate) fn rest_of_line(input: &str) -> &str {
    prefix(input, |found| !matches!(found, '\n' | '\r'))
}

const SIGNS: [(&str, Token<'static>); 17] = [
    ("(", Token::Open),
    (")", Token::Close),
    ("\\", Token::Lambda),
    (".", Token::Dot),
    ("λ", Token::Lambda),
    (";", Token::Semicolon),
    ("=>", Token::FatArrow),
    ("=", Token::Equals),
    (":=", Token::Equals),
    ("->", Token::Arrow),
    ("→", Token::Arrow),
    ("↦", Token::Arrow),
    ("⇒", Token::FatArrow),
    ("≡", Token::Equals),
    ("≔", Token::Equals),
    (":", Token::Colon),
    (",", Token::Comma),
];

pub(crate) struct Lexer<'text> {
    pub(crate) text: &'text str,
    pub(crate) format: Format,
    is_latex: bool,
    /// The pairs of parentheses that are `(*` and `*)`, by their starts.
    starred: OnceCell<Vec<Range<usize>>>,
}

impl<'text> Lexer<'text> {
    pub(crate) fn new(text: &'text str, format: Format) -> Self {
        let is_latex = match format {
            Format::Textbook | Format::DeBruijn | Format::DeBruijnFromZero => {
                text.contains(r"\lambda")
            }
            _ => format == Format::Latex,
        };
        Self { text, format, is_latex, starred: OnceCell::new() }
    }

    /// Whether `text` is read as a variable of that very name.
    pub(crate) fn is_name(text: &str, format: Format) -> bool {
        let lexer = Lexer::new(text, format);
        lexer.next(0, NOTHING_BOUND).token == Token::Name(text) && lexer.spell(text) == text
    }

    /// The name that a [`Token::Name`] stands for.
    pub(crate) fn spell(&self, raw: &'text str) -> Cow<'text, str> {
        let folds = !matches!(self.format, Format::Mlc | Format::Lam);
        let name = if folds && !raw.is_ascii() {
            let plain = |found: char| std::iter::once(found).nfkc().next().unwrap_or(found);
            raw.chars()
                .map(|found| if is_mathematical(found) { plain(found) } else { found })
                .collect()
        } else {
            Cow::Borrowed(raw)
        };
        if self.is_latex { latex::read_name(name) } else { name }
    }

    /// The tokens from `from` on, without the end.
    pub(crate) fn tokens(
        &self,
        mut from: usize,
        is_bound: IsBound<'_>,
    ) -> impl Iterator<Item = Lexeme<'text>> {
        std::iter::from_fn(move || {
            let lexeme = self.next(from, is_bound);
            from = lexeme.span.end;
            (lexeme.token != Token::End).then_some(lexeme)
        })
    }

    /// The first token from `from` on. The end is just after the last token, not after blank lines.
    #[inline]
    pub(crate) fn next(&self, from: usize, is_bound: IsBound<'_>) -> Lexeme<'text> {
        let start = self.skip_trivia(from, is_bound);
        let Some(first) = self.text[start..].chars().next() else {
            return Lexeme { token: Token::End, span: from..from, indent: None };
        };
        let skipped = &self.text.as_bytes()[from..start];
        let line = skipped
            .iter()
            .rposition(|byte| matches!(byte, b'\n' | b'\r'))
            .map(|end| from + end + 1);
        let indent = line
            .or((from == 0).then_some(0))
            .map(|line| prefix(&self.text[line..start], is_blank).len());
        let (token, length) = self.token(&self.text[start..], first, is_bound);
        Lexeme { token, span: start..start + length, indent }
    }

    /// The offset past any blanks and comments.
    #[inline]
    pub(crate) fn skip_trivia(&self, mut at: usize, is_bound: IsBound<'_>) -> usize {
        loop {
            at += prefix(&self.text[at..], is_blank).len();
            match self.comment(at, is_bound) {
                Some(length) => at += length,
                None => return at,
            }
        }
    }

    /// Whether the blanks and comments between two tokens have a line's end outside the comments.
    pub(crate) fn breaks_line(&self, Range { start: mut at, end }: Range<usize>) -> bool {
        while at < end {
            let blanks = prefix(&self.text[at..end], is_blank);
            if blanks.contains(['\n', '\r']) {
                return true;
            }
            at += blanks.len();
            at += self.comment(at, NOTHING_BOUND).unwrap_or(end - at);
        }
        false
    }

    /// The length of the comment at `at`. One that `;` begins outside Lisp is the parser's to find.
    #[inline]
    fn comment(&self, at: usize, is_bound: IsBound<'_>) -> Option<usize> {
        let input = &self.text[at..];
        let until = |close: &str, from: usize| {
            input[from..].find(close).map(|end| from + end + close.len())
        };
        let (is_mlc, is_binary) =
            (self.format == Format::Mlc, matches!(self.format, Format::Blc | Format::Blc8));
        match input.as_bytes() {
            [b'#', ..] => Some(rest_of_line(input).len()),
            [b'{', ..] if is_mlc || is_binary => until("}", 1),
            _ if is_mlc => None,
            [b'-', b'-', ..] => Some(rest_of_line(input).len()),
            _ if is_binary => None,
            [b'/', b'/' | b'*', ..] if is_bound(symbols(input)) => None,
            [b'/', b'/', ..] => Some(rest_of_line(input).len()),
            [b'/', b'*', ..] => until("*/", 2),
            [b'{', b'-', ..] if !self.is_latex => until("-}", 2),
            [b'(', b'*', ..] if self.format != Format::Lisp => self.starred_comment(at),
            [b';', ..] if self.format == Format::Lisp => Some(rest_of_line(input).len()),
            [b'%', ..] if self.is_latex => Some(rest_of_line(input).len()),
            _ if self.is_latex => latex::spacing(input),
            _ => None,
        }
    }

    /// `(* 2 3)` is a product. So `(*` begins a comment only if `*)` is what balances it.
    fn starred_comment(&self, at: usize) -> Option<usize> {
        let pairs = self.starred.get_or_init(|| {
            let (bytes, mut open, mut pairs) =
                (self.text.as_bytes(), Vec::<(u32, u32)>::new(), Vec::new());
            let mut depth = 0_u32;
            for (at, byte) in (0..).zip(&bytes[..self.text.rfind("*)").map_or(0, |last| last + 2)])
            {
                if *byte == b'(' {
                    depth += 1;
                    open.extend((bytes[at as usize + 1] == b'*').then_some((at, depth)));
                } else if *byte == b')' {
                    let start = open.pop_if(|(_, own)| *own == depth).map(|(start, _)| start);
                    let start =
                        start.filter(|start| start + 2 < at && bytes[at as usize - 1] == b'*');
                    pairs.extend(start.map(|start| start as usize..at as usize + 1));
                    depth = depth.saturating_sub(1);
                }
            }
            pairs.sort_unstable_by_key(|pair| pair.start);
            pairs
        });
        pairs.binary_search_by_key(&at, |pair| pair.start).ok().map(|found| pairs[found].len())
    }

    #[inline]
    fn token(
        &self,
        input: &'text str,
        first: char,
        is_bound: IsBound<'_>,
    ) -> (Token<'text>, usize) {
        let sign = || {
            SIGNS
                .iter()
                .find(|(sign, _)| input.starts_with(sign))
                .map(|&(sign, token)| (token, sign.len()))
        };
        let stray = (Token::Stray(first), first.len_utf8());
        let name = |name: &'text str| (Token::Name(name), name.len());
        if self.format == Format::Mlc {
            return match first {
                _ if is_in_mlc_name(first) => name(prefix(input, is_in_mlc_name)),
                '{' => (Token::Unclosed("}"), input.len()),
                '=' => (Token::Equals, 1),
                _ => sign().unwrap_or(stray),
            };
        } else if self.is_latex
            && let Some(own) = latex::token(input)
        {
            return own;
        }
        let word = self.word(input);
        let run = symbols(input);
        match first {
            _ if run.len() > word.len() && is_bound(run) => name(run),
            _ if word == "let" => (Token::Let, word.len()),
            _ if word == "in" => (Token::In, word.len()),
            _ if !word.is_empty() => name(word),
            _ if is_mathematical_lambda(first) => (Token::Lambda, first.len_utf8()),
            '[' if self.format == Format::Lisp => (Token::Open, 1),
            ']' if self.format == Format::Lisp => (Token::Close, 1),
            '/' if input.starts_with("/*") => (Token::Unclosed("*/"), input.len()),
            '{' if input.starts_with("{-") => (Token::Unclosed("-}"), input.len()),
            _ => sign().unwrap_or(stray),
        }
    }

    fn word(&self, input: &'text str) -> &'text str {
        let is_lambda =
            |found| found == 'λ' || self.format != Format::Lam && is_mathematical_lambda(found);
        let word = prefix(input, |found| match self.format {
            _ if is_lambda(found) => false,
            Format::Lisp => is_in_mlc_name(found) && !matches!(found, '[' | ']' | '.' | '\\'),
            _ => found.is_alphanumeric() || matches!(found, '_' | '\'' | '′'),
        });
        let subscript =
            if self.is_latex { latex::subscript(word, &input[word.len()..]) } else { 0 };
        &input[..word.len() + subscript]
    }
}

/// What would be one of the prelude's names, such as `+1` or `0?`. A longer run is no such name,
/// and to look at all of it for each token in it would take quadratic time.
fn symbols(input: &str) -> &str {
    const LONGEST: usize = 256;
    let is_part = |byte: &u8| {
        byte.is_ascii_graphic() && !matches!(byte, b'\\' | b'.' | b'(' | b')' | b'=' | b';')
    };
    &input[..input.bytes().take(LONGEST).take_while(is_part).count()]
}
