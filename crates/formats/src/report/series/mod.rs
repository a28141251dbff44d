//! The results of many solves: a sweep over counts, and the opposite choice at each site.

mod sensitivity;
mod sweep;

use questions::{Sensitivity, Sweep};

use super::solved::Report;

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
    pub fn of_sweep(found: &Sweep) -> Self {
        let (instance, question) = (found.points[0].answer.instance(), found.points[0].answer.question());
        let (summary, json) = (sweep::summary(instance, question, found), sweep::json(instance, question, found));
        Self { summary, json, csv: sweep::csv(instance, found) }
    }

    /// Lays a sensitivity analysis out.
    pub fn of_sensitivity(found: &Sensitivity) -> Self {
        let summary = sensitivity::summary(&Report::of_answer(&found.best), found);
        Self { summary, json: sensitivity::json(found), csv: sensitivity::csv(found) }
    }
}
