//! For every site, the best plan with the opposite choice.
//!
//! One swap gives each such plan a cost to beat. The duals of the best plan give it a bound, and rule out most
//! other sites, so that a short search on shared lists does the rest. A closed site follows a *guide*, the nearest
//! site that seems cheaper to open, and starts from the plan and the duals that the guide's search ended with.

use std::rc::Rc;

use bnb::exchange::{Bounds, ReducedCosts, Reoptimizer};
use model::{Instance, Plan, Site, Total};

use crate::certificate::write::Statement;
use crate::error::Result;
use crate::objectives::ladder::suits_footing;
use crate::run::Run;
use crate::swaps::{Mover, best_swaps};

/// The best plan's duals, and lists of all sites.
type Shared = (ReducedCosts, Reoptimizer);

/// What is known of the best plan with a site's opposite choice.
pub(crate) struct Opposite {
    /// The cost and the sites of one, in input order.
    pub(crate) best: Option<(Total, Vec<Site>)>,
    /// None costs less. `None` if there is none.
    pub(crate) bound: Option<Total>,
}

/// Per site.
pub(crate) fn opposites(instance: &Instance, run: &mut Run, plan: &Plan) -> Result<Vec<Opposite>> {
    run.offset = None;
    let shared = run.with_series(|series, look| {
        let mut footing =
            suits_footing(instance, plan.open().len()).then(|| series.reoptimizer(instance, None, look))??;
        Some((series.reduced_costs(instance, &mut footing, plan.cost(), look)?, footing))
    });
    let shared = shared.as_ref();
    let mut opposites = without_search(instance, run, plan, shared);
    let (leaders, followers) = guides(instance, plan, shared, &opposites);
    let duals = Rc::new(shared.map_or_else(Vec::new, |shared| shared.0.duals.clone()));
    let mut waiting: Vec<_> = leaders.into_iter().rev().map(|site| (site, Rc::clone(&duals))).collect();
    let mut mover = Mover::default();
    for done in 0..opposites.len() {
        let Some((site, duals)) = waiting.pop().filter(|_| !run.is_stopped()) else { break };
        run.steps = Some((done, opposites.len()));
        let (opposite, mut duals) = (&mut opposites[site.index()], Rc::unwrap_or_clone(duals));
        if !opposite.is_settled(run) {
            let mut turned = instance.restrictions().clone();
            if is_closed(plan, site) { &mut turned.open } else { &mut turned.closed }.insert(site);
            opposite.search(run, &instance.restricted(turned)?, shared, &mut duals)?;
        }
        let (followers, duals) = (&followers[site.index()], Rc::new(duals));
        waiting.extend(followers.iter().map(|&follower| (follower, Rc::clone(&duals))));
        let Some((cost, open)) = opposite.best.clone() else { continue };
        for &other in open.iter().filter(|&&other| is_closed(plan, other)) {
            opposites[other.index()].offer(cost, &open);
        }
        for &follower in followers.iter().filter(|follower| !open.contains(follower)) {
            if let Some((cost, open)) = mover.moved(instance, &open, site, follower) {
                opposites[follower.index()].offer(cost, &open);
            }
        }
    }
    Ok(opposites)
}

fn is_closed(plan: &Plan, site: Site) -> bool {
    plan.open().binary_search(&site).is_err()
}

/// The best swaps, and the tolls.
fn without_search(instance: &Instance, run: &mut Run, plan: &Plan, shared: Option<&Shared>) -> Vec<Opposite> {
    let (swaps, restrictions) = (best_swaps(instance, plan, || run.is_stopped()), instance.restrictions());
    let opposite = |site: Site| {
        let toll = |(tolls, _): &Shared| {
            tolls.bound + if is_closed(plan, site) { &tolls.opening } else { &tolls.closing }[site.index()]
        };
        let is_free = !restrictions.open.contains(&site) && !restrictions.closed.contains(&site);
        Opposite {
            best: swaps[site.index()].map(|swap| (swap.cost, swap.applied(plan))),
            bound: is_free.then(|| shared.map_or(run.bound, |shared| toll(shared).max(run.bound))),
        }
    };
    instance.sites().map(opposite).collect()
}

/// The sites without a guide, and per site those that it guides.
fn guides(
    instance: &Instance,
    plan: &Plan,
    shared: Option<&Shared>,
    opposites: &[Opposite],
) -> (Vec<Site>, Vec<Vec<Site>>) {
    let cost = |site: Site| opposites[site.index()].best.as_ref().map_or(Total::MAX, |best| best.0);
    let ranks: Vec<_> = instance.sites().map(|site| (is_closed(plan, site), cost(site), site)).collect();
    let precedes = |other: Site, site: Site| ranks[other.index()] < ranks[site.index()];
    let nearest = shared.map(|shared| shared.1.nearest(instance, precedes));
    let (mut leaders, mut followers) = (Vec::new(), vec![Vec::new(); ranks.len()]);
    for site in instance.sites() {
        // Next to an open site, the best plan is the guide.
        let guide = nearest.as_ref().and_then(|nearest| nearest[site.index()]).filter(|&guide| is_closed(plan, guide));
        guide.map_or(&mut leaders, |guide| &mut followers[guide.index()]).push(site);
    }
    (leaders, followers)
}

impl Opposite {
    fn is_settled(&self, run: &Run) -> bool {
        self.bound.is_none_or(|bound| self.best.as_ref().is_some_and(|best| run.is_near(best.0, bound)))
    }

    /// Keeps a plan with the opposite choice if it is the best so far.
    fn offer(&mut self, cost: Total, open: &[Site]) {
        if self.best.as_ref().is_none_or(|best| cost < best.0) {
            self.best = Some((cost, open.to_vec()));
        }
    }

    /// Searches the instance in which the choice is turned.
    fn search(
        &mut self,
        run: &mut Run,
        turned: &Instance,
        shared: Option<&Shared>,
        duals: &mut Vec<i64>,
    ) -> Result<()> {
        if let Some((shared, (cost, start))) = shared.zip(self.best.as_ref())
            && let Some(found) =
                run.with_series(|series, look| series.search_more_forced(turned, shared, (*cost, start), duals, look))
        {
            self.take(found);
        }
        if !self.is_settled(run) && !run.is_stopped() {
            self.take(run.solve(turned, Statement::default(), self.best.clone().map(|best| best.1), None)?);
        }
        Ok(())
    }

    fn take(&mut self, found: Bounds) {
        found.plan.inspect(|plan| self.offer(plan.cost(), plan.open()));
        self.bound = found.bound.and(found.bound.max(self.bound));
    }
}
