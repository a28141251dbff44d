//! For every site, the best plan with the opposite choice.
//!
//! One swap gives each such plan a cost to beat. The duals of the best plan give it a bound, and rule out most
//! other sites, so that a short search on shared lists does the rest. A closed site follows a *guide*, the nearest
//! site that seems cheaper to open, and starts from the plan and the duals that the guide's search ended with.
//!
//! Those swaps and duals know of no capacities or groups. With such rules each site takes a full search.

use std::rc::Rc;

use bnb::exchange::{Bounds, ReducedCosts, Reoptimizer};
use model::{Instance, Plan, Site, Total};

use super::swaps::{Mover, best_swaps};
use crate::error::Result;
use crate::question::evaluator::Evaluator;
use crate::reductions::warm_start::suits_reoptimizer;
use crate::run::searches::{Run, Subproblem};

/// What all short searches share: the reduced costs under the best plan's duals, and lists of all sites.
type Shared = (ReducedCosts, Reoptimizer);

/// What is known of the best plan with a site's opposite choice.
pub(super) struct Opposite {
    /// The cost and the sites, in input order, of the cheapest such plan so far.
    pub(super) best: Option<(Total, Vec<Site>)>,
    /// No such plan costs less. `None` if there is none.
    pub(super) bound: Option<Total>,
}

