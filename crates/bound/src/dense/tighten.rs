//! A few proximal primal-dual steps on L(v), from the parent's duals.
//!
//! A plain subgradient step sees each site as wholly open or closed, and zigzags. Here each site is open in part,
//! around a slowly moving centre: y_i = clip(ȳ_i − τρ_i, 0, 1). That smooths L, as in the proximal method of
//! multipliers, and the centres converge to a solution of the linear relaxation.
//!
//! Each step prices the working sites at the current duals, moves their y, and moves each dual with momentum along its
//! slope `1 − Σ_i y_i [v_j > g_ij]`. The resting sites are priced at the end, so the bound that leaves this file counts
//! every free site.

use model::Total;

use super::kernel::{Block, GROUP, LANES, VectorJob, VectorLoops, WHOLE, weighted};
use super::node::{DenseNode, DualBlock};
use super::padded::{Group, within};
use super::state::DenseState;
use super::working::SteppedGroup;
use crate::count::{CountLimits, SiteSelection, multiplier_on_count};
use crate::lanes::{clip, each, nearest};
use crate::relaxation::{Effort, Stop};

/// The most steps at an ordinary node.
const MOST_STEPS: usize = 100;
/// The most steps, the steps in a stretch, and the patience of a thorough tightening.
const THOROUGH_STEPS: usize = 300;
const THOROUGH_STRETCH: usize = 16;
const THOROUGH_PATIENCE: f32 = 20.0;
/// A site with at most this weight is left out of the slopes: fewer rows, against a truer direction.
const NEGLIGIBLE_WEIGHT: i32 = 16;
/// A slack and a fixed multiplier up to this add up within 32 bits.
const MOST_MULTIPLIER: i64 = 1 << 29;

/// Tightens the bound of a node, and leaves the result in the node and in the state's bound.
pub(super) struct Tighten<'a, 'b> {
    pub(super) dense: &'a mut DenseState<'b>,
    pub(super) node: &'a mut DenseNode,
    pub(super) cutoff: Total,
    pub(super) effort: Effort,
    pub(super) stop: Stop<'a>,
}

/// The step sizes and the multiplier, which change from step to step.
#[derive(Clone, Copy)]
struct StepSizes {
    site_step: f32,
    dual_step: f32,
    /// The multiplier on the number of open sites.
    multiplier: f32,
    /// The multiplier on the grid, if the steps take it as given.
    fixed_multiplier: Option<i32>,
}

impl VectorJob for Tighten<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run(mut self, loops: impl VectorLoops) {
        let DenseState { instance, matrix, .. } = *self.dense;
        let steps = &matrix.profile.steps;
        // A sum on the grid above this prunes the node.
        let limit = matrix.grid.limit(self.cutoff, self.node.paid).clamp(-1 << 61, 1 << 61) as i64;
        let room = self.node.sites.room(instance);
        let room = (room != (0..=self.node.sites.free.len())).then_some(&room);

        // All steps scale with a gap between the root's and the node's own.
        let to_grid = self.dense.points_per_unit;
        let gap_from = |bound: Total| ((self.cutoff - bound).clamp(1, 1 << 62) as i64 as f32 * to_grid).clamp(1.0, 1e9);
        let root_gap = gap_from(matrix.profile.bound);
        let gap = root_gap * rough_power(gap_from(self.node.bound) / root_gap, steps.own_gap_weight);
        let fixed_multiplier = room.and(matrix.profile.fixed_multiplier);
        let mut sizes = StepSizes {
            site_step: steps.site_step / gap,
            dual_step: steps.dual_step * gap / (instance.client_count() as f32 * f32::from(WHOLE)),
            multiplier: self.dense.multiplier,
            fixed_multiplier: fixed_multiplier.map(|cost| matrix.grid.opening(cost, MOST_MULTIPLIER) as i32),
        };
        let (mut steps_left, stretch, patience) = match self.effort {
            Effort::Quick | Effort::Probe => (MOST_STEPS, steps.stretch, steps.patience),
            Effort::Thorough => (THOROUGH_STEPS, THOROUGH_STRETCH, THOROUGH_PATIENCE),
        };
        let sites_may_rest = room.is_none() && self.effort == Effort::Quick;
        let most_slack = if sites_may_rest { (steps.resting_slack * gap) as i32 } else { i32::MAX };

