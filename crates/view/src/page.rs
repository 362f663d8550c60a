//! A whole run as one page that needs nothing else.

mod explain;
mod lineage;

use fanmatch_engine::{AnyMachine, Stop};
use fanmatch_rules::{Marking, Rule};
use indexmap::IndexSet;
use serde::Serialize;
use serde_json::json;

use crate::atoms::{read_so_far, shorten};
use crate::graph::Graph;
use crate::placement::{Placement, Spot};
use crate::trace::take_step;
use crate::{
    Crossing, MOST_AGENTS_DRAWN, MOST_AGENTS_IN_PAGE, MOST_STEPS_IN_PAGE, Step, TooLarge, geometry,
    svg,
};
use lineage::Lineage;

const LONGEST_TEXT: usize = 4000;

/// Every state of a run, and the steps between them.
#[derive(Debug)]
pub struct Recording {
    states: Vec<State>,
    stop: Stop,
    marking: Marking,
}

#[derive(Debug)]
struct State {
    graph: Graph,
    read: String,
    /// What happens to this state.
    step: Option<Step>,
}

/// What is known of a run's end beyond why the machine stopped.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Ending {
    /// The term's normal form.
    pub normal_form: Option<String>,
    /// What a check found wrong with the machine's own answer.
    pub fault: Option<String>,
}

/// A state as the page's script takes it.
#[derive(Serialize)]
struct Frame<'a> {
    /// For each agent: its lasting number, its glyph's number, and its centre.
    agents: Vec<[i32; 4]>,
    wires: String,
    bounds: [i32; 4],
    /// Which of the agents is the needed one of the active pair.
    focus: Option<usize>,
    read: &'a str,
    rule: Option<String>,
    beta: bool,
    explanation: Option<&'static str>,
    equation: Option<&'a str>,
    phi: Option<[[u32; 3]; 2]>,
    crossing: Option<&'a Crossing>,
}

impl Recording {
    /// Runs `machine` to its end.
    pub fn new(machine: &mut dyn AnyMachine) -> Result<Self, TooLarge> {
        let mut states: Vec<State> = Vec::new();
        let mut agents = 0;
        let mut stop = machine.observe(0, &mut ());
        loop {
            let scene = machine.scene();
            let (graph, read, marking) =
                (Graph::new(&scene, MOST_AGENTS_DRAWN)?, read_so_far(&scene), scene.marking);
            agents += graph.agents.len();
            if agents > MOST_AGENTS_IN_PAGE {
                return Err(TooLarge::Page(states.len() as u64 - 1));
            } else if states.len() as u64 > MOST_STEPS_IN_PAGE {
                return Err(TooLarge::Steps(MOST_STEPS_IN_PAGE));
            }
            let mut step = None;
            if stop.is_none() {
                (step, stop) = take_step(machine);
            }
            let fired = step.as_ref().is_some_and(|step| step.rule.is_some());
            states.push(State { graph, read, step });
            if let (Some(stop), false) = (stop, fired) {
                return Ok(Self { states, stop, marking });
            }
        }
    }

    /// Why the machine stopped.
    pub fn stop(&self) -> Stop {
        self.stop
    }

    /// The page. `title` says what was run; like all names, it stays text.
    pub fn to_html(&self, title: &str, ending: &Ending) -> String {
        let mut glyphs: IndexSet<String> = IndexSet::new();
        let (mut lineage, mut choreography) = (Lineage::default(), Choreography::default());
        let mut frames = Vec::new();
        let mut previous: Option<&State> = None;
        for state in &self.states {
            let numbers = lineage.follow(
                previous.and_then(|state| Some((&state.graph, state.step.as_ref()?))),
                &state.graph,
            );
            let placement = choreography.place(&state.graph, &numbers);
            let agents = state.graph.agents.iter().zip(&numbers).zip(&placement.0).map(
                |((agent, &number), spot)| {
                    [
                        number as i32,
                        glyphs.insert_full(svg::glyph(agent)).0 as i32,
                        spot.x,
                        spot.row * geometry::ROW,
                    ]
                },
            );
            let rule = state.step.as_ref().and_then(|step| step.rule);
            let (wires, bounds) = svg::wires(&state.graph, &placement);
            frames.push(Frame {
                agents: agents.collect(),
                wires,
                bounds,
                focus: state.graph.pair().map(|[needed, _]| needed),
                read: &state.read,
                rule: rule.map(|rule| rule.to_string()),
                beta: rule == Some(Rule::Beta),
                explanation: rule.map(|rule| explain::rule(rule, self.marking)),
                equation: state.step.as_ref().map(|step| step.equation.as_str()),
                phi: state.step.as_ref().and_then(Step::triples),
                crossing: state.step.as_ref().and_then(|step| step.crossing.as_ref()),
            });
            previous = Some(state);
        }
        let culprit =
            previous.and_then(|state| state.graph.pair()).filter(|_| self.stop == Stop::Stuck);
        let failure = (self.stop != Stop::NormalForm).then(|| self.stop.to_string());
        let run = json!({
            "title": shorten(title, LONGEST_TEXT),
            "glyphs": glyphs.into_iter().collect::<Vec<_>>(),
            "frames": frames,
            "hasPhi": self.marking == Marking::Identities,
            "hasHistories": self.marking == Marking::Histories,
            "normalForm": ending.normal_form.as_deref().map(|text| shorten(text, LONGEST_TEXT)),
            "failure": failure.or_else(|| ending.fault.clone()),
            "history": culprit.map(|[_, met]| lineage.history(met)),
        });
        // With no `<` in it, the data can neither end its element nor begin a comment.
        let run = run.to_string().replace('<', "\\u003c");
        format!(
            include_str!("page/page.html"),
            style = [svg::STYLE, include_str!("page/page.css")].concat(),
            script = include_str!("page/page.js"),
            run = run,
        )
    }
}

/// Keeps agents where they were, until that has made the picture much worse than a new one would be.
#[derive(Default)]
struct Choreography {
    /// Each agent's latest spot, by its lasting number.
    spots: Vec<Option<Spot>>,
    /// The tangle for each agent, when a new layout was last tried.
    usual_tangle: i32,
}

impl Choreography {
    fn place(&mut self, graph: &Graph, numbers: &[usize]) -> Placement {
        let former: Vec<Option<Spot>> =
            numbers.iter().map(|&number| self.spots.get(number).copied().flatten()).collect();
        let mut placement = Placement::following(graph, &former);
        let (tangle, count) = (placement.tangle(graph), numbers.len() as i32);
        if self.spots.is_empty() || 4 * tangle > 5 * self.usual_tangle * count {
            let afresh = Placement::afresh(graph);
            let untangled = afresh.tangle(graph);
            self.usual_tangle = untangled / count;
            if self.spots.is_empty() || 3 * tangle > 4 * untangled {
                placement = afresh;
            }
        }
        self.spots
            .resize(self.spots.len().max(numbers.iter().max().map_or(0, |last| last + 1)), None);
        numbers
            .iter()
            .zip(&placement.0)
            .for_each(|(&number, &spot)| self.spots[number] = Some(spot));
        placement
    }
}
