//! The sheets that have no usual name. One that describes the places of the costs is read, and the others are named.

use std::collections::HashSet;

use super::axes::PointColumns;
use super::corner::has_field_rows;
use super::reader::TableReader;
use super::sheet_kinds::{has_figures, is_matrix_of, sounds_like_travel};
use super::{attributes, matrix};
use crate::read::account::Topic;
use crate::table::{Cell, Field, Grid, Header, Table, Workbook, is_word};
use crate::text::{ReadError, quote};

/// The sheets that are held at once to find the costs among them. More would take more memory.
const MOST_COMPARED: usize = 20;
/// The fields that make a table one of sites, and one of clients.
const OWN_FIELDS: [&[Field]; 2] = [&[Field::OpeningCost, Field::Status, Field::Existing], &attributes::DEMAND];

/// Whether most rows of a table of places have a label that stands in the table of costs.
fn lists_places_of(grid: &Grid, header: &Header<'_>, costs: &Grid) -> bool {
    let edges = costs.rows().enumerate().flat_map(|(at, row)| row.entries().take(if at < 3 { usize::MAX } else { 3 }));
    let labels: HashSet<&str> = edges.map(|cell| cell.text).collect();
    let is_label = |cell: Cell| is_word(cell) || header.field_at(cell.column).is_some_and(Field::holds_labels);
    let rows = grid.rows_below(header.row);
    2 * rows.clone().filter(|row| row.entries().any(|cell| labels.contains(cell.text) && is_label(cell))).count()
        > rows.len()
}

