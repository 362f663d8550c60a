//! η-reduction, in linear time.

use crate::{Budget, Depth, Event, Exhausted, Node, Term, TermBuilder};

/// The tables below and the result, for each node of the term.
const BYTES_A_NODE: usize = 28;

/// A λ whose body is being read.
struct Binder {
    position: u32,
    uses: u32,
    last_use: u32,
}

impl Term {
    /// The term with every `λx.M x`, where `x` is not free in `M`, replaced by `M`.
    pub fn eta_reduced(&self, budget: &Budget) -> Result<Term, Exhausted> {
        budget.claim(self.nodes.len().saturating_mul(BYTES_A_NODE))?;
        let mut dropped = self.eta_redexes(budget)?.into_iter();
        let mut reduced = TermBuilder::default();
        let mut new_depths: Vec<Depth> = Vec::new();
        for (round, event) in self.walk().enumerate() {
            budget.poll(round, || 0)?;
            let mut kept = || dropped.next() == Some(false);
            match event {
                Event::Lambda => {
                    new_depths.push(reduced.depth());
                    if kept() {
                        reduced.push(Node::Lambda);
                    }
                }
                Event::EndLambda => drop(new_depths.pop()),
                Event::Apply if kept() => reduced.push(Node::Apply),
                Event::Bound(binder) if kept() => {
                    reduced.push_variable(new_depths[binder.0 as usize]);
                }
                Event::Free(name) if kept() => reduced.push(Node::Free(name)),
                _ => {}
            }
        }
        Ok(reduced.into_term(self.names.clone()))
    }

    /// Marks the λ, the application and the variable of each η-redex, innermost first.
    ///
    /// A step removes no other binder's variable, so uses can be counted in the original term.
    fn eta_redexes(&self, budget: &Budget) -> Result<Vec<bool>, Exhausted> {
        let mut dropped = vec![false; self.nodes.len()];
        // For an application: where its function and its argument start, once they are reduced.
        let mut parts = vec![[0_u32; 2]; self.nodes.len()];
        let mut binders: Vec<Binder> = Vec::new();
        let mut applications: Vec<u32> = Vec::new();
        let mut position = 0;
        // Where the subterm that ended last starts, once it is reduced.
        let mut ended = 0;
        for (round, event) in self.walk().enumerate() {
            budget.poll(round, || 0)?;
            match event {
                Event::Lambda => binders.push(Binder { position, uses: 0, last_use: 0 }),
                Event::Apply => applications.push(position),
                Event::Free(_) => ended = position,
                Event::Bound(depth) => {
                    let binder = &mut binders[depth.0 as usize];
                    binder.uses += 1;
                    binder.last_use = position;
                    ended = position;
                }
                Event::Argument => parts[applications[applications.len() - 1] as usize][0] = ended,
                Event::EndApply => {
                    let Some(application) = applications.pop() else { break };
                    parts[application as usize][1] = ended;
                    ended = application;
                }
                Event::EndLambda => {
                    let Some(binder) = binders.pop() else { break };
                    let [function, argument] = parts[ended as usize];
                    let is_application = self.nodes[ended as usize] == Node::Apply;
                    if is_application && binder.uses == 1 && argument == binder.last_use {
                        for node in [binder.position, ended, argument] {
                            dropped[node as usize] = true;
                        }
                        ended = function;
                    } else {
                        ended = binder.position;
                    }
                }
            }
            if !matches!(event, Event::Argument | Event::EndApply | Event::EndLambda) {
                position += 1;
            }
        }
        Ok(dropped)
    }
}
