//! What the parser builds: expressions whose variables already point at their binders.

use crate::{Name, Names};

#[derive(Clone, Copy, Debug)]
pub(super) struct ExprId(u32);

#[derive(Clone, Copy, Debug)]
pub(super) struct BinderId(pub(super) u32);

#[derive(Clone, Copy, Debug)]
pub(super) struct DefinitionId(u32);

/// A byte offset into the input being read. Earlier inputs' offsets are forgotten.
pub(super) type Offset = Option<u32>;

#[derive(Clone, Copy, Debug)]
pub(super) enum Expr {
    Free(Name),
    Bound(BinderId),
    Lambda(BinderId, ExprId),
    Apply(ExprId, ExprId),
    Let(DefinitionId, ExprId),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Binder {
    pub(super) name: Name,
    shadows: Option<BinderId>,
    /// Whether the name would be bound here by the input itself, if no definition were recursive.
    is_inputs_own: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Definition {
    pub(super) binder: BinderId,
    /// What the name means inside the value, where that can be the definition itself.
    pub(super) itself: Option<BinderId>,
    pub(super) value: ExprId,
    /// Where the name stands, if mentioning it in the value would be ambiguous.
    pub(super) contested: Offset,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Tree {
    pub(super) names: Names,
    exprs: Vec<Expr>,
    binders: Vec<Binder>,
    definitions: Vec<Definition>,
    /// The definitions outside any term, in order.
    pub(super) top_level: Vec<DefinitionId>,
    /// For each name: its innermost binder, and where it first stood free.
    meanings: Vec<(Option<BinderId>, Offset)>,
}

impl Tree {
    pub(super) fn expr(&self, id: ExprId) -> Expr {
        self.exprs[id.0 as usize]
    }

    pub(super) fn binder(&self, id: BinderId) -> Binder {
        self.binders[id.0 as usize]
    }

    pub(super) fn definition(&self, id: DefinitionId) -> Definition {
        self.definitions[id.0 as usize]
    }

    pub(super) fn binder_count(&self) -> usize {
        self.binders.len()
    }

    pub(super) fn add(&mut self, expr: Expr) -> ExprId {
        self.exprs.push(expr);
        ExprId(self.exprs.len() as u32 - 1)
    }

    pub(super) fn add_definition(&mut self, definition: Definition) -> DefinitionId {
        self.definitions.push(definition);
        DefinitionId(self.definitions.len() as u32 - 1)
    }

    pub(super) fn intern(&mut self, text: &str) -> Name {
        let name = self.names.intern(text);
        self.meanings.resize(self.names.len(), (None, None));
        name
    }

    pub(super) fn variable(&mut self, text: &str, offset: usize) -> ExprId {
        let name = self.intern(text);
        let (binder, first_free) = &mut self.meanings[name.0 as usize];
        let expr = binder.map_or_else(
            || {
                first_free.get_or_insert(offset as u32);
                Expr::Free(name)
            },
            Expr::Bound,
        );
        self.add(expr)
    }

    pub(super) fn bind(&mut self, name: Name) -> BinderId {
        let binder = BinderId(self.binders.len() as u32);
        let shadows = self.meanings[name.0 as usize].0.replace(binder);
        self.binders.push(Binder { name, shadows, is_inputs_own: true });
        binder
    }

    /// Binds a definition's name inside its own value.
    pub(super) fn bind_itself(&mut self, name: Name) -> BinderId {
        let is_inputs_own = self.is_bound_by_input(name);
        let binder = self.bind(name);
        self.binders[binder.0 as usize].is_inputs_own = is_inputs_own;
        binder
    }

    pub(super) fn unbind(&mut self, binder: BinderId) {
        let Binder { name, shadows, .. } = self.binder(binder);
        self.meanings[name.0 as usize].0 = shadows;
    }

    pub(super) fn is_bound(&self, text: &str) -> bool {
        self.names.find(text).is_some_and(|name| self.meanings[name.0 as usize].0.is_some())
    }

    pub(super) fn is_bound_by_input(&self, name: Name) -> bool {
        self.meanings[name.0 as usize].0.is_some_and(|binder| self.binder(binder).is_inputs_own)
    }

    pub(super) fn first_free(&self, name: Name) -> Offset {
        self.meanings[name.0 as usize].1
    }

    pub(super) fn defined_names(&self) -> impl Iterator<Item = &str> {
        self.top_level.iter().map(|&id| self.name_of(self.definition(id)))
    }

    /// The names of all definitions, those of `let` included.
    pub(super) fn all_defined_names(&self) -> impl Iterator<Item = &str> {
        self.definitions.iter().map(|&definition| self.name_of(definition))
    }

    pub(super) fn name_of(&self, definition: Definition) -> &str {
        self.names.text(self.binder(definition.binder).name)
    }

    pub(super) fn end_input(&mut self) {
        self.meanings.iter_mut().for_each(|(_, first_free)| *first_free = None);
        self.definitions.iter_mut().for_each(|definition| definition.contested = None);
    }

    pub(super) fn end_prelude(&mut self) {
        self.binders.iter_mut().for_each(|binder| binder.is_inputs_own = false);
    }

    pub(super) fn bytes(&self) -> usize {
        self.names.bytes()
            + size_of_val(self.exprs.as_slice())
            + size_of_val(self.binders.as_slice())
            + size_of_val(self.definitions.as_slice())
            + size_of_val(self.meanings.as_slice())
    }
}
