//! After the search: the last check of the plans, and saving them.

use std::path::PathBuf;

use bnb::Outcome;
use formats::report::{Form, Report, with_account};
use formats::{Destination, Given, Loaded, WriteError};

use crate::error::{Error, Result};
use crate::files::{Files, cannot_write};
use crate::host::{Texts, Warn};

pub struct Solved {
    pub loaded: Loaded,
    pub outcome: Outcome,
    pub(crate) top: Option<usize>,
    pub(crate) files: Files,
    pub(crate) outputs: Vec<(Form, Destination)>,
    /// The failure of the last checkpoint.
    pub(crate) unsaved: Option<WriteError>,
}

impl Solved {
    fn report(&self) -> Result<Report<'_>> {
        Ok(Report::new(&self.loaded.instance, &self.outcome)?.given(self.top, Report::top))
    }

    /// Checks the plans and writes the job's outputs. Returns the writes that failed too, since one
    /// does not cost the others or the result.
    pub fn conclude(&mut self, warn: Warn) -> Result<(Texts, Vec<WriteError>)> {
        let mut failed = Vec::from_iter(self.unsaved.take());
        let report = self.report()?;
        for (form, file) in &self.outputs {
            match self.outcome.best() {
                Some(_) => failed.extend(write(&report, *form, file, warn).err()),
                None => warn(&format!("there is no plan, so {} is not written", file.path().display())),
            }
        }
        if let Some(warning) = self.outcome.best().and_then(|plan| self.loaded.capacity_warning(plan)) {
            warn(&warning);
        }
        Ok((Texts { json: report.json(), summary: with_account(report.summary(), &self.loaded) }, failed))
    }

    /// Writes a further output, under the same guards.
    pub fn save(&self, path: PathBuf, warn: Warn) -> Result<()> {
        for (form, file) in self.files.clone().plans(&[path])? {
            form.suits(&self.loaded.instance).map_err(|cause| cannot_write(file.path(), cause))?;
            self.outcome.best().ok_or_else(|| Error::input("there is no plan to save"))?;
            write(&self.report()?, form, &file, warn)?;
        }
        Ok(())
    }
}

fn write(report: &Report, form: Form, file: &Destination, warn: Warn) -> std::result::Result<(), WriteError> {
    report.warning(form).iter().for_each(|warning| warn(warning));
    file.write(|out| report.write(form, out))
}
