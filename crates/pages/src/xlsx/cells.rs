//! Cells of a workbook: text that stays text, and numbers that show as they do on the page.

use formats::report::layout::shortened;
use rust_xlsxwriter::{Format, Worksheet, XlsxError};

/// A cell holds 32,767 UTF-16 units, of which a mark for the cut takes one.
const LONGEST_TEXT: usize = 32_766;
/// A column shows no more decimals than this, however small its numbers are.
const MOST_DECIMALS: usize = 8;

pub(super) type Written = Result<(), XlsxError>;

/// A row and a column, counted from 0.
pub(super) type Address = (u32, u16);

/// Whether a spreadsheet would round this number.
pub(super) fn loses_digits(number: &str) -> bool {
    number.replace(['-', '.'], "").trim_matches('0').len() > f64::DIGITS as usize
}

/// How to show these numbers: whole if they all are, and otherwise with decimals enough for the largest.
pub(super) fn number_format<'a>(numbers: impl Iterator<Item = &'a str> + Clone, decimals: usize) -> String {
    let held = numbers.clone().filter_map(|number| Some(number.split_once('.')?.1.len())).max().unwrap_or(0);
    let largest = numbers.filter_map(|number| number.parse::<f64>().ok()).map(f64::abs).fold(0.0, f64::max);
    let for_three_digits = ((2.0 - largest.log10().floor()) as usize).min(held).min(MOST_DECIMALS);
    match if held == 0 { 0 } else { decimals.max(for_three_digits) } {
        0 => "#,##0".to_owned(),
        places => format!("#,##0.{}", "0".repeat(places)),
    }
}

/// Writes a number, or else its digits as text if it is too large for a spreadsheet.
pub(super) fn write_number(sheet: &mut Worksheet, (row, column): Address, digits: &str, format: &Format) -> Written {
    match digits.parse::<f64>() {
        Ok(number) if number.is_finite() => sheet.write_number_with_format(row, column, number, format).map(drop),
        _ => write_text(sheet, (row, column), digits, format),
    }
}

pub(super) fn write_text(sheet: &mut Worksheet, (row, column): Address, text: &str, format: &Format) -> Written {
    // XML has no way to write these two.
    let mut text = text.replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    if text.len() > LONGEST_TEXT && text.encode_utf16().count() > LONGEST_TEXT + 1 {
        // A character takes at most two units.
        text = shortened(&text, LONGEST_TEXT / 2);
    }
    // The writer takes a string in these tags for its own markup, unless it comes in pieces.
    if text.starts_with("<r>") && text.ends_with("</r>") {
        let (plain, (head, tail)) = (Format::new(), text.split_at(1));
        return sheet.write_rich_string_with_format(row, column, &[(&plain, head), (&plain, tail)], format).map(drop);
    }
    sheet.write_string_with_format(row, column, text, format).map(drop)
}

/// The format of the names above columns.
pub(super) fn header() -> Format {
    Format::new().set_bold().set_background_color("#E8EDF2")
}
