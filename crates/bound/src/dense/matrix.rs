//! An instance as a full matrix of 16-bit costs, shared by all threads.

use model::{Instance, Site, Total};

use super::kernel::{Block, LANES};
use super::steps::Steps;
use crate::grid::Grid;
use crate::relaxation::{Sites, Stop, WarmStart};
use crate::sparse::Lists;

/// The largest cost on the grid. A dearer or forbidden link is held as this.
pub(super) const CEILING: i16 = i16::MAX;
/// With more clients, what they pay towards a site could overflow 32 bits.
const MOST_CLIENTS: usize = 1 << 14;
/// A larger matrix is too far beyond every cache to beat sorted lists.
const MOST_CELLS: usize = 16_777_216;
/// Opening costs on the grid lie within this.
const MOST_OPENING: i64 = 1 << 30;
/// Duals grow as sites close. The grid has room for at least and at most these multiples of the
/// largest one at the root: more room for deep nodes, against a coarser grid.
const HEADROOM: (f64, f64) = (2.0, 16.0);
/// A finer grid gains nothing.
const FINEST_SHIFT: i32 = 12;

/// The costs on a grid of 15 bits, and the steps that suit them.
#[derive(Debug)]
pub struct Matrix {
    pub(super) grid: Grid,
    /// The blocks in a row. Clients beyond the last cost nothing.
    pub(super) width: usize,
    pub(super) rows: Vec<Block>,
    pub(super) opening: Vec<i32>,
    pub(super) steps: Steps,
    /// The bound at the root. Steps scale with the gap from it.
    pub(super) root_bound: Total,
    pub(super) root_duals: Vec<f32>,
}

impl Matrix {
    /// Whether the instance is small enough.
    pub fn fits(instance: &Instance) -> bool {
        instance.client_count() <= MOST_CLIENTS && instance.site_count() * instance.client_count() <= MOST_CELLS
    }

    /// Scales the costs to suit the tightened `root`. `None` if they do not fit, or if stopped.
    pub fn new(instance: &Instance, lists: &Lists, root: &WarmStart, root_bound: Total, stop: Stop) -> Option<Self> {
        if !Self::fits(instance) {
            return None;
        }
        let largest_dual = f64::from(root.duals.iter().copied().fold(1.0, f32::max));
        let (mut dearest, mut links) = (0, 0);
        for client in instance.clients().take_while(|_| !stop()) {
            let base = lists.grid().base(client);
            instance.for_each_link(client, |link| (dearest, links) = (dearest.max(link.cost - base), links + 1));
        }
        let all_allowed = links == instance.site_count() * instance.client_count();
        let dearest = if all_allowed { dearest as f64 } else { f64::INFINITY };
        let range = dearest.clamp(HEADROOM.0 * largest_dual, HEADROOM.1 * largest_dual);
        let shift = Grid::shift_for(range, CEILING.into()).min(FINEST_SHIFT);
        let grid = lists.grid().rescaled(instance, shift, CEILING.into());

        let opening = |site: Site| grid.opening(instance.opening_cost(site), MOST_OPENING);
        if Sites::root(instance).free.into_iter().any(|site| opening(site) < -MOST_OPENING) {
            return None;
        }
        let opening = instance.sites().map(|site| opening(site).max(-MOST_OPENING) as i32).collect();

        let width = instance.client_count().div_ceil(LANES);
        let mut rows = vec![Block([CEILING; LANES]); instance.site_count() * width];
        for client in instance.clients().take_while(|_| !stop()) {
            let (block, lane) = (client.index() / LANES, client.index() % LANES);
            instance.for_each_link(client, |link| {
                rows[link.site.index() * width + block].0[lane] = grid.link(client, link.cost) as i16;
            });
        }
        let covering = lists.is_covering(root);
        let steps = Steps::suited_to(root.openness.iter().sum(), covering);
        (!stop()).then(|| Self { grid, width, rows, opening, steps, root_bound, root_duals: root.duals.clone() })
    }

    /// The most that rounding can take off a bound, in the instance's unit.
    pub fn rounding(&self) -> f64 {
        if self.grid.is_exact() { 0.0 } else { (self.width * LANES) as f64 / self.grid.points_per_unit() }
    }

    pub(super) fn row(&self, site: Site) -> &[Block] {
        &self.rows[site.index() * self.width..][..self.width]
    }
}
