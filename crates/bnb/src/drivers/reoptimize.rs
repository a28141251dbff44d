//! Reoptimization: lists and duals that last from one solve to the next, and the short searches that start from them.
//!
//! A sweep or a sensitivity study solves many instances that differ only in the count or in one forced site. Most of
//! such a solve would go into listing links and converging duals that the last one had already. Unlike a root's, a
//! reoptimizer's lists lead to every site that may open, so they hold for any cutoff.

use bound::engine::{
    CostColumns, CostLists, Effort, Haste, Relaxation, Sites, SortedLinks, SparseRelaxation, WarmStart,
    dead_end_under_count,
};
use model::{Client, Cost, Instance, Plan, Site, Total};

use super::fit::FittedDuals;
use super::threads::solve_subproblem;
use crate::local_search::{ClientsBySite, LocalSearch};
use crate::node::depth_first::DepthFirst;
use crate::shared::incumbent::NO_CUTOFF;
use crate::shared::prefix::Prefix;
use crate::shared::search::Search;
use crate::subproblems::parts::PartSolver;

/// A short search gives up after this work, and so much more for each listed link. A longer one gains more from a root
/// of its own, with its choice of path and all threads.
const SEARCH_WORK: u64 = 20_000_000;
const SEARCH_WORK_PER_LINK: u64 = 100;
/// The rounds that move the duals to the next count: better duals, against rounds in which no site is fixed.
const ROUNDS_FOR_NEXT_COUNT: usize = 2;
/// The rounds before reduced costs are taken, which many searches then gain from.
const ROUNDS_FOR_REDUCED_COSTS: usize = 12;
/// The primal weight for fitted duals, which have about as far to go as after a branch.
const FITTED_PRIMAL_WEIGHT: f32 = 0.02;

/// What one solve found.
#[derive(Clone, Debug)]
pub struct Bounds {
    /// The cheapest plan that it saw.
    pub plan: Option<Plan>,
    /// The lower bound, or `None` if there is no plan.
    pub bound: Option<Total>,
}

/// Lists and duals for instances that have the same costs, and in which no further site may open.
#[derive(Debug)]
pub struct Reoptimizer {
    /// The root's prefix in the instance that it was made for.
    sites: Sites,
    lists: CostLists,
    clients_by_site: ClientsBySite,
    /// The duals at which the last search began to branch.
    warm: Option<WarmStart>,
}

/// What one set of duals proves about every site.
#[derive(Clone, Debug)]
pub struct ReducedCosts {
    /// The lower bound on all plans.
    pub bound: Total,
    /// Per site: what opening it adds to the bound. The reduced costs of several sites add up.
    pub opening: Vec<Total>,
    /// Per site: what closing it adds to the bound.
    pub closing: Vec<Total>,
    /// Per client: its dual, on the reoptimizer's grid.
    pub duals: Vec<i64>,
    /// The grid's points in one unit of the instance.
    points_per_unit: f64,
    columns: CostColumns,
}

impl Reoptimizer {
    /// Lists the links that an earlier reoptimizer's duals need, or else those of the dead end. `None` if stopped, or
    /// if the instance has no plan or only one.
    pub(super) fn new(search: &Search, earlier: Option<Self>) -> Option<Self> {
        let (instance, threads) = (search.instance, search.options.threads);
        let stop = &|| search.is_stopped();
        let sites = Sites::root(instance);
        if stop() || sites.settled(instance).is_some() {
            return None;
        }
        let cheapest = instance.cheapest_available_links().ok()?;
        let (sorted, duals, warm) = if let Some(Self { lists, warm: Some(warm), .. }) = earlier {
            let duals = warm.duals.iter().zip(&cheapest).map(|(&rise, link)| link.cost + rise as Cost).collect();
            (lists.sorted().clone(), duals, Some(warm))
        } else {
            let mut sorted = SortedLinks::among(instance, instance.available_sites());
            sorted.sort_first_links(threads, stop)?;
            let duals = dead_end_under_count(instance, &mut sorted, &sites, Haste { leaps: true, ..Haste::NONE }, stop)
                .ok()?
                .ascent
                .duals;
            (sorted, duals, None)
        };
        let lists = CostLists::new(instance, &cheapest, sorted, &duals, threads, stop)?;
        let clients_by_site = ClientsBySite::new(instance, &lists, stop)?;
        Some(Self { sites, lists, clients_by_site, warm })
    }

