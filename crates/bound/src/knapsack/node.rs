//! A node of the knapsack path: its prefix, what follows from that for each site and link, and its duals.

use model::{Client, Instance, Load, Site};

use super::tables::RuleTables;
use crate::sites::{Decision, LinkDecision, Sites};

/// The side of a branch that a node is, for the pseudo-costs.
#[derive(Clone, Copy, Debug)]
pub(super) struct Origin {
    /// What was branched on.
    pub(super) subject: usize,
    pub(super) is_open_side: bool,
    /// How far the branch moves the parent's solution.
    pub(super) distance: f64,
    /// How much branches on it were expected to gain, beside others of its kind.
    pub(super) size: f64,
    /// The parent's bound, beyond the cheapest links.
    pub(super) bound: f64,
}

/// A prefix with its duals.
#[derive(Clone, Debug)]
pub struct KnapsackNode {
    pub(super) sites: Sites,
    /// Per site.
    pub(super) states: Vec<Decision>,
    /// Per free site: how much of it the last steps have opened.
    pub(super) openness: Vec<f32>,
    /// Per client: its dual above its base. Then, per set: its multiplier, if the steps must find that.
    pub(super) duals: Vec<f64>,
    /// How far the last step has moved each of those.
    pub(super) speeds: Vec<f64>,
    /// Its best bound, beyond the cheapest links, once it has had a round.
    pub(super) bound: f64,
    /// The rounds of steps since the node was made.
    pub(super) rounds: u32,
    pub(super) origin: Option<Origin>,
    /// With a single source, per client: the site that it has been given to.
    pub(super) servers: Vec<Option<Site>>,
    /// Per site: the load of the clients that it has been given.
    pub(super) taken: Vec<Load>,
    /// With a single source, a bit for each listed link that is barred.
    barred: Vec<u64>,
}

impl KnapsackNode {
    pub(super) fn new(tables: &RuleTables, sites: &Sites, duals: Vec<f64>, openness: Vec<f32>) -> Self {
        let mut states = vec![Decision::Closed; tables.capacities.len()];
        for (list, state) in [(&sites.open, Decision::Open), (&sites.free, Decision::Free)] {
            for site in list {
                states[site.index()] = state;
            }
        }
        let (clients, links) = if tables.is_single { (tables.loads.len(), tables.links.len()) } else { (0, 0) };
        let mut node = Self {
            sites: Sites { links: Vec::new(), ..sites.clone() },
            taken: vec![0; states.len()],
            states,
            openness,
            duals,
            speeds: Vec::new(),
            bound: 0.0,
            rounds: 0,
            origin: None,
            servers: vec![None; clients],
            barred: vec![0; links.div_ceil(64)],
        };
        for &decision in &sites.links {
            node.decide_link(tables, decision);
        }
        node
    }

    /// Per client: its dual, above its cheapest link.
    pub fn duals(&self) -> &[f64] {
        &self.duals
    }

    /// Its best bound, beyond the clients' cheapest links.
    pub fn bound(&self) -> f64 {
        self.bound
    }

    /// The rounds of steps that it has had.
    pub fn rounds(&self) -> u32 {
        self.rounds
    }

    /// The site that a client has been given to, if any.
    #[inline]
    pub fn server(&self, client: Client) -> Option<Site> {
        self.servers.get(client.index()).copied().flatten()
    }

    /// Whether the listed link at this position leads to a site that is not closed, and is not barred.
    #[inline]
    pub(super) fn is_live(&self, position: usize, site: Site) -> bool {
        self.states[site.index()] != Decision::Closed
            && self.barred.get(position / 64).is_none_or(|bits| bits >> (position % 64) & 1 == 0)
    }

    /// Whether a single source has room at this site for this client, beside those that it has been given.
    #[inline]
    pub(super) fn fits(&self, tables: &RuleTables, client: Client, site: Site) -> bool {
        !tables.is_single || self.taken[site.index()] + tables.load(client) <= tables.capacity(site)
    }

    /// A site that may still serve a client, listed or not.
    pub(super) fn some_server(&self, instance: &Instance, tables: &RuleTables, client: Client) -> Option<Site> {
        let listed = tables.positions(client).map(|position| (position, tables.links[position].site));
        let mut live =
            listed.filter(|&(position, site)| self.is_live(position, site) && self.fits(tables, client, site));
        let unlisted = || {
            let is_barred = |site| self.sites.links.contains(&LinkDecision { client, site, serves: false });
            let is_listed = |site| tables.links(client).iter().any(|link| link.site == site);
            let mut sites = self.sites.open.iter().chain(&self.sites.free).copied();
            sites.find(|&site| {
                instance.cost(site, client).is_some()
                    && self.fits(tables, client, site)
                    && !is_barred(site)
                    && !is_listed(site)
            })
        };
        live.next().map(|(_, site)| site).or_else(|| if tables.is_complete(client) { None } else { unlisted() })
    }

    /// Opens or closes a site, if it is free. [`sweep`](Self::sweep) must follow.
    pub(super) fn mark(&mut self, site: Site, is_open: bool) {
        if self.states[site.index()] == Decision::Free {
            self.states[site.index()] = Decision::fixed(is_open);
            self.sites.open.extend(is_open.then_some(site));
        }
    }

    /// Takes the sites that were fixed off the list of free ones.
    pub(super) fn sweep(&mut self) {
        let mut kept = 0;
        for place in 0..self.sites.free.len() {
            let site = self.sites.free[place];
            (self.sites.free[kept], self.openness[kept]) = (site, self.openness[place]);
            kept += usize::from(self.states[site.index()] == Decision::Free);
        }
        self.sites.free.truncate(kept);
        self.openness.truncate(kept);
    }

    /// Gives a client to a site, which opens, or bars their link. The prefix keeps that.
    pub(super) fn decide_link(&mut self, tables: &RuleTables, decision: LinkDecision) {
        let LinkDecision { client, site, serves } = decision;
        if serves {
            self.sites.links.retain(|other| other.client != client);
            self.servers[client.index()] = Some(site);
            self.taken[site.index()] += tables.load(client);
            self.mark(site, true);
        } else if let Some(position) = tables.positions(client).find(|&position| tables.links[position].site == site) {
            self.bar(position);
        }
        self.sites.links.push(decision);
    }

    /// Bars the listed link at this position. The prefix does not keep that, since the next fixing finds it again.
    pub(super) fn bar(&mut self, position: usize) {
        self.barred[position / 64] |= 1 << (position % 64);
    }

    /// Roughly its memory.
    pub(super) fn bytes(&self) -> usize {
        32 * self.duals.len() + 20 * self.states.len() + 8 * self.barred.len()
    }
}
