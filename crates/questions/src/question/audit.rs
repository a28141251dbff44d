//! The last check before a plan goes into an answer. It trusts nothing that a search computed.

use model::{Assignment, Flow, Instance, Site, Total};

use super::evaluator::Evaluator;
use super::scale::Score;
use crate::error::{Error, Result};

/// A cost that is worked out again in floats may differ by this share.
const FLOAT_NOISE: f64 = 1e-12;

/// Checks that these sites keep every restriction, have the stated score, and are no better than the bound.
pub(crate) fn audit_score(evaluator: &Evaluator, open: &[Site], stated: Score, bound: Option<Score>) -> Result<()> {
    let amount = |score| evaluator.scale().amount(score);
    let fault = match evaluator.score(open) {
        Err(cause) => cause.to_string(),
        Ok(None) => "it leaves too much demand beyond the limit".to_owned(),
        Ok(Some(score)) if score != stated => format!("its objective is {}, not {}", amount(score), amount(stated)),
        Ok(Some(score)) => match bound {
            Some(bound) if bound <= score => return Ok(()),
            Some(bound) => format!("its objective is {}, below the lower bound {}", amount(score), amount(bound)),
            None => "the search has also shown that no plan exists".to_owned(),
        },
    };
    Err(Error::Audit(fault))
}

/// Checks each link of an assignment on its own. For the least cost, the links must add up to the score.
pub(crate) fn audit_links(evaluator: &Evaluator, open: &[Site], assignment: &Assignment, score: Score) -> Result<()> {
    let instance = &evaluator.instance;
    let mut total: Total = open.iter().map(|&site| Total::from(instance.opening_cost(site))).sum();
    for flow in assignment.flows() {
        total += audit_link(instance, flow).map_err(|fault| {
            let (site, client) = (instance.site_label(flow.site), instance.client_label(flow.client));
            Error::Audit(format!("the link from site {site} to client {client} {fault}"))
        })?;
    }
    if evaluator.question.is_plain() && total != score {
        return Err(Error::Audit(format!("its links cost {}, not {}", instance.amount(total), instance.amount(score))));
    }
    Ok(())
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
