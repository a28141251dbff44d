//! A few proximal primal-dual steps on L(v), from the parent's duals.
//!
//! Each step prices the working sites at the current duals, opens them in part around a slowly
//! moving centre, y_i = clip(ȳ_i − τρ_i), and moves each dual with momentum along its slope
//! 1 − Σ_i y_i [v_j > g_ij]. The resting sites are priced at the end, so the bound that leaves this
//! file counts every free site.

use model::Total;

use super::Dense;
use super::kernel::{Block, GROUP, Job, LANES, Loops, WHOLE, weighted};
use super::node::{Clients, Node};
use super::padded::{Group, Padded, within};
use crate::count::{Room, Selection, price_of_count};
use crate::lanes::{clip, each, nearest};
use crate::relaxation::{Effort, Stop};

/// The most steps at a node, and at one that is tightened thoroughly.
const MOST_STEPS: (usize, usize) = (100, 300);
/// The steps in a stretch, and the patience, of a thorough tightening.
const THOROUGH: (usize, f32) = (16, 20.0);
/// A site with at most this weight is left out of the slopes: fewer rows, against a truer direction.
const FAINT: i32 = 16;
/// A slack and a toll add up within 32 bits.
const MOST_TOLL: i64 = 1 << 29;

/// Memory that the steps reuse.
#[derive(Debug)]
pub(super) struct Scratch {
    pub(super) gains: Padded<i32>,
    /// The sites that the current step opens at all, with their weights.
    live: Padded<u32>,
    /// The current duals on the grid, and the slope of L in each.
    duals: Vec<Block>,
    slopes: Vec<Block>,
    pub(super) spare: Vec<Block>,
    /// For limits on the count.
    wanted: Vec<f32>,
    rates: Vec<f32>,
    sorted: Vec<i64>,
}

impl Scratch {
    pub(super) fn new(sites: usize, width: usize) -> Self {
        let (duals, slopes) = (vec![Block::default(); width], vec![Block::default(); width]);
        let (gains, live) = (Padded::with_room(sites), Padded::with_room(sites));
        Self {
            gains,
            live,
            spare: duals.clone(),
            duals,
            slopes,
            wanted: Vec::new(),
            rates: Vec::new(),
            sorted: Vec::new(),
        }
    }
}

/// The last bound, on the grid.
#[derive(Debug, Default)]
pub(super) struct Bound {
    pub(super) duals: Vec<Block>,
    pub(super) sum: i64,
    pub(super) selection: Selection,
}

/// One call of the tightening.
pub(super) struct Tighten<'a, 'b> {
    pub(super) dense: &'a mut Dense<'b>,
    pub(super) node: &'a mut Node,
    pub(super) cutoff: Total,
    pub(super) effort: Effort,
    pub(super) stop: Stop<'a>,
}

/// What changes from step to step.
#[derive(Clone, Copy)]
struct Pace {
    site_step: f32,
    dual_step: f32,
    /// The multiplier on the number of open sites.
    price: f32,
    /// The same on the grid, if it is fixed.
    toll: Option<i32>,
}

impl Job for Tighten<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run(mut self, loops: impl Loops) {
        let (matrix, instance) = (self.dense.matrix, self.dense.instance);
        let steps = &matrix.regime.steps;
        let limit = matrix.grid.limit(self.cutoff, self.node.paid).clamp(-1 << 61, 1 << 61) as i64;
        let room = self.node.sites.room(instance);
        let room = (room != (0..=self.node.sites.free.len())).then_some(&room);

        let to_grid = self.dense.points_per_unit;
        let gap_from = |bound: Total| ((self.cutoff - bound).clamp(1, 1 << 62) as i64 as f32 * to_grid).clamp(1.0, 1e9);
        let (root_gap, own_gap) = (gap_from(matrix.regime.bound), gap_from(self.node.bound));
        let gap = root_gap * blend(own_gap / root_gap, steps.local);
        let mut pace = Pace {
            site_step: steps.site_step / gap,
            dual_step: steps.dual_step * gap / (instance.client_count() as f32 * f32::from(WHOLE)),
            price: self.dense.price,
            toll: room.and(matrix.regime.toll).map(|toll| matrix.grid.opening(toll, MOST_TOLL) as i32),
        };
        let (mut steps_left, stretch, patience) = match self.effort {
            Effort::Quick | Effort::Glance => (MOST_STEPS.0, steps.stretch, steps.patience),
            Effort::Thorough => (MOST_STEPS.1, THOROUGH.0, THOROUGH.1),
        };
        let rests = room.is_none() && self.effort == Effort::Quick;
        let most_slack = if rests { (steps.rest * gap) as i32 } else { i32::MAX };

