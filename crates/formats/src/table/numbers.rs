//! Numbers as people write them: with a decimal point or comma, thousands separators and currency signs.
//!
//! `1,234` is either of two numbers. One table has one decimal mark, so any cell that can be read
//! in only one way settles all the others. If none does, the user must.

use model::Decimal;

use self::DecimalMark::{Comma, Point};
use super::grid::Cell;
use super::units::{Length, minutes};
use crate::text::{ReadError, quote};

/// Signs that may stand before or after a number.
const UNITS: [char; 7] = ['$', '€', '£', '¥', '₽', '₹', '°'];
/// What stands between thousands under either decimal mark.
const GAPS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];
/// What stands in place of the cost of a forbidden link.
const FORBIDDEN: [&str; 19] = [
    "", "inf", "+inf", "infinity", "∞", "na", "n/a", "nan", "null", "none", "#n/a", "<null>", "<na>", "nat", "\\n",
    "-", "--", "–", "—",
];

/// What stands before the fraction of a number in a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecimalMark {
    /// A point, as in 1,234.5.
    Point,
    /// A comma, as in 1.234,5.
    Comma,
}

/// The decimal mark of one table.
#[derive(Clone)]
pub(crate) struct Numbers {
    mark: DecimalMark,
    /// What settled the mark, if anything did.
    reason: Option<String>,
}

impl Numbers {
    /// Finds the mark from all the cells that should hold numbers. `degrees` are known to be below 1,000.
    pub(crate) fn settle<'a>(
        asked: Option<DecimalMark>,
        degrees: impl Iterator<Item = Cell<'a>>,
        others: impl Iterator<Item = Cell<'a>>,
    ) -> Result<Self, ReadError> {
        if let Some(mark) = asked {
            return Ok(Self { mark, reason: Some("--decimal".to_owned()) });
        }
        let cells = degrees.map(|cell| (cell, true)).chain(others.map(|cell| (cell, false)));
        let mut unclear = None;
        for (cell, is_small) in cells.filter(|(cell, _)| !cell.typed && cell.text.contains(['.', ','])) {
            let cell = Cell { text: Length::split(cell.text).map_or(cell.text, |(number, _)| number), ..cell };
            let has_point = cell.text.contains('.');
            let mark = match (parse(cell.text, Point), parse(cell.text, Comma)) {
                (None, None) => continue,
                (Some(_), None) => Point,
                (None, Some(_)) => Comma,
                _ if is_small && has_point => Point,
                _ if is_small => Comma,
                // Between commas, a point is the decimal mark unless another cell says otherwise.
                _ if has_point && cell.row.grid.separator() == Some(b',') => continue,
                (Some(one), Some(other)) => {
                    unclear.get_or_insert((cell, one, other));
                    continue;
                }
            };
            return Ok(Self { mark, reason: Some(format!("{} at {cell}", quote(cell.text))) });
        }
        match unclear {
            None => Ok(Self { mark: Point, reason: None }),
            Some((cell, one, other)) => Err(cell.error(format!(
                "{} is {one} with --decimal point and {other} with --decimal comma, and no other number shows \
                 which is meant; give one of these flags",
                quote(cell.text)
            ))),
        }
    }

    /// The number in a cell, if there is one.
    pub(crate) fn get(&self, cell: Cell<'_>) -> Option<Decimal> {
        if cell.typed { cell.text.parse().ok() } else { parse(cell.text, self.mark) }
    }

    /// The number in a cell. `what` says what it should be, as in "the demand".
    pub(crate) fn read(&self, cell: Cell<'_>, what: &str) -> Result<Decimal, ReadError> {
        cell.check_calculated()?;
        self.get(cell).ok_or_else(|| {
            let found = if cell.text.is_empty() { "an empty cell".to_owned() } else { quote(cell.text) };
            let (name, other) = if self.mark == Point { ("point", Comma) } else { ("comma", Point) };
            let reason = self.reason.as_ref().filter(|_| parse(cell.text, other).is_some());
            let hint = reason.map(|reason| format!("; the decimal mark is a {name}, going by {reason}"));
            cell.error(format!("expected a number for {what}, found {found}{}", hint.unwrap_or_default()))
        })
    }

    /// The number in a cell, unless it is negative.
    pub(crate) fn demand(&self, cell: Cell<'_>) -> Result<Decimal, ReadError> {
        let demand = self.read(cell, "the demand")?;
        if demand.is_negative() { Err(cell.error(format!("the demand is negative: {demand}"))) } else { Ok(demand) }
    }

    /// The mark for further cells of the same table: this one if anything has settled it, and else their own.
    pub(crate) fn or_settle<'a>(&self, cells: impl Iterator<Item = Cell<'a>>) -> Result<Self, ReadError> {
        if self.reason.is_some() { Ok(self.clone()) } else { Self::settle(None, std::iter::empty(), cells) }
    }
}

