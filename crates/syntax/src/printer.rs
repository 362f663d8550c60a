//! Writing a term one node at a time.

use std::io::Write;

use foldhash::HashSet;

use crate::notation::{Application, Style};
use crate::parse::latex;
use crate::{FallibleVec, Index, Name, Names, Node, Notation, PrintError, Term};

/// What a binder is called in print.
#[derive(Clone, Copy, Debug)]
enum Spelling {
    Given(Name),
    Numbered(u64),
}

/// The place of the next subterm in its parent, which decides its parentheses.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Role {
    Whole,
    Body,
    Function,
    Argument,
}

/// An application that lacks its argument, and how things stood where it began.
#[derive(Clone, Copy, Debug)]
struct Awaited {
    unclosed: u64,
    depth: u32,
}

/// Takes a term's nodes in prefix order, and writes as much as each one settles. So the term need
/// not be known in advance, or have an end.
///
/// ```
/// use fanmatch_syntax::{Notation, Printer, Term};
///
/// let term: Term = "f, x: f (f x)".parse()?;
/// let (mut printer, mut text) = (Printer::new(&term, Notation::Unicode), Vec::new());
/// term.nodes()[..6].iter().try_for_each(|&node| printer.push(node, &mut text))?;
/// assert_eq!(String::from_utf8(text)?, "λv1.λv2.v1 (v1");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Printer<'a> {
    names: &'a Names,
    notation: Notation,
    style: Style,
    /// The free variables that the notation cannot write.
    unwritable: HashSet<Name>,
    given: std::slice::Iter<'a, Name>,
    /// The numbers that would give a binder the name of something else, and the last one used.
    taken: HashSet<u64>,
    number: u64,
    scope: Vec<Spelling>,
    awaited: Vec<Awaited>,
    /// The parentheses that the next variable closes.
    unclosed: u64,
    role: Role,
    /// For packing: the bits of the byte in hand, after a leading one.
    bits: u16,
}

impl<'a> Printer<'a> {
    /// A printer for `term`, or for any term with no other free variables, such as its normal form.
    pub fn new(term: &'a Term, notation: Notation) -> Self {
        Self::with_binders(term, &[], notation)
    }

    /// The same, with names for the λs in prefix order. They must capture no variable.
    pub fn with_binders(term: &'a Term, binders: &'a [Name], notation: Notation) -> Self {
        let names = term.names();
        let mut free: HashSet<Name> = term.free_variables().collect();
        let taken = (free.iter().chain(binders))
            .filter_map(|&name| names.text(name).strip_prefix('v'))
            .filter(|digits| !digits.starts_with(['0', '+']))
            .filter_map(|digits| digits.parse().ok())
            .collect();
        free.retain(|&name| !notation.can_write(names.text(name)));
        Self {
            names,
            notation,
            style: notation.style(),
            unwritable: free,
            given: binders.iter(),
            taken,
            number: 0,
            scope: Vec::new(),
            awaited: Vec::new(),
            unclosed: 0,
            role: Role::Whole,
            bits: 1,
        }
    }

    /// The same printer, writing any free name as it is, even one that will not read back.
    #[must_use]
    pub fn lenient(self) -> Self {
        Self { unwritable: HashSet::default(), ..self }
    }

    /// Fails if the term that the printer was made for has a variable that it cannot write.
    pub(crate) fn check_free_variables(&self) -> Result<(), PrintError> {
        // The first in the table, so that the message does not depend on hashing.
        self.unwritable.iter().min_by_key(|name| name.0).map_or(Ok(()), |&name| self.refuse(name))
    }

    fn refuse(&self, name: Name) -> Result<(), PrintError> {
        Err(PrintError::FreeVariable(self.names.text(name).to_owned()))
    }

    /// The memory that the printer holds.
    pub fn bytes(&self) -> usize {
        self.scope.bytes() + self.awaited.bytes()
    }

