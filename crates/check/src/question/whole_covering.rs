//! A covering with rules, as a network that keeps every site and every restriction of the question.
//!
//! With groups or capacities, no site can stand in for another and a forced site settles no need. So nothing is
//! reduced.

use model::{Cost, Link, Site, Unit};

use crate::network::Network;
use crate::network::listed::ListedLinks;
use crate::network::loads::LoadLimits;
use crate::rejection::{Result, require};

/// Each need is a client, which the sites that meet it serve at no cost.
pub(super) struct WholeCovering<'a> {
    /// The question's sites and restrictions.
    question: &'a Network,
    /// Whether a last site, which is forced open, serves the needs that may be missed.
    has_last_site: bool,
    links: ListedLinks,
}

impl<'a> WholeCovering<'a> {
    /// A covering whose cost is the number of open sites, and in which no need may be missed.
    pub(super) fn counting_sites(question: &'a Network) -> Self {
        Self { question, has_last_site: false, links: ListedLinks::new(question.site_count()) }
    }

    /// A covering whose cost is that of the needs which it misses.
    pub(super) fn counting_misses(question: &'a Network) -> Self {
        Self { question, has_last_site: true, links: ListedLinks::new(question.site_count() + 1) }
    }

    /// Adds a need that these distinct sites meet. Where misses are counted, it may be missed at this cost.
    pub(super) fn add_need(&mut self, sites: Vec<Site>, miss: Option<Cost>) -> Result<()> {
        let last_site = Site::new(self.question.site_count());
        let missed = miss.filter(|_| self.has_last_site).map(|cost| Link { cost, site: last_site });
        self.links.add_client(sites.into_iter().map(|site| Link { cost: 0, site }).chain(missed));
        self.links.require_room()
    }

    /// The network, with these loads of the needs and limits of the question's sites. It opens at least one of those.
    pub(super) fn network(self, loads: Option<LoadLimits>) -> Result<Network> {
        require(self.links.client_count() > 0, || "a proof with rules has no needs".into())?;
        let (sites, mut restrictions) = (self.question.site_count(), self.question.restrictions.clone());
        restrictions.min_sites = Some(self.question.least_sites().max(1));
        let mut network = if self.has_last_site {
            restrictions = self.question.with_last_site_open(restrictions);
            self.question.relisted(vec![0; sites + 1], self.links, loads.map(LoadLimits::with_unlimited_site))
        } else {
            self.question.relisted(vec![1; sites], self.links, loads)
        };
        (network.restrictions, network.unit) = (restrictions, Unit::new(0));
        Ok(network)
    }
}

/// A covering that counts misses, when at most so many of the question's sites open instead.
pub(super) fn with_most_sites(covering: &Network, count: usize) -> Network {
    let mut network = covering.clone();
    network.restrictions.max_sites = Some(count.min(covering.site_count() - 1) + 1);
    network
}
