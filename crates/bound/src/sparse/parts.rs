//! Finding the independent parts of a node.
//!
//! A plan that serves client j from free site i costs at least L + max(0, ρ_i) + max(0, g_ij − v_j).
//! The link is *live* if that is below the cutoff and the link beats every open site. Sites that no
//! chain of live links joins can be chosen apart, which turns a product of trees into a sum.

use model::Total;

use super::node::{Node, Row, Source};
use super::price::Bound;
use crate::relaxation::Part;

/// Disjoint sets of places.
struct Groups(Vec<u32>);

impl Groups {
    fn leader(&mut self, mut place: u32) -> u32 {
        while self.0[place as usize] != place {
            self.0[place as usize] = self.0[self.0[place as usize] as usize];
            place = self.0[place as usize];
        }
        place
    }
}

/// The places that a row's live links lead to. `gap` is the most that a plan may exceed the bound by.
fn live<'a>(node: &'a Node, bound: &'a Bound, gap: i64, row: &'a Row) -> impl Iterator<Item = u32> + 'a {
    let dual = bound.duals[row.client.index()];
    let opening = |place: u32| (bound.slacks[place as usize] - bound.selection.refund).max(0);
    let links = node.places[row.start..row.end].iter().zip(&node.costs[row.start..row.end]);
    let near = links.take_while(move |&(_, &cost)| cost < row.cap && cost - dual <= gap);
    near.filter(move |&(&place, &cost)| opening(place) + (cost - dual).max(0) <= gap).map(|link| *link.0)
}

fn split(node: &Node, bound: &Bound, gap: i64) -> Vec<Part> {
    let count = node.sites.free.len();
    let mut groups = Groups((0..count as u32).collect());
    let mut apart = count;
    for row in &node.rows {
        let mut places = live(node, bound, gap, row);
        let Some(leader) = places.next().map(|place| groups.leader(place)) else { continue };
        for place in places {
            let other = groups.leader(place);
            groups.0[other as usize] = leader;
            apart -= usize::from(other != leader);
        }
        if apart == 1 {
            return Vec::new();
        }
    }
    let mut parts = vec![Part::default(); count];
    for (place, &site) in node.sites.free.iter().enumerate() {
        parts[groups.leader(place as u32) as usize].sites.push(site);
    }
    for row in &node.rows {
        if let Some(place) = live(node, bound, gap, row).next() {
            parts[groups.leader(place) as usize].clients.push(row.client);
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
