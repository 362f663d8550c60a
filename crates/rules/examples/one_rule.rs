//! Build a net by hand and fire one rule: a fan copies `λx.x`.

use fanmatch_net::{Cell, Identity, Kind, Net, Port, Side, Width};
use fanmatch_rules::paper;
use fanmatch_syntax::Budget;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut net = Net::new(Width::Narrow);
    net.reserve(5, &Budget::default())?;

    // The identity, shared by δ1, applied to itself.
    let lambda = net.add(Cell::VACANT);
    net.put(lambda, Cell::lambda(lambda.variable()));
    let fan = net.add_fan_in(Identity(1), lambda.port());
    let apply = net.add(Cell::apply(fan.branch(Side::Right), fan.branch(Side::Left)));
    net.set_root(apply.port());
    let inputs = |net: &Net| net.cell(apply).ports().map(|port: Port| net.kind(port));
    println!("before: {} agents, and @ has {:?}", net.validate()?, inputs(&net));

    // The application needs its function. A rule returns what the needed port has become.
    let (needed, met) = (net.fan_in::<Identity>(net.source(apply)), net.lambda(lambda.port()));
    let copy = paper::duplicate_lambda(&mut net, needed, met);
    net.set_source(apply, copy);
    println!("after: {} agents, and @ has {:?}", net.validate()?, inputs(&net));

    assert_eq!(inputs(&net), [Kind::Lambda; 2]);
    Ok(())
}
