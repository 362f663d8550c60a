//! Finding the agents that the root still leads to, and freeing the rest.

use fanmatch_syntax::{Budget, Exhausted, FallibleVec};

use crate::{Address, Identity, Kind, Mark, Net, Port};

/// The cells that a net's root leads to.
#[derive(Debug)]
pub struct Reachable {
    /// A bit for each eight bytes of the net. Cells are larger than that, so no two share one.
    bits: Vec<u64>,
    count: usize,
    stride: u32,
    top: u32,
}

impl Reachable {
    fn bit(at: Address) -> (usize, u64) {
        (at.0 as usize / 8 / 64, 1 << (at.0 / 8 % 64))
    }

    /// Whether the cell is reachable.
    #[inline]
    pub fn contains(&self, at: Address) -> bool {
        let (word, bit) = Self::bit(at);
        self.bits.get(word).is_some_and(|word| word & bit != 0)
    }

    /// Returns whether the cell is new. One outside the net never is.
    #[inline]
    fn insert(&mut self, at: Address) -> bool {
        let (word, bit) = Self::bit(at);
        let Some(word) = self.bits.get_mut(word) else { return false };
        let new = *word & bit == 0;
        *word |= bit;
        self.count += usize::from(new);
        new
    }

    /// How many cells are reachable.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The reachable cells, lowest first.
    pub fn addresses(&self) -> impl Iterator<Item = Address> {
        let offsets = (self.stride..self.top).step_by(self.stride as usize);
        offsets.map(Address).filter(|&at| self.contains(at))
    }
}

impl Net {
    /// The two sets of bits that finding the reachable cells takes.
    fn bytes_to_collect(&self) -> usize {
        self.bytes_with(0) / 32
    }

    /// The reachable cells, or nothing as soon as there prove to be more than `most`.
    pub fn reachable(&self, most: usize, budget: &Budget) -> Result<Option<Reachable>, Exhausted> {
        let top = self.bytes_with(0) as u32;
        budget.claim(self.bytes_to_collect())?;
        let bits = vec![0; top as usize / 8 / 64 + 1];
        let mut reachable = Reachable { bits, count: 0, stride: self.cell_bytes() as u32, top };
        // λs met at their variables alone. Their bodies are garbage, unless their values are met too.
        let mut bodiless = Reachable { bits: reachable.bits.clone(), ..reachable };
        let mut pending = vec![self.root()];
        while let Some(mut port) = pending.pop() {
            while port != Port::NONE {
                let (at, cell) = (port.address(), self.cell(port));
                if cell.kind() == Kind::Lambda && port.is_variable() {
                    bodiless.insert(at);
                    break;
                } else if !reachable.insert(at) {
                    break;
                } else if reachable.count > most {
                    return Ok(None);
                }
                self.prefetch(at, [-Self::NEARBY, Self::NEARBY]);
                budget.poll(reachable.count, || self.bytes_to_collect() + pending.bytes())?;
                port = match (cell.kind().inputs(), cell.ports()) {
                    (0, _) => break,
                    (1, [first, _]) => first,
                    (_, [first, second]) => {
                        // What has been met need not wait.
                        pending.extend((!reachable.contains(second.address())).then_some(second));
                        first
                    }
                };
            }
        }
        reachable.bits.iter_mut().zip(bodiless.bits).for_each(|(word, more)| *word |= more);
        reachable.count = reachable.bits.iter().map(|word| word.count_ones() as usize).sum();
        Ok(Some(reachable))
    }

    /// The identities of the reachable fans, in a net whose fans have identities.
    pub fn identities(&self, reachable: &Reachable) -> impl Iterator<Item = Identity> {
        reachable.addresses().filter(|&at| self.is_fan(at)).map(|at| Identity::load(self, at))
    }

    /// Gives each reachable fan the identity that `rename` makes of its own.
    pub fn rename_fans(&mut self, reachable: &Reachable, rename: impl Fn(Identity) -> Identity) {
        for at in reachable.addresses() {
            if self.is_fan(at) {
                rename(Identity::load(self, at)).store(self, at, self.cell(at));
            }
        }
    }

    fn is_fan(&self, at: Address) -> bool {
        matches!(self.kind(at), Kind::FanIn | Kind::FanOut)
    }

    /// Frees every cell that is not reachable. Nothing moves.
    pub fn sweep(&mut self, reachable: &Reachable) {
        self.retain(|at| reachable.contains(at));
    }
}
