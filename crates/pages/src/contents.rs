//! What a report is made from.

use model::Instance;
use questions::{Comparison, Findings, Question};

/// All that goes into a report. Every string is shown as plain text.
#[derive(Clone, Copy, Debug)]
pub struct Contents<'a> {
    /// The heading, such as the input's name.
    pub title: &'a str,
    /// The lines that say how the input was read.
    pub reading: &'a [String],
    /// What looked wrong in the input.
    pub warnings: &'a [String],
    /// The result, with its instance and its question.
    pub findings: &'a Findings,
}

impl<'a> Contents<'a> {
    /// The instance that was solved.
    pub(crate) fn instance(&self) -> &'a Instance {
        self.findings.instance()
    }

    pub(crate) fn question(&self) -> &'a Question {
        self.findings.first().question()
    }

    /// Today's sites beside the best plan, if they were given.
    pub(crate) fn comparison(&self) -> Option<&'a Comparison> {
        self.findings.first().comparison.as_ref()
    }
}
