//! A question with one answer, and the writing of that.

use std::borrow::Cow;
use std::fmt::{self, Write};

use super::{Form, Input, Query, Question, has_names};
use crate::{
    Abridged, AbridgedBuilder, AbridgedOutcome, BigUint, Budget, Counts, Data, Exhausted, Failure,
    Index, Names, Node, Notation, Options, PrintError, Printer, Program, StepError, Term,
    TypeError, Typing, Untypable, Verdict,
};

#[derive(Debug)]
enum Value {
    /// The input itself, which is not copied.
    Input,
    Found(Abridged),
    /// Nothing but this is kept of it.
    Counted(Size),
    /// The input's, as are the free variables.
    Type(Result<Typing, NoAnswer>),
    FreeVariables,
}

/// What was found for an [`Input`].
#[derive(Debug)]
pub struct Answer<'input> {
    /// The engine's work.
    pub counts: Counts,
    /// How far the answer can be trusted.
    pub verdict: Verdict,
    value: Result<Value, Failure>,
    input: &'input Input,
    query: Query,
    budget: Budget,
}

/// Why there is no text for an answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NoAnswer {
    /// It was not found.
    #[error(transparent)]
    Run(#[from] Failure),
    /// It was not written.
    #[error(transparent)]
    Print(#[from] PrintError),
    /// A step was not taken.
    #[error(transparent)]
    Step(#[from] StepError),
    /// The term has no simple type.
    #[error(transparent)]
    Untypable(Box<Untypable>),
}

impl NoAnswer {
    /// A word for programs: a [failure's](Failure::kind), or `format`, `too-large` or `untypable`.
    pub const fn kind(&self) -> &'static str {
        match self {
            Self::Run(failure) => failure.kind(),
            Self::Print(PrintError::Exhausted(lack)) | Self::Step(StepError::Exhausted(lack)) => {
                lack.kind()
            }
            Self::Print(_) => "format",
            Self::Step(_) => "too-large",
            Self::Untypable(_) => "untypable",
        }
    }
}

impl From<Exhausted> for NoAnswer {
    fn from(exhausted: Exhausted) -> Self {
        Self::Run(exhausted.into())
    }
}

/// How large a term is.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Size {
    /// Its λs, applications and variables.
    pub nodes: BigUint,
    /// Its length in binary lambda calculus, if it is closed.
    pub bits: Option<BigUint>,
}

impl fmt::Display for Size {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        // A large integer's digits are slow to find, even if they are few.
        let mut count = |number: &BigUint, unit: &str| match u64::try_from(number) {
            Ok(small) => write!(formatter, "{small}{unit}"),
            Err(_) => write!(formatter, "{number}{unit}"),
        };
        count(
            &self.nodes,
            if u8::try_from(&self.nodes) == Ok(1) { " node, " } else { " nodes, " },
        )?;
        match &self.bits {
            Some(bits) => count(bits, " bits"),
            None => formatter.write_str("and no bits, for BLC cannot write a free variable"),
        }
    }
}

impl Input {
    /// The term's [principal type](crate::principal_type).
    pub fn typing(&self, budget: &Budget) -> Result<Typing, NoAnswer> {
        let budget = budget.less(self.program.term().bytes());
        crate::principal_type(&self.program, self.quoted_in, &budget).map_err(|error| match error {
            TypeError::Untypable(why) => NoAnswer::Untypable(why),
            TypeError::Exhausted(lack) => lack.into(),
        })
    }
}

impl Query {
    /// The input's normal form, unless the question is of the input as it is. For [`Form::Data`] and
    /// [`Form::Size`] it need not fit in memory; see [`run_abridged`](crate::run_abridged).
    pub fn answer<'input>(&self, input: &'input Input, options: &Options) -> Answer<'input> {
        // η would turn the numeral 1 into the identity.
        let options = options.started().with_eta(options.eta && self.form != Form::Data);
        let term = input.program.term();
        let budget = options.budget.less(term.bytes());
        let (program, found) = (&input.program, |term: Term| Value::Found(term.into()));
        let (value, counts, verdict) = match (self.question, self.form) {
            (Question::Type, _) => {
                let value = match input.typing(&options.budget) {
                    Err(NoAnswer::Run(failure)) => Err(failure),
                    typing => Ok(Value::Type(typing)),
                };
                (value, Counts::default(), Verdict::Off)
            }
            (Question::FreeVariables, _) => {
                (Ok(Value::FreeVariables), Counts::default(), Verdict::Off)
            }
            (Question::Itself, _) if options.eta => (
                term.eta_reduced(&budget).map(found).map_err(Failure::from),
                Counts::default(),
                Verdict::Off,
            ),
            (Question::Itself, _) => (Ok(Value::Input), Counts::default(), Verdict::Off),
            (_, Form::Data | Form::Size) => {
                let AbridgedOutcome { normal_form, counts, verdict } =
                    crate::run_abridged(program, &options);
                (normal_form.map(Value::Found), counts, verdict)
            }
            _ => {
                let outcome = crate::run(program, &options.with_size_detection(true));
                (outcome.normal_form.map(found), outcome.counts, outcome.verdict)
            }
        };
        Answer { counts, verdict, value, input, query: *self, budget }
    }

    /// [`answer`](Self::answer) where only the text is wanted. For [`Form::Size`] the normal form may
    /// then be counted while it is being found, in constant memory, and the answer has no other form.
    pub fn answer_only<'input>(&self, input: &'input Input, options: &Options) -> Answer<'input> {
        if (self.question, self.form) != (Question::NormalForm, Form::Size) {
            return self.answer(input, options);
        }
        let options = options.started();
        let Some((tally, counts)) = crate::count::count(&input.program, &options) else {
            return self.answer(input, &options);
        };
        let value = tally.map(|tally| {
            let bits = (!tally.is_open).then(|| tally.bits.into());
            Value::Counted(Size { nodes: tally.nodes.into(), bits })
        });
        Answer {
            counts,
            verdict: Verdict::Sound,
            value,
            input,
            query: *self,
            budget: options.budget,
        }
    }
}

