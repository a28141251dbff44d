//! What a node may decide beside its sites: limits on sets of sites, and which links are used.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::encoding::{Decoder, Encoder};
use crate::network::Network;
use crate::rejection::{Result, require};

/// Limits on how many of some sites are open.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct SetLimit {
    /// Ascending.
    pub(crate) sites: Vec<usize>,
    pub(crate) least: usize,
    pub(crate) most: Option<usize>,
}

impl SetLimit {
    pub(crate) fn read(network: &Network, input: &mut Decoder) -> Result<Self> {
        let sites = input.positions(network.site_count())?;
        Ok(Self { sites, least: input.count()?, most: input.count()?.checked_sub(1) })
    }

    pub(crate) fn write(&self, output: &mut Encoder) {
        output.positions(&self.sites);
        output.count(self.least);
        output.count(self.most.map_or(0, |most| most.saturating_add(1)));
    }
}

/// That a client is served at a site, or that it is not.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LinkDecision {
    pub(crate) client: usize,
    pub(crate) site: usize,
    pub(crate) is_served: bool,
}

impl LinkDecision {
    /// Reads a client and a site, as the decision to serve the one at the other.
    pub(crate) fn read_link(network: &Network, input: &mut Decoder) -> Result<Self> {
        input.require(network.is_single(), || "a link is decided, but a client may use several sites".into())?;
        let (client, site) = (input.count()?, input.count()?);
        let exists = client < network.client_count() && site < network.site_count();
        input.require(exists, || "a link is decided whose client or site does not exist".into())?;
        Ok(Self { client, site, is_served: true })
    }

    /// Reads how many decisions follow, and each of them.
    pub(crate) fn read_list(network: &Network, input: &mut Decoder) -> Result<Vec<Self>> {
        let mut decisions = Vec::new();
        for _ in 0..input.count()? {
            let link = Self::read_link(network, input)?;
            decisions.push(Self { is_served: input.flag()?, ..link });
        }
        Ok(decisions)
    }
}

/// The set limits and the link decisions of one node. They may contradict each other, and it then has no plan.
#[derive(Clone, Debug, Default)]
pub(crate) struct NodeDecisions {
    /// In the order of the branches.
    pub(crate) sets: Vec<Arc<SetLimit>>,
    /// Clients, each with the site that serves it. That site is never free.
    pub(crate) served: BTreeSet<(usize, usize)>,
    /// Per site, up to the last that has any: the clients that it does not serve, ascending. Nodes share these lists.
    barred: Vec<Arc<Vec<usize>>>,
}

impl NodeDecisions {
    pub(crate) fn read(network: &Network, input: &mut Decoder) -> Result<Self> {
        let mut decisions = Self::default();
        for _ in 0..input.count()? {
            decisions.sets.push(Arc::new(SetLimit::read(network, input)?));
        }
        for link in LinkDecision::read_list(network, input)? {
            decisions.add(link);
        }
        Ok(decisions)
    }

    /// Writes what [`read`](Self::read) reads.
    pub(crate) fn write(&self, output: &mut Encoder) {
        output.count(self.sets.len());
        for set in &self.sets {
            set.write(output);
        }
        output.count(self.links().count());
        for link in self.links() {
            output.count(link.client);
            output.count(link.site);
            output.count(link.is_served.into());
        }
    }

    pub(crate) fn add(&mut self, LinkDecision { client, site, is_served }: LinkDecision) {
        if is_served {
            self.served.insert((client, site));
            return;
        }
        if self.barred.len() <= site {
            self.barred.resize(site + 1, Arc::default());
        }
        if let Err(place) = self.barred[site].binary_search(&client) {
            Arc::make_mut(&mut self.barred[site]).insert(place, client);
        }
    }

    #[inline]
    pub(crate) fn is_barred(&self, site: usize, client: usize) -> bool {
        self.barred.get(site).is_some_and(|clients| clients.binary_search(&client).is_ok())
    }

    fn links(&self) -> impl Iterator<Item = LinkDecision> {
        let served = self.served.iter().map(|&(client, site)| LinkDecision { client, site, is_served: true });
        let barred = self.barred.iter().enumerate().flat_map(|(site, clients)| {
            clients.iter().map(move |&client| LinkDecision { client, site, is_served: false })
        });
        served.chain(barred)
    }

    /// Rejects the decisions that a section states for this node, unless every plan of this node respects them.
    pub(crate) fn require_to_imply(&self, stated: &Self) -> Result<()> {
        require(stated.sets == self.sets, || "a node is stated with limits on sets that are not its own".into())?;
        let is_own = |link: LinkDecision| match link.is_served {
            true => self.served.contains(&(link.client, link.site)),
            false => self.is_barred(link.site, link.client),
        };
        require(stated.links().all(is_own), || "a node is stated with a decision on a link that it lacks".into())
    }
}