/// Searches for the opposite choice at each site of the priced instance, whose best plan is given.
pub(super) fn opposites(evaluator: &Evaluator, run: &mut Run, plan: &Plan) -> Result<Vec<Opposite>> {
    let instance = &evaluator.priced;
    run.standing.offset = None;
    let shared = share(instance, run, plan);
    let shared = shared.as_ref();
    let mut opposites = without_search(instance, run, plan, shared);
    let (leaders, followers) = guides(instance, plan, shared, &opposites);

    // Depth first, so that few sets of duals wait at a time.
    let duals = Rc::new(shared.map_or_else(Vec::new, |(reduced_costs, _)| reduced_costs.duals.clone()));
    let mut waiting: Vec<_> = leaders.into_iter().rev().map(|site| (site, Rc::clone(&duals))).collect();
    let (mut mover, mut done) = (Mover::default(), 0);
    while let Some((site, duals)) = waiting.pop()
        && !run.is_stopped()
    {
        run.steps = Some((done, opposites.len()));
        done += 1;
        let (opposite, mut duals) = (&mut opposites[site.index()], Rc::unwrap_or_clone(duals));
        if !opposite.is_settled(run) {
            opposite.search(evaluator, run, &with_opposite_choice(instance, plan, site)?, shared, &mut duals)?;
        }
        let (followers, duals) = (&followers[site.index()], Rc::new(duals));
        waiting.extend(followers.iter().map(|&follower| (follower, Rc::clone(&duals))));

        // This plan also serves every other closed site that it opens, and each follower in the place of its guide.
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
    for opposite in &mut opposites {
        // The cost of split flows is rounded to the nearest, and a bound is rounded up.
        if opposite.bound == opposite.cost().map(|cost| cost + evaluator.share_rounding()) {
            opposite.bound = opposite.cost();
        }
    }
    Ok(opposites)
}

fn is_closed(plan: &Plan, site: Site) -> bool {
    plan.open().binary_search(&site).is_err()
}

/// The instance in which a site is forced to what the plan does not choose for it.
fn with_opposite_choice(instance: &Instance, plan: &Plan, site: Site) -> Result<Instance> {
    let mut restrictions = instance.restrictions().clone();
    if is_closed(plan, site) {
        restrictions.open.insert(site);
    } else {
        restrictions.closed.insert(site);
    }
    Ok(instance.restricted(restrictions)?)
}

/// With rules: the best plan's sites with the choice turned, which the search takes as a hint.
fn turned_start(evaluator: &Evaluator, run: &Run, turned: &Instance) -> Option<Vec<Site>> {
    let mut sites = turned.restrictions().open.clone();
    sites.extend(run.standing.open().filter(|_| evaluator.instance.has_rules())?);
    Some(sites.difference(&turned.restrictions().closed).copied().collect())
}

/// Lists all sites and prices them by the best plan's duals, unless that does not pay or a limit strikes.
fn share(instance: &Instance, run: &mut Run, plan: &Plan) -> Option<Shared> {
    if instance.has_rules() || !suits_reoptimizer(instance, plan.open().len()) {
        return None;
    }
    run.with_driver(|driver, watcher| {
        let mut reoptimizer = driver.reoptimizer(instance, None, watcher)?;
        Some((driver.reduced_costs(instance, &mut reoptimizer, plan.cost(), watcher)?, reoptimizer))
    })
}

/// For each site, a plan from its best swap and a bound from its reduced cost.
fn without_search(instance: &Instance, run: &mut Run, plan: &Plan, shared: Option<&Shared>) -> Vec<Opposite> {
    let swaps = if instance.has_rules() { Vec::new() } else { best_swaps(instance, plan, || run.is_stopped()) };
    let restrictions = instance.restrictions();
    let opposite = |site: Site| {
        let mut bound = run.standing.bound;
        if let Some((reduced, _)) = shared {
            let of_turning = if is_closed(plan, site) { &reduced.opening } else { &reduced.closing };
            bound = bound.max(reduced.bound + of_turning[site.index()]);
        }
        let is_free = !restrictions.open.contains(&site) && !restrictions.closed.contains(&site);
        Opposite {
            best: swaps.get(site.index()).copied().flatten().map(|swap| (swap.cost, swap.applied(plan))),
            bound: is_free.then_some(bound),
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
    let cost = |site: Site| opposites[site.index()].cost().unwrap_or(Total::MAX);
    let ranks: Vec<_> = instance.sites().map(|site| (is_closed(plan, site), cost(site), site)).collect();
    let precedes = |other: Site, site: Site| ranks[other.index()] < ranks[site.index()];
    let nearest = shared.map(|(_, reoptimizer)| reoptimizer.nearest(instance, precedes));
    let (mut leaders, mut followers) = (Vec::new(), vec![Vec::new(); ranks.len()]);
    for site in instance.sites() {
        match nearest.as_ref().and_then(|nearest| nearest[site.index()]) {
            Some(guide) if is_closed(plan, guide) => followers[guide.index()].push(site),
            // Next to an open site, the best plan is the guide.
            _ => leaders.push(site),
        }
    }
    (leaders, followers)
}

impl Opposite {
    /// The cost of the cheapest such plan so far.
    pub(super) fn cost(&self) -> Option<Total> {
        self.best.as_ref().map(|best| best.0)
    }

    /// Whether there is no such plan, or the best one is as near to the bound as was asked for.
    fn is_settled(&self, run: &Run) -> bool {
        self.bound.is_none_or(|bound| self.cost().is_some_and(|cost| run.is_near(cost, bound)))
    }

    /// Keeps a plan with the opposite choice if it is the best so far.
    fn offer(&mut self, cost: Total, open: &[Site]) {
        if self.cost().is_none_or(|best| cost < best) {
            self.best = Some((cost, open.to_vec()));
        }
    }

    /// Searches the instance in which the choice is turned: briefly on the shared lists, and then in full if need be.
    fn search(
        &mut self,
        evaluator: &Evaluator,
        run: &mut Run,
        turned: &Instance,
        shared: Option<&Shared>,
        duals: &mut Vec<i64>,
    ) -> Result<()> {
        if let Some((shared, (cost, start))) = shared.zip(self.best.as_ref())
            && let Some(found) = run.with_driver(|driver, watcher| {
                driver.search_more_forced(turned, shared, (*cost, start), duals, watcher)
            })
        {
            self.take(found);
        }
        if !self.is_settled(run) && !run.is_stopped() {
            let start = self.best.clone().map(|(_, open)| open).or_else(|| turned_start(evaluator, run, turned));
            self.take(run.search(evaluator, Subproblem::least_cost(turned, start))?);
        }
        Ok(())
    }

    fn take(&mut self, found: Bounds) {
        if let Some(plan) = &found.plan {
            self.offer(plan.cost(), plan.open());
        }
        self.bound = found.bound.and(found.bound.max(self.bound));
    }
}
