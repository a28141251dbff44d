//! Which sheet of a workbook holds which table.

use std::collections::HashSet;
use std::ptr;

use super::corner::{corner, has_field_rows};
use super::points::Axes;
use super::reader::Tables;
use super::{matrix, traits};
use crate::read::account::Topic;
use crate::table::{Field, Grid, HEADER_ROWS, Header, Row, Table, Workbook, is_number, is_workbook, key, listed};
use crate::text::{Input, ReadError, quote};

/// The names by which the sheets of sites, clients and costs are found, in order of preference.
const USUAL: [&str; 3] = [
    "sites facilities candidates candidatesites depots warehouses site",
    "clients customers demand demands demandpoints population populations areas zones client",
    "links costs",
];
/// Parts of the other names of a sheet of costs.
const TRAVEL: [&str; 9] = ["distan", "time", "travel", "duration", "matrix", "minutes", "cost", "link", "route"];

fn usual_sheet(sheets: &[String], table: Table) -> Option<String> {
    USUAL[table as usize].split(' ').find_map(|name| sheets.iter().find(|sheet| key(sheet) == name)).cloned()
}

fn sounds_like_travel(sheet: &str) -> bool {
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
            return Ok([None, None, Some(chosen.map_or_else(|| self.only_sheet(book), Ok)?)]);
        }
        let mut grids = [read(&names[0])?, read(&names[1])?, None];
        if let Some(grid) = chosen {
            let by_name = Table::ALL.into_iter().find(|&table| names[table as usize] == asked);
            let table = by_name.unwrap_or_else(|| self.kind(&grid, &grids.iter().flatten().collect::<Vec<_>>()));
            (names[table as usize], grids[table as usize]) = (asked, Some(grid));
        }
        if grids[2].is_none() {
            grids[2] = match &names[2] {
                Some(name) => Some(book.read(name)?),
                None => self.sheet_of_costs(book, &mut names, &grids)?,
            };
        }
        if grids.iter().flatten().count() == 1 {
            let only = grids.into_iter().flatten().next().filter(|_| self.options.sheet.is_some());
            return Ok([None, None, Some(only.map_or_else(|| self.only_sheet(book), Ok)?)]);
        }
        self.warn_of_unread(book, &names, grids[2].is_some());
        Ok(grids)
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

    /// Names the sheets that may hold costs and are passed over.
    fn warn_of_unread(&self, book: &Workbook, read: &[Option<String>], has_costs: bool) {
        let hidden = book.hidden.iter().filter(|_| !has_costs);
        let unread = book.visible.iter().chain(hidden).filter(|name| !read.iter().flatten().any(|read| read == *name));
        let name = &book.input.name;
        let unread: Vec<_> = unread.collect();
        for sheet in &unread {
            self.tell(Topic::Unused, format!("the sheet {} in {name}", quote(sheet)));
        }
        for sheet in
            unread.iter().filter(|sheet| sounds_like_travel(sheet) && (!has_costs || self.options.sheet.is_none()))
        {
            let how = if read.len() == 3 { "" } else { "--costs with this file and " };
            let sheet = quote(sheet);
            self.warn(name, format!("the sheet {sheet} is not read; if it holds the costs, give {how}--sheet {sheet}"));
        }
    }

    /// The only visible sheet with a table.
    fn only_sheet(&self, book: &mut Workbook) -> Result<Grid, ReadError> {
        let sheets = book.visible.clone();
        if let [only] = &sheets[..] {
            return book.read(only);
        }
        let all = listed(sheets.iter().map(String::as_str));
        let unclear = || ReadError::new(format!("the workbook has the sheets {all}; choose one with --sheet"));
        let (mut named, mut others) = (Vec::new(), Vec::new());
        for sheet in &sheets {
            let grid = book.read(sheet)?;
            let header = Header::find(&grid, self.roles(Table::Costs));
            if header.is_some_and(|header| header.known.iter().any(|heading| heading.field.is_sure())) {
                named.push(grid);
            } else if has_figures(&grid) {
                // A later sheet may need the memory, so only the first is kept.
                let kept = others.is_empty().then_some(grid);
                others.push((sheet, kept));
            }
            if named.len() > 1 {
                return Err(unclear());
            }
        }
        let Some(grid) = named.pop() else {
            return others.pop().and_then(|other| other.1).ok_or_else(unclear);
        };
        for (sheet, _) in others {
            let sheet = quote(sheet);
            let message =
                format!("the sheet {sheet} has numbers and is not read; if it holds the costs, give --sheet {sheet}");
            self.warn(&book.input.name, message);
        }
        Ok(grid)
    }

    /// The tables in the files of the sites, the clients and the costs. `--sheet` is for each workbook that has it.
    pub(super) fn grids(&self, inputs: [Option<&Input>; 3]) -> Result<[Option<Grid>; 3], ReadError> {
        let asked = self.options.sheet.as_deref();
        let (mut grids, mut names) = ([None, None, None], [None, None, None]);
        let mut books = Vec::new();
        for (table, input) in Table::ALL.into_iter().zip(inputs) {
            let Some(input) = input else { continue };
            let in_file = |error: ReadError| error.in_file(&input.name);
            if !is_workbook(&input.bytes) {
                let grid = self.decode(input).and_then(|text| self.text_grid(&text, &input.name));
                grids[table as usize] = Some(grid.map_err(in_file)?);
                continue;
            }
            let mut book = Workbook::open(input).map_err(in_file)?;
            let usual = usual_sheet(&book.visible, table);
            let mut chosen = asked.and_then(|asked| book.find(asked));
            // Of the tables in one workbook, the flag replaces the one that its sheet is like.
            let serves_twice = inputs.iter().flatten().filter(|other| ptr::eq(**other, input)).count() > 1;
            if let (Some(name), Some(_), true) = (&chosen, &usual, serves_twice) {
                let grid = book.read(name).map_err(in_file)?;
                let is_points = inputs[2].is_none() && self.stands_alone(&grid);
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
            let grid = match &name {
                Some(name) => book.read(name),
                None => self.only_sheet(&mut book),
            };
            grids[table as usize] = Some(grid.map_err(in_file)?);
            names[table as usize] = name;
            books.push(book);
        }
        let Some(first) = books.first() else {
            grids.iter().flatten().take(1).for_each(|grid| self.warn_of_no_workbook(&grid.name));
            return Ok(grids);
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
        for book in books.iter().filter(|book| inputs[2].is_none() && book.visible.len() > 1) {
            self.warn_of_unread(book, &names[..2], false);
        }
        Ok(grids)
    }
}
