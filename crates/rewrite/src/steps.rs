//! One β step at a time, with the input's own names.

use std::ops::Range;

use fanmatch_syntax::{
    Budget, Exhausted, Index, Name, Names, Node, Notation, PrintError, Printer, Program, Term,
    TermBuilder,
};
use foldhash::{HashMap, HashSet};

use crate::site::{Folded, Strategy};

/// The largest term that is stepped.
pub const MOST_NODES: usize = 100_000;

/// Why the next step was not taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum StepError {
    /// The term would have more than [`MOST_NODES`] nodes.
    #[error("the term is too large to show: the cap is {MOST_NODES} nodes")]
    TooLarge,
    /// The budget ran out. Its steps are β steps.
    #[error(transparent)]
    Exhausted(#[from] Exhausted),
}

/// A term on the way.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Line {
    /// The β steps before it.
    pub step: u64,
    /// The term, in which a folded definition is a free variable.
    pub program: Program,
    /// The nodes of the next redex, or of the folded definition that has it.
    pub redex: Option<Range<usize>>,
}

impl Line {
    /// The term's text, and the bytes of the redex in it.
    pub fn text(&self, notation: Notation) -> Result<(String, Option<Range<usize>>), PrintError> {
        let term = self.program.term();
        let mut printer =
            Printer::with_binders(term, self.program.binder_names(), notation).lenient();
        let (mut text, mut span) = (Vec::new(), 0..0);
        let Range { start, end } = self.redex.clone().unwrap_or_default();
        for (at, &node) in term.nodes().iter().enumerate() {
            if at == start {
                span.start = text.len() + printer.gap(node).len();
            }
            printer.push(node, &mut text)?;
            if at + 1 == end {
                // Its last variable also closes the parentheses around it.
                let count =
                    |sign: u8| text[span.start..].iter().filter(|&&byte| byte == sign).count();
                span.end = text.len() + count(b'(') - count(b')');
            }
        }
        let text = String::from_utf8(text).ok().filter(|_| notation != Notation::Blc8);
        Ok((text.ok_or(PrintError::NotText)?, self.redex.as_ref().map(|_| span)))
    }
}

/// A node, and if it is a λ the name of its variable.
type Named = (Node, Option<Name>);

/// Gives a term, and then the term after each β step. An error is the last item.
///
/// A definition stays folded until a step needs it. A normal form needs them all.
///
/// ```
/// use fanmatch_rewrite::{Stepper, Strategy};
/// use fanmatch_syntax::Budget;
///
/// let steps = Stepper::new(&"(x, y: x) y (Fact 9)".parse()?, Strategy::Normal, Budget::default())?;
/// let lines: Vec<String> = steps.map(|line| line.unwrap().program.to_string()).collect();
/// assert_eq!(lines, ["(x, y: x) y (Fact 9)", "(y': y) (Fact 9)", "y"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Stepper {
    nodes: Vec<Named>,
    names: Names,
    definitions: HashMap<Name, (Vec<Named>, Folded)>,
    strategy: Strategy,
    /// The steps before the next line, unless there is none.
    step: Option<u64>,
    budget: Budget,
}

impl Stepper {
    /// A stepper whose first line is the program's term.
    pub fn new(program: &Program, strategy: Strategy, budget: Budget) -> Result<Self, StepError> {
        let (term, count) = (program.term(), program.definitions());
        if term.nodes().len() > 10 * MOST_NODES {
            return Err(StepError::TooLarge);
        }
        let (all, ends) = (named(program), term.subterm_ends());
        let (names, definitions) = (term.names().clone(), HashMap::default());
        let mut stepper =
            Self { nodes: Vec::new(), names, definitions, strategy, step: Some(0), budget };

        // The latest definition of a name keeps it, unless a free variable has it.
        let mut taken: HashSet<Name> = term.free_variables().collect();
        let mut spellings = vec![Name(0); count];
        for definition in (0..count).rev() {
            let mut name = all[2 * definition + 1].1.unwrap_or_else(|| stepper.names.intern("x"));
            while !taken.insert(name) {
                name = stepper.names.intern(&format!("{}'", stepper.names.text(name)));
                stepper.budget.check(0)?;
            }
            spellings[definition] = name;
        }
        // The term is `@ λ` for each definition, then the body, then the values from last to first.
        let part = |start: usize, visible: usize| {
            map_loose(&all[start..ends[start] as usize], |out, index, _| {
                out.push((Node::Free(spellings[visible - 1 - index as usize]), None));
            })
        };
        for (definition, &name) in spellings.iter().enumerate() {
            let value = part(ends[2 * definition + 1] as usize, definition)?;
            let is_lambda = match value[0].0 {
                Node::Free(alias) => stepper.folded(alias).is_lambda,
                node => node == Node::Lambda,
            };
            let is_active = stepper.site(&stepper.term(&value)).is_some();
            stepper.definitions.insert(name, (value, Folded { is_lambda, is_active }));
        }
        stepper.nodes = part(2 * count, count)?;
        Ok(stepper)
    }

