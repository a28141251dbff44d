//! Demands as whole numbers of one unit.

use model::{Client, Decimal, Instance, Total, Unit};

use super::trip::{floor, nearest};

/// Demands are held exactly if they then add up to less than this, which the solver takes as a cost.
const MOST_EXACT: Total = 10i128.pow(17);
/// Otherwise their sum keeps so many digits: precision, against room for the solver's grid.
const ROUNDED_DIGITS: i32 = 15;

/// The *weight* of each client: its demand as a whole number, so that covered demand adds up exactly.
#[derive(Clone, Debug)]
pub(crate) struct Weights {
    pub(crate) unit: Unit,
    /// Per client. Only a client without demand has 0.
    each: Vec<i64>,
    pub(crate) total: Total,
    /// The most that rounding can have changed any sum.
    pub(crate) tolerance: Total,
}

impl Weights {
    pub(crate) fn new(instance: &Instance) -> Self {
        let demands: Vec<(i64, i32)> = instance.clients().map(|client| instance.demand(client).digits()).collect();
        let counts = |decimals: i32| {
            let count = move |&(size, exponent): &(i64, i32)| nearest(size.into(), 1, exponent + decimals);
            demands.iter().map(move |demand| count(demand).clamp(demand.0.signum().into(), MOST_EXACT))
        };
        let exact = demands.iter().map(|demand| -demand.1).fold(0, i32::max);
        let decimals = if counts(exact).sum::<Total>() < MOST_EXACT {
            exact
        } else {
            let sum: f64 = instance.clients().map(|client| instance.demand(client).to_f64()).sum();
            ROUNDED_DIGITS - Decimal::from_f64(sum).map_or(0, decade)
        };
        let each: Vec<i64> = counts(decimals).map(|count| count as i64).collect();
        let tolerance = demands.iter().filter(|demand| demand.0 != 0 && -demand.1 > decimals).count() as Total;
        Self { unit: Unit::new(decimals), total: each.iter().copied().map(Total::from).sum(), each, tolerance }
    }

    pub(crate) fn of(&self, client: Client) -> i64 {
        self.each[client.index()]
    }

    /// The weight of these clients together.
    pub(crate) fn sum(&self, clients: &[Client]) -> Total {
        clients.iter().map(|&client| Total::from(self.of(client))).sum()
    }

    /// The most that may be left out when this share must be covered, in a unit that is so many times as fine.
    pub(crate) fn beyond_share(&self, share: Option<Decimal>, fineness: Total) -> Total {
        let (total, (mantissa, exponent)) = (self.total * fineness, share.map_or((1, 0), Decimal::digits));
        total + floor(-Total::from(mantissa) * total, 1, exponent)
    }
}

/// The least power of ten above a number's size.
pub(super) fn decade(number: Decimal) -> i32 {
    let (mantissa, exponent) = number.digits();
    exponent + mantissa.unsigned_abs().checked_ilog10().map_or(0, |places| places as i32 + 1)
}
