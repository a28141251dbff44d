//! What one thread keeps from node to node on the dense path: the last bound, and memory that is never given back.

use model::Instance;

use super::kernel::Block;
use super::matrix::CostMatrix;
use super::padded::Padded;
use super::working::WorkingSet;
use crate::count::SiteSelection;

/// The data that tightening, fixing and branching work on.
#[derive(Debug)]
pub(super) struct DenseState<'a> {
    pub(super) instance: &'a Instance,
    pub(super) matrix: &'a CostMatrix,
    /// The grid points in one unit of the instance.
    pub(super) points_per_unit: f32,
    pub(super) working_set: WorkingSet,
    pub(super) scratch: StepScratch,
    /// The last multiplier on the number of open sites, from which the next is sought.
    pub(super) multiplier: f32,
    /// The result of the last tightening.
    pub(super) bound: DenseBound,
    /// While sites are fixed: for each group of free sites, a mask of those that stay free.
    pub(super) masks: Vec<u16>,
    /// The counted work so far.
    pub(super) work: u64,
}

impl<'a> DenseState<'a> {
    pub(super) fn new(instance: &'a Instance, matrix: &'a CostMatrix) -> Self {
        Self {
            instance,
            matrix,
            points_per_unit: matrix.grid.points_per_unit() as f32,
            working_set: WorkingSet::new(instance.site_count()),
            scratch: StepScratch::new(instance.site_count(), matrix.width),
            multiplier: 0.0,
            bound: DenseBound { duals: vec![Block::default(); matrix.width], ..DenseBound::default() },
            masks: Vec::new(),
            work: 0,
        }
    }
}

/// A bound and the duals that prove it, on the grid.
#[derive(Debug, Default)]
pub(super) struct DenseBound {
    pub(super) duals: Vec<Block>,
    /// L(v), without the opening costs of the open sites.
    pub(super) sum: i64,
    /// What the free sites add to it.
    pub(super) selection: SiteSelection,
}

/// Memory that the steps reuse.
#[derive(Debug)]
pub(super) struct StepScratch {
    /// What the clients pay towards each site that was just priced.
    pub(super) gains: Padded<i32>,
    /// The sites that the current step opens at all, each with its weight.
    pub(super) weighted_sites: Padded<u32>,
    /// The current duals, rounded to the grid.
    pub(super) duals: Vec<Block>,
    /// The slope of L in each dual.
    pub(super) slopes: Vec<Block>,
    /// Room for the duals and the slopes in bytes.
    pub(super) spare: Vec<Block>,
    /// Under limits on the count, per working site: its next openness before the multiplier acts on it.
    pub(super) wanted: Vec<f32>,
    /// Under limits on the count, per working site: how much a multiplier of 1 takes off its openness.
    pub(super) rates: Vec<f32>,
    /// Under limits on the count: room to select the least slacks.
    pub(super) sorted: Vec<i64>,
}

impl StepScratch {
    /// Makes room for so many sites, and for rows of `width` blocks.
    fn new(sites: usize, width: usize) -> Self {
        Self {
            gains: Padded::with_room(sites),
            weighted_sites: Padded::with_room(sites),
            duals: vec![Block::default(); width],
            slopes: vec![Block::default(); width],
            spare: vec![Block::default(); width],
            wanted: Vec::new(),
            rates: Vec::new(),
            sorted: Vec::new(),
        }
    }
}
