//! The traversal that stands in for recursion on terms.

use crate::{Depth, Name, Node};

/// What a [`Walk`] meets next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// A λ begins; its body follows.
    Lambda,
    /// The innermost open λ ends.
    EndLambda,
    /// An application begins; its function follows.
    Apply,
    /// The function of the innermost open application ends; its argument follows.
    Argument,
    /// The innermost open application ends.
    EndApply,
    /// The variable of the open λ at this depth.
    Bound(Depth),
    /// A free variable.
    Free(Name),
}

#[derive(Clone, Copy, Debug)]
enum Inside {
    Body,
    Function,
    Argument,
}

/// An iterator over a term that reports where subterms end as well as where they begin.
#[derive(Clone, Debug)]
pub struct Walk<'term> {
    nodes: std::slice::Iter<'term, Node>,
    open: Vec<Inside>,
    depth: u32,
    subterm_ended: bool,
}

impl<'term> Walk<'term> {
    pub(crate) fn new(nodes: &'term [Node]) -> Self {
        Self { nodes: nodes.iter(), open: Vec::new(), depth: 0, subterm_ended: false }
    }
}

impl Iterator for Walk<'_> {
    type Item = Event;

    #[inline]
    fn next(&mut self) -> Option<Event> {
        if self.subterm_ended {
            return Some(match self.open.pop()? {
                Inside::Body => {
                    self.depth -= 1;
                    Event::EndLambda
                }
                Inside::Function => {
                    self.open.push(Inside::Argument);
                    self.subterm_ended = false;
                    Event::Argument
                }
                Inside::Argument => Event::EndApply,
            });
        }
        let node = *self.nodes.next()?;
        self.subterm_ended = matches!(node, Node::Bound(_) | Node::Free(_));
        Some(match node {
            Node::Lambda => {
                self.open.push(Inside::Body);
                self.depth += 1;
                Event::Lambda
            }
            Node::Apply => {
                self.open.push(Inside::Function);
                Event::Apply
            }
            Node::Bound(index) => Event::Bound(Depth(self.depth - 1 - index.0)),
            Node::Free(name) => Event::Free(name),
        })
    }
}
