//! A copying collector with two generations. Most closures die young, and copying never visits the
//! dead.
//!
//! What is alive is copied to the end of the heap. After a whole collection it is moved down again.

use std::ops::Range;

use fanmatch_syntax::{Exhausted, FallibleVec};

use crate::code::{COPIED_REGISTERS, Entry, Header};
use crate::heap::{Address, Heap, PADDING, Stack};

/// Empties the nursery. With a size for a new one, it collects the old objects too.
pub(crate) fn collect(
    heap: &mut Heap,
    entries: &[Entry],
    stack: &mut Stack,
    focus: &mut Address,
    new_nursery: Option<usize>,
) -> Result<(), Exhausted> {
    let old = new_nursery.map_or(heap.old, |words| heap.nursery + words);
    let start = heap.words.len().max(old);
    let condemned = heap.nursery..if new_nursery.is_some() { start } else { heap.old };
    // Reserved pages cost nothing until they are written, and the copy then cannot fail halfway.
    let most = start + condemned.len() + AT_ONCE;
    u32::try_from(most).map_err(|_| Exhausted::Addresses)?;
    heap.words.make_room(most - heap.words.len())?;
    heap.words.resize(start, 0);

    let shift = if new_nursery.is_some() { start - old } else { 0 };
    let mut copier =
        Copier { words: &mut heap.words, free: start, most, entries, condemned, shift };
    *focus = Address(copier.root(focus.0));
    stack.map_addresses(|address| copier.root(address));
    for thunk in heap.remembered.drain(..).filter(|_| new_nursery.is_none()) {
        // An updated thunk has one field.
        copier.words[thunk.at() + 1] = copier.root(copier.words[thunk.at() + 1]);
    }
    copier.scan(start);
    let end = copier.free;

    heap.words.truncate(end);
    heap.words.drain(start - shift..start);
    heap.words.extend([0; PADDING]);
    (heap.top, heap.old) = (heap.nursery, old);
    Ok(())
}

/// The words that are copied without asking how many the object has.
const AT_ONCE: usize = 1 + PADDING;
/// No copy writes more.
const LARGEST: usize = 1 + COPIED_REGISTERS;
/// Room for copies is made this many words ahead.
const STRIDE: usize = 1 << 10;

struct Copier<'a> {
    /// It is longer than the part in use, so that a copy need not lengthen it.
    words: &'a mut Vec<u32>,
    free: usize,
    /// A length that is enough for all the copies.
    most: usize,
    entries: &'a [Entry],
    condemned: Range<usize>,
    /// How far the copies will be moved down.
    shift: usize,
}

impl Copier<'_> {
    #[inline(always)]
    fn make_room(&mut self, objects: u8) {
        let needed = self.most.min(self.free + usize::from(objects) * LARGEST);
        if needed > self.words.len() {
            self.words.resize(self.most.min(needed + STRIDE), 0);
        }
    }

    #[inline(always)]
    fn root(&mut self, address: u32) -> u32 {
        if !self.condemned.contains(&(address as usize)) {
            return address;
        }
        self.make_room(1);
        let Self { words, free, entries, condemned, shift, .. } = self;
        evacuate(words, free, entries, condemned, *shift, address)
    }

    /// Evacuates what the copies from `at` on lead to, and so on to the last copy.
    fn scan(&mut self, mut at: usize) {
        while at < self.free {
            let Entry { words: length, addresses, .. } = self.entries[self.words[at] as usize];
            self.make_room(addresses);
            let (words, mut free) = (&mut self.words[..], self.free);
            for field in at + 1..at + 1 + usize::from(addresses) {
                let address = words[field];
                words[field] =
                    evacuate(words, &mut free, self.entries, &self.condemned, self.shift, address);
            }
            (at, self.free) = (at + usize::from(length), free);
        }
    }
}

/// The object's new address.
#[inline(always)]
fn evacuate(
    words: &mut [u32],
    free: &mut usize,
    entries: &[Entry],
    condemned: &Range<usize>,
    shift: usize,
    mut address: u32,
) -> u32 {
    while (address as usize).wrapping_sub(condemned.start) < condemned.end - condemned.start {
        let at = address as usize;
        let object: &mut [u32; AT_ONCE] =
            (&mut words[at..at + AT_ONCE]).try_into().expect("its length");
        let first = *object;
        match Header(first[0]) {
            Header::MOVED => return first[1],
            Header::INDIRECTION => address = first[1],
            Header(header) => {
                let (copy, length) =
                    ((*free - shift) as u32, usize::from(entries[header as usize].words));
                (object[0], object[1]) = (Header::MOVED.0, copy);
                words[*free..*free + AT_ONCE].copy_from_slice(&first);
                (AT_ONCE..length).for_each(|word| words[*free + word] = words[at + word]);
                *free += length;
                return copy;
            }
        }
    }
    address
}
