//! The bound of regions.
//!
//! Take any v, any price t, and any split of a node's free sites and of the clients into regions. Add
//! max(0, v_j − g_ij) to each link across a border, and take it off the site's opening cost: no plan costs more for
//! that, since it uses a link only to an open site. Then let such links be used whether their site is open or not.
//! What is left falls apart into one instance for each region, tied only by the count. Every opening cost is
//! raised by t, which is given back for each site of the plan.

use std::sync::{Mutex, PoisonError};
use std::thread;

use model::{Cost, Link, Site, Total};

use crate::arithmetic::{INFINITE, STAND_IN};
use crate::claim::CheckedClaim;
use crate::encoding::Decoder;
use crate::network::Network;
use crate::network::listed::ListedLinks;
use crate::node::{ProofNode, SiteState};
use crate::pricing::Pricer;
use crate::rejection::Result;
use crate::terms::{Terms, checking_thread};

/// Duals, prices and a region's costs are below this in size, so that no sum of them overflows.
const MOST_COST: u128 = 1 << 61;
/// The same for the bound of a region.
const MOST_BOUND: u128 = 1 << 93;
/// The proofs of searches are checked together, until they have so many bytes: fewer idle threads, against memory.
const BATCH_BYTES: usize = 32 << 20;

/// Some free sites and some clients, both ascending.
struct StatedRegion {
    sites: Vec<usize>,
    /// Each with its border price: what it is said to pay at least when no site of the region serves it.
    clients: Vec<(usize, Cost)>,
}

/// A free site's region, and its place among that region's sites.
#[derive(Clone, Copy)]
struct Membership {
    region: usize,
    place: usize,
}

/// The proof of a bound on one region, when from `least` to `most` of its sites open.
struct RegionProof {
    region: usize,
    least: usize,
    most: usize,
    bytes: Vec<u8>,
    /// Where the bytes begin in the certificate.
    offset: u64,
}

/// What the proofs of the regions have shown.
struct RegionBounds {
    /// Per region, and per number of its sites that open: the best bound, if any.
    by_count: Vec<Vec<Option<Total>>>,
    leaves: u64,
}

/// Reads a record of regions and their proofs. Returns a cost that no plan of the node is below, and the proofs'
/// leaves.
pub(crate) fn bound(pricer: &mut Pricer, node: &ProofNode, terms: Terms, input: &mut Decoder) -> Result<(Total, u64)> {
    let network = pricer.network;
    let price = read_cost(input)?;
    let duals: Vec<Cost> = (0..network.client_count()).map(|_| read_cost(input)).collect::<Result<_>>()?;
    let (regions, members) = read_regions(network, node, input)?;
    let subproblems = subproblems(pricer, node, &regions, &members, (&duals, price), input)?;
    let bounds = check_proofs(&subproblems, terms, input)?;

    // `sums[k]` bounds the regions so far, when k of their sites open in all.
    let room = node.room(network);
    let mut sums = vec![0];
    for by_count in bounds.by_count {
        let length = (sums.len() + by_count.len() - 1).min(room.map_or(0, |(_, most)| most) + 1);
        let mut next = vec![INFINITE; length];
        for (count, bound) in by_count.into_iter().enumerate() {
            let bound = bound.ok_or_else(|| input.reject(format!("a region has no bound for a count of {count}")))?;
            for (next, sum) in next.iter_mut().skip(count).zip(&sums) {
                *next = (sum + bound).min(*next);
            }
        }
        sums = next;
    }
    let Some((least, most)) = room else { return Ok((INFINITE, bounds.leaves)) };
    let totals = (least..=most).map(|count| sums[count] - Total::from(price) * count as Total);
    Ok((network.opening_costs(&node.open) + totals.fold(INFINITE, Total::min), bounds.leaves))
}

fn read_cost(input: &mut Decoder) -> Result<Cost> {
    let value = input.signed()?;
    input
        .require(value.unsigned_abs() < MOST_COST, || "a dual or a price is so large that it could overflow".into())?;
    Ok(value as Cost)
}

/// Reads the regions, which must hold every free site and every client once. With them comes each site's membership.
fn read_regions(
    network: &Network,
    node: &ProofNode,
    input: &mut Decoder,
) -> Result<(Vec<StatedRegion>, Vec<Option<Membership>>)> {
    let mut regions = Vec::new();
    let mut members = vec![None; network.site_count()];
    let mut has_region = vec![false; network.client_count()];
    for region in 0..input.count()? {
        let (sites, clients) = (input.positions(network.site_count())?, input.positions(network.client_count())?);
        for (place, &site) in sites.iter().enumerate() {
            input
                .require(members[site].replace(Membership { region, place }).is_none(), || "regions overlap".into())?;
        }
        for &client in &clients {
            input.require(!std::mem::replace(&mut has_region[client], true), || "regions overlap".into())?;
        }
        input.require(!clients.is_empty(), || "a region has no client".into())?;
        let clients = clients.into_iter().map(|client| Ok((client, read_cost(input)?))).collect::<Result<_>>()?;
        regions.push(StatedRegion { sites, clients });
    }
    input.require(!has_region.contains(&false), || "a client is in no region".into())?;
    let placed = (0..members.len()).filter(|&site| members[site].is_some());
    input.require(placed.eq(node.free.iter().copied()), || "the regions' sites are not the free sites".into())?;
    Ok((regions, members))
}

