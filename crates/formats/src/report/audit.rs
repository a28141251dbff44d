//! The last check before a plan is shown. It trusts nothing that the search computed.

use model::{Client, Instance, Link, Plan, Total};
use questions::{Answer, Question};

use crate::plans::StatedPlan;

/// A cost that is worked out again in floats may differ by this share.
const FLOAT_NOISE: f64 = 1e-12;

/// A plan failed the check against its instance: it belongs to another one, or the solver is at fault.
#[derive(Clone, Debug, thiserror::Error)]
#[error("the plan failed its last check against the input, and is withheld: {0}")]
pub struct AuditError(pub(super) String);

/// Returns the link of each client, once the restrictions hold and the stated costs add up to the plan's.
pub(super) fn audit(instance: &Instance, plan: &Plan, lower_bound: Option<Total>) -> Result<Vec<Link>, AuditError> {
    if plan.open().iter().any(|site| site.index() >= instance.site_count()) {
        return Err(AuditError("it opens a site that the instance does not have".to_owned()));
    }
    let assignment = plan.assignment(instance);
    let stated =
        StatedPlan::new(plan.open().iter().copied()).assignment(assignment.iter().map(|link| link.site).collect());
    let cost = stated.check(instance).map_err(|rejection| AuditError(rejection.to_string()))?.cost;
    let amount = |total| instance.amount(total);
    if cost != plan.cost() {
        return Err(AuditError(format!("it costs {}, not {}", amount(cost), amount(plan.cost()))));
    }
    if let Some(bound) = lower_bound.filter(|&bound| bound > cost) {
        return Err(AuditError(format!("it costs {}, below the lower bound {}", amount(cost), amount(bound))));
    }
    instance.clients().zip(&assignment).try_for_each(|(client, &link)| audit_distance(instance, client, link))?;
    Ok(assignment)
}

/// As [`audit`], for the answer to any question. An unserved client has no link, and without a plan there are none.
pub(super) fn audit_answer(
    instance: &Instance,
    question: &Question,
    answer: &Answer,
) -> Result<Vec<Option<Link>>, AuditError> {
    let Some(plan) = &answer.plan else { return Ok(Vec::new()) };
    let (service, objective) =
        questions::check_plan(instance, question, &plan.open).map_err(|cause| AuditError(cause.to_string()))?;
    if Some(objective) != answer.objective || service != *plan {
        return Err(AuditError(format!("it is not as the search reports it; its objective is {objective}")));
    }
    let link = |client: Client| {
        let site = service.assignment[client.index()]?;
        let link = Link { site, cost: instance.cost(site, client)? };
        Some(audit_distance(instance, client, link).map(|()| link))
    };
    instance.clients().map(|client| link(client).transpose()).collect()
}

/// Where costs follow from coordinates, works out a link from them again.
fn audit_distance(instance: &Instance, client: Client, link: Link) -> Result<(), AuditError> {
    let Some((locations, distances)) = instance.locations().zip(instance.distances()) else { return Ok(()) };
    let distance = locations.distance(link.site, client);
    let cost = distance * instance.demand(client).to_f64() * distances.cost_per_distance.to_f64();
    let fault = if distances.max_distance.is_some_and(|most| distance > most) {
        format!("is {distance} long, beyond the maximum distance")
    } else if (instance.amount(link.cost).to_f64() - cost).abs() > instance.amount(1).to_f64() + FLOAT_NOISE * cost {
        format!("costs {cost}, not {}", instance.amount(link.cost))
    } else {
        return Ok(());
    };
    let (site, client) = (instance.site_label(link.site), instance.client_label(client));
    Err(AuditError(format!("the link from site {site} to client {client} {fault}")))
}
