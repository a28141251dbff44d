//! The results of many solves: a sweep over counts, and the opposite choice at each site.

mod sensitivity;
mod sweep;

use model::Instance;
use questions::{Question, Sensitivity, Sweep};

use super::audit::{AuditError, audit_answer};
use super::audited::Report;

/// A series in each of its forms, with its plans checked again.
#[derive(Clone, Debug)]
pub struct Series {
    /// For people.
    pub summary: String,
    /// One object on one line.
    pub json: String,
    /// A row for each count or site.
    pub csv: String,
}

impl Series {
    /// Each plan is checked under its own count.
    pub fn of_sweep(instance: &Instance, question: &Question, found: &Sweep) -> Result<Self, AuditError> {
        for point in &found.points {
            let mut rules = instance.restrictions().clone();
            (rules.min_sites, rules.max_sites) = (Some(point.sites), Some(point.sites));
            audit_answer(
                &instance.restricted(rules).map_err(|cause| AuditError(cause.to_string()))?,
                question,
                &point.answer,
            )?;
        }
        let (summary, json) = (sweep::summary(instance, question, found), sweep::json(instance, question, found));
        Ok(Self { summary, json, csv: sweep::csv(instance, found) })
    }

    /// The best plan is checked.
    pub fn of_sensitivity(instance: &Instance, question: &Question, found: &Sensitivity) -> Result<Self, AuditError> {
        let best = Report::of_answer(instance, question, &found.best)?;
        let (summary, json) = (sensitivity::summary(&best, found), sensitivity::json(&best, found));
        Ok(Self { summary, json, csv: sensitivity::csv(instance, found) })
    }
}
