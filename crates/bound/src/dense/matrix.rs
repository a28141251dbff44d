//! An instance as a full matrix of 16-bit or 8-bit costs, shared by all threads.
//!
//! A pass over the matrix runs at the speed of the cache that holds it, so narrower costs are faster. Only the links
//! that a dual can reach need to be told apart, so the grid is scaled to the duals at the root, and dearer links are
//! cut off.

use model::{Cost, Instance, Site, Total};

use super::kernel::{Block, ByteCells, LANES, MOST_SITES, ShortCells, VectorLoops, pack_bytes, unpack_slopes};
use super::steps::{StepParameters, StepTuning};
use crate::grid::CostGrid;
use crate::meter::count_links_visited;
use crate::relaxation::{Stop, WarmStart};
use crate::sites::Sites;
use crate::sparse::CostLists;

/// With more clients, what they pay towards a site could overflow 32 bits.
const MOST_CLIENTS: usize = 1 << 14;
/// A larger matrix is too far beyond every cache to beat sorted lists.
const MOST_CELLS: usize = 1 << 23;
/// Opening costs on the grid lie within this.
const MOST_OPENING: i64 = 1 << 30;
/// Duals grow as sites close, so the grid has room for at least this multiple of the largest one at the root.
const LEAST_HEADROOM: f64 = 2.0;
/// It has room for at most this multiple: more room for deep nodes, against a coarser grid.
const MOST_HEADROOM: f64 = 16.0;
/// A grid with a larger shift than this gains nothing.
pub(super) const FINEST_SHIFT: i32 = 12;
/// A grid of bytes has room for this multiple of the mean dual at the root.
const BYTE_HEADROOM_OF_MEAN: f64 = 1.75;
/// It also has room for this multiple of the largest one.
const BYTE_HEADROOM_OF_LARGEST: f64 = 0.85;
/// Bytes halve the cost of a row. They pay while rounding the costs takes less than this share off the root's gap.
const BYTE_LOSS: f64 = 0.02;
/// One grid point for each client must also be less than this share of the root's gap.
const BYTE_GRAIN: f64 = 0.8;
/// With fewer clients than this, rows are too short for bytes to gain anything.
const BYTE_CLIENTS: usize = 96;

/// The costs on a grid, and the steps that suit them.
#[derive(Debug)]
pub struct CostMatrix {
    /// The grid. A link that is dearer than its maximum, or forbidden, is held as the maximum.
    pub(super) grid: CostGrid,
    /// The blocks in a row. Clients beyond the last cost nothing.
    pub(super) width: usize,
    /// A row of serving costs for each site.
    rows: Vec<Block>,
    /// The same rows at half the width, if the grid fits bytes.
    bytes: Option<Vec<Block>>,
    /// Per site: its opening cost on the grid.
    pub(super) opening: Vec<i32>,
    pub(super) profile: RootProfile,
}

/// What the root has shown of the search that a matrix is for.
#[derive(Clone, Debug)]
pub(super) struct RootProfile {
    /// The steps that suit the search.
    pub(super) steps: StepParameters,
    /// The bound at the root. Steps scale with the gap from it.
    pub(super) bound: Total,
    /// The duals at the root, as in a [`WarmStart`]. A node without a warm start begins from them.
    pub(super) duals: Vec<f32>,
    /// The openness at the root, added up: about the number of sites that open.
    pub(super) total_openness: f32,
    /// Whether it matters far more that a client has a link than what the link costs.
    pub(super) is_covering: bool,
    /// Whether every site can serve every client.
    pub(super) has_all_links: bool,
    /// A multiplier on the count that the steps take as it is, in place of looking for the best.
    pub(super) fixed_multiplier: Option<Cost>,
}

/// The largest dual, and at least 1.
pub(super) fn largest(duals: &[f32]) -> f64 {
    duals.iter().copied().fold(1.0, f32::max).into()
}

impl CostMatrix {
    /// Whether the instance is small enough to be held as a matrix.
    pub fn fits(instance: &Instance) -> bool {
        let (sites, clients) = (instance.site_count(), instance.client_count());
        sites <= MOST_SITES && clients <= MOST_CLIENTS && sites * clients <= MOST_CELLS
    }

    /// Scales the costs to 16 bits, to suit the tightened `root`. `None` if they do not fit, or if stopped.
    pub fn new(
        instance: &Instance,
        lists: &CostLists,
        root: &WarmStart,
        root_bound: Total,
        tuning: &StepTuning,
        stop: Stop,
    ) -> Option<Self> {
        if !Self::fits(instance) {
            return None;
        }
        let mut dearest = 0;
        let mut links = 0;
        for client in instance.clients() {
            if stop() {
                return None;
            }
            let base = lists.grid().base(client);
            count_links_visited(instance.site_count());
            instance.for_each_link(client, |link| {
                dearest = dearest.max(link.cost - base);
                links += 1;
            });
        }
        let has_all_links = links == instance.site_count() * instance.client_count();
        let dearest = if has_all_links { dearest as f64 } else { f64::INFINITY };
        let least_range = LEAST_HEADROOM * largest(&root.duals);
        let range = dearest.clamp(least_range, MOST_HEADROOM * largest(&root.duals));
        // Exact costs are worth more than the headroom beyond the least.
        let can_be_exact = CostGrid::shift_for(least_range, i16::MAX.into()) >= 0;
        let coarsest_shift = if can_be_exact { 0 } else { i32::MIN };
        let shift = CostGrid::shift_for(range, i16::MAX.into()).clamp(coarsest_shift, FINEST_SHIFT);

        let total_openness = root.openness.iter().sum();
        let is_covering = lists.is_covering(root);
        let profile = RootProfile {
            steps: tuning.suited_to(total_openness, is_covering),
            bound: root_bound,
            duals: root.duals.clone(),
            total_openness,
            is_covering,
            has_all_links,
            fixed_multiplier: None,
        };
        Self::scaled(instance, lists.grid(), shift, profile, stop)
    }

