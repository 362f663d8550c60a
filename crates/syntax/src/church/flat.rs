//! Data as values of their own, for programs that want no text.

use num_bigint::BigUint;

use super::{BYTES_A_NODE, Data};
use crate::{Abridged, Budget, Exhausted, FallibleVec, Term};

/// One constructor of what a term encodes. It is [`Data`] with numbers of any size, and no borrow.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Datum {
    /// `f, x: x`
    ZeroFalseOrNil,
    /// `a, b: a`
    True,
    /// A Church numeral other than zero.
    Number(BigUint),
    /// A list, which is followed by this many elements.
    List(usize),
    /// Anything else.
    Term(Term),
}

impl Abridged {
    /// What the term encodes, in prefix order. Only what is not data is written out.
    ///
    /// ```
    /// use fanmatch_syntax::{Abridged, Budget, Datum, Term};
    ///
    /// let term: Term = "c, n: c (f, x: f (f x)) (c (a, b: a) n)".parse()?;
    /// let data = Abridged::from(term).data(&Budget::default())?;
    /// assert_eq!(data, [Datum::List(2), Datum::Number(2_u8.into()), Datum::True]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn data(&self, budget: &Budget) -> Result<Vec<Datum>, Exhausted> {
        let (view, decoded) = (self.view(), self.outline.decode(budget)?);
        let budget = budget.less(self.outline.nodes.len() * BYTES_A_NODE);
        let (mut data, mut lists, mut next, mut held) = (Vec::new(), Vec::new(), Some(0), 0);
        while let Some(at) = next {
            budget.poll(data.len(), || held + data.bytes() + lists.bytes())?;
            data.try_push(match decoded.datum_at(at) {
                Some(Data::ZeroFalseOrNil) => Datum::ZeroFalseOrNil,
                Some(Data::True) => Datum::True,
                Some(Data::Number(pairs)) => {
                    let number = view.omitted(decoded.part(at)) + pairs;
                    held += number.iter_u64_digits().len() * size_of::<u64>();
                    Datum::Number(number)
                }
                Some(Data::List(items)) => {
                    let mut rest = items.clone();
                    lists.try_push(items)?;
                    Datum::List(std::iter::from_fn(|| rest.next_position()).count())
                }
                _ => {
                    let term = view.written_out(decoded.part(at), &budget.less(held))?;
                    held += term.nodes.bytes();
                    Datum::Term(term)
                }
            })?;
            next = None;
            while let (None, Some(items)) = (next, lists.last_mut()) {
                next = items.next_position();
                lists.pop_if(|_| next.is_none());
            }
        }
        Ok(data)
    }
}
