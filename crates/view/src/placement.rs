//! Where agents are drawn: in rows, as a tree that hangs from the root.

use layout::backends::svg::SVGWriter;
use layout::core::base::Orientation;
use layout::core::geometry::Point as Size;
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;

use crate::geometry::{self, GAP, ROW};
use crate::graph::{Graph, Output, Wire};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Spot {
    pub(crate) x: i32,
    pub(crate) row: i32,
}

/// A spot for each agent of a graph. No two agents overlap.
#[derive(Clone, Debug)]
pub(crate) struct Placement(pub(crate) Vec<Spot>);

impl Placement {
    /// A layered layout, with the root at the origin.
    pub(crate) fn afresh(graph: &Graph) -> Self {
        let (order, wires) = downwards(graph);
        let mut layout = VisualGraph::new(Orientation::TopToBottom);
        let element = |agent| {
            let size = Size::new(f64::from(geometry::width(agent)), f64::from(ROW));
            Element::create(
                ShapeKind::new_box(""),
                StyleAttr::simple(),
                Orientation::TopToBottom,
                size,
            )
        };
        let handles: Vec<_> =
            graph.agents.iter().map(|agent| layout.add_node(element(agent))).collect();
        for wire in &wires {
            layout.add_edge(Arrow::simple(""), handles[wire.consumer], handles[wire.producer]);
        }
        // Without its optimisations the library keeps the order given, so functions stay on the left.
        layout.do_it(false, true, false, &mut SVGWriter::new());
        let x = |agent: usize| layout.pos(handles[agent]).center().x;
        // It pads every box generously. Packing the rows again mends any overlap that scaling makes.
        let wanted = (0..handles.len())
            .map(|agent| Some(Spot { x: ((x(agent) - x(0)) * 0.7) as i32, row: 0 }));
        Self::near(graph, &order, &wires, &wanted.collect::<Vec<_>>())
    }

    /// Agents stay at their `former` spots unless the rows force them off, and new ones go beside
    /// their neighbours.
    pub(crate) fn following(graph: &Graph, former: &[Option<Spot>]) -> Self {
        let (order, wires) = downwards(graph);
        Self::near(graph, &order, &wires, former)
    }

    fn near(graph: &Graph, order: &[usize], wires: &[Wire], wanted: &[Option<Spot>]) -> Self {
        /// A wire may span this many rows more than it must, before its producer moves up.
        const SLACK: i32 = 1;
        let mut spots = vec![Spot::default(); order.len()];
        for &agent in order {
            let above = || wires.iter().filter(|wire| wire.producer == agent);
            let row = above().map(|wire| spots[wire.consumer].row + 1).max().unwrap_or(0);
            spots[agent] = match wanted[agent] {
                Some(spot) if (row..=row + SLACK).contains(&spot.row) => spot,
                Some(spot) => Spot { row, ..spot },
                None => {
                    let below = wires.iter().filter(|wire| wire.consumer == agent);
                    let pulls: Vec<i32> = (above()
                        .map(|wire| spots[wire.consumer].x + lean(graph, wire)))
                    .chain(
                        below.filter_map(|wire| Some(wanted[wire.producer]?.x - lean(graph, wire))),
                    )
                    .collect();
                    Spot { x: pulls.iter().sum::<i32>() / pulls.len().max(1) as i32, row }
                }
            };
        }
        let mut by_right = order.to_vec();
        by_right.sort_by_key(|&agent| wanted[agent] != Some(spots[agent]));
        for (settled, &agent) in by_right.iter().enumerate() {
            let clearance = |other: usize| {
                (geometry::width(&graph.agents[agent]) + geometry::width(&graph.agents[other])) / 2
                    + GAP
            };
            let in_row =
                by_right[..settled].iter().filter(|&&other| spots[other].row == spots[agent].row);
            let taken: Vec<(i32, i32)> =
                in_row.map(|&other| (spots[other].x, clearance(other))).collect();
            let candidates = taken
                .iter()
                .flat_map(|&(x, clearance)| [x + clearance, x - clearance])
                .chain([spots[agent].x]);
            let free = candidates.filter(|candidate| {
                taken.iter().all(|(x, clearance)| (candidate - x).abs() >= *clearance)
            });
            spots[agent].x =
                free.min_by_key(|candidate| (candidate - spots[agent].x).abs()).unwrap_or_default();
        }
        Self(spots)
    }

    /// How hard the picture is to follow: the length of its wires, and their crossings.
    pub(crate) fn tangle(&self, graph: &Graph) -> i32 {
        let ends = |wire: &Wire| self.ends(graph, wire);
        let lines: Vec<_> = downwards(graph).1.iter().map(ends).collect();
        let turn = |[from, to]: [[i32; 2]; 2], [x, y]: [i32; 2]| {
            (i64::from(to[0] - from[0]) * i64::from(y - from[1])
                - i64::from(to[1] - from[1]) * i64::from(x - from[0]))
            .signum()
        };
        let parts = |line, [from, to]: [[i32; 2]; 2]| turn(line, from) * turn(line, to) < 0;
        let crossings = lines.iter().map(|&line| {
            lines.iter().filter(|&&other| parts(line, other) && parts(other, line)).count()
        });
        let length: i32 =
            lines.iter().map(|[from, to]| (from[0] - to[0]).abs() + (from[1] - to[1]).abs()).sum();
        length + 2 * ROW * crossings.sum::<usize>() as i32
    }
}

/// How far to the right of its consumer a producer would like to be.
fn lean(graph: &Graph, wire: &Wire) -> i32 {
    3 * (geometry::input_anchor(&graph.agents[wire.consumer], wire.input)[0]
        - geometry::output_anchor(wire.output)[0])
}

/// A spanning tree, and the agents with parents before children. A fan-in hangs from the consumer
/// that needs it, or else from the one nearer the root. A variable's wire goes back up to its λ.
fn downwards(graph: &Graph) -> (Vec<usize>, Vec<Wire>) {
    let mut leaving: Vec<Vec<Wire>> = vec![Vec::new(); graph.agents.len()];
    for wire in &graph.wires {
        if wire.output != Output::Variable || graph.agents[wire.producer].is_garbage {
            leaving[wire.consumer].push(*wire);
        }
    }
    let mut placed = vec![false; graph.agents.len()];
    let (mut order, mut wires, mut next) = (vec![0], Vec::new(), 0);
    placed[0] = true;
    while let Some(&agent) = order.get(next) {
        for wire in leaving[agent]
            .iter()
            .filter(|wire| wire.is_needed || !graph.agents[wire.producer].is_needed)
        {
            if !std::mem::replace(&mut placed[wire.producer], true) {
                order.push(wire.producer);
                wires.push(*wire);
            }
        }
        next += 1;
    }
    (order, wires)
}

impl Placement {
    pub(crate) fn centre(&self, agent: usize) -> [i32; 2] {
        [self.0[agent].x, self.0[agent].row * ROW]
    }

    /// A wire's consumer end and its producer end.
    pub(crate) fn ends(&self, graph: &Graph, wire: &Wire) -> [[i32; 2]; 2] {
        let at = |agent: usize, [dx, dy]: [i32; 2]| {
            [self.centre(agent)[0] + dx, self.centre(agent)[1] + dy]
        };
        [
            at(wire.consumer, geometry::input_anchor(&graph.agents[wire.consumer], wire.input)),
            at(wire.producer, geometry::output_anchor(wire.output)),
        ]
    }
}
