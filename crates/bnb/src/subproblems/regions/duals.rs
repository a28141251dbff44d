//! The duals that price the regions' borders: those of the root, converged, in whole multiples of the costs' step.
//!
//! A region's costs are then whole too, and its search can round its bounds up. Where costs are small that
//! matters, and so does the rounding: each dual goes the way that keeps the slacks nearest to what they were.

use bound::engine::{CostLists, Effort, Relaxation, SparseRelaxation, count_links_visited};
use model::{Cost, Total};

use crate::decomposition::Decomposition;
use crate::shared::prefix::Prefix;
use crate::shared::search::Search;

/// The rounds beyond those that would pay in a tree: clearer patches and truer borders, against time.
const MORE_ROUNDS: usize = 6;
/// The slack of a closed site matters this much in the rounding, and that of an open one 1 more.
const CLOSED_WEIGHT: f64 = 0.05;
/// Being served outside a region may cost so many times the root's gap beyond the dual. More only lengthens lists.
const REACH: Cost = 4;

/// The root with its duals, and no regions yet. `None` if stopped, or if the duals are too large to hold.
pub(super) fn converged(search: &Search, lists: &CostLists, root: &Prefix, floor: Total) -> Option<Decomposition> {
    let instance = search.instance;
    let stop = &|| search.is_stopped();
    let mut sparse = SparseRelaxation::new(instance, lists).on_threads(search.options.threads);
    let mut node = sparse.node(&root.sites, root.warm.as_ref(), stop)?;
    // Takes one round, and returns whether another would pay.
    let mut round = || {
        let cutoff = search.incumbent.cutoff();
        let tightened = sparse.tighten(&mut node, cutoff, Effort::Thorough, stop);
        (!stop()).then(|| tightened.is_rising && !search.prunes(tightened.bound, cutoff))
    };
    let mut is_rising = root.warm.as_ref().is_none_or(|warm| !warm.has_converged);
    while is_rising {
        is_rising = round()?;
    }
    for _ in 0..MORE_ROUNDS {
        round()?;
    }
    search.add_work(sparse.work());

    let mut openness = vec![0; instance.site_count()];
    for (site, y) in root.sites.free.iter().zip(SparseRelaxation::openness(&node)) {
        openness[site.index()] = (y * 255.0).round() as u8;
    }
    let found = sparse.duals()?;
    let step = instance.step();
    let in_steps = |points: i64| points as f64 / 2f64.powi(found.shift) / step as f64;
    let to_cost = |steps: f64| (steps.round() as Cost).checked_mul(step);
    let exact: Vec<f64> = found.values.to_vec().into_iter().map(in_steps).collect();
    let rises = rounded(search, lists, &exact, &openness)?;
    let duals =
        instance.clients().zip(rises).map(|(client, rise)| to_cost(rise)?.checked_add(lists.grid().base(client)));
    let [refund, replacement] = found.multipliers;
    let gap = (search.incumbent.cutoff() - root.bound).clamp(0, 1 << 55) as Cost;
    let state = Decomposition {
        sites: root.sites.clone(),
        floor,
        duals: duals.collect::<Option<_>>()?,
        multiplier: to_cost(-in_steps(refund / 2 + replacement / 2))?,
        reach: step.checked_mul(REACH * (gap / step + 2))?,
        openness,
        regions: Vec::new(),
    };
    state.is_in_range().then_some(state)
}

/// Rounds each dual up or down, against the errors that the others have left in the slacks of its sites.
/// The duals count steps above each client's cheapest link. `None` if stopped.
fn rounded(search: &Search, lists: &CostLists, exact: &[f64], openness: &[u8]) -> Option<Vec<f64>> {
    let instance = search.instance;
    let weight = |site: usize| CLOSED_WEIGHT + f64::from(openness[site]) / 255.0;
    let mut rises = exact.to_vec();
    // Per site: how much more it collects than from the exact duals.
    let mut errors = vec![0.0; instance.site_count()];
    // The second sweep lets the first clients answer the errors of the last.
    for client in instance.clients().chain(instance.clients()) {
        if search.is_stopped() {
            return None;
        }
        let j = client.index();
        let (below, above) = (exact[j].floor(), exact[j].ceil());
        let dearest_paid = Total::from(lists.grid().base(client)) + below as Total * Total::from(instance.step());
        let links = lists.sorted().links(client);
        count_links_visited(links.len());
        let paid = links.iter().take_while(|link| Total::from(link.cost) <= dearest_paid).map(|link| link.site.index());
        let weights: f64 = paid.clone().map(weight).sum();
        let mean_error = paid.clone().map(|site| weight(site) * errors[site]).sum::<f64>() / weights.max(CLOSED_WEIGHT);
        let whole = (rises[j] - mean_error).round().clamp(below, above);
        for site in paid {
            errors[site] += whole - rises[j];
        }
        rises[j] = whole;
    }
    Some(rises)
}
