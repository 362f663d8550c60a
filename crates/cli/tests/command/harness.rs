//! Running the command.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

pub(crate) const OMEGA: &str = "(x: x x) (x: x x)";

pub(crate) struct Run {
    pub(crate) status: i32,
    pub(crate) stdout: Vec<u8>,
    pub(crate) stderr: String,
}

pub(crate) fn command(folder: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_fanmatch"));
    command
        .args(arguments)
        .current_dir(folder)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command
}

pub(crate) fn finish(mut command: Command, stdin: &[u8]) -> Run {
    let mut child = command.spawn().unwrap();
    // A refusal may come before the input is read.
    let _ = child.stdin.take().unwrap().write_all(stdin);
    let output = child.wait_with_output().unwrap();
    Run {
        status: output.status.code().unwrap(),
        stdout: output.stdout,
        stderr: String::from_utf8(output.stderr).unwrap(),
    }
}

pub(crate) fn run(arguments: &[&str], stdin: &str) -> Run {
    finish(command(Path::new("."), arguments), stdin.as_bytes())
}

/// Standard error must have `remark` in it, or be empty if that is.
#[track_caller]
pub(crate) fn expect(run: Run, status: i32, stdout: &str, remark: &str) {
    assert_eq!(
        (run.status, &*String::from_utf8_lossy(&run.stdout)),
        (status, stdout),
        "{}",
        run.stderr
    );
    assert!(
        run.stderr.contains(remark) && run.stderr.is_empty() == remark.is_empty(),
        "{}",
        run.stderr
    );
    assert!(!run.stderr.contains('\x1b'));
}

#[track_caller]
pub(crate) fn check(arguments: &[&str], status: i32, stdout: &str, remark: &str) {
    expect(run(arguments, ""), status, stdout, remark);
}

/// Runs `script` in a shell, in which `$0` is the command.
#[cfg(unix)]
pub(crate) fn shell(folder: &Path, script: &str) -> Run {
    let mut shell = Command::new("sh");
    shell.args(["-c", script, env!("CARGO_BIN_EXE_fanmatch")]).current_dir(folder);
    shell.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    finish(shell, b"")
}
