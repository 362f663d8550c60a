//! What is asked.

use crate::{Notation, Strategy};

/// What is wanted of a term.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Question {
    /// Its normal form, from [`Query::answer`].
    #[default]
    NormalForm,
    /// The term as it is, from [`Query::answer`].
    Itself,
    /// The term after each β step, from [`Query::steps`].
    Steps(Strategy),
    /// Its normal form while that is being found, from [`stream`](crate::stream).
    Stream,
    /// What each engine makes of it, from [`Trial::run`](super::Trial::run).
    Engines,
    /// Its principal simple type, from [`Query::answer`] or [`Input::typing`](super::Input::typing).
    Type,
    /// The names of its free variables, with blanks between, from [`Query::answer`].
    FreeVariables,
}

/// How an answer is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// As a term.
    #[default]
    Term,
    /// As the [data](crate::Data) that it encodes.
    Data,
    /// With the names of the definitions that its parts equal.
    Names,
    /// As its [`Size`](super::Size).
    Size,
}

/// A question, and the shape of its answer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Query {
    /// What is wanted.
    pub question: Question,
    /// How it is written.
    pub form: Form,
    /// The notation that it is written in, if not the input's.
    pub to: Option<Notation>,
}

impl Query {
    /// The same query with another question.
    #[must_use]
    pub fn with_question(self, question: Question) -> Self {
        Self { question, ..self }
    }

    /// The same query with another form.
    #[must_use]
    pub fn with_form(self, form: Form) -> Self {
        Self { form, ..self }
    }

    /// The same query with another notation.
    #[must_use]
    pub fn with_notation(self, to: Option<Notation>) -> Self {
        Self { to, ..self }
    }

    /// Whether the answer has more in it than one term, so that it cannot be packed.
    pub fn needs_text(&self) -> bool {
        matches!(self.form, Form::Data | Form::Names)
            || matches!(
                self.question,
                Question::Steps(_) | Question::Engines | Question::Type | Question::FreeVariables
            )
    }

    /// The notation of the answer to an input that was written in `own`.
    pub fn notation(&self, own: Notation) -> Notation {
        let notation = self.to.unwrap_or(match own {
            _ if self.form == Form::Names && !has_names(own) => Notation::Lam,
            Notation::Blc8 if self.needs_text() => Notation::Blc,
            _ => own,
        });
        if self.needs_lambdas() { notation.with_lambdas() } else { notation }
    }

    /// Whether the answer is shown a part at a time, so that it cannot be translated to combinators.
    pub fn needs_lambdas(&self) -> bool {
        self.form == Form::Names || matches!(self.question, Question::Steps(_) | Question::Stream)
    }
}

/// Whether the notation can write the names of definitions, numerals too.
pub fn has_names(notation: Notation) -> bool {
    notation.can_write("2") && notation.with_lambdas() == notation
}
