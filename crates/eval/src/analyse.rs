//! Cutting a term into blocks, and finding what each block's closure must hold.
//!
//! A block is a run of λs with their body, or an argument that is not yet a value. It makes closures
//! for its arguments, pushes them, and enters its head. A redex that is written out only names its
//! argument, and a closed λ is a constant that no closure need hold.

use std::cell::Cell;
use std::collections::HashMap;
use std::ops::Range;

use fanmatch_syntax::{Budget, Exhausted, FallibleVec, Index, Name, Node, Term};

use crate::links::{Linker, UNUSED};
use crate::spare::{self, clear};

/// The most λs in a block.
const MOST_PARAMETERS: usize = 8;
/// A closure that would hold more finds them in a [chain](crate::far) instead. Otherwise nested
/// closures could take quadratic time.
const MOST_CAPTURES: usize = 24;

/// An argument of at most this many nodes may be built at once, as [calls](crate::code::Header::CALL).
/// That is in vain if it is never used, so a larger one waits in a block.
const LARGEST_CALL: usize = 5;

/// Copies of a closed λ are looked for only if it has at most this many nodes, which keeps the search
/// linear; and only in a term that has more.
const LARGEST_SHARED: usize = 128;

/// What is compiled only once, however often it is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sharing {
    /// So each λ keeps its own position.
    None,
    /// Small closed λs. Compiled programs, and data in binary, consist of little else.
    Constants,
}

/// `(λf.(λx.x x) (λx.f (x x))) (λself.λ…`, which is how a recursive function is read.
const RECURSION: [Node; 15] = {
    use Node::{Apply as A, Lambda as L};
    const X: Node = Node::Bound(Index(0));
    const F: Node = Node::Bound(Index(1));
    [A, L, A, L, A, X, X, L, A, F, A, X, X, L, L]
};

/// A parameter, or a closure that a block makes. Those in scope at a place are in increasing order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Var(pub(crate) u32);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Variable {
    /// How many blocks enclose its definition.
    nesting: u32,
    pub(crate) is_constant: bool,
    pub(crate) is_used: bool,
    /// Some block finds it in the chain.
    pub(crate) is_far: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Action {
    /// Makes the closure of the block with this number.
    Make(u32),
    Push(Var),
    /// Takes back the last pushes, a function after its arguments, and makes a thunk of them.
    Call(Var, u8),
    Enter(Var),
}

#[derive(Clone, Debug)]
pub(crate) struct Block {
    /// What the enclosing block calls the closure. The next variables are the closure as it sees
    /// itself, if it is recursive, and then its parameters.
    pub(crate) name: Var,
    pub(crate) is_recursive: bool,
    pub(crate) holds_chain: bool,
    /// The length of the chain that it holds, once the block around it has been emitted.
    pub(crate) links: u32,
    pub(crate) arity: u8,
    /// The position in the term of its first parameter's λ.
    pub(crate) position: u32,
    /// The redexes that are written out in it.
    pub(crate) redexes: u32,
    pub(crate) captures: Range<u32>,
    pub(crate) actions: Range<u32>,
}

impl Block {
    pub(crate) fn itself(&self) -> Option<Var> {
        self.is_recursive.then_some(Var(self.name.0 + 1))
    }

    pub(crate) fn parameters(&self) -> impl DoubleEndedIterator<Item = Var> + use<> {
        let first = self.name.0 + 1 + u32::from(self.is_recursive);
        (first..first + u32::from(self.arity)).map(Var)
    }
}

#[derive(Debug, Default)]
pub(crate) struct Analysis {
    /// Each comes after those around it, and after those that it refers to.
    pub(crate) blocks: Vec<Block>,
    pub(crate) variables: Vec<Variable>,
    pub(crate) captures: Vec<Var>,
    pub(crate) actions: Vec<Action>,
    pub(crate) free: Vec<(Var, Name)>,
}

impl Analysis {
    pub(crate) fn clear(&mut self) {
        clear!(self.blocks, self.variables, self.captures, self.actions, self.free);
    }

