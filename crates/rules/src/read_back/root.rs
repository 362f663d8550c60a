//! Read-back that stays outside all sharing.
//!
//! `p` takes one value at a time and writes it out at once. A stuck application becomes a value,
//! which fans copy as they copy a λ. So each binder that `p` meets is a copy of its own.

use fanmatch_net::{
    Address, Apply, Cell, ControlIn, FanIn, Kind, Lambda, Mark, Net, Neutral, Port, Side,
};
use fanmatch_syntax::{Budget, Depth, Exhausted, Names, Node, Term, TermBuilder};

use crate::{Fired, Halt, ReadBack, Rule, control, paper};

/// Reading by `p` alone, which captures no variable.
#[derive(Debug, Default)]
pub struct Root {
    term: TermBuilder,
}

impl ReadBack for Root {
    fn attach(net: &mut Net) {
        let print = net.add(Cell::print(net.root(), Port::NONE));
        net.set_root(print.port());
    }

    #[inline(always)]
    fn interact<M: Mark>(&mut self, net: &mut Net, needed: Port, met: Port) -> Result<Fired, Halt> {
        let print = needed.address();
        Ok(match (net.kind(needed), net.kind(met)) {
            (Kind::Print, Kind::Lambda) => {
                Rule::PrintLambda.giving(self.print_lambda(net, print, net.lambda(met)))
            }
            (Kind::Print, Kind::Neutral) => {
                Rule::PrintNeutral.giving(self.print_neutral(net, print, net.neutral(met)))
            }
            (Kind::Apply, Kind::Neutral) => {
                Rule::ExtendNeutral.giving(neutralise(net, net.apply(needed), met))
            }
            (Kind::FanIn, Kind::Neutral) => Rule::DuplicateNeutral.giving(duplicate_neutral(
                net,
                net.fan_in::<M>(needed),
                net.neutral(met),
            )),
            (Kind::ControlIn, Kind::Neutral) if M::ON_CONTROLS => {
                let agent = net.control_in::<M>(needed);
                Rule::PassNeutral(agent.control).giving(pass_neutral(net, agent, net.neutral(met)))
            }
            (_, kind) if !kind.is_atom() => return Err(Halt::NoRule),
            (Kind::Print, _) => Rule::Print.giving(self.print_variable(net, print, met)),
            (Kind::Apply, _) => {
                Rule::ReadApplication.giving(neutralise(net, net.apply(needed), met))
            }
            (Kind::FanIn, _) => {
                Rule::DuplicateAtom.giving(paper::duplicate_atom(net, net.fan_in::<M>(needed), met))
            }
            (Kind::ControlIn, _) if M::ON_CONTROLS => {
                let agent = net.control_in::<M>(needed);
                Rule::PassAtom(agent.control).giving(control::pass_atom(net, agent, met))
            }
            _ => return Err(Halt::NoRule),
        })
    }

    fn reserve(&mut self, steps: usize) -> Result<(), Exhausted> {
        self.term.reserve(steps)
    }

    fn bytes(&self) -> usize {
        self.term.bytes()
    }

    fn streamed(&self) -> &[Node] {
        self.term.nodes()
    }

    fn normal_form(self, _: &Net, names: Names, _: &Budget) -> Result<Option<Term>, Exhausted> {
        Ok(self.term.finish(names).ok())
    }
}

impl Root {
    /// Binds the variable to an atom that holds the binder's depth, and goes on with the body.
    #[inline(always)]
    fn print_lambda(&mut self, net: &mut Net, print: Address, lambda: Lambda) -> Port {
        net.put(lambda.at, Cell::bound(self.term.depth().0));
        self.term.push(Node::Lambda);
        net.set_source(print, lambda.body);
        print.port()
    }

    /// Goes on with the function, and keeps the argument for later.
    #[inline(always)]
    fn print_neutral(&mut self, net: &mut Net, print: Address, neutral: Neutral) -> Port {
        self.term.push(Node::Apply);
        let [_, rest] = net.cell(print).ports();
        let pending = net.put(neutral.at, Cell::pending(neutral.argument, rest));
        net.put(print, Cell::print(neutral.function, pending))
    }

    /// Goes on with the latest argument kept, or ends.
    #[inline(always)]
    fn print_variable(&mut self, net: &mut Net, print: Address, atom: Port) -> Port {
        match net.cell(atom) {
            cell if cell.kind() == Kind::Free => self.term.push(Node::Free(cell.name())),
            cell => self.term.push_variable(Depth(cell.number())),
        }
        let [_, pending] = net.cell(print).ports();
        if pending == Port::NONE {
            return paper::print(net, print, atom);
        }
        let [argument, rest] = net.cell(pending).ports();
        net.free(pending.address());
        net.put(print, Cell::print(argument, rest))
    }
}

/// `@[x, n(M, x)] ⋈ M`, where `M` is an atom or neutral.
#[inline(always)]
fn neutralise(net: &mut Net, apply: Apply, function: Port) -> Port {
    net.put(apply.at, Cell::neutral(function, apply.argument))
}

/// `δ[n(x, y), n(v, w)] ⋈ n[δ(x, v), δ(y, w)]`
#[inline(always)]
fn duplicate_neutral<M: Mark>(net: &mut Net, fan: FanIn<M>, neutral: Neutral) -> Port {
    let function = net.add_fan_in(fan.mark, neutral.function);
    let argument = net.add_fan_in(fan.mark, neutral.argument);
    let copy = |side: Side| Cell::neutral(function.branch(side), argument.branch(side));
    net.put(fan.at, copy(fan.side.other()));
    net.put(neutral.at, copy(fan.side))
}

/// `c[n(x, y)] ⋈ n[c(x), c(y)]`
#[inline(always)]
fn pass_neutral<M: Mark>(net: &mut Net, agent: ControlIn<M>, neutral: Neutral) -> Port {
    let function = net.put_control_in(agent.at, agent.control, agent.mark, neutral.function);
    let argument = net.add_control_in(agent.control, agent.mark, neutral.argument);
    net.put(neutral.at, Cell::neutral(function, argument))
}
