//! The working set of one round: for each site, just the links along which a client may come to pay during it.
//!
//! Each dual is kept in a box for the round, so the steps never look at any other link. The round also has a grid of
//! its own, as fine as those boxes allow. Costs are only ever rounded down onto it, so its bounds are true ones.

use std::ops::Range;

use model::{Client, Cost, Instance, Load, Site, Total};

use super::node::KnapsackNode;
use super::tables::RuleTables;
use crate::meter::count_links_visited;
use crate::sites::Decision;

/// All duals together stay below 2 to this power on the grid.
const DUAL_BITS: f64 = 48.0;
/// A certificate takes no finer grid.
const FINEST_SHIFT: i32 = 16;
/// No dual goes beyond this, in the instance's unit.
const LARGEST_DUAL: f64 = 1e24;
/// In one round a dual moves by at most so many times its size and its scale.
const FARTHEST_MOVE: f64 = 2.0;
/// A dual's steps scale with its client's scale, and with this share of the dual itself.
const DUAL_SCALE: f64 = 0.69;
/// A client's links are listed up to this share of that scale above its dual.
const SPARE_REACH: f64 = 0.042;

/// A link, as its site sees it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct WorkingLink {
    /// On the grid, above the client's base.
    pub(super) cost: i64,
    pub(super) client: u32,
    /// Its position in the tables.
    pub(super) position: u32,
}

/// The same link for estimates, with its client's load.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct RoughLink {
    pub(super) cost: f32,
    pub(super) load: f32,
    pub(super) client: u32,
}

/// A site that is free or open.
#[derive(Clone, Debug, Default)]
pub(super) struct WorkingSite {
    pub(super) site: Site,
    /// The positions of its links.
    pub(super) links: Range<usize>,
    /// Its opening cost on the grid, or 0 if that is paid.
    pub(super) opening: i64,
    /// What its capacity leaves for clients that it has not been given.
    pub(super) room: Load,
    /// What those must bring at least.
    pub(super) lack: Load,
}

/// The range of a client's dual in this round, and the scale of its steps. All are 0 for one that has its site.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct DualBox {
    pub(super) low: f64,
    pub(super) high: f64,
    pub(super) scale: f64,
}

/// The sites, the links and the grid of one round.
#[derive(Debug, Default)]
pub(super) struct WorkingSet {
    /// The free sites by their places, and then the open ones.
    pub(super) sites: Vec<WorkingSite>,
    pub(super) free_count: usize,
    /// Per site of the instance that is not closed: its place here.
    pub(super) places: Vec<u32>,
    /// One site's links after another's.
    pub(super) links: Vec<WorkingLink>,
    pub(super) rough_links: Vec<RoughLink>,
    /// Per client.
    pub(super) boxes: Vec<DualBox>,
    /// The scales of the boxes, added up. It is above 0.
    pub(super) scale: f64,
    /// One unit of the instance is 2^shift points.
    pub(super) shift: i32,
    /// That power of two.
    pub(super) points: f64,
    /// No cost on the grid is above this.
    pub(super) largest: i64,
    /// What every plan of the node pays: the bases, the open sites, and the links of clients that have their sites.
    pub(super) paid: Total,
    /// The links that were found, each with the place of its site, and with its cost not yet on the grid.
    found: Vec<(u32, WorkingLink)>,
    /// Per site of the instance that is not closed: whether it is open and has room for all. Nobody pays more than it
    /// asks.
    is_unlimited: Vec<bool>,
}

impl WorkingSet {
    /// Builds the working set around the node's duals, and moves those into their boxes. Returns the counted work, or
    /// `None` if some client has no link left.
    pub(super) fn build(&mut self, instance: &Instance, tables: &RuleTables, node: &mut KnapsackNode) -> Option<u64> {
        self.list_sites(tables, node);
        self.paid = tables.offset + node.sites.paid(instance);
        self.boxes.clear();
        self.found.clear();
        let mut visited = 0;
        for client in instance.clients() {
            let dual_box = match node.server(client) {
                Some(site) => {
                    self.paid += Total::from(instance.cost(site, client)? - tables.base(client));
                    DualBox::default()
                }
                None => {
                    if tables.may_strand {
                        node.some_server(instance, tables, client)?;
                    }
                    self.find_links(tables, node, client, &mut visited)
                }
            };
            node.duals[client.index()] = node.duals[client.index()].max(dual_box.low).min(dual_box.high);
            self.boxes.push(dual_box);
        }
        count_links_visited(visited);
        self.scale = self.boxes.iter().map(|dual_box| dual_box.scale).sum::<f64>().max(1.0);
        self.choose_grid(instance, &node.sites.free);
        self.sort_links(tables);
        Some(2 * visited as u64 + 4 * self.found.len() as u64 + 20 * self.boxes.len() as u64)
    }

