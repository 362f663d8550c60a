//! The names that are predefined, and those of `std`.

use fanmatch::ask::{Form, Query, Scope};
use fanmatch::{Notation, PrintError, Printer, Program, Reader};
use serde_json::{Value, json};

use crate::problem::{Locator, Problem};
use crate::request::Job;

/// Each name with its definition, and with the comment above its paragraph of the source.
pub(crate) fn list(job: &Job<'_>) -> Result<Value, Problem> {
    let mut scope = Scope::default();
    let added = scope.add_library(false, &job.start().budget);
    added.map_err(|error| Locator::new(Reader::LIBRARY, Some(Scope::LIBRARY)).problem(error))?;
    let notation =
        Query::default().with_form(Form::Names).notation(job.query.to.unwrap_or(Notation::Lam));
    let mut entries = Vec::new();
    for defined in scope.reader().definitions().filter(|defined| !defined.is_hidden()) {
        let (library, source) = match defined.is_builtin() {
            true => ("prelude", Reader::PRELUDE),
            false => (Scope::LIBRARY, Reader::LIBRARY),
        };
        let value = written(&defined.value(false)?, notation)
            .map_err(|error| Problem::of(error, notation))?;
        let about = about(source, defined.name());
        entries.push(
            json!({"name": defined.name(), "value": value, "library": library, "about": about}),
        );
    }
    Ok(entries.into())
}

/// Other definitions' names are written as they are, whatever the notation would make of them.
fn written(value: &Program, notation: Notation) -> Result<String, PrintError> {
    let mut printer = Printer::with_binders(value.term(), value.binder_names(), notation).lenient();
    let mut text = Vec::new();
    value.term().nodes().iter().try_for_each(|&node| printer.push(node, &mut text))?;
    Ok(String::from_utf8_lossy(&text).into_owned())
}

fn about(source: &str, name: &str) -> String {
    let mut comment: Vec<&str> = Vec::new();
    for line in source.lines() {
        let words: Vec<_> = line.split_whitespace().collect();
        match words[..] {
            [] => comment.clear(),
            ["#" | "--", ..] => comment.extend(&words[1..]),
            _ if words.windows(2).any(|pair| pair == [name, "="]) => break,
            _ => {}
        }
    }
    comment.join(" ")
}
