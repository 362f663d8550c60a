//! The source's names, kept on agents as they are copied.

use std::collections::HashMap;

use fanmatch_engine::{Observer, Scene};
use fanmatch_net::{Address, Kind, Port};
use fanmatch_rules::Rule;
use fanmatch_syntax::{Node, Notation, Program};

use crate::atoms::legible;
use crate::graph::{Graph, Label, Output};

/// The names of a net's λs and definitions. It must [observe](Observer) every step of the run.
#[derive(Clone, Debug, Default)]
pub struct Labels {
    labels: HashMap<Address, Label>,
    pair: Option<[Port; 2]>,
}

impl Labels {
    /// The names in `program`, for a machine that has yet to take a step. There are none if its net
    /// is of some other term.
    pub fn new(program: &Program, scene: &Scene<'_>) -> Self {
        let mut labels = Self::default();
        let Ok(graph) = Graph::new(scene, usize::MAX, Notation::Mlc) else { return labels };
        // A graph's agents are in the prefix order of the term.
        let of_kinds = |kinds: &'static [Kind]| {
            graph.agents.iter().enumerate().filter(|(_, agent)| kinds.contains(&agent.symbol.kind))
        };
        let shape = program.term().nodes().iter().filter_map(|node| match node {
            Node::Lambda => Some(Kind::Lambda),
            Node::Apply => Some(Kind::Apply),
            _ => None,
        });
        if !shape.eq(of_kinds(&[Kind::Lambda, Kind::Apply]).map(|(_, agent)| agent.symbol.kind)) {
            return labels;
        }
        let name = |ordinal: usize| program.binder_name(ordinal).map(legible);
        for (ordinal, (_, lambda)) in of_kinds(&[Kind::Lambda]).enumerate() {
            labels.labels.entry(lambda.port.address()).or_default().variable = name(ordinal);
        }
        let redexes = of_kinds(&[Kind::Apply]).take(program.definitions());
        let ordinals: HashMap<usize, usize> = redexes.map(|(apply, _)| apply).zip(0..).collect();
        for wire in
            graph.wires.iter().filter(|wire| wire.input == 1 && wire.output == Output::Value)
        {
            if let Some(&ordinal) = ordinals.get(&wire.consumer) {
                let top = graph.agents[wire.producer].port.address();
                labels.labels.entry(top).or_default().definition = name(ordinal);
            }
        }
        labels
    }

    pub(crate) fn attach(&self, mut graph: Graph) -> Graph {
        for agent in &mut graph.agents {
            if matches!(agent.symbol.kind, Kind::Lambda | Kind::Apply) {
                agent.label = self.labels.get(&agent.port.address()).cloned().unwrap_or_default();
            }
        }
        graph
    }
}

impl Observer for Labels {
    fn before(&mut self, scene: &Scene<'_>) {
        self.pair = scene.pair();
    }

    /// A λ's copies are in the needed agent's cell, and wherever the demand now leads.
    fn after(&mut self, rule: Rule, scene: &Scene<'_>) {
        let Some([needed, met]) = self.pair.take() else { return };
        self.labels.remove(&needed.address());
        let Some(label) = self.labels.remove(&met.address()) else { return };
        if matches!(rule, Rule::DuplicateLambda | Rule::PassLambda(_)) {
            let copies = scene.pair().map(|[_, copy]| copy).into_iter().chain([needed]);
            for copy in copies.filter(|&copy| scene.net.kind(copy) == Kind::Lambda) {
                self.labels.insert(copy.address(), label.clone());
            }
        }
    }
}