impl Answer<'_> {
    /// Why nothing was found, if so.
    pub fn failure(&self) -> Option<&Failure> {
        self.value.as_ref().err()
    }

    fn abridged(&self) -> Option<&Abridged> {
        if let Ok(Value::Found(abridged)) = &self.value { Some(abridged) } else { None }
    }

    /// The answer, if it has been written out as a term.
    pub fn term(&self) -> Option<&Term> {
        match self.value.as_ref().ok()? {
            Value::Input => Some(self.input.program.term()),
            Value::Found(abridged) => abridged.term(),
            Value::Counted(_) | Value::Type(_) | Value::FreeVariables => None,
        }
    }

    /// The answer itself, unless it was only counted or is no term.
    pub fn into_abridged(self) -> Result<Option<Abridged>, Failure> {
        Ok(match self.value? {
            Value::Input => Some(self.input.program.term().clone().into()),
            Value::Found(abridged) => Some(abridged),
            _ => None,
        })
    }

    /// The answer to [`Question::Type`], if there is one.
    pub fn typing(&self) -> Option<&Typing> {
        if let Ok(Value::Type(typing)) = &self.value { typing.as_ref().ok() } else { None }
    }

    /// The answer as a term to draw, unless it has more than `most_nodes`. If it is the input, each
    /// definition is put in at its uses, where that fits.
    pub fn unfolded(&self, most_nodes: usize) -> Result<Option<Term>, NoAnswer> {
        let program = &self.input.program;
        Ok(match self.value.as_ref().map_err(Failure::clone)? {
            Value::Found(answer) if answer.nodes() <= most_nodes.into() => {
                Some(answer.clone().into_term(&self.budget)?)
            }
            Value::Input => match crate::unfold_definitions(program, most_nodes, &self.budget)? {
                Some(unfolded) => Some(unfolded.into_term()),
                None => {
                    (program.term().nodes().len() <= most_nodes).then(|| program.term().clone())
                }
            },
            _ => None,
        })
    }

    /// Makes sure of a [`term`](Self::term), if that fits in these `bytes` and in the budget.
    pub fn write_out(&mut self, bytes: usize) {
        let budget = self.budget.clone().with_memory(self.budget.memory.min(bytes));
        if let Some(abridged) = self.abridged().filter(|abridged| abridged.term().is_none())
            && let Ok(term) = abridged.clone().into_term(&budget)
        {
            self.value = Ok(Value::Found(term.into()));
        }
    }

    /// Whether the answer is a numeral, a boolean or a list.
    pub fn is_data(&self) -> bool {
        match (self.term(), self.abridged()) {
            (Some(term), _) => term
                .decode(&self.budget)
                .is_ok_and(|decoded| !matches!(decoded.data(), Data::Term(_))),
            (_, Some(long)) => {
                let text = || long.to_data(Notation::Mlc, &self.budget);
                long.number().is_some() || text().is_ok_and(|text| text.starts_with('['))
            }
            _ => false,
        }
    }

    /// The answer's size, if it was found.
    pub fn size(&self) -> Option<Size> {
        Some(match self.abridged() {
            _ if let Ok(Value::Counted(size)) = &self.value => size.clone(),
            Some(abridged) => Size { nodes: abridged.nodes(), bits: abridged.blc_bits() },
            None => {
                let term = self.term()?;
                Size { nodes: term.nodes().len().into(), bits: term.blc_bits().map(BigUint::from) }
            }
        })
    }

    /// Limits the memory that the text may take to a share of what is left.
    pub fn share_memory(&mut self, shares: usize) {
        let held = self.abridged().map_or(0, Abridged::bytes);
        self.budget.memory = held + self.budget.memory.saturating_sub(held) / shares.max(1);
    }

    /// The answer, in the form that was asked for.
    pub fn text(&self) -> Result<Vec<u8>, NoAnswer> {
        self.text_as(self.query.form)
    }

    /// The answer in another form. It has names only if the input was read for [`Form::Names`].
    pub fn text_as(&self, form: Form) -> Result<Vec<u8>, NoAnswer> {
        let value = self.value.as_ref().map_err(Failure::clone)?;
        if let Value::Type(Err(why)) = value {
            return Err(why.clone());
        }
        let written = self.write(value, form).or_else(|error| match (&error, self.term()) {
            // The user chose the name, and no other reader has been asked for.
            (PrintError::FreeVariable(_), Some(term))
                if form == Form::Term
                    && self.query.to.is_none()
                    && has_names(self.input.notation) =>
            {
                let own = matches!(value, Value::Input).then_some(&self.input.program);
                let program = own.map_or_else(|| Cow::Owned(term.clone().into()), Cow::Borrowed);
                named_text(&program, self.input.notation, &self.budget.less(term.bytes()))
            }
            _ => Err(error),
        });
        written.map_err(|error| match (error, self.abridged()) {
            (PrintError::Exhausted(lack), Some(answer))
                if (lack.is_memory() || lack == Exhausted::Addresses)
                    && let Some(short) = shortened(answer) =>
            {
                Failure::TooLarge(Box::new(short)).into()
            }
            (error, _) => error.into(),
        })
    }

    fn write(&self, value: &Value, form: Form) -> Result<Vec<u8>, PrintError> {
        let Input { program, notation, glossary, .. } = self.input;
        let notation = self.query.with_form(form).notation(*notation);
        let term = match (form, value) {
            (_, Value::Type(_)) => {
                return Ok(self.typing().map(Typing::to_string).unwrap_or_default().into());
            }
            (_, Value::FreeVariables) => return Ok(program.term().free_names().join(" ").into()),
            (Form::Size, _) | (_, Value::Counted(_)) => {
                let mut text = String::with_capacity(64);
                self.size().into_iter().for_each(|size| _ = write!(text, "{size}"));
                return Ok(text.into());
            }
            (Form::Term, Value::Input) => return program.print(notation, &self.budget),
            (Form::Data, Value::Found(answer)) => {
                return Ok(answer
                    .to_data(notation, &self.budget.less(answer.bytes()))?
                    .into_bytes());
            }
            (_, Value::Input) => Cow::Borrowed(program.term()),
            (_, Value::Found(answer)) => match answer.term() {
                Some(term) => Cow::Borrowed(term),
                None => Cow::Owned(answer.clone().into_term(&self.budget)?),
            },
        };
        let budget = self.budget.less(term.bytes());
        match form {
            Form::Names => {
                named_text(&glossary.name(program, &term, &self.budget)?, notation, &budget)
            }
            Form::Data => Ok(term.to_data(notation, &budget)?.into_bytes()),
            _ => term.print(notation, &budget),
        }
    }

    /// A free variable of the answer that its text would pass off as data.
    pub fn variable_like_data(&self) -> Option<&str> {
        let term = self.term().filter(|_| self.query.form == Form::Data)?;
        term.free_variables().map(|name| term.names().text(name)).find(|name| {
            matches!(*name, "true" | "false" | "[]")
                || name.bytes().all(|byte| byte.is_ascii_digit())
        })
    }
}

/// A copy of the answer that takes little room, if it is a numeral or has runs left out.
fn shortened(answer: &Abridged) -> Option<Abridged> {
    if answer.term().is_none() {
        return Some(answer.clone());
    }
    let (number, mut numeral) = (answer.number()?, AbridgedBuilder::default());
    [Node::Lambda; 2].into_iter().try_for_each(|node| numeral.push(node)).ok()?;
    numeral.push_run(Node::Bound(Index(1)), &number).ok()?;
    numeral.push(Node::Bound(Index(0))).ok()?;
    numeral.finish(Names::default())
}

/// The names of definitions are written as they are, for the reader that knows them.
pub(super) fn named_text(
    program: &Program,
    notation: Notation,
    budget: &Budget,
) -> Result<Vec<u8>, PrintError> {
    let (term, mut text) = (program.term(), Vec::new());
    let printer = Printer::with_binders(term, program.binder_names(), notation);
    let mut printer = if has_names(notation) { printer.lenient() } else { printer };
    for (round, &node) in term.nodes().iter().enumerate() {
        budget.poll(round, || term.bytes() + text.len())?;
        printer.push(node, &mut text)?;
    }
    Ok(text)
}
