//! The report as a workbook.

mod cells;
mod sheet;
mod summary;

use std::io::{self, Write};

use formats::report::words::Measure;
use model::Sourcing;
use rust_xlsxwriter::{Workbook, XlsxError};

use crate::alternatives::alternatives;
use crate::clients::{clients, flows};
use crate::contents::Contents;
use crate::sites::sites;
use crate::table::{Column, Table};

/// The rows that fit a sheet between its header and its totals. A longer table goes on in further sheets.
const MOST_ROWS: usize = (1 << 20) - 4;

/// Writes a workbook: a summary, a sheet for each table, and the details.
pub fn write_xlsx(contents: &Contents, out: &mut dyn Write) -> io::Result<()> {
    out.write_all(&workbook(contents).map_err(io::Error::other)?)
}

fn workbook(contents: &Contents) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    summary::write_summary(workbook.add_worksheet(), contents)?;
    let is_split = contents.instance().sourcing() == Some(Sourcing::Split);
    let places = [sites, clients, flows].into_iter().take(if is_split { 3 } else { 2 }).filter_map(|table_of| {
        let answers = contents.findings.answers().into_iter();
        let parts = answers
            .filter_map(|(count, it)| Some(with_count(open_first(table_of(contents, it, it.plan.as_ref()?)), count)));
        parts.reduce(stacked)
    });
    for table in alternatives(contents).map(open_first).into_iter().chain(places) {
        for (part, first) in (0..table.row_count()).step_by(MOST_ROWS).enumerate() {
            let name = if part == 0 { table.name.to_owned() } else { format!("{} {}", table.name, part + 1) };
            let rows = first..table.row_count().min(first + MOST_ROWS);
            sheet::write_table(workbook.add_worksheet().set_name(name)?, &table, rows)?;
        }
    }
    summary::write_details(workbook.add_worksheet(), contents)?;
    workbook.save_to_buffer()
}

/// A table of sites begins with the open ones, which would be lost among thousands. Others stay as they are.
fn open_first(mut table: Table) -> Table {
    let Some(open) = table.columns.iter().find(|column| column.heading.name == "Open") else { return table };
    let mut rows = Vec::from_iter(0..table.row_count());
    rows.sort_by_key(|&row| open.cells[row].as_deref() != Some("yes"));
    for column in &mut table.columns {
        column.cells = rows.iter().map(|&row| column.cells[row].take()).collect();
    }
    table
}

/// In a sweep, each row begins with the count that it belongs to, and the totals are on the sweep's own sheet.
fn with_count(mut table: Table, count: Option<usize>) -> Table {
    if count.is_some() {
        table.numbers("Sites in plan", Measure::Count, vec![count; table.row_count()]);
        table.columns.rotate_right(1);
        for column in &mut table.columns {
            column.footer.clear();
        }
    }
    table
}

/// The rows of one table below those of another. A column that only one has is empty in the other's rows.
fn stacked<'a>(mut upper: Table<'a>, lower: Table) -> Table<'a> {
    let height = upper.row_count();
    for column in lower.columns {
        match upper.columns.iter_mut().find(|above| above.heading.name == column.heading.name) {
            Some(above) => {
                above.cells.resize(height, None);
                above.cells.extend(column.cells);
            }
            None => upper.columns.push(Column { cells: [vec![None; height], column.cells].concat(), ..column }),
        }
    }
    let height = upper.row_count();
    for column in &mut upper.columns {
        column.cells.resize(height, None);
    }
    upper
}
