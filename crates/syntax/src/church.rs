//! Reading terms as the data they encode.

use crate::print;
use crate::{Budget, Index, Node, Notation, PrintError, Term};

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

/// The tables of a [`Decoder`] and its stack, for each node of the term.
const BYTES_A_NODE: usize = 18;

impl Term {
    /// The term as data: `120`, `true`, `[1, 2]`, or `0 or false or []` for `f, x: x`.
    ///
    /// A list is a chain of pairs that ends in the prelude's `[]` or in false, or a right fold.
    /// Whatever is not data is written in `notation`.
    pub fn to_data(&self, notation: Notation, budget: &Budget) -> Result<String, PrintError> {
        if notation == Notation::Blc8 {
            return Err(PrintError::NotText);
        }
        let held = self.nodes.len().saturating_mul(BYTES_A_NODE);
        budget.check(held)?;
        Decoder::new(self).text(notation, &budget.less(held))
    }
}

#[derive(Clone, Copy)]
enum Task {
    Value(u32),
    /// What follows the element that ends here.
    RestOfPairs(u32),
    RestOfFold(u32),
}

struct Decoder<'term> {
    term: &'term Term,
    ends: Vec<u32>,
    /// Whether a list of pairs starts at each position.
    pairs: Vec<bool>,
    /// Whether the body of a fold starts at each position.
    folds: Vec<bool>,
}

impl<'term> Decoder<'term> {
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

    fn text(&self, notation: Notation, budget: &Budget) -> Result<String, PrintError> {
        let mut text = String::new();
        let mut tasks = vec![Task::Value(0)];
        while let Some(task) = tasks.pop() {
            let (at, separator) = match task {
                Task::Value(at) => (at as usize, "["),
                Task::RestOfPairs(at) | Task::RestOfFold(at) => (at as usize, ", "),
            };
            budget.poll(at, || text.len())?;
            let nodes = &self.term.nodes[at..self.ends[at] as usize];
            let (head, rest): (usize, fn(u32) -> Task) = match task {
                Task::Value(_) | Task::RestOfPairs(_)
                    if self.pairs[at] && nodes.starts_with(PAIR) =>
                {
                    (at + PAIR.len(), Task::RestOfPairs)
                }
                Task::Value(_)
                    if matches!(nodes, [Lambda, Lambda, Apply, ..]) && self.folds[at + 2] =>
                {
                    (at + 2 + FOLD_STEP.len(), Task::RestOfFold)
                }
                Task::RestOfFold(_) if nodes.starts_with(FOLD_STEP) => {
                    (at + FOLD_STEP.len(), Task::RestOfFold)
                }
                Task::Value(_) => {
                    text += &self.scalar(nodes, notation, &budget.less(2 * text.len()))?;
                    continue;
                }
                Task::RestOfPairs(_) | Task::RestOfFold(_) => {
                    text.push(']');
                    continue;
                }
            };
            text.push_str(separator);
            tasks.extend([rest(self.ends[head]), Task::Value(head as u32)]);
        }
        Ok(text)
    }

    fn scalar(
        &self,
        nodes: &[Node],
        notation: Notation,
        budget: &Budget,
    ) -> Result<String, PrintError> {
        Ok(match nodes {
            SECOND_OF_TWO => "0 or false or []".to_owned(),
            TRUE => "true".to_owned(),
            PRELUDE_NIL => "[]".to_owned(),
            [Lambda, Lambda, body @ .., INNER]
                if body.chunks(2).all(|step| step == [Apply, OUTER]) =>
            {
                (body.len() / 2).to_string()
            }
            _ => {
                let term = Term { nodes: nodes.to_vec(), names: self.term.names.clone() };
                print::text(&term, &[], notation, budget)?
            }
        })
    }
}
