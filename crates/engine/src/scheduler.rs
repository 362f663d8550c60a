//! Needed reduction.
//!
//! There is one `p`, so demand is one path from the root towards principal ports. The scheduler
//! keeps that path as a stack, fires the pair at its end, and carries on from there.

use fanmatch_net::{Kind, Net, Path, Port};
use fanmatch_rules::{Demand, Halt, ReadBack, RuleSystem, Tally};
use fanmatch_syntax::Names;
use replace_with::replace_with_and_return;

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
    names: &'a Names,
) -> Scene<'a> {
    Scene { net, path, marking: S::MARKING, names, streamed: reader.streamed(), phi: system }
}

/// The inner loop. Returns why it paused, and the depth of the path there.
///
/// The parts of the machine come as separate arguments, and the net is moved onto the stack, so that
/// the compiler knows that no write to a cell touches them and can keep them in registers.
#[inline(never)]
pub(crate) fn reduce<S: RuleSystem, O: Audience + ?Sized>(
    home: &mut Net,
    system: &mut S,
    reader: &mut S::ReadBack,
    path: Path<'_>,
    tally: &mut Tally,
    names: &Names,
    observer: &mut O,
) -> (Pause, usize) {
    replace_with_and_return(
        home,
        || Net::new(S::WIDTH),
        #[inline(always)]
        |mut net| (run(&mut net, system, reader, path, tally, names, observer), net),
    )
}

#[inline(always)]
fn run<S: RuleSystem, O: Audience + ?Sized>(
    net: &mut Net,
    system: &mut S,
    reader: &mut S::ReadBack,
    path: Path<'_>,
    tally: &mut Tally,
    names: &Names,
    observer: &mut O,
) -> (Pause, usize) {
    let mut demand = Demand::new(net, path, tally);
    let pause = loop {
        let (needed, met, kind) = (demand.needed(), demand.met, net.kind(demand.met));
        if kind.is_consumer() && !S::merges(net, needed, met) {
            if demand.enter(net) {
                continue;
            }
            break Pause::PathFull;
        } else if kind == Kind::Wire {
            demand.follow_wire(net);
            continue;
        } else if kind == Kind::Lambda && met.is_variable() {
            break Pause::Stopped(Stop::Cycle);
        } else if demand.path.depth() == 0 {
            break Pause::Stopped(Stop::NormalForm);
        } else if demand.tally.fuel == 0 {
            break Pause::OutOfFuel;
        }

        let may_fuse = observer.watching().is_none() && demand.tally.fuel >= 2;
        if may_fuse && matches!(kind, Kind::Lambda | Kind::FanOut) {
            match system.fuse(net, &mut demand) {
                Ok(true) => continue,
                Ok(false) => {}
                Err(halt) => break halt.into(),
            }
        }
        if let Err(halt) = system.plan(net, demand.path.entries(), needed, met) {
            break halt.into();
        }
        if let Some(observer) = observer.watching() {
            observer.before(&scene(net, system, reader, demand.path.entries(), names));
        }
        let fired = match system.interact(reader, net, needed, met) {
            Ok(fired) => fired,
            Err(halt) => break halt.into(),
        };
        demand.rise(fired.index());
        demand.face(net, fired.port());
        if let Some(observer) = observer.watching() {
            let scene = scene(net, system, reader, demand.path.entries(), names);
            observer.after(fired.rule(), &scene);
        }
    };
    (pause, demand.path.depth())
}
