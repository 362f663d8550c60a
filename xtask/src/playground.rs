//! `cargo xtask playground`: one page, with the JavaScript package and an editor in it.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use crate::javascript::{build, finish, npm};

const LARGEST_PAGE: u64 = 3_000_000;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Where to write the page
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// Then use it in headless Chromium, and fail on anything amiss
    #[arg(long)]
    test: bool,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let out = std::path::absolute(&arguments.out)?;
    let unwritten = || format!("cannot write {}", out.display());
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let folder = out.parent().with_context(unwritten)?;
    build()?;
    let page = builder.tempfile_in(folder).with_context(unwritten)?.into_temp_path();
    finish(npm(["run", "build", "--workspace", "playground", "--"]).arg(&page))?;
    let bytes = page.metadata()?.len();
    ensure!(bytes < LARGEST_PAGE, "the page has {bytes} bytes, which is too many");
    page.persist(&out).with_context(unwritten)?;
    println!("{}: {bytes} bytes", arguments.out.display());
    if arguments.test {
        finish(npm(["test", "--workspace", "playground"]).env("PLAYGROUND", &out))?;
    }
    Ok(())
}
