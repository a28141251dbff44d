//! Set covering (Toregas and others, 1971). All the demand takes one search, in which each site costs 1.
//! A share of it takes a search for each of some counts, asking whether so many sites can cover it.

use bnb::exchange::CoverSearch;
use model::{Site, Total};

use super::both_ends::{Decisions, FIRST_PATIENCE_PER_LINK, close_in, resumed_budget};
use super::covering::presolve::Presolved;
use super::covering::reduced::{Aim, Keep};
use super::covering::rows::is_partial;
use super::shorten::{fill, offer_shortened};
use crate::error::Result;
use crate::question::answer::Impossible;
use crate::question::evaluator::Evaluator;
use crate::question::scale::Score;
use crate::run::searches::{Run, Subproblem, rules_out};

/// The search for the fewest sites.
struct FewestSites<'e> {
    evaluator: &'e Evaluator,
    presolved: Presolved,
    /// The places of the fewest sites so far that cover enough, even if they are more than may open.
    best: Vec<Site>,
    /// The local search for fewer, which goes on from one turn to the next.
    cover_search: CoverSearch,
}

/// Searches for the fewest sites that bring enough of the demand within the limit.
pub(super) fn search(evaluator: &Evaluator, run: &mut Run) -> Result<()> {
    if let Some(reason) = out_of_reach(evaluator) {
        run.standing.impossible = Some(reason);
        return Ok(());
    }
    offer(evaluator, run, evaluator.shortest_available().iter().flatten().map(|link| link.site).collect());

    let offer_greedy = |run: &mut Run, order| offer(evaluator, run, order);
    let Some(presolved) = Presolved::within_limit(evaluator, run, Keep::Needed, offer_greedy)? else { return Ok(()) };
    let best = presolved.greedy_order(evaluator.spare_weight());
    offer(evaluator, run, presolved.reduced.real_sites(evaluator, &best));
    let cover_search = presolved.cover_search(&best, best.len());
    let mut fewest = FewestSites { evaluator, presolved, best, cover_search };
    match run.resumed_formulation().map(|formulation| formulation.tried) {
        Some(0) => fewest.minimise(run)?,
        Some(count) => {
            let budget = resumed_budget(&fewest, run, count + 1);
            fewest.decide(run, count + 1, budget)?;
        }
        None if !is_partial(evaluator) => {
            if run.tuning().uses_local_search {
                fewest.descend(run, FIRST_PATIENCE_PER_LINK * fewest.link_count(), u64::MAX)?;
            }
            if !run.is_over() {
                fewest.minimise(run)?;
            }
        }
        None => {}
    }
    fewest.check_bound(run);
    // Without a share this is left to do only if a gap has ended the search on a plan with too many sites.
    close_in(&mut fewest, run)?;
    offer_shortened(evaluator, run, evaluator.limits());
    Ok(())
}

/// The reason that there is no plan, if too much demand is beyond the reach of all sites.
pub(super) fn out_of_reach(evaluator: &Evaluator) -> Option<Impossible> {
    let clients = evaluator.beyond(evaluator.shortest_available());
    (evaluator.scored_weight(evaluator.weights().sum(&clients)) > evaluator.spare_weight()).then(|| {
        let (within, first) =
            (evaluator.question.within.unwrap_or_default(), evaluator.instance.client_label(clients[0]));
        Impossible::OutOfReach { within, first: first.into_owned(), clients }
    })
}

/// Offers these sites, with the forced ones and as many more as the restrictions ask for.
fn offer(evaluator: &Evaluator, run: &mut Run, mut open: Vec<Site>) {
    open.extend(evaluator.forced_sites());
    open.sort_unstable();
    open.dedup();
    let open = fill(evaluator, run, open, evaluator.fewest_sites());
    run.standing.offer(evaluator, open);
}

