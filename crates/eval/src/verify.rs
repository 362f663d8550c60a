//! Checks all that the [inner loop](crate::reduce) and the collector take on trust, so that a mistake
//! in the compiler is an error and never a corrupt heap.
//!
//! It is a type check. Each register holds an object that can be entered, a chain of a known length,
//! or nothing that may be used. Code has no branches, so one pass over each block settles them all.
//! It reads the code alone, and nothing that the compiler worked out on the way.

use fanmatch_syntax::{Exhausted, FallibleVec};

use crate::code::{
    BUILT_IN, COPIED_REGISTERS, Code, Entry, Header, INLINE, Instruction, Operands, Register,
};
use crate::emit::Compiled;
use crate::far::LINK_WORDS;
use crate::heap::{Address, Heap, NULL_WORDS};

/// What is wrong with the code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
    /// An entry's size is not that of its fields, or not what the machine has built in.
    Layout,
    /// An entry's arguments and fields would be copied past their registers.
    Width,
    /// A function with one more argument is not the next entry.
    Family,
    /// Instructions or operands lie outside their table.
    Range,
    /// A register does not exist, or is written out of turn.
    Register,
    /// A register is used for what it does not hold.
    Kind,
    /// An object is made with no closure's or call's header, or with other fields than its entry has.
    Object,
    /// A key is not in its chain.
    Key,
    /// A block takes more of the heap or the stack than is kept free for it.
    Room,
    /// A constant is malformed, or is not where it is said to be.
    Constant,
    /// A term is neither a constant nor a thunk that holds nothing.
    Start,
    /// The check itself had no memory.
    Exhausted(Exhausted),
}

impl From<Exhausted> for Flaw {
    fn from(exhausted: Exhausted) -> Self {
        Self::Exhausted(exhausted)
    }
}

impl From<Flaw> for Exhausted {
    fn from(flaw: Flaw) -> Self {
        if let Flaw::Exhausted(exhausted) = flaw { exhausted } else { Self::Internal }
    }
}

fn require(holds: bool, flaw: Flaw) -> Result<(), Flaw> {
    if holds { Ok(()) } else { Err(flaw) }
}

pub(crate) fn verify(Compiled { code, registers, heap, terms, .. }: &Compiled) -> Result<(), Flaw> {
    check_entries(code)?;
    let constants = Constants::find(code, heap)?;
    require(registers.get(Register::NULL.0 as usize) == Some(&Address::NULL), Flaw::Constant)?;
    let first = Register::NULL.0 as usize + 1;
    let named = registers[first..].iter().take_while(|&&address| constants.has(address)).count();
    for term in terms {
        let is_sound = match *term {
            Ok(address) => constants.has(address),
            Err(header) => closure(code, header).is_some_and(|(entry, chain)| {
                (entry.arity, entry.addresses, chain) == (0, 1, Some(0))
            }),
        };
        require(is_sound, Flaw::Start)?;
    }
    let (registers, first_made) = (registers.len(), first + named);
    let mut block = Block { code, registers, first_made, received: (0, None), made: Vec::new() };
    let mut header = Header::FIRST;
    while let Some((entry, chain)) = closure(code, header) {
        block.check(entry, chain)?;
        header.0 += u32::from(entry.arity.max(1));
    }
    Ok(())
}

/// The entry of a closure, and the length of its chain if it has one.
fn closure(code: &Code, header: Header) -> Option<(&Entry, Option<u32>)> {
    let entry = code.entries.get(header.0 as usize).filter(|_| header >= Header::FIRST)?;
    Some((entry, code.notes[header.0 as usize].chain))
}

fn check_entries(code: &Code) -> Result<(), Flaw> {
    let layouts = code.entries.iter().map(|entry| (entry.arity, (entry.words, entry.addresses)));
    let built_in = BUILT_IN.iter().map(|&layout| (0, layout));
    require(layouts.take(BUILT_IN.len()).eq(built_in), Flaw::Layout)?;
    require(code.notes.len() == code.entries.len(), Flaw::Range)?;
    let mut header = Header::FIRST;
    while let Some((entry, chain)) = closure(code, header) {
        let (arity, addresses) = (usize::from(entry.arity), usize::from(entry.addresses));
        let has_last_field = addresses > 0 || arity > 0 && chain.is_none();
        require(usize::from(entry.words) == 1 + addresses && has_last_field, Flaw::Layout)?;
        let is_narrow = arity <= u8::BITS as usize && arity + addresses <= COPIED_REGISTERS;
        require(is_narrow, Flaw::Width)?;
        header.0 += 1;
        if arity > 1 {
            let (next, next_chain) = closure(code, header).ok_or(Flaw::Family)?;
            let (arity, addresses) = (entry.arity - 1, entry.addresses + 1);
            let (words, cost) = (next.words, next.cost);
            let expected = Entry { arity, addresses, words, cost, ..entry.clone() };
            require(*next == expected && next_chain == chain, Flaw::Family)?;
        }
    }
    Ok(())
}

/// For each word of the heap, whether an object starts there.
struct Constants(Vec<bool>);

