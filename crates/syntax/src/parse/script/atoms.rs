//! The tokens of a script, as far as they bear on where its statements end.

use std::ops::Range;

use crate::dialect::{Binders, Dialect, Form, Semicolon};
use crate::lexer::{Lexer, NOTHING_BOUND};
use crate::parse::grammar::heads::wide_name;
use crate::token::{Token, is_blank, prefix, quoted, rest_of_line};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sign<'text> {
    Token(Token<'text>),
    /// `==` or `!=`
    Check,
    /// One of Elsa's operators.
    Step,
    /// A `;` and the rest of its line, which is probably a comment. The parser has the last word.
    Aside,
}

#[derive(Clone)]
pub(super) struct Atom<'text> {
    pub(super) sign: Sign<'text>,
    pub(super) span: Range<usize>,
    pub(super) indent: Option<usize>,
}

impl<'text> Atom<'text> {
    pub(super) fn is(&self, token: Token<'_>) -> bool {
        self.sign == Sign::Token(token)
    }

    pub(super) fn word(&self) -> Option<&'text str> {
        match self.sign {
            Sign::Token(Token::Name(word) | Token::Word(word)) => Some(word),
            _ => None,
        }
    }
}

pub(super) struct Atoms<'text>(Lexer<'text>);

/// The length of the `=b:w>` or `<b=` that `input` begins with.
fn step(input: &str) -> Option<usize> {
    let close = match input.as_bytes().first()? {
        b'=' => b'>',
        b'<' => b'=',
        _ => return None,
    };
    let is_part = |byte: &u8| byte.is_ascii_lowercase() || b"*~:".contains(byte);
    let length = input.bytes().skip(1).take(4).take_while(is_part).count();
    (length > 0 && input.as_bytes().get(1 + length) == Some(&close)).then_some(length + 2)
}

impl<'text> Atoms<'text> {
    pub(super) fn new(text: &'text str, dialect: &'static Dialect) -> Self {
        Self(Lexer::new(text, dialect))
    }

