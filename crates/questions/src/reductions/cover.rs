//! Maximal covering (Church and ReVelle, 1974): one search, in which a client pays its demand if no site is near.

use model::Site;

use super::covering::greedy;
use super::covering::presolve::Presolved;
use super::covering::reduced::{Aim, Keep};
use super::shorten::{fill, offer_shortened};
use super::warm_start::WarmStarts;
use crate::error::Result;
use crate::question::answer::Claim;
use crate::question::evaluator::Evaluator;
use crate::run::searches::Run;

/// What holds for every count, so that a sweep works it out once.
#[derive(Default)]
pub(crate) struct Cover {
    /// The covering problem, with the greedy order of its sites.
    presolved: Option<(Presolved, Vec<Site>)>,
    warm_starts: WarmStarts,
}

impl Cover {
    /// Searches for the plan that leaves the least demand beyond the limit.
    pub(crate) fn search(&mut self, evaluator: &Evaluator, run: &mut Run) -> Result<()> {
        if self.presolved.is_none()
            && let Some(presolved) = Presolved::within_limit(evaluator, run, Keep::Needed)?
        {
            let order = greedy::order(&presolved.reduced, 0);
            self.presolved = Some((presolved, order));
        }
        let mut open = evaluator.forced_sites();
        if let Some((presolved, order)) = &self.presolved {
            let greedy = &order[..order.len().min(evaluator.most_sites() - evaluator.forced_count())];
            open = presolved.reduced.real_sites(evaluator, greedy);
            if run.resumed_formulation().is_some() || !run.is_stopped() {
                run.standing.offset = Some(0);
                let instance = presolved.instance(evaluator, Aim::LeastWeight(evaluator.most_sites()))?;
                let found = self.warm_starts.search(evaluator, run, presolved.subproblem(&instance, greedy))?;
                run.standing.raise(evaluator, found.bound);
                if let Some(plan) = &found.plan {
                    open = presolved.reduced.real_sites(evaluator, plan.open());
                }
            }
        }
        let open = fill(evaluator, run, open, evaluator.most_sites());
        run.standing.offer(evaluator, open);
        offer_shortened(evaluator, run, evaluator.limits());
        Ok(())
    }
}

/// Ranks all sets of sites that keep the restrictions. No site is ruled out beforehand, and no plan is moved afterwards.
pub(super) fn rank(evaluator: &Evaluator, run: &mut Run) -> Result<Claim> {
    let Some(presolved) = Presolved::within_limit(evaluator, run, Keep::All)? else {
        return Ok(Claim { proved_ranks: 0, status: run.limit().unwrap_or(bnb::Status::Interrupted), ..run.claim()? });
    };
    let (reduced, forced) = (&presolved.reduced, evaluator.forced_count());
    let instance = presolved.instance(evaluator, Aim::LeastWeight(evaluator.most_sites()))?;
    let mut restrictions = instance.restrictions().clone();
    restrictions.min_sites = Some(evaluator.fewest_sites() - forced + 1);
    let instance = instance.restricted(restrictions)?;

    let mut start = match run.standing.open() {
        Some(open) => open.iter().filter_map(|site| reduced.sites.binary_search(site).ok()).map(Site::new).collect(),
        None => greedy::order(reduced, 0),
    };
    start.truncate(evaluator.most_sites() - forced);
    let subproblem = presolved.subproblem(&instance, &start);
    let claim = run.decide(evaluator, subproblem, |plan| reduced.real_sites(evaluator, plan.open()))?;
    if claim.infeasible.is_none() {
        return Ok(claim);
    }
    // The search has given its reason in terms of the reduced instance.
    run.standing.raise(evaluator, None);
    run.claim()
}
