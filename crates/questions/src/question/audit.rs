//! The last check before a plan goes into an answer. It trusts nothing that a search computed.

use model::{Assignment, Flow, Instance, Site, Total};

use super::asked::Objective;
use super::evaluator::Evaluator;
use super::flows::price_flows;
use super::scale::Score;
use super::solution::Solution;
use crate::error::{Error, Result};

/// A cost that is worked out again in floats may differ by this share.
const FLOAT_NOISE: f64 = 1e-12;
const FALLS_SHORT: &str = "it leaves too much demand beyond the limit";

/// Checks that a solution keeps every restriction, has the stated score, and is no better than the bound.
pub(crate) fn audit_score(
    evaluator: &Evaluator,
    solution: &Solution,
    stated: Score,
    bound: Option<Score>,
) -> Result<()> {
    let amount = |score| evaluator.scale().amount(score);
    let fault = match evaluator.score(solution) {
        Err(cause) => cause.to_string(),
        Ok(None) => FALLS_SHORT.to_owned(),
        Ok(Some(score)) if score != stated => format!("its objective is {}, not {}", amount(score), amount(stated)),
        Ok(Some(score)) => match bound {
            Some(bound) if bound <= score => return Ok(()),
            Some(bound) => format!("its objective is {}, below the lower bound {}", amount(score), amount(bound)),
            None => "the search has also shown that no plan exists".to_owned(),
        },
    };
    Err(Error::Audit(fault))
}

/// Checks each link of an assignment on its own. For the least cost, the links must add up to the score. With
/// capacities, so they must for every question, and the loads must keep their limits.
pub(crate) fn audit_links(evaluator: &Evaluator, open: &[Site], assignment: &Assignment, score: Score) -> Result<()> {
    let instance = &evaluator.instance;
    // Split demand may have moved the instance to a finer unit than its costs were rounded to.
    let stated = instance.without_capacities();
    let mut total: Total = open.iter().map(|&site| Total::from(instance.opening_cost(site))).sum();
    for flow in assignment.flows() {
        total += audit_link(&stated, flow).map_err(|fault| {
            let (site, client) = (instance.site_label(flow.site), instance.client_label(flow.client));
            Error::Audit(format!("the link from site {site} to client {client} {fault}"))
        })?;
    }
    if instance.capacities().is_some() {
        return audit_flows(evaluator, open, assignment, score).map_err(Error::Audit);
    }
    if evaluator.question.is_plain() && total != score {
        return Err(Error::Audit(format!("its links cost {}, not {}", instance.amount(total), instance.amount(score))));
    }
    Ok(())
}

fn audit_flows(
    evaluator: &Evaluator,
    open: &[Site],
    flows: &Assignment,
    score: Score,
) -> std::result::Result<(), String> {
    let (cost, rounding) = (price_flows(evaluator, open, flows)?, evaluator.share_rounding());
    let amount = |score| evaluator.scale().amount(score);
    match evaluator.question.objective {
        Objective::Sites if cost > evaluator.spare_weight() + rounding => Err(FALLS_SHORT.to_owned()),
        Objective::Cost | Objective::Cover if (cost - score).abs() > rounding => {
            Err(format!("its flows come to {}, not {}", amount(cost), amount(score)))
        }
        _ => Ok(()),
    }
}

/// The cost of a link, or what is wrong with it. A cost that follows from coordinates is worked out from them again.
fn audit_link(instance: &Instance, Flow { client, site, .. }: Flow) -> std::result::Result<Total, String> {
    let held = instance.cost(site, client).ok_or("is forbidden")?;
    let Some((locations, distances)) = instance.locations().zip(instance.distances()) else { return Ok(held.into()) };
    let distance = locations.distance(site, client);
    if distances.max_distance.is_some_and(|most| distance > most) {
        return Err(format!("is {distance} long, beyond the maximum distance"));
    }
    let cost = distance * instance.demand(client).to_f64() * distances.cost_per_distance.to_f64();
    if (instance.amount(held).to_f64() - cost).abs() > instance.amount(1).to_f64() + FLOAT_NOISE * cost {
        return Err(format!("costs {cost}, not {}", instance.amount(held)));
    }
    Ok(held.into())
}
