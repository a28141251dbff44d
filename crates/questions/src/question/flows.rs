//! Checking who serves whom against the instance, and pricing it. It trusts neither a search nor a plan's author.

use model::{Amount, Assignment, Client, Decimal, Flow, Instance, Site, Sourcing, Total};

use super::asked::Objective;
use super::evaluator::Evaluator;
use super::shares::{ClientFlows, load_of, portion_and_rest, unserved_share};

/// Loads that are not whole may pass a limit by this share of it, but never by a whole unit.
const LOAD_NOISE: f64 = 1e-9;

/// What is wrong with a plan, in the user's terms.
type Fault = String;

/// Per open site: its load, in the unit of loads. Every flow must lead to one of these sites.
pub(crate) fn site_loads(instance: &Instance, open: &[Site], assignment: &Assignment) -> Vec<f64> {
    let mut loads = vec![0.0; open.len()];
    for flow in assignment.flows() {
        loads[open.partition_point(|&site| site < flow.site)] += load_of(instance, flow.client, flow.share);
    }
    loads
}

/// A count of the unit of loads, ready to print.
pub(crate) fn load_amount(instance: &Instance, load: f64) -> Amount {
    let unit = instance.capacities().map_or(model::Unit::new(0), |held| held.unit());
    if load.fract() == 0.0 {
        return unit.amount(load as Total);
    }
    let digits: Decimal = format!("{load:.11e}").parse().unwrap_or_default();
    digits.times(Decimal::new(1, -unit.decimals())).amount()
}

/// Checks the links, the shares and the loads of an assignment to these sites, which are in input order.
///
/// Returns its cost in the priced instance: for a covering, the weight that it leaves unserved.
pub(crate) fn price_flows(evaluator: &Evaluator, open: &[Site], assignment: &Assignment) -> Result<Total, Fault> {
    let instance = &evaluator.instance;
    let (found, expected) = (assignment.client_count(), instance.client_count());
    if found != expected {
        return Err(format!("the plan assigns {found} clients, but the instance has {expected}"));
    }
    let flows = ClientFlows::new(assignment);
    let mut cost: Total = open.iter().map(|&site| Total::from(evaluator.priced.opening_cost(site))).sum();
    let mut fractions = 0.0;
    let mut add = |client, share, whole_cost| {
        let (whole, rest) = portion_and_rest(instance, client, share, whole_cost);
        (cost, fractions) = (cost + whole, fractions + rest);
    };
    for client in instance.clients() {
        for &flow in flows.of(client) {
            add(client, flow.share, serving_cost(evaluator, open, flow)?);
        }
        let unserved = checked_unserved_share(instance, client, flows.of(client))?;
        if unserved > 0.0 {
            add(client, unserved, cost_of_going_unserved(evaluator, client, unserved)?);
        }
    }
    check_loads(instance, open, assignment)?;
    Ok(cost + fractions.round() as Total)
}

/// What all of a flow's client would cost at its site.
fn serving_cost(evaluator: &Evaluator, open: &[Site], Flow { client, site, .. }: Flow) -> Result<Total, Fault> {
    let instance = &evaluator.instance;
    if site.index() >= instance.site_count() {
        return Err(model::PlanError::UnknownSite(site.index()).to_string());
    }
    let fault = |what: &str| {
        format!(
            "the plan serves client {} from site {}, {what}",
            instance.client_label(client),
            instance.site_label(site)
        )
    };
    if open.binary_search(&site).is_err() {
        return Err(fault("which it does not open"));
    }
    if instance.cost(site, client).is_none() {
        return Err(fault("but that link is forbidden"));
    }
    if evaluator.question.objective == Objective::Cost {
        let cost = evaluator.priced.cost(site, client);
        return cost.map(Total::from).ok_or_else(|| fault("which costs more than leaving it unserved"));
    }
    if evaluator.weights().of(client) == 0 {
        let has_load = instance.capacities().is_some_and(|held| held.load(client) > 0);
        return if has_load { Err(fault("but it has no demand to cover, and so takes no capacity")) } else { Ok(0) };
    }
    match evaluator.ruler().length(site, client) {
        Some(length) if length <= evaluator.limits()[client.index()] => Ok(0),
        _ => Err(fault("which is beyond the limit; with capacities, such a client goes unserved")),
    }
}

/// The share of a client that is unserved, if its flows serve no more than all of it, and as the sourcing allows.
fn checked_unserved_share(instance: &Instance, client: Client, flows: &[Flow]) -> Result<f64, Fault> {
    let (unserved, label) = (unserved_share(instance, client, flows), || instance.client_label(client));
    if unserved < 0.0 {
        return Err(format!("the shares of client {} add up to {}, which is more than 1", label(), 1.0 - unserved));
    }
    let is_single = instance.sourcing() == Some(Sourcing::Single);
    if is_single && (flows.len() > 1 || (flows.len() == 1 && unserved > 0.0)) {
        return Err(format!("the plan splits client {}, but one site must serve all of it", label()));
    }
    Ok(unserved)
}

/// What it would cost to leave all of a client unserved, if the question allows that.
fn cost_of_going_unserved(evaluator: &Evaluator, client: Client, share: f64) -> Result<Total, Fault> {
    if evaluator.question.objective != Objective::Cost {
        return Ok(evaluator.scored_weight(evaluator.weights().of(client).into()));
    }
    let cost = evaluator.site_for_unserved().and_then(|site| evaluator.priced.cost(site, client));
    cost.map(Total::from).ok_or_else(|| {
        let (part, label) = (if share < 1.0 { "a part of " } else { "" }, evaluator.instance.client_label(client));
        format!("the plan leaves {part}client {label} unserved, which needs --unserved-cost")
    })
}

fn check_loads(instance: &Instance, open: &[Site], assignment: &Assignment) -> Result<(), Fault> {
    let Some(held) = instance.capacities() else { return Ok(()) };
    for (&site, load) in open.iter().zip(site_loads(instance, open, assignment)) {
        let noise = (LOAD_NOISE * load).min(0.5);
        let broken = match held.capacity(site) {
            Some(capacity) if load - noise > capacity as f64 => ("above its capacity", capacity),
            _ if load + noise < held.min_load(site) as f64 => ("below its least load", held.min_load(site)),
            _ => continue,
        };
        let (label, load, limit) = (instance.site_label(site), load_amount(instance, load), held.amount(broken.1));
        return Err(format!("the plan gives site {label} a load of {load}, {} of {limit}", broken.0));
    }
    Ok(())
}