impl TableReader<'_> {
    /// The one sheet of costs in a workbook whose other tables list its places.
    pub(super) fn costs_beside_places(&self, book: &mut Workbook) -> Option<(String, Grid)> {
        let mut sheets = Vec::new();
        for name in book.visible.clone().into_iter().take(MOST_COMPARED) {
            sheets.push((book.read(&name).ok()?, name));
        }
        let is_list = |grid: &&Grid| !self.lists_links(grid) && !matrix::has_cells(grid, self.roles(Table::Costs));
        let places: Vec<&Grid> = sheets.iter().map(|sheet| &sheet.0).filter(is_list).collect();
        let is_described = |costs: &Grid| {
            places
                .iter()
                .any(|grid| [Table::Sites, Table::Clients].into_iter().any(|table| self.describes(grid, table, costs)))
        };
        let is_costs = |grid: &Grid| {
            self.lists_links(grid) || (!is_list(&grid) && (is_matrix_of(grid, &places, self) || is_described(grid)))
        };
        let mut found = (0..sheets.len()).filter(|&at| is_costs(&sheets[at].0));
        let position = found.next().filter(|_| found.next().is_none())?;
        let (grid, name) = sheets.swap_remove(position);
        Some((name, grid))
    }

    /// Whether a sheet gives the places of the costs a field, such as their demands, that the costs do not.
    fn describes(&self, grid: &Grid, table: Table, costs: &Grid) -> bool {
        let fields = OWN_FIELDS[table as usize];
        let has_field = |header: &Header| fields.iter().any(|&field| header.has(field));
        let roles = self.roles(Table::Costs);
        let in_rows = || {
            roles
                .headings(costs.rows().filter_map(|row| row.entries().next()))
                .iter()
                .any(|each| fields.contains(&each.field))
        };
        let header = Header::find(grid, self.roles(table)).filter(has_field);
        header.is_some_and(|header| lists_places_of(grid, &header, costs))
            && !self.lists_links(grid)
            && !is_matrix_of(grid, &[costs], self)
            && !Header::find(costs, roles).is_some_and(|header| has_field(&header))
            && !in_rows()
    }

    /// Takes as the sites, or as the clients, the one sheet of another name that describes them.
    pub(super) fn add_sheets_of_places(
        &self,
        book: &mut Workbook,
        names: &mut [Option<String>; 3],
        grids: &mut [Option<Grid>; 3],
    ) -> Result<(), ReadError> {
        let [sites, clients, Some(costs)] = grids else { return Ok(()) };
        if Header::find(costs, self.roles(Table::Clients)).is_some_and(|header| PointColumns::any(&header))
            && !self.lists_links(costs)
        {
            return Ok(());
        }
        let read_before = names.clone();
        let mut lacking = [(Table::Sites, sites), (Table::Clients, clients)]
            .map(|(table, slot)| slot.is_none().then_some((table, slot)));
        for name in book.visible.clone().into_iter().filter(|name| !read_before.contains(&Some(name.clone()))) {
            for (table, slot) in lacking.iter_mut().flatten() {
                let Some(grid) = book.read(&name).ok().filter(|grid| self.describes(grid, *table, costs)) else {
                    continue;
                };
                if let Some(first) = names[*table as usize].replace(name.clone()) {
                    let (first, second, table) = (quote(&first), quote(&name), table.name());
                    let cause =
                        format!("both the sheets {first} and {second} could list the {table}; rename one to {table}");
                    return Err(ReadError::new(cause));
                }
                self.note(
                    &grid,
                    format!("this sheet is taken as the {}, since it lists those of the costs", table.name()),
                );
                **slot = Some(grid);
            }
        }
        Ok(())
    }

    /// Names the sheets that are not read, with a warning for each that could have changed the answer.
    /// `is_alone` says that the workbook is the whole input.
    pub(super) fn warn_of_unread(
        &self,
        book: &mut Workbook,
        read: &[Option<String>; 3],
        grids: &[Option<Grid>; 3],
        is_alone: bool,
    ) {
        let (file, has_costs) = (&book.input.name, grids[2].is_some() && grids[..2].iter().any(Option::is_some));
        let is_single = is_alone && grids[..2].iter().all(Option::is_none);
        let sheets = book
            .visible
            .iter()
            .map(|name| (name.clone(), true))
            .chain(book.hidden.iter().map(|name| (name.clone(), false)));
        for (name, is_visible) in sheets.filter(|(name, _)| !read.contains(&Some(name.clone()))).collect::<Vec<_>>() {
            let sheet = quote(&name);
            self.tell(Topic::Unused, format!("the {}sheet {sheet} in {file}", if is_visible { "" } else { "hidden " }));
            let may_be_costs =
                grids[2].is_none() || (has_costs && is_alone && is_visible && self.options.sheet.is_none());
            if may_be_costs && sounds_like_travel(&name) {
                let how = if is_alone { "" } else { "--costs with this file and " };
                self.warn(
                    file,
                    format!("the sheet {sheet} is not read; if it holds the costs, give {how}--sheet {sheet}"),
                );
                continue;
            }
            let Some(grid) = is_visible.then(|| book.read(&name).ok()).flatten().filter(has_figures) else { continue };
            if let Some(table) = self.may_describe(&grid, grids) {
                let message = format!(
                    "the sheet {sheet} has numbers for these places and is not read; if it lists the {0}, rename it to {0}",
                    table.name()
                );
                self.warn(file, message);
            } else if is_single && self.options.sheet.is_none() {
                self.warn(
                    file,
                    format!(
                        "the sheet {sheet} has numbers and is not read; if it holds the costs, give --sheet {sheet}"
                    ),
                );
            }
        }
    }

    /// The table that is lacking, if a sheet that is not read has numbers for the places of one that is.
    fn may_describe(&self, grid: &Grid, grids: &[Option<Grid>; 3]) -> Option<Table> {
        let header = Header::guess(grid, self.roles(Table::Clients)).ok()?;
        let main = grids.iter().flatten().next_back()?;
        let is_costs = self.lists_links(grid)
            || is_matrix_of(grid, &[main], self)
            || sounds_like_travel(grid.name.rsplit(", sheet ").next()?);
        let table = if self.kind(grid, &[]) == Table::Sites { Table::Sites } else { Table::Clients };
        let has_field = |grid: &Grid| {
            Header::find(grid, self.roles(table))
                .is_some_and(|header| OWN_FIELDS[table as usize].iter().any(|&field| header.has(field)))
        };
        let is_given = grids.iter().flatten().any(has_field) || has_field_rows(main, self.roles(Table::Costs));
        (!is_costs && !is_given && lists_places_of(grid, &header, main)).then_some(table)
    }
}
