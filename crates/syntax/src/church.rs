//! Reading terms as the data they encode.

pub(crate) mod flat;

use std::ops::Range;

use foldhash::HashSet;

use crate::abridged::View;
use crate::print;
use crate::{Budget, Exhausted, FallibleVec, Index, Name, Node, Notation, PrintError, Term};

use Node::{Apply, Bound, Lambda};

const INNER: Node = Bound(Index(0));
const OUTER: Node = Bound(Index(1));
/// `f, x: x`: zero, false, and the empty list of Church and of Tromp.
const SECOND_OF_TWO: &[Node] = &[Lambda, Lambda, INNER];
const TRUE: &[Node] = &[Lambda, Lambda, OUTER];
/// The prelude's `[]`, which is `K T`.
const PRELUDE_NIL: &[Node] = &[Lambda, Lambda, Lambda, OUTER];
/// `x: x HEAD TAIL`
const PAIR: &[Node] = &[Lambda, Apply, Apply, INNER];
/// `c HEAD REST`, under `c, n:`
const FOLD_STEP: &[Node] = &[Apply, Apply, OUTER];

/// The tables of a [`Decoded`] and its stack, for each node of the term.
pub(crate) const BYTES_A_NODE: usize = 18;

/// What a term encodes. A list is a view, so that nothing recurses on its depth.
///
/// ```
/// use fanmatch_syntax::{Budget, Data, Term};
///
/// let term: Term = "c, n: c (f, x: f (f x)) (c (a, b: a) n)".parse()?;
/// let decoded = term.decode(&Budget::default())?;
/// let Data::List(items) = decoded.data() else { panic!("it is a right fold") };
/// assert!(matches!(items.collect::<Vec<_>>()[..], [Data::Number(2), Data::True]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Data<'a> {
    /// `f, x: x`, which is zero, false, and the empty list of Church and of Tromp.
    ZeroFalseOrNil,
    /// `a, b: a`
    True,
    /// A Church numeral other than zero.
    Number(u64),
    /// A chain of pairs that ends in the prelude's `[]` or in false, or a right fold.
    List(Items<'a>),
    /// Anything else.
    Term(Term),
}

/// The elements of a [`Data::List`].
#[derive(Clone, Debug)]
pub struct Items<'a> {
    decoded: &'a Decoded<'a>,
    /// Where the rest of the list starts, and what it starts with if it is not empty.
    at: usize,
    link: &'static [Node],
}

impl Items<'_> {
    /// Where the next element is in the term.
    fn next_position(&mut self) -> Option<usize> {
        let head = self.at + self.link.len();
        self.decoded.term.nodes[self.at..].starts_with(self.link).then(|| {
            self.at = self.decoded.ends[head] as usize;
            head
        })
    }
}

impl<'a> Iterator for Items<'a> {
    type Item = Data<'a>;

    fn next(&mut self) -> Option<Data<'a>> {
        self.next_position().map(|at| self.decoded.data_at(at))
    }
}

/// The number, if the nodes are those of a Church numeral.
pub(crate) fn number(nodes: &[Node]) -> Option<u64> {
    let [Lambda, Lambda, body @ .., INNER] = nodes else { return None };
    body.chunks(2).all(|step| step == [Apply, OUTER]).then_some(body.len() as u64 / 2)
}

impl Term {
    /// Finds the data that the term encodes, in linear time.
    pub fn decode(&self, budget: &Budget) -> Result<Decoded<'_>, Exhausted> {
        budget.claim(self.nodes.len().saturating_mul(BYTES_A_NODE))?;
        Ok(Decoded::new(self))
    }

    /// The term as [data](Data): `120`, `true`, `[1, 2]`, or `0 or false or []` for `f, x: x`.
    /// Whatever is not data is written in `notation`, and so is data that would read as one of the
    /// term's free variables.
    pub fn to_data(&self, notation: Notation, budget: &Budget) -> Result<String, PrintError> {
        View { outline: self, runs: &[] }.to_data(notation, budget)
    }
}

/// A term, and where in it the lists are.
#[derive(Debug)]
pub struct Decoded<'term> {
    term: &'term Term,
    ends: Vec<u32>,
    /// Whether a list of pairs starts at each position.
    pairs: Vec<bool>,
    /// Whether the body of a fold starts at each position.
    folds: Vec<bool>,
}

