//! Shorter trips among plans that are equally good. Nothing here is proved, and nothing worsens the objective.

use std::collections::{BTreeMap, BTreeSet};

use model::{Client, Cost, Link, Site, Total};

use crate::run::Run;
use crate::setting::Setting;

/// The rounds of moves, and the sites tried for each: shorter trips, against time beside a quick solve.
const MOST_ROUNDS: usize = 6;
const CANDIDATES: usize = 16;

/// Adds sites up to `count` while they shorten trips, and up to the least count in any case. Each is the
/// nearest of the client that has most to gain. The sites are in input order.
pub(super) fn fill(setting: &Setting, mut open: Vec<Site>, count: usize) -> Vec<Site> {
    if open.len() >= count {
        return open;
    }
    let (instance, available) = (&setting.instance, setting.ruler.available().sites());
    let cheapest = instance.cheapest_links(available);
    let served = if open.is_empty() { vec![None; cheapest.len()] } else { instance.cheapest_links(&open) };
    let mut costs: Vec<Cost> = served.iter().map(|link| link.map_or(Cost::MAX, |link| link.cost)).collect();
    while open.len() < count {
        let gain = |(link, cost): (&Option<Link>, &Cost)| link.map(|link| (cost.saturating_sub(link.cost), link.site));
        let Some((1.., site)) = cheapest.iter().zip(&costs).filter_map(gain).max() else { break };
        open.push(site);
        for (client, cost) in instance.clients().zip(&mut costs) {
            *cost = instance.cost(site, client).map_or(*cost, |new| new.min(*cost));
        }
    }
    open.sort_unstable();
    let idle = available.iter().filter(|site| open.binary_search(site).is_err());
    open.extend(idle.take(setting.least().saturating_sub(open.len())).copied().collect::<Vec<_>>());
    open.sort_unstable();
    open
}

/// Moves each site of the best plan to where its clients travel less (Maranzana, 1964), so long as each client
/// that was within its limit on lengths stays so.
pub(super) fn offer_shortened(setting: &Setting, run: &mut Run, limits: &[Cost]) {
    let Some(mut open) = run.open().map(|open| open.iter().copied().collect::<BTreeSet<Site>>()) else { return };
    for _ in 0..MOST_ROUNDS {
        let mut groups: BTreeMap<Site, Vec<(Cost, Client)>> = BTreeMap::new();
        for (client, link) in setting.instance.clients().zip(setting.ruler.shortest(&Vec::from_iter(open.clone()))) {
            link.inspect(|link| groups.entry(link.site).or_default().push((link.cost, client)));
        }
        groups.retain(|site, _| !setting.instance.restrictions().open.contains(site));
        let mut has_moved = false;
        for (site, mut group) in groups {
            // The farthest come first, since they rule most moves out.
            group.sort_unstable_by(|a, b| b.cmp(a));
            if let Some(better) = better_site(setting, site, &group, limits, &open) {
                open.remove(&site);
                has_moved = open.insert(better);
            }
        }
        if !has_moved || run.is_stopped() {
            break;
        }
    }
    run.offer(setting, open.into_iter().collect());
}

/// A closed site near the group's nearest client that serves it more cheaply than `site` does.
fn better_site(
    setting: &Setting,
    site: Site,
    group: &[(Cost, Client)],
    limits: &[Cost],
    open: &BTreeSet<Site>,
) -> Option<Site> {
    let cost_from = |site: Site| {
        let cost = |&(length, client): &(Cost, Client)| {
            let limit = limits[client.index()];
            let is_lost =
                setting.weights.of(client) > 0 && length <= limit && setting.ruler.length(site, client)? > limit;
            setting.instance.cost(site, client).filter(|_| !is_lost).map(Total::from)
        };
        group.iter().map(cost).sum::<Option<Total>>()
    };
    let mut near = Vec::new();
    setting.ruler.available().nearest_links(group.last()?.1, CANDIDATES, &mut near);
    let closed = near.iter().map(|link| link.site).filter(|site| !open.contains(site));
    let (cost, best) = closed.filter_map(|site| Some((cost_from(site)?, site))).min()?;
    (cost < cost_from(site)?).then_some(best)
}
