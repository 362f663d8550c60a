//! `--lines`: many terms, answered as they arrive, in parallel and in order.

mod printer;

use std::io::{BufRead, BufReader, Cursor, Read};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{PoisonError, RwLock};
use std::time::Instant;

use encoding_rs_io::DecodeReaderBytesBuilder;
use fanmatch::{Format, Guess, Reader, SyntaxError, TextEncoding};
use rayon::iter::{ParallelBridge, ParallelIterator};

use crate::answer::{Answer, Reply};
use crate::input::{self, STANDARD_INPUT};
use crate::problem::Problem;
use crate::session::{Input, Session};
use crate::source::Source;
use crate::splitter::{Splitter, guess_after};
use crate::status::Status;
use crate::{progress, remark};
use printer::Printer;

/// Replies that wait for an earlier one may hold this share of the memory, and no more than this.
const WAITING_SHARE: usize = 8;
const MOST_WAITING: usize = 8 << 20;
/// A stream's format and encoding are guessed from as much of this as has arrived.
const FIRST_LOOK: usize = 1 << 20;

type Stream = Box<dyn BufRead + Send>;

/// What a worker does for a line.
enum Job {
    Answer { line: usize, input: Box<Input>, memory: usize },
    Reply(Reply),
}

pub(crate) fn run(session: Session) -> Result<Status, Problem> {
    let (splitter, guess) = open(&session)?;
    // The workers read nothing, and a reader that is shared would be copied for each definition.
    let workers = Session { reader: Reader::without_prelude(), ..session.clone() };
    let waiting = session.arguments.max_memory / WAITING_SHARE;
    let (printer, memory, started) =
        (Printer::new(waiting.min(MOST_WAITING)), Memory::new(waiting), AtomicUsize::new(0));
    let mut jobs = Jobs { session, splitter, guess, memory: &memory, is_empty: true };
    let mut last = (0, Instant::now());
    let status = || {
        let (_, printed) = printer.tally();
        if printed != last.0 || printed == started.load(Relaxed) {
            last = (printed, Instant::now());
        }
        (format!("{printed} terms finished"), last.1.elapsed())
    };
    progress::showing(&workers.options().budget, status, || {
        jobs.by_ref().enumerate().par_bridge().for_each(|(turn, job)| {
            started.fetch_add(1, Relaxed);
            let reply = match job {
                Job::Answer { line, input, memory: whole } => {
                    answer(&workers, line, &input, &memory, whole)
                }
                Job::Reply(reply) => reply,
            };
            printer.submit(turn, reply);
        });
    });
    if workers.cancel.is_cancelled() {
        return Ok(printer.tally().0.unwrap_or(Status::NoAnswer).max(Status::NoAnswer));
    } else if jobs.is_empty {
        return Err(Source::default().problem(SyntaxError::no_term("", Format::Mlc)));
    }
    Ok(printer.tally().0.unwrap_or(Status::Answered))
}

fn open(session: &Session) -> Result<(Splitter<Stream>, Guess), Problem> {
    let (arguments, budget) = (&session.arguments, session.untimed());
    let (path, mut encoding) = (input::named_file(arguments), arguments.encoding);
    let (name, stream): (_, Box<dyn Read + Send>) = match path {
        _ if arguments.term.is_some() || arguments.exec => {
            let source = input::read(arguments, &budget)?;
            encoding = TextEncoding::named("utf-8");
            (source.name, Box::new(Cursor::new(source.text)))
        }
        Some(path) => (Some(path.display().to_string()), input::open(path, &budget)?),
        None => (Some(STANDARD_INPUT.to_owned()), Box::new(input::stdin(&budget)?)),
    };
    let mut stream = BufReader::with_capacity(FIRST_LOOK, stream);
    let start = stream
        .fill_buf()
        .map_err(|error| input::unreadable(name.as_deref().unwrap_or_default(), &error))?;
    let by_extension = path.and_then(|path| input::format_of_file(path, start));
    if arguments.from.or(by_extension) == Some(Format::Blc8) {
        return Err(Problem::bad("usage", "blc8 has no lines, so it cannot go with --lines"));
    }
    let apparent = encoding.unwrap_or_else(|| TextEncoding::of(start));
    let text = apparent.decode(start).unwrap_or_else(|_| String::from_utf8_lossy(start));
    let guess = match input::guess(arguments.from, by_extension) {
        Guess::Unknown => Guess::After(Format::detect(&text)),
        known => known,
    };
    // Only in UTF-16 is the end of a line more than one byte.
    let wide = encoding_rs::Encoding::for_label(apparent.name().as_bytes())
        .filter(|wide| wide.name().starts_with("UTF-16"));
    let stream: Stream = match wide {
        None => Box::new(stream),
        Some(_) => {
            encoding = TextEncoding::named("utf-8");
            Box::new(BufReader::new(
                DecodeReaderBytesBuilder::new().encoding(wide).strip_bom(true).build(stream),
            ))
        }
    };
    Ok((Splitter::new(stream, name, encoding, budget.memory / 2), guess))
}

