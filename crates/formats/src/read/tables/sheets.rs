//! Which sheet of a workbook holds which table.

use std::collections::HashSet;
use std::ptr;

use super::axes::Axes;
use super::corner::{corner, has_field_rows};
use super::reader::Tables;
use super::{matrix, traits};
use crate::read::account::Topic;
use crate::table::{Cell, Field, Grid, HEADER_ROWS, Header, Row, Table, Workbook, is_number, is_word, key, listed};
use crate::text::{Input, ReadError, quote};

/// The names by which the sheets of sites, clients and costs are found, in order of preference.
const USUAL: [&str; 3] = [
    "sites facilities candidates candidatesites depots warehouses site",
    "clients customers demand demands demandpoints population populations areas zones client",
    "links costs",
];
/// The sheets that are held at once to find the costs among them. More would take more memory.
const MOST_COMPARED: usize = 20;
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
fn has_figures(grid: &Grid) -> bool {
    grid.rows().take(HEADER_ROWS).any(|row| row.entries().nth(1).is_some() && row.entries().any(is_number))
}

/// Whether a table is a matrix with labels from these tables of places.
fn is_matrix_of(grid: &Grid, places: &[&Grid], tables: &Tables) -> bool {
    let Some(corner) = corner(grid, tables.roles(Table::Costs)) else { return false };
    let cells = places.iter().flat_map(|grid| grid.rows().skip(1)).flat_map(Row::entries);
    let known: HashSet<&str> = cells.map(|cell| cell.text).collect();
    let is_known = |text: &str| known.contains(text) && Field::named(text).is_none();
    // A number may be in both by chance, so it counts only if a label of the rows is there too.
    let has_row = places.len() < 2 || grid.rows_below(corner.row).any(|row| is_known(row.cell(corner.column).text));
    let mut labels = corner.row.entries().filter(|cell| cell.column > corner.column && is_known(cell.text));
    labels.any(|cell| has_row || !is_number(cell)) && has_figures(grid)
}

/// Whether most rows of a table of places have a label that stands in the table of costs.
fn lists_places_of(grid: &Grid, header: &Header<'_>, costs: &Grid) -> bool {
    let edges = costs.rows().enumerate().flat_map(|(at, row)| row.entries().take(if at < 3 { usize::MAX } else { 3 }));
    let labels: HashSet<&str> = edges.map(|cell| cell.text).collect();
    let is_label = |cell: Cell| is_word(cell) || header.field_at(cell.column).is_some_and(Field::holds_labels);
    let rows = grid.rows_below(header.row);
    2 * rows.clone().filter(|row| row.entries().any(|cell| labels.contains(cell.text) && is_label(cell))).count()
        > rows.len()
}

/// The fields that make a table one of sites, and one of clients.
const OWN_FIELDS: [&[Field]; 2] = [&[Field::OpeningCost, Field::Status, Field::Existing], &traits::DEMAND];

fn no_such_sheet(book: &Workbook, asked: &str) -> ReadError {
    let all = listed(book.visible.iter().map(String::as_str));
    ReadError::new(format!("there is no sheet {}, only {all}", quote(asked))).in_file(&book.input.name)
}

