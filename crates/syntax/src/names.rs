//! Interned names.

use std::sync::Arc;

use indexmap::IndexSet;

/// A name's position in its [`Names`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Name(pub u32);

/// The spellings of names. Clones share one table until one of them changes.
#[derive(Clone, Debug, Default)]
pub struct Names(Option<Arc<IndexSet<Box<str>, foldhash::fast::RandomState>>>);

impl Names {
    /// The name spelt `text`, added if it is new.
    pub fn intern(&mut self, text: &str) -> Name {
        self.find(text).unwrap_or_else(|| {
            Name(Arc::make_mut(self.0.get_or_insert_default()).insert_full(text.into()).0 as u32)
        })
    }

    /// The name spelt `text`, if there is one.
    pub fn find(&self, text: &str) -> Option<Name> {
        self.0.as_ref()?.get_index_of(text).map(|position| Name(position as u32))
    }

    /// The spelling of `name`; empty if it is not from this table.
    pub fn text(&self, name: Name) -> &str {
        self.0.as_ref().and_then(|all| all.get_index(name.0 as usize)).map_or("", |text| text)
    }

    pub(crate) fn len(&self) -> usize {
        self.0.as_ref().map_or(0, |all| all.len())
    }

    /// An estimate: a slot in the table and a small allocation for each name.
    pub(crate) fn bytes(&self) -> usize {
        self.len() * 72
    }
}
