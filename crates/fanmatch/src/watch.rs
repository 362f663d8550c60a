//! The search for a loop, beside an engine and at little cost to it.

use fanmatch_rewrite::{Finding, LoopSearch, Recurrence};
use fanmatch_syntax::{Budget, Program};

/// The engine's steps for each of the search's, which take some twenty times as long.
const RATIO: u64 = 1024;
/// The search's shortest turn. So it takes none beside a short run.
const TURN: u64 = 512;
const MOST_BYTES: usize = 8 << 20;

enum State {
    Waiting,
    Searching(Box<LoopSearch>),
    Over,
}

pub(crate) struct Watch<'a> {
    program: &'a Program,
    state: State,
    budget: Budget,
}

impl<'a> Watch<'a> {
    pub(crate) fn new(program: &'a Program, is_wanted: bool, budget: &Budget) -> Self {
        // Whoever sets a limit may want the counts at that limit.
        let state = if is_wanted && budget.steps.is_none() { State::Waiting } else { State::Over };
        Self {
            program,
            state,
            budget: budget.clone().with_memory(MOST_BYTES.min(budget.memory / 16)),
        }
    }

    /// Lets the search catch up with an engine that has done `work`.
    pub(crate) fn keep_up(&mut self, work: u64) -> Option<Recurrence> {
        // To take in the term is a step for each node.
        let allowed = (work / RATIO).checked_sub(self.program.term().nodes().len() as u64 / 2)?;
        if matches!(self.state, State::Waiting) && allowed >= TURN {
            let search = LoopSearch::new(self.program, self.budget.clone());
            self.state = search.map_or(State::Over, |search| State::Searching(Box::new(search)));
        }
        let State::Searching(search) = &mut self.state else { return None };
        let turn = Some(allowed.saturating_sub(search.steps())).filter(|&turn| turn >= TURN)?;
        let finding = search.run_for(turn).transpose()?;
        self.state = State::Over;
        if let Ok(Finding::Loops(recurrence)) = finding { Some(recurrence) } else { None }
    }
}
