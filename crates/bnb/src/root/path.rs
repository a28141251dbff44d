//! The choice of the path that the search begins on.

use bound::engine::{CostLists, CostMatrix, Effort, Relaxation, SparseRelaxation, WarmStart};
use model::Link;

use super::sift;
use super::state::Root;
use super::tables::{DENSE_GAP, Tables, gap_share};
use crate::aids::improve::{Improver, Neighbourhood};
use crate::node::visit::Heuristic;
use crate::options::Bound;

/// The rounds of sparse tightening after which the path is chosen at the latest.
const MOST_ROUNDS: usize = 12;
/// The rounds end early if the gap would still be above this after one more like the last.
const PLAINLY_DENSE_GAP: f64 = 0.03;
/// A vector step covers about so many cells in the time that a sparse step takes for one link.
const CELLS_PER_LINK: usize = 50;

/// Both stages of the paper, then local search, then as much tightening as the choice of path needs.
pub(super) fn tables(root: &mut Root, cheapest: &[Link]) -> Option<Tables> {
    let search = root.search;
    let (instance, stop) = (search.instance, &|| search.halt.is_requested());
    let (lists, plan) = sift::lists(root, cheapest, search.options.bound != Bound::DeadEnd)?;
    let neighbourhood = Neighbourhood::new(instance, &lists, stop)?;
    let mut improver = search.options.heuristics.then(|| Improver::new(search, &lists, &neighbourhood, 0));
    if let Some(improver) = &mut improver {
        improver.polish(search.options.start.as_ref().unwrap_or(&plan));
    }
    // A region is a piece of a map, however large its gap may be beside its own costs.
    let is_region = search.brief.as_ref().is_some_and(|brief| brief.warm.is_some());
    let may_be_dense = search.options.bound != Bound::Sparse && CostMatrix::fits(instance) && !is_region;
    let warm = may_be_dense.then(|| probe(root, &lists, improver.as_mut())).flatten();
    let bound = root.prefix.bound;
    let matrix = warm.and_then(|warm| CostMatrix::new(instance, &lists, &warm, bound, &Default::default(), stop));
    let gap = (search.incumbent.best_cost().unwrap_or(bound) - bound) as f64;
    let bytes = matrix.as_ref().and_then(|matrix| match search.options.bound {
        Bound::Dense => None,
        Bound::Bytes => matrix.in_bytes(instance, None),
        _ => matrix.in_bytes(instance, Some(gap)),
    });
    let matrices: Vec<CostMatrix> = matrix.into_iter().chain(bytes).collect();
    let dense = |matrix: &CostMatrix| format!("dense path in {} bits, {} kernel", matrix.bits(), search.options.kernel);
    search.log(format_args!(
        "bound {}: {}",
        instance.amount(bound),
        matrices.last().map_or("sparse path".into(), dense)
    ));
    Some(Tables::new(lists, neighbourhood, matrices, &root.prefix))
}

/// Tightens the root until it shows its regime. Returns its duals if that is the dense one.
fn probe(root: &mut Root, lists: &CostLists, mut improver: Option<&mut Improver>) -> Option<WarmStart> {
    let (search, instance) = (root.search, root.search.instance);
    if root.prefix.sites.settled(instance).is_some() {
        return None;
    }
    let mut sparse = SparseRelaxation::new(instance, lists).on_threads(search.options.threads);
    let mut node = sparse.node(&root.prefix.sites, root.prefix.warm.as_ref(), &|| false)?;
    let is_counted = root.prefix.sites.room(instance) != (0..=root.prefix.sites.free.len());
    let forced = search.options.bound != Bound::Tight;
    for _ in 0..if forced { 1 } else { MOST_ROUNDS } {
        let tightened =
            sparse.tighten(&mut node, search.incumbent.cutoff(), Effort::Probe, &|| search.halt.is_requested());
        let gain = tightened.bound - root.prefix.bound;
        root.raise(tightened.bound, sparse.duals());
        if let Some(improver) = improver.as_deref_mut() {
            improver.suggest(&root.prefix.sites, SparseRelaxation::openness(&node), sparse.work(), Effort::Probe);
        }
        let hope = root.prefix.bound + gain;
        // Under a count the first rounds may gain little, while the price finds its level.
        let stays_large = !is_counted && gain > 0 && gap_share(search, lists, hope) > PLAINLY_DENSE_GAP;
        if stays_large
            || root.is_pruned()
            || search.halt.is_requested()
            || gap_share(search, lists, root.prefix.bound) <= DENSE_GAP
        {
            break;
        }
    }
    search.add_work(sparse.work());
    root.prefix.warm = sparse.warm_start(&node);
    let warm = root.prefix.warm.clone()?;
    if forced {
        return Some(warm);
    }
    let packed = (lists.reached_links(&warm) + 8 * instance.client_count()) * CELLS_PER_LINK;
    let too_empty = packed < instance.site_count() * instance.client_count();
    if root.is_pruned() || too_empty || gap_share(search, lists, root.prefix.bound) <= DENSE_GAP {
        return None;
    }
    // Only the sparse path sees independent parts.
    let cutoff = search.incumbent.cutoff();
    sparse.fix(&mut node, cutoff);
    let parts = sparse.parts(&mut node, cutoff, &|| false);
    (parts.iter().filter(|part| part.sites.len() > 2).count() < 2).then_some(warm)
}
