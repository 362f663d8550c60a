//! From blocks to code: giving each variable a register.

use std::cell::Cell;
use std::mem::take;
use std::ops::Range;

use fanmatch_syntax::{Budget, Exhausted, FallibleVec, Term};

use crate::analyse::{Action, Analysis, Block, Sharing, Var};
use crate::code::{
    BUILT_IN, COPIED_REGISTERS, Code, Entry, Header, INLINE, Instruction, Meter, Note, Operands,
    Register,
};
use crate::far::LINK_WORDS;
use crate::heap::{Address, Heap, Stack};
use crate::spare::{self, clear};

/// Terms that are ready to run.
#[derive(Default)]
pub(crate) struct Compiled {
    pub(crate) code: Code,
    pub(crate) registers: Vec<Address>,
    /// It has only the constants so far.
    pub(crate) heap: Heap,
    /// Only room for one.
    pub(crate) stack: Stack,
    /// For each term: its address if it is a constant, and otherwise the header of its thunk.
    pub(crate) terms: Vec<Result<Address, Header>>,
}

const NULL: Register = Register::NULL;

thread_local! {
    static EMITTER: Cell<Option<Box<Emitter>>> = const { Cell::new(None) };
    /// What a machine leaves.
    pub(crate) static COMPILED: Cell<Option<Compiled>> = const { Cell::new(None) };
}

pub(crate) fn compile(
    terms: &[&Term],
    sharing: Sharing,
    budget: &Budget,
) -> Result<Compiled, Exhausted> {
    let mut emitter = spare::take(&EMITTER);
    emitter.analysis.clear();
    emitter.names.clear();
    for term in terms {
        let name = emitter.analysis.add(term, sharing, budget)?;
        emitter.names.push(name);
    }
    let Compiled { code, registers, heap, stack, .. } = spare::take(&COMPILED);
    (emitter.code, emitter.registers, emitter.heap) = (code, registers, heap);
    emitter.begin(budget)?;
    emitter.place_constants(budget)?;
    for number in 0..emitter.analysis.blocks.len() {
        budget.poll(number, || emitter.bytes())?;
        emitter.emit(number, budget)?;
    }
    let bytes = emitter.bytes();
    let Emitter { analysis, names, places, headers, code, registers, heap, .. } = &mut *emitter;
    let term =
        |name: &Var| match analysis.blocks.binary_search_by_key(&name.0, |block| block.name.0) {
            Ok(block) if !analysis.variables[name.0 as usize].is_constant => Err(headers[block]),
            _ => Ok(registers[places[name.0 as usize].register.0 as usize]),
        };
    let terms = names.iter().map(term).collect();
    let (code, mut registers, heap) = (take(code), take(registers), take(heap));
    registers.try_resize(emitter.most_registers.max(registers.len()), Address::NULL)?;
    spare::leave(&EMITTER, emitter, bytes);
    Ok(Compiled { code, registers, heap, stack, terms })
}

/// Where a variable is.
#[derive(Clone, Copy, Default)]
struct Place {
    register: Register,
    /// The block in which that holds, counted from 1.
    block: u32,
    /// Its key, if it is in the chain.
    key: u32,
}

#[derive(Default)]
struct Emitter {
    analysis: Analysis,
    /// Those of the terms.
    names: Vec<Var>,
    places: Vec<Place>,
    headers: Vec<Header>,
    code: Code,
    registers: Vec<Address>,
    heap: Heap,
    most_registers: usize,
    /// For the block in hand: its number from 1, its next register, its chain with the length of
    /// that, and its use of heap.
    block: u32,
    next: u32,
    chain: Register,
    links: u32,
    words: usize,
    list: Vec<Register>,
    received: Vec<Var>,
}

fn positions(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}

impl Emitter {
    /// Gets ready for the blocks that have been analysed, whatever the tables held before.
    fn begin(&mut self, budget: &Budget) -> Result<(), Exhausted> {
        let Self { analysis, places, headers, code, registers, heap, most_registers, .. } = self;
        budget.check(analysis.bytes() + analysis.variables.len() * size_of::<Place>())?;
        let Code { entries, instructions, operands, notes, most_words, most_arguments } = code;
        clear!(places, headers, registers, heap, entries, instructions, operands, notes);
        (*most_words, *most_arguments, *most_registers) = (0, 0, 0);
        let layout = |(words, addresses)| Entry { words, addresses, ..Entry::default() };
        entries.extend(BUILT_IN.into_iter().map(layout));
        notes.resize(BUILT_IN.len(), Note::default());
        registers.resize(COPIED_REGISTERS + 1, Address::NULL);
        places.try_resize(analysis.variables.len(), Place::default())
    }

