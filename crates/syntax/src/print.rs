//! Writing terms.

use std::fmt::{self, Write as _};

use ahash::AHashSet;

use crate::parse::lexer;
use crate::{Budget, Event, Exhausted, Name, Node, Notation, Program, Term};

/// Why a term was not printed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PrintError {
    /// The notation has no way to write this free variable so that it reads back.
    #[error("the free variable `{0}` cannot be written in this format")]
    FreeVariable(String),
    /// Text was asked for in a notation that is not text.
    #[error("packed binary lambda calculus is not text")]
    NotText,
    /// The budget ran out first.
    #[error(transparent)]
    Exhausted(#[from] Exhausted),
}

impl Term {
    /// The term in `notation`. Binders are `v1`, `v2`, … in the order printed, skipping free names.
    pub fn print(&self, notation: Notation, budget: &Budget) -> Result<Vec<u8>, PrintError> {
        Printer::new(self, &[], notation, budget).print()
    }

    /// [`print`](Self::print) as a string, under the default budget.
    pub fn to_text(&self, notation: Notation) -> Result<String, PrintError> {
        if notation == Notation::Blc8 {
            return Err(PrintError::NotText);
        }
        Printer::new(self, &[], notation, &Budget::default()).text()
    }
}

impl Program {
    /// The expansion in `notation`. Binders keep their names, where the notation can write them.
    pub fn print(&self, notation: Notation, budget: &Budget) -> Result<Vec<u8>, PrintError> {
        Printer::new(&self.term, &self.binders, notation, budget).print()
    }
}

fn display(term: &Term, binders: &[Name], formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
    let unlimited = Budget::default().with_memory(usize::MAX);
    let text = Printer::new(term, binders, Notation::Mlc, &unlimited).unchecked_text();
    formatter.pad(&text.map_err(|_| fmt::Error)?)
}

impl fmt::Display for Term {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        display(self, &[], formatter)
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        display(self, &[], formatter)
    }
}

impl fmt::Display for Program {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        display(&self.term, &self.binders, formatter)
    }
}

/// What a binder is called in print.
#[derive(Clone, Copy)]
enum Spelling {
    Given(Name),
    Numbered(u32),
}

/// The place of the next subterm in its parent, which decides its parentheses.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Whole,
    Body,
    Function,
    Argument,
}

pub(crate) struct Printer<'a> {
    term: &'a Term,
    binders: &'a [Name],
    notation: Notation,
    budget: &'a Budget,
    free: AHashSet<Name>,
}

impl<'a> Printer<'a> {
    pub(crate) fn new(
        term: &'a Term,
        binders: &'a [Name],
        notation: Notation,
        budget: &'a Budget,
    ) -> Self {
        let free = term.nodes.iter().filter_map(|node| match node {
            Node::Free(name) => Some(*name),
            _ => None,
        });
        Self { term, binders, notation, budget, free: free.collect() }
    }

    fn print(self) -> Result<Vec<u8>, PrintError> {
        let packed = self.notation == Notation::Blc8;
        let text = self.text()?;
        if !packed {
            return Ok(text.into_bytes());
        }
        let pack = |bits: &[u8]| {
            (0..8).fold(0, |byte, at| byte << 1 | bits.get(at).map_or(0, |bit| bit & 1))
        };
        Ok(text.as_bytes().chunks(8).map(pack).collect())
    }

    pub(crate) fn text(self) -> Result<String, PrintError> {
        // The first in the table, so that the message does not depend on hashing.
        let unwritable = self.free.iter().filter(|&&name| !self.can_write(name));
        match unwritable.min_by_key(|name| name.0) {
            Some(&name) => Err(PrintError::FreeVariable(self.term.names.text(name).to_owned())),
            None => Ok(self.unchecked_text()?),
        }
    }

    fn can_write(&self, name: Name) -> bool {
        let text = self.term.names.text(name);
        match self.notation {
            Notation::Mlc => lexer::is_mlc_name(text),
            Notation::Lam | Notation::Unicode => lexer::is_lam_name(text),
            Notation::DeBruijn => !text.bytes().all(|byte| byte.is_ascii_digit()),
            Notation::Blc | Notation::Blc8 => false,
        }
    }

    fn unchecked_text(&self) -> Result<String, Exhausted> {
        match self.notation {
            Notation::Blc | Notation::Blc8 => self.bits(),
            _ => self.tree(),
        }
    }

