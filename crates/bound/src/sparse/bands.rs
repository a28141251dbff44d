//! The duals' step on the sparse path, and the layout of links that makes it quick.
//!
//! Rows are short and of uneven length, so a plain loop over each would spend its time on mispredicted branches. Rows
//! of about the same length therefore stand side by side in a *band*, one in each lane of a vector, and are padded to
//! the longest. Sparse matrix codes know this layout as sliced ELLPACK. Costs are floats, measured from the row's dual
//! at the start of the round, so they are precise where it matters.

use std::ops::Range;

use super::node::SparseNode;
use crate::lanes::{each, larger, smaller};
use crate::meter::count_links_visited;

/// The rows in a band.
pub(super) const LANES: usize = 8;
/// One value for each row of a band.
pub(super) type Lanes<T> = [T; LANES];

/// In a map from free sites to working sites, this says that the site rests.
pub(super) const RESTING: u32 = u32::MAX;

/// A row lists the working links that its dual reaches, this share more, and so many more. The dual
/// cannot pass the next link in this round.
const SPARE_SHARE: f32 = 0.35;
const SPARE_LINKS: usize = 3;
/// Rows are sorted by length in batches of this many, which stay in the cache.
const BATCH: usize = 512;

/// The k-th link of each row of a band. A row that has run out links to a spare site, at its cap.
#[derive(Clone, Copy, Debug)]
struct BandLevel {
    sites: Lanes<u32>,
    costs: Lanes<f32>,
}

/// What the steps know of the rows of a band, apart from their links.
#[derive(Clone, Copy, Debug, Default)]
struct Band {
    /// The number of its levels.
    depth: usize,
    /// The lowest move of each dual, which takes it to its client's cheapest link.
    lowest_moves: Lanes<f32>,
    /// The highest move of each dual.
    caps: Lanes<f32>,
    /// What each dual's steps scale with.
    scales: Lanes<f32>,
    /// The moves of all steps so far, added up, for their mean.
    sums: Lanes<f32>,
}

/// A row before it goes into a band.
#[derive(Clone, Copy, Debug)]
struct LooseRow {
    /// Its position among the node's rows.
    row: u32,
    /// Its links are `start..end` among the loose links.
    start: usize,
    end: usize,
    cap: f32,
}

/// The duals' side of a round.
#[derive(Debug, Default)]
pub(super) struct Bands {
    bands: Vec<Band>,
    /// The levels of all bands, one band after another.
    levels: Vec<BandLevel>,
    /// Per lane of each band: its position among the node's rows, or `u32::MAX` if the lane is empty.
    rows: Vec<Lanes<u32>>,
    /// Per lane of each band: how far its dual has moved in this round.
    pub(super) moves: Vec<Lanes<f32>>,
    /// The rows of the batch that is being packed.
    loose_rows: Vec<LooseRow>,
    /// Their links, each as a working site and a cost.
    loose_links: Vec<(u32, f32)>,
}

/// Adds to each site's `payments` what a band's clients pay towards it beyond what they did at first.
#[inline(always)]
fn pay(levels: &[BandLevel], moves: Lanes<f32>, payments: &mut [f32]) {
    for BandLevel { sites, costs } in levels {
        // The hint keeps this in vectors, although the sums below are not.
        let more: Lanes<f32> = std::hint::black_box(each(|k| larger(moves[k], costs[k]) - larger(costs[k], 0.0)));
        (0..LANES).for_each(|k| payments[sites[k] as usize] += more[k]);
    }
}

impl Bands {
    /// Packs the links from some of a node's rows to the working sites.
    ///
    /// `reach` counts each row's links up to its dual, and `working` maps free sites to working ones. Of so many
    /// `sites`, the last [`LANES`] are spare.
    pub(super) fn pack(&mut self, node: &SparseNode, rows: Range<usize>, reach: &[u32], working: &[u32], sites: usize) {
        let first_spare = (sites - LANES) as u32;
        self.bands.clear();
        self.levels.clear();
        self.rows.clear();
        for first in rows.clone().step_by(BATCH) {
            self.loose_rows.clear();
            (first..rows.end.min(first + BATCH)).for_each(|row| self.add_loose_row(node, row, reach[row], working));
            self.loose_rows
                .sort_unstable_by_key(|loose| ((loose.end - loose.start) as u64) << 32 | u64::from(loose.row));
            self.pack_loose_rows(node, first_spare);
        }
        self.moves.clear();
        self.moves.resize(self.bands.len(), [0.0; LANES]);
        count_links_visited(LANES * self.levels.len());
    }

    /// Lists a row's links to working sites, with their costs measured from its dual.
    #[inline]
    fn add_loose_row(&mut self, node: &SparseNode, index: usize, reach: u32, working: &[u32]) {
        let row = &node.rows[index];
        let (places, costs) = (&node.places[row.links()], &node.costs[row.links()]);
        let dual = node.duals[row.client.index()];
        let start = self.loose_rows.last().map_or(0, |loose| loose.end);
        let count = places.len().min(reach as usize + (reach as f32 * SPARE_SHARE) as usize + SPARE_LINKS);
        self.loose_links.resize(self.loose_links.len().max(start + count), (0, 0.0));
        let mut end = start;
        for (&place, &cost) in places[..count].iter().zip(costs) {
            // A link to a resting site is written too, and overwritten by the next, which saves a branch.
            let site = working[place as usize];
            self.loose_links[end] = (site, (cost - dual) as f32);
            end += usize::from(site != RESTING);
        }
        let cap = (costs.get(count).unwrap_or(&row.cap) - dual) as f32;
        self.loose_rows.push(LooseRow { row: index as u32, start, end, cap });
    }

