//! Plans under rules: sets of sites from the knapsack path's own choices, improved by local search.
//!
//! A set is judged by its cheapest flows. With a single source those are only a bound and a start, and a search over
//! assignments follows wherever they leave a chance to beat the incumbent.

mod assignment;
mod flows;
mod moves;
mod rounding;

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use bound::engine::{Effort, KnapsackNode, KnapsackRelaxation, Relaxation, RuleTables, Sites, knob};
use model::{Plan, Site, Sourcing};

use self::assignment::AssignmentSearch;
use self::flows::{Estimate, Estimator};
use crate::node::process::Heuristic;
use crate::shared::search::Search;

/// So many sets of sites are remembered, at most.
const MOST_KNOWN: usize = 1 << 20;

/// One thread's local search under rules.
pub(crate) struct RuleSearch<'a> {
    search: &'a Search<'a>,
    estimator: Estimator<'a>,
    /// The costs of the sets that have been estimated, by their hashes.
    known: HashMap<u64, f64>,
    /// Per site: whether the relaxation has ever chosen it. Only such sites are moved into a plan.
    wanted: Vec<bool>,
    random: fastrand::Rng,
    work: u64,
    /// Its work when it last improved the incumbent.
    fruitful_work: u64,
}

impl<'a> RuleSearch<'a> {
    /// A local search along these tables, unless the tuning has turned local search off.
    pub(crate) fn if_enabled(search: &'a Search<'a>, tables: &'a RuleTables, seed: u64) -> Option<Self> {
        search.options.tuning.uses_local_search.then(|| Self {
            search,
            estimator: Estimator::new(search.instance, tables),
            known: HashMap::new(),
            wanted: vec![false; search.instance.site_count()],
            random: fastrand::Rng::with_seed(seed),
            work: 0,
            fruitful_work: 0,
        })
    }

    fn work(&self) -> u64 {
        self.work + self.estimator.work()
    }

    /// Looks for a first plan: these sites, and those that are cheapest for their capacity until all clients fit.
    pub(crate) fn begin(&mut self, start: &[Site]) {
        let (instance, tables) = (self.search.instance, self.estimator.tables);
        let Sites { open, mut free, .. } = Sites::root(instance);
        let mut payments = vec![0.0; instance.site_count()];
        for (client, dual) in instance.clients().zip(tables.first_duals()) {
            for link in tables.links(client).iter().take_while(|link| (link.cost as f64) < *dual) {
                payments[link.site.index()] += dual - link.cost as f64;
            }
        }
        let rank = |site: &Site| {
            let slack = instance.opening_cost(*site) as f64 - payments[site.index()];
            if start.contains(site) { f64::NEG_INFINITY } else { slack / tables.capacity(*site).max(1) as f64 }
        };
        free.sort_by(|a, b| rank(a).total_cmp(&rank(b)));
        let wanted = free.iter().filter(|site| start.contains(site)).count();
        let sites = rounding::round(instance, tables, &open, &free, wanted);
        if let Some(plan) = self.estimate(sites, &vec![0.0; instance.site_count()]) {
            self.offer(&plan, None);
        }
    }

    /// Estimates a set of sites, if it is allowed and new.
    fn estimate(&mut self, mut open: Vec<Site>, prices: &[f64]) -> Option<Estimate> {
        open.sort_unstable();
        self.work += 20 * open.len() as u64;
        let key = hash(&open);
        if self.known.contains_key(&key) || !rounding::is_allowed(self.search.instance, self.estimator.tables, &open) {
            return None;
        }
        if self.known.len() == MOST_KNOWN {
            self.known.clear();
        }
        let estimate = self.estimator.estimate(open, prices);
        self.known.insert(key, estimate.as_ref().map_or(f64::INFINITY, |estimate| estimate.cost));
        estimate
    }

    /// By how much a plan may cost more than this estimate, and still improve the incumbent.
    fn gap(&self, plan: &Estimate) -> f64 {
        (self.search.incumbent.upper_bound() - self.estimator.tables.offset()) as f64 - plan.cost
    }

