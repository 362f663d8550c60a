//! A term that may have holes and gaps, and whose variables are known by name alone.

use std::collections::VecDeque;

use fanmatch_syntax::{Index, Names, Node, Notation, Printer, TermBuilder};

#[derive(Clone, Debug)]
enum Piece {
    Apply,
    Lambda(String),
    Name(String),
}

/// The pieces are in prefix order. A name means the nearest binder that has it, as it does in print,
/// so a capture by the machine stays in sight.
#[derive(Clone, Debug)]
pub(crate) struct Text(VecDeque<Piece>);

const ELLIPSIS: &str = "…";

impl Text {
    pub(crate) fn name(name: String) -> Self {
        Self([Piece::Name(name)].into())
    }

    pub(crate) fn hole() -> Self {
        Self::name("[ ]".to_owned())
    }

    pub(crate) fn elided() -> Self {
        Self::name(ELLIPSIS.to_owned())
    }

    /// The shorter part is the one that moves, so that a long spine is not copied at each level.
    pub(crate) fn applied_to(mut self, mut argument: Self) -> Self {
        if self.0.len() < argument.0.len() {
            self.0.into_iter().rev().for_each(|piece| argument.0.push_front(piece));
            self = argument;
        } else {
            self.0.append(&mut argument.0);
        }
        self.0.push_front(Piece::Apply);
        self
    }

    pub(crate) fn under(mut self, binder: &str) -> Self {
        self.0.push_front(Piece::Lambda(binder.to_owned()));
        self
    }

    /// Whether nothing has been left out, of the term or of a name.
    pub(crate) fn is_whole(&self) -> bool {
        self.0.iter().all(|piece| match piece {
            Piece::Apply => true,
            Piece::Lambda(name) | Piece::Name(name) => !name.contains(ELLIPSIS),
        })
    }

    /// In `notation`, or in MLC's if that cannot write it.
    pub(crate) fn write(&self, notation: Notation) -> String {
        let (mut names, mut builder) = (Names::default(), TermBuilder::default());
        let (mut binders, mut scope) = (Vec::new(), Vec::new());
        for piece in &self.0 {
            scope.truncate(builder.depth().0 as usize);
            builder.push(match piece {
                Piece::Apply => Node::Apply,
                Piece::Lambda(name) => {
                    binders.push(names.intern(name));
                    scope.push(name);
                    Node::Lambda
                }
                Piece::Name(name) => match scope.iter().rev().position(|bound| *bound == name) {
                    Some(index) => Node::Bound(Index(index as u32)),
                    None => Node::Free(names.intern(name)),
                },
            });
        }
        let term = builder.finish(names).expect("the pieces are those of one term");
        let write = |notation: Notation| {
            let mut printer = Printer::with_binders(&term, &binders, notation).lenient();
            let mut text = Vec::new();
            term.nodes().iter().try_for_each(|&node| printer.push(node, &mut text)).ok()?;
            String::from_utf8(text).ok().filter(|_| notation != Notation::Blc8)
        };
        write(notation).or_else(|| write(Notation::Mlc)).unwrap_or_default()
    }
}
