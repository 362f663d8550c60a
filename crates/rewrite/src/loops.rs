//! Proofs that a term has no normal form.
//!
//! Leftmost reduction reaches a normal form if there is one. This search follows it, as nested
//! goals: to reduce an application to weak head normal form it must first do so to the function,
//! and to normalise a term it must normalise the body, or each argument, of that form. A goal that
//! comes up again inside itself would take more steps than it takes, so it never ends.
//!
//! A λ is opened with a free variable of its own name. Two variables may so become one, which
//! changes no redex.

use fanmatch_syntax::{Budget, Exhausted, Program};

use crate::store::{Shape, Store, TermId};

/// A term that recurs is shown only if it has at most this many nodes.
const LARGEST_SHOWN: usize = 2_000;

/// What a [`LoopSearch`] comes to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Finding {
    /// The term has a normal form.
    Normalises,
    /// It has none.
    Loops(Recurrence),
}

/// A term that must be reduced, and whose reduction needs the reduction of that same term.
#[derive(Clone, Debug)]
pub struct Recurrence(Option<Program>);

impl Recurrence {
    /// The term, with the input's names for its binders, unless it is too large to show.
    pub fn term(&self) -> Option<&Program> {
        self.0.as_ref()
    }
}

impl PartialEq for Recurrence {
    fn eq(&self, other: &Self) -> bool {
        self.term().map(Program::term) == other.term().map(Program::term)
    }
}

impl Eq for Recurrence {}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Status<T> {
    #[default]
    Untried,
    InProgress,
    Done(T),
}

/// What is known of a term's two goals.
#[derive(Clone, Copy, Debug, Default)]
struct Goals {
    weak_head: Status<TermId>,
    normal: Status<()>,
}

#[derive(Clone, Copy, Debug)]
enum Task {
    /// Finds the weak head normal form, and leaves it as the value.
    Reduce(TermId),
    ApplyTo(TermId),
    Reduced(TermId),
    Normalise(TermId),
    /// Normalises the parts of the value.
    Enter,
    Normalised(TermId),
}

/// A search for a loop. It can be paused and resumed.
#[derive(Debug)]
pub struct LoopSearch {
    store: Store,
    goals: Vec<Goals>,
    tasks: Vec<Task>,
    value: TermId,
    steps: u64,
    budget: Budget,
}

impl LoopSearch {
    /// A search that is about to reduce the program's term.
    pub fn new(program: &Program, budget: Budget) -> Result<Self, Exhausted> {
        let (store, root) = Store::new(program, &budget)?;
        let tasks = vec![Task::Normalise(root)];
        Ok(Self { store, goals: Vec::new(), tasks, value: root, steps: 0, budget })
    }

    /// Takes about `steps` steps, each the making or the visit of one node.
    pub fn run_for(&mut self, steps: u64) -> Result<Option<Finding>, Exhausted> {
        let pause_at = self.steps.saturating_add(steps);
        let mut next_look = self.steps;
        while let Some(&task) = self.tasks.last() {
            if self.budget.steps.is_some_and(|limit| self.steps >= limit) {
                return Err(Exhausted::Limit);
            } else if self.steps >= pause_at {
                return Ok(None);
            } else if self.steps >= next_look {
                self.budget.check(self.bytes())?;
                next_look = self.steps + 4096;
            }
            self.tasks.pop();
            self.steps += 1;
            if let Err(term) = self.perform(task) {
                self.tasks.push(task);
                let term = self.store.unfold(term, LARGEST_SHOWN);
                return Ok(Some(Finding::Loops(Recurrence(term))));
            }
        }
        Ok(Some(Finding::Normalises))
    }

    /// The steps so far.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// The memory that the search holds.
    pub fn bytes(&self) -> usize {
        self.store.bytes() + size_of_val(self.goals.as_slice()) + size_of_val(self.tasks.as_slice())
    }

    fn goals(&mut self, term: TermId) -> &mut Goals {
        self.goals.resize(self.store.len(), Goals::default());
        &mut self.goals[term.0 as usize]
    }

    /// Fails with the term that recurs.
    fn perform(&mut self, task: Task) -> Result<(), TermId> {
        match task {
            Task::Reduce(term) => match (self.store.shape(term), self.goals(term).weak_head) {
                (_, Status::InProgress) => return Err(term),
                (_, Status::Done(value)) => self.value = value,
                (Shape::Apply(function, argument), Status::Untried) => {
                    self.goals(term).weak_head = Status::InProgress;
                    let tasks =
                        [Task::Reduced(term), Task::ApplyTo(argument), Task::Reduce(function)];
                    self.tasks.extend(tasks);
                }
                (_, Status::Untried) => self.value = term,
            },
            Task::ApplyTo(argument) => match self.store.shape(self.value) {
                Shape::Lambda(_, body) => {
                    let contractum = self.instantiate(body, argument);
                    self.tasks.push(Task::Reduce(contractum));
                }
                _ => {
                    let neutral = self.store.add(Shape::Apply(self.value, argument));
                    (self.value, self.goals(neutral).weak_head) = (neutral, Status::Done(neutral));
                }
            },
            Task::Reduced(term) => self.goals(term).weak_head = Status::Done(self.value),
            Task::Normalise(term) => match self.goals(term).normal {
                Status::InProgress => return Err(term),
                Status::Done(()) => {}
                Status::Untried => {
                    self.goals(term).normal = Status::InProgress;
                    self.tasks.extend([Task::Normalised(term), Task::Enter, Task::Reduce(term)]);
                }
            },
            Task::Enter => match self.store.shape(self.value) {
                Shape::Lambda(name, body) => {
                    let variable = self.store.add(Shape::Free(name));
                    let opened = self.instantiate(body, variable);
                    self.tasks.push(Task::Normalise(opened));
                }
                Shape::Apply(function, argument) => {
                    self.tasks.extend([Task::Normalise(argument), Task::Normalise(function)])
                }
                Shape::Bound(_) | Shape::Free(_) => {}
            },
            Task::Normalised(term) => self.goals(term).normal = Status::Done(()),
        }
        Ok(())
    }

    fn instantiate(&mut self, body: TermId, value: TermId) -> TermId {
        let (term, visited) = self.store.instantiate(body, value);
        self.steps += visited;
        term
    }
}
