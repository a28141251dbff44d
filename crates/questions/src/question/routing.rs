//! Who serves whom when the sites are settled.
//!
//! Without capacities each client goes to its best site. With split demand it takes a min-cost flow. With a single
//! source it is an assignment problem as hard as the whole, so it takes a search, which is given a budget.

use std::ops::ControlFlow;

use bnb::Options;
use bnb::exchange::{Driver, Request};
use model::{
    Assignment, Builder, Capacities, Client, Decimal, Flow, Instance, Link, Plan, PlanError, Restrictions, Site, Total,
};

use super::asked::Objective;
use super::evaluator::Evaluator;
use super::shares::{ClientFlows, load_of};
use super::solution::Solution;
use crate::error::Result;
use crate::travel::trip::Trip;

/// The counted work, of about a nanosecond each, for flows that are wanted at once, and for those worth a wait.
pub(crate) const SHORT_BUDGET: u64 = 100_000_000;
pub(crate) const LONG_BUDGET: u64 = 3_000_000_000;

/// What is known of the cheapest flows to given sites.
pub(crate) enum Routing {
    /// The cheapest flows that were found, if any, and a cost that none are below.
    Searched { plan: Option<Plan>, bound: Total },
    /// The sites hold too little.
    Impossible(PlanError),
    /// A search has shown that the clients cannot each be served from one site.
    NoAssignment,
}

/// The cheapest flows to these sites, whatever the restrictions on which may open.
pub(crate) fn route(instance: &Instance, open: &[Site], budget: u64) -> Result<Routing> {
    let mut fixed = Restrictions::default();
    fixed.open.extend(open);
    fixed.closed.extend(instance.sites().filter(|site| open.binary_search(site).is_err()));
    let instance = instance.restricted(fixed)?;
    match Plan::new(&instance, open.iter().copied()) {
        Ok(plan) => return Ok(Routing::Searched { bound: plan.cost(), plan: Some(plan) }),
        Err(PlanError::NeedsAssignment) => {}
        Err(cause) => return Ok(Routing::Impossible(cause)),
    }
    let (driver, request) =
        (Driver::new(&Options::new().threads(1))?, Request { budget: Some(budget), ..Request::default() });
    let outcome = driver.search(&instance, request, &mut |_| ControlFlow::Continue(()))?;
    Ok(match outcome.lower_bound {
        Some(bound) => Routing::Searched { plan: outcome.best().cloned(), bound },
        None => Routing::NoAssignment,
    })
}

/// Who serves whom in a solution.
pub(crate) fn assign(evaluator: &Evaluator, solution: &Solution) -> Assignment {
    let Some(plan) = &solution.plan else { return to_best_sites(evaluator, &solution.open) };
    let instance = &evaluator.instance;
    let has_no_weight = |client: Client| {
        evaluator.weights().of(client) == 0 && instance.capacities().is_none_or(|held| held.load(client) == 0)
    };
    // A client with neither demand nor load costs nothing anywhere, so its trip decides.
    let (mut flows, mut is_placed) = (Vec::new(), vec![false; instance.client_count()]);
    for client in instance.clients().filter(|&client| has_no_weight(client)) {
        if let Some(site) = by_trip(evaluator, &solution.open, client) {
            flows.extend(site.map(|site| Flow::new(client, site, 1.0)));
            is_placed[client.index()] = true;
        }
    }
    for flow in plan.flows(&evaluator.priced).flows() {
        let client = evaluator.client_of_priced(flow.client);
        if !is_placed[client.index()] && Some(flow.site) != evaluator.site_for_unserved() {
            flows.push(Flow::new(client, flow.site, flow.share));
        }
    }
    let assignment = Assignment::from_flows(instance.client_count(), flows);
    match evaluator.question.objective {
        Objective::Cost => assignment,
        _ => shortened(evaluator, &solution.open, &assignment).unwrap_or(assignment),
    }
}

/// Sends each client to the best of these sites, which are in input order, whatever their capacities: the cheapest if
/// costs count, and otherwise the nearest. A client goes unserved if it has no link to them, or if that costs less.
pub(crate) fn to_best_sites(evaluator: &Evaluator, open: &[Site]) -> Assignment {
    let links = match evaluator.question.objective {
        Objective::Cost if !open.is_empty() => evaluator.priced.cheapest_links(&evaluator.priced_sites(open)),
        _ => evaluator.ruler().shortest(open),
    };
    let site_of = |(client, link): (Client, Option<Link>)| {
        // Without demand every choice costs nothing, so the trip decides.
        if evaluator.weights().of(client) == 0
            && let Some(site) = by_trip(evaluator, open, client)
        {
            return site;
        }
        link.map(|link| link.site).filter(|&site| Some(site) != evaluator.site_for_unserved())
    };
    evaluator.instance.clients().zip(links).map(site_of).collect()
}

/// If a client has a trip to any of these sites: the nearest, unless going unserved is cheaper.
#[allow(clippy::option_option, reason = "the inner one is a client's site, as in an assignment")]
fn by_trip(evaluator: &Evaluator, open: &[Site], client: Client) -> Option<Option<Site>> {
    let (trip, site) = open.iter().filter_map(|&site| Some((evaluator.ruler().trip_to(site, client)?, site))).min()?;
    Some(evaluator.question.unserved_cost.is_none_or(|cost| trip <= Trip::of(cost)).then_some(site))
}

/// Serves the same part of each client by shorter trips. To a covering all sites within reach are alike, so its search
/// may send a client past a site that has room. `None` if no such flows are found.
fn shortened(evaluator: &Evaluator, open: &[Site], assignment: &Assignment) -> Option<Assignment> {
    let (instance, ruler, flows) = (&evaluator.instance, evaluator.ruler(), ClientFlows::new(assignment));
    let held = instance.capacities()?;
    let (mut kept, mut served, mut loads, mut links) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for client in instance.clients().filter(|&client| !flows.of(client).is_empty()) {
        if evaluator.weights().of(client) == 0 {
            kept.extend_from_slice(flows.of(client));
            continue;
        }
        let load: f64 = flows.of(client).iter().map(|flow| load_of(instance, client, flow.share)).sum();
        let share = if load > 0.0 { load / held.load(client) as f64 } else { 1.0 };
        let demand = share * instance.demand(client).to_f64();
        for (place, &site) in open.iter().enumerate() {
            if let Some(length) = ruler.length(site, client).filter(|&it| it <= evaluator.limits()[client.index()]) {
                let travel = format!("{:.6e}", demand * ruler.trip(client, length).decimal().to_f64());
                links.push((Site::new(place), Client::new(served.len()), travel.parse::<Decimal>().ok()?));
            }
        }
        served.push((client, share));
        loads.push(Decimal::from(load as i64));
    }
    let capacities = open.iter().map(|&site| held.capacity(site).map(Decimal::from)).collect();
    let min_loads = open.iter().map(|&site| held.min_load(site).into()).collect();
    let rules = Capacities::new(held.sourcing(), capacities).loads(loads).min_loads(min_loads);
    let travel = Builder::from_links(vec![0.into(); open.len()], served.len(), links).build().ok()?;
    let travel = travel.with_capacities(rules).ok()?;

    let routing = route(&travel, &Vec::from_iter(travel.sites()), SHORT_BUDGET).ok()?;
    let Routing::Searched { plan: Some(plan), .. } = routing else { return None };
    for flow in plan.flows(&travel).flows() {
        let (client, share) = served[flow.client.index()];
        kept.push(Flow::new(client, open[flow.site.index()], share * flow.share));
    }
    Some(Assignment::from_flows(instance.client_count(), kept))
}
