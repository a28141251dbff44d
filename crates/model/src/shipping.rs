//! The cheapest flows to given open sites, priced exactly.

use crate::capacitated::price_shift;
use crate::index::{Client, Site};
use crate::instance::Instance;
use crate::link::Link;
use crate::loads::{HeldCapacities, Load};
use crate::restrictions::Shortage;
use crate::transport::{Blocked, Transport};
use crate::unit::Total;

/// The part of a client's load that one site serves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Shipment {
    /// The client that is served.
    pub client: Client,
    /// The site that serves it.
    pub site: Site,
    /// The load, which is 0 only if the client has none.
    pub load: Load,
}

/// The transportation problem of some open sites, with costs per load in 2^−shift of the instance's unit.
#[derive(Debug)]
pub struct Shipping<'a> {
    instance: &'a Instance,
    held: &'a HeldCapacities,
    open: &'a [Site],
    transport: Transport<i128>,
    /// The clients with a load, in the transport's order.
    loaded: Vec<Client>,
    /// The others, with their cheapest links.
    unloaded: Vec<(Client, Link)>,
}

impl<'a> Shipping<'a> {
    /// Sets the problem up, or returns the clients that have no link to these sites, which are in input order.
    ///
    /// `prices` may give a guess of each open site's price for a unit of load, to save time. No least load may be above
    /// its site's capacity.
    pub fn new(
        instance: &'a Instance,
        held: &'a HeldCapacities,
        open: &'a [Site],
        prices: &[f64],
    ) -> Result<Self, Vec<Client>> {
        let (shift, total) = (price_shift(held), held.total_load());
        let mut transport = Transport::default();
        let depot = |(place, &site): (usize, &Site)| {
            // A wild guess must not overflow.
            let most_price = 2f64.powi(100) / total.max(1) as f64;
            let price = prices.get(place).map_or(0.0, |price| price * 2f64.powi(shift));
            (held.min_load(site), held.usable_capacity(site), if price.abs() < most_price { price as i128 } else { 0 })
        };
        transport.begin(open.iter().enumerate().map(depot));

        let (mut loaded, mut unloaded, mut stranded, mut links) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for client in instance.clients() {
            links.clear();
            links.extend((0u32..).zip(open).filter_map(|(place, &site)| Some((instance.cost(site, client)?, place))));
            links.sort_unstable();
            let load = held.load(client);
            match links.first() {
                None => stranded.push(client),
                Some(&(cost, place)) if load == 0 => unloaded.push((client, Link { cost, site: open[place as usize] })),
                Some(_) => {
                    let rate = |cost| (i128::from(cost) << shift).div_euclid(load.into());
                    transport.add_client(load, links.iter().map(|&(cost, place)| (place, rate(cost))));
                    loaded.push(client);
                }
            }
        }
        if stranded.is_empty() { Ok(Self { instance, held, open, transport, loaded, unloaded }) } else { Err(stranded) }
    }

    /// Finds the cheapest flows.
    pub fn solve(&mut self) -> Result<(), Blocked> {
        self.transport.solve()
    }

    /// Finds the cheapest flows, unless `stop` says so. Returns whether it has found them.
    pub fn solve_unless(&mut self, stop: &dyn Fn() -> bool) -> Result<bool, Blocked> {
        self.transport.solve_unless(stop)
    }

    /// The power of two by which the [prices](Self::prices) are scaled.
    pub fn shift(&self) -> i32 {
        price_shift(self.held)
    }

    /// Per open site: its price for a unit of load, which proves that no flows cost less.
    pub fn prices(&self) -> Vec<i128> {
        (0..self.open.len()).map(|place| self.transport.price(place)).collect()
    }

    /// About the same prices, in the instance's unit.
    pub fn prices_in_unit(&self) -> Vec<f64> {
        self.prices().into_iter().map(|price| price as f64 / 2f64.powi(self.shift())).collect()
    }

    /// The serving costs, to the nearest unit. They are the same from any starting prices.
    pub fn cost(&self) -> Total {
        let scaled: Total = self.transport.flows().map(|route| route.rate * Total::from(route.flow)).sum();
        let whole: Total = self.unloaded.iter().map(|(_, link)| Total::from(link.cost)).sum();
        whole + ((scaled + (1 << (self.shift() - 1))) >> self.shift())
    }

    /// The counted work so far.
    pub fn work(&self) -> u64 {
        self.transport.work
    }

    /// Who ships how much where, by client and then by site.
    pub(crate) fn shipments(&self) -> Vec<Shipment> {
        let mut shipments = Vec::new();
        for route in self.transport.flows() {
            let (client, site) = (self.loaded[route.client as usize], self.open[route.site as usize]);
            shipments.push(Shipment { client, site, load: route.flow });
        }
        for &(client, link) in &self.unloaded {
            let site = self.instance.site_of_idle_client(client, self.open).unwrap_or(link.site);
            shipments.push(Shipment { client, site, load: 0 });
        }
        shipments.sort_unstable();
        shipments
    }

    /// Per open site: what more capacity would save, in the input's money for each unit of its loads.
    pub(crate) fn savings(&mut self) -> Vec<f64> {
        let scale = self.instance.amount(1).to_f64() / self.held.amount(1).to_f64() / 2f64.powi(self.shift());
        self.transport.savings().into_iter().map(|saving| saving as f64 * scale).collect()
    }

    /// The clients that block the flows: those that can ship only to overloaded sites, or at all to underloaded ones.
    fn blocking_clients(&self, blocked: &Blocked) -> Vec<Client> {
        let (Blocked::Overloaded(places) | Blocked::Underloaded(places)) = blocked;
        let blocks = |client: &Client| {
            let mut linked =
                (0..self.open.len()).filter(|&place| self.instance.cost(self.open[place], *client).is_some());
            let is_blocked = |place: usize| places.binary_search(&place).is_ok();
            if matches!(blocked, Blocked::Overloaded(_)) { linked.all(is_blocked) } else { linked.any(is_blocked) }
        };
        self.loaded.iter().copied().filter(blocks).collect()
    }

    /// The sites and the clients that block the flows, in the user's terms.
    pub fn shortage(&self, blocked: &Blocked) -> Box<Shortage> {
        let (Blocked::Overloaded(places) | Blocked::Underloaded(places)) = blocked;
        let (clients, is_overload) = (self.blocking_clients(blocked), matches!(blocked, Blocked::Overloaded(_)));
        let sites: Vec<Site> = places.iter().map(|&place| self.open[place]).collect();
        shortage(self.instance, self.held, &sites, &clients, is_overload)
    }
}

/// Clients that need more than these sites hold, or else that bring less than their least loads, in the user's terms.
pub(crate) fn shortage(
    instance: &Instance,
    held: &HeldCapacities,
    sites: &[Site],
    clients: &[Client],
    is_overload: bool,
) -> Box<Shortage> {
    let limit = |&site: &Site| if is_overload { held.usable_capacity(site) } else { held.min_load(site) };
    Box::new(Shortage {
        is_overload,
        load: held.amount(clients.iter().map(|&client| held.load(client)).sum()),
        limit: held.unit().amount(sites.iter().map(limit).map(Total::from).sum()),
        clients: clients.iter().map(|&client| instance.client_label(client).into()).collect(),
        sites: sites.iter().map(|&site| instance.site_label(site).into()).collect(),
    })
}
