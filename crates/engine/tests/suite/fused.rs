//! The fused steps against the named rules, which are what an observed run uses.

use fanmatch_corpus::{self as corpus, Generator};
use fanmatch_engine::{Machine, Observer, Scene, Stop};
use fanmatch_rules::{Abstract, Levels, Repaired, Rule, RuleSystem, Stratified};
use fanmatch_syntax::{Budget, Exhausted, Term};

/// The rules in the order that they fire.
#[derive(Default)]
struct Firings(Vec<Rule>);

impl Observer for Firings {
    fn after(&mut self, rule: Rule, _: &Scene<'_>) {
        self.0.push(rule);
    }
}

fn start<S: RuleSystem + Default>(term: &Term, limit: u64) -> Machine<S> {
    Machine::new(term, S::default(), Budget::default().with_steps(limit)).unwrap()
}

/// Compares the two under the limit `most`, and under every smaller one up to `each`.
fn agree_on<S: RuleSystem + Default>(term: &Term, most: u64, each: usize) {
    let (mut named, mut fused) = (start::<S>(term, most), start::<S>(term, most));
    let mut firings = Firings::default();
    assert_eq!(named.observe(u64::MAX, &mut firings), Some(fused.run()), "{term}");
    assert_eq!(named.statistics().by_key(), fused.statistics().by_key(), "{term}");
    let answer = |machine: Machine<S>| machine.into_normal_form().map(|term| term.to_string());
    assert_eq!(answer(named), answer(fused), "{term}");

    let mut counts = std::collections::HashMap::<Rule, u64>::new();
    for (limit, &next) in firings.0.iter().enumerate().take(each) {
        let mut fused = start::<S>(term, limit as u64);
        assert_eq!(fused.run(), Stop::from(Exhausted::Limit), "{term} at {limit}");
        assert_eq!(fused.statistics().interactions, limit as u64, "{term}");
        for (&rule, &count) in &counts {
            assert_eq!(fused.statistics().count(rule), count, "{term} at {limit}");
        }
        *counts.entry(next).or_default() += 1;
    }
}

fn agree(term: &Term, most: u64, each: usize) {
    agree_on::<Abstract>(term, most, each);
    agree_on::<Stratified>(term, most, each);
    agree_on::<Repaired>(term, most, each);
    agree_on::<Levels>(term, most, each);
}

#[test]
fn they_agree_on_random_terms_under_every_limit() {
    for seed in 0..400 {
        agree(&Generator::new(seed).with_free_names(&["a"]).term(24), 120, 120);
    }
}

#[test]
fn they_agree_on_the_corpus() {
    for row in corpus::benchmarks() {
        agree(&row.term.parse().unwrap(), 30_000, 150);
    }
}

/// Long chains of fans, with every kind of λ at their end. Random terms seldom have them.
#[test]
fn they_agree_on_chains_of_fans() {
    for shared in ["I", "(I I)", "K", "(x: a)", "(x: x x)", "(x: y: y x)", "2"] {
        for user in ["3 (x: x x)", "2 3", "(f: 4 (x: f x f) f)", "(f: f f f f (f a))"] {
            agree(&format!("{user} {shared} I").parse().unwrap(), 3_000, 100);
        }
    }
}
