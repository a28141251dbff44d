//! Plans under rules: sets of sites from the knapsack path's own choices, improved by local search.
//!
//! A set is judged by its cheapest flows. With a single source those are only a bound and a start, and a search over
//! assignments follows wherever they leave a chance to beat the incumbent.

mod assignment;
mod crossover;
mod flows;
mod moves;
mod relocation;
mod rounding;

use std::collections::HashSet;
use std::hash::{DefaultHasher, Hash, Hasher};

use bound::engine::{Effort, KnapsackNode, KnapsackRelaxation, Relaxation, RuleTables, Sites};
use model::{Plan, Site, Sourcing};

use self::assignment::AssignmentSearch;
use self::flows::{Estimate, Estimator};
use crate::node::process::Heuristic;
use crate::shared::search::Search;

/// So many sets of sites are remembered, at most.
const MOST_KNOWN: usize = 1 << 20;
/// Local search gets this share of the relaxation's work, or that once it has long brought nothing.
const SHARE: f64 = 0.4;
const STALE_SHARE: f64 = 0.03;
/// It has long brought nothing after four times the work of its last success, and so much more for each client or in
/// all.
const PATIENCE_PER_CLIENT: u64 = 30_000;
const LEAST_PATIENCE: u64 = 30_000_000;
/// Where sites are chosen by capacity, so many of a round's best choices are tried.
const CHOICES: usize = 3;
/// From a cold start, descents begin after so many rounds.
const ROUNDS_BEFORE_DESCENT: u32 = 4;
/// A descent begins only at a plan that is within this share of the node's gap of the cheapest.
const NEAR: f64 = 0.5;
/// A descent ends once so many of the most promising moves have failed, or one for every two sites.
const FEWEST_TRIES: usize = 8;
/// A search over assignments ends after so many local optima in a row that bring nothing.
const ASSIGNMENT_PATIENCE: usize = 100;

/// One thread's local search under rules.
pub(crate) struct RuleSearch<'a> {
    search: &'a Search<'a>,
    estimator: Estimator<'a>,
    /// The hashes of the sets that have been estimated.
    known: HashSet<u64>,
    /// The same for those at which a descent has ended.
    descended: HashSet<u64>,
    /// Per site: whether the relaxation has ever chosen it. Only such sites are moved into a plan.
    wanted: Vec<bool>,
    random: fastrand::Rng,
    work: u64,
    /// Its work when it last improved the incumbent.
    fruitful_work: u64,
    /// The least cost that it has estimated.
    cheapest: f64,
}

