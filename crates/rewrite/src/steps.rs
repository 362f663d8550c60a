//! One β step at a time, with the input's own names.

use std::ops::Range;

use fanmatch_syntax::{
    Budget, Exhausted, Index, Name, Names, Node, Notation, PrintError, Printer, Program, Term,
    TermBuilder,
};
use foldhash::{HashMap, HashSet};

use crate::site::{Folded, Strategy, sites};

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
        let (text, mut spans) = self.text_with(notation, self.redex.as_slice())?;
        Ok((text, spans.pop()))
    }

    /// The term's text, and the bytes in it of these `subterms`, which are in prefix order.
    pub fn text_with(
        &self,
        notation: Notation,
        subterms: &[Range<usize>],
    ) -> Result<(String, Vec<Range<usize>>), PrintError> {
        let term = self.program.term();
        let mut printer =
            Printer::with_binders(term, self.program.binder_names(), notation).lenient();
        let (mut text, mut spans) = (Vec::new(), Vec::<Range<usize>>::new());
        // The subterms that have begun, each with the parentheses that were open before it.
        let (mut begun, mut open) = (Vec::new(), 0);
        for (at, &node) in term.nodes().iter().enumerate() {
            let gap = printer.gap(node).as_bytes();
            let start = text.len() + gap.len();
            open += opened(gap);
            while subterms.get(spans.len()).is_some_and(|subterm| subterm.start == at) {
                begun.push((spans.len(), open));
                spans.push(start..start);
            }
            printer.push(node, &mut text)?;
            open += opened(text.get(start..).unwrap_or_default());
            while let Some((done, before)) = begun.pop_if(|(done, _)| subterms[*done].end == at + 1)
            {
                // Its last variable also closes the parentheses around it.
                spans[done].end = text.len().saturating_add_signed(open - before);
            }
        }
        let text = String::from_utf8(text).ok().filter(|_| notation != Notation::Blc8);
        Ok((text.ok_or(PrintError::NotText)?, spans))
    }
}

