//! The referee's own tests: against known answers, and against substitution.

use fanmatch_corpus::{self as corpus, Generator};
use fanmatch_eval::Evaluator;
use fanmatch_syntax::{Budget, Exhausted, Index, Node, Term, TermBuilder};

fn normalise(term: &Term, budget: Budget) -> Result<Term, Exhausted> {
    Evaluator::new(term, budget)?.into_normal_form()
}

#[track_caller]
fn check(input: &str, expected: &str) {
    assert!(
        normalise(&input.parse().unwrap(), Budget::default()).unwrap() == expected.parse().unwrap()
    );
}

#[test]
fn known_normal_forms() {
    check("S K K", "x: x");
    check("(x, y: x) y", "z: y");
    check("FactY 3 f x", "f (f (f (f (f (f x)))))");
    check("Fibo 20 Not T", "a, b: b");
    corpus::counterexamples().iter().for_each(|row| check(row.term, row.normal_form));
}

#[test]
fn an_argument_is_evaluated_once() {
    let mut evaluator =
        Evaluator::new(&"(x: f x x x) ((y: y) a)".parse().unwrap(), Budget::default()).unwrap();
    assert_eq!((evaluator.run_for(1000), evaluator.beta()), (Ok(true), 2));
}

#[test]
fn variables_are_found_at_every_distance() {
    let names: Vec<String> = (0..3000).map(|number| format!("x{number}")).collect();
    let term = format!("{}: {}", names.join(", "), names.join(" "));
    check(&term, &term);
}

#[test]
fn budgets() {
    let budget = Budget::default().with_steps(2_000_000).with_memory(1 << 20);
    let run = |input: &str| normalise(&input.parse().unwrap(), budget.clone());
    assert_eq!(run("(x: x x) (x: x x)"), Err(Exhausted::Limit));
    assert_eq!(run("(x: x x x) (x: x x x)"), Err(Exhausted::Memory));
}

/// Copies `nodes`, replacing each variable that reaches out of them by what `replace` says.
fn map_free(nodes: &[Node], replace: &dyn Fn(u32, u32) -> Vec<Node>) -> Vec<Node> {
    let mut depths = TermBuilder::default();
    let copy = |&node: &Node| {
        let depth = depths.depth().0;
        depths.push(node);
        match node {
            Node::Bound(Index(index)) if index >= depth => replace(index - depth, depth),
            _ => vec![node],
        }
    };
    nodes.iter().flat_map(copy).collect()
}

/// Leftmost-outermost reduction by the textbook: the first `@ λ` in prefix order is the redex.
fn by_substitution(mut term: Term) -> Option<Term> {
    for _ in 0..200 {
        let (nodes, ends) = (term.nodes(), term.subterm_ends());
        let Some(at) = nodes.windows(2).position(|pair| pair == [Node::Apply, Node::Lambda]) else {
            return Some(term);
        };
        let (middle, end) = (ends[at + 1] as usize, ends[at] as usize);
        let contractum = map_free(&nodes[at + 2..middle], &|free, depth| match free {
            0 => map_free(&nodes[middle..end], &|free, inner| {
                vec![Node::Bound(Index(free + inner + depth))]
            }),
            _ => vec![Node::Bound(Index(free - 1 + depth))],
        });
        let next: TermBuilder =
            [&nodes[..at], &contractum, &nodes[end..]].concat().into_iter().collect();
        term = next.finish(term.names().clone()).ok().filter(|term| term.nodes().len() < 2000)?;
    }
    None
}

#[test]
fn agrees_with_reduction_by_substitution() {
    let terms = (0..3000).map(|seed| Generator::new(seed).with_free_names(&["a", "b"]).term(25));
    let compared = terms.filter_map(|term| {
        let expected = by_substitution(term.clone())?;
        assert_eq!(
            normalise(&term, Budget::default().with_steps(1_000_000)),
            Ok(expected),
            "{term}"
        );
        Some(())
    });
    assert!(compared.count() > 2500);
}
