//! The dead end at the root, and the sites whose links are worth listing.
//!
//! Where few of many sites open, each client pays towards a large share of them, and lists of all those
//! links would take most of the time and the memory. The bound is then tightened on a *core* of sites.
//! One pass over the costs prices all the others: it closes many, and shows which should join the core.
//! This is *sifting*, as in linear programming. Only the sites that are left at its end get lists.

use bound::engine::{
    AscentError, CostLists, Effort, Relaxation, Sites, SortedLinks, SparseRelaxation, TwoStages, WarmStart,
    dead_end_under_count,
};
use model::{Among, Cost, Instance, Link, Site, Total};

use super::state::{Root, unscaled};
use crate::aids::improve::{Improver, Neighbourhood};
use crate::options::Bound;
use crate::shared::search::Search;

/// Instances of fewer sites × clients are quicker to list in full: under a count, and without one.
const LEAST_CELLS: (usize, usize) = (1 << 16, 1 << 20);
/// The first core has so many sites for each that opens: fewer passes, against dearer ones.
const CORE_PER_OPEN: usize = 10;
/// A core pays if all sites are so many times as many.
const CORE_PART: usize = 4;
/// Without a count, a dead end is given up after this work for each client, which then reaches about 64
/// sites. The next try is on one in so many of the sites.
const DEEP_WORK: u64 = 5_000;
const THINNING: usize = 8;
/// The rounds on a core end when one gains less than this share of the bound, or after so many.
/// Duals that have not settled close no site, and make a small gap look large.
const SETTLED: f64 = 0.001;
const MOST_ROUNDS: usize = 8;
/// Sifting ends when the survivors have at most so many times the core's links, when pricing them costs
/// less than this share of the core's own gap, or after so many passes.
const FEW_LINKS: usize = 2;
const SMALL_LOSS: f64 = 0.5;
const MOST_PASSES: u64 = 16;
/// The counted work of pricing a link from the instance, and of listing one.
const SURVEY_WORK: u64 = 15;
const LISTING_WORK: u64 = 100;

/// The root's lists and a first plan. `None` if the search is halted, or needs no lists.
pub(super) fn lists(root: &mut Root, cheapest: &[Link], may_sift: bool) -> Option<(CostLists, Vec<Site>)> {
    let search = root.search;
    let (instance, stop) = (search.instance, &|| search.halt.is_requested());
    if let Some(warm) = search.brief.as_ref().and_then(|brief| brief.warm.as_ref()) {
        let duals: Vec<Cost> = cheapest.iter().zip(&warm.duals).map(|(link, &rise)| link.cost + rise as Cost).collect();
        root.prefix.warm = Some(warm.clone());
        return Some((CostLists::new(instance, cheapest, SortedLinks::new(instance), &duals, 1, stop)?, Vec::new()));
    }
    let (core, sorted, TwoStages { ascent, plan }) = dead_end(search, &root.prefix.sites, cheapest, may_sift)?;
    search.incumbent.offer(plan.clone());
    let is_whole = core.free.len() == root.prefix.sites.free.len();
    if is_whole {
        let rises: Vec<Cost> = ascent.duals.iter().zip(cheapest).map(|(dual, link)| dual - link.cost).collect();
        let (bound, multipliers) = ascent.lower_bound(instance, &core);
        root.raise(bound, Some(unscaled(&rises, multipliers)));
        search.log(format_args!("dead end {}", instance.amount(bound)));
    }
    let price = instance.amount(ascent.multiplier);
    search.log(format_args!(
        "at the price {price}, stage 2 opens {} of {} sites",
        plan.len(),
        sorted.sites().sites().len()
    ));
    if search.options.bound == Bound::DeadEnd || root.is_pruned() {
        return None;
    }
    let lists = CostLists::new(instance, cheapest, sorted, &ascent.duals, search.options.threads, stop)?;
    match (is_whole, lists.grid().is_exact()) {
        (true, _) => Some((lists, plan)),
        (false, true) => sift(root, core, lists, plan),
        // The core has left a client to a stand-in for a missing link, beside which other costs would vanish.
        (false, false) => self::lists(root, cheapest, false),
    }
}

