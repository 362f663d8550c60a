//! Writing a term one node at a time.

use std::io::Write;

use foldhash::{HashMap, HashSet};

use crate::dialect::{Application, Dialect, Form, Variables};
use crate::notations::de_bruijn;
use crate::{
    Budget, FallibleVec, Index, Name, Names, Node, Notation, PrintError, Term, TermBuilder,
    combinators,
};

/// What a binder is called in print.
#[derive(Clone, Copy, Debug)]
enum Spelling {
    Given(Name),
    /// Changed to suit the language.
    Adapted(Name),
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
/// not be known in advance, or have an end. [Combinators](Notation::Ski) are settled only by the last
/// node, and are then made under the default budget.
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
    pub(crate) notation: Notation,
    dialect: &'static Dialect,
    /// The free variables that the notation cannot write.
    unwritable: HashSet<Name>,
    /// Those that would be keywords, unless they stand in parentheses.
    bracketed: Vec<Name>,
    given: std::slice::Iter<'a, Name>,
    /// What has become of each name that was given, and the new names among those.
    spellings: HashMap<Name, Option<Spelling>>,
    adapted: Names,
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
    /// For combinators: the nodes so far.
    held: TermBuilder,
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
        let dialect = notation.dialect();
        let is_free = |word: &str| names.find(word).filter(|name| free.contains(name));
        let keywords = [is_free("then").and(is_free("if")), is_free("∘"), is_free("print")]
            .into_iter()
            .flatten();
        let is_keyword = |&name: &Name| {
            dialect
                .forms(names.text(name))
                .any(|form| matches!(form, Form::If | Form::Compose | Form::Print(_)))
        };
        let bracketed = keywords.filter(is_keyword).collect();
        free.retain(|&name| !notation.can_write(names.text(name)));
        Self {
            names,
            notation,
            dialect,
            bracketed,
            spellings: HashMap::default(),
            adapted: Names::default(),
            unwritable: free,
            given: binders.iter(),
            taken,
            number: 0,
            scope: Vec::new(),
            awaited: Vec::new(),
            unclosed: 0,
            role: Role::Whole,
            bits: 1,
            held: TermBuilder::default(),
        }
    }

    /// The same printer, writing any free name as it is, even one that will not read back.
    #[must_use]
    pub fn lenient(self) -> Self {
        Self { unwritable: HashSet::default(), ..self }
    }

    /// Writes the next subterm as if it stood alone, but for the names of the binders around it.
    pub(crate) fn isolate(&mut self) {
        self.awaited.clear();
        (self.unclosed, self.role) = (0, Role::Whole);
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
        self.scope.bytes() + self.awaited.bytes() + self.held.bytes()
    }

    /// Adds the next node's text to `out`. A variable without a binder is written as `?`.
    #[inline]
    pub fn push(&mut self, node: Node, out: &mut Vec<u8>) -> Result<(), PrintError> {
        if let Node::Free(name) = node
            && self.unwritable.contains(&name)
        {
            return self.refuse(name);
        } else if self.dialect.is_binary() {
            return self.push_bits(node, out);
        } else if self.dialect.is_combinators() {
            return self.hold(node, out);
        }
        self.begin(node, out);
        match node {
            Node::Lambda => {
                let spelling = self.next_spelling();
                out.extend(self.dialect.style.lambda.as_bytes());
                if self.dialect.first_index().is_none() {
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
            Node::Bound(Index(index)) if let Some(first) = self.dialect.first_index() => {
                push_number(u64::from(index) + u64::from(first), out)
            }
            Node::Bound(Index(index)) => match self.scope.iter().nth_back(index as usize) {
                Some(&spelling) => self.spell(spelling, out),
                None => out.push(b'?'),
            },
            Node::Free(name) => match self.outer_index(name) {
                Some(index) => out.extend(index.as_bytes()),
                None => self.spell(Spelling::Given(name), out),
            },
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
        let is_wrapped = match (node, self.role, self.dialect.application) {
            (_, Role::Argument, Application::Call)
            | (Node::Lambda | Node::Apply, _, Application::List) => true,
            (Node::Free(name), ..) => self.bracketed.contains(&name),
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
        match (self.role, node, self.dialect.application) {
            (Role::Body, Node::Lambda, _) => self.dialect.style.between_binders,
            (Role::Body, ..) => self.dialect.style.before_body,
            (Role::Argument, _, Application::Beside(gap)) => gap,
            (Role::Argument, _, Application::List) => " ",
            _ => "",
        }
    }

    /// The index that a free variable stands for, if it came from one and would read back as it.
    fn outer_index(&self, name: Name) -> Option<String> {
        let (first, depth) = (self.dialect.first_index()?, self.scope.len());
        let place = de_bruijn::outer_place(self.names.text(name))?;
        let index = place.checked_add(depth as u32)?.checked_add(first)?.to_string();
        (!de_bruijn::is_run_of_indices(&index, first, depth)).then_some(index)
    }

    fn next_spelling(&mut self) -> Spelling {
        if let Some(&name) = self.given.next() {
            let spelling = self.spellings.get(&name).copied().unwrap_or_else(|| self.adapt(name));
            self.spellings.insert(name, spelling);
            if let Some(spelling) = spelling {
                return spelling;
            }
        }
        loop {
            self.number += 1;
            if !self.taken.contains(&self.number) {
                return Spelling::Numbered(self.number);
            }
        }
    }

    /// The name, or else one like it that the language can bind and that nothing else has.
    fn adapt(&mut self, name: Name) -> Option<Spelling> {
        let (text, notation) = (self.names.text(name), self.notation);
        if notation.can_bind(text) {
            return Some(Spelling::Given(name));
        } else if !Notation::Lam.can_write(text) {
            return None;
        }
        let plain = text.replace(['\'', '′'], "_");
        let candidates =
            [plain.clone(), plain.to_lowercase(), plain.to_lowercase() + "_", format!("n{plain}")];
        let is_new = |new: &str| {
            let is_numbered = new.strip_prefix('v').is_some_and(crate::token::is_number);
            !is_numbered && self.names.find(new).is_none() && self.adapted.find(new).is_none()
        };
        let new = candidates.into_iter().find(|new| notation.can_bind(new) && is_new(new))?;
        Some(Spelling::Adapted(self.adapted.intern(&new)))
    }

    #[inline]
    fn spell(&self, spelling: Spelling, out: &mut Vec<u8>) {
        let write_name = self.dialect.style.write_name;
        let numbered;
        let name = match spelling {
            Spelling::Given(name) => self.names.text(name),
            Spelling::Adapted(name) => self.adapted.text(name),
            Spelling::Numbered(number) if write_name.is_none() => {
                out.push(b'v');
                return push_number(number, out);
            }
            Spelling::Numbered(number) => {
                numbered = format!("v{number}");
                &numbered
            }
        };
        out.extend(write_name.map_or(name.into(), |write| write(name)).as_bytes());
    }

    #[cold]
    fn hold(&mut self, node: Node, out: &mut Vec<u8>) -> Result<(), PrintError> {
        self.held.reserve(1)?;
        self.held.push(node);
        if self.held.is_complete() {
            match std::mem::take(&mut self.held).finish(self.names.clone()) {
                Ok(term) => out.append(&mut combinators::text(&term, 0, &Budget::default())?),
                Err(_) => out.push(b'?'),
            }
        }
        Ok(())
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
        if self.dialect.variables == Variables::Digits {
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