/// Each worker has an equal share. Work that needs more waits, and is done again alone with it all,
/// so that no result depends on the number of workers.
struct Memory {
    reserved: usize,
    turns: RwLock<()>,
}

impl Memory {
    fn new(reserved: usize) -> Self {
        Self { reserved, turns: RwLock::new(()) }
    }

    fn with<T>(
        &self,
        whole: usize,
        mut work: impl FnMut(usize) -> T,
        lacked: impl Fn(&T) -> bool,
    ) -> T {
        let (whole, workers) = (whole.saturating_sub(self.reserved), rayon::current_num_threads());
        let sharing = self.turns.read().unwrap_or_else(PoisonError::into_inner);
        let result = work(whole / workers);
        if workers == 1 || !lacked(&result) {
            return result;
        }
        drop((result, sharing));
        let _alone = self.turns.write().unwrap_or_else(PoisonError::into_inner);
        work(whole)
    }
}

/// Reads the lines in order, for a line of definitions alone serves those after it.
struct Jobs<'a> {
    session: Session,
    splitter: Splitter<Stream>,
    guess: Guess,
    memory: &'a Memory,
    is_empty: bool,
}

impl Iterator for Jobs<'_> {
    type Item = Job;

    fn next(&mut self) -> Option<Job> {
        // After Ctrl-C no new term starts. Those that have started report their counts.
        while !self.session.cancel.is_cancelled() {
            let (line, source) =
                self.splitter.next(self.guess).filter(|_| !self.session.cancel.is_cancelled())?;
            match source.and_then(|source| self.read(line, &source)) {
                Ok(None) => {}
                Ok(job) => return job,
                Err(problem) => {
                    self.is_empty = false;
                    return Some(Job::Reply(refusal(&self.session, line, problem)));
                }
            }
        }
        None
    }
}

impl Jobs<'_> {
    fn read(&mut self, line: usize, source: &Source) -> Result<Option<Job>, Problem> {
        let format = if let Guess::Exactly(format) | Guess::Likely(format) | Guess::After(format) =
            self.guess
        {
            format
        } else {
            Format::Mlc
        };
        if fanmatch::lines(&source.text, format).next().is_none() {
            return Ok(None);
        }
        self.is_empty = false;
        let (session, memory) = (&mut self.session, self.memory);
        let whole = session.untimed().memory;
        let enter = |share| {
            session.enter(source, &session.options().budget.with_memory(share), |entry| {
                entry.program.is_none()
            })
        };
        let entered = memory.with(whole, enter, |entered| {
            entered.as_ref().is_err_and(|problem| problem.kind == "memory")
        })?;
        self.guess = guess_after(self.guess, entered.format, entered.notation);
        let remarks = remark::render(&entered.remarks);
        Ok(match entered.input {
            Some(input) => Some(Job::Answer { line, input: Box::new(input), memory: whole }),
            None => {
                (!remarks.is_empty()).then(|| Job::Reply(Reply { remarks, ..Reply::default() }))
            }
        })
    }
}

fn answer(session: &Session, line: usize, input: &Input, memory: &Memory, whole: usize) -> Reply {
    let compute = |share: usize| {
        let mut options = session.options();
        options.budget.memory = share;
        Ok((session.preface(input, &options.budget)?, Answer::compute(session, input, &options)))
    };
    let lacked = |result: &Result<(String, Answer), Problem>| {
        result
            .as_ref()
            .map_or_else(|problem| problem.kind == "memory", |(_, answer)| answer.lacked_memory())
    };
    match memory.with(whole, compute, lacked) {
        Ok((preface, answer)) => {
            let reply = answer.into_reply(&session.arguments, &format!("line {line}: "));
            Reply { remarks: preface + &reply.remarks, ..reply }
        }
        Err(problem) => refusal(session, line, problem),
    }
}

fn refusal(session: &Session, line: usize, problem: Problem) -> Reply {
    let place = if problem.cause.is_some() { String::new() } else { format!("line {line}: ") };
    Answer::refusal(&session.arguments, problem).into_reply(&session.arguments, &place)
}