        let mut dual_sum = self.start_duals();
        loop {
            self.dense.working_set.gather(loops, self.node, &matrix.opening, most_slack);
            // The best L over the working sites alone. It is an estimate, which resting sites may lower.
            let mut best = i64::MIN / 2;
            let mut best_dual_sum = 0;
            let mut best_before_stretch = best;
            let mut left_in_stretch = stretch;
            while steps_left > 0 {
                steps_left -= 1;
                let sum = dual_sum + self.price_sites(loops, room, sizes.fixed_multiplier);
                if sum > best {
                    best = sum;
                    best_dual_sum = dual_sum;
                    self.keep_as_best();
                }
                if best > limit {
                    break;
                }
                self.move_sites(loops, &mut sizes, room);
                dual_sum = self.move_duals(loops, sizes);
                sizes.dual_step *= steps.decay;
                sizes.site_step /= steps.decay;
                left_in_stretch -= 1;
                if left_in_stretch == 0 {
                    let has_stalled = (best - best_before_stretch) as f32 * patience < (limit - best) as f32;
                    if has_stalled || (self.stop)() {
                        break;
                    }
                    best_before_stretch = best;
                    left_in_stretch = stretch;
                }
            }
            self.complete_bound(loops, best_dual_sum, room);
            // Go on only if the resting sites alone stood between the estimate and pruning.
            if self.dense.bound.sum > limit || best <= limit || steps_left == 0 {
                break;
            }
        }
        self.dense.multiplier = sizes.multiplier;
        self.node.bound = matrix.grid.bound(self.dense.bound.sum.into(), self.node.paid);
    }
}

/// About `ratio` to the power `weight`, taking a float's bits as its logarithm. Unlike `powf` it is quick, and the same
/// on every platform.
#[inline(always)]
fn rough_power(ratio: f32, weight: f32) -> f32 {
    let one = 1f32.to_bits() as i32;
    f32::from_bits((one + ((ratio.to_bits() as i32 - one) as f32 * weight) as i32) as u32)
}

/// Clips duals to their caps. Returns them as floats and rounded to the grid, and adds the rounded ones to `sums`.
#[inline(always)]
fn round_duals(duals: [f32; LANES], caps: Block, sums: &mut [i32; LANES]) -> ([f32; LANES], Block) {
    let duals: [f32; LANES] = each(|lane| clip(duals[lane], 0.0, caps.0[lane].into()));
    let whole: [i32; LANES] = each(|lane| nearest(duals[lane]));
    *sums = each(|lane| sums[lane] + whole[lane]);
    (duals, Block(each(|lane| whole[lane] as i16)))
}

impl Tighten<'_, '_> {
    /// Clips the parent's duals to this node's caps, damps their speeds, and returns their sum.
    #[inline(always)]
    fn start_duals(&mut self) -> i64 {
        let mut sums = [0; LANES];
        let kept_speed = self.node.kept_speed;
        for ((clients, &caps), rounded) in
            self.node.clients.iter_mut().zip(&self.node.caps).zip(&mut self.dense.scratch.duals)
        {
            let DualBlock { duals, speeds } = *clients;
            let (duals, whole) = round_duals(duals, caps, &mut sums);
            *clients = DualBlock { duals, speeds: each(|lane| speeds[lane] * kept_speed) };
            *rounded = whole;
        }
        sums.iter().sum::<i32>().into()
    }

    /// Computes the slacks of the working sites, and returns what those sites add to L.
    #[inline(always)]
    fn price_sites(&mut self, loops: impl VectorLoops, room: CountLimits, fixed_multiplier: Option<i32>) -> i64 {
        let DenseState { working_set, scratch, matrix, work, .. } = &mut *self.dense;
        let count = working_set.working.sites.len();
        scratch.gains.set_len(count);
        matrix.gains(loops, &working_set.working.sites, &scratch.duals, &mut scratch.spare, &mut scratch.gains);
        *work += matrix.work_of(count);
        // A site opens if its slack is below this.
        let threshold = -fixed_multiplier.unwrap_or(0);
        let mut sums = [0i64; GROUP];
        for (group, &gains) in working_set.stepped.iter_mut().zip(scratch.gains.pad(0).iter()) {
            let slacks: Group<i32> = each(|k| group.opening[k] - gains[k]);
            sums = each(|k| sums[k] + i64::from(slacks[k].min(threshold) - threshold));
            group.slacks = slacks;
        }
        let Some(room) = room else { return sums.iter().sum() };
        if fixed_multiplier.is_some() {
            return sums.iter().sum::<i64>() + i64::from(threshold) * *room.end() as i64;
        }
        // The gains have served, and their memory takes the slacks as one flat list.
        *work += 10 * count as u64;
        for (flat, group) in scratch.gains.groups_mut().iter_mut().zip(&working_set.stepped) {
            *flat = group.slacks;
        }
        SiteSelection::new(&scratch.gains, room, &mut scratch.sorted).sum as i64
    }

    /// Remembers the current duals and slacks as the best so far.
    #[inline(always)]
    fn keep_as_best(&mut self) {
        let DenseState { working_set, scratch, bound, .. } = &mut *self.dense;
        bound.duals.copy_from_slice(&scratch.duals);
        for group in &mut working_set.stepped {
            group.best_slacks = group.slacks;
        }
    }

