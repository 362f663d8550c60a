//! A derivation, as lines of text: β steps, then η steps, then the answer by name or as data.

use std::ops::Range;

use super::answer::named_text;
use super::{Claim, Form, Input, NoAnswer, Query, Question, Scope, has_names};
use crate::{
    Budget, Data, Event, Exhausted, Index, Node, Notation, Options, Program, StepError, StepLine,
    Stepper, Strategy, Term, TermBuilder,
};

/// How a [`Step`] comes from the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StepKind {
    /// By β; or it is the first.
    Beta,
    /// By η.
    Eta,
    /// It is the same term, in the query's [`Form`].
    Reading,
}

/// A line of a derivation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Step {
    /// The steps before it.
    pub number: u64,
    /// How it was reached.
    pub kind: StepKind,
    /// The term.
    pub text: String,
    /// The bytes of the next redex.
    pub redex: Option<Range<usize>>,
}

/// The lines of a derivation. An error is the last.
#[derive(Debug)]
pub struct Steps<'input> {
    input: &'input Input,
    stepper: Stepper,
    /// The latest line, until the derivation is over.
    line: Option<StepLine>,
    normal_form: Option<Term>,
    is_strong: bool,
    eta: bool,
    has_taken_eta: bool,
    form: Form,
    notation: Notation,
    budget: Budget,
}

impl Query {
    /// The derivation by the strategy of [`Question::Steps`], or else in normal order. Of the options
    /// only the budget, the timeout and `eta` count.
    pub fn steps<'input>(
        &self,
        input: &'input Input,
        options: &Options,
    ) -> Result<Steps<'input>, NoAnswer> {
        let strategy = match self.question {
            Question::Steps(strategy) => strategy,
            _ => Strategy::default(),
        };
        let notation = self.with_question(Question::Steps(strategy)).notation(input.quoted_in);
        let budget = options.started().budget;
        let stepper = Stepper::new(&input.program, strategy, budget.clone())?;
        Ok(Steps {
            input,
            stepper: if has_names(notation) { stepper } else { stepper.unfolded()? },
            line: None,
            normal_form: None,
            is_strong: strategy.is_strong(),
            eta: options.eta && self.form != Form::Data,
            has_taken_eta: false,
            form: self.form,
            notation,
            budget,
        })
    }
}

impl Claim {
    /// Its two terms, to be stepped or asked about. `scope` is the one that it was read in.
    pub fn sides(&self, scope: &mut Scope, budget: &Budget) -> Result<[Input; 2], Exhausted> {
        let glossary = scope.glossary(budget)?;
        Ok(self.sides.clone().map(|side| scope.input(side, self.notation, true, glossary.clone())))
    }
}

impl Iterator for Steps<'_> {
    type Item = Result<Step, NoAnswer>;

    fn next(&mut self) -> Option<Self::Item> {
        let before = self.line.take();
        match (self.stepper.next(), before) {
            (Some(line), _) => {
                Some(line.map_err(NoAnswer::from).and_then(|line| self.show(line, StepKind::Beta)))
            }
            (None, None) => None,
            (None, Some(line)) => match line.redex.clone() {
                Some(redex) => Some(self.contract_eta(line, redex)),
                None => self.finish(line).transpose(),
            },
        }
    }
}

