//! Nodes that have one choice of sites left, and what their plans cost at least.

use model::Total;

use super::view::NodeView;
use crate::arithmetic::INFINITE;
use crate::encoding::Decoder;
use crate::network::loads::LoadLimits;
use crate::node::ProofNode;
use crate::pricing::Pricer;
use crate::rejection::{Result, require};

/// The finest scale of the prices on loads, as a shift.
const MOST_SHIFT: usize = 48;

/// The sites that every plan of the node opens, ascending, if the count leaves no choice.
pub(super) fn only_choice(view: &NodeView, node: &ProofNode) -> Result<Vec<usize>> {
    let mut sites = node.open.clone();
    if sites.len() < view.network.most_sites() {
        sites.extend(&node.free);
        let needs_all = node.free.is_empty() || view.is_contradictory || view.sets[0].least >= sites.len();
        require(needs_all, || "a leaf holds more than one choice of sites".into())?;
    }
    sites.sort_unstable();
    Ok(sites)
}

/// Whether these sites, which are the node's only choice, respect the limits on all its sets.
pub(super) fn is_allowed(view: &NodeView, sites: &[usize]) -> bool {
    let count = |members: &[usize]| members.iter().filter(|site| sites.binary_search(site).is_ok()).count();
    !view.is_contradictory && view.sets.iter().all(|set| (set.least..=set.most).contains(&count(&set.sites)))
}

/// The cost of the one plan with these sites, or [`INFINITE`] if there is none. Demand must not be split.
pub(super) fn cost_of_plan(view: &NodeView, pricer: &Pricer, sites: &[usize]) -> Result<Total> {
    let network = view.network;
    let Some(loads) = &network.loads else { return Ok(pricer.cost_of_plan(sites)) };
    let mut cost = network.opening_costs(sites);
    for (client, site) in view.served_at.iter().enumerate() {
        let link = site.and_then(|site| network.cost(site, client));
        require(link.is_some(), || format!("a leaf has not decided which site serves client {}", client + 1))?;
        cost += Total::from(link.unwrap_or(0));
    }
    let keeps_loads = sites.iter().all(|&site| loads.allows(site, view.served_loads[site]));
    Ok(if keeps_loads { cost } else { INFINITE })
}

/// A price on each unit of load at each open site. These are duals of the transportation problem that is left.
pub(super) struct LoadPrices {
    /// Whether every cost counts as 0, so that a bound above 0 shows that there is no plan.
    pub(super) is_ray: bool,
    /// One unit of cost has 2^shift points.
    shift: u32,
    /// Sites, each with its price in points.
    prices: Vec<(usize, i128)>,
}

impl LoadPrices {
    /// Reads the content of a step `T` at a node with these sites.
    pub(super) fn read(sites: &[usize], input: &mut Decoder) -> Result<Self> {
        let (is_ray, shift) = (input.flag()?, input.count()?);
        input.require(shift <= MOST_SHIFT, || format!("prices with shift {shift} could overflow"))?;
        let prices = sites.iter().map(|&site| Ok((site, input.signed()?))).collect::<Result<_>>()?;
        Ok(Self { is_ray, shift: shift as u32, prices })
    }

    /// A cost that no flows to these sites are below. `None` if it cannot be computed without overflow.
    ///
    /// Each client takes the site that is cheapest with its price, and each site gives back the most that it can have
    /// charged within its limits.
    pub(super) fn bound(&self, view: &NodeView, loads: &LoadLimits) -> Option<Total> {
        let network = view.network;
        let points = |cost| if self.is_ray { 0 } else { i128::from(cost) << self.shift };
        let mut sum: i128 = 0;
        for &(site, price) in &self.prices {
            let load = if price > 0 { loads.capacities[site] } else { loads.min_loads[site] };
            sum = sum.checked_add(points(network.opening_cost(site)))?.checked_sub(price.checked_mul(load.into())?)?;
        }
        for (client, &load) in loads.of_clients.iter().enumerate() {
            let mut cheapest = None;
            for &(site, price) in &self.prices {
                if let Some(cost) = network.cost(site, client) {
                    let priced = points(cost).checked_add(price.checked_mul(load.into())?)?;
                    cheapest = Some(priced.min(cheapest.unwrap_or(priced)));
                }
            }
            let Some(cheapest) = cheapest else { return Some(INFINITE) };
            sum = sum.checked_add(cheapest)?;
        }
        (sum.checked_neg()? >> self.shift).checked_neg()
    }
}
