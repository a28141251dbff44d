//! The root's first duals, and the sites whose links are worth listing.
//!
//! Where few of many sites open, each client pays towards a large share of them, and lists of all those
//! links would take most of the time and the memory. The bound is then tightened on a *core* of sites.
//! One pass over the costs prices all the others: it closes many, and shows which should join the core.
//! This is *sifting*, as in linear programming. Only the sites that are left at its end get lists.

use std::sync::OnceLock;

use bound::engine::{
    CostLists, DualSolution, Effort, Relaxation, Sites, SortedLinks, SparseRelaxation, TwoStages, WarmStart,
};
use model::{Among, Cost, Link, Site, Total};

use super::coarse::{self, CoarseStart};
use super::dead_end::{CoreDeadEnd, dead_end, sites_that_may_open};
use super::state::Root;
use crate::local_search::{ClientsBySite, LocalSearch};
use crate::options::Bound;
use crate::shared::purpose::SearchRole;
use crate::shared::search::Search;

/// The rounds on a core end when one gains less than this share of the bound, or after so many.
/// Duals that have not settled close no site, and make a small gap look large.
const LEAST_GAIN: f64 = 0.001;
const MOST_ROUNDS: usize = 8;
/// Sifting ends when the sites that are left have at most so many times the core's links.
const FEW_LINKS: usize = 2;
/// It also ends when pricing them takes less than this share of the core's own gap off the bound.
const SMALL_LOSS: f64 = 0.5;
/// It ends after so many passes at the latest.
const MOST_PASSES: u64 = 16;
/// The counted work of pricing a link from the instance, and of listing one.
const PRICING_WORK: u64 = 15;
const LISTING_WORK: u64 = 100;

/// The lists that the search works on, and a plan for local search to begin from.
pub(super) struct Listing {
    pub(super) lists: CostLists,
    pub(super) plan: Vec<Site>,
}

/// The duals that the root begins with, on a core or on all free sites, with a plan to match.
struct FirstDuals {
    core: Sites,
    /// The links to the core's sites.
    sorted: SortedLinks,
    duals: Vec<Cost>,
    plan: Vec<Site>,
    /// The same duals with the sites' openness, if that is known.
    warm: Option<WarmStart>,
}

/// Finds the root's first duals, and lists the links that they need. `None` if the search is stopped, or needs no
/// lists.
pub(super) fn list_links(root: &mut Root, cheapest: &[Link]) -> Option<Listing> {
    let search = root.search;
    let SearchRole::Region(warm) = &search.role else {
        let tightens = search.options.bound != Bound::DeadEnd;
        return match tightens.then(|| coarse::start(search, &root.prefix.sites, cheapest)).flatten() {
            Some(start) => list_from_coarse_start(root, cheapest, start),
            None => list_from_dead_end(root, cheapest, tightens),
        };
    };
    let duals: Vec<Cost> = cheapest.iter().zip(&warm.duals).map(|(link, &rise)| link.cost + rise as Cost).collect();
    root.prefix.warm = Some(warm.clone());
    let sorted = SortedLinks::new(search.instance);
    let lists = CostLists::new(search.instance, cheapest, sorted, &duals, 1, &|| search.is_stopped())?;
    Some(Listing { lists, plan: Vec::new() })
}

/// Lists the links that the duals of a merged instance need, after sifting if that was solved on a core.
fn list_from_coarse_start(root: &mut Root, cheapest: &[Link], start: CoarseStart) -> Option<Listing> {
    let (search, CoarseStart { core, duals, warm, plan }) = (root.search, start);
    search.incumbent.offer(plan.clone());
    let sorted = SortedLinks::among(search.instance, sites_that_may_open(&core, &[]));
    list_for(root, cheapest, FirstDuals { core, sorted, duals, plan, warm: Some(warm) })
}

