//! An instance as a full matrix of 16-bit or 8-bit costs, shared by all threads.

use model::{Cost, Instance, Site, Total};

use super::kernel::{Block, Bytes, LANES, Loops, MOST_SITES, Words, pack_bytes, unpack_slopes};
use super::steps::Steps;
use crate::grid::Grid;
use crate::relaxation::{Sites, Stop, WarmStart};
use crate::sparse::Lists;

/// With more clients, what they pay towards a site could overflow 32 bits.
const MOST_CLIENTS: usize = 1 << 14;
/// A larger matrix is too far beyond every cache to beat sorted lists.
const MOST_CELLS: usize = 1 << 23;
/// Opening costs on the grid lie within this.
const MOST_OPENING: i64 = 1 << 30;
/// Duals grow as sites close. The grid has room for at least and at most these multiples of the
/// largest one at the root: more room for deep nodes, against a coarser grid.
const HEADROOM: (f64, f64) = (2.0, 16.0);
/// A finer grid gains nothing.
pub(super) const FINEST_SHIFT: i32 = 12;
/// A grid of bytes has room for these multiples of the mean and of the largest dual at the root.
const BYTE_HEADROOM: (f64, f64) = (1.75, 0.85);
/// Bytes halve the cost of a row. They pay while rounding the costs takes less than this share off
/// the root's gap, and one point for each client is less than this share of it.
const BYTE_LOSS: f64 = 0.02;
const BYTE_GRAIN: f64 = 0.8;
/// With fewer clients, rows are too short for that to matter.
const BYTE_CLIENTS: usize = 96;

/// The costs on a grid, and the steps that suit them.
#[derive(Debug)]
pub struct Matrix {
    /// A link that is dearer than its ceiling, or forbidden, is held as the ceiling.
    pub(super) grid: Grid,
    /// The blocks in a row. Clients beyond the last cost nothing.
    pub(super) width: usize,
    rows: Vec<Block>,
    /// The same rows at half the width, if the grid fits bytes.
    bytes: Option<Vec<Block>>,
    pub(super) opening: Vec<i32>,
    pub(super) regime: Regime,
}

/// What the root has shown of the search that a matrix is for.
#[derive(Clone, Debug)]
pub(super) struct Regime {
    pub(super) steps: Steps,
    /// The bound at the root. Steps scale with the gap from it.
    pub(super) bound: Total,
    pub(super) duals: Vec<f32>,
    /// The openness at the root, added up.
    pub(super) open: f32,
    /// It matters far more that a client has a link than what the link costs.
    pub(super) is_covering: bool,
    pub(super) has_all_links: bool,
    /// The steps take this as the price of a limit on the count, and do not look for the best.
    pub(super) toll: Option<Cost>,
}

pub(super) fn largest(duals: &[f32]) -> f64 {
    duals.iter().copied().fold(1.0, f32::max).into()
}

impl Matrix {
    /// Whether the instance is small enough.
    pub fn fits(instance: &Instance) -> bool {
        let (sites, clients) = (instance.site_count(), instance.client_count());
        sites <= MOST_SITES && clients <= MOST_CLIENTS && sites * clients <= MOST_CELLS
    }

    /// Scales the costs to 16 bits, to suit the tightened `root`. `None` if they do not fit, or if stopped.
    pub fn new(instance: &Instance, lists: &Lists, root: &WarmStart, root_bound: Total, stop: Stop) -> Option<Self> {
        if !Self::fits(instance) {
            return None;
        }
        let (mut dearest, mut links) = (0, 0);
        for client in instance.clients().take_while(|_| !stop()) {
            let base = lists.grid().base(client);
            instance.for_each_link(client, |link| (dearest, links) = (dearest.max(link.cost - base), links + 1));
        }
        let has_all_links = links == instance.site_count() * instance.client_count();
        let dearest = if has_all_links { dearest as f64 } else { f64::INFINITY };
        let range = dearest.clamp(HEADROOM.0 * largest(&root.duals), HEADROOM.1 * largest(&root.duals));
        // Exact costs are worth more than the headroom beyond the least.
        let exact = Grid::shift_for(HEADROOM.0 * largest(&root.duals), i16::MAX.into()) >= 0;
        let shift = Grid::shift_for(range, i16::MAX.into()).clamp(if exact { 0 } else { i32::MIN }, FINEST_SHIFT);
        let (open, is_covering) = (root.openness.iter().sum(), lists.is_covering(root));
        let (steps, duals) = (Steps::suited_to(open, is_covering), root.duals.clone());
        let regime = Regime { steps, bound: root_bound, duals, open, is_covering, has_all_links, toll: None };
        Self::scaled(instance, lists.grid(), shift, regime, stop)
    }

