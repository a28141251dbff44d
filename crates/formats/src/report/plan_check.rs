//! The result of checking one plan, for people and as JSON.

use model::{Amount, Instance, Site};
use questions::{Question, Service};
use serde::Serialize;

use super::layout::{Exact, json_line, labels};
use super::phrases::{aligned, asked, open_sites, tolerance, travel};
use super::restrictions::StatedRestrictions;
use super::travel::{Asked, Travel};
use super::words::Wording;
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
    #[serde(skip_serializing_if = "Option::is_none")]
    restrictions: Option<StatedRestrictions>,
    #[serde(flatten)]
    travel: Travel,
}

/// A plan that keeps every restriction.
struct Feasible {
    open: Vec<Site>,
    objective: Amount,
    /// With each client at its cheapest open site, or with the cheapest flows.
    reassigned: Amount,
    /// Without capacities, known only if each client is there.
    service: Option<Service>,
}

/// A feasible plan with any objective that it misstates, or else why it is not feasible.
type Finding = Result<(Feasible, Option<String>), String>;

/// Checks a plan for the least cost, which may serve a client from any open site.
fn price(instance: &Instance, question: &Question, stated: &StatedPlan) -> Finding {
    let Checked { plan, cost, misstated } = stated.check(instance).map_err(|rejection| rejection.to_string())?;
    let service = match instance.capacities() {
        Some(_) => stated.judge(instance, question).ok().map(|judged| judged.service),
        None if cost == plan.cost() => questions::evaluate(instance, question, plan.open()).ok().map(|found| found.0),
        None => None,
    };
    let (objective, reassigned) = (instance.amount(cost), instance.amount(plan.cost()));
    let reason = misstated.map(|text| format!("the plan states a cost of {text}, but costs {objective}"));
    Ok((Feasible { open: plan.open().to_vec(), objective, reassigned, service }, reason))
}

/// Checks a plan for another question, which must serve each client from its best site unless there are capacities.
fn judge(instance: &Instance, question: &Question, stated: &StatedPlan) -> Finding {
    let Judged { service, objective, misstated } = stated.judge(instance, question)?;
    let reason = misstated.map(|text| format!("the plan states an objective of {text}, but has {objective}"));
    Ok((Feasible { open: service.open.clone(), objective, reassigned: objective, service: Some(service) }, reason))
}

/// A stated plan, checked as the answer to a question.
pub struct PlanCheck<'a> {
    instance: &'a Instance,
    question: Question,
    plan: Option<Feasible>,
    /// What is wrong with it.
    reason: Option<String>,
}

impl<'a> PlanCheck<'a> {
    /// Checks the restrictions, and the objective that the plan states.
    pub fn new(instance: &'a Instance, question: Question, stated: &StatedPlan) -> Self {
        let checked =
            if question.is_plain() { price(instance, &question, stated) } else { judge(instance, &question, stated) };
        match checked {
            Ok((plan, reason)) => Self { instance, question, plan: Some(plan), reason },
            Err(reason) => Self { instance, question, plan: None, reason: Some(reason) },
        }
    }

    /// Whether nothing is wrong.
    pub fn is_valid(&self) -> bool {
        self.reason.is_none()
    }

    /// The result of the check in a few lines for people.
    pub fn summary(&self) -> String {
        let (instance, question) = (self.instance, &self.question);
        let mut rows =
            vec![("Plan", self.reason.as_ref().map_or("valid".to_owned(), |reason| format!("rejected: {reason}")))];
        rows.extend(asked(question));
        if let Some(Feasible { open, objective, reassigned, service }) = &self.plan {
            rows.push((question.objective.measure(), objective.to_string()));
            if reassigned != objective {
                let how =
                    instance.capacities().map_or("each client at its cheapest open site", |_| "the cheapest flows");
                rows.push(("Reassigned", format!("{reassigned} with {how}")));
            }
            rows.extend(tolerance(instance.amount(instance.tolerance())));
            rows.push(("Open sites", open_sites(instance, open)));
            rows.extend(
                service.iter().flat_map(|service| travel(instance, question, service, &Wording::new(instance))),
            );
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
            restrictions: StatedRestrictions::of_rules(instance),
            travel: Travel::new(instance, plan.and_then(|plan| plan.service.as_ref())),
        })
    }
}