/// Lists the links that the dead end's duals need, after sifting if that is allowed and pays.
fn list_from_dead_end(root: &mut Root, cheapest: &[Link], may_sift: bool) -> Option<Listing> {
    let search = root.search;
    let instance = search.instance;
    let CoreDeadEnd { core, sorted, stages } = dead_end(search, &root.prefix.sites, cheapest, may_sift)?;
    let TwoStages { ascent, plan } = stages;
    search.incumbent.offer(plan.clone());
    // A dead end on a core bounds only the plans within the core.
    if core.free.len() == root.prefix.sites.free.len() {
        let rises: Vec<Cost> = ascent.duals.iter().zip(cheapest).map(|(dual, link)| dual - link.cost).collect();
        let (bound, multipliers) = ascent.lower_bound(instance, &core);
        root.raise(bound, Some(DualSolution::unscaled(&rises, multipliers)));
        search.log(format_args!("dead end {}", instance.amount(bound)));
    }
    let (multiplier, site_count) = (instance.amount(ascent.multiplier), sorted.sites().sites().len());
    search.log(format_args!("with the multiplier {multiplier}, stage 2 opens {} of {site_count} sites", plan.len()));
    if search.options.bound == Bound::DeadEnd || root.is_pruned() {
        return None;
    }
    list_for(root, cheapest, FirstDuals { core, sorted, duals: ascent.duals, plan, warm: None })
}

/// Lists the links that the first duals need, and sifts if they are those of a core.
fn list_for(root: &mut Root, cheapest: &[Link], first: FirstDuals) -> Option<Listing> {
    let (search, FirstDuals { core, sorted, duals, plan, warm }) = (root.search, first);
    let lists =
        CostLists::new(search.instance, cheapest, sorted, &duals, search.options.threads, &|| search.is_stopped())?;
    if core.free.len() == root.prefix.sites.free.len() {
        root.prefix.warm = warm;
        Some(Listing { lists, plan })
    } else if lists.grid().is_exact() {
        sift(root, core, Listing { lists, plan }, warm)
    } else {
        // The core has left a client to a stand-in for a missing link, beside which other costs would vanish.
        list_from_dead_end(root, cheapest, false)
    }
}

/// Grows the core and closes sites, until the rest are few or the core stands for them well. It begins with the core's
/// lists, and ends with those of all sites that are left. `None` if stopped, or if the root is pruned.
fn sift(
    root: &mut Root,
    mut core: Sites,
    Listing { mut lists, mut plan }: Listing,
    mut warm: Option<WarmStart>,
) -> Option<Listing> {
    let search = root.search;
    let (instance, threads) = (search.instance, search.options.threads);
    let stop = &|| search.is_stopped();
    let newcomers = core.free.len().div_ceil(2);
    for pass in 1.. {
        let mut sparse = SparseRelaxation::new(instance, &lists).on_threads(threads);
        let clients_by_site = OnceLock::new();
        let first_plan = (pass == 1).then_some(&plan[..]);
        let (local_search, tightened) = both(
            threads,
            || begin_local_search(search, &lists, &clients_by_site, core.free.len() as u64, first_plan),
            || tighten_core(search, &mut sparse, &lists, &core, warm.as_ref()),
        );
        let (core_bound, core_duals) = tightened?;

        // Look for plans, price all sites at the core's duals, and close those that no better plan can open.
        let sites = &root.prefix.sites;
        let round = |mut local_search: LocalSearch| {
            local_search.round(&core, &core_duals.openness);
            search.add_work(local_search.work());
        };
        let (_, pricing) = both(
            threads,
            || local_search.map(round),
            || sparse.price_all(&Among::new(instance, sites_that_may_open(sites, &[])), sites, threads, stop),
        );
        let pricing = pricing?;
        if let Some(best) = search.incumbent.best() {
            plan = best.open().to_vec();
        }
        search.add_work(PRICING_WORK * pricing.reached_links(&sites.free) as u64);
        let cutoff = search.incumbent.cutoff();
        root.raise(pricing.bound(), Some(pricing.duals()));
        if search.prunes(root.prefix.bound, cutoff) {
            return None;
        }
        let survivors = pricing.survivors(cutoff);
        root.fix(Sites::new(core.open.clone(), survivors.iter().map(|&(site, _)| site).collect()), cutoff);
        let sites = &root.prefix.sites;
        let bound = instance.amount(root.prefix.bound);
        search.log(format_args!(
            "bound {bound} from a core of {} sites: {} are left",
            core.free.len(),
            sites.free.len()
        ));

        // List the links of the next core, or at last of all that is left.
        let are_few = pricing.reached_links(&sites.free) <= FEW_LINKS * pricing.reached_links(&core.free);
        let core_stands_for_all = ((core_bound - pricing.bound()) as f64) < SMALL_LOSS * (cutoff - core_bound) as f64;
        let is_last = are_few || core_stands_for_all || pass == MOST_PASSES;
        let next = if is_last { sites.clone() } else { next_core(&core, &survivors, &plan, newcomers) };
        search.add_work(LISTING_WORK * pricing.reached_links(&next.free) as u64);
        let sorted = SortedLinks::among(instance, sites_that_may_open(&next, &plan));
        lists = CostLists::on_grid(instance, lists.grid().clone(), sorted, &pricing.whole_duals(), threads, stop)?;
        warm = Some(core_duals.carried(&core, &next));
        core = next;
        if is_last {
            break;
        }
    }
    root.prefix.warm = warm;
    Some(Listing { lists, plan })
}

