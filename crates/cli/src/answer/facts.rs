//! `--type` and `--free`, which reduce nothing.

use fanmatch::Options;
use fanmatch::ask::{NoAnswer, Question};
use serde_json::{Map, Value, json};

use crate::context::Given;
use crate::report::Problem;
use crate::request::Request;

/// The JSON fields of a term that has no answer, if the question is one of these.
pub(super) fn blank(request: &Request) -> Option<Value> {
    match request.query.question {
        Question::Type => Some(json!({"type": null, "context": null})),
        Question::FreeVariables => Some(json!({"free": null})),
        _ => None,
    }
}

/// Finds the answer's text; or for JSON, fills in the `fields`.
pub(super) fn find(
    request: &Request,
    given: &Given,
    options: &Options,
    fields: &mut Value,
) -> Result<Option<Vec<u8>>, Problem> {
    let (input, is_json) = (&given.input, request.output.json);
    if request.query.question == Question::FreeVariables {
        let names = input.program.term().free_names();
        if is_json {
            fields["free"] = names.into();
            return Ok(None);
        }
        // Each of many terms has one line.
        let is_alone = given.label.prefix.is_empty() && !request.is_batch();
        let text = names.join(if is_alone { "\n" } else { " " });
        return Ok((!is_alone || !names.is_empty()).then(|| text.into()));
    }
    // JSON's text is one more copy.
    let budget = options.budget.clone().with_memory(options.budget.memory >> usize::from(is_json));
    let typing = input.typing(&budget).inspect_err(|error| {
        if let NoAnswer::Untypable(why) = error {
            fields["untypable"] =
                json!({"application": why.application, "definition": why.definition});
        }
    })?;
    if !is_json {
        return Ok(Some(typing.to_string().into()));
    }
    let context = typing.context.into_iter().map(|(name, own)| (name, own.into()));
    fields["context"] = context.collect::<Map<_, _>>().into();
    fields["type"] = typing.principal.into();
    Ok(None)
}
