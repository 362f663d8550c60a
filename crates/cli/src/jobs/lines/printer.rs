//! Printing replies in the order of their lines, and many at a time where nobody waits for them.

use std::collections::BTreeMap;
use std::io::{self, Read};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use crate::answer::Printed;
use crate::report::{Status, console};

/// Output waits no longer than this, and no more than this much of it waits.
const LONGEST_WAIT: Duration = Duration::from_millis(20);
const BUFFER: usize = 1 << 15;

pub(super) struct Printer {
    queue: Mutex<Queue>,
    moved: Condvar,
    most_waiting: usize,
}

#[derive(Default)]
struct Queue {
    next: usize,
    /// A turn that will have no reply. None after it is printed.
    gap: Option<usize>,
    waiting: BTreeMap<usize, Printed>,
    bytes: usize,
    held_back: usize,
    worst: Option<Status>,
    /// Answers whose turn has come. A call of the system for each would take longer than most terms.
    unwritten: Vec<u8>,
    /// Whether a thread sees to it that they are written soon.
    is_tended: bool,
    /// Whoever writes the input may want them before writing more.
    is_input_awaited: bool,
}

fn size(reply: &Printed) -> usize {
    reply.output.len() + reply.remarks.len() + 2 * size_of::<Printed>()
}

impl Queue {
    fn print(&mut self, reply: Printed) {
        let may_wait = self.is_tended
            && !self.is_input_awaited
            && reply.remarks.is_empty()
            && self.unwritten.len() + reply.output.len() <= BUFFER;
        let status = if may_wait {
            self.unwritten.extend(&reply.output);
            reply.status.unwrap_or(Status::Answered)
        } else {
            self.flush();
            reply.print()
        };
        (self.next, self.worst) = (self.next + 1, self.worst.max(Some(status)));
    }

    fn flush(&mut self) {
        if !self.unwritten.is_empty() {
            console::output(&self.unwritten);
            self.unwritten.clear();
        }
    }
}

impl Printer {
    pub(super) fn new(most_waiting: usize) -> Self {
        Self { queue: Mutex::default(), moved: Condvar::new(), most_waiting }
    }

    fn lock(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The worst status so far, and how many replies have been printed.
    pub(super) fn tally(&self) -> (Option<Status>, usize) {
        let queue = self.lock();
        (queue.worst, queue.next)
    }

    /// Does `work`, whose replies may then wait a little to be written together.
    pub(super) fn buffering(&self, work: impl FnOnce()) {
        thread::scope(|scope| {
            let (_working, ended) = mpsc::channel::<()>();
            let tender = thread::Builder::new().spawn_scoped(scope, move || {
                while ended.recv_timeout(LONGEST_WAIT) == Err(RecvTimeoutError::Timeout) {
                    self.lock().flush();
                }
            });
            self.lock().is_tended = tender.is_ok();
            work();
        });
        let mut queue = self.lock();
        queue.is_tended = false;
        queue.flush();
    }

    /// Holds the worker back while too much waits. The worker whose turn it is never waits.
    pub(super) fn submit(&self, turn: usize, reply: Printed) {
        let mut guard = self.lock();
        while turn != guard.next && guard.bytes + size(&reply) > self.most_waiting {
            if guard.gap.is_some_and(|gap| gap < turn) {
                return;
            }
            guard.held_back += 1;
            guard = self.moved.wait(guard).unwrap_or_else(PoisonError::into_inner);
            guard.held_back -= 1;
        }
        let queue = &mut *guard;
        if turn != queue.next {
            queue.bytes += size(&reply);
            queue.waiting.insert(turn, reply);
            return;
        }
        queue.print(reply);
        while let Some(reply) = queue.waiting.remove(&queue.next) {
            queue.bytes -= size(&reply);
            queue.print(reply);
        }
        if queue.held_back > 0 {
            self.moved.notify_all();
        }
    }

    /// Says that this turn will have no reply.
    pub(super) fn end_before(&self, turn: usize) {
        let mut queue = self.lock();
        queue.gap = Some(queue.gap.map_or(turn, |gap| gap.min(turn)));
        self.moved.notify_all();
    }

    /// The same input, but that no answer waits while more of it is awaited.
    pub(super) fn awaiting<'a>(&'a self, input: impl Read + Send + 'a) -> impl Read + Send + 'a {
        struct Awaited<'a, R>(&'a Printer, R);
        impl<R: Read> Read for Awaited<'_, R> {
            fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
                let mut queue = self.0.lock();
                queue.is_input_awaited = true;
                queue.flush();
                drop(queue);
                let length = self.1.read(into);
                self.0.lock().is_input_awaited = false;
                length
            }
        }
        Awaited(self, input)
    }
}