/// Both stages of the paper, on all free sites or else on a core.
fn dead_end(
    search: &Search,
    sites: &Sites,
    cheapest: &[Link],
    may_sift: bool,
) -> Option<(Sites, SortedLinks, TwoStages)> {
    let (instance, stop) = (search.instance, &|| search.halt.is_requested());
    let (cells, (least, most)) = (sites.free.len() * instance.client_count(), sites.room(instance).into_inner());
    let pays = |size: usize| may_sift && size >= CORE_PER_OPEN * least.max(1) && CORE_PART * size <= sites.free.len();
    let mut size = match search.options.miniature {
        true => Some(2 * least + 2).filter(|&size| may_sift && most > 0 && size < sites.free.len()),
        false => Some(CORE_PER_OPEN * most).filter(|&size| cells >= LEAST_CELLS.0 && pays(size)),
    };
    loop {
        let core = size.map_or_else(|| sites.clone(), |size| first_core(instance, sites, cheapest, size));
        let mut sorted = SortedLinks::among(instance, listed(&core, &[]));
        sorted.sort_first_links(search.options.threads, stop)?;
        let smaller = size.unwrap_or(sites.free.len()) / THINNING;
        let may_thin = cells > LEAST_CELLS.1 && pays(smaller) && smaller >= CORE_PART * CORE_PER_OPEN;
        let most_work = if may_thin { DEEP_WORK * instance.client_count() as u64 } else { u64::MAX };
        match dead_end_under_count(instance, &mut sorted, &core, most_work, stop) {
            Err(AscentError::TooDeep) => size = Some(smaller),
            found => return Some((core, sorted, found.ok()?)),
        }
    }
}

/// The sites of a prefix that may open, and some more, in input order.
fn listed(sites: &Sites, more: &[Site]) -> Vec<Site> {
    let mut all = [&sites.open[..], &sites.free[..], more].concat();
    all.sort_unstable();
    all.dedup();
    all
}

/// About `size` free sites that serve every client: half at random, and half the cheapest sites of
/// clients that are drawn by what the first half leaves them to pay, as in k-means++.
fn first_core(instance: &Instance, sites: &Sites, cheapest: &[Link], size: usize) -> Sites {
    let mut random = fastrand::Rng::with_seed(0);
    let mut core = Sites::new(sites.open.clone(), random.choose_multiple(sites.free.iter().copied(), size / 2));
    let served = instance.cheapest_links(&listed(&core, &[]));
    let excess = |(served, best): (&Option<Link>, &Link)| served.map(|served| (served.cost - best.cost) as f64);
    let mean = served.iter().zip(cheapest).filter_map(excess).sum::<f64>() / (size / 2) as f64;
    let drawn =
        served.iter().zip(cheapest).filter(|&links| excess(links).is_none_or(|excess| excess > random.f64() * mean));
    core.free.extend(drawn.map(|(_, best)| best.site));
    core.free.sort_unstable();
    core.free.dedup();
    core
}