    /// The costs times 2^`shift`, above the base of this grid.
    pub(super) fn scaled(instance: &Instance, grid: &Grid, shift: i32, regime: Regime, stop: Stop) -> Option<Self> {
        let grid = grid.rescaled(instance, shift, i16::MAX.into());
        let opening = |site: Site| grid.opening(instance.opening_cost(site), MOST_OPENING);
        if Sites::root(instance).free.into_iter().any(|site| opening(site) < -MOST_OPENING) {
            return None;
        }
        let opening = instance.sites().map(|site| opening(site).max(-MOST_OPENING) as i32).collect();

        let width = instance.client_count().div_ceil(LANES);
        let mut rows = vec![Block([i16::MAX; LANES]); instance.site_count() * width];
        for client in instance.clients().take_while(|_| !stop()) {
            let (block, lane) = (client.index() / LANES, client.index() % LANES);
            instance.for_each_link(client, |link| {
                rows[link.site.index() * width + block].0[lane] = grid.link(client, link.cost) as i16;
            });
        }
        (!stop()).then_some(Self { grid, width, rows, bytes: None, opening, regime })
    }

    /// The same costs in bytes, if that pays for a root gap of `gap`. With no gap given, in any case.
    pub fn in_bytes(&self, instance: &Instance, gap: Option<f64>) -> Option<Self> {
        let clients = instance.client_count() as f64;
        let mean = self.regime.duals.iter().map(|&dual| f64::from(dual)).sum::<f64>() / clients;
        let range = (BYTE_HEADROOM.0 * mean).max(BYTE_HEADROOM.1 * largest(&self.regime.duals));
        // At most seven bits go, so that what was at the ceiling stays there.
        let shift = Grid::shift_for(range, u8::MAX.into()).clamp(self.grid.shift() - 7, self.grid.shift());
        let (grid, coarser) = (self.grid.rescaled(instance, shift, u8::MAX.into()), self.grid.shift() - shift);
        let point = 1.0 / grid.points_per_unit();
        let loss = (point - instance.step() as f64).max(0.0) / 2.0;
        let pays = |gap: f64| clients * loss <= BYTE_LOSS * gap && clients * point <= BYTE_GRAIN * gap;
        let is_graded = self.regime.has_all_links && !self.regime.is_covering;
        if gap.is_some_and(|gap| !is_graded || instance.client_count() < BYTE_CLIENTS || !pays(gap)) {
            return None;
        }

        let (width, ceiling) = (self.width.next_multiple_of(2), i16::from(u8::MAX));
        let mut rows = vec![Block([ceiling; LANES]); instance.site_count() * width];
        for (row, wide) in rows.chunks_mut(width).zip(self.rows.chunks(self.width)) {
            let costs = bytemuck::cast_slice_mut::<_, i16>(row).iter_mut().zip(bytemuck::cast_slice::<_, i16>(wide));
            costs.for_each(|(cost, wide)| *cost = (wide >> coarser).min(ceiling));
        }
        let mut bytes = vec![Block::default(); rows.len() / 2];
        pack_bytes(&rows, &mut bytes);
        let opening = self.opening.iter().map(|cost| cost >> coarser).collect();
        Some(Self { grid, width, rows, bytes: Some(bytes), opening, regime: self.regime.clone() })
    }

    /// The bits of a cost.
    pub fn bits(&self) -> u32 {
        if self.bytes.is_some() { 8 } else { 16 }
    }

    pub(super) fn ceiling(&self) -> i16 {
        self.grid.ceiling() as i16
    }

    pub(super) fn row(&self, site: Site) -> &[Block] {
        &self.rows[site.index() * self.width..][..self.width]
    }

    /// The work of one pass over so many rows.
    pub(super) fn work_of(&self, rows: usize) -> u64 {
        (rows * (self.width * self.bits() as usize / 16 + 2) / 2) as u64
    }

    /// [`Loops::gains`] over these rows. `spare` is as wide as the duals.
    #[inline(always)]
    pub(super) fn gains(
        &self,
        loops: impl Loops,
        sites: &[Site],
        duals: &[Block],
        spare: &mut [Block],
        gains: &mut [i32],
    ) {
        let Some(bytes) = &self.bytes else { return loops.gains::<Words>(&self.rows, sites, duals, gains) };
        let packed = &mut spare[..self.width / 2];
        pack_bytes(duals, packed);
        loops.gains::<Bytes>(bytes, sites, packed, gains);
    }

    /// [`Loops::slopes`] over these rows, right after [`gains`](Self::gains) with the same duals and `spare`.
    #[inline(always)]
    pub(super) fn slopes(
        &self,
        loops: impl Loops,
        weighted: &[u32],
        duals: &[Block],
        spare: &mut [Block],
        slopes: &mut [Block],
    ) {
        let Some(bytes) = &self.bytes else { return loops.slopes::<Words>(&self.rows, weighted, duals, slopes) };
        let (packed, packed_slopes) = spare.split_at_mut(self.width / 2);
        loops.slopes::<Bytes>(bytes, weighted, packed, packed_slopes);
        unpack_slopes(packed_slopes, slopes);
    }
}
