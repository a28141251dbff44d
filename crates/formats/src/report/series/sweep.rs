//! A sweep as JSON and as CSV. Fields may be added, and are never changed or removed.

use model::{Amount, Instance};
use questions::{Point, Question, Sweep};
use serde::Serialize;

use crate::report::layout::{Cell, Exact, Table, json_line, labels, tidy};
use crate::report::restrictions::StatedRestrictions;
use crate::report::travel::{Asked, Travel};

#[derive(Serialize)]
struct Swept {
    format: &'static str,
    version: u32,
    status: String,
    question: Asked,
    #[serde(skip_serializing_if = "Option::is_none")]
    restrictions: Option<StatedRestrictions>,
    tolerance: Exact,
    points: Vec<Count>,
    nodes: u64,
    seconds: f64,
}

#[derive(Serialize)]
struct Count {
    sites: usize,
    status: String,
    objective: Option<Exact>,
    lower_bound: Option<Exact>,
    gap: Option<f64>,
    open: Option<Vec<String>>,
    #[serde(flatten)]
    travel: Travel,
    reason: Option<String>,
    nodes: u64,
    seconds: f64,
}

/// The tolerance of every count, since they share their costs.
fn tolerance_of(sweep: &Sweep) -> Amount {
    sweep.points[0].answer.tolerance
}

pub(super) fn json(instance: &Instance, question: &Question, sweep: &Sweep) -> String {
    let count = |Point { sites, answer, .. }: &Point| Count {
        sites: *sites,
        status: answer.status.to_string(),
        objective: answer.objective.map(Exact),
        lower_bound: answer.lower_bound.map(Exact),
        gap: answer.gap,
        open: answer.plan.as_ref().map(|plan| labels(instance, &plan.open)),
        travel: Travel::new(instance, answer.plan.as_ref()),
        reason: answer.infeasible.as_ref().map(ToString::to_string),
        nodes: answer.nodes,
        seconds: answer.elapsed.as_secs_f64(),
    };
    json_line(&Swept {
        format: "tupik-sweep",
        version: 1,
        status: sweep.status.to_string(),
        question: Asked::new(question),
        restrictions: StatedRestrictions::of_rules(&instance.without_count_limits()),
        tolerance: Exact(tolerance_of(sweep)),
        points: sweep.points.iter().map(count).collect(),
        nodes: sweep.nodes,
        seconds: sweep.elapsed.as_secs_f64(),
    })
}

pub(super) fn csv(instance: &Instance, sweep: &Sweep) -> String {
    let mut table = Table::default();
    for Point { sites, answer, .. } in &sweep.points {
        let (plan, trips) = (answer.plan.as_ref(), answer.plan.as_ref().and_then(|plan| plan.trips));
        table.push([
            ("sites", Cell::number(sites)),
            ("status", Cell::text(answer.status)),
            ("objective", Cell::optional(answer.objective)),
            ("lower_bound", Cell::optional(answer.lower_bound)),
            ("mean_trip", Cell::optional(trips.map(|trips| tidy(trips.mean)))),
            ("longest_trip", Cell::optional(trips.map(|trips| trips.longest))),
            ("share_within", Cell::optional(trips.and_then(|trips| trips.share_within))),
            ("open", plan.map_or(Cell::Empty, |plan| Cell::text(labels(instance, &plan.open).join(" | ")))),
        ]);
    }
    table.csv()
}
