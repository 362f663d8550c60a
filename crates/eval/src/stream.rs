//! The normal form, node by node.

use fanmatch_syntax::{Budget, Depth, Exhausted, FallibleVec, Index, Name, Node, Term};

use crate::code::Header;
use crate::emit::compile;
use crate::machine::Machine;
use crate::reduce::Pause;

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
    depth: Depth,
    /// The depth of each argument that is kept on the machine's stack.
    depths: Vec<Depth>,
    /// The λs that have been read. The machine takes each for a β step.
    opened: u64,
    is_complete: bool,
}

/// A call gives no more nodes than this, but for the applications of one head.
const MOST_NODES: usize = 1 << 14;

impl Stream {
    /// A stream of the normal form of `term`. Its free variables are spelt by the term's names.
    pub fn new(term: &Term, budget: Budget) -> Result<Self, Exhausted> {
        let machine = Machine::new(compile(&[term], &budget)?, budget)?;
        Ok(Self { machine, depth: Depth(0), depths: Vec::new(), opened: 0, is_complete: false })
    }

    /// Takes up to `steps` steps, and adds the nodes that they find to `nodes`. It pauses early once
    /// it has added some thousands. Returns whether the normal form has ended.
    pub fn run_for(&mut self, steps: u64, nodes: &mut Vec<Node>) -> Result<bool, Exhausted> {
        let (pause_at, enough) = (self.steps().saturating_add(steps), nodes.len() + MOST_NODES);
        while !self.is_complete && nodes.len() < enough {
            match self.machine.reduce(pause_at)? {
                Pause::Function => self.read_lambda(nodes)?,
                Pause::Variable => self.read_spine(nodes)?,
                _ => break,
            }
        }
        Ok(self.is_complete)
    }

    fn read_lambda(&mut self, nodes: &mut Vec<Node>) -> Result<(), Exhausted> {
        let inner = self.depth.0.checked_add(1).ok_or(Exhausted::Addresses)?;
        nodes.try_push(Node::Lambda)?;
        let core = &mut self.machine.core;
        core.stack.push(core.heap.add([Header::VARIABLE.0, self.depth.0]));
        (self.depth, self.opened) = (Depth(inner), self.opened + 1);
        Ok(())
    }

    /// Reads a variable with its applications, and goes on with the latest argument kept.
    fn read_spine(&mut self, nodes: &mut Vec<Node>) -> Result<(), Exhausted> {
        let core = &mut self.machine.core;
        let (arguments, number) = (core.stack.arguments(), core.heap.field(core.focus, 0));
        nodes.make_room(arguments + 1)?;
        self.depths.try_resize(self.depths.len() + arguments, self.depth)?;
        nodes.extend(std::iter::repeat_n(Node::Apply, arguments));
        nodes.push(match core.heap.header(core.focus) {
            Header::FREE => Node::Free(Name(number)),
            _ => Node::Bound(Index(self.depth.0 - 1 - number)),
        });
        match core.stack.pop_kept().zip(self.depths.pop()) {
            Some(next) => (core.focus, self.depth) = next,
            None => self.is_complete = true,
        }
        self.machine.steps += 1;
        self.machine.held_outside = self.depths.bytes();
        Ok(())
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
        self.machine.core.beta.saturating_sub(self.opened).min(self.steps())
    }

    /// The memory that the machine holds.
    pub fn bytes(&self) -> usize {
        self.machine.bytes()
    }

    /// Replaces the budget, so that a machine that ran out can go on.
    pub fn set_budget(&mut self, budget: Budget) {
        self.machine.budget = budget;
    }
}
