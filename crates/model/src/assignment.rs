//! Who serves whom.

use crate::index::{Client, Site};

/// The sites that serve each client of an instance. A client may go unserved.
///
/// Read it through [`flows`](Self::flows) to add up loads and costs: that stays right where a client is
/// shared between sites.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Assignment {
    sites: Vec<Option<Site>>,
    /// The flows of the clients that no one site serves wholly, by client.
    shares: Vec<Flow>,
}

/// The part of one client's demand that one site serves.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Flow {
    /// The client that is served.
    pub client: Client,
    /// The site that serves it.
    pub site: Site,
    /// The share of the client's demand, above 0 and at most 1.
    pub share: f64,
}

impl Flow {
    /// This share of a client at this site.
    pub fn new(client: Client, site: Site, share: f64) -> Self {
        Self { client, site, share }
    }
}

impl Assignment {
    /// From the flows of so many clients, in any order. What a client's shares lack of 1 goes unserved.
    pub fn from_flows(clients: usize, flows: impl IntoIterator<Item = Flow>) -> Self {
        let (mut sites, mut largest) = (vec![None; clients], vec![0.0; clients]);
        let mut shares: Vec<Flow> = flows.into_iter().filter(|flow| flow.client.index() < clients).collect();
        shares.sort_by_key(|flow| (flow.client, flow.site));
        for flow in &shares {
            if flow.share > largest[flow.client.index()] {
                (sites[flow.client.index()], largest[flow.client.index()]) = (Some(flow.site), flow.share);
            }
        }
        let is_whole = |own: &&[Flow]| matches!(own, [only] if only.share == 1.0);
        let shares = shares.chunk_by(|a, b| a.client == b.client).filter(|own| !is_whole(own)).flatten();
        Self { sites, shares: shares.copied().filter(|flow| flow.share > 0.0).collect() }
    }

    /// Whether some client is shared between sites, or served only in part.
    pub fn has_shares(&self) -> bool {
        !self.shares.is_empty()
    }

    /// The sites that serve one client, in input order.
    pub fn flows_of(&self, client: Client) -> impl Iterator<Item = Flow> + Clone {
        let own = &self.shares[self.shares.partition_point(|flow| flow.client < client)..];
        let own = &own[..own.partition_point(|flow| flow.client == client)];
        let whole = self.site(client).filter(|_| own.is_empty()).map(|site| Flow { client, site, share: 1.0 });
        own.iter().copied().chain(whole)
    }

    /// The number of clients, served or not.
    pub fn client_count(&self) -> usize {
        self.sites.len()
    }

    /// The site that serves the largest share of a client, or `None` if the client goes unserved.
    pub fn site(&self, client: Client) -> Option<Site> {
        self.sites.get(client.index()).copied().flatten()
    }

    /// The [`site`](Self::site) of each client, in input order.
    pub fn sites(&self) -> impl ExactSizeIterator<Item = Option<Site>> + Clone {
        self.sites.iter().copied()
    }

    /// Every pair of a client and a site that serves it, in the order of the clients.
    pub fn flows(&self) -> impl Iterator<Item = Flow> + Clone {
        (0..self.client_count()).flat_map(|client| self.flows_of(Client::new(client)))
    }

    /// The clients that no site serves, in input order.
    pub fn unserved(&self) -> impl Iterator<Item = Client> + Clone {
        self.sites().enumerate().filter(|(_, site)| site.is_none()).map(|(client, _)| Client::new(client))
    }
}

/// From the one site of each client, in input order.
impl FromIterator<Option<Site>> for Assignment {
    fn from_iter<Sites: IntoIterator<Item = Option<Site>>>(sites: Sites) -> Self {
        Self { sites: sites.into_iter().collect(), shares: Vec::new() }
    }
}
