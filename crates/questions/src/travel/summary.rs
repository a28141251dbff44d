//! How far the demand travels in a plan.

use model::{Client, Decimal, Instance, Site, Total};

use super::ruler::Ruler;
use super::trip::Trip;

/// The trips of the demand that is served, weighted by it. A client without demand makes none.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Trips {
    /// The mean.
    pub mean: f64,
    /// The shortest trip that half of the demand does not exceed.
    pub median: Decimal,
    /// The shortest trip that nine tenths of the demand do not exceed.
    pub p90: Decimal,
    /// The longest.
    pub longest: Decimal,
    /// With a limit on trips: the share of all demand, served or not, that is within it.
    pub share_within: Option<f64>,
}

/// The trip along a link as users see it: along a stand-in for infinity, as that was stated.
pub(crate) fn stated_trip(instance: &Instance, ruler: &Ruler, site: Site, client: Client) -> Option<Decimal> {
    match ruler.trip_to(site, client)? {
        Trip::STAND_IN => {
            Decimal::from_f64(instance.stated_cost(site, client)?.to_f64() / instance.demand(client).to_f64())
        }
        trip => Some(trip.decimal()),
    }
}

impl Trips {
    /// From the trips with their weights, and the share that is within the limit. `None` if no demand is served.
    pub(crate) fn new(mut trips: Vec<(Trip, Total)>, share_within: Option<f64>) -> Option<Self> {
        trips.retain(|trip| trip.1 > 0);
        trips.sort_unstable();
        let served: Total = trips.iter().map(|trip| trip.1).sum();
        let travelled: f64 = trips.iter().map(|(trip, weight)| trip.decimal().to_f64() * *weight as f64).sum();
        let decile = |tenths: Total| {
            let mut sum = 0;
            let reached = trips.iter().find(|trip| {
                sum += trip.1;
                10 * sum >= tenths * served
            });
            reached.map(|trip| trip.0.decimal())
        };
        Some(Self {
            median: decile(5)?,
            p90: decile(9)?,
            longest: decile(10)?,
            mean: travelled / served as f64,
            share_within,
        })
    }
}
