//! The result of checking one plan, for people and as JSON.

use model::{Amount, Instance, Site};
use questions::{Question, Service};
use serde::Serialize;

use super::layout::{Exact, json_line, labels};
use super::phrases::{aligned, asked, open_sites, tolerance, travel};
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

/// A feasible plan with any objective that it misstates, or else why it is not feasible.
type Finding = Result<(Feasible, Option<String>), String>;

/// Checks a plan for the least cost, which may serve a client from any open site.
fn price(instance: &Instance, question: &Question, stated: &StatedPlan) -> Finding {
    let Checked { plan, cost, misstated } = stated.check(instance).map_err(|rejection| rejection.to_string())?;
    let evaluated = questions::evaluate(instance, question, plan.open()).ok();
    let service = evaluated.filter(|_| cost == plan.cost()).map(|(service, _)| service);
    let (objective, reassigned) = (instance.amount(cost), instance.amount(plan.cost()));
    let reason = misstated.map(|text| format!("the plan states a cost of {text}, but costs {objective}"));
    Ok((Feasible { open: plan.open().to_vec(), objective, reassigned, service }, reason))
}

/// Checks a plan for another question, which must serve each client from its best site.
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
