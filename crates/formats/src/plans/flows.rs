//! Collecting the flows that a plan file lists.

use std::collections::HashSet;

use model::{Assignment, Client, Flow, Instance, Site};

use crate::text::quote;

/// The shares of clients at sites, as they are read.
pub(super) struct ListedFlows<'a> {
    instance: &'a Instance,
    flows: Vec<Flow>,
    seen: HashSet<(Client, Option<Site>)>,
}

impl<'a> ListedFlows<'a> {
    pub(super) fn new(instance: &'a Instance) -> Self {
        Self { instance, flows: Vec::new(), seen: HashSet::new() }
    }

    /// Adds a share of a client, which is unserved if it has no site. Fails if it is no share, or comes twice.
    pub(super) fn push(&mut self, client: Client, site: Option<Site>, share: f64) -> Result<(), String> {
        let label = quote(&self.instance.client_label(client));
        if !(share >= 0.0 && share.is_finite()) {
            return Err(format!("client {label} has the share {share}, but a share is from 0 to 1"));
        }
        if !self.seen.insert((client, site)) {
            let place =
                site.map_or("no site".to_owned(), |site| format!("site {}", quote(&self.instance.site_label(site))));
            return Err(format!("client {label} is listed twice with {place}"));
        }
        self.flows.extend(site.filter(|_| share > 0.0).map(|site| Flow::new(client, site, share)));
        Ok(())
    }

    pub(super) fn into_assignment(self) -> Assignment {
        Assignment::from_flows(self.instance.client_count(), self.flows)
    }
}
