//! What each objective means: the score of a plan, the network of a proof, and the bound that follows from that proof.
//!
//! A *score* is an objective as a whole number: a count of some unit, or the code of a trip.

use model::{Amount, Cost, Decimal, Instance, Total, Unit};

use super::fitting::FittingDemand;
use super::header::{QuestionHeader, StatedObjective};
use super::shares::{refined, share_tolerance};
use super::subject::ProofSubject;
use super::trip_code::{BEYOND_ALL_TRIPS, STAND_IN_TRIP, trip_of};
use super::unserved::with_penalties;
use super::weighted_trips::WeightedTrips;
use super::whole_covering::{WholeCovering, with_most_sites};
use crate::arithmetic::INFINITE;
use crate::encoding::Decoder;
use crate::network::Network;
use crate::node::ProofNode;
use crate::rejection::{Rejection, Result, require};
use crate::rules::flows::{FlowCost, StatedFlows};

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
    /// `cover` or `sites` with capacities.
    Fitting(Box<FittingDemand>),
}

impl Goal {
    pub(super) fn new(instance: &Instance, header: &QuestionHeader) -> Result<Self> {
        let &QuestionHeader { asked, more_decimals, ref network, .. } = header;
        // Trips and penalties follow from the costs as they were before capacities could change their unit.
        let plain_instance = instance.without_capacities();
        let plain = match network.loads {
            Some(_) => Network::given(&plain_instance, network.method).restricted(network.restrictions.clone())?,
            None => network.clone(),
        };
        let clients = || WeightedTrips::new(&plain_instance, &plain);
        let fitting = |within, share| {
            Ok(Self::Fitting(FittingDemand::new(instance, clients()?, within, share, more_decimals)?.into()))
        };
        Ok(match (asked, network.loads.as_deref()) {
            (StatedObjective::Cost { unserved_cost: None }, _) => {
                let tolerance = network.amount(instance.tolerance()).to_f64();
                Self::Cost { network: network.clone(), last_site: None, tolerance }
            }
            (StatedObjective::Cost { unserved_cost: Some(cost) }, loads) => {
                let (mut network, rounded) = with_penalties(&plain_instance, &plain, cost, loads);
                let mut tolerance =
                    plain.amount(plain_instance.tolerance()).to_f64() + network.amount(rounded).to_f64();
                if loads.is_some() {
                    network = refined(network, more_decimals)?;
                    tolerance += network.amount(share_tolerance(&network)).to_f64();
                }
                Self::Cost { network, last_site: Some(plain.site_count()), tolerance }
            }
            (StatedObjective::Cover { within }, None) => Self::Cover { clients: clients()?, within },
            (StatedObjective::Sites { within, share }, None) => {
                let clients = clients()?;
                Self::Sites { spare: clients.weights.beyond_share(share), clients, within }
            }
            (StatedObjective::Center, None) => Self::Center { clients: clients()? },
            (StatedObjective::Cover { within }, Some(_)) => fitting(within, None)?,
            (StatedObjective::Sites { within, share }, Some(_)) => fitting(within, Some(share))?,
            (StatedObjective::Center, Some(_)) => return Err(Rejection::new("a center cannot have capacities")),
        })
    }

    /// The network whose plans are the question's.
    fn network(&self) -> &Network {
        match self {
            Self::Cost { network, .. } => network,
            Self::Cover { clients, .. } | Self::Sites { clients, .. } | Self::Center { clients } => {
                &clients.trips.network
            }
            Self::Fitting(fitting) => &fitting.covering,
        }
    }

    /// The most that rounding the input can have changed any plan's objective.
    pub(super) fn tolerance(&self) -> f64 {
        match self {
            Self::Cost { tolerance, .. } => *tolerance,
            Self::Cover { clients, .. } => clients.weights.unit.amount(clients.weights.rounded as Total).to_f64(),
            Self::Sites { .. } | Self::Center { .. } => 0.0,
            Self::Fitting(fitting) => fitting.tolerance(),
        }
    }

    /// The objective that a score stands for.
    pub(super) fn amount(&self, score: Total) -> Result<Amount> {
        Ok(match self {
            Self::Cost { network, .. } => network.amount(score),
            Self::Cover { clients, .. } => clients.weights.unit.amount(score),
            Self::Sites { .. } => Unit::new(0).amount(score),
            Self::Center { .. } => trip_of(score).ok_or_else(|| Rejection::new("the bound is not a trip"))?.amount(),
            Self::Fitting(fitting) => fitting.amount(score),
        })
    }

    /// With capacities: reads the flows of a plan and their stated cost.
    pub(super) fn read_flows(&self, input: &mut Decoder) -> Result<Option<(StatedFlows, Total)>> {
        let Some(loads) = &self.network().loads else { return Ok(None) };
        Ok(Some((StatedFlows::read(self.network(), loads, input)?, input.signed()?)))
    }

