//! The sheets that have no usual name. One that describes the places of the costs is read, and the others are named.

use std::collections::HashSet;
use std::{iter, slice};

use super::axes::PointColumns;
use super::corner::has_field_rows;
use super::reader::TableReader;
use super::rules::RULE_FIELDS;
use super::sheet_kinds::{has_figures, is_matrix_of, sounds_like_travel};
use super::{attributes, matrix};
use crate::read::account::Topic;
use crate::table::{Cell, Field, Grid, Header, Row, Table, Workbook, is_word};
use crate::text::{ReadError, quote};

/// The sheets that are held at once to find the costs among them. More would take more memory.
const MOST_COMPARED: usize = 20;
/// The first rows and columns of a table of costs, in which its labels are looked for.
const EDGE: usize = 3;
/// The fields that make a table one of sites, and one of clients.
const OWN_FIELDS: [&[Field]; 2] = [&[Field::OpeningCost, Field::Status, Field::Existing], &attributes::DEMAND];

/// Whether most rows of a table of places have a label that stands in the table of costs.
fn lists_places_of(grid: &Grid, header: &Header<'_>, costs: &Grid) -> bool {
    let edges =
        costs.rows().enumerate().flat_map(|(at, row)| row.entries().take(if at < EDGE { usize::MAX } else { EDGE }));
    let labels: HashSet<&str> = edges.map(|cell| cell.text).collect();
    let is_label = |cell: Cell| is_word(cell) || header.field_at(cell.column).is_some_and(Field::holds_labels);
    let rows = grid.rows_below(header.row);
    2 * rows.clone().filter(|row| row.entries().any(|cell| labels.contains(cell.text) && is_label(cell))).count()
        > rows.len()
}

/// Whether a sheet has every label at one end of the costs, which is their first row or one of their first columns.
fn covers_an_end(grid: &Grid, costs: &Grid) -> bool {
    let texts: HashSet<&str> = grid.rows().flat_map(Row::entries).map(|cell| cell.text).collect();
    let covers = |cells: &mut dyn Iterator<Item = Cell>| {
        let mut labels = cells.filter(|cell| !cell.text.is_empty() && Field::named(cell.text).is_none()).peekable();
        labels.peek().is_some() && labels.all(|cell| texts.contains(cell.text))
    };
    let Some(header) = costs.rows().find(|row| row.filled() > 1) else { return false };
    covers(&mut header.entries().filter(|cell| cell.column > 0))
        || (0..EDGE).any(|column| covers(&mut costs.rows_below(header).map(|row| row.cell(column))))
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

    /// What a sheet may add as this table, each as the fields that give it: the demands, say, or the loads.
    fn additions(&self, table: Table) -> impl Iterator<Item = &'static [Field]> {
        let of_rules = RULE_FIELDS.iter().filter(move |(field, own)| *own == table && self.roles(table).wants(*field));
        iter::once(OWN_FIELDS[table as usize]).chain(of_rules.map(|(field, _)| slice::from_ref(field)))
    }

    /// Whether the header of a sheet, read as this table, has one of these fields.
    fn has_field(&self, grid: &Grid, table: Table, fields: &[Field]) -> bool {
        let header = Header::find(grid, self.roles(table));
        header.is_some_and(|header| fields.iter().any(|&field| header.has(field)))
    }

    /// Whether a row or a column of a sheet has one of these fields.
    fn has_line(&self, grid: &Grid, table: Table, fields: &[Field]) -> bool {
        let row_headings = self.roles(Table::Costs).headings(grid.rows().filter_map(|row| row.entries().next()));
        row_headings.iter().any(|heading| fields.contains(&heading.field)) || self.has_field(grid, table, fields)
    }

    /// Whether a sheet gives all places at one end of the costs a field that the costs do not.
    fn describes(&self, grid: &Grid, table: Table, costs: &Grid) -> bool {
        let adds = |fields| self.has_field(grid, table, fields) && !self.has_line(costs, table, fields);
        let lists_places =
            Header::find(grid, self.roles(table)).is_some_and(|header| lists_places_of(grid, &header, costs));
        let is_costs = self.lists_links(grid) || is_matrix_of(grid, &[costs], self);
        self.additions(table).any(adds) && lists_places && !is_costs && covers_an_end(grid, costs)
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
        let file = &book.input.name;
        let has_places = grids[..2].iter().any(Option::is_some);
        // Without `--sheet` the choice of the costs was ours, so any rival is worth a warning.
        let is_our_choice = is_alone && self.options.sheet.is_none();
        for name in [book.visible.clone(), book.hidden.clone()].concat() {
            if read.iter().flatten().any(|read| *read == name) {
                continue;
            }
            let (sheet, is_visible) = (quote(&name), book.visible.contains(&name));
            self.tell(Topic::Unused, format!("the {}sheet {sheet} in {file}", if is_visible { "" } else { "hidden " }));
            let how = if is_alone { "" } else { "--costs with this file and " };
            let as_costs = format!("if it holds the costs, give {how}--sheet {sheet}");
            if sounds_like_travel(&name) && (grids[2].is_none() || (is_our_choice && has_places && is_visible)) {
                self.warn(file, format!("the sheet {sheet} is not read; {as_costs}"));
                continue;
            }
            let Some(grid) = is_visible.then(|| book.read(&name).ok()).flatten().filter(has_figures) else { continue };
            if let Some(table) = self.may_describe(&grid, grids).filter(|_| !sounds_like_travel(&name)) {
                let advice = format!("if it lists the {0}, rename it to {0}", table.name());
                self.warn(file, format!("the sheet {sheet} has numbers for these places and is not read; {advice}"));
            } else if is_our_choice && !has_places {
                self.warn(file, format!("the sheet {sheet} has numbers and is not read; {as_costs}"));
            }
        }
    }

    /// The table whose field is lacking, if a sheet that is not read has numbers for the places of one that is.
    fn may_describe(&self, grid: &Grid, grids: &[Option<Grid>; 3]) -> Option<Table> {
        let header = Header::guess(grid, self.roles(Table::Clients)).ok()?;
        let main = grids.iter().flatten().next_back()?;
        let table = if self.kind(grid, &[]) == Table::Sites { Table::Sites } else { Table::Clients };
        let is_costs = self.lists_links(grid) || is_matrix_of(grid, &[main], self);
        let is_settled = self.roles(table).is_off(OWN_FIELDS[table as usize][0])
            || grids.iter().flatten().any(|read| self.has_field(read, table, OWN_FIELDS[table as usize]))
            || has_field_rows(main, self.roles(Table::Costs));
        let is_read = |fields| grids.iter().flatten().any(|read| self.has_line(read, table, fields));
        let adds_rule =
            self.additions(table).skip(1).any(|fields| self.has_field(grid, table, fields) && !is_read(fields));
        (!is_costs && (adds_rule || !is_settled) && lists_places_of(grid, &header, main)).then_some(table)
    }
}
