//! What the machine runs.
//!
//! An object on the heap is a [`Header`] and its fields. To enter a closure, the machine copies the
//! arguments to the first registers, last one first, and the fields after them. A function that
//! gets too few arguments makes a closure with those in front of its fields, so the same code serves.

use std::ops::Range;

use fanmatch_syntax::FallibleVec;

use crate::far::LINK_WORDS;

/// The first word of an object: a place in [`Code::entries`]. A function's header plus `n` is that
/// of the function with `n` more arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Header(pub(crate) u32);

impl Header {
    /// A thunk that has been forced. Its field leads to its value.
    pub(crate) const INDIRECTION: Self = Self(0);
    /// A thunk that is being forced. It holds nothing, so what it was made of can be collected.
    pub(crate) const BUSY: Self = Self(1);
    /// Only during collection. Its field is the new address.
    pub(crate) const MOVED: Self = Self(2);
    /// The variable of a λ that is being looked into. Its field is a number to know it by.
    pub(crate) const VARIABLE: Self = Self(3);
    /// A free variable. Its field is the name.
    pub(crate) const FREE: Self = Self(4);
    /// A variable or another neutral term, and an argument.
    pub(crate) const NEUTRAL: Self = Self(5);
    /// The part of a program's input that it has not yet been given.
    pub(crate) const INPUT: Self = Self(6);
    /// See [`far`](crate::far).
    pub(crate) const LINK: Self = Self(7);
    /// A thunk that needs no code: an argument, and a function. These are most thunks.
    pub(crate) const CALL: Self = Self(8);
    /// The same with two arguments, last one first.
    pub(crate) const CALL_OF_TWO: Self = Self(9);
    /// The least header of a closure.
    pub(crate) const FIRST: Self = Self(10);
}

/// For each header below [`Header::FIRST`]: its words, and how many after the first are addresses.
pub(crate) const BUILT_IN: [(u8, u8); Header::FIRST.0 as usize] =
    [(2, 1), (2, 0), (2, 0), (2, 0), (2, 0), (3, 2), (2, 0), (LINK_WORDS as u8, 3), (3, 2), (4, 3)];

/// A place in the register file. First come those that arguments and fields are copied to, then
/// [`Register::NULL`], the constants, and the objects that a block makes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Register(pub(crate) u32);

pub(crate) const COPIED_REGISTERS: usize = 64;

impl Register {
    /// It holds the empty chain.
    pub(crate) const NULL: Self = Self(COPIED_REGISTERS as u32);
}

/// How many registers are copied without asking how many are needed. Most lists are no longer, and
/// a copy too many costs less than a branch.
pub(crate) const INLINE: usize = 3;

/// A list of registers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Operands {
    pub(crate) length: u32,
    pub(crate) first: [Register; INLINE],
    /// Where the others start in [`Code::operands`].
    pub(crate) rest: u32,
}

/// The steps that are left less one, in the high half, and the β steps that have been taken, in the low one.
/// As one number they take one of the processor's registers, and one addition.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Meter(i64);

impl Meter {
    /// No term has so many redexes that the halves could meet.
    pub(crate) const fn new(fuel: i64) -> Self {
        Self((fuel - 1) << 32)
    }

    /// What is added for `beta` β steps and `other` steps of other kinds.
    #[inline(always)]
    pub(crate) const fn cost(beta: u32, other: u32) -> Self {
        Self(beta as i64 - ((beta as i64 + other as i64) << 32))
    }

    #[inline(always)]
    pub(crate) fn add(&mut self, cost: Self) {
        self.0 += cost.0;
    }

    #[inline(always)]
    pub(crate) const fn is_empty(self) -> bool {
        self.0 < 0
    }

    pub(crate) const fn fuel(self) -> i64 {
        (self.0 >> 32) + 1
    }

    pub(crate) const fn beta(self) -> u32 {
        self.0 as u32
    }
}

/// How to run a closure, and how it is laid out.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Entry {
    /// The arguments that it lacks. A thunk lacks none.
    pub(crate) arity: u8,
    pub(crate) words: u8,
    pub(crate) addresses: u8,
    /// A bit for each of those arguments that it never uses, the last one's lowest.
    pub(crate) ignored: u8,
    pub(crate) cost: Meter,
    pub(crate) instructions: Range<u32>,
    pub(crate) arguments: Operands,
    pub(crate) head: Register,
}

/// What the inner loop does not need to know of an entry.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Note {
    /// The position in the term of the λ that takes its next argument.
    pub(crate) position: u32,
    /// If its last field is a [chain](crate::far), the length of that.
    pub(crate) chain: Option<u32>,
}

/// Makes an object of `header` and `fields`, and puts its address in `target` before it reads them.
/// Two headers stand for other work: see [`Instruction::link`] and [`Instruction::fetch`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Instruction {
    pub(crate) header: Header,
    pub(crate) target: Register,
    pub(crate) fields: Operands,
}

impl Instruction {
    /// Adds `value` to `chain`.
    pub(crate) fn link(target: Register, chain: Register, value: Register) -> Self {
        Self::on_chain(Header::LINK, target, [chain, value, value], 0)
    }

    /// Finds what `chain` has under `key`.
    pub(crate) fn fetch(target: Register, chain: Register, key: u32) -> Self {
        Self::on_chain(Header::INDIRECTION, target, [chain; INLINE], key)
    }

    /// The length sends these down the slow path, so that the fast one needs no other test.
    fn on_chain(header: Header, target: Register, first: [Register; INLINE], key: u32) -> Self {
        Self { header, target, fields: Operands { length: u32::MAX, first, rest: key } }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Code {
    pub(crate) entries: Vec<Entry>,
    pub(crate) instructions: Vec<Instruction>,
    pub(crate) operands: Vec<Register>,
    /// One for each entry.
    pub(crate) notes: Vec<Note>,
    /// The most words that one step takes of the heap.
    pub(crate) most_words: usize,
    /// The most arguments that one step pushes.
    pub(crate) most_arguments: usize,
}

impl Code {
    pub(crate) fn bytes(&self) -> usize {
        self.entries.bytes()
            + self.notes.bytes()
            + self.instructions.bytes()
            + self.operands.bytes()
    }
}
