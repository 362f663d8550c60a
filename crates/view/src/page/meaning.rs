//! The term that a net stands for.
//!
//! A net unfolds into a tree, given which branch to take at each fan-out and which λ each variable
//! belongs to. The first net has no fan-out, and only three rules change those choices. So they are
//! carried along from step to step, and no system's way of matching fans is needed.

use std::collections::{HashMap, HashSet};

use fanmatch_engine::Scene;
use fanmatch_net::{Kind, Port, Side};
use fanmatch_rules::Rule;
use fanmatch_syntax::Notation;

use crate::atoms::{Writer, legible, streamed};
use crate::graph::Graph;
use crate::symbol::{inputs, is_variable, resolve};
use crate::text::Text;

/// Once a tree has more nodes, no later one is followed.
const LARGEST_TREE: usize = 2000;
const LONGEST_TEXT: usize = 600;

/// What the net does not say of a node of the tree. The numbers tell binders apart.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Choice {
    Branch(Side),
    Binder(u32),
    Variable(u32),
}

#[derive(Clone, Copy, Debug)]
struct Node {
    port: Port,
    children: usize,
    choice: Option<Choice>,
}

/// The unfolding of a net, in prefix order.
#[derive(Debug)]
pub(super) struct Meaning {
    nodes: Vec<Node>,
    binders: u32,
}

impl Meaning {
    /// That of a machine that has yet to take a step.
    pub(super) fn new(scene: &Scene<'_>) -> Option<Self> {
        let mut numbers: HashMap<Port, u32> = HashMap::new();
        let nodes = unfold(scene, |port| {
            let next = numbers.len() as u32;
            let number = *numbers.entry(port.address().port()).or_insert(next);
            Some(if port.is_variable() { Choice::Variable(number) } else { Choice::Binder(number) })
        })?;
        Some(Self { nodes, binders: numbers.len() as u32 })
    }

    /// That of `scene`, which came of firing `rule` on the agent `needed`. There is none after an
    /// annihilation of fans that were not partners.
    pub(super) fn after(mut self, rule: Rule, needed: Port, scene: &Scene<'_>) -> Option<Self> {
        // The choices of each finished subtree, last first.
        let mut parts: Vec<Vec<Choice>> = Vec::new();
        for node in std::mem::take(&mut self.nodes).into_iter().rev() {
            let mut children = parts.split_off(parts.len() - node.children);
            let mut part = children.pop().unwrap_or_default();
            let met = part.last().copied().filter(|_| node.port.address() == needed.address());
            match (rule, met) {
                (Rule::Annihilate, Some(met)) => {
                    (met == Choice::Branch(node.port.side())).then(|| part.pop())?;
                }
                (Rule::DuplicateLambda, Some(Choice::Binder(binder))) => {
                    let side = Choice::Branch(node.port.side());
                    part = substitute(part, binder, || vec![Choice::Variable(binder), side])?;
                }
                (
                    Rule::Beta | Rule::ReadLambda | Rule::PrintLambda,
                    Some(Choice::Binder(binder)),
                ) => {
                    part.pop();
                    let argument = children.pop_if(|_| rule == Rule::Beta).unwrap_or_default();
                    part = substitute(part, binder, || self.copy(&argument))?;
                }
                _ => {}
            }
            if !children.is_empty() {
                children.push(part);
                part = children.concat();
            }
            part.extend(node.choice);
            parts.push(part);
        }
        let mut choices = parts.pop()?;
        self.nodes = unfold(scene, |_| choices.pop())?;
        choices.is_empty().then_some(self)
    }

    /// Where the subtree that starts at `at` ends.
    fn end(&self, mut at: usize) -> usize {
        let mut lacking = 1;
        while lacking > 0 {
            (lacking, at) = (lacking + self.nodes[at].children - 1, at + 1);
        }
        at
    }

    /// The same choices, last first, with binders of their own.
    fn copy(&mut self, choices: &[Choice]) -> Vec<Choice> {
        let mut fresh: HashMap<u32, u32> = HashMap::new();
        let copy = |&choice: &Choice| match choice {
            Choice::Binder(binder) => {
                self.binders += 1;
                fresh.insert(binder, self.binders);
                Choice::Binder(self.binders)
            }
            Choice::Variable(binder) => Choice::Variable(*fresh.get(&binder).unwrap_or(&binder)),
            branch => branch,
        };
        let mut copies: Vec<Choice> = choices.iter().rev().map(copy).collect();
        copies.reverse();
        copies
    }

