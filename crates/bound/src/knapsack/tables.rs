//! What all threads share on the knapsack path: each client's links by cost, the loads, and the duals to begin from.

use std::ops::Range;
use std::sync::OnceLock;

use model::{Client, Cost, Instance, Link, Load, Site, Sourcing, Total};

use super::clusters::Dendrogram;
use crate::ascent::Haste;
use crate::meter::count_links_visited;
use crate::multiplier::dead_end_under_count;
use crate::relaxation::Stop;
use crate::sites::Sites;
use crate::sorted::SortedLinks;

/// Up to so many links, every client has all of its own listed.
const USUAL_LINKS: usize = 1 << 23;
/// Beyond that, a client gets the links to so many times its share of the sites, but all clients no more than this.
const SHARES_LISTED: usize = 4;
const MOST_LINKS: usize = 1 << 26;
/// The dual ascent gives up after this much work for each client.
const ASCENT_WORK: u64 = 200_000;
/// A client's scale is its first dual, so many times half the spacing of open sites, and so many times its share of all
/// duals by its load and as one of the clients.
const SPACING_SCALE: f64 = 2.5;
const LOAD_SCALE: f64 = 0.5;
const LEAST_SCALE: f64 = 0.02;

/// The costs and the loads of an instance with rules.
#[derive(Debug)]
pub struct RuleTables {
    /// Each client's cheapest links, one client after another. A cost here is what it exceeds the client's base by.
    pub(super) links: Vec<Link>,
    starts: Vec<usize>,
    /// Per client: a cost that no link is below unless it is listed, or `None` if all are.
    pub(super) horizons: Vec<Option<Cost>>,
    /// Per client: its cheapest link to a site that may open.
    bases: Vec<Cost>,
    /// The bases, added up.
    pub(super) offset: Total,
    /// Per client. Without capacities all are 0.
    pub(super) loads: Vec<Load>,
    pub(super) total_load: Load,
    /// Per site, and at most the total load.
    pub(super) capacities: Vec<Load>,
    /// Per site.
    pub(super) min_loads: Vec<Load>,
    /// Whether the bound heeds the least loads, for which it needs every link.
    pub(super) heeds_min_loads: bool,
    pub(super) is_single: bool,
    /// Whether a client can be left without a site while some site may still open.
    pub(super) may_strand: bool,
    /// Whether the sites are chosen by a knapsack on their capacities, and not by limits on their counts.
    pub(super) chooses_by_capacity: bool,
    /// Per client: a dual to begin from, above its base.
    pub(super) first_duals: Vec<f64>,
    /// Per client: about how far its dual may have to move.
    pub(super) scales: Vec<f64>,
    /// About how many sites open.
    pub(super) usual_count: usize,
    dendrogram: OnceLock<Dendrogram>,
}

impl RuleTables {
    /// Lists the links. `cheapest` has each client's to a site that may open, and about `count` sites would open
    /// without the rules. `None` if stopped.
    pub fn new(instance: &Instance, cheapest: &[Link], count: usize, stop: Stop) -> Option<Self> {
        let (held, root) = (instance.capacities(), Sites::root(instance));
        let bases: Vec<Cost> = cheapest.iter().map(|link| link.cost).collect();
        let mut tables = Self {
            links: Vec::new(),
            starts: vec![0],
            horizons: Vec::new(),
            offset: bases.iter().copied().map(Total::from).sum(),
            bases,
            loads: instance.clients().map(|client| held.map_or(0, |held| held.load(client))).collect(),
            total_load: held.map_or(0, |held| held.total_load()),
            capacities: instance.sites().map(|site| held.map_or(0, |held| held.usable_capacity(site))).collect(),
            min_loads: instance.sites().map(|site| held.map_or(0, |held| held.min_load(site))).collect(),
            heeds_min_loads: false,
            is_single: instance.sourcing() == Some(Sourcing::Single),
            may_strand: true,
            chooses_by_capacity: false,
            first_duals: Vec::new(),
            scales: Vec::new(),
            usual_count: 0,
            dendrogram: OnceLock::new(),
        };
        let fewest = root.open.len() + tables.fewest_to_hold(&root).unwrap_or(0);
        tables.usual_count = count.max(fewest).max(1);
        tables.chooses_by_capacity = fewest > root.open.len()
            && root.free.windows(2).any(|pair| tables.capacity(pair[0]) != tables.capacity(pair[1]))
            && !root.is_count_limited(instance)
            && instance.restrictions().groups.is_empty();
        tables.list_links(instance, stop)?;
        tables.may_strand =
            tables.is_single || tables.links.len() < (root.open.len() + root.free.len()) * tables.loads.len();
        tables.heeds_min_loads =
            held.is_some_and(|held| held.has_min_loads()) && tables.horizons.iter().all(Option::is_none);
        tables.guess_duals(instance, &root, stop);
        Some(tables)
    }

    fn list_links(&mut self, instance: &Instance, stop: Stop) -> Option<()> {
        let (sites, clients) = (instance.site_count(), instance.client_count());
        let wanted = SHARES_LISTED * sites.div_ceil(self.usual_count);
        let depth = wanted.clamp(USUAL_LINKS / clients, MOST_LINKS / clients).max(SHARES_LISTED);
        let mut is_available = vec![true; sites];
        for site in &instance.restrictions().closed {
            is_available[site.index()] = false;
        }
        let mut nearest = Vec::new();
        for client in instance.clients() {
            if stop() {
                return None;
            }
            let base = self.bases[client.index()];
            let horizon = instance.nearest_links(client, depth, &mut nearest);
            count_links_visited(nearest.len());
            let available = nearest.iter().filter(|link| is_available[link.site.index()]);
            self.links.extend(available.map(|link| Link { cost: link.cost - base, ..*link }));
            self.starts.push(self.links.len());
            self.horizons.push(horizon.map(|horizon| (horizon - base).max(0)));
        }
        Some(())
    }

