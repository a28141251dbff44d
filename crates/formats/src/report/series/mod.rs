//! The results of many solves: a sweep over counts, and the opposite choice at each site.

mod sensitivity;
mod sweep;

use questions::{Sensitivity, Sweep};

use super::summary::{sensitivity_summary, sweep_summary};
use super::words::Wording;

/// A sweep or a sensitivity analysis in each of its forms.
#[derive(Clone, Debug)]
pub struct Series {
    /// A few lines and a table for people.
    pub summary: String,
    /// One object on one line.
    pub json: String,
    /// A row for each count or site.
    pub csv: String,
}

impl Series {
    /// Lays a sweep out.
    pub fn of_sweep(found: &Sweep, wording: &Wording) -> Self {
        let (instance, question) = (found.points[0].answer.instance(), found.points[0].answer.question());
        let (summary, json) = (sweep_summary(found, wording), sweep::json(instance, question, found));
        Self { summary, json, csv: sweep::csv(instance, found) }
    }

    /// Lays a sensitivity analysis out.
    pub fn of_sensitivity(found: &Sensitivity, wording: &Wording) -> Self {
        let summary = sensitivity_summary(found, wording);
        Self { summary, json: sensitivity::json(found), csv: sensitivity::csv(found) }
    }
}
