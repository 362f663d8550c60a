//! The everyday questions, and the rest of the library, through this crate alone.

use std::time::Duration;

use fanmatch::ask::{Form, Query, Scope};
use fanmatch::rules::{Embedded, Phi, WithIdentities};
use fanmatch::{
    Algorithm, Budget, Check, Exhausted, Failure, Format, Glossary, Guess, Identity, Matching,
    Meeting, Notation, Options, Program, Reader, Stepper, Strategy, Supply, Term,
};
use fanmatch_corpus::{self as corpus, Generator};

fn lazy(program: &Program, steps: u64) -> Result<Term, Failure> {
    let options = Options::default().with_algorithm(Algorithm::Lazy);
    fanmatch::run(program, &options.with_budget(Budget::default().with_steps(steps))).normal_form
}

#[test]
fn terms_as_people_write_them_are_read_rightly_or_with_a_note() {
    for row in corpus::writings() {
        let entry = Reader::new().read(&row.input, Guess::Unknown).expect(&row.input);
        let answer = lazy(entry.program.as_ref().unwrap(), 10_000_000).ok();
        let is_right = answer.is_some() && answer == Term::parse_plain(row.normal_form).ok();
        let is_met = match row.demand {
            "read" => is_right,
            "keep" => is_right && entry.notes.is_empty(),
            _ => is_right || !entry.notes.is_empty(),
        };
        assert!(is_met, "{}: {answer:?}, {:?}", row.input, entry.notes);
    }
}

#[test]
fn every_decimal_numeral_has_its_value() {
    for number in (0..130).chain([999, 1000, 2024, 30_507]) {
        let numeral = lazy(&number.to_string().parse().unwrap(), u64::MAX).unwrap();
        assert_eq!(numeral.nodes().len(), 2 * number + 3);
    }
}

/// Returns how many runs ended in a normal form.
fn compare_strategies(seeds: std::ops::Range<u64>) -> usize {
    let mut compared = 0;
    for seed in seeds {
        let mut generator = Generator::new(seed).with_free_names(&["a", "K", "F"]);
        let program: Program = generator.term(24).to_string().parse().unwrap();
        for &strategy in Strategy::ALL {
            let steps = Stepper::new(
                &program,
                strategy,
                Budget::default().with_steps(40).with_memory(20_000),
            )
            .unwrap();
            let Some(Ok(last)) = steps.last() else { continue };
            // What a line prints means what the program does, folded names and all.
            let last: Program = last.text(Notation::Mlc).unwrap().0.parse().unwrap();
            let (before, after) = (lazy(&program, 20_000), lazy(&last, 20_000));
            assert!(
                before.is_err() || after.is_err() || before == after,
                "{strategy:?} on {program}"
            );
            if strategy.is_strong() {
                assert_eq!(before.as_ref(), Ok(last.term()), "{strategy:?} on {program}");
            }
            compared += usize::from(before.as_ref() == Ok(last.term()));
        }
    }
    compared
}

#[test]
fn each_strategy_agrees_with_call_by_need() {
    assert!(compare_strategies(0..2000) > 4000);
}

#[test]
#[ignore = "takes a minute"]
fn each_strategy_agrees_with_call_by_need_on_many_terms() {
    assert!(compare_strategies(0..100_000) > 200_000);
}

fn equal(a: &str, b: &str, options: &Options) -> Result<bool, Failure> {
    fanmatch::equal([&a.parse().unwrap(), &b.parse().unwrap()], options)
}

