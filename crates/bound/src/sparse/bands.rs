//! The links that a round works on, packed so that a step has no branch to mispredict.
//!
//! Rows of about the same length stand side by side in a *band*, one in each lane. Costs are floats,
//! measured from the row's dual at the start of the round, so they are precise where it matters.

use std::ops::Range;

use super::node::Node;
use crate::lanes::{each, larger, smaller};

pub(super) const LANES: usize = 8;
pub(super) type Lanes<T> = [T; LANES];

/// In a map from free sites to working sites: the site rests.
pub(super) const RESTING: u32 = u32::MAX;

/// A row lists the working links that its dual reaches, this share more, and so many more. The dual
/// cannot pass the next link in this round.
const ROOM_SHARE: f32 = 0.35;
const ROOM_LINKS: usize = 3;
/// Rows are sorted by length in batches that stay in the cache.
const BATCH: usize = 512;

/// One link of each row of a band. A row that has run out links to a spare site, at its cap.
#[derive(Clone, Copy, Debug)]
struct Level {
    sites: Lanes<u32>,
    costs: Lanes<f32>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Band {
    /// How many levels it has.
    depth: usize,
    /// The least and the most that each dual may move.
    floors: Lanes<f32>,
    caps: Lanes<f32>,
    scales: Lanes<f32>,
    /// The moves of all steps so far, added up.
    sums: Lanes<f32>,
}

/// A row before it goes into a band.
#[derive(Clone, Copy, Debug)]
struct Draft {
    row: u32,
    start: usize,
    end: usize,
    cap: f32,
}

/// The duals' side of a round.
#[derive(Debug, Default)]
pub(super) struct Bands {
    bands: Vec<Band>,
    levels: Vec<Level>,
    /// Per lane of each band: its row, or one beyond the node's.
    rows: Vec<Lanes<u32>>,
    /// Per lane of each band: how far its dual has moved in this round.
    pub(super) moves: Vec<Lanes<f32>>,
    drafts: Vec<Draft>,
    links: Vec<(u32, f32)>,
}

pub(super) fn total(lanes: Lanes<f32>) -> f32 {
    lanes.iter().sum()
}

/// Adds to each site's `payments` what a band's clients pay towards it beyond what they did at first.
#[inline(always)]
fn pay(levels: &[Level], moves: Lanes<f32>, payments: &mut [f32]) {
    for Level { sites, costs } in levels {
        // The hint keeps this in vectors, although the sums below are not.
        let more: Lanes<f32> = std::hint::black_box(each(|k| larger(moves[k], costs[k]) - larger(costs[k], 0.0)));
        (0..LANES).for_each(|k| payments[sites[k] as usize] += more[k]);
    }
}

impl Bands {
    /// Packs the links from some of a node's rows to the working sites. `reach` counts each row's links up to
    /// its dual. Of so many `sites`, the last [`LANES`] are spare.
    pub(super) fn pack(&mut self, node: &Node, rows: Range<usize>, reach: &[u32], working: &[u32], sites: usize) {
        let spare = (sites - LANES) as u32;
        self.bands.clear();
        self.levels.clear();
        self.rows.clear();
        for first in rows.clone().step_by(BATCH) {
            self.drafts.clear();
            (first..rows.end.min(first + BATCH)).for_each(|row| self.draft(node, row, reach[row], working));
            self.drafts.sort_unstable_by_key(|draft| ((draft.end - draft.start) as u64) << 32 | u64::from(draft.row));
            for drafts in self.drafts.chunks(LANES) {
                let depth = drafts.last().map_or(0, |draft| draft.end - draft.start);
                let (mut band, mut rows) = (Band { depth, scales: [1.0; LANES], ..Band::default() }, [u32::MAX; LANES]);
                for (k, draft) in drafts.iter().enumerate() {
                    let client = node.rows[draft.row as usize].client.index();
                    (band.floors[k], band.caps[k]) = (-node.duals[client] as f32, draft.cap);
                    (band.scales[k], rows[k]) = (node.rows[draft.row as usize].scale, draft.row);
                }
                let top = self.levels.len();
                self.levels.resize(top + depth, Level { sites: each(|k| spare + k as u32), costs: band.caps });
                for (k, draft) in drafts.iter().enumerate() {
                    for (level, &link) in self.levels[top..].iter_mut().zip(&self.links[draft.start..draft.end]) {
                        (level.sites[k], level.costs[k]) = link;
                    }
                }
                self.bands.push(band);
                self.rows.push(rows);
            }
        }
        self.moves.clear();
        self.moves.resize(self.bands.len(), [0.0; LANES]);
    }

