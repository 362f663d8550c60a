//! `--diagram`: one answer's, or those of many terms on one sheet.

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use fanmatch::ask::Answer;
use fanmatch_view::{Diagram, MOST_NODES_IN_DIAGRAM, TooLarge};

use crate::read::Source;
use crate::report::{Label, Problem, files};
use crate::request::{Job, Request};

const TOO_LARGE: TooLarge = TooLarge::Nodes(MOST_NODES_IN_DIAGRAM);

/// A diagram, with the nodes of its term.
pub(super) struct Drawn(Diagram, usize);

/// The diagrams so far, of a batch or of scripts. Clones share them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sheet(Arc<Mutex<Parts>>);

#[derive(Debug, Default)]
struct Parts {
    captioned: Vec<(String, Diagram)>,
    nodes: usize,
    /// The files that scripts have read, not all of which the request names.
    inputs: HashSet<PathBuf>,
}

pub(super) fn draw(answer: &Answer<'_>) -> Result<Drawn, Problem> {
    let term = answer.unfolded(MOST_NODES_IN_DIAGRAM)?.ok_or(TOO_LARGE)?;
    Ok(Drawn(Diagram::new(&term)?, term.nodes().len()))
}

/// Writes the file, unless the label says that the term is one of many.
pub(super) fn keep(request: &Request, label: &Label, drawn: Drawn) -> Result<(), Problem> {
    let Drawn(diagram, nodes) = drawn;
    let Some(caption) = label.prefix.strip_suffix(": ") else { return write(request, &diagram) };
    let mut parts = request.output.sheet.parts();
    parts.nodes += nodes;
    if parts.nodes <= MOST_NODES_IN_DIAGRAM {
        parts.captioned.push((caption.to_owned(), diagram));
    }
    Ok(())
}

/// The sheet must not be written over this input.
pub(crate) fn spare(request: &Request, source: &Source) {
    if let Some((_, (path, _))) = request.output.diagram.as_ref().zip(source.path.as_ref()) {
        request.output.sheet.parts().inputs.insert(path.clone());
    }
}

/// Writes the sheet, if anything is on it.
pub(crate) fn finish(request: &Request) -> Result<(), Problem> {
    let Parts { mut captioned, nodes, inputs } = std::mem::take(&mut *request.output.sheet.parts());
    let is_input = |path: &&PathBuf| inputs.iter().any(|input| files::is_same(input, path));
    if let Some(path) = request.output.diagram.as_ref().filter(is_input) {
        return Err(files::overwriting("--diagram", path));
    } else if nodes > MOST_NODES_IN_DIAGRAM {
        let message = format!(
            "the terms are too large to draw: the cap is {MOST_NODES_IN_DIAGRAM} nodes in all"
        );
        return Err(Problem::no_answer("too-large", message));
    } else if matches!(request.job, Job::Lines(_)) {
        // They were answered in any order. A caption ends in its line's number.
        captioned.sort_by(|(one, _), (other, _)| (one.len(), one).cmp(&(other.len(), other)));
    }
    if nodes == 0 { Ok(()) } else { write(request, &Diagram::stacked(captioned)) }
}

fn write(request: &Request, diagram: &Diagram) -> Result<(), Problem> {
    request.output.diagram.iter().try_for_each(|path| files::write(path, &diagram.to_svg()))
}

impl Sheet {
    fn parts(&self) -> MutexGuard<'_, Parts> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
