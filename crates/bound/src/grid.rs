//! The integers on which a bound is computed.
//!
//! Each client's cheapest link is taken off its costs. What is left is multiplied by 2^shift,
//! rounded *down* and cut off at a ceiling. No cost rises, so a bound on the grid is a bound.

use std::sync::Arc;

use model::{Client, Cost, Instance, Total};

/// A scale for the costs of one instance.
#[derive(Clone, Debug)]
pub struct Grid {
    base: Arc<[Cost]>,
    offset: Total,
    step: Total,
    shift: i32,
    ceiling: i64,
    /// The least excess over the base that lands on the ceiling.
    clipped: Cost,
}

impl Grid {
    /// `base` holds each client's cheapest link to a site that may open.
    pub(crate) fn new(instance: &Instance, base: Arc<[Cost]>, shift: i32, ceiling: i64) -> Self {
        let offset = base.iter().copied().map(Total::from).sum();
        let clipped = scale(ceiling.into(), -shift).saturating_add(1).min(Cost::MAX.into()) as Cost;
        Self { base, offset, step: instance.step().into(), shift, ceiling, clipped }
    }

    /// The same base on another scale.
    pub(crate) fn rescaled(&self, instance: &Instance, shift: i32, ceiling: i64) -> Self {
        Self::new(instance, Arc::clone(&self.base), shift, ceiling)
    }

    /// The largest shift at which `range` stays below `ceiling`.
    pub(crate) fn shift_for(range: f64, ceiling: i64) -> i32 {
        ((ceiling - 1) as f64 / range.max(1.0)).log2().floor() as i32
    }

    pub(crate) fn shift(&self) -> i32 {
        self.shift
    }

    /// Grid points in one unit of the instance.
    pub(crate) fn points_per_unit(&self) -> f64 {
        2f64.powi(self.shift)
    }

    /// Whether costs below the ceiling lose nothing.
    pub fn is_exact(&self) -> bool {
        self.shift >= 0 || self.step.trailing_zeros() >= self.shift.unsigned_abs()
    }

    /// The largest serving cost on the grid.
    pub fn ceiling(&self) -> i64 {
        self.ceiling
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

    /// A serving cost on the grid. Links to sites that may not open count as 0 at least.
    #[inline]
    pub fn link(&self, client: Client, cost: Cost) -> i64 {
        let excess = cost.saturating_sub(self.base(client)).clamp(0, self.clipped);
        (if self.shift >= 0 { excess << self.shift } else { excess >> -self.shift }).min(self.ceiling)
    }

    /// The least serving cost that is at least this on the grid, up to the ceiling.
    #[inline]
    pub(crate) fn cost(&self, client: Client, points: i64) -> Cost {
        let excess = -scale((-points).into(), -self.shift);
        (Total::from(self.base(client)) + excess).min(Cost::MAX.into()) as Cost
    }

    /// An opening cost on the grid, cut off at `most`.
    pub fn opening(&self, cost: Cost, most: i64) -> i64 {
        scale(cost.into(), self.shift).clamp(i64::MIN.into(), most.into()) as i64
    }

    /// The largest sum on the grid that leaves room for a plan below the cutoff, after `paid` for opening.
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
