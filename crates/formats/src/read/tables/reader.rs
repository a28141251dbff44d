//! What the readers of all tables share.

use std::borrow::Cow;

use crate::read::loaded::Warning;
use crate::read::options::ReadOptions;
use crate::table::Grid;
use crate::text::{Input, ReadError, decode_as};

/// Reads tables under one set of options, and collects the warnings.
pub(crate) struct Tables<'a> {
    pub(crate) options: &'a ReadOptions,
    pub(crate) warnings: &'a mut Vec<Warning>,
}

impl Tables<'_> {
    pub(super) fn warn(&mut self, grid: &Grid, message: impl std::fmt::Display) {
        let warning = Warning::new(&grid.name, message);
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// The text of a file, with a warning if its encoding is a guess.
    pub(crate) fn decode<'a>(&mut self, input: &'a Input) -> Result<Cow<'a, str>, ReadError> {
        let decoded = decode_as(&input.bytes, self.options.encoding.as_deref())?;
        if decoded.text.trim().is_empty() {
            return Err(ReadError::new("the file is empty"));
        }
        if let Some((line, encoding)) = decoded.guess {
            let message = format!(
                "line {line} is not UTF-8, so the file is read as {encoding}; if names look wrong, give --encoding"
            );
            self.warnings.push(Warning::new(&input.name, message));
        }
        Ok(decoded.text)
    }
}
