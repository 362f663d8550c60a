//! Which agent of one state is which of the next, and which fan each fan came from.

use std::collections::HashMap;

use fanmatch_net::{Kind, Port};
use fanmatch_rules::Rule;
use serde::Serialize;

use crate::Step;
use crate::graph::{Agent, Graph};
use crate::symbol::is_fan;

/// How an agent came to be.
struct Birth {
    /// The first state that has it.
    state: u64,
    what: String,
    cause: String,
    parent: Option<usize>,
}

/// One line of a fan's history.
#[derive(Serialize)]
pub(super) struct Event {
    state: u64,
    agent: usize,
    text: String,
}

/// Gives each agent a number that lasts as long as the agent does.
#[derive(Default)]
pub(super) struct Lineage {
    births: Vec<Birth>,
    /// The numbers of the latest state's agents.
    numbers: Vec<usize>,
}

impl Lineage {
    /// The numbers of the agents of `graph`, which `before` has led to.
    pub(super) fn follow(&mut self, before: Option<(&Graph, &Step)>, graph: &Graph) -> Vec<usize> {
        // A rule reuses the cells of its pair, so those hold new agents. Only a reader lives on.
        let mut survivors: HashMap<(Port, Kind), Vec<usize>> = HashMap::new();
        for (agent, &number) in
            before.iter().flat_map(|(old, _)| old.agents.iter().zip(&self.numbers).rev())
        {
            let kind = agent.symbol.kind;
            if !agent.is_active || matches!(kind, Kind::Print | Kind::Read) {
                survivors.entry((agent.port, kind)).or_default().push(number);
            }
        }
        let old_numbers = std::mem::take(&mut self.numbers);
        for agent in &graph.agents {
            let survivor = survivors.get_mut(&(agent.port, agent.symbol.kind)).and_then(Vec::pop);
            self.numbers.push(survivor.unwrap_or_else(|| {
                self.births.push(birth(before, &old_numbers, agent));
                self.births.len() - 1
            }));
        }
        self.numbers.clone()
    }

    /// The ancestors of an agent of the latest state, oldest first.
    pub(super) fn history(&self, agent: usize) -> Vec<Event> {
        let line =
            std::iter::successors(Some(self.numbers[agent]), |&number| self.births[number].parent);
        let event = |agent: usize| {
            let Birth { state, what, cause, .. } = &self.births[agent];
            Event { state: *state, agent, text: format!("{what}, {cause}") }
        };
        let mut events: Vec<Event> = line.map(event).collect();
        events.reverse();
        events
    }
}

fn describe(agent: &Agent) -> String {
    match agent.symbol.kind {
        Kind::FanIn => format!("fan-in {}", agent.symbol.name()),
        Kind::FanOut => format!("fan-out {}", agent.symbol.name()),
        _ => agent.symbol.name(),
    }
}

fn birth(before: Option<(&Graph, &Step)>, old_numbers: &[usize], agent: &Agent) -> Birth {
    let what = describe(agent);
    let Some((old, step, pair)) = before.and_then(|(old, step)| Some((old, step, old.pair()?)))
    else {
        return Birth { state: 0, what, cause: "in the initial net".to_owned(), parent: None };
    };
    // A new fan is a copy of the pair's fan that faces its way, or else of the pair's only fan.
    let kind = |member: usize| old.agents[member].symbol.kind;
    let alike = pair.into_iter().find(|&member| kind(member) == agent.symbol.kind);
    let parent = alike.or_else(|| pair.into_iter().find(|&member| is_fan(kind(member))));
    let [needed, met] = pair.map(|member| describe(&old.agents[member]));
    let renamed =
        parent.is_some_and(|parent| old.agents[parent].symbol.index != agent.symbol.index);
    let verb = if renamed && step.rule == Some(Rule::Commute) { "a copy renamed" } else { "made" };
    let cause = format!("{verb} when {needed} met {met}");
    Birth { state: step.number, what, cause, parent: parent.map(|parent| old_numbers[parent]) }
}
