//! Leading wires between agents, never through them.
//!
//! A wire to the next row down is a curve. Any other runs along the gaps between rows, and changes
//! rows in a lane that no agent and no other wire is in.

use std::collections::{HashMap, HashSet};

use crate::geometry::{self, ROW};
use crate::graph::{Graph, Output, Wire};
use crate::placement::Placement;

/// The distance between lanes.
const LANE: i32 = 8;
/// The heights within a gap at which wires run, from its middle.
const TRACKS: [i32; 5] = [0, -6, 6, -12, 12];
/// A variable's wire comes to its λ from this far to the right.
const APPROACH: i32 = 10;

pub(crate) struct Router<'a> {
    graph: &'a Graph,
    placement: &'a Placement,
    /// The rows and lanes that are taken.
    taken: HashSet<[i32; 2]>,
    /// For the gap below each row: the tracks in use, and from where to where.
    runs: HashMap<i32, Vec<(i32, [i32; 2])>>,
    /// The least and the greatest x of anything drawn.
    pub(crate) extent: [i32; 2],
}

impl<'a> Router<'a> {
    pub(crate) fn new(graph: &'a Graph, placement: &'a Placement) -> Self {
        let mut router =
            Self { graph, placement, taken: HashSet::new(), runs: HashMap::new(), extent: [0, 0] };
        for (agent, spot) in graph.agents.iter().zip(&placement.0) {
            let reach = geometry::width(agent) / 2 + LANE / 2;
            let lanes = (spot.x - reach).div_euclid(LANE) + 1..=(spot.x + reach).div_euclid(LANE);
            lanes.for_each(|lane| router.take(spot.row, lane));
        }
        router
    }

    fn take(&mut self, row: i32, lane: i32) {
        self.taken.insert([row, lane]);
        self.extent = [self.extent[0].min(lane * LANE), self.extent[1].max(lane * LANE)];
    }

    /// The wire's path, in SVG's notation.
    pub(crate) fn route(&mut self, wire: &Wire) -> String {
        let [[x1, y1], [x2, y2]] = self.placement.ends(self.graph, wire);
        let [from, to] = [wire.consumer, wire.producer].map(|agent| self.placement.0[agent].row);
        let is_variable = wire.output == Output::Variable;
        if to == from + 1 && !is_variable {
            let middle = y1.midpoint(y2);
            return format!("M{x1} {y1}C{x1} {middle} {x2} {middle} {x2} {y2}");
        }
        let last_x = if is_variable { x2 + APPROACH } else { x2 };
        let last_gap = if is_variable && to <= from { to } else { to - 1 };
        let mut points = vec![[x1, y1]];
        if last_gap == from {
            points.extend(self.run(from, x1, last_x));
        } else {
            let lane = self.lane(from.min(last_gap) + 1..=from.max(last_gap), x1, last_x);
            points.extend(
                self.run(from, x1, lane).into_iter().chain(self.run(last_gap, lane, last_x)),
            );
        }
        points.extend([[last_x, y2], [x2, y2]]);
        points.dedup();
        rounded(&points)
    }

    /// The x of the free lane through `rows` that is the least detour.
    fn lane(&mut self, rows: std::ops::RangeInclusive<i32>, from: i32, to: i32) -> i32 {
        let middle = from.midpoint(to) / LANE;
        let mut outwards = (0..).flat_map(|distance| [middle + distance, middle - distance]);
        let lane = outwards
            .find(|&lane| rows.clone().all(|row| !self.taken.contains(&[row, lane])))
            .unwrap_or(middle);
        rows.for_each(|row| self.take(row, lane));
        lane * LANE
    }

    /// The two ends of a level stretch in the gap below `row`, on its least crowded track.
    fn run(&mut self, row: i32, from: i32, to: i32) -> [[i32; 2]; 2] {
        let (runs, [left, right]) =
            (self.runs.entry(row).or_default(), [from.min(to), from.max(to)]);
        let crowd = |track: &i32| {
            runs.iter()
                .filter(|(used, span)| used == track && span[0] <= right + 4 && left <= span[1] + 4)
                .count()
        };
        let track = TRACKS.into_iter().min_by_key(crowd).unwrap_or_default();
        runs.push((track, [left, right]));
        [from, to].map(|x| [x, row * ROW + ROW / 2 + track])
    }
}

/// A path through points that differ in x or in y alone, with its corners rounded.
fn rounded(points: &[[i32; 2]]) -> String {
    let towards = |[x, y]: [i32; 2], [x2, y2]: [i32; 2]| {
        format!("{} {}", x + ((x2 - x) / 2).clamp(-7, 7), y + ((y2 - y) / 2).clamp(-7, 7))
    };
    let corner = |three: &[[i32; 2]]| {
        format!(
            "L{}Q{} {} {}",
            towards(three[1], three[0]),
            three[1][0],
            three[1][1],
            towards(three[1], three[2])
        )
    };
    let ([x1, y1], [x2, y2]) = (points[0], points[points.len() - 1]);
    format!("M{x1} {y1}{}L{x2} {y2}", points.windows(3).map(corner).collect::<String>())
}
