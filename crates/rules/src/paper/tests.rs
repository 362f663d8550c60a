//! Each rule, fired alone. Atoms with numbers stand for the rest of the net.

use fanmatch_net::{Identity, Kind, Width};

use super::*;

const I: Identity = Identity(1);
const J: Identity = Identity(2);

fn net_with_atoms<const N: usize>() -> (Net, [Port; N]) {
    let mut net = Net::new(Width::Narrow);
    let atoms = std::array::from_fn(|number| net.add(Cell::bound(number as u32)).port());
    (net, atoms)
}

fn fan_in(net: &mut Net, source: Port, side: Side) -> FanIn<Identity> {
    let at = net.add_fan_in(I, source);
    net.fan_in(at.branch(side))
}

fn fan_out(net: &mut Net, identity: Identity, branches: [Port; 2]) -> FanOut<Identity> {
    let at = net.take_cell();
    net.put_fan_out(at, identity, branches);
    net.fan_out(at.port())
}

fn lambda(net: &mut Net, cell: Cell) -> Lambda {
    let at = net.add(cell);
    net.lambda(at.port())
}

fn apply(net: &mut Net, argument: Port) -> Apply {
    let at = net.add(Cell::apply(Port::NONE, argument));
    net.apply(at.port())
}

fn read(net: &mut Net, context: Port) -> Read {
    let at = net.add(Cell::read(Port::NONE, context));
    net.read(at.port())
}

/// What `port` leads to. A λ's variable is written as `x:` and the λ's body.
fn show(net: &Net, port: Port) -> String {
    let cell = net.cell(port);
    let [first, second] = cell.ports().map(|input| move || show(net, input));
    match cell.kind() {
        _ if port == Port::NONE => "[ ]".into(),
        Kind::Bound => format!("a{}", cell.number()),
        Kind::Wire => first(),
        Kind::Lambda if port.is_variable() => format!("x:{}", first()),
        Kind::Lambda => format!("λ{}({})", if cell.erases() { "ε" } else { "" }, first()),
        Kind::FanIn => format!("δ{}{}({})", cell.label().0, port.side().of(["L", "R"]), first()),
        Kind::FanOut => format!("δ{}({}, {})", cell.label().0, first(), second()),
        kind => format!("{kind:?}({}, {})", first(), second()),
    }
}

#[test]
fn read_lambda_names_the_binder_and_reads_the_body() {
    let (mut net, [context, body]) = net_with_atoms();
    let (read, lambda) = (read(&mut net, context), lambda(&mut net, Cell::lambda(body)));
    let result = read_lambda(&mut net, read, lambda, 7);
    assert_eq!(show(&net, result), "Read(a1, Under(a0, a7))");
    assert_eq!(show(&net, lambda.at.variable()), "a7");
}

#[test]
fn beta_connects_the_variable_to_the_argument_and_the_result_to_the_body() {
    let (mut net, [argument, body]) = net_with_atoms();
    let (apply, lambda) = (apply(&mut net, argument), lambda(&mut net, Cell::lambda(body)));
    assert_eq!(beta(&mut net, apply, lambda), body);
    assert_eq!(show(&net, lambda.at.variable()), "a0");
}

#[test]
fn beta_frees_both_agents_when_the_variable_is_erased() {
    let (mut net, [argument, body]) = net_with_atoms();
    let (apply, lambda) = (apply(&mut net, argument), lambda(&mut net, Cell::erasing_lambda(body)));
    assert_eq!(beta(&mut net, apply, lambda), body);
    assert_eq!(net.held(), 2);
}

#[test]
fn read_application_reads_the_argument_after_the_atom() {
    let (mut net, [function, argument]) = net_with_atoms();
    let apply = apply(&mut net, argument);
    let result = read_application(&mut net, apply, function);
    assert_eq!(show(&net, result), "Read(a1, a0)");
}

