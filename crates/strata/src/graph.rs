//! Strongly connected components.
//!
//! Graph libraries recurse here, or cannot be interrupted; this search does neither.

use fanmatch_syntax::{Budget, Exhausted};

const UNSEEN: u32 = 0;

/// A number for each vertex, which two vertices share exactly when each leads to the other.
///
/// This is the path-based algorithm of Gabow.
pub(crate) fn components(
    vertices: usize,
    edges: Vec<[u32; 2]>,
    budget: &Budget,
) -> Result<Vec<u32>, Exhausted> {
    let (starts, targets) = adjacency(vertices, edges);
    // First a vertex's height on `open`; then its component, counted down from above any height.
    let mut numbers = vec![UNSEEN; vertices];
    let mut component = u32::MAX;
    let (mut open, mut boundaries): (Vec<u32>, Vec<u32>) = Default::default();
    // The depth-first path: each vertex with its next edge.
    let mut path: Vec<(u32, u32)> = Vec::new();
    let mut round = 0;
    for root in 0..vertices as u32 {
        let mut entering = Some(root).filter(|&root| numbers[root as usize] == UNSEEN);
        loop {
            round += 1;
            budget.poll(round, || 0)?;
            if let Some(vertex) = entering.take() {
                open.push(vertex);
                numbers[vertex as usize] = open.len() as u32;
                boundaries.push(open.len() as u32);
                path.push((vertex, starts[vertex as usize]));
            }
            let Some((vertex, edge)) = path.last_mut() else { break };
            if *edge < starts[*vertex as usize + 1] {
                let target = targets[*edge as usize];
                *edge += 1;
                match numbers[target as usize] {
                    UNSEEN => entering = Some(target),
                    height => while boundaries.pop_if(|boundary| *boundary > height).is_some() {},
                }
            } else {
                let height = numbers[*vertex as usize];
                path.pop();
                if boundaries.pop_if(|boundary| *boundary == height).is_some() {
                    open.drain(height as usize - 1..)
                        .for_each(|member| numbers[member as usize] = component);
                    component -= 1;
                }
            }
        }
    }
    Ok(numbers)
}

/// The edges from vertex `v` lead to `targets[starts[v]..starts[v + 1]]`.
fn adjacency(vertices: usize, edges: Vec<[u32; 2]>) -> (Vec<u32>, Vec<u32>) {
    let mut starts = vec![0_u32; vertices + 1];
    edges.iter().for_each(|&[from, _]| starts[from as usize] += 1);
    (1..=vertices).for_each(|vertex| starts[vertex] += starts[vertex - 1]);
    let mut targets = vec![0; edges.len()];
    for [from, to] in edges {
        starts[from as usize] -= 1;
        targets[starts[from as usize] as usize] = to;
    }
    (starts, targets)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn vertices_share_a_number_exactly_when_each_leads_to_the_other() {
        let edges = vec![[0, 1], [1, 2], [2, 0], [2, 3], [3, 4], [4, 3], [5, 4], [6, 6], [5, 0]];
        let numbers = components(7, edges, &Budget::default()).unwrap();
        let first_alike =
            |vertex: usize| numbers.iter().position(|&number| number == numbers[vertex]).unwrap();
        assert_eq!((0..7).map(first_alike).collect::<Vec<_>>(), [0, 0, 0, 3, 3, 5, 6]);
    }
}
