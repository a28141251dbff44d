//! A few proximal primal-dual steps on L(v), from the parent's duals.
//!
//! Each step prices the sites at the current duals, opens them in part around a slowly moving
//! centre, y_i = clip(ȳ_i − τρ_i), and moves each dual with momentum along its slope
//! 1 − Σ_i y_i [v_j > g_ij]. Sites with much slack *rest*: they take no part in the steps, and are
//! priced once at the end, so that the bound that leaves this file counts every free site.

use std::ops::RangeInclusive;

use model::{Site, Total};

use super::Dense;
use super::kernel::{Block, Job, LANES, Loops, WHOLE};
use super::node::{Floats, Node};
use crate::count::{Selection, price_of_count};
use crate::relaxation::{Effort, Stop};

/// The most steps at a node, and at one that is tightened thoroughly.
const MOST_STEPS: (usize, usize) = (100, 400);
/// The steps in a stretch, and the patience, of a thorough tightening.
const THOROUGH: (usize, f32) = (24, 50.0);
/// Sites are stepped in groups of this many, so that no loop has a scalar tail.
const GROUP: usize = 16;
/// A site whose centre is above this never rests.
const IN_USE: f32 = 0.02;

/// The sites that take part in the steps, packed and padded to whole groups, and those that rest.
#[derive(Debug, Default)]
pub(super) struct Working {
    /// Places among the node's free sites.
    places: Vec<u32>,
    resting_places: Vec<u32>,
    sites: Vec<Site>,
    resting: Vec<Site>,
    opening: Vec<i32>,
    gains: Vec<i32>,
    slacks: Vec<i32>,
    best_slacks: Vec<i32>,
    centres: Vec<f32>,
    openness: Vec<f32>,
    wanted: Vec<f32>,
    rates: Vec<f32>,
    weights: Vec<i32>,
    weighted: Vec<(Site, i16)>,
    duals: Vec<Block>,
    slopes: Vec<Block>,
    scratch: Vec<i64>,
}

/// The last bound, on the grid.
#[derive(Debug, Default)]
pub(super) struct Bound {
    pub(super) duals: Vec<Block>,
    pub(super) sum: i64,
    pub(super) selection: Selection,
}

#[inline(always)]
fn clip(value: f32, least: f32, most: f32) -> f32 {
    let value = if value > least { value } else { least };
    if value < most { value } else { most }
}

/// The nearest integer to a small float. Unlike `as`, this becomes one vector addition.
#[inline(always)]
fn nearest(value: f32) -> i32 {
    const SHIFTER: f32 = 12_582_912.0;
    (value + SHIFTER).to_bits().wrapping_sub(SHIFTER.to_bits()) as i32
}

#[inline(always)]
fn groups<T>(values: &mut [T]) -> std::slice::IterMut<'_, [T; GROUP]> {
    values.as_chunks_mut().0.iter_mut()
}

impl Working {
    pub(super) fn new(width: usize) -> Self {
        Self { duals: vec![Block::default(); width], slopes: vec![Block::default(); width], ..Self::default() }
    }

    /// Packs the sites with at most `most_slack`, and those in use.
    #[inline(always)]
    fn gather(&mut self, node: &Node, opening: &[i32], most_slack: i32) {
        let count = node.sites.free.len();
        self.places.resize(count, 0);
        self.resting_places.resize(count, 0);
        let mut working = 0;
        for (place, (&slack, &centre)) in node.slacks.iter().zip(&node.centres).enumerate() {
            (self.places[working], self.resting_places[place - working]) = (place as u32, place as u32);
            working += usize::from((slack <= most_slack) | (centre > IN_USE));
        }
        self.places.truncate(working);
        self.resting_places.truncate(count - working);

        #[inline(always)]
        fn pack<T: Copy>(to: &mut Vec<T>, places: &[u32], from: &[T]) {
            to.clear();
            to.extend(places.iter().map(|&place| from[place as usize]));
        }
        pack(&mut self.sites, &self.places, &node.sites.free);
        pack(&mut self.resting, &self.resting_places, &node.sites.free);
        pack(&mut self.centres, &self.places, &node.centres);
        self.opening.clear();
        self.opening.extend(self.sites.iter().map(|site| opening[site.index()]));

        // The padding is too dear to open.
        let padded = working.next_multiple_of(GROUP);
        self.opening.resize(padded, i32::MAX);
        self.centres.resize(padded, 0.0);
        self.openness.clone_from(&self.centres);
        self.gains.clear();
        for values in [&mut self.gains, &mut self.slacks, &mut self.best_slacks, &mut self.weights] {
            values.resize(padded, 0);
        }
        self.wanted.resize(padded, 0.0);
        self.rates.resize(padded, 0.0);
        self.weighted.resize(working, (Site::default(), 0));
    }

