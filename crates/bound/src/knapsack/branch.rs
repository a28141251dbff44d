//! What to branch on: a site, how many sites open in a cluster, or with a single source a link.
//!
//! Each candidate is scored by the product of what its two sides are expected to gain. That expectation is its
//! *pseudo-cost*: what branches on the same subject have gained so far, for each unit that they moved the solution.

use model::{Client, Instance, Site};

use super::node::{KnapsackNode, Origin};
use super::steps::Steps;
use super::tables::RuleTables;
use super::working::WorkingSet;
use crate::relaxation::Branch;
use crate::sites::Decision;

/// A subject's pseudo-costs are reliable once each side has been seen so often.
const RELIABLE_COUNT: f64 = 2.0;
/// What is usual for a subject's size counts as so many branches on it.
const USUAL_WEIGHT: f64 = 0.75;
/// A count or a link within this of a whole number is taken as whole.
const NEARLY_WHOLE: f64 = 0.035;
/// A cluster that has less openness than this beyond one of its halves is the same branch.
const SAME_COUNT: f64 = 0.045;

/// A branch, with what the pseudo-costs know it by and how much of its open side the solution has.
#[derive(Clone, Copy, Debug)]
pub(super) struct Candidate {
    pub(super) branch: Branch,
    pub(super) subject: usize,
    pub(super) fraction: f64,
    /// How much it is expected to gain beside others of its kind, before any has been tried.
    pub(super) size: f64,
}

impl Candidate {
    /// One of its sides, below a node with this bound.
    pub(super) fn origin(self, is_open_side: bool, bound: f64) -> Origin {
        let distance = if is_open_side { 1.0 - self.fraction } else { self.fraction };
        Origin { subject: self.subject, is_open_side, distance, size: self.size, bound }
    }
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

    /// Whether branches on this subject have been seen often enough to go by.
    pub(super) fn is_reliable(&self, candidate: &Candidate) -> bool {
        self.gains[candidate.subject].iter().all(|side| side.1 >= RELIABLE_COUNT)
    }

    /// What the two sides of a branch are expected to gain.
    pub(super) fn expected_gains(&self, candidate: &Candidate) -> [f64; 2] {
        let gain = |side: usize, distance: f64| {
            let (sum, sizes) = self.totals[usize::from(candidate.subject >= self.first_link)][side];
            let usual = candidate.size * if sum > 0.0 { sum / sizes } else { 1.0 };
            let (sum, count) = self.gains[candidate.subject][side];
            distance * (sum + USUAL_WEIGHT * usual) / (count + USUAL_WEIGHT)
        };
        [gain(0, candidate.fraction), gain(1, 1.0 - candidate.fraction)]
    }

    /// The candidates, from the most promising to the least.
    fn ranked(&self, candidates: impl IntoIterator<Item = Candidate>) -> Vec<Candidate> {
        let scored = |candidate| (self.expected_gains(&candidate).iter().product::<f64>(), candidate);
        let mut scored: Vec<_> = candidates.into_iter().map(scored).collect();
        scored.sort_by(|a, b| b.0.total_cmp(&a.0));
        scored.into_iter().map(|(_, candidate)| candidate).collect()
    }

    /// The branches worth taking at a node that is no leaf, the most promising first. There is at least one. The
    /// working set and the steps are those of its last round.
    pub(super) fn candidates(
        &self,
        instance: &Instance,
        tables: &RuleTables,
        node: &KnapsackNode,
        (working, steps): (&WorkingSet, &Steps),
    ) -> Vec<Candidate> {
        let is_fractional = |candidate: &Candidate| (candidate.fraction - 0.5).abs() < 0.5 - NEARLY_WHOLE;
        let on_sites = match tables.chooses_by_capacity {
            true => single_sites(tables, node).collect(),
            false => clusters(instance, tables, node),
        };
        let (mut fractional, whole): (Vec<_>, Vec<_>) = on_sites.into_iter().partition(is_fractional);
        if fractional.is_empty() {
            fractional.extend(self.links(tables, node, working, steps).into_iter().filter(is_fractional));
        }
        if !fractional.is_empty() {
            return self.ranked(fractional);
        }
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
        let chosen = self.ranked(whole).first().copied().or_else(any_link);
        vec![chosen.expect("a node that is no leaf has a free site, or a client with a link")]
    }

