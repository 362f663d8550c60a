//! Ways to look at a term other than its answer: its diagram, its net, and what each engine makes of it.

use std::borrow::Cow;
use std::time::Duration;

use fanmatch::ask::{Answer, Form, Input, Trial};
use fanmatch::{Algorithm, Check, Fault, Stop, Verdict};
use fanmatch_view::{Diagram, Ending, MOST_NODES_IN_DIAGRAM, Recording, TooLarge};
use serde_json::{Value, json};

use crate::problem::{self, Problem};
use crate::read;
use crate::request::Job;

/// Some engine is hopeless on most interesting terms.
const STEPS_IN_COMPARISON: u64 = 10_000_000;
/// A view is of use without the right answer, so it does not wait long for that.
const TIME_FOR_TRUTH: Duration = Duration::from_secs(2);

/// The right answer, and whether the paper's machine was seen to fail.
fn truth<'input>(job: &Job<'_>, input: &'input Input) -> Answer<'input> {
    let mut options = job.start().with_eta(false);
    options.budget = options.budget.within(TIME_FOR_TRUTH);
    (options.algorithm, options.check, options.budget.steps) =
        (Algorithm::Abstract, Check::Prompt, None);
    job.query.with_form(Form::Term).answer(input, &options)
}

pub(crate) fn diagram(job: &mut Job<'_>) -> Result<Value, Problem> {
    let query = job.answer_or_input().with_form(Form::Size);
    let (input, options) = read::subject(job, &query)?;
    let term = job.accept(&input, query.answer(&input, &options))?.unfolded(MOST_NODES_IN_DIAGRAM);
    let term = term.map_err(|cause| Problem::of(cause, job.quoting(input.quoted_in)))?;
    let diagram = Diagram::new(&term.ok_or(TooLarge::Nodes(MOST_NODES_IN_DIAGRAM))?)?;
    Ok(if job.settings.inline { diagram.to_inline_svg() } else { diagram.to_svg() }.into())
}

/// The page that `--html` writes, for as much of the run as it has room for.
pub(crate) fn net_page(job: &mut Job<'_>) -> Result<Value, Problem> {
    let (input, options) = read::subject(job, &job.query.clone())?;
    let (program, algorithm, notation) =
        (&input.program, options.algorithm, job.quoting(input.quoted_in));
    let machine = fanmatch::machine(program, algorithm, options.budget.clone());
    let mut machine = machine.map_err(|failure| Problem::of(failure, notation))?;
    let recording = Recording::in_notation(program, &mut *machine, notation)?;
    let (mut ending, truth) = (Ending::default(), truth(job, &input));
    if let Some(right) = truth.term().filter(|_| truth.verdict != Verdict::Unconfirmed) {
        ending.normal_form = problem::text(right.print(notation, &options.budget));
        let claim = (recording.stop() == Stop::NormalForm).then(|| machine.into_normal_form());
        let wrong = claim.and_then(Result::ok).filter(|claim| claim != right);
        // The run may fail after the page is full.
        let fault = match &truth.verdict {
            Verdict::Corrected(fault) if algorithm == Algorithm::Abstract => Some(fault.clone()),
            _ => wrong.map(Fault::WrongAnswer),
        };
        ending.fault =
            fault.map(|fault| format!("the machine fails: {}", fault.message_in(notation)));
    }
    Ok(recording.to_html(&format!("{algorithm}: {}", algorithm.purpose()), &ending).into())
}

/// Sends an item for each engine, which has the whole timeout.
pub(crate) fn compare(job: &mut Job<'_>) -> Result<Value, Problem> {
    let (input, _) = read::subject(job, &job.query.clone())?;
    let truth = truth(job, &input);
    let mut reference =
        truth.term().filter(|_| truth.verdict != Verdict::Unconfirmed).map(Cow::Borrowed);
    for &algorithm in Algorithm::ALL {
        let mut options = job.start().with_eta(false);
        if job.settings.limit.is_none() {
            options.budget.steps = Some(STEPS_IN_COMPARISON);
        }
        let Trial { counts, agrees, .. } =
            Trial::run(&input.program, algorithm, &options, &mut reference);
        let notation = job.quoting(input.quoted_in);
        job.item(json!({
            "algo": algorithm.name(),
            "purpose": algorithm.purpose(),
            "interactions": counts.interactions,
            "beta": counts.beta,
            "agrees": agrees.as_ref().ok().copied().flatten(),
            "error": agrees.err().map(|failure| Problem::of(failure, notation)),
        }));
    }
    Ok(Value::Null)
}
