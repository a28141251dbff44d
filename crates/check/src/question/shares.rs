//! The unit of a question's network with capacities.
//!
//! A share of a client costs that share of its link, so a search may count in a finer unit than the costs need. Any
//! such unit is sound. The checker takes the one that the certificate states, and works out the tolerance that goes
//! with it.

use model::{Cost, Link, Total, Unit};

use crate::arithmetic::STAND_IN;
use crate::network::Network;
use crate::network::listed::ListedLinks;
use crate::rejection::{Result, require};

/// No cost has so many digits that more decimals than these could fit.
pub(super) const MOST_FURTHER_DECIMALS: usize = 18;
/// Where shares do not cost whole units, a plan's stated cost and a bound are each less than one unit off.
const SHARE_TOLERANCE: Total = 2;

/// The same network with so many more decimals, and with all its links listed.
pub(super) fn refined(network: Network, more_decimals: u32) -> Result<Network> {
    let factor = Cost::pow(10, more_decimals);
    let mut fits = true;
    let mut finer = |cost: Cost| {
        let finer = cost.saturating_mul(factor);
        fits &= factor == 1 || finer.unsigned_abs() < STAND_IN as u64;
        finer
    };
    let opening = (0..network.site_count()).map(|site| finer(network.opening_cost(site))).collect();
    let (mut links, mut row) = (ListedLinks::new(network.site_count()), Vec::new());
    for client in 0..network.client_count() {
        network.for_each_link(client, |link| row.push(Link { cost: finer(link.cost), ..link }));
        links.add_client(row.drain(..));
        links.require_room()?;
    }
    require(fits, || "the costs are too large for the decimals that the certificate states".into())?;
    let mut finer = network.relisted(opening, links, network.loads.as_deref().cloned());
    finer.unit = Unit::new(network.unit.decimals() + more_decimals as i32);
    Ok(finer)
}

/// The units by which shares may put a plan's cost and a bound apart: none if each unit of load has a whole cost.
pub(super) fn share_tolerance(network: &Network) -> Total {
    let mut is_exact = true;
    for client in (0..network.client_count()).filter(|&client| network.is_split() && network.load(client) > 1) {
        network.for_each_link(client, |link| is_exact &= link.cost % network.load(client) == 0);
    }
    if is_exact { 0 } else { SHARE_TOLERANCE }
}
