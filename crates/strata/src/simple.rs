//! Principal simple types, with polymorphic definitions.

mod infer;
mod write;

use std::fmt;

use fanmatch_syntax::{Binding, Budget, Exhausted, Node, Notation, Program};

use infer::{End, Inference, Source};
use write::Writer;

/// The bytes of a term or a type that a message has.
const MOST_QUOTED: usize = 160;

/// A principal type. It displays as `a -> a`, or for an open term as `f : a -> b, x : a |- b`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Typing {
    /// The term's type.
    pub principal: String,
    /// Each free variable and its type, in the order of their first occurrences.
    pub context: Vec<(String, String)>,
}

impl fmt::Display for Typing {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (number, (name, assumed)) in (1..).zip(&self.context) {
            let after = if number == self.context.len() { " |-" } else { "," };
            write!(formatter, "{name} : {assumed}{after} ")?;
        }
        formatter.write_str(&self.principal)
    }
}

/// The first application that cannot be typed, given those that end before it. Long texts are cut.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub struct Untypable {
    /// The application.
    pub application: String,
    /// The innermost definition that it is in.
    pub definition: Option<String>,
    /// The type of its function.
    pub function: String,
    /// The type of its argument. A letter is the same variable in both.
    pub argument: String,
    /// Whether it is in the fixed point that a recursive definition stands for.
    pub is_recursion: bool,
}

impl fmt::Display for Untypable {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { application, function, argument, .. } = self;
        formatter.write_str("the term has no simple type: ")?;
        match &self.definition {
            Some(name) if self.is_recursion => {
                return write!(
                    formatter,
                    "`{name}` is recursive, and its fixed point needs `{application}`"
                );
            }
            Some(name) => write!(formatter, "in the definition of `{name}`, ")?,
            None => {}
        }
        write!(
            formatter,
            "`{application}` applies a term of type `{function}` to one of type `{argument}`, so a type would have to contain itself"
        )
    }
}

/// Why there is no [`Typing`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum TypeError {
    /// The term has no simple type.
    #[error(transparent)]
    Untypable(Box<Untypable>),
    /// The budget ran out first. A type can be exponentially longer than its term.
    #[error(transparent)]
    Exhausted(#[from] Exhausted),
}

/// The principal type of the program's term with each definition put in at its uses. So a definition
/// may have another type at each use, and a free variable has one. An error quotes in `notation`.
///
/// ```
/// use fanmatch_strata::principal_type;
/// use fanmatch_syntax::{Budget, Notation};
///
/// let typing = principal_type(&"S (K S) K".parse()?, Notation::Lam, &Budget::default())?;
/// assert_eq!(typing.to_string(), "(a -> b) -> (c -> a) -> c -> b");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn principal_type(
    program: &Program,
    notation: Notation,
    budget: &Budget,
) -> Result<Typing, TypeError> {
    let source = Source::new(program, budget)?;
    let budget = &budget.less(source.bytes());
    let mut inference = Inference::run(&source, usize::MAX, budget)?;
    let (End::Typed(whole), Some(leaves)) = (inference.end, inference.leaves(budget)?) else {
        let applications = inference.applications;
        drop(inference);
        return Err(TypeError::Untypable(blame(&source, applications, notation, budget)?.into()));
    };
    let budget = &budget.less(inference.bytes() + size_of_val(&leaves[..]));
    let (term, types) = (program.term(), &mut inference.types);
    let free: Vec<_> = term
        .free_names()
        .into_iter()
        .filter_map(|name| Some((name, inference.free[term.names().find(name)?.0 as usize]?)))
        .collect();
    let all = free.iter().map(|&(_, assumed)| assumed).chain([whole]);
    let leaves =
        all.fold(0, |sum: usize, own| sum.saturating_add(leaves[types.class(own).0 as usize]));
    // Each variable but the last has an arrow after it, and the caller will join the texts.
    let shortest = leaves.saturating_mul("a -> ".len());
    budget.claim(shortest.saturating_mul(2))?;
    let budget = budget.less(shortest);
    let mut writer = Writer::new(types, &budget);
    let context =
        free.into_iter().map(|(name, own)| Ok((name.into(), writer.text(own, usize::MAX)?)));
    let context = context.collect::<Result<_, Exhausted>>()?;
    Ok(Typing { context, principal: writer.text(whole, usize::MAX)? })
}

/// An occurs check at each application would take quadratic time. So the first that makes a cycle
/// is found by bisection, among these many `applications`.
fn blame(
    source: &Source<'_>,
    applications: usize,
    notation: Notation,
    budget: &Budget,
) -> Result<Untypable, Exhausted> {
    let (mut good, mut bad) = (0, applications);
    while good + 1 < bad {
        let middle = good.midpoint(bad);
        match Inference::run(source, middle, budget)?.leaves(budget)? {
            Some(_) => good = middle,
            None => bad = middle,
        }
    }
    let mut inference = Inference::run(source, good, budget)?;
    let End::Before { position, function, argument } = inference.end else {
        unreachable!("an application makes the cycle")
    };
    let program = source.program;
    let has_it = |binding: &&Binding| {
        let value = source.value(binding.position);
        (value..source.end(value)).contains(&position)
    };
    let binding = program.bindings().iter().rfind(has_it);
    let name = |binding: &Binding| {
        let before = &program.term().nodes()[..binding.position as usize];
        program.binder_name(before.iter().filter(|&&node| node == Node::Lambda).count())
    };
    let mut writer = Writer::new(&mut inference.types, budget);
    Ok(Untypable {
        application: program.excerpt(position as usize, notation, MOST_QUOTED, budget)?,
        definition: binding.and_then(name).map(str::to_owned),
        function: writer.text(function, MOST_QUOTED)?,
        argument: writer.text(argument, MOST_QUOTED)?,
        is_recursion: binding.is_some_and(|binding| {
            binding.is_recursive && position < source.end(source.value(binding.position) + 1)
        }),
    })
}
