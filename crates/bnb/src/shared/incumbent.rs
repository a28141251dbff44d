//! The best plans so far, and the cutoff that they set for every thread.

use std::collections::{BTreeSet, HashSet};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use model::{Instance, Plan, Site, Total};

/// Above the cost of every plan, and small enough to shift.
pub(crate) const NO_CUTOFF: Total = 1 << 100;

#[derive(Debug)]
struct Pool {
    /// At most `wanted` plans, each priced exactly.
    plans: BTreeSet<Plan>,
    /// The open sites of those plans.
    known: HashSet<Vec<Site>>,
    /// A multiple of the step. Plans from this cost on are not wanted, or do not exist.
    ceiling: Total,
}

/// The cheapest plans found by any thread.
#[derive(Debug)]
pub(crate) struct Incumbent<'a> {
    instance: &'a Instance,
    wanted: usize,
    gap: f64,
    pool: Mutex<Pool>,
    /// Grows whenever the cutoff may have fallen, so that nodes need not take the lock.
    version: AtomicU64,
    logs: bool,
}

/// One thread's copy of the cutoff.
#[derive(Debug, Default)]
pub(crate) struct CachedCutoff {
    version: u64,
    cutoff: Total,
    target: Total,
}

impl CachedCutoff {
    /// As of the last [`Incumbent::refresh`].
    #[inline]
    pub(crate) fn get(&self) -> Total {
        self.cutoff
    }

    /// A plan below this is a better one, even if the allowed gap would not have had it sought.
    pub(crate) fn target(&self) -> Total {
        self.target
    }
}

impl<'a> Incumbent<'a> {
    pub(crate) fn new(instance: &'a Instance, wanted: usize, gap: f64) -> Self {
        let ceiling = NO_CUTOFF - NO_CUTOFF % Total::from(instance.step());
        let pool = Pool { plans: BTreeSet::new(), known: HashSet::new(), ceiling };
        Self { instance, wanted, gap, pool: Mutex::new(pool), version: AtomicU64::new(1), logs: true }
    }

    pub(crate) fn quiet(self) -> Self {
        Self { logs: false, ..self }
    }

    fn lock(&self) -> MutexGuard<'_, Pool> {
        self.pool.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The cost of the last plan wanted, once there are enough.
    fn last(&self, pool: &Pool) -> Option<Total> {
        pool.plans.last().filter(|_| pool.plans.len() >= self.wanted).map(Plan::cost)
    }

    /// Prices the plan that opens these sites, and keeps it if it is feasible and good enough.
    pub(crate) fn offer(&self, mut open: Vec<Site>) {
        open.sort_unstable();
        if self.lock().known.contains(&open) {
            return;
        }
        let Ok(plan) = Plan::new(self.instance, open) else { return };
        let mut pool = self.lock();
        if self.last(&pool).is_some_and(|last| plan.cost() >= last) {
            return;
        }
        if self.logs && pool.plans.first().is_none_or(|best| plan.cost() < best.cost()) {
            log::debug!("incumbent {} with {} sites", self.instance.amount(plan.cost()), plan.open().len());
        }
        pool.known.insert(plan.open().to_vec());
        pool.plans.insert(plan);
        if pool.plans.len() > self.wanted {
            pool.plans.pop_last().map(|dropped| pool.known.remove(dropped.open()));
        }
        self.version.fetch_add(1, Ordering::Release);
    }

    /// Says that no plan is wanted from this cost on, a multiple of the step.
    pub(crate) fn lower_ceiling(&self, ceiling: Total) {
        let mut pool = self.lock();
        pool.ceiling = pool.ceiling.min(ceiling);
        self.version.fetch_add(1, Ordering::Release);
    }

    pub(crate) fn ceiling(&self) -> Total {
        self.lock().ceiling
    }

    /// Whether there are as many plans as are wanted.
    pub(crate) fn is_full(&self) -> bool {
        self.last(&self.lock()).is_some()
    }

    /// The bound on the plans not yet seen that proves every rank.
    pub(crate) fn target(&self) -> Total {
        let pool = self.lock();
        self.last(&pool).unwrap_or(NO_CUTOFF).min(pool.ceiling)
    }

    /// Only plans below this are still sought: the target, less the gap that is allowed.
    pub(crate) fn cutoff(&self) -> Total {
        let (pool, step) = (self.lock(), Total::from(self.instance.step()));
        // Shaved, so that rounding never makes the proved gap exceed the one asked for.
        let allowed = |cost: Total| (self.gap * (1.0 - 1e-15) * cost.abs() as f64) as Total / step * step;
        self.last(&pool).map_or(NO_CUTOFF, |last| last - allowed(last)).min(pool.ceiling)
    }

    #[inline]
    pub(crate) fn refresh(&self, cache: &mut CachedCutoff) {
        let version = self.version.load(Ordering::Acquire);
        if version != cache.version {
            *cache = CachedCutoff { version, cutoff: self.cutoff(), target: self.target() };
        }
    }

    pub(crate) fn best(&self) -> Option<Plan> {
        self.lock().plans.first().cloned()
    }

    pub(crate) fn best_cost(&self) -> Option<Total> {
        self.lock().plans.first().map(Plan::cost)
    }

    /// Cheapest first.
    pub(crate) fn plans(&self) -> Vec<Plan> {
        self.lock().plans.iter().cloned().collect()
    }
}
