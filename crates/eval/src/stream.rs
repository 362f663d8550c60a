//! The normal form, node by node.

use fanmatch_syntax::{Budget, Exhausted, FallibleVec, Index, Node, Term};

use crate::analyse::Sharing;
use crate::code::Header;
use crate::emit::compile;
use crate::machine::Machine;
use crate::reading::{Head, Reading, Run};
use crate::reduce::{Core, Pause};

/// Gives a term's normal form in prefix order while it is being found, and keeps none of it.
///
/// ```
/// use fanmatch_eval::Stream;
/// use fanmatch_syntax::{Budget, Node};
///
/// let mut stream = Stream::new(&"Y g".parse()?, Budget::default())?;
/// let mut nodes = Vec::new();
/// assert!(!stream.run_for(100, &mut nodes)?);
/// assert!(matches!(nodes[..], [Node::Apply, Node::Free(_), Node::Apply, Node::Free(_), ..]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Stream {
    machine: Machine,
    reading: Reading,
    /// The last batch was cut short.
    is_waiting: bool,
    run: Run,
}

/// What a [`Stream`] has counted of a normal form.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    /// The λs, applications and variables.
    pub nodes: u64,
    /// Their length in binary lambda calculus, but for the free variables.
    pub bits: u64,
    /// Whether there has been a free variable.
    pub is_open: bool,
    /// The length of the run `f (f (f …` in which the nodes end.
    pub run: u64,
}

/// A call gives no more nodes than this, but for one batch of heads.
const MOST_NODES: usize = 1 << 14;
/// The steps that a head may have to wait until it is handed over.
const LONGEST_WAIT: u64 = 1 << 14;

impl Stream {
    /// A stream of the normal form of `term`. Its free variables are spelt by the term's names.
    pub fn new(term: &Term, budget: Budget) -> Result<Self, Exhausted> {
        Self::start(term, Sharing::Constants, budget)
    }

    fn start(term: &Term, sharing: Sharing, budget: Budget) -> Result<Self, Exhausted> {
        let machine = Machine::new(compile(&[term], sharing, &budget)?, budget)?;
        Ok(Self { machine, reading: Reading::default(), is_waiting: false, run: Run::default() })
    }

    /// Takes up to `steps` steps, and adds the nodes that they find to `nodes`. It pauses early once
    /// it has added some thousands. Returns whether the normal form has ended.
    pub fn run_for(&mut self, steps: u64, nodes: &mut Vec<Node>) -> Result<bool, Exhausted> {
        let (pause_at, enough) = (self.steps().saturating_add(steps), nodes.len() + MOST_NODES);
        let mut end = Ok(true);
        loop {
            let count = self.nodes_in_batch();
            // One spine can be as long as the term.
            if count > MOST_NODES {
                self.machine.budget.check(self.bytes() + count * size_of::<Node>())?;
            }
            nodes.make_room(count)?;
            self.hand_over(|node| nodes.push(node));
            if !end? || self.is_complete() || nodes.len() >= enough {
                return Ok(self.is_complete());
            }
            end = self.read(pause_at);
        }
    }

    /// As [`run_for`](Self::run_for), but it only counts the nodes, and does not pause early.
    pub fn count_for(&mut self, steps: u64, tally: &mut Tally) -> Result<bool, Exhausted> {
        let pause_at = self.steps().saturating_add(steps);
        while !self.is_complete() {
            let end = self.read(pause_at);
            let heads = self.heads();
            for head in heads {
                let (applications, node) = head.nodes();
                tally.nodes += u64::from(applications) + 1;
                tally.bits += 2 * u64::from(applications);
                match node {
                    Node::Bound(Index(index)) => tally.bits += 2 + u64::from(index),
                    Node::Free(_) => tally.is_open = true,
                    Node::Lambda | Node::Apply => tally.bits += 2,
                }
            }
            self.run.extend(&self.reading.heads);
            tally.run = self.run.length;
            self.reading.heads.clear();
            if !end? {
                break;
            }
        }
        Ok(self.is_complete())
    }

    /// For each λ of `normal_form` in prefix order, the position in `term` of the λ that it is a
    /// copy of. There are none if it is not the term's normal form.
    pub fn origins(
        term: &Term,
        normal_form: &Term,
        budget: Budget,
    ) -> Result<Option<Vec<u32>>, Exhausted> {
        let (mut stream, mut origins) = (Self::start(term, Sharing::None, budget)?, Vec::new());
        let mut rest = normal_form.nodes();
        while !stream.is_complete() {
            let end = stream.read(u64::MAX);
            for &head in stream.heads() {
                rest = match (head, rest.get(head.nodes().0 as usize..)) {
                    (Head::Lambda(Header(header)), Some([Node::Lambda, body @ ..])) => {
                        origins
                            .try_push(stream.machine.core.code.notes[header as usize].position)?;
                        body
                    }
                    (
                        Head::Bound(..) | Head::Free(..),
                        Some([Node::Bound(_) | Node::Free(_), after @ ..]),
                    ) => after,
                    _ => return Ok(None),
                };
            }
            end?;
        }
        Ok(rest.is_empty().then_some(origins))
    }

