//! Writing files whole or not at all.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use crate::console;
use crate::problem::Problem;

/// Writes `contents` to `path`, where `-` is standard output.
pub(crate) fn write(path: &Path, contents: &str) -> Result<(), Problem> {
    if path == Path::new("-") {
        console::output(contents.as_bytes());
        return Ok(());
    }
    replace(path, contents).map_err(|error| {
        Problem::bad("output", format!("cannot write {}: {error}", path.display()))
    })
}

fn replace(path: &Path, contents: &str) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    // A device or a pipe cannot be replaced, and what `/dev/stdout` stands for must not be.
    if path.starts_with("/dev") && existing.is_some()
        || existing.as_ref().is_some_and(|found| !found.is_file())
    {
        return fs::OpenOptions::new().append(true).open(path)?.write_all(contents.as_bytes());
    }
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().unwrap_or(&path);
    let create = |draft: &Path| fs::File::create_new(draft);
    let mut draft = tempfile::Builder::new()
        .make_in(folder, create)
        .map_err(|error| io::Error::from(error.kind()))?;
    draft.write_all(contents.as_bytes())?;
    if let Some(existing) = existing {
        draft.as_file().set_permissions(existing.permissions())?;
    }
    draft.persist(&path).map(drop).map_err(|error| error.error)
}
