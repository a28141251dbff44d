//! Searches of one instance under rising counts, each from the plan and the duals of the one before.
//!
//! Most of a short search goes into listing links and settling duals, and both change little from one count to the
//! next. So a sweep first tries a short search on what it has kept, and runs a full one only if that leaves a gap.

use bnb::exchange::{Bounds, Reoptimizer};
use model::{Instance, Site};

use crate::error::Result;
use crate::question::evaluator::Evaluator;
use crate::run::searches::{Run, Subproblem};

/// With fewer open sites each client reaches so many sites that a root which sifts them is quicker.
const LEAST_OPEN: usize = 4;
/// Lists for all sites are kept only if the duals reach about so many links at most: time, against memory.
const MOST_REACHED: usize = 1 << 22;
/// The lists are cut back once the count has grown by this factor: shorter passes, against the cutting.
const RELISTING_GROWTH: f64 = 1.5;

/// Whether it pays to keep lists of all sites, when so many open.
pub(crate) fn suits_reoptimizer(instance: &Instance, open: usize) -> bool {
    instance.site_count() * instance.client_count() / open.max(1) <= MOST_REACHED
}

/// What the searches so far have left for the next count.
#[derive(Default)]
pub(crate) struct WarmStarts {
    reoptimizer: Option<Reoptimizer>,
    /// The count that the reoptimizer's lists were made for.
    listed_for: usize,
    /// The plan of the last search.
    last_plan: Option<Vec<Site>>,
}

impl WarmStarts {
    /// Searches under the next count. The first search is an ordinary one, which a certificate can cover.
    pub(super) fn search(&mut self, evaluator: &Evaluator, run: &mut Run, subproblem: Subproblem) -> Result<Bounds> {
        let found = match self.short_search(run, subproblem.instance) {
            Some(found) if is_done(run, &found) => found,
            Some(Bounds { plan, bound }) => {
                let start = plan.map(|plan| plan.open().to_vec());
                let found = run.search(evaluator, Subproblem { start, ..subproblem })?;
                Bounds { bound: found.bound.max(bound), ..found }
            }
            None => run.search(evaluator, subproblem)?,
        };
        self.last_plan = found.plan.as_ref().map(|plan| plan.open().to_vec());
        Ok(found)
    }

    /// Searches from the last plan and its duals, if there are any and it pays.
    fn short_search(&mut self, run: &mut Run, instance: &Instance) -> Option<Bounds> {
        let (start, count) = (self.last_plan.as_ref()?, *instance.open_counts().end());
        if count < LEAST_OPEN || !suits_reoptimizer(instance, count) {
            return None;
        }
        if self.reoptimizer.is_none() || count as f64 >= RELISTING_GROWTH * self.listed_for as f64 {
            let earlier = self.reoptimizer.take();
            self.reoptimizer = run.with_driver(|driver, watcher| driver.reoptimizer(instance, earlier, watcher));
            self.listed_for = count;
        }
        let reoptimizer = self.reoptimizer.as_mut()?;
        run.with_driver(|driver, watcher| driver.search_other_count(instance, reoptimizer, start, watcher))
    }
}

/// Whether a short search has left nothing for a full one to do.
fn is_done(run: &mut Run, found: &Bounds) -> bool {
    found.plan.as_ref().zip(found.bound).is_some_and(|(plan, bound)| run.is_near(plan.cost(), bound))
        || run.is_stopped()
}
