//! Making a failing term small.

use fanmatch_syntax::{Index, Node, Term, TermBuilder};

/// The λs and applications.
pub(super) fn size(term: &Term) -> usize {
    term.nodes().iter().filter(|node| matches!(node, Node::Lambda | Node::Apply)).count()
}

/// Takes the first smaller term that still `fails`, until there is none.
pub(super) fn shrink(mut term: Term, fails: impl Fn(&Term) -> bool) -> Term {
    loop {
        let Some(smaller) = smaller(&term).find(&fails) else { return term };
        term = smaller;
    }
}

/// The term with one subterm replaced by a part of itself, by a variable, or by the identity.
fn smaller(term: &Term) -> impl Iterator<Item = Term> {
    const IDENTITY: [Node; 2] = [Node::Lambda, Node::Bound(Index(0))];
    let (nodes, ends) = (term.nodes(), term.subterm_ends());
    (0..nodes.len()).flat_map(move |at| {
        let part = |start: usize| &nodes[start..ends[start] as usize];
        let mut replacements: Vec<Vec<Node>> = match nodes[at] {
            Node::Apply => vec![part(at + 1).to_vec(), part(ends[at + 1] as usize).to_vec()],
            Node::Lambda => vec![unbound(part(at + 1))],
            _ => Vec::new(),
        };
        replacements
            .extend((0..3).map(|index| vec![Node::Bound(Index(index))]).chain([IDENTITY.to_vec()]));
        replacements.retain(|replacement| replacement.len() < part(at).len());
        let after = &nodes[ends[at] as usize..];
        replacements.into_iter().filter_map(move |replacement| {
            let builder: TermBuilder =
                nodes[..at].iter().chain(&replacement).chain(after).copied().collect();
            builder.finish(term.names().clone()).ok()
        })
    })
}

/// A body without its λ. Its variable, if it is used, becomes that of the next λ out.
fn unbound(body: &[Node]) -> Vec<Node> {
    let mut builder = TermBuilder::default();
    for &node in body {
        builder.push(match node {
            Node::Bound(Index(index)) if index > builder.depth().0 => Node::Bound(Index(index - 1)),
            _ => node,
        });
    }
    builder.nodes().to_vec()
}
