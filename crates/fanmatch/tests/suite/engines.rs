//! Every engine, through the one-call interface.

use std::time::Duration;

use fanmatch::{
    Algorithm, Budget, Check, Exhausted, Failure, Options, Outcome, Program, Term, Verdict,
};
use fanmatch_corpus::{self as corpus, Generator};

const LINEAR: [Algorithm; 6] = [
    Algorithm::Repaired,
    Algorithm::Abstract,
    Algorithm::Auto,
    Algorithm::Lazy,
    Algorithm::Levels,
    Algorithm::Stratified,
];

fn run(input: &str, algorithm: Algorithm, budget: Budget) -> Outcome {
    fanmatch::normalise(input, &Options::default().with_algorithm(algorithm).with_budget(budget))
        .unwrap()
}

fn eta(outcome: Outcome) -> String {
    outcome.normal_form.unwrap().eta_reduced(&Budget::default()).unwrap().to_string()
}

#[test]
fn every_engine_gives_each_counterexample_its_normal_form_or_declines() {
    for row in corpus::counterexamples() {
        let expected: Term = row.normal_form.parse().unwrap();
        for &algorithm in Algorithm::ALL {
            match run(row.term, algorithm, Budget::default()).normal_form {
                Err(Failure::NoCertificate(_)) => assert_eq!(algorithm, Algorithm::Stratified),
                answer => assert_eq!(answer.as_ref(), Ok(&expected), "{algorithm} on {}", row.term),
            }
        }
    }
}

#[test]
fn benchmarks_are_confirmed_with_their_counts_untouched_but_for_the_one_corrected() {
    for row in corpus::benchmarks() {
        let outcome = run(row.term, Algorithm::Abstract, Budget::default());
        let expected = row.paper.map_or(("corrected", 34), |total| ("confirmed", total));
        assert_eq!((outcome.verdict.name(), outcome.counts.interactions), expected, "{}", row.name);
        assert_eq!(eta(outcome), row.normal_form);
    }
}

#[test]
fn levels_is_optimal_with_less_bookkeeping_than_lambdascope() {
    for row in corpus::benchmarks() {
        let Some(lambdascope) = row.optimal else { continue };
        let outcome =
            run(row.term, Algorithm::Levels, Budget::default().with_steps(lambdascope - 1));
        assert_eq!(
            (outcome.counts.beta, &outcome.verdict),
            (row.beta, &Verdict::Sound),
            "{}",
            row.name
        );
        assert_eq!(eta(outcome), row.normal_form);
    }
}

#[test]
fn checked_and_sound_engines_agree_with_call_by_need() {
    let options = Options::default().with_budget(Budget::default().with_steps(20_000));
    let mut compared = 0;
    for seed in 0..2000 {
        let program = Program::from(Generator::new(seed).with_free_names(&["a", "v1"]).term(30));
        let answer =
            |algorithm| match fanmatch::run(&program, &options.clone().with_algorithm(algorithm))
                .normal_form
            {
                Ok(answer) => Some(answer),
                Err(Failure::NoCertificate(_)) if algorithm == Algorithm::Stratified => None,
                Err(failure) if failure == Exhausted::Limit.into() => None,
                Err(failure) => panic!("{algorithm} on {program}: {failure}"),
            };
        let Some(expected) = answer(Algorithm::Lazy) else { continue };
        for &algorithm in Algorithm::ALL {
            if let Some(answer) = answer(algorithm) {
                assert_eq!(answer, expected, "{algorithm} on {program}");
                compared += 1;
            }
        }
    }
    assert!(compared > 11_000);
}

#[test]
#[ignore = "long"]
fn the_checker_follows_the_papers_machine_where_there_is_no_certificate() {
    let counter = corpus::benchmarks().iter().find(|row| row.name == "counter").unwrap().term;
    for (input, expected, verdict) in [
        ("FactY 100 I", "x: x", "confirmed"),
        ("(x: x x) 2 2 2 10 1", "f, x: f x", "confirmed"),
        ("FactY 100 I (g: (x: x x) (x: g (y: x y)))", "g: g (x: g (y: x y))", "corrected"),
        (&format!("FactY 128 ({counter})"), "x: x", "corrected"),
    ] {
        let strict = Options::default().with_check(Check::Strict);
        let outcome = fanmatch::normalise(input, &strict).unwrap();
        let expected = Ok(expected.parse().unwrap());
        assert_eq!((&outcome.normal_form, outcome.verdict.name()), (&expected, verdict));
        assert_eq!(run(input, Algorithm::Auto, Budget::default()).normal_form, expected);
    }
}

#[test]
fn a_net_that_only_grows_does_not_keep_call_by_need_from_its_answer() {
    let term = "(n: n (l: c: c l l) (c: c a a) (n (k: h, t: t k) T)) (+ 10 4 2)";
    for mebibytes in [1, 8, 4096] {
        let outcome = run(term, Algorithm::Auto, Budget::default().with_memory(mebibytes << 20));
        assert_eq!(
            (outcome.normal_form.unwrap().to_string(), outcome.counts.net),
            ("a".to_owned(), None)
        );
    }
}

#[test]
fn with_the_check_off_the_papers_machine_captures() {
    let outcome = fanmatch::normalise(
        "g: (x: x x) (x: g (y: x y))",
        &Options::default().with_check(Check::Off),
    )
    .unwrap();
    assert_eq!(outcome.normal_form.unwrap().to_string(), "v1: v1 (v2: v1 (v3: v3 v3))");
    assert_eq!(outcome.verdict, Verdict::Off);
}

#[test]
fn every_engine_obeys_every_budget() {
    for &algorithm in Algorithm::ALL {
        let failure = |budget| run("1g", algorithm, budget).normal_form.unwrap_err();
        assert_eq!(
            failure(Budget::default().with_steps(10_000)),
            Exhausted::Limit.into(),
            "{algorithm}"
        );
        assert_eq!(
            failure(Budget::default().with_memory(400_000)),
            Exhausted::Memory.into(),
            "{algorithm}"
        );
        assert_eq!(
            failure(Budget::default().with_timeout(Duration::ZERO)),
            Exhausted::Time.into(),
            "{algorithm}"
        );
    }
}

#[test]
#[ignore = "long"]
fn a_normal_form_a_million_deep() {
    for algorithm in LINEAR {
        assert_eq!(
            run("1m", algorithm, Budget::default()).normal_form.unwrap().nodes().len(),
            2_000_003
        );
    }
}

#[test]
#[ignore = "long"]
fn deep_inputs_take_linearly_many_steps() {
    const DEPTH: usize = 50_000;
    let shapes = [
        format!("f, x: {}x{}", "f (".repeat(DEPTH), ")".repeat(DEPTH)),
        format!("f: {}f{}", "f (x: ".repeat(DEPTH), ")".repeat(DEPTH)),
        format!("x: {}x", "y: ".repeat(DEPTH)),
        format!("x: {}", "x ".repeat(DEPTH)),
    ];
    for shape in shapes {
        for algorithm in LINEAR {
            let outcome = run(&shape, algorithm, Budget::default().with_steps(20 * DEPTH as u64));
            assert!(
                outcome.normal_form == Ok(shape.parse().unwrap()),
                "{algorithm} on {shape:.20}"
            );
        }
    }
}
