//! From the parser's tree to a term: each definition that is used becomes a redex.

use super::hints;
use super::tree::{BinderId, Definition, DefinitionId, Expr, ExprId, Tree};
use crate::{
    Budget, Depth, Index, Name, Node, ParseError, Program, SyntaxError, SyntaxErrorKind,
    TermBuilder,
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

/// The program whose term is `root`. Without one, the definitions are only checked.
pub(super) fn expand(
    tree: &Tree,
    root: Option<ExprId>,
    text: &str,
    budget: &Budget,
) -> Result<Option<Program>, ParseError> {
    let budget = budget.less(tree.bytes());
    let used = used_binders(tree, root, text, &budget)?;
    let Some(root) = root else { return Ok(None) };
    let mut expansion = Expansion {
        tree,
        depths: vec![Depth(0); used.len()],
        used,
        tasks: Vec::new(),
        program: TermBuilder::default(),
        binders: Vec::new(),
        names: tree.names.clone(),
        definitions: 0,
    };
    tree.top_level.iter().for_each(|&definition| expansion.define(definition));
    expansion.tasks.push(Task::Expr(root));
    let mut round = 0;
    while let Some(task) = expansion.tasks.pop() {
        budget.poll(round, || 2 * expansion.program.bytes())?;
        expansion.perform(task);
        round += 1;
    }
    let Expansion { program, binders, names, definitions, .. } = expansion;
    let term = program.into_term(names);
    let hints = hints::on_free_names(tree, &term, text);
    Ok(Some(Program { term, binders, definitions, hints }))
}

/// Which binders the term refers to. A scope is visited before its definition's value, so a value
/// counts only if its name is used. Without a term, every definition might be.
fn used_binders(
    tree: &Tree,
    root: Option<ExprId>,
    text: &str,
    budget: &Budget,
) -> Result<Vec<bool>, ParseError> {
    let mut used = vec![false; tree.binder_count()];
    let mut contested: Vec<Definition> = Vec::new();
    let mut tasks: Vec<Task> = tree.top_level.iter().map(|&id| Task::Value(id)).collect();
    match root {
        Some(root) => tasks.push(Task::Expr(root)),
        None => {
            tree.top_level.iter().for_each(|&id| used[tree.definition(id).binder.0 as usize] = true)
        }
    }
    let mut round = 0;
    while let Some(task) = tasks.pop() {
        budget.poll(round, || size_of_val(tasks.as_slice()))?;
        round += 1;
        match task {
            Task::Value(id) => {
                let definition = tree.definition(id);
                if used[definition.binder.0 as usize] {
                    tasks.push(Task::Expr(definition.value));
                    contested.extend(definition.contested.map(|_| definition));
                }
            }
            Task::Expr(id) => match tree.expr(id) {
                Expr::Free(_) => {}
                Expr::Bound(binder) => used[binder.0 as usize] = true,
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
    contested.retain(|definition| definition.itself.is_some_and(|binder| used[binder.0 as usize]));
    match contested.into_iter().min_by_key(|definition| definition.contested) {
        Some(definition) => Err(ambiguous(tree, definition, text).into()),
        None => Ok(used),
    }
}

fn ambiguous(tree: &Tree, definition: Definition, text: &str) -> SyntaxError {
    let name = tree.name_of(definition);
    let start = definition.contested.unwrap_or_default() as usize;
    let message = format!(
        "`{name}` is ambiguous inside this definition: it could mean the definition itself or the outer `{name}`"
    );
    SyntaxError::new(SyntaxErrorKind::Ambiguous, text, start..start + name.len(), message)
}

struct Expansion<'tree> {
    tree: &'tree Tree,
    used: Vec<bool>,
    depths: Vec<Depth>,
    tasks: Vec<Task>,
    program: TermBuilder,
    binders: Vec<Name>,
    names: crate::Names,
    definitions: usize,
}

impl Expansion<'_> {
    fn perform(&mut self, task: Task) {
        match task {
            Task::Value(id) => {
                let Definition { itself, value, .. } = self.tree.definition(id);
                if let Some(itself) = itself.filter(|binder| self.used[binder.0 as usize]) {
                    self.program.push(Node::Apply);
                    FIXED_POINT.into_iter().for_each(|node| self.program.push(node));
                    self.binders.extend(["f", "x", "x"].map(|name| self.names.intern(name)));
                    self.lambda(itself);
                }
                self.tasks.push(Task::Expr(value));
            }
            Task::Expr(id) => match self.tree.expr(id) {
                Expr::Free(name) => self.program.push(Node::Free(name)),
                Expr::Bound(binder) => self.program.push_variable(self.depths[binder.0 as usize]),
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
        let binder = self.tree.definition(id).binder;
        if self.used[binder.0 as usize] {
            if self.program.nodes().len() == 2 * self.definitions {
                self.definitions += 1;
            }
            self.program.push(Node::Apply);
            self.lambda(binder);
            self.tasks.push(Task::Value(id));
        }
    }

    fn lambda(&mut self, binder: BinderId) {
        self.depths[binder.0 as usize] = self.program.depth();
        self.binders.push(self.tree.binder(binder).name);
        self.program.push(Node::Lambda);
    }
}
