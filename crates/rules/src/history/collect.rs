//! Forgetting what no fan's identity is made of.
//!
//! A pair of φ that is in no live history can go, for a plan that used it would end at a fan-in
//! whose history has it. And the oldest part of a history can be cut off: if two origins occur
//! nowhere but in one pair, then that pair's two copies serve as origins in their place. Without
//! the cut, Ω would keep every fan that it ever had.

use fanmatch_net::Identity;
use fanmatch_syntax::Exhausted;

use super::Histories;
use super::pairs::{Pairs, identities};
use crate::live::LiveSet;

/// How the histories of the fans use each identity.
struct Uses {
    records: LiveSet,
    once: LiveSet,
    /// Those used again, or held by a fan.
    more: LiveSet,
}

impl Uses {
    /// A record is made of older ones, so one pass from the newest finds them all.
    fn new(pairs: &Pairs, held: &LiveSet) -> Self {
        let [records, once, more] = [1, 2, 2].map(|each| LiveSet::new(each * pairs.len()));
        let mut uses = Self { records, once, more };
        uses.records.insert(0);
        for identity in held.members() {
            uses.records.insert(identity / 2);
            uses.more.insert(identity);
        }
        for record in (1..pairs.len() as u32).rev() {
            if uses.records.contains(record) {
                pairs.pair(record).into_iter().flatten().for_each(|part| uses.add(part));
            }
        }
        uses
    }

    fn add(&mut self, Identity(identity): Identity) {
        self.records.insert(identity / 2);
        if self.once.contains(identity) { &mut self.more } else { &mut self.once }.insert(identity);
    }
}

impl Histories {
    /// Keeps what the identities that fans hold need, and returns their new numbers.
    pub(crate) fn collect(
        &mut self,
        fans: &mut dyn Iterator<Item = Identity>,
    ) -> Result<impl Fn(Identity) -> Identity + use<>, Exhausted> {
        (self.invariants, self.division) = Default::default();
        let pairs = &mut self.pairs;
        let mut held = LiveSet::new(2 * pairs.len());
        fans.for_each(|identity| held.insert(identity.0));

        let uses = Uses::new(pairs, &held);
        for record in uses.records.members() {
            let is_spent =
                |part: &Identity| pairs.triple(*part).is_none() && !uses.more.contains(part.0);
            if pairs.pair(record).is_some_and(|pair| pair.iter().all(is_spent)) {
                pairs.forget_history(record);
            }
        }

        let mut kept = Uses::new(pairs, &held).records;
        kept.count_ranks();
        let rename = |kept: &LiveSet, Identity(old): Identity| {
            identities(kept.rank(old / 2))[old as usize % 2]
        };
        pairs.retain(kept.members(), |old| rename(&kept, old))?;
        Ok(move |old| rename(&kept, old))
    }
}