#[test]
#[ignore = "long"]
fn equality_stops_at_the_first_difference_and_leaves_towers_to_the_nets() {
    let (plain, eta) =
        (Options::default().with_loop_detection(true), Options::default().with_eta(true));
    assert_eq!(equal("a (Y I)", "b (Y I)", &plain), Ok(false));
    assert_eq!(equal("Y g", "g (g a)", &plain), Ok(false));
    assert_eq!(
        [&plain, &eta].map(|options| equal("x, y: f x y", "f", options)),
        [Ok(false), Ok(true)]
    );
    assert_eq!(equal("x, y: f y x", "f", &eta), Ok(false));
    assert_eq!(equal("10 2 2 I", "Fact 100 I", &plain), Ok(true));
    assert_eq!(equal("Fact 100 Not T", "F", &plain), Ok(false));
    assert_eq!(
        equal("a (Y I)", "a (Y Not)", &plain).map_err(|failure| failure.kind()),
        Err("loop")
    );
    let limited = plain.clone().with_budget(Budget::default().with_steps(1000));
    assert_eq!(equal("Y I", "I", &limited), Err(Exhausted::Limit.into()));
    let small = plain.with_budget(Budget::default().with_memory(4 << 20));
    assert_eq!(equal("1m", "* 1k 1k", &small), Ok(true));
}

#[test]
fn shared_parts_are_passed_over_and_a_loop_differs_from_a_normal_form() {
    let plain = Options::default().with_loop_detection(true);
    assert_eq!(equal("Y f", "Y f", &plain), Ok(true));
    assert_eq!(equal("Cons (Y f) (Fact 5)", "Cons (Y f) (* 10 (+ 10 2))", &plain), Ok(true));
    assert_eq!(equal("Cons (Y f) (Fact 5)", "Cons (Y f) (* 10 (+ 10 3))", &plain), Ok(false));
    let at_once =
        plain.clone().with_loop_search(true).with_budget(Budget::default().with_steps(100));
    assert_eq!(equal("I", "Y I", &at_once), Ok(false));
    assert_eq!(equal("a (Y I)", "a (10 2 2 I)", &plain), Ok(false));
}

#[test]
fn a_large_answer_is_counted_in_little_memory() {
    let size = |source: &str, algorithm: Algorithm, memory: usize, is_held: bool| {
        let query = Query::default().with_form(Form::Size);
        let options = Options::default().with_algorithm(algorithm).with_check(Check::Prompt);
        let options =
            options.with_loop_detection(true).with_budget(Budget::default().with_memory(memory));
        let entered =
            Scope::default().enter(source, Guess::Unknown, &query, &options.budget, |_| true);
        let input = entered.unwrap().input.unwrap();
        let answer = if is_held {
            query.answer(&input, &options)
        } else {
            query.answer_only(&input, &options)
        };
        answer.size().ok_or_else(|| answer.failure().unwrap().kind())
    };
    for source in ["l, f: 16 (t, g: g t (f t)) l", "16 (t: f t t) a", "* 100 1k (Cons T) F"] {
        let held = size(source, Algorithm::Lazy, 1 << 30, true);
        for algorithm in [Algorithm::Lazy, Algorithm::Auto, Algorithm::Abstract] {
            assert_eq!(size(source, algorithm, 1 << 20, false), held, "{source}");
        }
        assert_eq!(size(source, Algorithm::Lazy, 1 << 20, true), Err("memory"));
    }
    // These are left to the nets, and to the search for a loop.
    let size = |source| size(source, Algorithm::Auto, 64 << 20, false).map(|size| size.nodes);
    assert_eq!(size("3 3 3"), Ok(15_251_194_969_977_u64.into()));
    assert_eq!(size("f a (10 2 2 I)"), Ok(6_u8.into()));
    assert_eq!(size("Y (Cons a)"), Err("loop"));
}

#[test]
fn equality_agrees_with_comparing_normal_forms() {
    let programs =
        (0..400).map(|seed| Program::from(Generator::new(seed).with_free_names(&["a"]).term(7)));
    let known: Vec<_> =
        programs.filter_map(|program| Some((lazy(&program, 1000).ok()?, program))).collect();
    let mut equal_pairs = 0;
    for ((a_normal, a), (b_normal, b)) in
        known.iter().flat_map(|a| known[..40].iter().map(move |b| (a, b)))
    {
        let short = |term: &Term| term.eta_reduced(&Budget::default()).unwrap();
        for (eta, expected) in
            [(false, a_normal == b_normal), (true, short(a_normal) == short(b_normal))]
        {
            assert_eq!(
                fanmatch::equal([a, b], &Options::default().with_eta(eta)),
                Ok(expected),
                "{a} and {b}"
            );
            equal_pairs += usize::from(expected);
        }
    }
    assert!(equal_pairs > 500);
}

