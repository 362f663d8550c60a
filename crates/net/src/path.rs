//! A stack of ports in borrowed room, for the demand path.
//!
//! It is one pointer that moves. A slice and an index take more of the inner loop's registers;
//! docs/performance.md has the cost.

#![allow(unsafe_code)]

use std::marker::PhantomData;

use crate::Port;

/// A stack that is never empty: its entry of depth 0 stays.
#[derive(Debug)]
pub struct Path<'a> {
    /// Invariant: `first <= top <= last`, and all three are entries of one borrowed slice.
    first: *mut Port,
    top: *mut Port,
    last: *mut Port,
    room: PhantomData<&'a mut [Port]>,
}

impl<'a> Path<'a> {
    /// The stack that is `room[..=depth]`.
    ///
    /// # Panics
    ///
    /// If `room` has no such entry.
    #[inline(always)]
    pub fn new(room: &'a mut [Port], depth: usize) -> Self {
        assert!(depth < room.len(), "a path is longer than its room");
        let (length, first) = (room.len(), room.as_mut_ptr());
        let [top, last] = [depth, length - 1].map(|index| first.wrapping_add(index));
        Self { first, top, last, room: PhantomData }
    }

    /// The same stack for a while. Its depth is not passed back.
    #[inline(always)]
    pub fn reborrow(&mut self) -> Path<'_> {
        Path { room: PhantomData, ..*self }
    }

    /// Makes the entry at `depth` the last.
    ///
    /// # Panics
    ///
    /// If there is no room for it.
    #[inline(always)]
    pub fn set_depth(&mut self, depth: usize) {
        let most = (self.last.addr() - self.first.addr()) / size_of::<Port>();
        assert!(depth <= most, "a path is longer than its room");
        self.top = self.first.wrapping_add(depth);
    }

    /// The index of the last entry.
    #[inline(always)]
    pub fn depth(&self) -> usize {
        (self.top.addr() - self.first.addr()) / size_of::<Port>()
    }

    /// The entries after that of depth 0.
    #[inline(always)]
    pub fn entries(&self) -> &[Port] {
        // SAFETY: by the invariant these are entries of the slice, or none just past its first.
        unsafe { std::slice::from_raw_parts(self.first.add(1), self.depth()) }
    }

    /// The last entry.
    #[inline(always)]
    pub fn last(&self) -> Port {
        // SAFETY: by the invariant.
        unsafe { *self.top }
    }

    /// The entry before the last.
    ///
    /// # Panics
    ///
    /// At depth 0.
    #[inline(always)]
    pub fn before_last(&self) -> Port {
        let mut shorter = Path { ..*self };
        shorter.pop();
        shorter.last()
    }

    /// Adds an entry, and returns whether there was room for it.
    #[inline(always)]
    pub fn push(&mut self, port: Port) -> bool {
        let has_room = self.top != self.last;
        if has_room {
            // SAFETY: `top` is before `last`, so the next entry is in the slice.
            unsafe {
                self.top = self.top.add(1);
                *self.top = port;
            }
        }
        has_room
    }

    /// Drops the last entry.
    ///
    /// # Panics
    ///
    /// At depth 0.
    #[inline(always)]
    pub fn pop(&mut self) {
        assert!(self.top != self.first, "nothing is needed");
        // SAFETY: `top` is after `first`, so the entry before it is in the slice.
        self.top = unsafe { self.top.sub(1) };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_grows_to_its_room_and_no_further() {
        let mut room = [Port(4); 4];
        let mut path = Path::new(&mut room[..3], 0);
        assert_eq!([8, 12, 16].map(|port| path.push(Port(port))), [true, true, false]);
        assert_eq!((path.entries(), path.before_last()), (&[Port(8), Port(12)][..], Port(8)));
        path.reborrow().pop();
        assert_eq!((path.depth(), path.last()), (2, Port(12)));
        path.set_depth(0);
        assert_eq!((path.entries(), path.last()), (&[][..], Port(4)));
        assert_eq!(room[3], Port(4));
    }

    #[test]
    #[should_panic(expected = "nothing is needed")]
    fn the_first_entry_stays() {
        Path::new(&mut [Port::NONE; 2], 0).pop();
    }

    #[test]
    #[should_panic(expected = "longer than its room")]
    fn a_depth_past_the_room_is_caught() {
        Path::new(&mut [Port::NONE; 2], 1).set_depth(2);
    }
}
