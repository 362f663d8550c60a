//! Putting a copy of each definition at each of its uses.

use fanmatch_syntax::{Budget, Depth, Exhausted, Node, Program, Term, TermBuilder};

/// Substitution can double a term with each definition, so it may add only this many nodes.
const MOST_ADDED_NODES: usize = 1 << 20;

/// The program's term with its definitions substituted. If that would add more than 2²⁰ nodes, the
/// definitions stay shared and the term is returned as it is.
pub fn substitute_definitions(program: &Program, budget: &Budget) -> Result<Term, Exhausted> {
    Ok(Substituted::new(program, budget)?.term)
}

/// The program with each outermost definition put in at its uses, and with its binders' names.
/// There is none if it would have more than `most_nodes`.
pub fn unfold_definitions(
    program: &Program,
    most_nodes: usize,
    budget: &Budget,
) -> Result<Option<Program>, Exhausted> {
    let source = program.term();
    let rounds = most_nodes.saturating_mul(2).saturating_add(MOST_ADDED_NODES);
    let copy = Substituted::copy(source, program.definitions(), rounds, budget)?;
    let Some(Substituted { term, origins }) =
        copy.filter(|copy| copy.term.nodes().len() <= most_nodes)
    else {
        return Ok(None);
    };
    budget.claim(source.bytes() + 8 * term.bytes())?;
    let lambdas = (0..).zip(source.nodes()).filter(|(_, node)| **node == Node::Lambda);
    let lambdas: Vec<u32> = lambdas.map(|(position, _)| position).collect();
    let name = |origin| program.binder_names().get(lambdas.binary_search(origin).ok()?).copied();
    Ok(Some(match origins.iter().map(name).collect::<Option<Vec<_>>>() {
        Some(names) => Program::with_binder_names(term, &names),
        None => term.into(),
    }))
}

pub(crate) struct Substituted {
    pub(crate) term: Term,
    /// For each λ in prefix order, its position in the program's term.
    pub(crate) origins: Vec<u32>,
}

/// The rest of a subterm that is being copied.
struct Copying {
    position: u32,
    end: u32,
    /// The definitions that the subterm sees, and the depth at which its copy stands.
    visible: u32,
    base: Depth,
}

impl Substituted {
    pub(crate) fn new(program: &Program, budget: &Budget) -> Result<Self, Exhausted> {
        let source = program.term();
        let most = source.nodes().len() + MOST_ADDED_NODES;
        match Self::copy(source, program.definitions(), most, budget)? {
            Some(substituted) => Ok(substituted),
            None => Self::copy(source, 0, most, budget)?.ok_or(Exhausted::Addresses),
        }
    }

    /// The term is `definitions` times `@ λ`, then the body, then the values from last to first.
    fn copy(
        source: &Term,
        definitions: usize,
        most: usize,
        budget: &Budget,
    ) -> Result<Option<Self>, Exhausted> {
        budget.claim(source.bytes())?;
        let ends = source.subterm_ends();
        let subterm = |position: u32, visible: u32, base: Depth| Copying {
            position,
            end: ends[position as usize],
            visible,
            base,
        };
        let mut copies = vec![subterm(2 * definitions as u32, definitions as u32, Depth(0))];
        let (mut term, mut origins) = (TermBuilder::default(), Vec::new());
        // Aliases add no nodes, so it is the rounds that are capped.
        for round in 0..=most {
            budget.poll(round, || source.bytes() + 2 * term.bytes())?;
            let Some(copy) = copies.last_mut() else {
                return Ok(term
                    .finish(source.names().clone())
                    .ok()
                    .map(|term| Self { term, origins }));
            };
            let (position, visible, own) =
                (copy.position, copy.visible, term.depth().0 - copy.base.0);
            copy.position += 1;
            if copy.position == copy.end {
                copies.pop();
            }
            match source.nodes()[position as usize] {
                Node::Bound(index) if index.0 >= own => {
                    let definition = visible - 1 - (index.0 - own);
                    copies.push(subterm(
                        ends[2 * definition as usize + 1],
                        definition,
                        term.depth(),
                    ));
                }
                node => {
                    origins.extend((node == Node::Lambda).then_some(position));
                    term.push(node);
                }
            }
        }
        Ok(None)
    }
}
