//! The row that names a table's columns.

use std::fmt::Display;

use super::fields::{Field, key};
use super::grid::{Cell, Grid, Row, Saved};
use super::numbers::{forbids, is_number, is_word};
use super::roles::{Heading, Roles};
use crate::text::{ReadError, quote};

/// The rows among which the header is looked for. More would allow longer titles, and let data pass for it.
pub(crate) const HEADER_ROWS: usize = 50;
/// The names that a message lists. More would help with wide tables, and bury the advice.
const LISTED: usize = 30;

/// Names in quotes, with a count of those that are too many to show.
pub(crate) fn listed<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    let mut names = names.into_iter();
    let shown = names.by_ref().take(LISTED).map(quote).collect::<Vec<_>>().join(", ");
    match names.count() {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}

/// The row that names the columns, with the meaning of those names that have one.
pub(crate) struct Header<'a> {
    pub(crate) row: Row<'a>,
    pub(crate) roles: Roles<'a>,
    pub(crate) known: Vec<Heading<'a>>,
}

impl<'a> Header<'a> {
    /// The first of the top rows with the most known names, if any has one.
    pub(crate) fn find(grid: &'a Grid, roles: Roles<'a>) -> Option<Self> {
        let top = grid.rows().take(if grid.saved == Saved::Features { 1 } else { HEADER_ROWS });
        let headers = top.map(|row| Self { row, roles, known: roles.headings(row.entries()) });
        let headers = headers.filter(|header| !header.known.is_empty() && !header.is_data());
        let merit =
            |header: &Self| (header.known.len(), header.known.iter().filter(|each| each.field.is_sure()).count());
        headers.reduce(|best, next| if merit(&next) > merit(&best) { next } else { best })
    }

    /// Whether the row is one of data that happens to hold a usual name, such as a site of the kind "Depot".
    ///
    /// It is if a row above could be its header, and nothing sets it apart from the row below.
    fn is_data(&self) -> bool {
        let (row, grid) = (self.row, self.grid());
        let above = || grid.rows().take_while(|other| other.number() < row.number());
        let may_be_header = |other: Row| other.filled() >= row.filled() && other.entries().all(is_word);
        let tops_numbers = |below: Row| row.entries().any(|cell| is_word(cell) && is_number(below.cell(cell.column)));
        let is_plain = |heading: &Heading| match heading.field {
            Field::Site | Field::Client => heading.role.is_some() || key(heading.cell.text) == heading.field.name(),
            field => heading.role.is_some() || field.is_in_matrix() || matches!(field, Field::Id | Field::Name),
        };
        let follows_title = above().count() == 1 && self.known.iter().any(|heading| heading.cell.column == 0);
        let follows_gap = above().last().is_some_and(|other| other.number() + 1 < row.number())
            && self.known.len() == row.entries().count();
        above().any(may_be_header)
            && !grid.rows_below(row).take(HEADER_ROWS).any(tops_numbers)
            && !(self.known.iter().any(is_plain) || follows_title || follows_gap)
    }

    /// As [`find`](Self::find), or else the first of the widest top rows, if it has nothing but words.
    pub(crate) fn guess(grid: &'a Grid, roles: Roles<'a>) -> Result<Self, ReadError> {
        let widest =
            || grid.rows().take(HEADER_ROWS).reduce(|best, row| if row.filled() > best.filled() { row } else { best });
        // A heading may be a time or a length, as in "30 min".
        let is_heading = |cell: Cell| is_word(cell) || (!forbids(cell) && cell.text.ends_with(char::is_alphabetic));
        let unknown =
            || Some(Self { row: widest().filter(|row| row.entries().all(is_heading))?, roles, known: Vec::new() });
        Self::find(grid, roles).or_else(unknown).ok_or_else(|| {
            grid.error("no row names the columns; expected a header with names such as id, opening_cost or demand")
        })
    }

