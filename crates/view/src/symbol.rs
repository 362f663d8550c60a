//! What an agent is called, and what its wires lead to.

use fanmatch_engine::Scene;
use fanmatch_net::{Control, Identity, Kind, Mark, Multiplexer, Net, Port};
use fanmatch_rules::Marking;
use fanmatch_syntax::Notation;

use crate::{atoms, history};

/// An agent's sign, and what it carries.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Symbol {
    pub(crate) kind: Kind,
    pub(crate) sign: &'static str,
    /// Its identity or level.
    pub(crate) index: Option<u32>,
    /// Its identity's history, where that is shown in place of the number.
    pub(crate) history: Option<String>,
    /// Its offsets, its context or its term.
    pub(crate) detail: String,
}

impl Symbol {
    pub(crate) fn of(scene: &Scene<'_>, port: Port, notation: Notation) -> Self {
        let cell = scene.net.cell(port);
        let (kind, label) = (cell.kind(), cell.label().0);
        let level = (scene.marking == Marking::Levels).then_some(label);
        let (sign, index, detail) = match kind {
            Kind::Lambda => ("λ", level, String::new()),
            Kind::Apply => ("@", level, String::new()),
            Kind::Neutral => ("n", None, String::new()),
            Kind::Print => ("p", None, String::new()),
            Kind::Read => ("r", None, atoms::context(scene, cell.ports()[1]).write(notation)),
            _ if kind.is_atom() => ("a", None, atoms::atom(scene, port).write(notation)),
            _ if scene.marking == Marking::Multiplexers => {
                let Multiplexer { level, offsets: [left, right], .. } =
                    Mark::load(scene.net, port.address());
                let offsets = if is_fan(kind) {
                    format!("{:+},{:+}", left.0, right.0)
                } else {
                    format!("{:+}", left.0)
                };
                ("δ", Some(level.0), offsets)
            }
            _ if is_fan(kind) => ("δ", Some(label), String::new()),
            _ => match cell.control() {
                Control::Croissant => ("cro", Some(label), String::new()),
                Control::Bracket => ("bra", Some(label), String::new()),
                _ => ("scope", Some(label), String::new()),
            },
        };
        let history = (is_fan(kind) && scene.marking == Marking::Histories)
            .then(|| history::spell(scene, Identity(label)))
            .filter(|history| history.contains('▷'));
        Self { kind, sign, index, history, detail }
    }

    /// As in `δ3`, `δ{3▷ˡ2}`, `@1` or `r`.
    pub(crate) fn name(&self) -> String {
        match (&self.history, self.index) {
            (Some(history), _) => format!("{}{{{history}}}", self.sign),
            (None, Some(index)) => format!("{}{index}", self.sign),
            (None, None) => self.sign.to_owned(),
        }
    }

    /// With the paper's subscripts in braces, which no name can contain: `r{v1: [ ]}`.
    pub(crate) fn text(&self) -> String {
        if self.detail.is_empty() {
            self.name()
        } else {
            format!("{}{{{}}}", self.name(), self.detail)
        }
    }
}

pub(crate) fn is_fan(kind: Kind) -> bool {
    matches!(kind, Kind::FanIn | Kind::FanOut)
}

/// Where a wire really starts: past any rewiring, and named in one way only.
pub(crate) fn resolve(net: &Net, mut port: Port) -> Port {
    for _ in 0..=net.held() {
        match net.kind(port) {
            Kind::Wire => port = net.source(port),
            Kind::FanIn => return port.address().branch(port.side()),
            Kind::Lambda if port.is_variable() => return port,
            _ => break,
        }
    }
    port.address().port()
}

pub(crate) fn is_variable(net: &Net, port: Port) -> bool {
    net.kind(port) == Kind::Lambda && port.is_variable()
}

/// What an agent consumes, in the cell's order. `p` consumes the arguments that it has yet to read.
pub(crate) fn inputs(net: &Net, port: Port) -> impl Iterator<Item = Port> {
    let cell = net.cell(port);
    let count = match cell.kind() {
        Kind::Apply | Kind::FanOut | Kind::Neutral => 2,
        kind => usize::from(!kind.is_atom()),
    };
    let first_pending = Some(cell.ports()[1]).filter(|_| cell.kind() == Kind::Print);
    let pending = std::iter::successors(first_pending, |&rest| Some(net.cell(rest).ports()[1]))
        .take_while(|&rest| net.kind(rest) == Kind::Pending)
        .map(|pending| net.source(pending));
    cell.ports().into_iter().take(count).chain(pending).map(|input| resolve(net, input))
}
