//! After the search: the last check of the plans, and saving them.

use std::io::{self, Write};
use std::path::PathBuf;

use formats::report::{Form, Inspection, Report, Series, Unsuited, with_account};
use formats::{Destination, Given, Loaded, WriteError};
use model::Instance;
use questions::{Comparison, Question};

use crate::error::{Error, Result};
use crate::files::{Files, Output, cannot_write};
use crate::found::Found;
use crate::host::{Texts, Warn};

pub struct Solved {
    pub loaded: Loaded,
    pub found: Found,
    pub(crate) question: Question,
    pub(crate) comparison: Option<Comparison>,
    pub(crate) top: Option<usize>,
    pub(crate) is_checked: bool,
    pub(crate) title: String,
    pub(crate) files: Files,
    pub(crate) outputs: Vec<(Output, Destination)>,
    /// The failure of the last checkpoint.
    pub(crate) unsaved: Option<WriteError>,
}

/// A result that has passed its last check.
enum Checked<'a> {
    Plan(Box<Report<'a>>),
    Series(Series),
}

impl Solved {
    fn check(&self) -> Result<Checked<'_>> {
        let (instance, question) = (&self.loaded.instance, &self.question);
        let report = match &self.found {
            Found::Outcome(outcome) => {
                Report::new(instance, outcome)?.given(self.top, Report::top).given(question.within, Report::within)
            }
            Found::Answer(answer) => Report::of_answer(instance, question, answer)?,
            Found::Sweep(sweep) => return Ok(Checked::Series(Series::of_sweep(instance, question, sweep)?)),
            Found::Sensitivity(found) => {
                return Ok(Checked::Series(Series::of_sensitivity(instance, question, found)?));
            }
        };
        Ok(Checked::Plan(Box::new(report.given(&self.comparison, Report::beside).checked(self.is_checked))))
    }

    /// The report of a single solve.
    pub fn report(&self) -> Result<Option<Report<'_>>> {
        Ok(if let Checked::Plan(report) = self.check()? { Some(*report) } else { None })
    }

    /// Checks the plans and writes the job's outputs. Returns the writes that failed too, since one
    /// does not cost the others or the result.
    pub fn conclude(&mut self, warn: Warn) -> Result<(Texts, Vec<WriteError>)> {
        let mut failed = Vec::from_iter(self.unsaved.take());
        let checked = self.check()?;
        for (output, file) in &self.outputs {
            match self.found.open() {
                Some(_) => failed.extend(self.write(&checked, *output, file, warn).err()),
                None => warn(&format!("there is no plan, so {} is not written", file.path().display())),
            }
        }
        self.capacity_warning().iter().for_each(|warning| warn(warning));
        let (json, summary) = match checked {
            Checked::Plan(report) => (report.json(), report.summary()),
            Checked::Series(series) => (series.json, series.summary),
        };
        Ok((Texts { json, summary: with_account(summary, &self.loaded) }, failed))
    }

    fn capacity_warning(&self) -> Option<String> {
        let overload = |answer: &questions::Answer| self.loaded.overload(&answer.plan.as_ref()?.assignment);
        match &self.found {
            Found::Outcome(outcome) => self.loaded.capacity_warning(outcome.best()?),
            Found::Answer(answer) => overload(answer),
            Found::Sensitivity(sensitivity) => overload(&sensitivity.best),
            Found::Sweep(sweep) => sweep
                .points
                .iter()
                .rev()
                .find_map(|point| Some(format!("at the count {}, {}", point.sites, overload(&point.answer)?))),
        }
    }

    /// Writes a further output, under the same guards.
    pub fn save(&self, path: PathBuf, warn: Warn) -> Result<()> {
        let outputs = self.files.clone().results(&[path], self.found.is_plan())?;
        check_forms(&outputs, &self.question, Some(&self.loaded.instance))?;
        self.found.open().ok_or_else(|| Error::input("there is no plan to save"))?;
        let checked = self.check()?;
        outputs.iter().try_for_each(|(output, file)| Ok(self.write(&checked, *output, file, warn)?))
    }

    /// The report as one page.
    pub fn html(&self) -> Result<String> {
        let mut page = Vec::new();
        self.hand_on(pages::write_html, &mut page).map_err(|cause| Error::Write(cause.to_string()))?;
        Ok(String::from_utf8_lossy(&page).into_owned())
    }

    fn write(
        &self,
        checked: &Checked,
        output: Output,
        file: &Destination,
        warn: Warn,
    ) -> std::result::Result<(), WriteError> {
        if let (Output::Data(form), Checked::Plan(report)) = (output, checked) {
            report.warning(form).iter().for_each(|warning| warn(warning));
        }
        file.write(|out| match (output, checked) {
            (Output::Html, _) => self.hand_on(pages::write_html, out),
            (Output::Xlsx, _) => self.hand_on(pages::write_xlsx, out),
            (Output::Data(form), Checked::Plan(report)) => report.write(form, out),
            (Output::Data(Form::Csv), Checked::Series(series)) => out.write_all(series.csv.as_bytes()),
            (Output::Data(_), Checked::Series(series)) => out.write_all(series.json.as_bytes()),
        })
    }

    fn hand_on(
        &self,
        write: fn(&pages::Contents, &mut dyn Write) -> io::Result<()>,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let (loaded, comparison) = (&self.loaded, self.comparison.as_ref());
        let found = match &self.found {
            Found::Outcome(outcome) => pages::Found::Plan { solved: outcome.into(), comparison },
            Found::Answer(answer) => pages::Found::Plan { solved: answer.into(), comparison },
            Found::Sweep(sweep) => pages::Found::Sweep(sweep),
            Found::Sensitivity(sensitivity) => pages::Found::Sensitivity(sensitivity),
        };
        let reading = &Inspection::new(loaded).lines();
        let warnings = &Vec::from_iter(loaded.warnings.iter().map(ToString::to_string).chain(self.capacity_warning()));
        let (instance, question, title) = (&loaded.instance, &self.question, &self.title[..]);
        write(&pages::Contents { instance, question, title, reading, warnings, found }, out)
    }
}

/// Refuses a form that does not suit the question, or the instance once that is read.
pub(crate) fn check_forms(
    outputs: &[(Output, Destination)],
    question: &Question,
    instance: Option<&Instance>,
) -> Result<()> {
    outputs.iter().try_for_each(|(output, file)| {
        let suits = match (output, instance) {
            (Output::Data(Form::Opt), _) if !question.is_plain() => Err(Unsuited::NotPlain),
            (Output::Data(form), Some(instance)) => form.suits(instance),
            _ => Ok(()),
        };
        suits.map_err(|cause| cannot_write(file.path(), cause))
    })
}
