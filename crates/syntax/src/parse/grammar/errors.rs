//! What is said of input that breaks the grammar, in the terms of its own notation.

use super::Parser;
use super::definitions::Setting;
use crate::parse::lexer::Token;
use crate::{Format, SyntaxError, SyntaxErrorKind, Term};

use SyntaxErrorKind::{Grammar, Unfinished};

impl Parser<'_> {
    pub(super) fn never_closed(&self, offset: u32) -> SyntaxError {
        let span = offset as usize..offset as usize + 1;
        let open = &self.lexer.text[span.clone()];
        let close = match open {
            "{" => '}',
            "[" => ']',
            _ => ')',
        };
        let message = format!("this `{open}` is never closed: expected `{close}`");
        SyntaxError::new(Unfinished, self.lexer.text, span, message)
    }

    /// The error for a token that neither continues nor ends the term in hand.
    pub(super) fn expected_more(&self) -> SyntaxError {
        if self.application.is_none() {
            let is_type = self.now.token == Token::Colon && self.format() != Format::Mlc;
            return self.expected(if is_type {
                "a term, for binders here have no types"
            } else {
                "a term"
            });
        }
        let closer = match self.values.last().map(|value| value.setting) {
            _ if self.parentheses > 0 => "`)`",
            Some(Setting::List) => "`)`",
            Some(Setting::Let) => "`;`, or `in`",
            Some(Setting::TopLevel) => "`;`",
            None => "the end of the input",
        };
        let mut error = self.expected(&format!("an argument or {closer}"));
        error.message += match self.now.token {
            Token::Close if closer != "`)`" => ", which no `(` opens",
            Token::Colon | Token::Comma if self.format() == Format::Mlc => {
                "; an abstraction that is an argument needs parentheses"
            }
            Token::Colon if !self.lambdas.is_empty() => "; terms here have no types",
            Token::Equals if !self.values.is_empty() => {
                "; the definition before this one may lack its `;`"
            }
            Token::Equals => "; definitions come before the term",
            _ => "",
        };
        error
    }

    pub(super) fn expected(&self, expectation: &str) -> SyntaxError {
        let mut span = self.now.span.clone();
        let found = |what: &str| format!("expected {expectation}, found {what}");
        let (kind, message) = match self.now.token {
            Token::End => (Unfinished, found("the end of the input")),
            Token::Unclosed(close) => {
                span.end = span.start + close.len();
                (Unfinished, format!("this comment is never closed: expected `{close}`"))
            }
            Token::Stray(char::REPLACEMENT_CHARACTER) => {
                (Grammar, "the byte here is not UTF-8, although the text around it is".to_owned())
            }
            Token::Stray(code) if code.is_control() => {
                (Grammar, found(&format!("the control code {:#04x}", u32::from(code))))
            }
            _ => (
                Grammar,
                found(&format!("`{:.40}`{}", &self.lexer.text[span.clone()], self.example())),
            ),
        };
        SyntaxError::new(kind, self.lexer.text, span, message)
    }

    /// Shows the notation, where the user did not choose it by its usual signs.
    fn example(&self) -> String {
        if matches!(self.format(), Format::Mlc | Format::Lam) {
            return String::new();
        }
        let variable = || Term::variable("x");
        let example =
            Term::lambda("x", Term::apply(variable(), variable())).to_text(self.format().into());
        format!(
            " (in {}, a function is like `{}`)",
            self.format().title(),
            example.unwrap_or_default().replace("v1", "x").replace("v_{1}", "x")
        )
    }
}
