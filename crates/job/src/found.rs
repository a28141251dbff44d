//! What a search ends with.

use bnb::{Outcome, Status};
use model::Site;
use questions::{Answer, Sensitivity, Sweep};

pub enum Found {
    /// Of the plain question.
    Outcome(Outcome),
    Answer(Answer),
    Sweep(Sweep),
    Sensitivity(Sensitivity),
}

impl Found {
    pub fn status(&self) -> Status {
        match self {
            Self::Outcome(outcome) => outcome.status,
            Self::Answer(answer) => answer.status,
            Self::Sweep(sweep) => sweep.status,
            Self::Sensitivity(sensitivity) => sensitivity.status,
        }
    }

    /// The sites of the best plan, or in a sweep of the first.
    pub fn open(&self) -> Option<&[Site]> {
        fn of(answer: &Answer) -> Option<&[Site]> {
            answer.plan.as_ref().map(|plan| &plan.open[..])
        }
        match self {
            Self::Outcome(outcome) => outcome.best().map(|plan| plan.open()),
            Self::Answer(answer) | Self::Sensitivity(Sensitivity { best: answer, .. }) => of(answer),
            Self::Sweep(sweep) => sweep.points.iter().find_map(|point| of(&point.answer)),
        }
    }

    pub(crate) fn is_plan(&self) -> bool {
        matches!(self, Self::Outcome(_) | Self::Answer(_))
    }
}
