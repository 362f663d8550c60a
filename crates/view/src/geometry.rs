//! How large agents are, and where their wires attach.

use fanmatch_net::Kind;

use crate::atoms::shorten;
use crate::graph::{Agent, Output};

/// The distance between rows, and the least between the agents in one.
pub(crate) const ROW: i32 = 68;
pub(crate) const GAP: i32 = 18;
/// Half an agent's height.
pub(crate) const HALF: i32 = 16;
const LETTER: i32 = 8;
const LONGEST_LABEL: usize = 24;
const LONGEST_MARGIN: usize = 8;

pub(crate) fn label(agent: &Agent) -> String {
    let symbol = &agent.symbol;
    let text = match symbol.kind {
        Kind::FanIn | Kind::FanOut if symbol.history.is_some() => String::new(),
        Kind::FanIn | Kind::FanOut => symbol.index.unwrap_or_default().to_string(),
        Kind::Lambda if inner_name(agent).is_some() => {
            format!("λ{}", inner_name(agent).unwrap_or_default())
        }
        kind if kind.is_atom() => symbol.detail.clone(),
        _ => format!("{} {}", symbol.name(), symbol.detail),
    };
    shorten(text.trim_end(), LONGEST_LABEL)
}

/// A λ's variable, if it fits inside the circle.
fn inner_name(agent: &Agent) -> Option<&str> {
    let fits = |name: &&str| text_width(name) <= 2 * LETTER && agent.symbol.index.is_none();
    agent.label.variable.as_deref().filter(fits)
}

/// What is written to the left of an agent: its definition's name above, and a long variable below.
pub(crate) fn margin(agent: &Agent) -> [String; 2] {
    let short = |name: &String| shorten(name, LONGEST_MARGIN);
    let variable = agent.label.variable.iter().filter(|_| inner_name(agent).is_none());
    [
        agent.label.definition.iter().map(|name| short(name) + "=").collect(),
        variable.map(short).collect(),
    ]
}

/// What is written beside a fan, for want of room inside it.
pub(crate) fn caption(agent: &Agent) -> &str {
    agent.symbol.history.as_deref().unwrap_or(&agent.symbol.detail)
}

/// Characters from the East Asian blocks on are two letters wide.
pub(crate) fn text_width(text: &str) -> i32 {
    text.chars().map(|letter| if letter < '\u{2e80}' { LETTER } else { 2 * LETTER }).sum()
}

pub(crate) fn width(agent: &Agent) -> i32 {
    match agent.symbol.kind {
        Kind::FanIn | Kind::FanOut => 52.max(16 + 2 * text_width(caption(agent))),
        Kind::Lambda | Kind::Apply | Kind::Neutral => {
            let margins = margin(agent).map(|text| 2 * (HALF + text_width(&text)) - GAP);
            margins.into_iter().fold(if agent.erases { 76 } else { 44 }, i32::max)
        }
        _ => (text_width(&label(agent)) + 14).max(2 * HALF),
    }
}

/// Where an input's wire leaves the agent, from its centre.
pub(crate) fn input_anchor(agent: &Agent, input: usize) -> [i32; 2] {
    let side = if input == 0 { -1 } else { 1 };
    match agent.symbol.kind {
        Kind::Apply | Kind::Neutral => [11 * side, 11],
        Kind::FanOut => [16 * side, HALF],
        _ if input == 0 => [0, HALF],
        _ => [HALF, 8],
    }
}

pub(crate) fn output_anchor(output: Output) -> [i32; 2] {
    match output {
        Output::Value => [0, -HALF],
        Output::Variable => [HALF, 0],
        Output::Branch(side) => [side.of([-16, 16]), -HALF],
    }
}
