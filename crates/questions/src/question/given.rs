//! Plans that are given, and not searched for: checking them, and finding their objective and their trips.

use model::{Amount, Assignment, Instance, PlanError, Site, Total};

use super::asked::{Objective, Question};
use super::evaluator::Evaluator;
use super::flows::price_flows;
use super::routing::{LONG_BUDGET, Routing, SHORT_BUDGET, route, to_best_sites};
use super::scale::Score;
use super::service::Service;
use super::solution::Solution;
use crate::error::{Error, Result};

const FALLS_SHORT: &str = "the plan leaves too much demand beyond the limit";
const NO_ASSIGNMENT: &str = "with these sites open, no assignment of whole clients keeps the limits on loads";

/// What some sites achieve, whatever the restrictions on which may open.
pub(super) struct Appraisal {
    pub(super) service: Service,
    pub(super) score: Option<Score>,
    /// The least that the score can be, if it is not proved.
    pub(super) bound: Option<Score>,
    /// Why no flows fit the capacities.
    pub(super) infeasible: Option<String>,
}

impl Appraisal {
    /// Appraises these sites. A single source takes a search, of about this much counted work at most.
    pub(super) fn new(evaluator: &Evaluator, open: &[Site], budget: u64) -> Result<Self> {
        let open = sorted(evaluator, open)?;
        if evaluator.instance.capacities().is_none() {
            let solution = Solution::of_sites(open);
            let score = match evaluator.unrestricted_score(&solution) {
                Err(Error::Plan(PlanError::Unserved(_))) => None,
                score => score?,
            };
            return Ok(Self { service: Service::new(evaluator, &solution), score, bound: None, infeasible: None });
        }
        let evaluator = &evaluator.with_links_to(&open)?;
        let (bound, infeasible) = match route(&evaluator.priced, &evaluator.priced_sites(&open), budget)? {
            Routing::Searched { plan: Some(plan), bound } => {
                let is_proved = bound >= plan.cost() || evaluator.question.objective == Objective::Sites;
                let solution = evaluator.solution_of(&plan);
                let (service, score) = (Service::new(evaluator, &solution), evaluator.unrestricted_score(&solution)?);
                return Ok(Self { service, score, bound: (!is_proved).then_some(bound), infeasible: None });
            }
            Routing::Searched { bound, .. } if evaluator.question.objective != Objective::Sites => (Some(bound), None),
            Routing::Searched { .. } => (Some(open.len() as Score), None),
            Routing::Impossible(cause) => (None, Some(evaluator.in_own_terms(cause).to_string())),
            Routing::NoAssignment => (None, Some(NO_ASSIGNMENT.to_owned())),
        };
        let service = Service::of_assignment(evaluator, &open, to_best_sites(evaluator, &open));
        Ok(Self { service, score: None, bound, infeasible })
    }
}

/// These sites in input order, if the instance has them all.
fn sorted(evaluator: &Evaluator, open: &[Site]) -> Result<Vec<Site>> {
    let mut open = open.to_vec();
    open.sort_unstable();
    open.dedup();
    match open.last().filter(|site| site.index() >= evaluator.instance.site_count()) {
        Some(site) => Err(PlanError::UnknownSite(site.index()).into()),
        None => Ok(open),
    }
}

/// How these sites serve the clients, and their objective. Forced sites, counts, groups and the share do not apply.
///
/// There is no objective if they leave a client without a link that it must have, hold too little, or pay a stand-in
/// for infinity. With a single source it is that of the best assignment that a short search finds.
pub fn evaluate(instance: &Instance, question: &Question, open: &[Site]) -> Result<(Service, Option<Amount>)> {
    let evaluator = Evaluator::new(instance, question)?;
    let Appraisal { service, score, .. } = Appraisal::new(&evaluator, open, LONG_BUDGET)?;
    Ok((service, score.map(|score| evaluator.scale().amount(score))))
}

/// With a single source: the cheapest assignment to these sites that a brief search finds, or why there is none.
#[doc(hidden)]
pub fn find_assignment(instance: &Instance, open: &[Site]) -> Result<Assignment> {
    let found = Appraisal::new(&Evaluator::new(instance, &Question::default())?, open, SHORT_BUDGET)?;
    if found.score.is_some() {
        return Ok(found.service.assignment);
    }
    let none_found = || "a brief search found no assignment to these sites; let the plan state one".to_owned();
    Err(Error::Rejected(found.infeasible.unwrap_or_else(none_found)))
}

/// As [`evaluate`], for sites that must keep every restriction and reach the share. With a single source that fails
/// unless the cheapest flows split no client.
pub fn check_plan(instance: &Instance, question: &Question, open: &[Site]) -> Result<(Service, Amount)> {
    let evaluator = Evaluator::new(instance, question)?;
    let solution = evaluator.solution(sorted(&evaluator, open)?)?;
    let reject = |cause: &str| Error::Rejected(cause.to_owned());
    evaluator.score(&solution)?.ok_or_else(|| reject(FALLS_SHORT))?;
    let score =
        evaluator.unrestricted_score(&solution)?.ok_or_else(|| reject("the plan pays a stand-in for infinity"))?;
    Ok((Service::new(&evaluator, &solution), evaluator.scale().amount(score)))
}

/// Flows that keep every rule.
#[derive(Clone, Debug)]
pub struct CheckedFlows {
    /// Their trips and loads.
    pub service: Service,
    /// Their objective.
    pub objective: Amount,
    /// The same as a count of its unit, which for the plain least cost is the instance's.
    pub count: Total,
    /// By how much a search may have rounded the objective of the same flows differently.
    pub rounding: f64,
}

/// As [`check_plan`], where the clients are served as the assignment says. It must keep the capacities, the least
/// loads and the sourcing.
pub fn check_flows(
    instance: &Instance,
    question: &Question,
    open: &[Site],
    assignment: &Assignment,
) -> Result<CheckedFlows> {
    let evaluator = Evaluator::new(instance, question)?;
    let open = sorted(&evaluator, open)?;
    evaluator.check_sites(&open)?;
    let cost = price_flows(&evaluator, &open, assignment).map_err(Error::Rejected)?;
    let cost = if question.objective == Objective::Sites { cost - evaluator.share_rounding() } else { cost };
    let score = evaluator.score_of_cost(&open, cost).ok_or_else(|| Error::Rejected(FALLS_SHORT.to_owned()))?;
    Ok(CheckedFlows {
        service: Service::of_assignment(&evaluator, &open, assignment.clone()),
        objective: evaluator.scale().amount(score),
        count: score,
        rounding: evaluator.scale().amount(evaluator.score_rounding()).to_f64(),
    })
}
