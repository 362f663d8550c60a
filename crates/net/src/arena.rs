//! The flat array of cells, with reuse.

#![allow(unsafe_code)]

use fanmatch_syntax::{Budget, Exhausted};

use crate::{Address, Cell, Kind, Label, Offset, Port, Table};

/// How large a net's cells are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Width {
    /// Twelve bytes: a kind, a label and two ports.
    Narrow,
    /// Twenty bytes: two offsets as well.
    Wide,
}

const WORD: usize = size_of::<u32>();
const NARROWEST: usize = 3;
/// The words of a wide cell. The table has this many to spare, so a cell can start at any offset.
const WIDEST: usize = 5;
const CACHE_LINE: isize = 64;
const FIRST_CAPACITY: usize = 1 << 12;
const FIRST_CELLS: u32 = 24;
/// The label of a vacant cell that has never been used.
const UNUSED: Label = Label(1);
/// The cell whose first port is the net's interface. No agent has its address.
const ROOT: Address = Port::NONE.address();

/// An interaction net.
///
/// Room for new agents is [reserved](Self::reserve) in advance, so that no rule can fail. Adding
/// an agent beyond it is a panic.
#[derive(Debug)]
pub struct Net {
    /// Invariant: holds at least `mask / WORD + WIDEST` words.
    words: Table<u32>,
    /// The capacity in bytes, a power of two, less one word.
    mask: u32,
    stride: u32,
    /// The offset just past the last cell.
    top: u32,
    /// The vacant cells, linked through their first ports. Freed ones are at the front. The end is
    /// those never used, in order, and the very last is never taken, so that more can be linked on
    /// behind. A stack of them is no faster.
    vacant: Port,
}

impl Net {
    /// An empty net, with room for a few agents.
    pub fn new(width: Width) -> Self {
        let stride = match width {
            Width::Narrow => (NARROWEST * WORD) as u32,
            Width::Wide => (WIDEST * WORD) as u32,
        };
        let words = Table::on_heap(FIRST_CAPACITY / WORD + WIDEST);
        let mask = (FIRST_CAPACITY - WORD) as u32;
        let mut net = Self { words, mask, stride, top: stride, vacant: Port(stride) };
        net.put(ROOT, Cell::VACANT);
        net.extend(FIRST_CELLS);
        net.set_vacancies(FIRST_CELLS - 1);
        net
    }

    /// Masking takes the place of a bounds check, and is free: a port's output must be masked off
    /// anyway. docs/performance.md has what the checks would cost.
    #[inline(always)]
    fn words(&self, at: Port) -> &[u32; WIDEST] {
        let start = (at.0 & self.mask) as usize;
        debug_assert!(start / WORD + WIDEST <= self.words.len());
        // SAFETY: `start` is a multiple of a word and at most `mask`, so by the invariant on
        // `words` the array lies within the table.
        unsafe { &*self.words.as_ptr().byte_add(start).cast() }
    }

    #[inline(always)]
    fn words_mut(&mut self, at: Port) -> &mut [u32; WIDEST] {
        let start = (at.0 & self.mask) as usize;
        debug_assert!(start / WORD + WIDEST <= self.words.len());
        // SAFETY: as in `words`.
        unsafe { &mut *self.words.as_mut_ptr().byte_add(start).cast() }
    }

    /// How many cells may be taken. It is in the root's cell, and so takes no register.
    #[inline(always)]
    fn vacancies(&self) -> u32 {
        self.words(ROOT.port())[2]
    }

    #[inline(always)]
    fn set_vacancies(&mut self, vacancies: u32) {
        self.words_mut(ROOT.port())[2] = vacancies;
    }

    /// [`Port::address`] for a port of this net. Rules use this one, for it shares its one
    /// instruction with every access to the cell.
    #[inline(always)]
    pub fn address(&self, port: Port) -> Address {
        Address(port.0 & self.mask)
    }

    /// The contents of a cell.
    #[inline(always)]
    pub fn cell(&self, at: impl Into<Port>) -> Cell {
        let words = self.words(at.into());
        Cell { head: words[0], first: Port(words[1]), second: Port(words[2]) }
    }

    /// A good distance to [`prefetch`](Self::prefetch) at: some forty cells.
    pub const NEARBY: isize = 8;

    /// Starts to bring a run of cells a little past `at` into the processor's cache.
    #[inline(always)]
    pub fn prefetch_past(&self, at: impl Into<Port>) {
        self.prefetch(at, [0, 1, 2, 3].map(|line| Self::NEARBY + line));
    }

