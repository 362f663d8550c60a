//! One definition, from its first keyword to the end of its value.

use super::heads::Head;
use super::{Construct, Parser};
use crate::ParseError;
use crate::dialect::{Form, Order, Recursion};
use crate::parse::SelfReference;
use crate::parse::tree::{BinderId, Definition, Mark, Member, NameId, Offset};
use crate::token::Token;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Setting {
    TopLevel,
    /// `(define …)`, at the top level.
    List,
    /// `function name(…) {…}`, at the top level.
    Declaration,
    /// The same as a term, whose name is known only inside it.
    Function,
    /// Inside a term, after `let`.
    Let,
    Where,
    /// `(name value)`, in Lisp's `let`.
    Binding,
}

impl Setting {
    const fn is_top_level(self) -> bool {
        matches!(self, Self::TopLevel | Self::List | Self::Declaration)
    }

    /// Whether a bracket ends the value, so that lines make no difference.
    pub(super) const fn is_bracketed(self) -> bool {
        !matches!(self, Self::TopLevel | Self::Let | Self::Where)
    }
}

/// A definition whose value is being read.
#[derive(Clone, Copy)]
pub(super) struct Value {
    pub(super) name: NameId,
    pub(super) offset: u32,
    start: Mark,
    itself: Option<BinderId>,
    contested: Offset,
    /// Whether the definitions before it may use it.
    looks_back: bool,
    pub(super) has_parameters: bool,
    pub(super) setting: Setting,
    /// The indentation of the line on which it began.
    pub(super) indent: usize,
    /// Whether a `;` or an `in` is known to end it, so that no line's end does.
    pub(super) is_terminated: bool,
    /// The frames up to its last parameter's.
    pub(super) depth: usize,
    /// The parentheses that were open around it.
    parentheses: u32,
}

