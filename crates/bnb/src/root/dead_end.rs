//! The dead end at the root: on all sites, or on a first core if only few of many open.

use bound::engine::{AscentError, Haste, Sites, SortedLinks, TwoStages, dead_end_under_count};
use model::{Instance, Link, Site};

use crate::options::Bound;
use crate::shared::search::Search;

/// Both stages of the paper, on a core or on all free sites.
pub(super) struct CoreDeadEnd {
    pub(super) core: Sites,
    pub(super) sorted: SortedLinks,
    pub(super) stages: TwoStages,
}

/// Runs both stages of the paper. A limit on the count tells at once whether a core pays. Without one, the ascent shows
/// it by going deep, and is then begun again on ever fewer sites. `None` if stopped.
pub(super) fn dead_end(search: &Search, sites: &Sites, cheapest: &[Link], may_sift: bool) -> Option<CoreDeadEnd> {
    let (instance, tuning) = (search.instance, &search.options.tuning);
    let stop = &|| search.is_stopped();
    let cells = sites.free.len() * instance.client_count();
    let (least, most) = sites.room(instance).into_inner();
    let core_pays = |size: usize| {
        may_sift && size >= tuning.core_per_open * least.max(1) && tuning.sites_per_core_site * size <= sites.free.len()
    };
    let mut core_size =
        Some(tuning.core_per_open * most).filter(|&size| cells >= tuning.least_cells_to_sift && core_pays(size));
    loop {
        let core = core_size.map_or_else(|| sites.clone(), |size| first_core(instance, sites, cheapest, size));
        let mut sorted = SortedLinks::among(instance, sites_that_may_open(&core, &[]));
        sorted.sort_first_links(search.options.threads, stop)?;
        let smaller = core_size.unwrap_or(sites.free.len()) / tuning.thinning;
        let may_thin = cells > tuning.least_cells_to_thin
            && core_pays(smaller)
            && smaller >= tuning.sites_per_core_site * tuning.core_per_open;
        let most_work = if may_thin { tuning.deep_ascent_work * instance.client_count() as u64 } else { u64::MAX };
        let leaps = search.options.bound != Bound::DeadEnd;
        let haste = Haste { most_work, threads: search.options.threads, leaps, ..Haste::NONE };
        match dead_end_under_count(instance, &mut sorted, &core, haste, stop) {
            Ok(stages) => return Some(CoreDeadEnd { core, sorted, stages }),
            Err(AscentError::TooDeep) => core_size = Some(smaller),
            Err(AscentError::Stopped | AscentError::Stranded) => return None,
        }
    }
}

/// The open and the free sites of a prefix, and some `more`, in input order.
pub(super) fn sites_that_may_open(sites: &Sites, more: &[Site]) -> Vec<Site> {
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
    let served = instance.cheapest_links(&sites_that_may_open(&core, &[]));
    // Per client: what it pays beyond its cheapest link, if the first half serves it at all.
    let excesses: Vec<Option<f64>> = served
        .iter()
        .zip(cheapest)
        .map(|(served, best)| served.map(|served| (served.cost - best.cost) as f64))
        .collect();
    let excess_per_draw = excesses.iter().flatten().sum::<f64>() / (size / 2) as f64;
    for (excess, best) in excesses.iter().zip(cheapest) {
        if excess.is_none_or(|excess| excess > random.f64() * excess_per_draw) {
            core.free.push(best.site);
        }
    }
    core.free.sort_unstable();
    core.free.dedup();
    core
}
