//! Whether two terms have one normal form, with neither of them held.

use fanmatch_syntax::{Budget, Exhausted, FallibleVec, Name, Term};

use crate::reading::{Head, Run};
use crate::stream::Stream;

/// Reduces two terms in step, from the left, as far as their first difference.
///
/// ```
/// use fanmatch_eval::Comparison;
/// use fanmatch_syntax::{Budget, Term};
///
/// let [a, b]: [Term; 2] = ["a (Y I)".parse()?, "b (Y I)".parse()?];
/// assert_eq!(Comparison::new([&a, &b], false, &Budget::default())?.run_for(1000)?, Some(false));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Comparison {
    streams: [Stream; 2],
    /// For each name of the first term, the same name of the second.
    names: Vec<Option<Name>>,
    /// How many of each side's heads have been compared.
    compared: [usize; 2],
    is_up_to_eta: bool,
    /// The side that is being reduced, and its steps when it began the subterm in hand.
    side: usize,
    began_at: [u64; 2],
    run: Run,
}

/// A shorter run is soon read.
const LONG_RUN: u64 = 1024;

impl Comparison {
    /// Each side has half of the memory, and all of the steps.
    pub fn new([a, b]: [&Term; 2], is_up_to_eta: bool, budget: &Budget) -> Result<Self, Exhausted> {
        let half = budget.less(budget.memory / 2);
        let streams = [Stream::new(a, half.clone())?, Stream::new(b, half)?];
        let mut names = Vec::new();
        for name in a.free_variables() {
            names.try_resize(names.len().max(name.0 as usize + 1), None)?;
            names[name.0 as usize] = b.names().find(a.names().text(name));
        }
        Ok(Self {
            streams,
            names,
            compared: [0; 2],
            is_up_to_eta,
            side: 0,
            began_at: [0; 2],
            run: Run::default(),
        })
    }

    /// Takes up to `steps` steps on each side. Returns whether they are equal, once that is known.
    pub fn run_for(&mut self, steps: u64) -> Result<Option<bool>, Exhausted> {
        let pause_at = self.streams.each_ref().map(|stream| stream.steps().saturating_add(steps));
        if self.is_up_to_eta { self.head_by_head(pause_at) } else { self.by_batches(pause_at) }
    }

    fn by_batches(&mut self, pause_at: [u64; 2]) -> Result<Option<bool>, Exhausted> {
        loop {
            let [a, b] = [0, 1].map(|side| &self.streams[side].heads()[self.compared[side]..]);
            if !a.iter().zip(b).all(|(&a, &b)| self.is_same(a, b)) {
                return Ok(Some(false));
            }
            let common = a.len().min(b.len());
            self.compared = self.compared.map(|count| count + common);
            self.run.extend(&a[..common]);
            let side = usize::from(a.len() > b.len());
            let stream = &mut self.streams[side];
            if stream.is_complete() {
                return Ok(Some(true));
            }
            // What was read before an error may hold a difference, and the error will come again.
            let end = stream.read(pause_at[side]);
            (self.side, self.compared[side]) = (side, 0);
            if !stream.heads().is_empty() {
                self.began_at[side] = stream.steps();
            } else if !end? {
                return Ok(None);
            }
        }
    }

    /// A side may need η-expansion at any head, so neither can be read ahead.
    fn head_by_head(&mut self, pause_at: [u64; 2]) -> Result<Option<bool>, Exhausted> {
        while !self.streams[0].is_complete() {
            self.side = 0;
            let Some(a) = self.streams[0].peek(pause_at[0])? else { return Ok(None) };
            self.side = 1;
            let Some(b) = self.streams[1].peek(pause_at[1])? else { return Ok(None) };
            if matches!(a, Head::Lambda(_)) || matches!(b, Head::Lambda(_)) {
                self.streams.iter_mut().try_for_each(Stream::enter_lambda)?;
            } else if self.is_same(a, b) {
                self.streams.iter_mut().for_each(Stream::enter_arguments);
                self.run.extend(&[a]);
            } else {
                return Ok(Some(false));
            }
            self.began_at = self.streams.each_ref().map(Stream::steps);
        }
        Ok(Some(true))
    }

    #[inline]
    fn is_same(&self, a: Head, b: Head) -> bool {
        match (a, b) {
            (Head::Lambda(_), Head::Lambda(_)) => true,
            (Head::Free(a, m), Head::Free(b, n)) => self.names[a.0 as usize] == Some(b) && m == n,
            _ => a == b,
        }
    }

    /// The side, 0 or 1, whose next head is awaited, and the steps that it has taken towards that.
    pub fn awaited(&self) -> (usize, u64) {
        (self.side, self.streams[self.side].steps() - self.began_at[self.side])
    }

    /// Whether the latest nodes that were compared are all `f (f (f …`, as those of a numeral are.
    pub fn is_in_run(&self) -> bool {
        self.run.length >= LONG_RUN
    }

    /// The memory that the two machines hold.
    pub fn bytes(&self) -> usize {
        self.streams.iter().map(Stream::bytes).sum()
    }
}
