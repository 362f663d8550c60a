//! Whether two terms have one normal form.
//!
//! Call by need compares them from the left, and holds neither. Only a side that keeps it waiting is
//! given to [`Auto`] as well; if that finds the side's normal form, the comparison starts again on it.
//! Meanwhile both sides' long runs are counted, so that large numerals are compared as numbers.
//! And a [`Conversion`] has a little of the time, which settles the matter if the two share most of the work.

use std::borrow::Cow;

use fanmatch_engine::Stop;
use fanmatch_eval::Comparison;
use fanmatch_rewrite::{Conversion, Likeness};
use fanmatch_syntax::{Abridged, Budget, Exhausted, Program, Term};

use crate::abridge::{Counter, Counters};
use crate::auto::Auto;
use crate::reducer::{Reducer, SLICE};
use crate::watch::Watch;
use crate::{Failure, Options};

/// Two terms that both loop may still differ early on, so they are compared this far.
const PATIENCE_WITH_LOOPS: u64 = 20_000_000;

/// The steps that a term gets to reach a normal form, once the other is proved to have none.
const PATIENCE_BESIDE_A_LOOP: u64 = 200_000_000;
/// The steps of the conversion: at the start, beside each slice, and before giving up.
const CONVERSION_TURNS: [u64; 3] = [20_000, SLICE / 512, 4_000_000];
const CONVERSION_BYTES: usize = 64 << 20;

/// A conversion, until it is known to be of no use.
struct Shortcut(Option<Conversion>);

impl Shortcut {
    fn verdict(&mut self, steps: u64) -> Option<bool> {
        let end = self.0.as_mut()?.run_for(steps).transpose()?;
        self.0 = None;
        end.ok().filter(|&end| end != Likeness::Endless).map(|end| end == Likeness::Equal)
    }
}

struct Side<'a> {
    program: &'a Program,
    term: Cow<'a, Term>,
    /// None before it is needed, and an error once it has failed.
    auto: Option<Result<Box<Auto<'a>>, Failure>>,
    watch: Watch<'a>,
    looping: Option<Failure>,
    counters: Counters<'a>,
    /// The work that the counters may have done by now.
    allowed: u64,
    abridged: Option<Result<Abridged, Stop>>,
}

/// Whether the two are β-equal, or with [`Options::eta`] βη-equal.
///
/// It stops at the first difference and passes over shared parts, so terms need not have normal forms.
/// Of the options only the budget, the timeout, `eta` and those on loops count. An error means undecided.
///
/// ```
/// use fanmatch::Options;
///
/// assert!(fanmatch::equal([&"2 2 2 2 I".parse()?, &"S K K".parse()?], &Options::default())?);
/// assert!(!fanmatch::equal([&"a (Y I)".parse()?, &"b (Y I)".parse()?], &Options::default())?);
/// assert!(fanmatch::equal([&"Y f".parse()?, &"f (Y f)".parse()?], &Options::default())?);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn equal(programs: [&Program; 2], options: &Options) -> Result<bool, Failure> {
    if programs[0].term() == programs[1].term() {
        return Ok(true);
    }
    let mut options = options.started();
    let memory = CONVERSION_BYTES.min(options.budget.memory / 16);
    let conversion =
        Conversion::new(programs, options.eta, options.budget.clone().with_memory(memory));
    let mut shortcut = Shortcut(conversion.ok());
    options.budget.memory -= memory;
    match shortcut.verdict(CONVERSION_TURNS[0]) {
        Some(verdict) => Ok(verdict),
        None => by_reduction(programs, options, &mut shortcut)
            .or_else(|failure| shortcut.verdict(CONVERSION_TURNS[2]).ok_or(failure)),
    }
}

fn by_reduction(
    programs: [&Program; 2],
    options: Options,
    shortcut: &mut Shortcut,
) -> Result<bool, Failure> {
    let Options { budget, eta, detects_loops, finds_loops, progress, .. } = options;
    let half = budget.less(budget.memory / 2);
    let mut sides = programs.map(|program| {
        let watch = Watch::new(program, detects_loops, &budget);
        Side {
            program,
            term: Cow::Borrowed(program.term()),
            auto: None,
            watch,
            looping: finds_loops
                .then(|| Watch::at_once(program, &budget))
                .flatten()
                .map(Failure::Loop),
            counters: Counters::new(program, Counter::ALL),
            allowed: 0,
            abridged: None,
        }
    });
    let mut work = 0;
    'compare: loop {
        let mut comparison = Comparison::new([&sides[0].term, &sides[1].term], eta, &half)?;
        loop {
            let end = comparison.run_for(SLICE);
            let (awaited, waited) = comparison.awaited();
            work += SLICE;
            progress.update(|now| (now.interactions, now.bytes) = (work, comparison.bytes()));
            for side in &mut sides {
                side.looping =
                    side.looping.take().or_else(|| side.watch.keep_up(work).map(Failure::Loop));
            }
            if end == Ok(None)
                && let Some(verdict) = shortcut
                    .verdict(CONVERSION_TURNS[1])
                    .or_else(|| compare_abridged(&mut sides, &comparison, work, eta, &half))
            {
                return Ok(verdict);
            }
            let is_hopeless = waited >= SLICE || sides.iter().all(|side| side.looping.is_some());
            let held = sides[1 - awaited].bytes() + sides[awaited].counters.bytes();
            let memory = half.memory.saturating_sub(held);
            let side = &mut sides[awaited];
            match end {
                Ok(Some(verdict)) => return Ok(verdict),
                Err(stop @ (Exhausted::Time | Exhausted::Cancelled)) => return Err(stop.into()),
                _ if let Some(proof) = &side.looping
                    && is_hopeless
                    && work >= PATIENCE_WITH_LOOPS =>
                {
                    let proof = proof.clone();
                    drop(comparison);
                    return beside_a_loop(sides, awaited, proof, &budget);
                }
                Ok(None) if waited < SLICE => {}
                Ok(None) => {
                    if side.take_turn(&half.clone().with_memory(memory)) {
                        continue 'compare;
                    }
                }
                Err(stop) => {
                    drop(comparison);
                    while !side.take_turn(&budget.less(half.memory - memory)) {
                        match side.failure(stop, &mut work) {
                            Some(proof @ Failure::Loop(_)) => {
                                return beside_a_loop(sides, awaited, proof, &budget);
                            }
                            Some(failure) => return Err(failure),
                            None => {}
                        }
                    }
                    continue 'compare;
                }
            }
        }
    }
}

