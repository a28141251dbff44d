//! The choice of the path that the search begins on.
//!
//! A small gap calls for the sparse path, whose bounds converge, and a large one for the dense path, whose nodes are
//! cheap. The instance's size says little about its gap, so a few short rounds at the root measure it.

use bound::engine::{CostLists, CostMatrix, Effort, Relaxation, SparseRelaxation, WarmStart};
use model::Link;

use super::sift::{self, Listing};
use super::state::Root;
use super::tables::{CostTables, DENSE_GAP, relative_gap};
use crate::local_search::{ClientsBySite, LocalSearch};
use crate::node::process::Heuristic;
use crate::options::Bound;
use crate::shared::purpose::SearchRole;
use crate::shared::search::Search;

/// The rounds of sparse tightening after which the path is chosen at the latest.
const MOST_ROUNDS: usize = 12;
/// The rounds end early if the gap would still be above this after one more like the last.
const PLAINLY_DENSE_GAP: f64 = 0.03;
/// A vector step covers about so many cells in the time that a sparse step takes for one link.
const CELLS_PER_LINK: usize = 50;
/// A sparse step takes as long for each client as for so many links.
const LINKS_PER_CLIENT: usize = 8;

/// Runs both stages of the paper, local search, and as much tightening as the choice of path needs, and builds the
/// tables for that path. `None` if the search is stopped, or needs no tables.
pub(super) fn choose(root: &mut Root, cheapest: &[Link]) -> Option<CostTables> {
    let search = root.search;
    let instance = search.instance;
    let Listing { lists, plan } = sift::list_links(root, cheapest)?;
    let clients_by_site = ClientsBySite::new(instance, &lists, &|| search.is_stopped())?;
    let mut local_search = LocalSearch::if_enabled(search, &lists, &clients_by_site, 0);
    if let Some(local_search) = &mut local_search {
        local_search.improve(search.options.start.as_ref().unwrap_or(&plan));
        local_search.give_turn(0);
    }
    // A region is a piece of a map, however large its gap may be beside its own costs.
    let is_region = matches!(search.role, SearchRole::Region(_));
    let may_be_dense = search.options.bound != Bound::Sparse && CostMatrix::fits(instance) && !is_region;
    let mut matrices = Vec::new();
    if may_be_dense && let Some(warm) = probe(root, &lists, local_search.as_mut()) {
        matrices = build_matrices(root, &lists, &warm);
    }
    let path = match matrices.last() {
        Some(matrix) => format!("dense path in {} bits, {} kernel", matrix.bits(), search.options.kernel),
        None => "sparse path".to_owned(),
    };
    search.log(format_args!("bound {}: {path}", instance.amount(root.prefix.bound)));
    Some(CostTables::new(lists, clients_by_site, matrices, &root.prefix))
}

/// The matrix in 16 bits, and then the one in 8 if that pays. There is none if the costs do not fit, or if stopped.
fn build_matrices(root: &Root, lists: &CostLists, warm: &WarmStart) -> Vec<CostMatrix> {
    let Search { instance, options, incumbent, .. } = root.search;
    let bound = root.prefix.bound;
    let Some(matrix) =
        CostMatrix::new(instance, lists, warm, bound, &options.tuning.steps, &|| root.search.is_stopped())
    else {
        return Vec::new();
    };
    let gap = (incumbent.best_cost().unwrap_or(bound) - bound) as f64;
    let bytes = match options.bound {
        Bound::Dense => None,
        Bound::Bytes => matrix.in_bytes(instance, None),
        _ => matrix.in_bytes(instance, Some(gap)),
    };
    [matrix].into_iter().chain(bytes).collect()
}

/// Tightens the root until its gap shows which path suits it. Returns its duals if that is the dense path.
fn probe(root: &mut Root, lists: &CostLists, mut local_search: Option<&mut LocalSearch>) -> Option<WarmStart> {
    let search = root.search;
    let instance = search.instance;
    let stop = &|| search.is_stopped();
    if root.prefix.sites.settled(instance).is_some() {
        return None;
    }
    let mut sparse = SparseRelaxation::new(instance, lists).on_threads(search.options.threads);
    let mut node = sparse.node(&root.prefix.sites, root.prefix.warm.as_ref(), stop)?;
    let is_count_limited = root.prefix.sites.is_count_limited(instance);
    let is_dense_forced = search.options.bound != Bound::Tight;
    let has_small_gap = |root: &Root| root.is_pruned() || relative_gap(search, lists, root.prefix.bound) <= DENSE_GAP;
    for _ in 0..if is_dense_forced { 1 } else { MOST_ROUNDS } {
        let tightened = sparse.tighten(&mut node, search.incumbent.cutoff(), Effort::Probe, stop);
        let gain = tightened.bound - root.prefix.bound;
        root.raise(tightened.bound, sparse.duals());
        if let Some(local_search) = local_search.as_deref_mut() {
            local_search.run_if_due(&sparse, &node, Effort::Probe);
        }
        // Under a count the first rounds may gain little, while the multiplier finds its level.
        let stays_large =
            !is_count_limited && gain > 0 && relative_gap(search, lists, root.prefix.bound + gain) > PLAINLY_DENSE_GAP;
        if stays_large || has_small_gap(root) || stop() {
            break;
        }
    }
    search.add_work(sparse.work());
    root.prefix.warm = sparse.warm_start(&node);
    let warm = root.prefix.warm.clone().filter(|_| !stop())?;
    if is_dense_forced {
        return Some(warm);
    }
    let sparse_step = (lists.reached_links(&warm) + LINKS_PER_CLIENT * instance.client_count()) * CELLS_PER_LINK;
    let dense_step = instance.site_count() * instance.client_count();
    if has_small_gap(root) || sparse_step < dense_step {
        return None;
    }
    // Only the sparse path sees independent parts, so it keeps an instance that has several of some size.
    let cutoff = search.incumbent.cutoff();
    sparse.fix(&mut node, cutoff);
    let parts = sparse.parts(&mut node, cutoff, stop);
    (parts.iter().filter(|part| part.sites.len() > 2).count() < 2).then_some(warm)
}
