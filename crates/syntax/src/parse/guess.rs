//! Choosing how to read an input.
//!
//! The plain reading, as MLC or as the usual notation, stands unless it fails or there is evidence
//! that it was not meant. With weaker evidence it stands too, and there is a finding.

use std::cell::OnceCell;
use std::ops::Range;

use super::finding::{Doubt, Finding, Reason, What};
use super::grammar::{Parsed, Parser};
use super::letters::{self, Evidence};
use super::tree::{Binder, Role};
use super::{Reader, signs};
use crate::dialect::{Form, Misreading};
use crate::lexer::{Lexer, NOTHING_BOUND, in_plain_font};
use crate::token::is_mathematical_lambda;
use crate::{Format, Guess, Notation, ParseError, SyntaxErrorKind};

/// The signs of the ways to write a λ that the usual notation takes from other languages.
const BORROWED: [&str; 6] = ["->", "=>", ":", "→", "↦", "⇒"];

pub(super) struct Choice<'a> {
    pub(super) parsed: Parsed<'a>,
    pub(super) notation: Notation,
    /// Whether anything in the text itself speaks for the notation.
    pub(super) is_shown: bool,
    pub(super) findings: Vec<Finding>,
}

impl<'a> From<Parsed<'a>> for Choice<'a> {
    fn from(parsed: Parsed<'a>) -> Self {
        Self { notation: parsed.format.into(), parsed, is_shown: true, findings: Vec::new() }
    }
}

pub(super) struct Guesser<'a> {
    reader: &'a Reader,
    text: &'a str,
    /// The family that the text shows, or that its file's name does.
    shown: Option<Format>,
    /// The format of the inputs before it.
    usual: Option<Format>,
    /// The format that is tried first.
    plain: Format,
    variant: OnceCell<Option<Format>>,
}

/// Whether a text that looks like `own` may as well be in `other`, if the text beside it is.
pub(super) fn yields(own: Format, other: Format) -> bool {
    (own, other) == (Format::DeBruijn, Format::DeBruijnFromZero)
        || own.dialect().evidence.may_be_letters && other == Format::Textbook
}

