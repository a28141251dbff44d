//! A table on a sheet of its own.

use std::ops::Range;

use formats::report::layout::width;
use rust_xlsxwriter::{Format, FormatAlign, FormatBorder, Worksheet, XlsxError};

use super::cells::{Written, header, loses_digits, number_format, write_number, write_text};
use crate::table::{Column, Kind, Table};

/// In characters: one long label should not push the other columns off the screen.
const WIDEST_COLUMN: usize = 50;
/// A spreadsheet's button for a filter covers so many characters of a heading.
const FILTER_WIDTH: usize = 4;

/// Writes some rows of a table. A column whose numbers have more digits than a spreadsheet keeps, before their point,
/// comes again at the right, as text.
pub(super) fn write_table(sheet: &mut Worksheet, table: &Table, rows: Range<usize>) -> Written {
    let is_long = |cell: &String| loses_digits(cell) && cell.find('.').unwrap_or(cell.len()) > 12;
    let has_long = |column: &&Column| column.heading.kind == Kind::Number && column.cells.iter().flatten().any(is_long);
    let plain = table.columns.iter().map(|column| (column, column.heading.unit.as_deref(), column.heading.kind));
    let exact = table.columns.iter().filter(has_long).map(|column| (column, Some("all digits"), Kind::Text));
    for (place, (column, unit, kind)) in (0..).zip(plain.chain(exact)) {
        let name = unit.map_or(column.heading.name.clone(), |unit| format!("{} ({unit})", column.heading.name));
        // A name stands over its cells, clear of the filter's button.
        let format = match kind {
            Kind::Text => header().set_align(FormatAlign::Left).set_indent(u8::from(place > 0)),
            _ => header().set_align(FormatAlign::Right).set_indent(2),
        };
        write_text(sheet, (0, place), &name, &format)?;
        let longest = write_column(sheet, place, column, kind, rows.clone())?;
        sheet.set_column_width(place, (longest.max(width(&name) + FILTER_WIDTH).min(WIDEST_COLUMN) + 1) as f64)?;
        sheet.autofilter(0, 0, rows.len() as u32, place)?;
    }
    sheet.set_landscape().set_print_fit_to_pages(1, 0).set_repeat_rows(0, 0)?.set_freeze_panes(1, 0).map(drop)
}

/// Writes the cells of a column, and its footer after an empty row, where sorting leaves it alone. Returns its width.
fn write_column(
    sheet: &mut Worksheet,
    place: u16,
    column: &Column,
    kind: Kind,
    rows: Range<usize>,
) -> Result<usize, XlsxError> {
    let footer = if rows.end == column.cells.len() { &column.footer[..] } else { &[] };
    let cells = &column.cells[rows];
    let pattern = match kind {
        Kind::Text => "@".to_owned(),
        Kind::Share | Kind::Ratio => "0.00%".to_owned(),
        Kind::Number => {
            number_format(cells.iter().chain(footer).flatten().map(String::as_str), column.heading.decimals)
        }
    };
    let decimals = pattern.find('.').map_or(0, |point| pattern.len() - point);
    let format = match kind {
        Kind::Text => Format::new().set_align(FormatAlign::Left).set_indent(u8::from(place > 0)),
        _ => Format::new().set_num_format(&pattern),
    };
    let summing = format.clone().set_bold().set_border_top(FormatBorder::Hair);
    let body = (1..).zip(cells).map(|(row, cell)| (row, cell, &format));
    let mut longest = 0;
    for (row, cell, format) in
        body.chain((cells.len() as u32 + 2..).zip(footer).map(|(row, cell)| (row, cell, &summing)))
    {
        let Some(cell) = cell else { continue };
        if kind == Kind::Text {
            write_text(sheet, (row, place), cell, format)?;
            longest = longest.max(width(cell) + 2);
        } else {
            write_number(sheet, (row, place), cell, format)?;
            longest = longest.max(cell.find('.').unwrap_or(cell.len()) * 4 / 3 + decimals + 2);
        }
    }
    Ok(longest)
}
