//! The clients of a question about trips, and the coverings that its proofs are about where there are no capacities.

use model::{Cost, Decimal, Instance, Site, Total};

use super::covering::{Miss, StatedCovering};
use super::lengths::TripLengths;
use super::subject::{ClientNeed, ProofSubject};
use super::weights::DemandWeights;
use super::whole_covering::WholeCovering;
use crate::arithmetic::INFINITE;
use crate::network::Network;
use crate::rejection::{Result, require};

/// The clients of a question about trips. Those without demand make no trip, but still need a link.
pub(super) struct WeightedTrips {
    pub(super) trips: TripLengths,
    pub(super) weights: DemandWeights,
}

impl WeightedTrips {
    pub(super) fn new(instance: &Instance, network: &Network) -> Result<Self> {
        let weights = DemandWeights::new(instance);
        require(weights.total() > 0, || "no client has any demand".into())?;
        Ok(Self { trips: TripLengths::new(instance, network)?, weights })
    }

    /// The most sites that a plan can open.
    pub(super) fn most_sites(&self) -> usize {
        self.trips.network.most_sites().min(self.trips.network.available_sites().len())
    }

    /// The weight of the clients whose trips, along links of these lengths, are beyond a limit.
    pub(super) fn weight_beyond(&self, within: Decimal, lengths: &[Cost]) -> Total {
        let beyond = (0..lengths.len()).filter(|&client| !self.trips.is_within(client, within)(lengths[client]));
        beyond.map(|client| Total::from(self.weights.each[client])).sum()
    }

    /// The code of the longest trip along links of these lengths.
    pub(super) fn longest_trip(&self, lengths: &[Cost]) -> Total {
        let with_demand = (0..lengths.len()).filter(|&client| self.weights.each[client] > 0);
        with_demand.map(|client| self.trips.trip(client, lengths[client])).fold(-INFINITE, Total::max)
    }

    /// The network whose cost is the number of sites, beside the forced ones, that meet all of a proof's needs.
    pub(super) fn fewest_sites<Test: Fn(Cost) -> bool>(
        &self,
        subject: &ProofSubject,
        is_near: impl Fn(usize) -> Test,
    ) -> Result<Network> {
        Ok(self.covering(subject, is_near, |_| Miss::Forbidden)?.network(&self.trips.network, 1))
    }

    /// The network whose cost is the weight beyond a limit, when at most so many sites open in all.
    pub(super) fn least_weight(&self, subject: &ProofSubject, within: Decimal, most_sites: usize) -> Result<Network> {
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
            let (sites, weight) = self.sites_for(need, &is_near)?;
            // Every plan meets a need that a forced site meets.
            if !sites.iter().any(|site| network.restrictions.open.contains(site)) {
                covering.add_row(sites, weight.map_or(Miss::Forbidden, &miss))?;
            }
        }
        for &reduction in &subject.reductions {
            covering.reduce(reduction)?;
        }
        Ok(covering)
    }

    /// Fills a covering with rules with a proof's needs, and makes its network. `miss` gives the cost of missing a
    /// weight.
    pub(super) fn with_groups<Test: Fn(Cost) -> bool>(
        &self,
        mut covering: WholeCovering,
        subject: &ProofSubject,
        is_near: impl Fn(usize) -> Test,
        miss: impl Fn(Cost) -> Cost,
    ) -> Result<Network> {
        for &need in &subject.needs {
            let (sites, weight) = self.sites_for(need, &is_near)?;
            covering.add_need(sites, weight.map(&miss))?;
        }
        covering.network(None)
    }

    /// The sites that meet a need, and for a near one its client's weight.
    fn sites_for<Test: Fn(Cost) -> bool>(
        &self,
        need: ClientNeed,
        is_near: impl Fn(usize) -> Test,
    ) -> Result<(Vec<Site>, Option<Cost>)> {
        match need {
            ClientNeed::Near(client) => {
                let weight = self.weights.each[client];
                require(weight > 0, || "a proof asks for a short trip for a client without demand".into())?;
                Ok((self.trips.sites_with(client, is_near(client)), Some(weight)))
            }
            ClientNeed::Link(client) => Ok((self.trips.sites_with(client, |_| true), None)),
        }
    }
}
