//! Single steps, under each strategy.

use fanmatch_rewrite::{StepError, Stepper, Strategy};
use fanmatch_syntax::{Budget, Exhausted, Notation};

/// Each line, with its redex in square brackets.
#[track_caller]
fn check(input: &str, strategy: Strategy, expected: &[&str]) {
    let show = |line: Result<fanmatch_rewrite::Line, StepError>| {
        let (text, redex) = line.unwrap().text(Notation::Mlc).unwrap();
        redex.map_or(text.clone(), |at| {
            format!("{}[{}]{}", &text[..at.start], &text[at.clone()], &text[at.end..])
        })
    };
    let lines = Stepper::new(&input.parse().unwrap(), strategy, Budget::default()).unwrap();
    assert_eq!(lines.map(show).collect::<Vec<_>>(), expected);
}

#[test]
fn the_strategies_take_different_redexes_and_end_in_different_places() {
    let term = "(x, y: x (I y)) (I f)";
    check(
        term,
        Strategy::Normal,
        &["[(x, y: x (I y)) (I f)]", "y: [I f] (I y)", "y: f [(I y)]", "y: f y"],
    );
    check(
        term,
        Strategy::Applicative,
        &["(x, y: x [(I y)]) (I f)", "(x, y: x y) [(I f)]", "[(x, y: x y) f]", "y: f y"],
    );
    check(term, Strategy::ByName, &["[(x, y: x (I y)) (I f)]", "y: I f (I y)"]);
    check(
        term,
        Strategy::ByValue,
        &["(x, y: x (I y)) [(I f)]", "[(x, y: x (I y)) f]", "y: f (I y)"],
    );
    check(term, Strategy::Head, &["[(x, y: x (I y)) (I f)]", "y: [I f] (I y)", "y: f (I y)"]);
}

#[test]
fn definitions_stay_folded_until_a_step_needs_them() {
    check("T a Fact", Strategy::Normal, &["[T a] Fact", "[(b: a) Fact]", "a"]);
    check("f F", Strategy::Normal, &["f [F]", "f (b, a: a)"]);
    check("d = x; d = I d; g d", Strategy::Normal, &["g [d]", "g x"]);
    check("(x, I: x I) I", Strategy::ByName, &["[(x, I: x I) I]", "I': I I'"]);
}

#[test]
fn a_line_can_be_had_with_its_definitions_in_place() {
    let program = "d = y: x y; x: d x".parse().unwrap();
    let mut stepper = Stepper::new(&program, Strategy::Normal, Budget::default()).unwrap();
    let line = stepper.next().unwrap().unwrap();
    assert_eq!(stepper.unfold(&line).unwrap().to_string(), "x': (y: x y) x'");
}

#[test]
fn the_caps_end_a_run() {
    let last = |input: &str, budget| {
        Stepper::new(&input.parse().unwrap(), Strategy::Normal, budget)
            .unwrap()
            .last()
            .unwrap()
            .unwrap_err()
    };
    assert_eq!(last("(x: x x) (x: x x)", Budget::default().with_steps(5)), Exhausted::Limit.into());
    assert_eq!(last("(s: s s a) (s, t: s s (t t))", Budget::default()), StepError::TooLarge);
}

/// The redexes of the first line, each with the line that comes of choosing it.
fn choices(input: &str, strategy: Strategy, notation: Notation) -> Vec<String> {
    let start = || {
        let mut stepper =
            Stepper::new(&input.parse().unwrap(), strategy, Budget::default()).unwrap();
        (stepper.next().unwrap().unwrap(), stepper)
    };
    let (line, stepper) = start();
    let redexes = stepper.redexes();
    let (text, spans) = line.text_with(notation, &redexes).unwrap();
    let take = |(redex, span): (_, std::ops::Range<usize>)| {
        let (_, mut stepper) = start();
        assert!(stepper.choose(redex));
        format!("{} → {}", &text[span], stepper.next().unwrap().unwrap().text(notation).unwrap().0)
    };
    redexes.iter().zip(spans).map(take).collect()
}

#[test]
fn any_redex_can_be_chosen() {
    assert_eq!(
        choices("(x: I x) (g (I a))", Strategy::Normal, Notation::Mlc),
        ["(x: I x) (g (I a)) → I (g (I a))", "I x → (x: x) (g (I a))", "(I a) → (x: I x) (g a)"]
    );
    // The strategy has ended here, and has no step to take inside `d`.
    assert_eq!(
        choices("e = I b; d = y: g e; f d (I a)", Strategy::ByName, Notation::Mlc),
        ["d → f (y: g b) (I a)", "(I a) → f d a"]
    );
    assert_eq!(
        choices("d = y: I y; d a", Strategy::Applicative, Notation::Mlc),
        ["d a → I a", "d → (y: y) a"]
    );
    assert_eq!(
        choices("x: (y: (z: z) y) x", Strategy::Normal, Notation::Lisp),
        [
            "((lambda (y) ((lambda (z) z) y)) x) → (lambda (x) ((lambda (z) z) x))",
            "((lambda (z) z) y) → (lambda (x) ((lambda (y) y) x))"
        ]
    );
}

#[test]
fn the_order_of_chosen_steps_does_not_change_the_normal_form() {
    for input in ["* 2 3 f x", "S K K a", "Xor T F a b", "- 3 1 f x", "Head (Cons 2 []) f"] {
        let start =
            || Stepper::new(&input.parse().unwrap(), Strategy::Normal, Budget::default()).unwrap();
        let expected = start().last().unwrap().unwrap().program.into_term();
        for stride in 1..8 {
            let (mut stepper, mut last) = (start(), None);
            while let Some(line) = stepper.next() {
                let (line, redexes) = (line.unwrap(), stepper.redexes());
                let index = (line.step as usize + 1) * stride % redexes.len().max(1);
                assert!(redexes.get(index).is_none_or(|redex| stepper.choose(redex)));
                last = Some(line.program.into_term());
            }
            assert_eq!(last, Some(expected.clone()), "{input}");
        }
    }
}
