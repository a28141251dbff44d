//! OR-Library's p-median graphs: `vertices edges p`, then `u v length` for each undirected edge.
//! Every vertex is a client and a site that is free to open, and costs are shortest paths.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use model::Decimal;

use super::costs::Costs;
use super::draft::Draft;
use crate::text::{ReadError, Words, limits, quote};

/// No path of [`limits::VERTICES`] edges of this length has more digits than a cost holds.
const LONGEST_EDGE: u64 = 100_000_000_000_000;

/// Reads a graph, and takes its shortest paths as the costs.
pub(crate) fn read(text: &str) -> Result<Draft, ReadError> {
    let mut words = Words::new(text);
    let (vertices, edges) = (words.count("the number of vertices")?, words.count("the number of edges")?);
    let medians = words.count("the number of sites to open")?;
    limits::check(vertices, limits::VERTICES, "vertices").map_err(|cause| words.error(cause))?;
    if vertices == 0 || medians == 0 {
        return Err(words.error("a p-median graph needs at least one vertex, and a p of at least 1"));
    }
    // Of an edge that is repeated the last length counts: the published optima need that.
    let mut lengths = BTreeMap::new();
    for edge in 1..=edges {
        let mut end = || match words.count(format_args!("an end of edge {edge}"))? {
            vertex if (1..=vertices).contains(&vertex) => Ok(vertex - 1),
            vertex => Err(words.error(format!("there is no vertex {vertex}: they run from 1 to {vertices}"))),
        };
        let (u, v) = (end()?, end()?);
        let length = words.count(format_args!("the length of edge {edge}"))? as u64;
        if length > LONGEST_EDGE {
            return Err(words.error(format!("edge {edge} is longer than {LONGEST_EDGE}, which is the limit")));
        }
        lengths.insert((u.min(v), u.max(v)), length);
    }
    if let Some(word) = words.next() {
        let word = quote(word);
        return Err(words.error(format!("data is left over after the {edges} edges of the header, from {word} on")));
    }

    let mut neighbours = vec![Vec::new(); vertices];
    for ((u, v), length) in lengths {
        neighbours[u].push((v, length));
        neighbours[v].push((u, length));
    }
    let mut costs = Vec::new();
    limits::reserve(&mut costs, vertices * vertices)?;
    let paths = (0..vertices).flat_map(|start| shortest_paths(&neighbours, start));
    costs.extend(paths.map(|length| length.map(|length| Decimal::from(length as i64))));
    let draft = Draft::new(vertices, vertices, Costs::ByClient(costs)).with_medians(medians);
    Ok(Draft { opening: Some(vec![Decimal::default(); vertices]), ..draft })
}

/// Dijkstra's method. A vertex that cannot be reached has no distance.
fn shortest_paths(neighbours: &[Vec<(usize, u64)>], start: usize) -> Vec<Option<u64>> {
    let mut distances = vec![None; neighbours.len()];
    distances[start] = Some(0);
    let mut queue = BinaryHeap::from([Reverse((0, start))]);
    while let Some(Reverse((distance, vertex))) = queue.pop() {
        if distances[vertex] != Some(distance) {
            continue;
        }
        for &(next, length) in &neighbours[vertex] {
            if distances[next].is_none_or(|known| distance + length < known) {
                distances[next] = Some(distance + length);
                queue.push(Reverse((distance + length, next)));
            }
        }
    }
    distances
}
