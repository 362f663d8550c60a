//! Atoms and contexts as text. They can be exponentially large, so only a part is written.

use fanmatch_engine::Scene;
use fanmatch_net::{Kind, Port};
use fanmatch_syntax::{Name, Node, TermBuilder};

use crate::text::Text;

/// The cells read for one text. It bounds the recursion below as well.
const FUEL: usize = 120;
const LONGEST_NAME: usize = 40;

pub(crate) fn variable(number: u32) -> String {
    format!("v{}", u64::from(number) + 1)
}

/// `text`, cut to `most` characters.
pub(crate) fn shorten(text: &str, most: usize) -> String {
    match text.chars().nth(most) {
        Some(_) => text.chars().take(most - 1).chain(['…']).collect(),
        None => text.to_owned(),
    }
}

/// A user's name, cut short. XML has no way to write some characters, so those are spelt out.
pub(crate) fn legible(name: &str) -> String {
    let is_illegible = |found: char| found.is_control() || matches!(found, '\u{fffe}' | '\u{ffff}');
    let spell = |found: char| match is_illegible(found) {
        true => format!("U+{:04X}", u32::from(found)),
        false => found.to_string(),
    };
    shorten(name, LONGEST_NAME).chars().map(spell).collect()
}

pub(crate) struct Writer<'a> {
    scene: &'a Scene<'a>,
    fuel: usize,
}

impl<'a> Writer<'a> {
    pub(crate) fn new(scene: &'a Scene<'a>) -> Self {
        Self { scene, fuel: 4 * FUEL }
    }

    fn spend(&mut self) -> bool {
        self.fuel = self.fuel.saturating_sub(1);
        self.fuel > 0
    }

    fn name(&self, name: Name) -> Text {
        Text::name(legible(self.scene.names.text(name)))
    }

    pub(crate) fn atom(&mut self, port: Port) -> Text {
        let cell = self.scene.net.cell(port);
        match cell.kind() {
            Kind::Free => self.name(cell.name()),
            Kind::Bound => Text::name(variable(cell.number())),
            _ if self.spend() => {
                let inner = self.atom(cell.ports()[0]);
                self.fill(cell.ports()[1], inner)
            }
            _ => Text::elided(),
        }
    }

    pub(crate) fn fill(&mut self, mut context: Port, mut inner: Text) -> Text {
        let net = self.scene.net;
        while context != Port::NONE {
            if !self.spend() {
                return Text::elided().applied_to(inner);
            } else if net.kind(context) != Kind::Under {
                return self.atom(context).applied_to(inner);
            }
            let [outer, binder] = net.cell(context).ports();
            (context, inner) = (outer, inner.under(&variable(net.cell(binder).number())));
        }
        inner
    }
}

/// The `M` of `a_M`.
pub(crate) fn atom(scene: &Scene<'_>, port: Port) -> Text {
    Writer { scene, fuel: FUEL }.atom(port)
}

/// The `C[ ]` of `r_C`.
pub(crate) fn context(scene: &Scene<'_>, port: Port) -> Text {
    Writer { scene, fuel: FUEL }.fill(port, Text::hole())
}

/// The term read back so far, with `[ ]` for what is still to come.
pub(crate) fn read_so_far(scene: &Scene<'_>) -> Text {
    let mut writer = Writer::new(scene);
    if !scene.streamed.is_empty() {
        return streamed(&writer, Vec::new());
    }
    // The contexts on the demand path lie one inside another.
    let end = scene.pair().map_or(scene.net.root(), |[_, met]| met);
    let mut text = scene.net.kind(end).is_atom().then(|| writer.atom(end));
    for &port in scene.path.iter().rev() {
        text = match scene.net.kind(port) {
            Kind::Read => {
                Some(writer.fill(scene.net.read(port).context, text.unwrap_or_else(Text::hole)))
            }
            Kind::Apply => text.map(|function| function.applied_to(Text::hole())),
            _ => text,
        };
    }
    text.unwrap_or_else(Text::hole)
}

/// What root read-back has written, with `texts` in its holes from the last to the first.
pub(crate) fn streamed(writer: &Writer<'_>, mut texts: Vec<Text>) -> Text {
    let mut depths = TermBuilder::default();
    let with_depth = |&node: &Node| {
        let depth = depths.depth().0;
        depths.push(node);
        (node, depth)
    };
    let nodes: Vec<(Node, u32)> = writer.scene.streamed.iter().map(with_depth).collect();
    for (node, depth) in nodes.into_iter().rev() {
        let mut part = || texts.pop().unwrap_or_else(Text::hole);
        let text = match node {
            Node::Lambda => part().under(&variable(depth)),
            Node::Apply => part().applied_to(part()),
            Node::Bound(index) => {
                Text::name(variable(depth.saturating_sub(index.0).saturating_sub(1)))
            }
            Node::Free(name) => writer.name(name),
        };
        texts.push(text);
    }
    texts.pop().unwrap_or_else(Text::hole)
}
