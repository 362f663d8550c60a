//! Results that are written while they are being found. Both kinds use call by need.

use std::io::{self, Read, Write};
use std::time::{Duration, Instant};

use fanmatch_eval::{Process, ProcessError, State, Stream, Unit};
use fanmatch_syntax::{Budget, Exhausted, Notation, PrintError, Printer, Program};

use crate::Counts;

/// The steps between two looks at the clock: about a millisecond.
const SLICE: u64 = 1 << 18;
/// Output waits no longer than this, and no more than this much of it waits.
const LONGEST_WAIT: Duration = Duration::from_millis(20);
const BUFFER: usize = 1 << 16;

/// How a stream ended. All that was found before a failure has been written.
#[derive(Debug)]
#[non_exhaustive]
pub struct Streamed {
    /// Whether it reached its end.
    pub result: Result<(), StreamError>,
    /// The evaluator's work.
    pub counts: Counts,
    /// The bytes of output.
    pub written: u64,
}

/// Why a stream ended early.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum StreamError {
    /// The budget ran out.
    #[error(transparent)]
    Exhausted(#[from] Exhausted),
    /// The program's result is not a list of bits or bytes.
    #[error(transparent)]
    Output(ProcessError),
    /// The normal form has a variable that the notation cannot write.
    #[error(transparent)]
    Print(PrintError),
    /// The input failed.
    #[error("cannot read the input: {0}")]
    Read(io::Error),
    /// The output failed, or was closed.
    #[error("cannot write the output: {0}")]
    Write(io::Error),
}

impl From<ProcessError> for StreamError {
    fn from(error: ProcessError) -> Self {
        if let ProcessError::Exhausted(lack) = error { lack.into() } else { Self::Output(error) }
    }
}

impl From<PrintError> for StreamError {
    fn from(error: PrintError) -> Self {
        if let PrintError::Exhausted(lack) = error { lack.into() } else { Self::Print(error) }
    }
}

struct Outlet<W> {
    out: W,
    buffer: Vec<u8>,
    flushed_at: Option<Instant>,
    written: u64,
    counts: Counts,
}

impl<W: Write> Outlet<W> {
    /// Runs `work`, and then writes what it left, however it ended.
    fn serve(out: W, work: impl FnOnce(&mut Self) -> Result<(), StreamError>) -> Streamed {
        let (buffer, counts) = Default::default();
        let mut outlet = Self { out, buffer, flushed_at: Budget::now(), written: 0, counts };
        let result = work(&mut outlet);
        let flushed = outlet.flush();
        Streamed { result: result.and(flushed), counts: outlet.counts, written: outlet.written }
    }

    fn flush(&mut self) -> Result<(), StreamError> {
        let written = self.out.write_all(&self.buffer).and_then(|()| self.out.flush());
        self.written += self.buffer.len() as u64;
        self.buffer.clear();
        self.flushed_at = Budget::now();
        written.map_err(StreamError::Write)
    }

    fn flush_if_due(&mut self) -> Result<(), StreamError> {
        let is_due = self.buffer.len() >= BUFFER
            || self.flushed_at.is_none_or(|then| then.elapsed() >= LONGEST_WAIT);
        if is_due && !self.buffer.is_empty() { self.flush() } else { Ok(()) }
    }
}

/// Writes the program's normal form to `output` while it is being found, in constant memory where
/// the program allows. If there is none, this goes on until the budget or the output fails.
///
/// ```
/// use fanmatch::{Budget, Notation};
///
/// let mut start = [0; 8];
/// let streamed = fanmatch::stream(&"Y g".parse()?, Notation::Mlc, &mut start[..], &Budget::default());
/// assert!(streamed.result.is_err() && start == *b"g (g (g ");
/// # Ok::<(), fanmatch::ParseError>(())
/// ```
pub fn stream(
    program: &Program,
    notation: Notation,
    output: impl Write,
    budget: &Budget,
) -> Streamed {
    Outlet::serve(output, |outlet| {
        let budget = budget.less(program.term().bytes());
        let mut stream = Stream::new(program.term(), budget.clone())?;
        let (mut printer, mut nodes) = (Printer::new(program.term(), notation), Vec::new());
        loop {
            stream.set_budget(budget.less(printer.bytes()));
            let is_complete = stream.run_for(SLICE, &mut nodes);
            (outlet.counts.interactions, outlet.counts.beta) = (stream.steps(), stream.beta());
            for node in nodes.drain(..) {
                printer.push(node, &mut outlet.buffer)?;
                if outlet.buffer.len() >= BUFFER {
                    outlet.flush()?;
                }
            }
            if is_complete? {
                return Ok(());
            }
            outlet.flush_if_due()?;
        }
    })
}

/// Applies the program to `input`, and writes its result to `output`, by the conventions of
/// [`Unit`]. Input is read only when the program needs it, and output is flushed before that.
///
/// ```
/// use fanmatch::{Budget, Unit};
///
/// let mut output = Vec::new();
/// fanmatch::execute(&"Tail".parse()?, Unit::Bytes, &b"cat"[..], &mut output, &Budget::default()).result?;
/// assert_eq!(output, b"at");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn execute(
    program: &Program,
    unit: Unit,
    mut input: impl Read,
    output: impl Write,
    budget: &Budget,
) -> Streamed {
    Outlet::serve(output, |outlet| {
        let mut process = Process::new(program.term(), unit, budget.less(program.term().bytes()))?;
        let mut received = vec![0; BUFFER];
        loop {
            let state = process.run_for(SLICE, &mut outlet.buffer);
            (outlet.counts.interactions, outlet.counts.beta) = (process.steps(), process.beta());
            match state? {
                State::Ended => return Ok(()),
                State::Waiting => {
                    outlet.flush()?;
                    match input.read(&mut received) {
                        Ok(0) => process.end_input(),
                        Ok(length) => process.feed(&received[..length]),
                        Err(error) if error.kind() == io::ErrorKind::Interrupted => {
                            budget.check(0)?
                        }
                        Err(error) => return Err(StreamError::Read(error)),
                    }
                }
                _ => outlet.flush_if_due()?,
            }
        }
    })
}
