//! The digits of a decimal number, for exact arithmetic in other crates.

use crate::decimal::Decimal;
use crate::unit::Unit;

impl Decimal {
    /// The number as mantissa × 10^exponent, with a mantissa of at most 18 digits.
    #[doc(hidden)]
    pub fn digits(self) -> (i64, i32) {
        let decimals = self.decimals().unwrap_or(0);
        (self.in_unit(Unit::new(decimals)).map_or(0, |count| count.0), -decimals)
    }
}