    /// Starts to bring the cells at these distances from `at`, in cache lines, into the processor's
    /// cache. It changes nothing.
    ///
    /// Agents that were made together tend to be needed together, so this hides much of the wait
    /// for memory in a large net; docs/performance.md has the gain. Fetching φ's table, vacant cells
    /// or arguments ahead gains nothing.
    #[inline(always)]
    pub fn prefetch<const N: usize>(&self, at: impl Into<Port>, distances: [isize; N]) {
        let words = self.words(at.into()).as_ptr();
        for lines in distances {
            let cell = words.wrapping_byte_offset(lines.wrapping_mul(CACHE_LINE));
            #[cfg(target_arch = "x86_64")]
            // SAFETY: every x86-64 processor has SSE, and a prefetch of any address is only a hint.
            unsafe {
                std::arch::x86_64::_mm_prefetch(cell.cast(), std::arch::x86_64::_MM_HINT_T0);
            }
            let _ = cell;
        }
    }

    /// What a cell holds.
    #[inline(always)]
    pub fn kind(&self, at: impl Into<Port>) -> Kind {
        self.cell(at).kind()
    }

    /// What a consumer's principal port faces.
    #[inline(always)]
    pub fn source(&self, at: impl Into<Port>) -> Port {
        self.cell(at).first
    }

    /// Connects a consumer's principal port.
    #[inline(always)]
    pub fn set_source(&mut self, at: impl Into<Port>, source: Port) {
        self.words_mut(at.into())[1] = source.0;
    }

    pub(crate) fn set_second(&mut self, at: Address, port: Port) {
        self.words_mut(at.port())[2] = port.0;
    }

    /// The net's one free wire. Whatever it does not lead to is garbage.
    pub fn root(&self) -> Port {
        self.source(ROOT)
    }

    /// Connects the net's free wire.
    pub fn set_root(&mut self, port: Port) {
        self.set_source(ROOT, port);
    }

    #[inline(always)]
    pub(crate) fn offsets(&self, at: Address) -> [Offset; 2] {
        let [.., left, right] = *self.words(at.port());
        [Offset(left as i32), Offset(right as i32)]
    }

    #[inline(always)]
    pub(crate) fn set_offsets(&mut self, at: Address, [left, right]: [Offset; 2]) {
        let words = self.words_mut(at.port());
        (words[3], words[4]) = (left.0 as u32, right.0 as u32);
    }

    /// Overwrites a cell, and returns its port. Whoever held a port of the old agent now has the new.
    #[inline(always)]
    pub fn put(&mut self, at: Address, cell: Cell) -> Port {
        let words = self.words_mut(at.port());
        (words[0], words[1]) = (cell.head, cell.first.0);
        // These two are the commonest, and have no use for their second word.
        if !matches!(cell.kind(), Kind::Wire | Kind::FanIn) {
            words[2] = cell.second.0;
        }
        at.port()
    }

    /// Adds an agent.
    #[inline(always)]
    pub fn add(&mut self, cell: Cell) -> Address {
        let at = self.take_cell();
        self.put(at, cell);
        at
    }

    /// A cell to [`put`](Self::put) an agent in.
    ///
    /// # Panics
    ///
    /// If no room is left of what was [reserved](Self::reserve).
    #[inline(always)]
    pub fn take_cell(&mut self) -> Address {
        self.count_taken(1);
        self.next_vacant()
    }

    /// [`take_cell`](Self::take_cell) twice, with one test.
    #[inline(always)]
    pub fn take_cells(&mut self) -> [Address; 2] {
        self.count_taken(2);
        [self.next_vacant(), self.next_vacant()]
    }

    #[inline(always)]
    fn count_taken(&mut self, cells: u32) {
        match self.vacancies().checked_sub(cells) {
            Some(left) => self.set_vacancies(left),
            None => past_reservation(),
        }
    }

    #[inline(always)]
    fn next_vacant(&mut self) -> Address {
        let at = self.address(self.vacant);
        self.vacant = self.source(at);
        at
    }

    /// Gives a cell back for reuse.
    #[inline(always)]
    pub fn free(&mut self, at: Address) {
        let next = std::mem::replace(&mut self.vacant, at.port());
        let words = self.words_mut(at.port());
        (words[0], words[1]) = (Kind::Vacant as u32, next.0);
        self.set_vacancies(self.vacancies().wrapping_add(1));
    }

    /// Makes room for `agents` more, if the budget covers the whole net with them.
    pub fn reserve(&mut self, agents: usize, budget: &Budget) -> Result<(), Exhausted> {
        let bytes = self.bytes_with(agents);
        budget.check(bytes)?;
        if bytes > self.mask as usize {
            let capacity = bytes.checked_add(WORD).and_then(usize::checked_next_power_of_two);
            let mask = capacity.and_then(|capacity| u32::try_from(capacity - WORD).ok());
            let mask = mask.ok_or(Exhausted::Addresses)?;
            self.words.grow_within(mask as usize / WORD + WIDEST, budget.memory - bytes)?;
            self.mask = mask;
        }
        self.extend((bytes as u32 - self.top) / self.stride);
        Ok(())
    }

    fn extend(&mut self, cells: u32) {
        let (start, end) = (self.top, self.top + cells * self.stride);
        self.top = end;
        self.set_vacancies(self.vacancies().wrapping_add(cells));
        let words = &mut self.words[start as usize / WORD..end as usize / WORD];
        if self.stride as usize == WIDEST * WORD {
            link::<WIDEST>(words, start);
        } else {
            link::<NARROWEST>(words, start);
        }
    }