    fn bytes(&self) -> usize {
        let made = self.code.bytes() + self.registers.bytes() + self.heap.bytes();
        self.analysis.bytes() + self.places.bytes() + self.headers.bytes() + made
    }

    fn is_constant(&self, var: Var) -> bool {
        self.analysis.variables[var.0 as usize].is_constant
    }

    /// What the block's closure holds, but for the chain. A recursive function proves to be a
    /// constant only after the blocks inside it have captured it.
    fn captures(&self, block: &Block) -> impl Iterator<Item = Var> {
        let captured = self.analysis.captures[positions(&block.captures)].iter().copied();
        captured.chain(block.itself()).filter(|&var| !self.is_constant(var))
    }

    /// Each block is judged after all that it can refer to, so no judgement is later overturned.
    fn place_constants(&mut self, budget: &Budget) -> Result<(), Exhausted> {
        for at in 0..self.analysis.free.len() {
            let (var, name) = self.analysis.free[at];
            self.add_constant([var], &[Header::FREE.0, name.0])?;
        }
        let mut header = Header::FIRST;
        for at in 0..self.analysis.blocks.len() {
            budget.poll(at, || self.bytes())?;
            let block = self.analysis.blocks[at].clone();
            let holds_others = self.captures(&block).any(|var| Some(var) != block.itself());
            if block.arity > 0 && !block.holds_chain && !holds_others {
                self.add_constant(block.itself().into_iter().chain([block.name]), &[header.0])?;
            }
            self.headers.try_push(header)?;
            header.0 =
                header.0.checked_add(block.arity.max(1).into()).ok_or(Exhausted::Addresses)?;
        }
        Ok(())
    }

    fn add_constant(
        &mut self,
        names: impl IntoIterator<Item = Var>,
        object: &[u32],
    ) -> Result<(), Exhausted> {
        for Var(var) in names {
            self.analysis.variables[var as usize].is_constant = true;
            self.places[var as usize].register = Register(self.registers.len() as u32);
        }
        self.registers.try_push(self.heap.add_constant(object)?)
    }

    fn fresh(&mut self) -> Register {
        self.next += 1;
        Register(self.next - 1)
    }

    fn assign(&mut self, var: Var, register: Register) {
        let place = &mut self.places[var.0 as usize];
        (place.register, place.block) = (register, self.block);
    }

    /// The variable's register. One that is neither the block's own nor captured is fetched.
    fn register(&mut self, var: Var) -> Result<Register, Exhausted> {
        if !self.is_constant(var) && self.places[var.0 as usize].block != self.block {
            let target = self.fresh();
            self.assign(var, target);
            let key = self.places[var.0 as usize].key;
            self.code.instructions.try_push(Instruction::fetch(target, self.chain, key))?;
        }
        Ok(self.places[var.0 as usize].register)
    }

    /// Adds one of the block's own variables to the chain, if some block looks for it there.
    fn link(&mut self, var: Var) -> Result<(), Exhausted> {
        if self.analysis.variables[var.0 as usize].is_far && !self.is_constant(var) {
            let (target, value) = (self.fresh(), self.register(var)?);
            self.code.instructions.try_push(Instruction::link(target, self.chain, value))?;
            (self.chain, self.links) = (target, self.links + 1);
            self.places[var.0 as usize].key = self.links;
            self.words += LINK_WORDS;
        }
        Ok(())
    }

    /// Takes the registers that `list` has from `start` on.
    fn operands(&mut self, start: usize) -> Result<Operands, Exhausted> {
        let (list, rest) = (&self.list[start..], self.code.operands.len() as u32);
        let first = std::array::from_fn(|at| list.get(at).copied().unwrap_or(NULL));
        self.code.operands.make_room(list.len())?;
        self.code.operands.extend(list.iter().skip(INLINE));
        Ok(Operands { length: self.list.drain(start..).len() as u32, first, rest })
    }

