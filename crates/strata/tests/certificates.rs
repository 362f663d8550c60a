//! Which terms are certified.

use fanmatch_corpus as corpus;
use fanmatch_strata::{Refusal, certify, substitute_definitions};
use fanmatch_syntax::{Budget, Exhausted, Program};

/// The variable that prevents a certificate, if one does.
fn culprit(input: &str) -> Option<String> {
    match certify(&input.parse().unwrap(), &Budget::default()) {
        Ok(_) => None,
        Err(Refusal::Sharing { variable, .. }) => Some(variable),
        Err(other) => panic!("{other}"),
    }
}

#[test]
fn a_refusal_names_a_shared_variable() {
    assert_eq!(
        culprit("(linear: linear) ((twice: twice twice) (twice: twice twice))").as_deref(),
        Some("twice")
    );
    assert_eq!(culprit("w = self: self self; I (w w)").as_deref(), Some("self"));
}

#[test]
fn twelve_benchmarks_are_certified() {
    let declined: Vec<&str> = corpus::benchmarks()
        .iter()
        .filter(|row| culprit(row.term).is_some())
        .map(|row| row.name)
        .collect();
    assert_eq!(declined, ["w2eta", "facty6nt", "facty9i"]);
}

#[test]
fn terms_that_defeat_static_labels_are_declined() {
    for row in corpus::counterexamples().iter().filter(|row| row.kind == "static-labels") {
        assert!(culprit(row.term).is_some(), "{}", row.term);
    }
}

fn substituted(input: &str) -> String {
    substitute_definitions(&input.parse().unwrap(), &Budget::default()).unwrap().to_string()
}

#[test]
fn each_use_of_a_definition_gets_a_copy() {
    assert_eq!(
        substituted("a = x: x; b = y: a y a; z: b z a"),
        "v1: (v2: (v3: v3) v2 (v4: v4)) v1 (v5: v5)"
    );
}

#[test]
fn definitions_that_would_explode_stay_shared() {
    let input = format!("a = x: x; {} a", "a = a a; ".repeat(60));
    assert_eq!(substituted(&input), input.parse::<Program>().unwrap().term().to_string());
}

#[test]
fn a_deep_term_is_certified_within_its_budget_only() {
    let program: Program =
        format!("f, x: {}x{}", "f (y: ".repeat(100_000), ")".repeat(100_000)).parse().unwrap();
    assert!(certify(&program, &Budget::default()).is_ok());
    let refusal = certify(&program, &Budget::default().with_memory(8 << 20)).unwrap_err();
    assert_eq!(refusal, Refusal::Exhausted(Exhausted::Memory));
}