    /// The term, if it is short. `graph` has the names of its λs, which must avoid those in `free`.
    pub(super) fn text(
        &self,
        scene: &Scene<'_>,
        graph: &Graph,
        free: &HashSet<String>,
    ) -> Option<Text> {
        let is_visible =
            |node: &&Node| node.children != 1 || matches!(node.choice, Some(Choice::Binder(_)));
        if self.nodes.iter().filter(is_visible).count() > LONGEST_TEXT / 2 {
            return None;
        }
        let names = self.names(graph, free);
        let (mut writer, mut texts) = (Writer::new(scene), Vec::<Text>::new());
        for &Node { port, choice, .. } in self.nodes.iter().rev() {
            let text = match (choice, scene.net.kind(port)) {
                (Some(Choice::Variable(binder)), _) => Text::name(names.get(&binder)?.clone()),
                (Some(Choice::Binder(binder)), _) => texts.pop()?.under(&names[&binder]),
                (_, Kind::Apply | Kind::Neutral) => texts.pop()?.applied_to(texts.pop()?),
                (_, Kind::Read) => writer.fill(scene.net.read(port).context, texts.pop()?),
                (_, Kind::Print) => streamed(&writer, std::mem::take(&mut texts)),
                (_, kind)
                    if kind.is_atom() && self.nodes.len() == 1 && !scene.streamed.is_empty() =>
                {
                    streamed(&writer, Vec::new())
                }
                (_, kind) if kind.is_atom() => writer.atom(port),
                _ => continue,
            };
            texts.push(text);
        }
        let is_short = |text: &Text| text.write(Notation::Mlc).chars().count() <= LONGEST_TEXT;
        texts.pop().filter(|text| text.is_whole() && is_short(text))
    }

    /// The free names of the term, before any has gone into a finished part.
    pub(super) fn free_names(&self, scene: &Scene<'_>) -> HashSet<String> {
        let cells = self.nodes.iter().map(|node| scene.net.cell(node.port));
        cells
            .filter(|cell| cell.kind() == Kind::Free)
            .map(|cell| legible(scene.names.text(cell.name())))
            .collect()
    }

    /// Each binder's own name, with primes until it hides no other.
    fn names(&self, graph: &Graph, free: &HashSet<String>) -> HashMap<u32, String> {
        let is_read_back =
            |name: &str| name.strip_prefix('v').is_some_and(|rest| rest.parse::<u32>().is_ok());
        let (mut names, mut scope) = (HashMap::new(), Vec::<(usize, String)>::new());
        for (at, node) in self.nodes.iter().enumerate() {
            let Some(Choice::Binder(binder)) = node.choice else { continue };
            scope.retain(|&(end, _)| end > at);
            let agent = graph.agents.iter().find(|agent| agent.port == node.port);
            let mut name =
                agent.and_then(|agent| agent.label.variable.clone()).unwrap_or("x".to_owned());
            while free.contains(&name)
                || is_read_back(&name)
                || scope.iter().any(|(_, outer)| *outer == name)
            {
                name.push('\'');
            }
            scope.push((self.end(at), name.clone()));
            names.insert(binder, name);
        }
        names
    }
}

fn substitute(
    body: Vec<Choice>,
    binder: u32,
    mut value: impl FnMut() -> Vec<Choice>,
) -> Option<Vec<Choice>> {
    let mut result = Vec::new();
    for choice in body {
        match choice == Choice::Variable(binder) {
            true => result.extend(value()),
            false => result.push(choice),
        }
        if result.len() > LARGEST_TREE {
            return None;
        }
    }
    Some(result)
}

/// Asks `choose` at each λ, variable and fan-out.
fn unfold(scene: &Scene<'_>, mut choose: impl FnMut(Port) -> Option<Choice>) -> Option<Vec<Node>> {
    let net = scene.net;
    let (mut nodes, mut pending) = (Vec::new(), vec![resolve(net, net.root())]);
    while let Some(port) = pending.pop() {
        let kind = net.kind(port);
        let choice =
            if matches!(kind, Kind::Lambda | Kind::FanOut) { Some(choose(port)?) } else { None };
        let mut children: Vec<Port> = inputs(net, port).collect();
        match (choice, kind, is_variable(net, port)) {
            (Some(Choice::Branch(side)), Kind::FanOut, _) => {
                children = vec![children[side as usize]]
            }
            (Some(Choice::Variable(_)), _, true) => children.clear(),
            (Some(Choice::Binder(_)), Kind::Lambda, false) | (None, ..) => {}
            _ => return None,
        }
        nodes.push(Node { port, children: children.len(), choice });
        pending.extend(children.into_iter().rev());
        if nodes.len() > LARGEST_TREE {
            return None;
        }
    }
    Some(nodes)
}
