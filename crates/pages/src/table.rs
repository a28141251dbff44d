//! Tables as both forms take them. A number is held as its digits, so that none is lost on the way.

use serde::Serialize;

/// What the rows of a table are, where they are all the sites or all the clients in input order.
#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Place {
    Site,
    Client,
}

pub(crate) struct Column {
    pub(crate) name: String,
    pub(crate) is_numeric: bool,
    pub(crate) cells: Vec<Option<String>>,
}

pub(crate) struct Table {
    pub(crate) name: &'static str,
    /// How to read it.
    pub(crate) note: &'static str,
    pub(crate) place: Option<Place>,
    /// All of one length.
    pub(crate) columns: Vec<Column>,
}

impl Table {
    pub(crate) fn new(name: &'static str, note: &'static str, place: Option<Place>) -> Self {
        Self { name, note, place, columns: Vec::new() }
    }

    pub(crate) fn text(&mut self, name: &str, cells: impl IntoIterator<Item = Option<impl ToString>>) {
        self.push(name, false, cells);
    }

    pub(crate) fn numbers(&mut self, name: &str, cells: impl IntoIterator<Item = Option<impl ToString>>) {
        self.push(name, true, cells);
    }

    pub(crate) fn flags(&mut self, name: &str, cells: impl IntoIterator<Item = bool>) {
        self.text(name, cells.into_iter().map(|flag| Some(if flag { "yes" } else { "no" })));
    }

    pub(crate) fn row_count(&self) -> usize {
        self.columns.first().map_or(0, |column| column.cells.len())
    }

    fn push(&mut self, name: &str, is_numeric: bool, cells: impl IntoIterator<Item = Option<impl ToString>>) {
        let cells = cells.into_iter().map(|cell| cell.map(|value| value.to_string())).collect();
        self.columns.push(Column { name: name.to_owned(), is_numeric, cells });
    }
}
