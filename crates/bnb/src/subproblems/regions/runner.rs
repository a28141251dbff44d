//! Running one search of one region: here or on an executor, afresh or from where it was paused.
//!
//! A region is searched in turns with a budget, since a merge may soon make its result needless. A search in this
//! process that writes no proof keeps its frontier between turns. Any other has to begin again.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use model::{Client, Instance, Plan, Site, Total};

use super::links::RegionLinks;
use super::pool::ChoicePool;
use super::schedule::RegionSearch;
use super::task::{RegionResult, RegionTask, solve_region};
use crate::decomposition::{Decomposition, Region, RegionBound};
use crate::shared::prefix::Remainder;
use crate::shared::search::Search;
use crate::subproblems::subproblem::{Solver, Subproblem};

/// The counted work of making a region's instance and lists, for each of its links.
const WORK_PER_LINK: u64 = 100;
/// A search that has to begin again gets so many times its budget, so that less of its work is done twice.
const RESTART_FACTOR: u64 = 3;

/// Has a region, whose instance is given, searched on an executor for so much work. `None` if that failed.
pub(crate) type RemoteRegionSolver<'a> = &'a (dyn Fn(RegionTask, &Instance, u64) -> Option<RegionResult> + Sync);

/// A search that its budget has cut short.
struct PausedSearch {
    rest: Remainder,
    /// The ceiling that it had. What it has pruned stays pruned, so it cannot go on with a higher one.
    ceiling: Option<Total>,
}

/// A search is known by its region's first client, which outlasts the renumbering of regions, and by its counts.
type SearchKey = (Client, (usize, usize));

/// The searches that can go on.
#[derive(Default)]
pub(super) struct PausedSearches(Mutex<BTreeMap<SearchKey, PausedSearch>>);

impl PausedSearches {
    fn lock(&self) -> MutexGuard<'_, BTreeMap<SearchKey, PausedSearch>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Drops the searches of a region that is about to change.
    pub(super) fn forget(&self, region: &Region) {
        self.lock().retain(|&(first_client, _), _| first_client != region.clients[0]);
    }
}

/// What the searches of one pass share.
pub(super) struct RegionRunner<'a> {
    pub(super) search: &'a Search<'a>,
    pub(super) solver: Solver,
    pub(super) remote: Option<RemoteRegionSolver<'a>>,
    pub(super) state: &'a Decomposition,
    pub(super) links: &'a RegionLinks,
    pub(super) paused: &'a PausedSearches,
    pub(super) pool: &'a ChoicePool,
}

impl RegionRunner<'_> {
    /// Runs a search on so many threads. `None` if stopped or out of budget, or if the region's costs are too large to
    /// hold.
    pub(super) fn run(&self, due: &RegionSearch, threads: usize) -> Option<RegionBound> {
        let search = self.search;
        if search.is_stopped() || search.is_spent() {
            return None;
        }
        let region = &self.state.regions[due.region];
        let key = (region.clients[0], due.counts);
        let earlier = region.findings.iter().rfind(|finding| finding.counts == due.counts);
        let paused = self.paused.lock().remove(&key);
        let (work_before, mut budget) = match (earlier, &paused) {
            (Some(earlier), Some(_)) => (earlier.work, due.budget.saturating_sub(earlier.work)),
            (Some(_), None) => (0, due.budget * RESTART_FACTOR),
            (None, _) => (0, due.budget),
        };
        let can_pause = !search.proof.is_written() && self.remote.is_none();
        if can_pause {
            budget = budget.min(search.options.tuning.longest_region_turn);
        }
        let ceiling = due.ceiling.into_iter().chain(paused.as_ref().and_then(|paused| paused.ceiling)).min();

        let start = self.start(region, due.counts);
        let task =
            RegionTask { counts: due.counts, ceiling, start, ..self.links.task(search.instance, self.state, region) };
        let instance = task.instance(search.instance)?;
        let setup_work = WORK_PER_LINK * task.clients.iter().map(|(links, _)| links.len() as u64 + 1).sum::<u64>();
        let RegionResult { result, proof } = match self.remote {
            Some(remote) => remote(task, &instance, budget)?,
            None => {
                let paused = paused.map(|paused| paused.rest);
                let subproblem = Subproblem { budget, threads, paused, ..task.subproblem(&instance) };
                solve_region(subproblem, search, self.solver, search.proof.is_written())
            }
        };
        search.add_work(setup_work + result.work);
        if let Some(rest) = result.rest
            && can_pause
            && !result.is_complete
        {
            self.paused.lock().insert(key, PausedSearch { rest, ceiling });
        }
        // The region's instance has one more site, which stands for the outside.
        let own_sites =
            |plan: &Plan| plan.open().iter().filter_map(|site| region.sites.get(site.index()).copied()).collect();
        // A search takes no choice above its ceiling but its first, which may be absurd and would show false conflicts.
        let best = result.best.filter(|plan| ceiling.is_none_or(|ceiling| plan.cost() <= ceiling));
        Some(RegionBound {
            counts: due.counts,
            bound: result.bound?,
            best: best.map(|plan| (plan.cost(), own_sites(&plan))),
            work: work_before + setup_work + result.work,
            is_complete: result.is_complete,
            proof: proof.map(Arc::new),
        })
    }

    /// The choice to begin from, by the region's own numbers: its best with such a count, or else the pool's, or else
    /// its best of all, or else the incumbent's sites there.
    fn start(&self, region: &Region, (least, most): (usize, usize)) -> Vec<Site> {
        let within_counts = region.choices().filter(|(_, sites)| (least..=most).contains(&sites.len()));
        let known = within_counts
            .min()
            .map(|(_, sites)| &sites[..])
            .or_else(|| self.pool.first_with(region, least..=most))
            .or_else(|| Some(&region.best()?.1[..]));
        let open = match known {
            Some(sites) => sites.to_vec(),
            None => self.search.incumbent.best().map_or_else(Vec::new, |plan| plan.open().to_vec()),
        };
        open.iter().filter_map(|site| region.sites.binary_search(site).ok()).map(Site::new).collect()
    }
}
