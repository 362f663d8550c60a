//! Our benchmark terms in other reducers' languages. The terms must be closed.

use std::collections::HashMap;

use fanmatch::{Budget, Program, Term};
use fanmatch_net::{Address, Kind, Net, Port, Side, encode};
use fanmatch_rules::Stratified;
use fanmatch_syntax::Event;

/// The net that `stratified` starts from: definitions substituted, and a label for each fan.
pub(super) fn ic(program: &Program) -> anyhow::Result<String> {
    let budget = Budget::default();
    let net = encode(
        &fanmatch_strata::substitute_definitions(program, &budget)?,
        &mut Stratified::default(),
        &budget,
    )?;
    let fans = fans_by_binder(&net, &budget)?;
    let name = |port: Port| match net.kind(port) {
        Kind::FanIn => format!("{}{}", port.side().of(['l', 'r']), net.ordinal(port.address())),
        _ => format!("x{}", net.ordinal(port.address())),
    };
    let mut text = String::new();
    let mut pending: Vec<Result<Port, char>> = vec![Ok(net.root())];
    while let Some(next) = pending.pop() {
        let Ok(port) = next.inspect_err(|&punctuation| text.push(punctuation)) else { continue };
        match (net.kind(port), net.cell(port).ports()) {
            (Kind::Apply, [function, argument]) => {
                pending.extend([Err(')'), Ok(argument), Err(' '), Ok(function), Err('(')])
            }
            (Kind::Lambda, [body, _]) if !port.is_variable() => {
                text += &format!("λ{}.", name(port));
                // A fan is made after those that it feeds.
                for &fan in fans.get(&port.address()).into_iter().flatten().rev() {
                    let [left, right] = Side::BOTH.map(|side| name(fan.branch(side)));
                    text += &format!(
                        "!&{}{{{left},{right}}}={};",
                        net.cell(fan).label().0,
                        name(net.source(fan))
                    );
                }
                pending.push(Ok(body));
            }
            _ => text += &name(port),
        }
    }
    Ok(text)
}

fn fans_by_binder(net: &Net, budget: &Budget) -> anyhow::Result<HashMap<Address, Vec<Address>>> {
    let mut fans: HashMap<Address, Vec<Address>> = HashMap::new();
    let reachable = net.reachable(usize::MAX, budget)?;
    for fan in reachable
        .iter()
        .flat_map(|cells| cells.addresses())
        .filter(|&at| net.kind(at) == Kind::FanIn)
    {
        let mut sources = std::iter::successors(Some(fan), |&at| Some(net.source(at).address()));
        fans.entry(sources.find(|&at| net.kind(at) == Kind::Lambda).unwrap_or(fan))
            .or_default()
            .push(fan);
    }
    Ok(fans)
}

/// Writes a term by giving the text of each event, with the number of λs that are open.
fn spell(term: &Term, text: impl Fn(Event, u32) -> String) -> String {
    let mut depth = 0;
    let spelt = |event: Event| {
        depth = depth + u32::from(event == Event::Lambda) - u32::from(event == Event::EndLambda);
        text(event, depth)
    };
    term.walk().map(spelt).collect()
}

/// BOHM stops at a weak head normal form, so the term is applied, as a numeral, to its integers.
pub(super) fn bohm(program: &Program) -> String {
    let term = spell(program.term(), |event, depth| match event {
        Event::Lambda => format!("(\\x{}.", depth - 1),
        Event::Bound(binder) => format!("x{}", binder.0),
        Event::Apply => "(".to_owned(),
        Event::Argument => " ".to_owned(),
        Event::EndLambda | Event::EndApply | Event::Free(_) => ")".to_owned(),
    });
    format!("({term} (\\n.(n + 1)) 0);;\n#quit;;\n")
}

/// A variable that is an argument is passed as it is, and a λ as a thunk that is already forced.
pub(super) fn javascript(program: &Program) -> String {
    let (mut text, mut closers) = (String::new(), Vec::new());
    let (mut depth, mut is_argument) = (0, false);
    for event in program.term().walk() {
        let (opener, closer) = match (event, is_argument) {
            (Event::Lambda, false) => (format!("(x{depth} => "), Some(")")),
            (Event::Lambda, true) => (format!("ready(x{depth} => "), Some(")")),
            (Event::Apply, false) => (String::new(), Some(")")),
            (Event::Apply, true) => ("delay(() => ".to_owned(), Some("))")),
            (Event::Argument, _) => ("(".to_owned(), None),
            (Event::Bound(binder), false) => (format!("force(x{})", binder.0), None),
            (Event::Bound(binder), true) => (format!("x{}", binder.0), None),
            (Event::EndLambda | Event::EndApply | Event::Free(_), _) => {
                (closers.pop().unwrap_or("").to_owned(), None)
            }
        };
        text += &opener;
        closers.extend(closer);
        depth = depth + u32::from(event == Event::Lambda) - u32::from(event == Event::EndLambda);
        is_argument = event == Event::Argument;
    }
    format!("{}\nconsole.log(quote({text}, 0));\n", include_str!("closures.js"))
}
