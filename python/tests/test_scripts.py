"""Scripts."""

import pytest

from fanmatch import FanmatchWarning, Statement, Var, run_script


def summary(statements: list[Statement]) -> list[tuple[object, ...]]:
    return [
        (each.line, each.kind, each.value, each.holds, each.error and each.error.kind)
        for each in statements
    ]


def test_every_statement_is_tried() -> None:
    lines = [
        "import std",
        r"half = \n. Div n 2",
        "half 9",
        "half 9 == 4",
        "half 9 == 5",
        "a ) b",
        r"(\x. x x) (\x. x x)",
        "Y f == Y (S (K f) I)",
        'import "absent.lam"',
        "I a",
    ]
    statements = run_script("\n".join(lines), decode=True, limit=100_000)
    assert summary(statements[:7] + statements[8:]) == [
        (1, "import", None, None, None),
        (2, "definition", None, None, None),
        (3, "term", 4, None, None),
        (4, "check", None, True, None),
        (5, "check", None, False, "failed"),
        (6, None, None, None, "syntax"),
        (7, "term", None, None, "limit"),
        (9, "import", None, None, "import"),
        (10, "term", Var("a"), None, None),
    ]
    assert "the left side is `4`" in str(statements[4].error)


def test_an_undecided_check_neither_holds_nor_fails() -> None:
    assert summary(run_script("Fact 9 I a == a", limit=10)) == [(1, "check", None, None, "limit")]


def test_derivations() -> None:
    script = "eval one :\n  (\\x -> x) a\n  =b> a\n\neval two :\n  (\\x -> x) a\n  =b> b\n"
    right, wrong = run_script(script)
    assert (right.kind, right.holds, wrong.holds) == ("derivation", True, False)
    assert wrong.error is not None
    assert wrong.error.line == 7


def test_imports_come_from_the_files_given() -> None:
    files = {"each": 'import "more.lam"\ndouble = twice +1\nbad = )', "more.lam": "twice = 2"}
    bad, imported, check = run_script("import each (double)\ndouble 3 == 5", files=files)
    assert (bad.file, bad.line, imported.file, imported.error) == ("each", 3, None, None)
    assert str(bad.error).startswith("each: line 3")
    assert check.holds


def test_a_circle_of_imports_is_an_error() -> None:
    statements = run_script('import "a"', files={"a": 'import "b"', "b": 'import "a"'})
    assert "circle" in str(statements[0].error)


def test_warnings_say_their_line() -> None:
    with pytest.warns(FanmatchWarning) as caught:
        run_script("g: (x: x x) (x: g (y: x y));\nFoo == Foo;")
    assert [str(warning.message)[:27] for warning in caught] == [
        "line 1, column 1: corrected",
        "line 2, column 1: the check",
    ]
