//! Trips as the whole numbers that a certificate states, which order as the trips do.
//!
//! A trip is rounded up to m × 10^e, where m has 18 digits. Its code is (e + 10000) × 10^18 + |m|, with the sign of m.

use model::{Decimal, Total};

use crate::arithmetic::{Fraction, digit_count};

pub(super) const TRIP_DIGITS: i32 = 18;
const BEYOND_MANTISSAS: Total = 10i128.pow(TRIP_DIGITS as u32);
const LEAST_MANTISSA: Total = BEYOND_MANTISSAS / 10;
const EXPONENT_BIAS: i32 = 10_000;

/// The code of the trip along a stand-in for infinity, which is above that of any other.
pub(super) const STAND_IN_TRIP: Total = 2 * EXPONENT_BIAS as Total * BEYOND_MANTISSAS + LEAST_MANTISSA;
/// The code that every trip is below.
pub(super) const BEYOND_ALL_TRIPS: Total = STAND_IN_TRIP + 1;

/// The code of `numerator` × 10^`exponent` / `denominator`. The numerator has up to 37 digits, and the denominator 18.
pub(super) fn code_of(numerator: i128, exponent: i32, denominator: i64) -> Total {
    if numerator == 0 {
        return 0;
    }
    // The quotient has a mantissa's digits, or one more, when it is shifted by so many places.
    let mut shift = TRIP_DIGITS - digit_count(numerator) + digit_count(denominator);
    loop {
        let mantissa = Fraction::new(numerator, shift, denominator).ceil();
        if mantissa.abs() < BEYOND_MANTISSAS {
            return mantissa.signum() * Total::from(exponent - shift + EXPONENT_BIAS) * BEYOND_MANTISSAS + mantissa;
        }
        shift -= 1;
    }
}

/// The trip that has this code, if one does.
pub(super) fn trip_of(code: Total) -> Option<Decimal> {
    if code == 0 {
        return Some(0.into());
    }
    let (mantissa, biased_exponent) = (code % BEYOND_MANTISSAS, code.abs() / BEYOND_MANTISSAS);
    let is_code = mantissa.abs() >= LEAST_MANTISSA && code.abs() <= BEYOND_ALL_TRIPS;
    is_code.then(|| Decimal::new(mantissa, biased_exponent as i32 - EXPONENT_BIAS))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn trips_are_rounded_up_and_their_codes_keep_their_order() {
        let nines = 10i128.pow(20) - 1;
        let trips = [
            ((-12, 2, 1), "-1200"),
            ((-1, 0, 3), "-0.333333333333333333"),
            ((0, 5, 7), "0"),
            ((1, 0, 3), "0.333333333333333334"),
            ((3, 0, 8), "0.375"),
            ((nines, -20, 1), "1"),
            ((99, 0, 11), "9"),
            ((10, 0, 1), "10"),
        ];
        let codes = trips.map(|((numerator, exponent, denominator), _)| code_of(numerator, exponent, denominator));
        assert!(codes.is_sorted_by(|a, b| a < b));
        assert_eq!(codes.map(|code| trip_of(code).unwrap().to_string()), trips.map(|trip| trip.1));
    }
}
