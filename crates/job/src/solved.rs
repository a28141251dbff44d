//! After the search: laying the findings out, and saving them.

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::OnceLock;

use formats::report::{Form, Inspection, Report, Series, Unsuited, with_account};
use formats::{Destination, Loaded, WriteError};
use model::Instance;
use questions::{Findings, Question};

use crate::error::{Error, Result};
use crate::files::{Files, Output, cannot_write};
use crate::host::{Texts, Warn};
use crate::presentation::{Presentation, Underlay};

/// What a job has found, with all that its reports say besides.
pub struct Solved {
    pub loaded: Loaded,
    pub findings: Findings,
    /// The title and the units may be changed at any time, and the rest by [`lay_under`](Self::lay_under).
    pub presentation: Presentation,
    pub(crate) underlay: Underlay,
    /// The heading of a report, unless the user has chosen one.
    pub(crate) title: String,
    pub(crate) files: Files,
    /// The files that the job was given to write.
    pub(crate) outputs: Vec<(Output, Destination)>,
    /// The failure of the last checkpoint.
    pub(crate) unsaved: Option<WriteError>,
    /// The lines on how the input was read, which take a pass over all links.
    reading: OnceLock<Vec<String>>,
}

/// Findings, laid out for the terminal and for data files.
enum Layout<'a> {
    Plan(Box<Report<'a>>),
    Series(Series),
}

impl Solved {
    /// Findings without files to write or to spare.
    pub fn new(loaded: Loaded, findings: Findings) -> Self {
        let files = Files::default();
        let title = files.title();
        Self {
            loaded,
            findings,
            presentation: Presentation::default(),
            underlay: Underlay::default(),
            title,
            files,
            outputs: Vec::new(),
            unsaved: None,
            reading: OnceLock::new(),
        }
    }

    /// Changes the background or the tiles, if the map can show them.
    pub fn lay_under(&mut self, change: impl FnOnce(&mut Presentation)) -> Result<()> {
        change(&mut self.presentation);
        self.underlay = self.presentation.underlay()?;
        self.files = self.files.clone().reading(self.presentation.background.as_deref());
        self.underlay.check(&self.loaded.instance)
    }

    fn layout(&self) -> Layout<'_> {
        let (wording, background) = (&self.presentation.wording(&self.loaded), self.underlay.background.as_ref());
        match &self.findings {
            Findings::Answer(answer) => {
                Layout::Plan(Box::new(Report::of_answer(answer).presented(wording, background)))
            }
            Findings::Sweep(sweep) => Layout::Series(Series::of_sweep(sweep, wording)),
            Findings::Sensitivity(sensitivity) => Layout::Series(Series::of_sensitivity(sensitivity, wording)),
        }
    }

    /// Writes the job's outputs. Returns the writes that failed, since one does not cost the others or the result.
    pub fn write_outputs(&mut self, warn: Warn) -> Vec<WriteError> {
        let mut failed = Vec::from_iter(self.unsaved.take());
        for (output, file) in &self.outputs {
            if self.findings.has_plan() {
                failed.extend(self.write(*output, file, warn).err());
            } else {
                warn(&format!("there is no plan, so {} is not written", file.path().display()));
            }
        }
        if let Some(warning) = self.capacity_warning() {
            warn(&warning);
        }
        failed
    }

    /// The findings for the terminal and for programs.
    pub fn texts(&self) -> Texts {
        let (json, summary) = match self.layout() {
            Layout::Plan(report) => (report.json(), report.summary()),
            Layout::Series(series) => (series.json, series.summary),
        };
        Texts { json, summary: with_account(summary, &self.loaded) }
    }

    /// A warning if a plan exceeds capacities that the input states. In a sweep it is of the largest such count.
    fn capacity_warning(&self) -> Option<String> {
        if self.loaded.instance.capacities().is_some() {
            return None;
        }
        self.findings.answers().into_iter().rev().find_map(|(count, answer)| {
            let overload = self.loaded.overload(&answer.plan.as_ref()?.assignment)?;
            Some(count.map_or(overload.clone(), |count| format!("at the count {count}, {overload}")))
        })
    }

    /// Writes a further output, under the same guards.
    pub fn save(&self, path: PathBuf, warn: Warn) -> Result<()> {
        let outputs = self.files.clone().results(&[path], matches!(self.findings, Findings::Answer(_)))?;
        check_forms(&outputs, self.findings.first().question(), Some(&self.loaded.instance))?;
        if !self.findings.has_plan() {
            return Err(Error::input("there is no plan to save"));
        }
        for (output, file) in &outputs {
            self.write(*output, file, warn)?;
        }
        Ok(())
    }

    /// The report as one page.
    pub fn html(&self) -> Result<String> {
        let mut page = Vec::new();
        self.write_page(pages::write_html, &mut page).map_err(|cause| Error::Write(cause.to_string()))?;
        Ok(String::from_utf8_lossy(&page).into_owned())
    }

    fn write(&self, output: Output, file: &Destination, warn: Warn) -> std::result::Result<(), WriteError> {
        let form = match output {
            Output::Html => return file.write(|out| self.write_page(pages::write_html, out)),
            Output::Xlsx => return file.write(|out| self.write_page(pages::write_xlsx, out)),
            Output::Data(form) => form,
        };
        match self.layout() {
            Layout::Plan(report) => {
                if let Some(warning) = report.warning(form) {
                    warn(&warning);
                }
                file.write(|out| report.write(form, out))
            }
            Layout::Series(series) => {
                let text = if form == Form::Csv { &series.csv } else { &series.json };
                file.write(|out| out.write_all(text.as_bytes()))
            }
        }
    }

    /// Gives the contents of a report to the writer of pages or of workbooks.
    fn write_page(
        &self,
        write: fn(&pages::Contents, &mut dyn Write) -> io::Result<()>,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let reading = self.reading.get_or_init(|| Inspection::for_people(&self.loaded).lines());
        let warnings = self.loaded.warnings.iter().map(ToString::to_string).chain(self.capacity_warning());
        let contents = pages::Contents {
            title: self.presentation.title.as_ref().unwrap_or(&self.title),
            reading: &Vec::from_iter(reading.iter().map(|line| self.files.without_folders(line))),
            warnings: &Vec::from_iter(warnings.map(|line| self.files.without_folders(&line))),
            findings: &self.findings,
            wording: &self.presentation.wording(&self.loaded),
            background: self.underlay.background.as_ref(),
            tiles: self.underlay.tiles.as_ref(),
        };
        write(&contents, out)
    }
}

/// Refuses a form that does not suit the question, or the instance once that is read.
pub(crate) fn check_forms(
    outputs: &[(Output, Destination)],
    question: &Question,
    instance: Option<&Instance>,
) -> Result<()> {
    for (output, file) in outputs {
        let suits = match (output, instance) {
            (Output::Data(Form::Opt), _) if !question.is_plain() => Err(Unsuited::NotPlain),
            (Output::Data(form), Some(instance)) => form.suits(instance),
            _ => Ok(()),
        };
        suits.map_err(|cause| cannot_write(file.path(), cause))?;
    }
    Ok(())
}
