//! Loops that are proved, and terms that must not be taken for loops.

use fanmatch_rewrite::{Finding, LoopSearch};
use fanmatch_syntax::{Budget, Exhausted};

fn search(input: &str, budget: Budget) -> Result<Option<Finding>, Exhausted> {
    LoopSearch::new(&input.parse().unwrap(), budget)?.run_for(100_000)
}

#[track_caller]
fn check(input: &str, expected: &str) {
    let found = match search(input, Budget::default()).unwrap() {
        Some(Finding::Loops(recurrence)) => recurrence.term().unwrap().to_string(),
        Some(_) => "normalises".to_owned(),
        None => "undecided".to_owned(),
    };
    assert_eq!(found, expected);
}

#[test]
fn the_term_that_recurs_is_shown() {
    check("(x: x x) (x: x x)", "(x: x x) (x: x x)");
    check("(x: x x x) (x: x x x)", "(x: x x x) (x: x x x)");
    check("Y g", "(s, g: g (s s g)) (s, g: g (s s g)) g");
    check("a, b: b a ((x: x x a) (x: x x a))", "(x: x x a) (x: x x a)");
    check("(x: x x) (x, y: x x)", "(x, y: x x) (x, y: x x)");
}

#[test]
fn a_loop_that_is_not_needed_and_a_term_that_comes_twice_are_no_proof() {
    check("K a ((x: x x) (x: x x))", "normalises");
    check("f (I I) (I I)", "normalises");
    check("(I I) (I I)", "normalises");
    check("FactY 3", "normalises");
    check("Y (f, n: f (+1 n)) 0", "undecided");
}

#[test]
fn the_search_obeys_its_budget() {
    let failure = |budget| search("Y (f, n: f (+1 n)) 0", budget).unwrap_err();
    assert_eq!(failure(Budget::default().with_steps(1000)), Exhausted::Limit);
    assert_eq!(failure(Budget::default().with_memory(50_000)), Exhausted::Memory);
}
