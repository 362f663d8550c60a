//! Nets in the paper's interaction calculus.

use fanmatch_engine::Scene;
use fanmatch_net::{Kind, Port, Side};
use fanmatch_syntax::Notation;
use indexmap::IndexSet;

use crate::graph::Graph;
use crate::symbol::{Symbol, inputs, is_variable, resolve};
use crate::{MOST_AGENTS_LISTED, TooLarge};

/// The agents written on either side of a needed equation. Wires lead on to the rest.
const NESTED: usize = 6;

/// The configuration as equations, one an agent, starting from `p`.
pub fn configuration(scene: &Scene<'_>) -> Result<Vec<String>, TooLarge> {
    let mut writer = Writer { scene, notation: Notation::Mlc, wires: IndexSet::new(), fuel: 0 };
    let graph = Graph::new(scene, MOST_AGENTS_LISTED, writer.notation)?;
    let agents =
        graph.agents.iter().filter(|agent| !agent.symbol.kind.is_atom() && !agent.is_garbage);
    let equation = |port: Port| {
        if scene.net.kind(port).is_consumer() {
            let source = writer.producer(resolve(scene.net, scene.net.source(port)));
            let bang = if scene.net.kind(port) == Kind::Print { "!" } else { "" };
            format!("{source} = {bang}{}", writer.consumer(port, None))
        } else {
            format!("{} = {}", writer.wire(port), writer.value(port))
        }
    };
    Ok(agents.map(|agent| agent.port).map(equation).collect())
}

/// The equation of the active pair, with `!` on the demand path. It takes constant time.
pub(crate) fn needed_equation(scene: &Scene<'_>, notation: Notation) -> String {
    let mut writer = Writer { scene, notation, wires: IndexSet::new(), fuel: 0 };
    let Some([_, met]) = scene.pair() else { return String::new() };
    let mut demand = None;
    for &port in &scene.path[scene.path.len().saturating_sub(NESTED)..] {
        demand = Some(format!("!{}", writer.consumer(port, demand)));
    }
    writer.fuel = NESTED;
    let met = resolve(scene.net, met);
    // Two multiplexers that merge are joined by an auxiliary port of the second.
    let other = if scene.net.kind(met).is_consumer() {
        let (wire, source) =
            (writer.wire(met), writer.wire(resolve(scene.net, scene.net.source(met))));
        format!("{wire}, {source} = {}", writer.consumer(met, None))
    } else {
        writer.producer(met)
    };
    format!("{} = {other}", demand.unwrap_or_default())
}

struct Writer<'a> {
    scene: &'a Scene<'a>,
    notation: Notation,
    /// The wires named so far, by their producer ends.
    wires: IndexSet<Port>,
    /// How many more values may be nested, which bounds the recursion.
    fuel: usize,
}

impl Writer<'_> {
    fn wire(&mut self, port: Port) -> String {
        format!("w{}", self.wires.insert_full(port).0 + 1)
    }

    fn producer(&mut self, port: Port) -> String {
        let kind = self.scene.net.kind(port);
        if kind.is_atom() {
            Symbol::of(self.scene, port, self.notation).text()
        } else if self.fuel == 0 || kind.is_consumer() || is_variable(self.scene.net, port) {
            self.wire(port)
        } else {
            self.fuel -= 1;
            self.value(port)
        }
    }

    fn value(&mut self, port: Port) -> String {
        let cell = self.scene.net.cell(port);
        let mut ports = Vec::new();
        if cell.kind() == Kind::Lambda {
            ports.push(if cell.erases() {
                "ε".to_owned()
            } else {
                self.wire(port.address().variable())
            });
        }
        ports.extend(inputs(self.scene.net, port).map(|input| self.producer(input)));
        self.agent(port, &ports)
    }

    /// A consumer, with `demand` in place of the wire on which it is needed.
    fn consumer(&mut self, port: Port, mut demand: Option<String>) -> String {
        let (net, at) = (self.scene.net, port.address());
        let mut ports: Vec<String> =
            inputs(net, port).skip(1).take(NESTED).map(|input| self.producer(input)).collect();
        let outputs = match net.kind(port) {
            Kind::Print => Vec::new(),
            Kind::FanIn => Side::BOTH.map(|side| at.branch(side)).to_vec(),
            _ => vec![at.port()],
        };
        for output in outputs {
            let demand = demand.take_if(|_| output == resolve(net, port));
            ports.push(demand.unwrap_or_else(|| self.wire(output)));
        }
        self.agent(port, &ports)
    }

    fn agent(&self, port: Port, ports: &[String]) -> String {
        let symbol = Symbol::of(self.scene, port, self.notation).text();
        if ports.is_empty() { symbol } else { format!("{symbol}({})", ports.join(", ")) }
    }
}
