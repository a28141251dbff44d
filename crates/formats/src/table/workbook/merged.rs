//! Merged cells: the one value that is stored stands in every row and column that it spans.

use std::collections::{BTreeMap, BTreeSet};

use calamine::Dimensions;

use super::formatting::{Sheet, damaged};
use crate::table::grid::{Cell, Grid, Row};
use crate::table::numbers::is_word;
use crate::text::ReadError;

/// Rows and columns with nothing of their own only make a cell larger, and get no copy. Nor does a title
/// become a row of names: words spread only downwards.
pub(super) fn spread(sheet: Sheet, mut merged: Vec<Dimensions>) -> Result<Grid, ReadError> {
    if merged.is_empty() {
        return Ok(sheet.grid);
    }
    let columns: BTreeSet<usize> = sheet.grid.rows().flat_map(Row::entries).map(|cell| cell.column).collect();
    merged.retain(|area| area.start.0 <= area.end.0 && area.start.1 <= area.end.1);
    merged.sort_unstable_by_key(|area| area.start);
    let mut waiting = merged.into_iter().peekable();
    let mut spanning: Vec<(Dimensions, Cell)> = Vec::new();
    let mut filled = Sheet::new(sheet.grid.name.clone(), sheet.packed);
    for row in sheet.grid.rows() {
        let index = (row.number() - 1) as u32;
        spanning.retain(|(area, _)| area.end.0 >= index);
        while let Some(area) = waiting.next_if(|area| area.start.0 <= index) {
            let cell = row.cell(area.start.1 as usize);
            spanning.extend((area.start.0 == index && !cell.text.is_empty()).then_some((area, cell)));
        }
        let mut cells = BTreeMap::new();
        let is_title = row.entries().nth(1).is_none();
        for &(area, cell) in &spanning {
            let last = if is_title || is_word(cell) { area.start.1 } else { area.end.1 };
            for &column in columns.range(cell.column..=last as usize) {
                if cells.insert(column, cell).is_some() {
                    return Err(damaged(format_args!("merged cells overlap in row {}", row.number())));
                }
            }
        }
        for cell in row.entries() {
            cells.entry(cell.column).or_insert(cell);
        }
        cells
            .into_iter()
            .try_for_each(|(column, cell)| filled.push_text((index, column as u32), cell.text, cell.typed))?;
    }
    Ok(filled.grid)
}
