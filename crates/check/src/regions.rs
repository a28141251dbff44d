//! The bound of regions.
//!
//! Take any v, any price t, and any split of a node's free sites and of the clients into regions. Add
//! max(0, v_j − g_ij) to each link across a border, and take it off the site's opening cost: no plan costs more for
//! that, since it uses a link only to an open site. Then let such links be used whether their site is open or not.
//! What is left falls apart into one instance for each region, tied only by the count. Every opening cost is
//! raised by t, which is given back for each site of the plan.

use std::sync::{Mutex, PoisonError};
use std::thread;

use model::{Cost, Instance, Link, Site, Total};

use crate::header::Terms;
use crate::node::{INFINITE, Node};
use crate::pricing::Costs;
use crate::stream::Stream;
use crate::{Result, record};

/// Duals and prices are below the first, and the regions' bounds below the second, so that no sum overflows.
const MOST_COST: u128 = 1 << 61;
const MOST_BOUND: u128 = 1 << 93;
/// The proofs of searches are checked together, until they have so many bytes: fewer idle threads, against memory.
const BATCH_BYTES: usize = 32 << 20;

/// The proof of one search of a region, and where it begins in the certificate.
struct Search {
    region: usize,
    counts: (usize, usize),
    proof: Vec<u8>,
    offset: u64,
}

/// Per site: its opening cost. Per client: its links, and what it pays outside.
type Piece = (Vec<Total>, Vec<(Vec<Link>, Cost)>);

struct Region {
    sites: Vec<usize>,
    /// Each with what it is said to pay outside.
    clients: Vec<(usize, Cost)>,
}

/// Reads a record of regions and their proofs. Returns a cost that no plan of the node is below, and the proofs' leaves.
pub(crate) fn bound(costs: &mut Costs, node: &Node, stream: &mut Stream, terms: Terms) -> Result<(Total, u64)> {
    let instance = costs.instance;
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
            for link in costs.links.below(client, dual.max(outside).into()) {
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

    let own = |region: &Region| region.sites.iter().map(|&site| opening[site]).collect();
    let pieces: Vec<Piece> = regions.iter().map(own).zip(rows).collect();
    let (bounds, leaves) = searches(instance, &pieces, stream, terms)?;

    // `sums[k]` bounds the regions so far with k free sites open in all.
    let (least, most) = node.room(instance).unwrap_or((1, 0));
    let mut sums = vec![0];
    for bounds in bounds {
        let mut next = vec![INFINITE; (sums.len() + bounds.len() - 1).min(most + 1)];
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

/// Per region and count: the best bound that a search has shown.
type Bounds = Vec<Vec<Option<Total>>>;

/// Reads and checks the searches of all regions. With their bounds come their leaves.
fn searches(instance: &Instance, pieces: &[Piece], stream: &mut Stream, terms: Terms) -> Result<(Bounds, u64)> {
    let (mut bounds, mut leaves): (Bounds, u64) =
        (pieces.iter().map(|piece| vec![None; piece.0.len() + 1]).collect(), 0);
    let inner = terms.inner(stream)?;
    let check = |search: &Search| {
        let (mut proof, (opening, clients)) = (&search.proof[..], &pieces[search.region]);
        let stream = &mut Stream::new(&mut proof, search.offset);
        let own = instance.with_outside(opening, clients, search.counts);
        let own = own.ok_or_else(|| stream.reject("a region has no client, or too large a cost"))?;
        let proved = record::check(&own, inner, stream)?;
        stream.require(proved.lower_bound.is_none_or(|bound| bound.unsigned_abs() < MOST_BOUND), || {
            "a region's bound could overflow".into()
        })?;
        stream.end().map(|()| (proved.lower_bound, proved.leaves))
    };
    let mut settle = |batch: Vec<Search>| {
        for (search, shown) in batch.iter().zip(on_threads(terms.threads, &batch, check)) {
            let (bound, more) = shown?;
            let known = &mut bounds[search.region][search.counts.0..=search.counts.1];
            known.iter_mut().for_each(|known| *known = bound.max(*known));
            leaves += more;
        }
        Ok(())
    };
    let (mut batch, mut start) = (Vec::new(), stream.offset());
    for (region, piece) in pieces.iter().enumerate() {
        for _ in 0..stream.count()? {
            let counts = (stream.count()?, stream.count()?);
            stream.require(counts.0 <= counts.1 && counts.1 <= piece.0.len(), || {
                "a region is searched at counts that it cannot have".into()
            })?;
            let length = stream.count()?;
            batch.push(Search { region, counts, offset: stream.offset(), proof: stream.many_bytes(length)? });
            if (stream.offset() - start) as usize + batch.len() * size_of::<Search>() > BATCH_BYTES {
                settle(std::mem::take(&mut batch))?;
                start = stream.offset();
            }
        }
    }
    settle(batch)?;
    Ok((bounds, leaves))
}

/// The results are in the order of the searches. The longest are begun first.
fn on_threads<T: Send>(threads: usize, searches: &[Search], map: impl Fn(&Search) -> T + Sync) -> Vec<T> {
    let mut results: Vec<Option<T>> = searches.iter().map(|_| None).collect();
    let mut left: Vec<_> = searches.iter().zip(&mut results).collect();
    left.sort_by_key(|(search, _)| search.proof.len());
    let left = Mutex::new(left);
    let next = || left.lock().unwrap_or_else(PoisonError::into_inner).pop();
    let work = || std::iter::from_fn(next).for_each(|(search, result)| *result = Some(map(search)));
    thread::scope(|scope| {
        (1..threads.min(searches.len())).for_each(|_| drop(record::thread().spawn_scoped(scope, work)));
        work();
    });
    results.into_iter().flatten().collect()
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
fn split(instance: &Instance, node: &Node, stream: &mut Stream) -> Result<(Vec<Region>, Homes)> {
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
