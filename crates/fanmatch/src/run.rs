//! From a program and options to an outcome.

use fanmatch_engine::{AnyMachine, Machine};
use fanmatch_eval::Evaluator;
use fanmatch_rules::{Abstract, Levels, Optimal, RuleSystem, Standard, Stratified};
use fanmatch_syntax::{Budget, Format, ParseError, Program, Reader, Term};

use crate::auto::Auto;
use crate::check::{Patience, checked, engine_budget};
use crate::reducer::{Reducer, SLICE, conclude};
use crate::{Algorithm, Check, Counts, Failure, Options, Outcome, Reading, Verdict};

/// Parses `source` in the format it appears to be in, with the prelude, and [runs](run) it.
pub fn normalise(source: &str, options: &Options) -> Result<Outcome, ParseError> {
    let reader = Reader::new().with_budget(options.budget.clone());
    Ok(run(&reader.parse(source, Format::detect(source))?, options))
}

/// Normalises a program.
pub fn run(program: &Program, options: &Options) -> Outcome {
    drive(program, options, options.algorithm.is_sound(), |budget| {
        Ok(match options.algorithm {
            Algorithm::Auto => Box::new(Auto::new(program, budget)),
            Algorithm::Lazy => Box::new(Evaluator::new(program.term(), budget)?),
            net => Box::new(machine(program, net, budget)?),
        })
    })
}

/// [`run`] with your own rules in place of [`Options::algorithm`]. They are checked as the paper's are.
pub fn run_system<'a>(
    program: &'a Program,
    system: impl RuleSystem + 'a,
    options: &Options,
) -> Outcome {
    drive(program, options, false, |budget| Ok(Box::new(boxed(program.term(), system, budget)?)))
}

/// The machine of a net engine at its initial state, to step or observe. Nothing checks its answer.
pub fn machine(
    program: &Program,
    algorithm: Algorithm,
    budget: Budget,
) -> Result<Box<dyn AnyMachine>, Failure> {
    match algorithm {
        Algorithm::Abstract => boxed(program.term(), Abstract::default(), budget),
        Algorithm::Levels => boxed(program.term(), Levels, budget),
        Algorithm::Optimal => boxed(program.term(), Optimal, budget),
        Algorithm::Standard => boxed(program.term(), Standard, budget),
        Algorithm::Stratified => {
            boxed(fanmatch_strata::certify(program, &budget)?.term(), Stratified::default(), budget)
        }
        Algorithm::Auto | Algorithm::Lazy => Err(Failure::NotANet),
    }
}

fn boxed<'a>(
    term: &Term,
    system: impl RuleSystem + 'a,
    budget: Budget,
) -> Result<Box<dyn AnyMachine + 'a>, Failure> {
    Ok(Box::new(Machine::new(term, system, budget)?))
}

fn drive<'a>(
    program: &Program,
    options: &Options,
    is_sound: bool,
    start: impl FnOnce(Budget) -> Result<Box<dyn Reducer + 'a>, Failure>,
) -> Outcome {
    let options = &options.clone().with_budget(options.budget.less(program.term().bytes()));
    options.progress.update(|now| *now = Reading::default());
    let (verdict, budget) = match options.check {
        _ if is_sound => (Verdict::Sound, options.budget.clone()),
        Check::Off => (Verdict::Off, options.budget.clone()),
        Check::Auto | Check::Strict => (Verdict::Unconfirmed, engine_budget(&options.budget)),
    };
    let mut outcome = match start(budget) {
        Err(failure) => Outcome { normal_form: Err(failure), counts: Counts::default(), verdict },
        Ok(engine) if verdict == Verdict::Unconfirmed => {
            checked(engine, program, options, Patience::USUAL)
        }
        Ok(engine) => alone(engine, options, verdict),
    };
    if options.eta {
        outcome.normal_form =
            outcome.normal_form.and_then(|term| Ok(term.eta_reduced(&options.budget)?));
    }
    outcome
}

fn alone(mut engine: Box<dyn Reducer + '_>, options: &Options, verdict: Verdict) -> Outcome {
    loop {
        let stop = engine.advance(SLICE);
        options
            .progress
            .update(|now| (now.interactions, now.bytes) = (engine.steps(), engine.bytes()));
        if let Some(stop) = stop {
            let (normal_form, counts) = conclude(engine, stop);
            return Outcome { normal_form: normal_form.map_err(Failure::from), counts, verdict };
        }
    }
}
