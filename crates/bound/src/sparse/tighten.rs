//! A primal-dual iteration on L(v) that converges, along each client's sorted links.
//!
//! The sites take a projected step against their extrapolated slacks. Each dual then takes the
//! exact proximal step: it walks along its links until the slope 1 − Σ_i y_i [v_j > g_ij] no longer
//! pays for the distance. Only links with g_ij < v_j are touched. Duals and slacks are integers
//! throughout, kept up to date by differences, so that every iterate is a bound.
//!
//! Step sizes adapt as in PDLP (Applegate and others, 2021): the stride follows the coupling that
//! the last step showed, and the balance follows how far the two sides moved in a round.

use std::ops::RangeInclusive;

use model::Total;

use super::lists::Lists;
use super::node::Node;
use crate::count::{Selection, price_of_count};
use crate::relaxation::Stop;

/// The stride at a new node, and the most that it grows to. Long strides converge faster, until they stall.
const FIRST_STRIDE: f32 = 0.45;
const LONGEST_STRIDE: f32 = 2.0;
/// The stride aims at this share of what the last step allowed.
const SAFETY: f32 = 0.65;
/// How fast it may shrink and grow in one step.
const STRIDE_SHRINK: f32 = 0.83;
const STRIDE_GROWTH: f32 = 1.02;
/// The balance at the root.
const FIRST_BALANCE: f32 = 0.09;
/// The balance aims at this multiple of the ratio that a round showed.
const BALANCE_BIAS: f32 = 0.27;
/// It moves this share of the way there, on a log scale, and by this factor at most.
const BALANCE_TRUST: f32 = 0.6;
const BALANCE_MOVE: f32 = 4.0;

/// The best bound of a round, on the grid.
#[derive(Debug, Default)]
pub(super) struct Bound {
    /// Per client.
    pub(super) duals: Vec<i64>,
    /// Per site that was free.
    pub(super) slacks: Vec<i64>,
    pub(super) sum: Total,
    pub(super) selection: Selection,
}

/// The state of one round. Vectors are per row or per free site, and are kept for their memory.
#[derive(Debug, Default)]
pub(super) struct Iteration {
    duals: Vec<i64>,
    /// Per row: how many of its links cost less than its dual.
    reach: Vec<u32>,
    scales: Vec<f32>,
    best_duals: Vec<i64>,
    dual_sums: Vec<f64>,
    slacks: Vec<i64>,
    last_slacks: Vec<i64>,
    /// Per site: the scales of the clients that pay towards it, added up.
    inertia: Vec<f32>,
    wanted: Vec<f32>,
    rates: Vec<f32>,
    moves: Vec<f32>,
    open_sums: Vec<f32>,
    scratch: Vec<i64>,
    /// The links that one step touches.
    touched: usize,
    pub(super) work: u64,
}

fn refill<T>(vector: &mut Vec<T>, values: impl IntoIterator<Item = T>) {
    vector.clear();
    vector.extend(values);
}

impl Iteration {
    /// Computes the reach and the slacks from the duals.
    fn price(&mut self, node: &Node, lists: &Lists) {
        refill(&mut self.slacks, node.sites.free.iter().map(|site| lists.opening[site.index()]));
        refill(&mut self.inertia, node.sites.free.iter().map(|_| 0.0));
        self.reach.clear();
        self.touched = 0;
        for ((row, &dual), &scale) in node.rows.iter().zip(&self.duals).zip(&self.scales) {
            let links = node.places[row.start..row.end].iter().zip(&node.costs[row.start..row.end]);
            let mut reach = 0;
            for (&place, &cost) in links.take_while(|&(_, &cost)| cost <= dual) {
                self.slacks[place as usize] -= dual - cost;
                self.inertia[place as usize] += scale;
                reach += u32::from(cost < dual);
            }
            self.reach.push(reach);
            self.touched += reach as usize;
        }
        let least = self.scales.iter().sum::<f32>() / self.scales.len().max(1) as f32;
        self.inertia.iter_mut().for_each(|inertia| *inertia = inertia.max(least).max(1.0));
        self.work += self.step_work();
    }

    fn step_work(&self) -> u64 {
        (self.touched + 15 * self.duals.len() + 6 * self.slacks.len() + 50) as u64
    }

