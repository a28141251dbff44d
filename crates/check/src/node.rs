//! A node of the tree: the plans that open some sites, may open some more, and open no others.

use std::ops::Range;

use model::Total;

use crate::arithmetic::INFINITE;
use crate::encoding::{Decoder, Encoder};
use crate::network::Network;
use crate::rejection::Result;
use crate::rules::decisions::{LinkDecision, NodeDecisions};

/// The counts of a node that no branch has limited.
const ANY_COUNT: Range<usize> = 0..usize::MAX;

/// A limit on what one client pays: the plans of a node with this leash serve it for at most so much.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Leash {
    pub(crate) client: usize,
    pub(crate) most: Total,
}

impl Leash {
    pub(crate) fn read(network: &Network, input: &mut Decoder) -> Result<Self> {
        let (client, most) = (input.count()?, input.signed()?);
        input.require(client < network.client_count(), || "a leash is on a client that does not exist".into())?;
        Ok(Self { client, most })
    }
}

/// What a node has decided about one site.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SiteState {
    Open,
    Closed,
    Free,
}

/// A set of plans. Every node opens the sites that are forced open, and has none that is forced closed.
#[derive(Clone, Debug)]
pub(crate) struct ProofNode {
    /// In the order in which they opened.
    pub(crate) open: Vec<usize>,
    /// Ascending.
    pub(crate) free: Vec<usize>,
    pub(crate) leashes: Vec<Leash>,
    /// The numbers of sites that its plans may open, as far as branches have limited them.
    pub(crate) counts: Range<usize>,
    /// Only a node with rules has any. It then has no leashes, and no limits of its own on the count.
    pub(crate) decisions: NodeDecisions,
    /// No plan that this node answers for costs less.
    pub(crate) bound: Total,
}

impl ProofNode {
    /// All plans that respect the restrictions.
    pub(crate) fn root(network: &Network) -> Self {
        let (open, mut free) = (network.forced_sites(), network.available_sites());
        free.retain(|site| open.binary_search(site).is_err());
        Self {
            open,
            free,
            leashes: Vec::new(),
            counts: ANY_COUNT,
            decisions: NodeDecisions::default(),
            bound: -INFINITE,
        }
    }

    /// Reads a node as a record states it. Nothing is known of its bound.
    pub(crate) fn read(network: &Network, input: &mut Decoder) -> Result<Self> {
        let (open, free) = (input.positions(network.site_count())?, input.positions(network.site_count())?);
        let is_open = |site: &usize| open.binary_search(site).is_ok();
        input
            .require(!open.iter().any(|site| free.binary_search(site).is_ok()), || "a node has a site twice".into())?;
        let has_closed = open.iter().chain(&free).any(|&site| network.is_closed(site));
        input.require(!has_closed, || "a node has a site that is forced closed".into())?;
        let has_forced = network.forced_sites().iter().all(is_open);
        input.require(has_forced, || "a node does not open a site that is forced open".into())?;

        let extras = input.count()?;
        let (leash_count, has_counts) = (extras / 2, extras % 2 == 1);
        let leashes = (0..leash_count).map(|_| Leash::read(network, input)).collect::<Result<_>>()?;
        let (least, beyond) = if has_counts { (input.count()?, input.count()?) } else { (0, 0) };
        let counts = least..if beyond == 0 { ANY_COUNT.end } else { beyond };

        let mut decisions = NodeDecisions::default();
        if network.has_rules() {
            input.require(extras == 0, || "a node with rules has leashes or limits on the count".into())?;
            decisions = NodeDecisions::read(network, input)?;
            let serves_at_free = decisions.served.iter().any(|(_, site)| free.binary_search(site).is_ok());
            input.require(!serves_at_free, || "a node serves a client at a site that is free".into())?;
        }
        Ok(Self { open, free, leashes, counts, decisions, bound: -INFINITE })
    }

    /// Writes what [`read`](Self::read) reads.
    pub(crate) fn write(&self, network: &Network, output: &mut Encoder) {
        let has_counts = self.counts != ANY_COUNT;
        output.positions(&self.open);
        output.positions(&self.free);
        output.count(2 * self.leashes.len() + usize::from(has_counts));
        for leash in &self.leashes {
            output.count(leash.client);
            output.signed(leash.most);
        }
        if has_counts {
            output.count(self.counts.start);
            output.count(if self.counts.end == ANY_COUNT.end { 0 } else { self.counts.end });
        }
        if network.has_rules() {
            self.decisions.write(output);
        }
    }