    fn make(&mut self, number: usize) -> Result<(), Exhausted> {
        let (inner, start) = (self.analysis.blocks[number].clone(), self.list.len());
        if self.is_constant(inner.name) {
            return Ok(());
        }
        for at in positions(&inner.captures) {
            let var = self.analysis.captures[at];
            if !self.is_constant(var) {
                let register = self.register(var)?;
                self.list.try_push(register)?;
            }
        }
        let target = self.fresh();
        self.assign(inner.name, target);
        self.list.extend(inner.itself().map(|_| target));
        self.list.extend(inner.holds_chain.then_some(self.chain));
        self.analysis.blocks[number].links = if inner.holds_chain { self.links } else { 0 };
        // A thunk needs a field to lead to its value.
        self.list.extend((self.list.len() == start).then_some(NULL));
        self.build(inner.name, self.headers[number], start)
    }

    fn call(&mut self, name: Var, arguments: u8) -> Result<(), Exhausted> {
        let target = self.fresh();
        self.assign(name, target);
        let header = if arguments == 1 { Header::CALL } else { Header::CALL_OF_TWO };
        self.build(name, header, self.list.len() - 1 - usize::from(arguments))
    }

    /// Makes the object that is called `name`, of the registers that the list has from `start` on.
    fn build(&mut self, name: Var, header: Header, start: usize) -> Result<(), Exhausted> {
        let (target, fields) = (self.places[name.0 as usize].register, self.operands(start)?);
        self.words += 1 + fields.length as usize;
        self.code.instructions.try_push(Instruction { header, target, fields })?;
        self.link(name)
    }

    /// Gives the parameters and the fields their registers, and returns how many fields there are.
    fn receive(&mut self, block: &Block) -> Result<u8, Exhausted> {
        let mut received = take(&mut self.received);
        received.extend(block.parameters().rev().chain(self.captures(block)));
        let count = received.len() as u8;
        (0..)
            .zip(received.drain(..))
            .for_each(|(register, var)| self.assign(var, Register(register)));
        self.received = received;
        self.chain = if block.holds_chain { Register(count.into()) } else { NULL };
        self.links = block.links;
        block.itself().into_iter().chain(block.parameters()).try_for_each(|var| self.link(var))?;
        Ok(count - block.arity + u8::from(block.holds_chain))
    }

    fn emit(&mut self, number: usize, budget: &Budget) -> Result<(), Exhausted> {
        let block = self.analysis.blocks[number].clone();
        (self.block, self.next, self.words) = (number as u32 + 1, self.registers.len() as u32, 0);
        let start = self.code.instructions.len() as u32;
        let fields = self.receive(&block)?;
        // A thunk that holds nothing else has the empty chain.
        let is_bare = fields == 0 && block.arity == 0;
        let chain = (block.holds_chain || is_bare).then_some(block.links);
        let fields = fields + u8::from(is_bare);
        let mut head = NULL;
        for (round, at) in positions(&block.actions).enumerate() {
            // The list is about to be copied.
            budget.poll(round, || self.bytes() + 2 * self.list.bytes())?;
            match self.analysis.actions[at] {
                Action::Make(inner) => self.make(inner as usize)?,
                Action::Push(var) => {
                    let register = self.register(var)?;
                    self.list.try_push(register)?;
                }
                Action::Call(name, arguments) => self.call(name, arguments)?,
                Action::Enter(var) => head = self.register(var)?,
            }
        }
        let arguments = self.operands(0)?;
        let is_ignored = |var: Var| !self.analysis.variables[var.0 as usize].is_used;
        let ignored = block.parameters().fold(0, |bits, var| bits << 1 | u8::from(is_ignored(var)));
        for held in 0..block.arity.max(1) {
            let (arity, addresses) = (block.arity - held, fields + held);
            self.code.notes.try_push(Note { position: block.position + u32::from(held), chain })?;
            self.code.entries.try_push(Entry {
                arity,
                words: 1 + addresses,
                addresses,
                ignored,
                cost: Meter::cost(u32::from(arity) + block.redexes, 1),
                instructions: start..self.code.instructions.len() as u32,
                arguments,
                head,
            })?;
        }
        self.code.most_words = self.code.most_words.max(self.words);
        self.code.most_arguments = self.code.most_arguments.max(arguments.length as usize);
        self.most_registers = self.most_registers.max(self.next as usize);
        Ok(())
    }
}
