//! The links that matter, sorted, on a grid that is fine enough to be exact. All threads share them.
//!
//! On a map each client's dual reaches a few dozen of thousands of sites. Listing little more than those keeps memory
//! and every pass in proportion to the clients, and not to all pairs.

use model::{Client, Cost, Instance, Link};

use crate::grid::CostGrid;
use crate::relaxation::{Stop, WarmStart};
use crate::sites::Sites;
use crate::sorted::SortedLinks;

/// A client keeps from so many to so many times the links that its dual reaches, and a few more: room
/// for duals to grow and for local search, against memory. Nodes fetch more when they must.
const LEAST_DEPTH: f64 = 1.5;
const MOST_DEPTH: f64 = 3.0;
const SPARE_LINKS: usize = 8;
/// The lists get shallower as they outgrow so many links in all.
const MANY_LINKS: f64 = 4e6;
/// However many links are reached, the depth adds no more than so many.
const MOST_SPARE: f64 = 4e6;
/// What all clients together can pay towards one site stays within this, and so do opening costs.
const MOST_GAIN: i64 = 1 << 61;
/// A grid with a larger shift than this gains nothing.
const FINEST_SHIFT: i32 = 16;
/// The spare powers of two between the duals at the root and the grid's maximum, where precision allows.
const HEADROOM: i32 = 8;
/// A client's scale is its own dual plus this share of the mean, so that none is left unable to move.
const EVEN_SCALE: f64 = 0.25;
/// An instance is set covering in disguise if the links that clients pay along cost less than this
/// share of their duals.
const COVERING_SHARE: f64 = 0.05;

/// Every client's cheapest links, and duals to start from.
#[derive(Clone, Debug)]
pub struct CostLists {
    pub(super) sorted: SortedLinks,
    pub(super) grid: CostGrid,
    /// Per site: its opening cost on the grid.
    pub(super) opening: Vec<i64>,
    /// Per client: the dual that the lists were made for, on the grid.
    pub(super) first_duals: Vec<i64>,
    /// Per client: the size of its costs beside other clients'. Its steps scale with it, as a diagonal preconditioner.
    pub(super) scales: Vec<f32>,
}

impl CostLists {
    /// Chooses a grid and the depth of the lists to suit these duals, on so many threads. `cheapest` has each client's
    /// cheapest link to a site that may open. `None` if stopped.
    pub fn new(
        instance: &Instance,
        cheapest: &[Link],
        sorted: SortedLinks,
        duals: &[Cost],
        threads: usize,
        stop: Stop,
    ) -> Option<Self> {
        let base: Vec<Cost> = cheapest.iter().map(|link| link.cost).collect();
        let subsidy = Sites::root(instance).free.iter().map(|&site| -instance.opening_cost(site)).max().unwrap_or(0);
        let range = duals.iter().zip(&base).map(|(dual, base)| dual - base).fold(subsidy, Cost::max);
        let maximum = MOST_GAIN / instance.client_count() as i64;
        let largest_shift = CostGrid::shift_for(range as f64, maximum);
        let shift = (largest_shift - HEADROOM).clamp(largest_shift.min(0), FINEST_SHIFT);
        Self::on_grid(instance, CostGrid::new(instance, base.into(), shift, maximum), sorted, duals, threads, stop)
    }

    /// Chooses the depth of the lists to suit these duals, on a given grid. `None` if stopped.
    pub fn on_grid(
        instance: &Instance,
        grid: CostGrid,
        mut sorted: SortedLinks,
        duals: &[Cost],
        threads: usize,
        stop: Stop,
    ) -> Option<Self> {
        let reaches = sorted.reaches(duals, threads, stop)?;
        let reached = reaches.iter().sum::<usize>().max(1) as f64;
        let times = (MANY_LINKS / reached).clamp(LEAST_DEPTH, MOST_DEPTH).min(1.0 + MOST_SPARE / reached);
        let depths: Vec<usize> = reaches.iter().map(|&reach| (times * reach as f64) as usize + SPARE_LINKS).collect();
        sorted.resize_all(&depths, threads, stop)?;

        let opening = |site| grid.opening(instance.opening_cost(site), MOST_GAIN).max(-MOST_GAIN);
        let opening = instance.sites().map(opening).collect();
        let first_duals: Vec<i64> = instance.clients().map(|client| grid.link(client, duals[client.index()])).collect();
        let sum: f64 = first_duals.iter().map(|&dual| dual as f64).sum();
        let mean = (sum / first_duals.len() as f64).max(grid.points_per_unit());
        let scales = first_duals.iter().map(|&dual| (dual as f64 + EVEN_SCALE * mean) as f32).collect();
        Some(Self { sorted, grid, opening, first_duals, scales })
    }

    /// A copy in which every client has at least `depth` links, or all. `None` if stopped.
    pub fn deepened(&self, depth: usize, stop: Stop) -> Option<Self> {
        let mut copy = self.clone();
        copy.sorted.deepen_all(depth, 1, stop)?;
        Some(copy)
    }

    /// The listed links.
    pub fn sorted(&self) -> &SortedLinks {
        &self.sorted
    }

    /// The grid on which bounds along these lists are summed.
    pub fn grid(&self) -> &CostGrid {
        &self.grid
    }

    /// Per site: its opening cost on the grid.
    pub fn opening(&self) -> &[i64] {
        &self.opening
    }

    /// Each link that the duals of `root` reach, as its cost and its client's dual above the base.
    fn reached<'a>(&'a self, root: &'a WarmStart) -> impl Iterator<Item = (f64, f64)> + 'a {
        root.duals.iter().enumerate().flat_map(move |(j, &dual)| {
            let client = Client::new(j);
            let costs = self.sorted.links(client).iter().map(move |link| (link.cost - self.grid.base(client)) as f64);
            costs.map(move |cost| (cost, f64::from(dual))).take_while(|(cost, dual)| cost < dual)
        })
    }

    /// How many links the duals of `root` reach.
    pub fn reached_links(&self, root: &WarmStart) -> usize {
        self.reached(root).count()
    }

    /// Whether it matters far more that a client has a link than what the link costs.
    pub(crate) fn is_covering(&self, root: &WarmStart) -> bool {
        let (mut costs, mut duals) = (0.0, 0.0);
        for (cost, dual) in self.reached(root) {
            costs += cost.max(0.0);
            duals += dual;
        }
        costs < COVERING_SHARE * duals
    }
}
