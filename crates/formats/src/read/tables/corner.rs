//! Where a matrix begins: its header below any titles, and its labels beside any margin or index.

use std::iter;

use crate::gis::is_shape;
use crate::table::{Cell, Field, Grid, HEADER_ROWS, Heading, Roles, Row, is_word};

/// The column of labels that the user has named.
pub(super) fn named_labels<'a>(header: Row<'a>, roles: Roles<'a>) -> Option<Heading<'a>> {
    let is_label = |heading: &Heading| matches!(heading.field, Field::Id | Field::Site | Field::Client);
    roles.headings(header.entries()).into_iter().rfind(|heading| heading.role.is_some() && is_label(heading))
}

/// Finds the header below any titles, and the column of labels beside any margin.
pub(super) fn corner<'a>(grid: &'a Grid, roles: Roles<'a>) -> Option<Cell<'a>> {
    if grid.number_column.is_some() {
        return grid.rows().next()?.entries().next();
    }
    let top = || grid.rows().take(HEADER_ROWS);
    let names_field = |row: &Row<'a>| {
        let first = margin(*row);
        roles.headings(row.entries()).iter().any(|heading| heading.cell.column > first && heading.field.is_in_matrix())
    };
    let is_wide = |row: &Row| row.filled() > margin(*row) + 1;
    // A title may have several cells, but then a longer row of nothing but words follows.
    let is_heading = |row: Row| row.entries().all(is_word);
    let longer = |row: Row| top().find(|below| below.number() > row.number() && below.filled() > row.filled());
    let is_title = |row: &Row| longer(*row).is_some_and(is_heading);
    let header = top().find(names_field).or_else(|| top().find(|row| is_wide(row) && !is_title(row)))?;
    let corner = header.cell(margin(header));
    // A data frame is saved with its row numbers in a first column without a name.
    let next = header.cell(corner.column + 1);
    let counts = |first| cells_below(corner).zip(first..).all(|(cell, k): (Cell, usize)| cell.text.parse() == Ok(k));
    let is_index = corner.text.is_empty() || Field::named(corner.text) == Some(Field::Index);
    let has_labels = || (!next.text.is_empty() || !corner.text.is_empty()) && cells_below(next).all(is_word);
    let follows = (names_labels(next) || Field::named(next.text) == Some(Field::Zone)) && (counts(0) || counts(1));
    Some(if is_index && (follows || (!cells_below(corner).any(is_word) && has_labels())) { next } else { corner })
}

fn names_labels(heading: Cell<'_>) -> bool {
    matches!(Field::named(heading.text), Some(Field::Id | Field::Site | Field::Client | Field::Name))
}

/// The cells of a column below its heading.
pub(super) fn cells_below(heading: Cell<'_>) -> impl Iterator<Item = Cell<'_>> {
    heading.row.grid.rows_below(heading.row).map(move |row| row.cell(heading.column))
}

/// The first column, unless that holds no words and a later one with a name such as `site` does.
pub(super) fn label_column(corner: Cell<'_>) -> usize {
    let has_words = |heading| cells_below(heading).any(is_word);
    let may_move = !corner.text.is_empty() && !names_labels(corner) && !has_words(corner);
    let is_zone = |heading: Cell| Field::named(heading.text) == Some(Field::Zone);
    let later =
        || corner.row.entries().find(|&heading| (names_labels(heading) || is_zone(heading)) && has_words(heading));
    (may_move && !is_zone(corner)).then(later).flatten().unwrap_or(corner).column
}

/// Whether a column has a name such as `notes`, and nothing in it that could be a cost.
pub(super) fn holds_notes(heading: Cell<'_>) -> bool {
    cells_below(heading).all(|cell| cell.text.is_empty() || is_word(cell))
        && match Field::named(heading.text) {
            Some(Field::Note | Field::Name | Field::Place | Field::Zone) => cells_below(heading).any(is_word),
            _ => cells_below(heading).any(|cell| is_shape(cell.text)),
        }
}

/// The empty columns to the left of a row and the one below it.
fn margin(row: Row<'_>) -> usize {
    let rows = iter::once(row).chain(row.grid.rows_below(row).take(1));
    rows.filter_map(|row| row.entries().next()).map(|cell| cell.column).min().unwrap_or(0)
}

/// Whether some row holds opening costs or demands, as only a matrix has them.
pub(super) fn has_field_rows<'a>(grid: &'a Grid, roles: Roles<'a>) -> bool {
    corner(grid, roles).is_some_and(|corner| {
        let starts = grid.rows_below(corner.row).filter_map(|row| row.entries().next());
        roles.headings(starts).iter().any(|heading| heading.field.is_in_matrix())
    })
}
