//! The result of checking one plan, for people and as JSON.

use model::Instance;
use serde::Serialize;

use super::audited::labels;
use super::layout::{Exact, json_line};
use super::summary::{aligned, open_sites, tolerance};
use crate::plans::{Checked, Rejection};

#[derive(Serialize)]
struct Verdict {
    valid: bool,
    feasible: bool,
    objective: Option<Exact>,
    reassigned_objective: Option<Exact>,
    tolerance: Exact,
    open: Option<Vec<String>>,
    reason: Option<String>,
}

fn reason(instance: &Instance, verdict: &Result<Checked, Rejection>) -> Option<String> {
    match verdict {
        Err(rejection) => Some(rejection.to_string()),
        Ok(Checked { misstated, cost, .. }) => {
            Some(format!("the plan states a cost of {}, but costs {}", misstated.as_ref()?, instance.amount(*cost)))
        }
    }
}

/// The result of [`StatedPlan::check`](crate::plans::StatedPlan::check) in a few lines.
pub fn verdict_summary(instance: &Instance, verdict: &Result<Checked, Rejection>) -> String {
    let reason = reason(instance, verdict);
    let mut rows = vec![("Plan", reason.map_or("valid".to_owned(), |reason| format!("rejected: {reason}")))];
    if let Ok(Checked { plan, cost, .. }) = verdict {
        rows.push(("Cost", instance.amount(*cost).to_string()));
        if plan.cost() < *cost {
            rows.push((
                "Reassigned",
                format!("{} with each client at its cheapest open site", instance.amount(plan.cost())),
            ));
        }
        rows.extend(tolerance(instance));
        rows.push(("Open sites", open_sites(instance, plan)));
    }
    aligned(&rows)
}

/// The result of [`StatedPlan::check`](crate::plans::StatedPlan::check) as one JSON object on one line.
pub fn verdict_json(instance: &Instance, verdict: &Result<Checked, Rejection>) -> String {
    let (exact, checked, reason) =
        (|total| Exact(instance.amount(total)), verdict.as_ref().ok(), reason(instance, verdict));
    json_line(&Verdict {
        valid: reason.is_none(),
        feasible: checked.is_some(),
        objective: checked.map(|checked| exact(checked.cost)),
        reassigned_objective: checked.map(|checked| exact(checked.plan.cost())),
        tolerance: exact(instance.tolerance()),
        open: checked.map(|checked| labels(instance, checked.plan.open())),
        reason,
    })
}
