//! A start for a map with far more clients than sites, from one whose near clients are merged.
//!
//! The dead end and local search jump from client to client, and beyond the cache they would take most of such a solve.
//! Merged clients lead to nearly the same plan and the same duals for a sixteenth of that. Only the steps, which go
//! through the links in order, then work on all clients.

use bound::engine::{CostLists, Effort, Relaxation, Sites, SparseRelaxation, WarmStart};
use model::{Client, Cost, Link, Merged, Site};

use super::dead_end::{CoreDeadEnd, dead_end};
use crate::local_search::{ClientsBySite, LocalSearch};
use crate::node::process::Heuristic;
use crate::options::Options;
use crate::shared::purpose::{SearchGoal, SearchRole};
use crate::shared::search::Search;

/// The merged instance gets at most so many rounds, and its last openness so many roundings.
const MOST_ROUNDS: usize = 10;
const LAST_ROUNDINGS: usize = 3;

/// What the merged instance suggests for the whole one.
pub(super) struct CoarseStart {
    /// The sites that it was solved on: a core, or all.
    pub(super) core: Sites,
    /// Per client of the whole instance.
    pub(super) duals: Vec<Cost>,
    /// The same duals, with the openness of the core's sites.
    pub(super) warm: WarmStart,
    pub(super) plan: Vec<Site>,
}

/// Solves the root of the merged instance. `None` if merging does not pay, or if stopped.
pub(super) fn start(search: &Search, sites: &Sites, cheapest: &[Link]) -> Option<CoarseStart> {
    let (instance, tuning) = (search.instance, &search.options.tuning);
    let least_clients = tuning.least_clients_to_merge.max(tuning.clients_per_site_to_merge * sites.free.len());
    if instance.client_count() < least_clients || search.is_stopped() {
        return None;
    }
    let merged = Merged::new(instance)?;
    let options = Options { gap: 0.0, top: 1, ..search.options.clone() };
    let coarse = Search::new(&merged.instance, &options, search.stop, SearchRole::Auxiliary, SearchGoal::Cheapest);
    let own_cheapest = merged.instance.cheapest_available_links().ok()?;
    let (core, warm) = solve_root(&coarse, sites, &own_cheapest)?;
    search.add_work(coarse.work());
    search.log(format_args!("a start from {} merged clients", own_cheapest.len()));

    let rise = |(&(whole, share), link): (&(Client, f32), &Link)| {
        let dual = own_cheapest[whole.index()].cost as f64 + f64::from(warm.duals[whole.index()]);
        (dual * f64::from(share) - link.cost as f64).max(0.0) as f32
    };
    let rises: Vec<f32> = merged.members.iter().zip(cheapest).map(rise).collect();
    let duals = rises.iter().zip(cheapest).map(|(&rise, link)| link.cost + rise as Cost).collect();
    let plan = coarse.incumbent.best().map_or_else(Vec::new, |best| best.open().to_vec());
    Some(CoarseStart { core, duals, warm: WarmStart { duals: rises, ..warm }, plan })
}

/// Tightens the root on a core or on all sites, and looks for plans. It fixes no site, so its duals heed all of those.
fn solve_root(search: &Search, sites: &Sites, cheapest: &[Link]) -> Option<(Sites, WarmStart)> {
    let (instance, threads, stop) = (search.instance, search.options.threads, &|| search.is_stopped());
    let CoreDeadEnd { core, sorted, stages } = dead_end(search, sites, cheapest, true)?;
    search.incumbent.offer(stages.plan.clone());
    let lists = CostLists::new(instance, cheapest, sorted, &stages.ascent.duals, threads, stop)?;
    let clients_by_site = ClientsBySite::new(instance, &lists, stop)?;
    let mut local_search = LocalSearch::if_enabled(search, &lists, &clients_by_site, 0);
    if let Some(local_search) = &mut local_search {
        local_search.improve(&stages.plan);
    }
    let mut sparse = SparseRelaxation::new(instance, &lists).on_threads(threads);
    let mut node = sparse.node(&core, None, stop)?;
    for _ in 0..MOST_ROUNDS {
        let cutoff = search.incumbent.cutoff();
        let tightened = sparse.tighten(&mut node, cutoff, Effort::Thorough, stop);
        if !tightened.is_rising || tightened.bound >= cutoff || stop() {
            break;
        }
        if let Some(local_search) = &mut local_search {
            local_search.run_if_due(&sparse, &node, Effort::Thorough);
        }
    }
    if let Some(local_search) = &mut local_search {
        for _ in 0..LAST_ROUNDINGS {
            local_search.round(&core, SparseRelaxation::openness(&node));
        }
        search.add_work(local_search.work());
    }
    search.add_work(sparse.work());
    Some((core, sparse.warm_start(&node)?)).filter(|_| !stop())
}
