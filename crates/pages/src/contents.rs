//! What a report is made from.

use formats::report::map::Background;
use formats::report::words::{Story, Wording, best_count};
use model::Instance;
use questions::{Comparison, Findings, Question};

use crate::tiles::Tiles;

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
    /// The units, and the limits on links.
    pub wording: &'a Wording,
    /// What is drawn under the map.
    pub background: Option<&'a Background>,
    /// The tiles that the reader may turn on.
    pub tiles: Option<&'a Tiles>,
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

    /// The place of the best among the answers, of which only a sweep has several.
    pub(crate) fn best(&self) -> usize {
        if let Findings::Sweep(sweep) = self.findings { best_count(sweep).unwrap_or(0) } else { 0 }
    }

    /// The paragraphs that the report begins with.
    pub(crate) fn story(&self) -> Story {
        match self.findings {
            Findings::Answer(answer) => Story::of_answer(answer, self.wording),
            Findings::Sweep(sweep) => Story::of_sweep(sweep, self.wording),
            Findings::Sensitivity(found) => Story::of_sensitivity(found, self.wording),
        }
    }
}
