//! The incumbent: the best plans so far, and the cutoff that they set for every thread.
//!
//! The *upper bound* is the cost of the last plan that is ranked, or the ceiling if that is less. A plan below it is an
//! improvement. The *cutoff* is the upper bound less the gap that is allowed, and only plans below it are still sought.
//! Every plan is priced here from the instance, so a heuristic's mistake can lose a plan but never misprice one.

use std::collections::{BTreeSet, HashSet};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use model::{Instance, Plan, Site, Sourcing, Total};

use super::purpose::{SearchGoal, SearchRole};
use crate::options::Options;

/// A cutoff that is above the cost of every plan, and small enough to shift.
pub(crate) const NO_CUTOFF: Total = 1 << 100;

#[derive(Debug)]
struct PlanPool {
    /// The best plans, and no more than are ranked.
    plans: BTreeSet<Plan>,
    /// The open sites of those plans, so that none is priced twice.
    known: HashSet<Vec<Site>>,
    /// A multiple of the step. Plans from this cost on are of no use, or do not exist.
    ceiling: Total,
}

/// The cheapest plans that any thread has found.
#[derive(Debug)]
pub(crate) struct Incumbent<'a> {
    instance: &'a Instance,
    /// How many plans are ranked.
    top: usize,
    /// The relative gap that is allowed.
    gap: f64,
    goal: SearchGoal,
    pool: Mutex<PlanPool>,
    /// Grows whenever the cutoff may have fallen, so that nodes need not take the lock.
    version: AtomicU64,
    /// Whether each better plan is logged.
    logs: bool,
}

/// One thread's copy of what the incumbent asks of the search, as of the last [`Incumbent::refresh`].
#[derive(Debug, Default)]
pub(crate) struct IncumbentView {
    version: u64,
    pub(crate) cutoff: Total,
    pub(crate) upper_bound: Total,
    /// Whether a search for any plan has found one.
    pub(crate) meets_goal: bool,
}

impl<'a> Incumbent<'a> {
    pub(super) fn new(instance: &'a Instance, options: &Options, role: &SearchRole, goal: SearchGoal) -> Self {
        let ceiling = goal.ceiling(instance).min(NO_CUTOFF - NO_CUTOFF % Total::from(instance.step()));
        let pool = Mutex::new(PlanPool { plans: BTreeSet::new(), known: HashSet::new(), ceiling });
        let gap = if goal.takes_any_plan() { 0.0 } else { options.gap };
        Self { instance, top: options.top, gap, goal, pool, version: AtomicU64::new(1), logs: role.is_decisive() }
    }

    fn lock(&self) -> MutexGuard<'_, PlanPool> {
        self.pool.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The cost of the last plan that is ranked, once there are enough.
    fn last_ranked(&self, pool: &PlanPool) -> Option<Total> {
        pool.plans.last().filter(|_| pool.plans.len() >= self.top).map(Plan::cost)
    }

    /// Prices the plan that opens these sites, and keeps it if it is feasible and good enough.
    pub(crate) fn offer(&self, mut open: Vec<Site>) {
        open.sort_unstable();
        if !self.knows(&open)
            && let Ok(plan) = Plan::new(self.instance, open)
        {
            self.offer_plan(plan);
        }
    }

    /// Prices stored plans, and keeps those that are good enough. With a single source there is at most one, and
    /// `servers` has the site of each client in it.
    pub(crate) fn offer_stored(&self, plans: &[Vec<Site>], servers: &[Site]) {
        for open in plans {
            if servers.is_empty() {
                self.offer(open.clone());
            } else if let Ok(plan) = Plan::assigned(self.instance, open.iter().copied(), servers) {
                self.offer_plan(plan);
            }
        }
    }

    /// Whether one of the best plans opens just these sites, which are in input order.
    pub(crate) fn knows(&self, open: &[Site]) -> bool {
        self.lock().known.contains(open)
    }

