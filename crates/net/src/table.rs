//! A growing array for tables that may become very large.
//!
//! Time follows the memory touched, and most of that is the system handing out pages. So a large
//! table is a mapping of its own, in huge pages where there are any. On Linux it grows without
//! copying; elsewhere both copies count against the budget.

#![allow(unsafe_code)]

use std::ops::{Deref, DerefMut};
use std::ptr::NonNull;

use bytemuck::Pod;
use fanmatch_syntax::{Exhausted, FallibleVec};
use memmap2::MmapMut;

/// A table up to this size lives on the heap, so that small terms stay small, and is copied freely.
const SMALL: usize = 192 << 10;
const HAS_MAPPINGS: bool = !cfg!(target_family = "wasm");
/// A smaller table would only be grown again.
const SMALLEST_RELEASED: usize = 768 << 10;
const HUGE_PAGE: usize = 2 << 20;

#[derive(Debug)]
enum Backing<T> {
    Heap(Vec<T>),
    Mapped(MmapMut),
}

/// An array of plain data that starts as zeros. Pages cost nothing until they are written.
#[derive(Debug)]
pub struct Table<T> {
    /// The backing's memory, kept here so that indexing need not ask which backing it is.
    items: NonNull<[T]>,
    backing: Backing<T>,
}

// SAFETY: `items` points into `backing`, which the table owns, as a `Vec<T>` owns its buffer.
unsafe impl<T: Send> Send for Table<T> {}
// SAFETY: as above; a shared table gives only shared access.
unsafe impl<T: Sync> Sync for Table<T> {}

impl<T: Pod> Default for Table<T> {
    fn default() -> Self {
        Self::on_heap(0)
    }
}

impl<T: Pod> Table<T> {
    pub(crate) fn on_heap(length: usize) -> Self {
        let items = NonNull::slice_from_raw_parts(NonNull::dangling(), 0);
        let mut table = Self { items, backing: Backing::Heap(vec![T::zeroed(); length]) };
        table.point_at_backing(length);
        table
    }

    /// Lengthens the table to `length` items, if it is shorter. On failure it is as it was.
    pub fn grow(&mut self, length: usize) -> Result<(), Exhausted> {
        self.grow_within(length, usize::MAX)
    }

    /// [`grow`](Self::grow) under a budget. Where a large table must be copied, it is held twice for
    /// a moment, and the second copy must fit in `spare_bytes`.
    pub fn grow_within(&mut self, length: usize, spare_bytes: usize) -> Result<(), Exhausted> {
        if length <= self.len() {
            return Ok(());
        }
        let bytes = length.checked_mul(size_of::<T>()).ok_or(Exhausted::SystemMemory)?;
        let pages = bytes.checked_next_multiple_of(HUGE_PAGE).ok_or(Exhausted::SystemMemory)?;
        let held = size_of_val(&**self);
        let is_copied = match &self.backing {
            Backing::Heap(items) => length > items.capacity(),
            Backing::Mapped(map) => pages > map.len() && !can_remap(),
        };
        if is_copied && held > SMALL.max(spare_bytes) {
            return Err(Exhausted::Memory);
        }
        match &mut self.backing {
            Backing::Heap(items) if bytes <= SMALL || !HAS_MAPPINGS => {
                items.try_resize(length, T::zeroed())?
            }
            Backing::Heap(items) => {
                self.backing = Backing::Mapped(copy(bytemuck::cast_slice(items), pages)?)
            }
            // The mapping at least doubles, so that a table that grows a little at a time is not
            // copied each time. Its further pages cost nothing until they are written.
            Backing::Mapped(map) if is_copied => {
                let doubled = pages.max(map.len().saturating_mul(2));
                *map = copy(&map[..held], doubled).or_else(|_| copy(&map[..held], pages))?;
            }
            #[cfg(target_os = "linux")]
            Backing::Mapped(map) if pages > map.len() => remap(map, pages)?,
            Backing::Mapped(_) => {}
        }
        self.point_at_backing(length);
        Ok(())
    }

    /// Says that of the `used` items only the first `kept` are still wanted. If that is worth it,
    /// the table is cut to those, and gives the other pages back.
    pub fn release_past(&mut self, kept: usize, used: usize) -> Result<(), Exhausted> {
        if used > (SMALLEST_RELEASED / size_of::<T>()).max(2 * kept) {
            let mut smaller = Self::default();
            smaller.grow(kept)?;
            smaller.copy_from_slice(&self[..kept]);
            *self = smaller;
        }
        Ok(())
    }

