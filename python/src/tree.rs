//! Terms that are built and taken apart in constant time, where the library's flat ones are copied.

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use fanmatch::{Budget, Exhausted, FallibleVec, Malformed, Node, Notation, Program, Term};
use pyo3::prelude::*;

use crate::named::{Assembler, Named, Table};
use crate::problem::Problem;

/// The library's limit.
const MOST_NODES: usize = 1 << 31;

/// A term. Clones share it.
#[pyclass(frozen, from_py_object, module = "fanmatch._native")]
#[derive(Clone)]
pub(crate) struct Tree {
    shape: Arc<Shape>,
    /// Its constructors, with shared parts counted every time.
    #[pyo3(get)]
    pub(crate) nodes: usize,
}

enum Shape {
    Variable(Box<str>),
    /// These are vectors so that `drop` can take them.
    Lambda(Box<str>, Vec<Tree>),
    Apply(Vec<Tree>),
    /// The subterm at a position.
    Part(Arc<Flat>, usize),
}

/// A term from the library. It gets a table only once it is taken apart.
struct Flat {
    program: Program,
    notation: Notation,
    table: OnceLock<Table>,
}

impl Flat {
    fn table(&self, budget: &Budget) -> Result<&Table, Exhausted> {
        if let Some(table) = self.table.get() {
            return Ok(table);
        }
        let table = Table::new(&self.program, budget)?;
        Ok(self.table.get_or_init(|| table))
    }
}

/// Does not recurse.
impl Drop for Shape {
    fn drop(&mut self) {
        let (Self::Lambda(_, pending) | Self::Apply(pending)) = self else { return };
        while let Some(tree) = pending.pop() {
            if let Some(Self::Lambda(_, parts) | Self::Apply(parts)) =
                &mut Arc::into_inner(tree.shape)
            {
                pending.append(parts);
            }
        }
    }
}

impl Tree {
    /// The program's definitions, if it has any, are redexes like any other.
    pub(crate) fn new(program: impl Into<Program>, notation: Notation) -> Self {
        let flat = Flat { program: program.into(), notation, table: OnceLock::new() };
        let nodes = flat.program.term().nodes().len();
        Self { shape: Shape::Part(flat.into(), 0).into(), nodes }
    }

    /// `parts` are as many as the constructor has.
    pub(crate) fn join(named: Named<'_>, parts: Vec<Self>) -> Result<Self, Malformed> {
        let nodes = parts.iter().fold(1, |sum, part| part.nodes.saturating_add(sum));
        let shape = match named {
            _ if nodes > MOST_NODES => return Err(Malformed::TooLarge),
            Named::Variable(name) => Shape::Variable(name.into()),
            Named::Lambda(name) => Shape::Lambda(name.into(), parts),
            Named::Apply => Shape::Apply(parts),
        };
        Ok(Self { shape: shape.into(), nodes })
    }

    pub(crate) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.shape, &other.shape)
    }

    /// The notation that it was read or asked for in.
    pub(crate) fn notation(&self) -> Notation {
        if let Shape::Part(flat, _) = &*self.shape { flat.notation } else { Notation::Lam }
    }

    /// The number of subterms of its constructor.
    pub(crate) fn arity(&self) -> usize {
        match &*self.shape {
            Shape::Variable(_) => 0,
            Shape::Lambda(_, parts) | Shape::Apply(parts) => parts.len(),
            Shape::Part(flat, at) => match flat.program.term().nodes()[*at] {
                Node::Bound(_) | Node::Free(_) => 0,
                Node::Lambda => 1,
                Node::Apply => 2,
            },
        }
    }

    /// The nodes that [`split`](Self::split) has to look at.
    pub(crate) fn cost_of_split(&self) -> usize {
        if matches!(&*self.shape, Shape::Part(flat, _) if flat.table.get().is_none()) {
            self.nodes
        } else {
            1
        }
    }

    /// The constructor and its subterms.
    pub(crate) fn split(&self, budget: &Budget) -> Result<(Named<'_>, Vec<Self>), Exhausted> {
        Ok(match &*self.shape {
            Shape::Variable(name) => (Named::Variable(name), Vec::new()),
            Shape::Lambda(name, parts) => (Named::Lambda(name), parts.clone()),
            Shape::Apply(parts) => (Named::Apply, parts.clone()),
            Shape::Part(flat, at) => {
                let (table, mut end) = (flat.table(budget)?, at + 1);
                let next = |_| {
                    let start = end;
                    end = table.ends[start] as usize;
                    Self { shape: Shape::Part(flat.clone(), start).into(), nodes: end - start }
                };
                (table.named(&flat.program, *at), (0..self.arity()).map(next).collect())
            }
        })
    }

    /// Gives `take` each constructor, in prefix order.
    pub(crate) fn visit(
        &self,
        budget: &Budget,
        mut take: impl FnMut(Named<'_>) -> Result<(), Exhausted>,
    ) -> Result<(), Exhausted> {
        // A term with shared parts may be far too large, and that need not take long to find out.
        budget.check(self.nodes.saturating_mul(size_of::<Node>()))?;
        let mut pending = vec![self];
        while let Some(tree) = pending.pop() {
            let (named, parts) = match &*tree.shape {
                Shape::Variable(name) => (Named::Variable(name), &[][..]),
                Shape::Lambda(name, parts) => (Named::Lambda(name), &parts[..]),
                Shape::Apply(parts) => (Named::Apply, &parts[..]),
                Shape::Part(flat, at) => {
                    let table = flat.table(budget)?;
                    (*at..at + tree.nodes)
                        .try_for_each(|at| take(table.named(&flat.program, at)))?;
                    continue;
                }
            };
            take(named)?;
            parts.iter().rev().try_for_each(|part| pending.try_push(part))?;
        }
        Ok(())
    }

    fn whole(&self) -> Option<&Program> {
        if let Shape::Part(flat, 0) = &*self.shape { Some(&flat.program) } else { None }
    }

    fn assembled(&self, budget: &Budget) -> Result<Assembler, Exhausted> {
        let mut assembler = Assembler::default();
        self.visit(budget, |named| assembler.push(named, budget)).map(|()| assembler)
    }

    pub(crate) fn program(&self, budget: &Budget) -> Result<Cow<'_, Program>, Problem> {
        Ok(match self.whole() {
            Some(program) => Cow::Borrowed(program),
            None => Cow::Owned(self.assembled(budget)?.into_program(budget)?),
        })
    }

    pub(crate) fn term(&self, budget: &Budget) -> Result<Cow<'_, Term>, Problem> {
        Ok(match self.whole() {
            Some(program) => Cow::Borrowed(program.term()),
            None => Cow::Owned(self.assembled(budget)?.into_term()?),
        })
    }
}
