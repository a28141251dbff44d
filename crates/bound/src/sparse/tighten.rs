//! A primal-dual iteration on L(v) that converges, along each client's sorted links.
//!
//! Subgradient steps stall well below the linear relaxation, and on a map what they leave is larger than the whole gap.
//! This is the primal-dual hybrid gradient method instead. The sites take a projected step against their extrapolated
//! slacks, and each dual then takes its exact proximal step. A round of steps runs in floats, and without the sites
//! whose slack it is unlikely to use up: those *rest*. Its best duals are then evaluated in integers against every free
//! site.
//!
//! The steps adapt as in PDLP (Applegate and others, 2021). The *step size* follows the coupling that the last step
//! showed, and the *primal weight* follows how far the two sides moved in a round.

use std::ops::RangeInclusive;

use model::Total;

use super::evaluate::{SiteScales, SparseBound};
use super::lists::CostLists;
use super::node::SparseNode;
use super::parallel::ParallelBands;
use super::working::{WorkingSites, refill};
use crate::count::CountLimits;
use crate::lanes::clip;
use crate::relaxation::Stop;

/// The step size at a new node, and its limits. Long steps converge faster, until they stall.
const FIRST_STEP_SIZE: f32 = 0.45;
const LEAST_STEP_SIZE: f32 = 1e-3;
const MOST_STEP_SIZE: f32 = 2.0;
/// The step size aims at this share of what the last step allowed.
const SAFETY: f32 = 0.5;
/// The factors by which the step size may shrink and grow in one step.
const MOST_SHRINKING: f32 = 0.83;
const MOST_GROWTH: f32 = 1.02;
/// The primal weight at the root.
const FIRST_PRIMAL_WEIGHT: f32 = 0.09;
/// The primal weight aims at this multiple of the ratio that a round showed.
const WEIGHT_BIAS: f32 = 0.55;
/// It moves this share of the way there, on a log scale, and by this factor at most.
const WEIGHT_SMOOTHING: f32 = 0.6;
const MOST_WEIGHT_CHANGE: f32 = 4.0;

/// When a round ends, and what it must keep to.
pub(super) struct RoundLimits {
    /// A sum on the grid above this prunes the node.
    pub(super) limit: Total,
    /// The most steps.
    pub(super) steps: usize,
    /// How many free sites may open.
    pub(super) room: RangeInclusive<usize>,
}

/// The state of one round. It is kept from round to round for its memory.
#[derive(Debug, Default)]
pub(super) struct PrimalDual {
    sites: WorkingSites,
    bands: ParallelBands,
    /// The threads that share the steps. With more than one, a round must run in a rayon pool.
    pub(super) threads: usize,
    /// Per free site: its number among the working sites.
    working_numbers: Vec<u32>,
    /// Per free site: the scales of the clients that pay towards it, added up. Its steps are divided by this.
    site_scales: Vec<f32>,
    /// Per row: how many of its links cost at most its dual.
    reach: Vec<u32>,
    /// The best duals of the round, while they are evaluated.
    candidate: SparseBound,
    /// The counted work of all rounds so far.
    pub(super) work: u64,
}

impl PrimalDual {
    /// Runs one round, and leaves the better of its first and its best duals in `bound`. Returns the sum at the start.
    pub(super) fn round(
        &mut self,
        node: &mut SparseNode,
        lists: &CostLists,
        limits: RoundLimits,
        bound: &mut SparseBound,
        stop: Stop,
    ) -> Total {
        if node.primal_weight <= 0.0 {
            node.primal_weight = FIRST_PRIMAL_WEIGHT;
        }
        if node.step_size <= 0.0 {
            node.step_size = FIRST_STEP_SIZE;
        }
        self.start(node, lists, &limits.room, bound);
        let first_sum = bound.sum;
        if first_sum > limits.limit || stop() {
            return first_sum;
        }
        let room = (limits.room != (0..=node.sites.free.len())).then_some(&limits.room);
        self.sites.gather(node, bound, &self.site_scales, room, &mut self.working_numbers);
        self.bands.pack(node, self.threads, &self.reach, &self.working_numbers, self.sites.y.len());
        self.work += 6 * self.bands.work();

        // The steps measure L at their own multiplier on the count, where it may be less than at the best one.
        let gap = limits.limit - bound.sum_at(self.sites.multiplier(), room);
        if self.take_steps(node, limits.steps, gap as f64, room, stop) {
            let candidate = &mut self.candidate;
            candidate.duals.clone_from(&node.duals);
            self.bands.apply_best(node, &mut candidate.duals);
            self.work += candidate.evaluate(node, lists, &limits.room, self.threads, SiteScales::Skipped);
            if candidate.sum > first_sum {
                std::mem::swap(bound, candidate);
            }
        }
        let mut duals = std::mem::take(&mut node.duals);
        self.bands.apply_present(node, &mut duals);
        node.duals = duals;
        first_sum
    }

