//! From files to an instance: decode, recognise the format, read a draft, and apply the options.

mod draft;
pub(crate) mod json;
pub(crate) mod loaded;
pub(crate) mod options;
mod orlib;
mod pmedian;
mod recognise;
mod restrict;
mod simple;
mod tables;
mod tsplib;

use self::draft::Draft;
use self::loaded::{Loaded, Warning};
use self::options::{Format, ReadOptions};
use self::recognise::recognise;
use self::tables::reader::Tables;
use crate::table::is_workbook;
use crate::text::{Input, ReadError};

impl ReadOptions {
    /// Reads an instance from one file, gzipped or not.
    pub fn read(&self, input: Input) -> Result<Loaded, ReadError> {
        let mut warnings = Vec::new();
        let draft = self.draft(&input, &mut warnings);
        drop(input.bytes);
        draft.and_then(|draft| draft.finish(self, &input.name, warnings)).map_err(|error| error.in_file(&input.name))
    }

    /// Reads an instance from a table of sites, one of clients, and one of links unless both have coordinates.
    /// The same file may serve as several of them.
    pub fn read_tables(&self, sites: &Input, clients: &Input, links: Option<&Input>) -> Result<Loaded, ReadError> {
        if self.rows.is_some() || !matches!(self.format, None | Some(Format::Table | Format::Points)) {
            return Err(ReadError::new("--format and --rows describe a single file, not tables of sites and clients"));
        }
        let mut warnings = Vec::new();
        let draft = Tables { options: self, warnings: &mut warnings }.read_separate(sites, clients, links)?;
        warnings.dedup();
        draft.finish(self, &sites.name, warnings).map_err(|error| error.in_file(&sites.name))
    }

    fn draft(&self, input: &Input, warnings: &mut Vec<Warning>) -> Result<Draft, ReadError> {
        let may_be_table = matches!(self.format, None | Some(Format::Table | Format::Matrix | Format::Points));
        let mut tables = Tables { options: self, warnings };
        if may_be_table && is_workbook(&input.bytes) {
            return tables.read_workbook(input);
        }
        let text = tables.decode(input)?;
        match self.format.map_or_else(|| recognise(&text), Ok)? {
            Format::OrLibrary => orlib::read(&text),
            Format::Simple => simple::read(&text),
            Format::PMedian => pmedian::read(&text),
            Format::Tsplib => tsplib::read(&text),
            Format::Json => json::read(&text),
            Format::Table | Format::Matrix | Format::Points => tables.read_text(&text, &input.name),
        }
    }
}
