//! Tightening the root to its end before the tree begins.
//!
//! In the tree, one thread would do this while the others wait. Here all threads share each step, and regions get
//! converged duals to be cut by.

use bound::engine::{Effort, Relaxation, SparseRelaxation, WarmStart};

use super::state::Root;
use super::tables::CostTables;
use crate::node::process::Heuristic;

/// Tightens the root and fixes its sites, round by round, while its bound rises. This counts as a node.
pub(super) fn converge(root: &mut Root, tables: &CostTables) {
    let search = root.search;
    let stop = &|| search.is_stopped();
    if root.is_pruned() || !search.stop.admit_node() {
        return;
    }
    search.stop.report_nodes(1);
    let mut local_search = tables.local_search(search, 0);
    let mut sparse = SparseRelaxation::new(search.instance, &tables.lists).on_threads(search.options.threads);
    let Some(mut node) = sparse.node(&root.prefix.sites, root.prefix.warm.as_ref(), stop) else { return };
    let mut is_rising = true;
    while is_rising && root.prefix.sites.settled(search.instance).is_none() && !stop() {
        let tightened = sparse.tighten(&mut node, search.incumbent.cutoff(), Effort::Thorough, stop);
        is_rising = tightened.is_rising;
        root.raise(tightened.bound, sparse.duals());
        if root.is_pruned() || stop() {
            break;
        }
        if let Some(open) = sparse.plan(&node, search.incumbent.upper_bound()) {
            search.incumbent.offer(open);
        }
        if let Some(local_search) = &mut local_search {
            let (sites, openness) = (&root.prefix.sites, SparseRelaxation::openness(&node));
            if is_rising {
                local_search.run_if_due(&sparse, &node, Effort::Thorough);
            } else {
                // The openness is never better than at the end, whatever local search has spent on earlier ones.
                local_search.round_by_threshold(sites, openness);
            }
        }
        let cutoff = search.incumbent.cutoff();
        if search.prunes(root.prefix.bound, cutoff) {
            break;
        }
        sparse.fix(&mut node, cutoff);
        root.fix(SparseRelaxation::sites(&node).clone(), cutoff);
    }
    root.prefix.warm = sparse.warm_start(&node).map(|warm| WarmStart { has_converged: true, ..warm });
    search.add_work(sparse.work());
}