    #[inline]
    fn draft(&mut self, node: &Node, index: usize, reach: u32, working: &[u32]) {
        let row = &node.rows[index];
        let (places, costs) = (&node.places[row.start..row.end], &node.costs[row.start..row.end]);
        let (dual, start) = (node.duals[row.client.index()], self.drafts.last().map_or(0, |draft| draft.end));
        let count = places.len().min(reach as usize + (reach as f32 * ROOM_SHARE) as usize + ROOM_LINKS);
        self.links.resize(self.links.len().max(start + count), (0, 0.0));
        let mut end = start;
        for (&place, &cost) in places[..count].iter().zip(costs) {
            let site = working[place as usize];
            self.links[end] = (site, (cost - dual) as f32);
            end += usize::from(site != RESTING);
        }
        let cap = (costs.get(count).unwrap_or(&row.cap) - dual) as f32;
        self.drafts.push(Draft { row: index as u32, start, end, cap });
    }

    /// The counted work of one step.
    pub(super) fn work(&self) -> u64 {
        (LANES * (2 * self.levels.len() / 3 + 2 * self.bands.len())) as u64
    }

    /// The exact proximal step of every dual, and its `payments`. Returns the squared length of the
    /// step, in the norm of the duals' scales.
    ///
    /// Between two links the step aims at a point that falls as the slope 1 − Σ_i y_i [v_j > g_ij] does.
    /// It ends where the falling aims cross the rising costs.
    pub(super) fn step(&mut self, size: f32, y: &[f32], payments: &mut [f32]) -> f32 {
        payments.fill(0.0);
        let (mut lengths, mut rest) = ([0.0; LANES], &self.levels[..]);
        for (band, moves) in self.bands.iter_mut().zip(&mut self.moves) {
            let levels = rest.split_off(..band.depth).unwrap_or_default();
            let (from, rates): (_, Lanes<f32>) = (*moves, each(|k| size * band.scales[k]));
            let (mut to, mut slopes) = (band.floors, [1.0; LANES]);
            let aim = |slopes: Lanes<f32>| -> Lanes<f32> { each(|k| from[k] + rates[k] * slopes[k]) };
            for Level { sites, costs } in levels {
                let aims = aim(slopes);
                to = each(|k| larger(to[k], smaller(aims[k], costs[k])));
                slopes = each(|k| slopes[k] - y[sites[k] as usize]);
            }
            let aims = aim(slopes);
            to = each(|k| larger(to[k], smaller(aims[k], band.caps[k])));
            lengths = each(|k| lengths[k] + (to[k] - from[k]) * ((to[k] - from[k]) / band.scales[k]));
            (*moves, band.sums) = (to, each(|k| band.sums[k] + to[k]));
            pay(levels, to, payments);
        }
        total(lengths)
    }

    /// Moves every dual to its mean over so many steps, and finds its `payments`.
    pub(super) fn move_to_mean(&mut self, steps: usize, payments: &mut [f32]) {
        payments.fill(0.0);
        let mut rest = &self.levels[..];
        for (band, moves) in self.bands.iter().zip(&mut self.moves) {
            *moves = each(|k| smaller(band.sums[k] / steps as f32, band.caps[k]));
            pay(rest.split_off(..band.depth).unwrap_or_default(), *moves, payments);
        }
    }

    /// The moves, added up.
    pub(super) fn rise(&self) -> f64 {
        let add = |sums: Lanes<f64>, moves: &Lanes<f32>| each(|k| sums[k] + f64::from(moves[k]));
        self.moves.iter().fold([0.0; LANES], add).iter().sum()
    }

    /// The squared length of the moves, in the norm of the duals' scales.
    pub(super) fn distance(&self) -> f64 {
        let lanes = self.bands.iter().zip(&self.moves).flat_map(|(band, moves)| band.scales.iter().zip(moves));
        lanes.map(|(&scale, &moved)| f64::from(moved).powi(2) / f64::from(scale)).sum()
    }

    /// Adds `moves` to the duals of the node that was packed, which are per client.
    pub(super) fn apply(&self, node: &Node, moves: &[Lanes<f32>], duals: &mut [i64]) {
        for (&row, &moved) in self.rows.as_flattened().iter().zip(moves.as_flattened()) {
            let Some(row) = node.rows.get(row as usize) else { continue };
            let dual = &mut duals[row.client.index()];
            let at_cap = moved >= (row.cap - *dual) as f32;
            *dual = if at_cap { row.cap } else { (*dual + (moved + 0.5f32.copysign(moved)) as i64).clamp(0, row.cap) };
        }
    }
}
