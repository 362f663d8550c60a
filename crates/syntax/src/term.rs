//! Terms, as flat sequences in prefix order.

use crate::{Name, Names, Walk};

/// A de Bruijn index: how many λs lie between a variable and its binder.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Index(pub u32);

/// How many λs enclose a place. A binder's depth identifies it from anywhere in its body.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Depth(pub u32);

/// One constructor of a [`Term`]. Its subterms follow it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// `λ.M`, followed by `M`.
    Lambda,
    /// `M N`, followed by `M` and then `N`.
    Apply,
    /// A variable that a λ binds.
    Bound(Index),
    /// A free variable.
    Free(Name),
}

/// A well-formed λ-term. Equality is equality up to the renaming of bound variables.
///
/// Parse one with [`str::parse`] or a [`Reader`](crate::Reader), or build one with a
/// [`TermBuilder`](crate::TermBuilder). It displays in MLC's notation.
#[derive(Clone)]
pub struct Term {
    pub(crate) nodes: Vec<Node>,
    pub(crate) names: Names,
}

impl Term {
    /// The constructors, in prefix order.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The table that spells the term's free variables. It may hold other names too.
    pub fn names(&self) -> &Names {
        &self.names
    }

    /// Visits the term from left to right.
    pub fn walk(&self) -> Walk<'_> {
        Walk::new(&self.nodes)
    }

    /// The memory that the term holds.
    pub fn bytes(&self) -> usize {
        size_of_val(self.nodes()) + self.names.bytes()
    }

    /// Whether the term has no free variable.
    pub fn is_closed(&self) -> bool {
        self.free_variables().next().is_none()
    }

    /// Each occurrence of a free variable, from left to right.
    pub fn free_variables(&self) -> impl Iterator<Item = Name> {
        self.nodes
            .iter()
            .filter_map(|node| if let Node::Free(name) = node { Some(*name) } else { None })
    }

    /// The names of the free variables, each once, in the order of their first occurrences.
    pub fn free_names(&self) -> Vec<&str> {
        let mut is_seen = vec![false; self.names.len()];
        let first = |name: &Name| !std::mem::replace(&mut is_seen[name.0 as usize], true);
        self.free_variables().filter(first).map(|name| self.names.text(name)).collect()
    }

    /// The term's length in binary lambda calculus, which has no way to write a free variable.
    pub fn blc_bits(&self) -> Option<u64> {
        let bits = |node: &Node| match node {
            Node::Lambda | Node::Apply => Some(2),
            Node::Bound(Index(index)) => Some(2 + u64::from(*index)),
            Node::Free(_) => None,
        };
        self.nodes.iter().map(bits).sum()
    }

    /// For the subterm that starts at each position, the position just past it.
    pub fn subterm_ends(&self) -> Vec<u32> {
        let mut ends = vec![0_u32; self.nodes.len()];
        for (position, node) in self.nodes.iter().enumerate().rev() {
            ends[position] = match node {
                Node::Lambda => ends[position + 1],
                Node::Apply => ends[ends[position + 1] as usize],
                Node::Bound(_) | Node::Free(_) => position as u32 + 1,
            };
        }
        ends
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Self) -> bool {
        self.nodes.len() == other.nodes.len()
            && self.nodes.iter().zip(&other.nodes).all(|pair| match pair {
                (&Node::Free(ours), &Node::Free(theirs)) => {
                    self.names.text(ours) == other.names.text(theirs)
                }
                (ours, theirs) => ours == theirs,
            })
    }
}

impl Eq for Term {}
