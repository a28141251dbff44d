//! Duals that have converged, in whole multiples of the costs' step.
//!
//! A region's costs are then whole too, and its search can round its bounds up. Where costs are small that
//! matters, and so does the rounding: each dual goes the way that keeps the slacks nearest to what they were.

use bound::engine::{CostLists, DualValues, Effort, Relaxation, SparseRelaxation};
use model::{Cost, Instance, Total};

use crate::shared::prefix::Prefix;
use crate::shared::regional::Decomposition;
use crate::shared::search::Search;

/// The rounds beyond those that would pay in a tree: clearer patches and truer borders, against time.
const MORE_ROUNDS: usize = 6;
/// The slack of a closed site matters this much in the rounding, beside 1 more for an open one.
const CLOSED_WEIGHT: f64 = 0.05;
/// Being served outside a region may cost so many times the root's gap beyond the dual. More only lengthens lists.
const REACH: Cost = 4;

/// The root with its duals, and no regions yet. `None` if halted, or if the duals are too large to hold.
pub(super) fn converged(search: &Search, lists: &CostLists, root: &Prefix, floor: Total) -> Option<Decomposition> {
    let (instance, stop) = (search.instance, &|| search.halt.is_requested());
    let mut sparse = SparseRelaxation::new(instance, lists).on_threads(search.options.threads);
    let mut node = sparse.node(&root.sites, root.warm.as_ref(), stop)?;
    let mut round = || {
        let cutoff = search.incumbent.cutoff();
        let tightened = sparse.tighten(&mut node, cutoff, Effort::Thorough, stop);
        tightened.is_rising && !search.prunes(tightened.bound, cutoff) && !stop()
    };
    while root.warm.as_ref().is_none_or(|warm| !warm.has_converged) && round() {}
    (0..MORE_ROUNDS).for_each(|_| _ = round());
    search.add_work(sparse.work());

    let mut openness = vec![0; instance.site_count()];
    let shares = root.sites.free.iter().zip(SparseRelaxation::openness(&node));
    shares.for_each(|(site, y)| openness[site.index()] = (y * 255.0).round() as u8);
    let (found, step) = (sparse.duals().filter(|_| !stop())?, instance.step());
    let DualValues::Wide(values) = found.values else { return None };
    let in_steps = |points: i64| points as f64 / 2f64.powi(found.shift) / step as f64;
    let cost = |steps: f64| (steps.round() as Cost).checked_mul(step);
    let rises = rounded(instance, lists, values.iter().copied().map(in_steps).collect(), &openness);
    let duals = instance.clients().zip(rises).map(|(client, rise)| cost(rise)?.checked_add(lists.grid().base(client)));
    let gap = (search.incumbent.cutoff() - root.bound).clamp(0, 1 << 55) as Cost;
    let state = Decomposition {
        sites: root.sites.clone(),
        floor,
        duals: duals.collect::<Option<_>>()?,
        multiplier: cost(-in_steps(found.multipliers[0] / 2 + found.multipliers[1] / 2))?,
        reach: step.checked_mul(REACH * (gap / step + 2))?,
        openness,
        regions: Vec::new(),
    };
    Some(state).filter(Decomposition::is_in_range)
}

/// Rounds each dual up or down, against the errors that the others have left in the slacks of its sites.
/// The duals count steps above each client's cheapest link.
fn rounded(instance: &Instance, lists: &CostLists, exact: Vec<f64>, openness: &[u8]) -> Vec<f64> {
    let weight = |site: usize| CLOSED_WEIGHT + f64::from(openness[site]) / 255.0;
    let (mut rises, mut errors) = (exact.clone(), vec![0.0; instance.site_count()]);
    // The second sweep lets the first clients answer the errors of the last.
    for client in instance.clients().chain(instance.clients()) {
        let (j, below) = (client.index(), exact[client.index()].floor());
        let end = Total::from(lists.grid().base(client)) + below as Total * Total::from(instance.step());
        let links = lists.sorted().links(client);
        let paid = links.iter().take_while(|link| Total::from(link.cost) <= end).map(|link| link.site.index());
        let weights: f64 = paid.clone().map(weight).sum();
        let mean_error = paid.clone().map(|site| weight(site) * errors[site]).sum::<f64>() / weights.max(CLOSED_WEIGHT);
        let whole = (rises[j] - mean_error).round().clamp(below, exact[j].ceil());
        paid.for_each(|site| errors[site] += whole - rises[j]);
        rises[j] = whole;
    }
    rises
}
