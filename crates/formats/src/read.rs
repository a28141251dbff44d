//! From files to an instance: decode, recognise the format, read a draft, and apply the options.

use std::borrow::Cow;

use crate::draft::Draft;
use crate::error::ReadError;
use crate::format::{Format, recognise};
use crate::input::Input;
use crate::loaded::{Loaded, Warning};
use crate::options::ReadOptions;
use crate::table::{self, Tables};
use crate::{json, orlib, pmedian, simple, text, tsplib};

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
        if may_be_table && table::is_workbook(&input.bytes) {
            return Tables { options: self, warnings }.read_workbook(input);
        }
        let text = self.decode(input, warnings)?;
        match self.format.map_or_else(|| recognise(&text), Ok)? {
            Format::OrLibrary => orlib::read(&text),
            Format::Simple => simple::read(&text),
            Format::PMedian => pmedian::read(&text),
            Format::Tsplib => tsplib::read(&text),
            Format::Json => json::read(&text),
            Format::Table | Format::Matrix | Format::Points => {
                Tables { options: self, warnings }.read_text(&text, &input.name)
            }
        }
    }

    pub(crate) fn decode<'a>(&self, input: &'a Input, warnings: &mut Vec<Warning>) -> Result<Cow<'a, str>, ReadError> {
        let decoded = text::decode_as(&input.bytes, self.encoding.as_deref())?;
        if decoded.text.trim().is_empty() {
            return Err(ReadError::new("the file is empty"));
        }
        if let Some((line, encoding)) = decoded.guess {
            let message = format!(
                "line {line} is not UTF-8, so the file is read as {encoding}; if names look wrong, give --encoding"
            );
            warnings.push(Warning::new(&input.name, message));
        }
        Ok(decoded.text)
    }
}
