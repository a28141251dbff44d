//! The reply of OSRM's table service, as a matrix with a row for each source.

use serde::Deserialize;
use serde_json::value::RawValue;

use super::fields::{Field, key};
use super::grid::{Grid, Saved};
use super::roles::Roles;
use crate::text::{ReadError, limits, quote};

#[derive(Deserialize)]
struct Reply<'a> {
    code: Option<String>,
    message: Option<String>,
    #[serde(borrow)]
    durations: Option<Vec<&'a RawValue>>,
    #[serde(borrow)]
    distances: Option<Vec<&'a RawValue>>,
}

pub(crate) fn read(text: &str, name: &str, roles: Roles<'_>) -> Result<Grid, ReadError> {
    let invalid = |cause| ReadError::new(format!("the OSRM reply is not valid: {cause}"));
    let values = text.bytes().filter(|&byte| byte == b',').count();
    limits::check(values, 2 * limits::COSTS, "values").map_err(ReadError::new)?;
    let reply: Reply = serde_json::from_str(text).map_err(invalid)?;
    if let Some(code) = reply.code.filter(|code| code != "Ok") {
        let message = reply.message.map(|message| format!(": {}", quote(&message))).unwrap_or_default();
        return Err(ReadError::new(format!("the OSRM server answered {}{message}", quote(&code))));
    }
    let mut tables = vec![("durations", reply.durations), ("distances", reply.distances)];
    tables.retain(|table| table.1.is_some());
    let found = tables.iter().map(|table| quote(table.0)).collect::<Vec<_>>().join(" and ");
    if let Some(role) = roles.of(Field::Cost) {
        tables.retain(|table| table.0.trim_end_matches('s') == key(&role.name).trim_end_matches('s'));
        role.mark_used();
    }
    let [(what, Some(rows))] = &tables[..] else {
        return Err(ReadError::new(match found.is_empty() {
            true => {
                "the OSRM reply has neither durations nor distances; it must come from the table service".to_owned()
            }
            false => format!("the OSRM reply has {found}; choose the cost with --column cost=NAME"),
        }));
    };
    let mut grid = Grid::new(name.to_owned(), Saved::Osrm(what));
    let mut width = 0;
    for (number, row) in (1..).zip(rows) {
        let cells: Vec<&RawValue> = serde_json::from_str(row.get()).map_err(invalid)?;
        if number == 1 {
            width = cells.len();
            limits::check_matrix(rows.len(), width).map_err(ReadError::new)?;
            grid.push(0, 0, "source", false)?;
            (1..=width).try_for_each(|column| grid.push(0, column, &column.to_string(), false))?;
        } else if cells.len() != width {
            let cause = format!("expected {width} {what} as in the first row, found {}", cells.len());
            return Err(ReadError::at(format_args!("row {number}"), cause));
        }
        grid.push(number, 0, &number.to_string(), false)?;
        (1..).zip(cells).try_for_each(|(column, cell)| grid.push(number, column, cell.get(), true))?;
    }
    if width == 0 { Err(ReadError::new(format!("the OSRM reply has no {what}"))) } else { Ok(grid) }
}
