//! Needed reduction.
//!
//! There is one `p`, so demand is one path from the root towards principal ports. The scheduler
//! keeps that path as a stack, fires the pair at its end, and carries on from there.

use fanmatch_net::{Kind, Net, Port};
use fanmatch_rules::{Demand, Halt, Marking, ReadBack, Rule, RuleSystem};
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

pub(crate) fn scene<'a, S: RuleSystem>(
    net: &'a Net,
    system: &'a S,
    reader: &'a S::ReadBack,
    path: &'a [Port],
    depth: usize,
    names: &'a Names,
) -> Scene<'a> {
    let path = path.get(1..=depth).unwrap_or_default();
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
    Position { depth, fuel }: Position,
) -> (Pause, Position) {
    let mut net = std::mem::replace(home, Net::new(S::WIDTH));
    // Otherwise the compiler holds the counts in registers, and spills what matters.
    let counts = std::hint::black_box(counts);
    let mut demand = Demand::new(&net, path, depth, fuel, counts);

    // A macro, so that each use is compiled knowing the kind of agent that is met.
    macro_rules! fire {
        () => {{
            // Where fans have identities, fused steps do nearly all the work.
            if matches!(S::MARKING, Marking::Identities | Marking::Histories) {
                std::hint::cold_path();
            }
            if demand.depth == 0 {
                break Pause::Stopped(Stop::NormalForm);
            } else if demand.fuel == 0 {
                break Pause::OutOfFuel;
            }
            let (needed, met) = (demand.needed, demand.met);
            if let Err(halt) = system.plan(&net, demand.consumers(), needed, met) {
                break halt.into();
            }
            if let Some(observer) = observer.watching() {
                observer.before(&scene(&net, system, reader, demand.path, demand.depth, names));
            }
            let fired = match system.interact(reader, &mut net, needed, met) {
                Ok(fired) => fired,
                Err(halt) => break halt.into(),
            };
            demand.rise(fired.index());
            demand.face(&mut net, fired.port());
            if let Some(observer) = observer.watching() {
                observer.after(
                    fired.rule(),
                    &scene(&net, system, reader, demand.path, demand.depth, names),
                );
            }
        }};
    }
    macro_rules! fuse_or_fire {
        () => {{
            if observer.watching().is_none() && demand.fuel >= 2 {
                match system.fuse(&mut net, &mut demand) {
                    Ok(true) => continue,
                    Ok(false) => {}
                    Err(halt) => break halt.into(),
                }
            }
            fire!();
        }};
    }

    let pause = 'reducing: loop {
        while net.kind(demand.met).is_consumer() && !S::merges(&net, demand.needed, demand.met) {
            let met = demand.met;
            let Some(top) = demand.path.get_mut(demand.depth + 1) else {
                break 'reducing Pause::PathFull;
            };
            (*top, demand.depth) = (met, demand.depth + 1);
            net.prefetch_past(met);
            (demand.needed, demand.met) = (met, net.source(met));
        }
        let met = demand.met;
        let kind = net.kind(met);
        if kind == Kind::FanOut {
            fuse_or_fire!();
        } else if kind == Kind::Wire {
            let (wire, target) = (net.address(met), net.source(met));
            net.free(wire);
            demand.face(&mut net, target);
        } else if kind == Kind::Lambda {
            if met.is_variable() {
                break Pause::Stopped(Stop::Cycle);
            }
            fuse_or_fire!();
        } else {
            fire!();
        }
    };
    let position = Position { depth: demand.depth, fuel: demand.fuel };
    *home = net;
    (pause, position)
}