/// How many more parentheses `text` opens than it closes.
fn opened(text: &[u8]) -> isize {
    text.iter().map(|&byte| isize::from(byte == b'(') - isize::from(byte == b')')).sum()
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
    /// The steps before the next line.
    step: u64,
    /// Where the next step is taken, if there is one after the first line.
    site: Option<usize>,
    /// Whether that is not the strategy's choice.
    is_chosen: bool,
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
        let mut stepper = Self {
            nodes: Vec::new(),
            names,
            definitions,
            strategy,
            step: 0,
            site: None,
            is_chosen: false,
            budget,
        };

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
            let term = stepper.term(&value);
            let is_active = stepper.site(&term).is_some();
            let has_redex = sites(&term, |name| stepper.folded(name)).next().is_some();
            stepper.definitions.insert(name, (value, Folded { is_lambda, is_active, has_redex }));
        }
        stepper.nodes = part(2 * count, count)?;
        Ok(stepper)
    }

    /// The same stepper with no definition folded, for notations that have no names.
    pub fn unfolded(mut self) -> Result<Self, StepError> {
        self.unfold_all().map(|()| self)
    }

    /// The program of one of this stepper's lines, with each folded definition in its place.
    pub fn unfold(&self, line: &Line) -> Result<Program, StepError> {
        let nodes = self.unfold_nodes(&named(&line.program))?;
        Ok(with_names(term(&nodes, line.program.term().names()), &nodes))
    }

    /// The nodes of each redex of the latest line, and of each folded definition that has one, in
    /// prefix order. The line's own [`redex`](Line::redex) is among them.
    pub fn redexes(&self) -> Vec<Range<usize>> {
        let term = self.term(&self.nodes);
        let mut starts: Vec<_> = sites(&term, |name| self.folded(name)).chain(self.site).collect();
        starts.sort_unstable();
        starts.dedup();
        let ends = term.subterm_ends();
        starts.into_iter().map(|at| at..ends[at] as usize).collect()
    }

    /// Takes the next step at this one of the [`redexes`](Self::redexes), even if the strategy had
    /// ended. Returns whether it is one. In a folded definition the outermost redex is taken.
    pub fn choose(&mut self, redex: &Range<usize>) -> bool {
        let is_redex = self.step > 0 && self.redexes().contains(redex);
        if is_redex && self.site != Some(redex.start) {
            (self.site, self.is_chosen) = (Some(redex.start), true);
        }
        is_redex
    }

    fn folded(&self, name: Name) -> Folded {
        self.definitions.get(&name).map(|&(_, folded)| folded).unwrap_or_default()
    }

    fn term(&self, nodes: &[Named]) -> Term {
        term(nodes, &self.names)
    }

    fn site(&self, term: &Term) -> Option<usize> {
        self.strategy.site(term, |name| self.folded(name))
    }

    fn unfold_all(&mut self) -> Result<(), StepError> {
        self.nodes = self.unfold_nodes(&self.nodes)?;
        Ok(())
    }

    fn unfold_nodes(&self, nodes: &[Named]) -> Result<Vec<Named>, StepError> {
        let (mut unfolded, mut pending) = (Vec::new(), vec![nodes.iter()]);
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
        Ok(unfolded)
    }

    /// Unfolds what the next redex needs, and contracts it.
    fn contract(&mut self, mut at: usize) -> Result<(), StepError> {
        loop {
            self.budget.check(size_of_val(self.nodes.as_slice()))?;
            let term = self.term(&self.nodes);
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
            let is_whole = replaced.start == at;
            let inside = sites(&self.term(&replacement), |name| self.folded(name)).next();
            self.splice(replaced, replacement)?;
            let next = match self.is_chosen {
                true if is_whole => inside.map(|inside| at + inside),
                true => Some(at),
                false => self.site(&self.term(&self.nodes)),
            };
            let Some(next) = next else { return Ok(()) };
            at = next;
        }
    }

    fn splice(&mut self, replaced: Range<usize>, replacement: Vec<Named>) -> Result<(), StepError> {
        self.nodes.splice(replaced, replacement);
        if self.nodes.len() > MOST_NODES { Err(StepError::TooLarge) } else { Ok(()) }
    }

    fn line(&mut self) -> Result<Line, StepError> {
        let (step, site) = (self.step, self.site.take());
        self.step += 1;
        if self.budget.steps.is_some_and(|limit| step > limit) {
            return Err(Exhausted::Limit.into());
        } else if let Some(at) = site {
            self.contract(at)?;
        }
        let mut term = self.term(&self.nodes);
        let site = self.site(&term);
        if site.is_none() && self.strategy.is_strong() {
            self.unfold_all()?;
            term = self.term(&self.nodes);
        }
        let redex = site.map(|at| at..term.subterm_ends()[at] as usize);
        // A binder that had to be renamed keeps its new name.
        let program = with_names(term, &self.nodes);
        (self.nodes, self.names) = (named(&program), program.term().names().clone());
        (self.site, self.is_chosen) = (site, false);
        Ok(Line { step, program, redex })
    }
}

impl Iterator for Stepper {
    type Item = Result<Line, StepError>;

    fn next(&mut self) -> Option<Self::Item> {
        (self.step == 0 || self.site.is_some()).then(|| self.line())
    }
}

fn term(nodes: &[Named], names: &Names) -> Term {
    let builder: TermBuilder = nodes.iter().map(|&(node, _)| node).collect();
    builder.finish(names.clone()).expect("a step leaves a term")
}

/// `term`, whose binders have the names in its `nodes` unless those would capture a variable.
fn with_names(term: Term, nodes: &[Named]) -> Program {
    let wishes: Vec<Name> = nodes.iter().filter_map(|&(_, name)| name).collect();
    Program::with_binder_names(term, &wishes)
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
