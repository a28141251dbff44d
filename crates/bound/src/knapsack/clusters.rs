//! Nested clusters of sites that serve alike, to branch on.
//!
//! A city that needs 2.4 sites keeps the relaxation fractional, and closing one of them only moves its part to a
//! neighbour. Asking whether at most two or at least three open *in that city* does raise the bound. Sites are alike if
//! their costs to a sample of the clients are, so no coordinates are needed. They are joined by average linkage.

use std::ops::Range;

use model::{Client, Instance, Site};

/// Sites are compared by their costs to so many clients: truer clusters, against the time to find them.
const SAMPLES: usize = 128;
/// Linkage takes a matrix of all pairs, so more sites than this are first cut in two.
const MOST_LINKED: usize = 2000;
/// A missing link counts as so many times the client's dearest.
const MISSING: f32 = 1.2;

type Signature = [f32; SAMPLES];

/// Some sites that serve alike.
#[derive(Clone, Debug)]
pub(super) struct Cluster {
    /// Its sites, as positions in the dendrogram's order.
    pub(super) span: Range<usize>,
    /// How unlike its two halves are. For a single site, half of that of the cluster above it.
    pub(super) height: f32,
}

/// A tree of clusters.
#[derive(Debug, Default)]
pub(super) struct Dendrogram {
    /// The sites, in an order in which those of each cluster are together.
    pub(super) order: Vec<Site>,
    /// Every cluster, single sites too. Each comes after those within it.
    pub(super) clusters: Vec<Cluster>,
}

/// A cluster while the tree grows: one site, or two earlier clusters and their distance.
enum Merge {
    Site(Site),
    Pair(usize, usize, f32),
}

impl Dendrogram {
    pub(super) fn new(instance: &Instance, sites: &[Site]) -> Self {
        let mut members = signatures(instance, sites);
        let (mut merges, mut dendrogram) = (Vec::new(), Self::default());
        if !members.is_empty() {
            let root = join(&mut members, &mut merges);
            dendrogram.lay_out(&merges, root);
        }
        dendrogram
    }

    /// The sites of a cluster.
    pub(super) fn sites(&self, cluster: usize) -> &[Site] {
        &self.order[self.clusters[cluster].span.clone()]
    }

    /// Moves openness between sites, from the innermost clusters outwards, until each cluster has at most one site that
    /// is open in part. Of two such sites, the more open one is the likelier to gain.
    pub(super) fn gather(&self, openness: &mut [f32], mut random: impl FnMut() -> f32) {
        // For each cluster whose parent is still to come: its site that may be open in part.
        let mut partial: Vec<usize> = Vec::new();
        for cluster in &self.clusters {
            if cluster.span.len() == 1 {
                partial.push(self.order[cluster.span.start].index());
            } else if let Some((a, b)) = partial.pop().zip(partial.pop()) {
                let (sum, squares) = (openness[a] + openness[b], [openness[a].powi(2), openness[b].powi(2)]);
                let (gainer, loser) = if random() * (squares[0] + squares[1]) < squares[0] { (a, b) } else { (b, a) };
                (openness[gainer], openness[loser]) = (sum.min(1.0), (sum - 1.0).max(0.0));
                partial.push(if sum < 1.0 { gainer } else { loser });
            }
        }
    }

    /// Lists the clusters below the root, depth first.
    fn lay_out(&mut self, merges: &[Merge], root: usize) {
        // Each entry has a cluster, the height above it, and where its sites begin if its halves are under way.
        let mut stack = vec![(root, 0.0, None)];
        while let Some((merge, above, start)) = stack.pop() {
            let end = self.order.len();
            match (&merges[merge], start) {
                (&Merge::Site(site), _) => {
                    self.order.push(site);
                    self.clusters.push(Cluster { span: end..end + 1, height: above / 2.0 });
                }
                (&Merge::Pair(_, _, height), Some(start)) => self.clusters.push(Cluster { span: start..end, height }),
                (&Merge::Pair(left, right, height), None) => {
                    stack.extend([(merge, above, Some(end)), (left, height, None), (right, height, None)]);
                }
            }
        }
    }
}

