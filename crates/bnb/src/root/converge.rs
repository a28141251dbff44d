//! Tightening the root to its end before the tree begins, on all threads, so that regions can be cut from it.

use bound::engine::{Effort, Relaxation, SparseRelaxation, WarmStart};

use super::state::Root;
use super::tables::Tables;
use crate::aids::improve::Improver;
use crate::node::visit::Heuristic;

/// It counts as a node.
pub(super) fn converge(root: &mut Root, tables: &Tables) {
    let search = root.search;
    let stop = &|| search.halt.is_requested();
    if root.is_pruned() || !search.halt.admit_node() {
        return;
    }
    search.halt.report_nodes(1);
    let mut improver =
        search.options.heuristics.then(|| Improver::new(search, &tables.lists, &tables.neighbourhood, 0));
    let mut sparse = SparseRelaxation::new(search.instance, &tables.lists).on_threads(search.options.threads);
    let (mut node, mut rising) =
        (sparse.node(&root.prefix.sites, root.prefix.warm.as_ref(), &|| false).expect("it is never stopped"), true);
    while rising && root.prefix.sites.settled(search.instance).is_none() && !stop() {
        let tightened = sparse.tighten(&mut node, search.incumbent.cutoff(), Effort::Thorough, stop);
        root.raise(tightened.bound, sparse.duals());
        if !root.is_pruned() {
            sparse.plan(&node, search.incumbent.target()).into_iter().for_each(|open| search.incumbent.offer(open));
            let (sites, openness) = (&root.prefix.sites, SparseRelaxation::openness(&node));
            match &mut improver {
                Some(improver) if tightened.is_rising => {
                    improver.suggest(sites, openness, sparse.work(), Effort::Thorough)
                }
                // The openness is never better than at the end, whatever local search has spent on earlier ones.
                Some(improver) => improver.round_plainly(sites, openness),
                None => {}
            }
        }
        let cutoff = search.incumbent.cutoff();
        if search.prunes(root.prefix.bound, cutoff) {
            break;
        }
        sparse.fix(&mut node, cutoff);
        root.fix(SparseRelaxation::sites(&node).clone(), cutoff);
        rising = tightened.is_rising;
    }
    root.prefix.warm = sparse.warm_start(&node).map(|warm| WarmStart { has_converged: true, ..warm });
    search.add_work(sparse.work());
}
