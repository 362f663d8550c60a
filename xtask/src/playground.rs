//! `cargo xtask playground`: one page, with the crates in it as WebAssembly.

use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use base64::prelude::{BASE64_STANDARD, Engine};
use fanmatch::{Algorithm, Notation};

const TARGET: &str = "wasm32-unknown-unknown";
const LARGEST_PAGE: usize = 3_000_000;
const LONGEST_SILENCE: Duration = Duration::from_secs(90);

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
    let page = page(&build()?);
    ensure!(page.len() < LARGEST_PAGE, "the page has {} bytes, which is too many", page.len());
    let out = std::path::absolute(&arguments.out)?;
    let write = || -> Result<()> {
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let mut file = builder.tempfile_in(out.parent().context("it has no folder")?)?;
        file.write_all(page.as_bytes())?;
        Ok(file.persist(&out).map(drop)?)
    };
    write().with_context(|| format!("cannot write {}", out.display()))?;
    println!("{}: {} bytes", arguments.out.display(), page.len());
    if arguments.test { visit(&page) } else { Ok(()) }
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

fn build() -> Result<Vec<u8>> {
    let folder = crate::workspace().join("target/playground");
    let mut cargo = cargo()?;
    cargo.args(["--quiet", "--release", "--locked", "--package", "fanmatch-playground"]);
    cargo.args(["--crate-type", "cdylib", "--target", TARGET, "--target-dir"]).arg(&folder);
    cargo.env("CARGO_PROFILE_RELEASE_STRIP", "true").current_dir(crate::workspace());
    ensure!(cargo.status().context("cannot run cargo")?.success(), "the module did not build");
    Ok(std::fs::read(folder.join(TARGET).join("release/fanmatch_playground.wasm"))?)
}

fn page(module: &[u8]) -> String {
    let option = |name: &str| format!("<option>{name}</option>");
    let notations = Notation::all().filter(|&notation| notation != Notation::Blc8);
    let nets = Algorithm::ALL.iter().filter(|algorithm| algorithm.is_net());
    format!(
        include_str!("../../playground/web/index.html"),
        style = include_str!("../../playground/web/style.css"),
        notations = notations.map(|notation| option(notation.name())).collect::<String>(),
        nets = nets.map(|algorithm| option(algorithm.name())).collect::<String>(),
        module = BASE64_STANDARD.encode(module),
        worker = include_str!("../../playground/web/worker.js"),
        script = include_str!("../../playground/web/page.js"),
    )
}

/// Runs `test.js` in a copy of the page. Anything else in the console is a failure.
fn visit(page: &str) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let file = folder.path().join("playground.html");
    std::fs::write(folder.path().join("test.js"), include_str!("../../playground/web/test.js"))?;
    std::fs::write(&file, page.replace("</body>", "<script src=\"test.js\"></script></body>"))?;
    let mut chromium = Command::new(std::env::var_os("CHROMIUM").unwrap_or("chromium".into()));
    chromium.args(["--headless", "--disable-gpu", "--no-first-run", "--enable-logging=stderr"]);
    chromium.args([
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
    ]);
    // Chromium will not start as root with its sandbox on.
    #[cfg(unix)]
    chromium.args(
        (std::os::unix::fs::MetadataExt::uid(&file.metadata()?) == 0).then_some("--no-sandbox"),
    );
    chromium.arg(format!("--user-data-dir={}", folder.path().display()));
    chromium.arg(format!("file://{}#term=+%202%203", file.display()));
    let mut chromium = chromium.stderr(Stdio::piped()).spawn().context("cannot run Chromium")?;

    let log = BufReader::new(chromium.stderr.take().context("Chromium has no log")?);
    let (sender, console) = std::sync::mpsc::channel::<String>();
    std::thread::spawn(move || {
        let lines = log.lines().map_while(Result::ok);
        lines.filter(|line| line.contains(":CONSOLE")).try_for_each(|line| sender.send(line))
    });
    let follow = || loop {
        let line = console.recv_timeout(LONGEST_SILENCE).context("the page fell silent")?;
        match line.split('"').nth(1) {
            Some("passed") => return Ok(()),
            Some(seen) if seen.starts_with("saw ") => println!("{seen}"),
            _ => bail!("the page logged {line}"),
        }
    };
    let verdict = follow();
    chromium.kill()?;
    chromium.wait()?;
    verdict
}
