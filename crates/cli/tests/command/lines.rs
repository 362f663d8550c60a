//! `--lines`.

use std::io::{BufRead, BufReader, Write};
use std::path::Path;

use crate::harness::*;

#[test]
fn lines_come_out_in_order_with_the_worst_status() {
    let input = format!("Fact 100 Not T\n\n# remark\nz = y;\n{OMEGA}\nz\n");
    expect(run(&["--lines", "-l", "100000"], &input), 1, "v1, v2: v1\n\ny\n", "line 5: no answer");
    expect(run(&["--lines"], "a\n  )\nb\n"), 2, "a\n\nb\n", "line 2, column 3");
    let many: String = (0..2000).map(|number| format!("name{number}\n")).collect();
    expect(run(&["--lines"], &many), 0, &many, "");
}

#[test]
fn each_line_is_answered_as_it_arrives() {
    let mut child = command(Path::new("."), &["--lines"]).spawn().unwrap();
    let (mut stdin, mut answers) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for (question, answer) in
        [("I\n", "v1: v1"), ("k = \\a b. a\nk x y\r", "x"), ("\n(\n", ""), ("k\n", r"\v1.\v2.v1")]
    {
        stdin.write_all(question.as_bytes()).unwrap();
        assert_eq!(answers.next().unwrap().unwrap(), answer);
    }
    drop(stdin);
    assert_eq!(child.wait().unwrap().code(), Some(2));
}

#[test]
fn a_burst_of_lines_is_answered_whatever_follows_it() {
    let slow = "Fact 1k Not T\n";
    for (workers, sequel) in ["1", "3"].into_iter().flat_map(|workers| {
        ["", "k = x\n", "{ open\n", "# remark\n", "hal", slow].map(|sequel| (workers, sequel))
    }) {
        let mut lines = command(Path::new("."), &["--lines", "-a", "lazy"]);
        let mut child = lines.env("RAYON_NUM_THREADS", workers).spawn().unwrap();
        let burst: String = (0..300).map(|number| format!("name{number}\n")).collect();
        child.stdin.as_ref().unwrap().write_all((burst.clone() + sequel).as_bytes()).unwrap();
        let answers = BufReader::new(child.stdout.take().unwrap()).lines();
        assert!(answers.take(300).map(Result::unwrap).eq(burst.lines()));
        child.kill().and_then(|()| child.wait()).unwrap();
    }
}

#[test]
fn a_malformed_definition_is_answered_at_once_and_only_once() {
    let mut child = command(Path::new("."), &["--lines"]).spawn().unwrap();
    let (mut stdin, mut answers) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for (question, answer) in [("bad = \\x. x)\n", ""), ("  rest\nnext\n", "next")] {
        stdin.write_all(question.as_bytes()).unwrap();
        assert_eq!(answers.next().unwrap().unwrap(), answer);
    }
    drop(stdin);
    assert_eq!(child.wait().unwrap().code(), Some(2));
}

#[test]
fn a_bad_line_loses_its_own_answer_only() {
    expect(run(&["--lines"], "a\nb\x01\nc\n"), 2, "a\n\nc\n", "line 2, column 2");
    let long = format!("a\n{}\nc\n", "b ".repeat(1 << 20));
    expect(
        run(&["--lines", "--max-memory", "2M"], &long),
        1,
        "a\n\nc\n",
        "line 2: the memory budget",
    );
    expect(run(&["--lines"], "\n# nothing\n"), 2, "\n", "the input is empty");
}

#[test]
fn comments_and_definitions_go_on_over_lines_in_any_encoding() {
    let text = "{ one\ntwo } a\ns = λx y z.\n  x z\n\n  (y z)\n/* three\n*/\ns b c d\n";
    let utf16: Vec<u8> =
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.as_bytes(), &utf16] {
        expect(finish(command(Path::new("."), &["--lines"]), bytes), 0, "a\nb d (c d)\n", "");
    }
}

#[test]
#[ignore = "long"]
fn many_definitions_take_no_longer_each() {
    let input: String =
        (0..20_000).map(|number| format!("d{number} = x: x;\nd{number} y\n")).collect();
    expect(run(&["--lines", "-a", "lazy"], &input), 0, &"y\n".repeat(20_000), "");
}

#[test]
fn answers_do_not_depend_on_the_number_of_workers() {
    let mut many = command(Path::new("."), &["--lines", "--max-memory", "16M"]);
    many.env("RAYON_NUM_THREADS", "64");
    let input = format!("Fibo 20 I a\n{}", "I b\n".repeat(63));
    expect(finish(many, input.as_bytes()), 0, &format!("a\n{}", "b\n".repeat(63)), "");
}
