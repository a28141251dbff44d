//! What each objective means: the score of a plan, the network of a proof, and the bound that follows from that proof.
//!
//! A *score* is an objective as a whole number: a count of some unit, or the code of a trip.

use model::{Amount, Cost, Decimal, Instance, Total, Unit};

use super::covering::{Miss, StatedCovering};
use super::header::{QuestionHeader, StatedObjective};
use super::lengths::TripLengths;
use super::subject::{ClientNeed, ProofSubject};
use super::trip_code::{BEYOND_ALL_TRIPS, STAND_IN_TRIP, trip_of};
use super::unserved::with_penalties;
use super::weights::DemandWeights;
use crate::arithmetic::INFINITE;
use crate::network::Network;
use crate::node::ProofNode;
use crate::rejection::{Rejection, Result, require};

const PAYS_STAND_IN: &str = "the plan pays a stand-in for infinity";

/// A question on an instance.
pub(super) enum Goal {
    /// The least cost in this network, which may have a last site for the unserved.
    Cost { network: Network, last_site: Option<usize>, tolerance: f64 },
    /// The least weight beyond a limit on trips.
    Cover { clients: WeightedTrips, within: Decimal },
    /// The fewest sites that leave at most the spare weight beyond a limit on trips.
    Sites { clients: WeightedTrips, within: Decimal, spare: Total },
    /// The shortest longest trip.
    Center { clients: WeightedTrips },
}

impl Goal {
    pub(super) fn new(instance: &Instance, QuestionHeader { asked, network, .. }: &QuestionHeader) -> Result<Self> {
        let (tolerance, clients) =
            (network.amount(instance.tolerance()).to_f64(), || WeightedTrips::new(instance, network));
        Ok(match *asked {
            StatedObjective::Cost { unserved_cost: None } => {
                Self::Cost { network: network.clone(), last_site: None, tolerance }
            }
            StatedObjective::Cost { unserved_cost: Some(cost) } => {
                let (last_site, (network, rounded)) = (network.site_count(), with_penalties(instance, network, cost));
                let tolerance = tolerance + network.amount(rounded).to_f64();
                Self::Cost { network, last_site: Some(last_site), tolerance }
            }
            StatedObjective::Cover { within } => Self::Cover { clients: clients()?, within },
            StatedObjective::Sites { within, share } => {
                let clients = clients()?;
                Self::Sites { spare: clients.weights.beyond_share(share), clients, within }
            }
            StatedObjective::Center => Self::Center { clients: clients()? },
        })
    }

    /// The network whose plans are the question's.
    fn network(&self) -> &Network {
        match self {
            Self::Cost { network, .. } => network,
            Self::Cover { clients, .. } | Self::Sites { clients, .. } | Self::Center { clients } => {
                &clients.trips.network
            }
        }
    }

    /// The most that rounding the input can have changed any plan's objective.
    pub(super) fn tolerance(&self) -> f64 {
        match self {
            Self::Cost { tolerance, .. } => *tolerance,
            Self::Cover { clients, .. } => clients.weights.unit.amount(clients.weights.rounded as Total).to_f64(),
            Self::Sites { .. } | Self::Center { .. } => 0.0,
        }
    }

    /// The objective that a score stands for.
    pub(super) fn amount(&self, score: Total) -> Result<Amount> {
        Ok(match self {
            Self::Cost { network, .. } => network.amount(score),
            Self::Cover { clients, .. } => clients.weights.unit.amount(score),
            Self::Sites { .. } => Unit::new(0).amount(score),
            Self::Center { .. } => trip_of(score).ok_or_else(|| Rejection::new("the bound is not a trip"))?.amount(),
        })
    }

    /// The score of these sites, which are ascending. Rejects them unless they are a plan that answers the question.
    pub(super) fn score(&self, open: &[usize]) -> Result<Total> {
        match self {
            Self::Cost { network, last_site, .. } => {
                let (plan, pays_stand_in) = network.price(open.iter().copied().chain(*last_site).collect())?;
                require(!pays_stand_in, || PAYS_STAND_IN.into())?;
                Ok(plan.cost)
            }
            Self::Cover { clients, within } => Ok(clients.weight_beyond(*within, &self.network().serving_costs(open)?)),
            Self::Sites { clients, within, spare } => {
                let beyond = clients.weight_beyond(*within, &self.network().serving_costs(open)?);
                require(beyond <= *spare, || "the plan leaves too much demand beyond the limit".into())?;
                Ok(open.len() as Total)
            }
            Self::Center { clients } => {
                let longest = clients.longest_trip(&self.network().serving_costs(open)?);
                require(longest < STAND_IN_TRIP, || PAYS_STAND_IN.into())?;
                Ok(longest)
            }
        }
    }

    /// The bound that needs no proof: no client does better than with all sites open.
    pub(super) fn bound_without_proof(&self) -> Total {
        let (network, root) = (self.network(), ProofNode::root(self.network()));
        let available = network.available_sites();
        let best_links: Option<Vec<Cost>> = network.cheapest_links(&available).into_iter().collect();
        let (Some(best_links), Some((fewest_free, _))) = (best_links, root.room(network)) else { return INFINITE };
        match self {
            Self::Cost { .. } => {
                let gains = available.iter().map(|&site| network.opening_cost(site).min(0));
                gains.chain(best_links).map(Total::from).sum()
            }
            Self::Cover { clients, within } => clients.weight_beyond(*within, &best_links),
            Self::Sites { clients, within, spare } if clients.weight_beyond(*within, &best_links) > *spare => INFINITE,
            Self::Sites { .. } => (root.open.len() + fewest_free) as Total,
            Self::Center { clients } => clients.longest_trip(&best_links),
        }
    }

