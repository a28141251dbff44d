//! Covering instances whose costs are lexicographic: the number of open sites decides, and serving costs only break
//! ties.
//!
//! The covers of one count then have costs in a narrow range, with nothing between the ranges of two counts. A bound
//! must climb all the way from one range to the next before it prunes. So the search branches on the incumbent's count,
//! and each side gets an easier question with a matrix of its own: whether fewer sites can cover at all, and whether as
//! many can do it with cheaper links.

use model::{Cost, Instance, Total};

use super::matrix::{CostMatrix, FINEST_SHIFT, RootProfile, largest};
use super::steps::StepParameters;
use crate::grid::CostGrid;
use crate::meter::count_links_visited;
use crate::relaxation::Stop;

/// To ask whether fewer sites can cover, opening is made at least and at most so many times as dear. The bound then
/// prunes within one part in so many of a site.
const LEAST_MARKUP: Cost = 4;
const MOST_MARKUP: Cost = 16;
/// The largest opening cost on the grid. The steps hold slacks as floats, which must still tell grid points apart.
const MOST_OPENING: i64 = 1 << 23;
/// A grid with fewer points than this in the range of one count is too coarse for the serving costs.
const LEAST_POINTS: f64 = 1000.0;
/// To scale the steps, the bound within the range of one count is taken to begin at one part in so many of its width.
const FIRST_GUESS: Total = 6;

/// The ranges of the opening and the serving costs of an instance whose costs are lexicographic.
#[derive(Debug)]
pub struct LexicographicCosts {
    least_opening: Total,
    most_opening: Total,
    /// No cover serves its clients for less than this.
    least_serving: Total,
    /// No cover serves its clients for more than this.
    most_serving: Total,
    /// With opening so many times as dear, it still pays to open a site for one client that is not covered.
    markup: Cost,
}

impl LexicographicCosts {
    /// Measures an instance. `None` unless each link either covers its client, for less than a site costs, or costs as
    /// much as several sites. Also `None` if stopped.
    pub fn new(instance: &Instance, matrix: &CostMatrix, stop: Stop) -> Option<Self> {
        let opening_costs = instance.available_sites().into_iter().map(|site| instance.opening_cost(site));
        let least_opening = opening_costs.clone().min()?;
        let most_opening = opening_costs.max()?;
        if least_opening <= 0 || !matrix.profile.is_covering {
            return None;
        }
        let least_serving = matrix.grid.offset();
        let mut most_serving = least_serving;
        let mut cheapest_uncovered = Cost::MAX;
        for client in instance.clients() {
            if stop() {
                return None;
            }
            let mut dearest_covered = 0;
            count_links_visited(instance.site_count());
            instance.for_each_link(client, |link| {
                let excess = link.cost.saturating_sub(matrix.grid.base(client));
                if excess < least_opening {
                    dearest_covered = dearest_covered.max(excess);
                } else {
                    cheapest_uncovered = cheapest_uncovered.min(excess);
                }
            });
            most_serving += Total::from(dearest_covered);
        }
        let costs = Self {
            least_opening: least_opening.into(),
            most_opening: most_opening.into(),
            least_serving,
            most_serving,
            markup: (cheapest_uncovered / most_opening).min(MOST_MARKUP),
        };
        let is_fine_enough = costs.width() as f64 * 2f64.powi(costs.finest_shift()) >= LEAST_POINTS;
        (costs.markup >= LEAST_MARKUP && is_fine_enough).then_some(costs)
    }

    /// How far the serving costs of two covers can differ, and at least 1.
    fn width(&self) -> Total {
        (self.most_serving - self.least_serving).max(1)
    }

    /// The largest shift at which the opening costs fit the grid.
    fn finest_shift(&self) -> i32 {
        CostGrid::shift_for(self.most_opening as f64, MOST_OPENING).min(FINEST_SHIFT)
    }

    /// The count on which to branch when plans that cost up to `most` are sought. `None` unless `most` lies low in the
    /// range of that count, and well above the range of the count before.
    pub fn branching_count(&self, most: Total) -> Option<usize> {
        let count = (most - self.least_serving) / self.least_opening;
        let above_range_start = most - self.least_serving - count * self.least_opening;
        let is_low = above_range_start <= self.width().min(self.least_opening / 4);
        let end_of_range_before = (count - 1) * self.most_opening + self.most_serving;
        let is_apart = end_of_range_before + self.least_opening / 2 <= most;
        usize::try_from(count).ok().filter(|&count| count > 1 && is_low && is_apart)
    }

    /// A matrix like `whole` for the plans with fewer than `count` sites. A large fixed multiplier on the count scales
    /// the covering problem up, beside which the serving costs vanish. `None` if it does not fit, or if stopped.
    pub fn matrix_below(
        &self,
        instance: &Instance,
        whole: &CostMatrix,
        count: usize,
        stop: Stop,
    ) -> Option<CostMatrix> {
        let root = &whole.profile;
        let markup = Total::from(self.markup);
        let multiplier = (markup - 1) * self.most_opening;
        let duals: Vec<f32> = root.duals.iter().map(|dual| dual * markup as f32).collect();
        let shift = CostGrid::shift_for(largest(&duals).max((markup * self.most_opening) as f64), i16::MAX.into());
        let bound = self.least_serving + markup * (root.bound - self.least_serving) - multiplier * (count as Total - 1);
        let profile = RootProfile { bound, duals, fixed_multiplier: Some(multiplier.try_into().ok()?), ..root.clone() };
        CostMatrix::scaled(instance, &whole.grid, shift.min(FINEST_SHIFT), profile, stop)
    }

    /// A matrix like `whole` for the plans with `count` sites or more, on a grid that is scaled to the serving costs.
    /// `None` if it does not fit, or if stopped.
    pub fn matrix_from(
        &self,
        instance: &Instance,
        whole: &CostMatrix,
        count: usize,
        steps: StepParameters,
        stop: Stop,
    ) -> Option<CostMatrix> {
        let width = self.width() as f64;
        let clients = instance.client_count();
        let duals = vec![(width / 2.0 / clients as f64) as f32; clients];
        let shift = CostGrid::shift_for(width, i16::MAX.into()).min(self.finest_shift());
        let bound = self.least_serving + count as Total * self.least_opening + self.width() / FIRST_GUESS;
        let profile = RootProfile { steps, bound, duals, ..whole.profile.clone() };
        CostMatrix::scaled(instance, &whole.grid, shift, profile, stop)
    }
}
