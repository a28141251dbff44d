//! The cells of one table as text, each knowing its place for messages.

use std::fmt::{self, Display};

use crate::text::{ReadError, csv, limits};

/// The cells of the largest matrix, with its labels, opening costs and demands.
const CELLS: usize = limits::COSTS + 4 * limits::PLACES;

/// Drops outer spaces, the invisible ones included.
pub(crate) fn trim(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}'))
}

/// What follows the address of a formula that has no result.
const UNCALCULATED: &str = ", never calculated)";

/// What stands in the cell of a formula that has no result. It is neither a number nor empty.
pub(super) fn uncalculated(number: usize, column: usize) -> String {
    format!("=({}{number}{UNCALCULATED}", letters(column))
}

/// A column as a spreadsheet names it.
fn letters(column: usize) -> String {
    let (mut letters, mut rest) = (String::new(), column + 1);
    while rest > 0 {
        letters.insert(0, char::from(b'A' + ((rest - 1) % 26) as u8));
        rest = (rest - 1) / 26;
    }
    letters
}

/// What a table was saved as.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Saved {
    /// Text with this separator between its cells.
    Text(u8),
    /// A sheet of a workbook.
    Sheet,
    /// A layer of a GIS, whose first row is its header.
    Features,
    /// This part of a router's reply, whose rows and columns have no labels of their own.
    Reply(&'static str),
}

/// What the reader of a format has to say about a table, should that table be used.
pub(crate) enum Remark {
    /// Something that could change the answer.
    Warning(String),
    /// A choice that is right for most files.
    Note(String),
    /// A part of the file that is not read, as in "the field `info`".
    Unused(String),
}

/// The rows of a table that are not empty. All text lies in one string, since a matrix has millions of cells.
pub(crate) struct Grid {
    /// The file, and the sheet if it has sheets.
    pub(crate) name: String,
    pub(crate) saved: Saved,
    /// The column of a matrix that numbers its rows, which has been added because the file has no labels for them.
    pub(crate) number_column: Option<usize>,
    /// The column of a layer's or a data frame's own geometry.
    pub(crate) shape_column: Option<usize>,
    /// The coordinate system of that geometry, as the file states it.
    pub(crate) crs: Option<String>,
    /// Where a router's reply says that its sources and its destinations are, as longitude and latitude.
    pub(crate) waypoints: [Vec<[f64; 2]>; 2],
    pub(crate) remarks: Vec<Remark>,
    text: String,
    /// Cell k is `text[bounds[k]..bounds[k + 1]]`.
    bounds: Vec<u32>,
    /// Per cell: whether a workbook holds it as a number, so that no local spelling applies.
    typed: Vec<bool>,
    rows: Vec<Span>,
}

/// Where the cells of one row are stored.
#[derive(Clone, Copy)]
struct Span {
    /// The number of the row, as an editor or a spreadsheet counts.
    number: u32,
    first_cell: u32,
    /// The cells up to the last that is not empty.
    filled: u32,
    /// The cells that the file has, empty ones included.
    width: u32,
}

impl Grid {
    pub(crate) fn new(name: String, saved: Saved) -> Self {
        Self {
            name,
            saved,
            number_column: None,
            shape_column: None,
            crs: None,
            waypoints: Default::default(),
            remarks: Vec::new(),
            text: String::new(),
            bounds: vec![0],
            typed: Vec::new(),
            rows: Vec::new(),
        }
    }

    /// What separates the cells of a text.
    pub(crate) fn separator(&self) -> Option<u8> {
        if let Saved::Text(separator) = self.saved { Some(separator) } else { None }
    }

    /// Adds a cell. Cells must come in reading order.
    pub(crate) fn push(&mut self, number: usize, column: usize, text: &str, typed: bool) -> Result<(), ReadError> {
        let error = |cause| ReadError::at(format_args!("row {number}"), cause);
        let (text, number) = (trim(text), u32::try_from(number).unwrap_or(u32::MAX));
        if !text.is_empty() && self.rows.last().is_none_or(|row| row.number < number) {
            limits::check(self.rows.len(), limits::COSTS, "rows").map_err(error)?;
            limits::reserve(&mut self.rows, 1)?;
            self.rows.push(Span { number, first_cell: self.typed.len() as u32, filled: 0, width: 0 });
        }
        match self.rows.last_mut() {
            Some(row) if row.number == number && row.width as usize <= column => {
                row.width = column as u32 + 1;
                if !text.is_empty() {
                    row.filled = row.width;
                    let cell = row.first_cell as usize + column;
                    limits::check(cell, CELLS, "cells").map_err(error)?;
                    return self.store(cell, text, typed);
                }
                Ok(())
            }
            _ if text.is_empty() => Ok(()),
            _ => Err(error("the cells are out of order".to_owned())),
        }
    }

    fn store(&mut self, cell: usize, text: &str, typed: bool) -> Result<(), ReadError> {
        let more = cell + 1 - self.typed.len();
        limits::reserve(&mut self.bounds, more)?;
        limits::reserve(&mut self.typed, more)?;
        limits::check(self.text.len() + text.len(), limits::BYTES as usize, "bytes of text").map_err(ReadError::new)?;
        self.text.try_reserve(text.len()).map_err(ReadError::new)?;
        self.bounds.resize(cell + 1, self.text.len() as u32);
        self.typed.resize(cell, false);
        self.text.push_str(text);
        self.bounds.push(self.text.len() as u32);
        self.typed.push(typed);
        Ok(())
    }

    /// Drops the rows whose numbers fail the test.
    pub(crate) fn retain_rows(&mut self, keep: impl Fn(usize) -> bool) {
        self.rows.retain(|row| keep(row.number as usize));
    }

