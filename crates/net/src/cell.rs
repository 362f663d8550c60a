//! The signature, and how each agent is stored.

use fanmatch_syntax::Name;

use crate::{Address, Level, Port};

/// What a cell holds. A fan is a fan-in or a fan-out by the way it faces. ε has no rules under
/// needed reduction, so it is only a flag on the λ whose variable it erases.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[repr(u8)]
pub enum Kind {
    /// `@`, whose principal port faces its function.
    Apply,
    /// `δ`, whose principal port faces the term that it shares.
    FanIn,
    /// A one-port agent that faces the way a fan-in does.
    ControlIn,
    /// `r_C`, which reads a term into the context `C[ ]`.
    Read,
    /// `p`, the source of all demand.
    Print,
    /// Not an agent: what remains where a consumer has yet to learn of its new producer.
    Wire,
    /// Not an agent: an unused cell.
    Vacant,
    /// `λ`.
    Lambda,
    /// `δ`, whose principal port faces its consumer.
    FanOut,
    /// A one-port agent that faces the way a fan-out does.
    ControlOut,
    /// An application that can never be a redex; only root read-back makes these.
    Neutral,
    /// The atom `a_x` of a free variable.
    Free,
    /// The atom `a_y` of a variable whose λ has been read.
    Bound,
    /// The atom `a_C[M]`.
    Filled,
    /// Not an agent: the context `C[λy.[ ]]`.
    Under,
    /// Not an agent: an argument that root read-back has yet to read, and those after it.
    Pending,
}

impl Kind {
    /// A `match` here would become a table of jumps in the inner loop.
    #[inline(always)]
    #[allow(unsafe_code)]
    pub(crate) const fn from_bits(bits: u32) -> Self {
        const { assert!(Self::Pending as u8 == 15) };
        // SAFETY: the kinds are numbered from 0 to 15, with no gap.
        unsafe { std::mem::transmute((bits & 15) as u8) }
    }

    /// Whether the principal port consumes, so that demand passes through the agent.
    #[inline(always)]
    pub const fn is_consumer(self) -> bool {
        self as u8 <= Self::Print as u8
    }

    /// Whether this is some `a_M`. Atoms never change, so any number of wires may share one.
    #[inline(always)]
    pub const fn is_atom(self) -> bool {
        matches!(self, Self::Free | Self::Bound | Self::Filled)
    }

    /// How many of the cell's two words are ports.
    #[inline(always)]
    pub const fn inputs(self) -> usize {
        match self {
            Self::Vacant | Self::Free | Self::Bound => 0,
            Self::FanIn | Self::ControlIn | Self::Wire | Self::Lambda | Self::ControlOut => 1,
            _ => 2,
        }
    }
}

/// The one-port agents of the oracles.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Control {
    /// A fan with one auxiliary port.
    Multiplexer,
    /// Lambdascope's end of a scope.
    Delimiter,
    /// Lowers the levels that cross it.
    Croissant,
    /// Raises the levels that cross it.
    Bracket,
}

impl Control {
    /// All four.
    pub const ALL: [Self; 4] = [Self::Multiplexer, Self::Delimiter, Self::Croissant, Self::Bracket];
}

/// The 28 bits beside a cell's kind. A [`Mark`](crate::Mark) gives them their meaning.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Label(pub u32);

impl Label {
    /// The greatest label.
    pub const MAX: Self = Self((1 << 28) - 1);
}

/// The contents of a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell {
    /// The label above the kind.
    pub(crate) head: u32,
    pub(crate) first: Port,
    /// A port if the kind has two inputs, and otherwise plain data.
    pub(crate) second: Port,
}

const ERASED: Port = Port(1);

impl Cell {
    /// A place for an agent that must be referred to before it can be made.
    pub const VACANT: Self = Self::new(Kind::Vacant, Port::NONE, Port::NONE);

    #[inline(always)]
    pub(crate) const fn new(kind: Kind, first: Port, second: Port) -> Self {
        Self { head: kind as u32, first, second }
    }

