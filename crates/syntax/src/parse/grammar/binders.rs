//! The ways to begin an abstraction.

use super::variables::Named;
use super::{Construct, Parser};
use crate::parse::letters;
use crate::parse::lexer::{Lexeme, Token};
use crate::parse::tree::Role;
use crate::{Format, Notation, ParseError};

const A_BINDER: &str = "a name to bind";

fn is_name(token: Token<'_>) -> bool {
    matches!(token, Token::Name(_) | Token::Word(_))
}

impl<'a> Parser<'a> {
    pub(super) fn begin_lambda(&mut self, name: &str, offset: usize) -> Result<(), ParseError> {
        let name = self.tree().intern(name);
        let binder = self.tree().bind(name, offset as u32, Role::Lambda);
        self.begin(Construct::Lambda(binder));
        self.lambdas.push(binder);
        self.poll()
    }

    /// Binds the name in view. The next token may be that name, so it is read afterwards.
    fn bind_name(&mut self) -> Result<(), ParseError> {
        match self.named(A_BINDER)? {
            Named { text, span, is_letters: true } => letters::split(&text)
                .try_for_each(|letter| self.begin_lambda(letter, span.start))?,
            Named { text, span, .. } => self.begin_lambda(&text, span.start)?,
        }
        self.advance();
        Ok(())
    }

    /// Binds each name before `end`, and goes on after it.
    fn bind_until(&mut self, end: &Lexeme<'_>) -> Result<(), ParseError> {
        while self.now.span.start < end.span.start {
            if is_name(self.now.token) { self.bind_name()? } else { self.advance() }
        }
        self.advance();
        Ok(())
    }

    /// The token after the run of names and commas that starts `skipped` tokens ahead.
    fn after_names(&self, skipped: usize, has_commas: bool) -> Option<Lexeme<'a>> {
        let mut last = Token::Comma;
        let mut run = self.ahead().skip(skipped).skip_while(|next| {
            let goes_on =
                is_name(next.token) || has_commas && next.token == Token::Comma && is_name(last);
            last = if goes_on { next.token } else { last };
            goes_on
        });
        run.next().filter(|_| is_name(last))
    }

    /// A λ binds one name, or a whole run of names that ends in a dot or an arrow.
    pub(super) fn lambda_binders(&mut self) -> Result<(), ParseError> {
        let offset = self.now.span.start;
        self.advance();
        if Notation::from(self.format()).first_index().is_some() {
            self.take(Token::Dot);
            // No name can be spelt so, and the printer gives the binder another.
            return self.begin_lambda("", offset);
        } else if self.now.token == Token::Open
            && matches!(self.format(), Format::Lisp | Format::Latex)
        {
            self.advance();
            let end = self.after_names(0, false).filter(|end| end.token == Token::Close);
            self.bind_until(&end.ok_or_else(|| self.expected("names to bind, and then `)`"))?)?;
            self.take(Token::Dot);
            return Ok(());
        }
        match self.after_names(0, true) {
            Some(end) if matches!(end.token, Token::Dot | Token::Arrow | Token::FatArrow) => {
                self.bind_until(&end)
            }
            _ => self.bind_name(),
        }
    }

    /// `x, y: M` in MLC; and elsewhere `fun x y -> M`, `lambda x, y: M` or `x => M`.
    pub(super) fn named_abstraction(&mut self) -> Result<bool, ParseError> {
        if self.format() == Format::Mlc {
            return self.mlc_abstraction();
        } else if self.now.span.start < self.no_binders_until {
            return Ok(false);
        }
        let keyword = match self.now.token {
            Token::Name("fun" | "fn") => &[Token::Arrow, Token::FatArrow][..],
            Token::Name("lambda") => &[Token::Colon, Token::Dot, Token::Arrow],
            _ if self.application.is_none() && self.format() == Format::JavaScript => &[],
            _ => return Ok(false),
        };
        match self.after_names(usize::from(!keyword.is_empty()), !keyword.is_empty()) {
            Some(end) if keyword.contains(&end.token) => self.advance(),
            Some(end)
                if keyword.is_empty() && matches!(end.token, Token::Arrow | Token::FatArrow) => {}
            // With no name after it, a keyword is itself the binder, as in `fn => fn`.
            None if self.ahead().nth(1).is_some_and(|next| next.token == Token::FatArrow) => {}
            end => {
                self.no_binders_until =
                    end.filter(|_| !keyword.is_empty()).map_or(0, |end| end.span.start);
                return Ok(false);
            }
        }
        let end = self.after_names(0, true);
        end.map_or(Ok(()), |end| self.bind_until(&end)).map(|()| true)
    }

    fn mlc_abstraction(&mut self) -> Result<bool, ParseError> {
        let is_binder = |next: Lexeme<'_>| matches!(next.token, Token::Colon | Token::Comma);
        if self.application.is_some() || !self.ahead().nth(1).is_some_and(is_binder) {
            return Ok(false);
        }
        loop {
            self.bind_name()?;
            if self.take(Token::Colon) {
                return Ok(true);
            } else if !self.take(Token::Comma) {
                return Err(self.expected("`,` or `:`").into());
            }
        }
    }

    /// `(x, y) => M`
    pub(super) fn parenthesised_binders(&mut self) -> Result<bool, ParseError> {
        if self.format() != Format::JavaScript || self.application.is_some() {
            return Ok(false);
        }
        let close = self.after_names(1, true).filter(|close| close.token == Token::Close);
        match close.map(|close| self.lex(close.span.end)) {
            Some(arrow) if arrow.token == Token::FatArrow => self.bind_until(&arrow).map(|()| true),
            _ => Ok(false),
        }
    }

    /// After a `(` in Lisp, `lambda` is a λ.
    pub(super) fn parenthesised_abstraction(&mut self) -> Result<(), ParseError> {
        if self.format() == Format::Lisp && self.now.token == Token::Name("lambda") {
            self.lambda_binders()?;
        }
        Ok(())
    }
}
