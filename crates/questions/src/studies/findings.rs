//! The result of a single solve or of a study, for those who report on any of them.

use bnb::Status;
use model::Instance;

use super::sensitivity::Sensitivity;
use super::sweep::Sweep;
use crate::question::answer::Answer;

/// What a solve, a sweep or a sensitivity analysis has found.
#[derive(Clone, Debug)]
pub enum Findings {
    /// The answer to one question.
    Answer(Answer),
    /// The best plan for each count of sites.
    Sweep(Sweep),
    /// The best plan, and how firm each of its choices is.
    Sensitivity(Sensitivity),
}

impl Findings {
    /// Why the work as a whole ended.
    pub fn status(&self) -> Status {
        match self {
            Self::Answer(answer) => answer.status,
            Self::Sweep(sweep) => sweep.status,
            Self::Sensitivity(sensitivity) => sensitivity.status,
        }
    }

    /// Each answer, with its count of sites if it is one of a sweep. There is at least one.
    pub fn answers(&self) -> Vec<(Option<usize>, &Answer)> {
        match self {
            Self::Answer(answer) | Self::Sensitivity(Sensitivity { best: answer, .. }) => vec![(None, answer)],
            Self::Sweep(sweep) => sweep.points.iter().map(|point| (Some(point.sites), &point.answer)).collect(),
        }
    }

    /// The only answer, or that for the least count of a sweep.
    pub fn first(&self) -> &Answer {
        match self {
            Self::Answer(answer) | Self::Sensitivity(Sensitivity { best: answer, .. }) => answer,
            Self::Sweep(sweep) => &sweep.points[0].answer,
        }
    }

    /// The instance that was solved. In a sweep, its limits on the count are those of the first point.
    pub fn instance(&self) -> &Instance {
        self.first().instance()
    }

    /// Whether any of the answers has a plan.
    pub fn has_plan(&self) -> bool {
        self.answers().iter().any(|(_, answer)| answer.plan.is_some())
    }
}
