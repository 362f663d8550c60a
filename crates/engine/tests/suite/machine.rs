//! The scheduler, under every rule system.

use fanmatch_corpus::{self as corpus, Generator};
use fanmatch_engine::{Machine, Observer, Scene, Stop};
use fanmatch_rules::{Abstract, Levels, Optimal, Repaired, Rule, RuleSystem, Standard, Stratified};
use fanmatch_syntax::{Budget, Exhausted, Term};

const OMEGA: &str = "(x: x x) (x: x x)";

fn start<S: RuleSystem + Default>(input: &str, budget: Budget) -> Machine<S> {
    Machine::new(&input.parse().unwrap(), S::default(), budget).unwrap()
}

fn check_published<S: RuleSystem + Default>(
    total: impl Fn(&corpus::Benchmark) -> Option<u64>,
    rows: usize,
) {
    let published = corpus::benchmarks().into_iter().filter_map(|row| Some((row, total(&row)?)));
    let checked = published.map(|(row, total)| {
        let mut machine = start::<S>(row.term, Budget::default());
        assert_eq!(machine.run(), Stop::NormalForm, "{}", row.name);
        assert_eq!(
            (machine.statistics().interactions, machine.statistics().beta()),
            (total, row.beta),
            "{}",
            row.name
        );
        let normal_form =
            machine.into_normal_form().unwrap().eta_reduced(&Budget::default()).unwrap();
        assert_eq!(normal_form.to_string(), row.normal_form, "{}", row.name);
    });
    assert_eq!(checked.count(), rows);
}

#[test]
fn the_papers_machine_has_the_published_counts() {
    check_published::<Abstract>(|row| row.paper, 14);
}

#[test]
fn lambdascope_has_the_published_counts() {
    check_published::<Optimal>(|row| row.optimal, 10);
}

#[test]
fn brackets_and_croissants_have_the_published_counts() {
    check_published::<Standard>(|row| row.standard, 7);
}

#[test]
fn counts_by_rule() {
    fn counts<S: RuleSystem + Default>() -> String {
        let mut machine = start::<S>("2 2", Budget::default());
        machine.run();
        let counts = machine
            .statistics()
            .by_key()
            .into_iter()
            .map(|(key, count)| format!("  {key} {count}\n"));
        format!(
            "{} cells at the peak\n{}",
            machine.statistics().peak_agents,
            counts.collect::<String>()
        )
    }
    insta::assert_snapshot!(
        [counts::<Abstract>(), counts::<Levels>(), counts::<Optimal>(), counts::<Standard>()]
            .concat()
    );
}

#[test]
fn the_papers_machine_fails_on_each_counterexample_in_the_way_its_kind_says() {
    for row in corpus::counterexamples() {
        let answer = start::<Abstract>(row.term, Budget::default()).into_normal_form();
        let expected: Term = row.normal_form.parse().unwrap();
        match row.kind {
            "stuck" => assert_eq!(answer, Err(Stop::Stuck)),
            "cycle" => assert_eq!(answer, Err(Stop::Cycle)),
            "capture" | "wrong" => assert_ne!(answer.unwrap(), expected),
            _ => assert_ne!(
                start::<Stratified>(row.term, Budget::default().with_steps(10_000))
                    .into_normal_form(),
                Ok(expected)
            ),
        }
    }
}

#[test]
fn the_counter_row_sticks_after_34_interactions_and_stays_stuck() {
    let row = corpus::benchmarks().into_iter().find(|row| row.name == "counter").unwrap();
    let mut machine = start::<Abstract>(row.term, Budget::default());
    assert_eq!([machine.run(), machine.run()], [Stop::Stuck; 2]);
    assert_eq!(machine.statistics().interactions, 34);
}

#[test]
fn only_needed_pairs_fire() {
    let mut machine = start::<Abstract>(&format!("(x, y: y) ({OMEGA})"), Budget::default());
    assert_eq!((machine.run(), machine.statistics().interactions), (Stop::NormalForm, 4));
}

