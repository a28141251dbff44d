//! The question and the verdict, in words for a reader who has not run the solver.

use bnb::Status;
use formats::report::layout::counted;
use model::{Instance, Site};
use questions::{Objective, Question};
use serde::Serialize;

use crate::contents::{Contents, Found};
use crate::finding::Finding;

/// What is proved.
#[derive(Serialize)]
pub(crate) struct Verdict {
    pub(crate) tone: Tone,
    pub(crate) headline: &'static str,
    pub(crate) detail: String,
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Tone {
    Proved,
    Unproved,
    Infeasible,
}

/// Of one solve.
pub(crate) fn verdict(finding: &Finding) -> Verdict {
    let stop = stop(finding.status);
    let (tone, headline, detail) = match (finding.status, &finding.plan) {
        (Status::Infeasible, _) => {
            let reason = finding.reason.as_deref().unwrap_or("the restrictions cannot all be met");
            (Tone::Infeasible, "No plan exists", format!("This is proved: {reason}."))
        }
        (_, None) => (Tone::Unproved, "No plan found", format!("{stop} before it found a plan. One may exist.")),
        (Status::Optimal, _) => (Tone::Proved, "Proved optimal", "No plan that meets the rules is better.".into()),
        _ => (Tone::Unproved, "Not proved optimal", format!("{stop}. A better plan may exist, down to the bound.")),
    };
    Verdict { tone, headline, detail }
}

/// Of a sweep or a sensitivity as a whole.
pub(crate) fn overall_verdict(contents: &Contents) -> Option<Verdict> {
    let (status, proved, unproved) = match contents.found {
        Found::Sweep(sweep) => (sweep.status, "Every count is proved", "Not every count is proved"),
        Found::Sensitivity(found) if !found.sites.is_empty() => {
            (found.status, "Every extra cost is proved", "Not every extra cost is proved")
        }
        Found::Sensitivity(_) | Found::Plan { .. } => return None,
    };
    let (tone, headline, detail) = match status {
        Status::Optimal => (Tone::Proved, proved, String::new()),
        Status::Infeasible => (Tone::Infeasible, "No count has a plan", String::new()),
        limit => (Tone::Unproved, unproved, format!("{}.", stop(limit))),
    };
    Some(Verdict { tone, headline, detail })
}

fn stop(status: Status) -> &'static str {
    match status {
        Status::GapLimit => "The search stopped within the gap limit",
        Status::TimeLimit => "The search stopped at the time limit",
        Status::NodeLimit => "The search stopped at the node limit",
        Status::Interrupted => "The search was interrupted",
        _ => "The search stopped",
    }
}

pub(crate) fn objective_name(question: &Question) -> &'static str {
    match question.objective {
        Objective::Cost => "Total cost",
        Objective::Cover => "Demand beyond the limit",
        Objective::Sites => "Sites needed",
        Objective::Center => "Longest trip",
    }
}

/// What was asked, with its rules.
pub(crate) fn question(contents: &Contents) -> String {
    let (question, rules) = (contents.question, contents.instance.restrictions());
    let within = question.within.map(|within| within.to_string()).unwrap_or_default();
    let mut parts = vec![match (question.objective, question.share) {
        (Objective::Cost, _) => "The least total cost".to_owned(),
        (Objective::Cover, _) => format!("The least demand with a trip above {within}"),
        (Objective::Sites, None) => format!("The fewest sites that bring all demand within {within}"),
        (Objective::Sites, Some(share)) => {
            format!("The fewest sites that bring {}% of the demand within {within}", share.times(100.into()))
        }
        (Objective::Center, _) => "The shortest longest trip".to_owned(),
    }];
    if let Found::Sweep(_) = contents.found {
        parts.push("for each number of sites".to_owned());
    } else {
        parts.extend(rules.min_sites.map(|least| format!("with at least {}", counted(least, "site"))));
        parts.extend(rules.max_sites.map(|most| format!("with at most {}", counted(most, "site"))));
    }
    for (sites, how) in [(&rules.open, "open"), (&rules.closed, "closed")] {
        parts.extend((!sites.is_empty()).then(|| format!("with {} forced {how}", counted(sites.len(), "site"))));
    }
    parts.extend(question.unserved_cost.map(|cost| format!("where a unit of demand may go unserved at {cost}")));
    parts.join(", ") + "."
}

/// The labels of these sites, if there are any.
pub(crate) fn list<'a>(instance: &Instance, sites: impl IntoIterator<Item = &'a Site>) -> Option<String> {
    let labels: Vec<_> = sites.into_iter().map(|&site| instance.site_label(site)).collect();
    (!labels.is_empty()).then(|| labels.join(" | "))
}
