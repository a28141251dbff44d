//! What a report is made from.

use bnb::Outcome;
use model::Instance;
use questions::{Answer, Comparison, Question, Sensitivity, Sweep};

/// All that goes into a report. Every string is shown as plain text.
#[derive(Clone, Copy, Debug)]
pub struct Contents<'a> {
    /// The instance that was solved, with its restrictions.
    pub instance: &'a Instance,
    /// What was asked of it.
    pub question: &'a Question,
    /// The heading, such as the input's name.
    pub title: &'a str,
    /// The lines that say how the input was read.
    pub reading: &'a [String],
    /// What looked wrong in the input.
    pub warnings: &'a [String],
    /// The result.
    pub found: Found<'a>,
}

impl<'a> Contents<'a> {
    pub(crate) fn comparison(&self) -> Option<&'a Comparison> {
        match self.found {
            Found::Plan { comparison, .. } => comparison,
            Found::Sweep(_) | Found::Sensitivity(_) => None,
        }
    }
}

/// What was found.
#[derive(Clone, Copy, Debug)]
pub enum Found<'a> {
    /// The result of one solve, which may be that there is no plan.
    Plan {
        /// From `(&outcome).into()` or `(&answer).into()`.
        solved: Solved<'a>,
        /// Today's sites beside its best plan.
        comparison: Option<&'a Comparison>,
    },
    /// The best plan for each count of sites.
    Sweep(&'a Sweep),
    /// The best plan, and how firm each of its choices is.
    Sensitivity(&'a Sensitivity),
}

/// The result of one solve.
#[derive(Clone, Copy, Debug)]
pub enum Solved<'a> {
    /// Of the plain question, with its ranked plans.
    Outcome(&'a Outcome),
    /// Of any question.
    Answer(&'a Answer),
}

impl<'a> From<&'a Outcome> for Solved<'a> {
    fn from(outcome: &'a Outcome) -> Self {
        Self::Outcome(outcome)
    }
}

impl<'a> From<&'a Answer> for Solved<'a> {
    fn from(answer: &'a Answer) -> Self {
        Self::Answer(answer)
    }
}
