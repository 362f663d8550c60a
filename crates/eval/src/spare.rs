//! Tables that one small term leaves for the next on its thread. A batch of such terms would
//! otherwise spend a third of its time in the allocator.

use std::cell::Cell;
use std::thread::LocalKey;

/// Tables that have held more are let go.
const MOST_BYTES: usize = 32 << 10;

/// Where the tables wait.
pub(crate) type Shelf<T> = LocalKey<Cell<Option<T>>>;

/// The tables that were left, with whatever they held; or new ones.
pub(crate) fn take<T: Default>(shelf: &'static Shelf<T>) -> T {
    shelf.try_with(Cell::take).ok().flatten().unwrap_or_default()
}

/// Leaves the tables, if the `bytes` that they have held are few. A thread that is ending keeps none.
pub(crate) fn leave<T>(shelf: &'static Shelf<T>, tables: T, bytes: usize) {
    if bytes <= MOST_BYTES {
        let _ = shelf.try_with(|shelf| shelf.set(Some(tables)));
    }
}

/// Empties each of these vectors.
macro_rules! clear {
    ($($table:expr),+) => {{ $($table.clear();)+ }};
}
pub(crate) use clear;
