//! Who serves whom.

use crate::index::{Client, Site};

/// The sites that serve each client of an instance. A client may go unserved.
///
/// Read it through [`flows`](Self::flows) to add up loads and costs: that stays right where a client is
/// shared between sites.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Assignment {
    sites: Vec<Option<Site>>,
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

impl Assignment {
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
        let whole = |(client, site): (usize, Option<Site>)| {
            site.map(|site| Flow { client: Client::new(client), site, share: 1.0 })
        };
        self.sites().enumerate().filter_map(whole)
    }

    /// The clients that no site serves, in input order.
    pub fn unserved(&self) -> impl Iterator<Item = Client> + Clone {
        self.sites().enumerate().filter(|(_, site)| site.is_none()).map(|(client, _)| Client::new(client))
    }
}

/// From the one site of each client, in input order.
impl FromIterator<Option<Site>> for Assignment {
    fn from_iter<Sites: IntoIterator<Item = Option<Site>>>(sites: Sites) -> Self {
        Self { sites: sites.into_iter().collect() }
    }
}