        let mut dual_sum = self.start_duals();
        loop {
            self.dense.split.gather(loops, self.node, &matrix.opening, most_slack);
            let (mut best, mut mark, mut best_dual_sum, mut until_look) = (i64::MIN / 2, i64::MIN / 2, 0, stretch);
            while steps_left > 0 {
                steps_left -= 1;
                let sum = dual_sum + self.price_sites(loops, room, pace.toll);
                if sum > best {
                    (best, best_dual_sum) = (sum, dual_sum);
                    self.keep_as_best();
                }
                if best > limit {
                    break;
                }
                self.move_sites(loops, &mut pace, room);
                dual_sum = self.move_duals(loops, pace);
                (pace.dual_step, pace.site_step) = (pace.dual_step * steps.decay, pace.site_step / steps.decay);
                until_look -= 1;
                if until_look == 0 {
                    if (best - mark) as f32 * patience < (limit - best) as f32 || (self.stop)() {
                        break;
                    }
                    (mark, until_look) = (best, stretch);
                }
            }
            self.check(loops, best_dual_sum, room);
            // Go on only if the resting sites alone stood between the estimate and pruning.
            if self.dense.bound.sum > limit || best <= limit || steps_left == 0 {
                break;
            }
        }
        self.dense.price = pace.price;
        self.node.bound = matrix.grid.bound(self.dense.bound.sum.into(), self.node.paid);
    }
}

/// About `ratio` to the power `weight`, by the logarithm that a float's bits are. It is quick, and
/// the same on every platform.
#[inline(always)]
fn blend(ratio: f32, weight: f32) -> f32 {
    let one = 1f32.to_bits() as i32;
    f32::from_bits((one + ((ratio.to_bits() as i32 - one) as f32 * weight) as i32) as u32)
}

/// Keeps duals within their caps. Returns them on the grid, and adds those to `sums`.
#[inline(always)]
fn round(duals: [f32; LANES], caps: Block, sums: &mut [i32; LANES]) -> ([f32; LANES], Block) {
    let duals: [f32; LANES] = each(|lane| clip(duals[lane], 0.0, caps.0[lane].into()));
    let whole: [i32; LANES] = each(|lane| nearest(duals[lane]));
    *sums = each(|lane| sums[lane] + whole[lane]);
    (duals, Block(each(|lane| whole[lane] as i16)))
}

impl Tighten<'_, '_> {
    /// Fits the parent's duals to this node, and returns their sum.
    #[inline(always)]
    fn start_duals(&mut self) -> i64 {
        let (mut sums, keep) = ([0; LANES], self.node.keep);
        for ((clients, &caps), rounded) in
            self.node.clients.iter_mut().zip(&self.node.caps).zip(&mut self.dense.scratch.duals)
        {
            let Clients { duals, speeds } = *clients;
            let (duals, whole) = round(duals, caps, &mut sums);
            (*clients, *rounded) = (Clients { duals, speeds: each(|lane| speeds[lane] * keep) }, whole);
        }
        sums.iter().sum::<i32>().into()
    }

    /// Finds the slacks of the working sites, and what they add to L.
    #[inline(always)]
    fn price_sites(&mut self, loops: impl Loops, room: Room, toll: Option<i32>) -> i64 {
        let Dense { split, scratch, matrix, work, .. } = &mut *self.dense;
        let count = split.working.sites.len();
        scratch.gains.set_len(count);
        matrix.gains(loops, &split.working.sites, &scratch.duals, &mut scratch.spare, &mut scratch.gains);
        *work += matrix.work_of(count);
        let (mut sums, rebate) = ([0i64; GROUP], -toll.unwrap_or(0));
        for (group, &gains) in split.stepped.iter_mut().zip(scratch.gains.pad(0).iter()) {
            let slacks: Group<i32> = each(|k| group.opening[k] - gains[k]);
            sums = each(|k| sums[k] + i64::from(slacks[k].min(rebate) - rebate));
            group.slacks = slacks;
        }
        let Some(room) = room.filter(|_| toll.is_none()) else {
            return sums.iter().sum::<i64>() + room.map_or(0, |room| i64::from(rebate) * *room.end() as i64);
        };
        *work += 10 * count as u64;
        scratch.gains.groups_mut().iter_mut().zip(&split.stepped).for_each(|(flat, group)| *flat = group.slacks);
        Selection::new(&scratch.gains, room, &mut scratch.sorted).sum as i64
    }

    #[inline(always)]
    fn keep_as_best(&mut self) {
        let Dense { split, scratch, bound, .. } = &mut *self.dense;
        bound.duals.copy_from_slice(&scratch.duals);
        split.stepped.iter_mut().for_each(|group| group.best_slacks = group.slacks);
    }