/// Checks the border prices, and makes each region a network whose last site serves at those prices.
fn subproblems(
    pricer: &mut Pricer,
    node: &ProofNode,
    regions: &[StatedRegion],
    members: &[Option<Membership>],
    (duals, price): (&[Cost], Cost),
    input: &Decoder,
) -> Result<Vec<Network>> {
    let (network, states) = (pricer.network, node.states(pricer.network));
    let raised = |site| Total::from(network.opening_cost(site)) + Total::from(price);
    let mut opening: Vec<Total> = (0..network.site_count()).map(raised).collect();
    let (mut listed, mut row) = (Vec::new(), Vec::new());
    for (own, region) in regions.iter().enumerate() {
        let mut links = ListedLinks::new(region.sites.len() + 1);
        for &(client, border_price) in &region.clients {
            row.push(Link { cost: border_price, site: Site::new(region.sites.len()) });
            // A dearer link neither pays towards its site, nor undercuts the border price.
            for link in pricer.links.below(client, duals[client].max(border_price).into()) {
                let site = link.site.index();
                let cost_from_outside = match members[site] {
                    Some(Membership { region, place }) if region == own => {
                        if link.cost < border_price {
                            row.push(Link { site: Site::new(place), ..link });
                        }
                        continue;
                    }
                    Some(_) => {
                        opening[site] -= Total::from(duals[client] - link.cost).max(0);
                        link.cost.max(duals[client])
                    }
                    None if states[site] == SiteState::Open => link.cost,
                    None => continue,
                };
                input.require(border_price <= cost_from_outside, || {
                    format!("a border's price is too high: client {} pays less for site {}", client + 1, site + 1)
                })?;
            }
            links.add_client(row.drain(..));
        }
        listed.push(links);
    }

    let mut subproblems = Vec::new();
    for (region, links) in regions.iter().zip(listed) {
        let fits = region.sites.iter().all(|&site| opening[site].abs() < STAND_IN.into());
        input.require(fits, || "a region's opening cost is so large that it could overflow".into())?;
        let opening: Vec<Cost> = region.sites.iter().map(|&site| opening[site] as Cost).collect();
        subproblems.push(network.subproblem(&opening, links));
    }
    Ok(subproblems)
}

/// Reads and checks the proofs of all regions.
fn check_proofs(subproblems: &[Network], terms: Terms, input: &mut Decoder) -> Result<RegionBounds> {
    let by_count = subproblems.iter().map(|subproblem| vec![None; subproblem.site_count()]).collect();
    let mut bounds = RegionBounds { by_count, leaves: 0 };
    let (mut batch, mut batch_bytes) = (Vec::new(), 0);
    for (region, subproblem) in subproblems.iter().enumerate() {
        for _ in 0..input.count()? {
            let (least, most) = (input.count()?, input.count()?);
            let is_possible = least <= most && most < subproblem.site_count();
            input.require(is_possible, || "a region is searched at counts that it cannot have".into())?;
            let length = input.count()?;
            batch.push(RegionProof { region, least, most, offset: input.offset(), bytes: input.many_bytes(length)? });
            batch_bytes += length + size_of::<RegionProof>();
            if batch_bytes > BATCH_BYTES {
                bounds.add(subproblems, terms, &batch)?;
                (batch, batch_bytes) = (Vec::new(), 0);
            }
        }
    }
    bounds.add(subproblems, terms, &batch)?;
    Ok(bounds)
}

impl RegionBounds {
    /// Checks these proofs, and takes their bounds.
    fn add(&mut self, subproblems: &[Network], terms: Terms, proofs: &[RegionProof]) -> Result<()> {
        let claims = on_threads(terms.threads, proofs, |proof| proof.check(&subproblems[proof.region], terms));
        for (proof, checked) in proofs.iter().zip(claims) {
            let CheckedClaim { claim, leaves } = checked?;
            for known in &mut self.by_count[proof.region][proof.least..=proof.most] {
                *known = claim.lower_bound.max(*known);
            }
            self.leaves += leaves;
        }
        Ok(())
    }
}

impl RegionProof {
    fn check(&self, region: &Network, terms: Terms) -> Result<CheckedClaim> {
        // The last site is open besides the region's own.
        let mut counted = region.clone();
        counted.restrictions.min_sites = Some(self.least + 1);
        counted.restrictions.max_sites = Some(self.most + 1);
        let mut bytes = &self.bytes[..];
        let input = &mut Decoder::new(&mut bytes, self.offset);
        let checked = terms.check_subproof(&counted, input)?;
        let fits = checked.claim.lower_bound.is_none_or(|bound| bound.unsigned_abs() < MOST_BOUND);
        input.require(fits, || "a region's bound could overflow".into())?;
        input.end()?;
        Ok(checked)
    }
}

/// Checks proofs on so many threads, the longest first. The results are in the order of the proofs.
fn on_threads<T: Send>(threads: usize, proofs: &[RegionProof], check: impl Fn(&RegionProof) -> T + Sync) -> Vec<T> {
    let mut results: Vec<Option<T>> = proofs.iter().map(|_| None).collect();
    let mut waiting: Vec<_> = proofs.iter().zip(&mut results).collect();
    waiting.sort_by_key(|(proof, _)| proof.bytes.len());
    let waiting = Mutex::new(waiting);
    let next = || waiting.lock().unwrap_or_else(PoisonError::into_inner).pop();
    let work = || {
        while let Some((proof, result)) = next() {
            *result = Some(check(proof));
        }
    };
    thread::scope(|scope| {
        for _ in 1..threads.min(proofs.len()) {
            // A thread that cannot start leaves its share to the others.
            drop(checking_thread().spawn_scoped(scope, work));
        }
        work();
    });
    results.into_iter().flatten().collect()
}
