//! What a machine has done.

use fanmatch_rules::{Planning, Rule, Vocabulary};
use indexmap::IndexMap;

/// Counts of interactions, and the size of the net.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// The rules fired so far. Rewiring counts as none.
    pub interactions: u64,
    /// The most cells in use at once: agents, and any wires and garbage not yet reclaimed.
    pub peak_agents: usize,
    /// The work of finding fans' partners, where that took a search.
    pub planning: Planning,
    /// In a box, for every outcome has room for these and is moved many times.
    pub(crate) by_rule: Box<[u64; Rule::COUNT]>,
    pub(crate) vocabulary: Vocabulary,
}

impl Statistics {
    pub(crate) fn new(vocabulary: Vocabulary) -> Self {
        let (planning, by_rule) = (Planning::default(), Box::new([0; Rule::COUNT]));
        Self { interactions: 0, peak_agents: 0, planning, by_rule, vocabulary }
    }

    /// The interactions and the steps of planning.
    pub fn work(&self) -> u64 {
        self.interactions + self.planning.steps
    }

    /// How often `rule` has fired.
    pub fn count(&self, rule: Rule) -> u64 {
        self.by_rule[rule.index()]
    }

    /// The β steps.
    pub fn beta(&self) -> u64 {
        self.count(Rule::Beta)
    }

    /// The interactions that were [bookkeeping](Rule::is_bookkeeping).
    pub fn bookkeeping(&self) -> u64 {
        Rule::all().filter(|rule| rule.is_bookkeeping()).map(|rule| self.count(rule)).sum()
    }

    /// The counts under MLC's [keys](Rule::key), for the rules that have fired.
    pub fn by_key(&self) -> Vec<(String, u64)> {
        let mut counts: IndexMap<String, u64> = IndexMap::new();
        for rule in Rule::all().filter(|&rule| self.count(rule) > 0) {
            *counts.entry(rule.key(self.vocabulary)).or_default() += self.count(rule);
        }
        counts.into_iter().collect()
    }
}