    /// Per site: the nearest other site that `precedes` it, as seen by the client that ranks the site highest.
    pub fn nearest(&self, instance: &Instance, precedes: impl Fn(Site, Site) -> bool) -> Vec<Option<Site>> {
        let sorted = self.lists.sorted();
        // Per site: its best rank in any list, and the first client that gives it that rank.
        let mut best_ranks: Vec<Option<(usize, Client)>> = vec![None; instance.site_count()];
        for client in instance.clients() {
            for (rank, link) in sorted.links(client).iter().enumerate() {
                let best = &mut best_ranks[link.site.index()];
                if best.is_none_or(|(best_rank, _)| rank < best_rank) {
                    *best = Some((rank, client));
                }
            }
        }
        let nearest = |site: Site| {
            let (_, client) = best_ranks[site.index()]?;
            sorted.links(client).iter().map(|link| link.site).find(|&other| precedes(other, site))
        };
        instance.sites().map(nearest).collect()
    }

    /// Converges the duals towards the cost of the `best` plan, and prices every site by them. `None` if stopped.
    pub(super) fn reduced_costs(&mut self, search: &Search, best: Total) -> Option<ReducedCosts> {
        let instance = search.instance;
        let stop = &|| search.is_stopped();
        let mut sparse = SparseRelaxation::new(instance, &self.lists);
        self.warm = Some(self.tighten(search, &mut sparse, best, ROUNDS_FOR_REDUCED_COSTS)?);
        let pricing = sparse.price_all(self.lists.sorted().sites(), &self.sites, search.options.threads, stop)?;
        let duals = pricing.duals();
        let [refund, replacement] = duals.multipliers.map(Total::from);
        let in_unit =
            |points: Total| if duals.shift >= 0 { points.max(0) >> duals.shift } else { points.max(0) << -duals.shift };
        let mut opening = vec![0; instance.site_count()];
        let mut closing = vec![0; instance.site_count()];
        for (site, slack) in pricing.survivors(NO_CUTOFF) {
            opening[site.index()] = in_unit(Total::from(slack) - refund);
            closing[site.index()] = in_unit(replacement - Total::from(slack));
        }
        Some(ReducedCosts {
            bound: pricing.bound(),
            opening,
            closing,
            duals: duals.values.to_vec(),
            points_per_unit: 2f64.powi(duals.shift),
            columns: CostColumns::new(instance, &self.lists, stop)?,
        })
    }

    /// Searches an instance with another count, beginning with local search from the sites `start`.
    pub(super) fn search_other_count(&mut self, search: &Search, start: &[Site]) -> Option<Bounds> {
        let mut local_search = LocalSearch::new(search, &self.lists, &self.clients_by_site, 0);
        local_search.improve(start);
        let best = search.incumbent.best_cost()?;
        if self.sites.settled(search.instance).is_some() {
            return None;
        }
        let mut sparse = SparseRelaxation::new(search.instance, &self.lists);
        self.warm = Some(self.tighten(search, &mut sparse, best, ROUNDS_FOR_NEXT_COUNT)?);
        self.search_below(search, &Prefix::root(self.sites.clone(), -NO_CUTOFF, self.warm.clone()), Some(local_search))
    }

    /// Searches an instance with more forced sites for a plan below `cost`, which is that of the sites `start`.
    /// It begins from `duals`, and leaves better ones there for the next search.
    pub(super) fn search_more_forced(
        &self,
        search: &Search,
        reduced: &ReducedCosts,
        (cost, start): (Total, &[Site]),
        duals: &mut Vec<i64>,
    ) -> Option<Bounds> {
        let instance = search.instance;
        // Sites are closed by the reduced costs, and then by the fitted duals. Those of the start stay, so that a plan
        // is left.
        let is_in_start = |site: &Site| start.binary_search(site).is_ok();
        let mut sites = Sites::root(instance);
        let bound = reduced.bound + sites.open.iter().map(|site| reduced.opening[site.index()]).sum::<Total>();
        sites.free.retain(|site| bound + reduced.opening[site.index()] < cost || is_in_start(site));
        let fitted = FittedDuals::new(instance, &self.lists, &reduced.columns, &sites, start, std::mem::take(duals));
        let gap = fitted.gap(self.lists.grid().limit(cost, sites.paid(instance)));
        sites.free.retain(|site| fitted.reduced_cost(*site) <= gap || is_in_start(site));
        *duals = fitted.duals;
        if gap < 0 {
            return Some(Bounds { plan: None, bound: Some(cost) });
        }
        let warm = WarmStart {
            duals: duals.iter().map(|&dual| (dual as f64 / reduced.points_per_unit) as f32).collect(),
            openness: sites.free.iter().map(|site| f32::from(is_in_start(site))).collect(),
            primal_weight: FITTED_PRIMAL_WEIGHT,
            has_converged: false,
        };
        search.incumbent.lower_ceiling(cost);
        let found = self.converge_and_search(search, &reduced.columns, &sites, &warm, duals)?;
        // The sites that were closed are only known to lead to no plan below the cutoff.
        Some(Bounds { bound: found.bound.min(Some(search.incumbent.cutoff())), ..found })
    }

