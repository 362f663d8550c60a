//! Thunks, environments and the stack.

use fanmatch_syntax::{Depth, Name};

use crate::code::Code;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ThunkId(pub(crate) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Environment(pub(crate) u32);

impl Environment {
    pub(crate) const EMPTY: Self = Self(0);
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Thunk {
    Delayed(Code, Environment),
    /// Being forced. It holds nothing, so that what it was made of can be collected.
    Busy,
    /// Was forced as the last act of that thunk, and so has its value. A chain of such thunks then
    /// needs one frame and not one each.
    Same(ThunkId),
    Closure(Code, Environment),
    /// The variable of a λ that has been read back.
    Variable(Depth),
    Free(Name),
    /// A variable or another neutral term, applied.
    Neutral(ThunkId, ThunkId),
    /// Only during collection.
    Moved(ThunkId),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Binding {
    pub(crate) value: ThunkId,
    pub(crate) parent: Environment,
    pub(crate) jump: Environment,
}

/// What to do with the value that is being computed.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Frame {
    Argument(ThunkId),
    Update(ThunkId),
    /// Read it back; then do the same for this argument of a neutral term.
    Quote(ThunkId),
}

#[derive(Debug)]
pub(crate) struct Heap {
    pub(crate) thunks: Vec<Thunk>,
    /// The first stands for the empty environment.
    pub(crate) bindings: Vec<Binding>,
}

impl Heap {
    pub(crate) fn new() -> Self {
        let empty =
            Binding { value: ThunkId(0), parent: Environment::EMPTY, jump: Environment::EMPTY };
        Self { thunks: Vec::new(), bindings: vec![empty] }
    }

    #[inline]
    pub(crate) fn add(&mut self, thunk: Thunk) -> ThunkId {
        self.thunks.push(thunk);
        ThunkId(self.thunks.len() as u32 - 1)
    }

    #[inline]
    pub(crate) fn thunk(&mut self, id: ThunkId) -> &mut Thunk {
        &mut self.thunks[id.0 as usize]
    }

    #[inline]
    fn binding(&self, environment: Environment) -> Binding {
        self.bindings[environment.0 as usize]
    }

    #[inline]
    pub(crate) fn bind(&mut self, parent: Environment, value: ThunkId, leaps: bool) -> Environment {
        let jump = if leaps { self.binding(self.binding(parent).jump).jump } else { parent };
        self.bindings.push(Binding { value, parent, jump });
        Environment(self.bindings.len() as u32 - 1)
    }

    #[inline]
    pub(crate) fn look_up(
        &self,
        environment: Environment,
        mut here: Depth,
        there: Depth,
        jumps: &[Depth],
    ) -> ThunkId {
        let mut binding = self.binding(environment);
        while here != there {
            let far = jumps[here.0 as usize];
            let next;
            (next, here) = if far >= there {
                (binding.jump, far)
            } else {
                (binding.parent, Depth(here.0 - 1))
            };
            binding = self.binding(next);
        }
        binding.value
    }

    /// Empties the heap for use as the next one, unless it is large enough to be worth giving back.
    pub(crate) fn recycled(mut self) -> Self {
        if self.bytes() > 1 << 20 {
            return Self::new();
        }
        self.thunks.clear();
        self.bindings.truncate(1);
        self
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(self.thunks.as_slice()) + size_of_val(self.bindings.as_slice())
    }
}
