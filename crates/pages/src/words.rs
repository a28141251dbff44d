//! The question and what is proved, in words for a reader who has not run the solver.

use bnb::Status;
use formats::report::coverage;
use formats::report::layout::counted;
use model::{Instance, Site};
use questions::{Answer, Findings, Objective, Question};
use serde::Serialize;

use crate::contents::Contents;

/// What is proved, as a headline and a sentence.
#[derive(Serialize)]
pub(crate) struct Conclusion {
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

/// What is proved of one answer's best plan.
pub(crate) fn conclusion(answer: &Answer) -> Conclusion {
    // A limit may strike after the best plan is proved, while its runners-up are sought.
    let status = if answer.proved_ranks() > 0 { Status::Optimal } else { answer.status };
    let stop = stop(status);
    let proved = |in_general: &str| coverage(answer).unwrap_or_else(|| in_general.to_owned()) + ".";
    let (tone, headline, detail) = match (status, &answer.plan) {
        (Status::Infeasible, _) => {
            let reason =
                answer.infeasible.as_ref().map_or("the restrictions cannot all be met".into(), ToString::to_string);
            (Tone::Infeasible, "No plan exists", format!("This is proved: {reason}."))
        }
        (_, None) => (Tone::Unproved, "No plan found", format!("{stop} before it found a plan. One may exist.")),
        (Status::Optimal, _) => (Tone::Proved, "Proved optimal", proved("No plan that meets the rules is better")),
        _ => {
            let proved = proved("A better plan may exist, down to the bound");
            (Tone::Unproved, "Not proved optimal", format!("{stop}. {proved}"))
        }
    };
    Conclusion { tone, headline, detail }
}

/// What is proved of a sweep or a sensitivity as a whole.
pub(crate) fn overall_conclusion(contents: &Contents) -> Option<Conclusion> {
    let (status, proved, unproved) = match contents.findings {
        Findings::Sweep(sweep) => (sweep.status, "Every count is proved", "Not every count is proved"),
        Findings::Sensitivity(found) if !found.sites.is_empty() => {
            (found.status, "Every extra cost is proved", "Not every extra cost is proved")
        }
        Findings::Sensitivity(_) | Findings::Answer(_) => return None,
    };
    let (tone, headline, detail) = match status {
        Status::Optimal => (Tone::Proved, proved, String::new()),
        Status::Infeasible => (Tone::Infeasible, "No count has a plan", String::new()),
        limit => (Tone::Unproved, unproved, format!("{}.", stop(limit))),
    };
    Some(Conclusion { tone, headline, detail })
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

/// What the objective's value is called.
pub(crate) fn objective_name(question: &Question) -> &'static str {
    match question.objective {
        Objective::Cost => "Total cost",
        Objective::Cover => "Demand beyond the limit",
        other => other.measure(),
    }
}

/// What was asked, with its rules.
pub(crate) fn question(contents: &Contents) -> String {
    let (question, rules) = (contents.question(), contents.instance().restrictions());
    let within = question.within.map(|within| within.to_string()).unwrap_or_default();
    let mut parts = vec![match (question.objective, question.share) {
        (Objective::Cover, _) => format!("The least demand with a trip above {within}"),
        (Objective::Sites, None) => format!("The fewest sites that bring all demand within {within}"),
        (Objective::Sites, Some(share)) => {
            format!("The fewest sites that bring {}% of the demand within {within}", share.times(100.into()))
        }
        (Objective::Center, _) => "The shortest longest trip".to_owned(),
        _ => "The least total cost".to_owned(),
    }];
    if let Findings::Sweep(_) = contents.findings {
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

/// The names of these sites, if there are any.
pub(crate) fn list<'a>(instance: &Instance, sites: impl IntoIterator<Item = &'a Site>) -> Option<String> {
    let names: Vec<_> = sites.into_iter().map(|&site| instance.site_name(site)).collect();
    (!names.is_empty()).then(|| names.join(" | "))
}
