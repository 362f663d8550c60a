//! `cargo xtask npm`: the JavaScript package, with the crates in it as WebAssembly.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

const TARGET: &str = "wasm32-unknown-unknown";

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The folder to write the tarball in
    #[arg(long, value_name = "FOLDER")]
    out: PathBuf,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let out = std::path::absolute(&arguments.out)?;
    std::fs::create_dir_all(&out).with_context(|| format!("cannot make {}", out.display()))?;
    build()?;
    finish(npm(["pack", "--workspace", "js", "--pack-destination"]).arg(out))
}

/// npm, in the workspace.
pub(crate) fn npm(arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Command {
    let mut npm = Command::new(if cfg!(windows) { "npm.cmd" } else { "npm" });
    npm.arg("--loglevel=error").args(arguments).current_dir(crate::workspace());
    npm
}

pub(crate) fn finish(npm: &mut Command) -> Result<()> {
    let status = npm.status().context("cannot run npm; this needs Node.js 20.19 or later")?;
    ensure!(status.success(), "npm failed: {:?}", npm.get_args().collect::<Vec<_>>());
    Ok(())
}

/// Makes `js/dist` afresh.
pub(crate) fn build() -> Result<()> {
    let (root, package) = (crate::workspace(), crate::workspace().join("js"));
    let changed = |file: &str| root.join(file).metadata().and_then(|file| file.modified()).ok();
    if changed("node_modules/.package-lock.json") < changed("package-lock.json") {
        finish(&mut npm(["ci", "--ignore-scripts", "--no-audit", "--no-fund"]))?;
    }
    let (module, dist) = (module()?, package.join("dist"));
    if dist.exists() {
        std::fs::remove_dir_all(&dist)?;
    }
    finish(&mut npm(["run", "build", "--workspace", "js"]))?;
    std::fs::copy(module, dist.join("fanmatch.wasm"))?;
    // npm leaves links out of a tarball.
    for licence in ["LICENSE-APACHE", "LICENSE-MIT"] {
        std::fs::copy(root.join(licence), dist.join(licence))?;
    }
    Ok(std::fs::copy(root.join("docs/javascript.md"), package.join("README.md")).map(drop)?)
}

fn folder_exists(rustc: &str, print: &[&str], below: &str) -> bool {
    let output = Command::new(rustc).args(print).output();
    output.is_ok_and(|output| {
        Path::new(String::from_utf8_lossy(&output.stdout).trim()).join(below).exists()
    })
}

/// Rustup's target if it is installed. Otherwise Debian's compiler, which builds `std` from source.
fn cargo() -> Result<Command> {
    if folder_exists("rustc", &["--print", "target-libdir", "--target", TARGET], "") {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.arg("rustc");
        return Ok(cargo);
    }
    ensure!(
        folder_exists("/usr/bin/rustc", &["--print", "sysroot"], "lib/rustlib/src/rust/library"),
        "no compiler for WebAssembly: run `rustup target add {TARGET}`, or install Debian's rustc-web, cargo-web, rust-web-src and lld"
    );
    let mut cargo = Command::new("/usr/bin/cargo");
    cargo.args(["rustc", "-Zbuild-std=std,panic_abort"]).env_remove("LD_LIBRARY_PATH").envs([
        ("RUSTC", "/usr/bin/rustc"),
        ("RUSTC_BOOTSTRAP", "1"),
        ("CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER", "wasm-ld"),
    ]);
    Ok(cargo)
}

fn module() -> Result<PathBuf> {
    let folder = crate::workspace().join("target/playground");
    let mut cargo = cargo()?;
    cargo.args(["--quiet", "--release", "--locked", "--package", "fanmatch-playground"]);
    cargo.args(["--crate-type", "cdylib", "--target", TARGET, "--target-dir"]).arg(&folder);
    cargo.env("CARGO_PROFILE_RELEASE_STRIP", "true").current_dir(crate::workspace());
    ensure!(cargo.status().context("cannot run cargo")?.success(), "the module did not build");
    Ok(folder.join(TARGET).join("release/fanmatch_playground.wasm"))
}
