//! Each agent with its ports by name, as rules take them.
//!
//! A consumer is read through the port on which it is needed. What its principal port faces is the
//! other agent of the active pair, so it is not repeated here.

use crate::{Address, Cell, Control, Identity, Kind, Label, Level, Mark, Net, Port, Side};

/// `λ(x, body)`
#[derive(Clone, Copy, Debug)]
pub struct Lambda {
    /// Where it is.
    pub at: Address,
    /// Its level, where λs have one.
    pub level: Level,
    /// Its body.
    pub body: Port,
    /// Whether ε stands at its variable.
    pub erases: bool,
}

/// `@(argument, result)`
#[derive(Clone, Copy, Debug)]
pub struct Apply {
    /// Where it is.
    pub at: Address,
    /// Its level, where applications have one.
    pub level: Level,
    /// Its argument.
    pub argument: Port,
}

/// An application that is a value.
#[derive(Clone, Copy, Debug)]
pub struct Neutral {
    /// Where it is.
    pub at: Address,
    /// An atom or a neutral application.
    pub function: Port,
    /// Its argument.
    pub argument: Port,
}

/// `r_C(result)`
#[derive(Clone, Copy, Debug)]
pub struct Read {
    /// Where it is.
    pub at: Address,
    /// `C[ ]`
    pub context: Port,
}

/// A fan that shares a term between two consumers.
#[derive(Clone, Copy, Debug)]
pub struct FanIn<M> {
    /// Where it is.
    pub at: Address,
    /// What it carries.
    pub mark: M,
    /// The side on which it is needed.
    pub side: Side,
}

/// A fan that offers one consumer two terms.
#[derive(Clone, Copy, Debug)]
pub struct FanOut<M> {
    /// Where it is.
    pub at: Address,
    /// What it carries.
    pub mark: M,
    /// The two terms.
    pub branches: [Port; 2],
}

/// A one-port agent that faces a producer.
#[derive(Clone, Copy, Debug)]
pub struct ControlIn<M> {
    /// Where it is.
    pub at: Address,
    /// Which one it is.
    pub control: Control,
    /// What it carries.
    pub mark: M,
}

/// A one-port agent that faces a consumer.
#[derive(Clone, Copy, Debug)]
pub struct ControlOut<M> {
    /// Where it is.
    pub at: Address,
    /// Which one it is.
    pub control: Control,
    /// What it carries.
    pub mark: M,
    /// The term behind it.
    pub inner: Port,
}

impl Lambda {
    /// This λ around another body.
    #[inline(always)]
    pub fn around(self, body: Port) -> Cell {
        let cell = if self.erases { Cell::erasing_lambda(body) } else { Cell::lambda(body) };
        cell.at_level(self.level)
    }
}

/// Reading agents. The caller has looked at the [kind](Net::kind).
impl Net {
    /// The λ at `port`.
    #[inline(always)]
    pub fn lambda(&self, port: Port) -> Lambda {
        let (at, cell) = (self.address(port), self.cell(port));
        Lambda { at, level: Level(cell.label().0), body: cell.first, erases: cell.erases() }
    }

    /// The `@` at `port`.
    #[inline(always)]
    pub fn apply(&self, port: Port) -> Apply {
        let cell = self.cell(port);
        Apply { at: self.address(port), level: Level(cell.label().0), argument: cell.second }
    }

    /// The neutral application at `port`.
    #[inline(always)]
    pub fn neutral(&self, port: Port) -> Neutral {
        let [function, argument] = self.cell(port).ports();
        Neutral { at: self.address(port), function, argument }
    }

    /// The `r_C` at `port`.
    #[inline(always)]
    pub fn read(&self, port: Port) -> Read {
        Read { at: self.address(port), context: self.cell(port).second }
    }

    /// The fan-in that is needed on `port`.
    #[inline(always)]
    pub fn fan_in<M: Mark>(&self, port: Port) -> FanIn<M> {
        FanIn { at: self.address(port), mark: M::load(self, self.address(port)), side: port.side() }
    }

    /// Whether the agent at `port` is a fan-in of that identity.
    #[inline(always)]
    pub fn is_fan_in(&self, port: Port, identity: Identity) -> bool {
        let cell = Cell::new(Kind::FanIn, Port::NONE, Port::NONE).with_label(Label(identity.0));
        self.cell(port).head == cell.head
    }

    /// The fan-out at `port`.
    #[inline(always)]
    pub fn fan_out<M: Mark>(&self, port: Port) -> FanOut<M> {
        let at = self.address(port);
        FanOut { at, mark: M::load(self, at), branches: self.cell(at).ports() }
    }

    /// The one-port consumer at `port`.
    #[inline(always)]
    pub fn control_in<M: Mark>(&self, port: Port) -> ControlIn<M> {
        let at = self.address(port);
        ControlIn { at, control: self.cell(at).control(), mark: M::load(self, at) }
    }

    /// The one-port producer at `port`.
    #[inline(always)]
    pub fn control_out<M: Mark>(&self, port: Port) -> ControlOut<M> {
        let (at, cell) = (self.address(port), self.cell(port));
        ControlOut { at, control: cell.control(), mark: M::load(self, at), inner: cell.first }
    }
}

/// Writing agents that carry a mark.
impl Net {
    /// A new fan-in that shares `source`.
    #[inline(always)]
    pub fn add_fan_in(&mut self, mark: impl Mark, source: Port) -> Address {
        let at = self.take_cell();
        self.put_fan_in(at, mark, source)
    }

    /// Overwrites `at` with a fan-in that shares `source`.
    #[inline(always)]
    pub fn put_fan_in(&mut self, at: Address, mark: impl Mark, source: Port) -> Address {
        mark.store(self, at, Cell::new(Kind::FanIn, source, Port::NONE));
        at
    }

    /// Overwrites `at` with a fan-out.
    #[inline(always)]
    pub fn put_fan_out(&mut self, at: Address, mark: impl Mark, [left, right]: [Port; 2]) -> Port {
        mark.store(self, at, Cell::new(Kind::FanOut, left, right));
        at.port()
    }

    /// A new one-port agent that faces `source`.
    #[inline(always)]
    pub fn add_control_in(&mut self, control: Control, mark: impl Mark, source: Port) -> Port {
        let at = self.take_cell();
        self.put_control_in(at, control, mark, source)
    }

    /// Overwrites `at` with a one-port agent that faces `source`.
    #[inline(always)]
    pub fn put_control_in(
        &mut self,
        at: Address,
        control: Control,
        mark: impl Mark,
        source: Port,
    ) -> Port {
        mark.store(self, at, Cell::new(Kind::ControlIn, source, Port(control as u32)));
        at.port()
    }

    /// Overwrites `at` with a one-port agent that has `inner` behind it.
    #[inline(always)]
    pub fn put_control_out(
        &mut self,
        at: Address,
        control: Control,
        mark: impl Mark,
        inner: Port,
    ) -> Port {
        mark.store(self, at, Cell::new(Kind::ControlOut, inner, Port(control as u32)));
        at.port()
    }
}
