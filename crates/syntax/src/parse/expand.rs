//! From the parser's tree to a term: each definition that is used becomes a redex.

use foldhash::HashMap;

use super::tree::{BinderId, Definition, DefinitionId, Expr, ExprId, NameId, Role, Tree};
use crate::{
    Binding, Budget, Depth, Exhausted, FallibleVec, Index, Name, Node, ParseError, Program,
    SyntaxError, SyntaxErrorKind, TermBuilder,
};

/// `λf.(λx.x x) (λx.f (x x))`, the combinator that Tromp's programs recurse through.
const FIXED_POINT: [Node; 12] = {
    use Node::{Apply, Lambda};
    const X: Node = Node::Bound(Index(0));
    const F: Node = Node::Bound(Index(1));
    [Lambda, Apply, Lambda, Apply, X, X, Lambda, Apply, F, Apply, X, X]
};

#[derive(Clone, Copy)]
enum Task {
    Expr(ExprId),
    Value(DefinitionId),
}

/// The binders that the term refers to, each with its depth once it has one.
struct Used<'tree> {
    tree: &'tree Tree<'tree>,
    own: Vec<Option<Depth>>,
    earlier: HashMap<BinderId, Option<Depth>>,
    top_level: Vec<DefinitionId>,
}

impl<'tree> Used<'tree> {
    fn new(tree: &'tree Tree<'tree>) -> Result<Self, Exhausted> {
        let mut own = Vec::new();
        own.try_resize(tree.own_binders().len(), None)?;
        Ok(Self { tree, own, earlier: HashMap::default(), top_level: Vec::new() })
    }

    /// A value counts only if its name is used, so a scope is visited before its definition's value.
    /// Top-level definitions count only if it `unfolds` them. Returns the contested ones that count.
    fn mark(
        &mut self,
        mut tasks: Vec<Task>,
        unfolds: bool,
        budget: &Budget,
    ) -> Result<Vec<Definition>, Exhausted> {
        let (tree, mut contested, mut round) = (self.tree, Vec::new(), 0);
        while let Some(task) = tasks.pop() {
            budget.poll(round, || tasks.bytes() + self.bytes())?;
            round += 1;
            match task {
                Task::Value(id) => {
                    let definition = tree.definition(id);
                    if self.entry(definition.binder).is_some() {
                        tasks.push(Task::Expr(definition.value));
                        contested.extend(definition.contested.map(|_| definition));
                    }
                }
                Task::Expr(id) => match tree.expr(id) {
                    Expr::Free(_) => {}
                    Expr::Bound(binder) => match tree.binder(binder).role {
                        Role::TopLevel(id) if !unfolds => self.top_level.push(id),
                        Role::TopLevel(_) if self.entry(binder).is_some() => {}
                        role => {
                            *self.entry(binder) = Some(Depth(0));
                            if let Role::TopLevel(id) = role {
                                self.top_level.push(id);
                                tasks.push(Task::Value(id));
                            }
                        }
                    },
                    Expr::Lambda(_, body) => tasks.push(Task::Expr(body)),
                    Expr::Apply(function, argument) => {
                        tasks.extend([Task::Expr(argument), Task::Expr(function)])
                    }
                    Expr::Let(definition, scope) => {
                        tasks.extend([Task::Value(definition), Task::Expr(scope)])
                    }
                },
            }
        }
        Ok(contested)
    }

    fn entry(&mut self, binder: BinderId) -> &mut Option<Depth> {
        match self.tree.own_binder(binder) {
            Some(own) => &mut self.own[own],
            None => self.earlier.entry(binder).or_default(),
        }
    }

    fn bytes(&self) -> usize {
        self.own.bytes() + 16 * self.earlier.capacity() + self.top_level.bytes()
    }
}

