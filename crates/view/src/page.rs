//! A whole run as one page that needs nothing else.

mod cause;
mod choreography;
mod explain;
mod lineage;
mod meaning;

use fanmatch_engine::{AnyMachine, Stop};
use fanmatch_rules::{Marking, Rule};
use fanmatch_syntax::{Exhausted, Notation, Program};
use indexmap::IndexSet;
use serde::Serialize;
use serde_json::json;

use crate::atoms::{read_so_far, shorten};
use crate::graph::Graph;
use crate::text::Text;
use crate::trace::take_step;
use crate::{
    Crossing, Labels, MOST_AGENTS_DRAWN, MOST_AGENTS_IN_PAGE, MOST_STEPS_IN_PAGE, Step, TooLarge,
    geometry, svg,
};
use cause::Cause;
use choreography::Choreography;
use lineage::Lineage;
use meaning::Meaning;

const LONGEST_TEXT: usize = 4000;
/// Every state has one.
const LONGEST_READING: usize = 1000;

/// Every state of a run, and the steps between them.
#[derive(Debug)]
pub struct Recording {
    states: Vec<State>,
    stop: Stop,
    marking: Marking,
    notation: Notation,
    /// Where the run went wrong, should it turn out that it did.
    cause: Option<Cause>,
    /// Why the recording ends before the run does.
    cut: Option<TooLarge>,
}

#[derive(Debug)]
struct State {
    graph: Graph,
    read: Text,
    term: Option<Text>,
    binders_to_copy: Vec<u32>,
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
    /// The notation for the term that each net stands for, and for what has been read. By default it
    /// is the recording's.
    pub notation: Option<Notation>,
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
    read: String,
    /// What the net stands for, if that is short.
    term: Option<String>,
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
        Self::record(machine, None, Notation::Mlc)?.whole()
    }

    /// Runs `machine`, which was made from `program`, for as long as the page has room. The page
    /// has the program's names, and says where a failed run went wrong.
    pub fn of(program: &Program, machine: &mut dyn AnyMachine) -> Result<Self, TooLarge> {
        Self::in_notation(program, machine, Notation::Mlc)
    }

    /// [`of`](Self::of), with every term in `notation`: those in agents and equations too.
    pub fn in_notation(
        program: &Program,
        machine: &mut dyn AnyMachine,
        notation: Notation,
    ) -> Result<Self, TooLarge> {
        Self::record(machine, Some(program), notation)
    }

    /// The recording, if it goes to the end of the run.
    pub fn whole(self) -> Result<Self, TooLarge> {
        self.cut.map_or(Ok(self), Err)
    }

    fn record(
        machine: &mut dyn AnyMachine,
        program: Option<&Program>,
        notation: Notation,
    ) -> Result<Self, TooLarge> {
        let mut states: Vec<State> = Vec::new();
        let mut stop = machine.observe(0, &mut ());
        let (scene, mut agents) = (machine.scene(), 0);
        let (marking, mut graph) =
            (scene.marking, Graph::new(&scene, MOST_AGENTS_DRAWN, notation)?);
        let mut labels = program.map(|program| Labels::new(program, &scene)).unwrap_or_default();
        let mut meaning = Meaning::new(&scene);
        let free = meaning.as_ref().map(|meaning| meaning.free_names(&scene)).unwrap_or_default();
        let cut = loop {
            let (scene, labelled) = (machine.scene(), labels.attach(graph));
            agents += labelled.agents.len();
            if agents > MOST_AGENTS_IN_PAGE {
                break Some(TooLarge::Page(states.len() as u64 - 1));
            } else if states.len() as u64 > MOST_STEPS_IN_PAGE {
                break Some(TooLarge::Steps(MOST_STEPS_IN_PAGE));
            }
            let mut state = State {
                read: read_so_far(&scene),
                term: meaning.as_ref().and_then(|meaning| meaning.text(&scene, &labelled, &free)),
                binders_to_copy: cause::binders_to_copy(&scene),
                graph: labelled,
                step: None,
            };
            let pair = scene.pair();
            if stop.is_none() {
                (state.step, stop) = take_step(machine, &mut labels, notation);
            }
            let fired = state.step.as_ref().and_then(|step| step.rule).zip(pair);
            states.push(state);
            match fired {
                Some((rule, [needed, _])) => {
                    meaning =
                        meaning.and_then(|meaning| meaning.after(rule, needed, &machine.scene()));
                }
                None if stop.is_some() => break None,
                None => {}
            }
            graph = match Graph::new(&machine.scene(), MOST_AGENTS_DRAWN, notation) {
                Ok(graph) => graph,
                Err(too_large) => break Some(too_large),
            };
        };
        let is_papers =
            states.iter().any(|state| state.step.as_ref().is_some_and(|step| step.phi.is_some()));
        let cause = (program.filter(|_| is_papers))
            .and_then(|program| cause::mismatch(program.term()))
            .or_else(|| cause::capture(&machine.scene(), &states));
        let stop = stop.filter(|_| cut.is_none()).unwrap_or(Exhausted::Limit.into());
        Ok(Self { states, stop, marking, notation, cause, cut })
    }

    /// Why the machine stopped.
    pub fn stop(&self) -> Stop {
        self.stop
    }

    /// The page. `title` says what was run; like all names, it stays text.
    pub fn to_html(&self, title: &str, ending: &Ending) -> String {
        let mut glyphs: IndexSet<String> = IndexSet::new();
        let (mut lineage, mut choreography) = (Lineage::default(), Choreography::default());
        let (mut frames, notation) = (Vec::new(), ending.notation.unwrap_or(self.notation));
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
                read: shorten(&state.read.write(notation), LONGEST_READING),
                term: state.term.as_ref().map(|term| term.write(notation)),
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
        let has_stopped = self.stop != Stop::NormalForm && self.cut.is_none();
        let failure = has_stopped.then(|| self.stop.to_string()).or_else(|| ending.fault.clone());
        let went_wrong = matches!(self.stop, Stop::Stuck | Stop::Cycle) || ending.fault.is_some();
        let run = json!({
            "title": shorten(title, LONGEST_TEXT),
            "glyphs": glyphs.into_iter().collect::<Vec<_>>(),
            "frames": frames,
            "hasPhi": self.marking == Marking::Identities,
            "hasHistories": self.marking == Marking::Histories,
            "normalForm": ending.normal_form.as_deref().map(|text| shorten(text, LONGEST_TEXT)),
            "failure": failure,
            "cause": self.cause.as_ref().filter(|_| went_wrong),
            "cut": self.cut.map(|cut| cut.to_string()),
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