    /// The same stepper with no definition folded, for notations that have no names.
    pub fn unfolded(mut self) -> Result<Self, StepError> {
        self.unfold_all().map(|()| self)
    }

    fn folded(&self, name: Name) -> Folded {
        self.definitions.get(&name).map(|&(_, folded)| folded).unwrap_or_default()
    }

    fn term(&self, nodes: &[Named]) -> Term {
        let builder: TermBuilder = nodes.iter().map(|&(node, _)| node).collect();
        builder.finish(self.names.clone()).expect("a step leaves a term")
    }

    fn site(&self, term: &Term) -> Option<usize> {
        self.strategy.site(term, |name| self.folded(name))
    }

    fn unfold_all(&mut self) -> Result<(), StepError> {
        let (mut unfolded, mut pending) = (Vec::new(), vec![self.nodes.iter()]);
        while let Some(nodes) = pending.last_mut() {
            match nodes.next() {
                None => _ = pending.pop(),
                Some((Node::Free(name), _))
                    if let Some((value, _)) = self.definitions.get(name) =>
                {
                    pending.push(value.iter())
                }
                Some(_) if unfolded.len() == MOST_NODES => return Err(StepError::TooLarge),
                Some(&node) => unfolded.push(node),
            }
        }
        self.nodes = unfolded;
        Ok(())
    }

    /// Unfolds what the next redex needs, and contracts it.
    fn contract(&mut self) -> Result<(), StepError> {
        loop {
            self.budget.check(size_of_val(self.nodes.as_slice()))?;
            let term = self.term(&self.nodes);
            let Some(at) = self.site(&term) else { return Ok(()) };
            let (replaced, replacement) = match term.nodes()[at..] {
                [Node::Free(name), ..] => (at..at + 1, self.definitions[&name].0.clone()),
                [_, Node::Free(name), ..] => (at + 1..at + 2, self.definitions[&name].0.clone()),
                _ => {
                    let ends = term.subterm_ends();
                    let (middle, end) = (ends[at + 1] as usize, ends[at] as usize);
                    let contractum =
                        substitute(&self.nodes[at + 2..middle], &self.nodes[middle..end])?;
                    return self.splice(at..end, contractum);
                }
            };
            self.splice(replaced, replacement)?;
        }
    }

    fn splice(&mut self, replaced: Range<usize>, replacement: Vec<Named>) -> Result<(), StepError> {
        self.nodes.splice(replaced, replacement);
        if self.nodes.len() > MOST_NODES { Err(StepError::TooLarge) } else { Ok(()) }
    }

    fn line(&mut self, step: u64) -> Result<Line, StepError> {
        if self.budget.steps.is_some_and(|limit| step > limit) {
            return Err(Exhausted::Limit.into());
        } else if step > 0 {
            self.contract()?;
        }
        let mut term = self.term(&self.nodes);
        let site = self.site(&term);
        if site.is_none() && self.strategy.is_strong() {
            self.unfold_all()?;
            term = self.term(&self.nodes);
        }
        let redex = site.map(|at| at..term.subterm_ends()[at] as usize);
        let wishes: Vec<Name> = self.nodes.iter().filter_map(|&(_, name)| name).collect();
        // A binder that had to be renamed keeps its new name.
        let program = Program::with_binder_names(term, &wishes);
        (self.nodes, self.names) = (named(&program), program.term().names().clone());
        self.step = site.map(|_| step + 1);
        Ok(Line { step, program, redex })
    }
}

impl Iterator for Stepper {
    type Item = Result<Line, StepError>;

    fn next(&mut self) -> Option<Self::Item> {
        let step = self.step.take()?;
        Some(self.line(step))
    }
}

fn named(program: &Program) -> Vec<Named> {
    let mut binders = program.binder_names().iter().copied();
    let name = |&node: &Node| (node, if node == Node::Lambda { binders.next() } else { None });
    program.term().nodes().iter().map(name).collect()
}

/// Copies a subterm. For each variable that is bound outside it, `replace` gets the copy so far, how
/// many binders out that is, and the depth inside the subterm.
fn map_loose(
    nodes: &[Named],
    mut replace: impl FnMut(&mut Vec<Named>, u32, u32),
) -> Result<Vec<Named>, StepError> {
    let (mut out, mut depths) = (Vec::new(), TermBuilder::default());
    for &(node, name) in nodes {
        let depth = depths.depth().0;
        depths.push(node);
        match node {
            Node::Bound(Index(index)) if index >= depth => replace(&mut out, index - depth, depth),
            _ => out.push((node, name)),
        }
        if out.len() > MOST_NODES {
            return Err(StepError::TooLarge);
        }
    }
    Ok(out)
}

fn substitute(body: &[Named], argument: &[Named]) -> Result<Vec<Named>, StepError> {
    let variable = |index: u32| (Node::Bound(Index(index)), None);
    map_loose(body, |out, outside, depth| match outside {
        0 => {
            let shifted = map_loose(argument, |out, outside, inner| {
                out.push(variable(outside + inner + depth))
            });
            out.extend(shifted.expect("shifting adds no node"));
        }
        _ => out.push(variable(outside - 1 + depth)),
    })
}
