//! The JSON objects of `solve` and `bound`. Fields may be added, and are never changed or removed.

use bound::DeadEnd;
use model::Instance;
use questions::{Answer, RankedPlan, Service};
use serde::Serialize;

use super::flows::FlowsField;
use super::layout::{Exact, json_line, labels};
use super::restrictions::StatedRestrictions;
use super::solved::Report;
use super::travel::{Asked, Compared, Travel};
use crate::plans::stated::{FLOWS_VERSION, FORMAT, QUESTION_VERSION, VERSION};

#[derive(Serialize)]
struct PlanFields {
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
    assignment: Option<Vec<Option<String>>>,
    #[serde(flatten)]
    flows: Option<FlowsField>,
    nodes: u64,
    seconds: f64,
    reason: Option<String>,
    question: Asked,
    #[serde(skip_serializing_if = "Option::is_none")]
    restrictions: Option<StatedRestrictions>,
    #[serde(flatten)]
    travel: Travel,
    #[serde(skip_serializing_if = "Option::is_none")]
    comparison: Option<Compared>,
    #[serde(skip_serializing_if = "Option::is_none")]
    proved_ranks: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    plans: Option<Vec<Ranked>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    checked: Option<bool>,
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
    pub(super) fn new(instance: &Instance, plan: &RankedPlan) -> Self {
        Self {
            rank: plan.rank,
            proved: plan.proved,
            objective: Exact(plan.objective),
            extra_cost: Exact(plan.extra),
            open: labels(instance, &plan.open),
            opens: labels(instance, &plan.opens),
            closes: labels(instance, &plan.closes),
            idle: labels(instance, &plan.idle),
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

/// The oldest version whose readers do not misread the plan.
fn version(answer: &Answer) -> u32 {
    let has_shares = answer.plan.as_ref().is_some_and(|plan| plan.assignment.has_shares());
    match answer.question().is_plain() {
        true if !has_shares => VERSION,
        false if answer.instance().capacities().is_none() => QUESTION_VERSION,
        _ => FLOWS_VERSION,
    }
}

/// The result of a solve as one JSON object on one line.
pub(super) fn solve_json(report: &Report) -> String {
    let (answer, instance, plan) = (&report.answer, report.instance(), report.answer.plan.as_ref());
    let priced = report.best.as_ref().filter(|best| !best.is_understated);
    let label = |site| instance.site_label(site).into_owned();
    let assignment = |plan: &Service| plan.assignment.sites().map(|site| site.map(label)).collect();
    json_line(&PlanFields {
        format: FORMAT,
        version: version(answer),
        status: answer.status.to_string(),
        objective: answer.objective.map(Exact),
        lower_bound: answer.lower_bound.map(Exact),
        gap: answer.gap,
        tolerance: Exact(answer.tolerance),
        opening_cost: priced.map(|best| Exact(instance.amount(best.opening))),
        serving_cost: priced.map(|best| Exact(instance.amount(best.serving))),
        open: plan.map(|plan| labels(instance, &plan.open)),
        assignment: plan.map(assignment),
        flows: FlowsField::new(instance, plan),
        nodes: answer.nodes,
        seconds: answer.elapsed.as_secs_f64(),
        reason: answer.infeasible.as_ref().map(ToString::to_string),
        question: Asked::new(answer.question()),
        restrictions: StatedRestrictions::of_rules(instance),
        travel: Travel::new(instance, plan),
        comparison: answer.comparison.as_ref().map(|comparison| Compared::new(instance, comparison)),
        proved_ranks: report.top.map(|_| answer.proved_ranks()),
        plans: report.top.map(|_| answer.ranking.iter().map(|plan| Ranked::new(instance, plan)).collect()),
        checked: answer.is_checked.then_some(true),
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
