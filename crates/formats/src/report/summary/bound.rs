//! The summary of `bound`.

use bound::DeadEnd;
use model::Instance;

use crate::report::phrases::{aligned, open_sites, percent, tolerance};

/// The result of the paper's two stages in a few lines.
pub fn bound_summary(instance: &Instance, found: &DeadEnd, q_bound: f64) -> String {
    let mut rows = vec![
        ("Dead-end bound Φ", instance.amount(found.lower_bound).to_string()),
        ("Plan cost F", instance.amount(found.plan.cost()).to_string()),
        ("Guarantee δ", found.delta().map_or("none, since F is 0".to_owned(), percent)),
        ("Older bound Q", format!("{q_bound:.2}")),
        ("Saturated sites", found.saturated.len().to_string()),
        ("Open sites", open_sites(instance, found.plan.open())),
    ];
    rows.extend(tolerance(instance.amount(instance.tolerance())));
    aligned(&rows)
}
