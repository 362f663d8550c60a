//! The normal form as a whole.

use fanmatch_syntax::{Budget, Exhausted, Names, Node, Term, TermBuilder};

use crate::Stream;

/// A term on its way to normal form. It can be paused and resumed at any step.
#[derive(Debug)]
pub struct Evaluator {
    stream: Stream,
    output: TermBuilder,
    names: Names,
    budget: Budget,
}

impl Evaluator {
    /// A machine that is about to evaluate `term`.
    pub fn new(term: &Term, budget: Budget) -> Result<Self, Exhausted> {
        let (stream, names) = (Stream::new(term, budget.clone())?, term.names().clone());
        Ok(Self { stream, output: TermBuilder::default(), names, budget })
    }

    /// Takes up to `steps` steps. Returns whether the normal form has been reached.
    pub fn run_for(&mut self, steps: u64) -> Result<bool, Exhausted> {
        let pause_at = self.steps().saturating_add(steps);
        let mut end = Ok(true);
        loop {
            let count = self.stream.nodes_in_batch();
            // One spine can be as long as the term, and each node may also await an argument.
            let bytes = self.bytes() + count * (size_of::<Node>() + size_of::<u32>());
            if count > 0 && bytes > self.budget.memory {
                return Err(Exhausted::Memory);
            }
            self.output.reserve(count)?;
            self.stream.hand_over(|node| self.output.push(node));
            if self.stream.is_complete() || !end? {
                return Ok(self.stream.is_complete());
            }
            self.stream.set_budget(self.budget.less(self.output.bytes()));
            end = self.stream.read(pause_at);
        }
    }

    /// Runs to the end, and returns the normal form.
    pub fn into_normal_form(mut self) -> Result<Term, Exhausted> {
        while !self.run_for(u64::MAX)? {}
        self.output.finish(self.names).map_err(|_| Exhausted::Addresses)
    }

    /// The start of the normal form, as far as it has been found.
    pub fn written(&self) -> &[Node] {
        self.output.nodes()
    }

    /// The machine's steps so far.
    pub fn steps(&self) -> u64 {
        self.stream.steps()
    }

    /// The steps and the words collected, each of which takes about as long.
    pub fn work(&self) -> u64 {
        self.stream.work()
    }

    /// The β steps among the steps.
    pub fn beta(&self) -> u64 {
        self.stream.beta()
    }

    /// See [`Stream::backlog`].
    pub fn backlog(&self) -> usize {
        self.stream.backlog()
    }

    /// The memory that the machine holds.
    pub fn bytes(&self) -> usize {
        self.stream.bytes() + self.output.bytes()
    }

    /// For tests: see [`Stream::collect_at_every_chance`].
    pub fn collect_at_every_chance(&mut self) {
        self.stream.collect_at_every_chance();
    }

    /// Replaces the budget, so that a machine that ran out can go on.
    pub fn set_budget(&mut self, budget: Budget) {
        self.budget = budget;
    }
}