    /// Keeps a plan of the instance, if it is good enough.
    pub(crate) fn offer_plan(&self, plan: Plan) {
        let mut pool = self.lock();
        let is_ranked_already = self.top > 1 && pool.known.contains(plan.open());
        if is_ranked_already || self.last_ranked(&pool).is_some_and(|last| plan.cost() >= last) {
            return;
        }
        if self.logs && pool.plans.first().is_none_or(|best| plan.cost() < best.cost()) {
            log::debug!("incumbent {} with {} sites", self.instance.amount(plan.cost()), plan.open().len());
        }
        if pool.plans.len() == self.top
            && let Some(dropped) = pool.plans.pop_last()
        {
            pool.known.remove(dropped.open());
        }
        // With a single source, the same sites may yet get a better assignment.
        if self.instance.sourcing() != Some(Sourcing::Single) {
            pool.known.insert(plan.open().to_vec());
        }
        pool.plans.insert(plan);
        self.version.fetch_add(1, Ordering::Release);
    }

    /// Declares that no plan is of use from this cost on, which must be a multiple of the step.
    pub(crate) fn lower_ceiling(&self, ceiling: Total) {
        let mut pool = self.lock();
        pool.ceiling = pool.ceiling.min(ceiling);
        self.version.fetch_add(1, Ordering::Release);
    }

    /// The cost from which on no plan is of use.
    pub(crate) fn ceiling(&self) -> Total {
        self.lock().ceiling
    }

    /// Whether there are as many plans as are ranked.
    pub(crate) fn is_full(&self) -> bool {
        self.last_ranked(&self.lock()).is_some()
    }

    /// Whether the search takes any plan below its ceiling, and has one. Nothing more is then sought.
    pub(crate) fn meets_goal(&self) -> bool {
        self.goal.takes_any_plan() && {
            let pool = self.lock();
            self.last_ranked(&pool).is_some_and(|cost| cost < pool.ceiling)
        }
    }

    /// The cost below which a plan is an improvement. A bound of this much on the unseen plans proves every rank.
    pub(crate) fn upper_bound(&self) -> Total {
        let pool = self.lock();
        self.last_ranked(&pool).unwrap_or(NO_CUTOFF).min(pool.ceiling)
    }

    /// The cost below which plans are still sought: the upper bound, less the gap that is allowed.
    pub(crate) fn cutoff(&self) -> Total {
        let pool = self.lock();
        let step = Total::from(self.instance.step());
        // The gap is shaved, so that rounding never makes the proved gap exceed the one asked for.
        let allowed = |cost: Total| (self.gap * (1.0 - 1e-15) * cost.abs() as f64) as Total / step * step;
        self.last_ranked(&pool).map_or(NO_CUTOFF, |last| last - allowed(last)).min(pool.ceiling)
    }

    /// Brings a thread's view up to date, which takes no lock unless something has changed.
    #[inline]
    pub(crate) fn refresh(&self, view: &mut IncumbentView) {
        let version = self.version.load(Ordering::Acquire);
        if version != view.version {
            let (cutoff, upper_bound) = (self.cutoff(), self.upper_bound());
            *view = IncumbentView { version, cutoff, upper_bound, meets_goal: self.meets_goal() };
        }
    }

    /// The cheapest plan so far. It may be above the ceiling.
    pub(crate) fn best(&self) -> Option<Plan> {
        self.lock().plans.first().cloned()
    }

    /// The cost of the cheapest plan so far.
    pub(crate) fn best_cost(&self) -> Option<Total> {
        self.lock().plans.first().map(Plan::cost)
    }

    /// The best plans so far, cheapest first.
    pub(crate) fn plans(&self) -> Vec<Plan> {
        self.lock().plans.iter().cloned().collect()
    }

    /// The best plans, as [`offer_stored`](Self::offer_stored) takes them.
    pub(crate) fn stored(&self) -> (Vec<Vec<Site>>, Vec<Site>) {
        let plans = self.plans();
        let with_servers = plans.first().filter(|_| self.instance.sourcing() == Some(Sourcing::Single));
        let servers = with_servers.and_then(Plan::shipments).unwrap_or_default().iter().map(|shipment| shipment.site);
        (plans.iter().map(|plan| plan.open().to_vec()).collect(), servers.collect())
    }
}