/// The program whose term is `root`. Without one, the definitions are only checked.
pub(super) fn expand(
    tree: &Tree<'_>,
    root: Option<ExprId>,
    text: &str,
    budget: &Budget,
) -> Result<Option<Program>, ParseError> {
    let budget = budget.less(tree.bytes());
    let mut used = used_binders(tree, root, text, &budget)?;
    let Some(root) = root else { return Ok(None) };
    let top_level = std::mem::take(&mut used.top_level);
    let program = Expansion::new(used).run(top_level, Task::Expr(root), &budget)?;
    Ok(Some(if tree.is_tangled { without_captures(program, &budget)? } else { program }))
}

/// The term `root`, with the top-level definitions by their names.
pub(super) fn written(
    tree: &Tree<'_>,
    root: ExprId,
    budget: &Budget,
) -> Result<Program, Exhausted> {
    let mut used = Used::new(tree)?;
    used.mark(vec![Task::Expr(root)], false, budget)?;
    without_captures(Expansion::new(used).run(Vec::new(), Task::Expr(root), budget)?, budget)
}

fn without_captures(program: Program, budget: &Budget) -> Result<Program, Exhausted> {
    budget.claim(8 * program.term.bytes())?;
    let Program { term, binders, definitions, bindings, .. } = program;
    Ok(Program { definitions, bindings, ..Program::with_binder_names(term, &binders) })
}

/// A top-level definition's value, with the others by their names. Its own name stays in it too,
/// unless it is to go through a fixed point.
pub(super) fn fold(
    tree: &Tree<'_>,
    id: DefinitionId,
    has_fixed_point: bool,
    budget: &Budget,
) -> Result<Program, Exhausted> {
    let Definition { value, itself, .. } = tree.definition(id);
    let mut used = Used::new(tree)?;
    used.mark(vec![Task::Expr(value)], false, budget)?;
    if let Some(itself) = itself.filter(|_| !has_fixed_point) {
        *used.entry(itself) = None;
    }
    let Program { term, binders, .. } =
        Expansion::new(used).run(Vec::new(), Task::Value(id), budget)?;
    Ok(Program::with_binder_names(term, &binders))
}

/// A top-level definition's value under a λ for each other one that it mentions, and those.
pub(super) fn open(
    tree: &Tree<'_>,
    id: DefinitionId,
    budget: &Budget,
) -> Result<(Program, Vec<DefinitionId>), Exhausted> {
    let mut used = Used::new(tree)?;
    used.mark(vec![Task::Expr(tree.definition(id).value)], false, budget)?;
    let mut mentioned = std::mem::take(&mut used.top_level);
    mentioned.sort_unstable();
    mentioned.dedup();
    let mut expansion = Expansion::new(used);
    mentioned.iter().for_each(|&other| expansion.lambda(tree.definition(other).binder));
    Ok((expansion.run(Vec::new(), Task::Value(id), budget)?, mentioned))
}

/// Without a term, each of the input's own definitions might be used.
fn used_binders<'tree>(
    tree: &'tree Tree<'tree>,
    root: Option<ExprId>,
    text: &str,
    budget: &Budget,
) -> Result<Used<'tree>, ParseError> {
    let mut used = Used::new(tree)?;
    let mut tasks: Vec<Task> = root.map(Task::Expr).into_iter().collect();
    for &id in tree.own_top_level().iter().filter(|_| root.is_none()) {
        *used.entry(tree.definition(id).binder) = Some(Depth(0));
        tasks.try_push(Task::Value(id))?;
    }
    let mut contested = used.mark(tasks, root.is_some(), budget)?;
    contested
        .retain(|definition| definition.itself.is_some_and(|binder| used.entry(binder).is_some()));
    match contested.into_iter().min_by_key(|definition| definition.contested) {
        Some(definition) => Err(ambiguous(tree, definition, text).into()),
        None => Ok(used),
    }
}

fn ambiguous(tree: &Tree<'_>, definition: Definition, text: &str) -> SyntaxError {
    let name = tree.name_of(definition);
    let start = definition.contested.unwrap_or_default() as usize;
    let message = format!(
        "`{name}` is ambiguous inside this definition: it could mean the definition itself or the outer `{name}`"
    );
    SyntaxError::new(
        SyntaxErrorKind::Ambiguous,
        text,
        start..text.ceil_char_boundary(start + name.len()),
        message,
    )
}

