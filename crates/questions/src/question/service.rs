//! Who serves whom when some sites are open, how far the clients travel, and how full the sites are.

use model::{Amount, Assignment, Client, Decimal, Site, Sourcing, Total, Unit};

use super::asked::Objective;
use super::evaluator::Evaluator;
use super::flows::{load_amount, site_loads};
use super::routing::assign;
use super::shares::{ClientFlows, portion, unserved_share};
use super::solution::Solution;
use crate::travel::summary::{Trips, stated_trip};
use crate::travel::trip::Trip;

/// Where clients are split, their weights are counted with so many more decimals.
const SHARE_DECIMALS: u32 = 6;

/// Open sites, and how they serve the clients.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Service {
    /// The open sites, in input order. Empty only where clients may go unserved.
    pub open: Vec<Site>,
    /// The sites that serve each client, with their shares.
    pub assignment: Assignment,
    /// Per client: the trip of its largest share. `None` if it is unserved, or has neither demand nor a cost per unit.
    pub client_trips: Vec<Option<Decimal>>,
    /// The trip of each of the assignment's [flows](Assignment::flows), likewise.
    pub flow_trips: Vec<Option<Decimal>>,
    /// The clients that no site serves.
    pub unserved: Vec<Client>,
    /// The clients that go unserved in whole or in part, each with that share of it.
    pub unserved_shares: Vec<(Client, f64)>,
    /// The demand that goes unserved.
    pub unserved_demand: Amount,
    /// With a limit on trips: the clients with demand that is not served within it.
    pub beyond: Vec<Client>,
    /// For each of those, the share of its demand that is not. Only with capacities can it be below 1.
    pub beyond_shares: Vec<f64>,
    /// How far the demand travels. `None` if no demand is served.
    pub trips: Option<Trips>,
    /// With capacities: how full each open site is, in input order. Otherwise empty.
    pub loads: Vec<SiteLoad>,
}

/// How full an open site is.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SiteLoad {
    /// The site.
    pub site: Site,
    /// The load that it serves.
    pub load: Amount,
    /// The most that it may serve. `None` if that is unlimited.
    pub capacity: Option<Amount>,
    /// The least that it must serve.
    pub min_load: Amount,
    /// Whether the load has reached the capacity.
    pub is_full: bool,
    /// For split demand: what one more unit of capacity would take off the cost, or off the demand that is not covered,
    /// with the same sites open.
    pub saving_per_unit: Option<f64>,
}

/// Measures the demand of shares of clients in one whole unit.
#[derive(Clone, Copy)]
pub(super) struct ShareWeights<'e> {
    evaluator: &'e Evaluator,
    more_decimals: u32,
}

impl<'e> ShareWeights<'e> {
    pub(super) fn new(evaluator: &'e Evaluator, has_shares: bool) -> Self {
        Self { evaluator, more_decimals: if has_shares { SHARE_DECIMALS } else { 0 } }
    }

    pub(super) fn of(self, client: Client, share: f64) -> Total {
        let weight = Total::from(self.evaluator.weights().of(client)) * Total::pow(10, self.more_decimals);
        portion(&self.evaluator.instance, client, share, weight)
    }

    fn total(self) -> Total {
        self.evaluator.weights().total * Total::pow(10, self.more_decimals)
    }

    pub(super) fn amount(self, weight: Total) -> Amount {
        Unit::new(self.evaluator.weights().unit.decimals() + self.more_decimals as i32).amount(weight)
    }
}

impl Service {
    /// The share of a client's demand that is not served within the limit on trips.
    pub fn share_beyond(&self, client: Client) -> f64 {
        self.beyond.binary_search(&client).map_or(0.0, |place| self.beyond_shares[place])
    }

    /// The sites that serve a client, each with its share. A share without a site comes last, and goes unserved.
    pub fn shares_of(&self, client: Client) -> impl Iterator<Item = (Option<Site>, f64)> {
        let unserved = self.unserved_shares.binary_search_by_key(&client, |unserved| unserved.0).ok();
        let served = self.assignment.flows_of(client).map(|flow| (Some(flow.site), flow.share));
        served.chain(unserved.map(|place| (None, self.unserved_shares[place].1)))
    }

    /// How full a site is, if it is open and there are capacities.
    pub fn load_of(&self, site: Site) -> Option<&SiteLoad> {
        self.loads.binary_search_by_key(&site, |load| load.site).ok().map(|place| &self.loads[place])
    }