    fn point_at_backing(&mut self, length: usize) {
        const { assert!(align_of::<T>() <= 4096 && size_of::<T>() > 0) };
        self.items = NonNull::from(match &mut self.backing {
            Backing::Heap(items) => &mut items[..length],
            Backing::Mapped(map) => bytemuck::cast_slice_mut(&mut map[..length * size_of::<T>()]),
        });
    }
}

fn copy(contents: &[u8], bytes: usize) -> Result<MmapMut, Exhausted> {
    let mut map = MmapMut::map_anon(bytes).map_err(|_| Exhausted::SystemMemory)?;
    // Only advice: without huge pages the table is slower and no less right.
    #[cfg(target_os = "linux")]
    let _ = map.advise(memmap2::Advice::HugePage);
    map[..contents.len()].copy_from_slice(contents);
    Ok(map)
}

#[cfg(target_os = "linux")]
fn remap(map: &mut MmapMut, bytes: usize) -> Result<(), Exhausted> {
    // SAFETY: the mapping is anonymous, so there is no end of file to map past. It may move, and
    // the caller, who holds the table exclusively, points `items` at it afresh.
    unsafe { map.remap(bytes, memmap2::RemapOptions::new().may_move(true)) }
        .map_err(|_| Exhausted::SystemMemory)
}

#[cfg(test)]
thread_local! {
    /// Lets a test on Linux grow its tables as other systems do.
    pub(crate) static ALWAYS_COPIES: std::cell::Cell<bool> = const { std::cell::Cell::new(false) };
}

fn can_remap() -> bool {
    #[cfg(test)]
    if ALWAYS_COPIES.get() {
        return false;
    }
    cfg!(target_os = "linux")
}

impl<T> Deref for Table<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        // SAFETY: `items` was last set from the backing, whose memory moves only when it grows.
        unsafe { self.items.as_ref() }
    }
}

impl<T> DerefMut for Table<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: as in `deref`, and the table is held exclusively.
        unsafe { self.items.as_mut() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn growth_keeps_contents_and_adds_zeros_on_the_heap_and_in_mappings() {
        let mut table = Table::<u32>::default();
        let lengths = [10, 1000, 100_000, 400_000, 3_000_000];
        for length in lengths {
            table.grow(length).unwrap();
            assert_eq!((table.len(), table[length - 1]), (length, 0));
            table[length - 1] = length as u32;
        }
        assert_eq!(lengths.map(|length| table[length - 1] as usize), lengths);
    }

    #[test]
    fn linear_growth_without_remapping_copies_linearly_much() {
        ALWAYS_COPIES.set(true);
        let (mut table, mut copied) = (Table::<u32>::default(), 0);
        for step in 1..=32 {
            let (place, held) = (table.as_ptr(), size_of_val(&*table));
            table.grow(step << 19).unwrap();
            copied += if table.as_ptr() == place { 0 } else { held };
            table[(step << 19) - 1] = step as u32;
        }
        assert!((1..=32).all(|step| table[(step << 19) - 1] == step as u32));
        assert!((1..=size_of_val(&*table)).contains(&copied));
    }

    #[test]
    fn a_table_that_is_copied_needs_room_for_both_copies() {
        let mut table = Table::<u8>::default();
        table.grow_within(HUGE_PAGE, 0).unwrap();
        table[7] = 7;
        #[cfg(target_os = "linux")]
        table.grow_within(2 * HUGE_PAGE, 0).unwrap();
        ALWAYS_COPIES.set(true);
        let held = table.len();
        assert_eq!(table.grow_within(held + 1, held - 1), Err(Exhausted::Memory));
        assert_eq!(table.grow_within(held + 1, held), Ok(()));
        assert_eq!(table.grow_within(2 * held, 0), Ok(()), "the mapping has doubled already");
        assert_eq!(table[7], 7);
    }

    #[test]
    fn impossible_growth_is_the_systems_refusal_and_loses_nothing() {
        let mut table = Table::<u32>::on_heap(3);
        table[2] = 7;
        assert_eq!(table.grow(usize::MAX / 2), Err(Exhausted::SystemMemory));
        assert_eq!(table.grow(usize::MAX / 16), Err(Exhausted::SystemMemory));
        assert_eq!(*table, [0, 0, 7]);
    }
}
