//! The JSON objects of `solve` and `bound`. Fields may be added, and are never changed or removed.

use bound::DeadEnd;
use model::Instance;
use serde::Serialize;

use super::audited::{Report, labels};
use super::breakdown::{Breakdown, Rank};
use super::layout::{Exact, json_line};
use crate::plans::stated::{FORMAT, VERSION};

#[derive(Serialize)]
struct Solved {
    format: &'static str,
    version: u32,
    status: String,
    objective: Option<Exact>,
    lower_bound: Option<Exact>,
    gap: Option<f64>,
    tolerance: Exact,
    opening_cost: Option<Exact>,
    serving_cost: Option<Exact>,
    open: Option<Vec<String>>,
    assignment: Option<Vec<String>>,
    nodes: u64,
    seconds: f64,
    reason: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    proved_ranks: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    plans: Option<Vec<Ranked>>,
}

#[derive(Serialize)]
pub(super) struct Ranked {
    rank: usize,
    proved: bool,
    objective: Exact,
    extra_cost: Exact,
    open: Vec<String>,
    opens: Vec<String>,
    closes: Vec<String>,
    idle: Vec<String>,
}

impl Ranked {
    pub(super) fn new(instance: &Instance, rank: &Rank) -> Self {
        Self {
            rank: rank.number,
            proved: rank.proved,
            objective: Exact(instance.amount(rank.plan.cost())),
            extra_cost: Exact(instance.amount(rank.extra_cost)),
            open: labels(instance, rank.plan.open()),
            opens: labels(instance, &rank.opens),
            closes: labels(instance, &rank.closes),
            idle: labels(instance, &rank.idle),
        }
    }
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

pub(super) fn solve_json(report: &Report) -> String {
    let &Report { instance, outcome, top, .. } = report;
    let (exact, best, breakdown) = (|total| Exact(instance.amount(total)), outcome.best(), report.best.as_ref());
    let assignment = |best: &Breakdown| best.assignment.iter().map(|link| link.site).collect::<Vec<_>>();
    json_line(&Solved {
        format: FORMAT,
        version: VERSION,
        status: outcome.status.to_string(),
        objective: best.map(|plan| exact(plan.cost())),
        lower_bound: outcome.lower_bound.map(exact),
        gap: outcome.gap(),
        tolerance: exact(instance.tolerance()),
        opening_cost: breakdown.map(|best| exact(best.opening)),
        serving_cost: breakdown.map(|best| exact(best.serving)),
        open: best.map(|plan| labels(instance, plan.open())),
        assignment: breakdown.map(|best| labels(instance, &assignment(best))),
        nodes: outcome.nodes,
        seconds: outcome.elapsed.as_secs_f64(),
        reason: outcome.infeasible.as_ref().map(ToString::to_string),
        proved_ranks: top.map(|_| outcome.proved_ranks),
        plans: top.map(|_| report.ranks.iter().map(|rank| Ranked::new(instance, rank)).collect()),
    })
}

/// The result of the paper's two stages as one JSON object on one line.
pub fn bound_json(instance: &Instance, found: &DeadEnd, q_bound: f64) -> String {
    let exact = |total| Exact(instance.amount(total));
    json_line(&Bounded {
        lower_bound: exact(found.lower_bound),
        objective: exact(found.plan.cost()),
        delta: found.delta(),
        tolerance: exact(instance.tolerance()),
        open: labels(instance, found.plan.open()),
        saturated: labels(instance, &found.saturated),
        duals: found.duals.iter().map(|&dual| exact(dual.into())).collect(),
        q_bound,
    })
}
