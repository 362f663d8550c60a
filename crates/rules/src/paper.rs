//! The paper's nine pure rules and its one effectful rule, in its order.
//!
//! Each returns the port that now serves the needed agent's consumer. A rule puts new agents where
//! the old ones were, so that a consumer elsewhere finds the new agent through the port it holds.
//!
//! Rules that only copy a fan are generic over its [`Mark`], and serve the oracles as well.

use fanmatch_net::{Address, Apply, Cell, FanIn, FanOut, Lambda, Mark, Net, Port, Read, Side};

/// `r_C[x] ⋈ λ[a_y, r_C[λy.[ ]](x)]`, where `y` is fresh.
///
/// The binder is named here, once. If a fan copies the context later, two copies of the binder can
/// end up nested, and the inner one captures the outer one's variable.
#[inline(always)]
pub fn read_lambda(net: &mut Net, read: Read, lambda: Lambda, fresh: u32) -> Port {
    net.put(lambda.at, Cell::bound(fresh));
    let context = net.add(Cell::under(read.context, lambda.at));
    net.put(read.at, Cell::read(lambda.body, context.port()))
}

/// `@[x, y] ⋈ λ[x, y]`
#[inline(always)]
pub fn beta(net: &mut Net, apply: Apply, lambda: Lambda) -> Port {
    if lambda.erases {
        net.free(lambda.at);
    } else {
        net.put(lambda.at, Cell::wire(apply.argument));
    }
    net.free(apply.at);
    lambda.body
}

/// `@[r_M [ ](x), x] ⋈ a_M`
#[inline(always)]
pub fn read_application(net: &mut Net, apply: Apply, atom: Port) -> Port {
    net.put(apply.at, Cell::read(apply.argument, atom))
}

/// `r_C[a_C[M]] ⋈ a_M`
///
/// The atom refers to `C` and to `M`, and copies neither.
#[inline(always)]
pub fn read_atom(net: &mut Net, read: Read, atom: Port) -> Port {
    net.put(read.at, Cell::filled(atom, read.context))
}

/// `r_C[δi(x, y)] ⋈ δi[r_C(x), r_C(y)]`
#[inline(always)]
pub fn duplicate_context<M: Mark>(net: &mut Net, read: Read, fan: FanOut<M>) -> Port {
    let [left, right] = fan.branches;
    let left = net.put(read.at, Cell::read(left, read.context));
    let right = net.add(Cell::read(right, read.context)).port();
    net.put_fan_out(fan.at, fan.mark, [left, right])
}

/// `δi[a_M, a_M] ⋈ a_M`
#[inline(always)]
pub fn duplicate_atom<M: Mark>(net: &mut Net, fan: FanIn<M>, atom: Port) -> Port {
    net.put(fan.at, Cell::wire(atom));
    atom
}

/// `δi[λ(x, y), λ(v, w)] ⋈ λ[δi(x, v), δi(y, w)]`
///
/// Copies the binder only: the body stays shared until it is needed.
#[inline(always)]
pub fn duplicate_lambda<M: Mark>(net: &mut Net, fan: FanIn<M>, lambda: Lambda) -> Port {
    let body = net.add_fan_in(fan.mark, lambda.body);
    net.put(fan.at, lambda.around(body.branch(fan.side.other())));
    // A fan-out that faces ε is never needed, so none is made.
    if lambda.erases {
        return net.put(lambda.at, lambda.around(body.branch(fan.side)));
    }
    let copy = net.add(lambda.around(body.branch(fan.side)));
    net.put_fan_out(lambda.at, fan.mark, fan.side.pair(copy.variable(), fan.at.variable()));
    copy.port()
}

/// `δi[@(x, y), @(v, w)] ⋈ @[δi(x, v), δi(y, w)]`
#[inline(always)]
pub fn duplicate_application<M: Mark>(net: &mut Net, apply: Apply, fan: FanOut<M>) -> Port {
    let argument = net.add_fan_in(fan.mark, apply.argument);
    let copy = |side: Side| {
        Cell::apply(side.of(fan.branches), argument.branch(side)).at_level(apply.level)
    };
    let copies = [net.put(apply.at, copy(Side::Left)), net.add(copy(Side::Right)).port()];
    net.put_fan_out(fan.at, fan.mark, copies)
}

/// `δi[x, y] ⋈ δi[x, y]`
#[inline(always)]
pub fn annihilate<M: Mark>(net: &mut Net, needed: FanIn<M>, other: FanOut<M>) -> Port {
    net.put(needed.at, Cell::wire(needed.side.other().of(other.branches)));
    net.free(other.at);
    needed.side.of(other.branches)
}

/// `!δi(t1, t2) = δj(u1, u2)` becomes `t1 = δφ(j,i)(x, y)`, `t2 = δj(v, w)`, `u1 = δφ(i,j)(x, v)`
/// and `u2 = δi(y, w)`.
///
/// The marks of the new fans are given: `ins` for those on `u1` and `u2`, and `outs` for those on
/// `t1` and `t2`. Finding them is the side effect, which [`Phi`](crate::Phi) has.
#[inline(always)]
pub fn commute<M: Mark>(
    net: &mut Net,
    needed: FanIn<M>,
    other: FanOut<M>,
    ins: [M; 2],
    outs: [M; 2],
) -> Port {
    let first = net.add_fan_in(ins[0], other.branches[0]);
    let second = net.add_fan_in(ins[1], other.branches[1]);
    let mut fan_out = |at: Address, side: Side| {
        net.put_fan_out(at, side.of(outs), [first.branch(side), second.branch(side)])
    };
    fan_out(needed.at, needed.side.other());
    fan_out(other.at, needed.side)
}

/// `!p = a_N`: the end. The paper has no rule for it; MLC counts it as an interaction.
#[inline(always)]
pub fn print(net: &mut Net, print: Address, atom: Port) -> Port {
    net.free(print);
    atom
}

#[cfg(test)]
mod tests;
