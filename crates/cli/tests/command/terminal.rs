//! The command at a real pseudo-terminal.

use std::path::Path;
use std::process::Command;

use rexpect::session::{PtySession, spawn_command};

use crate::harness::Folder;

/// It has no normal form, and never comes back to the same term.
const ENDLESS: &str = "Y (f, n: Xor (n Not T) (+1 n Not T) (f (+1 n)) z) 0";

fn start(home: &Path, arguments: &[&str], no_color: &str) -> PtySession {
    let mut command = Command::new(env!("CARGO_BIN_EXE_fanmatch"));
    command.args(arguments).current_dir(home).env("HOME", home).env_remove("XDG_STATE_HOME");
    command.env("TERM", "xterm").env("NO_COLOR", no_color);
    spawn_command(command, Some(30_000)).unwrap()
}

/// Types at the next prompt, and waits for `reply`.
#[track_caller]
fn converse(terminal: &mut PtySession, keys: &str, reply: &str) {
    // The editor turns on bracketed paste once it is reading, so no key can be lost after that.
    terminal.exp_string("\x1b[?2004h").unwrap();
    terminal.send_line(keys).unwrap();
    terminal.exp_string("\x1b[?2004l").unwrap();
    // The terminal's reader takes each byte for a character.
    terminal.exp_string(&reply.bytes().map(char::from).collect::<String>()).unwrap();
}

