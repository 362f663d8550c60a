//! The reachable part of a net, as agents and wires: no rewiring, and a copy of an atom for each use.

use std::collections::{HashMap, HashSet};

use fanmatch_engine::Scene;
use fanmatch_net::{Address, Kind, Port, Side};
use fanmatch_syntax::Notation;

use crate::TooLarge;
use crate::symbol::{Symbol, inputs, is_variable, resolve};

/// What the source calls an agent.
#[derive(Clone, Debug, Default)]
pub(crate) struct Label {
    /// A λ's variable.
    pub(crate) variable: Option<String>,
    /// The definition that the agent is the top of.
    pub(crate) definition: Option<String>,
}

#[derive(Clone, Debug)]
pub(crate) struct Agent {
    pub(crate) port: Port,
    pub(crate) symbol: Symbol,
    pub(crate) label: Label,
    /// A λ with ε at its variable.
    pub(crate) erases: bool,
    /// A λ that only its variable still leads to.
    pub(crate) is_garbage: bool,
    pub(crate) is_needed: bool,
    pub(crate) is_active: bool,
}

/// Which of an agent's outputs a wire starts at.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Output {
    Value,
    Variable,
    Branch(Side),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Wire {
    pub(crate) consumer: usize,
    /// Its position among the consumer's inputs.
    pub(crate) input: usize,
    pub(crate) producer: usize,
    pub(crate) output: Output,
    pub(crate) is_needed: bool,
    pub(crate) is_active: bool,
}

/// Agents are in depth-first order from the root, functions before arguments.
#[derive(Clone, Debug)]
pub(crate) struct Graph {
    pub(crate) agents: Vec<Agent>,
    pub(crate) wires: Vec<Wire>,
}

impl Graph {
    pub(crate) fn new(
        scene: &Scene<'_>,
        most: usize,
        notation: Notation,
    ) -> Result<Self, TooLarge> {
        let net = scene.net;
        let path: HashSet<Address> =
            scene.path.iter().take(most).map(|port| port.address()).collect();
        let last = scene.path.last().map(|port| port.address());
        let mut graph = Self { agents: Vec::new(), wires: Vec::new() };
        let mut seen: HashMap<Address, usize> = HashMap::new();
        let mut pending = vec![(resolve(net, net.root()), None::<(usize, usize)>)];
        while let Some((port, consumer)) = pending.pop() {
            let (at, kind, next) = (port.address(), net.kind(port), graph.agents.len());
            let producer = if kind.is_atom() { next } else { *seen.entry(at).or_insert(next) };
            if producer >= most {
                return Err(TooLarge::Agents(most));
            } else if producer == next {
                graph.agents.push(Agent {
                    port: at.port(),
                    symbol: Symbol::of(scene, port, notation),
                    label: Label::default(),
                    erases: kind == Kind::Lambda && net.cell(port).erases(),
                    is_garbage: true,
                    is_needed: path.contains(&at),
                    is_active: last == Some(at),
                });
            }
            if !is_variable(net, port) && std::mem::take(&mut graph.agents[producer].is_garbage) {
                let start = pending.len();
                let wanted = inputs(net, port).take(most).enumerate();
                pending.extend(wanted.map(|(input, source)| (source, Some((producer, input)))));
                pending[start..].reverse();
            }
            let Some((consumer, input)) = consumer else { continue };
            let output = match kind {
                Kind::FanIn => Output::Branch(port.side()),
                _ if is_variable(net, port) => Output::Variable,
                _ => Output::Value,
            };
            let is_needed = input == 0 && graph.agents[consumer].is_needed;
            let is_active = is_needed && last == Some(graph.agents[consumer].port.address());
            graph.agents[producer].is_active |= is_active;
            graph.wires.push(Wire { consumer, input, producer, output, is_needed, is_active });
        }
        Ok(graph)
    }

    /// The two ends of the active wire: the needed agent, and the one that it faces.
    pub(crate) fn pair(&self) -> Option<[usize; 2]> {
        self.wires.iter().find(|wire| wire.is_active).map(|wire| [wire.consumer, wire.producer])
    }
}

impl Agent {
    /// All that is known of it, as in `Succ = λ n`.
    pub(crate) fn title(&self) -> String {
        let definition = self.label.definition.iter().map(|name| format!("{name} ="));
        let parts = definition.chain([self.symbol.text()]).chain(self.label.variable.clone());
        parts.collect::<Vec<_>>().join(" ")
    }

    /// A pale colour that is far from those of nearby identities or levels.
    pub(crate) fn fill(&self) -> String {
        match (self.symbol.kind, self.symbol.index) {
            (Kind::FanIn | Kind::FanOut | Kind::ControlIn | Kind::ControlOut, Some(index)) => {
                let hue = (f64::from(index) * 137.508).to_radians();
                let channel =
                    |third: f64| (200.0 + 55.0 * (hue - (third * 120.0).to_radians()).cos()) as u8;
                format!("#{:02x}{:02x}{:02x}", channel(0.0), channel(1.0), channel(2.0))
            }
            (Kind::Lambda | Kind::Apply, _) => "#ffffff".to_owned(),
            _ => "#f1f1ec".to_owned(),
        }
    }
}
