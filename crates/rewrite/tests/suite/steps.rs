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
