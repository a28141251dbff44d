//! The p-center (Minieka, 1970): a bisection on the longest trip, each step asking for a small enough set cover.
//!
//! A step covers only the *watched* clients. If it finds no cover, there is none for all. If its cover leaves
//! others too far away, the farthest of them are watched from then on (after Chen and Chen, 2009).

use std::collections::BTreeMap;

use model::{Client, Link, Site, Total};

use super::covering::greedy;
use super::covering::presolve::Presolved;
use super::covering::reduced::{Aim, Keep};
use super::covering::rows::{Covering, sites_for};
use super::shorten::{fill, offer_shortened};
use crate::error::Result;
use crate::question::evaluator::Evaluator;
use crate::run::formulation::Need;
use crate::run::searches::{Run, rules_out};
use crate::travel::trip::Trip;

/// So many of the clients that a cover fails are watched for each open site: fewer steps, against larger ones.
const WATCHED_PER_SITE: usize = 3;

/// The watched needs, each with its links from short to long, as far as they can matter.
type Watched = BTreeMap<Need, Vec<(Trip, Site)>>;

/// Searches for the plan whose longest trip is shortest. `start` holds sites to begin from, which need not be a plan.
pub(crate) fn search(evaluator: &Evaluator, run: &mut Run, start: Option<Vec<Site>>) -> Result<()> {
    let mut watched = Watched::new();
    let links = offer_spread(evaluator, run, start.unwrap_or_else(|| evaluator.forced_sites()));
    watch_farthest(evaluator, run, &links, Trip(run.standing.bound), &mut watched);
    if let Some(formulation) = run.resumed_formulation() {
        let end = Trip(formulation.tried);
        let presolved = Presolved::restated(evaluator, &formulation, Some(end), Keep::Needed)?;
        for need in formulation.needs {
            watched.insert(need, links_of(evaluator, run, need));
        }
        let order = greedy::order(&presolved.reduced, 0);
        if let Some(open) = search_cover(evaluator, run, &presolved, &order, end)? {
            take_cover(evaluator, run, open, end, &mut watched);
        }
    }

    let mut end = next_end(run, &watched);
    while !run.is_over() {
        if let Some(open) = find_cover(evaluator, run, &watched, end)? {
            take_cover(evaluator, run, open, end, &mut watched);
        }
        if end.0 <= run.standing.bound || longest_so_far(run) < end {
            end = next_end(run, &watched);
        }
    }
    if let Some(longest) = run.standing.score().map(|score| Trip(score).decimal()) {
        let limit = |client| evaluator.ruler().limit(client, longest);
        offer_shortened(evaluator, run, &Vec::from_iter(evaluator.instance.clients().map(limit)));
    }
    Ok(())
}

fn longest_so_far(run: &Run) -> Trip {
    run.standing.score().map_or(Trip::ENDLESS, Trip)
}

/// The trip to try next: the middle one of the watched trips between the bound and the best plan's, or else the latter.
fn next_end(run: &Run, watched: &Watched) -> Trip {
    let (bound, best) = (Trip(run.standing.bound), longest_so_far(run));
    let trips = watched.values().flatten().map(|link| link.0);
    let mut between: Vec<Trip> = trips.filter(|&trip| bound < trip && trip < best).collect();
    if between.is_empty() || run.standing.best.is_none() {
        return best;
    }
    let middle = between.len() / 2;
    *between.select_nth_unstable(middle).1
}

/// Few enough sites that give every watched client a trip shorter than `end`. If there are none, the bound rises.
fn find_cover(evaluator: &Evaluator, run: &mut Run, watched: &Watched, end: Trip) -> Result<Option<Vec<Site>>> {
    let mut covering = Covering::default();
    for (&need, links) in watched {
        let shorter = links.iter().take_while(|link| link.0 < end || matches!(need, Need::Link(_)));
        covering.push(evaluator, need, shorter.map(|link| link.1).collect())?;
    }
    let presolved = Presolved::new(evaluator, run, covering, Keep::Needed)?;
    let (reduced, room) = (&presolved.reduced, evaluator.most_sites() - evaluator.forced_count());
    let order = greedy::order(reduced, 0);
    if order.len() <= room && reduced.rows.iter().all(|row| !row.sites.is_empty()) {
        return Ok(Some(reduced.real_sites(evaluator, &order)));
    }
    if run.is_stopped() { Ok(None) } else { search_cover(evaluator, run, &presolved, &order, end) }
}