    /// `λ(x, body)`
    #[inline(always)]
    pub const fn lambda(body: Port) -> Self {
        Self::new(Kind::Lambda, body, Port::NONE)
    }

    /// `λ(ε, body)`
    #[inline(always)]
    pub const fn erasing_lambda(body: Port) -> Self {
        Self::new(Kind::Lambda, body, ERASED)
    }

    /// `function = @(argument, result)`
    #[inline(always)]
    pub const fn apply(function: Port, argument: Port) -> Self {
        Self::new(Kind::Apply, function, argument)
    }

    /// The application of an atom, or of another neutral application.
    #[inline(always)]
    pub const fn neutral(function: Port, argument: Port) -> Self {
        Self::new(Kind::Neutral, function, argument)
    }

    /// `source = r_C(result)`. The context `[ ]` is [`Port::NONE`], and `M [ ]` is the atom `a_M`.
    #[inline(always)]
    pub const fn read(source: Port, context: Port) -> Self {
        Self::new(Kind::Read, source, context)
    }

    /// `source = p`. Only root read-back has anything `pending`.
    #[inline(always)]
    pub const fn print(source: Port, pending: Port) -> Self {
        Self::new(Kind::Print, source, pending)
    }

    /// `a_x`
    #[inline(always)]
    pub const fn free(name: Name) -> Self {
        Self::new(Kind::Free, Port::NONE, Port(name.0))
    }

    /// `a_y`, with a number for the reader to know it by.
    #[inline(always)]
    pub const fn bound(number: u32) -> Self {
        Self::new(Kind::Bound, Port::NONE, Port(number))
    }

    /// `a_C[M]`
    #[inline(always)]
    pub const fn filled(atom: Port, context: Port) -> Self {
        Self::new(Kind::Filled, atom, context)
    }

    /// `C[λy.[ ]]`, where `binder` is `a_y`.
    #[inline(always)]
    pub const fn under(context: Port, binder: Address) -> Self {
        Self::new(Kind::Under, context, binder.port())
    }

    /// An argument to read, and the `rest` after it.
    #[inline(always)]
    pub const fn pending(argument: Port, rest: Port) -> Self {
        Self::new(Kind::Pending, argument, rest)
    }

    /// Sends the holder of this cell's port on to `target`.
    #[inline(always)]
    pub const fn wire(target: Port) -> Self {
        Self::new(Kind::Wire, target, Port::NONE)
    }

    /// The same λ or `@`, at a level.
    #[inline(always)]
    #[must_use]
    pub const fn at_level(self, level: Level) -> Self {
        self.with_label(Label(level.0))
    }

    /// The same agent with another label.
    ///
    /// # Panics
    ///
    /// If the label is greater than [`Label::MAX`].
    #[inline(always)]
    #[must_use]
    pub const fn with_label(self, label: Label) -> Self {
        assert!(label.0 <= Label::MAX.0, "an identity or a level does not fit 28 bits");
        Self { head: self.head & 15 | label.0 << 4, ..self }
    }

    /// What the cell holds.
    #[inline(always)]
    pub const fn kind(self) -> Kind {
        Kind::from_bits(self.head)
    }

    /// The label.
    #[inline(always)]
    pub const fn label(self) -> Label {
        Label(self.head >> 4)
    }

    /// The two words, in the order of the constructor's arguments; see [`Kind::inputs`].
    #[inline(always)]
    pub const fn ports(self) -> [Port; 2] {
        [self.first, self.second]
    }

    /// At a λ: whether ε stands at its variable.
    #[inline(always)]
    pub const fn erases(self) -> bool {
        self.second.0 == ERASED.0
    }

    /// At a free variable's atom: its name.
    #[inline(always)]
    pub const fn name(self) -> Name {
        Name(self.second.0)
    }

    /// At a bound variable's atom: its number.
    #[inline(always)]
    pub const fn number(self) -> u32 {
        self.second.0
    }

    /// At a one-port agent: which one it is.
    #[inline(always)]
    pub const fn control(self) -> Control {
        Control::ALL[self.second.0 as usize % Control::ALL.len()]
    }
}
