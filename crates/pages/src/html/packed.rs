//! Tables as the page's scripts are given them. Amounts are strings, since JavaScript's numbers would round them.

use serde::Serialize;
use serde_json::Value;

use crate::table::{Column, Heading, Place, Table};

#[derive(Serialize)]
pub(super) struct PackedTable {
    name: &'static str,
    note: String,
    place: Option<Place>,
    columns: Vec<PackedColumn>,
}

#[derive(Serialize)]
struct PackedColumn {
    #[serde(flatten)]
    heading: Heading,
    /// A number stands for so many cells that are as in the plan before, which keeps a sweep small.
    cells: Vec<Value>,
    footer: Vec<Option<String>>,
}

impl PackedTable {
    /// `before` is the same table of the plan before, if there is one.
    pub(super) fn new(table: &Table, before: Option<&Table>) -> Self {
        let pack = |column: &Column| {
            let is_namesake = |old: &&Column| old.heading.name == column.heading.name;
            let namesake = before.and_then(|before| before.columns.iter().find(is_namesake));
            PackedColumn::new(column, namesake.map_or(&[], |old| &old.cells))
        };
        let columns = table.columns.iter().map(pack).collect();
        Self { name: table.name, note: table.note.clone(), place: table.place, columns }
    }
}

impl PackedColumn {
    fn new(column: &Column, before: &[Option<String>]) -> Self {
        let mut cells: Vec<Value> = Vec::new();
        for (row, cell) in column.cells.iter().enumerate() {
            if before.get(row) == Some(cell) {
                let run = cells.pop_if(|last| last.is_number()).and_then(|run| run.as_u64());
                cells.push((run.unwrap_or(0) + 1).into());
            } else {
                cells.push(cell.clone().into());
            }
        }
        Self { heading: column.heading.clone(), cells, footer: column.footer.clone() }
    }
}
