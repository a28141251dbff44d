//! Numbers as the input wrote them, before the instance has chosen its unit.

use std::fmt;
use std::str::FromStr;

use crate::unit::{Amount, Unit};

/// The significant digits that a [`Decimal`] keeps.
const DIGITS: u32 = 18;
/// Powers of ten beyond this are not numbers that any program writes.
const LARGEST_EXPONENT: i64 = 400;

/// A decimal number of up to 18 significant digits. Longer ones are rounded, and remember it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Decimal {
    /// Has no trailing zero, so that equal numbers are equal here.
    mantissa: i64,
    exponent: i32,
    rounded: bool,
}

/// The text is not a finite decimal number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("not a finite number")]
pub struct NotANumber;

impl Decimal {
    /// The number `mantissa` × 10^`exponent`.
    #[inline]
    pub fn new(mantissa: i128, exponent: i32) -> Self {
        let (mut mantissa, mut exponent, mut rounded) = (mantissa, exponent, false);
        if mantissa.unsigned_abs() >= 10u128.pow(DIGITS) {
            let excess = mantissa.unsigned_abs().ilog10() + 1 - DIGITS;
            let divisor = 10i128.pow(excess);
            rounded = mantissa % divisor != 0;
            mantissa = divide_to_nearest(mantissa, divisor);
            exponent = exponent.saturating_add(excess as i32);
        }
        let mut mantissa = mantissa as i64;
        if mantissa == 0 {
            return Self::default();
        }
        while mantissa % 10 == 0 {
            mantissa /= 10;
            exponent = exponent.saturating_add(1);
        }
        Self { mantissa, exponent, rounded }
    }

    /// The shortest decimal that reads back as `value`, so 0.1 is one tenth. `None` unless finite.
    pub fn from_f64(value: f64) -> Option<Self> {
        if value.fract() == 0.0 && value.abs() < 9e15 {
            return Some(Self::from(value as i64));
        }
        format!("{value:e}").parse().ok()
    }

    /// The nearest float, give or take its last bit.
    pub fn to_f64(self) -> f64 {
        Unit::new(-self.exponent).amount(self.mantissa.into()).to_f64()
    }

    /// Whether the number is below zero.
    pub fn is_negative(self) -> bool {
        self.mantissa < 0
    }

    /// The product, rounded if it has more than 18 digits.
    #[must_use]
    pub fn times(self, other: Self) -> Self {
        let mantissa = i128::from(self.mantissa) * i128::from(other.mantissa);
        let mut product = Self::new(mantissa, self.exponent.saturating_add(other.exponent));
        product.rounded |= mantissa != 0 && (self.rounded || other.rounded);
        product
    }

    /// The quotient, if 18 digits hold it exactly. Zero divided by anything is zero.
    pub fn divided_exactly(self, divisor: Self) -> Option<Self> {
        if self.mantissa == 0 {
            return Some(self);
        }
        let by = i128::from(divisor.mantissa);
        let mut shifted = (0..=DIGITS + 2).map(|shift| (i128::from(self.mantissa) * 10i128.pow(shift), shift as i32));
        let (dividend, shift) = shifted.find(|(dividend, _)| dividend.checked_rem(by) == Some(0))?;
        let quotient = Self::new(dividend / by, self.exponent.checked_sub(divisor.exponent)?.checked_sub(shift)?);
        (!quotient.rounded).then_some(quotient)
    }

    /// The same number, in the coarsest unit that holds it.
    pub fn amount(self) -> Amount {
        Unit::new(-self.exponent).amount(self.mantissa.into())
    }

    /// The places after the point that it takes to write the number. Negative for 1200; `None` for 0.
    pub(crate) fn decimals(self) -> Option<i32> {
        (self.mantissa != 0).then_some(-self.exponent)
    }

    /// The least d for which the magnitude is below 10^d. `None` for 0.
    pub(crate) fn decade(self) -> Option<i32> {
        let digits = self.mantissa.unsigned_abs().checked_ilog10()? + 1;
        Some(self.exponent + digits as i32)
    }

