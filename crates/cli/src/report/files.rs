//! Writing files whole or not at all, and never over an input or another output.

use std::fs;
use std::hash::{DefaultHasher, Hasher};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

use super::{Problem, console};
use crate::request::{Origin, Request};

/// More links than this in a row are a loop.
const MOST_LINKS: usize = 40;

/// What tells one regular file from another. Devices and pipes have none, for they lose nothing.
#[derive(PartialEq)]
enum Identity {
    Existing(Handle),
    New(PathBuf),
}

fn identity(path: &Path) -> Option<Identity> {
    match fs::metadata(path) {
        _ if path == Path::new("-") => None,
        Ok(found) => {
            found.is_file().then(|| Handle::from_path(path).ok().map(Identity::Existing))?
        }
        Err(_) => destination(path).ok().map(Identity::New),
    }
}

pub(crate) fn is_same(one: &Path, other: &Path) -> bool {
    identity(one).is_some_and(|one| Some(one) == identity(other))
}

/// Whether `path` is the regular file that a standard stream has been sent to or from.
fn is_stream(path: &Path, stream: io::Result<Handle>) -> bool {
    stream.is_ok_and(|stream| identity(path) == Some(Identity::Existing(stream)))
}

pub(crate) fn refuse_clashes(request: &Request) -> Result<(), Problem> {
    let outputs = [
        ("-s", &request.output.stats),
        ("--diagram", &request.output.diagram),
        ("--dot", &request.views.dot),
        ("--svg", &request.views.svg),
        ("--html", &request.views.html),
    ];
    let mut earlier: Vec<(&str, &Path)> = Vec::new();
    for (option, path) in
        outputs.into_iter().filter_map(|(option, path)| Some((option, path.as_deref()?)))
    {
        refuse_overwriting(request, option, path)?;
        let own = identity(path).filter(|_| !is_stream(path, Handle::stdout()));
        if let Some((other, _)) =
            earlier.iter().find(|(_, other)| own.is_some() && identity(other) == own)
        {
            return Err(Problem::bad(
                "usage",
                format!("{other} and {option} name one file, {}", path.display()),
            ));
        }
        earlier.push((option, path));
    }
    Ok(())
}

pub(crate) fn refuse_overwriting(
    request: &Request,
    option: &str,
    path: &Path,
) -> Result<(), Problem> {
    let own = identity(path).filter(|own| matches!(own, Identity::Existing(_)));
    let is_overwritten = |origin: &Origin| match origin {
        Origin::Argument(_) => false,
        Origin::File(input) => own.is_some() && identity(input) == own,
        Origin::StandardInput => is_stream(path, Handle::stdin()),
    };
    if request.origins().iter().any(is_overwritten) {
        return Err(overwriting(option, path));
    }
    Ok(())
}

pub(crate) fn overwriting(option: &str, input: &Path) -> Problem {
    Problem::bad(
        "usage",
        format!("{option} would overwrite {}, which is an input", input.display()),
    )
}

/// A hash of what would be lost if the file were replaced, if there is anything.
pub(crate) fn fingerprint(path: &Path) -> Option<u64> {
    if path == Path::new("-") || !path.is_file() {
        return None;
    }
    // A file that cannot be read can still be replaced.
    let (mut file, mut hasher, mut piece) =
        (fs::File::open(path), DefaultHasher::new(), [0; 1 << 14]);
    while let Ok(Ok(length @ 1..)) = file.as_mut().map(|file| file.read(&mut piece)) {
        hasher.write(&piece[..length]);
    }
    Some(hasher.finish())
}

/// Writes `contents` to `path`, where `-` is standard output.
pub(crate) fn write(path: &Path, contents: &str) -> Result<(), Problem> {
    if path == Path::new("-") || is_stream(path, Handle::stdout()) {
        console::output(contents.as_bytes());
        return Ok(());
    } else if is_stream(path, Handle::stderr()) {
        console::remark(contents);
        return Ok(());
    }
    replace(path, contents).map_err(|error| {
        Problem::bad("output", format!("cannot write {}: {error}", path.display()))
    })
}

/// Where `path` leads, whether or not there is a file there yet.
fn destination(path: &Path) -> io::Result<PathBuf> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..MOST_LINKS {
        let (folder, name) =
            path.parent().zip(path.file_name()).ok_or(io::ErrorKind::IsADirectory)?;
        let folder = fs::canonicalize(folder).map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => {
                io::Error::other(format!("there is no folder {}", folder.display()))
            }
            _ => error,
        })?;
        let here = folder.join(name);
        // Under /proc a link stands for a file that is open, and must stay that one.
        match fs::read_link(&here) {
            Ok(target) if !folder.starts_with("/proc") => path = folder.join(target),
            _ => return Ok(here),
        }
    }
    Err(io::Error::other("its links go round in a loop"))
}

fn replace(path: &Path, contents: &str) -> io::Result<()> {
    let (existing, path) = (fs::metadata(path).ok(), destination(path)?);
    let is_open_file = path.starts_with("/proc") || path.starts_with("/dev/fd");
    if existing.as_ref().is_some_and(|found| is_open_file || !found.is_file()) {
        return fs::OpenOptions::new().append(true).open(path)?.write_all(contents.as_bytes());
    }
    // The draft's own name would only confuse, so its error is kept without it.
    let mut cause = None;
    let create = |draft: &Path| {
        fs::File::create_new(draft).inspect_err(|error| cause = error.raw_os_error())
    };
    let draft = tempfile::Builder::new().make_in(path.parent().unwrap_or(&path), create);
    let mut draft = draft.map_err(|error| cause.map_or(error, io::Error::from_raw_os_error))?;
    draft.as_file_mut().write_all(contents.as_bytes())?;
    if let Some(existing) = existing {
        draft.as_file().set_permissions(existing.permissions())?;
    }
    draft.persist(&path).map(drop).map_err(|error| error.error)
}