    pub(crate) fn grid(&self) -> &'a Grid {
        self.row.grid
    }

    /// The columns of a field.
    pub(crate) fn all(&self, field: Field) -> impl Iterator<Item = Heading<'a>> + Clone {
        self.known.iter().copied().filter(move |heading| heading.field == field)
    }

    /// The first column of a field.
    pub(crate) fn first(&self, field: Field) -> Option<Heading<'a>> {
        self.all(field).next()
    }

    /// Whether a column has this field.
    pub(crate) fn has(&self, field: Field) -> bool {
        self.first(field).is_some()
    }

    /// The field of a column, if it has one.
    pub(crate) fn field_at(&self, column: usize) -> Option<Field> {
        self.known.iter().find(|heading| heading.cell.column == column).map(|heading| heading.field)
    }

    /// The one column of a field, which is then read.
    pub(crate) fn column(&self, field: Field) -> Result<Option<Heading<'a>>, ReadError> {
        Ok(self.sole(field)?.map(Heading::taken))
    }

    /// The one column of a field. Its own name wins over a synonym.
    pub(crate) fn sole(&self, field: Field) -> Result<Option<Heading<'a>>, ReadError> {
        let mut found: Vec<_> = self.all(field).collect();
        let has_own_name = |heading: &Heading| key(heading.cell.text) == key(field.name());
        if found.iter().any(has_own_name) {
            found.retain(has_own_name);
        }
        if let [first, second, ..] = found[..] {
            let (one, other) = (first.quoted(), second.quoted());
            let role = if matches!(field, Field::Name | Field::Place) { Field::Id } else { field.principal() }.name();
            return Err(second.cell.error(format!(
                "both {one} and {other} could be the {role} column; choose one with --column {role}=NAME"
            )));
        }
        Ok(found.first().copied())
    }

    /// The column of the first of these fields that the table has.
    pub(crate) fn any_column(&self, fields: &[Field]) -> Result<Option<Heading<'a>>, ReadError> {
        fields.iter().find(|&&field| self.has(field)).map_or(Ok(None), |&field| self.column(field))
    }

    /// The cells below the header.
    pub(crate) fn cells(&self, column: usize) -> impl ExactSizeIterator<Item = Cell<'a>> + Clone + use<'a> {
        self.grid().rows_below(self.row).map(move |row| row.cell(column))
    }

    /// Whether a column has more numbers, times or lengths than words.
    pub(crate) fn holds_numbers(&self, column: usize) -> bool {
        let cells = self.cells(column).filter(|&cell| !forbids(cell));
        let vote = |cell: Cell| if is_word(cell) { -1 } else { 1 };
        cells.take(HEADER_ROWS).map(vote).sum::<i32>() > 0
    }

    /// The headings that mean nothing to us.
    pub(crate) fn unknown(&self) -> impl Iterator<Item = Cell<'a>> {
        let named = self.known.iter().filter(|each| each.role.is_some() || each.field.is_for_rule());
        let named: Vec<_> = named.map(|each| each.cell.column).collect();
        self.row.entries().filter(move |cell| Field::named(cell.text).is_none() && !named.contains(&cell.column))
    }

    /// The names of all columns.
    pub(crate) fn names(&self) -> String {
        listed(self.row.entries().map(|cell| cell.text))
    }

    /// The error for a column that is not there, with those that are.
    pub(crate) fn lacks(&self, what: impl Display, advice: &str) -> ReadError {
        self.error(format!("there is no {what} among {}{advice}", self.names()))
    }

    /// An error that names the row of the header.
    pub(crate) fn error(&self, cause: impl Display) -> ReadError {
        self.row.error(cause)
    }

    /// The rows of data: at least one, and none of them longer than the header.
    pub(crate) fn body(&self) -> Result<impl ExactSizeIterator<Item = Row<'a>> + Clone + use<'a>, ReadError> {
        let rows = self.grid().rows_below(self.row);
        if rows.len() == 0 {
            return Err(self.error("there are no rows below the header"));
        }
        // In a sheet nothing can have shifted, so cells beside the table are only notes.
        let is_long = |row: &Row| self.grid().separator().is_some() && row.filled() > self.row.width();
        rows.clone().find(is_long).map_or(Ok(rows), |row| Err(uneven(row, self.row.width())))
    }
}

/// The error for a row of a text that has not as many cells as its header.
pub(crate) fn uneven(row: Row<'_>, width: usize) -> ReadError {
    let advice = match row.width() > width {
        true => "a name or a number that holds the separator needs quotes",
        false => "a cell is missing, or the file is cut short",
    };
    row.error(format!("the header has {width} cells and this row has {}; {advice}", row.width()))
}
