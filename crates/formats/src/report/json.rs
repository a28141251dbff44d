//! The JSON objects of `solve` and `bound`. Fields may be added, and are never changed or removed.

use bound::DeadEnd;
use model::Instance;
use serde::Serialize;

use super::audited::{Report, labels};
use super::breakdown::{Breakdown, Rank};
use super::layout::{Exact, json_line};
use super::travel::{Asked, Compared, Travel};
use crate::plans::stated::{FORMAT, QUESTION_VERSION, VERSION};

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
    assignment: Option<Vec<Option<String>>>,
    nodes: u64,
    seconds: f64,
    reason: Option<String>,
    question: Asked,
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
    let (instance, ending, top, best) = (report.instance, &report.ending, report.top, report.best.as_ref());
    let (exact, priced) = (|total| Exact(instance.amount(total)), best.filter(|best| !best.is_understated));
    let server = |best: &Breakdown, client| best.site_of(client).map(|site| instance.site_label(site).into_owned());
    json_line(&Solved {
        format: FORMAT,
        version: if report.question.is_plain() { VERSION } else { QUESTION_VERSION },
        status: ending.status.to_string(),
        objective: ending.objective.map(Exact),
        lower_bound: ending.lower_bound.map(Exact),
        gap: ending.gap,
        tolerance: Exact(ending.tolerance),
        opening_cost: priced.map(|best| exact(best.opening)),
        serving_cost: priced.map(|best| exact(best.serving)),
        open: best.map(|best| labels(instance, &best.open())),
        assignment: best.map(|best| instance.clients().map(|client| server(best, client)).collect()),
        nodes: ending.nodes,
        seconds: ending.elapsed.as_secs_f64(),
        reason: ending.reason.clone(),
        question: Asked::new(&report.question),
        travel: Travel::new(instance, report.service()),
        comparison: report.comparison.map(|comparison| Compared::new(instance, comparison)),
        proved_ranks: top.map(|_| ending.proved_ranks),
        plans: top.map(|_| report.ranks.iter().map(|rank| Ranked::new(instance, rank)).collect()),
        checked: report.is_checked.then_some(true),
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