    /// The score of these sites, which are ascending. Rejects them unless they are a plan that answers the question.
    pub(super) fn score(&self, open: &[usize], flows: Option<(StatedFlows, Total)>) -> Result<Total> {
        // The plan's cost in the network, and the least whole number that is not below it.
        let price = |last_site: Option<usize>| {
            let open: Vec<usize> = open.iter().copied().chain(last_site).collect();
            let Some(((flows, stated), loads)) = flows.zip(self.network().loads.as_deref()) else {
                let (plan, pays_stand_in) = self.network().price(open)?;
                return require(!pays_stand_in, || PAYS_STAND_IN.into()).map(|()| (plan.cost, plan.cost));
            };
            let FlowCost { least, most, pays_stand_in } = flows.price(self.network(), loads, &open)?;
            require(!pays_stand_in, || PAYS_STAND_IN.into())?;
            require((least..=most).contains(&stated), || {
                "the plan's flows do not have the cost that is stated".into()
            })?;
            Ok((stated, most))
        };
        match self {
            Self::Cost { last_site, .. } => Ok(price(*last_site)?.0),
            Self::Fitting(fitting) => {
                let (cost, ceiling) = price(Some(fitting.covering.site_count() - 1))?;
                fitting.score(open.len(), cost, ceiling)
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
            Self::Fitting(fitting) => fitting.bound_without_proof(),
        }
    }

    /// The network that a proof must be about.
    pub(super) fn network_of(&self, subject: &ProofSubject) -> Result<Network> {
        let has_rules = self.network().has_rules();
        require(!has_rules || subject.reductions.is_empty(), || "a proof with rules has reductions".into())?;
        match self {
            Self::Cost { network, .. } => Ok(network.clone()),
            Self::Fitting(fitting) => fitting.network_of(subject),
            Self::Cover { clients, within } if has_rules => least_weight_with_groups(clients, subject, *within),
            Self::Cover { clients, within } => clients.least_weight(subject, *within, clients.most_sites()),
            Self::Sites { clients, within, spare: 0 } => {
                let is_near = |client| clients.trips.is_within(client, *within);
                match has_rules {
                    true => clients.with_groups(WholeCovering::counting_sites(self.network()), subject, is_near, |_| 0),
                    false => clients.fewest_sites(subject, is_near),
                }
            }
            Self::Sites { clients, within, .. } if has_rules => {
                Ok(with_most_sites(&least_weight_with_groups(clients, subject, *within)?, subject.tried_count()?))
            }
            Self::Sites { clients, within, .. } => clients.least_weight(subject, *within, subject.tried_count()?),
            Self::Center { clients } => {
                require(trip_of(subject.tried).is_some(), || "a proof tries something that is not a trip".into())?;
                let is_near = |client| move |length| clients.trips.trip(client, length) < subject.tried;
                match has_rules {
                    true => {
                        clients.with_groups(WholeCovering::counting_misses(self.network()), subject, is_near, |_| 1)
                    }
                    false => clients.fewest_sites(subject, is_near),
                }
            }
        }
    }

    /// The bound on the score, when no plan of a proof's network costs less than `proved`. `None` if none follows.
    pub(super) fn bound_from_proof(&self, subject: &ProofSubject, proved: Total) -> Option<Total> {
        // Without rules, the cost of a covering for the fewest sites counts only those that are not forced open.
        let has_rules = self.network().has_rules();
        let uncounted = if has_rules { 0 } else { self.network().restrictions.open.len() };
        let sites_needed = proved.saturating_add(uncounted as Total);
        match self {
            Self::Fitting(fitting) => fitting.bound_from_proof(subject, proved),
            Self::Cost { .. } | Self::Cover { .. } => Some(proved),
            Self::Sites { clients, spare, .. } => {
                let needed =
                    if *spare == 0 { Some(sites_needed) } else { (proved > *spare).then_some(subject.tried + 1) }?;
                Some(if needed > clients.most_sites() as Total { INFINITE } else { needed })
            }
            Self::Center { .. } if has_rules && proved <= 0 => None,
            Self::Center { clients } if !has_rules && sites_needed <= clients.most_sites() as Total => None,
            Self::Center { .. } => Some(if subject.tried == BEYOND_ALL_TRIPS { INFINITE } else { subject.tried }),
        }
    }
}

/// The network whose cost is the weight beyond a limit, under all the question's restrictions.
fn least_weight_with_groups(clients: &WeightedTrips, subject: &ProofSubject, within: Decimal) -> Result<Network> {
    let covering = WholeCovering::counting_misses(&clients.trips.network);
    clients.with_groups(covering, subject, |client| clients.trips.is_within(client, within), |weight| weight)
}
