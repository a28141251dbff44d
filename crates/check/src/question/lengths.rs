//! The trip along each link: a client's cost per unit of demand.
//!
//! Each link has a whole *length*, and among the links of one client a longer one never has a shorter trip. Where costs
//! are given as numbers, the length is the cost. Where they follow from coordinates it is the distance, since a cost
//! is rounded after demand has multiplied it.

use model::{Builder, Client, Cost, Decimal, Distances, Instance, Locations, Metric, Site, Total};

use super::trip_code::{STAND_IN_TRIP, TRIP_DIGITS, code_of, trip_of};
use crate::arithmetic::{Fraction, STAND_IN, decade_of_float, digit_count};
use crate::network::{Method, Network};
use crate::rejection::{Rejection, Result};

/// A distance that is not whole keeps so many digits of the largest coordinate. Floats spoil the later ones.
const TRUSTED_DIGITS: i32 = 13;
/// The coordinates of the globe, in kilometres, have so many digits.
const DIGITS_OF_GLOBE: i32 = 4;

/// What lengths are.
#[derive(Clone, Copy)]
enum Lengths {
    /// Costs as they were stated.
    ExactCosts,
    /// Costs that may have been rounded.
    RoundedCosts,
    /// Distances, which cost `rate` for each unit of demand. So many of their last digits are noise.
    Distances { rate: Decimal, noise: i32, is_exact: bool },
}

/// The lengths and the trips of an instance's links.
pub(super) struct TripLengths {
    /// The instance's links and restrictions, with lengths for costs.
    pub(super) network: Network,
    lengths: Lengths,
    demands: Vec<Decimal>,
}

impl TripLengths {
    /// `network` is the instance under a certificate's restrictions.
    pub(super) fn new(instance: &Instance, network: &Network) -> Result<Self> {
        let demands = (0..instance.client_count()).map(|client| instance.demand(Client::new(client))).collect();
        let Some((distances, locations)) = instance.distances().zip(instance.locations()) else {
            let lengths = if instance.tolerance() == 0 { Lengths::ExactCosts } else { Lengths::RoundedCosts };
            return Ok(Self { network: network.clone(), lengths, demands });
        };
        let (free, as_they_are) =
            (vec![0.into(); instance.site_count()], Distances::new(1.into(), distances.max_distance));
        let measured = Builder::from_locations(free, locations.clone(), as_they_are).build().map_err(Rejection::new)?;
        let is_exact = measured.tolerance() == 0;
        let noise =
            if is_exact { 0 } else { digits_of_coordinates(locations) + measured.unit().decimals() - TRUSTED_DIGITS };
        Ok(Self {
            network: Network::given(&measured, network.method).restricted(network.restrictions.clone())?,
            lengths: Lengths::Distances {
                rate: distances.cost_per_distance,
                noise: noise.clamp(0, TRIP_DIGITS),
                is_exact,
            },
            demands,
        })
    }

    /// The code of the trip along a link of this length, for a client with demand.
    pub(super) fn trip(&self, client: usize, length: Cost) -> Total {
        if length >= STAND_IN {
            return STAND_IN_TRIP;
        }
        let (decimals, (demand, exponent)) = (self.network.unit.decimals(), self.demands[client].digits());
        let per_unit_of_demand = || code_of(length.into(), -decimals - exponent, demand);
        match self.lengths {
            Lengths::ExactCosts => per_unit_of_demand(),
            Lengths::RoundedCosts => self.shortened(client, length, per_unit_of_demand()),
            Lengths::Distances { rate, noise, .. } => {
                let (rate, exponent) = rate.digits();
                code_of(without_noise(length, noise) * i128::from(rate), exponent + noise - decimals, 1)
            }
        }
    }

    /// A trip to the fewest digits that still give this cost, since that is most likely the number that was stated.
    fn shortened(&self, client: usize, cost: Cost, code: Total) -> Total {
        let (mantissa, exponent) = trip_of(code).unwrap_or_default().digits();
        for dropped in (1..digit_count(mantissa)).rev() {
            let shorter = Fraction::new(mantissa, -dropped, 1).nearest();
            if self.rounded_cost(client, Decimal::new(shorter, exponent + dropped)) == cost.into() {
                return code_of(shorter, exponent + dropped, 1);
            }
        }
        code
    }

    /// The cost that the instance would hold for this trip.
    fn rounded_cost(&self, client: usize, trip: Decimal) -> i128 {
        Fraction::in_unit(trip.times(self.demands[client]), self.network.unit.decimals()).nearest()
    }

    /// Tells of a length whether its trip is within a limit. The limit is rounded as the lengths were.
    pub(super) fn is_within(&self, client: usize, limit: Decimal) -> impl Fn(Cost) -> bool + use<> {
        let (decimals, (size, exponent)) = (self.network.unit.decimals(), limit.digits());
        let (most, noise) = match self.lengths {
            Lengths::ExactCosts => {
                let (demand, places) = self.demands[client].digits();
                (Fraction::new(i128::from(size) * i128::from(demand), exponent + places + decimals, 1).floor(), 0)
            }
            Lengths::RoundedCosts => (self.rounded_cost(client, limit), 0),
            Lengths::Distances { rate, noise, is_exact } => match rate.digits() {
                (0, _) => (i128::MAX, 0),
                (rate, places) => {
                    let distance = Fraction::new(size, exponent - places + decimals - noise, rate);
                    (if is_exact { distance.floor() } else { distance.nearest() }, noise)
                }
            },
        };
        move |length| length < STAND_IN && without_noise(length, noise) <= most
    }

    /// The sites that may open and whose link to a client has a short length. All lengths below a short one are short.
    pub(super) fn sites_with(&self, client: usize, is_short: impl Fn(Cost) -> bool) -> Vec<Site> {
        let (mut sites, is_plain) = (Vec::new(), self.network.method == Method::Plain);
        let end = if is_plain { Cost::MAX } else { first_long_length(&is_short) };
        self.network.for_each_link_below(client, end, |link| {
            if !self.network.is_closed(link.site.index()) && (!is_plain || is_short(link.cost)) {
                sites.push(link.site);
            }
        });
        sites
    }
}

/// The least length that is not short, by bisection, or one above every length.
fn first_long_length(is_short: impl Fn(Cost) -> bool) -> Cost {
    let (mut low, mut high) = (-STAND_IN, STAND_IN + 1);
    while low < high {
        let middle = low + (high - low) / 2;
        if is_short(middle) { low = middle + 1 } else { high = middle }
    }
    low
}

/// A length without so many of its last digits, to the nearest.
fn without_noise(length: Cost, noise: i32) -> i128 {
    let step = Cost::pow(10, noise as u32);
    (length + step / 2).div_euclid(step).into()
}

/// The digits before the point of the largest coordinate.
fn digits_of_coordinates(locations: &Locations) -> i32 {
    if locations.metric == Metric::GreatCircle {
        return DIGITS_OF_GLOBE;
    }
    let coordinates = locations.sites.iter().chain(&locations.clients).flatten();
    decade_of_float(coordinates.map(|value| value.abs()).fold(0.0, f64::max))
}