impl Parser<'_> {
    /// Begins a top-level definition if one is in view, or passes over what stands for nothing there.
    ///
    /// A `let` here is read as a definition too, for then it needs no `in`.
    pub(super) fn statement(&mut self) -> Result<bool, ParseError> {
        let scope = self.dialect.scope;
        if self.is_modifier(&self.now) {
            self.advance();
        }
        match self.now.token {
            Token::Let if !self.is_enclosed_let() => {
                self.before_let = Some(self.members.len());
                self.advance();
                self.definition(Setting::TopLevel, scope.after_let)?;
            }
            Token::In if let Some(before) = self.before_let.take() => {
                self.parsed.lasting = self.parsed.lasting.min(before);
                self.advance();
                if self.now.token == Token::End {
                    return Err(self.expected("a term").into());
                }
            }
            Token::Open if self.is_form(&self.after(&self.now), Form::ListDefine) => {
                self.go_to(self.after(&self.now).span.end);
                let has_parameters = self.take(Token::Open);
                self.begin_value(Setting::List, scope.bare, false)?;
                if has_parameters {
                    self.parameters_until(Token::Close, "`)`")?;
                }
            }
            Token::Name("import")
                if self.dialect.imports_library(&self.lexer.text[self.now.span.start..]) =>
            {
                let margin = self.indent;
                self.advance();
                while !matches!(self.now.token, Token::End | Token::Semicolon)
                    && self.now.indent.is_none_or(|indent| indent > margin)
                {
                    self.advance();
                }
            }
            _ => match self.head_at(&self.now) {
                // As Haskell's `data T = …`.
                Some(Head::Equation) if self.is_declaration() => {
                    let construct = format!("this `{}`", self.written(&self.now));
                    return Err(self.beyond(&construct, self.now.span.clone()).into());
                }
                Some(Head::Equation) => self.definition(Setting::TopLevel, scope.bare)?,
                Some(Head::Signature) => self.skip_signatures(),
                Some(Head::Function(Form::Suite)) => self.suite()?,
                Some(Head::Function(_)) => self.function(Setting::Declaration)?,
                None => return Ok(self.skip_preamble()),
            },
        }
        Ok(true)
    }

    fn is_declaration(&self) -> bool {
        let word = self.written(&self.now);
        self.dialect.reserves(word)
            && self.dialect.forms(word).next().is_none()
            && self.after(&self.now).token.is_name()
    }

    /// Passes over `print`, or `module … where`.
    fn skip_preamble(&mut self) -> bool {
        let is_preamble = |form| matches!(form, Form::Print(_) | Form::Module);
        let end = match self.form_of(&self.now, |form| Some(form).filter(|&form| is_preamble(form)))
        {
            Some(Form::Print(rest)) => return self.skip_print(rest),

            Some(_) => {
                let rest = self.from(self.after(&self.now));
                let mut header =
                    rest.take_while(|next| next.token != Token::End && next.indent != Some(0));
                header.find(|next| next.token == Token::Name("where"))
            }
            None => None,
        };
        end.map(|end| self.go_to(end.span.end)).is_some()
    }

    /// Any keywords, the name, and any parameters up to the `=`.
    pub(super) fn definition(
        &mut self,
        setting: Setting,
        mut recursion: Recursion,
    ) -> Result<(), ParseError> {
        if !setting.is_top_level() || self.before_let.is_some() {
            self.skip_signatures();
        }
        let (mut is_joined, mut has_equals) = (false, true);
        if let Some(form) = self.definer(&self.now) {
            let word = self.written(&self.now);
            match form {
                Form::Define(own) => recursion = own,
                _ if self.group().is_joinable => (recursion, is_joined) = (Recursion::Always, true),
                _ => return Err(self.beyond("`and` without `rec`", self.now.span.clone()).into()),
            }
            self.parsed.definer = Some(word).filter(|word| !self.dialect.reserves(word));
            has_equals = !self.lacks_equals(&self.now);
            self.advance();
        }
        if self.now.token == Token::Name("rec")
            && matches!(self.after(&self.now).token, Token::Name(_))
        {
            recursion = Recursion::Always;
            self.advance();
        }
        self.begin_value(setting, recursion, is_joined)?;
        if has_equals { self.parameters_until(Token::Equals, "`=`") } else { Ok(()) }
    }

    fn parameters_until(&mut self, end: Token<'_>, expectation: &str) -> Result<(), ParseError> {
        let depth = self.frames.len();
        while !self.take(end) {
            let parameter = self.take_name(expectation)?;
            self.begin_lambda(&parameter.text, parameter.span.start)?;
        }
        if let Some(value) = self.values.last_mut() {
            (value.depth, value.has_parameters) = (self.frames.len(), self.frames.len() > depth);
        }
        Ok(())
    }

    /// Takes the name in view as that of a definition in the innermost group.
    pub(super) fn begin_value(
        &mut self,
        setting: Setting,
        recursion: Recursion,
        is_joined: bool,
    ) -> Result<(), ParseError> {
        self.now = self.widened(self.now.clone());
        let (indent, named) = (self.indent, self.take_name("a name to define")?);
        let (name, offset) = (self.tree().intern(&named.text), named.span.start as u32);
        let meaning = self.settings.self_reference;
        let is_recursive = match recursion {
            Recursion::Never => false,
            Recursion::OnRequest => meaning == SelfReference::Recursive,
            Recursion::Asked => meaning != SelfReference::Outer,
            Recursion::Always => true,
        };
        // Where the language has its local definitions in any order, it leaves no doubt.
        let is_contested = recursion == Recursion::Asked
            && meaning == SelfReference::Unambiguous
            && (setting.is_top_level() || self.dialect.scope.order != Order::Any)
            && self.tree().is_bound_by_input(name);
        if !is_joined {
            self.begin_chain(recursion == Recursion::Always);
        }
        let is_unordered = self.group().order == Order::Any;
        let value = Value {
            name,
            offset,
            start: self.parsed.tree.mark(),
            itself: is_recursive.then(|| self.tree().bind_itself(name, offset)),
            contested: is_contested.then_some(offset),
            looks_back: is_joined || is_unordered && (is_recursive || setting == Setting::Where),
            has_parameters: false,
            setting,
            indent,
            is_terminated: setting == Setting::Let,
            depth: self.frames.len() + 1,
            parentheses: std::mem::take(&mut self.parentheses),
        };
        self.values.push(value);
        self.begin(Construct::Value);
        Ok(())
    }

    /// Whether the closing token in view ends the innermost definition.
    pub(super) fn ends_value(&self) -> bool {
        match (self.setting(), self.now.token) {
            (Some(Setting::List | Setting::Binding), closer) => closer == Token::Close,
            (Some(Setting::Where), _) | (_, Token::Semicolon) => true,
            (Some(Setting::Let), Token::In) | (Some(Setting::TopLevel), Token::End) => true,
            (Some(Setting::TopLevel), Token::In) => self.before_let.is_some(),
            _ => false,
        }
    }

    /// Ends the innermost definition, in which no bracket is open.
    pub(super) fn end_definition(&mut self) -> Result<(), ParseError> {
        while self.end_open_ended()? {}
        self.end_value()
    }

    /// The innermost frame is a value, and is complete.
    pub(super) fn end_value(&mut self) -> Result<(), ParseError> {
        let (Some(value), Some(open)) = (self.application, self.values.pop()) else {
            return Ok(());
        };
        let Value { name, offset, start, itself, contested, setting, .. } = open;
        itself.inspect(|&binder| self.tree().unbind(binder));
        let definition = |binder| Definition { binder, itself, value, contested };
        let id = self.tree().define((name, offset), setting.is_top_level(), definition);
        let binder = self.parsed.tree.definition(id).binder;
        self.add_member(Member { id, start, end: self.parsed.tree.mark() }, open.looks_back);
        if setting.is_top_level() {
            self.watch_redefinition(binder, &open);
        }
        self.application = self.frames.pop().and_then(|frame| frame.function);
        self.parentheses = open.parentheses;
        match setting {
            Setting::TopLevel | Setting::Declaration => self.skip_terminator(),
            Setting::List => self.advance(),
            Setting::Function => {
                self.application = Some(self.tree().occurrence(binder));
                self.end_open_ended()?;
            }
            Setting::Let => {
                self.skip_terminator();
                self.continue_let()?;
            }
            Setting::Where => self.continue_where()?,
            Setting::Binding => {
                self.advance();
                self.continue_bindings()?;
            }
        }
        Ok(())
    }

    /// ML's `;;` is one sign.
    fn skip_terminator(&mut self) {
        if self.take(Token::Semicolon) && self.lexer.text[..self.now.span.start].ends_with(';') {
            self.take(Token::Semicolon);
        }
    }
}
