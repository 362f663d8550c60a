//! Reading terms as the data they encode.

use crate::print;
use crate::{Budget, Exhausted, FallibleVec, Index, Node, Notation, PrintError, Term};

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
const BYTES_A_NODE: usize = 18;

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

impl<'a> Iterator for Items<'a> {
    type Item = Data<'a>;

    fn next(&mut self) -> Option<Data<'a>> {
        let head = self.at + self.link.len();
        self.decoded.term.nodes[self.at..].starts_with(self.link).then(|| {
            self.at = self.decoded.ends[head] as usize;
            self.decoded.data_at(head)
        })
    }
}

impl Term {
    /// Finds the data that the term encodes, in linear time.
    pub fn decode(&self, budget: &Budget) -> Result<Decoded<'_>, Exhausted> {
        budget.claim(self.nodes.len().saturating_mul(BYTES_A_NODE))?;
        Ok(Decoded::new(self))
    }

    /// The term as [data](Data): `120`, `true`, `[1, 2]`, or `0 or false or []` for `f, x: x`.
    /// Whatever is not data is written in `notation`.
    pub fn to_data(&self, notation: Notation, budget: &Budget) -> Result<String, PrintError> {
        if notation == Notation::Blc8 {
            return Err(PrintError::NotText);
        }
        self.decode(budget)?.text(notation, &budget.less(self.nodes.len() * BYTES_A_NODE))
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

    fn data_at(&self, at: usize) -> Data<'_> {
        let list = |at: usize, link: &'static [Node]| Data::List(Items { decoded: self, at, link });
        match &self.term.nodes[at..self.ends[at] as usize] {
            SECOND_OF_TWO => Data::ZeroFalseOrNil,
            TRUE => Data::True,
            _ if self.pairs[at] => list(at, PAIR),
            [Lambda, Lambda, Apply, ..] if self.folds[at + 2] => list(at + 2, FOLD_STEP),
            [Lambda, Lambda, body @ .., INNER]
                if body.chunks(2).all(|step| step == [Apply, OUTER]) =>
            {
                Data::Number(body.len() as u64 / 2)
            }
            nodes => Data::Term(Term { nodes: nodes.to_vec(), names: self.term.names.clone() }),
        }
    }

    fn text(&self, notation: Notation, budget: &Budget) -> Result<String, PrintError> {
        let (mut text, mut lists, mut next) = (String::new(), Vec::new(), Some(self.data()));
        for round in 0.. {
            budget.poll(round, || text.len() + lists.bytes())?;
            match next {
                Some(Data::ZeroFalseOrNil) => text += "0 or false or []",
                Some(Data::True) => text += "true",
                Some(Data::Number(number)) => text += &number.to_string(),
                Some(Data::Term(term)) => {
                    text += &print::text(&term, &[], notation, &budget.less(2 * text.len()))?
                }
                Some(Data::List(items)) => {
                    text.push('[');
                    lists.try_push((items, ""))?;
                }
                None => text.extend(lists.pop().map(|_| ']')),
            }
            let Some((items, separator)) = lists.last_mut() else { break };
            next = items.next().inspect(|_| text += std::mem::replace(separator, ", "));
        }
        Ok(text)
    }
}
