//! Γ: from a term to a net.
//!
//! The paper puts a fan at each application whose two sides share a variable. Those applications
//! are the lowest common ancestors of the variable's neighbouring occurrences, so one walk and a
//! binary search for each occurrence find them all, without any sets of free variables.

use fanmatch_syntax::{Budget, Depth, Event, Exhausted, Term};

use crate::{Address, Cell, Level, Net, Port, Side, Width};

/// A place in a term.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Site {
    /// How many arguments enclose it.
    pub level: Level,
    /// How many λs enclose it.
    pub depth: Depth,
}

/// A net that is being built under a budget.
#[derive(Debug)]
pub struct Growing<'budget> {
    net: Net,
    budget: &'budget Budget,
    reserved: usize,
    /// What the encoder's own tables hold.
    tables: usize,
}

impl Growing<'_> {
    /// The net, with room for one more agent.
    #[inline]
    pub fn room(&mut self) -> Result<&mut Net, Exhausted> {
        if self.reserved == 0 {
            self.reserved = self.net.held().clamp(64, 4096);
            self.net.reserve(self.reserved, &self.budget.less(self.tables))?;
        }
        self.reserved -= 1;
        Ok(&mut self.net)
    }
}

/// What a rule system puts between a binder and its variable's occurrences.
pub trait Encoding {
    /// The cells that the system's fans need.
    const WIDTH: Width = Width::Narrow;

    /// Whether λ and `@` carry the level of their site.
    const LEVELLED: bool = false;

    /// Adds the fan-in that shares the variable of the λ at `binder` at the application `at`.
    /// Its source is connected later.
    fn fan(&mut self, net: &mut Net, binder: Site, at: Site) -> Result<Address, Exhausted>;

    /// Leads `source` from a binder or a fan down to the next fan or an occurrence.
    fn descend(
        &mut self,
        net: &mut Growing<'_>,
        source: Port,
        from: Site,
        to: Site,
    ) -> Result<Port, Exhausted> {
        let _ = (net, from, to);
        Ok(source)
    }

    /// Ends the way from the λ at `binder` to its variable's occurrence `at`.
    fn occur(
        &mut self,
        net: &mut Growing<'_>,
        source: Port,
        binder: Site,
        at: Site,
    ) -> Result<Port, Exhausted> {
        let _ = (net, binder, at);
        Ok(source)
    }
}

/// The net of `term`, with the term's value at its root.
pub fn encode<E: Encoding>(
    term: &Term,
    encoding: &mut E,
    budget: &Budget,
) -> Result<Net, Exhausted> {
    let net = Growing { net: Net::new(E::WIDTH), budget, reserved: 0, tables: 0 };
    // A small term then grows no table.
    let (binders, applications, occurrences) =
        (Vec::with_capacity(16), Vec::with_capacity(16), Vec::with_capacity(16));
    let mut encoder = Encoder { encoding, net, binders, applications, occurrences };
    let mut demand =
        Demand { consumer: Port::NONE.address(), is_argument: false, site: Site::default() };
    for (position, event) in term.walk().enumerate() {
        demand = encoder.visit(event, position, demand)?;
        if position % 4096 == 4095 {
            encoder.net.tables = encoder.bytes();
            budget.less(encoder.net.net.bytes_with(0)).claim(encoder.net.tables)?;
        }
    }
    Ok(encoder.net.net)
}

/// An input that is not yet connected.
#[derive(Clone, Copy)]
struct Demand {
    consumer: Address,
    is_argument: bool,
    site: Site,
}

#[derive(Clone, Copy)]
struct Application {
    at: Address,
    site: Site,
    position: usize,
}

struct Binder {
    at: Address,
    site: Site,
    /// The variable's latest occurrence, and its position.
    latest: Option<(u32, usize)>,
}

#[derive(Clone, Copy)]
struct Occurrence {
    demand: Demand,
    /// The occurrence before this one, and the application at which the two part.
    previous: Option<(u32, Application)>,
}

/// What wants a variable: one occurrence, or a fan that serves several.
#[derive(Clone, Copy)]
struct User {
    demand: Demand,
    is_occurrence: bool,
}

struct Encoder<'a, E> {
    encoding: &'a mut E,
    net: Growing<'a>,
    /// The λs and applications that enclose the walk, outermost first.
    binders: Vec<Binder>,
    applications: Vec<Application>,
    occurrences: Vec<Occurrence>,
}

