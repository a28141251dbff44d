//! Which sheet of a workbook holds which table.

use std::ptr;

use super::reader::TableReader;
use super::sheet_kinds::{has_figures, is_matrix_of, sounds_like_travel, usual_sheet};
use crate::table::{Field, Grid, Header, Table, Workbook, listed};
use crate::text::{Input, ReadError, quote};

fn no_such_sheet(book: &Workbook, asked: &str) -> ReadError {
    let all = listed(book.visible.iter().map(String::as_str));
    ReadError::new(format!("there is no sheet {}, only {all}", quote(asked))).in_file(&book.input.name)
}

impl TableReader<'_> {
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
