//! Results as text: a summary for people, and JSON for programs.

mod json;
mod summary;

pub use json::{bound_json, solve_json};
pub use summary::{bound_summary, percent, solve_summary};

use model::{Instance, Site};

fn labels(instance: &Instance, sites: &[Site]) -> Vec<String> {
    sites.iter().map(|&site| instance.site_label(site).into_owned()).collect()
}
