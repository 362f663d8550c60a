//! `--script`.

use serde_json::{Value, json};

use crate::harness::*;

#[track_caller]
fn script(options: &[&str], text: &str, status: i32, stdout: &str, remark: &str) {
    expect(run(&[&["--script"], options].concat(), text), status, stdout, remark);
}

fn objects(run: Run) -> Vec<Value> {
    let text = String::from_utf8(run.stdout).unwrap();
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn statements_run_in_order_under_the_options() {
    let text = "n = 2\nsq = \\n.\n  * n n\nsq n\nn = 3\nsq\n  n\nsq n == 9\nsq n != n\n";
    script(&["--decode"], text, 0, "4\n9\n", "2 of 2 checks passed, 2 terms answered");
    script(
        &["--names"],
        "Not F\nyes = T\nNot F\nlet id = I in S K K",
        0,
        "K\nyes\nid\n",
        "3 terms",
    );
    script(&["--steps"], "I a\nI b", 0, "I a\na\nI b\nb\n", "2 terms");
    script(&["--eta"], "1 == I", 0, "", "1 of 1 check passed");
    script(&[], "const k = x => y => x;\nk(a)(b) == a\nk(c)", 0, "v1 => c\n", "1 of 1");
}

#[test]
fn every_statement_is_tried_and_the_worst_gives_the_status() {
    let limit = ["-l", "1000"];
    script(
        &limit,
        &format!("{OMEGA} == I\na"),
        1,
        "a\n",
        "line 1, column 1: the check is undecided",
    );
    script(&limit, &format!("{OMEGA}\na"), 1, "a\n", "line 1: no answer");
    script(&limit, &format!("{OMEGA}\nb )\na"), 2, "a\n", "line 2, column 3");
    script(&limit, &format!("K == I\n{OMEGA}\nb )\na"), 3, "a\n", "1 failed");
    let folder = Folder::with(&[("late.lam", "a\nK == I"), ("good.lam", "I == I")]);
    assert_eq!(folder.status_unread(&["--script", "late.lam"]), 3);
    folder.check(&["--script", "gone.lam", "good.lam"], 2, "", "good.lam: 1 of 1 check passed");
}

#[test]
fn a_failed_check_shows_both_answers() {
    for (text, told) in [
        ("+ 2 2 == 5", "the left side is `4`, and the right side is `5`\n"),
        ("+ 2 2 != 4", "both sides are `4`\n"),
        ("NO = \\a b. b\nNot T == T", "the left side is `NO`, and the right side is `true`"),
        ("\\p. p S == I", r"the left side is `\p.p S`"),
        ("got = S K K\ngot == K", "the left side is `v1: v1`"),
        ("PLUS 2 2 == 4", "; `PLUS` is not defined"),
        ("f a == a f", "is `a f`\n"),
        ("Y g == g a", "the left side is `g (g (g "),
        ("100 f a == 100 f b", "the left side is `…"),
    ] {
        script(&[], text, 3, "", told);
    }
    script(&[], "PLUS 2 2 != 5", 0, "", "the check holds, but `PLUS` is not defined");
    assert!(run(&["--script"], "1k f a == b").stderr.len() < 500);
}

#[test]
fn an_import_takes_definitions_with_their_own_meanings() {
    let folder = Folder::with(&[
        ("lib/base.lam", "step = 2\nnever printed\nK == I"),
        ("lib/more.lam", "import \"base.lam\"\n5 = step\nbump = + 5\nfree = outer"),
        ("all.lam", "outer = I\nimport \"lib/more.lam\"\nimport \"lib/base.lam\"\nbump step\nfree"),
        (
            "some.lam",
            "import \"lib/more.lam\" (bump)\nbump 5\nstep\nimport std (Div)\nDiv 9 2\nMod",
        ),
    ]);
    folder.check(&["--decode", "--script", "all.lam"], 0, "4\nouter\n", "so `5` is as it was");
    folder.check(&["--decode", "--script", "some.lam"], 0, "7\nstep\n4\nMod\n", "4 terms");
    folder.check(&["--decode", "-f", "all.lam", "bump 1"], 0, "3\n", "`5`");
    script(&["--names"], "import std\nNot F", 0, "K\n", "1 term");
}

#[test]
fn a_bad_import_is_told_and_leaves_its_names_undefined() {
    let folder = Folder::with(&[
        ("a.lam", "import \"b.lam\"\nx = y"),
        ("b.lam", "import \"./a.lam\"\ny = ok"),
        ("lacks.lam", "import \"b.lam\" (Fact)\nFact 3 == 6"),
        ("gone.lam", "import \"nowhere.lam\" (Fact)\nFact 3 != 5"),
    ]);
    folder.check(&["--script", "a.lam"], 2, "", "circle: a.lam → b.lam → a.lam");
    folder.check(&["--script", "lacks.lam"], 3, "", "b.lam does not define `Fact`");
    folder.check(&["--script", "gone.lam"], 3, "", "line 1, column 1: cannot read nowhere.lam");
    script(&[], "import each", 2, "", "needs the files of --each");
}

#[test]
fn a_folder_is_marked_file_by_file() {
    let folder = Folder::with(&[
        ("in/marks.lam", "import each (PLUS)\nPLUS 2 3 == 5"),
        ("in/ann.lam", r"PLUS = \m n f x. m f (n f x)"),
        ("in/bob.lam", "PLUS = +"),
        ("in/cat.lam", ""),
        ("in/eve.lam", "PLUS = \\m n. m\n5 = 2"),
        ("in/.hidden", ")"),
        ("idle.lam", "import std\nI == I"),
    ]);
    let arguments = ["--no-prelude", "--json", "--script", "in/marks.lam", "--each", "in"];
    let checks =
        objects(folder.run(&arguments)).into_iter().filter(|told| told["statement"] == "check");
    let verdicts: Vec<_> =
        checks.map(|told| json!([told["each"].as_str().unwrap()[3..], told["holds"]])).collect();
    let expected =
        json!([["ann.lam", true], ["bob.lam", false], ["cat.lam", false], ["eve.lam", false]]);
    assert_eq!(json!(verdicts), expected);
    folder.check(&["--script", "idle.lam", "--each", "in"], 2, "", "has no `import each`");
}

#[test]
fn without_the_prelude_there_are_still_numerals_and_the_library() {
    check(
        &["--no-prelude", "--decode", "K (2 3)"],
        0,
        "K (v1, v2: v1 (v1 (v1 (v1 (v1 (v1 (v1 (v1 (v1 v2)))))))))\n",
        "",
    );
    check(&["--no-prelude", "--use", "std", "--decode", "Div 9 2"], 0, "4\n", "");
    script(&["--no-prelude", "--decode"], "import std\nDiv 9 2\nNot", 0, "4\nNot\n", "2 terms");
}

#[test]
fn json_has_an_object_for_each_statement() {
    let folder = Folder::with(&[("t.lam", "import std\nn = 2\n\nn\nn == 3\n)")]);
    let told = objects(folder.run(&["--json", "--decode", "--script", "t.lam"]));
    let places: Vec<_> = told.iter().map(|told| json!([told["line"], told["statement"]])).collect();
    assert_eq!(
        json!(places),
        json!([[1, "import"], [2, "definition"], [4, "term"], [5, "check"], [6, null]])
    );
    assert!(told.iter().all(|told| told["file"] == "t.lam"));
    assert_eq!(
        (&told[2]["normal_form"], &told[4]["error"]["kind"]),
        (&json!("2"), &json!("syntax"))
    );
    assert_eq!((&told[3]["holds"], &told[3]["answers"]), (&json!(false), &json!(["2", "3"])));
}

#[test]
fn several_terms_are_run_as_a_script() {
    let note = "so it is run as a script";
    check(&["K I\nS K K"], 0, "v1, v2: v2\nv1: v1\n", note);
    check(&["(define id (lambda (x) x))\n(id a)\n(id b)"], 0, "a\nb\n", note);
    check(&["x/;\n(lambda y. y) x;\nx x;"], 0, "x\nx x\n", note);
    check(&["S K K == K"], 3, "", note);
    check(&["--compare", "K I\nS K K"], 2, "", "--script");
}

#[test]
fn a_derivation_is_checked_step_by_step() {
    let start = "let id = \\x -> x\neval twice :\n  id (id a)\n  =d> (\\x -> x) (id a)\n";
    script(&[], &format!("{start}  =b> id a\n  =*> a"), 0, "", "1 of 1 check passed");
    script(&[], &format!("{start}  =b> a"), 3, "", "line 5, column 3: `twice` has an invalid step");
    script(
        &[],
        &format!("let id = \\y -> a\n{start}  =*> a"),
        2,
        "",
        "`id` has been defined twice",
    );
    script(&[], "eval same : a\neval same : b", 2, "", "a derivation `same` already");
    script(&[], &format!("{start}  =b> id a"), 3, "", "1 failed");
}

#[test]
fn the_library_that_comes_with_it_computes() {
    let tests = concat!(env!("CARGO_MANIFEST_DIR"), "/../syntax/tests/std.lam");
    let Run { status, stderr, .. } = run(&["--script", tests], "");
    assert!(
        status == 0 && stderr.ends_with("checks passed\n") && stderr.lines().count() == 1,
        "{stderr}"
    );
}

#[test]
fn haskells_imports_of_its_libraries_are_skipped() {
    let library = "module Church where\nimport Prelude hiding (succ,\n  (*), (.))\nimport qualified Foo as F\nimport Data.List\n\ntwice f = f . f\n";
    let folder = Folder::with(&[
        ("c.hs", library),
        ("t.hs", &format!("{library}twice g y == g (g y)\n")),
        ("own.hs", "import Church\nid x = x"),
    ]);
    folder.check(&["--use", "c.hs", "twice g y"], 0, "g (g y)\n", "");
    folder.check(&["--script", "t.hs"], 0, "", "1 of 1");
    folder.check(&["--use", "own.hs", "id"], 2, "", "`import`");
}

#[test]
fn a_terms_own_definitions_name_its_answer_and_no_later_one() {
    let text = "one = \\x. x a\nlet one = \\x. x b; own = \\x. x c in f one own\ntwo = \\x. x d\nf one two own (\\x. x c)";
    expect(
        run(&["--script", "--names"], text),
        0,
        "f one own\nf one two own (\\x.x c)\n",
        "2 terms",
    );
}

#[test]
fn a_side_that_is_shown_whole_has_no_ellipsis() {
    script(&["--to", "blc"], "\\x y. y x == \\x y. x y y\n", 3, "", "left side is `00000110110`,");
}
