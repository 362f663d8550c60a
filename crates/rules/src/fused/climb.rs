//! A fan-out climbs the path, copying each `@` and crossing each fan-in, and annihilates.
//!
//! By the named rules each step would make a fan-out for the next to destroy.

use fanmatch_net::{Cell, FanIn, FanOut, Identity, Kind, Net, Side};

use super::Fans;
use crate::{Demand, Halt, Meeting, Rule, paper};

/// The run, where a fan-out is met. Returns whether it got as far as the partner.
#[inline(always)]
pub(super) fn climb(
    net: &mut Net,
    demand: &mut Demand<'_>,
    fans: &mut impl Fans,
) -> Result<bool, Halt> {
    let fan_out = net.fan_out::<Identity>(demand.met);
    let FanOut { mark: mut j, branches: [mut left, mut right], .. } = fan_out;
    let mut needed = demand.needed();
    net.prefetch(fan_out.at, [Net::NEARBY]);
    if net.is_fan_in(needed, j) && fans.equals_annihilate() {
        let end = paper::annihilate(net, net.fan_in(needed), fan_out);
        demand.rise(Rule::Annihilate.index());
        demand.face(net, end);
        return Ok(true);
    }
    net.free(fan_out.at);
    let end = loop {
        if net.kind(needed) == Kind::FanIn {
            let FanIn { at, mark: i, side } = net.fan_in::<Identity>(needed);
            let (ins, outs) = match fans.meet(net, demand.path.entries(), i, j) {
                Ok(Some(Meeting::Commute { ins, outs })) => (ins, outs),
                Ok(Some(Meeting::Annihilate)) => {
                    net.put(at, Cell::wire(side.other().of([left, right])));
                    demand.rise(Rule::Annihilate.index());
                    demand.face(net, side.of([left, right]));
                    return Ok(true);
                }
                undecided => break undecided.map(|_| false),
            };
            let ([first, second], other) = (net.take_cells(), side.other());
            net.put_fan_in(first, ins[0], left);
            net.put_fan_in(second, ins[1], right);
            net.put_fan_out(at, other.of(outs), [first.branch(other), second.branch(other)]);
            (j, left, right) = (side.of(outs), first.branch(side), second.branch(side));
            demand.rise(Rule::Commute.index());
        } else if net.kind(needed) == Kind::Apply {
            let (apply, [argument, copy]) = (net.apply(needed), net.take_cells());
            net.put_fan_in(argument, j, apply.argument);
            left = net.put(apply.at, Cell::apply(left, argument.branch(Side::Left)));
            right = net.put(copy, Cell::apply(right, argument.branch(Side::Right)));
            demand.rise(Rule::DuplicateApplication.index());
        } else {
            break Ok(false);
        }
        if demand.tally.fuel == 0 {
            break Ok(false);
        }
        needed = demand.needed();
    };
    std::hint::cold_path();
    // If nothing fired, this is the cell that was just freed, so the pair is as it was.
    let at = net.take_cell();
    let fan_out = net.put_fan_out(at, j, [left, right]);
    demand.face(net, fan_out);
    end
}
