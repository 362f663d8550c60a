//! The ways between the nodes of a term that its prefix order does not show.

use fanmatch_syntax::{Budget, Exhausted, FallibleVec, Index, Node, Term};

pub(crate) const UNUSED: u32 = u32::MAX;

/// The tables, which serve one term after another.
#[derive(Default)]
pub(crate) struct Linker {
    links: Vec<u32>,
    binders: Vec<u32>,
    /// The applications that lack their arguments, each with the number of λs around it.
    applications: Vec<(u32, u32)>,
}

impl Linker {
    /// Finds for an application the position of its argument; for a bound variable, that of its
    /// binder; and for a λ, [`UNUSED`] if its variable is.
    pub(crate) fn link(&mut self, term: &Term, budget: &Budget) -> Result<&mut [u32], Exhausted> {
        let Self { links, binders, applications } = self;
        budget.check(size_of::<u32>() * term.nodes().len())?;
        links.clear();
        links.try_resize(term.nodes().len(), UNUSED)?;
        for (at, node) in term.nodes().iter().enumerate() {
            budget.poll(at, || links.bytes() + binders.bytes() + applications.bytes())?;
            match *node {
                Node::Lambda => binders.try_push(at as u32)?,
                Node::Apply => applications.try_push((at as u32, binders.len() as u32))?,
                Node::Bound(Index(index)) => {
                    let binder = binders[binders.len() - 1 - index as usize];
                    (links[at], links[binder as usize]) = (binder, 0);
                }
                Node::Free(_) => {}
            }
            if matches!(node, Node::Bound(_) | Node::Free(_))
                && let Some((application, depth)) = applications.pop()
            {
                links[application as usize] = at as u32 + 1;
                binders.truncate(depth as usize);
            }
        }
        // These two are not needed again, and in a deep term they are large.
        const KEPT: usize = 256;
        binders.clear();
        binders.shrink_to(KEPT);
        applications.shrink_to(KEPT);
        Ok(links)
    }
}
