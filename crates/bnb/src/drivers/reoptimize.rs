//! Lists and duals that last from one solve to the next, and the short searches that start from them.
//!
//! Most of a short solve goes into listing links. Unlike the root's, a reoptimizer's lists lead to every site that may
//! open, so they hold for any cutoff.

use bound::engine::{
    CostColumns, CostLists, DualValues, Effort, Relaxation, Sites, SortedLinks, SparseRelaxation, WarmStart,
    dead_end_under_count,
};
use model::{Cost, Instance, Plan, Site, Total};

use super::fit::Fit;
use super::threads;
use crate::aids::improve::{Improver, Neighbourhood};
use crate::aids::parts::Parts;
use crate::node::dive::Diver;
use crate::shared::incumbent::NO_CUTOFF;
use crate::shared::prefix::{Budget, Prefix};
use crate::shared::search::Search;

/// A search from a reoptimizer gives up after this work, and so much more for each listed link. A longer one gains
/// more from a root of its own, with its choice of path and all threads.
const SEARCH_WORK: (u64, u64) = (20_000_000, 100);
/// The rounds that move a reoptimizer's duals to the next solve, and that settle them for reduced costs: better duals,
/// against rounds in which no site is fixed.
const MOVING_ROUNDS: usize = 2;
const SETTLING_ROUNDS: usize = 12;
/// The balance of the steps from fitted duals, which have about as far to go as after a branch.
const FITTED_BALANCE: f32 = 0.02;

/// What one solve found.
#[derive(Clone, Debug)]
pub struct Bounds {
    /// The cheapest plan that it saw.
    pub plan: Option<Plan>,
    /// No plan costs less. `None` if there is no plan.
    pub bound: Option<Total>,
}

/// Lists and duals for instances of the same costs, in which no further site may open.
#[derive(Debug)]
pub struct Reoptimizer {
    sites: Sites,
    lists: CostLists,
    neighbourhood: Neighbourhood,
    warm: Option<WarmStart>,
}

/// What one set of duals proves about every site.
#[derive(Clone, Debug)]
pub struct ReducedCosts {
    /// No plan costs less.
    pub bound: Total,
    /// Per site: what opening it adds to the bound. The reduced costs of several sites add up.
    pub opening: Vec<Total>,
    /// Per site: what closing it adds to the bound.
    pub closing: Vec<Total>,
    /// Per client: its dual, on the reoptimizer's grid.
    pub duals: Vec<i64>,
    /// The grid's points in one unit of the instance.
    points: f64,
    columns: CostColumns,
}

impl Reoptimizer {
    /// From an earlier reoptimizer's links and duals, or else from the dead end.
    pub(super) fn new(search: &Search, earlier: Option<Self>) -> Option<Self> {
        let (instance, threads, stop) = (search.instance, search.options.threads, &|| search.halt.is_requested());
        let (sites, cheapest) = (Sites::root(instance), instance.cheapest_available_links().ok()?);
        if sites.settled(instance).is_some() {
            return None;
        }
        let (sorted, duals, warm) = if let Some(Self { lists, warm: Some(warm), .. }) = earlier {
            let duals = warm.duals.iter().zip(&cheapest).map(|(&rise, link)| link.cost + rise as Cost).collect();
            (lists.sorted().clone(), duals, Some(warm))
        } else {
            let mut sorted = SortedLinks::among(instance, instance.available_sites());
            sorted.sort_first_links(threads, stop)?;
            let duals = dead_end_under_count(instance, &mut sorted, &sites, u64::MAX, stop).ok()?.ascent.duals;
            (sorted, duals, None)
        };
        let lists = CostLists::new(instance, &cheapest, sorted, &duals, threads, stop)?;
        Some(Self { neighbourhood: Neighbourhood::new(instance, &lists, stop)?, sites, lists, warm })
    }