/// Whether a cell is a number under some decimal mark.
pub(crate) fn is_number(cell: Cell<'_>) -> bool {
    [Point, Comma].into_iter().any(|mark| parse(cell.text, mark).is_some())
}

/// Whether a cell can be no cost.
pub(crate) fn is_word(cell: Cell<'_>) -> bool {
    !is_number(cell) && !forbids(cell) && minutes(cell.text).is_none() && Length::split(cell.text).is_none()
}

/// Whether a cell is empty, or has some program's word for that.
pub(crate) fn forbids(cell: Cell<'_>) -> bool {
    FORBIDDEN.iter().any(|word| cell.text.eq_ignore_ascii_case(word))
}

fn parse(text: &str, mark: DecimalMark) -> Option<Decimal> {
    let (decimal, thousands) = if mark == Point { ('.', ',') } else { (',', '.') };
    if mark == Point || !text.contains('.') {
        let plain = text.parse().ok();
        if plain.is_some() || text.is_empty() {
            return plain;
        }
    }
    let is_unit = |c: char| UNITS.contains(&c) || c.is_whitespace();
    let text = text.trim_matches(is_unit);
    // Accountants put a negative number in brackets.
    let negated = text.strip_prefix(['-', '−']).or_else(|| text.strip_prefix('(')?.strip_suffix(')'));
    let sign = if negated.is_some() { "-" } else { "+" };
    let unsigned = negated.or(text.strip_prefix('+')).unwrap_or(text).trim_matches(is_unit);
    let (whole, fraction) = unsigned.split_once(decimal).map_or((unsigned, None), |(a, b)| (a, Some(b)));
    let groups: Vec<&str> = whole.split(|c| c == thousands || GAPS.contains(&c)).collect();
    if groups.len() > 1 && !are_thousands(&groups) {
        return None;
    }
    let point = if fraction.is_some() { "." } else { "" };
    format!("{sign}{}{point}{}", groups.concat(), fraction.unwrap_or_default()).parse().ok()
}

/// Whether digits are grouped as in 1,234,567 or, as in India, 12,34,567.
fn are_thousands(groups: &[&str]) -> bool {
    let [first, middle @ .., last] = groups else { return false };
    groups.iter().all(|group| group.bytes().all(|byte| byte.is_ascii_digit()))
        && (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && [2, 3].iter().any(|&size| middle.iter().all(|group| group.len() == size))
        && last.len() == 3
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_spelling_is_read_under_the_marks_that_allow_it() {
        let cases = [
            ("1,234", Some("1234"), Some("1.234")),
            ("1.234", Some("1.234"), Some("1234")),
            ("0,123", None, Some("0.123")),
            ("1234.567", Some("1234.567"), None),
            ("-$1,234.50", Some("-1234.5"), None),
            ("1.234.567,5 €", None, Some("1234567.5")),
            ("−1\u{202f}234", Some("-1234"), Some("-1234")),
            ("12,34,567", Some("1234567"), None),
            ("1,5E+03", None, Some("1500")),
            ("($12.50)", Some("-12.5"), None),
            ("1 2", None, None),
            ("1,2,3", None, None),
            ("--1", None, None),
            ("5%", None, None),
            ("-", None, None),
        ];
        for (text, point, comma) in cases {
            let read = |mark| parse(text, mark).map(|number| number.to_string());
            assert_eq!((read(Point).as_deref(), read(Comma).as_deref()), (point, comma), "{text}");
        }
    }
}
