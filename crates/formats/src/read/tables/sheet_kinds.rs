//! What a sheet or a layer is, by its name and by its content.

use std::collections::HashSet;

use super::axes::PointColumns;
use super::corner::{corner, has_field_rows};
use super::reader::TableReader;
use super::{attributes, matrix};
use crate::table::{Field, Grid, HEADER_ROWS, Header, Row, Table, is_number, key};

/// The names by which the sheets of sites, clients and costs are found, in order of preference.
const USUAL: [&str; 3] = [
    "sites facilities candidates candidatesites depots warehouses site",
    "clients customers demand demands demandpoints population populations areas zones client",
    "links costs",
];
/// Parts of the other names of a sheet of costs.
const TRAVEL: [&str; 9] = ["distan", "time", "travel", "duration", "matrix", "minutes", "cost", "link", "route"];

/// The sheet or the layer that has a usual name for a table.
pub(super) fn usual_sheet(sheets: &[String], table: Table) -> Option<String> {
    USUAL[table as usize].split(' ').find_map(|name| sheets.iter().find(|sheet| key(sheet) == name)).cloned()
}

/// Whether a sheet or a layer is named as one of costs might be.
pub(super) fn sounds_like_travel(sheet: &str) -> bool {
    TRAVEL.iter().any(|part| key(sheet).contains(part))
}

/// Whether some rows have several cells, with a number among them.
pub(super) fn has_figures(grid: &Grid) -> bool {
    grid.rows().take(HEADER_ROWS).any(|row| row.entries().nth(1).is_some() && row.entries().any(is_number))
}

/// Whether a table is a matrix with labels from these tables of places.
pub(super) fn is_matrix_of(grid: &Grid, places: &[&Grid], tables: &TableReader) -> bool {
    let Some(corner) = corner(grid, tables.roles(Table::Costs)) else { return false };
    let cells = places.iter().flat_map(|grid| grid.rows().skip(1)).flat_map(Row::entries);
    let known: HashSet<&str> = cells.map(|cell| cell.text).collect();
    let is_known = |text: &str| known.contains(text) && Field::named(text).is_none();
    // A number may be in both by chance, so it counts only if a label of the rows is there too.
    let has_row = places.len() < 2 || grid.rows_below(corner.row).any(|row| is_known(row.cell(corner.column).text));
    let mut labels = corner.row.entries().filter(|cell| cell.column > corner.column && is_known(cell.text));
    labels.any(|cell| has_row || !is_number(cell)) && has_figures(grid)
}

impl TableReader<'_> {
    /// Which table a sheet is by its content, beside these tables of places.
    pub(super) fn kind(&self, grid: &Grid, places: &[&Grid]) -> Table {
        let header = Header::find(grid, self.roles(Table::Sites));
        let has = |fields: &[Field]| header.iter().any(|header| fields.iter().any(|&field| header.has(field)));
        if self.lists_links(grid) || is_matrix_of(grid, places, self) {
            Table::Costs
        } else if has(&[Field::OpeningCost, Field::Status, Field::Capacity, Field::MinLoad, Field::Existing]) {
            Table::Sites
        } else if has(&attributes::DEMAND) || has(&[Field::Load]) {
            Table::Clients
        } else if has(&[Field::Group]) {
            Table::Sites
        } else {
            Table::Costs
        }
    }

    /// Whether a sheet is a whole instance, with its own sites and clients.
    pub(super) fn stands_alone(&self, grid: &Grid) -> bool {
        let roles = self.roles(Table::Clients);
        let header = Header::find(grid, roles);
        let is_points = header.as_ref().is_some_and(|header| PointColumns::any(header) && !self.lists_links(grid));
        let has_fields = header.is_some_and(|header| header.has(Field::OpeningCost) || header.has(Field::Demand));
        is_points
            || has_field_rows(grid, roles)
            || (has_fields && matrix::has_cells(grid, roles) && !self.lists_links(grid))
    }
}
