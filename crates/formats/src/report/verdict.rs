//! The result of checking one plan, for people and as JSON.

use model::{Amount, Instance, Site};
use questions::{Question, Service};
use serde::Serialize;

use super::audited::labels;
use super::layout::{Exact, json_line};
use super::phrases::{aligned, asked, measure, open_sites, tolerance, travel};
use super::travel::{Asked, Travel};
use crate::plans::{Checked, Judged, StatedPlan};

#[derive(Serialize)]
struct Fields {
    valid: bool,
    feasible: bool,
    objective: Option<Exact>,
    reassigned_objective: Option<Exact>,
    tolerance: Exact,
    open: Option<Vec<String>>,
    reason: Option<String>,
    question: Asked,
    #[serde(flatten)]
    travel: Travel,
}

/// A plan that keeps every restriction.
struct Feasible {
    open: Vec<Site>,
    objective: Amount,
    /// With each client at its cheapest open site.
    reassigned: Amount,
    /// Known only if each client is there.
    service: Option<Service>,
}

/// A stated plan, checked as the answer to a question.
pub struct Verdict<'a> {
    instance: &'a Instance,
    question: Question,
    plan: Option<Feasible>,
    /// What is wrong with it.
    reason: Option<String>,
}

impl<'a> Verdict<'a> {
    /// Checks the restrictions, and the objective that the plan states.
    pub fn new(instance: &'a Instance, question: Question, stated: &StatedPlan) -> Self {
        let checked = if question.is_plain() {
            stated.check(instance).map_err(|rejection| rejection.to_string()).map(
                |Checked { plan, cost, misstated }| {
                    let evaluated = questions::evaluate(instance, &question, plan.open()).ok();
                    let service = evaluated.filter(|_| cost == plan.cost()).map(|evaluated| evaluated.0);
                    let (objective, reassigned) = (instance.amount(cost), instance.amount(plan.cost()));
                    let reason =
                        misstated.map(|text| format!("the plan states a cost of {text}, but costs {objective}"));
                    (Feasible { open: plan.open().to_vec(), objective, reassigned, service }, reason)
                },
            )
        } else {
            stated.judge(instance, &question).map(|Judged { service, objective, misstated }| {
                let reason =
                    misstated.map(|text| format!("the plan states an objective of {text}, but has {objective}"));
                (
                    Feasible { open: service.open.clone(), objective, reassigned: objective, service: Some(service) },
                    reason,
                )
            })
        };
        let (plan, reason) = checked.map_or_else(|reason| (None, Some(reason)), |(plan, reason)| (Some(plan), reason));
        Self { instance, question, plan, reason }
    }

    /// Whether nothing is wrong.
    pub fn is_valid(&self) -> bool {
        self.reason.is_none()
    }

    /// A few lines.
    pub fn summary(&self) -> String {
        let (instance, question) = (self.instance, &self.question);
        let mut rows =
            vec![("Plan", self.reason.as_ref().map_or("valid".to_owned(), |reason| format!("rejected: {reason}")))];
        rows.extend(asked(question));
        if let Some(Feasible { open, objective, reassigned, service }) = &self.plan {
            rows.push((measure(question), objective.to_string()));
            if reassigned != objective {
                rows.push(("Reassigned", format!("{reassigned} with each client at its cheapest open site")));
            }
            rows.extend(tolerance(instance.amount(instance.tolerance())));
            rows.push(("Open sites", open_sites(instance, open)));
            rows.extend(service.iter().flat_map(|service| travel(instance, question, service)));
        }
        aligned(&rows)
    }

    /// One JSON object on one line.
    pub fn json(&self) -> String {
        let (instance, plan) = (self.instance, self.plan.as_ref());
        json_line(&Fields {
            valid: self.is_valid(),
            feasible: plan.is_some(),
            objective: plan.map(|plan| Exact(plan.objective)),
            reassigned_objective: plan.map(|plan| Exact(plan.reassigned)),
            tolerance: Exact(instance.amount(instance.tolerance())),
            open: plan.map(|plan| labels(instance, &plan.open)),
            reason: self.reason.clone(),
            question: Asked::new(&self.question),
            travel: Travel::new(instance, plan.and_then(|plan| plan.service.as_ref())),
        })
    }
}