    /// L at the current duals, kept in `bound` if it is the best so far.
    fn evaluate(&mut self, node: &Node, room: &RangeInclusive<usize>, bound: &mut Bound) -> Total {
        let selection = Selection::new(&self.slacks, room, &mut self.scratch);
        let sum = node.settled + Total::from(self.duals.iter().sum::<i64>()) + selection.sum;
        if sum > bound.sum {
            (bound.sum, bound.selection) = (sum, selection);
            bound.slacks.clone_from(&self.slacks);
            self.best_duals.clone_from(&self.duals);
        }
        sum
    }

    /// The sites' step. Returns its squared length, in the norm of their step sizes.
    fn move_sites(&mut self, node: &mut Node, room: &RangeInclusive<usize>) -> f32 {
        let step = node.stride / node.balance;
        refill(&mut self.rates, self.inertia.iter().map(|inertia| step / inertia));
        let ahead = self.slacks.iter().zip(&self.last_slacks).map(|(&now, &last)| now as f32 + (now - last) as f32);
        refill(&mut self.wanted, ahead.zip(&node.iterate).zip(&self.rates).map(|((slack, y), rate)| y - rate * slack));
        let limited = *room != (0..=self.slacks.len());
        node.price = if limited { price_of_count(&self.wanted, &self.rates, room, node.price) } else { 0.0 };
        self.last_slacks.copy_from_slice(&self.slacks);
        self.moves.clear();
        let mut length = 0.0;
        for (place, y) in node.iterate.iter_mut().enumerate() {
            let next = (self.wanted[place] - node.price * self.rates[place]).clamp(0.0, 1.0);
            self.moves.push(next - *y);
            length += (next - *y) * (next - *y) * self.inertia[place];
            self.open_sums[place] += next;
            *y = next;
        }
        length / step
    }

    /// The duals' step. Returns its squared length, in the norm of their step sizes.
    fn move_duals(&mut self, node: &Node) -> f32 {
        let step = node.stride * node.balance;
        let (y, slacks) = (&node.iterate[..], &mut self.slacks[..]);
        let mut length = 0.0;
        for (k, row) in node.rows.iter().enumerate() {
            let (places, costs) = (&node.places[row.start..row.end], &node.costs[row.start..row.end]);
            let (from, reach, rate) = (self.duals[k], self.reach[k] as usize, step * self.scales[k]);
            let mut slope = 1.0 - cover(&places[..reach], y);
            let aim = |slope: f32| from.saturating_add((rate * slope) as i64).clamp(0, row.cap);
            let (mut to, mut next) = (aim(slope), reach);
            if to > from {
                while next < costs.len() && costs[next] < to {
                    slope -= y[places[next] as usize];
                    to = aim(slope).max(costs[next]);
                    next += 1;
                }
            } else {
                while next > 0 && costs[next - 1] > to {
                    next -= 1;
                    slope += y[places[next] as usize];
                    to = aim(slope).min(costs[next]);
                }
            }
            self.dual_sums[k] += to as f64;
            if to == from {
                continue;
            }
            while next > 0 && costs[next - 1] >= to {
                next -= 1;
            }
            places[..reach.min(next)].iter().for_each(|&place| slacks[place as usize] -= to - from);
            (reach..next).for_each(|link| slacks[places[link] as usize] -= to - costs[link]);
            (next..reach).for_each(|link| slacks[places[link] as usize] += from - costs[link]);
            (self.duals[k], self.reach[k]) = (to, next as u32);
            length += (to - from) as f32 * ((to - from) as f32 / rate);
        }
        self.work += self.step_work();
        length
    }

    /// Lengthens the stride while the two steps interact less than convergence allows, and shortens it if more.
    fn adapt_stride(&self, node: &mut Node, length: f32) {
        let changes = self.slacks.iter().zip(&self.last_slacks).map(|(&now, &last)| (now - last) as f32);
        let coupling = 2.0 * changes.zip(&self.moves).map(|(slack, y)| slack * y).sum::<f32>().abs();
        if length > 0.0 {
            let allowed = SAFETY * length / coupling;
            node.stride = (node.stride * allowed.clamp(STRIDE_SHRINK, STRIDE_GROWTH)).clamp(1e-3, LONGEST_STRIDE);
        }
    }

