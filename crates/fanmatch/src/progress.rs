//! A window on a run, for another thread or for a listener.

use std::sync::{Arc, Mutex, PoisonError};

/// Clones share one reading, which the run brings up to date about once a millisecond.
#[derive(Clone, Debug, Default)]
pub struct Progress {
    reading: Arc<Mutex<Reading>>,
    listener: Option<fn(Reading)>,
}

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
    /// The run itself calls `listener` with each new reading, so that no second thread is needed.
    pub fn with_listener(listener: fn(Reading)) -> Self {
        Self { listener: Some(listener), ..Self::default() }
    }

    /// The latest reading.
    pub fn read(&self) -> Reading {
        *self.reading.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn update(&self, change: impl FnOnce(&mut Reading)) {
        change(&mut self.reading.lock().unwrap_or_else(PoisonError::into_inner));
        if let Some(listener) = self.listener {
            listener(self.read());
        }
    }
}
