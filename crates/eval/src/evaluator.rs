//! The machine: `eval`, `force`, `apply` and `quote` as one loop.

use fanmatch_syntax::{Budget, Exhausted, Names, Node, Term, TermBuilder};

use crate::code::{Code, Op, Program};
use crate::collect::collect;
use crate::heap::{Environment, Frame, Heap, Thunk, ThunkId};

/// The steps between looks at the budget.
const SLICE: u64 = 4096;
/// Small enough for the processor's cache.
const SMALLEST_HEAP: usize = 256 << 10;

/// A term on its way to normal form. It can be paused and resumed at any step.
#[derive(Debug)]
pub struct Evaluator {
    program: Program,
    heap: Heap,
    spare: Heap,
    stack: Vec<Frame>,
    /// A term to evaluate, or a value for the top of the stack.
    focus: Thunk,
    output: TermBuilder,
    names: Names,
    steps: u64,
    beta: u64,
    /// The size at which the heap is next collected.
    threshold: usize,
    budget: Budget,
}

impl Evaluator {
    /// A machine that is about to evaluate `term`.
    pub fn new(term: &Term, budget: Budget) -> Result<Self, Exhausted> {
        Ok(Self {
            program: Program::new(term, &budget)?,
            heap: Heap::new(),
            spare: Heap::new(),
            stack: Vec::new(),
            focus: Thunk::Delayed(Code(0), Environment::EMPTY),
            output: TermBuilder::default(),
            names: term.names().clone(),
            steps: 0,
            beta: 0,
            threshold: SMALLEST_HEAP,
            budget,
        })
    }

    /// Takes up to `steps` steps. Returns whether the normal form has been reached.
    pub fn run_for(&mut self, steps: u64) -> Result<bool, Exhausted> {
        let pause_at = self.steps.saturating_add(steps);
        let limit = self.budget.steps.unwrap_or(u64::MAX);
        while !self.output.is_complete() {
            if self.steps >= limit {
                return Err(Exhausted::Limit);
            } else if self.steps >= pause_at {
                return Ok(false);
            }
            self.make_room()?;
            self.slice((pause_at.min(limit) - self.steps).min(SLICE));
        }
        Ok(true)
    }

    /// Runs to the end, and returns the normal form.
    pub fn into_normal_form(mut self) -> Result<Term, Exhausted> {
        while !self.run_for(u64::MAX)? {}
        self.output.finish(self.names).map_err(|_| Exhausted::Addresses)
    }

    /// The machine's transitions so far.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// The β steps among them.
    pub fn beta(&self) -> u64 {
        self.beta
    }

    /// The memory that the machine holds.
    pub fn bytes(&self) -> usize {
        self.heap.bytes()
            + size_of_val(self.stack.as_slice())
            + self.output.bytes()
            + self.program.bytes()
    }

    /// Replaces the budget, so that a machine that ran out can go on.
    pub fn set_budget(&mut self, budget: Budget) {
        self.budget = budget;
    }

    /// Collection may need the heap's size again, so the budget must cover the heap twice.
    fn make_room(&mut self) -> Result<(), Exhausted> {
        self.budget.check(self.bytes())?;
        let before = self.heap.bytes();
        let pressed = self.bytes() + before > self.budget.memory;
        if pressed || before >= self.threshold {
            collect(&mut self.heap, &mut self.spare, &mut self.stack, &mut self.focus)?;
            let live = self.heap.bytes() + size_of_val(self.stack.as_slice());
            // The more survives, the less there is to gain from trying again soon.
            self.threshold =
                live.saturating_mul(if live > before / 2 { 8 } else { 4 }).max(SMALLEST_HEAP);
            if pressed {
                self.budget.check((self.bytes() + self.heap.bytes()) / 7 * 8)?;
            }
        }
        if self.heap.thunks.len().max(self.heap.bindings.len()) > i32::MAX as usize {
            return Err(Exhausted::Addresses);
        }
        let room = SLICE.min(self.steps + 64) as usize;
        self.output.reserve(room)?;
        (self.heap.thunks.try_reserve(2 * room))
            .and_then(|()| self.heap.bindings.try_reserve(room))
            .and_then(|()| self.stack.try_reserve(room))
            .map_err(|_| Exhausted::Memory)
    }

