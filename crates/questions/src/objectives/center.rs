//! The p-center (Minieka, 1970): a bisection on the longest trip, each step asking for a small enough set cover.
//!
//! A step covers only the *watched* clients. If it finds no cover, there is none for all. If its cover leaves
//! others too far away, the farthest of them are watched from then on (after Chen and Chen, 2009).

use std::collections::BTreeMap;

use model::{Client, Link, Site, Total};

use super::shorten::{fill, offer_shortened};
use super::shrunk::Shrunk;
use crate::covering::greedy;
use crate::covering::reduced::Aim;
use crate::covering::rows::{Covering, Need, sites_for};
use crate::error::Result;
use crate::run::{Run, rules_out};
use crate::setting::Setting;
use crate::travel::trip::Trip;

/// So many of the clients that a cover fails are watched for each open site: fewer steps, against larger ones.
const WATCHED_PER_SITE: usize = 3;

/// The watched needs, each with its links from short to long, as far as they can matter.
type Watched = BTreeMap<Need, Vec<(Trip, Site)>>;

/// `start` holds sites to begin from, which need not be a plan.
pub(crate) fn search(setting: &Setting, run: &mut Run, start: Option<Vec<Site>>) -> Result<()> {
    let mut watched = Watched::new();
    let start = start.unwrap_or_else(|| setting.instance.restrictions().open.iter().copied().collect());
    let shortest = setting.ruler.shortest(setting.ruler.available().sites());
    let links = offer_spread(setting, run, start, &shortest);
    watch_farthest(setting, run, &links, Trip(run.bound), &mut watched);
    let mut end = next_end(run, &watched);
    while !run.is_over() {
        if let Some(open) = cover(setting, run, &watched, end)? {
            let links = setting.ruler.shortest(&open);
            offer_spread(setting, run, open, &shortest);
            watch_farthest(setting, run, &links, end, &mut watched);
        }
        if end.0 <= run.bound || run.score().is_some_and(|best| best < end.0) {
            end = next_end(run, &watched);
        }
    }
    if let Some(longest) = run.score().map(|score| Trip(score).decimal()) {
        let limits: Vec<_> = setting.instance.clients().map(|client| setting.ruler.limit(client, longest)).collect();
        offer_shortened(setting, run, &limits);
    }
    Ok(())
}

fn longest_so_far(run: &Run) -> Trip {
    run.score().map_or(Trip::ENDLESS, Trip)
}

/// The middle one of the watched trips that are above the bound and below the best plan's, or else that one.
fn next_end(run: &Run, watched: &Watched) -> Trip {
    let (bound, best) = (Trip(run.bound), longest_so_far(run));
    let trips = watched.values().flatten().map(|link| link.0);
    let mut between: Vec<Trip> = trips.filter(|&trip| bound < trip && trip < best).collect();
    if between.is_empty() || run.score().is_none() {
        return best;
    }
    let middle = between.len() / 2;
    *between.select_nth_unstable(middle).1
}

/// Few enough sites that give every watched client a trip shorter than `end`. If there are none, the bound rises.
fn cover(setting: &Setting, run: &mut Run, watched: &Watched, end: Trip) -> Result<Option<Vec<Site>>> {
    let mut covering = Covering::default();
    for (&need, links) in watched {
        let shorter = links.iter().take_while(|link| link.0 < end || matches!(need, Need::Link(_)));
        covering.push(setting, need, shorter.map(|link| link.1).collect())?;
    }
    let (shrunk, room) = (Shrunk::new(setting, run, covering, Aim::FewestSites)?, setting.most() - setting.forced());
    let order = greedy::order(&shrunk.reduced, 0);
    if order.len() <= room && shrunk.reduced.rows.iter().all(|row| !row.sites.is_empty()) {
        return Ok(Some(shrunk.reduced.real_sites(setting, &order)));
    }
    let start = shrunk.start(&order, order.len());
    let found = run.solve(&shrunk.instance, shrunk.statement(end.0), Some(start), Some(room as Total))?;
    if rules_out(&found, room as Total) {
        run.raise(setting, (end < Trip::ENDLESS).then_some(end.0));
    }
    Ok(found.plan.filter(|plan| plan.cost() <= room as Total).map(|plan| shrunk.reduced.open(setting, &plan)))
}

/// Adds sites while there is room, each time the nearest of the client that is farthest (Gonzalez, 1985), and
/// offers the plan. Returns its links.
fn offer_spread(setting: &Setting, run: &mut Run, mut open: Vec<Site>, shortest: &[Option<Link>]) -> Vec<Option<Link>> {
    let (mut links, clients) = (setting.ruler.shortest(&open), setting.instance.clients());
    let mut trips: Vec<_> = clients.clone().map(|client| setting.counted_trip(client, links[client.index()])).collect();
    while open.len() < setting.most() && !run.is_stopped() {
        let can_gain = |j: &usize| links[*j].is_none_or(|link| Some(link.cost) > shortest[*j].map(|link| link.cost));
        let farthest = (0..links.len()).filter(can_gain).max_by_key(|&j| trips[j]);
        let Some(Link { site, .. }) = farthest.and_then(|j| shortest[j]) else { break };
        open.push(site);
        for (client, link) in clients.clone().zip(&mut links) {
            if let Some(cost) =
                setting.ruler.length(site, client).filter(|&cost| link.is_none_or(|old| cost < old.cost))
            {
                *link = Some(Link { cost, site });
                trips[client.index()] = setting.counted_trip(client, *link);
            }
        }
    }
    open.sort_unstable();
    run.offer(setting, fill(setting, open, setting.least()));
    links
}

/// Watches the farthest clients of each site among those whose trip is not shorter than `end`.
fn watch_farthest(setting: &Setting, run: &mut Run, links: &[Option<Link>], end: Trip, watched: &mut Watched) {
    let mut failed: BTreeMap<Option<Site>, Vec<(Trip, Client)>> = BTreeMap::new();
    for (client, &link) in setting.instance.clients().zip(links) {
        if let Some(trip) = setting.counted_trip(client, link).filter(|&trip| trip >= end) {
            failed.entry(link.map(|link| link.site)).or_default().push((trip, client));
        }
    }
    for (site, mut clients) in failed {
        clients.sort_unstable_by(|a, b| b.cmp(a));
        clients.truncate(WATCHED_PER_SITE * site.map_or(setting.most(), |_| 1));
        for (_, client) in clients {
            if run.is_stopped() {
                return;
            }
            let need = if setting.weights.of(client) > 0 { Need::Near(client) } else { Need::Link(client) };
            let mut links = match need {
                Need::Near(_) => setting.ruler.shorter_than(client, longest_so_far(run)),
                Need::Link(_) => sites_for(setting, need, None).into_iter().map(|site| (Trip::ENDLESS, site)).collect(),
            };
            links.sort_unstable();
            watched.insert(need, links);
        }
    }
}