/// Each site's costs to clients that are spread over the input, as shares of each client's range of costs.
fn signatures(instance: &Instance, sites: &[Site]) -> Vec<(Site, Signature)> {
    let mut members: Vec<(Site, Signature)> = sites.iter().map(|&site| (site, [0.0; SAMPLES])).collect();
    let samples = SAMPLES.min(instance.client_count());
    for sample in 0..samples {
        let client = Client::new(sample * instance.client_count() / samples);
        let costs: Vec<Option<f64>> = sites.iter().map(|&site| Some(instance.cost(site, client)? as f64)).collect();
        let least = costs.iter().flatten().copied().fold(f64::INFINITY, f64::min);
        let range = (costs.iter().flatten().copied().fold(least, f64::max) - least).max(1.0);
        for ((_, signature), cost) in members.iter_mut().zip(costs) {
            signature[sample] = cost.map_or(MISSING, |cost| ((cost - least) / range) as f32);
        }
    }
    members
}

fn distance(a: &Signature, b: &Signature) -> f32 {
    crate::lanes::sum_over(a, b, |a, b| (a - b) * (a - b)).sqrt()
}

/// Joins these sites into one cluster, and returns its position among the merges.
fn join(members: &mut [(Site, Signature)], merges: &mut Vec<Merge>) -> usize {
    if members.len() <= MOST_LINKED {
        return link(members, merges);
    }
    let farthest = |from: &Signature| {
        let signatures = members.iter().map(|member| member.1);
        signatures.max_by(|a, b| distance(a, from).total_cmp(&distance(b, from))).unwrap_or(*from)
    };
    let one_end = farthest(&members[0].1);
    let other_end = farthest(&one_end);
    members
        .sort_by_cached_key(|member| ((distance(&member.1, &one_end) - distance(&member.1, &other_end)) * 1e6) as i64);
    let (near, far) = members.split_at_mut(members.len() / 2);
    let pair = Merge::Pair(join(near, merges), join(far, merges), distance(&one_end, &other_end) / 2.0);
    merges.push(pair);
    merges.len() - 1
}

/// Average linkage, by following a chain of nearest neighbours until two are each other's.
fn link(members: &[(Site, Signature)], merges: &mut Vec<Merge>) -> usize {
    let count = members.len();
    let mut distances = vec![0.0; count * count];
    for a in 0..count {
        for b in 0..a {
            distances[a * count + b] = distance(&members[a].1, &members[b].1);
            distances[b * count + a] = distances[a * count + b];
        }
    }
    // Per row of the matrix: its cluster among the merges, and how many sites that has.
    let mut rows: Vec<(usize, f32)> = (0..count).map(|row| (merges.len() + row, 1.0)).collect();
    merges.extend(members.iter().map(|member| Merge::Site(member.0)));
    let (mut alive, mut chain): (Vec<usize>, Vec<usize>) = ((0..count).collect(), Vec::new());
    while alive.len() > 1 {
        let last = chain.pop().unwrap_or(alive[0]);
        let (row, before) = (&distances[last * count..][..count], chain.last().copied());
        let mut nearest = before.unwrap_or(if alive[0] == last { alive[1] } else { alive[0] });
        for &other in alive.iter().filter(|&&other| other != last && !chain.contains(&other)) {
            nearest = if row[other] < row[nearest] { other } else { nearest };
        }
        if Some(nearest) != before {
            chain.extend([last, nearest]);
            continue;
        }
        chain.pop();
        merges.push(Merge::Pair(rows[last].0, rows[nearest].0, row[nearest]));
        alive.retain(|&other| other != nearest);
        let (size, other_size) = (rows[last].1, rows[nearest].1);
        for &other in &alive {
            let sum = size * distances[last * count + other] + other_size * distances[nearest * count + other];
            distances[last * count + other] = sum / (size + other_size);
            distances[other * count + last] = sum / (size + other_size);
        }
        rows[last] = (merges.len() - 1, size + other_size);
    }
    rows[alive[0]].0
}