    /// Gives a row other cells, as text. No cell may be pushed afterwards.
    pub(crate) fn rewrite_row(&mut self, number: usize, cells: &[String]) -> Result<(), ReadError> {
        let first = self.typed.len();
        for (column, text) in cells.iter().enumerate() {
            self.store(first + column, trim(text), false)?;
        }
        let filled = cells.iter().rposition(|text| !text.is_empty()).map_or(0, |last| last + 1);
        if let Some(row) = self.rows.iter_mut().find(|row| row.number as usize == number) {
            *row = Span { first_cell: first as u32, filled: filled as u32, width: cells.len() as u32, ..*row };
        }
        Ok(())
    }

    /// The same table with one more column, which numbers the rows below the header.
    pub(crate) fn with_row_numbers(mut self, header: usize) -> Result<Self, ReadError> {
        let column = self.rows().map(Row::width).max().unwrap_or(0);
        let (number_column, remarks) = (Some(column), std::mem::take(&mut self.remarks));
        let mut numbered = Self { number_column, remarks, ..Self::new(self.name.clone(), self.saved) };
        for (count, row) in self.rows().filter(|row| row.number() >= header).enumerate() {
            row.entries().try_for_each(|cell| numbered.push(row.number(), cell.column, cell.text, cell.typed))?;
            numbered.push(
                row.number(),
                column,
                &if count == 0 { "row".to_owned() } else { count.to_string() },
                false,
            )?;
        }
        Ok(numbered)
    }

    /// About how much memory the cells take.
    pub(crate) fn bytes(&self) -> usize {
        self.text.len() + size_of_val(&self.bounds[..]) + self.typed.len()
    }

    /// The rows that are not empty, from the top.
    pub(crate) fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> + Clone {
        self.rows.iter().map(|span| Row { grid: self, span })
    }

    /// The rows below one of them.
    pub(crate) fn rows_below(&self, row: Row<'_>) -> impl ExactSizeIterator<Item = Row<'_>> + Clone + use<'_> {
        self.rows().skip(self.rows.partition_point(|span| span.number <= row.span.number))
    }

    /// An error about the table as a whole.
    pub(crate) fn error(&self, cause: impl Display) -> ReadError {
        ReadError::new(cause).in_file(&self.name)
    }
}

/// One row of a [`Grid`].
#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    pub(crate) grid: &'a Grid,
    span: &'a Span,
}

impl<'a> Row<'a> {
    /// The number of the row, as an editor or a spreadsheet counts.
    pub(crate) fn number(self) -> usize {
        self.span.number as usize
    }

    /// The number of cells up to the last that is not empty.
    pub(crate) fn filled(self) -> usize {
        self.span.filled as usize
    }

    /// The number of cells that the file has, empty ones included.
    pub(crate) fn width(self) -> usize {
        self.span.width as usize
    }

    /// Any column has a cell: beyond the row's end it is empty.
    pub(crate) fn cell(self, column: usize) -> Cell<'a> {
        let (grid, at) = (self.grid, self.span.first_cell as usize + column);
        let (text, typed) = match column < self.filled() {
            true => (&grid.text[grid.bounds[at] as usize..grid.bounds[at + 1] as usize], grid.typed[at]),
            false => ("", false),
        };
        Cell { text, typed, row: self, column }
    }

    /// The cells that are not empty.
    pub(crate) fn entries(self) -> impl Iterator<Item = Cell<'a>> + Clone {
        (0..self.filled()).map(move |column| self.cell(column)).filter(|cell| !cell.text.is_empty())
    }

    /// An error that names this row.
    pub(crate) fn error(self, cause: impl Display) -> ReadError {
        match self.number() {
            // A header that the file does not have as a row.
            0 => self.grid.error(cause),
            number => ReadError::at(format_args!("row {number}"), cause).in_file(&self.grid.name),
        }
    }
}

/// A cell without its outer spaces. It prints as its place.
#[derive(Clone, Copy)]
pub(crate) struct Cell<'a> {
    pub(crate) text: &'a str,
    /// Whether a workbook holds it as a number.
    pub(crate) typed: bool,
    pub(crate) row: Row<'a>,
    pub(crate) column: usize,
}

impl<'a> Cell<'a> {
    /// The text, without the marks that keep a spreadsheet from taking it for a number or a formula.
    pub(crate) fn label(self) -> &'a str {
        let quoted = self.text.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"'));
        quoted.or(csv::unguarded(self.text)).unwrap_or(self.text)
    }

    /// Whether both are the same cell of a table.
    pub(crate) fn is_at(self, other: Cell<'_>) -> bool {
        (self.row.number(), self.column) == (other.row.number(), other.column)
    }

    /// Refuses a formula that has no result.
    pub(crate) fn check_calculated(self) -> Result<(), ReadError> {
        match self.text.strip_prefix("=(").and_then(|rest| rest.strip_suffix(UNCALCULATED)) {
            Some(address) if self.row.grid.saved == Saved::Sheet => Err(self.error(format!(
                "the formula in {address} was never calculated; open the workbook in a spreadsheet, recalculate it \
                 and save it"
            ))),
            _ => Ok(()),
        }
    }

    /// An error that names this cell.
    pub(crate) fn error(self, cause: impl Display) -> ReadError {
        ReadError::at(self, cause).in_file(&self.row.grid.name)
    }
}

impl Display for Cell<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (number, column) = (self.row.number(), self.column);
        match self.row.grid.saved {
            Saved::Features if number == 0 => f.write_str("the properties"),
            Saved::Features => write!(f, "feature {number}"),
            Saved::Reply(_) => write!(f, "source {number}, destination {column}"),
            _ => write!(f, "row {number}, column {} ({})", column + 1, letters(column)),
        }
    }
}
