//! A piece of an instance as an instance of its own.

use std::sync::Arc;

use crate::index::{Client, Site};
use crate::instance::{Data, Instance};
use crate::restrictions::Restrictions;
use crate::serving::{FORBIDDEN, Serving};
use crate::unit::Cost;

impl Instance {
    /// The choice among `sites` for `clients`, when the sites `open` are paid for already.
    ///
    /// The part numbers its sites and clients in the order given. One more site comes last: it is
    /// forced open at no cost, and serves each client as the cheapest of `open` does.
    /// There must be a client.
    #[doc(hidden)]
    pub fn part(&self, sites: &[Site], clients: &[Client], open: &[Site]) -> Self {
        let mut costs = Vec::with_capacity((sites.len() + 1) * clients.len());
        for &client in clients {
            costs.extend(sites.iter().map(|&site| self.cost(site, client).unwrap_or(FORBIDDEN)));
            costs.push(open.iter().filter_map(|&site| self.cost(site, client)).min().unwrap_or(FORBIDDEN));
        }
        let opening: Vec<Cost> = sites.iter().map(|&site| self.opening_cost(site)).chain([0]).collect();
        let data = Data {
            unit: self.unit(),
            tolerance: 0,
            step: self.step(),
            clients: clients.len(),
            serving: Serving::Matrix { sites: opening.len(), costs },
            opening,
            oversized: Vec::new(),
            idle_rates: Vec::new(),
            demands: None,
            site_labels: None,
            client_labels: None,
            locations: None,
        };
        let restrictions = Restrictions { open: [Site::new(sites.len())].into(), ..Restrictions::default() };
        Self { data: Arc::new(data), restrictions }
    }
}