    /// Moves to a cheaper neighbour for as long as one of the most promising is.
    fn descend(&mut self, mut plan: Estimate, prices: &[f64]) -> Estimate {
        let (mut prices, forced) = (prices.to_vec(), &self.search.instance.restrictions().open);
        'descent: while !self.search.is_stopped() {
            for (site, &price) in plan.open.iter().zip(&plan.prices) {
                prices[site.index()] = price;
            }
            let (moves, work) = moves::promising_moves(&mut self.estimator, &plan, &self.wanted);
            self.work += work;
            let mut tries = 0;
            for site_move in moves.iter().filter(|it| it.closes.is_none_or(|site| !forced.contains(&site))) {
                let mut open: Vec<Site> =
                    plan.open.iter().copied().filter(|&site| Some(site) != site_move.closes).collect();
                if let Some((site, price)) = site_move.opens {
                    open.push(site);
                    prices[site.index()] = price;
                }
                let Some(neighbour) = self.estimate(open, &prices) else { continue };
                if neighbour.cost < plan.cost {
                    plan = neighbour;
                    continue 'descent;
                }
                tries += 1;
                if tries == knob(43, 8.0) as usize || self.search.is_stopped() {
                    break;
                }
            }
            break;
        }
        plan
    }

    /// Prices a set exactly, or with a single source searches its assignments, if it may improve the incumbent. That search
    /// begins with the `favourites` if they are given, and else with the flows.
    fn offer(&mut self, plan: &Estimate, favourites: Option<&[Option<Site>]>) {
        let (instance, incumbent, gap) = (self.search.instance, &self.search.incumbent, self.gap(plan));
        if !plan.fits || gap <= 0.0 {
            return;
        }
        let upper_bound = incumbent.upper_bound();
        if instance.sourcing() == Some(Sourcing::Single) {
            self.assign(plan, favourites, gap);
        } else if !incumbent.knows(&plan.open) {
            self.work += 20 * (plan.open.len() * instance.client_count()) as u64;
            if let Ok(plan) = Plan::near_prices(instance, plan.open.clone(), &plan.prices) {
                incumbent.offer_plan(plan);
            }
        }
        if incumbent.upper_bound() < upper_bound {
            self.fruitful_work = self.work();
        }
    }

    fn assign(&mut self, plan: &Estimate, favourites: Option<&[Option<Site>]>, gap: f64) {
        let search = self.search;
        let mut servers = plan.servers.clone();
        for (server, favourite) in servers.iter_mut().zip(favourites.unwrap_or_default()) {
            *server = favourite
                .and_then(|site| plan.open.binary_search(&site).ok())
                .map_or(*server, |position| position as u32);
        }
        let Some(mut assignments) = AssignmentSearch::new(&mut self.estimator, plan, &servers, gap) else { return };
        let found = assignments.run(knob(44, 100.0) as usize, &mut self.random, &|| search.is_stopped());
        if let Some((_, servers)) = found.filter(|(cost, _)| *cost < plan.cost + gap) {
            let servers: Vec<Site> = servers.iter().map(|&position| plan.open[position as usize]).collect();
            // A site that serves nobody may close, unless a limit needs it.
            let in_use = servers.iter().chain(&search.instance.restrictions().open).copied();
            for open in [plan.open.clone(), in_use.collect()] {
                if let Ok(plan) = Plan::assigned(search.instance, open, &servers) {
                    search.incumbent.offer_plan(plan);
                }
            }
        }
        self.work += assignments.work;
    }

    /// The node's open sites, and its free ones by their openness.
    fn rounded(&mut self, node: &KnapsackNode) -> Vec<Site> {
        let (sites, openness) = (KnapsackRelaxation::sites(node), KnapsackRelaxation::openness(node));
        let mut order: Vec<(f32, Site)> = openness.iter().copied().zip(sites.free.iter().copied()).collect();
        order.sort_by(|a, b| b.0.total_cmp(&a.0));
        for &(_, site) in order.iter().take_while(|(openness, _)| *openness > 0.01) {
            self.wanted[site.index()] = true;
        }
        let wanted = order.partition_point(|(openness, _)| *openness > 0.5);
        let order: Vec<Site> = order.into_iter().map(|(_, site)| site).collect();
        self.work += 40 * order.len() as u64;
        rounding::round(self.search.instance, self.estimator.tables, &sites.open, &order, wanted)
    }
}

impl Heuristic<KnapsackRelaxation<'_>> for RuleSearch<'_> {
    /// Tries the node's rounding and its last choices, if local search is behind on its share of the work.
    fn run_if_due(&mut self, relaxation: &KnapsackRelaxation, node: &KnapsackNode, effort: Effort) {
        if effort != Effort::Quick {
            self.search.check_root_work(relaxation.work());
        }
        let is_stale = self.work() > 4 * self.fruitful_work + knob(45, 3e7) as u64;
        let share = if effort != Effort::Quick {
            knob(46, 0.4)
        } else if is_stale {
            knob(47, 0.05)
        } else {
            knob(48, 0.2)
        };
        if self.work() as f64 > share * relaxation.work() as f64 {
            return;
        }
        let (rounded, prices) = (self.rounded(node), relaxation.prices());
        if self.search.instance.sourcing() == Some(Sourcing::Single)
            && rounding::is_allowed(self.search.instance, self.estimator.tables, &rounded)
            && let Some(plan) = self.estimator.estimate(rounded.clone(), prices)
        {
            self.offer(&plan, Some(&relaxation.favourite_sites(node)));
        }
        let sets = relaxation.choices(node).take(knob(49, 3.0) as usize).chain([rounded]);
        let estimates: Vec<Estimate> = sets.filter_map(|open| self.estimate(open, prices)).collect();
        if let Some(best) = estimates.into_iter().min_by(|a, b| a.cost.total_cmp(&b.cost)) {
            let best = self.descend(best, prices);
            self.offer(&best, None);
        }
    }
}

fn hash(open: &[Site]) -> u64 {
    let mut hasher = DefaultHasher::new();
    open.hash(&mut hasher);
    hasher.finish()
}