impl<'a> RuleSearch<'a> {
    /// A local search along these tables, unless the tuning has turned local search off.
    pub(crate) fn if_enabled(search: &'a Search<'a>, tables: &'a RuleTables, seed: u64) -> Option<Self> {
        search.options.tuning.uses_local_search.then(|| Self {
            search,
            estimator: Estimator::new(search, tables),
            known: HashSet::new(),
            descended: HashSet::new(),
            wanted: vec![false; search.instance.site_count()],
            random: fastrand::Rng::with_seed(seed),
            work: 0,
            fruitful_work: 0,
            cheapest: f64::INFINITY,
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
        if self.known.contains(&key) || !rounding::is_allowed(self.search.instance, self.estimator.tables, &open) {
            return None;
        }
        if self.known.len() == MOST_KNOWN {
            self.known.clear();
            self.descended.clear();
        }
        let estimate = self.estimator.estimate(open, prices);
        self.known.insert(key);
        self.cheapest = estimate.as_ref().map_or(self.cheapest, |estimate| estimate.cost.min(self.cheapest));
        estimate
    }

    /// By how much a plan may cost more than this estimate, and still improve the incumbent.
    fn gap(&self, plan: &Estimate) -> f64 {
        (self.search.incumbent.upper_bound() - self.estimator.tables.offset()) as f64 - plan.cost
    }

    /// Moves all sites to better places, for as long as there are any.
    fn relocate(&mut self, mut plan: Estimate) -> Estimate {
        let mut prices = vec![0.0; self.wanted.len()];
        while !self.search.is_stopped() {
            let (moved, work) = relocation::relocate(&mut self.estimator, &plan, &self.wanted);
            self.work += work;
            for (site, &price) in moved.iter().zip(&plan.prices) {
                prices[site.index()] = price;
            }
            match self.estimate(moved, &prices) {
                Some(better) if better.cost < plan.cost => plan = better,
                _ => break,
            }
        }
        plan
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
                    plan = self.relocate(neighbour);
                    continue 'descent;
                }
                tries += 1;
                if tries >= FEWEST_TRIES.max(plan.open.len() / 2) || self.search.is_stopped() {
                    break;
                }
            }
            break;
        }
        self.descended.insert(hash(&plan.open));
        plan
    }

    /// Descends from the incumbent's sites, unless a descent has ended there. If it `persists`, it then goes on with
    /// the moves that are next most promising.
    fn improve_incumbent(&mut self, prices: &[f64], persists: bool) {
        let Some(best) =
            self.search.incumbent.best().filter(|best| persists || !self.descended.contains(&hash(best.open())))
        else {
            return;
        };
        self.descended.insert(hash(best.open()));
        if let Some(plan) = self.estimator.estimate(best.open().to_vec(), prices) {
            self.cheapest = self.cheapest.min(plan.cost);
            let plan = self.relocate(plan);
            let plan = self.descend(plan, prices);
            self.offer(&plan, None);
        }
    }

    /// Prices a set exactly, or with a single source searches its assignments, if it may improve the incumbent. That
    /// search begins with the `favourites` if they are given, and else with the flows.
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
        let found = assignments.run(ASSIGNMENT_PATIENCE, &mut self.random, &|| search.is_stopped());
        if let Some(servers) = found {
            let servers: Vec<Site> = servers.iter().map(|&position| plan.open[position as usize]).collect();
            // A site that serves nobody may close, unless a limit needs it.
            let in_use = servers.iter().chain(&search.instance.restrictions().open).copied();
            let plans =
                [plan.open.clone(), in_use.collect()].map(|open| Plan::assigned(search.instance, open, &servers));
            if let Some(found) = plans.into_iter().flatten().min() {
                let crossed = search.incumbent.best().and_then(|best| crossover::cross(search.instance, &best, &found));
                search.incumbent.offer_plan(found);
                crossed.into_iter().for_each(|plan| {
                    search.incumbent.offer_plan(plan);
                });
            }
            self.work += 100 * servers.len() as u64;
        }
        self.work += assignments.work;
    }

    /// The node's open sites, and its free ones by their openness.
    fn rounded(&mut self, relaxation: &KnapsackRelaxation, node: &KnapsackNode) -> Vec<Site> {
        let sites = KnapsackRelaxation::sites(node);
        for (site, &openness) in sites.free.iter().zip(KnapsackRelaxation::openness(node)) {
            self.wanted[site.index()] |= openness > 0.01;
        }
        let openness = relaxation.gathered_openness(node, || self.random.f32());
        let mut order: Vec<(f32, Site)> = openness.into_iter().zip(sites.free.iter().copied()).collect();
        order.sort_by(|a, b| b.0.total_cmp(&a.0));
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
        let patience = LEAST_PATIENCE.max(PATIENCE_PER_CLIENT * self.search.instance.client_count() as u64);
        let is_stale = effort == Effort::Quick && self.work() > 4 * self.fruitful_work + patience;
        let share = if is_stale { STALE_SHARE } else { SHARE };
        if self.work() as f64 > share * relaxation.work() as f64 {
            return;
        }
        let (rounded, prices) = (self.rounded(relaxation, node), relaxation.prices());
        if self.search.instance.sourcing() == Some(Sourcing::Single)
            && rounding::is_allowed(self.search.instance, self.estimator.tables, &rounded)
            && let Some(plan) = self.estimator.estimate(rounded.clone(), prices)
        {
            self.offer(&plan, Some(&relaxation.favourite_sites(node)));
        }
        let choices = if self.estimator.tables.chooses_by_capacity() { CHOICES } else { 0 };
        let sets = relaxation.choices(node).take(choices).chain([rounded]);
        let estimates: Vec<Estimate> = sets.filter_map(|open| self.estimate(open, prices)).collect();
        let best = estimates.into_iter().min_by(|a, b| a.cost.total_cmp(&b.cost)).map(|best| self.relocate(best));

        // A descent takes long, so it waits until the relaxation knows which sites are worth trying.
        let may_descend = effort == Effort::Quick || node.rounds() >= ROUNDS_BEFORE_DESCENT;
        let is_rounding_useless = best.as_ref().is_some_and(|plan| !plan.fits);
        if let Some(mut plan) = best {
            let is_near = plan.cost <= self.cheapest + NEAR * (self.cheapest - node.bound()).max(0.0);
            if is_near && may_descend {
                plan = self.descend(plan, prices);
            }
            self.offer(&plan, None);
        }
        if may_descend {
            self.improve_incumbent(prices, is_rounding_useless);
        }
    }
}

fn hash(open: &[Site]) -> u64 {
    let mut hasher = DefaultHasher::new();
    open.hash(&mut hasher);
    hasher.finish()
}
