//! What a certificate proves, for people and as JSON.

use std::collections::BTreeSet;

use check::Verified;
use model::{Amount, GroupLimit, Instance, Restrictions, Site, Sourcing};
use questions::{Objective, Question};
use serde::Serialize;

use super::layout::{Exact, as_amount, counted, json_line, labels};
use super::phrases::{Row, aligned, asked, open_sites, tolerance};
use super::restrictions::StatedRestrictions;
use super::travel::Asked;

/// The question that a certificate answers.
pub fn question_of(proved: &Verified) -> Question {
    let stated = &proved.question;
    let objective = Objective::ALL.into_iter().find(|objective| objective.name() == stated.objective);
    let mut question = Question::new(objective.expect("the checker and the solver know the same objectives"));
    (question.within, question.share, question.unserved_cost) = (stated.within, stated.share, stated.unserved_cost);
    question
}

/// The tolerance of what is proved. For the least cost, or without a proof, it is the instance's, with every digit.
fn tolerance_of(instance: &Instance, proved: Option<&Verified>) -> Amount {
    match proved {
        Some(proved) if !question_of(proved).is_plain() => as_amount(proved.tolerance),
        _ => instance.amount(instance.tolerance()),
    }
}

#[derive(Serialize)]
struct ProofFields {
    valid: bool,
    status: Option<&'static str>,
    objective: Option<Exact>,
    lower_bound: Option<Exact>,
    tolerance: Exact,
    open: Option<Vec<String>>,
    restrictions: Option<StatedRestrictions>,
    leaves: Option<u64>,
    reason: Option<String>,
    question: Option<Asked>,
    #[serde(skip_serializing_if = "Option::is_none")]
    proved_ranks: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    plans: Option<Vec<ProvedRank>>,
}

#[derive(Serialize)]
struct ProvedRank {
    rank: usize,
    proved: bool,
    objective: Exact,
    open: Vec<String>,
}

fn ranked(instance: &Instance, proved: &Verified) -> Vec<ProvedRank> {
    let mut ranked = Vec::new();
    for (plan, rank) in proved.ranked.iter().zip(1..) {
        let (objective, open) = (Exact(plan.objective), labels(instance, &plan.open));
        ranked.push(ProvedRank { rank, proved: rank <= proved.proved_ranks, objective, open });
    }
    ranked
}

/// If more ranks are proved than there are plans, no other plan exists.
fn ranks_in_words(proved: &Verified) -> String {
    let (plans, ranks) = (&proved.ranked, proved.proved_ranks);
    let listed = format!("{} of {} proved", plans.len().min(ranks), plans.len());
    if ranks == 0 {
        return listed;
    }
    match plans.get(ranks - 1) {
        Some(last) => format!("{listed}; no other plan costs less than {}", last.objective),
        None => format!("{listed}; no other plan exists"),
    }
}

/// The restrictions that a proof is about.
fn restrictions_in_words(instance: &Instance, rules: &Restrictions) -> String {
    let forced = |how, sites: &BTreeSet<Site>| {
        (!sites.is_empty()).then(|| format!("forced {how}: {}", all_labels(instance, sites)))
    };
    let max_distance = instance.distances().and_then(|distances| distances.max_distance);
    let phrases = [
        forced("open", &rules.open),
        forced("closed", &rules.closed),
        rules.min_sites.map(|least| format!("at least {}", counted(least, "site"))),
        rules.max_sites.map(|most| format!("at most {}", counted(most, "site"))),
        max_distance.map(|most| format!("links of length {most} at most")),
    ];
    let groups = rules.groups.iter().map(|group| group_in_words(instance, group));
    let phrases: Vec<String> = phrases.into_iter().flatten().chain(groups).collect();
    if phrases.is_empty() { "none".to_owned() } else { phrases.join("; ") }
}

fn all_labels(instance: &Instance, sites: &BTreeSet<Site>) -> String {
    labels(instance, &Vec::from_iter(sites.iter().copied())).join(", ")
}

/// A limit on a group. Its name is only the certificate's word, so its sites follow unless the user has named them too.
fn group_in_words(instance: &Instance, group: &GroupLimit) -> String {
    if instance.restrictions().groups.iter().any(|own| own.name == group.name && own.sites == group.sites) {
        return group.to_string();
    }
    format!(
        "{group} ({})",
        if group.sites.is_empty() { "no site".to_owned() } else { all_labels(instance, &group.sites) }
    )
}

/// The line on capacities. They are the instance's, and the certificate has been checked against them.
fn capacities(instance: &Instance) -> Option<Row> {
    let held = instance.capacities()?;
    let mut text = match held.sourcing() {
        Sourcing::Single => "enforced; each client uses one site".to_owned(),
        _ => "enforced; a client may use several sites".to_owned(),
    };
    if held.has_min_loads() {
        text += "; open sites serve their least loads";
    }
    if held.is_rounded() {
        text += "; loads had more digits than fit, and were rounded";
    }
    Some(("Capacities", text))
}

/// What is proved, as a word for programs and in words for people.
fn status(proved: &Verified) -> (&'static str, &'static str) {
    match proved.lower_bound {
        None => ("infeasible", "no plan exists"),
        Some(_) if proved.is_optimal => ("optimal", "the plan is optimal"),
        Some(_) => ("bound", "the lower bound holds; no plan is proved optimal"),
    }
}

/// What is proved, or why nothing is, in a few lines.
pub fn proof_summary(instance: &Instance, checked: &Result<Verified, String>) -> String {
    let proved = match checked {
        Ok(proved) => proved,
        Err(rejection) => return aligned(&[("Certificate", format!("rejected: {rejection}"))]),
    };
    let mut rows = vec![
        ("Certificate", "valid".to_owned()),
        ("Proved", status(proved).1.to_owned()),
        ("Restrictions", restrictions_in_words(instance, &proved.restrictions)),
    ];
    rows.extend(capacities(instance));
    let question = question_of(proved);
    rows.extend(asked(&question));
    rows.extend(proved.objective.map(|objective| (question.objective.measure(), objective.to_string())));
    rows.extend(proved.lower_bound.map(|bound| ("Lower bound", bound.to_string())));
    rows.extend(tolerance(tolerance_of(instance, Some(proved))));
    rows.extend(proved.open.as_ref().map(|open| ("Open sites", open_sites(instance, open))));
    rows.extend((proved.top > 1).then(|| ("Ranks", ranks_in_words(proved))));
    rows.push(("Leaves", proved.leaves.to_string()));
    aligned(&rows)
}

/// The same as one JSON object on one line.
pub fn proof_json(instance: &Instance, checked: &Result<Verified, String>) -> String {
    let proved = checked.as_ref().ok();
    let ranking = proved.filter(|proved| proved.top > 1);
    json_line(&ProofFields {
        valid: proved.is_some(),
        status: proved.map(|proved| status(proved).0),
        objective: proved.and_then(|proved| proved.objective).map(Exact),
        lower_bound: proved.and_then(|proved| proved.lower_bound).map(Exact),
        tolerance: Exact(tolerance_of(instance, proved)),
        open: proved.and_then(|proved| proved.open.as_ref()).map(|open| labels(instance, open)),
        restrictions: proved.map(|proved| StatedRestrictions::new(instance, &proved.restrictions)),
        leaves: proved.map(|proved| proved.leaves),
        reason: checked.as_ref().err().cloned(),
        question: proved.map(|proved| Asked::new(&question_of(proved))),
        proved_ranks: ranking.map(|proved| proved.ranked.len().min(proved.proved_ranks)),
        plans: ranking.map(|proved| ranked(instance, proved)),
    })
}