/// A term that has no normal form is equal to none that has one.
fn beside_a_loop(
    [a, b]: [Side<'_>; 2],
    looping: usize,
    proof: Failure,
    budget: &Budget,
) -> Result<bool, Failure> {
    let (mut other, spent) = if looping == 0 { (b, a) } else { (a, b) };
    drop(spent);
    for work in (0..PATIENCE_BESIDE_A_LOOP).step_by(SLICE as usize) {
        if matches!(other.term, Cow::Owned(_)) || matches!(other.abridged, Some(Ok(_))) {
            return Ok(false);
        } else if other.looping.is_some()
            || other.watch.keep_up(work).is_some()
            || matches!(other.auto, Some(Err(_)))
        {
            break;
        }
        other.take_turn(budget);
    }
    Err(proof)
}

/// Gives each side's counters a turn, and returns the verdict once both have a normal form. They get
/// little time until a run is known to be longer than the comparison has come, and less still unless
/// that is in a run. A little is for a numeral whose first nodes are slow to come.
fn compare_abridged(
    sides: &mut [Side<'_>; 2],
    comparison: &Comparison,
    work: u64,
    eta: bool,
    budget: &Budget,
) -> Option<bool> {
    let steps = match sides.iter().any(|side| side.counters.has_run_over(16 * work)) {
        true => 16 * SLICE,
        false if comparison.awaited().1 >= SLICE => SLICE / 256,
        false if comparison.is_in_run() => SLICE / 32,
        false => SLICE / 2048,
    };
    for at in 0..2 {
        let held = sides[0].bytes() + sides[1].bytes() - sides[at].counters.bytes();
        let (side, budget) = (&mut sides[at], budget.less(held.max(budget.memory / 2)));
        side.allowed += steps;
        // To take in the term is a step for each node.
        if side.abridged.is_none() && side.allowed >= side.program.term().nodes().len() as u64 {
            let steps = side.allowed.saturating_sub(side.counters.work());
            side.abridged = side.counters.advance(steps, &budget).map(|end| match end? {
                term if eta => Ok(term.eta_reduced(&budget)?),
                term => Ok(term),
            });
        }
    }
    let [Some(Ok(a)), Some(Ok(b))] = sides.each_ref().map(|side| &side.abridged) else {
        return None;
    };
    Some(a == b)
}

impl Side<'_> {
    fn bytes(&self) -> usize {
        let normal_form = if let Cow::Owned(term) = &self.term { term.bytes() } else { 0 };
        let abridged: usize = self.abridged.iter().flatten().map(Abridged::bytes).sum();
        normal_form
            + abridged
            + self.counters.bytes()
            + self.auto.iter().flatten().map(|auto| auto.bytes()).sum::<usize>()
    }

    /// Returns whether the side's term has just become its normal form.
    fn take_turn(&mut self, budget: &Budget) -> bool {
        if matches!(self.term, Cow::Owned(_)) {
            return false;
        }
        let start = || Ok(Box::new(Auto::new(self.program, budget.clone())));
        let mut auto = match self.auto.take().unwrap_or_else(start) {
            Ok(auto) => auto,
            failed => return self.auto.insert(failed).is_ok(),
        };
        auto.rebudget(budget.clone());
        match auto.advance(SLICE) {
            None => self.auto = Some(Ok(auto)),
            Some(Stop::NormalForm) => match auto.answer() {
                Ok(normal_form) => self.term = Cow::Owned(normal_form),
                Err(stop) => self.auto = Some(Err(stop.into())),
            },
            Some(stop) => self.auto = Some(Err(stop.into())),
        }
        self.auto.is_none()
    }

    /// Why there is no use in going on, now that call by need has run out of something.
    fn failure(&mut self, lacking: Exhausted, work: &mut u64) -> Option<Failure> {
        *work += SLICE;
        let proof = self.looping.take().or_else(|| self.watch.keep_up(*work).map(Failure::Loop));
        proof.or_else(|| match &self.auto {
            Some(Ok(_)) => None,
            Some(Err(failure)) => Some(failure.clone()),
            None => Some(lacking.into()),
        })
    }
}