    /// Per site: the nearest of the sites that precede it, as seen by the client that ranks it highest.
    pub fn nearest(&self, instance: &Instance, precedes: impl Fn(Site, Site) -> bool) -> Vec<Option<Site>> {
        let (sorted, mut homes) = (self.lists.sorted(), vec![None; instance.site_count()]);
        for client in instance.clients() {
            for (rank, link) in sorted.links(client).iter().enumerate() {
                let home = &mut homes[link.site.index()];
                *home = Some(home.map_or((rank, client), |home| (rank, client).min(home)));
            }
        }
        let nearest = |site: Site| {
            let links = sorted.links(homes[site.index()]?.1);
            links.iter().map(|link| link.site).find(|&other| precedes(other, site))
        };
        instance.sites().map(nearest).collect()
    }

    pub(super) fn reduced_costs(&mut self, search: &Search, best: Total) -> Option<ReducedCosts> {
        let (sites, stop) = (&self.sites, &|| search.halt.is_requested());
        let mut sparse = SparseRelaxation::new(search.instance, &self.lists);
        self.warm = tighten(search, &mut sparse, sites, self.warm.as_ref(), best, SETTLING_ROUNDS);
        let survey = sparse.price_all(self.lists.sorted().sites(), sites, search.options.threads, stop)?;
        let (shift, [refund, replacement]) = (survey.duals().shift, survey.duals().multipliers.map(Total::from));
        let in_unit = |points: Total| if shift >= 0 { points.max(0) >> shift } else { points.max(0) << -shift };
        let (none, duals) = (vec![0; search.instance.site_count()], wide(survey.duals().values));
        let columns = CostColumns::new(search.instance, &self.lists, stop)?;
        let mut reduced = ReducedCosts {
            bound: survey.bound(),
            opening: none.clone(),
            closing: none,
            duals,
            points: 2f64.powi(shift),
            columns,
        };
        for (site, slack) in survey.survivors(NO_CUTOFF) {
            reduced.opening[site.index()] = in_unit(Total::from(slack) - refund);
            reduced.closing[site.index()] = in_unit(replacement - Total::from(slack));
        }
        Some(reduced)
    }

    pub(super) fn search_other_count(&mut self, search: &Search, start: &[Site]) -> Option<Bounds> {
        let (instance, sites, lists) = (search.instance, &self.sites, &self.lists);
        let mut improver = Improver::new(search, lists, &self.neighbourhood, 0);
        improver.polish(start);
        let best = search.incumbent.best_cost().filter(|_| sites.settled(instance).is_none())?;
        self.warm = tighten(
            search,
            &mut SparseRelaxation::new(instance, lists),
            sites,
            self.warm.as_ref(),
            best,
            MOVING_ROUNDS,
        );
        let prefix = Prefix { sites: sites.clone(), bound: -NO_CUTOFF, depth: 0, warm: self.warm.clone(), name: 0 };
        self.dive(search, prefix, Some(improver))
    }

    pub(super) fn search_more_forced(
        &self,
        search: &Search,
        reduced: &ReducedCosts,
        (cost, start): (Total, &[Site]),
        duals: &mut Vec<i64>,
    ) -> Option<Bounds> {
        let (instance, mut sites) = (search.instance, Sites::root(search.instance));
        // The start's sites stay, so that the prefix has a plan.
        let paid = reduced.bound + sites.open.iter().map(|site| reduced.opening[site.index()]).sum::<Total>();
        let starts = |site: &Site| start.binary_search(site).is_ok();
        sites.free.retain(|site| paid + reduced.opening[site.index()] < cost || starts(site));
        let fit = Fit::new(instance, (&self.lists, &reduced.columns), &sites, start, std::mem::take(duals));
        let gap = fit.gap(self.lists.grid().limit(cost, sites.paid(instance)));
        sites.free.retain(|site| fit.reduced_cost(*site) <= gap || starts(site));
        *duals = fit.duals;
        if gap < 0 {
            return Some(Bounds { plan: None, bound: Some(cost) });
        }
        let warm = WarmStart {
            duals: duals.iter().map(|&dual| (dual as f64 / reduced.points) as f32).collect(),
            openness: sites.free.iter().map(|site| f32::from(starts(site))).collect(),
            primal_weight: FITTED_BALANCE,
            has_converged: false,
        };
        search.incumbent.lower_ceiling(cost);
        let found = self.converge(search, &reduced.columns, &sites, &warm, duals)?;
        Some(Bounds { bound: found.bound.min(Some(search.incumbent.cutoff())), ..found })
    }

