//! Whether two terms have one normal form, with neither of them held.

use fanmatch_syntax::{Budget, Exhausted, Names, Node, Term};

use crate::stream::{Head, Stream};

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
    names: [Names; 2],
    is_up_to_eta: bool,
    /// The side that is being reduced, and its steps when it began the subterm in hand.
    side: usize,
    began_at: [u64; 2],
}

impl Comparison {
    /// Each side has half of the memory, and all of the steps.
    pub fn new([a, b]: [&Term; 2], is_up_to_eta: bool, budget: &Budget) -> Result<Self, Exhausted> {
        let half = budget.less(budget.memory / 2);
        let streams = [Stream::new(a, half.clone())?, Stream::new(b, half)?];
        let names = [a.names().clone(), b.names().clone()];
        Ok(Self { streams, names, is_up_to_eta, side: 0, began_at: [0; 2] })
    }

    /// Takes up to `steps` steps on each side. Returns whether they are equal, once that is known.
    pub fn run_for(&mut self, steps: u64) -> Result<Option<bool>, Exhausted> {
        let pause_at = self.streams.each_ref().map(|stream| stream.steps().saturating_add(steps));
        while !self.streams[0].is_complete() {
            let mut heads = [Head::Lambda; 2];
            for side in 0..2 {
                self.side = side;
                let Some(head) = self.streams[side].head(pause_at[side])? else { return Ok(None) };
                heads[side] = head;
            }
            let enter = match heads {
                [Head::Variable(a, m), Head::Variable(b, n)] if m == n && self.is_same(a, b) => {
                    Stream::enter_arguments
                }
                [Head::Variable(..), Head::Variable(..)] => return Ok(Some(false)),
                [Head::Lambda, Head::Lambda] => Stream::enter_lambda,
                _ if self.is_up_to_eta => Stream::enter_lambda,
                _ => return Ok(Some(false)),
            };
            self.streams.iter_mut().try_for_each(enter)?;
            self.began_at = self.streams.each_ref().map(Stream::steps);
        }
        Ok(Some(true))
    }

    fn is_same(&self, a: Node, b: Node) -> bool {
        match (a, b) {
            (Node::Free(a), Node::Free(b)) => self.names[0].text(a) == self.names[1].text(b),
            _ => a == b,
        }
    }

    /// The side, 0 or 1, whose next head is awaited, and the steps that it has taken towards that.
    pub fn awaited(&self) -> (usize, u64) {
        (self.side, self.streams[self.side].steps() - self.began_at[self.side])
    }

    /// The memory that the two machines hold.
    pub fn bytes(&self) -> usize {
        self.streams.iter().map(Stream::bytes).sum()
    }
}
