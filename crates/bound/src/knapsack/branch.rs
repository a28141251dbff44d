//! What to branch on: a site, how many sites open in a cluster, or with a single source a link.
//!
//! Each candidate is scored by the product of what its two sides are expected to gain. That expectation is its
//! *pseudo-cost*: what branches on the same subject have gained so far, for each unit that they moved the solution.

use model::{Client, Instance, Site};

use super::knob;
use super::node::{KnapsackNode, Origin};
use super::tables::RuleTables;
use super::volume::Volume;
use super::working::WorkingSet;
use crate::relaxation::Branch;
use crate::sites::Decision;

/// A branch, with what the pseudo-costs know it by and how much of its open side the solution has.
#[derive(Clone, Copy, Debug)]
pub(super) struct Candidate {
    pub(super) branch: Branch,
    pub(super) subject: usize,
    pub(super) fraction: f64,
    /// How much it is expected to gain beside others of its kind, before any has been tried.
    pub(super) size: f64,
}

/// What the sides of branches have gained. Subjects are the sites, then the clusters, then the clients.
#[derive(Debug, Default)]
pub(super) struct PseudoCosts {
    /// Per subject and side: the sum of gains for each unit moved, and their number.
    gains: Vec<[(f64, f64); 2]>,
    /// For sites and clusters, and for links: per side, the sum of those gains and of the subjects' sizes.
    totals: [[(f64, f64); 2]; 2],
    first_link: usize,
}

impl PseudoCosts {
    pub(super) fn new(instance: &Instance) -> Self {
        let first_link = 3 * instance.site_count();
        Self {
            gains: vec![Default::default(); first_link + instance.client_count()],
            totals: Default::default(),
            first_link,
        }
    }

    /// Notes the bound that one side of a branch has reached.
    pub(super) fn record(&mut self, origin: Origin, bound: f64) {
        let (side, gain) =
            (usize::from(origin.is_open_side), (bound - origin.bound).max(0.0) / origin.distance.max(0.05));
        let own = &mut self.gains[origin.subject][side];
        *own = (own.0 + gain, own.1 + 1.0);
        let total = &mut self.totals[usize::from(origin.subject >= self.first_link)][side];
        *total = (total.0 + gain, total.1 + origin.size);
    }

    fn score(&self, candidate: &Candidate) -> f64 {
        let gain = |side: usize, distance: f64| {
            let (sum, sizes) = self.totals[usize::from(candidate.subject >= self.first_link)][side];
            let usual = candidate.size * if sum > 0.0 { sum / sizes } else { 1.0 };
            let (sum, count) = self.gains[candidate.subject][side];
            distance * (sum + knob(19, 1.0) * usual) / (count + knob(19, 1.0))
        };
        gain(0, candidate.fraction) * gain(1, 1.0 - candidate.fraction)
    }

    fn best(&self, candidates: impl Iterator<Item = Candidate>) -> Option<Candidate> {
        let scored = candidates.map(|candidate| (self.score(&candidate), candidate));
        scored.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, candidate)| candidate)
    }

    /// Chooses a branch at a node that is no leaf. The working set and the steps are those of its last round.
    pub(super) fn choose(
        &self,
        instance: &Instance,
        tables: &RuleTables,
        node: &KnapsackNode,
        (working, volume): (&WorkingSet, &Volume),
    ) -> Candidate {
        let is_fractional = |candidate: &Candidate| (candidate.fraction - 0.5).abs() < 0.5 - knob(20, 0.05);
        let on_sites = match tables.chooses_by_capacity && knob(21, 0.0) < 0.5 {
            true => self.best(single_sites(tables, node)),
            false => self.best(clusters(instance, tables, node).into_iter()),
        };
        let on_links = || self.best(self.links(tables, node, working, volume).into_iter()).filter(is_fractional);
        let any_link = || {
            let client = instance
                .clients()
                .filter(|&client| node.server(client).is_none())
                .max_by_key(|&client| tables.load(client))?;
            let site = node.some_server(instance, tables, client)?;
            Some(Candidate {
                branch: Branch::Link(client, site),
                subject: self.first_link + client.index(),
                fraction: 0.5,
                size: 1.0,
            })
        };
        let chosen = on_sites.filter(is_fractional).or_else(on_links).or(on_sites).or_else(any_link);
        chosen.expect("a node that is no leaf has a free site, or a client with a link")
    }

    /// For each client without a site, the link that has served it most.
    fn links(&self, tables: &RuleTables, node: &KnapsackNode, working: &WorkingSet, volume: &Volume) -> Vec<Candidate> {
        let mut candidates = Vec::new();
        for (client, favourite) in favourite_sites(tables, node, working, volume).into_iter().enumerate() {
            let Some((site, share)) = favourite.filter(|_| node.servers[client].is_none()) else { continue };
            let size = (tables.loads[client].max(1) as f64).powf(knob(22, 0.5));
            let branch = Branch::Link(Client::new(client), site);
            candidates.push(Candidate { branch, subject: self.first_link + client, fraction: share.into(), size });
        }
        candidates
    }
}