    /// Tightens and fixes as at a root, and then searches what is left. The bound holds for the sites that are left.
    ///
    /// It gives out the duals of the first round. Later ones heed too few sites to be of use to another search.
    fn converge(
        &self,
        search: &Search,
        columns: &CostColumns,
        sites: &Sites,
        warm: &WarmStart,
        first: &mut Vec<i64>,
    ) -> Option<Bounds> {
        let (instance, incumbent, stop) = (search.instance, &search.incumbent, &|| search.halt.is_requested());
        let mut sparse = SparseRelaxation::new(instance, &self.lists);
        let (mut node, mut bound, mut first) = (sparse.node_from(columns, sites, warm, stop)?, -NO_CUTOFF, Some(first));
        let mut rising = search.halt.admit_node();
        search.halt.report_nodes(rising.into());
        while rising && SparseRelaxation::sites(&node).settled(instance).is_none() && !stop() {
            let tightened = sparse.tighten(&mut node, incumbent.cutoff(), Effort::Thorough, stop);
            (bound, rising) = (bound.max(tightened.bound), tightened.is_rising);
            if let Some(first) = first.take() {
                *first = wide(sparse.duals()?.values);
            }
            if !search.prunes(bound, incumbent.cutoff()) {
                sparse.plan(&node, incumbent.cutoff()).into_iter().for_each(|open| incumbent.offer(open));
            }
            if search.prunes(bound, incumbent.cutoff()) {
                return Some(Bounds { plan: incumbent.best(), bound: Some(incumbent.cutoff()) });
            }
            sparse.fix(&mut node, incumbent.cutoff());
        }
        if let Some(open) = SparseRelaxation::sites(&node).settled(instance) {
            incumbent.offer(open);
            return Some(Bounds { plan: incumbent.best(), bound: Some(incumbent.cutoff()) });
        }
        let warm = sparse.warm_start(&node).map(|warm| WarmStart { has_converged: true, ..warm });
        self.dive(
            search,
            Prefix { sites: SparseRelaxation::sites(&node).clone(), bound, depth: 0, warm, name: 0 },
            None,
        )
    }

    /// Searches below a prefix on the sparse path, until it is done or has spent its work.
    fn dive(&self, search: &Search, prefix: Prefix, mut improver: Option<Improver>) -> Option<Bounds> {
        let budget = Budget(SEARCH_WORK.0 + SEARCH_WORK.1 * self.neighbourhood.len() as u64);
        let sparse = SparseRelaxation::new(search.instance, &self.lists);
        let mut diver = Diver::new(search, sparse, Parts::new(threads::run_afresh), search.listener());
        let mut rest = diver.dive(None, &prefix, budget, improver.as_mut());
        search.halt.report_nodes(rest.nodes);
        log::debug!("from a reoptimizer: {} nodes, work {}", rest.nodes, search.work() + rest.work);
        rest.transitions.clear();
        search.frontier.hand_back(&[], rest);
        Some(Bounds { plan: search.incumbent.best(), bound: Some(search.lower_bound()?) })
    }
}

fn wide(values: DualValues) -> Vec<i64> {
    match values {
        DualValues::Wide(values) => values.to_vec(),
        DualValues::Short(values) => values.iter().copied().map(i64::from).collect(),
    }
}

/// The duals after at least one round in which no site is fixed.
fn tighten(
    search: &Search,
    sparse: &mut SparseRelaxation,
    sites: &Sites,
    warm: Option<&WarmStart>,
    best: Total,
    most_rounds: usize,
) -> Option<WarmStart> {
    let mut node = sparse.node(sites, warm, &|| search.halt.is_requested())?;
    for _ in 0..most_rounds {
        let tightened = sparse.tighten(&mut node, best, Effort::Thorough, &|| search.halt.is_requested());
        if !tightened.is_rising || search.prunes(tightened.bound, best) {
            break;
        }
    }
    search.add_work(sparse.work());
    sparse.warm_start(&node)
}