impl Tables<'_> {
    /// Which table a sheet is by its content, beside these tables of places.
    fn kind(&self, grid: &Grid, places: &[&Grid]) -> Table {
        let header = Header::find(grid, self.roles(Table::Sites));
        let has = |fields: &[Field]| header.iter().any(|header| fields.iter().any(|&field| header.has(field)));
        if self.lists_links(grid) || is_matrix_of(grid, places, self) {
            Table::Costs
        } else if has(&[Field::OpeningCost, Field::Status, Field::Capacity, Field::Existing]) {
            Table::Sites
        } else if has(&traits::DEMAND) {
            Table::Clients
        } else {
            Table::Costs
        }
    }

    /// Whether a sheet is a whole instance, with its own sites and clients.
    fn stands_alone(&self, grid: &Grid) -> bool {
        let roles = self.roles(Table::Clients);
        let header = Header::find(grid, roles);
        let is_points = header.as_ref().is_some_and(|header| Axes::any(header) && !self.lists_links(grid));
        let has_fields = header.is_some_and(|header| header.has(Field::OpeningCost) || header.has(Field::Demand));
        is_points
            || has_field_rows(grid, roles)
            || (has_fields && matrix::has_cells(grid, roles) && !self.lists_links(grid))
    }

    /// The tables of a workbook that stands alone. Its only table, of whatever shape, is in the place of the costs.
    pub(super) fn sheets(&self, book: &mut Workbook) -> Result<[Option<Grid>; 3], ReadError> {
        let mut names = Table::ALL.map(|table| usual_sheet(&book.visible, table));
        let asked = self.options.sheet.as_ref().map(|asked| book.find(asked).ok_or_else(|| no_such_sheet(book, asked)));
        let asked = asked.transpose()?;
        let mut read = |name: &Option<String>| name.as_ref().map(|name| book.read(name)).transpose();
        let chosen = read(&asked)?;
        if chosen.as_ref().is_some_and(|grid| self.stands_alone(grid)) || names[..2] == [None, None] {
            return self.without_usual_names(book, asked.zip(chosen));
        }
        let mut grids = [read(&names[0])?, read(&names[1])?, None];
        if let Some(grid) = chosen {
            let by_name = Table::ALL.into_iter().find(|&table| names[table as usize] == asked);
            let table = by_name.unwrap_or_else(|| self.kind(&grid, &grids.iter().flatten().collect::<Vec<_>>()));
            (names[table as usize], grids[table as usize]) = (asked.clone(), Some(grid));
        }
        if grids[2].is_none() {
            grids[2] = match &names[2] {
                Some(name) => Some(book.read(name)?),
                None => self.sheet_of_costs(book, &mut names, &grids)?,
            };
        }
        if grids.iter().flatten().count() == 1 {
            let only = grids.into_iter().flatten().next().filter(|_| asked.is_some());
            return self.without_usual_names(book, asked.zip(only));
        }
        self.add_sheets_of_places(book, &mut names, &mut grids)?;
        self.warn_of_unread(book, &names, &grids, true);
        Ok(grids)
    }

    /// The sheet that was asked for, or else the only table, with any sheets that describe its places.
    fn without_usual_names(
        &self,
        book: &mut Workbook,
        chosen: Option<(String, Grid)>,
    ) -> Result<[Option<Grid>; 3], ReadError> {
        let is_chosen = chosen.is_some();
        let main = chosen.map_or_else(|| self.only_sheet(book), Ok);
        let is_plain_list = |grid: &Grid| !self.stands_alone(grid) && self.kind(grid, &[]) != Table::Costs;
        let main = match main {
            Ok(main) if is_chosen || !is_plain_list(&main.1) => main,
            other => self.costs_beside_places(book).map_or(other, Ok)?,
        };
        let is_whole = is_chosen && self.stands_alone(&main.1);
        let (mut names, mut grids) = ([None, None, Some(main.0)], [None, None, Some(main.1)]);
        if !is_whole {
            self.add_sheets_of_places(book, &mut names, &mut grids)?;
        }
        self.warn_of_unread(book, &names, &grids, true);
        Ok(grids)
    }

    /// The one sheet of costs in a workbook whose other tables list its places.
    fn costs_beside_places(&self, book: &mut Workbook) -> Option<(String, Grid)> {
        let mut sheets = Vec::new();
        for name in book.visible.clone().into_iter().take(MOST_COMPARED) {
            sheets.push((book.read(&name).ok()?, name));
        }
        let is_list = |grid: &&Grid| !self.lists_links(grid) && !matrix::has_cells(grid, self.roles(Table::Costs));
        let places: Vec<&Grid> = sheets.iter().map(|sheet| &sheet.0).filter(is_list).collect();
        let is_costs = |grid: &Grid| self.lists_links(grid) || (!is_list(&grid) && is_matrix_of(grid, &places, self));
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
    fn add_sheets_of_places(
        &self,
        book: &mut Workbook,
        names: &mut [Option<String>; 3],
        grids: &mut [Option<Grid>; 3],
    ) -> Result<(), ReadError> {
        let [sites, clients, Some(costs)] = grids else { return Ok(()) };
        if Header::find(costs, self.roles(Table::Clients)).is_some_and(|header| Axes::any(&header))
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

    /// The one further sheet that holds costs between these places, if there is one.
    fn sheet_of_costs(
        &self,
        book: &mut Workbook,
        names: &mut [Option<String>; 3],
        grids: &[Option<Grid>; 3],
    ) -> Result<Option<Grid>, ReadError> {
        let (places, mut found) = (grids.iter().flatten().collect::<Vec<_>>(), None);
        for name in book.visible.clone() {
            if names.iter().flatten().any(|read| *read == name) {
                continue;
            }
            let grid = book.read(&name)?;
            let is_named_for_costs = Field::named(&name) == Some(Field::Measure);
            if self.lists_links(&grid)
                || is_matrix_of(&grid, &places, self)
                || (is_named_for_costs && has_figures(&grid))
            {
                if let Some(first) = names[2].replace(name.clone()) {
                    let (first, second) = (quote(&first), quote(&name));
                    let cause =
                        format!("both the sheets {first} and {second} could hold the costs; choose one with --sheet");
                    return Err(ReadError::new(cause));
                }
                self.note(&grid, "this sheet is taken as the costs; --sheet chooses another");
                found = Some(grid);
            }
        }
        Ok(found)
    }

    /// Names the sheets that are not read, with a warning for each that could have changed the answer.
    /// `is_alone` says that the workbook is the whole input.
    fn warn_of_unread(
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

    /// The only visible sheet with a table, and its name.
    fn only_sheet(&self, book: &mut Workbook) -> Result<(String, Grid), ReadError> {
        let sheets = book.visible.clone();
        if let [only] = &sheets[..] {
            return Ok((only.clone(), book.read(only)?));
        }
        let all = listed(sheets.iter().map(String::as_str));
        let unclear = || ReadError::new(format!("the workbook has the sheets {all}; choose one with --sheet"));
        let (mut named, mut others) = (Vec::new(), Vec::new());
        for sheet in &sheets {
            let grid = book.read(sheet)?;
            let header = Header::find(&grid, self.roles(Table::Costs));
            if header.is_some_and(|header| header.known.iter().any(|heading| heading.field.is_sure())) {
                named.push((sheet.clone(), grid));
            } else if has_figures(&grid) {
                // A later sheet may need the memory, so only the first is kept.
                let kept = others.is_empty().then_some(grid);
                others.push(kept.map(|grid| (sheet.clone(), grid)));
            }
            if named.len() > 1 {
                return Err(unclear());
            }
        }
        named.pop().or_else(|| others.pop().flatten()).ok_or_else(unclear)
    }

    /// Fills in the tables that are given as workbooks. `--sheet` is for each workbook that has it.
    pub(super) fn add_sheets(
        &self,
        inputs: [Option<&Input>; 3],
        grids: &mut [Option<Grid>; 3],
    ) -> Result<(), ReadError> {
        let (asked, has_costs) = (self.options.sheet.as_deref(), inputs[2].is_some() || grids[2].is_some());
        let (mut names, mut books) = ([None, None, None], Vec::new());
        for (table, input) in Table::ALL.into_iter().zip(inputs) {
            let Some(input) = input else { continue };
            let in_file = |error: ReadError| error.in_file(&input.name);
            let mut book = Workbook::open(input).map_err(in_file)?;
            let usual = usual_sheet(&book.visible, table);
            let mut chosen = asked.and_then(|asked| book.find(asked));
            // Of the tables in one workbook, the flag replaces the one that its sheet is like.
            let serves_twice = inputs.iter().flatten().filter(|other| ptr::eq(**other, input)).count() > 1;
            if let (Some(name), Some(_), true) = (&chosen, &usual, serves_twice) {
                let grid = book.read(name).map_err(in_file)?;
                let is_points = !has_costs && self.stands_alone(&grid);
                let places: Vec<_> = grids.iter().flatten().collect();
                let kind = Table::ALL.into_iter().find(|&table| usual_sheet(&book.visible, table) == chosen);
                let fits = match kind.unwrap_or_else(|| self.kind(&grid, &places)) {
                    Table::Costs if is_points => true,
                    kind => kind == table,
                };
                chosen = chosen.filter(|_| fits);
            }
            let mut travel = book.visible.iter().filter(|name| table == Table::Costs && sounds_like_travel(name));
            let name = chosen.or(usual).or_else(|| travel.next().filter(|_| travel.next().is_none()).cloned());
            if let (None, Some(asked), true) = (&name, asked, book.visible.len() > 1) {
                return Err(no_such_sheet(&book, asked));
            }
            let (name, grid) = match name {
                Some(name) => book.read(&name).map(|grid| (name, grid)),
                None => self.only_sheet(&mut book),
            }
            .map_err(in_file)?;
            (names[table as usize], grids[table as usize]) = (Some(name), Some(grid));
            books.push(book);
        }
        let Some(first) = books.first() else {
            grids.iter().flatten().take(1).for_each(|grid| self.warn_of_no_workbook(&grid.name));
            return Ok(());
        };
        if let Some(asked) = asked.filter(|asked| books.iter().all(|book| book.find(asked).is_none())) {
            return Err(no_such_sheet(first, asked));
        }
        let is_read =
            |asked: &&str| names.iter().flatten().any(|name| name.trim().to_lowercase() == asked.trim().to_lowercase());
        if let Some(asked) = asked.filter(|asked| !is_read(asked)) {
            let cause =
                format!("the sheet {} lists neither sites nor clients; give its file with --costs", quote(asked));
            return Err(ReadError::new(cause));
        }
        books.dedup_by(|one, other| ptr::eq(one.input, other.input));
        for book in &mut books {
            let is_from_here = |table: usize| inputs[table].is_some_and(|input| ptr::eq(input, book.input));
            let read = [0, 1, 2].map(|table| names[table].clone().filter(|_| is_from_here(table)));
            self.warn_of_unread(book, &read, grids, false);
        }
        Ok(())
    }
}