/// Does two things: at once if there are threads for that, and else one after the other.
fn both<A: Send, B: Send>(
    threads: usize,
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    if threads > 1 { rayon::join(first, second) } else { (first(), second()) }
}

/// A local search along a core's lists, which has improved the plan if one is given. `None` if stopped or turned off.
fn begin_local_search<'a>(
    search: &'a Search<'a>,
    lists: &'a CostLists,
    clients_by_site: &'a OnceLock<Option<ClientsBySite>>,
    seed: u64,
    plan: Option<&[Site]>,
) -> Option<LocalSearch<'a>> {
    let clients_by_site =
        clients_by_site.get_or_init(|| ClientsBySite::new(search.instance, lists, &|| search.is_stopped()));
    let mut local_search = LocalSearch::if_enabled(search, lists, clients_by_site.as_ref()?, seed)?;
    if let Some(plan) = plan {
        local_search.improve(plan);
    }
    Some(local_search)
}

/// Tightens the bound on a core until it gains little. Returns the bound, which holds for the core alone, and its
/// duals. `None` if stopped.
fn tighten_core(
    search: &Search,
    sparse: &mut SparseRelaxation,
    lists: &CostLists,
    core: &Sites,
    warm: Option<&WarmStart>,
) -> Option<(Total, WarmStart)> {
    let stop = &|| search.is_stopped();
    let mut node = sparse.node(core, warm, stop)?;
    let offset = lists.grid().offset();
    let mut bound = offset;
    for _ in 0..MOST_ROUNDS {
        let (before, cutoff) = (bound, search.incumbent.cutoff());
        bound = sparse.tighten(&mut node, cutoff, Effort::Thorough, stop).bound;
        if stop() {
            return None;
        }
        if bound > before && ((bound - before).min(cutoff - bound) as f64) < LEAST_GAIN * (bound - offset) as f64 {
            break;
        }
    }
    search.add_work(sparse.work());
    Some((bound, sparse.warm_start(&node)?))
}

/// The next core: the survivors of this one, the plan's sites, and so many `newcomers`. Each survivor comes with its
/// slack.
///
/// The sites with the least slack lie close together. So the newcomers are spread, ever more thinly, over all sites
/// that would open before the core's best closed one.
fn next_core(core: &Sites, survivors: &[(Site, i64)], plan: &[Site], newcomers: usize) -> Sites {
    let (mut inside, mut outside): (Vec<(Site, i64)>, Vec<_>) =
        survivors.iter().partition(|(site, _)| core.free.binary_search(site).is_ok());
    inside.sort_by_key(|&(_, slack)| slack);
    outside.sort_by_key(|&(_, slack)| slack);
    let free_sites_opened = plan.len().saturating_sub(core.open.len());
    let best_closed_slack = inside.get(free_sites_opened).map_or(i64::MAX, |&(_, slack)| slack);
    let passed_over = outside.partition_point(|&(_, slack)| slack < best_closed_slack).saturating_sub(newcomers);
    let ranks = (0..newcomers).map(|k| k + (passed_over as f64 * (k as f64 / newcomers as f64).powi(2)) as usize);

    let mut free: Vec<Site> =
        inside.iter().chain(ranks.filter_map(|rank| outside.get(rank))).map(|&(site, _)| site).collect();
    free.extend(plan.iter().filter(|site| !core.open.contains(site)));
    free.sort_unstable();
    free.dedup();
    Sites::new(core.open.clone(), free)
}
