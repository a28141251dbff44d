//! What a certificate proves, for people and as JSON.

use std::collections::BTreeSet;

use check::Proved;
use model::{Amount, Instance, Plan, Restrictions, Site};
use questions::{Question, Verified};
use serde::Serialize;

use super::audited::labels;
use super::ending::as_amount;
use super::layout::{Exact, counted, json_line, plain};
use super::phrases::{aligned, asked, measure, open_sites, tolerance};
use super::travel::Asked;

/// What a certificate of either kind proves.
pub struct Proof {
    /// The question that it answers.
    pub question: Question,
    /// It speaks of the plans that respect these.
    pub restrictions: Restrictions,
    open: Option<Vec<Site>>,
    objective: Option<Amount>,
    lower_bound: Option<Amount>,
    is_optimal: bool,
    tolerance: Amount,
    leaves: u64,
    /// The plans of a ranking, and how many ranks are proved. If that is more, no other plan exists.
    ranking: Option<(Vec<Plan>, usize)>,
}

impl Proof {
    /// Of a plain solve.
    pub fn plain(instance: &Instance, proved: Proved) -> Self {
        Self {
            question: Question::default(),
            open: proved.plan.as_ref().map(|plan| plan.open().to_vec()),
            objective: proved.plan.as_ref().map(|plan| instance.amount(plan.cost())),
            lower_bound: proved.lower_bound.map(|bound| instance.amount(bound)),
            is_optimal: proved.is_optimal(),
            tolerance: instance.amount(instance.tolerance()),
            leaves: proved.leaves,
            restrictions: proved.restrictions,
            ranking: (proved.top > 1).then_some((proved.plans, proved.proved_ranks)),
        }
    }
}

impl From<Verified> for Proof {
    fn from(verified: Verified) -> Self {
        let Verified { question, restrictions, open, objective, lower_bound, is_optimal, tolerance, leaves, .. } =
            verified;
        Self {
            question,
            restrictions,
            open,
            objective,
            lower_bound,
            is_optimal,
            tolerance: as_amount(tolerance),
            leaves,
            ranking: None,
        }
    }
}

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
    question: Option<Asked>,
    #[serde(skip_serializing_if = "Option::is_none")]
    proved_ranks: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    plans: Option<Vec<Ranked>>,
}

#[derive(Serialize)]
struct Ranked {
    rank: usize,
    proved: bool,
    objective: Exact,
    open: Vec<String>,
}

fn ranked(instance: &Instance, (plans, proved): &(Vec<Plan>, usize)) -> Vec<Ranked> {
    let ranked = |(plan, rank): (&Plan, usize)| {
        let (objective, open) = (Exact(instance.amount(plan.cost())), labels(instance, plan.open()));
        Ranked { rank, proved: rank <= *proved, objective, open }
    };
    plans.iter().zip(1..).map(ranked).collect()
}

fn ranks_in_words(instance: &Instance, (plans, proved): &(Vec<Plan>, usize)) -> String {
    let listed = format!("{} of {} proved", plans.len().min(*proved), plans.len());
    match proved.checked_sub(1).map(|last| plans.get(last)) {
        None => listed,
        Some(None) => format!("{listed}; no other plan exists"),
        Some(Some(last)) => format!("{listed}; no other plan costs less than {}", instance.amount(last.cost())),
    }
}

fn restricted(instance: &Instance, proved: &Proof) -> Restricted {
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

fn status(proved: &Proof) -> (&'static str, &'static str) {
    match proved.lower_bound {
        None => ("infeasible", "no plan exists"),
        Some(_) if proved.is_optimal => ("optimal", "the plan is optimal"),
        Some(_) => ("bound", "the lower bound holds; no plan is proved optimal"),
    }
}

/// What is proved, or why nothing is, in a few lines.
pub fn proof_summary(instance: &Instance, verdict: &Result<Proof, String>) -> String {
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
    rows.extend(asked(&proved.question));
    rows.extend(proved.objective.map(|objective| (measure(&proved.question), objective.to_string())));
    rows.extend(proved.lower_bound.map(|bound| ("Lower bound", bound.to_string())));
    rows.extend(tolerance(proved.tolerance));
    rows.extend(proved.open.as_ref().map(|open| ("Open sites", open_sites(instance, open))));
    rows.extend(proved.ranking.as_ref().map(|ranking| ("Ranks", ranks_in_words(instance, ranking))));
    rows.push(("Leaves", proved.leaves.to_string()));
    aligned(&rows)
}

/// The same as one JSON object on one line.
pub fn proof_json(instance: &Instance, verdict: &Result<Proof, String>) -> String {
    let proved = verdict.as_ref().ok();
    let ranking = proved.and_then(|proved| proved.ranking.as_ref());
    json_line(&Verdict {
        valid: proved.is_some(),
        status: proved.map(|proved| status(proved).0),
        objective: proved.and_then(|proved| proved.objective).map(Exact),
        lower_bound: proved.and_then(|proved| proved.lower_bound).map(Exact),
        tolerance: Exact(proved.map_or(instance.amount(instance.tolerance()), |proved| proved.tolerance)),
        open: proved.and_then(|proved| proved.open.as_ref()).map(|open| labels(instance, open)),
        restrictions: proved.map(|proved| restricted(instance, proved)),
        leaves: proved.map(|proved| proved.leaves),
        reason: verdict.as_ref().err().cloned(),
        question: proved.map(|proved| Asked::new(&proved.question)),
        proved_ranks: ranking.map(|(plans, proved)| plans.len().min(*proved)),
        plans: ranking.map(|ranking| ranked(instance, ranking)),
    })
}
