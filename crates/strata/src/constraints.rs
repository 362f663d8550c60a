//! Each class of types has an integer level. These are the constraints on them:
//!
//! 1. An arrow's domain and codomain are at its level or above.
//! 2. The type of a variable that is used twice is strictly above its λ.
//! 3. Every λ and `@` between a binder and an occurrence of its variable is at the binder's level or
//!    above.
//! 4. An arrow that can be a neutral term is at its codomain's level, because root read-back lets
//!    fans copy neutral terms.
//!
//! They can be solved exactly when no strict one lies on a cycle.

use fanmatch_syntax::{Budget, Event, Exhausted, Term};

use crate::graph;
use crate::types::{Arrow, Type, Types};

/// The position of a λ whose variable breaks the second constraint, if there is one.
pub(crate) fn unsatisfiable_binder(term: &Term, budget: &Budget) -> Result<Option<u32>, Exhausted> {
    let mut inference = Inference::default();
    for (round, event) in term.walk().enumerate() {
        budget.poll(round, || 0)?;
        inference.visit(event, budget)?;
    }
    let Inference { mut types, mut rises, shared, free, values, .. } = inference;
    for class in (0..types.len() as u32).map(Type) {
        if let Some(Arrow { domain, codomain }) = types.arrow(class) {
            rises.extend([[class, domain], [class, codomain]]);
        }
    }
    constrain_reader(&mut types, values[0], &free, &mut rises, budget)?;
    let mut edges = Vec::with_capacity(rises.len());
    for (round, rise) in rises.into_iter().enumerate() {
        budget.poll(round, || 0)?;
        edges.push(rise.map(|end| types.class(end).0));
    }
    let components = graph::components(types.len(), edges, budget)?;
    let mut component = |member: Type| components[types.class(member).0 as usize];
    let failed =
        shared.into_iter().filter(|binder| component(binder.lambda) == component(binder.variable));
    Ok(failed.map(|binder| binder.position).min())
}

#[derive(Clone, Copy)]
struct Binder {
    position: u32,
    lambda: Type,
    variable: Type,
    /// The variable's latest occurrence.
    latest: Option<u32>,
}

/// A node of the term, by its position.
#[derive(Clone, Copy)]
struct Place {
    /// The nearest ancestor that no binder has yet claimed, or one on the way to it.
    above: u32,
    /// At a λ or `@` that no binder has yet claimed: its arrow type.
    arrow: Option<Type>,
    /// At a variable: its previous occurrence.
    previous: Option<u32>,
}

#[derive(Default)]
struct Inference {
    types: Types,
    /// Pairs whose second is at the level of the first or above.
    rises: Vec<[Type; 2]>,
    shared: Vec<Binder>,
    free: Vec<Type>,
    /// The types of the subterms that have ended and whose parents have not.
    values: Vec<Type>,
    places: Vec<Place>,
    open: Vec<u32>,
    binders: Vec<Binder>,
}

impl Inference {
    fn visit(&mut self, event: Event, budget: &Budget) -> Result<(), Exhausted> {
        let position = self.places.len() as u32;
        let place =
            Place { above: self.open.last().copied().unwrap_or(0), arrow: None, previous: None };
        match event {
            Event::Lambda | Event::Apply => {
                self.places.push(place);
                self.open.push(position);
                if event == Event::Lambda {
                    let variable = self.types.add(None);
                    self.binders.push(Binder {
                        position,
                        lambda: variable,
                        variable,
                        latest: None,
                    });
                }
            }
            Event::Bound(depth) => {
                let binder = &mut self.binders[depth.0 as usize];
                self.places.push(Place { previous: binder.latest.replace(position), ..place });
                self.values.push(binder.variable);
            }
            // No fan shares a free variable, so each occurrence may have a type of its own.
            Event::Free(_) => {
                let own = self.types.add(None);
                self.places.push(place);
                self.values.push(own);
                self.free.push(own);
            }
            Event::Argument => {}
            Event::EndApply => self.end_application(budget)?,
            Event::EndLambda => self.end_lambda(),
        }
        Ok(())
    }

    fn end_application(&mut self, budget: &Budget) -> Result<(), Exhausted> {
        let (Some(domain), Some(function), Some(position)) =
            (self.values.pop(), self.values.pop(), self.open.pop())
        else {
            return Ok(());
        };
        let class = self.types.class(function);
        let codomain = match self.types.arrow(class) {
            Some(arrow) => {
                self.types.unify(arrow.domain, domain, budget).map(|()| arrow.codomain)?
            }
            None => {
                let codomain = self.types.add(None);
                let arrow = self.types.add(Some(Arrow { domain, codomain }));
                self.types.unify(class, arrow, budget).map(|()| codomain)?
            }
        };
        self.places[position as usize].arrow = Some(function);
        self.values.push(codomain);
        Ok(())
    }

    fn end_lambda(&mut self) {
        let (Some(codomain), Some(binder), Some(position)) =
            (self.values.pop(), self.binders.pop(), self.open.pop())
        else {
            return;
        };
        let lambda = self.types.add(Some(Arrow { domain: binder.variable, codomain }));
        let (mut occurrence, mut uses) = (binder.latest, 0);
        while let Some(at) = occurrence {
            self.claim_path(at, position, lambda);
            (occurrence, uses) = (self.places[at as usize].previous, uses + 1);
        }
        if uses > 1 {
            self.shared.push(Binder { lambda, ..binder });
        }
        self.places[position as usize].arrow = Some(lambda);
        self.values.push(lambda);
    }

    /// The third constraint. A node that an inner binder has claimed needs no more, for that binder
    /// is on the path as well. So each node is claimed once, and later paths skip it.
    fn claim_path(&mut self, mut at: u32, binder: u32, lambda: Type) {
        while at != binder {
            let place = &mut self.places[at as usize];
            self.rises.extend(place.arrow.take().map(|arrow| [lambda, arrow]));
            at = std::mem::replace(&mut place.above, binder);
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// The reader takes values of this type apart.
    Observed,
    /// Values of this type can be neutral terms.
    Neutral,
}

/// The fourth constraint. An arrow's codomain has its role, and its domain has the other.
fn constrain_reader(
    types: &mut Types,
    root: Type,
    free: &[Type],
    rises: &mut Vec<[Type; 2]>,
    budget: &Budget,
) -> Result<(), Exhausted> {
    let mut seen = vec![[false; 2]; types.len()];
    let mut pending = vec![(root, Role::Observed)];
    pending.extend(free.iter().map(|&variable| (variable, Role::Neutral)));
    let mut round = 0;
    while let Some((member, role)) = pending.pop() {
        round += 1;
        budget.poll(round, || 0)?;
        let class = types.class(member);
        let Some(Arrow { domain, codomain }) = types.arrow(class) else { continue };
        if std::mem::replace(&mut seen[class.0 as usize][role as usize], true) {
            continue;
        }
        let opposite = if role == Role::Neutral { Role::Observed } else { Role::Neutral };
        pending.extend([(domain, opposite), (codomain, role)]);
        if role == Role::Neutral {
            rises.push([codomain, class]);
        }
    }
    Ok(())
}
