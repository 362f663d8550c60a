//! Γ, and collection.

use fanmatch_net::{Address, Cell, Encoding, Identity, Kind, Mark, Net, Port, Side, Site, encode};
use fanmatch_syntax::{Budget, Exhausted, Term};

struct Numbering(u32);

impl Encoding for Numbering {
    fn fan(&mut self, net: &mut Net, _: Site, _: Site) -> Result<Address, Exhausted> {
        self.0 += 1;
        Ok(net.add_fan_in(Identity(self.0), Port::NONE))
    }
}

fn net(input: &str) -> Net {
    encode(&input.parse::<Term>().unwrap(), &mut Numbering(0), &Budget::default()).unwrap()
}

/// The net as a term, with each variable written as its way through the fans.
fn show(net: &Net, port: Port) -> String {
    let [first, second] = net.cell(port).ports();
    match net.kind(port) {
        Kind::Lambda if port.is_variable() => "x".into(),
        Kind::Lambda => {
            format!("λ{}.{}", if net.cell(port).erases() { "ε" } else { "x" }, show(net, first))
        }
        Kind::Apply => format!("({} {})", show(net, first), show(net, second)),
        Kind::FanIn => format!(
            "{}{}{}",
            show(net, first),
            Identity::load(net, port.address()),
            port.side().of(["L", "R"])
        ),
        _ => "a".into(),
    }
}

#[track_caller]
fn check(input: &str, expected: &str) {
    let net = net(input);
    assert_eq!(show(&net, net.root()), expected);
    assert_eq!(net.validate(), Ok(net.held()));
}

#[test]
fn fans_stand_where_occurrences_part_with_the_argument_on_the_left() {
    check("x: x", "λx.x");
    check("x: a a", "λε.(a a)");
    check("x: x x", "λx.(x1R x1L)");
    check("x: x x x", "λx.((x2R1R x2R1L) x2L)");
    check("x: x (x x)", "λx.(x2R (x2L1R x2L1L))");
    check("x: x x (a (y: x x))", "λx.((x3R2R x3R2L) (a λε.(x3L1R x3L1L)))");
}

#[test]
fn a_deep_term_with_many_variables_has_a_net_of_linear_size() {
    let count = 100_000;
    let names: Vec<String> = (0..count).map(|number| format!("x{number}")).collect();
    let body = names.join(" ");
    assert_eq!(net(&format!("{}: {body} ({body})", names.join(", "))).held(), 4 * count - 1);
}

#[test]
fn encoding_obeys_the_budget() {
    let term: Term = format!("x: {}", "x ".repeat(10_000)).parse().unwrap();
    let budget = Budget::default().with_memory(50_000);
    assert_eq!(encode(&term, &mut Numbering(0), &budget).unwrap_err(), Exhausted::Memory);
}

#[test]
fn collection_frees_exactly_the_unreachable_cells() {
    let mut net = net("x: x x");
    // A λ that is reached by its variable alone keeps its cell but not its body.
    let body = net.add(Cell::bound(0));
    let lambda = net.add(Cell::lambda(body.port()));
    let fan = net.add_fan_in(Identity(9), lambda.variable());
    let root = net.add(Cell::apply(net.root(), fan.branch(Side::Left)));
    net.set_root(root.port());

    assert!(net.reachable(2, &Budget::default()).unwrap().is_none());
    let reachable = net.reachable(usize::MAX, &Budget::default()).unwrap().unwrap();
    net.sweep(&reachable);
    assert_eq!((reachable.count(), reachable.addresses().count(), net.held()), (6, 6, 6));
    assert_eq!((net.validate(), net.kind(body)), (Ok(6), Kind::Vacant));
}
