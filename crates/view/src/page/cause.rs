//! The step at which a failed run went wrong, and what happened there.

use std::cmp::Ordering;
use std::collections::HashMap;

use fanmatch_engine::{Machine, Scene};
use fanmatch_net::{Address, Encoding, Identity, Kind, Mark, Net, Port, Site};
use fanmatch_rules::{Abstract, Embedded, Fired, Halt, Marking, Repaired, Root, Rule, RuleSystem};
use fanmatch_syntax::{Budget, Exhausted, Term};
use serde::Serialize;

use super::State;
use crate::{atoms, history};

/// The most cells of an answer that are searched for a capture.
const LARGEST_ANSWER: usize = 100_000;
/// The most steps that are searched for a mismatch. It may lie past the end of the page.
const LONGEST_COMPARISON: u64 = 20_000;

#[derive(Debug, Serialize)]
pub(super) struct Cause {
    /// The state whose next step is the wrong one.
    state: usize,
    text: String,
}

/// The paper's machine with the repaired machine's fans. The two take the same steps, and have the
/// same nets, for as long as they match the same fans.
#[derive(Default)]
struct Referee {
    fans: Repaired,
    rest: Abstract,
}

impl Encoding for Referee {
    fn fan(&mut self, net: &mut Net, binder: Site, at: Site) -> Result<Address, Exhausted> {
        self.fans.fan(net, binder, at)
    }
}

impl RuleSystem for Referee {
    type ReadBack = Embedded;

    const MARKING: Marking = Marking::Histories;

    fn plan(&mut self, net: &Net, path: &[Port], needed: Port, met: Port) -> Result<(), Halt> {
        self.fans.plan(net, path, needed, met)
    }

    fn interact(
        &mut self,
        reader: &mut Embedded,
        net: &mut Net,
        needed: Port,
        met: Port,
    ) -> Result<Fired, Halt> {
        match (net.kind(needed), net.kind(met)) {
            (Kind::FanIn, Kind::FanOut) => {
                self.fans.interact(&mut Root::default(), net, needed, met)
            }
            _ => self.rest.interact(reader, net, needed, met),
        }
    }

    fn reserve(&mut self, steps: usize, bytes: usize) -> Result<(), Exhausted> {
        self.fans.reserve(steps, bytes)
    }

    fn triple(&self, identity: Identity) -> Option<fanmatch_rules::Triple> {
        self.fans.triple(identity)
    }
}

/// The first meeting in a run of the paper's machine that `repaired` decides otherwise.
pub(super) fn mismatch(term: &Term) -> Option<Cause> {
    let budget = Budget::default().with_steps(LONGEST_COMPARISON);
    let mut paper = Machine::new(term, Abstract::default(), budget.clone()).ok()?;
    let mut referee = Machine::new(term, Referee::default(), budget).ok()?;
    let mut stop = paper.observe(0, &mut ()).or(referee.observe(0, &mut ()));
    while stop.is_none() {
        let state = paper.statistics().interactions as usize;
        let ([i, j], copies) = (marks(&paper.scene())?, marks(&referee.scene())?);
        stop = paper.observe(1, &mut ()).or(referee.observe(1, &mut ()));
        let [claimed, right] = [paper.statistics(), referee.statistics()];
        let (should, why) = match claimed
            .count(Rule::Annihilate)
            .cmp(&right.count(Rule::Annihilate))
        {
            _ if claimed.interactions != right.interactions => return None,
            Ordering::Equal => continue,
            Ordering::Less => (
                "are partners, and should annihilate",
                "Those name one and the same copy, but φ has given it two numbers. So the machine lets the fans cross, and the fan-out has lost its partner.",
            ),
            Ordering::Greater => (
                "are strangers, and should cross",
                "Those are different copies, but φ has given them one number. So the machine annihilates them, and wires parts of two different terms together.",
            ),
        };
        let [first, second] = copies.map(|identity| history::spell_out(&referee.scene(), identity));
        let text = format!(
            "Fan-in {} and fan-out {} {should}. Their histories are {first} and {second}, where a▷ˡb is the copy of fan a on the left of fan b. {why}",
            i.0, j.0
        );
        return Some(Cause { state, text });
    }
    None
}

fn marks(scene: &Scene<'_>) -> Option<[Identity; 2]> {
    Some(scene.pair()?.map(|port| Identity::load(scene.net, port.address())))
}

/// The binders in the context of a reader that is about to meet a fan-out.
pub(super) fn binders_to_copy(scene: &Scene<'_>) -> Vec<u32> {
    let net = scene.net;
    let pair =
        scene.pair().filter(|pair| pair.map(|port| net.kind(port)) == [Kind::Read, Kind::FanOut]);
    let contexts =
        std::iter::successors(pair.map(|[read, _]| net.read(read).context), |&context| {
            Some(net.source(context))
        });
    let binders = contexts.take_while(|&context| net.kind(context) == Kind::Under);
    binders.map(|context| net.cell(net.cell(context).ports()[1]).number()).collect()
}

/// The step that copied a binder which, in the answer that `end` holds, lies inside its own copy.
pub(super) fn capture(end: &Scene<'_>, states: &[State]) -> Option<Cause> {
    let binder = nested_binder(end.net)?;
    let state = states.iter().position(|state| state.binders_to_copy.contains(&binder))?;
    let name = atoms::variable(binder);
    let text = format!(
        "The red reader has already named the binder {name}, and the fan-out now copies it, name and all. One copy will be put inside the other, where it captures the outer {name}. No fans are mismatched: the fault is in reading back too early."
    );
    Some(Cause { state, text })
}

/// The first binder that is twice around an occurrence of its variable.
fn nested_binder(net: &Net) -> Option<u32> {
    enum Task {
        Visit(Port),
        Leave(u32),
    }
    let (mut tasks, mut around) = (vec![Task::Visit(net.root())], HashMap::<u32, usize>::new());
    for _ in 0..LARGEST_ANSWER {
        let cell = match tasks.pop()? {
            Task::Visit(port) => net.cell(port),
            Task::Leave(binder) => {
                around.entry(binder).and_modify(|times| *times -= 1);
                continue;
            }
        };
        if cell.kind() == Kind::Bound && around.get(&cell.number()) > Some(&1) {
            return Some(cell.number());
        } else if cell.kind() == Kind::Filled {
            let [inner, mut context] = cell.ports();
            let mut binders = Vec::new();
            while net.kind(context) == Kind::Under {
                binders.push(net.cell(net.cell(context).ports()[1]).number());
                context = net.source(context);
            }
            // What is left of the context is a function, which is outside those binders.
            tasks.push(Task::Visit(context));
            for binder in binders {
                *around.entry(binder).or_default() += 1;
                tasks.push(Task::Leave(binder));
            }
            tasks.push(Task::Visit(inner));
        }
    }
    None
}
