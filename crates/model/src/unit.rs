//! Exact costs: every cost of an instance is a whole number of one unit, a power of ten.

use std::fmt;

/// One opening or serving cost, counted in the instance's [`Unit`].
pub type Cost = i64;

/// A sum of [`Cost`]s, wide enough that no sum overflows.
pub type Total = i128;

/// Costs are below 10^18 units in magnitude. A stand-in for infinity that is not is held as this.
pub(crate) const OVERSIZED: Cost = 2_000_000_000_000_000_000;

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
