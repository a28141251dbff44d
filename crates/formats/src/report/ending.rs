//! How a search ended, in one shape for the plain question and for the others.

use std::time::Duration;

use bnb::{Outcome, Status};
use model::{Amount, Decimal, Instance};
use questions::Answer;

#[derive(Clone, Debug)]
pub(super) struct Ending {
    pub(super) status: Status,
    pub(super) objective: Option<Amount>,
    pub(super) lower_bound: Option<Amount>,
    pub(super) gap: Option<f64>,
    pub(super) tolerance: Amount,
    /// Why there is no plan, if that is proved.
    pub(super) reason: Option<String>,
    pub(super) proved_ranks: usize,
    pub(super) nodes: u64,
    pub(super) elapsed: Duration,
}

impl Ending {
    pub(super) fn of_outcome(instance: &Instance, outcome: &Outcome) -> Self {
        Self {
            status: outcome.status,
            objective: outcome.best().map(|plan| instance.amount(plan.cost())),
            lower_bound: outcome.lower_bound.map(|bound| instance.amount(bound)),
            gap: outcome.gap(),
            tolerance: instance.amount(instance.tolerance()),
            reason: outcome.infeasible.as_ref().map(ToString::to_string),
            proved_ranks: outcome.proved_ranks,
            nodes: outcome.nodes,
            elapsed: outcome.elapsed,
        }
    }

    pub(super) fn of_answer(answer: &Answer) -> Self {
        let &Answer { status, objective, lower_bound, gap, nodes, elapsed, .. } = answer;
        let (tolerance, reason) = (as_amount(answer.tolerance), answer.infeasible.as_ref().map(ToString::to_string));
        Self { status, objective, lower_bound, gap, tolerance, reason, proved_ranks: 0, nodes, elapsed }
    }

    /// The status in words.
    pub(super) fn words(&self) -> String {
        let limit = self.status.to_string().replace('_', " ");
        match (self.status, &self.reason) {
            (_, Some(reason)) => format!("infeasible: {reason}"),
            (Status::Optimal, _) => "optimal".to_owned(),
            _ if self.proved_ranks > 0 => {
                format!("stopped ({limit}); the best plan is proved optimal, but not every rank")
            }
            (Status::GapLimit, _) => "stopped within the gap limit; not proved optimal".to_owned(),
            (Status::Interrupted, _) => "interrupted; not proved optimal".to_owned(),
            _ => format!("stopped at the {limit}; not proved optimal"),
        }
    }
}

pub(super) fn as_amount(value: f64) -> Amount {
    Decimal::from_f64(value).unwrap_or_default().amount()
}
