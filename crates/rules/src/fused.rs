//! Runs of interactions that fire as one step.
//!
//! On heavy terms nearly every interaction is in one of two runs: a λ passes up a chain of fans to
//! an `@`, or a fan-out climbs the demand path to its partner. A step here builds only the agents
//! that outlive its run, and counts the [named rules](crate::paper) that it stands for. Those rules
//! are the definition; this is tested against them.

use fanmatch_net::{Cell, FanIn, FanOut, Identity, Kind, Lambda, Mark, Net, Port, Side};
use fanmatch_syntax::Exhausted;

use crate::{Halt, Meeting, Rule, paper};

/// The end of the demand path, for a step that may fire several rules; see
/// [`RuleSystem::fuse`](crate::RuleSystem::fuse).
#[derive(Debug)]
#[non_exhaustive]
pub struct Demand<'a> {
    /// The net's root as a consumer of `p`, then the needed consumers, and then room.
    pub path: &'a mut [Port],
    /// The place of the last needed consumer.
    pub depth: usize,
    /// That consumer.
    pub needed: Port,
    /// What it faces.
    pub met: Port,
    /// The interactions still allowed.
    pub fuel: u64,
    /// The interactions so far, by [`Rule::index`].
    pub counts: &'a mut [u64; Rule::COUNT],
}

impl<'a> Demand<'a> {
    /// The demand whose last consumer is `path[depth]`.
    #[inline(always)]
    pub fn new(
        net: &Net,
        path: &'a mut [Port],
        depth: usize,
        fuel: u64,
        counts: &'a mut [u64; Rule::COUNT],
    ) -> Self {
        let needed = path[depth];
        Self { path, depth, needed, met: net.source(needed), fuel, counts }
    }

    /// The needed consumers, from `p` down.
    #[inline(always)]
    pub fn consumers(&self) -> &[Port] {
        self.path.get(1..self.depth + 1).unwrap_or_default()
    }

    /// A rule has used up the last consumer, so the one before it is the last.
    #[inline(always)]
    pub fn rise(&mut self, rule_index: usize) {
        self.counts[rule_index] += 1;
        (self.fuel, self.depth) = (self.fuel - 1, self.depth - 1);
        self.needed = self.path[self.depth];
    }

    /// The last consumer now faces `port`.
    #[inline(always)]
    pub fn face(&mut self, net: &mut Net, port: Port) {
        net.set_source(self.needed, port);
        self.met = port;
    }
}

/// How a system whose fans have identities decides a meeting.
pub(crate) trait Fans {
    /// Decides the meeting if it is plainly an annihilation, and says whether it was.
    fn annihilate_at_once(&mut self, i: Identity, j: Identity) -> bool;

    /// The fan-in `i` is the last of the consumers in `path`.
    fn meet(&mut self, net: &Net, path: &[Port], i: Identity, j: Identity)
    -> Result<Meeting, Halt>;
}

/// Either run, in a system whose fans have identities.
#[inline(always)]
pub(crate) fn with_identities(
    net: &mut Net,
    demand: &mut Demand<'_>,
    fans: &mut impl Fans,
) -> Result<bool, Halt> {
    if net.kind(demand.met) != Kind::FanOut {
        return lift_lambda(net, demand, |i: Identity, _| Ok(i));
    }
    let (kind, fan_out) = (net.kind(demand.needed), net.fan_out(demand.met));
    if kind == Kind::FanIn && fans.annihilate_at_once(net.fan_in(demand.needed).mark, fan_out.mark)
    {
        let end = paper::annihilate(net, net.fan_in(demand.needed), fan_out);
        demand.rise(Rule::Annihilate.index());
        demand.face(net, end);
        return Ok(true);
    } else if !matches!(kind, Kind::FanIn | Kind::Apply) {
        return Ok(false);
    }
    climb(net, demand, fans, fan_out).map(|()| true)
}