    /// Adds the term's blocks, and returns its name.
    pub(crate) fn add(
        &mut self,
        term: &Term,
        sharing: Sharing,
        budget: &Budget,
    ) -> Result<Var, Exhausted> {
        let is_shared = sharing == Sharing::Constants && term.nodes().len() > LARGEST_SHARED;
        let mut stacks = spare::take(&STACKS);
        let Stacks { linker, tasks, open, captures, actions, arguments, free } = &mut *stacks;
        free.clear();
        let mut analyser = Analyser {
            links: linker.link(term, budget)?,
            nodes: term.nodes(),
            done: self,
            budget,
            tasks,
            open,
            captures,
            actions,
            arguments,
            free,
            shared: is_shared.then(HashMap::default),
            named: Var(0),
            marks: [0; 5],
        };
        analyser.tasks.push(Task::Name(0));
        let mut round = 0;
        while let Some(task) = analyser.tasks.pop() {
            budget.poll(round, || analyser.bytes())?;
            analyser.perform(task)?;
            round += 1;
        }
        let (name, most) = (analyser.named, size_of::<Open>() * term.nodes().len());
        let bytes = most + stacks.free.bytes();
        spare::leave(&STACKS, stacks, bytes);
        Ok(name)
    }

    pub(crate) fn bytes(&self) -> usize {
        self.blocks.bytes() + self.variables.bytes() + self.captures.bytes() + self.actions.bytes()
    }
}

/// The [`Analyser`]'s tables. The stacks among them are empty again when a term is done.
#[derive(Default)]
struct Stacks {
    linker: Linker,
    tasks: Vec<Task>,
    open: Vec<Open>,
    captures: Vec<Var>,
    actions: Vec<Action>,
    arguments: Vec<u32>,
    free: Vec<Option<Var>>,
}

thread_local!(static STACKS: Cell<Option<Box<Stacks>>> = const { Cell::new(None) });

#[derive(Clone, Copy)]
enum Task {
    /// Finds or makes a variable for the subterm at this position.
    Name(u32),
    /// The λ at this position binds what was just named.
    Bind(u32),
    /// The innermost block goes on with the subterm at this position.
    Continue(u32),
    /// The block pushes the next argument that no λ has taken, or else enters this head.
    Finish(u32),
    Push,
    /// Names the thunk of a function that has been pushed after this many arguments.
    Call(u8),
    Close,
}

/// A block that has begun. Its ranges start where its parts do on the analyser's stacks.
struct Open {
    number: u32,
    block: Block,
    /// Its arguments that are yet to be pushed, and where all its arguments start.
    arguments: Range<u32>,
    /// The least nesting of a variable that it or a block inside it finds in the chain.
    farthest: u32,
}

struct Analyser<'a> {
    nodes: &'a [Node],
    /// As [`Linker::link`] makes them, but that a λ that has been met has its variable.
    links: &'a mut [u32],
    done: &'a mut Analysis,
    budget: &'a Budget,
    tasks: &'a mut Vec<Task>,
    open: &'a mut Vec<Open>,
    captures: &'a mut Vec<Var>,
    actions: &'a mut Vec<Action>,
    /// The positions of the arguments along the spines, outermost first.
    arguments: &'a mut Vec<u32>,
    free: &'a mut Vec<Option<Var>>,
    shared: Option<HashMap<&'a [Node], Var, foldhash::fast::RandomState>>,
    named: Var,
    /// The most that each stack has held, for the system does not take that back.
    marks: [usize; 5],
}

