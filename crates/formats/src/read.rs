//! From files to an instance: decode, recognise the format, read a draft, and apply the options.

use std::borrow::Cow;
use std::io::Read;

use crate::error::ReadError;
use crate::format::{Format, recognise};
use crate::input::Input;
use crate::loaded::{Loaded, Warning};
use crate::options::ReadOptions;
use crate::{orlib, pmedian, simple, text, tsplib};

/// Reads an instance, gzipped or not, without further [options](ReadOptions). `name` is for messages.
pub fn read_instance(source: impl Read, name: &str, format: Option<Format>) -> Result<Loaded, ReadError> {
    ReadOptions { format, ..ReadOptions::new() }.read(Input::new(source, name)?)
}

impl ReadOptions {
    /// Reads an instance from one file.
    pub fn read(&self, input: Input) -> Result<Loaded, ReadError> {
        let mut warnings = Vec::new();
        let mut draft = || {
            let text = self.decode(&input, &mut warnings)?;
            match self.format.map_or_else(|| recognise(&text), Ok)? {
                Format::OrLibrary => orlib::read(&text),
                Format::Simple => simple::read(&text),
                Format::PMedian => pmedian::read(&text),
                Format::Tsplib => tsplib::read(&text),
            }
        };
        let draft = draft();
        drop(input.bytes);
        draft.and_then(|draft| draft.finish(self, &input.name, warnings)).map_err(|error| error.in_file(&input.name))
    }

    pub(crate) fn decode<'a>(&self, input: &'a Input, warnings: &mut Vec<Warning>) -> Result<Cow<'a, str>, ReadError> {
        let decoded = text::decode_as(&input.bytes, self.encoding.as_deref())?;
        if decoded.text.trim().is_empty() {
            return Err(ReadError::new("the file is empty"));
        }
        if let Some(line) = decoded.guessed_from {
            let message = format!(
                "line {line} is not UTF-8, so the file is read as windows-1252; if names look wrong, give --encoding"
            );
            warnings.push(Warning::new(&input.name, message));
        }
        Ok(decoded.text)
    }
}
