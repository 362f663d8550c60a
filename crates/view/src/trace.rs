//! A run as a sequence of needed equations.

use std::fmt;

use fanmatch_engine::{AnyMachine, Observer, Scene, Stop};
use fanmatch_net::{Identity, Kind, Mark, Port};
use fanmatch_rules::{Marking, PhiEntry, Rule, Triple};
use fanmatch_syntax::Notation;
use serde_json::json;

use crate::calculus::needed_equation;
use crate::{MOST_STEPS_TRACED, TooLarge, history};

/// One needed equation, and what became of it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// Its place in the run, from 1.
    pub number: u64,
    /// The equation, in the paper's interaction calculus. Its wires are named afresh.
    pub equation: String,
    /// The rule that fired. There is none at the equation where the machine sticks.
    pub rule: Option<Rule>,
    /// The entry that the rule added to φ.
    pub phi: Option<PhiEntry>,
    /// Which fan copied which, where fans have histories.
    pub crossing: Option<Crossing>,
}

/// Two fans with histories have crossed. Each is written as its history, or else as its number.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Crossing {
    /// The fan that was copied.
    pub copied: String,
    /// The fan that kept its identity.
    pub copier: String,
    /// The left and the right copy.
    pub copies: [String; 2],
}

impl Step {
    /// One line of JSON, with the fields `step`, `rule`, `equation` and `phi`, and at a
    /// crossing of fans with histories `crossing`.
    pub fn to_json(&self) -> String {
        let rule = self.rule.map(|rule| rule.to_string());
        let mut object = json!({"step": self.number, "rule": rule, "equation": self.equation, "phi": self.triples()});
        if let Some(crossing) = &self.crossing {
            object["crossing"] = json!(crossing);
        }
        object.to_string()
    }

    /// The paper's `(i, j, n')` and `(j, i, j)`.
    pub(crate) fn triples(&self) -> Option<[[u32; 3]; 2]> {
        self.phi.map(|PhiEntry { needed: i, other: j, fresh, .. }| {
            [[i.0, j.0, fresh.0], [j.0, i.0, j.0]]
        })
    }

    pub(crate) fn rule_name(&self) -> String {
        self.rule.map_or_else(|| "no rule".to_owned(), |rule| rule.to_string())
    }
}

impl fmt::Display for Step {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:>3}  {:<21}  {}", self.number, self.rule_name(), self.equation)?;
        if let Some(Crossing { copied, copier, copies: [left, right] }) = &self.crossing {
            write!(formatter, "  {copier} copies {copied} to {left} and {right}")?;
        }
        self.triples().map_or(Ok(()), |[[i, j, n], _]| {
            write!(formatter, "  adds φ({i}, {j}) = {n}, φ({j}, {i}) = {j}")
        })
    }
}

/// Runs a machine one step for each item. An error is the last item.
pub struct Tracer<'machine> {
    machine: &'machine mut dyn AnyMachine,
    stop: Option<Stop>,
    capped: bool,
}

impl<'machine> Tracer<'machine> {
    /// Traces `machine` from where it stands.
    pub fn new(machine: &'machine mut dyn AnyMachine) -> Self {
        Self { machine, stop: None, capped: false }
    }

    /// Why the machine stopped, once it has.
    pub fn stop(&self) -> Option<Stop> {
        self.stop
    }
}

impl Iterator for Tracer<'_> {
    type Item = Result<Step, TooLarge>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.stop.is_some() || self.capped {
            return None;
        }
        self.capped = self.machine.statistics().interactions >= MOST_STEPS_TRACED;
        if self.capped {
            return Some(Err(TooLarge::Steps(MOST_STEPS_TRACED)));
        }
        let step;
        (step, self.stop) = take_step(self.machine, &mut (), Notation::Mlc);
        step.map(Ok)
    }
}

/// The next step, if there is an active pair; and the machine's stop, if no step can follow.
/// `other` sees the step too.
pub(crate) fn take_step(
    machine: &mut dyn AnyMachine,
    other: &mut dyn Observer,
    notation: Notation,
) -> (Option<Step>, Option<Stop>) {
    let mut watcher = Watcher {
        number: machine.statistics().interactions + 1,
        step: None,
        fans: None,
        strangers: None,
        other,
        notation,
    };
    let stop = machine.observe(1, &mut watcher);
    (watcher.step, stop)
}

struct Watcher<'a> {
    other: &'a mut dyn Observer,
    notation: Notation,
    number: u64,
    step: Option<Step>,
    /// The active pair, if it is of two fans.
    fans: Option<[Port; 2]>,
    /// The fans of the active pair, if they have not met before.
    strangers: Option<[Identity; 2]>,
}

impl Observer for Watcher<'_> {
    fn before(&mut self, scene: &Scene<'_>) {
        self.other.before(scene);
        self.step = Some(Step {
            number: self.number,
            equation: needed_equation(scene, self.notation),
            rule: None,
            phi: None,
            crossing: None,
        });
        self.fans = (scene.pair())
            .filter(|pair| pair.map(|port| scene.net.kind(port)) == [Kind::FanIn, Kind::FanOut]);
        self.strangers = (self.fans)
            .map(|pair| pair.map(|port| Identity::load(scene.net, port.address())))
            .filter(|&[i, j]| scene.phi(i, j).is_none());
    }

    fn after(&mut self, rule: Rule, scene: &Scene<'_>) {
        self.other.after(rule, scene);
        if let Some(step) = &mut self.step {
            (step.rule, step.phi) = (Some(rule), self.strangers.and_then(|[i, j]| scene.phi(i, j)));
            let has_crossed = rule == Rule::Commute && scene.marking == Marking::Histories;
            step.crossing =
                self.fans.filter(|_| has_crossed).and_then(|pair| crossing(scene, pair));
        }
    }
}

/// The new fan-outs are in the cells of the pair, and the new fan-ins are behind them. Of the two
/// kinds, the copies are the one whose identities differ.
fn crossing(scene: &Scene<'_>, outs: [Port; 2]) -> Option<Crossing> {
    let identity = |port: Port| Identity::load(scene.net, port.address());
    let [outs, ins] = [outs, scene.net.cell(outs[0]).ports()].map(|ports| ports.map(identity));
    let mut copies = if outs[0] == outs[1] { ins } else { outs };
    copies.sort_unstable();
    let Triple { parent, copier, .. } = scene.triple(copies[0])?;
    let spell = |identity: Identity| history::spell(scene, identity);
    Some(Crossing { copied: spell(parent), copier: spell(copier), copies: copies.map(spell) })
}