    /// Adds the next node's text to `out`. A variable without a binder is written as `?`.
    #[inline]
    pub fn push(&mut self, node: Node, out: &mut Vec<u8>) -> Result<(), PrintError> {
        if let Node::Free(name) = node
            && self.unwritable.contains(&name)
        {
            return self.refuse(name);
        } else if matches!(self.notation, Notation::Blc | Notation::Blc8) {
            return self.push_bits(node, out);
        }
        self.begin(node, out);
        match node {
            Node::Lambda => {
                let spelling = self.next_spelling();
                out.extend(self.style.lambda.as_bytes());
                if self.notation.first_index().is_none() {
                    self.spell(spelling, out);
                }
                self.scope.try_push(spelling)?;
                self.role = Role::Body;
                return Ok(());
            }
            Node::Apply => {
                let (unclosed, depth) =
                    (std::mem::take(&mut self.unclosed), self.scope.len() as u32);
                self.role = Role::Function;
                return Ok(self.awaited.try_push(Awaited { unclosed, depth })?);
            }
            Node::Bound(Index(index)) if let Some(first) = self.notation.first_index() => {
                push_number(u64::from(index) + u64::from(first), out)
            }
            Node::Bound(Index(index)) => match self.scope.iter().nth_back(index as usize) {
                Some(&spelling) => self.spell(spelling, out),
                None => out.push(b'?'),
            },
            Node::Free(name) => self.spell(Spelling::Given(name), out),
        }
        out.try_resize(out.len() + self.unclosed as usize, b')')?;
        let Awaited { unclosed, depth } =
            self.awaited.pop().unwrap_or(Awaited { unclosed: 0, depth: 0 });
        self.scope.truncate(depth as usize);
        (self.unclosed, self.role) = (unclosed, Role::Argument);
        Ok(())
    }

    /// Writes what stands between the last node and this one.
    #[inline]
    fn begin(&mut self, node: Node, out: &mut Vec<u8>) {
        out.extend(self.gap(node).as_bytes());
        let is_wrapped = match (node, self.role, self.style.application) {
            (_, Role::Argument, Application::Call) | (Node::Lambda, _, Application::List) => true,
            (Node::Apply, role, Application::List) => role != Role::Function,
            (Node::Lambda, Role::Function | Role::Argument, _)
            | (Node::Apply, Role::Argument, _) => true,
            _ => false,
        };
        if is_wrapped {
            out.push(b'(');
            self.unclosed += 1;
        }
    }

    /// What [`push`](Self::push) would write before the text of the subterm that `node` begins.
    #[inline]
    pub fn gap(&self, node: Node) -> &'static str {
        match (self.role, node, self.style.application) {
            (Role::Body, Node::Lambda, _) => self.style.between_binders,
            (Role::Body, ..) => self.style.before_body,
            (Role::Argument, _, Application::Beside(gap)) => gap,
            (Role::Argument, _, Application::List) => " ",
            _ => "",
        }
    }

    fn next_spelling(&mut self) -> Spelling {
        match self.given.next() {
            Some(&name) if self.notation.can_write(self.names.text(name)) => Spelling::Given(name),
            _ => loop {
                self.number += 1;
                if !self.taken.contains(&self.number) {
                    break Spelling::Numbered(self.number);
                }
            },
        }
    }

    #[inline]
    fn spell(&self, spelling: Spelling, out: &mut Vec<u8>) {
        match spelling {
            // Writing to memory cannot fail.
            Spelling::Numbered(number) if self.notation == Notation::Latex => {
                drop(write!(out, "v_{{{number}}}"))
            }
            Spelling::Given(name) if self.notation == Notation::Latex => {
                out.extend(latex::write_name(self.names.text(name)).as_bytes())
            }
            Spelling::Given(name) => out.extend(self.names.text(name).as_bytes()),
            Spelling::Numbered(number) => {
                out.push(b'v');
                push_number(number, out);
            }
        }
    }

    /// Here `unclosed` counts the applications that lack an argument.
    fn push_bits(&mut self, node: Node, out: &mut Vec<u8>) -> Result<(), PrintError> {
        let (first, ones, last) = match node {
            Node::Lambda => (0, 0, 0),
            Node::Apply => (0, 0, 1),
            Node::Bound(Index(index)) => (1, index as usize, 0),
            Node::Free(name) => return self.refuse(name),
        };
        out.make_room(ones + 2)?;
        for bit in [first].into_iter().chain(std::iter::repeat_n(1, ones)).chain([last]) {
            self.push_bit(bit, out);
        }
        match node {
            Node::Apply => self.unclosed += 1,
            Node::Bound(_) if self.unclosed > 0 => self.unclosed -= 1,
            Node::Bound(_) => {
                while self.bits != 1 {
                    self.push_bit(0, out);
                }
            }
            Node::Lambda | Node::Free(_) => {}
        }
        Ok(())
    }

    #[inline]
    fn push_bit(&mut self, bit: u8, out: &mut Vec<u8>) {
        if self.notation == Notation::Blc {
            return out.push(b'0' + bit);
        }
        self.bits = self.bits << 1 | u16::from(bit);
        if self.bits >= 256 {
            out.push(std::mem::replace(&mut self.bits, 1) as u8);
        }
    }
}

#[inline]
fn push_number(number: u64, out: &mut Vec<u8>) {
    match number {
        0..10 => out.push(b'0' + number as u8),
        // Writing to memory cannot fail.
        _ => drop(write!(out, "{number}")),
    }
}
