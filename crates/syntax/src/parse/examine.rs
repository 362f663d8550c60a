//! The steps of reading one input: choosing its format, parsing, expanding, and remarking on it.

use super::finding::{Doubt, Finding, Reason};
use super::grammar::{Parsed, Parser};
use super::guess::{Choice, Guesser};
use super::tree::Additions;
use super::{Reader, blc, doubts, expand, hints, lines, script, signs};
use crate::encoding::check_length;
use crate::{
    Entry, Format, Guess, Hint, Note, NoteKind, ParseError, Program, SyntaxError, SyntaxErrorKind,
};

pub(super) struct Request<'a> {
    pub(super) guess: Guess,
    /// The format, if that has been guessed already from a longer text.
    pub(super) settled: Option<Format>,
    /// Whether a text of several terms or statements is refused.
    pub(super) is_file: bool,
    pub(super) is_defined_later: &'a dyn Fn(&str) -> bool,
}

impl Request<'_> {
    pub(super) fn new(guess: Guess) -> Self {
        Self { guess, settled: None, is_file: false, is_defined_later: &|_| false }
    }

    pub(super) fn file(guess: Guess) -> Self {
        Self { is_file: true, ..Self::new(guess) }
    }
}

pub(super) struct Examined {
    pub(super) entry: Entry,
    pub(super) additions: Option<Additions>,
    /// The term with its definitions by name, if the settings ask for it.
    pub(super) written: Option<Program>,
}

impl Reader {
    pub(super) fn examine(
        &self,
        text: &str,
        request: &Request<'_>,
    ) -> Result<Examined, ParseError> {
        check_length(text.len())?;
        let guess = request.guess;
        if guess == Guess::Likely(Format::Ski) {
            return self.weigh_combinators(text, request);
        }
        let exact = if let Guess::Exactly(format) = guess { Some(format) } else { request.settled };
        let shown = exact.or_else(|| shown_family(text, guess));
        let or_several = |error: ParseError| match error {
            ParseError::Syntax(_) if request.is_file => {
                let several = self.refuse_several(text, guess, shown.unwrap_or(Format::Mlc), None);
                several.map_or_else(ParseError::from, |()| error)
            }
            _ => error,
        };
        if let Some(format) = shown.filter(|format| format.dialect().is_binary()) {
            let term = match format {
                Format::Blc => blc::parse_digits(text, &self.budget).map_err(or_several)?,
                _ => blc::parse_packed(text.as_bytes(), &self.budget)?,
            };
            let (program, notation) = (Some(term.into()), format.into());
            let entry =
                Entry { program, format, notation, shows_notation: true, notes: Vec::new() };
            return Ok(Examined { entry, additions: None, written: None });
        }

        let choice = match exact {
            Some(format) => Parser::parse(self, text, format).map(Choice::from),
            None => Guesser::choose(self, text, guess, shown),
        };
        let Choice { mut parsed, notation, is_shown, mut findings } = choice.map_err(or_several)?;
        let may_be_several = parsed.may_be_several || parsed.tree.first_free("import").is_some();
        if request.is_file && (may_be_several || parsed.unindented.is_some()) {
            self.refuse_several(text, guess, parsed.format, Some(&parsed))?;
        }
        if parsed.format == Format::Ski {
            findings.append(&mut parsed.doubts);
        } else if !matches!(guess, Guess::Exactly(_)) {
            let is_said = |found: &Finding| findings.iter().any(|said| said.span == found.span);
            let mut on_names = doubts::on_names(&parsed, text, request.is_defined_later);
            on_names.retain(|found| !is_said(found));
            findings.extend(on_names.into_iter().chain(std::mem::take(&mut parsed.doubts)));
        }
        findings
            .extend(parsed.unindented.clone().map(|span| Finding::doubt(span, Doubt::Unindented)));
        let replaced = parsed.tree.settle_replacements(parsed.lasting).into_iter().next();
        findings
            .extend(replaced.map(|(name, at)| Finding::doubt(at..at, Doubt::ReplacesItself(name))));

        let budget = self.budget.less(self.bytes());
        let mut program = expand::expand(&parsed.tree, parsed.root, text, &budget)?;
        let root = parsed.root.filter(|_| self.settings.keeps_written);
        let written = root.map(|root| expand::written(&parsed.tree, root, &budget)).transpose()?;
        let hints =
            hints::on_free_names(&parsed, program.as_ref().map(Program::term), text, &budget)?;
        program.iter_mut().for_each(|program| program.hints = hints.clone());

        let mut notes: Vec<Note> =
            findings.into_iter().map(|found| found.into_note(text)).collect();
        for Hint { message, place } in hints {
            if notes.iter().all(|note| note.place != place) {
                notes.push(Note { kind: NoteKind::Slip, message, place, other: None });
            }
        }
        let entry =
            Entry { program, format: parsed.format, notation, shows_notation: is_shown, notes };
        let kept = if self.settings.keeps_lets { usize::MAX } else { parsed.lasting };
        Ok(Examined { entry, additions: parsed.tree.into_additions(kept), written })
    }

