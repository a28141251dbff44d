//! Shorter trips among plans that are equally good. Nothing here is proved, and nothing worsens the objective.
//!
//! Coverings and centers have many optimal plans, and a search returns any of them. A planner expects the one whose
//! sites lie among their clients.

use std::collections::{BTreeMap, BTreeSet};

use model::{Client, Cost, Link, Site, Total};

use crate::question::evaluator::Evaluator;
use crate::run::searches::Run;

/// The rounds of moves, and the sites tried for each: shorter trips, against time beside a quick solve.
const MOST_ROUNDS: usize = 6;
const CANDIDATES: usize = 16;
/// Filling a plan prices so many links before it heeds a stop: a fair plan at any limit, against a prompt end.
const LINKS_BEFORE_STOP: usize = 1 << 22;

/// Adds sites up to `count` while they shorten trips, and up to the least count in any case. Each is the
/// nearest of the client that has most to gain. The sites are in input order.
pub(super) fn fill(evaluator: &Evaluator, run: &mut Run, mut open: Vec<Site>, count: usize) -> Vec<Site> {
    if open.len() >= count {
        return open;
    }
    let (instance, available) = (&evaluator.instance, evaluator.ruler().available().sites());
    let cheapest = instance.cheapest_links(available);
    let served = if open.is_empty() { vec![None; cheapest.len()] } else { instance.cheapest_links(&open) };
    let mut costs: Vec<Cost> = served.iter().map(|link| link.map_or(Cost::MAX, |link| link.cost)).collect();
    let mut priced_links = 0;
    while open.len() < count && (priced_links < LINKS_BEFORE_STOP || !run.is_stopped()) {
        let gain = |(link, cost): (&Option<Link>, &Cost)| link.map(|link| (cost.saturating_sub(link.cost), link.site));
        let Some((1.., site)) = cheapest.iter().zip(&costs).filter_map(gain).max() else { break };
        open.push(site);
        for (client, cost) in instance.clients().zip(&mut costs) {
            *cost = instance.cost(site, client).map_or(*cost, |new| new.min(*cost));
        }
        priced_links += costs.len();
    }
    open.sort_unstable();
    let closed = available.iter().copied().filter(|site| open.binary_search(site).is_err());
    let missing: Vec<Site> = closed.take(evaluator.fewest_sites().saturating_sub(open.len())).collect();
    open.extend(missing);
    open.sort_unstable();
    open
}

/// Moves each site of the best plan to where its clients travel less (Maranzana, 1964), so long as each client
/// that was within its limit on lengths stays so.
pub(super) fn offer_shortened(evaluator: &Evaluator, run: &mut Run, limits: &[Cost]) {
    let Some(best) = run.standing.open() else { return };
    let mut open: BTreeSet<Site> = best.iter().copied().collect();
    for _ in 0..MOST_ROUNDS {
        let mut has_moved = false;
        for (site, clients) in clients_by_free_site(evaluator, &open) {
            if let Some(better) = better_site(evaluator, site, &clients, limits, &open) {
                open.remove(&site);
                open.insert(better);
                has_moved = true;
            }
        }
        if !has_moved || run.is_stopped() {
            break;
        }
    }
    run.standing.offer(evaluator, open.into_iter().collect());
}

/// The clients of each open site that is not forced, with their lengths. The farthest come first, since they rule
/// most moves out.
fn clients_by_free_site(evaluator: &Evaluator, open: &BTreeSet<Site>) -> BTreeMap<Site, Vec<(Cost, Client)>> {
    let links = evaluator.ruler().shortest(&Vec::from_iter(open.iter().copied()));
    let mut groups: BTreeMap<Site, Vec<(Cost, Client)>> = BTreeMap::new();
    for (client, link) in evaluator.instance.clients().zip(links) {
        if let Some(link) = link {
            groups.entry(link.site).or_default().push((link.cost, client));
        }
    }
    groups.retain(|site, _| !evaluator.instance.restrictions().open.contains(site));
    for group in groups.values_mut() {
        group.sort_unstable_by(|a, b| b.cmp(a));
    }
    groups
}

/// A closed site near the nearest of these clients that serves them more cheaply than `site` does.
fn better_site(
    evaluator: &Evaluator,
    site: Site,
    clients: &[(Cost, Client)],
    limits: &[Cost],
    open: &BTreeSet<Site>,
) -> Option<Site> {
    let cost_from = |site: Site| {
        let mut total = 0;
        for &(length, client) in clients {
            let limit = limits[client.index()];
            let is_covered = evaluator.weights().of(client) > 0 && length <= limit;
            if is_covered && evaluator.ruler().length(site, client)? > limit {
                return None;
            }
            total += Total::from(evaluator.instance.cost(site, client)?);
        }
        Some(total)
    };
    let mut near = Vec::new();
    evaluator.ruler().available().nearest_links(clients.last()?.1, CANDIDATES, &mut near);
    let closed = near.iter().map(|link| link.site).filter(|site| !open.contains(site));
    let (cost, best) = closed.filter_map(|site| Some((cost_from(site)?, site))).min()?;
    (cost < cost_from(site)?).then_some(best)
}
