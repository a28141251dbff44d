//! What the XML of an `.ods` file says besides its values.

use std::collections::HashMap;
use std::io::{BufReader, Cursor};

use calamine::Dimensions;
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::formatting::{At, Formatting, attribute, damaged};
use crate::text::{ReadError, limits};

pub(super) const CONTENT: &str = "content.xml";
/// A repeated text counts as one more cell for so many bytes, which is about what a cell takes.
const BYTES_A_CELL: u64 = 32;

/// No error, such as `#GETTING_DATA`, has more letters.
const LONGEST_ERROR: usize = 16;

/// One element, which may stand for many equal cells.
#[derive(Default)]
struct RepeatedCell {
    columns: u32,
    value: Option<String>,
    has_value: bool,
    is_formula: bool,
    has_paragraph: bool,
    shown: String,
    bytes: u64,
}

/// The sheet that is being passed through.
#[derive(Default)]
struct SheetScan {
    formatting: Formatting,
    at: At,
    /// How often the current row is repeated.
    rows: u32,
    /// The rows and columns up to the last cell that is not empty.
    extent: (u64, u64),
    repeated_text: u64,
}

fn count(element: &BytesStart<'_>, name: &str) -> u32 {
    attribute(element, name).and_then(|text| text.parse().ok()).unwrap_or(1).max(1)
}

/// Whether a cell shows an error such as `#N/A` or `Err:502`. `###` only says that its column is too narrow.
fn is_error(shown: &str) -> bool {
    shown.starts_with("Err:") || shown.strip_prefix('#').is_some_and(|rest| rest.starts_with(char::is_alphabetic))
}

impl SheetScan {
    fn cells(&self) -> u64 {
        self.extent.0.saturating_mul(self.extent.1).saturating_add(self.repeated_text / BYTES_A_CELL)
    }

    fn start_cell(&mut self, element: &BytesStart<'_>) -> RepeatedCell {
        let last = |first: u32, name| first.saturating_add(count(element, name) - 1);
        let end = (last(self.at.0, "table:number-rows-spanned"), last(self.at.1, "table:number-columns-spanned"));
        self.formatting.merged.extend((end != self.at).then_some(Dimensions { start: self.at, end }));
        RepeatedCell {
            columns: count(element, "table:number-columns-repeated"),
            value: attribute(element, "office:value"),
            has_value: element.attributes_raw().contains("value"),
            is_formula: attribute(element, "table:formula").is_some(),
            bytes: element.attributes_raw().len() as u64,
            ..RepeatedCell::default()
        }
    }

    /// `check` is given the cells of the sheet so far, before anything is kept for each of them.
    fn end_cell(&mut self, run: &RepeatedCell, check: impl Fn(u64) -> Result<(), ReadError>) -> Result<(), ReadError> {
        let (row, column) = self.at;
        let (rows, columns) = (row..row.saturating_add(self.rows), column..column.saturating_add(run.columns));
        self.at.1 = columns.end;
        if !run.has_value && !run.is_formula {
            return Ok(());
        }
        self.extent = (self.extent.0.max(rows.end.into()), self.extent.1.max(columns.end.into()));
        let copies = (u64::from(self.rows) * u64::from(run.columns)).saturating_sub(1);
        self.repeated_text = self.repeated_text.saturating_add(copies.saturating_mul(run.bytes));
        check(self.cells())?;
        let cells = rows.flat_map(|row| columns.clone().map(move |column| (row, column)));
        let is_zero = run.value.as_ref().is_none_or(|value| value.parse() == Ok(0.0));
        if run.is_formula && is_zero && !run.has_paragraph {
            self.formatting.uncalculated.extend(cells);
        } else if is_zero && run.value.is_some() && is_error(&run.shown) {
            self.formatting.errors.extend(cells.map(|at| (at, run.shown.chars().take(LONGEST_ERROR).collect())));
        } else if run.value.is_some() && run.shown.starts_with('0') && run.shown.parse::<u64>().is_ok() {
            self.formatting.digits.extend(cells.map(|at| (at, run.shown.len().min(u8::MAX.into()))));
        }
        Ok(())
    }
}

/// The formatting of each sheet. Repeated cells that would fill more memory than the file warrants are refused.
pub(super) fn formatting(bytes: &[u8]) -> Result<HashMap<String, Formatting>, ReadError> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut xml = quick_xml::Reader::from_reader(BufReader::new(archive.by_name(CONTENT).map_err(damaged)?));
    xml.config_mut().expand_empty_elements = true;
    let (mut all, mut earlier_cells, mut buffer) = (HashMap::new(), 0u64, Vec::new());
    let (mut name, mut scan, mut run) = (None, SheetScan::default(), RepeatedCell::default());
    loop {
        buffer.clear();
        match xml.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Start(element) => match element.name().as_ref() {
                "table:table" => name = attribute(&element, "table:name"),
                "table:table-row" => (scan.rows, scan.at.1) = (count(&element, "table:number-rows-repeated"), 0),
                "table:table-cell" | "table:covered-table-cell" => run = scan.start_cell(&element),
                "text:p" => (run.has_paragraph, run.shown) = (true, String::new()),
                "text:s" => run.bytes += u64::from(count(&element, "text:c")),
                _ => {}
            },
            Event::Text(text) if !text.trim().is_empty() => {
                run.shown = text.trim().to_owned();
                run.bytes += text.len() as u64;
            }
            Event::End(element) => match element.name().as_ref() {
                "table:table-cell" | "table:covered-table-cell" => {
                    let check =
                        |cells: u64| limits::check_sheet_cells(earlier_cells.saturating_add(cells), bytes.len());
                    scan.end_cell(&run, check)?;
                }
                "table:table-row" => scan.at.0 = scan.at.0.saturating_add(scan.rows),
                "table:table" => {
                    earlier_cells += scan.cells();
                    all.insert(name.take().unwrap_or_default(), std::mem::take(&mut scan).formatting);
                }
                _ => {}
            },
            Event::Eof if name.is_some() => return Err(damaged("a sheet is cut short")),
            Event::Eof => return Ok(all),
            _ => {}
        }
    }
}