    /// A file that is named for combinators keeps any other reading that leaves nothing to explain.
    fn weigh_combinators(&self, text: &str, request: &Request<'_>) -> Result<Examined, ParseError> {
        let read = |guess| self.examine(text, &Request { guess, ..*request });
        let is_closed =
            |read: &Examined| read.entry.program.iter().all(|own| own.term().is_closed());
        let is_clear = |read: &Examined| {
            read.entry.notes.iter().all(|note| note.kind == NoteKind::SeveralLines)
        };
        let (plain, own) = (read(Guess::Unknown), read(Guess::Exactly(Format::Ski)));
        let is_plain = |plain: &Examined, own: &Examined| {
            !is_clear(own) || is_clear(plain) && (is_closed(plain) || !is_closed(own))
        };
        match (plain, own) {
            (Ok(mut plain), Ok(own)) if is_plain(&plain, &own) => {
                if is_closed(&own)
                    && lines(text, Format::Ski).any(|line| line.text.contains(['0', '1']))
                {
                    let doubt = Finding::maybe(0..0, Format::Ski, Reason::Extension);
                    plain.entry.notes.push(doubt.into_note(text));
                }
                Ok(plain)
            }
            // Jot's lines are one number, and get no note.
            (Err(ParseError::Syntax(several)), Ok(own))
                if several.kind == SyntaxErrorKind::SeveralTerms && !own.entry.notes.is_empty() =>
            {
                Err(several.into())
            }
            (Ok(plain), own)
                if plain.entry.notes.iter().any(|note| note.other == Some(Format::Ski)) =>
            {
                own
            }
            (plain, Err(ParseError::Syntax(_))) if !has_only_combinators(text) => plain,
            (Ok(plain), Err(ParseError::Syntax(_))) if plain.entry.notes.is_empty() => Ok(plain),
            (_, own) => own,
        }
    }

    /// Fails if the text, which may have been `parsed` as one term, is meant as more than that.
    fn refuse_several(
        &self,
        text: &str,
        guess: Guess,
        format: Format,
        parsed: Option<&Parsed<'_>>,
    ) -> Result<(), SyntaxError> {
        if parsed.is_none_or(|parsed| parsed.unindented.is_some()) {
            lines::refuse_several_terms(self, text, format)?;
        }
        let is_text = !format.dialect().is_binary();
        let span = is_text.then(|| script::is_meant(text, guess, parsed.map(|_| format))).flatten();
        span.map_or(Ok(()), |span| {
            let message = "this input looks like a script of statements, not like one term";
            Err(SyntaxError::new(SyntaxErrorKind::SeveralTerms, text, span, message))
        })
    }
}

fn has_only_combinators(text: &str) -> bool {
    let is_own = |found: char| found.is_whitespace() || "SKIski()`*01".contains(found);
    lines(text, Format::Ski).all(|line| line.text.chars().all(is_own))
}

/// The family that the text shows, or that its file's name does.
fn shown_family(text: &str, guess: Guess) -> Option<Format> {
    match guess {
        Guess::Likely(format) if format.dialect().is_language() => signs::family(text),
        Guess::Exactly(format) | Guess::Likely(format) => Some(format),
        Guess::After(Format::Blc)
            if text.trim().bytes().all(|byte| matches!(byte, b'0' | b'1' | b' '))
                && lines(text, Format::Blc).next().is_some() =>
        {
            Some(Format::Blc)
        }
        Guess::After(_) | Guess::Beside(_) | Guess::Unknown => signs::family(text),
    }
}