    /// The state of each of the network's sites.
    pub(crate) fn states(&self, network: &Network) -> Vec<SiteState> {
        let mut states = vec![SiteState::Closed; network.site_count()];
        for &site in &self.open {
            states[site] = SiteState::Open;
        }
        for &site in &self.free {
            states[site] = SiteState::Free;
        }
        states
    }

    pub(crate) fn is_free(&self, site: usize) -> bool {
        self.free.binary_search(&site).is_ok()
    }

    /// Reads a bit for each free site, and closes those whose bit is set. Returns them.
    pub(crate) fn close_marked(&mut self, input: &mut Decoder) -> Result<Vec<usize>> {
        let marks = input.many_bytes(self.free.len().div_ceil(8))?;
        let (mut closed, mut closed_count) = (vec![0; self.free.len()], 0);
        let free = &mut self.free[..];
        // Each site is written to both lists and stays in one, since a branch on its mark would be mispredicted.
        for place in 0..free.len() {
            let site = free[place];
            (free[place - closed_count], closed[closed_count]) = (site, site);
            closed_count += usize::from(marks[place / 8] >> (place % 8) & 1);
        }
        self.free.truncate(closed.len() - closed_count);
        closed.truncate(closed_count);
        Ok(closed)
    }

    /// Closes these sites, which are ascending and must be free.
    pub(crate) fn close(&mut self, sites: &[usize], input: &Decoder) -> Result<()> {
        if sites.is_empty() {
            return Ok(());
        }
        // Most often there is one, for a branch.
        if let [site] = sites
            && let Ok(place) = self.free.binary_search(site)
        {
            self.free.remove(place);
            return Ok(());
        }
        let (mut found, mut kept) = (0, 0);
        for place in 0..self.free.len() {
            let goes = sites.get(found) == Some(&self.free[place]);
            self.free[kept] = self.free[place];
            (found, kept) = (found + usize::from(goes), kept + usize::from(!goes));
        }
        self.free.truncate(kept);
        input.require(found == sites.len(), || format!("site {} is fixed, but is not free", sites[found] + 1))
    }

    /// Opens these sites, which are ascending and must be free.
    pub(crate) fn open(&mut self, sites: &[usize], input: &Decoder) -> Result<()> {
        self.close(sites, input)?;
        self.open.extend(sites);
        Ok(())
    }

    /// Reads a free site and opens it. Returns the node in which it is closed.
    #[inline]
    pub(crate) fn branch_on_site(&mut self, network: &Network, input: &mut Decoder) -> Result<Self> {
        let site = input.count()?;
        input.require(site < network.site_count(), || "a branch is on a site that does not exist".into())?;
        self.close(&[site], input)?;
        let other_side = self.clone();
        self.open.push(site);
        Ok(other_side)
    }

    /// Adds a decision on a link. A free site that is to serve a client opens.
    pub(crate) fn decide(&mut self, link: LinkDecision, input: &Decoder) -> Result<()> {
        if link.is_served && self.is_free(link.site) {
            self.open(&[link.site], input)?;
        }
        self.decisions.add(link);
        Ok(())
    }

    /// The fewest and the most sites that the restrictions and the branches allow.
    pub(crate) fn allowed_counts(&self, network: &Network) -> (usize, usize) {
        (network.least_sites().max(self.counts.start), network.most_sites().min(self.counts.end - 1))
    }

    /// The fewest and the most free sites that a plan here opens. `None` if no number will do.
    pub(crate) fn room(&self, network: &Network) -> Option<(usize, usize)> {
        let (least, most) = self.allowed_counts(network);
        // There is a client, so every plan opens a site.
        let least = least.max(1).saturating_sub(self.open.len());
        let most = most.checked_sub(self.open.len())?.min(self.free.len());
        (least <= most).then_some((least, most))
    }

    /// Whether it is plain that the node has no plan: the count cannot be met, or a client cannot be served.
    pub(crate) fn is_empty(&self, network: &Network) -> bool {
        let is_served = |client| self.open.iter().chain(&self.free).any(|&site| network.cost(site, client).is_some());
        self.room(network).is_none() || !(0..network.client_count()).all(is_served)
    }
}