    /// Begins each dual at the dead end, or at the cheapest link with its share of the site's cost if that is more.
    fn guess_duals(&mut self, instance: &Instance, root: &Sites, stop: Stop) {
        let haste = Haste { most_work: ASCENT_WORK * instance.client_count() as u64, ..Haste::NONE };
        let is_choice = root.settled(instance).is_none();
        let dead_end =
            is_choice.then(|| dead_end_under_count(instance, &mut SortedLinks::new(instance), root, haste, stop));
        let dead_end = dead_end.and_then(Result::ok).map(|stages| stages.ascent.duals);
        let reach = (root.open.len() + root.free.len()).div_ceil(2 * self.usual_count);
        let mut spacings = Vec::new();
        for client in instance.clients() {
            let (links, load) = (self.links(client), self.load(client) as f64);
            let spacing = links.get(reach.min(links.len().saturating_sub(1))).map_or(0.0, |link| link.cost as f64);
            let ascended =
                dead_end.as_ref().map_or(spacing, |duals| (duals[client.index()] - self.base(client)) as f64);
            let with_share = |link: &Link| {
                let share = (load / self.capacity(link.site).max(1) as f64).min(1.0);
                link.cost as f64 + share * instance.opening_cost(link.site).max(0) as f64
            };
            self.first_duals
                .push(ascended.max(links.iter().take(4 * reach).map(with_share).reduce(f64::min).unwrap_or(0.0)));
            spacings.push(spacing);
        }
        // A stand-in for a missing link must not set a scale, and a scale of 0 would never let a dual move.
        let sum: f64 = self.first_duals.iter().sum::<f64>().max(instance.step() as f64);
        let clients = self.loads.len() as f64;
        for (client, (dual, spacing)) in self.first_duals.iter().zip(spacings).enumerate() {
            let share = if self.total_load > 0 { self.loads[client] as f64 / self.total_load as f64 } else { 0.0 };
            let of_sum = LOAD_SCALE * share + LEAST_SCALE / clients;
            self.scales.push(dual + SPACING_SCALE * spacing.min(sum) + of_sum * sum);
        }
    }

    /// Begins every node without a warm start from these duals.
    pub fn start_from(&mut self, duals: &[f64]) {
        for (first, &dual) in self.first_duals.iter_mut().zip(duals) {
            *first = dual;
        }
    }

    /// The positions of a client's links in the list of all.
    #[inline]
    pub(super) fn positions(&self, client: Client) -> Range<usize> {
        self.starts[client.index()]..self.starts[client.index() + 1]
    }

    /// A client's listed links, cheapest first, each with what it costs beyond the client's [base](Self::base).
    #[inline]
    pub fn links(&self, client: Client) -> &[Link] {
        &self.links[self.positions(client)]
    }

    /// Whether the sites are chosen by a knapsack on their capacities, and not by limits on their counts.
    pub fn chooses_by_capacity(&self) -> bool {
        self.chooses_by_capacity
    }

    /// Whether all of a client's links are listed.
    pub fn is_complete(&self, client: Client) -> bool {
        self.horizons[client.index()].is_none()
    }

    /// A client's cheapest link to a site that may open.
    #[inline]
    pub fn base(&self, client: Client) -> Cost {
        self.bases[client.index()]
    }

    /// The cost of serving every client by its cheapest link.
    pub fn offset(&self) -> Total {
        self.offset
    }

    /// A client's load, which is 0 without capacities.
    #[inline]
    pub fn load(&self, client: Client) -> Load {
        self.loads[client.index()]
    }

    /// The loads of all clients together.
    pub fn total_load(&self) -> Load {
        self.total_load
    }

    /// A site's capacity, but no more than the total load.
    #[inline]
    pub fn capacity(&self, site: Site) -> Load {
        self.capacities[site.index()]
    }

    /// The least that a site must serve if it is open.
    #[inline]
    pub fn min_load(&self, site: Site) -> Load {
        self.min_loads[site.index()]
    }

    /// Per client: a dual to begin from, above its base.
    pub fn first_duals(&self) -> &[f64] {
        &self.first_duals
    }

    /// About what a plan costs beyond the cheapest links. It is above 0.
    pub fn usual_cost(&self) -> f64 {
        self.scales.iter().sum::<f64>() / 2.0
    }

    /// What the open sites of a prefix lack of holding all clients. It is 0 or less if they do.
    pub(super) fn lacking_capacity(&self, sites: &Sites) -> Load {
        self.total_load - sites.open.iter().map(|&site| self.capacity(site)).sum::<Load>()
    }

    /// The fewest free sites that hold all clients together with the open ones. `None` if all of them do not.
    pub(super) fn fewest_to_hold(&self, sites: &Sites) -> Option<usize> {
        let mut lacking = self.lacking_capacity(sites);
        if lacking <= 0 {
            return Some(0);
        }
        let mut capacities: Vec<Load> = sites.free.iter().map(|&site| self.capacity(site)).collect();
        capacities.sort_unstable();
        let last = capacities.iter().rev().position(|capacity| {
            lacking -= capacity;
            lacking <= 0
        });
        last.map(|last| last + 1)
    }

    /// The clusters of the sites. The first thread that branches on one builds them.
    pub(super) fn dendrogram(&self, instance: &Instance) -> &Dendrogram {
        self.dendrogram.get_or_init(|| Dendrogram::new(instance, &Sites::root(instance).free))
    }
}