/// What a parse gave, unless the text is at fault.
fn if_valid(parsed: Result<Parsed<'_>, ParseError>) -> Result<Option<Parsed<'_>>, ParseError> {
    match parsed {
        Err(ParseError::Syntax(_)) => Ok(None),
        parsed => parsed.map(Some),
    }
}

impl<'a> Guesser<'a> {
    pub(super) fn choose(
        reader: &'a Reader,
        text: &'a str,
        guess: Guess,
        shown: Option<Format>,
    ) -> Result<Choice<'a>, ParseError> {
        if let Guess::Likely(format) = guess
            && format.dialect().is_language()
        {
            // Such a file may also hold the plain notations, as one that a session saved does.
            return Parser::parse(reader, text, format).map(Choice::from).or_else(|error| {
                match &error {
                    ParseError::Syntax(own) if own.kind != SyntaxErrorKind::Foreign => {
                        Self::choose(reader, text, Guess::Unknown, shown).map_err(|_| error)
                    }
                    _ => Err(error),
                }
            });
        }
        let usual = match guess {
            Guess::After(format) if !format.dialect().is_binary() && format != Format::Ski => {
                Some(format)
            }
            _ => None,
        };
        let is_mlc = usual.is_none_or(|usual| usual == Format::Mlc);
        let plain = shown.unwrap_or(if is_mlc { Format::Mlc } else { Format::Lam });
        let guesser = Self { reader, text, shown, usual, plain, variant: OnceCell::new() };
        let mut choice = guesser.weigh_variant()?;
        if choice.parsed.format.dialect().evidence.may_be_letters {
            choice = guesser.weigh_letters(choice)?;
        }
        choice = guesser.weigh_neighbour(choice, guess)?;
        if shown.is_none() && choice.parsed.format == plain {
            (choice.notation, choice.is_shown) =
                (usual.map_or(choice.notation, Notation::from), false);
            if let Some(span) = choice.parsed.mentions_itself.clone() {
                let doubt = Doubt::MentionsItself(text[span.clone()].to_owned(), plain);
                choice.parsed.doubts.push(Finding::doubt(span, doubt));
            }
        }
        Ok(choice)
    }

    fn parse(&self, format: Format) -> Result<Parsed<'a>, ParseError> {
        Parser::parse(self.reader, self.text, format)
    }

    fn variant(&self) -> Option<Format> {
        let is_bound = |run: &str| self.reader.library.defines(run);
        *self.variant.get_or_init(|| signs::variant(self.text, &is_bound))
    }

    /// The language whose own rules come before the plain reading's, though that may succeed.
    fn language(&self) -> Option<Format> {
        let is_decisive = |format: &Format| format.dialect().evidence.is_decisive;
        if self.plain != Format::Lam {
            None
        } else if BORROWED.iter().any(|sign| self.text.contains(sign)) {
            self.variant().filter(is_decisive)
        } else {
            let usual = self.usual.filter(|usual| usual.dialect().is_language());
            usual.filter(|_| !self.text.contains(['\\', 'λ']) && self.variant().is_none())
        }
    }

    fn weigh_variant(&self) -> Result<Choice<'a>, ParseError> {
        let language = self.language();
        if let Some(parsed) = language.map_or(Ok(None), |format| if_valid(self.parse(format)))? {
            return Ok(parsed.into());
        }
        let first = match self.parse(self.plain) {
            Err(error @ ParseError::Syntax(_)) => return self.after_failure(error),
            first => first?,
        };
        let Some((span, reason)) = self.against(&first) else {
            return Ok(Choice { notation: language.unwrap_or(self.plain).into(), ..first.into() });
        };
        let format = self.variant().unwrap_or(Format::Lam);
        Ok(match self.parse(format) {
            Ok(second) if matches!(&reason, Reason::Free(name) if second.tree.first_free(name).is_some()) => {
                first.into()
            }
            Ok(second) => {
                let what = What::Reading { format, other: self.plain, reason };
                let findings = first.root.map(|_| Finding { span, what }).into_iter().collect();
                Choice { findings, ..second.into() }
            }
            Err(ParseError::Syntax(own))
                if first.root.is_some() && own.kind != SyntaxErrorKind::Foreign =>
            {
                Choice { findings: vec![Finding::maybe(span, format, reason)], ..first.into() }
            }
            Err(error) => return Err(error),
        })
    }

    /// The error that stands is that of the notation which the input appears to be in.
    fn after_failure(&self, mut error: ParseError) -> Result<Choice<'a>, ParseError> {
        let variant = self.variant().filter(|&variant| variant != self.plain);
        if let Some(format) = variant {
            let has_mlc_colon =
                self.shown == Some(Format::Mlc) && !format.dialect().evidence.has_colons;
            match (self.parse(format), &error) {
                (Ok(parsed), _) => return Ok(parsed.into()),
                (Err(ParseError::Syntax(own)), ParseError::Syntax(first))
                    if has_mlc_colon
                        && own.kind != SyntaxErrorKind::Unfinished
                        && own.place.span.start <= first.place.span.start => {}
                (Err(own @ ParseError::Syntax(_)), _) => error = own,
                (Err(other), _) => return Err(other),
            }
            return Err(error);
        }
        let other = match self.plain {
            Format::Mlc => Some(Format::Lam),
            _ => self.shown.is_none().then_some(Format::Mlc),
        };
        let resorts = Format::ALL
            .iter()
            .filter(|format| (format.dialect().evidence.is_last_resort)(self.text));
        let usual = self.usual.filter(|&usual| usual != self.plain);
        for format in other.into_iter().chain(usual).chain(resorts.copied()) {
            if let Some(parsed) = if_valid(self.parse(format))? {
                return Ok(parsed.into());
            }
        }
        Err(error)
    }

    /// The evidence that the plain reading was not meant.
    fn against(&self, first: &Parsed<'_>) -> Option<(Range<usize>, Reason)> {
        let tree = &first.tree;
        let name = |binder: &Binder| tree.text(binder.name);
        let is_odd = |binder: &Binder| match (binder.role, name(binder)) {
            (Role::TopLevel(_), name) if !binder.is_used && signs::keyword_of(name).is_some() => {
                true
            }
            (_, name) => {
                name.starts_with("lambda") || name.starts_with(char::is_numeric) || !name.is_ascii()
            }
        };
        // Most inputs have nothing that any other reading would explain.
        if tree.free_names().next().is_none() && !tree.own_binders().iter().any(is_odd) {
            return None;
        }
        let dialect = Some(self.variant().unwrap_or(Format::Lam))
            .filter(|&other| other != first.format)?
            .dialect();
        let lambdas = || tree.own_binders().iter().filter(|binder| binder.role == Role::Lambda);
        let at = |binder: &Binder, reason| (binder.offset as usize..binder.offset as usize, reason);
        let own = match dialect.evidence.misreading {
            Misreading::NumberBinders if first.format == Format::Lam => {
                // The binders of a numeral that has been built stand at its digits too.
                let is_number = |binder: &Binder| {
                    self.text[binder.offset as usize..].starts_with(char::is_numeric)
                };
                let binder = lambdas().next().filter(|_| lambdas().all(is_number))?;
                Some(at(binder, Reason::NumberBinders))
            }
            Misreading::UnusedBinder(word) => lambdas()
                .find(|binder| !binder.is_used && name(binder).starts_with(word))
                .map(|binder| at(binder, Reason::UnusedBinder(word))),
            Misreading::OtherFont => {
                let is_twin = |free: &str, bound: &str| {
                    free != bound
                        && free.chars().map(in_plain_font).eq(bound.chars().map(in_plain_font))
                };
                let mut free = tree.free_names().take(100);
                free.find(|(free, _)| lambdas().any(|binder| is_twin(free, name(binder))))
                    .map(|(free, span)| (span, Reason::OtherFont(free.to_owned())))
            }
            _ => None,
        };
        let is_sign = |free: &str| {
            let is_free = |name: &str| tree.first_free(name).is_some();
            let is_own_form =
                dialect.forms(free).any(|form| !Format::Mlc.dialect().has_form(free, form));
            free.contains(|found| is_mathematical_lambda(found) || found == '∘')
                || free.starts_with("//")
                || free.starts_with("/*")
                || is_own_form
                || self.variant().is_some()
                    && dialect.keywords.lambdas.iter().any(|(word, _)| *word == free)
                || matches!(dialect.evidence.misreading, Misreading::FreeName(test) if test(free, &is_free))
        };
        let is_keyword = |binder: &&Binder| {
            matches!(binder.role, Role::TopLevel(_))
                && !binder.is_used
                && first.format == Format::Lam
                && dialect.reserves(name(binder))
                && dialect.forms(name(binder)).any(|form| matches!(form, Form::Define(_)))
        };
        own.or_else(|| {
            let (free, span) = tree.free_names().find(|(free, _)| is_sign(free))?;
            Some((span, Reason::Free(free.to_owned())))
        })
        .or_else(|| {
            let binder = tree.own_binders().iter().find(is_keyword)?;
            Some(at(binder, Reason::UnusedDefinition(name(binder).to_owned())))
        })
        .or_else(|| self.in_comment(first))
    }

    /// A free name of MLC that the usual notation has inside `(*` and `*)`.
    fn in_comment(&self, first: &Parsed<'_>) -> Option<(Range<usize>, Reason)> {
        let start = self
            .text
            .find("(*")
            .filter(|_| first.format == Format::Mlc && self.text.contains("*)"))?;
        let end = Lexer::new(self.text, Format::Lam.dialect()).skip_trivia(start, NOTHING_BOUND);
        let (free, span) =
            first.tree.free_names().find(|(_, span)| (start..end).contains(&span.start))?;
        Some((span, Reason::FreeInComment(free.to_owned())))
    }

    fn weigh_letters(&self, mut choice: Choice<'a>) -> Result<Choice<'a>, ParseError> {
        let Some(Evidence { is_strong, reason, span }) =
            letters::evidence(&choice.parsed, self.text, &self.reader.budget)?
        else {
            return Ok(choice);
        };
        let (format, other) = (Format::Textbook, choice.parsed.format);
        if (is_strong || self.usual == Some(format))
            && let Some(parsed) = if_valid(self.parse(format))?
        {
            let findings = vec![Finding { span, what: What::Reading { format, other, reason } }];
            return Ok(Choice { parsed, findings, ..choice });
        }
        choice.findings.push(Finding::maybe(span, format, reason));
        Ok(choice)
    }

    /// Follows the text that this one is compared with. Failing that, finds if a base is a guess.
    fn weigh_neighbour(
        &self,
        mut choice: Choice<'a>,
        guess: Guess,
    ) -> Result<Choice<'a>, ParseError> {
        let own = choice.parsed.format;
        let reading = |format, other, reason| Finding {
            span: 0..0,
            what: What::Reading { format, other, reason },
        };
        let is_open = |parsed: &Parsed<'_>| {
            parsed
                .doubts
                .iter()
                .any(|found| matches!(found.what, What::Doubt(Doubt::OpenIndex(..))))
        };
        if let Guess::Beside(other) = guess
            && yields(own, other)
            && (other != Format::Textbook
                || choice.findings.iter().any(|found| found.suggests(other)))
        {
            let findings = vec![reading(other, own, Reason::Neighbour)];
            return Ok(Choice { findings, ..self.parse(other)?.into() });
        } else if own == Format::DeBruijn {
            let other = Format::DeBruijnFromZero;
            // A term that only this base closes leaves no doubt.
            if is_open(&choice.parsed)
                || if_valid(self.parse(other))?.is_some_and(|other| !is_open(&other))
            {
                choice.findings.push(reading(own, other, Reason::NoZero));
            }
        }
        Ok(choice)
    }
}