    /// Rounds the duals to the grid and returns their sum.
    #[inline(always)]
    fn round_duals(&mut self, node: &mut Node) -> i64 {
        let mut sums = [0; LANES];
        for ((duals, caps), rounded) in node.duals.iter_mut().zip(&node.caps).zip(&mut self.duals) {
            for (lane, sum) in sums.iter_mut().enumerate() {
                duals.0[lane] = clip(duals.0[lane], 0.0, caps.0[lane].into());
                rounded.0[lane] = nearest(duals.0[lane]) as i16;
                *sum += nearest(duals.0[lane]);
            }
        }
        sums.iter().sum::<i32>().into()
    }

    /// Turns the gains into slacks, and returns the sum of the negative ones.
    #[inline(always)]
    fn price(&mut self) -> i64 {
        let mut sums = [0i64; GROUP];
        for ((slacks, opening), gains) in
            groups(&mut self.slacks).zip(groups(&mut self.opening)).zip(groups(&mut self.gains))
        {
            for k in 0..GROUP {
                slacks[k] = opening[k] - gains[k];
                sums[k] += i64::from(slacks[k].min(0));
            }
        }
        sums.iter().sum()
    }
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
struct Pace {
    site_step: f32,
    dual_step: f32,
    /// The multiplier on the number of open sites.
    price: f32,
}

impl Job for Tighten<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run(mut self, loops: impl Loops) {
        let (matrix, instance) = (self.dense.matrix, self.dense.instance);
        let steps = &matrix.steps;
        let limit = matrix.grid.limit(self.cutoff, self.node.paid).clamp(-1 << 62, 1 << 62) as i64;
        let room = self.node.sites.room(instance);
        let room = (room != (0..=self.node.sites.free.len())).then_some(room);

        let to_grid = self.dense.points_per_unit;
        let gap_from = |bound: Total| ((self.cutoff - bound).clamp(1, 1 << 62) as i64 as f32 * to_grid).clamp(1.0, 1e9);
        let (root_gap, own_gap) = (gap_from(matrix.root_bound), gap_from(self.node.bound));
        let gap = root_gap * (own_gap / root_gap).powf(steps.local);
        let mut pace = Pace {
            site_step: steps.site_step / gap,
            dual_step: steps.dual_step * gap / (instance.client_count() as f32 * f32::from(WHOLE)),
            price: self.dense.price,
        };
        let (mut steps_left, stretch, patience) = match self.effort {
            Effort::Quick => (MOST_STEPS.0, steps.stretch, steps.patience),
            Effort::Thorough => (MOST_STEPS.1, THOROUGH.0, THOROUGH.1),
        };
        let rests = room.is_none() && self.effort == Effort::Quick;
        let most_slack = if rests { (steps.rest * gap) as i32 } else { i32::MAX };

        loop {
            self.dense.working.gather(self.node, &matrix.opening, most_slack);
            let (mut best, mut mark, mut best_dual_sum) = (i64::MIN / 2, i64::MIN / 2, 0);
            let allowed = steps_left;
            for step in 1..=allowed {
                let (dual_sum, sum) = self.estimate(loops, room.as_ref());
                if sum > best {
                    let Dense { working, bound, .. } = &mut *self.dense;
                    (best, best_dual_sum) = (sum, dual_sum);
                    bound.duals.copy_from_slice(&working.duals);
                    working.best_slacks.copy_from_slice(&working.slacks);
                }
                steps_left -= 1;
                if best > limit {
                    break;
                }
                self.move_sites(&mut pace, room.as_ref());
                self.move_duals(loops, &mut pace);
                if step % stretch == 0 {
                    let stalled = (best - mark) as f32 * patience < (limit - best) as f32;
                    if stalled || (self.stop)() {
                        break;
                    }
                    mark = best;
                }
            }
            self.check(loops, best_dual_sum, room.as_ref());
            // Go on only if the resting sites alone stood between the estimate and pruning.
            if self.dense.bound.sum > limit || best <= limit || steps_left == 0 {
                break;
            }
        }
        self.dense.price = pace.price;
        self.node.bound = matrix.grid.bound(self.dense.bound.sum.into(), self.node.paid);
    }
}

impl Tighten<'_, '_> {
    /// The sum of the duals, and L(v) without the resting sites.
    #[inline(always)]
    fn estimate(&mut self, loops: impl Loops, room: Option<&RangeInclusive<usize>>) -> (i64, i64) {
        let Dense { working, matrix, work, .. } = &mut *self.dense;
        let dual_sum = working.round_duals(self.node);
        loops.gains(&matrix.rows, &working.sites, &working.duals, &mut working.gains);
        *work += cost_of_rows(working.sites.len(), matrix.width) + 12 * matrix.width as u64 + 40;
        let negative = working.price();
        let chosen = room.map_or(negative, |room| {
            *work += 10 * working.sites.len() as u64;
            Selection::new(&working.slacks[..working.sites.len()], room, &mut working.scratch).sum as i64
        });
        (dual_sum, dual_sum + chosen)
    }

