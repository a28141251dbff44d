//! Text with commas, semicolons, tabs or bars between its cells.

use std::collections::HashSet;

use super::fields::Field;
use super::grid::{Cell, Grid, Remark, Saved};
use super::header::HEADER_ROWS;
use super::numbers::is_word;
use crate::text::{
    ReadError,
    csv::{self, Record},
};

/// The separators that are tried. Of those that fit equally well,
/// the last is taken: a comma is the likeliest to be part of a cell.
const SEPARATORS: [u8; 4] = *b",|;\t";
/// The bytes in which the separator is looked for. More would hold more rows of a wide matrix, and take longer.
const SAMPLE: usize = 1 << 20;

/// Reads a text by the separator that it declares, or else by the one that fits it best.
pub(crate) fn read(text: &str, name: &str) -> Result<Grid, ReadError> {
    let declared = declared_separator(text);
    let first_line = text.lines().next().unwrap_or_default().trim_end();
    let is_quoted = first_line.starts_with('"') && first_line.ends_with('"');
    // R's `write.table` puts spaces between quoted names.
    let is_spaced = is_quoted
        && first_line.contains("\" \"")
        && first_line.split('"').step_by(2).all(|gap| gap.trim_matches(' ').is_empty());
    let separator = declared
        .or(is_spaced.then_some(b' '))
        .or_else(|| SEPARATORS.into_iter().max_by_key(|&each| fit(text, each)))
        .unwrap_or(b',');
    let mut grid = Grid::new(name.to_owned(), Saved::Text(separator));
    csv::read(text, separator, |line, cells| match declared {
        Some(_) if line == 1 => Ok(()),
        _ => cells.iter().enumerate().try_for_each(|(column, cell)| grid.push(line, column, cell, false)),
    })?;
    let header = grid.rows().next();
    if let Some(header) = header.filter(|_| lacks_corner(&grid, is_quoted)) {
        let headings: Vec<String> =
            [""].into_iter().chain(header.entries().map(|cell| cell.text)).map(str::to_owned).collect();
        grid.rewrite_row(header.number(), &headings)?;
        let message = "the header is one cell short, so the first column is taken as the names of the rows";
        grid.remarks.push(Remark::Note(message.to_owned()));
    }
    Ok(grid)
}

/// Whether the header leaves out the cell above the names of the rows, as R writes it.
///
/// A separator inside a name or a number also makes a row too long, and a header may lack its last cell instead.
fn lacks_corner(grid: &Grid, is_quoted: bool) -> bool {
    let Some(header) = grid.rows().next() else { return false };
    let (body, width) = (grid.rows_below(header), header.width());
    let is_one_short = body.clone().all(|row| row.width() == width + 1) && body.clone().any(|row| row.filled() > width);
    let mut seen = HashSet::new();
    if !is_one_short || header.entries().count() < width || !body.clone().all(|row| seen.insert(row.cell(0).text)) {
        return false;
    }
    let column = |column: usize| body.clone().map(move |row| row.cell(column));
    let is_numbered = column(0).all(|cell| cell.text.parse::<u32>().is_ok());
    let has_usual_name = |cell: Cell| Field::named(cell.text).is_some();
    let names_labels = Field::named(header.cell(0).text).is_some_and(Field::holds_labels);
    if is_numbered && (is_quoted || column(1).all(is_word)) {
        return true;
    }
    let commas_may_be_decimal =
        grid.separator() == Some(b',') && !is_quoted && (width < 3 || header.entries().any(has_usual_name));
    !names_labels && !commas_may_be_decimal && !column(1).any(is_word)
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
    let rows: Vec<_> = csv::sample(sample, separator).take(HEADER_ROWS).collect();
    let names = |row: &Record| row.iter().filter(|cell| Field::named(cell).is_some()).count();
    let alike = |row: &Record| rows.iter().filter(|other| other.len() == row.len()).count();
    let split = rows.iter().filter(|row| row.len() > 1);
    match split.clone().map(alike).max() {
        Some(alike) => (split.map(names).max().unwrap_or(0), alike),
        // A lone column is split by nothing, which beats splitting its labels at their commas.
        None => (rows.iter().map(names).max().unwrap_or(0), 0),
    }
}