/// A λ passes up the fans at the end of the path, and the `@` above them takes the last copy.
///
/// Each fan would make a copy for the next to destroy, and the last a copy and a wire for β to
/// destroy. Returns whether it fired anything.
#[inline(always)]
pub(crate) fn lift_lambda<M: Mark>(
    net: &mut Net,
    demand: &mut Demand<'_>,
    past_lambda: impl Fn(M, Lambda) -> Result<M, Exhausted>,
) -> Result<bool, Halt> {
    if net.kind(demand.met) != Kind::Lambda {
        return Ok(false);
    }
    let mut lambda = net.lambda(demand.met);
    if net.kind(demand.needed) == Kind::Apply {
        let body = paper::beta(net, net.apply(demand.needed), lambda);
        demand.rise(Rule::Beta.index());
        demand.face(net, body);
        return Ok(true);
    }
    let mut has_fired = false;
    while net.kind(demand.needed) == Kind::FanIn && demand.fuel >= 2 {
        let FanIn { at, mark, side } = net.fan_in::<M>(demand.needed);
        let Ok(mark) = past_lambda(mark, lambda) else { break };
        demand.rise(Rule::DuplicateLambda.index());
        has_fired = true;
        if net.kind(demand.needed) == Kind::Apply {
            let apply = net.apply(demand.needed);
            let body = net.put_fan_in(apply.at, mark, lambda.body);
            net.put(at, lambda.around(body.branch(side.other())));
            if lambda.erases {
                net.free(lambda.at);
            } else {
                net.put_fan_out(lambda.at, mark, side.pair(apply.argument, at.variable()));
            }
            demand.rise(Rule::Beta.index());
            demand.face(net, body.branch(side));
            return Ok(true);
        }
        let body = net.add_fan_in(mark, lambda.body);
        net.put(at, lambda.around(body.branch(side.other())));
        if !lambda.erases {
            let copy = net.take_cell();
            net.put_fan_out(lambda.at, mark, side.pair(copy.variable(), at.variable()));
            lambda.at = copy;
        }
        lambda.body = body.branch(side);
    }
    if has_fired {
        let copy = net.put(lambda.at, lambda.around(lambda.body));
        demand.face(net, copy);
    }
    Ok(has_fired)
}

/// A fan-out climbs the path, copying each `@` and crossing each fan-in, and annihilates.
///
/// The fan-outs on the way are never built.
#[inline(always)]
fn climb(
    net: &mut Net,
    demand: &mut Demand<'_>,
    fans: &mut impl Fans,
    fan_out: FanOut<Identity>,
) -> Result<(), Halt> {
    let FanOut { at: cell, mark: mut j, branches: [mut left, mut right] } = fan_out;
    let end = loop {
        if net.kind(demand.needed) == Kind::FanIn {
            let fan_in = net.fan_in::<Identity>(demand.needed);
            let FanIn { at, mark: i, side } = fan_in;
            let (ins, outs) = match fans.meet(net, demand.consumers(), i, j) {
                Ok(Meeting::Commute { ins, outs }) => (ins, outs),
                Ok(Meeting::Annihilate) => {
                    let end = paper::annihilate(
                        net,
                        fan_in,
                        FanOut { branches: [left, right], ..fan_out },
                    );
                    demand.rise(Rule::Annihilate.index());
                    demand.face(net, end);
                    return Ok(());
                }
                Err(halt) => break Err(halt),
            };
            let ([first, second], other) = (net.take_cells(), side.other());
            net.put_fan_in(first, ins[0], left);
            net.put_fan_in(second, ins[1], right);
            net.put_fan_out(at, other.of(outs), [first.branch(other), second.branch(other)]);
            (j, left, right) = (side.of(outs), first.branch(side), second.branch(side));
            demand.rise(Rule::Commute.index());
        } else if net.kind(demand.needed) == Kind::Apply {
            let (apply, [argument, copy]) = (net.apply(demand.needed), net.take_cells());
            net.put_fan_in(argument, j, apply.argument);
            left = net.put(apply.at, Cell::apply(left, argument.branch(Side::Left)));
            right = net.put(copy, Cell::apply(right, argument.branch(Side::Right)));
            demand.rise(Rule::DuplicateApplication.index());
        } else {
            break Ok(());
        }
        if demand.fuel == 0 {
            break Ok(());
        }
    };
    std::hint::cold_path();
    let fan_out = net.put_fan_out(cell, j, [left, right]);
    demand.face(net, fan_out);
    end
}
