//! Tables as both forms take them. A number is held as its digits, so that none is lost on the way.

use formats::report::words::{Measure, Wording};
use model::{Instance, Site};
use serde::Serialize;

/// What the rows of a table are, where they are all the sites or all the clients in input order.
#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Place {
    Site,
    Client,
}

/// What the cells of a column are.
#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Kind {
    Text,
    Number,
    /// A fraction, to be shown as a percentage that is rounded down.
    Share,
    /// A fraction, to be shown as the nearest percentage.
    Ratio,
}

#[derive(Clone, Serialize)]
pub(crate) struct Heading {
    pub(crate) name: String,
    pub(crate) unit: Option<String>,
    pub(crate) kind: Kind,
    /// The decimals to show, unless the numbers are whole or small.
    pub(crate) decimals: usize,
}

pub(crate) struct Column {
    pub(crate) heading: Heading,
    pub(crate) cells: Vec<Option<String>>,
    /// Its cells in the rows that sum the table up. Those that are missing at the end are empty.
    pub(crate) footer: Vec<Option<String>>,
}

pub(crate) struct Table<'a> {
    pub(crate) name: &'static str,
    /// How to read it.
    pub(crate) note: String,
    pub(crate) place: Option<Place>,
    /// All of one length.
    pub(crate) columns: Vec<Column>,
    wording: &'a Wording,
}

impl Column {
    /// Sets its cells in the rows that sum the table up.
    pub(crate) fn summed(&mut self, footer: impl IntoIterator<Item = Option<impl ToString>>) {
        self.footer = texts(footer);
    }
}

fn texts(cells: impl IntoIterator<Item = Option<impl ToString>>) -> Vec<Option<String>> {
    cells.into_iter().map(|cell| cell.map(|value| value.to_string()).filter(|text| !text.is_empty())).collect()
}

impl<'a> Table<'a> {
    pub(crate) fn new(name: &'static str, note: &str, place: Option<Place>, wording: &'a Wording) -> Self {
        Self { name, note: note.to_owned(), place, columns: Vec::new(), wording }
    }

    pub(crate) fn text(&mut self, name: &str, cells: impl IntoIterator<Item = Option<impl ToString>>) -> &mut Column {
        self.push(Heading { name: name.to_owned(), unit: None, kind: Kind::Text, decimals: 0 }, texts(cells))
    }

    pub(crate) fn numbers(
        &mut self,
        name: &str,
        measure: Measure,
        cells: impl IntoIterator<Item = Option<impl ToString>>,
    ) -> &mut Column {
        let kind = match measure {
            Measure::Share => Kind::Share,
            Measure::Ratio => Kind::Ratio,
            _ => Kind::Number,
        };
        let (unit, decimals) = (self.wording.heading_unit(measure), self.wording.decimals(measure));
        self.push(Heading { name: name.to_owned(), unit, kind, decimals }, texts(cells))
    }

    pub(crate) fn flags(&mut self, name: &str, cells: impl IntoIterator<Item = bool>) {
        self.text(name, cells.into_iter().map(|flag| Some(if flag { "yes" } else { "no" })));
    }

    /// A column of the labels of sites, and one of their names if there are any.
    pub(crate) fn sites(&mut self, [label, name]: [&str; 2], instance: &Instance, sites: &[Option<Site>]) {
        self.text(label, sites.iter().map(|site| Some(instance.site_label((*site)?))));
        if instance.sites().any(|site| instance.site_name(site) != instance.site_label(site)) {
            self.text(name, sites.iter().map(|site| Some(instance.site_name((*site)?))));
        }
    }

    pub(crate) fn row_count(&self) -> usize {
        self.columns.first().map_or(0, |column| column.cells.len())
    }

    fn push(&mut self, heading: Heading, cells: Vec<Option<String>>) -> &mut Column {
        let place = self.columns.len();
        self.columns.push(Column { heading, cells, footer: Vec::new() });
        &mut self.columns[place]
    }
}
