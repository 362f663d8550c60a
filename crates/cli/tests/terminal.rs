//! The command at a real pseudo-terminal.

#![cfg(unix)]

use std::path::Path;
use std::process::Command;

use rexpect::session::{PtySession, spawn_command};

const OMEGA: &str = "(x: x x) (x: x x)";

fn start(home: &Path, arguments: &[&str], no_color: &str) -> PtySession {
    let mut command = Command::new(env!("CARGO_BIN_EXE_fanmatch"));
    command.args(arguments).current_dir(home).env("HOME", home).env_remove("XDG_STATE_HOME");
    command.env("TERM", "xterm").env("NO_COLOR", no_color);
    spawn_command(command, Some(60_000)).unwrap()
}

/// Types at the next prompt, and waits for `reply`.
#[track_caller]
fn converse(terminal: &mut PtySession, keys: &str, reply: &str) {
    // The editor turns on bracketed paste once it is reading, so no key can be lost after that.
    terminal.exp_string("\x1b[?2004h").unwrap();
    terminal.send_line(keys).unwrap();
    terminal.exp_string("\x1b[?2004l").unwrap();
    terminal.exp_string(reply).unwrap();
}

#[test]
fn a_session_keeps_definitions_through_errors_and_ctrl_c() {
    let home = tempfile::tempdir().unwrap();
    std::fs::write(home.path().join("library.lam"), r"thrice = \f x. f (f (f x));").unwrap();
    let terminal = &mut start(home.path(), &[], "1");
    converse(terminal, r"twice = \f x. f (f x)", "\n");
    converse(terminal, "twice g y", "g (g y)");
    converse(terminal, r"twice = \f. twice f", "ambiguous");
    converse(terminal, "(oops", "never closed");
    converse(terminal, OMEGA, "million/s");
    terminal.send_control('c').unwrap();
    terminal.exp_regex(r"no answer after \d+ interactions \(\d+ beta\): interrupted").unwrap();
    converse(terminal, "twi\t h y", "h (h y)");
    converse(terminal, ":load lib\t", "\n");
    converse(terminal, ":algo lev\t", "levels");
    converse(terminal, "thrice k y", "k (k (k y))");
    converse(terminal, ":stats", "3 beta");
    converse(terminal, ":help", "Ctrl-C");
    converse(terminal, "K left right", "left");
    terminal.exp_string("\x1b[?2004h").unwrap();
    terminal.send_control('d').unwrap();
    terminal.exp_eof().unwrap();

    // The up arrow, in a new session.
    converse(&mut start(home.path(), &[], "1"), "\x1b[A", "left");
}

#[test]
fn a_long_run_shows_progress_and_ctrl_c_prints_the_counts() {
    let mut terminal = start(Path::new("."), &[OMEGA], "1");
    terminal.exp_regex(r"\r\d+ interactions, [\d.]+ million/s, \d+ MiB").unwrap();
    terminal.send_control('c').unwrap();
    terminal.exp_regex(r"no answer after \d+ interactions").unwrap();
    assert!(!terminal.exp_eof().unwrap().contains('\x1b'));
}

#[test]
fn a_short_run_shows_no_progress() {
    assert_eq!(start(Path::new("."), &["x"], "").exp_eof().unwrap(), "x\r\n");
}

#[test]
fn errors_are_coloured_unless_no_color_is_set() {
    let is_coloured =
        |no_color| start(Path::new("."), &["("], no_color).exp_eof().unwrap().contains('\x1b');
    assert_eq!((is_coloured(""), is_coloured("1")), (true, false));
}
