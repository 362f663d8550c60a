//! `--lines`: many terms, answered as they arrive, in parallel and in order.

mod printer;
mod workers;

use std::io::{BufRead, BufReader, Cursor, Read};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{PoisonError, RwLock};
use std::time::Instant;

use encoding_rs_io::DecodeReaderBytesBuilder;
use fanmatch::{Budget, Format, Guess, Options, Reader, SyntaxError, TextEncoding};

use crate::answer::{self, Printed, Reply};
use crate::context::{Context, Given};
use crate::read::{self, STANDARD_INPUT, Source, Splitter, guess_after, is_digits};
use crate::report::{Label, Problem, Status, interrupt, progress, remark};
use crate::request::Origin;
use printer::Printer;
use workers::Supply;

/// Replies that wait for an earlier one may hold this share of the memory, and no more than this.
const WAITING_SHARE: usize = 8;
const MOST_WAITING: usize = 8 << 20;
/// A stream's format and encoding are guessed from as much of this as has arrived.
const FIRST_LOOK: usize = 1 << 20;

/// A term that holds no more than this is not counted while it waits for its worker.
const SMALL: usize = 1 << 10;

type Stream<'a> = Box<dyn Read + Send + 'a>;

/// What a worker does for a line.
enum Work {
    Answer { line: usize, given: Box<Given>, memory: usize },
    Reply(Printed),
}

pub(super) fn run(context: Context, origin: &Origin) -> Result<Status, Problem> {
    // The workers read nothing, and a reader that is shared would be copied for each definition.
    let workers = Context { scope: Reader::without_prelude().into(), ..context.clone() };
    let waiting = context.request.reduction.max_memory / WAITING_SHARE;
    let (printer, memory, started) =
        (Printer::new(waiting.min(MOST_WAITING)), Memory::new(waiting), AtomicUsize::new(0));
    let (splitter, guess) = open(&context, origin, &printer)?;
    let untimed = context.untimed();
    let mut lines = Lines { context, untimed, splitter, guess, memory: &memory, is_empty: true };
    let mut last = (0, Instant::now());
    let status = || {
        let (_, printed) = printer.tally();
        if printed != last.0 || printed == started.load(Relaxed) {
            last = (printed, Instant::now());
        }
        (format!("{printed} terms finished"), last.1.elapsed())
    };
    let worker = || {
        // Budgets are copied all the time, and copies of one switch would share a count.
        let context = Context { cancel: interrupt::listen(), ..workers.clone() };
        let options = context.options();
        let (printer, memory, started, cancel) = (&printer, &memory, &started, &workers.cancel);
        move |turn: usize, work: Work| {
            // After Ctrl-C no new term starts. Those that have started report their counts.
            if cancel.is_cancelled() {
                return printer.end_before(turn);
            }
            started.fetch_add(1, Relaxed);
            let reply = match work {
                Work::Answer { line, given, memory: whole } => {
                    answer(&context, &options, line, &given, memory, whole)
                }
                Work::Reply(reply) => reply,
            };
            printer.submit(turn, reply);
        }
    };
    let answer_all = || workers::for_each(&mut lines, worker);
    progress::showing(&workers.options().budget, status, || printer.buffering(answer_all));
    if workers.cancel.is_cancelled() {
        return Ok(printer.tally().0.unwrap_or(Status::NoAnswer).max(Status::NoAnswer));
    } else if lines.is_empty {
        return Err(Source::default().problem(SyntaxError::no_term("", Format::Mlc)));
    }
    Ok(printer.tally().0.unwrap_or(Status::Answered))
}

