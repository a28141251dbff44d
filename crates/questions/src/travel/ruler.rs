//! The trip along each link.
//!
//! A link has a whole *length*, which grows with its trip among the links of one client. So a limit on trips
//! becomes one limit on lengths for each client, and no link needs a division. Where costs are given as
//! numbers, a length is the cost. Where they follow from coordinates it is the distance, since the cost
//! has been rounded after demand multiplied it.

use model::{Among, Builder, Client, Cost, Decimal, Instance, Link, Locations, Metric, Site};

use super::trip::{DIGITS, Trip, floor, nearest};
use super::weights::decade;
use crate::error::Result;

/// A length from this on is a stand-in for infinity, which is within no limit.
const STAND_IN: Cost = 2_000_000_000_000_000_000;
/// A distance keeps so many digits of the largest coordinate. Floats spoil later ones: from 0.1 to 0.4 is 0.3.
const TRUSTED_DIGITS: i32 = 13;
/// Distances on the globe come from coordinates in space, in kilometres below this power of ten.
const GLOBE_DECADE: i32 = 4;

/// What the lengths of links are.
#[derive(Clone, Copy, Debug)]
enum Kind {
    /// Lengths are costs, which are as they were stated.
    Costs,
    /// Lengths are costs that may have been rounded.
    RoundedCosts,
    /// Lengths are distances, of which so many last digits are noise.
    Distances { rate: Decimal, noise: i32 },
}

/// Measures the links of one instance, and turns lengths into trips and back.
#[derive(Clone, Debug)]
pub(crate) struct Ruler {
    instance: Instance,
    /// The same links, with lengths for costs.
    lengths: Instance,
    /// Of those, the links to sites that may open.
    available: Among,
    kind: Kind,
}

impl Ruler {
    /// Measures by distance where costs follow from coordinates, and otherwise by cost.
    pub(crate) fn new(instance: &Instance) -> Result<Self> {
        let instance = &instance.without_capacities();
        let Some((mut distances, locations)) = instance.distances().zip(instance.locations()) else {
            return Ok(Self::by_costs(instance));
        };
        let rate = std::mem::replace(&mut distances.cost_per_distance, 1.into());
        let free = vec![Decimal::default(); instance.site_count()];
        let lengths = Builder::from_locations(free, locations.clone(), distances).build()?;
        let noise = if lengths.tolerance() == 0 { 0 } else { last_digit(locations) + lengths.unit().decimals() };
        Ok(Self::of_lengths(instance, lengths, Kind::Distances { rate, noise: noise.clamp(0, DIGITS) }))
    }

    /// Takes each link's cost for its length.
    pub(crate) fn by_costs(instance: &Instance) -> Self {
        let instance = &instance.without_capacities();
        let kind = if instance.tolerance() == 0 { Kind::Costs } else { Kind::RoundedCosts };
        Self::of_lengths(instance, instance.clone(), kind)
    }

    fn of_lengths(instance: &Instance, lengths: Instance, kind: Kind) -> Self {
        let available = Among::new(&lengths, instance.available_sites());
        Self { instance: instance.clone(), lengths, available, kind }
    }

    /// The length of a link, unless it is forbidden.
    pub(crate) fn length(&self, site: Site, client: Client) -> Option<Cost> {
        self.lengths.cost(site, client)
    }

    /// Each client's shortest link to these sites, which are in input order, with its length for its cost.
    pub(crate) fn shortest(&self, sites: &[Site]) -> Vec<Option<Link>> {
        if sites.is_empty() { vec![None; self.instance.client_count()] } else { self.lengths.cheapest_links(sites) }
    }

    /// The links to sites that may open, with lengths for costs.
    pub(crate) fn available(&self) -> &Among {
        &self.available
    }

    /// Whether it is plain that no link is forbidden.
    pub(crate) fn has_all_links(&self) -> bool {
        self.instance.distances().is_some_and(|distances| distances.max_distance.is_none())
    }

    /// Visits a client's links to sites that may open, up to this length, in any order.
    pub(crate) fn for_each_up_to(&self, client: Client, limit: Cost, mut visit: impl FnMut(Site, Cost)) {
        let has_floors = matches!(self.kind, Kind::Distances { .. });
        self.available.for_each_floor_below(client, limit.saturating_add(1), |link| {
            let length = if has_floors { self.length(link.site, client) } else { Some(link.cost) };
            if let Some(length) = length.filter(|&length| length <= limit) {
                visit(link.site, length);
            }
        });
    }

