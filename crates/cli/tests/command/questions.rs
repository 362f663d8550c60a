//! Notations, steps, equality, names, sizes and loops.

use serde_json::{Value, json};

use crate::harness::*;

#[test]
fn a_changed_reading_is_told_in_one_line_and_can_be_overridden() {
    check(&["(λab.a) p q"], 0, "p\n", "is free; --from lam overrides this\n");
    check(&["--from", "lam", "(λab.a) p q"], 0, "a q\n", "");
    check(&["--from", "textbook", "(λab.a) p q"], 0, "p\n", "");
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
fn a_derivation_can_end_in_a_name_in_data_or_in_eta_steps() {
    let not = r"TRUE = \a b. a; FALSE = \a b. b; TRUE FALSE TRUE";
    let beta = "TRUE FALSE TRUE\n(\\b.FALSE) TRUE\n\\a.\\b.b\n";
    check(&["--steps", "--names", not], 0, &format!("{beta}FALSE\n"), "");
    check(&["--steps", "--decode", "I 1"], 0, "I 1\ns, z: s z\n1\n", "");
    check(&["--steps", "--decode", "--names", "x"], 2, "", "cannot be used with");
    for form in ["--decode", "--names", "--eta"] {
        check(&["--steps", form, "I (x: x x)"], 0, "I (x: x x)\nx: x x\n", "");
    }
    let eta = "a, b, c: a (d: b d) c\na, b: a (d: b d)\na, b: a b\na: a\n";
    check(&["--steps", "--eta", "a, b, c: a (d: b d) c"], 0, eta, "");
    check(&["--steps", "--eta", "--names", "f, x: f x"], 0, "f, x: f x\nf: f\nI\n", "");
    check(
        &["--steps", "--eta", "a, b: a (c: c b a) (c: a c c) b"],
        0,
        "a, b: a (c: c b a) (c: a c c) b\n",
        "",
    );
}

#[test]
fn a_file_gives_its_definitions_to_a_term() {
    let files = [("defs.lam", "twice = \\f x. f (f x)\n"), ("main.lam", "let k = \\a b. a in k k")];
    let folder = Folder::with(&files);
    folder.check(&["-f", "defs.lam", "twice g"], 0, "\\v1.g (g v1)\n", "");
    folder.check(&["-f", "defs.lam", "--names", "+ 1 1"], 0, "twice\n", "");
    folder.check(&["-f", "defs.lam", "--equal", "twice", "2"], 0, "equal\n", "");
    folder.check(&["-f", "defs.lam"], 2, "", "--use");
    folder.check(&["-f", "main.lam", "k a b"], 0, "a\n", "not its own term");
    folder.check(&["-f", "defs.lam", "x", "--html", "defs.lam"], 2, "", "which is an input");
}

#[test]
fn sizes() {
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
fn a_loop_is_sought_under_a_limit_if_that_is_asked_and_json_has_the_term() {
    let object = |arguments: &[&str]| -> Value {
        serde_json::from_slice(&run(&[&["--json"], arguments].concat(), "").stdout).unwrap()
    };
    let inside = r"\f. f ((\x.x x) (\x.x x))";
    let found = object(&["--find-loops", "-l", "20k", inside]);
    assert_eq!(
        json!([found["error"]["kind"], found["loop"]]),
        json!(["loop", r"(\x.x x) (\x.x x)"])
    );
    assert_eq!(object(&["--timeout", "60", inside])["loop"], found["loop"]);
    assert_eq!(object(&["-l", "20k", inside]).get("loop"), None);
    let growing = "(x: x x) (x: x ((y: y) x))\nI a\n";
    expect(
        run(&["--lines", "--find-loops", "-l", "20k"], growing),
        1,
        "\na\n",
        "has no normal form",
    );
}

#[test]
fn the_papers_answer_to_a_term_that_loops_is_withheld() {
    let term = "(x: x (x x x)) (f: f (i: i) (a, b, c: f (d: a (a (c (d d)))) a))";
    check(&["--check", "off", term], 0, "v1, v2: v2\n", "");
    check(&["-p", term], 1, "", "has no normal form");
}

#[test]
fn types_and_free_variables_are_given_alone_by_the_line_and_as_json() {
    check(&["--type", r"\x. x x"], 1, "", "`x x`");
    check(&["--free", "--no-reduce", r"f x (\y. y z) x"], 0, "f\nx\nz\n", "");
    check(&["--free", OMEGA], 0, "", "");
    check(&["--type", "--decode", "I"], 2, "", "cannot be used with");
    let terms = "id = \\x. x\nid id\nY\nf x\n";
    expect(run(&["--lines", "--type"], terms), 1, "a -> a\n\nf : a -> b, x : a |- b\n", "line 3: ");
    expect(run(&["--script", "--free"], terms), 0, "\n\nf x\n", "3 terms");
    let object = |flag, term| {
        serde_json::from_slice::<Value>(&run(&["--json", flag, term], "").stdout).unwrap()
    };
    assert_eq!(
        object("--type", "K x"),
        json!({"type": "b -> a", "context": {"x": "a"}, "error": null, "notes": []})
    );
    assert_eq!(object("--type", "Y")["error"]["kind"], "untypable");
    assert_eq!(
        object("--type", "Y")["untypable"],
        json!({"application": "s s", "definition": "Y"})
    );
    assert_eq!(object("--free", "b a b")["free"], json!(["b", "a"]));
}

#[test]
fn combinators_are_read_written_and_run() {
    check(&["--from", "ski", "--steps", "`Kxy"], 0, "K x y\n(\\b.x) y\nx\n", "");
    check(&["--to", "ski", "--steps", "I"], 2, "", "a whole term");
    check(&["```skkx"], 0, "```skkx\n", "see --from ski");
    expect(run(&["--script", "--from", "ski"], "W f x = fxx\nWK == I\nW"), 0, "SS(KI)\n", "1 of 1");
    let bytes: Vec<u8> = (0..=255).collect();
    let folder = Folder::with(&[("tail.lazy", "# All but the first.\n``si`\nk`ki\n")]);
    let tail = finish(command(folder.0.path(), &["--run", "lazyk", "-f", "tail.lazy"]), &bytes);
    assert_eq!((tail.status, &tail.stdout[..], &*tail.stderr), (0, &bytes[1..], ""));
}

#[test]
fn a_diagram_is_of_the_answer_or_the_input_or_of_every_term() {
    let folder = Folder::with(&[("many.lam", &"K I\n".repeat(11))]);
    let drawn = |arguments: &[&str]| {
        assert_eq!(folder.run(&[&["--diagram", "d.svg"], arguments].concat()).status, 0);
        std::fs::read_to_string(folder.0.path().join("d.svg")).unwrap()
    };
    let identity = drawn(&["I"]);
    assert_eq!([&drawn(&["S K K"]), &drawn(&["--no-reduce", "I"])], [&identity; 2]);
    assert_ne!(drawn(&["--no-reduce", "S K K"]), identity);
    folder.check(&["--diagram", "-", "I"], 0, &identity, "");
    let sheet = drawn(&["--lines", "-f", "many.lam"]);
    let captions: Vec<_> =
        (1..=11).map(|line| sheet.find(&format!(">line {line}<")).unwrap()).collect();
    assert!(captions.is_sorted() && drawn(&["--script", "many.lam"]).contains("many.lam: line 11"));
    folder.check(&["--diagram", "large.svg", "--decode", "1g"], 1, "1000000000\n", "the cap is");
    folder.check(&["--diagram", "many.lam", "-f", "many.lam"], 2, "", "would overwrite");
    folder.write("library.lam", "a = K");
    folder.write("user.lam", "import \"library.lam\"\na b c");
    folder.check(
        &["--diagram", "library.lam", "--script", "user.lam"],
        2,
        "b\n",
        "would overwrite",
    );
    assert!(!folder.0.path().join("large.svg").exists());
}
