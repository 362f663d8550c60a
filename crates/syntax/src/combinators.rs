//! From λ-terms to `S`, `K` and `I`.
//!
//! This is Curry's bracket abstraction with η, and with one of John Tromp's rules: `P (Q M)` is first
//! made `S (K P) Q M`, if `P` and `Q` have no bound variable. Without that rule each abstraction
//! works again through all that the earlier ones added, and the result can be cubic. With it an
//! abstraction adds at most eight combinators for each application of the source and three for
//! itself, amortised. So a term of n nodes gives at most n² + n combinators and variables.

use crate::notations::ski::{Combinator, bare_variable};
use crate::{Budget, Exhausted, FallibleVec, Index, Name, Names, Node, Term};

#[derive(Clone, Copy)]
struct Id(u32);

const S: Id = Id(0);
const K: Id = Id(1);
const I: Id = Id(2);

#[derive(Clone, Copy)]
enum Shape {
    Combinator(Combinator),
    Free(Name),
    /// The variable of the λ that is its part's [`reach`](Part::reach).
    Bound,
    Apply(Id, Id),
}

#[derive(Clone, Copy)]
struct Part {
    shape: Shape,
    /// The innermost λ whose variable it has, counting the outermost as 1; or 0.
    reach: u32,
    /// Its combinators and variables, up to the most that the type holds.
    leaves: u32,
}

/// What waits for the translation of a subterm.
enum Frame {
    Body,
    Function,
    Argument(Id),
}

struct Graph<'budget> {
    parts: Vec<Part>,
    budget: &'budget Budget,
}

/// The text of a term whose outermost redexes are these many `definitions`. Each is put in at its
/// uses, unless that gives more leaves than the term has nodes, and than the redexes would give.
pub(crate) fn text(term: &Term, definitions: usize, budget: &Budget) -> Result<Vec<u8>, Exhausted> {
    let leaf = |own| Part { shape: Shape::Combinator(own), reach: 0, leaves: 1 };
    let parts = [Combinator::S, Combinator::K, Combinator::I].map(leaf).into();
    let (mut graph, mut whole) = (Graph { parts, budget }, None);
    if definitions > 0 {
        budget.claim(term.bytes())?;
        let (ends, mut values) = (term.subterm_ends(), Vec::new());
        // The redexes come first, then the body, and then the values from the last to the first.
        let starts = (0..definitions).map(|at| ends[2 * at + 1] as usize);
        for start in starts.chain([2 * definitions]) {
            let value = graph.translate(&term.nodes()[start..], &values, u32::MAX)?;
            values.extend(value);
        }
        whole = values.pop();
    }
    let (rival, nodes) = (whole.map_or(u32::MAX, |whole| graph.part(whole).leaves), term.nodes());
    let shared = match rival as usize > nodes.len() {
        // Only η makes a part shorter, by one leaf for each λ.
        true => graph.translate(nodes, &[], rival.saturating_add(nodes.len() as u32))?,
        false => None,
    };
    let shortest = whole.into_iter().chain(shared).min_by_key(|&own| graph.part(own).leaves);
    graph.write(shortest.expect("only a rival ends a translation"), term.names(), term.is_closed())
}

