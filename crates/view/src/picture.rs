//! One drawing of a net.

use fanmatch_engine::Scene;
use fanmatch_syntax::Notation;

use crate::graph::Graph;
use crate::placement::Placement;
use crate::{Labels, MOST_AGENTS_DRAWN, TooLarge, dot, svg};

/// The agents that `p` can still reach.
///
/// They hang from `p` as a tree, with further wires for sharing and for variables.
/// A dot marks each principal port, fans are coloured by
/// identity or level, the demand path is blue, and the active pair is red.
#[derive(Clone, Debug)]
pub struct Picture {
    graph: Graph,
}

impl Picture {
    /// The net of `scene`, unless it has more than [`MOST_AGENTS_DRAWN`] agents.
    pub fn new(scene: &Scene<'_>) -> Result<Self, TooLarge> {
        Ok(Self { graph: Graph::new(scene, MOST_AGENTS_DRAWN, Notation::Mlc)? })
    }

    /// The same picture, with the source's names on its agents.
    #[must_use]
    pub fn with_labels(self, labels: &Labels) -> Self {
        Self { graph: labels.attach(self.graph) }
    }

    /// The picture in Graphviz's language.
    pub fn to_dot(&self) -> String {
        dot::document(&self.graph)
    }

    /// The picture as an SVG document.
    pub fn to_svg(&self) -> String {
        svg::document(&self.graph, &Placement::afresh(&self.graph))
    }
}
