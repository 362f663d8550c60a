//! A copying collector. Most thunks die young, and copying never visits the dead.

use fanmatch_syntax::Exhausted;

use crate::heap::{Binding, Environment, Frame, Heap, Thunk, ThunkId};

/// In a binding's value: it has moved, to where its parent says.
const MOVED: ThunkId = ThunkId(u32::MAX);

/// Moves all that `stack` and `focus` lead to into `spare`, and exchanges the two heaps.
pub(crate) fn collect(
    heap: &mut Heap,
    spare: &mut Heap,
    stack: &mut [Frame],
    focus: &mut Thunk,
) -> Result<(), Exhausted> {
    let mut copier = Copier { to: std::mem::replace(spare, Heap::new()), from: heap };
    // Reserved pages cost nothing until they are written, and the copy then cannot fail halfway.
    (copier.to.thunks.try_reserve(copier.from.thunks.len()))
        .and_then(|()| copier.to.bindings.try_reserve(copier.from.bindings.len()))
        .map_err(|_| Exhausted::Memory)?;
    for Frame::Argument(id) | Frame::Update(id) | Frame::Quote(id) in stack {
        *id = copier.thunk(*id);
    }
    *focus = copier.contents(*focus);
    let (mut thunks, mut bindings) = (0, 1);
    loop {
        if let Some(&thunk) = copier.to.thunks.get(thunks) {
            copier.to.thunks[thunks] = copier.contents(thunk);
            thunks += 1;
        } else if let Some(&Binding { value, parent, jump }) = copier.to.bindings.get(bindings) {
            let (parent, jump) = (copier.environment(parent), copier.environment(jump));
            copier.to.bindings[bindings] = Binding { value: copier.thunk(value), parent, jump };
            bindings += 1;
        } else {
            *spare = std::mem::replace(copier.from, copier.to).recycled();
            return Ok(());
        }
    }
}

struct Copier<'heap> {
    from: &'heap mut Heap,
    to: Heap,
}

impl Copier<'_> {
    #[inline]
    fn contents(&mut self, thunk: Thunk) -> Thunk {
        match thunk {
            Thunk::Delayed(code, environment) => {
                Thunk::Delayed(code, self.environment(environment))
            }
            Thunk::Closure(code, environment) => {
                Thunk::Closure(code, self.environment(environment))
            }
            Thunk::Neutral(function, argument) => {
                Thunk::Neutral(self.thunk(function), self.thunk(argument))
            }
            Thunk::Same(other) => Thunk::Same(self.thunk(other)),
            Thunk::Busy | Thunk::Variable(_) | Thunk::Free(_) | Thunk::Moved(_) => thunk,
        }
    }

    #[inline]
    fn thunk(&mut self, id: ThunkId) -> ThunkId {
        match self.from.thunk(id) {
            Thunk::Moved(copy) => *copy,
            thunk => {
                let copy = self.to.add(*thunk);
                *thunk = Thunk::Moved(copy);
                copy
            }
        }
    }

    #[inline]
    fn environment(&mut self, environment: Environment) -> Environment {
        let binding = &mut self.from.bindings[environment.0 as usize];
        if environment != Environment::EMPTY && binding.value != MOVED {
            self.to.bindings.push(*binding);
            (binding.value, binding.parent) =
                (MOVED, Environment(self.to.bindings.len() as u32 - 1));
        }
        binding.parent
    }
}
