//! Watching a machine work.

use std::fmt;

use fanmatch_net::{Identity, Net, Port};
use fanmatch_rules::{Marking, PhiEntry, Rule, Triple};
use fanmatch_syntax::{Names, Node};

/// A machine between two interactions.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Scene<'machine> {
    /// The net.
    pub net: &'machine Net,
    /// The demand path from `p`: each consumer, by the port on which it is needed. Before an
    /// interaction, the last one and what it faces are the active pair.
    pub path: &'machine [Port],
    /// What the agents carry.
    pub marking: Marking,
    /// The spellings of free variables.
    pub names: &'machine Names,
    /// What root read-back has written so far.
    pub streamed: &'machine [Node],
    pub(crate) phi: &'machine dyn Lookup,
}

/// Hides the rule system's type, so that an observer serves them all.
pub(crate) trait Lookup {
    fn entry(&self, i: Identity, j: Identity) -> Option<PhiEntry>;
    fn triple(&self, identity: Identity) -> Option<Triple>;
}

impl<S: fanmatch_rules::RuleSystem> Lookup for S {
    fn entry(&self, i: Identity, j: Identity) -> Option<PhiEntry> {
        S::entry(self, i, j)
    }

    fn triple(&self, identity: Identity) -> Option<Triple> {
        S::triple(self, identity)
    }
}

impl Scene<'_> {
    /// The last consumer on the path and the agent that it faces.
    pub fn pair(&self) -> Option<[Port; 2]> {
        self.path.last().map(|&needed| [needed, self.net.source(needed)])
    }

    /// The entry of φ for these two identities, in either order.
    pub fn phi(&self, i: Identity, j: Identity) -> Option<PhiEntry> {
        self.phi.entry(i, j)
    }

    /// How the identity was made, if it has a history.
    pub fn triple(&self, identity: Identity) -> Option<Triple> {
        self.phi.triple(identity)
    }
}

impl fmt::Debug for Scene<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Scene").field("path", &self.path).finish_non_exhaustive()
    }
}

/// Sees each interaction. A run without one is compiled without the calls.
pub trait Observer {
    /// The active pair has been found. If it has no rule, the machine stops and `after` is not called.
    fn before(&mut self, scene: &Scene<'_>) {
        let _ = scene;
    }

    /// `rule` has fired.
    fn after(&mut self, rule: Rule, scene: &Scene<'_>) {
        let _ = (rule, scene);
    }
}

/// The observer that sees nothing.
impl Observer for () {}

/// An observer or none, decided when the inner loop is compiled.
pub(crate) trait Audience {
    fn watching(&mut self) -> Option<&mut dyn Observer>;
}

pub(crate) struct Nobody;

impl Audience for Nobody {
    #[inline(always)]
    fn watching(&mut self) -> Option<&mut dyn Observer> {
        None
    }
}

impl Audience for dyn Observer + '_ {
    fn watching(&mut self) -> Option<&mut dyn Observer> {
        Some(self)
    }
}
