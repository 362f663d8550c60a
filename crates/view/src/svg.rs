//! Drawing agents and wires. A picture and the steps of a page share all of it.

use fanmatch_net::{Kind, Side};
use html_escape::encode_text;

use crate::geometry::{
    HALF, ROW, caption, input_anchor, label, margin, output_anchor, text_width, width,
};
use crate::graph::{Agent, Graph, Output};
use crate::placement::Placement;
use crate::routing::Router;
use crate::symbol::is_fan;

pub(crate) const STYLE: &str = include_str!("page/net.css");

fn emphasis(is_needed: bool, is_active: bool) -> &'static str {
    match (is_needed, is_active) {
        (_, true) => " active",
        (true, false) => " needed",
        (false, false) => "",
    }
}

/// An agent about the origin.
pub(crate) fn glyph(agent: &Agent) -> String {
    let (kind, fill, half) = (agent.symbol.kind, agent.fill(), width(agent) / 2);
    let (outline, baseline) = match kind {
        Kind::FanIn => ("path d='M-26-16H26L0 16Z'".to_owned(), 0),
        Kind::FanOut => ("path d='M-26 16H26L0-16Z'".to_owned(), 11),
        Kind::Lambda | Kind::Apply | Kind::Neutral => ("circle r='16'".to_owned(), 5),
        _ => {
            let corner = if kind.is_atom() { HALF } else { 4 };
            (format!("rect x='-{half}' y='-16' width='{}' height='32' rx='{corner}'", 2 * half), 5)
        }
    };
    let [x, y] =
        if kind.is_consumer() { input_anchor(agent, 0) } else { output_anchor(Output::Value) };
    let beside = match kind {
        _ if agent.erases => "<path class='wire' d='M16 0h7'/><circle class='body' cx='30' r='7' fill='#fff'/><text class='small' x='30' y='3'>ε</text>".to_owned(),
        _ if is_fan(kind) && !caption(agent).is_empty() => {
            let (x, y) = (10 + text_width(caption(agent)) / 2, if kind == Kind::FanIn { 14 } else { -6 });
            format!("<text class='small' x='{x}' y='{y}'>{}</text>", encode_text(caption(agent)))
        }
        _ => String::new(),
    };
    let margin = margin(agent).into_iter().zip([("definition", -9), ("variable", 8)]);
    let margin: String = (margin.filter(|(text, _)| !text.is_empty()))
        .map(|(text, (class, y))| {
            format!("<text class='margin {class}' x='-18' y='{y}'>{}</text>", encode_text(&text))
        })
        .collect();
    let fan = agent.symbol.index.filter(|_| is_fan(kind));
    let fan = fan.map(|index| format!(" data-fan='{index}'")).unwrap_or_default();
    format!(
        "<g class='agent{}{}'{fan}><title>{}</title><{outline} class='body' fill='{fill}'/>{beside}{margin}\
         <circle class='principal' cx='{x}' cy='{y}' r='4'/><text y='{baseline}'>{}</text></g>",
        emphasis(agent.is_needed, agent.is_active),
        if agent.is_garbage { " garbage" } else { "" },
        encode_text(&agent.title()),
        encode_text(&label(agent)),
    )
}

/// All wires, the emphasised ones on top; and the left, top, width and height of the whole picture.
pub(crate) fn wires(graph: &Graph, placement: &Placement) -> (String, [i32; 4]) {
    let mut router = Router::new(graph, placement);
    let mut paths: Vec<(&str, String)> = Vec::new();
    for wire in &graph.wires {
        let is_variable = wire.output == Output::Variable;
        let class = match emphasis(wire.is_needed, wire.is_active) {
            "" if is_variable => " variable",
            emphasis => emphasis,
        };
        let (consumer, producer, route) = (wire.consumer, wire.producer, router.route(wire));
        // For the page: the agents at the two ends, and whether the wire carries on a variable's way.
        let leads_on = is_variable
            || matches!(graph.agents[producer].symbol.kind, Kind::FanIn | Kind::ControlIn);
        paths.push((
            class,
            format!("data-ends='{consumer} {producer} {}' d='{route}'", u8::from(leads_on)),
        ));
    }
    // A fan-in's output that nothing reachable consumes.
    for (number, _) in
        graph.agents.iter().enumerate().filter(|(_, agent)| agent.symbol.kind == Kind::FanIn)
    {
        for output in Side::BOTH.map(Output::Branch) {
            if !graph.wires.iter().any(|wire| wire.producer == number && wire.output == output) {
                let ([x, y], [dx, dy]) = (placement.centre(number), output_anchor(output));
                paths.push(("", format!("d='M{} {}v-8m-4 0h8'", x + dx, y + dy)));
            }
        }
    }
    paths.sort_by_key(|(class, _)| {
        [" variable", "", " needed", " active"].iter().position(|known| known == class)
    });
    let markup = paths
        .into_iter()
        .map(|(class, path)| format!("<path class='wire{class}' {path}/>"))
        .collect();
    let ([left, right], rows) =
        (router.extent, placement.0.iter().map(|spot| spot.row).max().unwrap_or(0));
    (markup, [left - 20, -30, right - left + 40, (rows + 1) * ROW + 20])
}

pub(crate) fn document(graph: &Graph, placement: &Placement) -> String {
    let (wires, [left, top, width, height]) = wires(graph, placement);
    let agents = graph.agents.iter().enumerate().map(|(number, agent)| {
        let [x, y] = placement.centre(number);
        format!("<g transform='translate({x} {y})'>{}</g>\n", glyph(agent))
    });
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='{left} {top} {width} {height}' width='{width}' height='{height}'>\n\
         <style>\n{STYLE}</style>\n<rect x='{left}' y='{top}' width='{width}' height='{height}' fill='#fff'/>\n{wires}\n{}</svg>\n",
        agents.collect::<String>(),
    )
}