/// Grows the core and closes sites, until the rest are few or the core stands for them well.
fn sift(root: &mut Root, mut core: Sites, mut lists: CostLists, mut plan: Vec<Site>) -> Option<(CostLists, Vec<Site>)> {
    let search = root.search;
    let (instance, threads, stop) = (search.instance, search.options.threads, &|| search.halt.is_requested());
    let (joining, mut warm) = (core.free.len().div_ceil(2), None);
    for pass in 1.. {
        let mut sparse = SparseRelaxation::new(instance, &lists).on_threads(search.options.threads);
        let (core_bound, settled) = settle(search, &mut sparse, &lists, &core, warm.as_ref(), &plan)?;
        plan = search.incumbent.best().map_or(plan, |best| best.open().to_vec());

        let sites = &root.prefix.sites;
        let survey = sparse.price_all(&Among::new(instance, listed(sites, &[])), sites, threads, stop)?;
        search.add_work(SURVEY_WORK * survey.reached_links(&sites.free) as u64);
        let cutoff = search.incumbent.cutoff();
        root.raise(survey.bound(), Some(survey.duals()));
        if search.prunes(root.prefix.bound, cutoff) {
            return None;
        }
        let survivors = survey.survivors(cutoff);
        root.fix(Sites::new(core.open.clone(), survivors.iter().map(|entry| entry.0).collect()), cutoff);
        let (sites, bound) = (&root.prefix.sites, instance.amount(root.prefix.bound));
        search.log(format_args!(
            "bound {bound} from a core of {} sites: {} are left",
            core.free.len(),
            sites.free.len()
        ));

        let are_few = survey.reached_links(&sites.free) <= FEW_LINKS * survey.reached_links(&core.free);
        let stands_for_them = ((core_bound - survey.bound()) as f64) < SMALL_LOSS * (cutoff - core_bound) as f64;
        let is_last = are_few || stands_for_them || pass == MOST_PASSES;
        let next = if is_last { sites.clone() } else { next_core(&core, &survivors, &plan, joining) };
        search.add_work(LISTING_WORK * survey.reached_links(&next.free) as u64);
        let (sorted, duals) = (SortedLinks::among(instance, listed(&next, &plan)), survey.whole_duals());
        warm = Some(settled.carried(&core, &next));
        (core, lists) = (next, CostLists::on_grid(instance, lists.grid().clone(), sorted, &duals, threads, stop)?);
        if is_last {
            break;
        }
    }
    root.prefix.warm = warm;
    Some((lists, plan))
}

/// Tightens the bound on a core until it settles, and looks for plans there. The bound holds for the core alone.
fn settle(
    search: &Search,
    sparse: &mut SparseRelaxation,
    lists: &CostLists,
    core: &Sites,
    warm: Option<&WarmStart>,
    plan: &[Site],
) -> Option<(Total, WarmStart)> {
    let (offset, stop) = (lists.grid().offset(), &|| search.halt.is_requested());
    let neighbourhood = Neighbourhood::new(search.instance, lists, stop)?;
    let mut improver =
        search.options.heuristics.then(|| Improver::new(search, lists, &neighbourhood, core.free.len() as u64));
    improver.iter_mut().filter(|_| warm.is_none()).for_each(|improver| improver.polish(plan));
    let (mut node, mut bound) = (sparse.node(core, warm, stop)?, offset);
    for _ in 0..MOST_ROUNDS {
        let (before, cutoff) = (bound, search.incumbent.cutoff());
        bound = sparse.tighten(&mut node, cutoff, Effort::Thorough, stop).bound;
        if bound > before && ((bound - before).min(cutoff - bound) as f64) < SETTLED * (bound - offset) as f64 {
            break;
        }
    }
    improver.iter_mut().for_each(|improver| improver.round(core, SparseRelaxation::openness(&node)));
    search.add_work(sparse.work() + improver.map_or(0, |improver| improver.work()));
    Some((bound, sparse.warm_start(&node)?))
}

/// The survivors of the core, the plan's sites, and so many more. Those with the least slack lie close
/// together, so the newcomers are spread over all that would open before the core's own, ever more thinly.
fn next_core(core: &Sites, survivors: &[(Site, i64)], plan: &[Site], joining: usize) -> Sites {
    let (mut old, mut new): (Vec<(Site, i64)>, Vec<_>) =
        survivors.iter().partition(|entry| core.free.binary_search(&entry.0).is_ok());
    old.sort_by_key(|entry| entry.1);
    new.sort_by_key(|entry| entry.1);
    let best_closed = old.get(plan.len().saturating_sub(core.open.len())).map_or(i64::MAX, |entry| entry.1);
    let passed_over = new.partition_point(|entry| entry.1 < best_closed).saturating_sub(joining);
    let ranks = (0..joining).map(|k| k + (passed_over as f64 * (k as f64 / joining as f64).powi(2)) as usize);
    let joined = old.iter().chain(ranks.filter_map(|rank| new.get(rank))).map(|entry| entry.0);
    let mut free: Vec<Site> = joined.chain(plan.iter().copied().filter(|site| !core.open.contains(site))).collect();
    free.sort_unstable();
    free.dedup();
    Sites::new(core.open.clone(), free)
}
