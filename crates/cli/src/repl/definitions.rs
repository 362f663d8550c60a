//! The session's definitions as text, for `:env` and `:save`.

use std::collections::HashSet;

use fanmatch::{Defined, Format, Notation, Printer, Reader};

use crate::problem::Problem;

/// The name of the last answer.
pub(super) const IT: &str = "it";

/// The user's own definitions, and those of the `answers` that they use.
pub(super) fn own<'a>(
    reader: &'a Reader,
    answers: &HashSet<usize>,
) -> Result<Vec<Defined<'a>>, Problem> {
    let (mut own, mut needs_answer) = (Vec::new(), false);
    for (number, defined) in
        reader.definitions().enumerate().rev().filter(|(_, defined)| !defined.is_prelude())
    {
        if !answers.contains(&number) || std::mem::take(&mut needs_answer) {
            let value = defined.value(true)?.into_term();
            needs_answer |= value.free_variables().any(|name| value.names().text(name) == IT);
            own.push(defined);
        }
    }
    own.reverse();
    Ok(own)
}

/// A line for each. MLC's notation has no recursion, so there a fixed point is written out.
pub(super) fn text(definitions: &[Defined<'_>], notation: Notation) -> Result<String, Problem> {
    let mut text = Vec::new();
    for defined in definitions {
        let value = defined.value(notation == Notation::Mlc)?;
        let mut printer =
            Printer::with_binders(value.term(), value.binder_names(), notation).lenient();
        text.extend(format!("{} = ", defined.name()).bytes());
        value.term().nodes().iter().try_for_each(|&node| printer.push(node, &mut text))?;
        text.extend(b";\n");
    }
    Ok(String::from_utf8_lossy(&text).into_owned())
}

/// The text in the first of `formats` in which `fresh` reads it back as it is.
pub(super) fn for_file(
    definitions: &[Defined<'_>],
    formats: &[Format],
    fresh: &Reader,
) -> Result<String, Problem> {
    for &format in formats {
        let (text, mut reader) = (text(definitions, format.into())?, fresh.clone());
        let meaning =
            |defined: Defined<'_>| defined.expansion().ok().map(|program| program.into_term());
        if reader.enter(&text, format).is_ok()
            && reader
                .definitions()
                .rev()
                .map(meaning)
                .zip(definitions.iter().rev())
                .all(|(again, &own)| again == meaning(own))
        {
            return Ok(text);
        }
    }
    let remedy = if formats.contains(&Format::Mlc) {
        "a free variable has the name of a definition"
    } else {
        "use a name that ends in .mlc"
    };
    Err(Problem::bad(
        "format",
        format!("the definitions would not read back as they are; {remedy}"),
    ))
}