    fn list_sites(&mut self, tables: &RuleTables, node: &KnapsackNode) {
        self.places.resize(node.states.len(), 0);
        self.is_unlimited.resize(node.states.len(), false);
        self.free_count = node.sites.free.len();
        self.sites.clear();
        for &site in node.sites.free.iter().chain(&node.sites.open) {
            self.places[site.index()] = self.sites.len() as u32;
            self.is_unlimited[site.index()] = !tables.heeds_min_loads
                && node.states[site.index()] == Decision::Open
                && tables.capacity(site) == tables.total_load;
            let taken = node.taken[site.index()];
            let lack = if tables.heeds_min_loads { tables.min_load(site) - taken } else { 0 };
            self.sites.push(WorkingSite { site, links: 0..0, opening: 0, room: tables.capacity(site) - taken, lack });
        }
    }

    /// Finds the links that a client's dual may come to reach, and returns its box.
    fn find_links(&mut self, tables: &RuleTables, node: &KnapsackNode, client: Client, visited: &mut usize) -> DualBox {
        let (horizon, positions) = (tables.horizons[client.index()], tables.positions(client));
        let horizon = horizon.map_or(LARGEST_DUAL, rounded_down);
        let mut live =
            positions.clone().filter(|&position| node.is_live(position, tables.links[position].site)).peekable();
        let cheapest = live.peek().map_or(horizon, |&position| rounded_down(tables.links[position].cost));
        // Only a least load makes a site want a client that pays nothing, and then it may want any.
        let dual = node.duals[client.index()].max(if tables.heeds_min_loads { -LARGEST_DUAL } else { cheapest });
        let scale = tables.scales[client.index()] + DUAL_SCALE * dual.abs();
        let farthest = FARTHEST_MOVE * (dual.abs() + scale);
        let low = if tables.heeds_min_loads { dual - farthest } else { cheapest };
        let mut dual_box = DualBox { low, high: horizon.min(dual + farthest), scale };

        let reach = if tables.heeds_min_loads { f64::INFINITY } else { dual + SPARE_REACH * scale };
        // Comparing whole costs saves a conversion for each link.
        let (reach, mut end) = (reach as Cost, positions.end);
        for position in live {
            let link = tables.links[position];
            if link.cost <= reach {
                let place = self.places[link.site.index()];
                self.found.push((
                    place,
                    WorkingLink { cost: link.cost, client: client.index() as u32, position: position as u32 },
                ));
                self.sites[place as usize].links.end += 1;
            }
            if link.cost > reach || self.is_unlimited[link.site.index()] {
                (dual_box.high, end) = (dual_box.high.min(rounded_down(link.cost)), position);
                break;
            }
        }
        *visited += end - positions.start;
        dual_box
    }

    fn choose_grid(&mut self, instance: &Instance, free: &[Site]) {
        let duals: f64 = self.boxes.iter().map(|dual_box| dual_box.high.abs().max(dual_box.low.abs())).sum();
        let subsidies: f64 = free.iter().map(|&site| -(instance.opening_cost(site).min(0) as f64)).sum();
        self.shift = ((DUAL_BITS - (duals + subsidies + 1.0).log2()).floor() as i32).clamp(-62, FINEST_SHIFT);
        (self.points, self.largest) = (2f64.powi(self.shift), 1 << 49);
        for (place, &site) in free.iter().enumerate() {
            self.sites[place].opening = self.on_grid(instance.opening_cost(site));
        }
    }

    /// Puts the links that were found in the order of their sites.
    fn sort_links(&mut self, tables: &RuleTables) {
        let mut start = 0;
        for site in &mut self.sites {
            (site.links, start) = (start..start, start + site.links.end);
        }
        self.links.resize(start, WorkingLink::default());
        self.rough_links.resize(start, RoughLink::default());
        for &(place, WorkingLink { cost, client, position }) in &self.found {
            let cost = self.on_grid(cost);
            let links = &mut self.sites[place as usize].links;
            self.links[links.end] = WorkingLink { cost, client, position };
            self.rough_links[links.end] =
                RoughLink { cost: cost as f32, load: tables.loads[client as usize] as f32, client };
            links.end += 1;
        }
    }

    /// A cost on the grid, rounded down.
    #[inline]
    pub(super) fn on_grid(&self, cost: Cost) -> i64 {
        (if self.shift >= 0 { cost.min(self.largest >> self.shift) << self.shift } else { cost >> -self.shift })
            .min(self.largest)
    }

    /// The least whole cost that a sum on the grid proves.
    pub(super) fn bound(&self, sum: Total) -> Total {
        self.paid - if self.shift >= 0 { -sum >> self.shift } else { -sum << -self.shift }
    }

    /// The largest sum on the grid that leaves room for a plan of at most this cost.
    pub(super) fn limit(&self, cost: Total) -> Total {
        if self.shift >= 0 { (cost - self.paid) << self.shift } else { (cost - self.paid) >> -self.shift }
    }
}

/// A cost of 0 or more as a float that is no larger.
#[inline]
fn rounded_down(cost: Cost) -> f64 {
    if cost < 1 << f64::MANTISSA_DIGITS { cost as f64 } else { (cost as f64).next_down() }
}