    /// Evaluates the node's duals, and finds each row's reach and each site's scale.
    fn start(&mut self, node: &SparseNode, lists: &CostLists, room: &RangeInclusive<usize>, bound: &mut SparseBound) {
        bound.duals.clone_from(&node.duals);
        self.work += 3 * bound.evaluate(node, lists, room, self.threads, SiteScales::Wanted);
        refill(&mut self.site_scales, node.sites.free.iter().map(|_| 0.0));
        self.reach.clear();
        for payments in &bound.payments {
            for (sum, scale) in self.site_scales.iter_mut().zip(&payments.site_scales) {
                *sum += scale;
            }
            self.reach.extend(&payments.reach);
        }
        // A site that nobody pays towards yet moves as if one average client did.
        let least = (node.rows.iter().map(|row| row.scale).sum::<f32>() / node.rows.len().max(1) as f32).max(1.0);
        for scale in &mut self.site_scales {
            *scale = scale.max(least);
        }
    }

    /// Takes up to so many steps, until L seems to have risen by more than `gap`. Returns whether it seems to have
    /// risen.
    fn take_steps(&mut self, node: &mut SparseNode, steps: usize, gap: f64, room: CountLimits, stop: Stop) -> bool {
        let mut best_rise = 0.0;
        let mut last_rise = 0.0;
        let mut taken = 0;
        while taken < steps && last_rise <= gap && !stop() {
            self.step(node, room);
            taken += 1;
            last_rise = self.estimate_rise(room, &mut best_rise);
        }
        if taken > 0 {
            self.sites.scatter(self.sites.sums.iter().map(|sum| sum / taken as f32), &mut node.openness);
        }
        if taken == steps && last_rise <= gap {
            // The iterates circle the optimum, so restart from their average if that is better.
            self.bands.move_to_mean(taken, &mut self.sites.payments);
            if self.estimate_rise(room, &mut best_rise) > last_rise {
                self.sites.move_to_mean(taken);
            } else {
                self.bands.move_back();
            }
            node.primal_weight = adapted_weight(node.primal_weight, self.bands.distance(), self.sites.distance(node));
        }
        self.sites.scatter(self.sites.y.iter().copied(), &mut node.iterate);
        node.multiplier = Some(self.sites.multiplier());
        best_rise > 0.0
    }

    /// Moves the sites and then the duals, and adapts the step size.
    #[inline]
    fn step(&mut self, node: &mut SparseNode, room: CountLimits) {
        let Self { sites, bands, .. } = self;
        let site_step = node.step_size / node.primal_weight;
        let dual_step = node.step_size * node.primal_weight;
        let site_length = sites.step(site_step, room) / site_step;
        let length = site_length + bands.step(dual_step, &sites.y, &mut sites.payments) / dual_step;
        // The step size grows while the two steps interact less than convergence allows, and shrinks if more.
        if length > 0.0 {
            let change = clip(SAFETY * length / sites.coupling(), MOST_SHRINKING, MOST_GROWTH);
            node.step_size = (node.step_size * change).clamp(LEAST_STEP_SIZE, MOST_STEP_SIZE);
        }
    }

    /// Estimates how far L has risen in this round, and keeps the duals if that beats `best_rise`.
    #[inline]
    fn estimate_rise(&mut self, room: CountLimits, best_rise: &mut f64) -> f64 {
        let rise = self.bands.rise() + self.sites.rise(room);
        if rise > *best_rise {
            *best_rise = rise;
            self.bands.keep_as_best();
        }
        let work_per_site = if room.is_some() { 3 } else { 2 };
        self.work += self.bands.work() + work_per_site * self.sites.y.len() as u64 + 50;
        rise
    }
}

/// Moves the primal weight towards the ratio of the distances that the duals and the sites covered, given squared.
fn adapted_weight(weight: f32, duals: f64, sites: f64) -> f32 {
    if duals == 0.0 && sites == 0.0 {
        return weight;
    }
    let ratio = (duals / sites).sqrt() as f32 * WEIGHT_BIAS / weight;
    let change = ratio.powf(WEIGHT_SMOOTHING).clamp(1.0 / MOST_WEIGHT_CHANGE, MOST_WEIGHT_CHANGE);
    (weight * change).clamp(1e-15, 1e3)
}
