//! What is known of the normal form while the inner loop reads it off, from left to right.

use fanmatch_syntax::{Depth, Exhausted, FallibleVec, Index, Name, Node};

use crate::code::Header;

/// How a subterm of the normal form begins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Head {
    /// With the header of the function that it is read from.
    Lambda(Header),
    /// A variable, and how many arguments it has.
    Bound(Index, u32),
    Free(Name, u32),
}

impl Head {
    /// Its nodes are this many applications, and then this one.
    #[inline]
    pub(crate) fn nodes(self) -> (u32, Node) {
        match self {
            Self::Lambda(_) => (0, Node::Lambda),
            Self::Bound(index, arguments) => (arguments, Node::Bound(index)),
            Self::Free(name, arguments) => (arguments, Node::Free(name)),
        }
    }
}

/// The run `f (f (f …` in which the heads so far end.
#[derive(Debug, Default)]
pub(crate) struct Run {
    head: Option<Head>,
    pub(crate) length: u64,
}

impl Run {
    #[inline]
    pub(crate) fn extend(&mut self, heads: &[Head]) {
        let Some(&last) = heads.last() else { return };
        let same = heads.iter().rev().take_while(|&&head| head == last && head.nodes().0 == 1);
        let same = same.count();
        let before = if same == heads.len() && self.head == Some(last) { self.length } else { 0 };
        *self = Self { head: Some(last), length: before + same as u64 };
    }
}

/// The heads are handed over in batches. These start small, so that a small term stays small.
const FIRST_BATCH: usize = 32;
const LARGEST_BATCH: usize = 2048;

#[derive(Debug, Default)]
pub(crate) struct Reading {
    pub(crate) heads: Vec<Head>,
    batch: usize,
    depth: Depth,
    /// For each run of λs that is open: the floor of the stack at its start, and the depth before it.
    /// The arguments that are kept below that floor lie outside it.
    scopes: Vec<(u32, Depth)>,
    /// The λs so far. The machine takes each for a β step.
    pub(crate) opened: u64,
    pub(crate) is_complete: bool,
}

impl Reading {
    /// Drops the heads, and makes room for the next batch.
    #[inline]
    pub(crate) fn begin_batch(&mut self) -> Result<(), Exhausted> {
        self.batch = (self.batch + self.batch / 2).clamp(FIRST_BATCH, LARGEST_BATCH);
        self.heads.clear();
        self.depth.0.checked_add(self.batch as u32).ok_or(Exhausted::Addresses)?;
        self.heads.make_room(self.batch)?;
        self.scopes.make_room(self.batch)
    }

    #[inline(always)]
    pub(crate) fn is_full(&self) -> bool {
        self.heads.len() >= self.batch
    }

    /// The head that is the variable with this header and field.
    #[inline(always)]
    pub(crate) fn variable(&self, header: Header, field: u32, arguments: usize) -> Head {
        match header {
            Header::FREE => Head::Free(Name(field), arguments as u32),
            _ => Head::Bound(Index(self.depth.0.wrapping_sub(field + 1)), arguments as u32),
        }
    }

    /// Enters a λ, and returns the number of its variable.
    #[inline(always)]
    pub(crate) fn open(&mut self, floor: usize) -> u32 {
        if self.scopes.last().is_none_or(|&(start, _)| start != floor as u32) {
            self.scopes.push((floor as u32, self.depth));
        }
        (self.depth.0, self.opened) = (self.depth.0 + 1, self.opened + 1);
        self.depth.0 - 1
    }

    /// Goes on with the argument that was kept at `floor`.
    #[inline(always)]
    pub(crate) fn resume(&mut self, floor: usize) {
        while let Some(&(start, depth)) = self.scopes.last()
            && start > floor as u32
        {
            self.scopes.pop();
            self.depth = depth;
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        self.heads.bytes() + self.scopes.bytes()
    }
}
