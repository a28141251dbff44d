//! Finding the independent parts of a node.
//!
//! A plan that serves client j from free site i costs at least L + max(0, ρ_i) + max(0, g_ij − v_j).
//! The link is *live* if that is below the cutoff and the link beats every open site. Sites that no
//! chain of live links joins can be chosen apart, which turns a product of trees into a sum.

use model::Total;

use super::evaluate::SparseBound;
use super::node::{ClientRow, RowSource, SparseNode};
use crate::relaxation::{Part, Stop};
use crate::union_find::UnionFind;

/// The places that a row's live links lead to. `gap` is the most that a plan may exceed the bound by.
fn live_places<'a>(
    node: &'a SparseNode,
    bound: &'a SparseBound,
    gap: i64,
    row: &'a ClientRow,
) -> impl Iterator<Item = usize> + 'a {
    let dual = bound.duals[row.client.index()];
    let opening_adds = |place: u32| (bound.slacks[place as usize] - bound.selection.refund).max(0);
    let links = node.places[row.links()].iter().zip(&node.costs[row.links()]);
    let near = links.take_while(move |&(_, &cost)| cost < row.cap && cost - dual <= gap);
    near.filter(move |&(&place, &cost)| opening_adds(place) + (cost - dual).max(0) <= gap)
        .map(|(&place, _)| place as usize)
}

/// The connected components of the live links that the rows list, from small to large, if there are several.
fn components(node: &SparseNode, bound: &SparseBound, gap: i64) -> Vec<Part> {
    let site_count = node.sites.free.len();
    let mut joined = UnionFind::new(site_count);
    let mut component_count = site_count;
    for row in &node.rows {
        let mut places = live_places(node, bound, gap, row);
        let Some(first) = places.next() else { continue };
        component_count -= places.filter(|&place| joined.union(first, place)).count();
        if component_count == 1 {
            return Vec::new();
        }
    }
    let mut parts = vec![Part::default(); site_count];
    for (place, &site) in node.sites.free.iter().enumerate() {
        parts[joined.find(place)].sites.push(site);
    }
    for row in &node.rows {
        if let Some(place) = live_places(node, bound, gap, row).next() {
            parts[joined.find(place)].clients.push(row.client);
        }
    }
    parts.retain(|part| !part.sites.is_empty());
    parts.iter_mut().for_each(|part| part.clients.sort_unstable());
    parts.sort_by_key(|part| part.sites.len());
    if parts.len() > 1 { parts } else { Vec::new() }
}

/// The parts from small to large. It is empty unless there are several, and if stopped.
///
/// The bound's slacks must be those of the node's free sites. `gap` is the most that a plan may exceed the bound by.
pub(super) fn find(
    node: &mut SparseNode,
    source: &mut RowSource,
    bound: &SparseBound,
    gap: Total,
    stop: Stop,
) -> Vec<Part> {
    // Links are told apart on the grid, so it must hide nothing: no rounding, and no live link at its maximum.
    let grid = &source.lists.grid;
    if !grid.is_exact() || gap > grid.maximum().into() || bound.duals.contains(&grid.maximum()) {
        return Vec::new();
    }
    let gap = gap as i64;
    let mut parts = components(node, bound, gap);

    // Links that are not listed may be live too.
    let dearest_live = |row: &ClientRow| bound.duals[row.client.index()] + gap;
    let needed = |row: &ClientRow, _| Some(dearest_live(row)).filter(|&cost| cost >= row.cap);
    if !parts.is_empty() && node.deepen(source, needed, stop) {
        if stop() {
            return Vec::new();
        }
        parts = components(node, bound, gap);
    }
    let may_hide_links = |row: &ClientRow| row.cap == grid.maximum() && dearest_live(row) >= row.cap;
    let is_settled_at_maximum = node.duals.contains(&grid.maximum());
    if is_settled_at_maximum || node.rows.iter().any(may_hide_links) { Vec::new() } else { parts }
}