/// With a single source, per client: the site that may still serve it and has done so most in the last round, with its share.
pub(super) fn favourite_sites(
    tables: &RuleTables,
    node: &KnapsackNode,
    working: &WorkingSet,
    volume: &Volume,
) -> Vec<Option<(Site, f32)>> {
    let mut favourites: Vec<_> = node.servers.iter().map(|server| server.map(|site| (site, 1.0))).collect();
    for site in working.sites.iter().filter(|_| tables.is_single) {
        for (link, used) in working.links[site.links.clone()].iter().zip(&volume.link_use[site.links.clone()]) {
            let (client, share) = (Client::new(link.client as usize), used / volume.full_use);
            if share > favourites[client.index()].map_or(0.0, |favourite| favourite.1)
                && node.server(client).is_none()
                && node.is_live(link.position as usize, site.site)
                && node.fits(tables, client, site.site)
            {
                favourites[client.index()] = Some((site.site, share));
            }
        }
    }
    favourites
}

fn single_sites(tables: &RuleTables, node: &KnapsackNode) -> impl Iterator<Item = Candidate> {
    node.sites.free.iter().zip(&node.openness).enumerate().map(|(place, (&site, &openness))| Candidate {
        branch: Branch::Site(place),
        subject: site.index(),
        fraction: f64::from(openness).clamp(1e-3, 1.0 - 1e-3),
        size: (tables.capacity(site).max(1) as f64).powf(knob(23, 0.5)),
    })
}

/// Each cluster with a free site, split at the count that the solution has there.
fn clusters(instance: &Instance, tables: &RuleTables, node: &KnapsackNode) -> Vec<Candidate> {
    let dendrogram = tables.dendrogram(instance);
    // Before each position in the dendrogram's order: the free sites, their openness, and the place of the last.
    let mut sums = vec![(0, 0.0, 0)];
    for site in &dendrogram.order {
        let (count, sum, last) = sums[sums.len() - 1];
        let place =
            (node.states[site.index()] == Decision::Free).then(|| node.sites.free.partition_point(|free| free < site));
        sums.push(place.map_or((count, sum, last), |place| (count + 1, sum + f64::from(node.openness[place]), place)));
    }
    let mut candidates = Vec::new();
    for (index, cluster) in dendrogram.clusters.iter().enumerate() {
        let (before, after) = (sums[cluster.span.start], sums[cluster.span.end]);
        let (count, sum): (usize, f64) = (after.0 - before.0, after.1 - before.1);
        let least = (sum as usize + 1).min(count);
        let fraction = (sum - (least as f64 - 1.0)).clamp(1e-3, 1.0 - 1e-3);
        // The average lags behind the branches, so it may seem fractional at a count that they have ruled out.
        let branch = if count == 1 { Branch::Site(after.2) } else { Branch::Cluster(index, least) };
        if count == 1
            || (count > 1 && (fraction - 0.5).abs() < 0.4 && splits(dendrogram.sites(index), least, node, instance))
        {
            let size = f64::from(cluster.height + 1e-6).powf(knob(24, 0.5));
            candidates.push(Candidate { branch, subject: instance.site_count() + index, fraction, size });
        }
    }
    candidates
}

/// Whether asking for at least so many of the free ones among these sites, or for fewer, is new on both sides.
fn splits(sites: &[Site], least: usize, node: &KnapsackNode, instance: &Instance) -> bool {
    let state_count = |sites: &[Site], state| sites.iter().filter(|site| node.states[site.index()] == state).count();
    let free = state_count(sites, Decision::Free);
    let decides = |open: usize, its_least: usize, its_most: usize| its_least >= open + least || its_most < open + least;
    let (fewest, most) = instance.open_counts().into_inner();
    if free == node.sites.free.len() && decides(node.sites.open.len(), fewest, most) {
        return false;
    }
    node.sites.limits.iter().all(|limit| {
        let is_same = || {
            let mut own = sites.iter().filter(|site| node.states[site.index()] == Decision::Free);
            state_count(&limit.sites, Decision::Free) == free && own.all(|site| limit.sites.binary_search(site).is_ok())
        };
        limit.sites.len() < free
            || !is_same()
            || !decides(state_count(&limit.sites, Decision::Open), limit.least, limit.most.unwrap_or(usize::MAX))
    })
}
