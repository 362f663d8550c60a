//! φ: the memory of first meetings, and the paper's one side effect.
//!
//! A first meeting makes exactly one identity, so its entry is stored in that identity's record, and
//! the table only ever grows at its end. Entries are found from the newer of the two fans that met:
//! it has usually met only a few others, and its record was touched a moment ago.

mod collect;

use bytemuck::{Pod, Zeroable};
use fanmatch_net::{Identity, Net, Reachable, Table};
use fanmatch_syntax::Exhausted;

use crate::index::Index;
use crate::{Matching, Meeting, Supply};

/// `{(i, j, n), (j, i, j)} ⊂ φ`: the needed `δi` met `δj`, and its first copy was named `n`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PhiEntry {
    /// `i`
    pub needed: Identity,
    /// `j`
    pub other: Identity,
    /// `n`
    pub fresh: Identity,
}

/// The paper's way to match fans.
#[derive(Debug, Default)]
pub struct Phi {
    records: Table<Record>,
    /// How many records are in use, counting the unused one of identity 0.
    length: usize,
    /// Finds the entries of those identities whose chains proved too long to walk.
    index: Index,
    most_bytes: usize,
}

/// What φ holds for an identity `n`. Zero stands for no identity.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
struct Record {
    /// The older of the two whose meeting made `n`, above a bit that says whether it was needed.
    older: u32,
    /// The next entry in the newer one's chain. A chain is sorted by `older`, greatest first, so
    /// that meeting the older fans in their order never walks it.
    next: u32,
    /// The chain of entries in which `n` is the newer one, and perhaps [`INDEXED`].
    first: u32,
}

/// The chain is no longer sorted, and its entries are in the index.
const INDEXED: u32 = 1 << 31;
const LONGEST_WALK: usize = 24;

/// Where an entry is, or belongs.
enum Search {
    Found(u32),
    /// Absent: it goes after this entry, or first if that is 0, and before that one.
    Between(u32, u32),
    TooFar,
}

impl Matching for Phi {
    #[inline(always)]
    fn equals_annihilate(&self) -> bool {
        true
    }

    /// If `i ≠ j` have not met, then `φ' = φ ∪ {(i, j, n'), (j, i, j)}` and `n' = n + 1`.
    #[inline(always)]
    fn meet(
        &mut self,
        i: Identity,
        j: Identity,
        supply: &mut Supply,
    ) -> Result<Meeting, Exhausted> {
        if i == j {
            return Ok(Meeting::Annihilate);
        }
        let (newer, older) = (i.max(j).0, i.min(j).0);
        let key = older << 1 | u32::from(i < j);
        let fresh = match self.search(newer, older) {
            Search::Found(entry) => entry,
            Search::Between(previous, next) => {
                self.insert(newer, previous, Record { older: key, next, first: 0 }, supply)?
            }
            Search::TooFar => self.meet_through_index(newer, key, supply)?,
        };
        // The fan that was needed at the first meeting is the one that is renamed at every meeting.
        let i_was_needed =
            self.records.get(fresh as usize).is_some_and(|record| record.older == key);
        let (phi_ij, phi_ji) =
            if i_was_needed { (Identity(fresh), j) } else { (i, Identity(fresh)) };
        Ok(Meeting::Commute { ins: [phi_ij, i], outs: [phi_ji, j] })
    }

    fn reserve(&mut self, meetings: usize, supply: &Supply, bytes: usize) -> Result<(), Exhausted> {
        (self.length, self.most_bytes) = (supply.last as usize + 1, bytes);
        let length = self.length.saturating_add(meetings);
        if length > Identity::MAX.0 as usize {
            Err(Exhausted::Identities)
        } else if self.bytes() + meetings * size_of::<Record>() > bytes {
            Err(Exhausted::Memory)
        } else {
            self.records.grow(length.next_power_of_two())
        }
    }

