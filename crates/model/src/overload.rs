//! Clients that need more than all the sites that they can reach hold.
//!
//! A flow to all sites finds them. On a large map that would have a route for every pair, so each client begins with
//! its nearest links, and gets more only while it is among those that are blocked.

use crate::index::{Client, Site};
use crate::instance::Instance;
use crate::loads::{HeldCapacities, Load};
use crate::transport::{Blocked, Transport};

/// Each client begins with so many links, and a blocked one gets so many times as many.
const FIRST_LINKS: usize = 8;
const GROWTH: usize = 4;

/// Some clients, and all sites that may serve them, which hold too little.
#[derive(Clone, Debug)]
pub struct Overload {
    /// In input order.
    pub sites: Vec<Site>,
    /// In input order.
    pub clients: Vec<Client>,
}

/// The sites that a client may ship to so far, by their positions among those that may open.
struct Reach {
    client: Client,
    links: usize,
    positions: Vec<u32>,
    is_complete: bool,
}

impl Reach {
    fn widen(&mut self, instance: &Instance, available: &[Site]) {
        let mut nearest = Vec::new();
        self.links = FIRST_LINKS.max(GROWTH * self.links);
        self.is_complete = instance.nearest_links(self.client, self.links, &mut nearest).is_none();
        let position = |site| Some(available.binary_search(&site).ok()? as u32);
        self.positions = nearest.iter().filter_map(|link| position(link.site)).collect();
        if self.positions.is_empty() && !self.is_complete {
            self.widen(instance, available);
        }
    }
}

impl Overload {
    /// Finds one. `None` if there is none, if some client has no link at all, or if `stop` says so.
    pub fn find(instance: &Instance, held: &HeldCapacities, stop: &dyn Fn() -> bool) -> Option<Self> {
        let available = instance.available_sites();
        let mut reaches = Vec::new();
        for client in instance.clients().filter(|&client| held.load(client) > 0) {
            let mut reach = Reach { client, links: 0, positions: Vec::new(), is_complete: false };
            reach.widen(instance, &available);
            if reach.positions.is_empty() || stop() {
                return None;
            }
            reaches.push(reach);
        }
        let capacity = available.iter().fold(0, |sum: Load, &site| sum.saturating_add(held.usable_capacity(site)));
        let mut transport = Transport::default();
        loop {
            transport.begin(available.iter().map(|&site| (0, held.usable_capacity(site), 0i64)));
            for reach in &reaches {
                transport.add_client(held.load(reach.client), reach.positions.iter().map(|&position| (position, 0)));
            }
            let Err(Blocked::Overloaded(full)) = transport.solve_unless(stop) else { return None };
            let is_blocked =
                |reach: &Reach| reach.positions.iter().all(|&it| full.binary_search(&(it as usize)).is_ok());
            if reaches.iter().all(|reach| reach.is_complete || !is_blocked(reach)) {
                let clients = reaches.iter().filter(|reach| is_blocked(reach)).map(|reach| reach.client).collect();
                return Some(Self { sites: full.iter().map(|&position| available[position]).collect(), clients });
            }
            if capacity < held.total_load() {
                return Some(Self { sites: available, clients: reaches.iter().map(|reach| reach.client).collect() });
            }
            for reach in reaches.iter_mut().filter(|reach| !reach.is_complete && is_blocked(reach)) {
                reach.widen(instance, &available);
            }
        }
    }
}
