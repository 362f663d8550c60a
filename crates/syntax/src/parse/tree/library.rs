//! The definitions that are in scope before an input begins.

use std::sync::atomic::{AtomicU64, Ordering};

use foldhash::{HashMap, HashSet};

use super::{Binder, BinderId, DefinitionId, Role, Tables};
use crate::{Exhausted, FallibleVec, Name, Names};

#[derive(Clone, Debug, Default)]
pub(in crate::parse) struct Library {
    pub(super) tables: Tables,
    pub(super) spellings: Vec<Box<str>>,
    meanings: HashMap<Box<str>, BinderId>,
    /// The names that are known to be meant as free variables.
    declared: HashSet<Box<str>>,
    /// How many binders are the built-in prelude's.
    builtin: usize,
    pub(super) is_tangled: bool,
    /// The origin of each top-level definition, and the way back.
    origins: Vec<Origin>,
    by_origin: HashMap<Origin, DefinitionId>,
}

/// Tells a definition from every other, and stays with it in every library that imports it. So a
/// file that is imported by many ways is held once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::parse) struct Origin(u64);

impl Origin {
    fn fresh() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

/// An input's definitions, for the library that its tree was made over.
pub(in crate::parse) struct Additions {
    pub(super) tables: Tables,
    pub(super) names: Names,
    pub(super) is_tangled: bool,
    /// For the first of the definitions, which are copies.
    pub(in crate::parse) origins: Vec<Origin>,
}

/// What it takes to remove some [`Additions`] again.
pub(in crate::parse) struct Undo {
    /// The expressions, binders, definitions, top-level definitions and spellings before them.
    lengths: [usize; 5],
    meanings: Vec<(Box<str>, Option<BinderId>)>,
    is_tangled: bool,
}

impl Library {
    pub(in crate::parse) fn before(&self, additions: &Additions) -> Undo {
        let Tables { exprs, binders, definitions, top_level } = &self.tables;
        let names = (0..additions.names.len() as u32).map(|name| additions.names.text(Name(name)));
        Undo {
            lengths: [
                exprs.len(),
                binders.len(),
                definitions.len(),
                top_level.len(),
                self.spellings.len(),
            ],
            meanings: names.map(|name| (name.into(), self.meaning(name))).collect(),
            is_tangled: self.is_tangled,
        }
    }

    pub(in crate::parse) fn undo(&mut self, undo: Undo) {
        let [exprs, binders, definitions, top_level, spellings] = undo.lengths;
        self.tables.exprs.truncate(exprs);
        self.tables.binders.truncate(binders);
        self.tables.definitions.truncate(definitions);
        self.tables.top_level.truncate(top_level);
        self.spellings.truncate(spellings);
        self.origins.drain(top_level..).for_each(|origin| _ = self.by_origin.remove(&origin));
        for (name, meaning) in undo.meanings {
            match meaning {
                Some(binder) => self.meanings.insert(name, binder),
                None => self.meanings.remove(&name),
            };
        }
        self.is_tangled = undo.is_tangled;
    }

    pub(in crate::parse) fn append(&mut self, additions: Additions) -> Result<(), Exhausted> {
        let Additions { tables: mut new, names, is_tangled, origins } = additions;
        let tables = &mut self.tables;
        tables.exprs.make_room(new.exprs.len())?;
        tables.binders.make_room(new.binders.len())?;
        tables.definitions.make_room(new.definitions.len())?;
        self.spellings.make_room(names.len())?;
        self.meanings.try_reserve(new.top_level.len())?;
        self.by_origin.try_reserve(new.top_level.len())?;
        new.definitions.iter_mut().for_each(|definition| definition.contested = None);
        tables.exprs.append(&mut new.exprs);
        tables.binders.append(&mut new.binders);
        tables.definitions.append(&mut new.definitions);
        self.spellings.extend((0..names.len() as u32).map(|name| names.text(Name(name)).into()));
        self.is_tangled |= is_tangled;
        let origins = origins.into_iter().chain(std::iter::repeat_with(Origin::fresh));
        for (id, origin) in new.top_level.into_iter().zip(origins) {
            if !self.is_hidden(id) {
                self.meanings.insert(self.name(id).into(), self.binder_id(id));
            }
            self.tables.top_level.push(id);
            self.origins.push(origin);
            self.by_origin.insert(origin, id);
        }
        Ok(())
    }

    /// From now on, no definition here makes a later one of its name ambiguous.
    pub(in crate::parse) fn end_prelude(&mut self) {
        self.tables.binders.iter_mut().for_each(|binder| binder.is_inputs_own = false);
    }

    pub(in crate::parse) fn end_builtin(&mut self) {
        self.builtin = self.tables.binders.len();
    }

    pub(in crate::parse) fn forget(&mut self, text: &str) {
        if let Some(binder) = self.meanings.remove(text) {
            self.tables.binders[binder.0 as usize].is_hidden = true;
            self.is_tangled = true;
        }
    }

    pub(in crate::parse) fn declare(&mut self, text: &str) {
        self.forget(text);
        self.declared.insert(text.into());
    }

    pub(in crate::parse) fn declares(&self, text: &str) -> bool {
        self.declared.contains(text)
    }

    pub(in crate::parse) fn meaning(&self, text: &str) -> Option<BinderId> {
        self.meanings.get(text).copied()
    }

    /// The definition that `text` means.
    pub(in crate::parse) fn definition_of(&self, text: &str) -> Option<DefinitionId> {
        let role = self.tables.binders[self.meaning(text)?.0 as usize].role;
        if let Role::TopLevel(id) = role { Some(id) } else { None }
    }

    pub(in crate::parse) fn defines(&self, text: &str) -> bool {
        self.meanings.contains_key(text)
    }

    pub(in crate::parse) fn top_level(&self) -> &[DefinitionId] {
        &self.tables.top_level
    }

    /// The definition's place in [`top_level`](Self::top_level).
    pub(in crate::parse) fn number(&self, id: DefinitionId) -> usize {
        self.top_level().partition_point(|&earlier| earlier < id)
    }

    pub(in crate::parse) fn origin(&self, id: DefinitionId) -> Origin {
        self.origins[self.number(id)]
    }

    pub(in crate::parse) fn with_origin(&self, origin: Origin) -> Option<DefinitionId> {
        self.by_origin.get(&origin).copied()
    }

    pub(in crate::parse) fn binder_id(&self, id: DefinitionId) -> BinderId {
        self.tables.definitions[id.0 as usize].binder
    }

    fn binder(&self, id: DefinitionId) -> &Binder {
        &self.tables.binders[self.binder_id(id).0 as usize]
    }

    pub(in crate::parse) fn name(&self, id: DefinitionId) -> &str {
        &self.spellings[self.binder(id).name.0 as usize]
    }

    pub(in crate::parse) fn is_prelude(&self, id: DefinitionId) -> bool {
        !self.binder(id).is_inputs_own
    }

    pub(in crate::parse) fn is_hidden(&self, id: DefinitionId) -> bool {
        self.binder(id).is_hidden
    }

    pub(in crate::parse) fn is_builtin(&self, binder: BinderId) -> bool {
        (binder.0 as usize) < self.builtin
    }

    pub(in crate::parse) fn bytes(&self) -> usize {
        let names = 48 * (self.spellings.len() + self.declared.len()) + 80 * self.meanings.len();
        self.tables.bytes() + names + 40 * self.origins.len()
    }
}