    fn bytes(&self) -> usize {
        self.length * size_of::<Record>() + self.index.bytes()
    }

    fn collect(
        &mut self,
        net: &mut Net,
        reachable: &Reachable,
        supply: &mut Supply,
    ) -> Result<(), Exhausted> {
        collect::collect(self, net, reachable, supply)
    }

    fn entry(&self, i: Identity, j: Identity) -> Option<PhiEntry> {
        let (newer, older) = (i.max(j), i.min(j));
        let fresh = self
            .chain(newer.0)
            .find(|&entry| self.records[entry as usize].older >> 1 == older.0)?;
        let older_was_needed = self.records[fresh as usize].older & 1 == 1;
        let (needed, other) = if older_was_needed { (older, newer) } else { (newer, older) };
        Some(PhiEntry { needed, other, fresh: Identity(fresh) })
    }
}

impl Phi {
    #[inline(always)]
    fn search(&self, newer: u32, older: u32) -> Search {
        let (mut previous, mut entry) =
            (0, self.records.get(newer as usize).map_or(INDEXED, |record| record.first));
        for _ in 0..LONGEST_WALK {
            // Record 0 ends every chain, for its `older` is less than any; `INDEXED` is out of range.
            let Some(record) = self.records.get(entry as usize) else { break };
            if record.older >> 1 == older {
                return Search::Found(entry);
            } else if record.older >> 1 < older {
                return Search::Between(previous, entry);
            }
            (previous, entry) = (entry, record.next);
        }
        Search::TooFar
    }

    #[inline(always)]
    fn insert(
        &mut self,
        newer: u32,
        previous: u32,
        record: Record,
        supply: &mut Supply,
    ) -> Result<u32, Exhausted> {
        let slot = self.records.get_mut(supply.last as usize + 1).ok_or(Exhausted::Identities)?;
        let fresh = supply.fresh()?.0;
        *slot = record;
        match previous {
            0 => self.records[newer as usize].first = fresh,
            _ => self.records[previous as usize].next = fresh,
        }
        Ok(fresh)
    }

    #[cold]
    fn meet_through_index(
        &mut self,
        newer: u32,
        key: u32,
        supply: &mut Supply,
    ) -> Result<u32, Exhausted> {
        let first = self.records.get(newer as usize).ok_or(Exhausted::Identities)?.first;
        let spare_bytes = self.most_bytes.saturating_sub(self.bytes());
        if first & INDEXED == 0 {
            self.add_to_index(newer, spare_bytes)?;
        }
        self.index.reserve(1, spare_bytes)?;
        // The index must never name an identity that then cannot be made.
        let next = supply.clone().fresh()?.0;
        self.records.get(next as usize).ok_or(Exhausted::Identities)?;
        let entry = self.index.find_or_add(newer, key >> 1, next);
        if entry == next {
            self.insert(newer, 0, Record { older: key, next: first & !INDEXED, first: 0 }, supply)?;
            self.records[newer as usize].first |= INDEXED;
        }
        Ok(entry)
    }

    fn add_to_index(&mut self, newer: u32, spare_bytes: usize) -> Result<(), Exhausted> {
        self.index.reserve(self.chain(newer).count(), spare_bytes)?;
        let mut entry = self.records[newer as usize].first & !INDEXED;
        self.records[newer as usize].first |= INDEXED;
        while entry != 0 {
            let record = self.records[entry as usize];
            self.index.find_or_add(newer, record.older >> 1, entry);
            entry = record.next;
        }
        Ok(())
    }

    /// The entries in which `newer` is the newer identity.
    fn chain(&self, newer: u32) -> impl Iterator<Item = u32> {
        let first = self.records.get(newer as usize).map(|record| record.first & !INDEXED);
        std::iter::successors(first, |&entry| Some(self.records[entry as usize].next))
            .take_while(|&entry| entry != 0)
    }
}

#[cfg(test)]
mod tests;
