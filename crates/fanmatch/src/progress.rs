//! A window on a run, for another thread.

use std::sync::{Arc, Mutex, PoisonError};

/// Clones share one reading, which the run brings up to date about once a millisecond.
#[derive(Clone, Debug, Default)]
pub struct Progress(Arc<Mutex<Reading>>);

/// How far a run is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reading {
    /// The engine's interactions.
    pub interactions: u64,
    /// The memory that the engine holds.
    pub bytes: usize,
    /// The checker's steps.
    pub checker_steps: u64,
    /// The memory that the checker holds.
    pub checker_bytes: usize,
}

impl Progress {
    /// The latest reading.
    pub fn read(&self) -> Reading {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn update(&self, change: impl FnOnce(&mut Reading)) {
        change(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner));
    }
}
