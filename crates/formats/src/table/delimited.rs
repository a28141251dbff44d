//! Text with commas, semicolons, tabs or bars between its cells.

use super::fields::Field;
use super::grid::{Grid, Saved};
use super::header::HEADER_ROWS;
use crate::text::{
    ReadError,
    csv::{self, Record},
};

/// Of those that fit equally well, the last is taken: a comma is the likeliest to be part of a cell.
const SEPARATORS: [u8; 4] = *b",|;\t";
/// The bytes in which the separator is looked for. More would hold more rows of a wide matrix, and take longer.
const SAMPLE: usize = 1 << 20;

pub(crate) fn read(text: &str, name: &str) -> Result<Grid, ReadError> {
    let declared = declared_separator(text);
    let separator = declared.or_else(|| SEPARATORS.into_iter().max_by_key(|&each| fit(text, each))).unwrap_or(b',');
    let mut grid = Grid::new(name.to_owned(), Saved::Text(separator));
    csv::read(text, separator, |line, cells| match declared {
        Some(_) if line == 1 => Ok(()),
        _ => cells.iter().enumerate().try_for_each(|(column, cell)| grid.push(line, column, cell, false)),
    })?;
    Ok(grid)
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
