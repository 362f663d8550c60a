//! `--steps`: the term after each β step.

use fanmatch::{Budget, Exhausted, Notation, Program, StepError, StepLine, Stepper, Term};
use serde_json::json;

use crate::console;
use crate::problem::Problem;
use crate::session::{Session, has_names};

/// The β steps that are shown, unless `-l` gives another number.
const MOST_STEPS: u64 = 10_000;
/// Bold and underlined, which shows on any background.
const EMPHASIS: [&str; 2] = ["\x1b[1;4m", "\x1b[0m"];

/// Returns the normal form, if the strategy is one that ends there.
pub(crate) fn run(
    session: &Session,
    program: &Program,
    notation: Notation,
    budget: &Budget,
) -> Result<Option<Term>, Problem> {
    let arguments = &session.arguments;
    let budget = if arguments.limit.is_none() {
        budget.clone().with_steps(MOST_STEPS)
    } else {
        budget.clone()
    };
    let stepper = Stepper::new(program, arguments.strategy.unwrap_or_default(), budget)?;
    let mut last = None;
    for line in if has_names(notation) { stepper } else { stepper.unfolded()? } {
        let line = line.map_err(|error| match error {
            StepError::Exhausted(Exhausted::Limit) if arguments.limit.is_none() => {
                Problem::no_answer("too-large", format!("the reduction is too long to show: the cap is {MOST_STEPS} steps; -l sets another"))
            }
            error => error.into(),
        })?;
        console::output_line(&show(&line, notation, arguments.json)?);
        last = Some(line);
    }
    Ok(last
        .filter(|_| arguments.strategy.unwrap_or_default().is_strong())
        .map(|line| line.program.into_term()))
}

fn show(line: &StepLine, notation: Notation, is_json: bool) -> Result<String, Problem> {
    let (mut text, redex) = line.text(notation)?;
    if is_json {
        let characters =
            redex.map(|redex| [redex.start, redex.end].map(|end| text[..end].chars().count()));
        return Ok(json!({"step": line.step, "term": text, "redex": characters}).to_string());
    } else if let Some(redex) = redex.filter(|_| console::is_coloured(&std::io::stdout())) {
        text.insert_str(redex.end, EMPHASIS[1]);
        text.insert_str(redex.start, EMPHASIS[0]);
    }
    Ok(text)
}