impl<'term> Decoded<'term> {
    /// One pass from the right, so that nested lists cost no more than flat ones.
    fn new(term: &'term Term) -> Self {
        let (nodes, ends) = (term.nodes(), term.subterm_ends());
        // How many enclosing binders each subterm refers across. An element must refer to none.
        let mut reach = vec![0_u32; nodes.len()];
        let (mut pairs, mut folds) = (vec![false; nodes.len()], vec![false; nodes.len()]);
        for at in (0..nodes.len()).rev() {
            reach[at] = match nodes[at] {
                Lambda => reach[at + 1].saturating_sub(1),
                Apply => reach[at + 1].max(reach[ends[at + 1] as usize]),
                Bound(index) => index.0 + 1,
                Node::Free(_) => 0,
            };
            let starts = |shape: &[Node]| nodes[at..].starts_with(shape);
            let goes_on = |shape: &[Node], list: &[bool]| {
                let head = at + shape.len();
                starts(shape) && reach[head] == 0 && list[ends[head] as usize]
            };
            pairs[at] = starts(SECOND_OF_TWO) || starts(PRELUDE_NIL) || goes_on(PAIR, &pairs);
            folds[at] = starts(&[INNER]) || goes_on(FOLD_STEP, &folds);
        }
        Self { term, ends, pairs, folds }
    }

    /// What the whole term encodes.
    pub fn data(&self) -> Data<'_> {
        self.data_at(0)
    }

    fn part(&self, at: usize) -> Range<usize> {
        at..self.ends[at] as usize
    }

    fn data_at(&self, at: usize) -> Data<'_> {
        self.datum_at(at).unwrap_or_else(|| {
            let nodes = self.term.nodes[self.part(at)].to_vec();
            Data::Term(Term { nodes, names: self.term.names.clone() })
        })
    }

    /// Anything but a [`Data::Term`].
    fn datum_at(&self, at: usize) -> Option<Data<'_>> {
        let list = |at: usize, link: &'static [Node]| Data::List(Items { decoded: self, at, link });
        Some(match &self.term.nodes[self.part(at)] {
            SECOND_OF_TWO => Data::ZeroFalseOrNil,
            TRUE => Data::True,
            _ if self.pairs[at] => list(at, PAIR),
            [Lambda, Lambda, Apply, ..] if self.folds[at + 2] => list(at + 2, FOLD_STEP),
            nodes => Data::Number(number(nodes)?),
        })
    }

    /// The text of the term that `view` stands for. This must be the decoding of its outline.
    pub(crate) fn text(
        &self,
        view: View<'_>,
        notation: Notation,
        budget: &Budget,
    ) -> Result<String, PrintError> {
        let free: HashSet<Name> = self.term.free_variables().collect();
        let is_free =
            |word: &str| self.term.names.find(word).is_some_and(|name| free.contains(&name));
        let (mut text, mut lists, mut next) = (String::new(), Vec::new(), Some(0));
        while let Some(at) = next {
            let spelling = match self.datum_at(at) {
                Some(Data::List(items)) if items.clone().next_position().is_some() => {
                    lists.try_push((items, ""))?;
                    Some("[".to_owned())
                }
                Some(Data::List(_)) => Some("[]".to_owned()),
                Some(Data::ZeroFalseOrNil) => Some("0 or false or []".to_owned()),
                Some(Data::True) => Some("true".to_owned()),
                Some(Data::Number(pairs)) => {
                    Some((view.omitted(self.part(at)) + pairs).to_string())
                }
                _ => None,
            };
            let piece = match spelling {
                Some(words) if words == "[" || !words.split(" or ").any(is_free) => words,
                _ => {
                    let budget = budget.less(2 * text.len());
                    let term = view.written_out(self.part(at), &budget)?;
                    print::text(&term, &[], notation, &budget.less(term.bytes()))?
                }
            };
            // The budget is looked at once in each 16 KiB of text.
            if (text.len() + piece.len()) >> 14 > text.len() >> 14 {
                budget.claim(text.len() + piece.len() + lists.bytes())?;
            }
            text += &piece;
            next = None;
            while let (None, Some((items, separator))) = (next, lists.last_mut()) {
                next = items.next_position();
                text += if next.is_some() { std::mem::replace(separator, ", ") } else { "]" };
                lists.pop_if(|_| next.is_none());
            }
        }
        Ok(text)
    }
}