    /// Opens each site in part, by its slack, and lists those that are open at all.
    #[inline(always)]
    fn move_sites(&mut self, loops: impl VectorLoops, sizes: &mut StepSizes, room: CountLimits) {
        let DenseState { working_set, scratch, matrix, .. } = &mut *self.dense;
        let steps = matrix.profile.steps;
        let site_step = sizes.site_step;
        let rate = |centre: f32| site_step + site_step * steps.open_boost * centre;
        if let Some(fixed_multiplier) = sizes.fixed_multiplier {
            sizes.multiplier = fixed_multiplier as f32;
        } else if let Some(room) = room {
            let sites = working_set.stepped.iter().flat_map(|group| group.centres.into_iter().zip(group.slacks));
            scratch.rates.clear();
            scratch.wanted.clear();
            for (centre, slack) in sites.take(working_set.working.sites.len()) {
                scratch.rates.push(rate(centre));
                scratch.wanted.push(centre - rate(centre) * slack as f32);
            }
            sizes.multiplier = multiplier_on_count(&scratch.wanted, &scratch.rates, room, 0.0, sizes.multiplier);
        }
        let multiplier = if room.is_some() { sizes.multiplier } else { 0.0 };
        scratch.weighted_sites.set_len(0);
        for (place, (group, &sites)) in
            working_set.stepped.iter_mut().zip(working_set.working.sites.groups()).enumerate()
        {
            let SteppedGroup { centres, openness, slacks, .. } = *group;
            let y: Group<f32> =
                each(|k| clip(centres[k] - rate(centres[k]) * (slacks[k] as f32 + multiplier), 0.0, 1.0));
            group.centres = each(|k| centres[k] + steps.centre_rate * (y[k] - centres[k]));
            group.openness = each(|k| openness[k] + steps.openness_rate * (y[k] - openness[k]));
            let weights: Group<i32> = each(|k| nearest(y[k] * f32::from(WHOLE)));
            let open_at_all = loops.above(weights, NEGLIGIBLE_WEIGHT) & within(working_set.working.sites.len(), place);
            scratch.weighted_sites.push_selected(loops, open_at_all, each(|k| weighted(sites[k], weights[k])));
        }
    }

    /// Moves each dual along its slope, and returns their sum. One that reaches its cap loses its speed.
    #[inline(always)]
    fn move_duals(&mut self, loops: impl VectorLoops, sizes: StepSizes) -> i64 {
        let DenseState { working_set, scratch, matrix, work, .. } = &mut *self.dense;
        let steps = matrix.profile.steps;
        matrix.slopes(loops, &scratch.weighted_sites, &scratch.duals, &mut scratch.spare, &mut scratch.slopes);
        *work += matrix.work_of(scratch.weighted_sites.len())
            + (8 * matrix.width + 12 * working_set.stepped.len() + 50) as u64;
        let mut sums = [0; LANES];
        let blocks =
            self.node.clients.iter_mut().zip(&self.node.caps).zip(scratch.slopes.iter().zip(&mut scratch.duals));
        for ((clients, &caps), (&slopes, rounded)) in blocks {
            let DualBlock { duals, speeds } = *clients;
            let pushes: [f32; LANES] = each(|lane| sizes.dual_step * f32::from(slopes.0[lane]));
            let speeds: [f32; LANES] = each(|lane| steps.momentum * speeds[lane] + pushes[lane]);
            let aims: [f32; LANES] = each(|lane| duals[lane] + speeds[lane] + steps.look_ahead * pushes[lane]);
            let speeds = each(|lane| if aims[lane] < caps.0[lane].into() { speeds[lane] } else { 0.0 });
            let (duals, whole) = round_duals(aims, caps, &mut sums);
            *clients = DualBlock { duals, speeds };
            *rounded = whole;
        }
        sums.iter().sum::<i32>().into()
    }

    /// Prices the resting sites at the best duals, whose sum is `dual_sum`, and so turns the estimate into a bound.
    #[inline(always)]
    fn complete_bound(&mut self, loops: impl VectorLoops, dual_sum: i64, room: CountLimits) {
        let DenseState { working_set, scratch, matrix, bound, work, .. } = &mut *self.dense;
        working_set.scatter(self.node);
        let resting = &working_set.resting;
        let slacks = &mut self.node.slacks[..];
        scratch.gains.set_len(resting.sites.len());
        matrix.gains(loops, &resting.sites, &bound.duals, &mut scratch.spare, &mut scratch.gains);
        *work += matrix.work_of(resting.sites.len()) * 3 / 2 + 3 * slacks.len() as u64 + 500;
        for ((&place, site), gain) in resting.places.iter().zip(resting.sites.iter()).zip(scratch.gains.iter()) {
            slacks[place as usize] = matrix.opening[site.index()] - gain;
        }
        bound.selection = match room {
            Some(room) => SiteSelection::new(slacks, room, &mut scratch.sorted),
            None => {
                let sum: i64 =
                    self.node.slacks.pad(0).as_flattened().iter().map(|&slack| i64::from(slack.min(0))).sum();
                SiteSelection { sum: sum.into(), ..SiteSelection::default() }
            }
        };
        bound.sum = dual_sum + bound.selection.sum as i64;
    }
}
