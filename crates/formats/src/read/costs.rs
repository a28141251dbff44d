//! The serving costs of a draft, and forbidding some of them.

use std::cmp::Ordering;
use std::collections::HashSet;

use model::{Client, Decimal, Distances, Site};

/// The serving costs. `None` in a matrix forbids a link.
pub(crate) enum Costs {
    BySite(Vec<Option<Decimal>>),
    ByClient(Vec<Option<Decimal>>),
    Links(Vec<(Site, Client, Decimal)>),
    Distances(Distances),
}

impl Costs {
    /// Costs that are the distances themselves, until the options say otherwise.
    pub(crate) fn plain_distances() -> Self {
        Self::Distances(Distances::new(1.into(), None))
    }

    /// Allows these links at one cost where they are missing, and returns how many were.
    pub(crate) fn allow(
        &mut self,
        sites: usize,
        clients: usize,
        mut pairs: HashSet<(Site, Client)>,
        cost: Decimal,
    ) -> usize {
        let strides = if let Self::BySite(_) = self { (clients, 1) } else { (1, sites) };
        match self {
            Self::BySite(costs) | Self::ByClient(costs) => pairs.retain(|(site, client)| {
                let cell = &mut costs[site.index() * strides.0 + client.index() * strides.1];
                let was_missing = cell.is_none();
                cell.get_or_insert(cost);
                was_missing
            }),
            Self::Links(links) => {
                for &(site, client, _) in links.iter() {
                    pairs.remove(&(site, client));
                }
                links.extend(pairs.iter().map(|&(site, client)| (site, client, cost)));
            }
            Self::Distances(_) => pairs.clear(),
        }
        pairs.len()
    }

    /// Forbids the links that are given as numbers and fail the test.
    pub(crate) fn retain(&mut self, sites: usize, clients: usize, mut keep: impl FnMut(Site, Client, Decimal) -> bool) {
        let by_site = matches!(self, Self::BySite(_));
        match self {
            Self::BySite(costs) | Self::ByClient(costs) => {
                for (at, cost) in costs.iter_mut().enumerate() {
                    let (i, j) = if by_site { (at / clients, at % clients) } else { (at % sites, at / sites) };
                    *cost = cost.filter(|&cost| keep(Site::new(i), Client::new(j), cost));
                }
            }
            Self::Links(links) => links.retain(|&(site, client, cost)| keep(site, client, cost)),
            Self::Distances(_) => {}
        }
    }
}

/// Whether one number is above another, to the last digit.
pub(crate) fn exceeds(one: Decimal, other: Decimal) -> bool {
    /// Floats that differ by this share are ordered as their numbers are.
    const CLEARLY: f64 = 1e-12;
    let (a, b) = (one.to_f64(), other.to_f64());
    if one == other || (a - b).abs() > CLEARLY * b.abs() {
        return a > b;
    }
    let digits = |number: Decimal| {
        let text = number.to_string();
        (text.find('.').unwrap_or(text.len()), text)
    };
    digits(one).cmp(&digits(other)) == if other.is_negative() { Ordering::Less } else { Ordering::Greater }
}
