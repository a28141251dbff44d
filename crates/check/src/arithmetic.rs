//! Exact arithmetic with powers of ten.

use model::{Cost, Decimal, Total};

/// Stands for the cost of a plan that does not exist, and is above every other.
pub(crate) const INFINITE: Total = Total::MAX;
/// An instance holds a stated cost that is too large for its unit as this: a stand-in for infinity.
pub(crate) const STAND_IN: Cost = 2_000_000_000_000_000_000;

/// The number `numerator` × 10^`exponent` / `denominator`, to be rounded to a whole one.
///
/// Both parts are below 10^38 in size, and the denominator is from 1 to 10^18. A result beyond 10^20 in size is
/// not exact, but stays beyond that.
#[derive(Clone, Copy)]
pub(crate) struct Fraction {
    numerator: i128,
    denominator: i128,
}

impl Fraction {
    pub(crate) fn new(numerator: impl Into<i128>, exponent: i32, denominator: i64) -> Self {
        let (numerator, denominator) = (numerator.into(), i128::from(denominator));
        let power = 10i128.saturating_pow(exponent.unsigned_abs());
        if exponent >= 0 {
            Self { numerator: numerator.saturating_mul(power).max(-i128::MAX), denominator }
        } else {
            Self { numerator, denominator: denominator.saturating_mul(power) }
        }
    }

    /// A number as a count of the unit 10^−`decimals`.
    pub(crate) fn in_unit(number: Decimal, decimals: i32) -> Self {
        let (mantissa, exponent) = number.digits();
        Self::new(mantissa, exponent + decimals, 1)
    }

    pub(crate) fn is_whole(self) -> bool {
        self.numerator % self.denominator == 0
    }

    pub(crate) fn floor(self) -> i128 {
        self.numerator.div_euclid(self.denominator)
    }

    pub(crate) fn ceil(self) -> i128 {
        -(-self.numerator).div_euclid(self.denominator)
    }

    /// The nearest whole number, with halves away from 0.
    pub(crate) fn nearest(self) -> i128 {
        let (whole, rest) = (self.numerator / self.denominator, (self.numerator % self.denominator).abs());
        if rest >= self.denominator - rest { whole + self.numerator.signum() } else { whole }
    }
}

/// The number of digits of a whole number, of which 0 has none.
pub(crate) fn digit_count(number: impl Into<i128>) -> i32 {
    number.into().unsigned_abs().checked_ilog10().map_or(0, |places| places as i32 + 1)
}

/// The least d for which a number's size is below 10^d. `None` for 0.
pub(crate) fn decade(number: Decimal) -> Option<i32> {
    let (mantissa, exponent) = number.digits();
    (mantissa != 0).then(|| digit_count(mantissa) + exponent)
}

/// The [`decade`] of a float as it prints, or 0 if it has none.
pub(crate) fn decade_of_float(value: f64) -> i32 {
    Decimal::from_f64(value).and_then(decade).unwrap_or(0)
}

/// The greatest common divisor of a number that is not negative and any cost.
#[inline]
pub(crate) fn common_divisor(mut divisor: Cost, cost: Cost) -> Cost {
    let mut rest = cost.abs();
    while divisor != 1 && rest != 0 {
        (divisor, rest) = (rest, divisor % rest);
    }
    divisor
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fraction_rounds_down_up_and_to_the_nearest() {
        let rounded = |fraction: Fraction| [fraction.floor(), fraction.ceil(), fraction.nearest()];
        assert_eq!(rounded(Fraction::new(25, -1, 1)), [2, 3, 3]);
        assert_eq!(rounded(Fraction::new(-25, -1, 1)), [-3, -2, -3]);
        assert_eq!(rounded(Fraction::new(1, 2, 3)), [33, 34, 33]);
        assert_eq!(rounded(Fraction::new(12, 1, 4)), [30, 30, 30]);
        assert_eq!(rounded(Fraction::new(7, -500, 3)), [0, 1, 0]);
        assert!(rounded(Fraction::new(-7, 500, 3)).iter().all(|&value| value < -(10i128.pow(20))));
    }
}
