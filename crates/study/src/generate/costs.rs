//! The costs of one random instance, any of which can be had without storing the matrix.
//!
//! The order of the draws is part of the promise that a seed keeps its instance: first the opening
//! costs, then what the family needs.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::generator::{Distribution, Generator};
use super::links;
use super::random::Random;

const GAP_LINK_COSTS: RangeInclusive<i64> = 0..=4;

pub(super) type Point = [i64; 2];

/// The costs of one seed.
pub(super) struct DrawnCosts {
    pub(super) opening: Vec<i64>,
    pub(super) serving: DrawnServing,
}

/// What the serving costs of one seed are computed from.
pub(super) enum DrawnServing {
    /// The cost of site i and client j is draw i × `clients` + j from `start` on.
    Uniform { start: Random, range: RangeInclusive<i64>, clients: usize, symmetric: bool },
    /// The costs are the rounded distances between these points.
    Planar { sites: Vec<Point>, clients: Vec<Point> },
    /// For each site its cheap links. The others cost `missing`.
    Sparse { links: Vec<BTreeMap<usize, i64>>, missing: i64 },
}

impl DrawnCosts {
    pub(super) fn draw(generator: &Generator, seed: u64) -> Self {
        let (sites, clients, range) = (generator.sites, generator.clients, generator.opening_range());
        let mut random = Random::new(seed);
        let opening = (0..sites).map(|_| random.within(&range)).collect();
        let serving = match generator.distribution {
            Distribution::Uniform(ref range) => {
                DrawnServing::Uniform { start: random, range: range.clone(), clients, symmetric: generator.symmetric }
            }
            Distribution::Planar { side, .. } => {
                let axis = 0..=i64::from(side);
                let mut points = |count| (0..count).map(|_| [random.within(&axis), random.within(&axis)]).collect();
                let at: Vec<Point> = points(sites);
                DrawnServing::Planar { clients: if sites == clients { at.clone() } else { points(clients) }, sites: at }
            }
            Distribution::Gap { class, links } => {
                let served = links::draw(class, sites, clients, links, &mut random);
                let mut price = |client| (client, random.within(&GAP_LINK_COSTS));
                let links = served.into_iter().map(|clients| clients.into_iter().map(&mut price).collect()).collect();
                // A power of ten above what one more site and a cheap link cost, so no good plan pays it.
                let missing = 10i64.pow((range.end().max(&0) + GAP_LINK_COSTS.end()).ilog10() + 2);
                DrawnServing::Sparse { links, missing }
            }
        };
        Self { opening, serving }
    }

    /// The cost of one link.
    pub(super) fn serving(&self, site: usize, client: usize) -> i64 {
        match &self.serving {
            DrawnServing::Uniform { start, range, clients, symmetric } => {
                let (i, j) = if *symmetric && client < site { (client, site) } else { (site, client) };
                start.after(i as u64 * *clients as u64 + j as u64).within(range)
            }
            DrawnServing::Planar { sites, clients } => {
                let [x, y] = [0, 1].map(|axis| sites[site][axis].abs_diff(clients[client][axis]));
                // The distance, rounded to the nearest whole number without floats.
                (4 * (x * x + y * y)).isqrt().div_ceil(2) as i64
            }
            DrawnServing::Sparse { links, missing } => *links[site].get(&client).unwrap_or(missing),
        }
    }
}
