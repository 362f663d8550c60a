//! The words that objects are made of, and the stack.

use fanmatch_syntax::{Exhausted, FallibleVec};

use crate::code::{Header, INLINE};
use crate::spare::clear;

/// The place of an object's header.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Address(pub(crate) u32);

impl Address {
    pub(crate) const NULL: Self = Self(0);

    #[inline(always)]
    pub(crate) const fn at(self) -> usize {
        self.0 as usize
    }
}

/// Spare words at the end of the heap, because a few fields are read whether they are there or not.
pub(crate) const PADDING: usize = INLINE;

/// The zeros at [`Address::NULL`].
pub(crate) const NULL_WORDS: usize = 8;

/// The constants, then the nursery, then the objects that have outlived it.
#[derive(Debug, Default)]
pub(crate) struct Heap {
    pub(crate) words: Vec<u32>,
    pub(crate) nursery: usize,
    /// The next free word of the nursery.
    pub(crate) top: usize,
    pub(crate) old: usize,
    /// The old thunks that have been updated, and so may lead into the nursery.
    pub(crate) remembered: Vec<Address>,
}

impl Heap {
    /// Leaves only [`Address::NULL`]. A heap must begin with this.
    pub(crate) fn clear(&mut self) {
        clear!(self.words, self.remembered);
        self.words.extend([0; NULL_WORDS]);
        [self.nursery, self.top, self.old] = [NULL_WORDS; 3];
    }

    /// Adds an object that never moves. It must come before the heap is [opened](Self::open).
    pub(crate) fn add_constant(&mut self, object: &[u32]) -> Result<Address, Exhausted> {
        let at = Address(self.words.len() as u32);
        self.words.make_room(object.len())?;
        self.words.extend(object);
        [self.nursery, self.top, self.old] = [self.words.len(); 3];
        Ok(at)
    }

    /// Ends the constants with a first nursery of that many words.
    pub(crate) fn open(&mut self, words: usize) -> Result<(), Exhausted> {
        self.old = self.nursery + words;
        u32::try_from(self.old + PADDING).map_err(|_| Exhausted::Addresses)?;
        self.words.try_resize(self.old + PADDING, 0)
    }

    /// Adds an object to the nursery, which must have room.
    #[inline]
    pub(crate) fn add<const WORDS: usize>(&mut self, object: [u32; WORDS]) -> Address {
        debug_assert!(self.top + WORDS <= self.old);
        self.words[self.top..][..WORDS].copy_from_slice(&object);
        self.top += WORDS;
        Address((self.top - WORDS) as u32)
    }

    #[inline]
    pub(crate) fn header(&self, object: Address) -> Header {
        Header(self.words[object.at()])
    }

    #[inline]
    pub(crate) fn field(&self, object: Address, number: usize) -> u32 {
        self.words[object.at() + 1 + number]
    }

    /// What `object` stands for, past any thunks that have been forced.
    #[inline]
    pub(crate) fn resolve(&self, mut object: Address) -> Address {
        while self.header(object) == Header::INDIRECTION {
            object = Address(self.field(object, 0));
        }
        object
    }

    pub(crate) fn bytes(&self) -> usize {
        self.words.bytes() + self.remembered.bytes()
    }
}

/// Arguments, and a frame for each thunk that is being forced: the thunk, and the former base.
#[derive(Debug, Default)]
pub(crate) struct Stack {
    /// Longer than the part in use.
    pub(crate) words: Vec<u32>,
    pub(crate) top: usize,
    /// Where the arguments for the value in focus start: just above a frame, or at the floor.
    pub(crate) base: usize,
    /// What lies below is kept for later by whoever drives the machine.
    pub(crate) floor: usize,
}

impl Stack {
    /// The same table, as a new stack would be.
    pub(crate) fn emptied(mut self) -> Self {
        self.words.clear();
        Self { words: self.words, ..Self::default() }
    }

    /// There must be room.
    #[inline]
    pub(crate) fn push(&mut self, argument: Address) {
        self.words[self.top] = argument.0;
        self.top += 1;
    }

    /// Takes the top word, and puts the floor above all the others. There must be no frame.
    #[inline]
    pub(crate) fn pop_kept(&mut self) -> Option<Address> {
        self.top = self.top.checked_sub(1)?;
        (self.base, self.floor) = (self.top, self.top);
        Some(Address(self.words[self.top]))
    }

    /// The arguments that the head has, once the machine has come to rest.
    #[inline]
    pub(crate) fn arguments(&self) -> usize {
        self.top - self.floor
    }

    /// Replaces each address in use.
    pub(crate) fn map_addresses(&mut self, mut map: impl FnMut(u32) -> u32) {
        let (mut base, mut end) = (self.base, self.top);
        while base != self.floor {
            self.words[base..end].iter_mut().for_each(|word| *word = map(*word));
            (base, end) = (self.words[base - 1] as usize, base - 1);
        }
        self.words[..end].iter_mut().for_each(|word| *word = map(*word));
    }
}
