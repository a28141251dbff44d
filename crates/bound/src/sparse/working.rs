//! The sites that take part in a round of the sparse path, and their step.
//!
//! Most free sites have far more slack than one round can use up. Those *rest*, and their links are left out of the
//! round.

use super::bands::{LANES, RESTING};
use super::evaluate::SparseBound;
use super::node::SparseNode;
use crate::count::{CountLimits, multiplier_on_count};
use crate::lanes::{clip, smaller, sum_over};

/// A closed site rests if its slack exceeds this multiple of what one full step of its clients would take.
const RESTING_SLACK: f32 = 0.04;
/// The slack and the scale of a spare site, with which it never opens.
const SPARE_SLACK: f32 = 1e30;
const SPARE_SCALE: f32 = 1e20;

/// The sites' side of a round. Each vector has a value for each working site, and ends in spare sites that never open.
#[derive(Debug, Default)]
pub(super) struct WorkingSites {
    /// The places of the working sites among the free ones. The spare sites have none.
    places: Vec<u32>,
    /// The slacks at the start of the round, with the multiplier on the count as it then was.
    first_slacks: Vec<f32>,
    /// How much the slacks have shrunk in this round.
    pub(super) payments: Vec<f32>,
    /// The payments one step ago.
    last_payments: Vec<f32>,
    /// What each site's steps are divided by.
    scales: Vec<f32>,
    /// The present openness.
    pub(super) y: Vec<f32>,
    /// How far the last step moved y.
    moves: Vec<f32>,
    /// The y of all steps, added up, for their mean.
    pub(super) sums: Vec<f32>,
    /// The next y before the multiplier acts on it, and how much a multiplier of 1 takes off.
    wanted: Vec<f32>,
    rates: Vec<f32>,
    /// The multiplier on the count at the start of the round.
    first_multiplier: i64,
    /// How far the multiplier has moved since, and that distance after each step, added up.
    multiplier_move: f32,
    multiplier_sum: f32,
}

/// Replaces a vector's values, and keeps its memory.
pub(super) fn refill<T>(vector: &mut Vec<T>, values: impl IntoIterator<Item = T>) {
    vector.clear();
    vector.extend(values);
}

impl WorkingSites {
    /// Chooses the working sites. `numbers` gets each free site's number among them, or [`RESTING`].
    pub(super) fn gather(
        &mut self,
        node: &SparseNode,
        bound: &SparseBound,
        site_scales: &[f32],
        room: CountLimits,
        numbers: &mut Vec<u32>,
    ) {
        let SparseBound { slacks, selection, .. } = bound;
        self.first_multiplier = if room.is_some() { node.multiplier.unwrap_or(-selection.refund) } else { 0 };
        self.multiplier_move = 0.0;
        self.multiplier_sum = 0.0;
        // Sites open below about this slack. Enough of them stay at work to meet the count.
        let opens_below = selection.refund.max(selection.replacement).max(-self.first_multiplier);
        self.places.clear();
        numbers.clear();
        for (place, slack) in slacks.iter().enumerate() {
            let is_far =
                slack.saturating_sub(opens_below) as f32 > RESTING_SLACK * node.primal_weight * site_scales[place];
            if is_far && node.iterate[place] == 0.0 {
                numbers.push(RESTING);
            } else {
                numbers.push(self.places.len() as u32);
                self.places.push(place as u32);
            }
        }
        let count = self.places.len().next_multiple_of(LANES) + LANES;
        let fill = |vector: &mut Vec<f32>, spare: f32, value: &dyn Fn(usize) -> f32| {
            refill(vector, self.places.iter().map(|&place| value(place as usize)));
            vector.resize(count, spare);
        };
        fill(&mut self.first_slacks, SPARE_SLACK, &|place| slacks[place].saturating_add(self.first_multiplier) as f32);
        fill(&mut self.scales, SPARE_SCALE, &|place| site_scales[place]);
        fill(&mut self.y, 0.0, &|place| node.iterate[place]);
        let Self { payments, last_payments, moves, sums, wanted, rates, .. } = self;
        for vector in [payments, last_payments, moves, sums, wanted, rates] {
            refill(vector, std::iter::repeat_n(0.0, count));
        }
    }

