//! The ways to hold serving costs: a full matrix, a list of links, or coordinates.

use crate::buckets::keep_least;
use crate::capped::Capped;
use crate::geometry::Geometry;
use crate::index::{Client, Site};
use crate::link::Link;
use crate::unit::Cost;

/// Marks a forbidden link in a matrix.
pub(crate) const FORBIDDEN: Cost = Cost::MAX;

/// A search for one site in a list takes as long as reading so many of its links.
const LINKS_PER_SEARCH: usize = 32;

/// The serving costs of an instance, in the form that suits how they were given.
#[derive(Clone, Debug)]
pub(crate) enum Serving {
    /// One client's costs after another's.
    Matrix {
        sites: usize,
        costs: Vec<Cost>,
    },
    /// Client j's links, by site, are `links[starts[j]..starts[j + 1]]`.
    Listed {
        starts: Vec<usize>,
        links: Vec<Link>,
    },
    Geometric(Geometry),
    Capped(Capped),
}

impl Serving {
    /// The cost of a link, or `None` if it is forbidden.
    #[inline]
    pub(crate) fn cost(&self, site: Site, client: Client) -> Option<Cost> {
        let j = client.index();
        match self {
            Self::Matrix { sites, costs } => Some(costs[j * sites + site.index()]).filter(|&cost| cost != FORBIDDEN),
            Self::Listed { starts, links } => {
                let links = &links[starts[j]..starts[j + 1]];
                links.binary_search_by_key(&site, |link| link.site).ok().map(|found| links[found].cost)
            }
            Self::Geometric(geometry) => geometry.cost(site, client),
            Self::Capped(capped) => capped.cost(site, client),
        }
    }

    /// Visits a client's allowed links, in the order of their sites.
    #[inline]
    pub(crate) fn for_each_link(&self, sites: usize, client: Client, mut visit: impl FnMut(Link)) {
        let j = client.index();
        match self {
            Self::Matrix { costs, .. } => {
                for (i, &cost) in costs[j * sites..][..sites].iter().enumerate() {
                    if cost != FORBIDDEN {
                        visit(Link { cost, site: Site::new(i) });
                    }
                }
            }
            Self::Listed { starts, links } => links[starts[j]..starts[j + 1]].iter().copied().for_each(visit),
            Self::Geometric(geometry) => (0..sites)
                .map(Site::new)
                .filter_map(|site| Some(Link { cost: geometry.cost(site, client)?, site }))
                .for_each(visit),
            Self::Capped(capped) => (0..sites)
                .map(Site::new)
                .filter_map(|site| Some(Link { cost: capped.cost(site, client)?, site }))
                .for_each(visit),
        }
    }

    /// Fills `links` with a client's `count` cheapest, and returns the cost of the next if there is one.
    pub(crate) fn nearest(&self, sites: usize, client: Client, count: usize, links: &mut Vec<Link>) -> Option<Cost> {
        links.clear();
        match self {
            Self::Geometric(geometry) => geometry.nearest(None, client, count.min(sites) + 1, links),
            Self::Capped(capped) => {
                capped.nearest(None, client, count.min(sites) + 1, links);
                links.push(capped.extra_link(client));
            }
            _ => self.for_each_link(sites, client, |link| links.push(link)),
        }
        keep_cheapest(links, count)
    }

    /// Each client's cheapest link to any of `among`, which is sorted.
    pub(crate) fn cheapest(&self, sites: usize, among: &[Site]) -> Vec<Option<Link>> {
        match self {
            Self::Matrix { costs, .. } => {
                let cheapest = |costs: &[Cost]| {
                    let links = among.iter().map(|&site| Link { cost: costs[site.index()], site });
                    links.min_by_key(|link| link.cost).filter(|link| link.cost != FORBIDDEN)
                };
                costs.chunks_exact(sites).map(cheapest).collect()
            }
            Self::Listed { starts, links } => {
                let mut wanted = vec![false; sites];
                among.iter().for_each(|site| wanted[site.index()] = true);
                let cheapest = |row: &[usize]| {
                    let mut best = None;
                    for_each_among(&links[row[0]..row[1]], among, &wanted, |link| {
                        best = Some(best.unwrap_or(link).min(link))
                    });
                    best
                };
                starts.windows(2).map(cheapest).collect()
            }
            Self::Geometric(geometry) => geometry.cheapest(among),
            Self::Capped(capped) => capped.cheapest(among),
        }
    }
}

/// Visits those of a client's links that lead to these sites. `wanted` says per site whether it is one.
#[inline]
pub(crate) fn for_each_among(links: &[Link], among: &[Site], wanted: &[bool], visit: impl FnMut(Link)) {
    if links.len() == wanted.len() {
        among.iter().map(|site| links[site.index()]).for_each(visit);
    } else if among.len() * LINKS_PER_SEARCH < links.len() {
        let found = among.iter().filter_map(|site| links.binary_search_by_key(site, |link| link.site).ok());
        found.map(|place| links[place]).for_each(visit);
    } else {
        links.iter().copied().filter(|link| wanted[link.site.index()]).for_each(visit);
    }
}

/// Keeps the `count` cheapest links, by cost, and returns the cost of the next if there is one.
pub(crate) fn keep_cheapest(links: &mut Vec<Link>, count: usize) -> Option<Cost> {
    keep_least(links, count.saturating_add(1), |link| link.cost);
    if links.len() > count { links.pop().map(|next| next.cost) } else { None }
}
