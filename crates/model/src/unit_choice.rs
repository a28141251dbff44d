//! Choosing the unit in which an instance counts its costs.

use std::collections::BTreeSet;

use crate::decimal::Decimal;
use crate::unit::Unit;

/// The digits that a cost may have.
const DIGITS: i32 = 18;
/// A cost below 10^9 is never taken for a stand-in for infinity.
const ORDINARY_DECADE: i32 = 9;
/// A stand-in lies more than this many powers of ten above every ordinary cost.
const STAND_IN_JUMP: i32 = 3;

impl Unit {
    /// The finest unit in which `terms` costs below 10^`decade` add up within a [`Cost`](crate::unit::Cost).
    pub(crate) fn finest(decade: i32, terms: usize) -> Self {
        Self::new(DIGITS - decade - (terms.max(1).ilog10() as i32 + 1))
    }

    /// The unit for these costs: the one that holds them all exactly, if there is one.
    ///
    /// Otherwise stand-ins for infinity are set aside, and the rest are held exactly or else
    /// rounded. `needed` gives a decade that no sum in a good plan exceeds, so that nothing up to
    /// it is taken for a stand-in.
    pub(crate) fn choose(
        costs: impl Iterator<Item = Decimal> + Clone,
        terms: usize,
        needed: impl FnOnce() -> Option<i32>,
    ) -> Self {
        let exact_up_to = |top: i32| {
            let ordinary = costs.clone().filter(|cost| cost.decade() <= Some(top));
            let decimals = ordinary.filter_map(Decimal::decimals).max()?;
            [decimals.max(0), decimals].into_iter().find(|d| top + d <= DIGITS).map(Self::new)
        };
        let Some(largest) = costs.clone().filter_map(Decimal::decade).max() else {
            return Self::new(0);
        };
        if let Some(unit) = exact_up_to(largest) {
            return unit;
        }
        let decades: BTreeSet<i32> = costs.clone().filter_map(Decimal::decade).collect();
        let needed = needed().map(|decade| decade.min(largest));
        let top = decades.into_iter().fold(needed, |top, decade| match top {
            Some(top) if decade > ORDINARY_DECADE.max(top + STAND_IN_JUMP) => Some(top),
            _ => top.max(Some(decade)),
        });
        let top = top.unwrap_or(largest);
        exact_up_to(top).unwrap_or(Self::finest(top, terms))
    }
}