impl<E: Encoding> Encoder<'_, E> {
    fn bytes(&self) -> usize {
        size_of_val(self.binders.as_slice())
            + size_of_val(self.applications.as_slice())
            + size_of_val(self.occurrences.as_slice())
    }

    /// Meets `demand` with the subterm that begins, and returns the demand on the next one.
    fn visit(
        &mut self,
        event: Event,
        position: usize,
        demand: Demand,
    ) -> Result<Demand, Exhausted> {
        let site = demand.site;
        match event {
            Event::Lambda => {
                let at = self.add(Cell::erasing_lambda(Port::NONE), demand)?;
                self.binders.push(Binder { at, site, latest: None });
                let site = Site { depth: Depth(site.depth.0 + 1), ..site };
                return Ok(Demand { consumer: at, is_argument: false, site });
            }
            Event::Apply => {
                let at = self.add(Cell::apply(Port::NONE, Port::NONE), demand)?;
                self.applications.push(Application { at, site, position });
                return Ok(Demand { consumer: at, is_argument: false, site });
            }
            Event::Argument => {
                let Application { at, site, .. } = self.applications[self.applications.len() - 1];
                let site = Site { level: site.level.shifted(crate::Offset(1))?, ..site };
                return Ok(Demand { consumer: at, is_argument: true, site });
            }
            Event::Free(name) => drop(self.add(Cell::free(name), demand)?),
            Event::Bound(depth) => self.note_occurrence(depth, position, demand),
            Event::EndApply => drop(self.applications.pop()),
            Event::EndLambda => self.share_variable()?,
        }
        Ok(demand)
    }

    fn add(&mut self, cell: Cell, demand: Demand) -> Result<Address, Exhausted> {
        let level = if E::LEVELLED { demand.site.level } else { Level(0) };
        let at = self.net.room()?.add(cell.at_level(level));
        self.connect(demand, at.port());
        Ok(at)
    }

    fn connect(&mut self, demand: Demand, port: Port) {
        if demand.is_argument {
            self.net.net.set_second(demand.consumer, port);
        } else {
            self.net.net.set_source(demand.consumer, port);
        }
    }

    fn note_occurrence(&mut self, binder: Depth, position: usize, demand: Demand) {
        let latest = &mut self.binders[binder.0 as usize].latest;
        let previous =
            latest.replace((self.occurrences.len() as u32, position)).map(|(previous, then)| {
                let common =
                    self.applications.partition_point(|application| application.position < then);
                (previous, self.applications[common - 1])
            });
        self.occurrences.push(Occurrence { demand, previous });
    }

    /// Ψ for the innermost λ: joins its occurrences from the right, deeper partings first.
    fn share_variable(&mut self) -> Result<(), Exhausted> {
        let Some(Binder { at, site, latest: Some((mut next, _)) }) = self.binders.pop() else {
            return Ok(());
        };
        let mut arguments: Vec<(User, Application)> = Vec::new();
        let user = loop {
            let Occurrence { demand, previous } = self.occurrences[next as usize];
            let mut user = User { demand, is_occurrence: true };
            let outer = previous.map(|(_, parting)| parting.position);
            while let Some((argument, parting)) =
                arguments.pop_if(|(_, inner)| Some(inner.position) > outer)
            {
                let fan = self.encoding.fan(self.net.room()?, site, parting.site)?;
                self.serve(argument, fan.branch(Side::Left), parting.site, site)?;
                self.serve(user, fan.branch(Side::Right), parting.site, site)?;
                let demand = Demand { consumer: fan, is_argument: false, site: parting.site };
                user = User { demand, is_occurrence: false };
            }
            let Some((previous, parting)) = previous else { break user };
            arguments.push((user, parting));
            next = previous;
        };
        // The variable is used after all, so no ε stands at it.
        self.net.net.set_second(at, Port::NONE);
        self.serve(user, at.variable(), site, site)
    }

    fn serve(
        &mut self,
        user: User,
        source: Port,
        from: Site,
        binder: Site,
    ) -> Result<(), Exhausted> {
        let mut port = self.encoding.descend(&mut self.net, source, from, user.demand.site)?;
        if user.is_occurrence {
            port = self.encoding.occur(&mut self.net, port, binder, user.demand.site)?;
        }
        self.connect(user.demand, port);
        Ok(())
    }
}