#[test]
fn the_users_definitions_come_first_and_the_earliest_wins() {
    let mut reader = Reader::new();
    reader
        .enter("same = x: x; again = I; gone = T; gone = S; endless = Y I;", Format::Mlc)
        .unwrap();
    let (mut glossary, budget) = (Glossary::default(), Budget::default());
    glossary.learn(&reader, &budget).unwrap();
    let named = |input: &str| {
        let program = reader.parse(input, Format::Mlc).unwrap();
        glossary.name(&program, &lazy(&program, 10_000).unwrap(), &budget).unwrap().to_string()
    };
    assert_eq!(["S K K", "Not F", "Not T", "+ 3 4"].map(named), ["same", "K", "F", "7"]);
    assert_eq!(
        named("(f, own: own (f own) S) (a, own: a own a)"),
        "own: own (own': own own' own) gone"
    );
}

#[test]
#[ignore = "long"]
fn a_loop_is_reported_only_where_that_is_asked_for() {
    let kind = |options: &Options| {
        let outcome = fanmatch::normalise("a: a ((x: x x x) (x: x x x))", options).unwrap();
        outcome.normal_form.unwrap_err().kind()
    };
    for &algorithm in Algorithm::ALL.iter().filter(|&&engine| engine != Algorithm::Stratified) {
        assert_eq!(
            kind(&Options::default().with_algorithm(algorithm).with_loop_detection(true)),
            "loop"
        );
    }
    assert_eq!(
        kind(&Options::default().with_budget(Budget::default().with_memory(64 << 20))),
        "memory"
    );
}

#[test]
fn only_checked_answers_are_called_checked() {
    let capture = "g: (x: x x) (x: g (y: x y))";
    let unchecked =
        fanmatch::normalise(capture, &Options::default().with_check(Check::Off)).unwrap();
    assert_eq!(unchecked.checked(), Err(Failure::Unconfirmed));
    assert_eq!(fanmatch::normal_form(capture), Ok("g: g (x: g (y: x y))".parse().unwrap()));
}

#[test]
fn options_with_a_timeout_serve_again_after_it_has_passed() {
    let options = Options::default().with_timeout(Duration::from_millis(500));
    let run = |input| fanmatch::normalise(input, &options).unwrap().normal_form;
    assert_eq!(run("(x: x x) (x: x x)"), Err(Exhausted::Time.into()));
    assert_eq!(run("I a"), Ok(Term::variable("a")));
}

#[test]
fn a_term_is_a_string_to_serde() {
    let term = Term::lambda("x", Term::variable("K"));
    assert_eq!(serde_json::to_string(&term).unwrap(), r#""v1: K""#);
    assert_eq!(serde_json::from_str::<Term>(r#""v1: K""#).unwrap(), term);
}

#[test]
#[should_panic(expected = "a fault in the user's rule")]
fn a_panic_in_a_users_rule_reaches_the_caller() {
    struct Faulty(Phi, u32);
    impl Matching for Faulty {
        fn meet(
            &mut self,
            i: Identity,
            j: Identity,
            supply: &mut Supply,
        ) -> Result<Meeting, Exhausted> {
            self.1 += 1;
            assert!(self.1 < 20_000, "a fault in the user's rule");
            self.0.reserve(1, supply, usize::MAX).and_then(|()| self.0.meet(i, j, supply))
        }
    }
    // The checker cannot finish this, and so comes to wait for the engine.
    let system = WithIdentities::<_, Embedded>::new(Faulty(Phi::default(), 0));
    fanmatch::run_system(&"(x: x x) (x: x x)".parse().unwrap(), system, &Options::default());
}
