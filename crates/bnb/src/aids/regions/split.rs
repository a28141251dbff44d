//! The first regions: one around each patch of fractional sites, found along the links alone.

use std::collections::{BTreeMap, VecDeque};

use bound::engine::UnionFind;
use model::{Client, Instance, Link, Site};

use super::ground::{Ground, paying};
use crate::shared::regional::{Decomposition, Region};

/// A site is fractional if it is open by more than this of 255, and lacks more. Less would join patches through
/// the noise that the steps leave, and more would cut through them.
const FRACTION: u8 = 25;

/// A patch holds about so many open sites at most: quick first bounds and plans, against merges to come.
const MOST_OPEN: u64 = 12;

/// With a larger share of the clients on borders, regions would only merge into one. Random costs have most there.
const MOST_ON_BORDERS: f64 = 0.4;

/// Each site's and each client's region, named by one of its sites.
struct Homes<'a> {
    ground: &'a Ground,
    state: &'a Decomposition,
    /// Per site: the clients that have it [near](Self::near).
    neighbours: Vec<Vec<(Client, Link)>>,
    sites: Vec<Option<usize>>,
    clients: Vec<Option<usize>>,
}

/// Regions without their outside costs. If they are to be `tiny`, every site that is open at all begins one.
/// `None` if the links are not local, as on a map.
pub(super) fn first_regions(
    instance: &Instance,
    ground: &Ground,
    state: &Decomposition,
    tiny: bool,
) -> Option<Vec<Region>> {
    let (sites, clients) = (vec![None; instance.site_count()], vec![None; instance.client_count()]);
    let mut homes = Homes { ground, state, neighbours: vec![Vec::new(); sites.len()], sites, clients };
    let is_seed = |site: &Site| {
        (FRACTION..=if tiny { u8::MAX } else { u8::MAX - FRACTION }).contains(&state.openness[site.index()])
    };
    // How strongly two fractional sites compete: by the clients that pay towards both, and how open they are.
    let mut ties: BTreeMap<(Site, Site), u64> = BTreeMap::new();
    for client in instance.clients() {
        homes.near(client).iter().for_each(|&link| homes.neighbours[link.site.index()].push((client, link)));
        let seeds = homes.paid(client).iter().map(|link| link.site).filter(|site| is_seed(site) && !tiny);
        for (a, b) in seeds.clone().zip(seeds.skip(1)) {
            *ties.entry((a.min(b), a.max(b))).or_default() +=
                u64::from(state.openness[a.index()].min(state.openness[b.index()]));
        }
    }
    let mut patches = patches(ties.into_iter().collect(), &state.openness);
    let seeds: VecDeque<usize> =
        state.sites.free.iter().filter(|site| is_seed(site)).map(|site| site.index()).collect();
    seeds.iter().for_each(|&site| homes.sites[site] = Some(patches.find(site)));
    homes.grow(seeds);
    homes.follow_the_plan();
    if homes.share_on_borders() > MOST_ON_BORDERS && !tiny {
        return None;
    }

    let mut regions = vec![Region::default(); instance.site_count()];
    let anywhere = homes.clients.iter().flatten().next().copied().unwrap_or(0);
    instance
        .clients()
        .for_each(|client| regions[homes.clients[client.index()].unwrap_or(anywhere)].clients.push(client));
    for &site in &state.sites.free {
        let home = homes.sites[site.index()].filter(|&home| !regions[home].clients.is_empty());
        regions[home.unwrap_or(anywhere)].sites.push(site);
    }
    regions.retain(|region| !region.clients.is_empty());
    Some(regions)
}

/// Joins fractional sites, the strongest ties first, while a patch does not outgrow its limit.
fn patches(mut ties: Vec<((Site, Site), u64)>, openness: &[u8]) -> UnionFind {
    let (mut patches, mut sizes) =
        (UnionFind::new(openness.len()), openness.iter().map(|&y| u64::from(y)).collect::<Vec<_>>());
    ties.sort_by_key(|tie| std::cmp::Reverse(tie.1));
    for ((a, b), _) in ties {
        let (a, b) = (patches.find(a.index()), patches.find(b.index()));
        if sizes[a] + sizes[b] <= MOST_OPEN * u64::from(u8::MAX) && patches.union(a, b) {
            sizes[a] += sizes[b];
        }
    }
    patches
}

impl<'a> Homes<'a> {
    fn paid(&self, client: Client) -> &'a [Link] {
        paying(&self.ground.links, client, self.state.duals[client.index()])
    }

    /// The links along which a client pays, and the next one.
    fn near(&self, client: Client) -> &'a [Link] {
        let links = self.ground.links.links(client);
        &links[..links.len().min(self.paid(client).len() + 1)]
    }

    /// The share of the clients that pay towards a site of another region which is open at all.
    fn share_on_borders(&self) -> f64 {
        let is_on_border = |&j: &usize| {
            let mut sites = self.paid(Client::new(j)).iter().map(|link| link.site.index());
            sites.any(|site| self.state.openness[site] >= FRACTION && self.sites[site] != self.clients[j])
        };
        (0..self.clients.len()).filter(is_on_border).count() as f64 / self.clients.len() as f64
    }

    /// Grows the regions from these sites, breadth first. What they do not reach is one more region.
    fn grow(&mut self, mut queue: VecDeque<usize>) {
        let (mut free, mut rest) = (self.state.sites.free.iter().map(|site| site.index()), None);
        while let Some(site) = queue.pop_front().or_else(|| free.find(|&site| self.sites[site].is_none())) {
            let home = *self.sites[site].get_or_insert_with(|| *rest.get_or_insert(site));
            for &(client, _) in &self.neighbours[site] {
                if self.clients[client.index()].is_some() {
                    continue;
                }
                self.clients[client.index()] = Some(home);
                for other in self.near(client).iter().map(|link| link.site.index()) {
                    if self.sites[other].is_none() {
                        self.sites[other] = Some(home);
                        queue.push_back(other);
                    }
                }
            }
        }
    }

    /// Moves the borders to where they cost least: between the areas that open sites serve. A client goes
    /// with its most open site, and then a closed site with the clients that pay most towards it.
    fn follow_the_plan(&mut self) {
        let Decomposition { sites, duals, openness, .. } = self.state;
        for client in (0..self.clients.len()).map(Client::new) {
            let links = self.near(client).iter().take(self.paid(client).len().max(1));
            let most_open = links.rev().max_by_key(|link| openness[link.site.index()]);
            self.clients[client.index()] = most_open.and_then(|link| self.sites[link.site.index()]);
        }
        for site in sites.free.iter().map(|site| site.index()).filter(|&site| openness[site] < FRACTION) {
            let mut votes: Vec<(Option<usize>, f64)> = Vec::new();
            for (client, link) in &self.neighbours[site] {
                let (home, payment) = (self.clients[client.index()], (duals[client.index()] - link.cost).max(0) as f64);
                match votes.iter_mut().find(|vote| vote.0 == home) {
                    Some(vote) => vote.1 += payment,
                    None => votes.push((home, payment)),
                }
            }
            let winner = votes.into_iter().max_by(|a, b| a.1.total_cmp(&b.1));
            self.sites[site] = winner.and_then(|vote| vote.0).or(self.sites[site]);
        }
    }
}
