//! A net, its rules and its budget, run in slices.

use std::collections::HashSet;

use fanmatch_net::{Net, Path, Port, Table, encode};
use fanmatch_rules::{ReadBack, RuleSystem, Tally};
use fanmatch_syntax::{Budget, Exhausted, Names, Term};

use crate::memory::{Collector, make_room};
use crate::observer::{Audience, Nobody};
use crate::scheduler::{self, Pause};
use crate::{Observer, Scene, Statistics, Stop};

/// The budget is looked at between slices. They start short, so that a small term needs little room.
const SHORTEST_SLICE: u64 = 64;
const LONGEST_SLICE: u64 = 4096;
/// Planning may take this many steps more than a limit allows interactions, so that a short run
/// ends exactly when its interactions do.
const FREE_PLANNING: u64 = 1 << 16;

/// A term on its way to normal form under the rules `S`. It can be paused and resumed at any step.
#[derive(Debug)]
pub struct Machine<S: RuleSystem> {
    net: Net,
    system: S,
    reader: S::ReadBack,
    names: Names,
    /// `path[1..=depth]` are the needed consumers. `path[0]` is the net's root, as a consumer of `p`.
    path: Table<Port>,
    depth: usize,
    statistics: Statistics,
    collector: Collector,
    budget: Budget,
}

impl<S: RuleSystem> Machine<S> {
    /// The initial state `[M]` of `term`.
    pub fn new(term: &Term, mut system: S, budget: Budget) -> Result<Self, Exhausted> {
        let mut net = encode(term, &mut system, &budget)?;
        net.reserve(2, &budget)?;
        S::ReadBack::attach(&mut net);
        let mut path = Table::default();
        path.grow(64)?;
        let (reader, collector) = Default::default();
        let (names, statistics) = (term.names().clone(), Statistics::new(S::VOCABULARY));
        let statistics = Statistics { peak_agents: net.peak(), ..statistics };
        Ok(Self { net, system, reader, names, path, depth: 0, statistics, collector, budget })
    }

    /// Runs until the machine stops.
    pub fn run(&mut self) -> Stop {
        loop {
            if let Some(stop) = self.run_for(u64::MAX) {
                return stop;
            }
        }
    }

    /// Fires one rule. Returns the reason if no other can follow it.
    pub fn step(&mut self) -> Option<Stop> {
        self.run_for(1)
    }

    /// Fires up to `steps` rules, and finds the next active pair. Returns the reason if there is none.
    pub fn run_for(&mut self, steps: u64) -> Option<Stop> {
        self.run_with(steps, u64::MAX, &mut Nobody)
    }

    /// [`run_for`](Self::run_for), but it also pauses after about `steps` steps of planning. So it
    /// takes a bounded time, and may fire nothing.
    pub fn work_for(&mut self, steps: u64) -> Option<Stop> {
        self.run_with(steps, steps, &mut Nobody)
    }

    /// [`run_for`](Self::run_for) in view of an observer. Garbage is then collected only to stay
    /// within the budget, because collection renumbers identities.
    pub fn observe(&mut self, steps: u64, observer: &mut dyn Observer) -> Option<Stop> {
        self.run_with(steps, u64::MAX, observer)
    }

    fn run_with<O: Audience + ?Sized>(
        &mut self,
        steps: u64,
        planning: u64,
        observer: &mut O,
    ) -> Option<Stop> {
        let stop = self.slices(steps, planning, observer).err();
        self.statistics.peak_agents = self.net.peak();
        stop
    }

    fn slices<O: Audience + ?Sized>(
        &mut self,
        steps: u64,
        planning: u64,
        observer: &mut O,
    ) -> Result<(), Stop> {
        let pause_planning_at = self.statistics.planning.steps.saturating_add(planning);
        let pause_at = self.statistics.interactions.saturating_add(steps);
        let limit = self.budget.steps.unwrap_or(u64::MAX);
        loop {
            let done = self.statistics.interactions;
            let fuel = pause_at
                .min(limit)
                .saturating_sub(done)
                .min(done.clamp(SHORTEST_SLICE, LONGEST_SLICE));
            let budget = self.budget.less(self.reader.bytes() + size_of_val(&*self.path));
            if observer.watching().is_none() {
                self.collector.tidy(&mut self.net, &mut self.system, self.depth, &budget)?;
            }
            make_room(&mut self.net, &mut self.system, fuel as usize, &budget)?;
            self.reader.reserve(fuel as usize)?;
            let mut tally = Tally { counts: *self.statistics.by_rule, fuel };
            let (pause, depth) = scheduler::reduce(
                &mut self.net,
                &mut self.system,
                &mut self.reader,
                Path::new(&mut self.path, self.depth),
                &mut tally,
                &self.names,
                observer,
            );
            (self.depth, *self.statistics.by_rule) = (depth, tally.counts);
            self.statistics.interactions += fuel - tally.fuel;
            self.statistics.planning = self.system.planning();

            let planned = self.statistics.planning.steps;
            match pause {
                Pause::Planning if planned > limit.saturating_add(FREE_PLANNING) => {
                    return Err(Exhausted::Limit.into());
                }
                Pause::Planning if planned >= pause_planning_at => return Ok(()),
                Pause::Stopped(stop) => return Err(stop),
                Pause::PathFull => self.lengthen_path()?,
                Pause::OutOfFuel if self.statistics.interactions >= limit => {
                    return Err(Exhausted::Limit.into());
                }
                Pause::OutOfFuel if self.statistics.interactions >= pause_at => return Ok(()),
                Pause::OutOfFuel | Pause::Planning => {}
            }
        }
    }

    /// A path with more agents on it than the net has must be going round. Looking only now keeps
    /// the search for cycles out of the inner loop.
    fn lengthen_path(&mut self) -> Result<(), Stop> {
        if self.depth > self.net.held() {
            let mut seen = HashSet::new();
            self.depth =
                self.path[1..].iter().take_while(|port| seen.insert(port.address())).count();
            return Err(Stop::Cycle);
        }
        let more = self.path.len().min(1 << 19);
        let bytes = self.bytes() + more * size_of::<Port>();
        self.budget.check(bytes)?;
        Ok(self.path.grow_within(self.path.len() + more, self.budget.memory - bytes)?)
    }

    /// The machine as it stands.
    pub fn scene(&self) -> Scene<'_> {
        let path = self.path.get(1..=self.depth).unwrap_or_default();
        scheduler::scene(&self.net, &self.system, &self.reader, path, &self.names)
    }

    /// The rules, and what they remember.
    pub fn system(&self) -> &S {
        &self.system
    }

    /// The counts so far.
    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }

    /// The memory that the machine holds.
    pub fn bytes(&self) -> usize {
        self.net.bytes_with(0)
            + self.system.bytes()
            + self.reader.bytes()
            + size_of_val(&*self.path)
    }

    /// Replaces the budget, so that a machine that ran out can go on.
    pub fn set_budget(&mut self, budget: Budget) {
        self.budget = budget;
    }

    /// Runs to the end, and returns the term that was read back.
    pub fn into_normal_form(mut self) -> Result<Term, Stop> {
        match self.run() {
            Stop::NormalForm => {}
            stop => return Err(stop),
        }
        let Self { net, reader, names, budget, system, path, .. } = self;
        drop((system, path));
        reader.normal_form(&net, names, &budget.less(net.bytes_with(0)))?.ok_or(Stop::Stuck)
    }
}