    /// How a solution serves the clients.
    pub(crate) fn new(evaluator: &Evaluator, solution: &Solution) -> Self {
        let mut service = Self::of_assignment(evaluator, &solution.open, assign(evaluator, solution));
        for (load, saving) in service.loads.iter_mut().zip(savings(evaluator, solution)) {
            load.saving_per_unit = Some(saving);
        }
        service
    }

    /// The trips and the loads of an assignment to these sites, which are in input order.
    pub(crate) fn of_assignment(evaluator: &Evaluator, open: &[Site], assignment: Assignment) -> Self {
        let (instance, ruler, flows) = (&evaluator.instance, evaluator.ruler(), ClientFlows::new(&assignment));
        let weights = ShareWeights::new(evaluator, flows.has_shares());
        let flow_trips = Vec::from_iter(flows.all.iter().map(|it| stated_trip(instance, ruler, it.site, it.client)));
        let mut client_trips = vec![None; instance.client_count()];
        let (mut unserved_shares, mut beyond, mut weighted_trips) = (Vec::new(), Vec::new(), Vec::new());
        let (mut weight_unserved, mut weight_beyond, mut beyond_shares) = (0, 0, Vec::new());
        for client in instance.clients() {
            let (unserved, limit) =
                (unserved_share(instance, client, flows.of(client)), evaluator.limits().get(client.index()));
            let mut share_beyond = unserved;
            for place in flows.places(client) {
                let (flow, trip) = (flows.all[place], flow_trips[place]);
                if assignment.site(client) == Some(flow.site) {
                    client_trips[client.index()] = trip;
                }
                weighted_trips.extend(trip.map(|trip| (Trip::of(trip), weights.of(client, flow.share))));
                if limit.is_some_and(|&limit| ruler.length(flow.site, client).is_none_or(|length| length > limit)) {
                    share_beyond += flow.share;
                }
            }
            if unserved > 0.0 {
                unserved_shares.push((client, unserved));
                weight_unserved += weights.of(client, unserved);
            }
            if limit.is_some() && share_beyond > 0.0 && evaluator.weights().of(client) > 0 {
                beyond.push(client);
                // Shares that make a whole may add up to a hair less.
                beyond_shares.push(if share_beyond > 1.0 - 1e-12 { 1.0 } else { share_beyond });
                weight_beyond += weights.of(client, share_beyond);
            }
        }
        let share_within = (weights.total() - weight_beyond) as f64 / weights.total() as f64;
        Self {
            open: open.to_vec(),
            trips: Trips::new(weighted_trips, evaluator.question.within.map(|_| share_within)),
            unserved: assignment.unserved().collect(),
            unserved_demand: weights.amount(weight_unserved),
            loads: loads(evaluator, open, &assignment),
            assignment,
            client_trips,
            flow_trips,
            unserved_shares,
            beyond,
            beyond_shares,
        }
    }
}

fn loads(evaluator: &Evaluator, open: &[Site], assignment: &Assignment) -> Vec<SiteLoad> {
    let instance = &evaluator.instance;
    let Some(held) = instance.capacities() else { return Vec::new() };
    let site_load = |(&site, load): (&Site, f64)| SiteLoad {
        site,
        load: load_amount(instance, load),
        capacity: held.capacity(site).map(|capacity| held.amount(capacity)),
        min_load: held.amount(held.min_load(site)),
        is_full: held.capacity(site).is_some_and(|capacity| load >= capacity as f64),
        saving_per_unit: None,
    };
    open.iter().zip(site_loads(instance, open, assignment)).map(site_load).collect()
}

/// Per open site: what a unit of capacity would save. Empty unless demand is split and the objective adds up.
fn savings(evaluator: &Evaluator, solution: &Solution) -> Vec<f64> {
    let is_split = evaluator.instance.sourcing() == Some(Sourcing::Split);
    let Some(plan) = solution.plan.as_ref().filter(|_| is_split) else { return Vec::new() };
    let worth = match evaluator.question.objective {
        Objective::Cost => 1.0,
        Objective::Cover => evaluator.weights().unit.amount(1).to_f64(),
        Objective::Sites | Objective::Center => return Vec::new(),
    };
    plan.savings_per_unit(&evaluator.priced).into_iter().map(|saving| saving * worth).collect()
}
