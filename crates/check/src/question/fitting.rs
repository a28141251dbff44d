//! Covering with capacities: demand counts as covered as far as it fits into open sites within the limit.
//!
//! The rest is unserved. It needs no link and takes no capacity. Clients without demand are left out, with their loads.

use model::{Amount, Cost, Decimal, Instance, Total, Unit};

use super::shares::{refined, share_tolerance};
use super::subject::{ClientNeed, ProofSubject};
use super::weighted_trips::WeightedTrips;
use super::whole_covering::{WholeCovering, with_most_sites};
use crate::arithmetic::{Fraction, INFINITE};
use crate::network::Network;
use crate::network::loads::LoadLimits;
use crate::node::ProofNode;
use crate::rejection::{Result, require};

/// The weight that a share of the demand leaves out, in the unit of the covering.
#[derive(Clone, Copy)]
struct SpareWeight {
    /// A plan that leaves at most so much unserved meets the share.
    floor: Total,
    /// One whose unserved weight rounds up to more does not.
    ceil: Total,
}

/// The question `cover` or `sites` on an instance with capacities.
pub(super) struct FittingDemand {
    clients: WeightedTrips,
    within: Decimal,
    /// The clients with demand, ascending. They are the needs of every proof.
    needs: Vec<usize>,
    loads: LoadLimits,
    /// Its cost is the weight that is unserved, in a unit that may be finer than that of the weights.
    pub(super) covering: Network,
    /// `None` for `cover`.
    spare: Option<SpareWeight>,
}

impl FittingDemand {
    /// The question `sites` if a share is given, and else `cover`. Weights are counted with so many more decimals.
    pub(super) fn new(
        instance: &Instance,
        clients: WeightedTrips,
        within: Decimal,
        share: Option<Decimal>,
        more_decimals: u32,
    ) -> Result<Self> {
        let needs: Vec<usize> =
            (0..instance.client_count()).filter(|&client| clients.weights.each[client] > 0).collect();
        let loads = LoadLimits::of_some_clients(instance, &needs)?;
        let covering = covering_of(WholeCovering::counting_misses(&clients.trips.network), &clients, &needs, within)?;
        let covering = refined(covering.network(Some(loads.clone()))?, more_decimals)?;
        let spare = share.map(|share| spare_weight(&covering, clients.weights.total(), share)).transpose()?;
        Ok(Self { clients, within, needs, loads, covering, spare })
    }

    /// The unit of the covering's costs, as a unit of demand.
    fn unit(&self) -> Unit {
        Unit::new(self.clients.weights.unit.decimals() + self.covering.unit.decimals())
    }

    /// The most that rounding can have changed any plan's objective.
    pub(super) fn tolerance(&self) -> f64 {
        let of_weights = self.clients.weights.unit.amount(self.clients.weights.rounded as Total);
        let of_shares = self.unit().amount(share_tolerance(&self.covering));
        if self.spare.is_some() { 0.0 } else { of_weights.to_f64() + of_shares.to_f64() }
    }

    pub(super) fn amount(&self, score: Total) -> Amount {
        if self.spare.is_some() { Unit::new(0).amount(score) } else { self.unit().amount(score) }
    }

    /// The score of a plan of so many sites, whose unserved weight is stated as `cost` and is at most `ceiling`.
    pub(super) fn score(&self, sites: usize, cost: Total, ceiling: Total) -> Result<Total> {
        let Some(spare) = self.spare else { return Ok(cost) };
        require(ceiling <= spare.floor, || "the plan leaves too much demand unserved".into())?;
        Ok(sites as Total)
    }

    /// The bound that needs no proof: a client with no site within the limit goes unserved.
    pub(super) fn bound_without_proof(&self) -> Total {
        let (question, covering) = (&self.clients.trips.network, &self.covering);
        let root = ProofNode::root(question);
        let Some((fewest_free, _)) = root.room(question) else { return INFINITE };
        let beyond_reach = covering.cheapest_links(&covering.available_sites()).into_iter().flatten();
        let beyond_reach: Total = beyond_reach.map(Total::from).sum();
        match self.spare {
            None => beyond_reach,
            Some(spare) if beyond_reach > spare.floor => INFINITE,
            Some(_) => (root.open.len() + fewest_free) as Total,
        }
    }

    /// The network that a proof must be about.
    pub(super) fn network_of(&self, subject: &ProofSubject) -> Result<Network> {
        // Where a site has a least load, it is no relaxation to leave a client out.
        let has_all_needs = subject.needs.iter().copied().eq(self.needs.iter().copied().map(ClientNeed::Near));
        require(has_all_needs, || "a proof with capacities is not about just the clients with demand".into())?;
        match self.spare {
            None => Ok(self.covering.clone()),
            Some(SpareWeight { ceil: 0, .. }) => {
                let empty = WholeCovering::counting_sites(&self.clients.trips.network);
                covering_of(empty, &self.clients, &self.needs, self.within)?.network(Some(self.loads.clone()))
            }
            Some(_) => Ok(with_most_sites(&self.covering, subject.tried_count()?)),
        }
    }

    /// The bound on the score, when no plan of a proof's network costs less than `proved`. `None` if none follows.
    pub(super) fn bound_from_proof(&self, subject: &ProofSubject, proved: Total) -> Option<Total> {
        let Some(spare) = self.spare else { return Some(proved) };
        let needed = if spare.ceil == 0 { proved } else { (proved > spare.ceil).then_some(subject.tried + 1)? };
        Some(if needed > self.clients.most_sites() as Total { INFINITE } else { needed })
    }
}

fn covering_of<'a>(
    mut covering: WholeCovering<'a>,
    clients: &WeightedTrips,
    needs: &[usize],
    within: Decimal,
) -> Result<WholeCovering<'a>> {
    for &client in needs {
        let sites = clients.trips.sites_with(client, clients.trips.is_within(client, within));
        covering.add_need(sites, Some(clients.weights.each[client]))?;
    }
    Ok(covering)
}

/// What a share leaves out of the total weight. Where shares cost whole units, so do the best flows of any sites.
fn spare_weight(covering: &Network, total: Total, share: Decimal) -> Result<SpareWeight> {
    let total = total * Total::pow(10, covering.unit.decimals() as u32);
    require(total <= Cost::MAX.into(), || "the weights are so large that they could overflow".into())?;
    let (mantissa, exponent) = share.digits();
    let covered = Fraction::new(total * Total::from(mantissa), exponent, 1);
    let floor = total - covered.ceil();
    Ok(SpareWeight { floor, ceil: if share_tolerance(covering) == 0 { floor } else { total - covered.floor() } })
}
