//! The system's allocator, with a reserve for small blocks.
//!
//! The library asks for large blocks in ways that can fail, but Rust aborts if a small one is refused,
//! as it is when a table has just taken the last of the memory. The reserve lets the work go on to its
//! next large block, and so end in an error. It takes no memory but addresses until it is used.

#![expect(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::UnsafeCell;
use std::ptr;
use std::sync::atomic::{AtomicU64, Ordering};

const BYTES: usize = 16 << 20;
/// `Budget::claim` tries out anything larger.
const LARGEST_BLOCK: usize = 1 << 20;
const ONE_BLOCK: u64 = 1 << 32;

struct Reserve {
    bytes: UnsafeCell<[u8; BYTES]>,
    /// The live blocks times [`ONE_BLOCK`], plus the bytes given out since there were none.
    state: AtomicU64,
}

// SAFETY: `state` gives each byte to one block at a time, and orders a release before the next use.
unsafe impl Sync for Reserve {}

#[global_allocator]
static RESERVE: Reserve = Reserve { bytes: UnsafeCell::new([0; BYTES]), state: AtomicU64::new(0) };

impl Reserve {
    fn start(&self) -> *mut u8 {
        self.bytes.get().cast()
    }

    fn has(&self, block: *mut u8) -> bool {
        block.addr().wrapping_sub(self.start().addr()) < BYTES
    }

    /// Null if the block is large or does not fit.
    #[cold]
    fn take(&self, layout: Layout) -> *mut u8 {
        let (base, mut offset) = (self.start().addr(), 0);
        let taken = self.state.fetch_update(Ordering::AcqRel, Ordering::Acquire, |state| {
            let used = state % ONE_BLOCK;
            offset = (base + used as usize).checked_next_multiple_of(layout.align())? - base;
            let end = offset.checked_add(layout.size())?;
            let fits = layout.size() <= LARGEST_BLOCK && end <= BYTES;
            fits.then(|| state - used + ONE_BLOCK + end as u64)
        });
        taken.map_or(ptr::null_mut(), |_| self.start().wrapping_add(offset))
    }

    #[cold]
    fn release(&self) {
        let fewer = |state| Some(if state < 2 * ONE_BLOCK { 0 } else { state - ONE_BLOCK });
        _ = self.state.fetch_update(Ordering::AcqRel, Ordering::Acquire, fewer);
    }
}

// SAFETY: a block is the system's, or an aligned part of `bytes` that no other live block overlaps.
// No block is empty, so `has` tells which, and each goes back to where it came from.
unsafe impl GlobalAlloc for Reserve {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are those that the system needs.
        let block = unsafe { System.alloc(layout) };
        if block.is_null() { self.take(layout) } else { block }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as in `alloc`.
        let mut block = unsafe { System.alloc_zeroed(layout) };
        if block.is_null() {
            block = self.take(layout);
            if !block.is_null() {
                // SAFETY: the block is ours, and has that size.
                unsafe { block.write_bytes(0, layout.size()) };
            }
        }
        block
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        match self.has(block) {
            true => self.release(),
            // SAFETY: the block is the system's, and has this layout.
            false => unsafe { System.dealloc(block, layout) },
        }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        if !self.has(block) {
            // SAFETY: as in `dealloc`. If this fails, the block is as it was.
            let resized = unsafe { System.realloc(block, layout, size) };
            if !resized.is_null() {
                return resized;
            }
        }
        // SAFETY: the caller promises that `size` makes a layout. The two blocks are both live, so
        // they do not overlap, and each has the bytes that are copied.
        unsafe {
            let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
            if !moved.is_null() {
                ptr::copy_nonoverlapping(block, moved, layout.size().min(size));
                self.dealloc(block, layout);
            }
            moved
        }
    }
}