impl Constants {
    /// The collector never looks inside a constant, so each must be a value that leads only to others.
    fn find(code: &Code, heap: &Heap) -> Result<Self, Flaw> {
        let words = &heap.words;
        let is_new = [heap.nursery, heap.top, heap.old] == [words.len(); 3];
        require(is_new && words.starts_with(&[0; NULL_WORDS]), Flaw::Constant)?;
        let (mut constants, mut at) = (Self(Vec::new()), NULL_WORDS);
        constants.0.try_resize(words.len(), false)?;
        while let Some(&header) = words.get(at) {
            let entry = match closure(code, Header(header)) {
                Some((function, None)) if function.arity > 0 => function,
                _ if Header(header) == Header::FREE => &code.entries[header as usize],
                _ => return Err(Flaw::Constant),
            };
            let fields = words.get(at + 1..at + usize::from(entry.words)).ok_or(Flaw::Constant)?;
            let mut addresses = fields.iter().take(entry.addresses.into());
            require(addresses.all(|&field| constants.has(Address(field))), Flaw::Constant)?;
            constants.0[at] = true;
            at += usize::from(entry.words);
        }
        Ok(constants)
    }

    fn has(&self, address: Address) -> bool {
        self.0.get(address.at()) == Some(&true)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Object,
    Chain(u32),
    /// What an earlier block left, which may since have moved; or an argument that is dropped.
    Nothing,
}

/// The registers, at some point of a block.
struct Block<'a> {
    code: &'a Code,
    registers: usize,
    first_made: usize,
    /// A bit for each copied register that has an object; and the one with the chain, and its length.
    received: (u64, Option<(usize, u32)>),
    made: Vec<Kind>,
}

impl Block<'_> {
    fn check(&mut self, entry: &Entry, chain: Option<u32>) -> Result<(), Flaw> {
        let copied = usize::from(entry.arity + entry.addresses);
        let objects = (u64::MAX >> (COPIED_REGISTERS - copied)) & !u64::from(entry.ignored);
        self.received = (objects, chain.map(|length| (copied - 1, length)));
        self.made.clear();
        let range = entry.instructions.start as usize..entry.instructions.end as usize;
        let mut words = 0;
        for instruction in self.code.instructions.get(range).ok_or(Flaw::Range)? {
            words += self.perform(instruction)?;
        }
        self.check_list(&entry.arguments, Kind::Object)?;
        require(self.kind(entry.head)? == Kind::Object, Flaw::Kind)?;
        let arguments = entry.arguments.length as usize;
        require(words <= self.code.most_words && arguments <= self.code.most_arguments, Flaw::Room)
    }

    /// Returns the words that it takes of the heap.
    fn perform(&mut self, instruction: &Instruction) -> Result<usize, Flaw> {
        let Instruction { header, target, fields } = instruction;
        let next = self.first_made + self.made.len();
        require(target.0 as usize == next && next < self.registers, Flaw::Register)?;
        let [chain, value, _] = fields.first;
        let is_in_file = |register: &Register| (register.0 as usize) < self.registers;
        require(fields.first.iter().all(is_in_file), Flaw::Register)?;
        let chain_length = || match self.kind(chain)? {
            Kind::Chain(length) if fields.length > INLINE as u32 => Ok(length),
            Kind::Chain(_) => Err(Flaw::Object),
            _ => Err(Flaw::Kind),
        };
        let (kind, words) = match *header {
            Header::INDIRECTION => {
                require((1..=chain_length()?).contains(&fields.rest), Flaw::Key)?;
                (Kind::Object, 0)
            }
            Header::LINK => {
                require(self.kind(value)? == Kind::Object, Flaw::Kind)?;
                (Kind::Chain(chain_length()?.checked_add(1).ok_or(Flaw::Key)?), LINK_WORDS)
            }
            _ => return self.make(*header, fields),
        };
        self.made.try_push(kind)?;
        Ok(words)
    }

    fn make(&mut self, header: Header, fields: &Operands) -> Result<usize, Flaw> {
        let (entry, chain) = match header {
            Header::CALL | Header::CALL_OF_TWO => (&self.code.entries[header.0 as usize], None),
            _ => closure(self.code, header).ok_or(Flaw::Object)?,
        };
        // The collector needs a field for the new address.
        require(fields.length == entry.addresses.into() && fields.length > 0, Flaw::Object)?;
        // A function may hold itself. A thunk that did could be entered while it is being forced.
        let at = self.made.len();
        self.made.try_push(if entry.arity > 0 { Kind::Object } else { Kind::Nothing })?;
        self.check_list(fields, chain.map_or(Kind::Object, Kind::Chain))?;
        self.made[at] = Kind::Object;
        Ok(entry.words.into())
    }

    /// All are objects but the last. The first few registers are read even past the end.
    fn check_list(&self, list: &Operands, last: Kind) -> Result<(), Flaw> {
        let length = list.length as usize;
        let rest = match length.saturating_sub(INLINE) {
            0 => Some(&[][..]),
            more => self.code.operands.get(list.rest as usize..).and_then(|rest| rest.get(..more)),
        };
        for (count, &register) in (1..).zip(list.first.iter().chain(rest.ok_or(Flaw::Range)?)) {
            let expected = if count == length { last } else { Kind::Object };
            require(self.kind(register)? == expected || count > length, Flaw::Kind)?;
        }
        Ok(())
    }

    fn kind(&self, register: Register) -> Result<Kind, Flaw> {
        let (at, (objects, chain)) = (register.0 as usize, self.received);
        Ok(match chain {
            _ if at >= self.registers => return Err(Flaw::Register),
            _ if at >= self.first_made => {
                self.made.get(at - self.first_made).copied().unwrap_or(Kind::Nothing)
            }
            _ if register == Register::NULL => Kind::Chain(0),
            Some((place, length)) if at == place => Kind::Chain(length),
            _ if at > COPIED_REGISTERS || objects >> at & 1 == 1 => Kind::Object,
            _ => Kind::Nothing,
        })
    }
}

#[cfg(test)]
mod tests;
