//! Costs from coordinates, with one more site that serves every client at a price of its own.
//!
//! That site stands for going unserved. Listing the links that are cheaper than it would take gigabytes on a
//! large map, so they stay computed on demand, and are only carried over into the unit that also holds the prices.

use crate::decimal::Decimal;
use crate::geometry::Geometry;
use crate::index::{Client, Site};
use crate::link::Link;
use crate::tree::SiteTree;
use crate::unit::{Cost, OVERSIZED, Unit};

/// The links of a [`Geometry`] that cost no more than their client's price, and a link at that price.
#[derive(Clone, Debug)]
pub(crate) struct Capped {
    pub(crate) geometry: Geometry,
    /// The site after the geometry's last.
    pub(crate) extra_site: Site,
    /// Per client: the cost of its link to the extra site.
    pub(crate) prices: Vec<Cost>,
    /// Per client, in the geometry's unit: the cost from which a link is left out.
    pub(crate) ends: Vec<Cost>,
    /// The decimals that the unit has beyond the geometry's. It may have fewer.
    pub(crate) more_decimals: i32,
}

impl Capped {
    /// A link of the geometry as it is here, unless it is left out.
    #[inline]
    fn carry_over(&self, client: Client, link: Link) -> Option<Link> {
        if link.cost >= self.ends[client.index()] {
            return None;
        }
        Some(Link { cost: self.rescale(link.cost), ..link })
    }

    #[inline]
    fn rescale(&self, cost: Cost) -> Cost {
        if self.more_decimals == 0 {
            return cost;
        }
        let rescaled = Decimal::from(cost).in_unit(Unit::new(self.more_decimals));
        rescaled.map_or(OVERSIZED, |(cost, _)| cost.min(OVERSIZED))
    }

    /// A client's link to the extra site.
    pub(crate) fn extra_link(&self, client: Client) -> Link {
        Link { cost: self.prices[client.index()], site: self.extra_site }
    }

    /// The geometry's sites among these, which are in input order, and whether the extra one is among them too.
    pub(crate) fn split<'a>(&self, sites: &'a [Site]) -> (&'a [Site], bool) {
        match sites.split_last() {
            Some((&last, others)) if last == self.extra_site => (others, true),
            _ => (sites, false),
        }
    }

    /// The cost of a link, or `None` if it is forbidden or left out.
    #[inline]
    pub(crate) fn cost(&self, site: Site, client: Client) -> Option<Cost> {
        if site == self.extra_site {
            return Some(self.prices[client.index()]);
        }
        let cost = self.geometry.cost(site, client)?;
        self.carry_over(client, Link { cost, site }).map(|link| link.cost)
    }

    /// As [`Geometry::for_each_floor_below`], without the extra site.
    pub(crate) fn for_each_floor_below(
        &self,
        tree: Option<&SiteTree>,
        client: Client,
        end: Cost,
        mut visit: impl FnMut(Link),
    ) {
        let own_end = self.ends[client.index()];
        let scaled_back = Decimal::from(end).in_unit(Unit::new(-self.more_decimals));
        // One is added for the rounding, and a share for the digits that a decimal drops.
        let reach = scaled_back.map_or(Cost::MAX, |(end, _)| end.saturating_add((end.abs() >> 40) + 1));
        self.geometry.for_each_floor_below(tree, client, reach.min(own_end), |link| {
            // A floor is within a millionth of its cost. Near the cap, only the cost tells whether there is a link.
            let is_near_cap = link.cost >= own_end - (own_end >> 18) - 2;
            let floor = self.rescale(link.cost);
            if floor < end && !(is_near_cap && self.cost(link.site, client).is_none()) {
                visit(Link { cost: floor, ..link });
            }
        });
    }

    /// As [`Geometry::nearest`], without the extra site.
    pub(crate) fn nearest(&self, tree: Option<&SiteTree>, client: Client, count: usize, links: &mut Vec<Link>) {
        let mut near = Vec::new();
        self.geometry.nearest(tree, client, count, &mut near);
        links.extend(near.into_iter().filter_map(|link| self.carry_over(client, link)));
    }

    /// Each client's cheapest link to any of these sites, which are in input order.
    pub(crate) fn cheapest(&self, sites: &[Site]) -> Vec<Option<Link>> {
        let (sites, has_extra) = self.split(sites);
        let mut links = self.geometry.cheapest(sites);
        for (client, link) in (0..).map(Client::new).zip(&mut links) {
            let near = link.and_then(|link| self.carry_over(client, link));
            *link = near.into_iter().chain(has_extra.then(|| self.extra_link(client))).min();
        }
        links
    }
}
