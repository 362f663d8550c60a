//! The paper's read-back, whose agents live inside the net.

use fanmatch_net::{Address, Cell, Kind, Mark, Net, Port};
use fanmatch_syntax::{Budget, Depth, Exhausted, Name, Names, Node, Term, TermBuilder};
use foldhash::{HashMap, HashMapExt};

use crate::{Fired, Halt, ReadBack, Rule, control, paper};

/// Reading by `r_C` and `a_M`. Fans can copy a half-read term, so variables can be captured.
#[derive(Debug, Default)]
pub struct Embedded {
    /// Numbers binders for traces. What tells them apart is their atoms' addresses, so it may wrap.
    binders: u32,
}

impl ReadBack for Embedded {
    fn attach(net: &mut Net) {
        let read = net.add(Cell::read(net.root(), Port::NONE));
        let print = net.add(Cell::print(read.port(), Port::NONE));
        net.set_root(print.port());
    }

    #[inline(always)]
    fn interact<M: Mark>(&mut self, net: &mut Net, needed: Port, met: Port) -> Result<Fired, Halt> {
        Ok(match (net.kind(needed), net.kind(met)) {
            (Kind::Read, Kind::Lambda) => {
                let fresh = self.binders;
                self.binders = fresh.wrapping_add(1);
                Rule::ReadLambda.giving(paper::read_lambda(
                    net,
                    net.read(needed),
                    net.lambda(met),
                    fresh,
                ))
            }
            (Kind::Read, Kind::FanOut) => Rule::DuplicateContext.giving(paper::duplicate_context(
                net,
                net.read(needed),
                net.fan_out::<M>(met),
            )),
            (Kind::Read, Kind::ControlOut) if M::ON_CONTROLS => {
                let agent = net.control_out::<M>(met);
                Rule::PassRead(agent.control).giving(control::pass_read(
                    net,
                    net.read(needed),
                    agent,
                ))
            }
            (Kind::Print, Kind::ControlOut) if M::ON_CONTROLS => {
                let agent = net.control_out::<M>(met);
                Rule::PassPrint(agent.control).giving(control::pass_print(
                    net,
                    needed.address(),
                    agent,
                ))
            }
            (_, kind) if !kind.is_atom() => return Err(Halt::NoRule),
            (Kind::Apply, _) => {
                Rule::ReadApplication.giving(paper::read_application(net, net.apply(needed), met))
            }
            (Kind::Read, _) => Rule::ReadAtom.giving(paper::read_atom(net, net.read(needed), met)),
            (Kind::FanIn, _) => {
                Rule::DuplicateAtom.giving(paper::duplicate_atom(net, net.fan_in::<M>(needed), met))
            }
            (Kind::ControlIn, _) if M::ON_CONTROLS => {
                let agent = net.control_in::<M>(needed);
                Rule::PassAtom(agent.control).giving(control::pass_atom(net, agent, met))
            }
            (Kind::Print, _) => Rule::Print.giving(paper::print(net, needed.address(), met)),
            _ => return Err(Halt::NoRule),
        })
    }

    fn normal_form(
        self,
        net: &Net,
        names: Names,
        budget: &Budget,
    ) -> Result<Option<Term>, Exhausted> {
        // A small answer then grows no table.
        const ROOM: usize = 28;
        let (tasks, scope) = (Vec::with_capacity(ROOM), Vec::with_capacity(ROOM));
        let depths = HashMap::with_capacity(ROOM);
        let mut unfolding = Unfolding { names, tasks, scope, depths, ..Unfolding::default() };
        unfolding.term.reserve(ROOM)?;
        unfolding.tasks.push(Task::Atom(net.root()));
        let mut round = 0;
        while let Some(task) = unfolding.tasks.pop() {
            budget.poll(round, || unfolding.bytes())?;
            unfolding.term.reserve(1)?;
            round += 1;
            if !unfolding.perform(net, task) {
                return Ok(None);
            }
        }
        Ok(unfolding.term.finish(unfolding.names).ok())
    }
}

#[derive(Clone, Copy)]
enum Task {
    Atom(Port),
    /// What a context has to the left of its hole.
    Context(Port),
    Lambda(Address),
}

/// Writes out an atom, whose parts are shared, as a term.
#[derive(Default)]
struct Unfolding {
    term: TermBuilder,
    names: Names,
    tasks: Vec<Task>,
    most_tasks: usize,
    /// The innermost λ that each variable's atom names. It may be the wrong one: that is capture.
    depths: HashMap<Address, Depth>,
    /// The enclosing λs, and what each one hides.
    scope: Vec<(Address, Option<Depth>)>,
    /// Variables that mismatched fans have carried out of their binders.
    escaped: HashMap<Address, Name>,
}

impl Unfolding {
    fn bytes(&self) -> usize {
        // Pages that the tasks have once used stay in memory.
        self.term.bytes()
            + self.most_tasks * size_of::<Task>()
            + size_of_val(self.scope.as_slice())
            + self.depths.capacity() * size_of::<(Address, Depth)>()
    }

    /// Returns false at a cell that is no part of an atom.
    #[inline]
    fn perform(&mut self, net: &Net, task: Task) -> bool {
        self.most_tasks = self.most_tasks.max(self.tasks.len());
        self.leave_ended_scopes();
        match task {
            Task::Lambda(binder) => {
                self.scope.push((binder, self.depths.insert(binder, self.term.depth())));
                self.term.push(Node::Lambda);
            }
            Task::Context(Port::NONE) => {}
            Task::Context(context) if net.kind(context) == Kind::Under => {
                let [outer, binder] = net.cell(context).ports();
                self.tasks.extend([Task::Lambda(binder.address()), Task::Context(outer)]);
            }
            Task::Context(function) => {
                self.term.push(Node::Apply);
                self.tasks.push(Task::Atom(function));
            }
            Task::Atom(atom) => match (net.kind(atom), net.cell(atom).ports()) {
                (Kind::Filled, [inner, context]) => {
                    self.tasks.extend([Task::Atom(inner), Task::Context(context)])
                }
                (Kind::Free, _) => self.term.push(Node::Free(net.cell(atom).name())),
                (Kind::Bound, _) => self.variable(atom.address()),
                _ => return false,
            },
        }
        true
    }

    fn leave_ended_scopes(&mut self) {
        while self.scope.len() > self.term.depth().0 as usize {
            match self.scope.pop() {
                Some((binder, Some(hidden))) => self.depths.insert(binder, hidden),
                Some((binder, None)) => self.depths.remove(&binder),
                None => return,
            };
        }
    }

    fn variable(&mut self, atom: Address) {
        if let Some(&depth) = self.depths.get(&atom) {
            return self.term.push_variable(depth);
        }
        let mut spelling = format!("escaped{}", self.escaped.len() + 1);
        let name = *self.escaped.entry(atom).or_insert_with(|| {
            while self.names.find(&spelling).is_some() {
                spelling.push('\'');
            }
            self.names.intern(&spelling)
        });
        self.term.push(Node::Free(name));
    }
}
