//! A λ passes up the fans at the end of the path, and the `@` above them takes the last copy.
//!
//! By the named rules each fan would make a copy for the next to destroy, and the last a copy and a
//! wire for β to destroy.

use fanmatch_net::{Cell, FanIn, Identity, Kind, Lambda, Level, Mark, Net};
use fanmatch_syntax::Exhausted;

use super::Fans;
use crate::{Demand, Rule, paper};

/// The run, where a λ is met and fans have identities. Returns whether it got as far as β.
#[inline(always)]
pub(super) fn with_identities(net: &mut Net, demand: &mut Demand<'_>, fans: &impl Fans) -> bool {
    // These systems have no levels, and saying so spares reading and writing one.
    let mut lambda = Lambda { level: Level(0), ..net.lambda(demand.met) };
    if net.kind(demand.needed()) == Kind::Apply {
        let body = paper::beta(net, net.apply(demand.needed()), lambda);
        demand.rise(Rule::Beta.index());
        demand.face(net, body);
        return true;
    } else if net.kind(demand.needed()) != Kind::FanIn {
        return false;
    }
    let fan = net.fan_in::<Identity>(demand.needed());
    if net.kind(lambda.body) == Kind::Wire {
        let wire = net.address(lambda.body);
        lambda.body = net.source(wire);
        net.free(wire);
    }
    lambda.body == lambda.at.variable()
        && fans.equals_annihilate()
        && lift_variable(net, demand, lambda)
        || lift(net, demand, fan, lambda, |i, _| Ok(i))
}

/// The run, where fans carry other marks. `past_lambda` says what becomes of a mark that crosses a
/// λ. Returns whether it fired anything.
#[inline(always)]
pub(crate) fn with_marks<M: Mark>(
    net: &mut Net,
    demand: &mut Demand<'_>,
    past_lambda: impl Fn(M, Lambda) -> Result<M, Exhausted>,
) -> bool {
    let (needed, met, fuel) = (demand.needed(), demand.met, demand.tally.fuel);
    if (net.kind(needed), net.kind(met)) == (Kind::FanIn, Kind::Lambda) {
        lift(net, demand, net.fan_in(needed), net.lambda(met), past_lambda);
    }
    demand.tally.fuel < fuel
}

/// Returns whether it got as far as β.
#[inline(always)]
fn lift<M: Mark>(
    net: &mut Net,
    demand: &mut Demand<'_>,
    mut fan: FanIn<M>,
    mut lambda: Lambda,
    past_lambda: impl Fn(M, Lambda) -> Result<M, Exhausted>,
) -> bool {
    // A chain of one fan is the commonest, and is quicker outside the loop.
    if let Ok(mark) = past_lambda(fan.mark, lambda)
        && net.kind(demand.path.before_last()) == Kind::Apply
    {
        apply_copy(net, demand, FanIn { mark, ..fan }, lambda);
        return true;
    }
    while let Ok(mark) = past_lambda(fan.mark, lambda) {
        if net.kind(demand.path.before_last()) == Kind::Apply {
            apply_copy(net, demand, FanIn { mark, ..fan }, lambda);
            return true;
        }
        lambda = pass_copy(net, demand, FanIn { mark, ..fan }, lambda);
        if net.kind(demand.needed()) != Kind::FanIn || demand.tally.fuel < 2 {
            break;
        }
        fan = net.fan_in(demand.needed());
    }
    std::hint::cold_path();
    let copy = net.put(lambda.at, lambda.around(lambda.body));
    demand.face(net, copy);
    false
}

/// [`paper::duplicate_lambda`], but the needed copy is returned and not yet built.
#[inline(always)]
fn pass_copy<M: Mark>(
    net: &mut Net,
    demand: &mut Demand<'_>,
    FanIn { at, mark, side }: FanIn<M>,
    lambda: Lambda,
) -> Lambda {
    demand.rise(Rule::DuplicateLambda.index());
    let body = net.add_fan_in(mark, lambda.body);
    net.put(at, lambda.around(body.branch(side.other())));
    let mut copy = Lambda { body: body.branch(side), ..lambda };
    if !lambda.erases {
        copy.at = net.take_cell();
        net.put_fan_out(lambda.at, mark, side.pair(copy.at.variable(), at.variable()));
    }
    copy
}

/// [`paper::duplicate_lambda`] and then [`paper::beta`].
#[inline(always)]
fn apply_copy<M: Mark>(
    net: &mut Net,
    demand: &mut Demand<'_>,
    FanIn { at, mark, side }: FanIn<M>,
    lambda: Lambda,
) {
    demand.rise(Rule::DuplicateLambda.index());
    let apply = net.apply(demand.needed());
    let body = net.put_fan_in(apply.at, mark, lambda.body);
    net.put(at, lambda.around(body.branch(side.other())));
    if lambda.erases {
        net.free(lambda.at);
    } else {
        net.put_fan_out(lambda.at, mark, side.pair(apply.argument, at.variable()));
    }
    demand.rise(Rule::Beta.index());
    demand.face(net, body.branch(side));
}

/// The run for a λ whose body is its variable. After β each fan-in on that body would at once
/// annihilate with the fan-out on that variable, so neither is built.
///
/// Returns whether it fired, which it does only if there is an `@` and fuel for all of it.
#[inline(always)]
fn lift_variable(net: &mut Net, demand: &mut Demand<'_>, lambda: Lambda) -> bool {
    let most = (demand.tally.fuel - 1) / 2;
    let mut consumers = (0..=most).zip(demand.path.entries().iter().rev());
    let Some((fans, &apply)) = consumers.find(|&(_, &port)| net.kind(port) != Kind::FanIn) else {
        return false;
    };
    if net.kind(apply) != Kind::Apply {
        return false;
    }
    for _ in 0..fans {
        let at = net.address(demand.needed());
        net.put(at, Cell::lambda(at.variable()));
        demand.rise(Rule::DuplicateLambda.index());
    }
    let apply = net.apply(apply);
    net.free(lambda.at);
    net.free(apply.at);
    demand.rise(Rule::Beta.index());
    demand.tally.add(Rule::Annihilate.index(), fans);
    demand.face(net, apply.argument);
    true
}
