//! The costs of one random instance, any of which can be had without storing the matrix.
//!
//! The order of the draws is part of the promise that a seed keeps its instance: first the opening
//! costs, then what the family needs.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::generator::{Family, Generator};
use super::links;
use super::random::Random;

const GAP_LINK_COSTS: RangeInclusive<i64> = 0..=4;

pub(super) type Point = [i64; 2];

pub(super) struct Costs {
    pub(super) opening: Vec<i64>,
    pub(super) serving: Serving,
}

pub(super) enum Serving {
    /// The cost of site i and client j is draw i × `clients` + j from `start` on.
    Uniform {
        start: Random,
        range: RangeInclusive<i64>,
        clients: usize,
        symmetric: bool,
    },
    Planar {
        sites: Vec<Point>,
        clients: Vec<Point>,
    },
    /// For each site its cheap links. The others cost `missing`.
    Sparse {
        links: Vec<BTreeMap<usize, i64>>,
        missing: i64,
    },
}

impl Costs {
    pub(super) fn draw(generator: &Generator, seed: u64) -> Self {
        let (sites, clients, range) = (generator.sites, generator.clients, generator.opening_range());
        let mut random = Random::new(seed);
        let opening = (0..sites).map(|_| random.within(&range)).collect();
        let serving = match generator.family {
            Family::Uniform(ref range) => {
                Serving::Uniform { start: random, range: range.clone(), clients, symmetric: generator.symmetric }
            }
            Family::Planar { side, .. } => {
                let axis = 0..=i64::from(side);
                let mut points = |count| (0..count).map(|_| [random.within(&axis), random.within(&axis)]).collect();
                let at: Vec<Point> = points(sites);
                Serving::Planar { clients: if sites == clients { at.clone() } else { points(clients) }, sites: at }
            }
            Family::Gap { class, links } => {
                let served = links::draw(class, sites, clients, links, &mut random);
                let mut price = |client| (client, random.within(&GAP_LINK_COSTS));
                let links = served.into_iter().map(|clients| clients.into_iter().map(&mut price).collect()).collect();
                // A power of ten above what one more site and a cheap link cost, so no good plan pays it.
                let missing = 10i64.pow((range.end().max(&0) + GAP_LINK_COSTS.end()).ilog10() + 2);
                Serving::Sparse { links, missing }
            }
        };
        Self { opening, serving }
    }

    pub(super) fn serving(&self, site: usize, client: usize) -> i64 {
        match &self.serving {
            Serving::Uniform { start, range, clients, symmetric } => {
                let (i, j) = if *symmetric && client < site { (client, site) } else { (site, client) };
                start.after(i as u64 * *clients as u64 + j as u64).within(range)
            }
            Serving::Planar { sites, clients } => {
                let [x, y] = [0, 1].map(|axis| sites[site][axis].abs_diff(clients[client][axis]));
                (4 * (x * x + y * y)).isqrt().div_ceil(2) as i64
            }
            Serving::Sparse { links, missing } => *links[site].get(&client).unwrap_or(missing),
        }
    }
}
