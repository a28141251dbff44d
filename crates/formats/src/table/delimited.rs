//! Text with commas, semicolons, tabs or bars between its cells.

use std::io::Read;

use csv::{ReaderBuilder, StringRecord};

use super::columns::{Field, HEADER_ROWS};
use super::grid::Grid;
use crate::error::ReadError;
use crate::limits;

/// Of those that fit equally well, the last is taken: a comma is the likeliest to be part of a cell.
const SEPARATORS: [u8; 4] = *b",|;\t";
/// The bytes in which the separator is looked for.
const SAMPLE: usize = 1 << 20;
/// A last row that is added to the text. An unclosed quote swallows it, and so gives itself away.
const LAST_ROW: &str = "\n\0";

pub(super) fn read(text: &str, name: &str) -> Result<Grid, ReadError> {
    let declared = declared_separator(text);
    let separator = declared.or_else(|| SEPARATORS.into_iter().max_by_key(|&each| fit(text, each))).unwrap_or(b',');
    for (line, number) in text.lines().zip(1..).filter(|(line, _)| line.len() > limits::PLACES) {
        let columns = line.bytes().filter(|&byte| byte == separator).count();
        limits::check(columns, limits::PLACES, "columns").map_err(|cause| ReadError::on_line(number, cause))?;
    }

    let mut grid = Grid::new(name.to_owned(), Some(separator));
    let mut reader = reader(text.as_bytes().chain(LAST_ROW.as_bytes()), separator);
    let (mut record, mut lines) = (StringRecord::new(), Lines { text: text.as_bytes(), offset: 0, number: 1 });
    while reader.read_record(&mut record).map_err(ReadError::new)? {
        let number = lines.of_record_at(record.position().map_or(0, |position| position.byte() as usize));
        if reader.position().byte() as usize == text.len() + LAST_ROW.len() {
            if record.as_slice().ends_with(LAST_ROW) {
                return Err(ReadError::at(format_args!("row {number}"), "a quote is opened and never closed"));
            }
        } else if declared.is_none() || number > 1 {
            record.iter().enumerate().try_for_each(|(column, cell)| grid.push(number, column, unquote(cell), false))?;
        }
    }
    Ok(grid)
}

fn reader<R: Read>(source: R, separator: u8) -> csv::Reader<R> {
    ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(source)
}

/// Excel's first line `sep=;`.
fn declared_separator(text: &str) -> Option<u8> {
    match text.lines().next()?.trim_matches('"').as_bytes() {
        [start @ .., b'=', separator] if start.eq_ignore_ascii_case(b"sep") => Some(*separator),
        _ => None,
    }
}

/// How well a separator splits the first rows: into how many known names, and into how many rows of one width.
fn fit(text: &str, separator: u8) -> (usize, usize) {
    let sample = &text.as_bytes()[..text.len().min(SAMPLE)];
    let rows: Vec<_> = reader(sample, separator).into_records().take(HEADER_ROWS).flatten().collect();
    let names = |row: &StringRecord| row.iter().filter(|cell| Field::named(cell).is_some()).count();
    let alike = |row: &StringRecord| rows.iter().filter(|other| other.len() == row.len()).count();
    let split = rows.iter().filter(|row| row.len() > 1);
    match split.clone().map(alike).max() {
        Some(alike) => (split.map(names).max().unwrap_or(0), alike),
        // A lone column is split by nothing, which beats splitting its labels at their commas.
        None => (rows.iter().map(names).max().unwrap_or(0), 0),
    }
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
