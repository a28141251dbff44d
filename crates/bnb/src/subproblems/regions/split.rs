//! The first regions: one around each patch of fractional sites, found along the links alone.
//!
//! A border costs the bound nothing where the relaxation is whole on both sides of it. So fractional sites that compete
//! for clients are kept together, and the regions grow from there until they meet. No coordinates are needed.

use std::cmp::Reverse;
use std::collections::{BTreeMap, VecDeque};

use bound::engine::UnionFind;
use model::{Client, Link, Site};

use super::links::RegionLinks;
use crate::decomposition::{Decomposition, Region};
use crate::shared::search::Search;

/// A site counts as closed if it is open by less than this of 255. Less would join patches through the noise that the
/// steps leave, and more would cut through them.
const LEAST_OPENNESS: u8 = 25;

/// The regions while they grow. Each is named by one of its sites.
struct GrowingRegions<'a> {
    search: &'a Search<'a>,
    links: &'a RegionLinks,
    state: &'a Decomposition,
    /// Per site: the clients that have it [near](Self::near), each with its link.
    neighbours: Vec<Vec<(Client, Link)>>,
    region_of_site: Vec<Option<usize>>,
    region_of_client: Vec<Option<usize>>,
}

/// The first regions, without their outside costs. `None` if stopped, or if links are not local as they are on a map.
pub(super) fn first_regions(search: &Search, links: &RegionLinks, state: &Decomposition) -> Option<Vec<Region>> {
    let instance = search.instance;
    let mut partition = GrowingRegions {
        search,
        links,
        state,
        neighbours: vec![Vec::new(); instance.site_count()],
        region_of_site: vec![None; instance.site_count()],
        region_of_client: vec![None; instance.client_count()],
    };
    for client in instance.clients() {
        partition.poll()?;
        for &link in partition.near(client) {
            partition.neighbours[link.site.index()].push((client, link));
        }
    }
    let mut patches = partition.patches()?;
    let fractional = state.sites.free.iter().filter(|&&site| partition.is_fractional(site));
    let seeds: VecDeque<usize> = fractional.map(|site| site.index()).collect();
    for &site in &seeds {
        partition.region_of_site[site] = Some(patches.find(site));
    }
    partition.grow(seeds)?;
    partition.straighten_borders()?;
    (partition.share_on_borders()? <= search.options.tuning.most_on_borders).then(|| partition.into_regions())
}

impl<'a> GrowingRegions<'a> {
    /// `None` if the search is stopped.
    fn poll(&self) -> Option<()> {
        (!self.search.is_stopped()).then_some(())
    }

    fn is_fractional(&self, site: Site) -> bool {
        (LEAST_OPENNESS..=self.search.options.tuning.most_fractional_openness)
            .contains(&self.state.openness[site.index()])
    }

