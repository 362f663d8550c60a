//! Where agents are, and where wires start.

use bytemuck::{Pod, Zeroable};

/// An agent's place in its net. It stays valid until the agent is freed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Address(pub(crate) u32);

/// The producer end of a wire: an address, and which of the agent's outputs is meant.
///
/// An agent can be overwritten by the one that takes its place, so that whoever holds its port need
/// not be told. For that reason the output counts only while the agent is a λ or a fan-in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Pod, Zeroable)]
#[repr(transparent)]
pub struct Port(pub(crate) u32);

/// One of a fan's two auxiliary ports, in the paper's order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    /// The first.
    Left,
    /// The second.
    Right,
}

// An address is a byte offset, which leaves its two low bits for the output.
const OUTPUT: u32 = 0b11;
const VARIABLE: u32 = 0b01;
const BRANCH: u32 = 0b10;

impl Address {
    /// The agent's only output, or a λ's value.
    #[inline(always)]
    pub const fn port(self) -> Port {
        Port(self.0)
    }

    /// A λ's variable.
    #[inline(always)]
    pub const fn variable(self) -> Port {
        // The low bits are clear, so this is an `|`; but a sum can share an instruction with a move.
        Port(self.0.wrapping_add(VARIABLE))
    }

    /// One of a fan-in's outputs.
    #[inline(always)]
    pub const fn branch(self, side: Side) -> Port {
        Port(self.0.wrapping_add(BRANCH | side as u32))
    }
}

impl Port {
    /// No wire.
    pub const NONE: Self = Self(0);

    /// The agent that produces.
    #[inline(always)]
    pub const fn address(self) -> Address {
        Address(self.0 & !OUTPUT)
    }

    /// At a λ: whether this is its variable and not its value.
    #[inline(always)]
    pub const fn is_variable(self) -> bool {
        self.0 & OUTPUT == VARIABLE
    }

    /// At a fan-in: which output this is.
    #[inline(always)]
    pub const fn side(self) -> Side {
        if self.0 & 1 == 0 { Side::Left } else { Side::Right }
    }
}

impl From<Address> for Port {
    #[inline(always)]
    fn from(at: Address) -> Self {
        at.port()
    }
}

impl Side {
    /// Both sides, in order.
    pub const BOTH: [Self; 2] = [Self::Left, Self::Right];

    /// The opposite side.
    #[inline(always)]
    #[must_use]
    pub const fn other(self) -> Self {
        match self {
            Self::Left => Self::Right,
            Self::Right => Self::Left,
        }
    }

    /// The member of `pair` on this side.
    #[inline(always)]
    pub fn of<T: Copy>(self, [left, right]: [T; 2]) -> T {
        std::hint::select_unpredictable(self == Self::Left, left, right)
    }

    /// The pair with `here` on this side and `there` on the other.
    #[inline(always)]
    pub fn pair<T: Copy>(self, here: T, there: T) -> [T; 2] {
        [self.of([here, there]), self.of([there, here])]
    }
}
