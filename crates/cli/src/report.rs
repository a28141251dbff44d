//! Printing and saving a result.

use std::fmt;
use std::path::PathBuf;

use job::Solved;
use questions::{Answer, Findings, Sensitivity, Sweep};

use crate::error::Error;
use crate::warn::warn;

/// A result in every form that the command writes. It prints as the command's summary.
///
/// ```
/// let instance = tupik::Instance::from_rows(&[3, 4], &[[1, 9], [5, 2]])?;
/// let report = tupik::Report::new(&tupik::solve(&instance, &tupik::Options::new())?);
/// assert!(report.json().contains(r#""status":"optimal","objective":10"#));
/// # Ok::<(), tupik::Error>(())
/// ```
#[must_use]
pub struct Report(Solved);

impl Report {
    /// Reports the answer to one question.
    pub fn new(answer: &Answer) -> Self {
        Self::of(Findings::Answer(answer.clone()))
    }

    /// Reports the best plan for each number of sites.
    pub fn of_sweep(sweep: &Sweep) -> Self {
        Self::of(Findings::Sweep(sweep.clone()))
    }

    /// Reports how firm the choice at each site is.
    pub fn of_sensitivity(sensitivity: &Sensitivity) -> Self {
        Self::of(Findings::Sensitivity(sensitivity.clone()))
    }

    fn of(findings: Findings) -> Self {
        Self(Solved::new(findings.instance().clone().into(), findings))
    }

    /// Sets the heading of the summary, the map, the page and the workbook.
    pub fn title(mut self, title: impl Into<String>) -> Self {
        self.0.presentation.title = Some(title.into());
        self
    }

    /// Sets the unit of a trip, such as `min`. By default it is `km` for great circles.
    pub fn trip_unit(mut self, unit: impl Into<String>) -> Self {
        self.0.presentation.trip_unit = Some(unit.into());
        self
    }

    /// Sets the unit of demand, in the plural, such as `people`.
    pub fn demand_unit(mut self, unit: impl Into<String>) -> Self {
        self.0.presentation.demand_unit = Some(unit.into());
        self
    }

    /// Draws the outlines and lines of a GeoJSON file under the map. It fails if none of them comes near the places.
    pub fn background(mut self, path: impl Into<PathBuf>) -> Result<Self, Error> {
        self.0.lay_under(|presentation| presentation.background = Some(path.into())).map_err(Error::of_job)?;
        Ok(self)
    }

    /// Lets the reader of the page turn on map tiles, such as `https://tiles.example.org/{z}/{x}/{y}.png`.
    /// It fails if that is no such template, or if the places are not on the globe.
    pub fn tiles(mut self, template: impl Into<String>) -> Result<Self, Error> {
        self.0.lay_under(|presentation| presentation.tiles = Some(template.into())).map_err(Error::of_job)?;
        Ok(self)
    }

    /// The JSON object of the command's `--json`, on one line.
    pub fn json(&self) -> String {
        self.0.texts().json
    }

    /// One HTML page that needs nothing outside itself.
    pub fn html(&self) -> Result<String, Error> {
        self.0.html().map_err(Error::of_job)
    }

    /// Writes the form that the file's ending names, as the command's `--output` does: `.json`, `.csv`, `.html` or
    /// `.xlsx`, and for an answer also `.opt`, `.geojson` or `.svg`. If that fails, an existing file stays as it was.
    pub fn save(&self, path: impl Into<PathBuf>) -> Result<(), Error> {
        self.0.save(path.into(), &mut warn).map_err(Error::of_job)
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.texts().summary)
    }
}