impl Graph<'_> {
    fn part(&self, id: Id) -> Part {
        self.parts[id.0 as usize]
    }

    fn add(&mut self, part: Part) -> Result<Id, Exhausted> {
        // The stacks have at most one entry for each part.
        self.budget.poll(self.parts.len(), || self.parts.bytes() + 8 * self.parts.len())?;
        let id = u32::try_from(self.parts.len()).map_err(|_| Exhausted::Addresses)?;
        self.parts.try_push(part).map(|()| Id(id))
    }

    fn apply(&mut self, function: Id, argument: Id) -> Result<Id, Exhausted> {
        let (left, right) = (self.part(function), self.part(argument));
        let (reach, leaves) =
            (left.reach.max(right.reach), left.leaves.saturating_add(right.leaves));
        self.add(Part { shape: Shape::Apply(function, argument), reach, leaves })
    }

    /// `S left right`
    fn fuse(&mut self, left: Id, right: Id) -> Result<Id, Exhausted> {
        let partial = self.apply(S, left)?;
        self.apply(partial, right)
    }

    /// The subterm that `nodes` begin with, under λs for the `values`. It gives up on a part with
    /// more than the `most` leaves.
    fn translate(
        &mut self,
        nodes: &[Node],
        values: &[Id],
        most: u32,
    ) -> Result<Option<Id>, Exhausted> {
        let (mut frames, mut depth) = (Vec::new(), 0);
        for (round, &node) in nodes.iter().enumerate() {
            self.budget.poll(round, || self.parts.bytes() + frames.bytes())?;
            let mut done = match node {
                Node::Lambda => {
                    depth += 1;
                    frames.try_push(Frame::Body)?;
                    continue;
                }
                Node::Apply => {
                    frames.try_push(Frame::Function)?;
                    continue;
                }
                Node::Bound(Index(index)) if index >= depth => {
                    values[values.len() - 1 - (index - depth) as usize]
                }
                Node::Bound(Index(index)) => {
                    self.add(Part { shape: Shape::Bound, reach: depth - index, leaves: 1 })?
                }
                Node::Free(name) => {
                    self.add(Part { shape: Shape::Free(name), reach: 0, leaves: 1 })?
                }
            };
            loop {
                done = match frames.pop() {
                    _ if self.part(done).leaves > most => return Ok(None),
                    None => return Ok(Some(done)),
                    Some(Frame::Function) => break frames.push(Frame::Argument(done)),
                    Some(Frame::Argument(function)) => self.apply(function, done)?,
                    Some(Frame::Body) => {
                        depth -= 1;
                        self.abstraction(done, depth + 1)?
                    }
                };
            }
        }
        unreachable!("a term is well formed")
    }

    /// `[x] body`, where `x` is the variable of the λ at `reach`, and no λ is further in.
    fn abstraction(&mut self, body: Id, reach: u32) -> Result<Id, Exhausted> {
        // A gap joins the last two results.
        let (mut tasks, mut results) = (vec![Some(body)], Vec::new());
        while let Some(task) = tasks.pop() {
            let result = match task.map(|id| (id, self.part(id))) {
                None => {
                    let (right, left) =
                        results.pop().zip(results.pop()).expect("both parts are done");
                    self.fuse(left, right)?
                }
                Some((id, part)) if part.reach < reach => self.apply(K, id)?,
                Some((_, Part { shape: Shape::Apply(function, argument), .. })) => {
                    match (self.part(function).reach, self.part(argument).shape) {
                        (outer, Shape::Bound) if outer < reach => function,
                        (0, Shape::Apply(inner, rest)) if self.part(inner).reach == 0 => {
                            let constant = self.apply(K, function)?;
                            let composed = self.fuse(constant, inner)?;
                            tasks.push(Some(self.apply(composed, rest)?));
                            continue;
                        }
                        _ => {
                            tasks.make_room(3)?;
                            tasks.extend([None, Some(argument), Some(function)]);
                            continue;
                        }
                    }
                }
                Some(_) => I,
            };
            results.try_push(result)?;
        }
        Ok(results[0])
    }

    /// Only a term that `is_closed` is written without blanks, so that no variables make a word.
    fn write(&self, whole: Id, names: &Names, is_closed: bool) -> Result<Vec<u8>, Exhausted> {
        let leaves = self.part(whole).leaves;
        self.budget.claim(self.parts.bytes().saturating_add(leaves as usize))?;
        if leaves == u32::MAX {
            return Err(Exhausted::Addresses);
        }
        // The arguments that are still to come. A gap closes a parenthesis.
        let (mut text, mut waiting, mut round) = (Vec::new(), vec![Some(whole)], 0);
        while let Some(next) = waiting.pop() {
            round += 1;
            self.budget.poll(round, || self.parts.bytes() + text.len() + waiting.bytes())?;
            let Some(mut head) = next else {
                text.try_push(b')')?;
                continue;
            };
            let is_argument = !text.is_empty();
            if is_argument && !is_closed {
                text.try_push(b' ')?;
            }
            if is_argument && matches!(self.part(head).shape, Shape::Apply(..)) {
                text.try_push(b'(')?;
                waiting.push(None);
            }
            let pieces = loop {
                match self.part(head).shape {
                    Shape::Apply(function, argument) => {
                        waiting.try_push(Some(argument))?;
                        head = function;
                    }
                    Shape::Combinator(own) => break ["", own.name(), ""],
                    Shape::Free(name) => match names.text(name) {
                        name if bare_variable(name) == Some(name) => break ["", name, ""],
                        name => break ["{", name, "}"],
                    },
                    Shape::Bound => unreachable!("every λ has been abstracted"),
                }
            };
            text.make_room(pieces[1].len() + 2)?;
            pieces.iter().for_each(|piece| text.extend(piece.as_bytes()));
        }
        Ok(text)
    }
}
