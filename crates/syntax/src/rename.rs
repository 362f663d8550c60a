//! Keeping binders' names, except where one would capture a variable.

use foldhash::HashMap;

use crate::{Depth, Event, Name, Node, Program, Term};

/// A variable, by the position of its binder or by its free name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Variable {
    Bound(u32),
    Free(Name),
}

const NEVER: u32 = u32::MAX;
/// After `x'` and `x''` come `x1`, `x2` and so on.
const MOST_PRIMES: u32 = 2;

impl Program {
    /// `term` with names for its binders, one for each λ in prefix order, from [`Term::names`].
    /// A binder keeps its name unless it would capture a variable; then it gets primes or a number.
    /// Those with an empty name or none are called `x`.
    pub fn with_binder_names(mut term: Term, wishes: &[Name]) -> Self {
        let (ends, occurrences) = (term.subterm_ends(), occurrences(&term));
        // Where each variable next occurs, and for each occurrence the one after it.
        let mut next: HashMap<Variable, u32> = HashMap::default();
        let mut after = vec![NEVER; occurrences.len()];
        for (position, variable) in occurrences.iter().enumerate().rev() {
            if let Some(variable) = *variable {
                after[position] = next.insert(variable, position as u32).unwrap_or(NEVER);
            }
        }

        let mut meanings: HashMap<Name, Variable> = HashMap::default();
        let mut attempts: HashMap<Name, u32> = HashMap::default();
        let mut scope: Vec<(u32, Name, Option<Variable>)> = Vec::new();
        let mut binders = Vec::new();
        let Term { nodes, names } = &mut term;
        for (position, node) in (0..).zip(&*nodes) {
            while let Some((_, name, hidden)) = scope.pop_if(|(end, ..)| *end <= position) {
                meanings.insert(name, hidden.unwrap_or(Variable::Free(name)));
            }
            if let Some(variable) = occurrences[position as usize] {
                next.insert(variable, after[position as usize]);
            } else if *node == Node::Lambda {
                let end = ends[position as usize];
                let captures = |name: Name| {
                    let meant = meanings.get(&name).copied().unwrap_or(Variable::Free(name));
                    next.get(&meant).is_some_and(|&occurrence| occurrence < end)
                };
                let wish =
                    wishes.get(binders.len()).copied().filter(|&wish| !names.text(wish).is_empty());
                let wish = wish.unwrap_or_else(|| names.intern("x"));
                let (mut name, mut primes) = (wish, 0);
                while captures(name) {
                    primes += 1;
                    let suffix = if primes <= MOST_PRIMES {
                        "'".repeat(primes as usize)
                    } else {
                        attempts.entry(wish).and_modify(|last| *last += 1).or_insert(1).to_string()
                    };
                    name = names.intern(&format!("{}{suffix}", names.text(wish)));
                }
                scope.push((end, name, meanings.insert(name, Variable::Bound(position))));
                binders.push(name);
            }
        }
        Self { binders, ..term.into() }
    }
}

/// The variable at each position that has one.
fn occurrences(term: &Term) -> Vec<Option<Variable>> {
    let (mut found, mut binders) = (Vec::new(), Vec::new());
    for event in term.walk() {
        match event {
            Event::Lambda => {
                binders.push(found.len() as u32);
                found.push(None);
            }
            Event::Apply => found.push(None),
            Event::Bound(Depth(depth)) => {
                found.push(Some(Variable::Bound(binders[depth as usize])))
            }
            Event::Free(name) => found.push(Some(Variable::Free(name))),
            Event::EndLambda => drop(binders.pop()),
            Event::Argument | Event::EndApply => {}
        }
    }
    found
}