/// As [`find_cover`], by a search from the sites of a greedy cover.
fn search_cover(
    evaluator: &Evaluator,
    run: &mut Run,
    presolved: &Presolved,
    order: &[Site],
    end: Trip,
) -> Result<Option<Vec<Site>>> {
    let room = (evaluator.most_sites() - evaluator.forced_count()) as Total;
    let instance = presolved.instance(evaluator, Aim::FewestSites)?;
    let found = run.search(evaluator, presolved.trial(&instance, order, end.0, room))?;
    if rules_out(found.bound, room) {
        run.standing.raise(evaluator, (end < Trip::ENDLESS).then_some(end.0));
    }
    let cover = found.plan.filter(|plan| plan.cost() <= room);
    Ok(cover.map(|plan| presolved.reduced.real_sites(evaluator, plan.open())))
}

/// Makes a plan of a cover of the watched clients, and watches the clients that it fails.
fn take_cover(evaluator: &Evaluator, run: &mut Run, open: Vec<Site>, end: Trip, watched: &mut Watched) {
    let links = evaluator.ruler().shortest(&open);
    offer_spread(evaluator, run, open);
    watch_farthest(evaluator, run, &links, end, watched);
}

/// Adds sites while there is room, each time the nearest of the client that is farthest (Gonzalez, 1985), and
/// offers the plan. Returns each client's shortest link to it.
fn offer_spread(evaluator: &Evaluator, run: &mut Run, mut open: Vec<Site>) -> Vec<Option<Link>> {
    let (ruler, shortest, clients) = (evaluator.ruler(), evaluator.shortest_available(), evaluator.instance.clients());
    let mut links = ruler.shortest(&open);
    let mut trips = Vec::from_iter(clients.clone().map(|client| evaluator.counted_trip(client, links[client.index()])));
    while open.len() < evaluator.most_sites() && !run.is_stopped() {
        let can_gain = |j: &usize| links[*j].is_none_or(|link| Some(link.cost) > shortest[*j].map(|link| link.cost));
        let farthest = (0..links.len()).filter(can_gain).max_by_key(|&j| trips[j]);
        let Some(Link { site, .. }) = farthest.and_then(|j| shortest[j]) else { break };
        open.push(site);
        for (client, link) in clients.clone().zip(&mut links) {
            if let Some(cost) = ruler.length(site, client)
                && link.is_none_or(|old| cost < old.cost)
            {
                *link = Some(Link { cost, site });
                trips[client.index()] = evaluator.counted_trip(client, *link);
            }
        }
    }
    open.sort_unstable();
    let open = fill(evaluator, run, open, evaluator.fewest_sites());
    run.standing.offer(evaluator, open);
    links
}

/// Watches the farthest clients of each site among those whose trip is not shorter than `end`.
fn watch_farthest(evaluator: &Evaluator, run: &mut Run, links: &[Option<Link>], end: Trip, watched: &mut Watched) {
    let mut failed: BTreeMap<Option<Site>, Vec<(Trip, Client)>> = BTreeMap::new();
    for (client, &link) in evaluator.instance.clients().zip(links) {
        if let Some(trip) = evaluator.counted_trip(client, link).filter(|&trip| trip >= end) {
            failed.entry(link.map(|link| link.site)).or_default().push((trip, client));
        }
    }
    for (site, mut clients) in failed {
        clients.sort_unstable_by(|a, b| b.cmp(a));
        // Clients without any link may need every site of the plan.
        clients.truncate(WATCHED_PER_SITE * site.map_or(evaluator.most_sites(), |_| 1));
        for (_, client) in clients {
            if run.is_stopped() {
                return;
            }
            let need = if evaluator.weights().of(client) > 0 { Need::Near(client) } else { Need::Link(client) };
            watched.insert(need, links_of(evaluator, run, need));
        }
    }
}

/// The links that can meet a need in a better plan, from short to long.
fn links_of(evaluator: &Evaluator, run: &Run, need: Need) -> Vec<(Trip, Site)> {
    let mut links = match need {
        Need::Near(client) => evaluator.ruler().shorter_than(client, longest_so_far(run)),
        Need::Link(_) => sites_for(evaluator, need, None).into_iter().map(|site| (Trip::ENDLESS, site)).collect(),
    };
    links.sort_unstable();
    links
}
