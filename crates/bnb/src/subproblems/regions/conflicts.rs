//! Where the regions' plans do not join.
//!
//! A region assumes that each of its clients can be served outside, and that the other regions' clients pay towards its
//! sites. In the joined plan a client may find no site out there, or have paid for more than one. The plan then costs
//! more than the bound, and the two regions on either side of that client are in *conflict*.

use std::collections::BTreeSet;

use bound::engine::{Stop, count_links_visited};
use model::{Client, Cost, Link, Site, Total};

use super::links::RegionLinks;
use crate::decomposition::Decomposition;

/// The pairs of regions that are in conflict when these free sites are open, each with its lower number first.
///
/// A region is paired with itself where its lists were too short to price the outside, and those are deepened.
/// `None` if stopped.
pub(super) fn find(
    links: &mut RegionLinks,
    state: &Decomposition,
    open: &[Site],
    stop: Stop,
) -> Option<BTreeSet<(usize, usize)>> {
    let mut is_open = vec![false; links.region_of.len()];
    for site in open {
        is_open[site.index()] = true;
    }
    let mut conflicts = BTreeSet::new();
    for (own, region) in state.regions.iter().enumerate() {
        for (&client, &outside) in region.clients.iter().zip(&region.outside) {
            if stop() {
                return None;
            }
            let dual = state.duals[client.index()];
            let Some(other) = conflict_at(links, &is_open, client, own, dual, outside) else { continue };
            links.sorted.deepen_beyond(client, outside);
            if other != own || links.outside_cost(client, own, dual) > outside {
                conflicts.insert((own.min(other), own.max(other)));
            }
        }
    }
    Some(conflicts)
}

/// If a client of the region `own` costs more in the joined plan than the regions have assumed: the region across its
/// border, or its own if no link to another is listed.
fn conflict_at(
    links: &RegionLinks,
    is_open: &[bool],
    client: Client,
    own: usize,
    dual: Cost,
    outside: Cost,
) -> Option<usize> {
    let leads_to_open = |link: &&Link| is_open[link.site.index()];
    let leads_outside = |link: &&Link| links.region_of[link.site.index()] != own;
    let listed = links.sorted.links(client);
    count_links_visited(listed.len());

    let own_link = listed.iter().filter(leads_to_open).find(|link| !leads_outside(link));
    let assumed = own_link.map_or(outside, |link| link.cost.min(outside));
    let fixed_link = links.fixed_links[client.index()];
    let serving = listed.iter().find(leads_to_open).map_or(fixed_link, |link| link.cost.min(fixed_link));
    // The other regions have taken the client's payments off the opening costs of their sites.
    let mut paid_outside = links.paid_along(client, dual).iter().filter(leads_to_open).filter(leads_outside);
    let payments: Total = paid_outside.clone().map(|link| Total::from(dual - link.cost)).sum();
    if Total::from(serving) + payments <= assumed.into() {
        return None;
    }
    let across = paid_outside.next_back().copied().or_else(|| links.first_outside(client, own));
    Some(across.map_or(own, |link| links.region_of[link.site.index()]))
}
