//! What is proved.

use bnb::Status;
use questions::{Answer, Findings};
use serde::Serialize;

use super::coverage::coverage;
use super::firmness::percent_of;
use super::wording::Wording;
use crate::report::layout::counted;

/// What is proved, as a headline and a sentence.
#[derive(Clone, Debug, Serialize)]
pub struct Conclusion {
    /// How good the news is.
    pub tone: Tone,
    /// A few words.
    pub headline: &'static str,
    /// What they mean. It may be empty.
    pub detail: String,
}

/// The three kinds of conclusion.
#[derive(Clone, Copy, Debug, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Tone {
    /// Nothing is better.
    Proved,
    /// A limit left the question open.
    Unproved,
    /// There is no plan.
    Infeasible,
}

impl Conclusion {
    /// What is proved of an answer's best plan. `count` is its number of sites if it is one of a sweep.
    pub fn of_answer(answer: &Answer, count: Option<usize>, wording: &Wording) -> Self {
        // A limit may strike after the best plan is proved, while its runners-up are sought.
        let status = if answer.proved_ranks() > 0 { Status::Optimal } else { answer.status };
        let plan = count.map_or("plan".to_owned(), |count| format!("plan with {}", counted(count, "site")));
        let (tone, headline, detail) = match (status, &answer.plan) {
            (Status::Infeasible, _) => {
                let reason = answer.infeasible.as_ref().map(ToString::to_string);
                let reason = reason.as_deref().unwrap_or("the rules cannot all be met");
                (Tone::Infeasible, "No plan exists", format!("This is proved: {reason}."))
            }
            (_, None) => {
                (Tone::Unproved, "No plan found", format!("{} before it found a plan. One may exist.", stop(status)))
            }
            (Status::Optimal, _) => {
                (Tone::Proved, "Proved optimal", format!("No {plan} that meets the rules is better."))
            }
            _ => {
                let room = match (coverage(answer, wording), answer.gap) {
                    (Some(coverage), _) => coverage,
                    (None, Some(gap)) => format!("A better {plan} may exist, by at most {}", percent_of(gap, 1.0)),
                    (None, None) => format!("A better {plan} may exist"),
                };
                (Tone::Unproved, "Not proved optimal", format!("{}. {room}.", stop(status)))
            }
        };
        Self { tone, headline, detail }
    }

    /// What is proved of a sweep or a sensitivity as a whole.
    pub fn of_study(findings: &Findings) -> Option<Self> {
        let (proved, unproved) = match findings {
            Findings::Sweep(_) => ("Every count is proved", "Not every count is proved"),
            Findings::Sensitivity(found) if !found.sites.is_empty() => {
                ("Every extra cost is proved", "Not every extra cost is proved")
            }
            Findings::Sensitivity(_) | Findings::Answer(_) => return None,
        };
        let (tone, headline, detail) = match findings.status() {
            Status::Optimal => (Tone::Proved, proved, String::new()),
            Status::Infeasible => (Tone::Infeasible, "No count has a plan", String::new()),
            limit => (Tone::Unproved, unproved, format!("{}.", stop(limit))),
        };
        Some(Self { tone, headline, detail })
    }

    /// The headline and the detail as one text.
    pub fn text(&self) -> String {
        format!("{}. {}", self.headline, self.detail).trim_end().to_owned()
    }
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
