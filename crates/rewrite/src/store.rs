//! Terms of which equal ones are one, so that a recurrence shows at a glance.

use fanmatch_syntax::{Budget, Exhausted, Index, Name, Names, Node, Program, TermBuilder};
use indexmap::IndexSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct TermId(pub(crate) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Shape {
    Bound(Index),
    Free(Name),
    Lambda(Name, TermId),
    Apply(TermId, TermId),
}

/// A shape, its hash, its slot in the table and its reach, with room for the tables to double.
const BYTES_A_TERM: usize = 80;

#[derive(Debug)]
pub(crate) struct Store {
    shapes: IndexSet<Shape, foldhash::fast::RandomState>,
    /// How many enclosing binders each term refers across.
    reach: Vec<u32>,
    names: Names,
    tasks: Vec<Task>,
    results: Vec<TermId>,
}

#[derive(Clone, Copy, Debug)]
enum Task {
    Visit(TermId, u32),
    Lambda(Name),
    Apply,
}

impl Store {
    /// A store with the program's term in it.
    pub(crate) fn new(program: &Program, budget: &Budget) -> Result<(Self, TermId), Exhausted> {
        let (shapes, reach, tasks, results) = Default::default();
        let mut store =
            Self { shapes, reach, names: program.term().names().clone(), tasks, results };
        let mut binders = program.binder_names().iter().rev();
        for (round, &node) in program.term().nodes().iter().rev().enumerate() {
            budget.poll(round, || store.bytes())?;
            let shape = match node {
                Node::Bound(index) => Shape::Bound(index),
                Node::Free(name) => Shape::Free(name),
                Node::Apply => Shape::Apply(store.result(), store.result()),
                Node::Lambda => {
                    let name = binders.next().copied().unwrap_or_else(|| store.names.intern("x"));
                    Shape::Lambda(name, store.result())
                }
            };
            let term = store.add(shape);
            store.results.push(term);
        }
        let root = store.result();
        Ok((store, root))
    }

    fn result(&mut self) -> TermId {
        self.results.pop().expect("a constructor comes after its subterms")
    }

    pub(crate) fn len(&self) -> usize {
        self.reach.len()
    }

    pub(crate) fn bytes(&self) -> usize {
        self.len() * BYTES_A_TERM
    }

    pub(crate) fn shape(&self, term: TermId) -> Shape {
        self.shapes[term.0 as usize]
    }

    pub(crate) fn add(&mut self, shape: Shape) -> TermId {
        let (position, is_new) = self.shapes.insert_full(shape);
        if is_new {
            let reach = |term: TermId| self.reach[term.0 as usize];
            self.reach.push(match shape {
                Shape::Bound(index) => index.0 + 1,
                Shape::Free(_) => 0,
                Shape::Lambda(_, body) => reach(body).saturating_sub(1),
                Shape::Apply(function, argument) => reach(function).max(reach(argument)),
            });
        }
        TermId(position as u32)
    }

    /// The body of a λ with `value` for its variable. Neither the λ nor `value` refers to an outer
    /// binder, so nothing is shifted, and what was substituted before is not visited again. Returns
    /// the nodes visited too.
    pub(crate) fn instantiate(&mut self, body: TermId, value: TermId) -> (TermId, u64) {
        let mut visited = 0;
        self.tasks.push(Task::Visit(body, 0));
        while let Some(task) = self.tasks.pop() {
            visited += 1;
            let made = match task {
                Task::Visit(term, depth) if self.reach[term.0 as usize] <= depth => term,
                Task::Visit(term, depth) => match self.shape(term) {
                    Shape::Bound(_) | Shape::Free(_) => value,
                    Shape::Lambda(name, body) => {
                        self.tasks.extend([Task::Lambda(name), Task::Visit(body, depth + 1)]);
                        continue;
                    }
                    Shape::Apply(function, argument) => {
                        let parts = [function, argument].map(|part| Task::Visit(part, depth));
                        self.tasks.push(Task::Apply);
                        self.tasks.extend(parts);
                        continue;
                    }
                },
                Task::Lambda(name) => {
                    let shape = Shape::Lambda(name, self.result());
                    self.add(shape)
                }
                Task::Apply => {
                    let shape = Shape::Apply(self.result(), self.result());
                    self.add(shape)
                }
            };
            self.results.push(made);
        }
        (self.result(), visited)
    }

    /// The term written out, unless it has more than `most` nodes.
    pub(crate) fn unfold(&self, term: TermId, most: usize) -> Option<Program> {
        let (mut builder, mut binders) = (TermBuilder::default(), Vec::new());
        let mut pending = vec![term];
        while let Some(term) = pending.pop().filter(|_| builder.nodes().len() < most) {
            builder.push(match self.shape(term) {
                Shape::Bound(index) => Node::Bound(index),
                Shape::Free(name) => Node::Free(name),
                Shape::Lambda(name, body) => {
                    binders.push(name);
                    pending.push(body);
                    Node::Lambda
                }
                Shape::Apply(function, argument) => {
                    pending.extend([argument, function]);
                    Node::Apply
                }
            });
        }
        Some(Program::with_binder_names(builder.finish(self.names.clone()).ok()?, &binders))
    }
}
