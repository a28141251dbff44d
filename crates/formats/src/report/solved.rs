//! What every form of a report is made from.

use std::borrow::Cow;

use bnb::Outcome;
use model::Instance;
use questions::Answer;

use super::breakdown::Breakdown;
use super::map::Background;
use super::words::Wording;

/// A plan failed the check against its instance: it belongs to another one, or the solver is at fault.
#[derive(Clone, Debug, thiserror::Error)]
#[error("the plan failed its last check against the input, and is withheld: {0}")]
pub struct AuditError(String);

/// The result of a solve, with its plans checked again, ready to be shown in any form.
#[derive(Clone, Debug)]
#[must_use]
pub struct Report<'a> {
    pub(super) answer: Cow<'a, Answer>,
    /// The work of each site in the best plan.
    pub(super) best: Option<Breakdown>,
    /// How many plans were asked for, if they are to be shown as a ranking.
    pub(super) top: Option<usize>,
    pub(super) wording: Wording,
    /// What is drawn under the map.
    pub(super) background: Option<&'a Background>,
}

impl<'a> Report<'a> {
    /// Checks the cost and the restrictions of every plan against the instance as it was stated.
    pub fn new(instance: &'a Instance, outcome: &'a Outcome) -> Result<Self, AuditError> {
        match Answer::of_outcome(instance, outcome) {
            Ok(answer) => Ok(Self::of(Cow::Owned(answer))),
            Err(questions::Error::Audit(fault)) => Err(AuditError(fault)),
            Err(other) => Err(AuditError(other.to_string())),
        }
    }

    /// Reports the answer to any question, whose plans are checked already.
    #[doc(hidden)]
    pub fn of_answer(answer: &'a Answer) -> Self {
        Self::of(Cow::Borrowed(answer))
    }

    fn of(answer: Cow<'a, Answer>) -> Self {
        let best = answer.plan.as_ref().map(|plan| Breakdown::new(&answer, plan));
        Self { top: answer.top, best, wording: Wording::new(answer.instance()), background: None, answer }
    }

    /// Sets the title, the units and what is drawn under the map.
    #[doc(hidden)]
    pub fn presented(self, wording: &Wording, background: Option<&'a Background>) -> Self {
        Self { wording: wording.clone(), background, ..self }
    }

    /// Says that so many plans were asked for, and shows them as a ranking even if there is one.
    pub fn top(self, plans: usize) -> Self {
        Self { top: Some(plans), ..self }
    }

    pub(super) fn instance(&self) -> &Instance {
        self.answer.instance()
    }
}
