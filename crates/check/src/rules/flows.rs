//! The flows of a plan with capacities, as a claim states them: whether they are feasible, and what they cost.

use model::{Load, Total};

use crate::arithmetic::STAND_IN;
use crate::encoding::Decoder;
use crate::network::Network;
use crate::network::loads::LoadLimits;
use crate::rejection::{Rejection, Result, require};

/// The costs of shares are added up with so many bits after the point.
const FRACTION_BITS: u32 = 64;

/// Per client: the sites that serve it, each with the load that it takes.
pub(crate) struct StatedFlows(Vec<Vec<(usize, Load)>>);

/// What some flows cost with their sites. It need not be whole.
pub(crate) struct FlowCost {
    /// The whole costs that are shown to be less than 1 from it.
    pub(crate) least: Total,
    pub(crate) most: Total,
    pub(crate) pays_stand_in: bool,
}

impl StatedFlows {
    /// Reads a site for each client, or with split demand each client's shipments.
    pub(crate) fn read(network: &Network, loads: &LoadLimits, input: &mut Decoder) -> Result<Self> {
        let mut flows = Vec::new();
        for &whole in &loads.of_clients {
            let count = if loads.is_single { 1 } else { input.count()? };
            input
                .require(count <= network.site_count(), || "a client has more shipments than there are sites".into())?;
            let mut shipments = Vec::new();
            for _ in 0..count {
                let site = input.count()?;
                let load = if loads.is_single { whole.into() } else { input.unsigned()? };
                input.require(load <= whole.into(), || "a shipment is larger than its client's load".into())?;
                shipments.push((site, load as Load));
            }
            flows.push(shipments);
        }
        Ok(Self(flows))
    }

    /// Per client: the site of its first shipment.
    pub(crate) fn first_sites(&self) -> Vec<usize> {
        self.0.iter().filter_map(|shipments| Some(shipments.first()?.0)).collect()
    }

    /// Prices the flows and these sites, which are ascending. Rejects them unless they are a plan.
    pub(crate) fn price(&self, network: &Network, loads: &LoadLimits, open: &[usize]) -> Result<FlowCost> {
        network.require_allowed(open)?;
        let infeasible = |reason: String| Rejection::new(format!("the plan is not feasible: {reason}"));
        let mut pays_stand_in = open.iter().any(|&site| network.opening_cost(site) == STAND_IN);
        let (mut whole, mut fraction, mut inexact) = (network.opening_costs(open), 0, 0);
        let mut taken = vec![0; network.site_count()];
        for (client, (shipments, &load)) in self.0.iter().zip(&loads.of_clients).enumerate() {
            let shipped: i128 = shipments.iter().map(|&(_, load)| i128::from(load)).sum();
            if shipped != load.into() || (load == 0 && shipments.len() != 1) {
                return Err(infeasible(format!("the shipments of client {} are not its load", client + 1)));
            }
            // A client without load pays for its one link in full.
            let (mut weighted, divisor) = (0, i128::from(load.max(1)));
            for &(site, part) in shipments {
                let cost = open.binary_search(&site).ok().and_then(|_| network.cost(site, client));
                let fault = || format!("client {} uses a site that is not open, or that it has no link to", client + 1);
                let cost = cost.ok_or_else(|| infeasible(fault()))?;
                pays_stand_in |= cost == STAND_IN;
                weighted += i128::from(cost) * if load == 0 { 1 } else { i128::from(part) };
                taken[site] += part;
            }
            let rest = weighted.rem_euclid(divisor) << FRACTION_BITS;
            whole += weighted.div_euclid(divisor);
            fraction += rest / divisor;
            inexact += i128::from(rest % divisor != 0);
        }
        for &site in open {
            let how = if taken[site] > loads.capacities[site] { "more than its capacity" } else { "too little" };
            let cause = || format!("the plan is not feasible: site {} serves {how}", site + 1);
            require(loads.allows(site, taken[site]), cause)?;
        }
        // The fraction is from `fraction` to `fraction + inexact`.
        let (least, most) = ((fraction + inexact) >> FRACTION_BITS, -(-fraction >> FRACTION_BITS));
        Ok(FlowCost { least: whole + least, most: whole + most, pays_stand_in })
    }
}
