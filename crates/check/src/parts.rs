//! Independent parts: sites that are fixed at a choice which is proved best for their own clients.
//!
//! A plan that serves client j from free site i costs at least the bound for opening i, plus
//! max(0, g_ij − v_j). The link is *live* if that leaves room below the cutoff and no open site serves
//! j as cheaply. If live links join a part's clients to its sites alone, and its sites to its clients
//! alone, then a plan below the cutoff loses nothing by taking the part's best choice.

use model::{Cost, Link, Site, Total};

use crate::arithmetic::INFINITE;
use crate::duals::ProofDuals;
use crate::encoding::Decoder;
use crate::network::Network;
use crate::network::listed::ListedLinks;
use crate::node::ProofNode;
use crate::pricing::{Pricer, Slacks};
use crate::rejection::Result;
use crate::terms::Terms;

/// Guards against a part that would exhaust the memory.
const MOST_CELLS: usize = 1 << 25;
/// A cutoff is below this, so that it cannot overflow when it is counted in points.
const MOST_CUTOFF: Total = 1 << 101;

/// Some free sites and some clients, both ascending.
struct StatedPart {
    sites: Vec<usize>,
    clients: Vec<usize>,
}

/// Parts that do not overlap.
struct Partition {
    parts: Vec<StatedPart>,
    part_of_site: Vec<Option<usize>>,
    part_of_client: Vec<Option<usize>>,
}

/// Reads a step of parts with their proofs, and fixes their sites. Returns the cutoff that it relies on.
pub(crate) fn settle(
    pricer: &mut Pricer,
    duals: &ProofDuals,
    slacks: &Slacks,
    node: &mut ProofNode,
    terms: Terms,
    input: &mut Decoder,
) -> Result<Total> {
    let network = pricer.network;
    let cutoff = input.signed()?;
    input.require(cutoff.abs() < MOST_CUTOFF, || "a cutoff is so large that it could overflow".into())?;
    let (least, most) = node.allowed_counts(network);
    let cause = || "parts are not independent while the count is limited".into();
    input.require(node.open.len() >= least, cause)?;
    input.require(node.open.len() + node.free.len() <= most, cause)?;
    let partition = Partition::read(network, node, input)?;

    let mut open = node.open.clone();
    open.sort_unstable();
    let from_open_sites = network.cheapest_links(&open);

    // Plans cost a multiple of the step, so one below the cutoff costs at most this.
    let step = Total::from(network.step);
    let most_points = ((cutoff - 1).div_euclid(step) * step) << slacks.shift;
    let widest_gap = node.free.iter().map(|&site| most_points - slacks.points_if_open(site)).fold(0, Total::max);
    for (client, from_open_site) in from_open_sites.iter().enumerate() {
        let dual = pricer.dual(duals, client);
        let end = from_open_site.map_or(INFINITE, Total::from).min(slacks.cost(dual + widest_gap) + 1);
        for link in pricer.links.below(client, end) {
            let (site, excess) = (link.site.index(), ((Total::from(link.cost) << slacks.shift) - dual).max(0));
            let is_live = || node.is_free(site) && slacks.points_if_open(site) + excess <= most_points;
            input.require(partition.part_of_site[site] == partition.part_of_client[client] || !is_live(), || {
                format!("a part is not independent: client {} may yet use site {}", client + 1, site + 1)
            })?;
        }
    }

    for part in &partition.parts {
        if let Some(opened) = part.best_choice(network, &from_open_sites, terms, input)? {
            node.close(&part.sites, input)?;
            node.open.extend(opened);
        }
    }
    Ok(cutoff)
}

impl Partition {
    fn read(network: &Network, node: &ProofNode, input: &mut Decoder) -> Result<Self> {
        let (site_count, client_count) = (network.site_count(), network.client_count());
        let mut partition =
            Self { parts: Vec::new(), part_of_site: vec![None; site_count], part_of_client: vec![None; client_count] };
        for part in 0..input.count()? {
            let (sites, clients) = (input.positions(site_count)?, input.positions(client_count)?);
            input.require(!sites.is_empty(), || "a part has no site".into())?;
            input.require(sites.iter().all(|&site| node.is_free(site)), || {
                "a part has a site that is not free".into()
            })?;
            input.require(sites.len() * clients.len() <= MOST_CELLS, || "a part is too large".into())?;
            for &site in &sites {
                input.require(partition.part_of_site[site].replace(part).is_none(), || "parts overlap".into())?;
            }
            for &client in &clients {
                input.require(partition.part_of_client[client].replace(part).is_none(), || "parts overlap".into())?;
            }
            partition.parts.push(StatedPart { sites, clients });
        }
        Ok(partition)
    }
}

impl StatedPart {
    /// Reads the part's proof, if it needs one. Returns the sites that a best choice opens, if one is proved.
    fn best_choice(
        &self,
        network: &Network,
        from_open_sites: &[Option<Cost>],
        terms: Terms,
        input: &mut Decoder,
    ) -> Result<Option<Vec<usize>>> {
        if self.clients.is_empty() {
            return Ok(Some(self.sites.iter().copied().filter(|&site| network.opening_cost(site) < 0).collect()));
        }
        let has_proof = input.count()? != 0;
        if !has_proof {
            return Ok(None);
        }
        let checked = terms.check_subproof(&self.subproblem(network, from_open_sites), input)?;
        let Some(best) = checked.claim.optimal_plan() else { return Ok(None) };
        Ok(Some(best.open.iter().filter_map(|&place| self.sites.get(place).copied()).collect()))
    }

    /// The part as a network of its own, whose last site serves each client as the open sites do.
    fn subproblem(&self, network: &Network, from_open_sites: &[Option<Cost>]) -> Network {
        let mut links = ListedLinks::new(self.sites.len() + 1);
        for &client in &self.clients {
            let costs = self.sites.iter().map(|&site| network.cost(site, client)).chain([from_open_sites[client]]);
            links.add_client(
                costs.enumerate().filter_map(|(place, cost)| Some(Link { cost: cost?, site: Site::new(place) })),
            );
        }
        let opening: Vec<Cost> = self.sites.iter().map(|&site| network.opening_cost(site)).collect();
        network.subproblem(&opening, links)
    }
}
