//! What the names of columns mean, and finding the row that holds them.

use std::collections::HashMap;
use std::fmt::Display;
use std::sync::LazyLock;

use super::grid::{Cell, Grid, Row, trim};
use crate::text::{ReadError, quote};

/// The rows among which the header is looked for. More would allow longer titles, and let data pass for it.
pub(crate) const HEADER_ROWS: usize = 50;
/// No known name, with its unit, is longer.
const LONGEST_NAME: usize = 80;
/// The names of columns that a message lists. More would help with wide tables, and bury the advice.
const LISTED: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Field {
    Id,
    Site,
    Client,
    Name,
    Place,
    Note,
    OpeningCost,
    Status,
    Capacity,
    Demand,
    Cost,
    X,
    Y,
    Latitude,
    Longitude,
}

/// Each field's own name, then its synonyms.
const NAMES: [(Field, &str); 15] = [
    (Field::Id, "id"),
    (Field::Site, "site sites site_id facility facility_id warehouse warehouse_id depot depot_id from origin source"),
    (Field::Client, "client clients client_id customer customers customer_id to destination"),
    (Field::Name, "name label site_name facility_name client_name customer_name"),
    (Field::Place, "place city town location"),
    (Field::Note, "note notes comment comments remark remarks description address"),
    (Field::OpeningCost, "opening_cost opening_costs open_cost fixed_cost fixed_costs setup_cost fixed_charge"),
    (Field::Status, "status"),
    (Field::Capacity, "capacity"),
    (Field::Demand, "demand demands weight quantity qty"),
    (Field::Cost, "cost costs unit_cost cost_per_unit serving_cost transport_cost shipping_cost"),
    (Field::X, "x x_coord easting"),
    (Field::Y, "y y_coord northing"),
    (Field::Latitude, "lat latitude"),
    (Field::Longitude, "lon longitude lng long"),
];

static FIELDS: LazyLock<HashMap<String, Field>> = LazyLock::new(|| {
    NAMES.iter().flat_map(|&(field, names)| names.split(' ').map(move |name| (key(name), field))).collect()
});

/// A heading without its case, its word breaks and a unit in brackets.
fn key(heading: &str) -> String {
    let with_unit = heading.trim_end().strip_suffix([')', ']']).and_then(|rest| rest.rsplit_once(['(', '[']));
    let letters = with_unit.map_or(heading, |(words, _)| words).chars();
    letters.filter(|&c| !c.is_whitespace() && !"_-.:#*\"".contains(c)).map(|c| c.to_ascii_lowercase()).collect()
}

impl Field {
    pub(crate) fn named(heading: &str) -> Option<Self> {
        if heading.len() > LONGEST_NAME || heading.bytes().take(2).any(|byte| byte.is_ascii_digit()) {
            return None;
        }
        FIELDS.get(&key(heading)).copied()
    }

    /// The field of a matrix's row or column that holds no serving costs.
    pub(crate) fn in_matrix(heading: &str) -> Option<Self> {
        Self::named(heading)
            .filter(|field| matches!(field, Self::OpeningCost | Self::Status | Self::Capacity | Self::Demand))
    }

    pub(crate) fn name(self) -> &'static str {
        NAMES.iter().find(|entry| entry.0 == self).and_then(|entry| entry.1.split(' ').next()).unwrap_or_default()
    }
}

/// Whether a label is that of a row or column of sums, which people add below a table.
fn is_total(label: &str) -> bool {
    ["total", "totals", "grand total", "sum"].iter().any(|name| label.trim_end_matches(':').eq_ignore_ascii_case(name))
}

/// Refuses the label of a row or a column of sums.
pub(crate) fn check_not_total(label: Cell<'_>) -> Result<(), ReadError> {
    match is_total(label.text) {
        true => Err(label.error(format!("{} looks like sums; remove them, or rename a real place", quote(label.text)))),
        false => Ok(()),
    }
}

/// Whether a matrix can have a site or a client with this label.
pub(crate) fn fits_matrix(label: &str) -> bool {
    !label.is_empty() && label == trim(label) && Field::in_matrix(label).is_none() && !is_total(label)
}

/// The row that names a table's columns.
pub(crate) struct Header<'a> {
    pub(crate) row: Row<'a>,
    known: Vec<(Field, Cell<'a>)>,
}

impl<'a> Header<'a> {
    /// The first of the top rows with the most known names.
    pub(crate) fn find(grid: &'a Grid) -> Result<Self, ReadError> {
        let known = |row: Row<'a>| row.entries().filter_map(|cell| Some((Field::named(cell.text)?, cell))).collect();
        let headers = grid.rows().take(HEADER_ROWS).map(|row| Self { row, known: known(row) });
        let best = headers.reduce(|best, next| if next.known.len() > best.known.len() { next } else { best });
        best.filter(|header| !header.known.is_empty()).ok_or_else(|| {
            grid.error("no row names the columns; expected a header with names such as id, opening_cost or demand")
        })
    }

    /// The first column of a field.
    pub(crate) fn first(&self, field: Field) -> Option<usize> {
        self.known.iter().find(|entry| entry.0 == field).map(|entry| entry.1.column)
    }

    pub(crate) fn has(&self, field: Field) -> bool {
        self.first(field).is_some()
    }

    /// The one column of a field. Its own name wins over a synonym.
    pub(crate) fn column(&self, field: Field) -> Result<Option<usize>, ReadError> {
        let mut cells: Vec<_> = self.known.iter().filter(|entry| entry.0 == field).map(|entry| entry.1).collect();
        let has_own_name = |cell: &Cell| key(cell.text) == key(field.name());
        if cells.iter().any(has_own_name) {
            cells.retain(has_own_name);
        }
        match cells[..] {
            [first, second, ..] => {
                let (one, other, name) = (quote(first.text), quote(second.text), field.name());
                Err(second.error(format!("both {one} and {other} could be the {name} column; rename or remove one")))
            }
            _ => Ok(cells.first().map(|cell| cell.column)),
        }
    }

    /// The column of the first of these fields that the table has.
    pub(crate) fn any_column(&self, fields: &[Field]) -> Result<Option<usize>, ReadError> {
        fields.iter().find(|&&field| self.has(field)).map_or(Ok(None), |&field| self.column(field))
    }

    /// The headings that mean nothing to us.
    pub(crate) fn unknown(&self) -> impl Iterator<Item = Cell<'a>> + use<'a> {
        self.row.entries().filter(|cell| Field::named(cell.text).is_none())
    }

    /// The error for a column that is not there, with those that are.
    pub(crate) fn lacks(&self, what: impl Display, advice: &str) -> ReadError {
        let names: Vec<_> = self.row.entries().take(LISTED).map(|cell| quote(cell.text)).collect();
        let more = if self.row.entries().count() > LISTED { ", ..." } else { "" };
        self.error(format!("there is no {what} among {}{more}{advice}", names.join(", ")))
    }

    pub(crate) fn error(&self, cause: impl Display) -> ReadError {
        self.row.error(cause)
    }

    /// The rows of data: at least one, and none of them longer than the header.
    pub(crate) fn body(&self) -> Result<impl ExactSizeIterator<Item = Row<'a>> + Clone + use<'a>, ReadError> {
        let rows = self.row.grid.rows_below(self.row);
        if rows.len() == 0 {
            return Err(self.error("there are no rows below the header"));
        }
        // In a sheet nothing can have shifted, so cells beside the table are only notes.
        let is_long = |row: &Row| self.row.grid.separator.is_some() && row.filled() > self.row.width();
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
