//! The inner loop: reduction to weak head normal form.
//!
//! It has no bounds checks, except with debug assertions; docs/performance.md has what they cost.
//! What it rests on instead is that [`Core`] keeps these invariants:
//!
//! - The code has passed [`verify`](crate::verify::verify). So each register and range that it names
//!   exists, it uses only registers that hold objects, each object has the size that its entry gives,
//!   and no block needs more than `most_words` and `most_arguments`.
//! - The focus, the stack's arguments and each object's address fields are objects of the heap, and
//!   the heap ends in [padding](crate::heap::PADDING).
//! - `floor ≤ base ≤ top`, and a base above the floor has a frame below it.

#![allow(unsafe_code)]

use std::ops::Range;

use crate::code::{
    COPIED_REGISTERS, Code, Entry, Header, INLINE, Instruction, Meter, Operands, Register,
};
use crate::far;
use crate::heap::{Address, Heap, Stack};
use crate::reading::{Head, Reading};

/// Why the loop handed control back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pause {
    /// The focus is a function, and there is no argument above the floor.
    Function,
    /// The focus is a variable. Its arguments are above the floor, the first on top.
    Variable,
    /// The focus is the input that has not yet been given.
    Input,
    /// A batch of the normal form has been read, or the end of it.
    Read,
    OutOfFuel,
    OutOfRoom,
}

/// The words that a step may need beyond what its block makes and pushes. Whoever drives the
/// machine may use as many between steps.
pub(crate) const SPARE: usize = 2 * COPIED_REGISTERS;

#[derive(Debug, Default)]
pub(crate) struct Core {
    pub(crate) code: Code,
    pub(crate) registers: Vec<Address>,
    pub(crate) heap: Heap,
    pub(crate) stack: Stack,
    pub(crate) focus: Address,
    pub(crate) beta: u64,
}

impl Core {
    /// The greatest tops of the nursery and of the stack at which a step may begin, plus one.
    #[inline]
    pub(crate) fn limits(&self) -> (usize, usize) {
        let heap = self.heap.old.saturating_sub(self.code.most_words + SPARE);
        (heap, self.stack.words.len().saturating_sub(self.code.most_arguments + SPARE))
    }

    /// A step is a β step, the running of a block, or the adding or taking of one argument of a
    /// neutral term. A block runs whole, so it may overdraw the fuel.
    ///
    /// With a `reading` it does not rest at a function or a variable, but notes it and goes inside.
    #[inline]
    pub(crate) fn reduce(&mut self, fuel: &mut i64, reading: Option<&mut Reading>) -> Pause {
        match reading {
            Some(reading) => self.run::<true>(fuel, Some(reading)),
            None => self.run::<false>(fuel, None),
        }
    }

    /// There are two copies, for the loop is short of registers even when it does not read.
    #[inline(never)]
    fn run<const READS: bool>(&mut self, fuel: &mut i64, reading: Option<&mut Reading>) -> Pause {
        let mut reading = READS.then(|| reading.expect("a loop that reads is given a reading"));
        let (heap_limit, stack_limit) = self.limits();
        let Self { code, registers, heap, stack, focus, beta } = self;
        let mut run = Run {
            operands: &code.operands,
            entries: &code.entries,
            instructions: &code.instructions,
            registers,
            words: &mut heap.words,
            free: heap.top,
            old: heap.old,
            remembered: &mut heap.remembered,
            stack: &mut stack.words,
            top: stack.top,
            base: stack.base,
            floor: stack.floor,
            focus: focus.at(),
            meter: Meter::new(*fuel),
        };
        let pause = loop {
            if run.free >= heap_limit || run.top >= stack_limit {
                break Pause::OutOfRoom;
            }
            // SAFETY: the invariants hold, each step keeps them, and there is room for one.
            if let Err(pause) = unsafe { run.step(&mut reading) } {
                break pause;
            }
        };
        (*focus, *fuel) = (Address(run.focus as u32), run.meter.fuel());
        *beta += u64::from(run.meter.beta());
        (heap.top, stack.top, stack.base, stack.floor) = (run.free, run.top, run.base, run.floor);
        pause
    }
}