    /// Opens each site in part, by its slack, and lists those that are open at all.
    #[inline(always)]
    fn move_sites(&mut self, loops: impl Loops, pace: &mut Pace, room: Room) {
        let Dense { split, scratch, matrix, .. } = &mut *self.dense;
        let (steps, site_step) = (matrix.regime.steps, pace.site_step);
        let rate = |centre: f32| site_step + site_step * steps.boost * centre;
        if let Some(toll) = pace.toll {
            pace.price = toll as f32;
        } else if let Some(room) = room {
            let sites = split.stepped.iter().flat_map(|group| group.centres.into_iter().zip(group.slacks));
            scratch.rates.clear();
            scratch.wanted.clear();
            for (centre, slack) in sites.take(split.working.sites.len()) {
                scratch.rates.push(rate(centre));
                scratch.wanted.push(centre - rate(centre) * slack as f32);
            }
            pace.price = price_of_count(&scratch.wanted, &scratch.rates, room, 0.0, pace.price);
        }
        let price = if room.is_some() { pace.price } else { 0.0 };
        scratch.live.set_len(0);
        for (place, (group, &sites)) in split.stepped.iter_mut().zip(split.working.sites.groups()).enumerate() {
            let (centres, openness, slacks) = (group.centres, group.openness, group.slacks);
            let y: Group<f32> = each(|k| clip(centres[k] - rate(centres[k]) * (slacks[k] as f32 + price), 0.0, 1.0));
            group.centres = each(|k| centres[k] + steps.follow * (y[k] - centres[k]));
            group.openness = each(|k| openness[k] + steps.average * (y[k] - openness[k]));
            let weights: Group<i32> = each(|k| nearest(y[k] * f32::from(WHOLE)));
            let live = loops.above(weights, FAINT) & within(split.working.sites.len(), place);
            scratch.live.push_selected(loops, live, each(|k| weighted(sites[k], weights[k])));
        }
    }

    /// Moves each dual along its slope, and returns their sum. One that reaches its cap loses its speed.
    #[inline(always)]
    fn move_duals(&mut self, loops: impl Loops, pace: Pace) -> i64 {
        let Dense { split, scratch, matrix, work, .. } = &mut *self.dense;
        let steps = matrix.regime.steps;
        matrix.slopes(loops, &scratch.live, &scratch.duals, &mut scratch.spare, &mut scratch.slopes);
        *work += matrix.work_of(scratch.live.len()) + (8 * matrix.width + 12 * split.stepped.len() + 50) as u64;
        let mut sums = [0; LANES];
        let blocks =
            self.node.clients.iter_mut().zip(&self.node.caps).zip(scratch.slopes.iter().zip(&mut scratch.duals));
        for ((clients, &caps), (&slopes, rounded)) in blocks {
            let Clients { duals, speeds } = *clients;
            let pushes: [f32; LANES] = each(|lane| pace.dual_step * f32::from(slopes.0[lane]));
            let speeds: [f32; LANES] = each(|lane| steps.momentum * speeds[lane] + pushes[lane]);
            let aims: [f32; LANES] = each(|lane| duals[lane] + speeds[lane] + steps.ahead * pushes[lane]);
            let speeds = each(|lane| if aims[lane] < caps.0[lane].into() { speeds[lane] } else { 0.0 });
            let (duals, whole) = round(aims, caps, &mut sums);
            (*clients, *rounded) = (Clients { duals, speeds }, whole);
        }
        sums.iter().sum::<i32>().into()
    }

    /// Prices the resting sites at the best duals, and so makes the estimate a bound.
    #[inline(always)]
    fn check(&mut self, loops: impl Loops, dual_sum: i64, room: Room) {
        let Dense { split, scratch, matrix, bound, work, .. } = &mut *self.dense;
        split.scatter(self.node);
        let (resting, slacks) = (&split.resting, &mut self.node.slacks[..]);
        scratch.gains.set_len(resting.sites.len());
        matrix.gains(loops, &resting.sites, &bound.duals, &mut scratch.spare, &mut scratch.gains);
        *work += matrix.work_of(resting.sites.len()) * 3 / 2 + 3 * slacks.len() as u64 + 500;
        for ((&place, site), gain) in resting.places.iter().zip(resting.sites.iter()).zip(scratch.gains.iter()) {
            slacks[place as usize] = matrix.opening[site.index()] - gain;
        }
        bound.selection = match room {
            Some(room) => Selection::new(slacks, room, &mut scratch.sorted),
            None => {
                let sum: i64 =
                    self.node.slacks.pad(0).as_flattened().iter().map(|&slack| i64::from(slack.min(0))).sum();
                Selection { sum: sum.into(), ..Selection::default() }
            }
        };
        bound.sum = dual_sum + bound.selection.sum as i64;
    }
}
