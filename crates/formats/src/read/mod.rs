//! From files to an instance: decode, recognise the format, read a draft, and apply the options.

pub(crate) mod account;
mod capacities;
mod costs;
mod draft;
pub(crate) mod groups;
pub(crate) mod json;
mod json_rules;
pub(crate) mod loaded;
pub(crate) mod options;
mod orlib;
mod pmedian;
mod recognise;
mod restrict;
mod rule_columns;
pub(crate) mod rules;
mod simple;
pub(crate) mod suspicions;
mod tables;
mod tsplib;

use self::account::Topic;
use self::draft::Draft;
use self::loaded::Loaded;
use self::options::{Format, ReadOptions, Rows};
use self::recognise::recognise;
use self::tables::reader::TableReader;
use crate::table::{Field, Layers, Table, is_workbook, names_trip_end};
use crate::text::{Input, ReadError};

/// The side that a heading surely stands for, as `Facility ID` does and `origin` does not.
pub fn side_of_heading(heading: &str) -> Option<Rows> {
    match Field::named(heading).filter(|_| !names_trip_end(heading))? {
        Field::Site => Some(Rows::Sites),
        Field::Client => Some(Rows::Clients),
        _ => None,
    }
}

impl ReadOptions {
    /// Reads an instance from one file, gzipped or not.
    pub fn read(&self, input: Input) -> Result<Loaded, ReadError> {
        let tables = TableReader::new(self)?;
        let draft = self.draft(&input, &tables);
        drop(input.bytes);
        draft.and_then(|draft| tables.finish(draft, &input.name)).map_err(|error| error.in_file(&input.name))
    }

    /// Reads an instance from a table of sites, one of clients, and one of costs unless both have coordinates.
    /// The same file may serve as several of them.
    pub fn read_tables(&self, sites: &Input, clients: &Input, links: Option<&Input>) -> Result<Loaded, ReadError> {
        self.read_separate([Some(sites), Some(clients), links], &sites.name)
    }

    /// Reads an instance from links, a matrix or a router's reply, with or without tables of sites and of clients.
    pub fn read_costs(
        &self,
        costs: &Input,
        sites: Option<&Input>,
        clients: Option<&Input>,
    ) -> Result<Loaded, ReadError> {
        self.read_separate([sites, clients, Some(costs)], &sites.unwrap_or(costs).name)
    }

    /// The labels that a table of sites or of clients has on its own, in the order of its rows.
    #[doc(hidden)]
    pub fn labels_of(&self, table: &Input, side: Rows) -> Result<Vec<String>, ReadError> {
        TableReader::new(self)?.read_labels(table, if side == Rows::Sites { Table::Sites } else { Table::Clients })
    }

    fn read_separate(&self, inputs: [Option<&Input>; 3], name: &str) -> Result<Loaded, ReadError> {
        if !self.format.is_none_or(Format::is_table) {
            return Err(ReadError::new(
                "this --format describes a single file, not tables of sites, clients and costs",
            ));
        }
        let tables = TableReader::new(self)?;
        let draft = tables.read_separate(inputs)?;
        tables.finish(draft, name).map_err(|error| error.in_file(name))
    }

    fn draft(&self, input: &Input, tables: &TableReader) -> Result<Draft, ReadError> {
        let may_be_table = self.format.is_none_or(Format::is_table);
        if may_be_table && let Some(mut layers) = Layers::open(input)? {
            tables.warn_of_no_workbook(&input.name);
            return tables.read_layers(&mut layers);
        }
        tables.check_no_layer()?;
        if may_be_table && is_workbook(&input.bytes) {
            return tables.read_workbook(input);
        }
        tables.warn_of_no_workbook(&input.name);
        let text = tables.decode(input)?;
        let (mut draft, format) = match self.format.map_or_else(|| recognise(&text), Ok)? {
            Format::OrLibrary => (orlib::read(&text)?, "OR-Library"),
            Format::Simple => (simple::read(&text)?, "UflLib's simple format"),
            Format::PMedian => (pmedian::read(&text)?, "a p-median graph, whose shortest paths are the costs"),
            Format::Tsplib => (tsplib::read(&text, self)?, "TSPLIB"),
            Format::Json => (json::read(&text)?, "a JSON instance"),
            Format::Table | Format::Matrix | Format::Points => return tables.read_text(&text, input),
        };
        let has_columns = self.columns.len() > usize::from(format == "TSPLIB" && self.is_without_demands());
        if let Some(flag) = has_columns.then_some("--column").or(self.flag_for_costs()) {
            return Err(ReadError::new(format!("{flag} is for tables, but this is {format}")));
        }
        draft.account.tell(Topic::Format, format);
        draft.rule_columns.name_file(&input.name);
        Ok(draft)
    }
}