    /// Looks at the budget by the bytes written, for one long name or index can make many.
    fn pace(&self, text: &mut String, next_look: &mut usize, held: usize) -> Result<(), Exhausted> {
        if text.len() >= *next_look {
            *next_look = text.len() + (1 << 16);
            self.budget.check(text.len() + held)?;
            text.try_reserve(text.len().min(1 << 17)).map_err(|_| Exhausted::Memory)?;
        }
        Ok(())
    }

    fn bits(&self) -> Result<String, Exhausted> {
        let (mut text, mut next_look) = (String::new(), 0);
        for node in &self.term.nodes {
            match node {
                Node::Lambda => text.push_str("00"),
                Node::Apply => text.push_str("01"),
                Node::Bound(index) => {
                    text.extend(std::iter::repeat_n('1', index.0 as usize + 1));
                    text.push('0');
                }
                Node::Free(_) => {}
            }
            // Packing takes an eighth more.
            let packed = text.len() / 8;
            self.pace(&mut text, &mut next_look, packed)?;
        }
        Ok(text)
    }

    fn tree(&self) -> Result<String, Exhausted> {
        let (mut text, mut next_look) = (String::new(), 0);
        let mut spellings = self.spellings();
        let mut scope: Vec<Spelling> = Vec::new();
        let mut parenthesised: Vec<bool> = Vec::new();
        let mut role = Role::Whole;
        for event in self.term.walk() {
            if role == Role::Body && self.notation == Notation::Mlc {
                text.push_str(if event == Event::Lambda { ", " } else { ": " });
            }
            let wrap = match event {
                Event::Lambda => Some(matches!(role, Role::Function | Role::Argument)),
                Event::Apply => Some(role == Role::Argument),
                _ => None,
            };
            parenthesised.extend(wrap);
            if wrap == Some(true) {
                text.push('(');
            }
            match event {
                Event::Lambda => {
                    let spelling = spellings();
                    self.binder(&mut text, spelling);
                    scope.push(spelling);
                }
                Event::Apply => {}
                Event::Argument => text.push(' '),
                Event::Bound(depth) if self.notation == Notation::DeBruijn => {
                    push_number(&mut text, scope.len() as u32 - depth.0);
                }
                Event::Bound(depth) => self.spell(&mut text, scope[depth.0 as usize]),
                Event::Free(name) => self.spell(&mut text, Spelling::Given(name)),
                Event::EndLambda | Event::EndApply => {
                    if event == Event::EndLambda {
                        scope.pop();
                    }
                    if parenthesised.pop() == Some(true) {
                        text.push(')');
                    }
                }
            }
            role = match event {
                Event::Lambda => Role::Body,
                Event::Apply => Role::Function,
                Event::Argument => Role::Argument,
                _ => Role::Whole,
            };
            let held = size_of_val(scope.as_slice()) + 2 * parenthesised.len();
            self.pace(&mut text, &mut next_look, held)?;
        }
        Ok(text)
    }

    /// The spellings of the binders, one a call, in prefix order.
    fn spellings(&self) -> impl FnMut() -> Spelling {
        let taken: AHashSet<u32> = (self.free.iter().chain(self.binders))
            .filter_map(|&name| self.term.names.text(name).strip_prefix('v'))
            .filter(|digits| !digits.starts_with(['0', '+']))
            .filter_map(|digits| digits.parse().ok())
            .collect();
        let mut given = self.binders.iter();
        let mut number = 0;
        move || match given.next() {
            Some(&name) if self.can_write(name) => Spelling::Given(name),
            _ => loop {
                number += 1;
                if !taken.contains(&number) {
                    break Spelling::Numbered(number);
                }
            },
        }
    }

    fn binder(&self, text: &mut String, spelling: Spelling) {
        match self.notation {
            Notation::DeBruijn => text.push_str("λ "),
            Notation::Mlc => self.spell(text, spelling),
            _ => {
                text.push(if self.notation == Notation::Lam { '\\' } else { 'λ' });
                self.spell(text, spelling);
                text.push('.');
            }
        }
    }

    fn spell(&self, text: &mut String, spelling: Spelling) {
        match spelling {
            Spelling::Given(name) => text.push_str(self.term.names.text(name)),
            Spelling::Numbered(number) => {
                text.push('v');
                push_number(text, number);
            }
        }
    }
}

fn push_number(text: &mut String, number: u32) {
    match char::from_digit(number, 10) {
        Some(digit) => text.push(digit),
        None => drop(write!(text, "{number}")),
    }
}
