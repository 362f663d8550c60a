//! The inner loop under a budget: when to collect, when to grow, and when to give up.

use fanmatch_syntax::{Budget, Exhausted, FallibleVec};

use crate::code::Header;
use crate::collect::collect;
use crate::emit::{COMPILED, Compiled};
use crate::heap::{Address, Heap};
use crate::reading::Reading;
use crate::reduce::{Core, Pause, SPARE};
use crate::spare;
use crate::verify::verify;

/// The steps between looks at the budget.
const SLICE: u64 = 16_384;
/// In words. The nursery starts small, so that a small term stays small, and grows to what the
/// processor's cache holds.
const FIRST_NURSERY: usize = 1 << 9;
const USUAL_NURSERY: usize = 1 << 16;
/// It grows further, to this, while more than one word in [`SURVIVAL`] survives.
const ROOMY_NURSERY: usize = 1 << 19;
const SURVIVAL: usize = 16;
/// The stack grows by at most this many words, for they are all written at once.
const LONGEST_STRIDE: usize = 1 << 18;
/// Under stress, one step in this many has a whole collection.
const STRESSED_WHOLE: u64 = 7;
const WORD: usize = size_of::<u32>();

#[derive(Debug)]
pub(crate) struct Machine {
    pub(crate) core: Core,
    pub(crate) steps: u64,
    /// The steps that the last block took past a pause. They are counted when the machine goes on.
    owed: i64,
    pub(crate) budget: Budget,
    /// What whoever drives the machine holds.
    pub(crate) held_outside: usize,
    /// The words that the collector has copied or scanned.
    pub(crate) collected: u64,
    /// The words of old objects at which they are next collected.
    threshold: usize,
    /// The words that outlived the last whole collection, and the last of the nursery alone.
    survivors: [usize; 2],
    /// The step at which the budget is next looked at.
    next_look: u64,
    is_stressed: bool,
}

impl Drop for Machine {
    fn drop(&mut self) {
        let bytes = self.bytes() + self.core.heap.words.spare_capacity_mut().len() * WORD;
        let Core { code, registers, heap, stack, .. } = std::mem::take(&mut self.core);
        spare::leave(
            &COMPILED,
            Compiled { code, registers, heap, stack, terms: Vec::new() },
            bytes,
        );
    }
}

impl Machine {
    /// A machine with the first of the terms in focus.
    pub(crate) fn new(compiled: Compiled, budget: Budget) -> Result<Self, Exhausted> {
        verify(&compiled)?;
        let Compiled { code, registers, heap, stack, terms } = compiled;
        let (stack, first) = (stack.emptied(), terms[0]);
        let core = Core { code, registers, heap, stack, focus: Address::NULL, beta: 0 };
        let mut machine = Self {
            core,
            steps: 0,
            owed: 0,
            budget,
            held_outside: 0,
            collected: 0,
            threshold: USUAL_NURSERY,
            survivors: [0; 2],
            next_look: 0,
            is_stressed: false,
        };
        let nursery = machine.nursery_wanted();
        machine.core.heap.open(nursery)?;
        machine.make_room()?;
        let Core { heap, focus, .. } = &mut machine.core;
        *focus = first.unwrap_or_else(|Header(thunk)| heap.add([thunk, Address::NULL.0]));
        Ok(machine)
    }

    pub(crate) fn bytes(&self) -> usize {
        let Core { code, registers, heap, stack, .. } = &self.core;
        code.bytes() + registers.bytes() + heap.bytes() + stack.words.bytes() + self.held_outside
    }

    /// Reduces the focus until it comes to rest, or until the steps reach `pause_at`. Once it has come
    /// to rest there is a step left, and room for [`SPARE`] words.
    #[inline]
    pub(crate) fn reduce(
        &mut self,
        pause_at: u64,
        mut reading: Option<&mut Reading>,
    ) -> Result<Pause, Exhausted> {
        let limit = self.budget.steps.unwrap_or(u64::MAX);
        loop {
            if self.steps >= limit {
                return Err(Exhausted::Limit);
            } else if self.steps >= pause_at {
                return Ok(Pause::OutOfFuel);
            } else if self.steps >= self.next_look {
                self.look()?;
            }
            let end = limit.min(pause_at).min(self.next_look);
            let mut fuel = (end - self.steps) as i64 - self.owed;
            let pause = self.core.reduce(&mut fuel, reading.as_deref_mut());
            (self.steps, self.owed) = (end - fuel.max(0) as u64, (-fuel).max(0));
            match pause {
                Pause::Read => return Ok(pause),
                _ if fuel <= 0 => {}
                Pause::OutOfRoom => self.make_room()?,
                _ if self.lacks_room() => self.make_room()?,
                at_rest => return Ok(at_rest),
            }
        }
    }