impl Steps<'_> {
    /// The term that the derivation has ended in, if the strategy is one that ends in normal forms.
    pub fn into_normal_form(self) -> Option<Term> {
        self.normal_form
    }

    /// The term of the latest β or η line, with each folded definition in its place. There is none
    /// before the first line, or once the derivation is over.
    pub fn program(&self) -> Option<Result<Program, StepError>> {
        self.line.as_ref().map(|line| self.stepper.unfold(line))
    }

    /// The bytes of every redex in the latest line, from the left and from the outside. They include
    /// the line's own [`redex`](Step::redex).
    pub fn redexes(&self) -> Result<Vec<Range<usize>>, NoAnswer> {
        let Some(line) = &self.line else { return Ok(Vec::new()) };
        Ok(line.text_with(self.notation, &self.redex_nodes())?.1)
    }

    /// Takes the next step at the one of those [`redexes`](Self::redexes) that has this `index`, and
    /// returns whether there is one. The strategy goes on from there.
    pub fn choose(&mut self, index: usize) -> bool {
        self.redex_nodes().get(index).map(|redex| self.stepper.choose(redex)).is_some()
    }

    /// An η redex counts only when it is next, and η steps are the last.
    fn redex_nodes(&self) -> Vec<Range<usize>> {
        let Some(line) = &self.line else { return Vec::new() };
        let is_eta =
            |redex: &Range<usize>| line.program.term().nodes()[redex.start] == Node::Lambda;
        match &line.redex {
            Some(redex) if is_eta(redex) => vec![redex.clone()],
            _ if self.has_taken_eta => Vec::new(),
            _ => self.stepper.redexes(),
        }
    }

    fn show(&mut self, mut line: StepLine, kind: StepKind) -> Result<Step, NoAnswer> {
        if self.eta && line.redex.is_none() {
            line.redex = eta_redex(line.program.term());
        }
        let (text, redex) = line.text(self.notation)?;
        Ok(Step { number: self.line.insert(line).step, kind, text, redex })
    }

    /// `λx.M x` becomes `M`, whose binders keep their names.
    fn contract_eta(&mut self, mut line: StepLine, redex: Range<usize>) -> Result<Step, NoAnswer> {
        if self.budget.steps.is_some_and(|limit| line.step >= limit) {
            return Err(StepError::Exhausted(Exhausted::Limit).into());
        }
        self.budget.check(0)?;
        let (term, mut binders) = (line.program.term(), line.program.binder_names().to_vec());
        let (before, mut builder) = (&term.nodes()[..redex.start], TermBuilder::default());
        before.iter().for_each(|&node| builder.push(node));
        let outside = builder.depth().0;
        for &node in &term.nodes()[redex.start + 2..redex.end - 1] {
            builder.push(match node {
                Node::Bound(Index(index)) if index > builder.depth().0 - outside => {
                    Node::Bound(Index(index - 1))
                }
                node => node,
            });
        }
        term.nodes()[redex.end..].iter().for_each(|&node| builder.push(node));
        binders.remove(before.iter().filter(|&&node| node == Node::Lambda).count());
        let term = builder.finish(term.names().clone()).expect("a step leaves a term");
        line.program = Program::with_binder_names(term, &binders);
        (line.step, line.redex, self.has_taken_eta) = (line.step + 1, None, true);
        self.show(line, StepKind::Eta)
    }

    /// One line more, if the form has anything to add.
    fn finish(&mut self, line: StepLine) -> Result<Option<Step>, NoAnswer> {
        let term = line.program.term();
        let text = match self.form {
            Form::Data if !matches!(term.decode(&self.budget)?.data(), Data::Term(_)) => {
                Some(term.to_data(self.notation, &self.budget)?)
            }
            Form::Names => {
                let named = self.input.glossary.rename(&line.program, &self.budget)?;
                let text = named_text(&named, self.notation, &self.budget)?;
                (named.term() != term).then(|| String::from_utf8_lossy(&text).into_owned())
            }
            _ => None,
        };
        let number = line.step;
        self.normal_form = self.is_strong.then(|| line.program.into_term());
        Ok(text.map(|text| Step { number, kind: StepKind::Reading, text, redex: None }))
    }
}

/// The nodes of the leftmost `λx.M x` in which `M` has no `x`.
fn eta_redex(term: &Term) -> Option<Range<usize>> {
    // For each λ in prefix order, how often its variable is used.
    let (mut uses, mut open) = (Vec::new(), Vec::new());
    for event in term.walk() {
        match event {
            Event::Lambda => {
                open.push(uses.len());
                uses.push(0_u32);
            }
            Event::Bound(depth) => uses[open[depth.0 as usize]] += 1,
            Event::EndLambda => _ = open.pop(),
            _ => {}
        }
    }
    let (nodes, ends) = (term.nodes(), term.subterm_ends());
    let lambdas = (0..nodes.len()).filter(|&at| nodes[at] == Node::Lambda);
    let is_redex = |at: usize| {
        nodes[at + 1] == Node::Apply && nodes[ends[at + 2] as usize] == Node::Bound(Index(0))
    };
    let (at, _) = lambdas.zip(uses).find(|&(at, uses)| uses == 1 && is_redex(at))?;
    Some(at..ends[at] as usize)
}
