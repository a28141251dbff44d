//! Running an errand: here or on an executor, afresh or from where it was paused.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use model::{Client, Instance, Plan, Site, Total};

use super::agenda::Errand;
use super::ground::Ground;
use super::task::{Proven, RegionTask, solve_region};
use crate::aids::subproblem::{Solver, Subproblem};
use crate::shared::prefix::HandBack;
use crate::shared::regional::{Decomposition, Region, RegionBound};
use crate::shared::search::Search;

/// The counted work of making a region's instance and lists, for each of its links.
const WORK_PER_LINK: u64 = 100;
/// A search that cannot go on from a pause, and must begin again, gets so many times its budget, so that less is lost.
const BEGINNING_AGAIN: u64 = 3;

/// Has a region's instance searched elsewhere, for so much work. `None` if that failed.
pub(crate) type Abroad<'a> = &'a (dyn Fn(RegionTask, &Instance, u64) -> Option<Proven> + Sync);

/// What is left of a search that its budget has cut short, and the ceiling that it had.
type Pause = (HandBack, Option<Total>);
/// A region's first client, and the counts of a search.
type Key = (Client, (usize, usize));

/// The searches that can go on.
#[derive(Default)]
pub(super) struct Pauses(Mutex<BTreeMap<Key, Pause>>);

impl Pauses {
    fn lock(&self) -> MutexGuard<'_, BTreeMap<Key, Pause>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// For a region that is about to change.
    pub(super) fn forget(&self, region: &Region) {
        self.lock().retain(|key, _| key.0 != region.clients[0]);
    }
}

pub(super) struct Runner<'a> {
    pub(super) search: &'a Search<'a>,
    pub(super) solver: Solver,
    pub(super) abroad: Option<Abroad<'a>>,
    pub(super) state: &'a Decomposition,
    pub(super) ground: &'a Ground,
    pub(super) pauses: &'a Pauses,
}

impl Runner<'_> {
    /// `None` if halted, or if the region's costs are too large to hold.
    pub(super) fn run(&self, errand: &Errand, threads: usize) -> Option<RegionBound> {
        let (search, region) = (self.search, &self.state.regions[errand.region]);
        if search.halt.is_requested() {
            return None;
        }
        let (key, earlier) = (
            (region.clients[0], errand.counts),
            region.findings.iter().rfind(|finding| finding.counts == errand.counts),
        );
        let (rest, old_ceiling) = self.pauses.lock().remove(&key).unzip();
        let done = earlier.filter(|_| rest.is_some()).map_or(0, |earlier| earlier.work);
        let budget = if earlier.is_some() && rest.is_none() {
            errand.budget * BEGINNING_AGAIN
        } else {
            errand.budget.saturating_sub(done)
        };
        let budget = if search.options.miniature && !search.is_proving() && self.abroad.is_none() { 1 } else { budget };
        let ceiling = errand.ceiling.into_iter().chain(old_ceiling.flatten()).min();

        let known = earlier.and_then(|earlier| earlier.best.as_ref()).or(region.best()).map(|best| best.1.clone());
        let start = known.or_else(|| Some(search.incumbent.best()?.open().to_vec())).unwrap_or_default();
        let start = start.iter().filter_map(|site| region.sites.binary_search(site).ok()).map(Site::new).collect();
        let task = RegionTask {
            counts: errand.counts,
            ceiling,
            start,
            ..self.ground.task(search.instance, self.state, region)
        };
        let instance = task.instance(search.instance)?;
        let setup = WORK_PER_LINK * task.clients.iter().map(|client| client.0.len() as u64 + 1).sum::<u64>();
        let (answer, proof) = match self.abroad {
            Some(abroad) => abroad(task, &instance, budget)?,
            None => {
                let subproblem = Subproblem { budget, threads, rest, ..task.subproblem(&instance) };
                solve_region(subproblem, search, self.solver, search.is_proving())
            }
        };
        search.add_work(setup + answer.work);
        if let Some(rest) = answer.rest.filter(|_| !answer.is_complete && proof.is_none()) {
            self.pauses.lock().insert(key, (rest, ceiling));
        }
        let own = |site: &Site| region.sites.get(site.index()).copied();
        Some(RegionBound {
            counts: errand.counts,
            bound: answer.bound?,
            best: answer.best.map(|plan: Plan| (plan.cost(), plan.open().iter().filter_map(own).collect())),
            work: done + setup + answer.work,
            is_complete: answer.is_complete,
            proof: proof.map(Arc::new),
        })
    }
}