fn open<'a>(
    context: &Context,
    origin: &Origin,
    printer: &'a Printer,
) -> Result<(Splitter<Stream<'a>>, Guess), Problem> {
    let (reading, budget) = (&context.request.reading, context.untimed());
    let (path, mut encoding) = (origin.path(), reading.encoding);
    let (name, stream): (_, Box<dyn Read + Send>) = match path {
        _ if matches!(origin, Origin::Argument(_)) || reading.exec => {
            let source = read::main_input(context, origin, &budget)?;
            encoding = TextEncoding::named("utf-8");
            (source.name, Box::new(Cursor::new(source.text)))
        }
        Some(path) => (Some(path.display().to_string()), read::open(path, &budget)?),
        None => (Some(STANDARD_INPUT.to_owned()), Box::new(read::stdin(&budget)?)),
    };
    let stream: Stream<'a> = Box::new(printer.awaiting(stream));
    let mut stream = BufReader::with_capacity(FIRST_LOOK, stream);
    let start = stream
        .fill_buf()
        .map_err(|error| read::unreadable(name.as_deref().unwrap_or_default(), &error))?;
    let by_extension = path.and_then(|path| read::format_of_file(path, start));
    if reading.from.or(by_extension) == Some(Format::Blc8) {
        return Err(Problem::bad("usage", "blc8 has no lines, so it cannot go with --lines"));
    }
    let apparent = encoding.unwrap_or_else(|| TextEncoding::of(start));
    let text = apparent.decode(start).unwrap_or_else(|_| String::from_utf8_lossy(start));
    let guess = match read::guess(reading.from, by_extension) {
        Guess::Unknown if context.guess != Guess::Unknown => context.guess,
        Guess::Unknown => Guess::After(Format::detect(&text)),
        known => known,
    };
    // Only in UTF-16 is the end of a line more than one byte.
    let wide = encoding_rs::Encoding::for_label(apparent.name().as_bytes())
        .filter(|wide| wide.name().starts_with("UTF-16"));
    let stream = match wide {
        None => stream,
        Some(_) => {
            encoding = TextEncoding::named("utf-8");
            let narrow =
                DecodeReaderBytesBuilder::new().encoding(wide).strip_bom(true).build(stream);
            BufReader::new(Box::new(narrow) as Stream<'a>)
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
struct Lines<'a> {
    context: Context,
    /// The context's, which changes only with its definitions.
    untimed: Budget,
    splitter: Splitter<Stream<'a>>,
    guess: Guess,
    memory: &'a Memory,
    is_empty: bool,
}

impl Iterator for Lines<'_> {
    type Item = Work;

    fn next(&mut self) -> Option<Work> {
        self.work(true)
    }
}

impl Supply for Lines<'_> {
    fn next_at_once(&mut self) -> Option<Work> {
        self.work(false)
    }

    fn is_small(work: &Work) -> bool {
        matches!(work, Work::Answer { given, .. } if given.input.program.term().bytes() <= SMALL)
    }
}

impl Lines<'_> {
    fn work(&mut self, may_wait: bool) -> Option<Work> {
        while !self.context.cancel.is_cancelled() {
            let piece = self.splitter.next(self.guess, may_wait, || self.context.reader());
            let (line, source) = piece.filter(|_| !self.context.cancel.is_cancelled())?;
            match source.and_then(|source| self.read(line, &source)) {
                Ok(None) => {}
                Ok(work) => return work,
                Err(problem) => {
                    self.is_empty = false;
                    return Some(Work::Reply(refusal(&self.context, line, problem)));
                }
            }
        }
        None
    }

    fn read(&mut self, line: usize, source: &Source) -> Result<Option<Work>, Problem> {
        let format = if let Guess::Exactly(format) | Guess::Likely(format) | Guess::After(format) =
            self.guess
        {
            format
        } else {
            Format::Mlc
        };
        if !is_digits(&source.text) && fanmatch::lines(&source.text, format).next().is_none() {
            return Ok(None);
        }
        self.is_empty = false;
        let (context, memory) = (&mut self.context, self.memory);
        let whole = self.untimed.memory;
        let enter = |share| {
            let budget = context.timed(self.untimed.clone().with_memory(share));
            context.enter(source, &budget, |entry| entry.program.is_none())
        };
        let entered = memory.with(whole, enter, |entered| {
            entered.as_ref().is_err_and(|problem| problem.kind == "memory")
        })?;
        self.guess = guess_after(self.guess, entered.format, entered.notation);
        if let Some(given) = entered.given {
            return Ok(Some(Work::Answer { line, given: Box::new(given), memory: whole }));
        }
        self.untimed = self.context.untimed();
        let remarks = remark::render(&entered.remarks);
        Ok((!remarks.is_empty()).then(|| Work::Reply(Printed { remarks, ..Printed::default() })))
    }
}

fn answer(
    context: &Context,
    options: &Options,
    line: usize,
    given: &Given,
    memory: &Memory,
    whole: usize,
) -> Printed {
    let compute = |share: usize| {
        let mut options = options.clone();
        options.budget = context.timed(options.budget.with_memory(share));
        let preface = answer::preface(&context.request, given, &options.budget)?;
        Ok((preface, Reply::new(&context.request, given, &options)))
    };
    let lacked = |result: &Result<(String, Reply), Problem>| {
        result
            .as_ref()
            .map_or_else(|problem| problem.kind == "memory", |(_, answer)| answer.lacked_memory())
    };
    match memory.with(whole, compute, lacked) {
        Ok((preface, answer)) => {
            let reply = answer.into_printed(&context.request, &Label::line(line));
            Printed { remarks: preface + &reply.remarks, ..reply }
        }
        Err(problem) => refusal(context, line, problem),
    }
}

fn refusal(context: &Context, line: usize, problem: Problem) -> Printed {
    let label = if problem.cause.is_some() { Label::default() } else { Label::line(line) };
    Reply::refusal(&context.request, problem).into_printed(&context.request, &label)
}
