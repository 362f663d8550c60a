//! A term together with what its source said about it.

use crate::{Name, Place, Term};

/// A parsed input. It displays as its expansion, with the names that the source gave its binders.
#[derive(Clone, Debug)]
pub struct Program {
    pub(crate) term: Term,
    /// The name of each λ in prefix order, or none at all if the source has no names.
    pub(crate) binders: Vec<Name>,
    pub(crate) definitions: usize,
    pub(crate) bindings: Vec<Binding>,
    pub(crate) hints: Vec<Hint>,
}

/// A redex of an expansion that stands for a definition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Binding {
    /// Where it is among the term's nodes.
    pub position: u32,
    /// Whether its value has been put through a fixed-point combinator.
    pub is_recursive: bool,
}

/// A remark on input that is valid but probably not what was meant.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hint {
    /// The remark.
    pub message: String,
    /// What it is about.
    pub place: Place,
}

impl Program {
    /// The expansion: `a = A; b = B; M` is `(a: (b: M) B) A`, less the definitions not used.
    pub fn term(&self) -> &Term {
        &self.term
    }

    /// The expansion, without the rest.
    pub fn into_term(self) -> Term {
        self.term
    }

    /// How many of the expansion's outermost redexes stand for definitions.
    pub fn definitions(&self) -> usize {
        self.definitions
    }

    /// All the redexes that stand for definitions, in prefix order: those, and the local ones.
    pub fn bindings(&self) -> &[Binding] {
        &self.bindings
    }

    /// What the source calls the variable of the `ordinal`th λ in prefix order, counting from 0.
    pub fn binder_name(&self, ordinal: usize) -> Option<&str> {
        self.binders.get(ordinal).map(|&name| self.term.names.text(name))
    }

    /// The names of the λs in prefix order, from the term's [table](Term::names). If the source has
    /// no names, there are none.
    pub fn binder_names(&self) -> &[Name] {
        &self.binders
    }

    /// Remarks on free names that look like slips.
    pub fn hints(&self) -> &[Hint] {
        &self.hints
    }
}

impl From<Term> for Program {
    fn from(term: Term) -> Self {
        Self { term, binders: Vec::new(), definitions: 0, bindings: Vec::new(), hints: Vec::new() }
    }
}
