//! Who serves whom when some sites are open, and how far the clients travel.

use model::{Amount, Assignment, Client, Decimal, Link, Site};

use super::asked::Objective;
use super::evaluator::Evaluator;
use crate::travel::summary::{Trips, stated_trip};
use crate::travel::trip::Trip;

/// Open sites, and how they serve the clients.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Service {
    /// The open sites, in input order. Empty only where clients may go unserved.
    pub open: Vec<Site>,
    /// The site that serves each client.
    pub assignment: Assignment,
    /// Per client: its trip. `None` if it is unserved, or has neither demand nor a cost per unit.
    pub client_trips: Vec<Option<Decimal>>,
    /// The clients that no site serves.
    pub unserved: Vec<Client>,
    /// The demand of the unserved clients.
    pub unserved_demand: Amount,
    /// With a limit on trips: the clients with demand that are not served within it.
    pub beyond: Vec<Client>,
    /// How far the demand travels. `None` if no demand is served.
    pub trips: Option<Trips>,
}

impl Service {
    /// How these sites, which are in input order, serve the clients.
    pub(crate) fn new(evaluator: &Evaluator, open: &[Site]) -> Self {
        let (instance, ruler, weights) = (&evaluator.instance, evaluator.ruler(), evaluator.weights());
        let assignment = assign(evaluator, open);
        let (mut lengths, mut client_trips) = (Vec::new(), Vec::new());
        for (client, site) in instance.clients().zip(assignment.sites()) {
            lengths.push(site.and_then(|site| Some(Link { site, cost: ruler.length(site, client)? })));
            client_trips.push(site.and_then(|site| stated_trip(instance, ruler, site, client)));
        }
        let unserved: Vec<Client> = assignment.unserved().collect();
        let beyond = evaluator.beyond(&lengths);
        let weight_within = evaluator.question.within.map(|_| weights.total - weights.sum(&beyond));
        Self {
            open: open.to_vec(),
            assignment,
            trips: Trips::new(&client_trips, weights, weight_within),
            unserved_demand: weights.unit.amount(weights.sum(&unserved)),
            client_trips,
            unserved,
            beyond,
        }
    }
}

/// Sends each client to the best of these sites, which are in input order: the cheapest if costs count, and otherwise
/// the nearest. A client goes unserved if it has no link to them, or if that costs less.
pub(crate) fn assign(evaluator: &Evaluator, open: &[Site]) -> Assignment {
    let (instance, question) = (&evaluator.instance, &evaluator.question);
    let links = match question.objective {
        Objective::Cost if !open.is_empty() => evaluator.priced.cheapest_links(&evaluator.priced_sites(open)),
        _ => evaluator.ruler().shortest(open),
    };
    let site_of = |(client, link): (Client, Option<Link>)| {
        // Without demand every choice costs nothing, so the trip decides.
        if evaluator.weights().of(client) == 0
            && let Some((trip, site)) = nearest(evaluator, open, client)
        {
            return question.unserved_cost.is_none_or(|cost| trip <= Trip::of(cost)).then_some(site);
        }
        link.map(|link| link.site).filter(|&site| Some(site) != evaluator.site_for_unserved())
    };
    instance.clients().zip(links).map(site_of).collect()
}

fn nearest(evaluator: &Evaluator, open: &[Site], client: Client) -> Option<(Trip, Site)> {
    open.iter().filter_map(|&site| Some((evaluator.ruler().trip_to(site, client)?, site))).min()
}
