//! The result of `bound` for an instance with rules. The paper's two stages know of none, so it is the root's.

use bnb::Outcome;
use bound::DeadEnd;
use model::{Instance, Total};
use serde::Serialize;

use super::layout::{Exact, json_line, labels};
use super::phrases::{aligned, open_sites, percent, tolerance};
use super::restrictions::StatedRestrictions;

/// A bound and a plan that keep the rules, beside the dead end that ignores them.
pub struct RootBound<'a> {
    /// The instance, with its rules.
    pub instance: &'a Instance,
    /// The dead end of the same costs without the rules.
    pub dead_end: &'a DeadEnd,
    /// The older bound, likewise.
    pub q_bound: f64,
    /// A search that has stopped after its root, and has not shown that there is no plan.
    pub root: &'a Outcome,
}

#[derive(Serialize)]
struct Fields {
    lower_bound: Exact,
    objective: Option<Exact>,
    delta: Option<f64>,
    tolerance: Exact,
    open: Option<Vec<String>>,
    saturated: Vec<String>,
    duals: Vec<Exact>,
    q_bound: f64,
    dead_end_bound: Exact,
    restrictions: Option<StatedRestrictions>,
}

impl RootBound<'_> {
    fn lower_bound(&self) -> Total {
        self.root.lower_bound.unwrap_or(Total::MIN).max(self.dead_end.lower_bound)
    }

    fn delta(&self) -> Option<f64> {
        self.root.best()?.gap_to(self.lower_bound())
    }

    /// One JSON object on one line.
    pub fn json(&self) -> String {
        let (instance, plan) = (self.instance, self.root.best());
        let exact = |total| Exact(instance.amount(total));
        json_line(&Fields {
            lower_bound: exact(self.lower_bound()),
            objective: plan.map(|plan| exact(plan.cost())),
            delta: self.delta(),
            tolerance: exact(instance.tolerance()),
            open: plan.map(|plan| labels(instance, plan.open())),
            saturated: labels(instance, &self.dead_end.saturated),
            duals: self.dead_end.duals.iter().map(|&dual| exact(dual.into())).collect(),
            q_bound: self.q_bound,
            dead_end_bound: exact(self.dead_end.lower_bound),
            restrictions: StatedRestrictions::of_rules(instance),
        })
    }

    /// A few lines for people.
    pub fn summary(&self) -> String {
        let (instance, plan) = (self.instance, self.root.best());
        let cost =
            plan.map_or("none found before branching".to_owned(), |plan| instance.amount(plan.cost()).to_string());
        let mut rows = vec![
            ("Bound with the rules", instance.amount(self.lower_bound()).to_string()),
            ("Dead-end bound Φ", format!("{}, without the rules", instance.amount(self.dead_end.lower_bound))),
            ("Plan cost F", cost),
        ];
        rows.extend(self.delta().map(|delta| ("Guarantee δ", percent(delta))));
        rows.extend(plan.map(|plan| ("Open sites", open_sites(instance, plan.open()))));
        rows.extend(tolerance(instance.amount(instance.tolerance())));
        aligned(&rows)
    }
}
