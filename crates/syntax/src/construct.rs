//! Building terms from their parts, and what else makes a term an ordinary value.

use std::hash::{Hash, Hasher};

use crate::Depth;
use crate::{Names, Node, Term, TermBuilder};

/// Each of these takes time in proportion to its result. To build a large term in linear time, use
/// a [`TermBuilder`].
///
/// ```
/// use fanmatch_syntax::Term;
///
/// let body = Term::apply(Term::variable("f"), Term::variable("x"));
/// assert_eq!(Term::lambda("x", body).to_string(), "v1: f v1");
/// ```
impl Term {
    /// The free variable `name`.
    pub fn variable(name: &str) -> Self {
        let mut names = Names::default();
        Self { nodes: vec![Node::Free(names.intern(name))], names }
    }

    /// `λname.body`, which binds the free variable `name` of `body`.
    pub fn lambda(name: &str, body: Self) -> Self {
        let (bound, mut builder) = (body.names.find(name), TermBuilder::default());
        builder.push(Node::Lambda);
        for node in body.nodes {
            match node {
                Node::Free(name) if Some(name) == bound => builder.push_variable(Depth(0)),
                other => builder.push(other),
            }
        }
        builder.into_term(body.names)
    }

    /// `function argument`
    pub fn apply(function: Self, argument: Self) -> Self {
        let Self { mut nodes, mut names } = function;
        nodes.insert(0, Node::Apply);
        nodes.extend(argument.nodes.iter().map(|&node| match node {
            Node::Free(name) => Node::Free(names.intern(argument.names.text(name))),
            other => other,
        }));
        Self { nodes, names }
    }
}

/// Terms that are equal up to the renaming of bound variables have one hash.
impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        for node in &self.nodes {
            match node {
                Node::Free(name) => self.names.text(*name).hash(state),
                other => other.hash(state),
            }
        }
    }
}

/// A string in MLC's notation, with no prelude. A name that it cannot write is an error.
#[cfg(feature = "serde")]
impl serde::Serialize for Term {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.to_text(crate::Notation::Mlc).map_err(serde::ser::Error::custom)?.serialize(serializer)
    }
}

#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for Term {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::parse_plain(&String::deserialize(deserializer)?).map_err(serde::de::Error::custom)
    }
}
