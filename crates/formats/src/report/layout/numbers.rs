//! Numbers for programs, with every digit, and for the eye.

use model::{Amount, Decimal};
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

/// A JSON number with every digit.
#[derive(Clone, Copy, Debug)]
pub struct Exact(pub Amount);

impl Serialize for Exact {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        RawValue::from_string(self.0.to_string()).map_err(serde::ser::Error::custom)?.serialize(serializer)
    }
}

/// An object as JSON on one line.
pub fn json_line(object: &impl Serialize) -> String {
    serde_json::to_string(object).expect("strings and numbers always serialise") + "\n"
}

/// A float without the noise in its last digits.
pub fn tidy(value: f64) -> f64 {
    format!("{value:.11e}").parse().unwrap_or(value)
}

/// A float as the shortest decimal number that gives it. One that is not finite is 0.
pub fn as_amount(value: f64) -> Amount {
    Decimal::from_f64(value).unwrap_or_default().amount()
}

/// An amount for the eye: exact if that takes few decimals, and otherwise to cents or six digits.
pub fn brief(amount: Amount) -> String {
    let (exact, value) = (amount.to_string(), amount.to_f64());
    let places = (5.0 - value.abs().log10().floor()).clamp(2.0, 400.0) as usize;
    match exact.split_once('.') {
        Some((_, fraction)) if fraction.len() > places => format!("{value:.places$}"),
        _ => exact,
    }
}

/// "1 site", "2 sites".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