impl FewestSites<'_> {
    /// Searches for the fewest sites that cover every row.
    fn minimise(&mut self, run: &mut Run) -> Result<()> {
        let (evaluator, forced) = (self.evaluator, self.evaluator.forced_count() as Total);
        let instance = self.presolved.instance(evaluator, Aim::FewestSites)?;
        let subproblem = self.presolved.subproblem(&instance, &self.best);
        run.standing.offset = Some(forced);
        let found = run.search(evaluator, Subproblem { cover_search: Some(&mut self.cover_search), ..subproblem })?;
        run.standing.offset = None;
        if let Some(plan) = &found.plan {
            self.take_cover(run, plan.open());
        }
        run.standing.raise(evaluator, found.bound.map(|bound| bound + forced));
        Ok(())
    }

    /// Takes the places of sites that cover enough.
    fn take_cover(&mut self, run: &mut Run, places: &[Site]) {
        let reduced = &self.presolved.reduced;
        self.best = places.iter().copied().filter(|place| place.index() < reduced.sites.len()).collect();
        offer(self.evaluator, run, reduced.real_sites(self.evaluator, places));
    }

    /// Notes that there is no plan, if the bound is above the most sites.
    fn check_bound(&self, run: &mut Run) {
        let (within, most) = (self.evaluator.question.within.unwrap_or_default(), self.evaluator.most_sites());
        if run.standing.bound > most as Score {
            run.standing.impossible = Some(Impossible::TooFewSites { within, most });
        }
    }

    /// Has local search look for so many free sites, unless it is doing so.
    fn aim_at(&mut self, count: usize) {
        if self.cover_search.count() != count {
            self.cover_search.start(&self.best, count);
        }
    }

    /// The most free sites in a plan below `end`.
    fn free_below(&self, end: Score) -> usize {
        ((end - 1) as usize).saturating_sub(self.evaluator.forced_count())
    }
}

impl Decisions for FewestSites<'_> {
    fn end_of_better(&self, run: &Run) -> Score {
        run.standing.score().unwrap_or(self.evaluator.most_sites() as Score + 1)
    }

    fn between(&self, low: Score, high: Score, share: f64) -> Option<Score> {
        (high - low > 1).then(|| low + 1 + (share * (high - low - 1) as f64) as Score)
    }

    fn link_count(&self) -> u64 {
        self.presolved.link_count()
    }

    fn descend(&mut self, run: &mut Run, patience: u64, budget: u64) -> Result<bool> {
        let (spare, began, count_before) = (self.evaluator.spare_weight(), self.cover_search.work(), self.best.len());
        let least = (run.standing.bound as usize).saturating_sub(self.evaluator.forced_count());
        let mut has_given_up = false;
        while !has_given_up && self.cover_search.work() - began < budget {
            has_given_up = self.best.len() <= least || {
                self.aim_at(self.best.len() - 1);
                self.cover_search.run(spare, patience, || run.is_stopped());
                self.cover_search.cost().is_none_or(|cost| cost > spare)
            };
            if !has_given_up {
                self.best = self.cover_search.best().to_vec();
            }
        }
        run.add_work(self.cover_search.work() - began);
        if self.best.len() < count_before {
            self.take_cover(run, &self.best.clone());
        }
        Ok(has_given_up)
    }

    fn decide(&mut self, run: &mut Run, end: Score, budget: Option<u64>) -> Result<bool> {
        let (evaluator, count, free) = (self.evaluator, end - 1, self.free_below(end));
        let (aim, target) = match is_partial(evaluator) {
            true => (Aim::LeastWeight(count as usize), evaluator.spare_weight()),
            false => (Aim::FewestSites, free as Total),
        };
        let instance = self.presolved.instance(evaluator, aim)?;
        // Below the last count there is most likely no cover to find.
        let is_last = end >= self.end_of_better(run);
        if is_last {
            self.aim_at(free);
        }
        let start = if is_last { self.cover_search.best() } else { &self.best[..self.best.len().min(free)] };
        let trial = self.presolved.trial(&instance, start, count, target);
        let cover_search = is_last.then_some(&mut self.cover_search);
        let found = run.search(evaluator, Subproblem { budget, cover_search, ..trial })?;
        if rules_out(found.bound, target) {
            run.standing.raise(evaluator, Some(end));
            self.check_bound(run);
            return Ok(true);
        }
        let Some(plan) = found.plan.filter(|plan| plan.cost() <= target) else { return Ok(false) };
        self.take_cover(run, plan.open());
        Ok(true)
    }
}
