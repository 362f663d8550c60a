//! The command, as a script would use it.

mod equal;
mod files;
mod harness;
mod lines;
mod manual;
mod names;
mod numerals;
mod questions;
mod scripts;
mod streams;
#[cfg(unix)]
mod terminal;
#[path = "../../src/jobs/lines/workers.rs"]
mod workers;

use std::path::Path;

use fanmatch_corpus as corpus;
use harness::*;
use serde_json::{Value, json};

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
    check(&["2k"], 0, "2k\n", "hint: line 1, column 1: `2k`");
    check(&["-l", "1M", "--decode", "11"], 0, "11\n", "");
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
    check(&["--max-memory", "4M", "-l", "1G", "(x: x x x) (x: x x x)"], 1, "", "--max-memory");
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
    check(&[r"dup = \u. u u"], 2, "", "--use");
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
    check(&["--svg=a b.svg", "-z"], 2, "", "unexpected argument '-z'");
    check(&["-l", "0.4", "x"], 2, "", "whole number");
    check(&["--max-memory", "lots", "x"], 2, "", "200M");
    expect(run(&[], "x\0\x01\x02"), 2, "", "line 1, column 2: this is binary data");
}

#[test]
fn an_option_is_refused_where_it_would_have_no_effect() {
    for [first, second] in [
        ["--steps", "--size"],
        ["--steps", "--lines"],
        ["--equal", "--decode"],
        ["--no-reduce", "--names"],
        ["--stream", "--json"],
        ["--compare", "--no-reduce"],
        ["--decode", "--names"],
        ["--lines", "--debug"],
    ] {
        check(&[first, second, "x"], 2, "", "cannot be used with");
    }
}

#[test]
fn json_has_the_same_fields_whatever_happens() {
    let object = |arguments: &[&str]| {
        serde_json::from_slice::<Value>(&run(&[&["--json"], arguments].concat(), "").stdout)
            .unwrap()
    };
    let rules = json!({"lambda><read": 1, "atom><read": 1, "atom><print": 1});
    let expected = json!({
        "normal_form": "v1: v1", "algo": "abstract", "interactions": 3, "beta": 0, "rules": rules, "check": "confirmed", "error": null, "notes": []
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
#[ignore = "long"]
fn the_plain_command_does_not_wait_for_the_papers_machine() {
    let queens = corpus::programs().into_iter().find(|program| program.name == "queens").unwrap();
    check(&["--decode", "--max-memory", "200M", queens.source], 0, "92\n", "");
    // Asked for, the machine is waited for; but not past the time, when the answer is there.
    let slow = "(n: n (l: c: c l l) (c: c a a) (n (k: h, t: t k) T)) (10 3)";
    check(&["-p", "--timeout", "2", slow], 0, "a\n", "corrected");
}

#[test]
fn help_version_and_completions() {
    let printed = |arguments: &[&str]| String::from_utf8(run(arguments, "").stdout).unwrap();
    let screen = printed(&["--help"]).lines().take(24).collect::<Vec<_>>().join("\n");
    assert!(screen.contains("--decode 'Fact 5'") && screen.contains("Exit status"), "{screen}");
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
