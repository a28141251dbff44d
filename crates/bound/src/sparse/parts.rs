//! Finding the independent parts of a node.
//!
//! A plan that serves client j from free site i costs at least L + max(0, ρ_i) + max(0, g_ij − v_j).
//! The link is *live* if that is below the cutoff and the link beats every open site. Sites that no
//! chain of live links joins can be chosen apart, which turns a product of trees into a sum.

use model::Total;

use super::node::{Node, Row, Source};
use super::price::Bound;
use crate::groups::Groups;
use crate::relaxation::Part;

/// The places that a row's live links lead to. `gap` is the most that a plan may exceed the bound by.
fn live<'a>(node: &'a Node, bound: &'a Bound, gap: i64, row: &'a Row) -> impl Iterator<Item = usize> + 'a {
    let dual = bound.duals[row.client.index()];
    let opening = |place: u32| (bound.slacks[place as usize] - bound.selection.refund).max(0);
    let links = node.places[row.start..row.end].iter().zip(&node.costs[row.start..row.end]);
    let near = links.take_while(move |&(_, &cost)| cost < row.cap && cost - dual <= gap);
    near.filter(move |&(&place, &cost)| opening(place) + (cost - dual).max(0) <= gap).map(|link| *link.0 as usize)
}

fn split(node: &Node, bound: &Bound, gap: i64) -> Vec<Part> {
    let count = node.sites.free.len();
    let mut groups = Groups::new(count);
    let mut apart = count;
    for row in &node.rows {
        let mut places = live(node, bound, gap, row);
        let Some(first) = places.next() else { continue };
        apart -= places.filter(|&place| groups.join(first, place)).count();
        if apart == 1 {
            return Vec::new();
        }
    }
    let mut parts = vec![Part::default(); count];
    for (place, &site) in node.sites.free.iter().enumerate() {
        parts[groups.leader(place)].sites.push(site);
    }
    for row in &node.rows {
        if let Some(place) = live(node, bound, gap, row).next() {
            parts[groups.leader(place)].clients.push(row.client);
        }
    }
    parts.retain(|part| !part.sites.is_empty());
    parts.sort_by_key(|part| part.sites.len());
    if parts.len() > 1 { parts } else { Vec::new() }
}

/// The parts from small to large, if there are several. The bound's slacks must be those of the node's free sites.
pub(super) fn parts(node: &mut Node, source: &mut Source, bound: &Bound, gap: Total) -> Vec<Part> {
    let grid = &source.lists.grid;
    // Links are told apart on the grid, so it must hide nothing: no rounding, and no live link at the ceiling.
    let hidden = |row: &Row| row.cap == grid.ceiling() && Total::from(row.cap - bound.duals[row.client.index()]) <= gap;
    if !grid.is_exact() || gap > grid.ceiling().into() || bound.duals.contains(&grid.ceiling()) {
        return Vec::new();
    }
    let gap = gap as i64;
    let mut parts = split(node, bound, gap);
    // Links that are not listed may be live too.
    let unlisted = |row: &Row, _| Some(bound.duals[row.client.index()] + gap).filter(|&reach| reach >= row.cap);
    if !parts.is_empty() && node.deepen(source, unlisted) {
        parts = split(node, bound, gap);
    }
    let settled_at_ceiling = node.duals.contains(&grid.ceiling());
    if settled_at_ceiling || node.rows.iter().any(hidden) { Vec::new() } else { parts }
}
