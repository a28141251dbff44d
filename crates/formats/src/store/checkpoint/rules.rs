//! What a prefix has more under rules, as checkpoints and messages hold it.

use bnb::exchange::{LinkDecision, SetLimit, Sites};
use model::{Client, Site};
use serde::{Deserialize, Serialize};

/// A prefix's limits on clusters and its decisions on links. Sites and clients count from 0.
#[derive(Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct StoredDecisions {
    /// Each with its sites, and the fewest and the most of them that may be open.
    limits: Vec<(Vec<usize>, usize, Option<usize>)>,
    /// Each with its client, its site, and whether that serves it.
    links: Vec<(usize, usize, bool)>,
}

impl StoredDecisions {
    /// Those of a prefix, if it has any.
    pub(crate) fn of(sites: &Sites) -> Option<Self> {
        let limit = |limit: &SetLimit| (limit.sites.iter().map(|site| site.index()).collect(), limit.least, limit.most);
        let link = |link: &LinkDecision| (link.client.index(), link.site.index(), link.serves);
        let stored =
            Self { limits: sites.limits.iter().map(limit).collect(), links: sites.links.iter().map(link).collect() };
        (stored != Self::default()).then_some(stored)
    }

    /// Gives them to a prefix.
    pub(crate) fn restore(&self, sites: &mut Sites) {
        for (members, least, most) in &self.limits {
            sites.limits.push(SetLimit {
                sites: members.iter().copied().map(Site::new).collect(),
                least: *least,
                most: *most,
            });
        }
        for &(client, site, serves) in &self.links {
            sites.links.push(LinkDecision { client: Client::new(client), site: Site::new(site), serves });
        }
    }
}