#[test]
fn read_atom_fills_the_context() {
    let (mut net, [context, atom]) = net_with_atoms();
    let read = read(&mut net, context);
    let result = read_atom(&mut net, read, atom);
    assert_eq!(show(&net, result), "Filled(a1, a0)");
}

#[test]
fn duplicate_context_reads_both_branches() {
    let (mut net, [context, left, right]) = net_with_atoms();
    let (read, fan) = (read(&mut net, context), fan_out(&mut net, I, [left, right]));
    let result = duplicate_context(&mut net, read, fan);
    assert_eq!(show(&net, result), "δ1(Read(a1, a0), Read(a2, a0))");
}

#[test]
fn duplicate_atom_serves_both_sides() {
    let (mut net, [atom]) = net_with_atoms();
    let fan = fan_in(&mut net, atom, Side::Left);
    assert_eq!(duplicate_atom(&mut net, fan, atom), atom);
    assert_eq!(show(&net, fan.at.branch(Side::Right)), "a0");
}

#[test]
fn duplicate_lambda_shares_the_body_and_joins_the_variables() {
    for side in Side::BOTH {
        let (mut net, [body]) = net_with_atoms();
        let lambda = lambda(&mut net, Cell::lambda(body));
        let fan = fan_in(&mut net, lambda.at.port(), side);
        let result = duplicate_lambda(&mut net, fan, lambda);
        let copies = side.pair(result, fan.at.branch(side.other()));
        assert_eq!(copies.map(|copy| show(&net, copy)), ["λ(δ1L(a0))", "λ(δ1R(a0))"]);
        assert_eq!(show(&net, lambda.at.variable()), "δ1(x:δ1L(a0), x:δ1R(a0))");
    }
}

#[test]
fn duplicate_lambda_keeps_the_eraser() {
    let (mut net, [body]) = net_with_atoms();
    let lambda = lambda(&mut net, Cell::erasing_lambda(body));
    let fan = fan_in(&mut net, lambda.at.port(), Side::Left);
    let copies = [duplicate_lambda(&mut net, fan, lambda), fan.at.branch(Side::Right)];
    assert_eq!(copies.map(|copy| show(&net, copy)), ["λε(δ1L(a0))", "λε(δ1R(a0))"]);
}

#[test]
fn duplicate_application_shares_the_argument() {
    let (mut net, [argument, left, right]) = net_with_atoms();
    let (apply, fan) = (apply(&mut net, argument), fan_out(&mut net, I, [left, right]));
    let result = duplicate_application(&mut net, apply, fan);
    assert_eq!(show(&net, result), "δ1(Apply(a1, δ1L(a0)), Apply(a2, δ1R(a0)))");
}

#[test]
fn annihilate_connects_like_sides() {
    for side in Side::BOTH {
        let (mut net, branches) = net_with_atoms();
        let other = fan_out(&mut net, I, branches);
        let needed = fan_in(&mut net, other.at.port(), side);
        let results =
            side.pair(annihilate(&mut net, needed, other), needed.at.branch(side.other()));
        assert_eq!(results.map(|result| show(&net, result)), ["a0", "a1"]);
    }
}

#[test]
fn commute_makes_four_fans() {
    for side in Side::BOTH {
        let (mut net, branches) = net_with_atoms();
        let other = fan_out(&mut net, J, branches);
        let needed = fan_in(&mut net, other.at.port(), side);
        let result = commute(&mut net, needed, other, [Identity(3), I], [Identity(4), J]);
        let results = side.pair(result, needed.at.branch(side.other()));
        assert_eq!(
            results.map(|result| show(&net, result)),
            ["δ4(δ3L(a0), δ1L(a1))", "δ2(δ3R(a0), δ1R(a1))"]
        );
    }
}

#[test]
fn print_leaves_the_atom() {
    let (mut net, [atom]) = net_with_atoms();
    let at = net.add(Cell::print(atom, Port::NONE));
    assert_eq!((print(&mut net, at, atom), net.held()), (atom, 1));
}
