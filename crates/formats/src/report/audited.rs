//! What every form of a report is made from.

use bnb::Outcome;
use model::{Instance, Site};

use super::audit::{self, AuditError};
use super::breakdown::{Breakdown, Rank};

/// The outcome of a solve, with its plans checked again, ready to be shown in any form.
#[derive(Clone, Debug)]
#[must_use]
pub struct Report<'a> {
    pub(super) instance: &'a Instance,
    pub(super) outcome: &'a Outcome,
    /// Of the best plan.
    pub(super) best: Option<Breakdown>,
    pub(super) ranks: Vec<Rank<'a>>,
    /// How many plans were asked for, if they are to be shown as a ranking.
    pub(super) top: Option<usize>,
}

impl<'a> Report<'a> {
    /// Checks the cost and the restrictions of every plan against the instance as it was stated.
    pub fn new(instance: &'a Instance, outcome: &'a Outcome) -> Result<Self, AuditError> {
        let (mut best, mut ranks) = (None, Vec::new());
        for (place, plan) in outcome.plans.iter().enumerate() {
            let breakdown = Breakdown::new(instance, plan, audit::audit(instance, plan, outcome.lower_bound)?);
            ranks.push(Rank::new(outcome, place, &breakdown));
            best.get_or_insert(breakdown);
        }
        Ok(Self { instance, outcome, best, top: Some(ranks.len()).filter(|&plans| plans > 1), ranks })
    }

    /// Says that so many plans were asked for, and shows them as a ranking even if there is one.
    pub fn top(self, plans: usize) -> Self {
        Self { top: Some(plans), ..self }
    }
}

pub(super) fn labels(instance: &Instance, sites: &[Site]) -> Vec<String> {
    sites.iter().map(|&site| instance.site_label(site).into_owned()).collect()
}
