//! Limits on work. They live here because every stage obeys them, from parsing to printing.

use std::collections::TryReserveError;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// How much a piece of work may use. By default: 4 GiB, and no other limit.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Budget {
    /// The most steps a machine may take in all. A net's step is an interaction.
    pub steps: Option<u64>,
    /// The most bytes the work may hold at once.
    pub memory: usize,
    /// When the work must have ended.
    pub deadline: Option<Instant>,
    /// Ends the work from another thread.
    pub cancel: Cancel,
    clock: Option<fn() -> Duration>,
    /// The deadline by that clock.
    due: Option<Duration>,
}

impl Default for Budget {
    fn default() -> Self {
        let memory = usize::try_from(4_u64 << 30).unwrap_or(usize::MAX);
        Self {
            steps: None,
            memory,
            deadline: None,
            cancel: Cancel::default(),
            clock: None,
            due: None,
        }
    }
}

impl Budget {
    /// The same budget with a limit on steps.
    #[must_use]
    pub fn with_steps(self, steps: u64) -> Self {
        Self { steps: Some(steps), ..self }
    }

    /// The same budget with another limit on memory.
    #[must_use]
    pub fn with_memory(self, bytes: usize) -> Self {
        Self { memory: bytes, ..self }
    }

    /// The time, except on bare WebAssembly, which has no clock.
    pub fn now() -> Option<Instant> {
        (!cfg!(all(target_family = "wasm", target_os = "unknown"))).then(Instant::now)
    }

    /// The same budget, ending `timeout` from now, if there is a [clock](Self::now) or the
    /// [host's](Self::with_clock).
    #[must_use]
    pub fn with_timeout(self, timeout: Duration) -> Self {
        let due = self.clock.and_then(|clock| clock().checked_add(timeout));
        Self { deadline: Self::now().and_then(|now| now.checked_add(timeout)), due, ..self }
    }

    /// [`with_timeout`](Self::with_timeout), unless the budget ends sooner as it is.
    #[must_use]
    pub fn within(self, timeout: Duration) -> Self {
        let (deadline, due, timed) = (self.deadline, self.due, self.with_timeout(timeout));
        Self {
            deadline: deadline.into_iter().chain(timed.deadline).min(),
            due: due.into_iter().chain(timed.due).min(),
            ..timed
        }
    }

    /// The same budget, whose later timeouts also go by `clock`: the time since any one moment. This
    /// is for a host that has a clock where Rust has [none](Self::now).
    #[must_use]
    pub fn with_clock(self, clock: fn() -> Duration) -> Self {
        Self { clock: Some(clock), due: None, ..self }
    }

    /// What is left of the budget while `bytes` are held elsewhere.
    #[must_use]
    pub fn less(&self, bytes: usize) -> Self {
        self.clone().with_memory(self.memory.saturating_sub(bytes))
    }

    /// Whether work that holds `bytes` may go on. Machines count their steps themselves.
    pub fn check(&self, bytes: usize) -> Result<(), Exhausted> {
        if self.cancel.is_cancelled() {
            Err(Exhausted::Cancelled)
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
            || self.clock.zip(self.due).is_some_and(|(clock, due)| clock() >= due)
        {
            Err(Exhausted::Time)
        } else if bytes > self.memory {
            Err(Exhausted::Memory)
        } else {
            Ok(())
        }
    }

    /// [`check`](Self::check) for work that is about to take `bytes` in ways that cannot fail. It
    /// also asks the system whether it has that much, for it may have less than the budget.
    pub fn claim(&self, bytes: usize) -> Result<(), Exhausted> {
        self.check(bytes)?;
        if bytes >= SMALLEST_CLAIM {
            let mut trial = Vec::<u8>::new();
            trial.try_reserve_exact(bytes.saturating_add(SMALLEST_CLAIM))?;
            std::hint::black_box(&mut trial);
        }
        Ok(())
    }

    /// [`claim`](Self::claim) for the inside of a loop whose tables hold `bytes`, and so may take
    /// as many again when they next double. It looks only once in 4,096 rounds.
    #[inline]
    pub fn poll(&self, round: usize, bytes: impl FnOnce() -> usize) -> Result<(), Exhausted> {
        if round % 4096 == 4095 { self.claim(bytes()) } else { Ok(()) }
    }
}

/// A process that cannot have this much more cannot report an error either.
const SMALLEST_CLAIM: usize = 1 << 20;

/// A switch that ends work. Clones share one switch.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// Asks all work under this switch to end with [`Exhausted::Cancelled`].
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Lets work start again.
    pub fn reset(&self) {
        self.0.store(false, Ordering::Relaxed);
    }

    /// Whether the switch is thrown.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// The switch that is thrown while the flag is set, as by a signal handler.
impl From<Arc<AtomicBool>> for Cancel {
    fn from(flag: Arc<AtomicBool>) -> Self {
        Self(flag)
    }
}

/// What ran out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Exhausted {
    /// [`Budget::steps`].
    #[error("the limit on interactions was reached")]
    Limit,
    /// [`Budget::memory`].
    #[error("the memory budget ran out")]
    Memory,
    /// [`Budget::deadline`].
    #[error("the time budget ran out")]
    Time,
    /// [`Budget::cancel`].
    #[error("interrupted")]
    Cancelled,
    /// The 32-bit addresses of a heap.
    #[error("the heap ran out of addresses")]
    Addresses,
    /// The numbers that a fan can carry.
    #[error("the fans ran out of identities or levels")]
    Identities,
    /// The steps that the search for one fan's partner may take.
    #[error("the search for a fan's partner needed too much division")]
    Division,
    /// The levels below a fan's own. Unlike the others, this is a fault in the rules.
    #[error("the fans were mismatched: a level went below zero")]
    NegativeLevel,
    /// The system's memory, before the budget's.
    #[error("the system refused more memory")]
    SystemMemory,
    /// Nothing: the evaluator's compiled code failed its verification, and was not run.
    #[error(
        "internal error: the evaluator's compiled code failed its verification, and was not run"
    )]
    Internal,
}

impl Exhausted {
    /// Whether memory ran out, be it the budget's or the system's.
    pub const fn is_memory(self) -> bool {
        matches!(self, Self::Memory | Self::SystemMemory)
    }
}

impl From<TryReserveError> for Exhausted {
    fn from(_: TryReserveError) -> Self {
        Self::SystemMemory
    }
}
