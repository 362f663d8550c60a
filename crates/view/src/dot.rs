//! Pictures for Graphviz.

use fanmatch_net::{Kind, Side};

use crate::atoms::shorten;
use crate::graph::{Agent, Graph, Output, Wire};

pub(crate) fn document(graph: &Graph) -> String {
    let mut lines = vec![
        "digraph net {".to_owned(),
        "  graph [ordering=out];".to_owned(),
        "  node [style=filled, fontname=\"sans-serif\", margin=0.04];".to_owned(),
        "  edge [dir=both, arrowsize=0.8];".to_owned(),
    ];
    lines.extend(graph.agents.iter().enumerate().map(|(number, agent)| node(number, agent)));
    lines.extend(graph.wires.iter().map(|wire| edge(graph, wire)));
    lines.join("\n") + "\n}\n"
}

/// Graphviz reads backslash escapes and character entities even inside quotes.
fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;"))
}

fn emphasis(is_needed: bool, is_active: bool) -> &'static str {
    match (is_needed, is_active) {
        (_, true) => ", color=\"#d6291e\", penwidth=3",
        (true, false) => ", color=\"#1f6fd0\", penwidth=2",
        (false, false) => "",
    }
}

fn node(number: usize, agent: &Agent) -> String {
    let shape = match agent.symbol.kind {
        Kind::FanIn => "invtriangle",
        Kind::FanOut => "triangle",
        Kind::Lambda | Kind::Apply | Kind::Neutral => "circle",
        _ => "box",
    };
    let label = quoted(&(shorten(&agent.title(), 60) + if agent.erases { " ε" } else { "" }));
    let emphasis = emphasis(agent.is_needed, agent.is_active);
    format!("  n{number} [label={label}, shape={shape}, fillcolor=\"{}\"{emphasis}];", agent.fill())
}

fn edge(graph: &Graph, wire: &Wire) -> String {
    let [consumer, producer] =
        [wire.consumer, wire.producer].map(|agent| graph.agents[agent].symbol.kind);
    let end = |is_principal: bool| if is_principal { "dot" } else { "none" };
    let tail = end(consumer.is_consumer() && wire.input == 0);
    let head = end(!producer.is_consumer() && wire.output == Output::Value);
    let from = match (consumer, wire.input) {
        (Kind::Apply | Kind::FanOut | Kind::Neutral, 0) => "sw",
        (_, 0) => "s",
        _ => "se",
    };
    let (to, style) = match wire.output {
        Output::Value => ("n", ""),
        Output::Branch(Side::Left) => ("nw", ""),
        Output::Branch(Side::Right) => ("ne", ""),
        Output::Variable => ("e", ", style=dashed, constraint=false"),
    };
    let emphasis = emphasis(wire.is_needed, wire.is_active);
    format!(
        "  n{}:{from} -> n{}:{to} [arrowtail={tail}, arrowhead={head}{style}{emphasis}];",
        wire.consumer, wire.producer
    )
}
