//! Doing work so that Python stays alive: other threads run, signals are seen, and panics are caught.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{RecvTimeoutError, sync_channel};
use std::thread;
use std::time::Duration;

use fanmatch::{Cancel, Exhausted};
use pyo3::prelude::*;

use crate::problem::Problem;

/// The time between two looks for a signal.
const TICK: Duration = Duration::from_millis(20);
/// How long cancelled work is waited for. A stage that is slower to notice ends by itself.
const PATIENCE: Duration = Duration::from_secs(1);

/// Does `work` on a thread of its own, for only the caller's can run Python's signal handlers. If
/// one of those raises, the work is cancelled.
pub(crate) fn run<T: Send + 'static>(
    py: Python<'_>,
    cancel: &Cancel,
    work: impl FnOnce() -> Result<T, Problem> + Send + 'static,
) -> PyResult<T> {
    let (sender, mut receiver) = sync_channel(1);
    let started = thread::Builder::new().spawn(move || drop(sender.send(guarded(work))));
    started.map_err(|_| Problem::from(Exhausted::SystemMemory))?;
    let mut wait = |time| {
        let receiver = &mut receiver;
        py.detach(move || receiver.recv_timeout(time))
    };
    loop {
        match wait(TICK) {
            Ok(result) => return Ok(result?),
            Err(RecvTimeoutError::Disconnected) => {
                return Err(Problem::internal("the work ended without a result").into());
            }
            Err(RecvTimeoutError::Timeout) => py.check_signals().inspect_err(|_| {
                cancel.cancel();
                drop(wait(PATIENCE));
            })?,
        }
    }
}

/// Does `work` here and now. A panic is an `internal` error.
pub(crate) fn guarded<T>(work: impl FnOnce() -> Result<T, Problem>) -> Result<T, Problem> {
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|panic| Err(Problem::internal(cause(&*panic))))
}

fn cause(panic: &(dyn Any + Send)) -> &str {
    let formatted = panic.downcast_ref::<String>().map(String::as_str);
    formatted.or(panic.downcast_ref::<&str>().copied()).unwrap_or("a panic")
}
