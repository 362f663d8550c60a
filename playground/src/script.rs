//! A text of statements: one item for each.

use std::ops::ControlFlow;

use fanmatch::Notation;
use fanmatch::ask::{Tally, Task};
use serde_json::{Value, json};

use crate::answer::described;
use crate::problem::Problem;
use crate::read::{self, Statement, Turn};
use crate::request::Job;

/// Returns the summary.
pub(crate) fn run(job: &mut Job<'_>) -> Result<Value, Problem> {
    let (mut tally, mut terms) = (Tally::default(), 0);
    read::statements(job, &job.reading(), |job, turn, statement| {
        let mut item = json!({"kind": null, "place": null, "terms": [], "answer": null, "holds": null, "error": null, "notes": []});
        match statement {
            Ok(statement) => {
                item["terms"] = (terms..terms + statement.terms()).collect();
                terms += statement.terms();
                perform(job, turn, statement, &mut tally, &mut item);
            }
            Err(problem) => {
                let is_bad = matches!(problem.kind, "syntax" | "ambiguous");
                *if is_bad { &mut tally.errors } else { &mut tally.unanswered } += 1;
                item["error"] = json!(problem);
            }
        }
        job.item(item);
        ControlFlow::<()>::Continue(())
    });
    Ok(tally.to_string().into())
}

fn perform(
    job: &Job<'_>,
    Turn { scope, options, locator }: Turn<'_, '_>,
    Statement { place, format, mut notes, task }: Statement,
    tally: &mut Tally,
    item: &mut Value,
) {
    let here = |problem: Problem| problem.at(place.clone());
    let mut count_check = |holds: Option<bool>| {
        tally.count_check(holds);
        item["holds"] = holds.into();
    };
    let is_outline = job.settings.reduce == Some(false);
    let (kind, error) = match task {
        Task::Answer(_) if is_outline => ("term", None),
        Task::Judge(_) if is_outline => ("check", None),
        Task::Follow(_) if is_outline => ("derivation", None),
        Task::Answer(input) => match described(job, &input, &options) {
            Ok((answer, doubt)) => {
                (tally.answered, item["answer"]) = (tally.answered + 1, answer);
                notes.extend(doubt.map(here));
                ("term", None)
            }
            Err(problem) => {
                tally.unanswered += 1;
                ("term", Some(here(problem)))
            }
        },
        Task::Judge(claim) => {
            let judgement = claim.judge(scope, &job.query, &options);
            count_check(judgement.holds.as_ref().ok().copied());
            let explanation = judgement.explanation();
            let error = match judgement.holds {
                Ok(true) => {
                    let doubt = |why| Problem::new("doubt", format!("the check holds, but {why}"));
                    notes.extend(explanation.map(doubt).map(here));
                    None
                }
                Ok(false) => Some(Problem::new("failed", explanation.unwrap_or_default())),
                Err(failure) => Some(Problem::of(failure, job.quoting(claim.notation()))),
            };
            ("check", error.map(here))
        }
        Task::Follow(derivation) => {
            let checked = fanmatch::check_derivation(&derivation, &options);
            count_check(checked.as_ref().ok().map(Option::is_none));
            let error = match checked {
                Ok(mistake) => mistake.map(|mistake| {
                    Problem::new("failed", mistake.message).at(locator.spot(&mistake.place))
                }),
                Err(failure) => {
                    Some(here(Problem::of(failure, job.quoting(Notation::from(format)))))
                }
            };
            ("derivation", error)
        }
        Task::NotFollowed(_, why) => {
            tally.errors += 1;
            ("derivation", Some(here(Problem::new("syntax", why))))
        }
        Task::NotImported(why) => {
            tally.errors += 1;
            ("import", Some(here(Problem::new("import", why))))
        }
        Task::Imported(numerals) => {
            let why = format!(
                "numerals are not imported unless they are listed, so `{}` is as it was",
                numerals.join("`, `")
            );
            notes.extend((!numerals.is_empty()).then(|| here(Problem::new("doubt", why))));
            ("import", None)
        }
        _ => ("definition", None),
    };
    item["kind"] = kind.into();
    (item["place"], item["error"], item["notes"]) = (json!(place), json!(error), json!(notes));
}
