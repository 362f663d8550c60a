//! `--lines`: many terms, run in parallel and printed in order.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, PoisonError};

use fanmatch::{Format, Reader};
use fanmatch_syntax::{Line, lines};
use rayon::iter::{ParallelBridge, ParallelIterator};

use crate::answer::{Answer, Reply};
use crate::input::Source;
use crate::problem::Problem;
use crate::progress;
use crate::session::Session;
use crate::status::Status;

/// Replies that wait for an earlier one may hold this share of the memory.
const WAITING_SHARE: usize = 8;

/// A line to answer, with the definitions of the lines before it.
struct Job<'text> {
    line: Line<'text>,
    reader: Result<Arc<Reader>, Problem>,
}

pub(crate) fn run(session: &Session, source: &Source) -> Result<Status, Problem> {
    if source.format == Format::Blc8 {
        return Err(Problem::bad("usage", "blc8 has no lines, so it cannot go with --lines"));
    } else if lines(&source.text, source.format).next().is_none() {
        source.parse(&session.reader, &session.options().budget)?;
    }
    let memory = session.arguments.max_memory.saturating_sub(source.bytes());
    let workers = rayon::current_num_threads()
        .min(lines(&source.text, source.format).take(1024).count())
        .max(1);
    let share = (memory - memory / WAITING_SHARE) / workers;
    let printer = Printer {
        most_waiting: memory / WAITING_SHARE,
        queue: Mutex::default(),
        moved: Condvar::new(),
    };
    let finished = AtomicUsize::new(0);
    progress::showing(
        || format!("{} terms finished", finished.load(Relaxed)),
        || {
            // After Ctrl-C no new term starts. Those that have started report their counts.
            jobs(session, source)
                .take_while(|_| !session.cancel.is_cancelled())
                .enumerate()
                .par_bridge()
                .for_each(|(turn, job)| {
                    printer.submit(turn, reply(session, source, job, share));
                    finished.fetch_add(1, Relaxed);
                });
        },
    );
    let interrupted = session.cancel.is_cancelled().then_some(Status::NoAnswer);
    Ok(printer
        .queue
        .into_inner()
        .unwrap_or_else(PoisonError::into_inner)
        .worst
        .max(interrupted)
        .unwrap_or(Status::Answered))
}

/// A line of definitions alone gives no answer, and serves the lines after it.
fn jobs<'text>(
    session: &Session,
    source: &'text Source,
) -> impl Iterator<Item = Job<'text>> + Send {
    let mut reader = Arc::new(session.reader.clone());
    lines(&source.text, source.format).filter_map(move |line| {
        if !line.text.ends_with(';') {
            return Some(Job { line, reader: Ok(reader.clone()) });
        }
        source
            .line(line)
            .enter(Arc::make_mut(&mut reader))
            .err()
            .map(|problem| Job { line, reader: Err(problem) })
    })
}

fn reply(session: &Session, source: &Source, job: Job<'_>, memory: usize) -> Reply {
    let (arguments, source) = (&session.arguments, source.line(job.line));
    let mut options = session.options();
    options.budget.memory = memory;
    let place = format!("line {}: ", job.line.number);
    let answered =
        job.reader.and_then(|reader| source.parse(&reader, &options.budget)).and_then(|program| {
            let preface = source.hints(&program)
                + &session.expansion(&program, source.format, &options.budget)?;
            let mut reply =
                Answer::compute(arguments, &program, session.notation(source.format), &options)
                    .into_reply(arguments, &place);
            reply.remarks.insert_str(0, &preface);
            Ok(reply)
        });
    answered.unwrap_or_else(|problem| {
        let place = if problem.excerpt.is_some() { "" } else { &place };
        Answer::refusal(arguments, problem).into_reply(arguments, place)
    })
}

/// Prints replies in the order of their lines.
struct Printer {
    queue: Mutex<Queue>,
    moved: Condvar,
    most_waiting: usize,
}

#[derive(Default)]
struct Queue {
    next: usize,
    waiting: BTreeMap<usize, Reply>,
    bytes: usize,
    worst: Option<Status>,
}

impl Printer {
    /// Holds the worker back while too much waits. The worker whose turn it is never waits.
    fn submit(&self, turn: usize, reply: Reply) {
        let size =
            |reply: &Reply| reply.output.len() + reply.remarks.len() + 2 * size_of::<Reply>();
        let queue = self.queue.lock().unwrap_or_else(PoisonError::into_inner);
        let is_full = |queue: &mut Queue| {
            turn != queue.next && queue.bytes + size(&reply) > self.most_waiting
        };
        let mut guard =
            self.moved.wait_while(queue, is_full).unwrap_or_else(PoisonError::into_inner);
        let queue = &mut *guard;
        queue.bytes += size(&reply);
        queue.waiting.insert(turn, reply);
        while let Some(reply) = queue.waiting.remove(&queue.next) {
            (queue.next, queue.bytes) = (queue.next + 1, queue.bytes - size(&reply));
            queue.worst = queue.worst.max(Some(reply.print()));
        }
        self.moved.notify_all();
    }
}
