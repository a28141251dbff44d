//! Exact costs: every cost of an instance is a whole number of one unit, a power of ten.

use std::collections::BTreeSet;
use std::fmt;

use crate::decimal::Decimal;

/// One opening or serving cost, counted in the instance's [`Unit`].
pub type Cost = i64;

/// A sum of [`Cost`]s, wide enough that no sum overflows.
pub type Total = i128;

/// Costs are below 10^18 units in magnitude. A stand-in for infinity that is not is held as this.
pub(crate) const OVERSIZED: Cost = 2_000_000_000_000_000_000;
/// The digits that a cost may have.
const DIGITS: i32 = 18;
/// A cost below 10^9 is never taken for a stand-in for infinity.
const ORDINARY_DECADE: i32 = 9;
/// A stand-in lies more than this many powers of ten above every ordinary cost.
const STAND_IN_JUMP: i32 = 3;

/// The unit 10^−decimals in which an instance counts its costs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Unit {
    decimals: i32,
}

impl Unit {
    /// The unit 10^−`decimals`.
    pub const fn new(decimals: i32) -> Self {
        Self { decimals }
    }

    /// The places after the decimal point. Negative for units above 1.
    pub const fn decimals(self) -> i32 {
        self.decimals
    }

    /// So many of this unit, ready to print.
    pub const fn amount(self, count: Total) -> Amount {
        Amount { count, unit: self }
    }

    /// The finest unit in which `terms` costs below 10^`decade` add up within a [`Cost`].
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

/// An exact quantity. It prints with every digit, and without an exponent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Amount {
    count: Total,
    unit: Unit,
}

impl Amount {
    /// The nearest float, give or take its last bit.
    pub fn to_f64(self) -> f64 {
        let (count, decimals) = (self.count as f64, self.unit.decimals);
        if self.count == 0 {
            0.0
        } else if decimals >= 0 {
            count / libm::exp10(decimals.into())
        } else {
            count * libm::exp10((-decimals).into())
        }
    }
}

impl fmt::Display for Amount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = self.count.unsigned_abs().to_string();
        let places = self.unit.decimals.unsigned_abs() as usize;
        let text = if self.count == 0 {
            digits
        } else if self.unit.decimals <= 0 {
            digits + &"0".repeat(places)
        } else {
            let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
            let (whole, fraction) = digits.split_at(digits.len() - places);
            match fraction.trim_end_matches('0') {
                "" => whole.to_owned(),
                fraction => format!("{whole}.{fraction}"),
            }
        };
        f.pad_integral(self.count >= 0, "", &text)
    }
}
