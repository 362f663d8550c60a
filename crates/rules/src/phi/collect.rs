//! Forgetting the entries of φ whose two identities can never meet again.
//!
//! An identity is live if a fan has it, or if two live identities would make it again by meeting.
//! An entry's identity is newer than both of those, so one pass from the oldest settles them all.
//! The live ones are then renumbered in order, which changes no meeting's outcome.

use fanmatch_net::{Address, Identity, Kind, Mark, Net, Reachable, Table};
use fanmatch_syntax::Exhausted;

use super::{INDEXED, Phi, Record};
use crate::Supply;

/// A table larger than this is exchanged for a smaller one, to give its pages back.
const LARGEST_KEPT: usize = 1 << 16;

pub(super) fn collect(
    phi: &mut Phi,
    net: &mut Net,
    reachable: &Reachable,
    supply: &mut Supply,
) -> Result<(), Exhausted> {
    let length = supply.last as usize + 1;
    phi.records.grow(length)?;
    let is_fan = |net: &Net, at: Address| matches!(net.kind(at), Kind::FanIn | Kind::FanOut);

    let mut live = LiveSet { words: vec![0; length.div_ceil(64)], below: Vec::new() };
    live.insert(0);
    reachable
        .addresses()
        .filter(|&at| is_fan(net, at))
        .for_each(|at| live.insert(Identity::load(net, at).0));
    let mut survivors = Vec::new();
    let mut next = live.after(0);
    while let Some(newer) = next {
        prune_chain(phi, newer, &mut live, &mut survivors);
        next = live.after(newer);
    }

    live.count_ranks();
    for at in reachable.addresses() {
        if is_fan(net, at) {
            Identity(live.rank(Identity::load(net, at).0)).store(net, at, net.cell(at));
        }
    }
    supply.last = 0;
    for identity in std::iter::successors(live.after(0), |&identity| live.after(identity)) {
        let Record { older, next, first } = phi.records[identity as usize];
        supply.last += 1;
        phi.records[supply.last as usize] = Record {
            older: live.rank(older >> 1) << 1 | older & 1,
            next: live.rank(next),
            first: live.rank(first & !INDEXED) | first & INDEXED,
        };
    }
    phi.length = supply.last as usize + 1;

    phi.index = Default::default();
    for newer in 1..=supply.last {
        if phi.records[newer as usize].first & INDEXED != 0 {
            // The new index is no larger than the one just dropped.
            phi.add_to_index(newer, usize::MAX)?;
        }
    }
    if length > LARGEST_KEPT.max(2 * phi.length) {
        let mut records = Table::default();
        records.grow(phi.length)?;
        records.copy_from_slice(&phi.records[..phi.length]);
        phi.records = records;
    }
    Ok(())
}

/// Keeps the entries of a live identity whose older halves are live, and makes their results live.
fn prune_chain(phi: &mut Phi, newer: u32, live: &mut LiveSet, survivors: &mut Vec<u32>) {
    survivors.extend(
        phi.chain(newer).filter(|&entry| live.contains(phi.records[entry as usize].older >> 1)),
    );
    let mut next = 0;
    while let Some(entry) = survivors.pop() {
        live.insert(entry);
        phi.records[entry as usize].next = next;
        next = entry;
    }
    let first = &mut phi.records[newer as usize].first;
    *first = *first & INDEXED | next;
}

/// A set of identities that can say how many of its members are less than a given one.
struct LiveSet {
    words: Vec<u64>,
    /// The members in all earlier words.
    below: Vec<u32>,
}

impl LiveSet {
    fn insert(&mut self, identity: u32) {
        if let Some(word) = self.words.get_mut(identity as usize / 64) {
            *word |= 1 << (identity % 64);
        }
    }

    fn contains(&self, identity: u32) -> bool {
        self.words.get(identity as usize / 64).is_some_and(|word| word >> (identity % 64) & 1 == 1)
    }

    /// The least member greater than `identity`.
    fn after(&self, identity: u32) -> Option<u32> {
        let start = identity + 1;
        let (mut position, mut word) =
            (start / 64, self.words.get(start as usize / 64)? & !0 << (start % 64));
        while word == 0 {
            position += 1;
            word = *self.words.get(position as usize)?;
        }
        Some(position * 64 + word.trailing_zeros())
    }

    fn count_ranks(&mut self) {
        let totals = self
            .words
            .iter()
            .scan(0, |total, word| Some(std::mem::replace(total, *total + word.count_ones())));
        self.below = totals.collect();
    }

    /// A member's new number. A record that is in no chain may name others, and then any will do.
    fn rank(&self, identity: u32) -> u32 {
        let position = identity as usize / 64;
        let lower =
            |word: &u64| self.below[position] + (word & !(!0 << (identity % 64))).count_ones();
        self.words.get(position).map_or(0, lower)
    }
}