    fn slice(&mut self, steps: u64) {
        let Self { program, heap, stack, output, .. } = self;
        let (mut focus, mut taken, mut beta) = (self.focus, 0, 0);
        while taken < steps {
            taken += 1;
            focus = match focus {
                Thunk::Delayed(code, environment) => eval(program, heap, stack, code, environment),
                value => match stack.last() {
                    Some(&Frame::Update(thunk)) => {
                        stack.pop();
                        *heap.thunk(thunk) = value;
                        value
                    }
                    Some(&Frame::Argument(argument)) => {
                        stack.pop();
                        match value {
                            Thunk::Closure(lambda, environment) => {
                                beta += 1;
                                enter(program, heap, lambda, environment, argument)
                            }
                            neutral => Thunk::Neutral(heap.add(neutral), argument),
                        }
                    }
                    Some(Frame::Quote(_)) | None => {
                        match quote(program, heap, stack, output, value) {
                            Some(next) => next,
                            None => break,
                        }
                    }
                },
            };
        }
        (self.focus, self.steps, self.beta) = (focus, self.steps + taken, self.beta + beta);
    }
}

#[inline(always)]
fn eval(
    program: &Program,
    heap: &mut Heap,
    stack: &mut Vec<Frame>,
    code: Code,
    environment: Environment,
) -> Thunk {
    match program.op(code) {
        Op::Lambda { .. } => Thunk::Closure(code, environment),
        Op::Free(name) => Thunk::Free(name),
        Op::Variable { here, there } => {
            let thunk = heap.look_up(environment, here, there, &program.jumps);
            force(heap, stack, thunk)
        }
        Op::Apply { argument } => {
            stack.push(Frame::Argument(match program.op(argument) {
                // Passing the thunk itself keeps chains of variables from growing.
                Op::Variable { here, there } => {
                    heap.look_up(environment, here, there, &program.jumps)
                }
                Op::Lambda { .. } => heap.add(Thunk::Closure(argument, environment)),
                Op::Apply { .. } | Op::Free(_) => heap.add(Thunk::Delayed(argument, environment)),
            }));
            Thunk::Delayed(code.next(), environment)
        }
    }
}

#[inline(always)]
fn force(heap: &mut Heap, stack: &mut Vec<Frame>, id: ThunkId) -> Thunk {
    let thunk = *heap.thunk(id);
    match (thunk, stack.last()) {
        (Thunk::Same(other), _) => return *heap.thunk(other),
        (Thunk::Delayed(..), Some(&Frame::Update(other))) => *heap.thunk(id) = Thunk::Same(other),
        (Thunk::Delayed(..), _) => {
            *heap.thunk(id) = Thunk::Busy;
            stack.push(Frame::Update(id));
        }
        _ => {}
    }
    thunk
}

#[inline(always)]
fn enter(
    program: &Program,
    heap: &mut Heap,
    lambda: Code,
    environment: Environment,
    argument: ThunkId,
) -> Thunk {
    let leaps = matches!(program.op(lambda), Op::Lambda { leaps: true });
    Thunk::Delayed(lambda.next(), heap.bind(environment, argument, leaps))
}

/// Writes the value's outermost constructor, and returns what to read next, if anything.
#[inline(always)]
fn quote(
    program: &Program,
    heap: &mut Heap,
    stack: &mut Vec<Frame>,
    output: &mut TermBuilder,
    value: Thunk,
) -> Option<Thunk> {
    match value {
        Thunk::Closure(lambda, environment) => {
            let variable = heap.add(Thunk::Variable(output.depth()));
            output.push(Node::Lambda);
            return Some(enter(program, heap, lambda, environment, variable));
        }
        Thunk::Neutral(function, argument) => {
            output.push(Node::Apply);
            stack.push(Frame::Quote(argument));
            return Some(*heap.thunk(function));
        }
        Thunk::Variable(depth) => output.push_variable(depth),
        Thunk::Free(name) => output.push(Node::Free(name)),
        Thunk::Delayed(..) | Thunk::Busy | Thunk::Same(_) | Thunk::Moved(_) => {
            unreachable!(
                "a thunk refers only to older ones, so none is needed while it is being forced"
            )
        }
    }
    let Frame::Quote(argument) = stack.pop()? else { return None };
    Some(force(heap, stack, argument))
}
