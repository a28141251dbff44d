//! Reading the multipliers of a bound with rules.
//!
//! Any that are in range give a valid bound, at any node. So a fault here could not make a false proof pass.

use crate::duals::{MOST_POINTS, read_shift};
use crate::encoding::Decoder;
use crate::pricing::Pricer;
use crate::rejection::Result;

/// A dual for each client and a multiplier for each set, in points.
pub(super) struct StatedMultipliers {
    /// One unit of cost has 2^shift points.
    pub(super) shift: u32,
    /// Whether every cost counts as 0, so that a bound above 0 shows that there is no plan.
    pub(super) is_ray: bool,
    /// Whether the knapsack of sites takes them whole.
    pub(super) has_whole_sites: bool,
    /// Sets that a later branch adds have none, which counts as 0.
    pub(super) of_sets: Vec<i128>,
    pub(super) duals: Vec<i128>,
}

impl StatedMultipliers {
    /// Reads the content of a step `V`, or of a step `H` for a ray, at a node with so many sets.
    ///
    /// The sizes of all its numbers add up to less than 2^80 points. So does what any site collects.
    pub(super) fn read(pricer: &Pricer, sets: usize, is_ray: bool, input: &mut Decoder) -> Result<Self> {
        let stated_shift = read_shift(input)?;
        let (shift, coarser) = (stated_shift.max(0) as u32, (-stated_shift).max(0));
        let has_whole_sites = input.flag()?;
        let mut allowance = MOST_POINTS >> coarser;
        let mut read_points = || {
            let number = input.signed()?;
            allowance -= number.abs();
            input.require(allowance > 0, || "multipliers are so large that they could overflow".into())?;
            Ok(number << coarser)
        };
        let of_sets = (0..sets).map(|_| read_points()).collect::<Result<_>>()?;
        let mut duals = Vec::with_capacity(pricer.bases.len());
        for &base in &pricer.bases {
            duals.push(read_points()? + if is_ray { 0 } else { i128::from(base) << shift });
        }
        Ok(Self { shift, is_ray, has_whole_sites, of_sets, duals })
    }

    /// A cost in points.
    #[inline]
    pub(super) fn points(&self, cost: model::Cost) -> i128 {
        if self.is_ray { 0 } else { i128::from(cost) << self.shift }
    }

    /// The least whole cost that is at least so many points.
    pub(super) fn cost(&self, points: i128) -> model::Total {
        -(-points >> self.shift)
    }
}