    pub(super) fn text(&self) -> &'text str {
        self.0.text
    }

    pub(super) fn dialect(&self) -> &'static Dialect {
        self.0.dialect
    }

    /// The atoms from `from` on, without the end.
    pub(super) fn from(&self, mut from: usize) -> impl Iterator<Item = Atom<'text>> {
        std::iter::from_fn(move || {
            let atom = self.at(from);
            from = atom.span.end;
            (!atom.is(Token::End)).then_some(atom)
        })
    }

    pub(super) fn at(&self, from: usize) -> Atom<'text> {
        let lexeme = self.0.next(from, NOTHING_BOUND);
        let (start, indent) = (lexeme.span.start, lexeme.indent);
        let input = &self.text()[start..];
        let (sign, length) = match input.as_bytes().first() {
            _ if lexeme.token == Token::End => (Sign::Token(Token::End), 0),
            Some(b'"') if let Some(string) = quoted(input) => {
                (Sign::Token(Token::Text), string.len())
            }
            Some(b';') if self.begins_aside(start, indent.is_some()) => {
                (Sign::Aside, rest_of_line(input).len())
            }
            Some(b'=' | b'<') if let Some(length) = step(input) => (Sign::Step, length),
            Some(b'=' | b'!' | 0xe2)
                if let Some(sign) = ["===", "==", "!==", "!=", "≠"]
                    .iter()
                    .find(|sign| input.starts_with(*sign)) =>
            {
                (Sign::Check, sign.len())
            }
            // Where `!` can be part of a name, it is not before `=`.
            _ if input[..lexeme.span.len()].ends_with('!')
                && input[lexeme.span.len()..].starts_with('=') =>
            {
                (Sign::Token(lexeme.token), lexeme.span.len() - 1)
            }
            _ => (Sign::Token(lexeme.token), lexeme.span.len()),
        };
        Atom { sign, span: start..start + length, indent }
    }

    /// A `;` that is set apart ends a statement only before what is plainly another.
    fn begins_aside(&self, start: usize, begins_line: bool) -> bool {
        /// As much of the line as is looked at.
        const NEAR: usize = 1000;
        let (before, after) = (&self.text()[..start], &self.text()[start + 1..]);
        let semicolon = self.dialect().semicolon;
        if semicolon == Semicolon::OnlyEnd || before.ends_with(|last| !is_blank(last)) {
            return false;
        }
        let rest = rest_of_line(&after[..after.floor_char_boundary(NEAR)]).trim();
        let word = prefix(rest, char::is_alphanumeric);
        let is_name = |found: char| found.is_alphanumeric() || "_' -?".contains(found);
        let is_head = rest.trim_start_matches(is_name).trim_start_matches(':').starts_with("= ");
        let is_check = ["==", "!=", "≠"].iter().any(|sign| rest.contains(sign));
        let is_statement = (is_head || is_check) && !rest.starts_with('=')
            || rest.ends_with(';')
            || word == "import";
        match rest.chars().next() {
            None => false,
            Some(';') => semicolon != Semicolon::MayDouble,
            _ => word != "in" && (begins_line || !is_statement),
        }
    }

    pub(super) fn has_form(&self, atom: &Atom<'_>, test: impl Fn(Form) -> bool) -> bool {
        atom.word().is_some_and(|word| self.dialect().forms(word).any(test))
    }

    /// If a definition begins with `first`: where its name is. A signature and its like have none.
    pub(super) fn head(&self, first: &Atom<'text>) -> Option<Option<Range<usize>>> {
        let next = |atom: &Atom<'_>| self.at(atom.span.end);
        let mut name = first.clone();
        if first.is(Token::Open) {
            let keyword = Some(next(first))
                .filter(|next| self.has_form(next, |form| form == Form::ListDefine))?;
            return Some(
                self.from(keyword.span.end)
                    .take(2)
                    .find(|atom| atom.word().is_some())
                    .map(|name| name.span),
            );
        } else if self.has_form(first, |form| form == Form::Module) && next(first).word().is_some()
            || self.dialect().imports_library(&self.text()[first.span.start..])
        {
            return Some(None);
        }
        for _ in 0..3 {
            let after = next(&name);
            let is_keyword = self
                .has_form(&name, |form| matches!(form, Form::Define(_) | Form::Modifier))
                || name.word() == Some("rec");
            if after.word().is_some() {
                let is_function =
                    self.has_form(&name, |form| matches!(form, Form::Function | Form::Suite));
                let is_bare = name.word().is_some_and(|word| word.starts_with("def")) && is_keyword;
                let third = next(&after);
                if is_function && third.is(Token::Open) || is_bare && third.is(Token::Lambda) {
                    return Some(Some(after.span));
                }
            }
            if name.is(Token::Let) || is_keyword && after.word().is_some() {
                name = after;
            }
        }
        let mut has_comma = false;
        for (count, atom) in self.from(name.span.end).enumerate() {
            match atom.sign {
                Sign::Token(Token::Equals)
                    if !has_comma && (count == 0 || atom.indent.is_none()) =>
                {
                    return Some(Some(self.name_at(&name)?));
                }
                Sign::Token(Token::HasType) => return name.word().map(|_| None),
                Sign::Token(Token::Comma) => has_comma = true,
                _ if atom.indent.is_some() || atom.word() == Some("where") => break,
                Sign::Token(
                    Token::Name(_) | Token::Word(_) | Token::Stray(_) | Token::CloseList,
                ) => {}
                _ => break,
            }
        }
        None
    }

    fn name_at(&self, first: &Atom<'_>) -> Option<Range<usize>> {
        let input = &self.text()[first.span.start..];
        let length = match first.sign {
            Sign::Token(Token::Name(_)) if self.dialect().binders != Binders::Colon => {
                wide_name(input).len()
            }
            Sign::Token(Token::Name(_) | Token::Word(_)) => 0,
            Sign::Token(Token::Stray(_) | Token::OpenList) => {
                prefix(input, |found| !is_blank(found) && found != '=').len()
            }
            _ => return None,
        };
        Some(first.span.start..first.span.start + length.max(first.span.len()))
    }
}