    /// Tightens and fixes as at a root, and then searches what is left. The bound holds for the sites that are left.
    ///
    /// `first_duals` gets the duals of the first round. Later ones heed too few sites to be of use to another search.
    fn converge_and_search(
        &self,
        search: &Search,
        columns: &CostColumns,
        sites: &Sites,
        warm: &WarmStart,
        first_duals: &mut Vec<i64>,
    ) -> Option<Bounds> {
        let Search { instance, incumbent, .. } = search;
        let stop = &|| search.is_stopped();
        let finished = || Some(Bounds { plan: incumbent.best(), bound: Some(incumbent.cutoff()) });
        let mut sparse = SparseRelaxation::new(instance, &self.lists);
        let mut node = sparse.node_from(columns, sites, warm, stop)?;
        let mut bound = -NO_CUTOFF;
        let mut is_first_round = true;
        let mut is_rising = search.stop.admit_node();
        search.stop.report_nodes(is_rising.into());
        while is_rising && SparseRelaxation::sites(&node).settled(instance).is_none() && !stop() {
            let tightened = sparse.tighten(&mut node, incumbent.cutoff(), Effort::Thorough, stop);
            bound = bound.max(tightened.bound);
            is_rising = tightened.is_rising;
            if is_first_round {
                *first_duals = sparse.duals()?.values.to_vec();
                is_first_round = false;
            }
            if !search.prunes(bound, incumbent.cutoff())
                && let Some(open) = sparse.plan(&node, incumbent.cutoff())
            {
                incumbent.offer(open);
            }
            if search.prunes(bound, incumbent.cutoff()) {
                return finished();
            }
            sparse.fix(&mut node, incumbent.cutoff());
        }
        let left = SparseRelaxation::sites(&node);
        if let Some(open) = left.settled(instance) {
            incumbent.offer(open);
            return finished();
        }
        let warm = sparse.warm_start(&node).map(|warm| WarmStart { has_converged: true, ..warm });
        self.search_below(search, &Prefix::root(left.clone(), bound, warm), None)
    }

    /// Searches below a prefix on the sparse path, until it is done or has spent its work.
    fn search_below(&self, search: &Search, prefix: &Prefix, mut local_search: Option<LocalSearch>) -> Option<Bounds> {
        let budget = SEARCH_WORK + SEARCH_WORK_PER_LINK * self.clients_by_site.link_count() as u64;
        let sparse = SparseRelaxation::new(search.instance, &self.lists);
        let mut path = DepthFirst::new(search, sparse, PartSolver::new(solve_subproblem), search.proof.logger());
        let rest = path.run(None, prefix, budget, local_search.as_mut());
        search.stop.report_nodes(rest.nodes);
        log::debug!("from a reoptimizer: {} nodes, work {}", rest.nodes, search.work() + rest.work);
        search.hand_back(&[], rest);
        Some(Bounds { plan: search.incumbent.best(), bound: Some(search.lower_bound()?) })
    }

    /// Moves the last duals towards the cost of the `best` plan for up to so many rounds, in which no site is fixed.
    /// `None` if stopped.
    fn tighten(
        &self,
        search: &Search,
        sparse: &mut SparseRelaxation,
        best: Total,
        most_rounds: usize,
    ) -> Option<WarmStart> {
        let stop = &|| search.is_stopped();
        let mut node = sparse.node(&self.sites, self.warm.as_ref(), stop)?;
        for _ in 0..most_rounds {
            let tightened = sparse.tighten(&mut node, best, Effort::Thorough, stop);
            if !tightened.is_rising || search.prunes(tightened.bound, best) || stop() {
                break;
            }
        }
        search.add_work(sparse.work());
        sparse.warm_start(&node)
    }
}