    /// The links of a client with demand whose trip is shorter than `end`, in any order.
    pub(crate) fn shorter_than(&self, client: Client, end: Trip) -> Vec<(Trip, Site)> {
        // The limit only spares work, so it is generous.
        let limit = if end >= Trip::STAND_IN { STAND_IN } else { self.limit(client, end.decimal()) };
        let mut links = Vec::new();
        self.for_each_up_to(client, limit + (limit.abs() >> 30) + 2, |site, length| {
            let trip = self.trip(client, length);
            if trip < end {
                links.push((trip, site));
            }
        });
        links
    }

    /// The greatest length of a link whose trip is within the limit, for a client with demand.
    pub(crate) fn limit(&self, client: Client, within: Decimal) -> Cost {
        let (decimals, demand) = (self.lengths.unit().decimals(), self.instance.demand(client));
        let (size, exponent) = within.digits();
        let limit = match self.kind {
            Kind::Costs => {
                let (demand, places) = demand.digits();
                floor(i128::from(size) * i128::from(demand), 1, exponent + places + decimals)
            }
            Kind::RoundedCosts => self.rounded_cost(within, demand),
            Kind::Distances { rate, noise } => match rate.digits() {
                (0, _) => i128::MAX,
                (rate, places) => {
                    let round = if self.lengths.tolerance() == 0 { floor } else { nearest };
                    let (steps, step) =
                        (round(size.into(), rate.into(), exponent - places + decimals - noise), ten(noise));
                    steps.saturating_mul(step).saturating_add((step - 1) / 2)
                }
            },
        };
        limit.clamp((-STAND_IN).into(), (STAND_IN - 1).into()) as Cost
    }

    /// The cost that the instance would hold for this trip.
    fn rounded_cost(&self, trip: Decimal, demand: Decimal) -> i128 {
        let (size, exponent) = trip.times(demand).digits();
        nearest(size.into(), 1, exponent + self.lengths.unit().decimals())
    }

    /// The trip along a link of this length, for a client with demand.
    pub(crate) fn trip(&self, client: Client, length: Cost) -> Trip {
        let (decimals, demand) = (self.lengths.unit().decimals(), self.instance.demand(client));
        let quotient = || {
            let (demand, places) = demand.digits();
            Trip::quotient(length, -decimals - places, demand.max(1))
        };
        match self.kind {
            _ if length >= STAND_IN => Trip::STAND_IN,
            Kind::Costs => quotient(),
            // The number of fewest digits that has this cost is most likely the one that was stated.
            Kind::RoundedCosts => {
                let (size, exponent) = quotient().digits();
                let mut cut = (0..DIGITS).rev().map(|cut| Decimal::new(nearest(size, 1, -cut), exponent + cut));
                cut.find(|&trip| self.rounded_cost(trip, demand) == length.into()).map_or_else(quotient, Trip::of)
            }
            Kind::Distances { rate, noise } => {
                let (rate, places) = rate.digits();
                let steps = (length + ten(noise) as Cost / 2) / ten(noise) as Cost;
                Trip::new(i128::from(steps) * i128::from(rate), places + noise - decimals)
            }
        }
    }

    /// The trip along any link. `None` if it is forbidden, or its client has no demand and no cost per unit.
    pub(crate) fn trip_to(&self, site: Site, client: Client) -> Option<Trip> {
        let is_idle = self.instance.demand(client) == Decimal::default();
        if is_idle && !matches!(self.kind, Kind::Distances { .. }) {
            return self.instance.idle_rate(site, client).map(Trip::of);
        }
        Some(self.trip(client, self.length(site, client)?))
    }
}

fn ten(power: i32) -> i128 {
    10i128.pow(power as u32)
}

/// The power of ten of the last digit of a distance that can be trusted.
fn last_digit(locations: &Locations) -> i32 {
    let coordinates = locations.sites.iter().chain(&locations.clients).flatten();
    let largest = coordinates.fold(0.0, |largest: f64, value| largest.max(value.abs()));
    let is_globe = locations.metric == Metric::GreatCircle;
    (if is_globe { GLOBE_DECADE } else { Decimal::from_f64(largest).map_or(0, decade) }) - TRUSTED_DIGITS
}
