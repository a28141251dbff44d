//! What a certificate proves, for people and as JSON.

use std::collections::BTreeSet;

use check::{Proved, Rejection};
use model::{Instance, Site};
use serde::Serialize;

use super::audited::labels;
use super::layout::{Exact, counted, json_line, plain};
use super::summary::{aligned, open_sites, tolerance};

#[derive(Serialize)]
struct Restricted {
    open: Vec<String>,
    closed: Vec<String>,
    min_sites: Option<usize>,
    max_sites: Option<usize>,
    max_distance: Option<f64>,
}

#[derive(Serialize)]
struct Verdict {
    valid: bool,
    status: Option<&'static str>,
    objective: Option<Exact>,
    lower_bound: Option<Exact>,
    tolerance: Exact,
    open: Option<Vec<String>>,
    restrictions: Option<Restricted>,
    leaves: Option<u64>,
    reason: Option<String>,
}

fn restricted(instance: &Instance, proved: &Proved) -> Restricted {
    let (rules, named) =
        (&proved.restrictions, |sites: &BTreeSet<Site>| labels(instance, &Vec::from_iter(sites.clone())));
    let max_distance = instance.distances().and_then(|distances| distances.max_distance);
    Restricted {
        open: named(&rules.open),
        closed: named(&rules.closed),
        min_sites: rules.min_sites,
        max_sites: rules.max_sites,
        max_distance,
    }
}

fn status(proved: &Proved) -> (&'static str, &'static str) {
    match proved.lower_bound {
        None => ("infeasible", "no plan exists"),
        Some(_) if proved.is_optimal() => ("optimal", "the plan is optimal"),
        Some(_) => ("bound", "the lower bound holds; no plan is proved optimal"),
    }
}

/// The result of [`check::check`] in a few lines.
pub fn proof_summary(instance: &Instance, verdict: &Result<Proved, Rejection>) -> String {
    let proved = match verdict {
        Ok(proved) => proved,
        Err(rejection) => return aligned(&[("Certificate", format!("rejected: {rejection}"))]),
    };
    let Restricted { open, closed, min_sites, max_sites, max_distance } = restricted(instance, proved);
    let forced =
        |how, labels: Vec<String>| (!labels.is_empty()).then(|| format!("forced {how}: {}", plain(&labels.join(", "))));
    let rules = [
        forced("open", open),
        forced("closed", closed),
        min_sites.map(|least| format!("at least {}", counted(least, "site"))),
        max_sites.map(|most| format!("at most {}", counted(most, "site"))),
        max_distance.map(|most| format!("links of length {most} at most")),
    ];
    let rules = rules.into_iter().flatten().reduce(|all, rule| format!("{all}; {rule}"));
    let mut rows = vec![
        ("Certificate", "valid".to_owned()),
        ("Proved", status(proved).1.to_owned()),
        ("Restrictions", rules.unwrap_or("none".to_owned())),
    ];
    rows.extend(proved.plan.as_ref().map(|plan| ("Cost", instance.amount(plan.cost()).to_string())));
    rows.extend(proved.lower_bound.map(|bound| ("Lower bound", instance.amount(bound).to_string())));
    rows.extend(tolerance(instance));
    rows.extend(proved.plan.as_ref().map(|plan| ("Open sites", open_sites(instance, plan))));
    rows.push(("Leaves", proved.leaves.to_string()));
    aligned(&rows)
}

/// The result of [`check::check`] as one JSON object on one line.
pub fn proof_json(instance: &Instance, verdict: &Result<Proved, Rejection>) -> String {
    let (exact, proved) = (|total| Exact(instance.amount(total)), verdict.as_ref().ok());
    let plan = proved.and_then(|proved| proved.plan.as_ref());
    json_line(&Verdict {
        valid: proved.is_some(),
        status: proved.map(|proved| status(proved).0),
        objective: plan.map(|plan| exact(plan.cost())),
        lower_bound: proved.and_then(|proved| proved.lower_bound).map(exact),
        tolerance: exact(instance.tolerance()),
        open: plan.map(|plan| labels(instance, plan.open())),
        restrictions: proved.map(|proved| restricted(instance, proved)),
        leaves: proved.map(|proved| proved.leaves),
        reason: verdict.as_ref().err().map(ToString::to_string),
    })
}
