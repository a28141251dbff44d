//! Numbers for programs, with every digit, and for the eye.

use model::{Amount, Decimal, Total, Unit};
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

/// One of a column of costs of about the size of `typical`, all with equal decimals: cents, or four digits if that is
/// finer, but no more than the `held` ones.
pub fn in_column(amount: Amount, typical: Amount, held: i32) -> String {
    let wanted = (3.0 - typical.to_f64().abs().log10().floor()).clamp(2.0, 400.0) as i32;
    match held.clamp(0, wanted) as usize {
        0 if !amount.to_string().contains('.') => amount.to_string(),
        places => format!("{:.places$}", amount.to_f64()),
    }
}

/// "1 site", "2 sites".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Digits with a comma between the thousands.
pub fn grouped(number: impl ToString) -> String {
    let mut text = number.to_string();
    let (start, mut end) = (usize::from(text.starts_with('-')), text.find('.').unwrap_or(text.len()));
    while end > start + 3 {
        end -= 3;
        text.insert(end, ',');
    }
    text
}

/// An amount with so many decimals, or more if it would have fewer than three digits, and its thousands grouped.
pub fn rounded(amount: Amount, decimals: usize) -> String {
    let (exact, value) = (amount.to_string(), amount.to_f64());
    let Some((whole, fraction)) = exact.split_once('.') else { return grouped(exact) };
    let for_three_digits = (2.0 - value.abs().log10().floor()).clamp(0.0, 400.0) as usize;
    let places = decimals.max(for_three_digits.min(fraction.len()));
    // A float has no digits to spare for the decimals of so long a number.
    grouped(if whole.len() > 13 { whole.to_owned() } else { format!("{value:.places$}") })
}

/// One amount less another: exact, unless their digits lie too far apart.
pub fn difference(one: Amount, other: Amount) -> Amount {
    let texts = [one, other].map(|amount| amount.to_string());
    let [one_parts, other_parts] = texts.each_ref().map(|text| text.split_once('.').unwrap_or((text, "")));
    let places = one_parts.1.len().max(other_parts.1.len());
    let count = |(whole, fraction): (&str, &str)| format!("{whole}{fraction:0<places$}").parse::<Total>().ok();
    match count(one_parts).zip(count(other_parts)).and_then(|(one, other)| one.checked_sub(other)) {
        Some(count) => Unit::new(places as i32).amount(count),
        None => as_amount(one.to_f64() - other.to_f64()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn amount(text: &str) -> Amount {
        text.parse::<Decimal>().unwrap().amount()
    }

    #[test]
    fn rounding_keeps_whole_numbers_and_three_digits() {
        let cases = [
            ("425006971.9", 2, "425,006,971.90"),
            ("-123456", 2, "-123,456"),
            ("999.96", 1, "1,000.0"),
            ("0.0012345", 1, "0.00123"),
            ("1.5", 0, "1.5"),
            ("18014398509481986", 2, "18,014,398,509,481,986"),
        ];
        for (number, decimals, expected) in cases {
            assert_eq!(rounded(amount(number), decimals), expected);
        }
    }

    #[test]
    fn a_difference_is_exact_where_floats_are_not() {
        assert_eq!(difference(amount("9007199254740993"), amount("9007199254740992.5")).to_string(), "0.5");
        assert_eq!(difference(amount("-0.25"), amount("1")).to_string(), "-1.25");
    }
}