    /// The network that a proof must be about.
    pub(super) fn network_of(&self, subject: &ProofSubject) -> Result<Network> {
        match self {
            Self::Cost { network, .. } => Ok(network.clone()),
            Self::Cover { clients, within } => clients.least_weight(subject, *within, clients.most_sites()),
            Self::Sites { clients, within, spare: 0 } => {
                clients.fewest_sites(subject, |client| clients.trips.is_within(client, *within))
            }
            Self::Sites { clients, within, .. } => {
                let count =
                    subject.tried.try_into().map_err(|_| Rejection::new("a proof tries an impossible count"))?;
                clients.least_weight(subject, *within, count)
            }
            Self::Center { clients } => {
                require(trip_of(subject.tried).is_some(), || "a proof tries something that is not a trip".into())?;
                clients.fewest_sites(subject, |client| move |length| clients.trips.trip(client, length) < subject.tried)
            }
        }
    }

    /// The bound on the score, when no plan of a proof's network costs less than `proved`. `None` if none follows.
    pub(super) fn bound_from_proof(&self, subject: &ProofSubject, proved: Total) -> Option<Total> {
        // In a covering for the fewest sites, the cost counts the sites that are not forced open.
        let sites_needed = proved.saturating_add(self.network().restrictions.open.len() as Total);
        match self {
            Self::Cost { .. } | Self::Cover { .. } => Some(proved),
            Self::Sites { clients, spare, .. } => {
                let needed =
                    if *spare == 0 { Some(sites_needed) } else { (proved > *spare).then_some(subject.tried + 1) }?;
                Some(if needed > clients.most_sites() as Total { INFINITE } else { needed })
            }
            Self::Center { clients } if sites_needed <= clients.most_sites() as Total => None,
            Self::Center { .. } => Some(if subject.tried == BEYOND_ALL_TRIPS { INFINITE } else { subject.tried }),
        }
    }
}

/// The clients of a question about trips. Those without demand make no trip, but still need a link.
pub(super) struct WeightedTrips {
    trips: TripLengths,
    weights: DemandWeights,
}

impl WeightedTrips {
    fn new(instance: &Instance, network: &Network) -> Result<Self> {
        let weights = DemandWeights::new(instance);
        require(weights.total() > 0, || "no client has any demand".into())?;
        Ok(Self { trips: TripLengths::new(instance, network)?, weights })
    }

    /// The most sites that a plan can open.
    fn most_sites(&self) -> usize {
        self.trips.network.most_sites().min(self.trips.network.available_sites().len())
    }

    /// The weight of the clients whose trips, along links of these lengths, are beyond a limit.
    fn weight_beyond(&self, within: Decimal, lengths: &[Cost]) -> Total {
        let beyond = (0..lengths.len()).filter(|&client| !self.trips.is_within(client, within)(lengths[client]));
        beyond.map(|client| Total::from(self.weights.each[client])).sum()
    }

    /// The code of the longest trip along links of these lengths.
    fn longest_trip(&self, lengths: &[Cost]) -> Total {
        let with_demand = (0..lengths.len()).filter(|&client| self.weights.each[client] > 0);
        with_demand.map(|client| self.trips.trip(client, lengths[client])).fold(-INFINITE, Total::max)
    }

    /// The network whose cost is the number of sites, beside the forced ones, that meet all of a proof's needs.
    fn fewest_sites<Test: Fn(Cost) -> bool>(
        &self,
        subject: &ProofSubject,
        is_near: impl Fn(usize) -> Test,
    ) -> Result<Network> {
        Ok(self.covering(subject, is_near, |_| Miss::Forbidden)?.network(&self.trips.network, 1))
    }

    /// The network whose cost is the weight beyond a limit, when at most so many sites open in all.
    fn least_weight(&self, subject: &ProofSubject, within: Decimal, most_sites: usize) -> Result<Network> {
        let covering = self.covering(subject, |client| self.trips.is_within(client, within), Miss::Costs)?;
        let mut network = covering.network(&self.trips.network, 0);
        let most_free = most_sites.saturating_sub(self.trips.network.restrictions.open.len());
        // The last site is open besides the free ones.
        network.restrictions.max_sites = Some(most_free.min(network.site_count()) + 1);
        Ok(network)
    }

    /// The covering of a proof's needs, after its reductions. Needs that it leaves out can only lower its bound.
    ///
    /// `is_near` gives a client's test of lengths, and `miss` says what it costs to leave a weight beyond them.
    fn covering<Test: Fn(Cost) -> bool>(
        &self,
        subject: &ProofSubject,
        is_near: impl Fn(usize) -> Test,
        miss: impl Fn(Cost) -> Miss,
    ) -> Result<StatedCovering> {
        let network = &self.trips.network;
        let mut covering = StatedCovering::new(network.site_count());
        for &need in &subject.needs {
            let (sites, miss) = match need {
                ClientNeed::Near(client) => {
                    let weight = self.weights.each[client];
                    require(weight > 0, || "a proof asks for a short trip for a client without demand".into())?;
                    (self.trips.sites_with(client, is_near(client)), miss(weight))
                }
                ClientNeed::Link(client) => (self.trips.sites_with(client, |_| true), Miss::Forbidden),
            };
            // Every plan meets a need that a forced site meets.
            if !sites.iter().any(|site| network.restrictions.open.contains(site)) {
                covering.add_row(sites, miss)?;
            }
        }
        for &reduction in &subject.reductions {
            covering.reduce(reduction)?;
        }
        Ok(covering)
    }
}