    /// The nearest count of `unit`, and whether that is exact. `None` if it is beyond an `i64`.
    #[inline]
    pub(crate) fn in_unit(self, unit: Unit) -> Option<(i64, bool)> {
        let shift = self.exponent + unit.decimals();
        if self.mantissa == 0 {
            Some((0, true))
        } else if shift >= 0 {
            Some((self.mantissa.checked_mul(10i64.checked_pow(shift as u32)?)?, !self.rounded))
        } else {
            let divisor = 10i128.pow(shift.unsigned_abs().min(DIGITS + 2));
            Some((divide_to_nearest(self.mantissa.into(), divisor) as i64, false))
        }
    }
}

fn divide_to_nearest(value: i128, divisor: i128) -> i128 {
    let away = (value % divisor).abs() * 2 >= divisor;
    value / divisor + i128::from(away) * value.signum()
}

impl From<i64> for Decimal {
    fn from(value: i64) -> Self {
        Self::new(value.into(), 0)
    }
}

impl FromStr for Decimal {
    type Err = NotANumber;

    /// Reads `12`, `-0.5`, `7500.`, `.25` and `3.1e+06`.
    fn from_str(text: &str) -> Result<Self, NotANumber> {
        let negative = text.starts_with('-');
        let body = text.strip_prefix(['-', '+']).unwrap_or(text);
        let (mut mantissa, mut exponent) = (0i128, 0i64);
        let (mut any_digit, mut after_point, mut lost_digits) = (false, false, false);
        for (place, byte) in body.bytes().enumerate() {
            match byte {
                b'0'..=b'9' => {
                    any_digit = true;
                    exponent -= i64::from(after_point);
                    if mantissa < 10i128.pow(36) {
                        mantissa = mantissa * 10 + i128::from(byte - b'0');
                    } else {
                        exponent += 1;
                        lost_digits |= byte != b'0';
                    }
                }
                b'.' if !after_point => after_point = true,
                b'e' | b'E' => {
                    exponent += i64::from(body[place + 1..].parse::<i32>().map_err(|_| NotANumber)?);
                    break;
                }
                _ => return Err(NotANumber),
            }
        }
        if !any_digit || (mantissa != 0 && exponent.abs() > LARGEST_EXPONENT) {
            return Err(NotANumber);
        }
        let mut number = Self::new(if negative { -mantissa } else { mantissa }, exponent as i32);
        number.rounded |= lost_digits;
        Ok(number)
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.amount().fmt(f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_usual_spelling_is_read_exactly() {
        let cases = [
            ("7500.", "7500"),
            ("-.250", "-0.25"),
            ("+3.12775e+06", "3127750"),
            ("793439.56250", "793439.5625"),
            ("1E-3", "0.001"),
            ("-0", "0"),
            ("1000000000001", "1000000000001"),
        ];
        for (text, value) in cases {
            assert_eq!(text.parse::<Decimal>().unwrap().to_string(), value);
        }
    }

    #[test]
    fn words_and_fragments_are_not_numbers() {
        for text in ["", ".", "-", "1e", "e5", "1.2.3", "nan", "inf", "1,5", "--1", "1e999", "1é"] {
            assert_eq!(text.parse::<Decimal>(), Err(NotANumber), "{text}");
        }
    }

    #[test]
    fn digits_beyond_the_eighteenth_are_rounded_and_remembered() {
        let number: Decimal = "0.1234567890123456789".parse().unwrap();
        assert_eq!(number.in_unit(Unit::new(18)), Some((123_456_789_012_345_679, false)));
    }

    #[test]
    fn a_quotient_is_exact_or_absent() {
        assert_eq!(Decimal::from(3).divided_exactly(80.into()), Some(Decimal::new(375, -4)));
        assert_eq!(Decimal::from(1).divided_exactly(3.into()), None);
        assert_eq!(Decimal::from(1).divided_exactly(0.into()), None);
    }

    #[test]
    fn a_float_becomes_its_shortest_decimal() {
        assert_eq!(Decimal::from_f64(0.1), Some(Decimal::new(1, -1)));
        assert_eq!(Decimal::from_f64(f64::INFINITY), None);
    }
}