    /// The links along which a client pays.
    fn paid(&self, client: Client) -> &'a [Link] {
        self.links.paid_along(client, self.state.duals[client.index()])
    }

    /// The links along which a client pays, and the next one.
    fn near(&self, client: Client) -> &'a [Link] {
        let links = self.links.sorted.links(client);
        &links[..links.len().min(self.paid(client).len() + 1)]
    }

    /// Joins the fractional sites into patches, those that compete most first, while a patch does not outgrow its
    /// limit.
    fn patches(&self) -> Option<UnionFind> {
        let openness = &self.state.openness;
        // How strongly two sites compete: by the clients that pay towards both, and by how open they are.
        let mut competition: BTreeMap<(Site, Site), u64> = BTreeMap::new();
        for client in self.search.instance.clients() {
            self.poll()?;
            let sites = self.paid(client).iter().map(|link| link.site).filter(|&site| self.is_fractional(site));
            for (a, b) in sites.clone().zip(sites.skip(1)) {
                *competition.entry((a.min(b), a.max(b))).or_default() +=
                    u64::from(openness[a.index()].min(openness[b.index()]));
            }
        }
        let mut pairs: Vec<_> = competition.into_iter().collect();
        pairs.sort_by_key(|&(_, strength)| Reverse(strength));

        let most_size = self.search.options.tuning.most_open_in_patch * u64::from(u8::MAX);
        let mut sizes: Vec<u64> = openness.iter().copied().map(u64::from).collect();
        let mut patches = UnionFind::new(openness.len());
        for ((a, b), _) in pairs {
            let (a, b) = (patches.find(a.index()), patches.find(b.index()));
            if sizes[a] + sizes[b] <= most_size && patches.union(a, b) {
                sizes[a] += sizes[b];
            }
        }
        Some(patches)
    }

    /// Grows the regions from these sites, breadth first. What they do not reach becomes one more region.
    fn grow(&mut self, mut queue: VecDeque<usize>) -> Option<()> {
        let mut free_sites = self.state.sites.free.iter().map(|site| site.index());
        let mut unreached_region = None;
        while let Some(site) =
            queue.pop_front().or_else(|| free_sites.find(|&site| self.region_of_site[site].is_none()))
        {
            self.poll()?;
            let region = *self.region_of_site[site].get_or_insert_with(|| *unreached_region.get_or_insert(site));
            for &(client, _) in &self.neighbours[site] {
                if self.region_of_client[client.index()].is_some() {
                    continue;
                }
                self.region_of_client[client.index()] = Some(region);
                for other in self.near(client).iter().map(|link| link.site.index()) {
                    if self.region_of_site[other].is_none() {
                        self.region_of_site[other] = Some(region);
                        queue.push_back(other);
                    }
                }
            }
        }
        Some(())
    }

    /// Moves the borders to where they cost least: between the areas that open sites serve. A client goes
    /// with its most open site, and then a closed site with the clients that pay most towards it.
    fn straighten_borders(&mut self) -> Option<()> {
        let Decomposition { sites, duals, openness, .. } = self.state;
        for client in self.search.instance.clients() {
            self.poll()?;
            let links = self.near(client).iter().take(self.paid(client).len().max(1));
            let most_open = links.rev().max_by_key(|link| openness[link.site.index()]);
            self.region_of_client[client.index()] = most_open.and_then(|link| self.region_of_site[link.site.index()]);
        }
        for site in sites.free.iter().map(|site| site.index()).filter(|&site| openness[site] < LEAST_OPENNESS) {
            self.poll()?;
            let mut paid_by_region: Vec<(Option<usize>, f64)> = Vec::new();
            for (client, link) in &self.neighbours[site] {
                let region = self.region_of_client[client.index()];
                let payment = (duals[client.index()] - link.cost).max(0) as f64;
                match paid_by_region.iter_mut().find(|(payer, _)| *payer == region) {
                    Some((_, paid)) => *paid += payment,
                    None => paid_by_region.push((region, payment)),
                }
            }
            if let Some((Some(region), _)) = paid_by_region.into_iter().max_by(|a, b| a.1.total_cmp(&b.1)) {
                self.region_of_site[site] = Some(region);
            }
        }
        Some(())
    }

    /// The share of the clients that pay towards a site of another region which is open at all.
    fn share_on_borders(&self) -> Option<f64> {
        let mut on_borders = 0;
        for (client, &own) in self.search.instance.clients().zip(&self.region_of_client) {
            self.poll()?;
            let mut sites = self.paid(client).iter().map(|link| link.site.index());
            let is_on_border =
                sites.any(|site| self.state.openness[site] >= LEAST_OPENNESS && self.region_of_site[site] != own);
            on_borders += usize::from(is_on_border);
        }
        Some(on_borders as f64 / self.region_of_client.len() as f64)
    }

    /// Lists the regions. Clients without a region, and sites whose region has no client, join the first client's.
    fn into_regions(self) -> Vec<Region> {
        let instance = self.search.instance;
        let mut regions = vec![Region::default(); instance.site_count()];
        let fallback = self.region_of_client.iter().flatten().next().copied().unwrap_or(0);
        for (client, region) in instance.clients().zip(&self.region_of_client) {
            regions[region.unwrap_or(fallback)].clients.push(client);
        }
        for &site in &self.state.sites.free {
            let region = self.region_of_site[site.index()].filter(|&region| !regions[region].clients.is_empty());
            regions[region.unwrap_or(fallback)].sites.push(site);
        }
        regions.retain(|region| !region.clients.is_empty());
        regions
    }
}