/// The machine taken apart, so that the compiler can keep it in the processor's registers.
struct Run<'a> {
    operands: &'a [Register],
    entries: &'a [Entry],
    instructions: &'a [Instruction],
    registers: &'a mut [Address],
    words: &'a mut [u32],
    free: usize,
    old: usize,
    remembered: &'a mut Vec<Address>,
    stack: &'a mut [u32],
    top: usize,
    base: usize,
    floor: usize,
    focus: usize,
    meter: Meter,
}

/// # Safety
///
/// Each method needs the module's invariants, and room for a step.
#[expect(unsafe_op_in_unsafe_fn, reason = "every line here would be a block with the same reason")]
impl Run<'_> {
    #[inline(always)]
    unsafe fn step(&mut self, reading: &mut Option<&mut Reading>) -> Result<(), Pause> {
        let mut header;
        (self.focus, header) = self.resolve(self.focus);
        if header < Header::FIRST {
            if header < Header::CALL {
                return self.step_neutral(header, reading);
            }
            self.spend()?;
            header = if header == Header::CALL { self.call::<1>() } else { self.call::<2>() };
            if header < Header::FIRST {
                return Ok(());
            }
        }
        let entry = self.entries.get_unchecked(header.0 as usize);
        let (arity, given) = (usize::from(entry.arity), self.top - self.base);
        if given < arity {
            return match (self.lack_arguments(header, entry), reading) {
                (Err(_), Some(reading)) => self.read_lambda(reading),
                (end, _) => end,
            };
        } else if self.meter.is_empty() {
            return Err(Pause::OutOfFuel);
        }
        // With the usual arities as constants, these copies have no loop and wait for no load.
        if arity == 2 {
            self.receive(entry, 2);
        } else if arity < 2 {
            if arity == 1 {
                self.receive(entry, 1);
            } else {
                self.receive(entry, 0);
                self.force();
            }
        } else if arity == 3 {
            self.receive(entry, 3);
        } else {
            self.receive(entry, arity);
        }
        self.run_block(entry);
        Ok(())
    }

    /// What `object` stands for, past any thunks that have been forced; and its header.
    #[inline(always)]
    unsafe fn resolve(&self, mut object: usize) -> (usize, Header) {
        let mut header = Header(self.word(object));
        while header == Header::INDIRECTION {
            object = self.word(object + 1) as usize;
            header = Header(self.word(object));
        }
        (object, header)
    }

    /// Forces a thunk that is a function and its arguments. They do not pass through the registers.
    /// Returns the function's header. To make a partial application or a neutral term here, with no
    /// frame, gains on some programs only what it loses on others.
    #[inline(always)]
    unsafe fn call<const GIVEN: usize>(&mut self) -> Header {
        let field = |at: usize| one_word(self.words.get_unchecked(self.focus + 1 + at));
        let arguments: [u32; GIVEN] = std::array::from_fn(field);
        let (function, header) = self.resolve(field(GIVEN) as usize);
        self.force();
        arguments.into_iter().for_each(|argument| self.push(argument));
        self.focus = function;
        header
    }

    /// Copies the arguments and the focus's fields to the registers.
    #[inline(always)]
    unsafe fn receive(&mut self, entry: &Entry, arity: usize) {
        self.top -= arity;
        for at in 0..arity {
            self.set(at, one_word(self.stack.get_unchecked(self.top + at)));
        }
        for at in 0..INLINE {
            self.set(arity + at, one_word(self.words.get_unchecked(self.focus + 1 + at)));
        }
        for at in INLINE..entry.addresses.into() {
            self.set(arity + at, one_word(self.words.get_unchecked(self.focus + 1 + at)));
        }
    }

    /// Arranges for the thunk in focus to get the value that is about to be found.
    #[inline(always)]
    unsafe fn force(&mut self) {
        if self.top == self.base && self.base != self.floor {
            // It has the value of the thunk on top, so a chain of them needs one frame.
            self.lead(self.focus, *self.stack.get_unchecked(self.base - 2));
        } else {
            *self.words.get_unchecked_mut(self.focus) = Header::BUSY.0;
            self.push(self.focus as u32);
            self.push(self.base as u32);
            self.base = self.top;
        }
    }

    #[inline(always)]
    unsafe fn run_block(&mut self, entry: &Entry) {
        self.meter.add(entry.cost);
        let Range { start, end } = entry.instructions;
        for instruction in self.instructions.get_unchecked(start as usize..end as usize) {
            let Instruction { header, target, fields } = instruction;
            self.set(target.0 as usize, self.free as u32);
            *self.words.get_unchecked_mut(self.free) = header.0;
            for (at, &field) in fields.first.iter().enumerate() {
                *self.words.get_unchecked_mut(self.free + 1 + at) = self.get(field);
            }
            if fields.length > INLINE as u32 {
                if *header < Header::FIRST {
                    self.free += use_chain(instruction, self.registers, self.words, self.free);
                    continue;
                }
                for at in INLINE..fields.length as usize {
                    *self.words.get_unchecked_mut(self.free + 1 + at) = self.get_later(fields, at);
                }
            }
            self.free += 1 + fields.length as usize;
        }
        let arguments = &entry.arguments;
        for (at, &argument) in arguments.first.iter().enumerate() {
            *self.stack.get_unchecked_mut(self.top + at) = self.get(argument);
        }
        if arguments.length > INLINE as u32 {
            for at in INLINE..arguments.length as usize {
                *self.stack.get_unchecked_mut(self.top + at) = self.get_later(arguments, at);
            }
        }
        self.top += arguments.length as usize;
        self.focus = self.get(entry.head) as usize;
    }

    /// A function with the arguments that there are is a value. It drops those that it ignores.
    #[inline(always)]
    unsafe fn lack_arguments(&mut self, header: Header, entry: &Entry) -> Result<(), Pause> {
        let (given, function) = (self.top - self.base, self.focus);
        if given > 0 {
            (self.focus, self.top) = (self.free, self.base);
            self.add(header.0 + given as u32);
            let arguments = self.free;
            self.add_all(given, |run, at| one_word(run.stack.get_unchecked(run.base + at)));
            self.add_all(entry.addresses.into(), |run, at| {
                one_word(run.words.get_unchecked(function + 1 + at))
            });
            let mut ignored = entry.ignored >> (usize::from(entry.arity) - given);
            while ignored != 0 && (ignored.trailing_zeros() as usize) < given {
                *self.words.get_unchecked_mut(arguments + ignored.trailing_zeros() as usize) =
                    Address::NULL.0;
                ignored &= ignored - 1;
            }
            self.meter.add(Meter::cost(given as u32, 0));
        }
        if self.base == self.floor {
            return Err(Pause::Function);
        }
        self.update();
        Ok(())
    }

    /// At the floor a neutral term is taken apart, for the reader. Above it, one is built.
    #[inline(always)]
    unsafe fn step_neutral(
        &mut self,
        mut header: Header,
        reading: &mut Option<&mut Reading>,
    ) -> Result<(), Pause> {
        if header == Header::INPUT {
            return Err(Pause::Input);
        }
        assert!(
            matches!(header, Header::VARIABLE | Header::FREE | Header::NEUTRAL),
            "a thunk refers only to older ones, so none is entered while busy"
        );
        if self.base != self.floor {
            if self.top > self.base {
                self.spend()?;
                self.top -= 1;
                let neutral =
                    [Header::NEUTRAL.0, self.focus as u32, *self.stack.get_unchecked(self.top)];
                self.focus = self.free;
                neutral.into_iter().for_each(|word| self.add(word));
            }
            if self.top == self.base {
                self.update();
            }
            return Ok(());
        }
        // The function of a neutral term is never a thunk.
        for _ in 0..INLINE {
            if header != Header::NEUTRAL {
                let Some(reading) = reading else { return Err(Pause::Variable) };
                return self.read_variable(header, reading);
            }
            self.spend()?;
            self.push(self.word(self.focus + 2));
            self.focus = self.word(self.focus + 1) as usize;
            header = Header(self.word(self.focus));
        }
        Ok(())
    }

    /// Takes a step that is no β step.
    #[inline(always)]
    fn spend(&mut self) -> Result<(), Pause> {
        if self.meter.is_empty() {
            return Err(Pause::OutOfFuel);
        }
        self.meter.add(Meter::cost(0, 1));
        Ok(())
    }

    /// Gives the function in focus a new variable. It has taken no room but for a closure.
    #[inline(always)]
    unsafe fn read_lambda(&mut self, reading: &mut Reading) -> Result<(), Pause> {
        if self.meter.is_empty() {
            return Err(Pause::OutOfFuel);
        }
        reading.heads.push(Head::Lambda(Header(self.word(self.focus))));
        self.push(self.free as u32);
        [Header::VARIABLE.0, reading.open(self.floor)].into_iter().for_each(|word| self.add(word));
        if reading.is_full() { Err(Pause::Read) } else { Ok(()) }
    }

    /// Keeps the arguments of the variable in focus, and goes on with the latest argument kept.
    #[inline(always)]
    unsafe fn read_variable(&mut self, header: Header, reading: &mut Reading) -> Result<(), Pause> {
        self.spend()?;
        let head = reading.variable(header, self.word(self.focus + 1), self.top - self.floor);
        reading.heads.push(head);
        if self.top == 0 {
            reading.is_complete = true;
            return Err(Pause::Read);
        }
        self.top -= 1;
        (self.base, self.floor) = (self.top, self.top);
        self.focus = *self.stack.get_unchecked(self.top) as usize;
        reading.resume(self.floor);
        if reading.is_full() { Err(Pause::Read) } else { Ok(()) }
    }

    /// The focus is a value with no argument, and the thunk on top has been waiting for it.
    #[inline(always)]
    unsafe fn update(&mut self) {
        self.top = self.base - 2;
        self.lead(*self.stack.get_unchecked(self.top) as usize, self.focus as u32);
        self.base = *self.stack.get_unchecked(self.top + 1) as usize;
    }

    #[inline(always)]
    unsafe fn lead(&mut self, thunk: usize, value: u32) {
        *self.words.get_unchecked_mut(thunk) = Header::INDIRECTION.0;
        *self.words.get_unchecked_mut(thunk + 1) = value;
        if thunk >= self.old {
            remember(self.remembered, Address(thunk as u32));
        }
    }

    #[inline(always)]
    unsafe fn word(&self, at: usize) -> u32 {
        *self.words.get_unchecked(at)
    }

    /// Writes the next word of a new object.
    #[inline(always)]
    unsafe fn add(&mut self, word: u32) {
        debug_assert!(self.free < self.old);
        *self.words.get_unchecked_mut(self.free) = word;
        self.free += 1;
    }

    /// Writes the next `count` words. The first few are read and written whether they count or not.
    #[inline(always)]
    unsafe fn add_all(&mut self, count: usize, word: impl Fn(&Self, usize) -> u32) {
        debug_assert!(self.free + count.max(INLINE) <= self.old);
        for at in 0..INLINE {
            *self.words.get_unchecked_mut(self.free + at) = word(self, at);
        }
        for at in INLINE..count {
            *self.words.get_unchecked_mut(self.free + at) = word(self, at);
        }
        self.free += count;
    }

    #[inline(always)]
    unsafe fn push(&mut self, word: u32) {
        *self.stack.get_unchecked_mut(self.top) = word;
        self.top += 1;
    }

    #[inline(always)]
    unsafe fn get(&self, register: Register) -> u32 {
        one_word(&self.registers.get_unchecked(register.0 as usize).0)
    }

    /// What a register of the list holds, past the first few.
    #[inline(always)]
    unsafe fn get_later(&self, list: &Operands, at: usize) -> u32 {
        self.get(*self.operands.get_unchecked(list.rest as usize + at - INLINE))
    }

    #[inline(always)]
    unsafe fn set(&mut self, register: usize, address: u32) {
        *self.registers.get_unchecked_mut(register) = Address(address);
    }
}

/// A read that the compiler may not join with its neighbours. Those words were often written one at
/// a time a moment ago, and then a wider read stalls the processor.
#[inline(always)]
fn one_word(word: &u32) -> u32 {
    // SAFETY: it is a reference.
    unsafe { std::ptr::read_volatile(word) }
}

/// Fetches or links, and returns the words that it has taken from `free` on.
#[cold]
#[inline(never)]
fn use_chain(
    instruction: &Instruction,
    registers: &mut [Address],
    words: &mut [u32],
    free: usize,
) -> usize {
    let Instruction { header, target, fields } = instruction;
    let [chain, value, _] = fields.first.map(|register| registers[register.0 as usize]);
    if *header == Header::LINK {
        let link = far::link(words, chain, value);
        words[free..][..link.len()].copy_from_slice(&link);
        return link.len();
    }
    registers[target.0 as usize] = far::fetch(words, chain, fields.rest);
    0
}

#[cold]
#[inline(never)]
fn remember(remembered: &mut Vec<Address>, thunk: Address) {
    remembered.push(thunk);
}