    /// Opens each site in part, by its slack, and lists those that are open at all.
    #[inline(always)]
    fn move_sites(&mut self, pace: &mut Pace, room: Option<&RangeInclusive<usize>>) {
        let steps = self.dense.matrix.steps;
        let Working { sites, slacks, centres, openness, wanted, rates, weights, weighted, .. } =
            &mut self.dense.working;
        for (((slacks, centres), wanted), rates) in
            groups(slacks).zip(groups(centres)).zip(groups(wanted)).zip(groups(rates))
        {
            for k in 0..GROUP {
                rates[k] = pace.site_step * (1.0 + steps.boost * centres[k]);
                wanted[k] = centres[k] - rates[k] * slacks[k] as f32;
            }
        }
        if let Some(room) = room {
            pace.price = price_of_count(&wanted[..sites.len()], &rates[..sites.len()], room, pace.price);
            wanted.iter_mut().zip(rates).for_each(|(wanted, rate)| *wanted -= pace.price * *rate);
        }
        for (((wanted, centres), openness), weights) in
            groups(wanted).zip(groups(centres)).zip(groups(openness)).zip(groups(weights))
        {
            for k in 0..GROUP {
                let y = clip(wanted[k], 0.0, 1.0);
                centres[k] += steps.follow * (y - centres[k]);
                openness[k] += steps.average * (y - openness[k]);
                weights[k] = nearest(y * f32::from(WHOLE));
            }
        }
        let mut live = 0;
        for (&site, &weight) in sites.iter().zip(weights.iter()) {
            weighted[live] = (site, weight as i16);
            live += usize::from(weight > 0);
        }
        self.dense.live = live;
    }

    /// Moves each dual along its slope. One that reaches its cap loses its speed.
    #[inline(always)]
    fn move_duals(&mut self, loops: impl Loops, pace: &mut Pace) {
        let Dense { working, matrix, work, live, .. } = &mut *self.dense;
        let steps = matrix.steps;
        loops.slopes(&matrix.rows, &working.weighted[..*live], &working.duals, &mut working.slopes);
        *work += cost_of_rows(*live, matrix.width) + working.sites.len() as u64;
        let Node { duals, speeds, caps, .. } = &mut *self.node;
        for (((duals, speeds), caps), slopes) in duals.iter_mut().zip(speeds).zip(caps.iter()).zip(&working.slopes) {
            let (mut next, mut speed) = (Floats::default(), Floats::default());
            for lane in 0..LANES {
                let push = pace.dual_step * f32::from(slopes.0[lane]);
                speed.0[lane] = steps.momentum * speeds.0[lane] + push;
                next.0[lane] = duals.0[lane] + speed.0[lane] + steps.ahead * push;
                speed.0[lane] = if next.0[lane] < caps.0[lane].into() { speed.0[lane] } else { 0.0 };
            }
            (*duals, *speeds) = (next, speed);
        }
        pace.dual_step *= steps.decay;
        pace.site_step /= steps.decay;
    }

    /// Prices the resting sites at the best duals, and so makes the estimate a bound.
    #[inline(always)]
    fn check(&mut self, loops: impl Loops, dual_sum: i64, room: Option<&RangeInclusive<usize>>) {
        let Dense { working, matrix, bound, work, .. } = &mut *self.dense;
        let node = &mut *self.node;
        for (k, &place) in working.places.iter().enumerate() {
            node.slacks[place as usize] = working.best_slacks[k];
            node.centres[place as usize] = working.centres[k];
            node.openness[place as usize] = working.openness[k];
        }
        working.gains.resize(working.resting.len(), 0);
        loops.gains(&matrix.rows, &working.resting, &bound.duals, &mut working.gains);
        *work += cost_of_rows(working.resting.len(), matrix.width) + 6 * node.slacks.len() as u64 + 200;
        for ((&place, site), gain) in working.resting_places.iter().zip(&working.resting).zip(&working.gains) {
            node.slacks[place as usize] = matrix.opening[site.index()] - gain;
        }
        bound.selection = match room {
            Some(room) => Selection::new(&node.slacks, room, &mut working.scratch),
            None => {
                let sum: i64 = node.slacks.iter().map(|&slack| i64::from(slack.min(0))).sum();
                Selection { sum: sum.into(), ..Selection::default() }
            }
        };
        bound.sum = dual_sum + bound.selection.sum as i64;
    }
}

/// The work of one pass over so many rows.
pub(super) fn cost_of_rows(rows: usize, width: usize) -> u64 {
    (rows * (width + 2) / 2) as u64
}
