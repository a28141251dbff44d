//! The links that matter, sorted, on a grid fine enough to be exact. Shared by all threads.

use model::{Client, Cost, Instance, Link};

use crate::grid::Grid;
use crate::relaxation::{Sites, Stop, WarmStart};
use crate::sorted::SortedLinks;

/// A client keeps from so many to so many times the links that its dual reaches, and a few more: room
/// for duals to grow and for local search, against memory. Nodes fetch more when they must.
const DEPTH: (f64, f64) = (1.5, 3.0);
const SPARE_LINKS: usize = 8;
/// The lists get shallower as they outgrow so many links in all.
const MANY_LINKS: f64 = 4e6;
/// What all clients together can pay towards one site stays within this, and so do opening costs.
pub(super) const MOST_GAIN: i64 = 1 << 61;
/// Duals finer than this fraction of a unit gain nothing.
const FINEST_SHIFT: i32 = 16;
/// Spare powers of two between the duals at the root and the ceiling, where precision allows.
const HEADROOM: i32 = 8;
/// A client's scale is its own dual plus this share of the mean, so that none is left unable to move.
const EVEN_SCALE: f64 = 0.25;
/// An instance is set covering in disguise if the links that clients pay along cost less than this
/// share of what they pay.
const COVERING_SHARE: f64 = 0.05;

/// Every client's cheapest links, and duals to start from.
#[derive(Clone, Debug)]
pub struct Lists {
    pub(super) sorted: SortedLinks,
    pub(super) grid: Grid,
    /// Per site, on the grid.
    pub(super) opening: Vec<i64>,
    /// Per client, on the grid: the dual that the lists were made for.
    pub(super) start: Vec<i64>,
    /// Per client: the size of its costs against other clients'. Its steps scale with it.
    pub(super) scales: Vec<f32>,
}

impl Lists {
    /// Chooses a grid and the depth of the lists to suit these duals, on so many threads. `None` if stopped.
    pub fn new(
        instance: &Instance,
        cheapest: &[Link],
        sorted: SortedLinks,
        duals: &[Cost],
        threads: usize,
        stop: Stop,
    ) -> Option<Self> {
        let base: Vec<Cost> = cheapest.iter().map(|link| link.cost).collect();
        let negative = Sites::root(instance).free.iter().map(|&site| -instance.opening_cost(site)).max().unwrap_or(0);
        let needed = duals.iter().zip(&base).map(|(dual, base)| dual - base).fold(negative, Cost::max);
        let ceiling = MOST_GAIN / instance.client_count() as i64;
        let fitting = Grid::shift_for(needed as f64, ceiling);
        let shift = (fitting - HEADROOM).clamp(fitting.min(0), FINEST_SHIFT);
        Self::on_grid(instance, Grid::new(instance, base.into(), shift, ceiling), sorted, duals, threads, stop)
    }

    /// As [`new`](Self::new), on a given grid.
    pub fn on_grid(
        instance: &Instance,
        grid: Grid,
        mut sorted: SortedLinks,
        duals: &[Cost],
        threads: usize,
        stop: Stop,
    ) -> Option<Self> {
        let reaches = sorted.reaches(duals, threads, stop)?;
        let times = (MANY_LINKS / reaches.iter().sum::<usize>().max(1) as f64).clamp(DEPTH.0, DEPTH.1);
        let depths: Vec<usize> = reaches.iter().map(|&reach| (times * reach as f64) as usize + SPARE_LINKS).collect();
        sorted.resize_all(&depths, threads, stop)?;

        let opening = |site| grid.opening(instance.opening_cost(site), MOST_GAIN).max(-MOST_GAIN);
        let start: Vec<i64> = instance.clients().map(|client| grid.link(client, duals[client.index()])).collect();
        let mean =
            (start.iter().map(|&dual| dual as f64).sum::<f64>() / start.len() as f64).max(grid.points_per_unit());
        let scale = |client: Client| (start[client.index()] as f64 + EVEN_SCALE * mean) as f32;
        let scales = instance.clients().map(scale).collect();
        Some(Self { opening: instance.sites().map(opening).collect(), sorted, grid, start, scales })
    }

    /// A copy in which every client has at least `depth` links, or all. `None` if stopped.
    pub fn deepened(&self, depth: usize, stop: Stop) -> Option<Self> {
        let mut copy = self.clone();
        copy.sorted.deepen_all(depth, 1, stop)?;
        Some(copy)
    }

    /// The links.
    pub fn sorted(&self) -> &SortedLinks {
        &self.sorted
    }

    /// The grid.
    pub fn grid(&self) -> &Grid {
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
        let (costs, duals) =
            self.reached(root).fold((0.0, 0.0), |sums, link| (sums.0 + link.0.max(0.0), sums.1 + link.1));
        costs < COVERING_SHARE * duals
    }
}
