//! A derivation that Python asks for a line at a time.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use fanmatch::ask::{self, Input, NoAnswer, Query, Step, StepKind};
use fanmatch::{Exhausted, Options, StepError};
use pyo3::prelude::*;

use crate::problem::Problem;
use crate::request::Request;
use crate::tree::Tree;

/// The steps that are taken, unless `limit` gives another number. So `list` of them ends.
const MOST_STEPS: u64 = 10_000;

/// Lines are found ahead for this long, for most take less time than a thread does to start.
const AHEAD: Duration = Duration::from_millis(2);

type Lines<'input> = ask::Steps<'input>;

self_cell::self_cell!(
    struct Derivation {
        owner: Input,
        #[covariant]
        dependent: Lines,
    }
);

/// The steps before it, the rule that led to it, its text, the characters of its redex, and its term
/// unless that is too large.
type Line = (u64, &'static str, String, Option<(usize, usize)>, Option<Tree>);

#[pyclass(module = "fanmatch._native")]
pub(crate) struct Steps {
    request: Request,
    /// None after the end, an error or an interrupt.
    derivation: Option<Derivation>,
    found: VecDeque<Result<Line, Problem>>,
}

impl Steps {
    pub(crate) fn new(
        request: &Request,
        query: Query,
        input: Input,
        mut options: Options,
    ) -> Result<Self, Problem> {
        if !request.has_limit {
            options.budget.steps = Some(MOST_STEPS);
        }
        let derivation = Derivation::try_new(input, |input| query.steps(input, &options))?;
        Ok(Self { request: request.clone(), derivation: Some(derivation), found: VecDeque::new() })
    }
}

#[pymethods]
impl Steps {
    fn next_line(&mut self, py: Python<'_>) -> PyResult<Option<Line>> {
        if let Some(mut derivation) = self.derivation.take_if(|_| self.found.is_empty()) {
            (self.found, self.derivation) = self.request.run(py, move |request| {
                let (start, mut found) = (Instant::now(), VecDeque::new());
                loop {
                    let next =
                        derivation.with_dependent_mut(|input, lines| line(request, input, lines));
                    let goes_on = matches!(next, Ok(Some(_)));
                    found.extend(next.transpose());
                    if !goes_on || start.elapsed() > AHEAD {
                        return Ok((found, goes_on.then_some(derivation)));
                    }
                }
            })?;
        }
        Ok(self.found.pop_front().transpose()?)
    }
}

fn line(request: &Request, input: &Input, lines: &mut Lines<'_>) -> Result<Option<Line>, Problem> {
    let Step { number, kind, text, redex, .. } = match lines.next() {
        None => return Ok(None),
        Some(Err(NoAnswer::Step(StepError::Exhausted(Exhausted::Limit)))) if !request.has_limit => {
            let message = format!(
                "the reduction is too long to show: the cap is {MOST_STEPS} steps; limit sets another"
            );
            return Err(Problem::new("too-large", message));
        }
        Some(step) => step?,
    };
    let characters = |end: usize| text[..end].chars().count();
    let redex = redex.map(|redex| (characters(redex.start), characters(redex.end)));
    let tree = lines
        .program()
        .and_then(Result::ok)
        .map(|program| Tree::new(program, request.query.notation(input.quoted_in)));
    Ok(Some((number, if kind == StepKind::Eta { "eta" } else { "beta" }, text, redex, tree)))
}
