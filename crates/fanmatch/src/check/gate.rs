//! How far one side of the check may go, as the other has set it.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

#[derive(Clone, Copy, Debug)]
pub(super) struct Allowance {
    pub(super) steps: u64,
    /// The other side has ended, so no more will be allowed.
    pub(super) is_final: bool,
}

impl Allowance {
    pub(super) const NONE: Self = Self::at_last(0);
    pub(super) const ANY: Self = Self::at_last(u64::MAX);

    pub(super) const fn for_now(steps: u64) -> Self {
        Self { steps, is_final: false }
    }

    pub(super) const fn at_last(steps: u64) -> Self {
        Self { steps, is_final: true }
    }

    /// Whether a side that has taken `steps` knows what to do: take another slice, or end.
    pub(super) fn settles(self, steps: u64) -> bool {
        steps < self.steps || self.is_final
    }
}

pub(super) struct Gate {
    /// And whether its side is waiting. To wake nobody would still be a call of the system.
    allowance: Mutex<(Allowance, bool)>,
    changed: Condvar,
}

impl Gate {
    pub(super) fn new(steps: u64) -> Self {
        Self { allowance: Mutex::new((Allowance::for_now(steps), false)), changed: Condvar::new() }
    }

    fn lock(&self) -> MutexGuard<'_, (Allowance, bool)> {
        self.allowance.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn allow(&self, allowance: Allowance) {
        let (_, is_waiting) = std::mem::replace(&mut *self.lock(), (allowance, false));
        if is_waiting {
            self.changed.notify_one();
        }
    }

    pub(super) fn allowance(&self) -> Allowance {
        self.lock().0
    }

    /// Waits until the allowance [settles](Allowance::settles) `steps`.
    pub(super) fn wait(&self, steps: u64) {
        drop(self.changed.wait_while(self.lock(), |(allowed, is_waiting)| {
            *is_waiting = !allowed.settles(steps);
            *is_waiting
        }));
    }
}