    /// How much more the sites add to L than at first, under the multiplier of the last step. Counting only the
    /// change keeps large slacks from drowning small payments.
    pub(super) fn rise(&self, room: CountLimits) -> f64 {
        let change = |first_slack: f32, paid: f32| {
            let paid = paid - self.multiplier_move;
            if first_slack < 0.0 { smaller(-paid, -first_slack) } else { smaller(first_slack - paid, 0.0) }
        };
        // L gives the multiplier back for each site of the limit that binds.
        let refund = |multiplier: f64| match room {
            None => 0.0,
            Some(room) if multiplier > 0.0 => multiplier * *room.end() as f64,
            Some(room) => multiplier * *room.start() as f64,
        };
        let (first, moved) = (self.first_multiplier as f64, f64::from(self.multiplier_move));
        f64::from(sum_over(&self.first_slacks, &self.payments, change)) - (refund(first + moved) - refund(first))
    }

    /// The multiplier on the count after the last step.
    pub(super) fn multiplier(&self) -> i64 {
        let is_zero = self.multiplier_move == -self.first_multiplier as f32;
        if is_zero { 0 } else { self.first_multiplier.saturating_add(self.multiplier_move as i64) }
    }

    /// Moves y and the multiplier to their means over so many steps.
    pub(super) fn move_to_mean(&mut self, steps: usize) {
        for (y, sum) in self.y.iter_mut().zip(&self.sums) {
            *y = sum / steps as f32;
        }
        self.multiplier_move = self.multiplier_sum / steps as f32;
    }

    /// Takes the sites' step. Returns its squared length, in the norm of their scales.
    pub(super) fn step(&mut self, size: f32, room: CountLimits) -> f32 {
        // Slices of one length let the compiler drop the checks of their bounds.
        let count = self.y.len();
        let y = &mut self.y[..count];
        let first_slacks = &self.first_slacks[..count];
        let payments = &self.payments[..count];
        let last_payments = &mut self.last_payments[..count];
        let scales = &self.scales[..count];
        let moves = &mut self.moves[..count];
        let sums = &mut self.sums[..count];
        let wanted = &mut self.wanted[..count];
        let rates = &mut self.rates[..count];
        for i in 0..count {
            let extrapolated_slack = first_slacks[i] - 2.0 * payments[i] + last_payments[i];
            rates[i] = size / scales[i];
            wanted[i] = y[i] - rates[i] * extrapolated_slack;
        }
        last_payments.copy_from_slice(payments);
        let zero = -self.first_multiplier as f32;
        let multiplier = room.map_or(0.0, |room| multiplier_on_count(wanted, rates, room, zero, self.multiplier_move));
        self.multiplier_move = multiplier;
        self.multiplier_sum += multiplier;
        for i in 0..self.places.len().min(count) {
            let next = clip(wanted[i] - multiplier * rates[i], 0.0, 1.0);
            (moves[i], sums[i], y[i]) = (next - y[i], sums[i] + next, next);
        }
        sum_over(moves, scales, |moved, scale| moved * moved * scale)
    }

    /// How much the last steps of the sites and of the duals pulled on each other.
    pub(super) fn coupling(&mut self) -> f32 {
        let changes = self.payments.iter().zip(&self.last_payments).map(|(now, last)| now - last);
        refill(&mut self.wanted, changes);
        2.0 * sum_over(&self.wanted, &self.moves, |change, moved| change * moved).abs()
    }

    /// The squared distance from the y that the node began the round with, in the norm of the sites' scales.
    pub(super) fn distance(&self, node: &SparseNode) -> f64 {
        let sites = self.places.iter().zip(&self.y).zip(&self.scales);
        sites.map(|((&place, y), scale)| f64::from((y - node.iterate[place as usize]).powi(2) * scale)).sum()
    }

    /// Writes a value for each working site to its place among the free sites, and 0 for the resting ones.
    pub(super) fn scatter(&self, values: impl Iterator<Item = f32>, free: &mut [f32]) {
        free.fill(0.0);
        for (&place, value) in self.places.iter().zip(values) {
            free[place as usize] = value;
        }
    }
}
