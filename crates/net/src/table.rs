//! A growing array for tables that may become very large.
//!
//! Time follows the memory touched, and most of that is the system handing out pages. So a large
//! table is a mapping of its own, in huge pages where there are any, and grows without copying.

#![allow(unsafe_code)]

use std::ops::{Deref, DerefMut};
use std::ptr::NonNull;

use bytemuck::Pod;
use fanmatch_syntax::Exhausted;
use memmap2::MmapMut;

/// Up to this size a table lives on the heap, so that small terms stay small. WebAssembly has no mappings.
const LARGEST_ON_HEAP: usize = if cfg!(target_family = "wasm") { usize::MAX } else { 192 << 10 };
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
        self.grow_by(length, extend)
    }

    fn grow_by(
        &mut self,
        length: usize,
        extend: impl FnOnce(&mut MmapMut, usize) -> Result<(), Exhausted>,
    ) -> Result<(), Exhausted> {
        if length <= self.len() {
            return Ok(());
        }
        let bytes = length.checked_mul(size_of::<T>()).ok_or(Exhausted::Memory)?;
        let pages = bytes.checked_next_multiple_of(HUGE_PAGE).ok_or(Exhausted::Memory)?;
        match &mut self.backing {
            Backing::Heap(items) if bytes <= LARGEST_ON_HEAP => {
                items.try_reserve(length - items.len()).map_err(|_| Exhausted::Memory)?;
                items.resize(length, T::zeroed());
            }
            Backing::Heap(items) => {
                self.backing = Backing::Mapped(copy(bytemuck::cast_slice(items), pages)?)
            }
            Backing::Mapped(map) if pages > map.len() => extend(map, pages)?,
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
    let mut map = MmapMut::map_anon(bytes).map_err(|_| Exhausted::Memory)?;
    // Only advice: without huge pages the table is slower and no less right.
    #[cfg(target_os = "linux")]
    let _ = map.advise(memmap2::Advice::HugePage);
    map[..contents.len()].copy_from_slice(contents);
    Ok(map)
}

#[cfg(target_os = "linux")]
fn extend(map: &mut MmapMut, bytes: usize) -> Result<(), Exhausted> {
    // SAFETY: the mapping is anonymous, so there is no end of file to map past. It may move, and
    // the caller, who holds the table exclusively, points `items` at it afresh.
    unsafe { map.remap(bytes, memmap2::RemapOptions::new().may_move(true)) }
        .map_err(|_| Exhausted::Memory)
}

#[cfg(not(target_os = "linux"))]
use extend_by_copying as extend;

/// The mapping at least doubles, so that a table that grows a little at a time is not copied each
/// time. Its further pages cost nothing until they are written.
#[cfg(any(test, not(target_os = "linux")))]
fn extend_by_copying(map: &mut MmapMut, bytes: usize) -> Result<(), Exhausted> {
    *map = copy(map, bytes.max(map.len().saturating_mul(2))).or_else(|_| copy(map, bytes))?;
    Ok(())
}

impl<T> Deref for Table<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        // SAFETY: `items` was last set from the backing, whose memory moves only in `grow`.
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
        let (mut table, mut copied) = (Table::<u32>::default(), 0);
        for step in 1..=32 {
            let copying = |map: &mut MmapMut, bytes: usize| {
                copied += map.len();
                extend_by_copying(map, bytes)
            };
            table.grow_by(step << 19, copying).unwrap();
            table[(step << 19) - 1] = step as u32;
        }
        assert!((1..=32).all(|step| table[(step << 19) - 1] == step as u32));
        assert!((1..=size_of_val(&*table)).contains(&copied));
    }

    #[test]
    fn impossible_growth_is_an_error_and_loses_nothing() {
        let mut table = Table::<u32>::on_heap(3);
        table[2] = 7;
        assert_eq!(table.grow(usize::MAX / 2), Err(Exhausted::Memory));
        assert_eq!(table.grow(usize::MAX / 16), Err(Exhausted::Memory));
        assert_eq!(*table, [0, 0, 7]);
    }
}
