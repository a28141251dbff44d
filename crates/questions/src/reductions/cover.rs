//! Maximal covering (Church and ReVelle, 1974): one search, in which a client pays its demand if no site is near.

use bnb::exchange::CoverSearch;
use model::Site;

use super::covering::presolve::Presolved;
use super::covering::reduced::{Aim, Keep};
use super::shorten::{fill, offer_shortened};
use super::warm_start::WarmStarts;
use crate::error::Result;
use crate::question::answer::Claim;
use crate::question::evaluator::Evaluator;
use crate::question::solution::Solution;
use crate::run::searches::{Run, Subproblem};

/// What holds for every count, so that a sweep works it out once.
#[derive(Default)]
pub(crate) struct Cover {
    /// The covering problem, with the greedy order of its sites.
    presolved: Option<(Presolved, Vec<Site>)>,
    cover_search: Option<CoverSearch>,
    warm_starts: WarmStarts,
}

impl Cover {
    /// Searches for the plan that leaves the least demand beyond the limit.
    pub(crate) fn search(&mut self, evaluator: &Evaluator, run: &mut Run) -> Result<()> {
        let room = evaluator.most_sites() - evaluator.forced_count();
        let offer_greedy = |run: &mut Run, order: Vec<Site>| {
            offer(evaluator, run, order.into_iter().take(room).chain(evaluator.forced_sites()).collect());
        };
        if self.presolved.is_none()
            && let Some(presolved) = Presolved::within_limit(evaluator, run, Keep::Needed, offer_greedy)?
        {
            let order = presolved.greedy_order(0);
            self.presolved = Some((presolved, order));
        }
        let mut open = evaluator.forced_sites();
        if let Some((presolved, order)) = &self.presolved {
            let greedy = &order[..order.len().min(room)];
            open = presolved.reduced.real_sites(evaluator, greedy);
            if run.resumed_formulation().is_some() || !run.is_stopped() {
                run.standing.offset = Some(0);
                let instance = presolved.instance(evaluator, Aim::LeastWeight(evaluator.most_sites()))?;
                let cover_search = self.cover_search.get_or_insert_with(|| presolved.cover_search(&[], 0));
                cover_search.start(greedy, room);
                let subproblem =
                    Subproblem { cover_search: Some(cover_search), ..presolved.subproblem(&instance, greedy) };
                let found = self.warm_starts.search(evaluator, run, subproblem)?;
                run.standing.raise(evaluator, found.bound);
                if let Some(plan) = &found.plan {
                    open = presolved.reduced.real_sites(evaluator, plan.open());
                }
            }
        }
        offer(evaluator, run, open);
        offer_shortened(evaluator, run, evaluator.limits());
        Ok(())
    }
}

/// Offers these sites, with as many more as may open and shorten trips.
fn offer(evaluator: &Evaluator, run: &mut Run, mut open: Vec<Site>) {
    open.sort_unstable();
    let open = fill(evaluator, run, open, evaluator.most_sites());
    run.standing.offer(evaluator, open);
}

/// Ranks all sets of sites that keep the restrictions. No site is ruled out beforehand, and no plan is moved
/// afterwards.
pub(super) fn rank(evaluator: &Evaluator, run: &mut Run) -> Result<Claim> {
    let Some(presolved) = Presolved::within_limit(evaluator, run, Keep::All, |_, _| {})? else {
        return Ok(Claim {
            proved_ranks: 0,
            status: run.limit().unwrap_or(bnb::Status::Interrupted),
            ..run.claim(evaluator)?
        });
    };
    let (reduced, forced) = (&presolved.reduced, evaluator.forced_count());
    let instance = presolved.instance(evaluator, Aim::LeastWeight(evaluator.most_sites()))?;
    let mut restrictions = instance.restrictions().clone();
    restrictions.min_sites = Some(evaluator.fewest_sites() - forced + 1);
    let instance = instance.restricted(restrictions)?;

    let mut start = match run.standing.open() {
        Some(open) => open.iter().filter_map(|site| reduced.sites.binary_search(site).ok()).map(Site::new).collect(),
        None => presolved.greedy_order(0),
    };
    start.truncate(evaluator.most_sites() - forced);
    let subproblem = presolved.subproblem(&instance, &start);
    run.decide(evaluator, subproblem, |plan| Solution::of_sites(reduced.real_sites(evaluator, plan.open())))
}
