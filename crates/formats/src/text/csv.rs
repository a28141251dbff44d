//! The one reader and the one writer of text with separators between its cells.

use std::io::Read;

use csv::{ReaderBuilder, StringRecord};
use model::Decimal;

use super::error::ReadError;
use super::limits;

/// A spreadsheet runs a cell that begins with one of these, unless an apostrophe comes first.
const FORMULA_STARTS: [char; 4] = ['=', '+', '-', '@'];
/// A last row that is added to the text. An unclosed quote swallows it, and so gives itself away.
const LAST_ROW: &str = "\n\0";

/// The cells of one row.
pub(crate) struct Record(StringRecord);

impl Record {
    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    /// The cells, without the quotes that a space after the separator has hidden.
    pub(crate) fn iter(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(unquote)
    }

    /// A cell with every space and every inner quote.
    pub(crate) fn verbatim(&self, column: usize) -> Option<&str> {
        self.0.get(column)
    }
}

fn reader<R: Read>(source: R, separator: u8) -> csv::Reader<R> {
    ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(source)
}

/// Visits each row with its line, counted from 1.
pub(crate) fn read(
    text: &str,
    separator: u8,
    mut visit: impl FnMut(usize, &Record) -> Result<(), ReadError>,
) -> Result<(), ReadError> {
    for (line, number) in text.lines().zip(1..).filter(|(line, _)| line.len() > limits::PLACES) {
        let columns = line.bytes().filter(|&byte| byte == separator).count();
        limits::check(columns, limits::PLACES, "columns").map_err(|cause| ReadError::on_line(number, cause))?;
    }
    let mut reader = reader(text.as_bytes().chain(LAST_ROW.as_bytes()), separator);
    let (mut record, mut lines) = (Record(StringRecord::new()), Lines { text: text.as_bytes(), offset: 0, number: 1 });
    while reader.read_record(&mut record.0).map_err(ReadError::new)? {
        let number = lines.of_record_at(record.0.position().map_or(0, |position| position.byte() as usize));
        if (reader.position().byte() as usize) < text.len() + LAST_ROW.len() {
            visit(number, &record)?;
        } else if record.0.as_slice().ends_with(LAST_ROW) {
            return Err(ReadError::at(format_args!("row {number}"), "a quote is opened and never closed"));
        }
    }
    Ok(())
}

/// The rows of a text's beginning, whatever is wrong with them, to try a separator on.
pub(crate) fn sample(start: &[u8], separator: u8) -> impl Iterator<Item = Record> {
    reader(start, separator).into_records().flatten().map(Record)
}

/// A label without the apostrophe that [`label`] puts before it, if it has one.
pub(crate) fn unguarded(text: &str) -> Option<&str> {
    text.strip_prefix('\'').filter(|rest| rest.starts_with(FORMULA_STARTS) || rest.starts_with('\''))
}

/// A label after an apostrophe if a spreadsheet would run it, or if it could pass for another label
/// that has got one. No two labels give the same text.
pub(crate) fn guarded(text: &str) -> String {
    let is_formula = |text: &str| text.starts_with(['\t', '\r']) || text.trim_start().starts_with(FORMULA_STARTS);
    let looks_guarded = text.strip_prefix('\'').is_some_and(|rest| is_formula(rest) || rest.starts_with('\''));
    let needs_guard = looks_guarded || (is_formula(text) && text.parse::<Decimal>().is_err());
    if needs_guard { format!("'{text}") } else { text.to_owned() }
}

/// A label as a cell: [`guarded`], and in quotes if it needs them or `always_quoted` says so.
pub(crate) fn label(text: &str, always_quoted: bool) -> String {
    let quote = if always_quoted || text.contains([',', '"', '\r', '\n']) { "\"" } else { "" };
    format!("{quote}{}{quote}", guarded(text).replace('"', "\"\""))
}

/// Cells as a line. Each is a number, a [`label`] or empty.
pub(crate) fn line(cells: impl Iterator<Item = String>) -> String {
    cells.collect::<Vec<_>>().join(",") + "\n"
}

/// People type a space after the separator, which hides the quotes of `a, "b"` from the CSV reader.
fn unquote(cell: &str) -> &str {
    let inner = || cell.strip_prefix(' ')?.trim().strip_prefix('"')?.strip_suffix('"');
    inner().unwrap_or(cell)
}

/// Counts lines as an editor does, which the CSV reader does not around empty lines.
struct Lines<'a> {
    text: &'a [u8],
    offset: usize,
    /// The line at `offset`.
    number: usize,
}

impl Lines<'_> {
    fn of_record_at(&mut self, start: usize) -> usize {
        while let Some(&byte) = self.text.get(self.offset) {
            if self.offset >= start && !matches!(byte, b'\r' | b'\n') {
                break;
            }
            self.offset += 1;
            self.number += usize::from(byte == b'\n' || (byte == b'\r' && self.text.get(self.offset) != Some(&b'\n')));
        }
        self.number
    }
}
