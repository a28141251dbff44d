//! Letting clients go unserved: one more site, at no opening cost, serves each at the price of doing without.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::builder::Builder;
use crate::capped::Capped;
use crate::decimal::Decimal;
use crate::error::ModelError;
use crate::geometry::Geometry;
use crate::index::{Client, Site};
use crate::instance::{Data, Instance};
use crate::restrictions::Restrictions;
use crate::rounder::Rounder;
use crate::serving::Serving;
use crate::unit::{Cost, Total, Unit};

/// Up to so many pairs of a site and a client, links from coordinates are listed, which takes next to no time.
const MOST_LISTED_PAIRS: usize = 1 << 16;

impl Instance {
    /// The same costs with one more site, which comes last, opens at no cost, and serves a unit of demand at this
    /// price. Links that cost more than that site's are left out. It has no restrictions, and its unit holds the prices
    /// too.
    ///
    /// Capacities stay, and the new site's is unlimited. Where a site has a least load, no link is left out.
    #[doc(hidden)]
    pub fn with_site_for_unserved(&self, price: Decimal) -> Result<Self, ModelError> {
        let Some(held) = self.capacities() else { return self.with_priced_site(price, false) };
        let capacities = held.stated().with_unlimited_site(self.clients().map(|client| self.demand(client)));
        self.without_capacities().with_priced_site(price, held.has_min_loads())?.with_capacities(capacities)
    }

    fn with_priced_site(&self, price: Decimal, keeps_dear_links: bool) -> Result<Self, ModelError> {
        let prices: Vec<Decimal> = self.clients().map(|client| price.times(self.demand(client))).collect();
        let end = |&price: &Decimal| if keeps_dear_links { Cost::MAX } else { least_cost_above(price, self.unit()) };
        let ends: Vec<Cost> = prices.iter().map(end).collect();
        let stated = |site| self.stated_decimal(self.opening_cost(site), None, site);
        let opening: Vec<Decimal> = self.sites().map(stated).chain([0.into()]).collect();
        if let Serving::Geometric(geometry) = &self.data.serving
            && self.site_count().saturating_mul(self.client_count()) > MOST_LISTED_PAIRS
            && self.uses_last_decimal(&ends)
        {
            return Ok(self.capped(geometry, &opening, &prices, ends));
        }

        let mut links = Vec::new();
        for client in self.clients() {
            self.for_each_link_below(client, ends[client.index()], |site, cost| {
                links.push((site, client, self.stated_decimal(cost, Some(client), site)));
            });
            links.push((Site::new(self.site_count()), client, prices[client.index()]));
        }
        Builder::from_links(opening, self.client_count(), links).build()
    }

    fn for_each_link_below(&self, client: Client, end: Cost, mut visit: impl FnMut(Site, Cost)) {
        let Serving::Geometric(geometry) = &self.data.serving else {
            return self.for_each_link(client, |link| {
                if link.cost < end {
                    visit(link.site, link.cost);
                }
            });
        };
        geometry.for_each_floor_below(None, client, end, |link| {
            if let Some(cost) = geometry.cost(link.site, client).filter(|&cost| cost < end) {
                visit(link.site, cost);
            }
        });
    }

    /// Whether some link that is kept needs every decimal of the unit. Then the unit can be chosen without
    /// looking at the others. Nearly always the first client shows it.
    fn uses_last_decimal(&self, ends: &[Cost]) -> bool {
        let needs_it = |client: Client| {
            let mut found = false;
            self.for_each_link_below(client, ends[client.index()], |_, cost| found |= cost % 10 != 0);
            found
        };
        self.unit().decimals() == 0 || self.clients().any(needs_it)
    }

    /// The unit that a list of the links would get, which is the one that a certificate must have.
    fn unit_from_every_link(&self, opening: &[Decimal], prices: &[Decimal], ends: &[Cost]) -> Unit {
        let size = |cost: Decimal| if cost.is_negative() { None } else { cost.decade() };
        let mut needed = opening.iter().filter(|cost| cost.is_negative()).filter_map(|cost| cost.decade()).max();
        // Per decade, the link with the most decimals stands for all.
        let mut finest = BTreeMap::new();
        for client in self.clients() {
            let mut alone = size(prices[client.index()]);
            self.for_each_link_below(client, ends[client.index()], |site, cost| {
                let cost = Decimal::new(cost.into(), -self.unit().decimals());
                alone = alone.min(size(cost).max(size(opening[site.index()])));
                let kept = finest.entry(cost.decade()).or_insert(cost);
                if cost.decimals() > kept.decimals() {
                    *kept = cost;
                }
            });
            needed = needed.max(alone);
        }
        let costs = finest.values().chain(prices).chain(opening).copied();
        Unit::choose(costs, prices.len(), || Some(needed? + (2 * prices.len()).ilog10() as i32 + 1))
    }

    /// The instance without a list of links. Powers of ten stand for them, if some unit holds all costs exactly.
    fn capped(&self, geometry: &Geometry, opening: &[Decimal], prices: &[Decimal], ends: Vec<Cost>) -> Self {
        let (decimals, clients) = (self.unit().decimals(), self.client_count());
        let diameter = self.locations().map_or(0.0, |locations| locations.diameter());
        let dearest = |client: Client| geometry.cost_of_distance(diameter, client).min(ends[client.index()] - 1);
        let digits = self.clients().map(dearest).max().unwrap_or(1).max(1).ilog10() as i32;
        let links = (0..=digits).map(|power| Decimal::new(1, power - decimals));
        let costs = links.chain(prices.iter().copied()).chain(opening.iter().copied());
        let mut is_exact = true;
        let unit = Unit::choose(costs, clients, || {
            is_exact = false;
            None
        });
        let unit = if is_exact { unit } else { self.unit_from_every_link(opening, prices, &ends) };

        let (mut rounder, extra_site) = (Rounder::new(unit), Site::new(self.site_count()));
        let mut hold_price = |client: Client| rounder.hold(prices[client.index()], extra_site, Some(client));
        let prices = self.clients().map(&mut hold_price).collect();
        if unit.decimals() < decimals {
            rounder.rounded_terms = clients as Total;
        }
        let opening = (0..).zip(opening).map(|(site, &cost)| rounder.hold(cost, Site::new(site), None)).collect();
        rounder.oversized.sort_unstable_by_key(|entry| entry.0);
        let more_decimals = unit.decimals() - decimals;
        let data = Data {
            unit,
            tolerance: rounder.rounded_terms,
            step: 1,
            clients,
            opening,
            serving: Serving::Capped(Capped { geometry: geometry.clone(), extra_site, prices, ends, more_decimals }),
            oversized: rounder.oversized,
            idle_rates: Vec::new(),
            demands: None,
            site_labels: None,
            client_labels: None,
            locations: None,
            appearance: Default::default(),
        };
        Self { data: Arc::new(data), restrictions: Restrictions::default(), capacitated: None }
    }
}

/// The least count of the unit that is above a price of 0 or more, or the largest cost if there is none.
fn least_cost_above(price: Decimal, unit: Unit) -> Cost {
    let (mantissa, exponent) = price.digits();
    let shift = exponent + unit.decimals();
    let power = Cost::checked_pow(10, shift.unsigned_abs()).unwrap_or(Cost::MAX);
    let floor = if shift >= 0 { mantissa.saturating_mul(power) } else { mantissa / power };
    floor.saturating_add(1)
}
