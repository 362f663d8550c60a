//! The command, as a script would use it.

use std::io::{Read, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use fanmatch_corpus as corpus;
use serde_json::{Value, json};

const OMEGA: &str = "(x: x x) (x: x x)";

struct Run {
    status: i32,
    stdout: Vec<u8>,
    stderr: String,
}

fn command(folder: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_fanmatch"));
    command
        .args(arguments)
        .current_dir(folder)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command
}

fn finish(mut command: Command, stdin: &[u8]) -> Run {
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

fn run(arguments: &[&str], stdin: &str) -> Run {
    finish(command(Path::new("."), arguments), stdin.as_bytes())
}

/// Standard error must have `remark` in it, or be empty if that is.
#[track_caller]
fn expect(run: Run, status: i32, stdout: &str, remark: &str) {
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
fn check(arguments: &[&str], status: i32, stdout: &str, remark: &str) {
    expect(run(arguments, ""), status, stdout, remark);
}

fn counterexample(kind: &str) -> &'static str {
    corpus::counterexamples().into_iter().find(|row| row.kind == kind).unwrap().term
}

#[test]
fn answers() {
    check(&[&format!("(x, y: y) ({OMEGA})")], 0, "v1: v1\n", "");
    check(&["- 5 3", "--decode"], 0, "2\n", "");
    check(&["--decode", "--eta", "-1 2"], 0, "1\n", "");
    check(&["--eta", "-p", "10 2 1"], 0, "v1: v1\n", "199(55), ");
    check(&["-t", "a = x; a"], 0, "x\n", "(a: a) x\n");
    check(&[r"\x y. x"], 0, "\\v1.\\v2.v1\n", "");
    check(&["0010"], 0, "0010\n", "");
    check(&["11"], 0, "11\n", "hint: line 1, column 1: `11`");
    check(&["-l", "0", "x"], 0, "x\n", "");
    expect(run(&[], "K\n"), 0, "v1, v2: v1\n", "");
    expect(run(&["--from", "blc8"], " "), 0, " ", "");
}

#[test]
fn failures_of_the_papers_machine() {
    check(&["--check", "off", counterexample("stuck")], 1, "", "the fans were mismatched");
    check(&["--check", "off", counterexample("cycle")], 1, "", "cycle");
    check(&[counterexample("stuck")], 0, "v1: v1\n", "corrected");
    check(
        &["--check", "strict", counterexample("capture")],
        0,
        "v1: v1 (v2: v1 (v3: v2 v3))\n",
        "gave the wrong term",
    );
}

#[test]
fn budgets() {
    check(&["-l", "1000", OMEGA], 1, "", "after 1000 interactions");
    check(&["--timeout", "0.05", OMEGA], 1, "", "--timeout");
    check(&["--max-memory", "4M", "(x: x x x) (x: x x x)"], 1, "", "--max-memory");
    // Few interactions, a small term, and far too much text.
    let long = format!("1k {} x", "n".repeat(10_000));
    check(&["--max-memory", "4M", &long], 1, "", "--max-memory");
    check(&["-a", "stratified", "(twice: twice twice) 2"], 1, "", "the sharing of the variable");
}

#[test]
fn bad_usage_and_bad_input() {
    check(&[], 2, "", "the input is empty");
    check(
        &["x (y"],
        2,
        "",
        "line 1, column 3: this `(` is never closed: expected `)`\n  |\n1 | x (y\n  |   ^\n",
    );
    check(&["--jsn", "x"], 2, "", "--json");
    check(
        &["-a", "closed", "x"],
        2,
        "",
        "abstract, auto, lazy, levels, stratified, optimal, standard",
    );
    check(&["-f", "missing.lam"], 2, "", "cannot read missing.lam");
    check(&["-f", "."], 2, "", "directory");
    check(&["--to", "blc", "x"], 2, "", "the free variable `x`");
    check(&["-a", "lazy", "-d", "x"], 2, "", "no net");
    check(&[r"\a. let a = a in a"], 2, "", "--self-reference");
    check(&["--max-memory", "lots", "x"], 2, "", "200M");
    expect(run(&[], "x\0\x01\x02"), 2, "", "line 1, column 2: this is binary data");
    expect(run(&[], "\\x.x\n\\y.y\n"), 2, "", "--lines");
}

#[test]
fn json_has_the_same_fields_whatever_happens() {
    let object = |arguments: &[&str]| {
        serde_json::from_slice::<Value>(&run(&[&["--json"], arguments].concat(), "").stdout)
            .unwrap()
    };
    let rules = json!({"lambda><read": 1, "atom><read": 1, "atom><print": 1});
    let expected = json!({
        "normal_form": "v1: v1", "algo": "abstract", "interactions": 3, "beta": 0, "rules": rules, "check": "confirmed", "error": null
    });
    assert_eq!(object(&["x: x"]), expected);
    assert_eq!(object(&["-a", "lazy", "x"])["check"], "sound");
    for (arguments, kind) in
        [(&["-l", "9", OMEGA][..], "limit"), (&["("], "syntax"), (&["-f", "missing"], "input")]
    {
        let failed = object(arguments);
        assert!(failed.as_object().unwrap().keys().eq(expected.as_object().unwrap().keys()));
        assert_eq!(
            (&failed["normal_form"], &failed["error"]["kind"]),
            (&Value::Null, &json!(kind))
        );
    }
    let compared = object(&["--compare", "-l", "1000", counterexample("capture")]);
    let agreement: Vec<&Value> =
        compared["engines"].as_array().unwrap().iter().map(|row| &row["agrees"]).collect();
    assert_eq!(json!(agreement), json!([false, true, true, true, true, false, false, true]));
}

#[test]
fn lines_come_out_in_order_with_the_worst_status() {
    let input = format!("Fact 100 Not T\n\n# remark\nz = y;\n{OMEGA}\nz\n");
    expect(run(&["--lines", "-l", "100000"], &input), 1, "v1, v2: v1\n\ny\n", "line 5: no answer");
    expect(run(&["--lines"], "a\n  )\nb\n"), 2, "a\n\nb\n", "line 2, column 3");
    let many: String = (0..2000).map(|number| format!("name{number}\n")).collect();
    expect(run(&["--lines"], &many), 0, &many, "");
}

#[test]
fn files() {
    let folder = tempfile::tempdir().unwrap();
    let (path, run) = (
        |name: &str| folder.path().join(name),
        |arguments: &[&str]| finish(command(folder.path(), arguments), b""),
    );
    std::fs::write(path("macros.mlc"), "K = x: x;").unwrap();
    std::fs::write(path("term.lam"), "\u{feff}K\r\n").unwrap();
    expect(run(&["-m", "macros.mlc", "K I"]), 0, "I\n", "");
    expect(run(&["-f", "term.lam", "-s", "stats.json"]), 0, "\\v1.\\v2.v1\n", "");
    assert_eq!(
        serde_json::from_slice::<Value>(&std::fs::read(path("stats.json")).unwrap()).unwrap()["apply><lambda"],
        1
    );
    expect(run(&["term.lam"]), 2, "", "-f");
    expect(run(&["x", "-s", "nowhere/stats.json"]), 2, "x\n", "cannot write nowhere/stats.json");

    expect(
        run(&["--svg", "net.svg", "--dot", "net.dot", "--at", "1", "--html", "run.html", "I x"]),
        0,
        "x\n",
        "",
    );
    let page = std::fs::read(path("run.html")).unwrap();
    expect(run(&["--html", "run.html", OMEGA]), 1, "", "the cap is 2000 steps");
    expect(run(&["--svg", "late.svg", "--at", "9", "x"]), 2, "", "the run has 2 steps");
    assert_eq!(std::fs::read(path("run.html")).unwrap(), page);
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 6);
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let mut child = command(Path::new("."), &["* 100 1k"]).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn the_plain_command_does_not_wait_for_the_papers_machine() {
    let queens = corpus::programs().into_iter().find(|program| program.name == "queens").unwrap();
    check(&["--decode", "--max-memory", "200M", queens.source], 0, "92\n", "");
    // Asked for, the machine is waited for; but not past the time, when the answer is there.
    let slow = "(n: n (l: c: c l l) (c: c a a) (n (k: h, t: t k) T)) (10 3)";
    check(&["-p", "--timeout", "2", slow], 0, "a\n", "corrected");
}

#[test]
fn programs_run_on_their_input() {
    expect(run(&["--run", "bytes", "Tail"], "cat"), 0, "at", "");
    expect(run(&["--run", "bits", "Cons F"], "01"), 0, "101", "");
    expect(
        run(&["--run", "bits", "i: Cons T 2"], ""),
        1,
        "0",
        "the output is not a list: after 1 items",
    );
    // The program may come first on standard input, and its input may follow it in its file.
    expect(run(&["--run", "bytes"], " hi"), 0, "hi", "");
    expect(run(&["--run", "bits"], "001011"), 0, "11", "");
    expect(run(&["--run", "bits"], "00x"), 2, "", "byte 3: expected `0` or `1`");
    let folder = tempfile::tempdir().unwrap();
    for (name, contents, unit, output) in [
        ("a.blc", "0010 01\n", "bits", "011"),
        ("b.blc8", " a", "bytes", "a1"),
        ("c.Blc", " a", "bytes", "a1"),
        ("d.Blc", "0010\n", "bytes", "1"),
        ("e", " \0\x01", "bytes", "\x00\x011"),
    ] {
        std::fs::write(folder.path().join(name), contents).unwrap();
        expect(finish(command(folder.path(), &["--run", unit, "-f", name]), b"1"), 0, output, "");
    }
}

#[test]
fn a_program_answers_before_its_input_ends() {
    let mut child = command(Path::new("."), &["--run", "bytes", "I"]).spawn().unwrap();
    let (mut stdin, mut stdout) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    for word in [b"ping", b"pong"] {
        let mut echo = [0; 4];
        stdin.write_all(word).and_then(|()| stdout.read_exact(&mut echo)).unwrap();
        assert_eq!(&echo, word);
    }
    drop(stdin);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_normal_form_is_streamed() {
    check(&["--stream", "S"], 0, "v1, v2, v3: v1 v3 (v2 v3)\n", "");
    check(&["--stream", "-l", "1000", &format!("f a ({OMEGA})")], 1, "f a\n", "(-l)");
    let mut child =
        command(Path::new("."), &["--stream", "--max-memory", "2M", "Y g"]).spawn().unwrap();
    let mut start = vec![0; 3_000_000];
    child.stdout.take().unwrap().read_exact(&mut start).unwrap();
    assert!(start.chunks(3).all(|piece| piece == b"g (") && child.wait().unwrap().success());
}

#[test]
fn help_version_and_completions() {
    let printed = |arguments: &[&str]| String::from_utf8(run(arguments, "").stdout).unwrap();
    assert!(printed(&["--help"]).contains("Examples:"));
    assert_eq!(printed(&["--version"]), format!("fanmatch {}\n", env!("CARGO_PKG_VERSION")));
    assert!(printed(&["--completions", "bash"]).contains("stratified"));
}

#[test]
fn a_missing_m4_is_named() {
    let mut command = command(Path::new("."), &["-e", "x"]);
    command.env("PATH", "");
    expect(finish(command, b""), 2, "", "needs the m4 macro processor");
}

#[test]
#[ignore = "needs m4"]
fn m4_expands_the_input() {
    check(&["-e", "define(`twice', `$1 $1')twice(x)"], 0, "x x\n", "");
    check(&["-e", "--timeout", "0.2", "define(`a', `a')a"], 1, "", "--timeout");
}

#[test]
fn the_commands_in_the_manual_print_what_it_says() {
    trycmd::TestCases::new().case("../../README.md").case("../../docs/*.md");
}
