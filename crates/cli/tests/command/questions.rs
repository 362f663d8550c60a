//! Notations, steps, equality, names, sizes and loops.

use serde_json::{Value, json};

use crate::harness::*;

#[test]
fn a_changed_reading_is_told_in_one_line_and_can_be_overridden() {
    check(&["(λab.a) p q"], 0, "p\n", "is free; --from lam overrides this\n");
    check(&["--from", "lam", "(λab.a) p q"], 0, "a q\n", "");
    check(&["--from", "textbook", "(λab.a) p q"], 0, "p\n", "");
    check(&["K I\nS K K"], 2, "", "--lines");
    check(&["K a b\nf x"], 0, "a f x\n", "if each line is a term, use --lines");
    let object: Value = serde_json::from_slice(&run(&["--json", "SKK"], "").stdout).unwrap();
    assert_eq!(object["notes"][0]["kind"], "doubt");
}

#[test]
fn an_answer_is_in_the_notation_of_its_question() {
    check(&["(x => y => x)(a)"], 0, "v1 => a\n", "");
    check(&["λλ2"], 0, "λ λ 2\n", "");
    check(
        &["--no-reduce", "--to", "lisp", r"(\x y. x) a"],
        0,
        "((lambda (x) (lambda (y) x)) a)\n",
        "",
    );
    check(&["--use", "std", "--decode", "Div 100 7"], 0, "14\n", "");
}

#[test]
fn steps() {
    check(&["--steps", r"(\x y. x) y"], 0, "(\\x.\\y.x) y\n\\y'.y\n", "");
    check(&["--steps", "--strategy", "name", "f (I a)"], 0, "f (I a)\n", "");
    check(&["--steps", "--to", "debruijn", "I 1"], 0, "(λ 1) (λ λ 2 1)\nλ λ 2 1\n", "");
    check(&["--steps", "-l", "1", OMEGA], 1, &format!("{OMEGA}\n").repeat(2), "(-l)");
    check(&["--steps", OMEGA], 1, &format!("{OMEGA}\n").repeat(10_001), "the cap is 10000 steps");
    let lines = [
        json!({"step": 0, "term": "λé.I é", "redex": [3, 6]}),
        json!({"step": 1, "term": "λé.é", "redex": null}),
    ];
    check(
        &["--steps", "--json", "--to", "unicode", "λé.I é"],
        0,
        &format!("{}\n{}\n", lines[0], lines[1]),
        "",
    );
}

#[test]
fn equality() {
    check(&["--equal", "- 5 3", "2"], 0, "equal\n", "");
    check(&["--equal", &format!("a ({OMEGA})"), &format!("b ({OMEGA})")], 3, "different\n", "");
    check(&["--eta", "--equal", "1", "I"], 0, "equal\n", "");
    check(&["--equal", "--eta", "I", "- 5 4"], 0, "equal\n", "");
    check(&["1", "--equal", "I"], 3, "different\n", "");
    check(&["--equal", "I"], 2, "", "needs two terms");
    check(&["K", "I"], 2, "", "put quotes");
    check(&["-l", "1000", "--equal", OMEGA, "I"], 1, "", "undecided");
    check(&["--equal", "a", "("], 2, "", "B: line 1");
}

#[test]
fn names_and_sizes() {
    check(&["--names", "S K K"], 0, "I\n", "");
    check(
        &["--names", r"let unused = \x.x in \pick. pick (S K K) (* 2 3)"],
        0,
        "\\pick.pick unused 6\n",
        "",
    );
    expect(run(&["--names", "--lines"], "K\nfirst = K\nT\n"), 0, "K\nfirst\n", "");
    check(&["--size", "S K K"], 0, "2 nodes, 4 bits\n", "");
    check(&["--size", "--no-reduce", OMEGA], 0, "9 nodes, 18 bits\n", "");
}

#[test]
fn a_loop_is_shown_and_keeps_the_kind_of_a_bound() {
    check(
        &[r"\f. f ((\x.x x x) (\x.x x x))"],
        1,
        "",
        r"no normal form: reducing `(\x.x x x) (\x.x x x)` needs",
    );
    let kind = |bound: &[&str]| {
        let object: Value =
            serde_json::from_slice(&run(&[bound, &["--json", "Y g"]].concat(), "").stdout).unwrap();
        object["error"]["kind"].clone()
    };
    assert_eq!(
        [kind(&[]), kind(&["--timeout", "60"]), kind(&["-l", "1M"])],
        ["loop", "timeout", "limit"]
    );
}

#[test]
fn the_papers_answer_to_a_term_that_loops_is_withheld() {
    let term = "(x: x (x x x)) (f: f (i: i) (a, b, c: f (d: a (a (c (d d)))) a))";
    check(&["--check", "off", term], 0, "v1, v2: v2\n", "");
    check(&["-p", term], 1, "", "has no normal form");
}
