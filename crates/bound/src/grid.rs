//! The fixed-point integers in which a bound is computed.
//!
//! A bound that was summed in floats could exceed the optimum by a rounding error, and prune it. So every bound is
//! summed in integers, on a *grid*: each client's cheapest link, its *base*, is taken off its costs, and what is left
//! is multiplied by 2^shift, rounded *down* and cut off at the grid's *maximum*. No cost rises, so a bound on the grid
//! is a true bound. A positive shift lets duals take fractions of the instance's unit, and a negative one fits large
//! costs into few bits.

use std::sync::Arc;

use model::{Client, Cost, Instance, Total};

/// The map from one instance's costs to integer grid points.
#[derive(Clone, Debug)]
pub struct CostGrid {
    /// Per client: its cheapest link to a site that may open.
    base: Arc<[Cost]>,
    /// The bases, added up.
    offset: Total,
    /// The greatest common divisor of the instance's costs.
    step: Total,
    /// One unit of the instance is 2^shift points.
    shift: i32,
    /// The most points that a link costs.
    maximum: i64,
    /// The least excess over the base that lands on the maximum.
    clipped: Cost,
}

impl CostGrid {
    /// A grid above `base`, which holds each client's cheapest link to a site that may open.
    pub(crate) fn new(instance: &Instance, base: Arc<[Cost]>, shift: i32, maximum: i64) -> Self {
        let offset = base.iter().copied().map(Total::from).sum();
        let clipped = scale(maximum.into(), -shift).saturating_add(1).min(Cost::MAX.into()) as Cost;
        Self { base, offset, step: instance.step().into(), shift, maximum, clipped }
    }

    /// A grid with the same bases, and another shift and maximum.
    pub(crate) fn rescaled(&self, instance: &Instance, shift: i32, maximum: i64) -> Self {
        Self::new(instance, Arc::clone(&self.base), shift, maximum)
    }

    /// The largest shift at which `range` stays below `maximum`.
    pub(crate) fn shift_for(range: f64, maximum: i64) -> i32 {
        ((maximum - 1) as f64 / range.max(1.0)).log2().floor() as i32
    }

    /// The power of two by which costs are multiplied.
    pub(crate) fn shift(&self) -> i32 {
        self.shift
    }

    /// Grid points in one unit of the instance.
    pub(crate) fn points_per_unit(&self) -> f64 {
        2f64.powi(self.shift)
    }

    /// Whether every cost below the maximum lands on a grid point without rounding.
    pub fn is_exact(&self) -> bool {
        self.shift >= 0 || self.step.trailing_zeros() >= self.shift.unsigned_abs()
    }

    /// The largest serving cost on the grid.
    pub fn maximum(&self) -> i64 {
        self.maximum
    }

    /// The cost of a client's cheapest link.
    #[inline]
    pub fn base(&self, client: Client) -> Cost {
        self.base[client.index()]
    }

    /// The cost of serving every client by its cheapest link.
    pub fn offset(&self) -> Total {
        self.offset
    }

    /// A serving cost on the grid. A link below its client's base, to a site that may not open, counts as 0.
    #[inline]
    pub fn link(&self, client: Client, cost: Cost) -> i64 {
        let excess = cost.saturating_sub(self.base(client)).clamp(0, self.clipped);
        (if self.shift >= 0 { excess << self.shift } else { excess >> -self.shift }).min(self.maximum)
    }

    /// The least serving cost that takes at least `points` on the grid, which must not exceed the maximum.
    #[inline]
    pub(crate) fn cost(&self, client: Client, points: i64) -> Cost {
        let excess = -scale((-points).into(), -self.shift);
        (Total::from(self.base(client)) + excess).min(Cost::MAX.into()) as Cost
    }

    /// An opening cost on the grid, cut off at `most`.
    pub fn opening(&self, cost: Cost, most: i64) -> i64 {
        scale(cost.into(), self.shift).clamp(i64::MIN.into(), most.into()) as i64
    }

    /// The largest sum on the grid that leaves room for a plan below the cutoff, when open sites have cost `paid`.
    /// A bound above it prunes.
    #[inline]
    pub fn limit(&self, cutoff: Total, paid: Total) -> Total {
        scale(cutoff - self.step - self.offset - paid, self.shift)
    }

    /// The least whole cost that a sum on the grid proves. It exceeds cutoff − step exactly when
    /// the sum exceeds the [limit](Self::limit).
    #[inline]
    pub(crate) fn bound(&self, sum: Total, paid: Total) -> Total {
        self.offset + paid - scale(-sum, -self.shift)
    }
}

/// `value` × 2^`shift`, rounded down.
#[inline]
fn scale(value: Total, shift: i32) -> Total {
    if shift >= 0 { value.saturating_mul(1 << shift) } else { value >> -shift }
}