impl Analyser<'_> {
    fn bytes(&mut self) -> usize {
        let Self { tasks, open, captures, actions, arguments, marks, .. } = self;
        let stacks =
            [tasks.bytes(), open.bytes(), captures.bytes(), actions.bytes(), arguments.bytes()];
        *marks = std::array::from_fn(|at| marks[at].max(stacks[at]));
        let shared = self.shared.as_ref().map_or(0, HashMap::capacity);
        let tables = size_of_val(self.links) + 2 * shared * size_of::<(&[Node], Var)>();
        self.done.bytes() + tables + marks.iter().sum::<usize>()
    }

    fn innermost(&mut self) -> &mut Open {
        self.open.last_mut().expect("only a block has a spine")
    }

    fn perform(&mut self, task: Task) -> Result<(), Exhausted> {
        self.tasks.make_room(3)?;
        match task {
            Task::Name(at) => self.name(at as usize)?,
            Task::Bind(at) => self.links[at as usize] = self.named.0,
            Task::Continue(at) => self.follow_spine(at)?,
            Task::Finish(head) => {
                let Range { start, end } = self.innermost().arguments;
                match self.arguments.get(start as usize) {
                    Some(&argument) => {
                        self.innermost().arguments.start += 1;
                        self.tasks.extend([task, Task::Push, Task::Name(argument)]);
                    }
                    None => {
                        self.arguments.truncate(end as usize);
                        self.tasks.extend([Task::Close, Task::Name(head)]);
                    }
                }
            }
            Task::Push => {
                self.capture(self.named)?;
                self.actions.try_push(Action::Push(self.named))?;
            }
            Task::Call(arguments) => {
                self.named = self.variable(true)?;
                self.actions.try_push(Action::Call(self.named, arguments))?;
            }
            Task::Close => self.close()?,
        }
        Ok(())
    }

    fn is_recursion(&self, at: usize) -> bool {
        self.nodes[at..].starts_with(&RECURSION)
    }

    fn variable(&mut self, is_used: bool) -> Result<Var, Exhausted> {
        let nesting = self.open.len() as u32;
        let variables = &mut self.done.variables;
        variables.try_push(Variable { nesting, is_constant: false, is_used, is_far: false })?;
        Ok(Var(variables.len() as u32 - 1))
    }

    fn name(&mut self, at: usize) -> Result<(), Exhausted> {
        let node = self.nodes[at];
        self.named = match node {
            Node::Bound(_) => Var(self.links[self.links[at] as usize]),
            Node::Free(name) => self.free_variable(name)?,
            Node::Lambda if let Some(copy) = self.earlier_copy(at)? => copy,
            Node::Apply if self.is_call(at) => return self.call(at),
            Node::Lambda | Node::Apply => return self.begin(at),
        };
        Ok(())
    }

    /// Whether the application at this position is a variable with one or two arguments, which are
    /// small and have no λ.
    fn is_call(&self, at: usize) -> bool {
        let mut lacking = 1;
        let is_plain = |node: &&Node| **node != Node::Lambda;
        let mut nodes = self.nodes[at..].iter().take(LARGEST_CALL).take_while(is_plain);
        !self.open.is_empty()
            && !self.nodes[at..].starts_with(&[Node::Apply; 3])
            && nodes.any(|node| {
                lacking += if *node == Node::Apply { 1 } else { -1 };
                lacking == 0
            })
    }

    fn call(&mut self, at: usize) -> Result<(), Exhausted> {
        let head = at + if self.nodes[at + 1] == Node::Apply { 2 } else { 1 };
        self.tasks.make_room(7)?;
        self.tasks.extend([Task::Call((head - at) as u8), Task::Push, Task::Name(head as u32)]);
        for &argument in self.links[at..head].iter().rev() {
            self.tasks.extend([Task::Push, Task::Name(argument)]);
        }
        Ok(())
    }

    /// The constant that the λ at this position is a copy of. If it is the first, it is noted under
    /// the name that it is about to get.
    fn earlier_copy(&mut self, at: usize) -> Result<Option<Var>, Exhausted> {
        let Some(shared) = &mut self.shared else { return Ok(None) };
        let mut lacking = 1;
        for (end, node) in (at + 1..).zip(self.nodes[at..].iter().take(LARGEST_SHARED)) {
            match node {
                Node::Lambda => {}
                Node::Apply => lacking += 1,
                Node::Bound(_) if (self.links[end - 1] as usize) < at => break,
                Node::Bound(_) | Node::Free(_) => lacking -= 1,
            }
            if lacking == 0 {
                let next = Var(self.done.variables.len() as u32);
                shared.try_reserve(1)?;
                let first = *shared.entry(&self.nodes[at..end]).or_insert(next);
                return Ok((first != next).then_some(first));
            }
        }
        Ok(None)
    }

    fn free_variable(&mut self, name: Name) -> Result<Var, Exhausted> {
        self.free.resize(self.free.len().max(name.0 as usize + 1), None);
        if let Some(known) = self.free[name.0 as usize] {
            return Ok(known);
        }
        let var = self.variable(true)?;
        self.done.variables[var.0 as usize].is_constant = true;
        self.done.free.try_push((var, name))?;
        self.free[name.0 as usize] = Some(var);
        Ok(var)
    }

    fn begin(&mut self, mut at: usize) -> Result<(), Exhausted> {
        let (name, is_recursive) = (self.variable(true)?, self.is_recursion(at));
        if is_recursive {
            at += RECURSION.len() - 2;
        }
        let binders = usize::from(is_recursive) + MOST_PARAMETERS;
        let binders =
            self.nodes[at..].iter().take(binders).take_while(|&&node| node == Node::Lambda);
        let body = at + binders.count();
        let [captures, actions, arguments] =
            [self.captures.len(), self.actions.len(), self.arguments.len()]
                .map(|length| length as u32..length as u32);
        let arity = (body - at - usize::from(is_recursive)) as u8;
        let block = Block {
            name,
            is_recursive,
            holds_chain: false,
            links: 0,
            position: (body - usize::from(arity)) as u32,
            arity,
            redexes: 0,
            captures,
            actions,
        };
        let number = self.done.blocks.len() as u32;
        self.done.blocks.try_push(block.clone())?;
        self.open.try_push(Open { number, block, arguments, farthest: u32::MAX })?;
        for binder in at..body {
            self.links[binder] = self.variable(self.links[binder] != UNUSED)?.0;
        }
        self.tasks.push(Task::Continue(body as u32));
        Ok(())
    }

    fn follow_spine(&mut self, at: u32) -> Result<(), Exhausted> {
        let link = self.links[at as usize];
        let has_argument = self.arguments.len() as u32 > self.innermost().arguments.start;
        match self.nodes[at as usize] {
            Node::Apply if !self.is_recursion(at as usize) => {
                self.arguments.try_push(link)?;
                self.tasks.push(Task::Continue(at + 1));
            }
            Node::Lambda if has_argument => {
                self.innermost().block.redexes += 1;
                self.tasks.push(Task::Continue(at + 1));
                // The argument is named first, so that the body knows whether it is a constant.
                if let Some(argument) = self.arguments.pop().filter(|_| link != UNUSED) {
                    self.tasks.extend([Task::Bind(at), Task::Name(argument)]);
                }
            }
            _ => self.tasks.push(Task::Finish(at)),
        }
        Ok(())
    }

    /// The innermost block uses `var`.
    fn capture(&mut self, var: Var) -> Result<(), Exhausted> {
        let (nesting, variables) = (self.open.len() as u32, &mut self.done.variables);
        let Some(open) = self.open.last_mut() else { return Ok(()) };
        let (variable, start) = (variables[var.0 as usize], open.block.captures.start as usize);
        if variable.is_constant
            || variable.nesting == nesting
            || self.captures[start..].contains(&var)
        {
            return Ok(());
        }
        if self.captures.len() - start == MOST_CAPTURES {
            for Var(far) in self.captures.drain(start..) {
                variables[far as usize].is_far = true;
                open.farthest = open.farthest.min(variables[far as usize].nesting);
            }
        }
        self.captures.try_push(var)
    }

    fn close(&mut self) -> Result<(), Exhausted> {
        self.capture(self.named)?;
        self.actions.try_push(Action::Enter(self.named))?;
        let nesting = self.open.len() as u32;
        let Open { number, mut block, farthest, .. } = self.open.pop().expect("a block is open");
        block.holds_chain = farthest < nesting;
        block.captures = move_top(self.captures, block.captures.start, &mut self.done.captures)?;
        // One spine can be most of the term.
        if self.actions.len() - block.actions.start as usize > 1 << 12 {
            self.budget
                .check(self.bytes() + size_of_val(&self.actions[block.actions.start as usize..]))?;
        }
        block.actions = move_top(self.actions, block.actions.start, &mut self.done.actions)?;

        // A closed thunk is no constant, for then its value could never be collected.
        if block.arity > 0 && block.captures.is_empty() && !block.holds_chain {
            for Var(var) in block.itself().into_iter().chain([block.name]) {
                self.done.variables[var as usize].is_constant = true;
            }
        } else if nesting > 1 {
            self.actions.try_push(Action::Make(number))?;
        }
        if let Some(outer) = self.open.last_mut() {
            outer.farthest = outer.farthest.min(farthest);
        }
        for at in block.captures.clone() {
            self.capture(self.done.captures[at as usize])?;
        }
        self.named = block.name;
        self.done.blocks[number as usize] = block;
        Ok(())
    }
}

/// Moves what `stack` has from `start` on to the end of `store`, and says where it is now.
fn move_top<T>(
    stack: &mut Vec<T>,
    start: u32,
    store: &mut Vec<T>,
) -> Result<Range<u32>, Exhausted> {
    let first = store.len() as u32;
    store.make_room(stack.len() - start as usize)?;
    store.extend(stack.drain(start as usize..));
    Ok(first..u32::try_from(store.len()).map_err(|_| Exhausted::Addresses)?)
}
