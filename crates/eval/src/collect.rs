//! A copying collector with two generations. Most closures die young, and copying never visits the
//! dead.
//!
//! What is alive is copied to the end of the heap. After a whole collection it is moved down again.

use std::ops::Range;

use fanmatch_syntax::{Exhausted, FallibleVec};

use crate::code::{Entry, Header};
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
    let most = start + condemned.len() + PADDING;
    u32::try_from(most).map_err(|_| Exhausted::Addresses)?;
    heap.words.make_room(most - heap.words.len())?;
    heap.words.resize(start, 0);

    let shift = if new_nursery.is_some() { start - old } else { 0 };
    let mut copier = Copier { words: &mut heap.words, entries, condemned, shift };
    *focus = Address(copier.evacuate(focus.0));
    stack.map_addresses(|address| copier.evacuate(address));
    for thunk in heap.remembered.drain(..).filter(|_| new_nursery.is_none()) {
        copier.scan(thunk.at());
    }
    let mut scanned = start;
    while scanned < copier.words.len() {
        scanned += copier.scan(scanned);
    }

    heap.words.drain(start - shift..start);
    heap.words.extend([0; PADDING]);
    (heap.top, heap.old) = (heap.nursery, old);
    Ok(())
}

struct Copier<'a> {
    words: &'a mut Vec<u32>,
    entries: &'a [Entry],
    condemned: Range<usize>,
    /// How far the copies will be moved down.
    shift: usize,
}

impl Copier<'_> {
    /// The object's new address.
    #[inline(always)]
    fn evacuate(&mut self, mut address: u32) -> u32 {
        while self.condemned.contains(&(address as usize)) {
            let at = address as usize;
            let (header, field) = (Header(self.words[at]), self.words[at + 1]);
            match header {
                Header::MOVED => return field,
                Header::INDIRECTION => address = field,
                _ => {
                    let (copy, words) = (self.words.len(), self.entries[header.0 as usize].words);
                    self.words.extend([header.0, field]);
                    (at + 2..at + usize::from(words))
                        .for_each(|at| self.words.push(self.words[at]));
                    let copy = (copy - self.shift) as u32;
                    (self.words[at], self.words[at + 1]) = (Header::MOVED.0, copy);
                    return copy;
                }
            }
        }
        address
    }

    /// Evacuates what the object leads to, and returns its size.
    #[inline(always)]
    fn scan(&mut self, at: usize) -> usize {
        let Entry { words, addresses, .. } = self.entries[self.words[at] as usize];
        for field in at + 1..at + 1 + usize::from(addresses) {
            self.words[field] = self.evacuate(self.words[field]);
        }
        words.into()
    }
}