    /// For each client without a site, the link that has served it most.
    fn links(&self, tables: &RuleTables, node: &KnapsackNode, working: &WorkingSet, steps: &Steps) -> Vec<Candidate> {
        let mut candidates = Vec::new();
        for (client, favourite) in favourite_sites(tables, node, working, steps).into_iter().enumerate() {
            let Some((site, share)) = favourite.filter(|_| node.servers[client].is_none()) else { continue };
            let size = (tables.loads[client].max(1) as f64).powi(2);
            let branch = Branch::Link(Client::new(client), site);
            candidates.push(Candidate { branch, subject: self.first_link + client, fraction: share.into(), size });
        }
        candidates
    }
}

/// With a single source, per client: the site that may still serve it and has done so most in the last round, with its
/// share.
pub(super) fn favourite_sites(
    tables: &RuleTables,
    node: &KnapsackNode,
    working: &WorkingSet,
    steps: &Steps,
) -> Vec<Option<(Site, f32)>> {
    let mut favourites: Vec<_> = node.servers.iter().map(|server| server.map(|site| (site, 1.0))).collect();
    for site in working.sites.iter().filter(|_| tables.is_single) {
        for (link, used) in working.links[site.links.clone()].iter().zip(&steps.link_use[site.links.clone()]) {
            let (client, share) = (Client::new(link.client as usize), used / steps.full_use);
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
        size: three_quarters_power(tables.capacity(site).max(1) as f64),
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
    let mut candidates: Vec<Candidate> = Vec::new();
    // For each cluster whose parent is still to come: its openness, and the candidate that stands for it.
    let mut halves: Vec<(f64, Option<usize>)> = Vec::new();
    for (index, cluster) in dendrogram.clusters.iter().enumerate() {
        let (before, after) = (sums[cluster.span.start], sums[cluster.span.end]);
        let (count, sum): (usize, f64) = (after.0 - before.0, after.1 - before.1);
        let least = (sum as usize + 1).min(count);
        let fraction = (sum - (least as f64 - 1.0)).clamp(1e-3, 1.0 - 1e-3);
        let branch = if count == 1 { Branch::Site(after.2) } else { Branch::Cluster(index, least) };
        // A cluster that has next to nothing more than one of its halves is the same branch, and a better one.
        let own_halves = halves.drain(halves.len() - if cluster.span.len() > 1 { 2 } else { 0 }..);
        let twin = own_halves.filter(|half| sum - half.0 < SAME_COUNT).find_map(|half| half.1);
        let mut stands = twin;
        // The openness lags behind the branches, so it may seem fractional at a count that they have ruled out.
        if (count == 1 && (cluster.span.len() == 1 || twin.is_some()))
            || (count > 1 && (fraction - 0.5).abs() < 0.45 && splits(dendrogram.sites(index), least, node, instance))
        {
            let size = three_quarters_power(f64::from(cluster.height + 1e-6));
            let candidate = Candidate { branch, subject: instance.site_count() + index, fraction, size };
            match twin {
                Some(twin) => candidates[twin] = candidate,
                None => {
                    stands = Some(candidates.len());
                    candidates.push(candidate);
                }
            }
        }
        halves.push((sum, stands));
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

/// Gains grow a little slower than a site's capacity or a cluster's height. Unlike `powf`, roots are the same on every
/// platform.
fn three_quarters_power(size: f64) -> f64 {
    size.sqrt() * size.sqrt().sqrt()
}
