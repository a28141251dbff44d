//! The JSON objects of `solve` and `bound`. Fields may be added, and are never changed or removed.

use bnb::Outcome;
use bound::DeadEnd;
use model::{Amount, Instance, Plan};
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

use super::labels;

/// The version of the object of `solve`, which users store as a plan.
const PLAN_VERSION: u32 = 1;

/// A JSON number with every digit.
struct Exact(Amount);

impl Serialize for Exact {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        RawValue::from_string(self.0.to_string()).map_err(serde::ser::Error::custom)?.serialize(serializer)
    }
}

#[derive(Serialize)]
struct Solved {
    format: &'static str,
    version: u32,
    status: String,
    objective: Option<Exact>,
    lower_bound: Option<Exact>,
    gap: Option<f64>,
    tolerance: Exact,
    open: Option<Vec<String>>,
    assignment: Option<Vec<String>>,
    nodes: u64,
    seconds: f64,
    reason: Option<String>,
}

#[derive(Serialize)]
struct Bounded {
    lower_bound: Exact,
    objective: Exact,
    delta: Option<f64>,
    tolerance: Exact,
    open: Vec<String>,
    saturated: Vec<String>,
    duals: Vec<Exact>,
    q_bound: f64,
}

fn line(object: &impl Serialize) -> String {
    serde_json::to_string(object).expect("strings and numbers always serialise") + "\n"
}

/// The outcome of a solve as one JSON object on one line.
pub fn solve_json(instance: &Instance, outcome: &Outcome) -> String {
    let (exact, best) = (|total| Exact(instance.amount(total)), outcome.best());
    let assignment = |plan: &Plan| plan.assignment(instance).iter().map(|link| link.site).collect::<Vec<_>>();
    line(&Solved {
        format: "tupik-plan",
        version: PLAN_VERSION,
        status: outcome.status.to_string(),
        objective: best.map(|plan| exact(plan.cost())),
        lower_bound: outcome.lower_bound.map(exact),
        gap: outcome.gap(),
        tolerance: exact(instance.tolerance()),
        open: best.map(|plan| labels(instance, plan.open())),
        assignment: best.map(|plan| labels(instance, &assignment(plan))),
        nodes: outcome.nodes,
        seconds: outcome.elapsed.as_secs_f64(),
        reason: outcome.infeasible.as_ref().map(ToString::to_string),
    })
}

/// The result of the paper's two stages as one JSON object on one line.
pub fn bound_json(instance: &Instance, found: &DeadEnd) -> String {
    let exact = |total| Exact(instance.amount(total));
    line(&Bounded {
        lower_bound: exact(found.lower_bound),
        objective: exact(found.plan.cost()),
        delta: found.delta(),
        tolerance: exact(instance.tolerance()),
        open: labels(instance, found.plan.open()),
        saturated: labels(instance, &found.saturated),
        duals: found.duals.iter().map(|&dual| exact(dual.into())).collect(),
        q_bound: bound::q_bound(instance, None),
    })
}
