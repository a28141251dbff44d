//! A primal-dual iteration on L(v) that converges, along each client's sorted links.
//!
//! The sites take a projected step against their extrapolated slacks, and each dual then takes its
//! exact proximal step. A round of steps runs in floats, and without the sites whose slack it is
//! unlikely to use up: those *rest*. Its best duals are then priced in integers against every free site.
//!
//! Step sizes adapt as in PDLP (Applegate and others, 2021): the stride follows the coupling that
//! the last step showed, and the balance follows how far the two sides moved in a round.

use std::ops::RangeInclusive;

use model::Total;

use super::lists::Lists;
use super::node::Node;
use super::price::Bound;
use super::shards::Shards;
use super::working::{Working, refill};
use crate::count::Room;
use crate::lanes::clip;
use crate::relaxation::Stop;

/// The stride at a new node, and the most that it grows to. Long strides converge faster, until they stall.
const FIRST_STRIDE: f32 = 0.45;
const LONGEST_STRIDE: f32 = 2.0;
/// The stride aims at this share of what the last step allowed.
const SAFETY: f32 = 0.5;
/// How fast it may shrink and grow in one step.
const STRIDE_SHRINK: f32 = 0.83;
const STRIDE_GROWTH: f32 = 1.02;
/// The balance at the root.
const FIRST_BALANCE: f32 = 0.09;
/// The balance aims at this multiple of the ratio that a round showed.
const BALANCE_BIAS: f32 = 0.55;
/// It moves this share of the way there, on a log scale, and by this factor at most.
const BALANCE_TRUST: f32 = 0.6;
const BALANCE_MOVE: f32 = 4.0;

/// What a round aims for.
pub(super) struct Goal {
    /// A sum on the grid above this prunes.
    pub(super) limit: Total,
    pub(super) steps: usize,
    /// How many free sites may open.
    pub(super) room: RangeInclusive<usize>,
}

/// The state of one round, kept for its memory.
#[derive(Debug, Default)]
pub(super) struct Iteration {
    sites: Working,
    bands: Shards,
    /// Those that share its work. With more than one, it must run in a rayon pool.
    pub(super) threads: usize,
    /// Per free site: its number among the working sites.
    map: Vec<u32>,
    /// Per free site: the scales of the clients that pay towards it, added up.
    inertia: Vec<f32>,
    /// Per row: how many of its links cost at most its dual.
    reach: Vec<u32>,
    candidate: Bound,
    pub(super) work: u64,
}

impl Iteration {
    /// Runs up to `steps` steps, or until the bound exceeds `limit`. Returns the bound at the start.
    pub(super) fn round(&mut self, node: &mut Node, lists: &Lists, goal: Goal, bound: &mut Bound, stop: Stop) -> Total {
        if node.balance <= 0.0 {
            node.balance = FIRST_BALANCE;
        }
        if node.stride <= 0.0 {
            node.stride = FIRST_STRIDE;
        }
        self.start(node, lists, &goal.room, bound);
        let first = bound.sum;
        if first > goal.limit || stop() {
            return first;
        }
        let room = (goal.room != (0..=node.sites.free.len())).then_some(&goal.room);
        self.sites.gather(node, bound, &self.inertia, room, &mut self.map);
        self.bands.pack(node, self.threads, &self.reach, &self.map, self.sites.y.len());
        self.work += 6 * self.bands.work();

        // The steps measure L at their own price of the count, which may be less than at the best one.
        let gap = goal.limit - bound.sum_at(self.sites.price(), room);
        if self.steps(node, goal.steps, gap as f64, room, stop) {
            let candidate = &mut self.candidate;
            candidate.duals.clone_from(&node.duals);
            self.bands.apply(node, true, &mut candidate.duals);
            self.work += candidate.price(node, lists, &goal.room, self.threads, false);
            if candidate.sum > first {
                std::mem::swap(bound, candidate);
            }
        }
        let mut duals = std::mem::take(&mut node.duals);
        self.bands.apply(node, false, &mut duals);
        node.duals = duals;
        first
    }

    /// Prices the node's duals, and finds each row's reach and each site's inertia.
    fn start(&mut self, node: &Node, lists: &Lists, room: &RangeInclusive<usize>, bound: &mut Bound) {
        bound.duals.clone_from(&node.duals);
        self.work += 3 * bound.price(node, lists, room, self.threads, true);
        refill(&mut self.inertia, node.sites.free.iter().map(|_| 0.0));
        self.reach.clear();
        for ledger in &bound.ledgers {
            self.inertia.iter_mut().zip(&ledger.inertia).for_each(|(sum, inertia)| *sum += inertia);
            self.reach.extend(&ledger.reach);
        }
        let least = (node.rows.iter().map(|row| row.scale).sum::<f32>() / node.rows.len().max(1) as f32).max(1.0);
        self.inertia.iter_mut().for_each(|inertia| *inertia = inertia.max(least));
    }

    /// Takes steps until L seems to have risen by more than `gap`. Returns whether it seems to have risen at all.
    fn steps(&mut self, node: &mut Node, steps: usize, gap: f64, room: Room, stop: Stop) -> bool {
        let Self { sites, bands, work, .. } = self;
        let mut best = 0.0;
        let mut look = |sites: &mut Working, bands: &mut Shards| {
            let rise = bands.rise() + sites.rise(room);
            if rise > best {
                best = rise;
                bands.keep_as_best();
            }
            *work += bands.work() + if room.is_some() { 3 } else { 2 } * sites.y.len() as u64 + 50;
            rise
        };
        let (mut taken, mut last) = (0, 0.0);
        while taken < steps && last <= gap && !stop() {
            let (site_step, dual_step) = (node.stride / node.balance, node.stride * node.balance);
            let length = sites.step(site_step, room) / site_step
                + bands.step(dual_step, &sites.y, &mut sites.payments) / dual_step;
            // The stride grows while the two steps interact less than convergence allows, and shrinks if more.
            if length > 0.0 {
                let allowed = SAFETY * length / sites.coupling();
                node.stride = (node.stride * clip(allowed, STRIDE_SHRINK, STRIDE_GROWTH)).clamp(1e-3, LONGEST_STRIDE);
            }
            (taken, last) = (taken + 1, look(sites, bands));
        }
        if taken > 0 {
            sites.spread(sites.sums.iter().map(|sum| sum / taken as f32), &mut node.openness);
        }
        if taken == steps && last <= gap {
            // The iterates circle the optimum. Go on from their average if it is nearer.
            bands.move_to_mean(taken, &mut sites.payments);
            if look(sites, bands) > last {
                sites.move_to_mean(taken);
            } else {
                bands.move_back();
            }
            node.balance = adapted_balance(node.balance, bands.distance(), sites.distance(node));
        }
        sites.spread(sites.y.iter().copied(), &mut node.iterate);
        node.price = Some(sites.price());
        best > 0.0
    }
}

/// Moves the balance towards the ratio of the distances that the duals and the sites covered.
fn adapted_balance(balance: f32, duals: f64, sites: f64) -> f32 {
    if duals == 0.0 && sites == 0.0 {
        return balance;
    }
    let ratio = (duals / sites).sqrt() as f32 * BALANCE_BIAS / balance;
    (balance * ratio.powf(BALANCE_TRUST).clamp(1.0 / BALANCE_MOVE, BALANCE_MOVE)).clamp(1e-15, 1e3)
}
