//! A stretch of a derivation. The module keeps nothing between requests, so each starts from the top.

use std::collections::HashMap;

use fanmatch::ask::{Form, Question, Step, StepKind, has_names};
use serde_json::{Value, json};

use crate::problem::{Locator, Problem};
use crate::read;
use crate::request::Job;

/// Sends the lines that are wanted, and returns whether there may be more.
pub(crate) fn list(job: &mut Job<'_>) -> Result<Value, Problem> {
    let query = job.reading().with_question(Question::Steps(job.strategy));
    let (input, options) = read::subject(job, &query)?;
    let notation = job.quoting(input.quoted_in);
    let query = if has_names(notation) { query } else { query.with_form(Form::Term) };
    let problem = |cause| Problem::of(cause, notation);
    let mut steps = query.steps(&input, &options).map_err(problem)?;
    let choices: HashMap<u64, usize> = job.settings.choices.iter().copied().collect();
    let [first, end] = job.request.lines;
    for line in 0..end {
        let Some(step) = steps.next() else { return Ok(false.into()) };
        let Step { number, kind, text, mut redex, .. } = step.map_err(problem)?;
        let choice = choices.get(&number).filter(|_| kind != StepKind::Reading);
        let redexes = if line < first { Vec::new() } else { steps.redexes().map_err(problem)? };
        if let Some(&index) = choice {
            if !steps.choose(index) {
                return Err(Problem::usage(format!(
                    "step {number} has no redex {index} to choose"
                )));
            }
            redex = redexes.get(index).cloned();
        }
        if line < first {
            continue;
        }
        let mut locator = Locator::new(&text, None);
        // Starts are in order already. Nested ends are far apart, unless they are put in order too.
        let mut ends: Vec<_> = redexes.iter().flat_map(|redex| [redex.start, redex.end]).collect();
        ends.sort_unstable();
        let units: HashMap<_, _> =
            ends.into_iter().map(|byte| (byte, locator.units(byte))).collect();
        job.item(json!({
            "step": number,
            "by": match kind {
                StepKind::Beta => "beta",
                StepKind::Eta => "eta",
                _ => "reading",
            },
            "redex": redex.map(|redex| locator.span(&redex)),
            "redexes": redexes.iter().map(|redex| [units[&redex.start], units[&redex.end]]).collect::<Vec<_>>(),
            "text": text,
        }));
    }
    Ok(true.into())
}
