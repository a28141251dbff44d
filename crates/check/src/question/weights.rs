//! Demands as whole numbers of one unit.

use model::{Cost, Decimal, Instance, Total, Unit};

use crate::arithmetic::{Fraction, decade_of_float};

/// Demands are held exactly if they then add up to less than this.
const MOST_EXACT: Total = 10i128.pow(17);
/// Otherwise they are rounded, so that their sum has so many digits.
const ROUNDED_DIGITS: i32 = 15;

/// The weight of each client.
pub(super) struct DemandWeights {
    pub(super) unit: Unit,
    /// Per client. Only a client without demand has 0.
    pub(super) each: Vec<Cost>,
    /// How many were rounded, each by less than one unit.
    pub(super) rounded: usize,
}

impl DemandWeights {
    pub(super) fn new(instance: &Instance) -> Self {
        let demands: Vec<Decimal> = instance.clients().map(|client| instance.demand(client)).collect();
        let decimals = demands.iter().map(|demand| -demand.digits().1).fold(0, i32::max);
        let exact = Self::in_unit(&demands, decimals);
        if exact.total() < MOST_EXACT {
            return exact;
        }
        let sum = demands.iter().map(|demand| demand.to_f64()).sum();
        Self::in_unit(&demands, ROUNDED_DIGITS - decade_of_float(sum))
    }

    fn in_unit(demands: &[Decimal], decimals: i32) -> Self {
        let mut weights = Self { unit: Unit::new(decimals), each: Vec::new(), rounded: 0 };
        for &demand in demands {
            let (count, least) = (Fraction::in_unit(demand, decimals), demand.digits().0.signum());
            weights.each.push(count.nearest().clamp(least.into(), MOST_EXACT) as Cost);
            weights.rounded += usize::from(!count.is_whole());
        }
        weights
    }

    pub(super) fn total(&self) -> Total {
        self.each.iter().copied().map(Total::from).sum()
    }

    /// The most weight that may be left out when this share of it must be covered.
    pub(super) fn beyond_share(&self, share: Decimal) -> Total {
        let (total, (mantissa, exponent)) = (self.total(), share.digits());
        total - Fraction::new(total * Total::from(mantissa), exponent, 1).ceil()
    }
}
