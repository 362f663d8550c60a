//! Terms as sequences in which every variable goes by its name, as Python sees them.

use std::collections::HashSet;

use fanmatch::{
    Budget, Depth, Event, Exhausted, FallibleVec, Malformed, Name, Names, Node, Program, Term,
    TermBuilder,
};

use crate::problem::Problem;

/// One constructor. Its subterms follow it.
#[derive(Clone, Copy)]
pub(crate) enum Named<'name> {
    Variable(&'name str),
    Lambda(&'name str),
    Apply,
}

/// The names and the ends of a program's subterms, by their positions.
pub(crate) struct Table {
    /// The position just past each subterm.
    pub(crate) ends: Vec<u32>,
    labels: Vec<Name>,
    names: Names,
}

/// What [`Names`] takes for one, with room to grow.
const BYTES_A_NAME: usize = 128;

impl Table {
    /// Binders that have no names get those that they are printed with.
    pub(crate) fn new(program: &Program, budget: &Budget) -> Result<Self, Exhausted> {
        let term = program.term();
        budget.claim(2 * term.bytes())?;
        let (ends, mut labels) = (term.subterm_ends(), Vec::with_capacity(term.nodes().len()));
        let (mut names, mut given) = (term.names().clone(), program.binder_names().iter().copied());
        let free: HashSet<Name> = term.free_variables().collect();
        let (mut scope, mut number) = (Vec::new(), 0);
        for (round, event) in term.walk().enumerate() {
            budget.poll(round, || number * BYTES_A_NAME)?;
            match event {
                Event::Lambda => {
                    let name = given.next().unwrap_or_else(|| {
                        loop {
                            number += 1;
                            let name = names.intern(&format!("v{number}"));
                            if !free.contains(&name) {
                                break name;
                            }
                        }
                    });
                    scope.try_push(name)?;
                    labels.push(name);
                }
                Event::Apply => labels.push(Name(0)),
                Event::Bound(Depth(depth)) => labels.push(scope[depth as usize]),
                Event::Free(name) => labels.push(name),
                Event::EndLambda => drop(scope.pop()),
                Event::Argument | Event::EndApply => {}
            }
        }
        Ok(Self { ends, labels, names })
    }

    /// The constructor at a position of the program that the table was made for.
    pub(crate) fn named(&self, program: &Program, at: usize) -> Named<'_> {
        let name = self.names.text(self.labels[at]);
        match program.term().nodes()[at] {
            Node::Lambda => Named::Lambda(name),
            Node::Apply => Named::Apply,
            Node::Bound(_) | Node::Free(_) => Named::Variable(name),
        }
    }
}

/// Takes constructors in prefix order. A variable belongs to the nearest λ that has its name.
#[derive(Default)]
pub(crate) struct Assembler {
    builder: TermBuilder,
    names: Names,
    binders: Vec<Name>,
    /// For each name, the depth of the λ that it now means.
    meanings: Vec<Option<Depth>>,
    /// For each open λ, its name and what that meant before.
    scope: Vec<(Name, Option<Depth>)>,
}

impl Assembler {
    pub(crate) fn push(&mut self, named: Named<'_>, budget: &Budget) -> Result<(), Exhausted> {
        budget.poll(self.builder.nodes().len(), || {
            self.builder.bytes() + self.scope.bytes() + self.meanings.len() * BYTES_A_NAME
        })?;
        self.builder.reserve(1)?;
        let depth = self.builder.depth();
        for (name, hidden) in self.scope.drain(depth.0 as usize..).rev() {
            self.meanings[name.0 as usize] = hidden;
        }
        match named {
            Named::Apply => self.builder.push(Node::Apply),
            Named::Lambda(text) => {
                let name = self.intern(text)?;
                self.scope.try_push((name, self.meanings[name.0 as usize].replace(depth)))?;
                self.binders.try_push(name)?;
                self.builder.push(Node::Lambda);
            }
            Named::Variable(text) => {
                let name = self.intern(text)?;
                match self.meanings[name.0 as usize] {
                    Some(binder) => self.builder.push_variable(binder),
                    None => self.builder.push(Node::Free(name)),
                }
            }
        }
        Ok(())
    }

    fn intern(&mut self, text: &str) -> Result<Name, Exhausted> {
        let name = self.names.intern(text);
        if name.0 as usize == self.meanings.len() {
            self.meanings.try_push(None)?;
        }
        Ok(name)
    }

    /// The term, for a use in which its binders' names do not matter.
    pub(crate) fn into_term(self) -> Result<Term, Malformed> {
        self.builder.finish(self.names)
    }

    pub(crate) fn into_program(self, budget: &Budget) -> Result<Program, Problem> {
        let term = self.builder.finish(self.names)?;
        // The tables that `with_binder_names` makes.
        budget.claim(4 * term.bytes() + BYTES_A_NAME * self.binders.len())?;
        Ok(Program::with_binder_names(term, &self.binders))
    }
}