struct Expansion<'tree> {
    tree: &'tree Tree<'tree>,
    used: Used<'tree>,
    tasks: Vec<Task>,
    program: TermBuilder,
    binders: Vec<Name>,
    names: crate::Names,
    definitions: usize,
    bindings: Vec<Binding>,
}

impl<'tree> Expansion<'tree> {
    fn new(used: Used<'tree>) -> Self {
        let (tree, (tasks, program, binders, bindings)) = (used.tree, Default::default());
        Self {
            tree,
            used,
            tasks,
            program,
            binders,
            names: tree.names.clone(),
            definitions: 0,
            bindings,
        }
    }

    fn run(
        mut self,
        mut top_level: Vec<DefinitionId>,
        root: Task,
        budget: &Budget,
    ) -> Result<Program, Exhausted> {
        top_level.sort_unstable();
        for (round, &definition) in top_level.iter().enumerate() {
            budget.poll(round, || self.bytes())?;
            self.define(definition);
        }
        self.tasks.push(root);
        let mut round = 0;
        while let Some(task) = self.tasks.pop() {
            budget.poll(round, || self.bytes())?;
            self.perform(task);
            round += 1;
        }
        let Self { program, binders, names, definitions, bindings, .. } = self;
        Ok(Program {
            term: program.into_term(names),
            binders,
            definitions,
            bindings,
            hints: Vec::new(),
        })
    }

    fn bytes(&self) -> usize {
        self.program.bytes()
            + self.binders.bytes()
            + self.bindings.bytes()
            + self.tasks.bytes()
            + self.used.bytes()
    }

    fn name(&mut self, name: NameId) -> Name {
        self.tree.own_name(name).unwrap_or_else(|| self.names.intern(self.tree.text(name)))
    }

    fn perform(&mut self, task: Task) {
        match task {
            Task::Value(id) => {
                let Definition { itself, value, .. } = self.tree.definition(id);
                if let Some(itself) = itself.filter(|&binder| self.used.entry(binder).is_some()) {
                    self.program.push(Node::Apply);
                    FIXED_POINT.into_iter().for_each(|node| self.program.push(node));
                    self.binders.extend(["f", "x", "x"].map(|name| self.names.intern(name)));
                    self.lambda(itself);
                }
                self.tasks.push(Task::Expr(value));
            }
            Task::Expr(id) => match self.tree.expr(id) {
                Expr::Free(name) => {
                    let name = self.name(name);
                    self.program.push(Node::Free(name))
                }
                Expr::Bound(binder) => match *self.used.entry(binder) {
                    Some(depth) => self.program.push_variable(depth),
                    None => {
                        let folded = self.name(self.tree.binder(binder).name);
                        self.program.push(Node::Free(folded))
                    }
                },
                Expr::Lambda(binder, body) => {
                    self.lambda(binder);
                    self.tasks.push(Task::Expr(body));
                }
                Expr::Apply(function, argument) => {
                    self.program.push(Node::Apply);
                    self.tasks.extend([Task::Expr(argument), Task::Expr(function)]);
                }
                Expr::Let(definition, scope) => {
                    self.define(definition);
                    self.tasks.push(Task::Expr(scope));
                }
            },
        }
    }

    /// Begins `(name: …) value`; the scope comes next.
    fn define(&mut self, id: DefinitionId) {
        let Definition { binder, itself, .. } = self.tree.definition(id);
        if self.used.entry(binder).is_some() {
            if self.program.nodes().len() == 2 * self.definitions {
                self.definitions += 1;
            }
            let is_recursive = itself.is_some_and(|itself| self.used.entry(itself).is_some());
            self.bindings
                .push(Binding { position: self.program.nodes().len() as u32, is_recursive });
            self.program.push(Node::Apply);
            self.lambda(binder);
            self.tasks.push(Task::Value(id));
        }
    }

    fn lambda(&mut self, binder: BinderId) {
        *self.used.entry(binder) = Some(self.program.depth());
        let name = self.name(self.tree.binder(binder).name);
        self.binders.push(name);
        self.program.push(Node::Lambda);
    }
}