    /// Replaces the [heads](Self::heads) by the next batch, which may be empty. They are good even
    /// after an error. Returns whether there are steps left before `pause_at`.
    pub(crate) fn read(&mut self, pause_at: u64) -> Result<bool, Exhausted> {
        self.reading.begin_batch()?;
        self.machine.held_outside = self.reading.bytes();
        let end = pause_at.min(self.steps().saturating_add(LONGEST_WAIT));
        // The loop that does not read is the faster, so it has the long waits.
        if self.is_waiting && self.machine.reduce(end, None)? == Pause::OutOfFuel {
            return Ok(end < pause_at);
        }
        let pause = self.machine.reduce(end, Some(&mut self.reading))?;
        self.is_waiting = pause != Pause::Read;
        Ok(pause == Pause::Read || end < pause_at)
    }

    pub(crate) fn heads(&self) -> &[Head] {
        &self.reading.heads
    }

    pub(crate) fn nodes_in_batch(&self) -> usize {
        self.heads().iter().map(|head| head.nodes().0 as usize + 1).sum()
    }

    /// Gives up the batch, as nodes.
    #[inline]
    pub(crate) fn hand_over(&mut self, mut take: impl FnMut(Node)) {
        for head in self.reading.heads.drain(..) {
            let (applications, node) = head.nodes();
            (0..applications).for_each(|_| take(Node::Apply));
            take(node);
        }
    }

    /// Reduces the next subterm until its head is known, or until the steps reach `pause_at`. Unlike
    /// [`read`](Self::read), it does not go inside.
    #[inline]
    pub(crate) fn peek(&mut self, pause_at: u64) -> Result<Option<Head>, Exhausted> {
        let pause = self.machine.reduce(pause_at, None)?;
        let Core { heap, stack, focus, .. } = &self.machine.core;
        let header = heap.header(*focus);
        Ok(match pause {
            Pause::Function => Some(Head::Lambda(header)),
            Pause::Variable => {
                Some(self.reading.variable(header, heap.field(*focus, 0), stack.arguments()))
            }
            _ => None,
        })
    }

    /// Gives the head that was peeked at a new variable as its last argument. At a λ that enters its
    /// body, and at a variable it is η-expansion.
    #[inline]
    pub(crate) fn enter_lambda(&mut self) -> Result<(), Exhausted> {
        self.reading.begin_batch()?;
        let Core { heap, stack, .. } = &mut self.machine.core;
        stack.push(heap.add([Header::VARIABLE.0, self.reading.open(stack.floor)]));
        stack.words[stack.floor..stack.top].rotate_right(1);
        self.machine.held_outside = self.reading.bytes();
        Ok(())
    }

    /// Keeps the arguments of the variable that was peeked at, and goes on with the latest one kept.
    #[inline]
    pub(crate) fn enter_arguments(&mut self) {
        let core = &mut self.machine.core;
        match core.stack.pop_kept() {
            Some(next) => core.focus = next,
            None => self.reading.is_complete = true,
        }
        self.reading.resume(core.stack.floor);
        self.machine.steps += 1;
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.reading.is_complete
    }

    /// The machine's steps so far.
    pub fn steps(&self) -> u64 {
        self.machine.steps
    }

    /// The steps and the words collected, each of which takes about as long.
    pub fn work(&self) -> u64 {
        self.machine.steps + self.machine.collected
    }

    /// The β steps among the steps.
    pub fn beta(&self) -> u64 {
        self.machine.core.beta.saturating_sub(self.reading.opened).min(self.steps())
    }

    /// The arguments and the unfinished thunks that the machine has yet to come back to, in words.
    pub fn backlog(&self) -> usize {
        self.machine.core.stack.top
    }

    /// The memory that the machine holds.
    pub fn bytes(&self) -> usize {
        self.machine.bytes()
    }

    /// For tests: collects before every step, and overwrites what the collector leaves behind. The
    /// nodes and the steps are the same, but it is far slower.
    pub fn collect_at_every_chance(&mut self) {
        self.machine.stress();
    }

    /// Replaces the budget, so that a machine that ran out can go on.
    pub fn set_budget(&mut self, budget: Budget) {
        self.machine.budget = budget;
    }
}
