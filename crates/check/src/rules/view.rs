//! What is plain at one node: which sites can still open, which links are left, and how far each set is filled.

use model::Load;

use super::decisions::NodeDecisions;
use crate::network::Network;
use crate::node::{ProofNode, SiteState};

/// A set of sites whose count is limited: all sites, a group, or a set that a branch has limited.
pub(super) struct CountedSet {
    /// Those of its sites that are open or free, ascending.
    pub(super) sites: Vec<usize>,
    open: usize,
    /// Every plan of the node opens from `least` to `most` of its sites. Unless the node is empty, there are so many.
    pub(super) least: usize,
    pub(super) most: usize,
}

impl CountedSet {
    fn has(&self, site: usize) -> bool {
        self.sites.binary_search(&site).is_ok()
    }
}

/// A node with all that follows from it at once. It has the same plans as the node.
pub(super) struct NodeView<'a> {
    pub(super) network: &'a Network,
    /// Per site. A free site that cannot open is closed here.
    pub(super) states: Vec<SiteState>,
    decisions: NodeDecisions,
    /// Per client: the site that a decision serves it at.
    pub(super) served_at: Vec<Option<usize>>,
    /// Per site: the load of those clients.
    pub(super) served_loads: Vec<Load>,
    /// All sites, the groups, and the node's own sets.
    pub(super) sets: Vec<CountedSet>,
    /// The capacity of the open and the free sites, less the total load.
    pub(super) spare_capacity: i128,
    /// Whether the decisions and the limits contradict each other. Nothing else here is then to be relied on.
    pub(super) is_contradictory: bool,
}

impl<'a> NodeView<'a> {
    pub(super) fn new(network: &'a Network, node: &ProofNode) -> Self {
        let mut view = Self {
            network,
            states: node.states(network),
            decisions: node.decisions.clone(),
            served_at: vec![None; network.client_count()],
            served_loads: vec![0; network.site_count()],
            sets: Vec::new(),
            spare_capacity: 0,
            is_contradictory: false,
        };
        for &(client, site) in &node.decisions.served {
            view.is_contradictory |= view.states[site] != SiteState::Open || !view.can_join(site, client);
            view.served_at[client] = Some(site);
            view.served_loads[site] += network.load(client);
        }
        view.is_contradictory |= !node.open.iter().all(|&site| view.can_reach_min_load(site));
        for &site in &node.free {
            if !view.can_reach_min_load(site) {
                view.states[site] = SiteState::Closed;
            }
        }

        let fewest = view.fewest_sites_for_the_load();
        view.add_set(0..network.site_count(), network.least_sites().max(fewest), network.restrictions.max_sites);
        for group in &network.restrictions.groups {
            view.add_set(group.sites.iter().map(|site| site.index()), group.min_sites, group.max_sites);
        }
        for set in &node.decisions.sets {
            view.add_set(set.sites.iter().copied(), set.least, set.most);
        }
        view
    }

    /// How many sets a node has.
    pub(super) fn set_count(network: &Network, node: &ProofNode) -> usize {
        1 + network.restrictions.groups.len() + node.decisions.sets.len()
    }

    /// The sites of this state, ascending.
    pub(super) fn sites(&self, state: SiteState) -> impl Iterator<Item = usize> {
        (0..self.states.len()).filter(move |&site| self.states[site] == state)
    }

    /// Whether a client that no decision has served may yet use this site, if it has a link to it.
    #[inline]
    pub(super) fn is_undecided(&self, site: usize, client: usize) -> bool {
        if self.states[site] == SiteState::Closed {
            return false;
        }
        let Some(loads) = &self.network.loads else { return true };
        let (load, room) = (loads.of_clients[client], loads.capacities[site] - self.served_loads[site]);
        if !loads.is_single {
            return load.min(1) <= room;
        }
        self.served_at[client].is_none() && load <= room && !self.decisions.is_barred(site, client)
    }

    /// Whether a client that no decision has served may yet use this site.
    pub(super) fn can_join(&self, site: usize, client: usize) -> bool {
        self.is_undecided(site, client) && self.network.cost(site, client).is_some()
    }

    /// The sites that may serve a client, ascending.
    pub(super) fn sites_for(&self, client: usize) -> impl Iterator<Item = usize> {
        let may_serve = move |&site: &usize| self.served_at[client] == Some(site) || self.can_join(site, client);
        self.sets[0].sites.iter().copied().filter(may_serve)
    }

    fn can_reach_min_load(&self, site: usize) -> bool {
        let Some(loads) = &self.network.loads else { return true };
        let mut missing = loads.min_loads[site] - self.served_loads[site];
        for client in 0..self.network.client_count() {
            if missing <= 0 {
                break;
            }
            if self.can_join(site, client) {
                missing -= loads.of_clients[client];
            }
        }
        missing <= 0 && loads.min_loads[site] <= loads.capacities[site]
    }

    /// Finds the spare capacity, and returns how many sites it takes to serve anyone and to hold the total load.
    fn fewest_sites_for_the_load(&mut self) -> usize {
        let network = self.network;
        let capacities = |state| self.sites(state).map(|site| i128::from(network.capacity(site))).collect::<Vec<_>>();
        let (open, mut free) = (capacities(SiteState::Open), capacities(SiteState::Free));
        free.sort_unstable_by(|a, b| b.cmp(a));
        let (mut spare, mut count) = (open.iter().sum::<i128>() - i128::from(network.total_load()), open.len());
        for capacity in free {
            count += usize::from(spare < 0);
            spare += capacity;
        }
        self.spare_capacity = spare;
        self.is_contradictory |= spare < 0;
        count.max(1)
    }

    fn add_set(&mut self, sites: impl Iterator<Item = usize>, least: usize, most: Option<usize>) {
        let sites: Vec<usize> = sites.filter(|&site| self.states[site] != SiteState::Closed).collect();
        let open = sites.iter().filter(|&&site| self.states[site] == SiteState::Open).count();
        let (least, most) = (least.max(open), most.unwrap_or(usize::MAX).min(sites.len()));
        self.is_contradictory |= least > most;
        self.sets.push(CountedSet { sites, open, least, most });
    }

    /// Whether it is plain that the node has no plan.
    pub(super) fn is_empty(&self) -> bool {
        self.is_contradictory || (0..self.network.client_count()).any(|client| self.sites_for(client).next().is_none())
    }

    /// Whether it is plain that no plan opens this site.
    pub(super) fn must_close(&self, site: usize) -> bool {
        match self.states[site] {
            SiteState::Open => false,
            SiteState::Closed => true,
            SiteState::Free => self.sets.iter().any(|set| set.open >= set.most && set.has(site)),
        }
    }

    /// Whether the limits on some set, or the total load, need this site.
    pub(super) fn is_needed(&self, site: usize) -> bool {
        let holds_too_much = i128::from(self.network.capacity(site)) > self.spare_capacity;
        self.states[site] != SiteState::Closed
            && (holds_too_much || self.sets.iter().any(|set| set.least >= set.sites.len() && set.has(site)))
    }

    /// Whether no other site may serve this client.
    pub(super) fn is_only_site_for(&self, site: usize, client: usize) -> bool {
        self.sites_for(client).all(|other| other == site)
    }
}
