//! The WebAssembly module of the JavaScript package, and so of the playground: one request in, and a
//! series of messages out, all as JSON. `js/src/core.ts` is its only caller, and has the types.

mod answer;
mod catalogue;
#[cfg(target_family = "wasm")]
mod host;
mod problem;
mod read;
mod request;
mod script;
mod steps;
mod views;

use fanmatch::Progress;
use serde_json::{Value, json};

use problem::Problem;
pub use request::Request;
use request::{Job, Question};

/// Sends any number of `note`s and `item`s, and then one `value` or one `error`.
pub fn serve(request: &Request, progress: &Progress, send: &mut dyn FnMut(Value)) {
    let outcome = Job::new(request, progress, send).and_then(|mut job| perform(&mut job));
    send(outcome.map_or_else(|problem| json!({"error": problem}), |value| json!({"value": value})));
}

fn perform(job: &mut Job<'_>) -> Result<Value, Problem> {
    use fanmatch::ask::{self, Form};
    match job.request.question {
        Question::NormalForm => answer::text(job, ask::Question::NormalForm, Form::Term),
        Question::WithNames => answer::text(job, ask::Question::NormalForm, Form::Names),
        Question::Convert => answer::text(job, ask::Question::Itself, Form::Term),
        Question::Normalise => answer::normalise(job),
        Question::Decode => answer::decode(job),
        Question::TypeOf => answer::typing(job),
        Question::FreeVariables => answer::free_variables(job),
        Question::Diagram => views::diagram(job),
        Question::Size => answer::size(job),
        Question::Equal => answer::equal(job),
        Question::Steps => steps::list(job),
        Question::RunScript => script::run(job),
        Question::NotationOf => read::notation(job),
        Question::NetPage => views::net_page(job),
        Question::Compare => views::compare(job),
        Question::Predefined => catalogue::list(job),
    }
}