    /// The matrix of the costs above this grid's bases, times 2^`shift`. `None` if they do not fit, or if stopped.
    pub(super) fn scaled(
        instance: &Instance,
        grid: &CostGrid,
        shift: i32,
        profile: RootProfile,
        stop: Stop,
    ) -> Option<Self> {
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
            count_links_visited(instance.site_count());
            instance.for_each_link(client, |link| {
                rows[link.site.index() * width + block].0[lane] = grid.link(client, link.cost) as i16;
            });
        }
        (!stop()).then_some(Self { grid, width, rows, bytes: None, opening, profile })
    }

    /// The same costs in bytes, unless that does not pay for a root gap of `gap`. With no gap given, in any case.
    pub fn in_bytes(&self, instance: &Instance, gap: Option<f64>) -> Option<Self> {
        let clients = instance.client_count() as f64;
        let mean = self.profile.duals.iter().map(|&dual| f64::from(dual)).sum::<f64>() / clients;
        let range = (BYTE_HEADROOM_OF_MEAN * mean).max(BYTE_HEADROOM_OF_LARGEST * largest(&self.profile.duals));
        // At most seven bits go, so that what was at the maximum stays there.
        let shift = CostGrid::shift_for(range, u8::MAX.into()).clamp(self.grid.shift() - 7, self.grid.shift());
        let grid = self.grid.rescaled(instance, shift, u8::MAX.into());
        let bits_dropped = self.grid.shift() - shift;
        // The width of a grid point, and what rounding takes off a link on average, in the instance's unit.
        let point = 1.0 / grid.points_per_unit();
        let loss = (point - instance.step() as f64).max(0.0) / 2.0;
        let pays = |gap: f64| clients * loss <= BYTE_LOSS * gap && clients * point <= BYTE_GRAIN * gap;
        let is_graded = self.profile.has_all_links && !self.profile.is_covering;
        if gap.is_some_and(|gap| !is_graded || instance.client_count() < BYTE_CLIENTS || !pays(gap)) {
            return None;
        }

        let width = self.width.next_multiple_of(2);
        let maximum = i16::from(u8::MAX);
        let mut rows = vec![Block([maximum; LANES]); instance.site_count() * width];
        for (row, wide) in rows.chunks_mut(width).zip(self.rows.chunks(self.width)) {
            let costs = bytemuck::cast_slice_mut::<_, i16>(row).iter_mut().zip(bytemuck::cast_slice::<_, i16>(wide));
            for (cost, wide) in costs {
                *cost = (wide >> bits_dropped).min(maximum);
            }
        }
        let mut bytes = vec![Block::default(); rows.len() / 2];
        pack_bytes(&rows, &mut bytes);
        let opening = self.opening.iter().map(|cost| cost >> bits_dropped).collect();
        Some(Self { grid, width, rows, bytes: Some(bytes), opening, profile: self.profile.clone() })
    }

    /// The bits of a cost: 8 or 16.
    pub fn bits(&self) -> u32 {
        if self.bytes.is_some() { 8 } else { 16 }
    }

    /// The largest cost that the matrix holds.
    pub(super) fn maximum(&self) -> i16 {
        self.grid.maximum() as i16
    }

    /// A site's serving costs, in 16 bits.
    pub(super) fn row(&self, site: Site) -> &[Block] {
        &self.rows[site.index() * self.width..][..self.width]
    }

    /// The work of one pass over so many rows.
    pub(super) fn work_of(&self, rows: usize) -> u64 {
        (rows * (self.width * self.bits() as usize / 16 + 2) / 2) as u64
    }

    /// Computes what the clients pay towards each of these sites. `spare` is scratch memory, as wide as the duals.
    #[inline(always)]
    pub(super) fn gains(
        &self,
        loops: impl VectorLoops,
        sites: &[Site],
        duals: &[Block],
        spare: &mut [Block],
        gains: &mut [i32],
    ) {
        let Some(bytes) = &self.bytes else { return loops.gains::<ShortCells>(&self.rows, sites, duals, gains) };
        let packed = &mut spare[..self.width / 2];
        pack_bytes(duals, packed);
        loops.gains::<ByteCells>(bytes, sites, packed, gains);
    }

    /// Computes the slope in each dual, right after [`gains`](Self::gains) was called with the same duals and `spare`.
    #[inline(always)]
    pub(super) fn slopes(
        &self,
        loops: impl VectorLoops,
        weighted: &[u32],
        duals: &[Block],
        spare: &mut [Block],
        slopes: &mut [Block],
    ) {
        let Some(bytes) = &self.bytes else { return loops.slopes::<ShortCells>(&self.rows, weighted, duals, slopes) };
        let (packed, packed_slopes) = spare.split_at_mut(self.width / 2);
        loops.slopes::<ByteCells>(bytes, weighted, packed, packed_slopes);
        unpack_slopes(packed_slopes, slopes);
    }
}
