//! A cost per unit of demand, as a decimal number that orders as an integer.

use model::{Amount, Decimal, Total, Unit};

/// The significant digits of a trip, which are those of a [`Decimal`].
pub(crate) const DIGITS: i32 = 18;
const SPAN: Total = 10i128.pow(DIGITS as u32);
/// No product or quotient of an instance's numbers has an exponent near this, or near its negative.
const FARTHEST_EXPONENT: i32 = 10_000;

/// A number of 18 digits. Longer ones are rounded up, so that comparing one with a limit is still exact.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Trip(pub(crate) Total);

impl Trip {
    pub(crate) const ZERO: Self = Self(0);
    /// The trip along a stand-in for infinity.
    pub(crate) const STAND_IN: Self = Self(2 * FARTHEST_EXPONENT as Total * SPAN + SPAN / 10);
    /// Every trip is shorter.
    pub(crate) const ENDLESS: Self = Self(Self::STAND_IN.0 + 1);

    /// `mantissa` × 10^`exponent`.
    pub(crate) fn new(mantissa: i128, exponent: i32) -> Self {
        let Some(places) = mantissa.unsigned_abs().checked_ilog10() else { return Self::ZERO };
        let shift = DIGITS - 1 - places as i32;
        let (size, exponent) = (floor(-mantissa, 1, shift).abs(), exponent - shift);
        let (size, exponent) = if size == SPAN { (size / 10, exponent + 1) } else { (size, exponent) };
        Self(mantissa.signum() * (Total::from(exponent + FARTHEST_EXPONENT) * SPAN + size))
    }

    pub(crate) fn of(number: Decimal) -> Self {
        let (mantissa, exponent) = number.digits();
        Self::new(mantissa.into(), exponent)
    }

    /// `count` × 10^`exponent` / `divisor`, for a divisor above 0.
    pub(crate) fn quotient(count: i64, exponent: i32, divisor: i64) -> Self {
        if divisor == 1 || count == 0 {
            return Self::new(count.into(), exponent);
        }
        let shift = 2 * DIGITS - count.unsigned_abs().ilog10() as i32;
        Self::new(-floor((-count).into(), divisor.into(), shift), exponent - shift)
    }

    /// Whether it is a number that [`new`](Self::new) can return, or one of the two above them.
    pub(crate) fn is_well_formed(self) -> bool {
        self == Self::ZERO || (self.0.unsigned_abs() <= Self::ENDLESS.0 as u128 && self.0.abs() % SPAN >= SPAN / 10)
    }

    /// The mantissa and the exponent.
    pub(crate) fn digits(self) -> (i128, i32) {
        (self.0 % SPAN, if self.0 == 0 { 0 } else { (self.0.abs() / SPAN) as i32 - FARTHEST_EXPONENT })
    }

    pub(crate) fn decimal(self) -> Decimal {
        let (mantissa, exponent) = self.digits();
        Decimal::new(mantissa, exponent)
    }

    /// The difference, to twice the digits of the larger.
    pub(crate) fn less(self, other: Self) -> Amount {
        let (own, other) = (self.digits(), other.digits());
        let largest = [own, other].iter().filter(|digits| digits.0 != 0).map(|digits| digits.1).max();
        let exponent = largest.unwrap_or(0) - DIGITS;
        Unit::new(-exponent).amount(floor(own.0, 1, own.1 - exponent) - floor(other.0, 1, other.1 - exponent))
    }
}

/// `count` × 10^`shift` / `divisor` rounded down, for a divisor above 0. It saturates beyond 10^20.
pub(crate) fn floor(count: i128, divisor: i128, shift: i32) -> i128 {
    let power = 10i128.checked_pow(shift.unsigned_abs()).unwrap_or(i128::MAX);
    let (count, divisor) =
        if shift >= 0 { (count.saturating_mul(power), divisor) } else { (count, divisor.saturating_mul(power)) };
    if divisor == 1 { count } else { count.div_euclid(divisor) }
}

/// As [`floor`], but to the nearest, with halves away from 0 as in an instance's costs.
pub(crate) fn nearest(count: i128, divisor: i128, shift: i32) -> i128 {
    count.signum() * (floor(2 * count.abs(), divisor, shift).saturating_add(1) / 2)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn trips_order_as_their_numbers_and_print_as_them() {
        let texts = ["-1000", "-2.5", "-0.001", "0", "0.3", "0.300000000000000001", "1", "9.99", "10", "1200"];
        let trips = texts.map(|text| Trip::of(text.parse().unwrap()));
        assert!(trips.is_sorted_by(|a, b| a < b));
        assert_eq!(trips.map(|trip| trip.decimal().to_string()), texts);
    }

    #[test]
    fn a_quotient_that_does_not_end_is_rounded_up() {
        let text = |count, divisor| Trip::quotient(count, 0, divisor).decimal().to_string();
        assert_eq!([text(1, 3), text(-1, 3), text(3, 8)], ["0.333333333333333334", "-0.333333333333333333", "0.375"]);
    }
}