#[test]
#[ignore = "long"]
fn a_session_keeps_definitions_through_errors_and_ctrl_c() {
    let home = tempfile::tempdir().unwrap();
    std::fs::write(home.path().join("library.lam"), r"thrice = \f x. f (f (f x));").unwrap();
    let terminal = &mut start(home.path(), &[], "1");
    converse(terminal, r"twice = \f x. f (f x)", "\n");
    converse(terminal, "twice g y", "g (g y)");
    converse(terminal, "(oops", "\n");
    converse(terminal, "", "never closed");
    converse(terminal, ENDLESS, "million/s");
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
#[ignore = "long"]
fn a_session_answers_the_everyday_questions_in_the_notation_that_is_typed() {
    let home = tempfile::tempdir().unwrap();
    let terminal = &mut start(home.path(), &[], "1");
    for (keys, reply) in [
        ("help", ":equal"),
        ("(λx.λy.x) a", "λv1.a"),
        ("it b", "\na"),
        ("K", "λv1.λv2.v1"),
        ("(x =>", "\n"),
        ("  y => x)(c)", "v1 => c"),
        (r"flip = \f a b. f b", "\n"),
        ("  a", "\n"),
        ("flip g x y", "g y x"),
        ("kept = it", "\n"),
        ("ones = Cons 1 ones", "mentions its own name"),
        (":steps flip K p q", "K q p"),
        (":equal S K K == I", "\nequal"),
        (":type flip", "(a -> b -> c) -> b -> a -> c"),
        (":free flip left right", "left\r\nright"),
        (":diagram flip.svg flip g x y", "g y x"),
        (":equal (K I) T", "different"),
        ("3 3 3", ":decode prints it"),
        (":decode", "decode on"),
        ("3 3 3", "7625597484987"),
        ("* 10 it", "76255974849870"),
        (":decode", "decode off"),
        (":to debruijn", "debruijn"),
        ("S", "λ λ λ 3 1 (2 1)"),
        (":to", "as typed"),
        (":env", r"flip = \f.\a.\b.f b a;"),
        (":save mine.lam", "saved 4"),
        (":html run.html 2 2", "v1 (v1"),
        ("\x1b[200~pasted = \\x.\n  x x\npasted d\npasted e\x1b[201~", "d d\r\ne e"),
    ] {
        converse(terminal, keys, reply);
    }
    converse(terminal, "exit", "");
    terminal.exp_eof().unwrap();
    assert!(
        std::fs::read_to_string(home.path().join("run.html")).unwrap().contains("abstract: 2 2")
    );

    let terminal = &mut start(home.path(), &["--max-memory", "2M"], "1");
    converse(terminal, ":load mine.lam", "\n");
    converse(terminal, "flip kept (Head (Tail ones) u) w", "g y x w (\\v1.u v1)");
    converse(terminal, &"9".repeat(4000), "memory");
}

/// Answers the question that `keys` bring up.
#[track_caller]
fn confirm(terminal: &mut PtySession, keys: &str, answer: &str, reply: &str) {
    converse(terminal, keys, "");
    terminal.exp_string("Replace it?").unwrap();
    terminal.send_line(answer).unwrap();
    terminal.exp_string(reply).unwrap();
}

#[test]
fn a_session_asks_before_it_replaces_a_file_that_is_not_its_own() {
    let work = "-- mine\nloop = \\n. n loop\n";
    let home = Folder::with(&[("work.lam", work)]);
    let read = |name: &str| std::fs::read_to_string(home.0.path().join(name)).unwrap();
    let terminal = &mut start(home.0.path(), &[], "1");
    confirm(terminal, ":save work.lam", "", "nothing was written");
    converse(terminal, ":load ~/work.lam", "\n");
    confirm(terminal, ":save ~/work.lam", "n", "nothing was written");
    confirm(terminal, ":html work.lam I", "no", "nothing was written");
    assert_eq!(read("work.lam"), work);

    converse(terminal, "old = loop", "\n");
    converse(terminal, ":load work.lam", "\n");
    converse(terminal, r"loop = \n. n loop", "\n");
    converse(terminal, ":save ~/new.lam", "saved 3");
    converse(terminal, ":save ./new.lam", "saved 3");
    assert_eq!(read("new.lam"), "loop_1 = \\n.n loop_1;\nold = loop_1;\nloop = \\n.n loop;\n");
    for (name, start) in
        [("new.js", "loop_1 = n => n(loop_1)"), ("new.scm", "loop_1"), ("new", "loop_1")]
    {
        converse(terminal, &format!(":save {name}"), "saved 3");
        assert!(read(name).starts_with(start), "{}", read(name));
    }
    home.write("new.lam", "-- edited since");
    confirm(terminal, ":save new.lam", "y", "saved 3");
    assert!(read("new.lam").starts_with("loop_1"));
}

#[test]
fn a_session_reloads_its_files_and_recalls_whole_entries() {
    let home = Folder::with(&[("work.lam", "pick = \\a b. a\ngone = I")]);
    let terminal = &mut start(home.0.path(), &[], "1");
    converse(terminal, ":load work.lam", "\n");
    converse(terminal, "mine = pick left right", "\n");
    converse(terminal, "mine", "\nleft");
    home.write("work.lam", "pick = \\a b. b");
    converse(terminal, ":reload", "reloaded work.lam");
    converse(terminal, "pair it mine gone", "pair left right gone");
    converse(terminal, ":strategy name", "name");
    converse(terminal, ":steps K a (I b)", "(\\b.a) (I b)");
    converse(terminal, "(K upper", "\n");
    converse(terminal, "lower) more", "upper more");
    converse(terminal, "\x1b[A", "upper more");
}

#[test]
fn a_session_takes_checks_imports_and_derivations() {
    let home = Folder::with(&[("lib.lam", "two = 2\nsq = \\n. * n n\nsq two == 4\nsq 3 == 9")]);
    let terminal = &mut start(home.0.path(), &[], "1");
    for (keys, reply) in [
        ("import \"~/lib.lam\" (sq)", "\n"),
        ("sq 2 == 4", "holds"),
        ("sq two ==", "\n"),
        ("  4", "`two` is not defined"),
        (":save mine.lam", "saved 1"),
        ("eval typed :", "\n"),
        (r"  (\x -> x) y", "\n"),
        ("  =b> y", "\n"),
        ("", "holds"),
        (":load lib.lam", "lib.lam: 2 of 2 checks passed"),
    ] {
        converse(terminal, keys, reply);
    }
    home.write("lib.lam", "sq = \\n. + n n\nsq 2 == 4\nsq 3 == 9");
    converse(terminal, ":reload", "1 of 2 checks passed");
}

#[test]
fn the_redex_stands_out() {
    let shown = start(Path::new("."), &["--steps", "f (I a)"], "").exp_eof().unwrap();
    assert_eq!(shown, "f \x1b[1;4m(I a)\x1b[0m\r\nf a\r\n");
}

#[test]
#[ignore = "long"]
fn a_long_run_shows_progress_and_ctrl_c_prints_the_counts() {
    let mut terminal = start(Path::new("."), &[ENDLESS], "1");
    terminal.exp_regex(r"\r\d+ interactions, [\d.]+ million/s, \d+ MiB").unwrap();
    terminal.exp_string("may have no normal form").unwrap();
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