    /// The memory that the net would hold with room for `agents` more.
    pub fn bytes_with(&self, agents: usize) -> usize {
        let lacking = agents.saturating_sub(self.vacancies() as usize);
        lacking.saturating_mul(self.cell_bytes()).saturating_add(self.top as usize)
    }

    /// The size of a cell.
    pub fn cell_bytes(&self) -> usize {
        self.stride as usize
    }

    /// The cells in use, garbage and wires included.
    pub fn held(&self) -> usize {
        (self.top / self.stride - 2).saturating_sub(self.vacancies()) as usize
    }

    /// The most cells that were ever in use at once.
    pub fn peak(&self) -> usize {
        // A new cell is taken only when no other is vacant, so this is how many were ever used.
        let (mut used, mut unused) = (self.held() as u32, self.top / self.stride);
        while used + 1 < unused {
            let middle = used.midpoint(unused);
            let cell = self.cell(Address(middle * self.stride));
            let is_unused = (cell.kind(), cell.label()) == (Kind::Vacant, UNUSED);
            (used, unused) = if is_unused { (used, middle) } else { (middle, unused) };
        }
        used as usize
    }

    /// A number for the cell: from 1 to [`peak`](Self::peak), if it is one of this net's.
    #[inline(always)]
    pub fn ordinal(&self, at: Address) -> usize {
        (at.0 / self.stride) as usize
    }

    /// Frees every cell that `keep` does not name. The lowest are reused first.
    pub(crate) fn retain(&mut self, keep: impl Fn(Address) -> bool) {
        let used = self.peak() as u32;
        self.vacant = Port((used + 1) * self.stride);
        self.set_vacancies(self.top / self.stride - 2 - used);
        for ordinal in (1..=used).rev() {
            let at = Address(ordinal * self.stride);
            if !keep(at) {
                self.free(at);
            }
        }
    }
}

/// Makes unused cells of `words`, which begin at the offset `next`. Each leads to the one after it.
fn link<const WORDS: usize>(words: &mut [u32], mut next: u32) {
    for cell in words.as_chunks_mut::<WORDS>().0 {
        next += (WORDS * WORD) as u32;
        (cell[0], cell[1]) = (Cell::VACANT.with_label(UNUSED).head, next);
    }
}

#[cold]
fn past_reservation() -> ! {
    panic!("an agent was added past the net's reservation; call `Net::reserve` first")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_freed_cell_is_the_next_one_used() {
        let mut net = Net::new(Width::Narrow);
        let [first, second] = [1, 2].map(|number| net.add(Cell::bound(number)));
        net.free(first);
        assert_eq!(net.held(), 1);
        assert_eq!(net.add(Cell::bound(3)), first);
        assert_eq!((net.peak(), net.cell(second).number()), (2, 2));
    }

    #[test]
    #[should_panic(expected = "past the net's reservation")]
    fn adding_past_the_reservation_is_caught() {
        let mut net = Net::new(Width::Narrow);
        net.reserve(100, &Budget::default()).unwrap();
        (0..=100).for_each(|number| _ = net.add(Cell::bound(number)));
    }

    #[test]
    #[should_panic(expected = "does not fit")]
    fn an_identity_that_does_not_fit_is_caught() {
        Net::new(Width::Narrow).add_fan_in(crate::Identity(1 << 28), Port::NONE);
    }

    #[test]
    fn room_is_refused_for_the_right_reason() {
        let mut net = Net::new(Width::Wide);
        let budget = |bytes| Budget::default().with_memory(bytes);
        assert_eq!(net.reserve(1000, &budget(10_000)), Err(Exhausted::Memory));
        assert_eq!(net.reserve(1 << 28, &budget(usize::MAX)), Err(Exhausted::Addresses));
        assert_eq!(net.reserve(1000, &budget(30_000)), Ok(()));
    }

    #[test]
    fn a_net_that_grows_by_copying_counts_both_copies() {
        crate::table::ALWAYS_COPIES.set(true);
        let mut net = Net::new(Width::Narrow);
        let budget = |mebibytes: usize| Budget::default().with_memory(mebibytes << 20);
        assert_eq!(net.reserve(300_000, &budget(4)), Ok(()));
        assert_eq!(net.reserve(400_000, &budget(8)), Err(Exhausted::Memory));
        assert_eq!(net.reserve(400_000, &budget(9)), Ok(()));
    }

    #[test]
    fn a_foreign_address_stays_inside_the_net() {
        let mut net = Net::new(Width::Narrow);
        let far = Address(u32::MAX - 3);
        net.put(far, Cell::bound(9));
        net.set_offsets(far, [Offset(1), Offset(2)]);
        assert_eq!((net.cell(far).number(), net.offsets(far)), (9, [Offset(1), Offset(2)]));
    }
}
