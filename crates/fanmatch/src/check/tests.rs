//! The check, fed engines that misbehave.

use super::policy::HEAD_START;
use super::*;
use crate::Counts;
use crate::reducer::{Reducer, SLICE};
use fanmatch_syntax::Budget;

/// Takes `length` steps and then ends as it is told to.
struct Scripted {
    steps: u64,
    length: u64,
    end: Result<Term, Stop>,
}

impl Reducer for Scripted {
    fn advance(&mut self, steps: u64) -> Option<Stop> {
        self.steps = self.length.min(self.steps + steps);
        (self.steps == self.length).then(|| self.end.clone().err().unwrap_or(Stop::NormalForm))
    }

    fn steps(&self) -> u64 {
        self.steps
    }

    fn beta(&self) -> u64 {
        0
    }

    fn bytes(&self) -> usize {
        0
    }

    fn counts(&self) -> Counts {
        Counts { interactions: self.steps, ..Counts::default() }
    }

    fn rebudget(&mut self, _: Budget) {}

    fn answer(self: Box<Self>) -> Result<Term, Stop> {
        self.end
    }
}

const OMEGA: &str = "(x: x x) (x: x x)";
/// Its checker needs more than the floor below.
const SLOW: &str = "1m (x: x I) I";
const SHORT: Policy = Policy { lead: 1_000_000, grace: Some(1_000_000), ..Policy::PATIENT };

fn term(input: &str) -> Term {
    input.parse().unwrap()
}

fn outcome(input: &str, length: u64, end: Result<Term, Stop>, options: &Options) -> Outcome {
    let start = Box::new(|_| Ok(Box::new(Scripted { steps: 0, length, end }) as Box<dyn Reducer>));
    let policy = if options.check == Check::Prompt { Policy::of(Check::Prompt) } else { SHORT };
    checked(start, &input.parse().unwrap(), options, Policy { floor: 100_000, ..policy })
}

fn judged(input: &str, length: u64, end: Result<Term, Stop>) -> (Result<Term, Failure>, Verdict) {
    let Outcome { normal_form, verdict, .. } = outcome(input, length, end, &Options::default());
    (normal_form, verdict)
}

#[test]
fn a_wrong_answer_is_corrected_and_a_right_one_confirmed() {
    let (right, wrong) = (term("a, b: a"), term("a, b: b"));
    for length in [1, 10 * HEAD_START] {
        assert_eq!(judged("K", length, Ok(right.clone())), (Ok(right.clone()), Verdict::Confirmed));
        let corrected = Verdict::Corrected(Fault::WrongAnswer(wrong.clone()));
        assert_eq!(judged("K", length, Ok(wrong.clone())), (Ok(right.clone()), corrected));
    }
}

#[test]
fn an_engine_that_runs_on_is_stopped_at_the_same_count_every_time() {
    for _ in 0..5 {
        let outcome = outcome("x", u64::MAX, Err(Stop::Stuck), &Options::default());
        assert_eq!(
            (outcome.normal_form, outcome.verdict),
            (Ok(term("x")), Verdict::Corrected(Fault::StillRunning))
        );
        assert_eq!(outcome.counts.interactions, HEAD_START + 16 * SLICE);
    }
}

#[test]
fn an_answer_that_the_checker_cannot_reach_is_unconfirmed_or_withheld() {
    assert_eq!(judged(OMEGA, 1, Ok(term("x"))), (Ok(term("x")), Verdict::Unconfirmed));
    let strict = outcome(OMEGA, 1, Ok(term("x")), &Options::default().with_check(Check::Strict));
    assert_eq!(strict.normal_form, Err(Failure::Unconfirmed));
}

#[test]
fn the_checkers_budget_grows_with_the_engines_run_and_is_lifted_if_that_sticks() {
    let identity = term("x: x");
    assert_eq!(judged(SLOW, 1, Ok(identity.clone())).1, Verdict::Unconfirmed);
    assert_eq!(judged(SLOW, 900_000, Ok(identity.clone())).1, Verdict::Confirmed);
    assert_eq!(
        judged(SLOW, 1, Err(Stop::Stuck)),
        (Ok(identity), Verdict::Corrected(Fault::Stopped(Stop::Stuck)))
    );
}

#[test]
fn a_users_limit_ends_the_run() {
    assert_eq!(
        judged("x", 10 * HEAD_START, Err(Exhausted::Limit.into())).0,
        Err(Exhausted::Limit.into())
    );
    let limited = Options::default().with_budget(Budget::default().with_steps(100));
    let failure = outcome(OMEGA, 1, Err(Stop::Stuck), &limited).normal_form;
    assert_eq!(
        failure,
        Err(Failure::Uncorrected { engine: Stop::Stuck, checker: Exhausted::Limit })
    );
}

#[test]
fn a_prompt_check_judges_a_short_run_and_does_not_wait_for_a_long_one() {
    let prompt = Options::default().with_check(Check::Prompt);
    let short = outcome("K", SHORT_GRACE, Ok(term("x")), &prompt);
    assert_eq!(short.verdict, Verdict::Corrected(Fault::WrongAnswer(term("x"))));
    let long = outcome("K", SHORT_GRACE + 1, Ok(term("x")), &prompt);
    assert_eq!((long.normal_form, long.verdict), (Ok(term("a, b: a")), Verdict::Sound));
    let endless = outcome("K", u64::MAX, Err(Stop::Stuck), &prompt);
    assert_eq!((endless.normal_form, endless.verdict), (Ok(term("a, b: a")), Verdict::Sound));
    let unchecked = outcome(OMEGA, 2 * SHORT_GRACE, Ok(term("x")), &prompt);
    assert_eq!((unchecked.normal_form, unchecked.verdict), (Ok(term("x")), Verdict::Unconfirmed));
}

#[test]
fn the_two_sides_do_not_wait_for_each_other_on_a_large_term() {
    let large = format!("(a, b: b) ({}) ({SLOW})", "x ".repeat(SHORT_GRACE as usize));
    let prompt = Options::default().with_check(Check::Prompt);
    assert_eq!(outcome(&large, u64::MAX, Err(Stop::Stuck), &prompt).normal_form, Ok(term("x: x")));
}

#[test]
fn an_answer_that_the_checker_has_outlives_the_engines_time() {
    let late = Verdict::Corrected(Fault::Stopped(Exhausted::Time.into()));
    let claim = Err(Fault::Stopped(Exhausted::Time.into()));
    assert_eq!(judge(claim, Ok(term("x")), Check::Auto), (Ok(term("x")), late));
}