    /// Moves the balance towards the ratio of the distances that the duals and the sites covered.
    fn adapt_balance(&self, node: &mut Node, first_iterate: &[f32]) {
        let duals = node.rows.iter().zip(&self.duals).zip(&self.scales);
        let duals: f64 = duals
            .map(|((row, &dual), &scale)| ((dual - node.duals[row.client.index()]) as f64).powi(2) / f64::from(scale))
            .sum();
        let sites = node.iterate.iter().zip(first_iterate).zip(&self.inertia);
        let sites: f64 = sites.map(|((now, first), inertia)| f64::from((now - first).powi(2) * inertia)).sum();
        if duals > 0.0 || sites > 0.0 {
            let ratio = (duals / sites).sqrt() as f32 * BALANCE_BIAS / node.balance;
            node.balance =
                (node.balance * ratio.powf(BALANCE_TRUST).clamp(1.0 / BALANCE_MOVE, BALANCE_MOVE)).clamp(1e-15, 1e3);
        }
    }

    /// Runs up to `steps` steps, or until the bound exceeds `limit`. Returns the bound at the start.
    pub(super) fn round(&mut self, node: &mut Node, lists: &Lists, goal: Goal, bound: &mut Bound, stop: Stop) -> Total {
        let Goal { limit, steps, room } = goal;
        if node.balance <= 0.0 {
            node.balance = FIRST_BALANCE;
        }
        if node.stride <= 0.0 {
            node.stride = FIRST_STRIDE;
        }
        refill(&mut self.duals, node.rows.iter().map(|row| node.duals[row.client.index()]));
        refill(&mut self.scales, node.rows.iter().map(|row| lists.scales[row.client.index()]));
        refill(&mut self.dual_sums, node.rows.iter().map(|_| 0.0));
        refill(&mut self.open_sums, node.iterate.iter().map(|_| 0.0));
        self.price(node, lists);
        self.last_slacks.clone_from(&self.slacks);
        bound.sum = Total::MIN;
        let first = self.evaluate(node, &room, bound);
        let first_iterate = node.iterate.clone();

        let (mut taken, mut last) = (0, first);
        while taken < steps && bound.sum <= limit && !stop() {
            let length = self.move_sites(node, &room) + self.move_duals(node);
            self.adapt_stride(node, length);
            last = self.evaluate(node, &room, bound);
            taken += 1;
        }
        if taken > 0 {
            refill(&mut node.openness, self.open_sums.iter().map(|sum| sum / taken as f32));
        }
        if taken == steps && bound.sum <= limit {
            // The iterates circle the optimum. Go on from their average if it is nearer.
            let last_duals = self.duals.clone();
            let means = self.dual_sums.iter().zip(&node.rows);
            refill(&mut self.duals, means.map(|(sum, row)| ((sum / taken as f64).round() as i64).min(row.cap)));
            self.price(node, lists);
            let mean = self.evaluate(node, &room, bound);
            if mean > last {
                node.iterate.clone_from(&node.openness);
            } else {
                self.duals = last_duals;
            }
            self.adapt_balance(node, &first_iterate);
        }
        bound.duals.clone_from(&node.duals);
        for (k, row) in node.rows.iter().enumerate() {
            (node.duals[row.client.index()], bound.duals[row.client.index()]) = (self.duals[k], self.best_duals[k]);
        }
        first
    }
}

/// What a round aims for.
pub(super) struct Goal {
    /// A sum on the grid above this prunes.
    pub(super) limit: Total,
    pub(super) steps: usize,
    /// How many free sites may open.
    pub(super) room: RangeInclusive<usize>,
}

/// Σ y over these places, in four sums that do not wait for each other.
#[inline]
fn cover(places: &[u32], y: &[f32]) -> f32 {
    let (fours, rest) = places.as_chunks::<4>();
    let mut sums = [rest.iter().map(|&place| y[place as usize]).sum(), 0.0, 0.0, 0.0];
    for four in fours {
        (0..4).for_each(|k| sums[k] += y[four[k] as usize]);
    }
    (sums[0] + sums[1]) + (sums[2] + sums[3])
}
