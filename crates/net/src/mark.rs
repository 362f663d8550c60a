//! What fans carry, so that rules can tell them apart.

use std::fmt;

use fanmatch_syntax::Exhausted;

use crate::{Address, Cell, Label, Net};

/// What a fan or a one-port agent carries. Rules that only copy a fan are generic over it.
pub trait Mark: Copy {
    /// Whether one-port agents carry it too. If not, their rules are left out of the inner loop.
    const ON_CONTROLS: bool = true;

    /// The mark of the agent at `at`.
    fn load(net: &Net, at: Address) -> Self;

    /// Writes `cell` at `at`, with this mark.
    fn store(self, net: &mut Net, at: Address, cell: Cell);
}

/// The `i` of the paper's `δi`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Identity(pub u32);

/// An oracle's index.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Level(pub u32);

/// A difference of levels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Offset(pub i32);

/// A level and an offset for each port. It needs a [wide](crate::Width::Wide) net.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Multiplexer {
    /// Fans of one level annihilate.
    pub level: Level,
    /// What each port adds to the level of a higher fan. A one-port fan uses the first.
    pub offsets: [Offset; 2],
    /// Whether no fan-out can be this fan-in's partner, so that others may merge with it.
    pub safe: bool,
}

impl Identity {
    /// The greatest identity that fits a cell.
    pub const MAX: Self = Self(Label::MAX.0);
}

impl Level {
    /// The greatest level that fits a cell, beside a multiplexer's flag.
    pub const MAX: Self = Self(Label::MAX.0 >> 1);

    /// This level moved by `offset`, unless that is out of range.
    #[inline(always)]
    pub fn shifted(self, offset: Offset) -> Result<Self, Exhausted> {
        let level = self.0.checked_add_signed(offset.0).map(Self);
        let lacking = if offset.0 < 0 { Exhausted::NegativeLevel } else { Exhausted::Identities };
        level.filter(|&level| level <= Self::MAX).ok_or(lacking)
    }
}

impl Offset {
    /// The sum, unless it is out of range.
    #[inline(always)]
    pub fn plus(self, other: Self) -> Result<Self, Exhausted> {
        self.0.checked_add(other.0).map(Self).ok_or(Exhausted::Identities)
    }
}

macro_rules! mark_in_label {
    ($($mark:ident: $on_controls:literal),*) => {$(
        impl Mark for $mark {
            const ON_CONTROLS: bool = $on_controls;

            #[inline(always)]
            fn load(net: &Net, at: Address) -> Self {
                Self(net.cell(at).label().0)
            }

            #[inline(always)]
            fn store(self, net: &mut Net, at: Address, cell: Cell) {
                net.put(at, cell.with_label(Label(self.0)));
            }
        }

        impl fmt::Display for $mark {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(formatter)
            }
        }
    )*};
}

mark_in_label!(Identity: false, Level: true);

impl Mark for Multiplexer {
    #[inline(always)]
    fn load(net: &Net, at: Address) -> Self {
        let label = net.cell(at).label().0;
        Self { level: Level(label >> 1), offsets: net.offsets(at), safe: label & 1 == 1 }
    }

    #[inline(always)]
    fn store(self, net: &mut Net, at: Address, cell: Cell) {
        net.put(at, cell.with_label(Label(self.level.0.saturating_mul(2) | u32::from(self.safe))));
        net.set_offsets(at, self.offsets);
    }
}