    #[cold]
    fn look(&mut self) -> Result<(), Exhausted> {
        self.budget.check(self.bytes())?;
        self.next_look = self.steps + if self.is_stressed { 1 } else { SLICE };
        if self.is_stressed && self.owed == 0 {
            if self.steps.is_multiple_of(STRESSED_WHOLE) {
                self.threshold = 0;
            }
            let used = self.core.heap.nursery..self.core.heap.top;
            self.collect()?;
            // An address that was missed now leads to what the inner loop refuses to enter.
            let Heap { words, old, .. } = &mut self.core.heap;
            words[used.start..used.end.min(*old)].fill(Header::MOVED.0);
        }
        Ok(())
    }

    /// From now on it collects before each step.
    pub(crate) fn stress(&mut self) {
        (self.is_stressed, self.next_look) = (true, self.steps);
    }

    #[inline]
    fn lacks_room(&self) -> bool {
        let (heap, stack) = self.core.limits();
        self.core.heap.top >= heap || self.core.stack.top >= stack
    }

    #[cold]
    fn make_room(&mut self) -> Result<(), Exhausted> {
        let (heap_limit, stack_limit) = self.core.limits();
        if self.core.stack.top >= stack_limit {
            let Core { stack, code, .. } = &self.core;
            let more = stack.words.len().min(LONGEST_STRIDE) + code.most_arguments + 2 * SPARE;
            let length = stack.words.len() + more;
            u32::try_from(length).map_err(|_| Exhausted::Addresses)?;
            self.budget.check(self.bytes() + more * WORD)?;
            self.core.stack.words.try_resize(length, 0)?;
        }
        if self.core.heap.top >= heap_limit { self.collect() } else { Ok(()) }
    }

    /// Each collection scans the whole stack, so a deep stack gets a large nursery.
    fn nursery_wanted(&self) -> usize {
        let Core { heap, stack, code, .. } = &self.core;
        // Where much survives, it is given longer to die; unless it is piling up, and so does not.
        let [live, young] = self.survivors;
        let passing = if live < ROOMY_NURSERY / 4 { live.min(young) } else { 0 };
        let roomy = (SURVIVAL * passing).next_power_of_two();
        let usual = roomy.clamp(USUAL_NURSERY, ROOMY_NURSERY);
        let most = if self.is_stressed { FIRST_NURSERY } else { usual };
        let grown = (4 * (heap.old - heap.nursery)).clamp(FIRST_NURSERY, most);
        let wanted = grown.max(stack.top.next_power_of_two() / 2);
        wanted.min(self.budget.memory / 8 / WORD).max(2 * (code.most_words + SPARE))
    }

    /// A whole collection may need the heap's size again, so the budget must cover the heap twice.
    fn collect(&mut self) -> Result<(), Exhausted> {
        self.budget.check(self.bytes())?;
        let (heap, wanted) = (&self.core.heap, self.nursery_wanted());
        let (nursery, before) = (heap.old - heap.nursery, heap.words.len() - heap.old);
        let is_pressed = self.bytes() + (before + 2 * nursery) * WORD > self.budget.memory;
        // One old thunk that is dead can keep a whole stream alive, and then it is cheaper to copy all.
        let is_cheaper = self.survivors[0] < self.survivors[1] && !self.is_stressed;
        let is_whole =
            is_pressed || is_cheaper || before >= self.threshold || wanted >= 2 * nursery;
        let Core { heap, code, stack, focus, .. } = &mut self.core;
        collect(heap, &code.entries, stack, focus, is_whole.then_some(wanted))?;
        let live = heap.words.len() - heap.old;
        let copied = if is_whole { live } else { live - before };
        // What is not measured fades, so that the nursery alone is tried again.
        self.survivors[1] -= self.survivors[1] / 16;
        self.survivors[usize::from(!is_whole)] = copied;
        self.collected += (stack.top + copied) as u64;
        if !is_whole {
            return Ok(());
        }
        // The more survives, the less there is to gain from trying again soon.
        let growth = if live > before / 2 { 4 } else { 3 };
        self.threshold = growth * (live + stack.top) + USUAL_NURSERY;
        // What was copied through stays in memory until it is given back.
        let room = self.budget.memory / 2 / WORD;
        heap.words.shrink_to(heap.words.len() + USUAL_NURSERY * 16.min(room >> 20));
        if is_pressed {
            // Going on for less would spend all the time collecting.
            self.budget.check((self.bytes() + (live + 2 * wanted) * WORD) / 7 * 8)?;
        }
        Ok(())
    }
}
