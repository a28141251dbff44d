//! The bound of regions.
//!
//! Take any v, any price t, and any split of a node's free sites and of the clients into regions. Add
//! max(0, v_j − g_ij) to each link across a border, and take it off the site's opening cost: no plan costs more for
//! that, since it uses a link only to an open site. Then let such links be used whether their site is open or not.
//! What is left falls apart into one instance for each region, tied only by the count. Every opening cost is
//! raised by t, which is given back for each site of the plan.

use model::{Cost, Link, Site, Total};

use crate::node::{INFINITE, Node};
use crate::parts::MOST_NESTING;
use crate::pricing::Costs;
use crate::stream::Stream;
use crate::{Result, tree};

/// Duals and prices are below the first, and the regions' bounds below the second, so that no sum overflows.
const MOST_COST: u128 = 1 << 61;
const MOST_BOUND: u128 = 1 << 93;

struct Region {
    sites: Vec<usize>,
    /// Each with what it is said to pay outside.
    clients: Vec<(usize, Cost)>,
}

/// Reads a record of regions and their proofs. Returns a cost that no plan of the node is below, and the proofs' leaves.
pub(crate) fn bound(costs: &mut Costs, node: &Node, stream: &mut Stream, nesting: usize) -> Result<(Total, u64)> {
    let instance = costs.instance;
    stream.require(nesting < MOST_NESTING, || "regions are nested too deeply".into())?;
    let price = Total::from(cost(stream)?);
    let duals: Vec<Cost> = instance.clients().map(|_| cost(stream)).collect::<Result<_>>()?;
    let (regions, homes) = split(instance, node, stream)?;

    let mut opening: Vec<Total> =
        instance.sites().map(|site| Total::from(instance.opening_cost(site)) + price).collect();
    let mut is_open = vec![false; instance.site_count()];
    node.open.iter().for_each(|&site| is_open[site] = true);
    let mut rows = Vec::new();
    for (home, region) in regions.iter().enumerate() {
        let mut clients = Vec::new();
        for &(client, outside) in &region.clients {
            let (dual, mut links) = (duals[client], Vec::new());
            for link in costs.links_below(client, dual.max(outside).into()) {
                let (site, mut elsewhere) = (link.site.index(), Cost::MAX);
                match homes[site] {
                    Some((other, place)) if other == home => {
                        links.extend((link.cost < outside).then_some(Link { site: Site::new(place), ..link }))
                    }
                    Some(_) => {
                        opening[site] -= Total::from(dual - link.cost).max(0);
                        elsewhere = link.cost.max(dual);
                    }
                    None if is_open[site] => elsewhere = link.cost,
                    None => {}
                }
                stream.require(outside <= elsewhere, || {
                    format!("a border's price is too high: client {} pays less for site {}", client + 1, site + 1)
                })?;
            }
            clients.push((links, outside));
        }
        rows.push(clients);
    }

    // `sums[k]` bounds the regions so far with k free sites open in all.
    let (least, most) = node.room(instance).unwrap_or((1, 0));
    let (mut sums, mut leaves) = (vec![0], 0);
    for (region, clients) in regions.iter().zip(rows) {
        let opening: Vec<Total> = region.sites.iter().map(|&site| opening[site]).collect();
        let mut bounds = vec![None; opening.len() + 1];
        for _ in 0..stream.count()? {
            let counts = (stream.count()?, stream.count()?);
            stream.require(counts.0 <= counts.1 && counts.1 < bounds.len(), || {
                "a region is searched at counts that it cannot have".into()
            })?;
            let own = instance
                .with_outside(&opening, &clients, counts)
                .ok_or_else(|| stream.reject("a region has no client, or too large a cost"))?;
            let proved = tree::check(&own, stream, nesting + 1)?;
            let bound = proved.lower_bound;
            stream.require(bound.is_none_or(|bound| bound.unsigned_abs() < MOST_BOUND), || {
                "a region's bound could overflow".into()
            })?;
            bounds[counts.0..=counts.1].iter_mut().for_each(|known| *known = bound.max(*known));
            leaves += proved.leaves;
        }
        let mut next = vec![INFINITE; (sums.len() + opening.len()).min(most + 1)];
        for (count, bound) in bounds.into_iter().enumerate() {
            let bound = bound.ok_or_else(|| stream.reject(format!("a region has no bound for a count of {count}")))?;
            next.iter_mut().skip(count).zip(&sums).for_each(|(next, sum)| *next = (sum + bound).min(*next));
        }
        sums = next;
    }
    let paid: Total = node.open.iter().map(|&site| Total::from(instance.opening_cost(Site::new(site)))).sum();
    let totals = (least..=most).map(|count| paid + sums[count] - price * count as Total);
    Ok((totals.min().unwrap_or(INFINITE), leaves))
}

fn cost(stream: &mut Stream) -> Result<Cost> {
    let value = stream.signed()?;
    stream
        .require(value.unsigned_abs() < MOST_COST, || "a dual or a price is so large that it could overflow".into())?;
    Ok(value as Cost)
}

/// Per site: its region and its place there, if it is free.
type Homes = Vec<Option<(usize, usize)>>;

/// Reads the regions, which must hold every free site and every client once.
fn split(instance: &model::Instance, node: &Node, stream: &mut Stream) -> Result<(Vec<Region>, Homes)> {
    let (mut regions, mut homes, mut is_served) =
        (Vec::new(), vec![None; instance.site_count()], vec![false; instance.client_count()]);
    for home in 0..stream.count()? {
        let (sites, clients) = (stream.positions(homes.len())?, stream.positions(is_served.len())?);
        let are_new = sites.iter().enumerate().all(|(place, &site)| homes[site].replace((home, place)).is_none())
            && clients.iter().all(|&client| !std::mem::replace(&mut is_served[client], true));
        stream.require(are_new, || "regions overlap".into())?;
        stream.require(!clients.is_empty(), || "a region has no client".into())?;
        let clients = clients.into_iter().map(|client| Ok((client, cost(stream)?))).collect::<Result<_>>()?;
        regions.push(Region { sites, clients });
    }
    stream.require(!is_served.contains(&false), || "a client is in no region".into())?;
    let placed = (0..homes.len()).filter(|&site| homes[site].is_some());
    stream.require(placed.eq(node.free.iter().copied()), || "the regions' sites are not the free sites".into())?;
    Ok((regions, homes))
}
