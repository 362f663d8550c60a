//! Needed reduction.
//!
//! There is one `p`, so demand is one path from the root towards principal ports. The scheduler
//! keeps that path as a stack, fires the pair at its end, and carries on from there.

use fanmatch_net::{Kind, Net, Port};
use fanmatch_rules::{Halt, ReadBack, Rule, RuleSystem};
use fanmatch_syntax::Names;

use crate::observer::Audience;
use crate::{Scene, Stop};

/// Why the scheduler handed control back.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Pause {
    /// The next active pair is at the end of the path.
    OutOfFuel,
    PathFull,
    /// The system is not yet ready for the pair at the end of the path.
    Planning,
    Stopped(Stop),
}

/// Where the scheduler is, apart from the contents of the path.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Position {
    /// `path[1..=depth]` are the needed consumers. `path[0]` is the net's root, as a consumer of `p`.
    pub(crate) depth: usize,
    /// The interactions still allowed.
    pub(crate) fuel: u64,
}

impl From<Halt> for Pause {
    fn from(halt: Halt) -> Self {
        match halt {
            Halt::Planning => Self::Planning,
            Halt::NoPlan => Self::Stopped(Stop::NoPlan),
            Halt::Exhausted(exhausted) => Self::Stopped(exhausted.into()),
            _ => Self::Stopped(Stop::Stuck),
        }
    }
}

#[inline(always)]
fn needed_part(path: &[Port], depth: usize) -> &[Port] {
    path.get(1..depth + 1).unwrap_or_default()
}

pub(crate) fn scene<'a, S: RuleSystem>(
    net: &'a Net,
    system: &'a S,
    reader: &'a S::ReadBack,
    path: &'a [Port],
    depth: usize,
    names: &'a Names,
) -> Scene<'a> {
    let path = needed_part(path, depth);
    Scene { net, path, marking: S::MARKING, names, streamed: reader.streamed(), phi: system }
}

/// The inner loop.
///
/// The parts of the machine come as separate arguments, and the net is moved onto the stack, so that
/// the compiler knows that no write to a cell touches them and can keep them in registers.
#[inline(never)]
#[expect(clippy::too_many_arguments)]
pub(crate) fn reduce<S: RuleSystem, O: Audience + ?Sized>(
    home: &mut Net,
    system: &mut S,
    reader: &mut S::ReadBack,
    path: &mut [Port],
    counts: &mut [u64; Rule::COUNT],
    names: &Names,
    observer: &mut O,
    Position { mut depth, mut fuel }: Position,
) -> (Pause, Position) {
    let mut net = std::mem::replace(home, Net::new(S::WIDTH));
    let mut needed = path[depth];
    let mut met = net.source(needed);

    // A macro, so that each use is compiled knowing the kind of agent that is met.
    macro_rules! fire {
        () => {{
            let Some(&consumer) = path.get(depth.wrapping_sub(1)) else {
                break Pause::Stopped(Stop::NormalForm);
            };
            if fuel == 0 {
                break Pause::OutOfFuel;
            }
            if let Err(halt) = system.plan(&net, needed_part(path, depth), needed, met) {
                break halt.into();
            }
            if let Some(observer) = observer.watching() {
                observer.before(&scene(&net, system, reader, path, depth, names));
            }
            let fired = match system.interact(reader, &mut net, needed, met) {
                Ok(fired) => fired,
                Err(halt) => break halt.into(),
            };
            counts[fired.index()] += 1;
            (fuel, depth) = (fuel - 1, depth - 1);
            (needed, met) = (consumer, fired.port());
            net.set_source(needed, met);
            if let Some(observer) = observer.watching() {
                observer.after(fired.rule(), &scene(&net, system, reader, path, depth, names));
            }
        }};
    }

    let pause = loop {
        let kind = net.kind(met);
        if kind == Kind::FanOut {
            fire!();
        } else if kind.is_consumer() && !S::merges(&net, needed, met) {
            let Some(top) = path.get_mut(depth + 1) else { break Pause::PathFull };
            (*top, depth) = (met, depth + 1);
            net.prefetch_past(met);
            (needed, met) = (met, net.source(met));
        } else if kind == Kind::Wire {
            let wire = net.address(met);
            met = net.source(wire);
            net.free(wire);
            net.set_source(needed, met);
        } else if kind == Kind::Lambda {
            if met.is_variable() {
                break Pause::Stopped(Stop::Cycle);
            }
            fire!();
        } else {
            fire!();
        }
    };
    *home = net;
    (pause, Position { depth, fuel })
}
