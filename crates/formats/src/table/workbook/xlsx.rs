//! The cells of an `.xlsx` sheet, read as a stream.

use std::collections::HashMap;
use std::io::{BufReader, Cursor};

use calamine::{Data, Dimensions, Style, Xlsx};
use quick_xml::events::Event;
use zip::ZipArchive;

use super::formatting::{At, Sheet, attribute, damaged, padding};
use crate::text::ReadError;

type Book<'a> = Xlsx<Cursor<&'a [u8]>>;

/// Fills the sheet, and returns its merged cells.
pub(super) fn read(book: &mut Book, bytes: &[u8], name: &str, sheet: &mut Sheet) -> Result<Vec<Dimensions>, ReadError> {
    let (digits, has_placeholders) = (padded_cells(book, name)?, awaits_calculation(bytes).unwrap_or(false));
    let mut cells = book.worksheet_cells_reader(name).map_err(damaged)?;
    while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
        let value = Data::from(cell.value);
        let is_zero = match &value {
            Data::Float(number) => *number == 0.0,
            Data::DateTime(time) => time.as_f64() == 0.0,
            Data::String(text) => text.is_empty(),
            other => *other == Data::Int(0),
        };
        match cell.formula.is_some() && (value == Data::Empty || (has_placeholders && is_zero)) {
            true => sheet.push_uncalculated(cell.pos)?,
            false => sheet.push(cell.pos, &value, digits.get(&cell.pos).copied())?,
        }
    }
    drop(cells);
    book.merge_cells_by_sheet_name(name).map_err(damaged)
}

fn padded_cells(book: &mut Book, name: &str) -> Result<HashMap<At, usize>, ReadError> {
    let mut cells = book.worksheet_cells_reader(name).map_err(damaged)?;
    let digits = |style: &Style| padding(&style.number_format.as_ref()?.format_code);
    let styles: Vec<_> = cells.styles().iter().map(digits).collect();
    let mut padded = HashMap::new();
    if styles.iter().any(Option::is_some) {
        while let Some((row, column, style)) = cells.next_style_id().map_err(damaged)? {
            padded.extend(styles.get(style).copied().flatten().map(|digits| ((row, column), digits)));
        }
    }
    Ok(padded)
}

/// Libraries that cannot calculate store 0 for each formula, and ask the spreadsheet to calculate on loading.
fn awaits_calculation(bytes: &[u8]) -> Option<bool> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).ok()?;
    let mut xml = quick_xml::Reader::from_reader(BufReader::new(archive.by_name("xl/workbook.xml").ok()?));
    let mut buffer = Vec::new();
    loop {
        buffer.clear();
        match xml.read_event_into(&mut buffer).ok()? {
            Event::Start(element) | Event::Empty(element) if element.local_name().as_ref() == "calcPr" => {
                return Some(matches!(&attribute(&element, "fullCalcOnLoad")?[..], "1" | "true"));
            }
            Event::Eof => return None,
            _ => {}
        }
    }
}