    /// Turns the loose rows, which are sorted by length, into bands.
    #[inline]
    fn pack_loose_rows(&mut self, node: &SparseNode, first_spare: u32) {
        for loose_rows in self.loose_rows.chunks(LANES) {
            let depth = loose_rows.last().map_or(0, |longest| longest.end - longest.start);
            let mut band = Band { depth, scales: [1.0; LANES], ..Band::default() };
            let mut rows = [u32::MAX; LANES];
            for (k, loose) in loose_rows.iter().enumerate() {
                let row = &node.rows[loose.row as usize];
                band.lowest_moves[k] = -node.duals[row.client.index()] as f32;
                band.caps[k] = loose.cap;
                band.scales[k] = row.scale;
                rows[k] = loose.row;
            }
            let top = self.levels.len();
            self.levels.resize(top + depth, BandLevel { sites: each(|k| first_spare + k as u32), costs: band.caps });
            for (k, loose) in loose_rows.iter().enumerate() {
                for (level, &link) in self.levels[top..].iter_mut().zip(&self.loose_links[loose.start..loose.end]) {
                    (level.sites[k], level.costs[k]) = link;
                }
            }
            self.bands.push(band);
            self.rows.push(rows);
        }
    }

    /// The counted work of one step.
    pub(super) fn work(&self) -> u64 {
        (LANES * (2 * self.levels.len() / 3 + 2 * self.bands.len())) as u64
    }

    /// Takes the exact proximal step of every dual, and finds the new `payments`. Returns the squared length of the
    /// step, in the norm of the duals' scales.
    ///
    /// Between two links the step aims at a point that falls as the slope `1 − Σ_i y_i [v_j > g_ij]` does.
    /// It ends where the falling aims cross the rising costs.
    pub(super) fn step(&mut self, size: f32, y: &[f32], payments: &mut [f32]) -> f32 {
        count_links_visited(LANES * self.levels.len());
        payments.fill(0.0);
        let mut lengths = [0.0; LANES];
        let mut later_levels = &self.levels[..];
        for (band, moves) in self.bands.iter_mut().zip(&mut self.moves) {
            let levels = later_levels.split_off(..band.depth).unwrap_or_default();
            let from = *moves;
            let rates: Lanes<f32> = each(|k| size * band.scales[k]);
            let aim = |slopes: Lanes<f32>| -> Lanes<f32> { each(|k| from[k] + rates[k] * slopes[k]) };
            let mut to = band.lowest_moves;
            let mut slopes = [1.0; LANES];
            for BandLevel { sites, costs } in levels {
                let aims = aim(slopes);
                to = each(|k| larger(to[k], smaller(aims[k], costs[k])));
                slopes = each(|k| slopes[k] - y[sites[k] as usize]);
            }
            let aims = aim(slopes);
            to = each(|k| larger(to[k], smaller(aims[k], band.caps[k])));
            lengths = each(|k| lengths[k] + (to[k] - from[k]) * ((to[k] - from[k]) / band.scales[k]));
            *moves = to;
            band.sums = each(|k| band.sums[k] + to[k]);
            pay(levels, to, payments);
        }
        lengths.iter().sum()
    }

    /// Moves every dual to its mean over so many steps, and finds the new `payments`.
    pub(super) fn move_to_mean(&mut self, steps: usize, payments: &mut [f32]) {
        payments.fill(0.0);
        let mut later_levels = &self.levels[..];
        for (band, moves) in self.bands.iter().zip(&mut self.moves) {
            *moves = each(|k| smaller(band.sums[k] / steps as f32, band.caps[k]));
            pay(later_levels.split_off(..band.depth).unwrap_or_default(), *moves, payments);
        }
    }

    /// How much the sum of the duals has risen in this round.
    pub(super) fn rise(&self) -> f64 {
        let mut sums: Lanes<f64> = [0.0; LANES];
        for moves in &self.moves {
            sums = each(|k| sums[k] + f64::from(moves[k]));
        }
        sums.iter().sum()
    }

    /// The squared length of this round's moves, in the norm of the duals' scales.
    pub(super) fn distance(&self) -> f64 {
        let lanes = self.bands.iter().zip(&self.moves).flat_map(|(band, moves)| band.scales.iter().zip(moves));
        lanes.map(|(&scale, &moved)| f64::from(moved).powi(2) / f64::from(scale)).sum()
    }

    /// Adds `moves`, rounded to the grid, to the duals of the node that was packed. `duals` has one for each client.
    pub(super) fn apply(&self, node: &SparseNode, moves: &[Lanes<f32>], duals: &mut [i64]) {
        for (&row, &moved) in self.rows.as_flattened().iter().zip(moves.as_flattened()) {
            let Some(row) = node.rows.get(row as usize) else { continue };
            let dual = &mut duals[row.client.index()];
            let is_at_cap = moved >= (row.cap - *dual) as f32;
            *dual =
                if is_at_cap { row.cap } else { (*dual + (moved + 0.5f32.copysign(moved)) as i64).clamp(0, row.cap) };
        }
    }
}
