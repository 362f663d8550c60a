//! Writing whole terms.

use std::{fmt, io};

use crate::{
    Budget, Exhausted, FallibleVec, Name, Node, Notation, Printer, Program, Term, combinators,
};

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

/// The bytes written between two looks at the budget, for one long name or index can make many.
const STRIDE: usize = 1 << 16;

impl Term {
    /// The term in `notation`. Binders are `v1`, `v2`, … in the order printed, skipping free names.
    pub fn print(&self, notation: Notation, budget: &Budget) -> Result<Vec<u8>, PrintError> {
        print(self, 0, Printer::new(self, notation), budget)
    }

    /// [`print`](Self::print) as a string, under the default budget.
    pub fn to_text(&self, notation: Notation) -> Result<String, PrintError> {
        text(self, &[], notation, &Budget::default())
    }

    /// [`print`](Self::print) to `out`, a piece at a time, so that the text is never held whole.
    /// If a free variable cannot be written, nothing is, and the error holds a [`PrintError`].
    pub fn write_to(&self, notation: Notation, mut out: impl io::Write) -> io::Result<()> {
        let mut printer = Printer::new(self, notation);
        let invalid = |error| io::Error::new(io::ErrorKind::InvalidData, error);
        printer.check_free_variables().map_err(invalid)?;
        let mut piece = Vec::new();
        for &node in self.nodes() {
            printer.push(node, &mut piece).map_err(invalid)?;
            if piece.len() >= STRIDE {
                out.write_all(&piece)?;
                piece.clear();
            }
        }
        out.write_all(&piece)
    }
}

impl Program {
    /// The expansion in `notation`. Binders keep their names, where the notation can write them.
    /// In combinators the definitions are put in at their uses, unless that makes the text long.
    pub fn print(&self, notation: Notation, budget: &Budget) -> Result<Vec<u8>, PrintError> {
        print(
            &self.term,
            self.definitions,
            Printer::with_binders(&self.term, &self.binders, notation),
            budget,
        )
    }

    /// The subterm at a position of the expansion, for a message. It is cut short once it has
    /// `most` bytes, and is in the usual notation if `notation` has no text for a part of a term.
    pub fn excerpt(
        &self,
        position: usize,
        notation: Notation,
        most: usize,
        budget: &Budget,
    ) -> Result<String, Exhausted> {
        let notation =
            if notation.dialect().is_binary() { Notation::Lam } else { notation.with_lambdas() };
        let mut printer = Printer::with_binders(&self.term, &self.binders, notation).lenient();
        let (mut text, mut lacking) = (Vec::new(), 1_usize);
        for (at, &node) in self.term.nodes().iter().enumerate() {
            budget.poll(at, || printer.bytes())?;
            if at <= position {
                text.clear();
            } else if lacking == 0 {
                break;
            } else if text.len() >= most {
                text.extend("…".as_bytes());
                break;
            }
            if at == position {
                printer.isolate();
            }
            if let Err(PrintError::Exhausted(lack)) = printer.push(node, &mut text) {
                return Err(lack);
            }
            match node {
                Node::Apply if at >= position => lacking += 1,
                Node::Bound(_) | Node::Free(_) if at >= position => lacking -= 1,
                _ => {}
            }
        }
        Ok(String::from_utf8_lossy(&text).into_owned())
    }
}

fn print(
    term: &Term,
    definitions: usize,
    mut printer: Printer<'_>,
    budget: &Budget,
) -> Result<Vec<u8>, PrintError> {
    printer.check_free_variables()?;
    if printer.notation.dialect().is_combinators() {
        return Ok(combinators::text(term, definitions, budget)?);
    }
    let (mut out, mut next_look) = (Vec::new(), 0);
    for &node in term.nodes() {
        printer.push(node, &mut out)?;
        if out.len() >= next_look {
            next_look = out.len() + STRIDE;
            budget.check(out.len() + printer.bytes())?;
            out.make_room(out.len().min(2 * STRIDE))?;
        }
    }
    Ok(out)
}

pub(crate) fn text(
    term: &Term,
    binders: &[Name],
    notation: Notation,
    budget: &Budget,
) -> Result<String, PrintError> {
    if notation == Notation::Blc8 {
        return Err(PrintError::NotText);
    }
    let bytes = print(term, 0, Printer::with_binders(term, binders, notation), budget)?;
    String::from_utf8(bytes).map_err(|_| PrintError::NotText)
}

fn display(term: &Term, binders: &[Name], formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
    let unlimited = Budget::default().with_memory(usize::MAX);
    let printer = Printer::with_binders(term, binders, Notation::Mlc).lenient();
    let bytes = print(term, 0, printer, &unlimited).map_err(|_| fmt::Error)?;
    formatter.pad(&String::from_utf8_lossy(&bytes))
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
