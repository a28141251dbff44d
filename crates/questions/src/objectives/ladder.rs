//! Solves of one instance under rising counts, each from the plan and the duals of the one before.

use bnb::exchange::{Bounds, Reoptimizer};
use model::{Instance, Site};

use crate::certificate::write::Statement;
use crate::error::Result;
use crate::run::Run;

/// With fewer open sites each client reaches so many sites that a root which sifts them is quicker.
const LEAST_OPEN: usize = 4;
/// Lists for all sites are kept only if the duals reach about so many links at most: time, against memory.
const MOST_REACHED: usize = 1 << 22;
/// The lists are cut back once the count has grown by this factor: shorter passes, against the cutting.
const RELISTING_GROWTH: f64 = 1.5;

/// Whether it pays to keep lists of all sites, when so many open.
pub(crate) fn suits_footing(instance: &Instance, open: usize) -> bool {
    instance.site_count() * instance.client_count() / open.max(1) <= MOST_REACHED
}

#[derive(Default)]
pub(crate) struct Ladder {
    /// With the count that it was made for.
    footing: Option<(Reoptimizer, usize)>,
    /// The plan of the last solve.
    last: Option<Vec<Site>>,
}

impl Ladder {
    /// The first solve is an ordinary one, which a certificate can cover.
    pub(super) fn solve(
        &mut self,
        run: &mut Run,
        instance: &Instance,
        statement: Statement,
        start: Option<Vec<Site>>,
    ) -> Result<Bounds> {
        let found = match self.step(run, instance) {
            Some(found) if is_done(run, &found) => found,
            Some(Bounds { plan, bound }) => {
                let found = run.solve(instance, statement, plan.map(|plan| plan.open().to_vec()), None)?;
                Bounds { bound: found.bound.max(bound), ..found }
            }
            None => run.solve(instance, statement, start, None)?,
        };
        self.last = found.plan.as_ref().map(|plan| plan.open().to_vec());
        Ok(found)
    }

    fn step(&mut self, run: &mut Run, instance: &Instance) -> Option<Bounds> {
        let (last, count) = (self.last.as_ref()?, *instance.open_counts().end());
        if count < LEAST_OPEN || !suits_footing(instance, count) {
            return None;
        }
        if self.footing.as_ref().is_none_or(|footing| count as f64 >= RELISTING_GROWTH * footing.1 as f64) {
            let earlier = self.footing.take().map(|footing| footing.0);
            self.footing = Some((run.with_series(|series, look| series.reoptimizer(instance, earlier, look))?, count));
        }
        let footing = &mut self.footing.as_mut()?.0;
        run.with_series(|series, look| series.search_other_count(instance, footing, last, look))
    }
}

/// Whether a short search has left nothing for a full one to do.
fn is_done(run: &mut Run, found: &Bounds) -> bool {
    found.plan.as_ref().zip(found.bound).is_some_and(|(plan, bound)| run.is_near(plan.cost(), bound))
        || run.is_stopped()
}