#[test]
fn a_limit_is_exact_and_a_machine_resumes_past_it() {
    let mut machine = start::<Abstract>("2 2", Budget::default().with_steps(41));
    assert_eq!((machine.run(), machine.statistics().interactions), (Exhausted::Limit.into(), 41));
    machine.set_budget(Budget::default().with_steps(42));
    assert_eq!(machine.run(), Stop::NormalForm);
}

#[test]
fn omega_runs_in_constant_memory() {
    let budget = Budget::default().with_steps(3_000_000).with_memory(400_000);
    assert_eq!(start::<Abstract>(OMEGA, budget.clone()).run(), Exhausted::Limit.into());
    assert_eq!(start::<Levels>(OMEGA, budget).run(), Exhausted::Limit.into());
}

#[test]
fn a_growing_term_stops_at_the_memory_budget() {
    let mut machine =
        start::<Abstract>("(x: x x x) (x: x x x)", Budget::default().with_memory(2 << 20));
    assert_eq!(machine.run(), Exhausted::Memory.into());
    assert!(machine.bytes() <= 2 << 20);
}

#[test]
fn forced_collection_changes_no_count() {
    let mut roomy = start::<Abstract>("Fibo (+ 20 4) I I", Budget::default());
    assert_eq!(roomy.run(), Stop::NormalForm);
    let mut tight = start::<Abstract>(
        "Fibo (+ 20 4) I I",
        Budget::default().with_memory(roomy.bytes() / 4 * 3),
    );
    assert_eq!(tight.run(), Stop::NormalForm);
    assert_eq!(tight.statistics().by_key(), roomy.statistics().by_key());
    assert!(tight.statistics().peak_agents < roomy.statistics().peak_agents);
}

#[test]
fn another_thread_can_cancel_a_machine() {
    let budget = Budget::default();
    let mut machine = start::<Abstract>(OMEGA, budget.clone());
    let running = std::thread::spawn(move || machine.run());
    budget.cancel.cancel();
    assert_eq!(running.join().unwrap(), Exhausted::Cancelled.into());
}

#[derive(Default)]
struct Validator {
    steps: u64,
}

impl Observer for Validator {
    fn after(&mut self, rule: Rule, scene: &Scene<'_>) {
        self.steps += 1;
        assert!(scene.net.validate().is_ok(), "{:?} after {rule}", scene.net.validate());
    }
}

#[test]
#[ignore = "long"]
fn every_step_leaves_a_net_and_single_steps_make_the_same_run() {
    fn check<S: RuleSystem + Default>(term: &Term) {
        let start = || Machine::new(term, S::default(), Budget::default().with_steps(300)).unwrap();
        let (mut whole, mut stepped, mut validator) = (start(), start(), Validator::default());
        let stop = std::iter::repeat_with(|| stepped.observe(1, &mut validator)).flatten().next();
        assert_eq!(stop, Some(whole.run()));
        assert_eq!(validator.steps, whole.statistics().interactions);
        assert_eq!(stepped.statistics().by_key(), whole.statistics().by_key());
    }
    for seed in 0..300 {
        let term = Generator::new(seed).with_free_names(&["a"]).term(20);
        check::<Abstract>(&term);
        check::<Stratified>(&term);
        check::<Repaired>(&term);
        check::<Levels>(&term);
        check::<Optimal>(&term);
        check::<Standard>(&term);
    }
}

#[test]
fn the_three_oracles_do_the_same_beta_steps() {
    fn beta<S: RuleSystem + Default>(term: &Term) -> Option<u64> {
        let mut machine =
            Machine::new(term, S::default(), Budget::default().with_steps(20_000)).unwrap();
        (machine.run() == Stop::NormalForm).then(|| machine.statistics().beta())
    }
    let mut compared = 0;
    for seed in 0..5000 {
        let term = Generator::new(seed).with_free_names(&["a"]).term(30);
        if let [Some(levels), Some(optimal), Some(standard)] =
            [beta::<Levels>(&term), beta::<Optimal>(&term), beta::<Standard>(&term)]
        {
            assert_eq!([optimal, standard], [levels; 2], "{term}");
            compared += 1;
        }
    }
    assert!(compared > 4000);
}
