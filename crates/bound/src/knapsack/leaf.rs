//! The nodes that need no bound: those with no free site, and with a single source no client without its site.

use model::{Blocked, Instance, Plan, Shipping, Site, Sourcing, Total};

use super::node::KnapsackNode;

/// Per open site, in input order: a price for a unit of load, in 2^−shift of the instance's unit.
#[derive(Clone, Debug)]
pub struct SitePrices {
    /// The scale of the prices.
    pub shift: i32,
    /// The prices.
    pub prices: Vec<i128>,
    /// Whether they show that there are no flows at all. Otherwise they show that none cost less than the cheapest.
    pub is_ray: bool,
}

/// What a leaf holds.
#[derive(Clone, Debug, Default)]
pub struct Settlement {
    /// Its best plan, unless it has none that is of use.
    pub plan: Option<Plan>,
    /// For split demand: the proof of that.
    pub prices: Option<SitePrices>,
    /// The counted work that it took.
    pub work: u64,
}

/// Prices a leaf, whose plan is of use if it costs less than `upper_bound`. `guesses` has a price for each site.
///
/// Every client must have a link to its sites, and each of those a least load within its capacity.
pub(super) fn settle(instance: &Instance, node: &KnapsackNode, guesses: &[f64], upper_bound: Total) -> Settlement {
    let mut open = node.sites.open.clone();
    open.sort_unstable();
    let cells = (open.len() * instance.client_count()) as u64;
    let Some(held) = instance.capacities().filter(|held| held.sourcing() == Sourcing::Split) else {
        let servers: Vec<Site> = node.servers.iter().flatten().copied().collect();
        let plan =
            if servers.is_empty() { Plan::new(instance, open) } else { Plan::assigned(instance, open, &servers) };
        return Settlement { plan: plan.ok(), prices: None, work: cells };
    };
    let guesses: Vec<f64> = open.iter().map(|site| guesses[site.index()]).collect();
    let mut shipping = Shipping::new(instance, held, &open, &guesses).expect("every client has a link");
    let (prices, plan) = match shipping.solve() {
        Ok(()) => {
            let (shift, prices) = (shipping.shift(), shipping.prices());
            let is_of_use = node.sites.paid(instance) + shipping.cost() < upper_bound;
            let plan =
                is_of_use.then(|| Plan::near_prices(instance, open.clone(), &shipping.prices_in_unit()).ok()).flatten();
            (SitePrices { shift, prices, is_ray: false }, plan)
        }
        Err(blocked) => {
            let (places, price) = match blocked {
                Blocked::Overloaded(places) => (places, 1),
                Blocked::Underloaded(places) => (places, -1),
            };
            let prices = (0..open.len()).map(|place| if places.contains(&place) { price } else { 0 }).collect();
            (SitePrices { shift: 0, prices, is_ray: true }, None)
        }
    };
    Settlement { plan, prices: Some(prices), work: 40 * cells + 4 * shipping.work() }
}
