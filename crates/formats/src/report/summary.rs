//! The summaries of `solve` and `bound`, for people.

use bnb::{Outcome, Status};
use bound::DeadEnd;
use model::{Instance, Plan};

use super::labels;

/// A fraction as a percentage, with enough digits that a small one does not look like 0.
pub fn percent(fraction: f64) -> String {
    match fraction * 100.0 {
        0.0 => "0%".to_owned(),
        percent if percent.abs() < 1e-4 => format!("{percent:.1e}%"),
        percent if percent.abs() < 0.1 => format!("{percent:.4}%"),
        percent => format!("{percent:.2}%"),
    }
}

fn aligned(rows: &[(&str, String)]) -> String {
    let width = rows.iter().map(|row| row.0.chars().count()).max().unwrap_or(0);
    rows.iter().map(|(name, value)| format!("{name:width$}  {value}\n")).collect()
}

fn open_sites(instance: &Instance, plan: &Plan) -> String {
    format!("{} of {}: {}", plan.open().len(), instance.site_count(), labels(instance, plan.open()).join(", "))
}

fn tolerance(instance: &Instance) -> Option<(&'static str, String)> {
    let text =
        || format!("{} (the costs had more digits than fit, and were rounded)", instance.amount(instance.tolerance()));
    (instance.tolerance() > 0).then(|| ("Tolerance", text()))
}

/// The outcome of a solve in a few lines.
pub fn solve_summary(instance: &Instance, outcome: &Outcome) -> String {
    let status = match (outcome.status, &outcome.infeasible) {
        (_, Some(reason)) => format!("infeasible: {reason}"),
        (Status::Optimal, _) => "optimal".to_owned(),
        (Status::GapLimit, _) => "stopped within the gap limit; not proved optimal".to_owned(),
        (Status::Interrupted, _) => "interrupted; not proved optimal".to_owned(),
        (limit, _) => format!("stopped at the {}; not proved optimal", limit.to_string().replace('_', " ")),
    };
    let mut rows = vec![("Status", status)];
    rows.extend(outcome.best().map(|plan| ("Cost", instance.amount(plan.cost()).to_string())));
    rows.extend(outcome.lower_bound.map(|bound| ("Lower bound", instance.amount(bound).to_string())));
    rows.extend(outcome.gap().filter(|&gap| gap > 0.0).map(|gap| ("Gap", percent(gap))));
    rows.extend(tolerance(instance));
    rows.extend(outcome.best().map(|plan| ("Open sites", open_sites(instance, plan))));
    let nodes = if outcome.nodes == 1 { "node" } else { "nodes" };
    rows.push(("Search", format!("{} {nodes} in {:.3} s", outcome.nodes, outcome.elapsed.as_secs_f64())));
    aligned(&rows)
}

/// The result of the paper's two stages in a few lines.
pub fn bound_summary(instance: &Instance, found: &DeadEnd) -> String {
    let mut rows = vec![
        ("Dead-end bound Φ", instance.amount(found.lower_bound).to_string()),
        ("Plan cost F", instance.amount(found.plan.cost()).to_string()),
        ("Guarantee δ", found.delta().map_or("none, since F is 0".to_owned(), percent)),
        ("Older bound Q", format!("{:.2}", bound::q_bound(instance, None))),
        ("Saturated sites", found.saturated.len().to_string()),
        ("Open sites", open_sites(instance, &found.plan)),
    ];
    rows.extend(tolerance(instance));
    aligned(&rows)
}
