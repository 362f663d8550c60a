//! Where agents stand from one step to the next.

use crate::graph::Graph;
use crate::placement::{Placement, Spot};

/// Keeps agents where they were, until that has made the picture much worse than a new one would be.
#[derive(Default)]
pub(super) struct Choreography {
    /// Each agent's latest spot, by its lasting number.
    spots: Vec<Option<Spot>>,
    /// The tangle for each agent, when a new layout was last tried.
    usual_tangle: i32,
}

impl Choreography {
    pub(super) fn place(&mut self, graph: &Graph, numbers: &[usize]) -> Placement {
        let former: Vec<Option<Spot>> =
            numbers.iter().map(|&number| self.spots.get(number).copied().flatten()).collect();
        let mut placement = Placement::following(graph, &former);
        let (tangle, count) = (placement.tangle(graph), numbers.len() as i32);
        if self.spots.is_empty() || 4 * tangle > 5 * self.usual_tangle * count {
            let afresh = Placement::afresh(graph);
            let untangled = afresh.tangle(graph);
            self.usual_tangle = untangled / count;
            if self.spots.is_empty() || 3 * tangle > 4 * untangled {
                placement = afresh;
            }
        }
        self.spots
            .resize(self.spots.len().max(numbers.iter().max().map_or(0, |last| last + 1)), None);
        numbers
            .iter()
            .zip(&placement.0)
            .for_each(|(&number, &spot)| self.spots[number] = Some(spot));
        placement
    }
}
