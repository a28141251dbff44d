//! Writing an instance in another format.

use std::io::{self, BufWriter, ErrorKind};
use std::path::Path;

use formats::{Destination, ExportFormat, Loaded};
use signals::{Hold, UntilSignal};

use crate::error::{Error, Result};
use crate::files::{Files, Place};
use crate::host::Warn;

/// A format, and a file that has been checked or else standard output.
pub struct Conversion(ExportFormat, Option<Destination>);

impl Conversion {
    /// Without a format, the name's ending says which.
    pub fn new(output: &Place, format: Option<ExportFormat>, mut files: Files) -> Result<Self> {
        let format = format.or(output.path().and_then(ExportFormat::of_path)).ok_or_else(|| {
            let name = output.path().unwrap_or(Path::new("-")).display();
            Error::Input(format!(
                "the name {name} does not say what to write; end it in .json, .csv, .lp or .mps, \
                 or give --to json, csv, simple, orlib, lp or mps"
            ))
        })?;
        if output.path().is_none() {
            files.standard_output()?;
        }
        Ok(Self(format, output.path().map(|path| files.output(path)).transpose()?))
    }

    /// Writes the instance, after a warning for each thing that the format leaves out.
    pub fn run(&self, loaded: &Loaded, warn: Warn) -> Result<()> {
        let export = loaded.export(self.0).map_err(Error::input)?;
        export.losses().iter().for_each(|loss| warn(loss));
        match &self.1 {
            Some(file) => {
                // A signal makes the write fail, which leaves no part of a file behind.
                let _hold = (!file.is_stream()).then(Hold::begin);
                Ok(file.write(|out| export.write(UntilSignal(out)))?)
            }
            None => match export.write(BufWriter::new(io::stdout().lock())) {
                Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
                done => done.map_err(|error| Error::Write(format!("cannot write to standard output: {error}"))),
            },
        }
    }
}
