//! Covering instances in which the number of open sites decides first, and trips only break ties.
//!
//! Their costs come in *tiers*, one for each count, with nothing between. A bound must climb all the way from one tier
//! to the next before it prunes. So the search is cut at the incumbent's count, and each side gets an easier question:
//! whether fewer sites can cover at all, and whether as many can do it with shorter trips.

use model::{Cost, Instance, Total};

use super::matrix::{FINEST_SHIFT, Matrix, Regime, largest};
use super::steps::WITHIN_TIER;
use crate::grid::Grid;
use crate::relaxation::Stop;

/// To ask whether fewer sites can cover, opening is made at least and at most so many times as dear. The bound then prunes
/// within one part in so many of a site.
const MARKUP: (Cost, Cost) = (4, 16);
/// Slacks are steered by as floats, which must still tell points apart.
const MOST_OPENING: i64 = 1 << 23;
/// A grid with fewer points than this in the width of a tier is too coarse for its trips.
const LEAST_POINTS: f64 = 1000.0;
/// To scale the steps, the bound within a tier is taken to begin at one part in so many of its width.
const FIRST_GUESS: Total = 6;

/// What makes the tiers of an instance.
#[derive(Debug)]
pub struct Tiers {
    /// The least and the largest opening cost.
    opening: (Total, Total),
    /// No cover serves its clients for less than the first, or for more than the second.
    serving: (Total, Total),
    /// With opening so many times as dear, it still pays to open a site for one client that is not covered.
    markup: Cost,
}

impl Tiers {
    /// `None` unless each link either covers its client, for less than a site costs, or costs several sites.
    pub fn new(instance: &Instance, matrix: &Matrix) -> Option<Self> {
        let costs = instance.available_sites().into_iter().map(|site| instance.opening_cost(site));
        let (cheapest, dearest) = (costs.clone().min()?, costs.max()?);
        if cheapest <= 0 || !matrix.regime.is_covering {
            return None;
        }
        let (mut trips, mut far) = (0, Cost::MAX);
        for client in instance.clients() {
            let mut longest = 0;
            instance.for_each_link(client, |link| match link.cost.saturating_sub(matrix.grid.base(client)) {
                excess if excess < cheapest => longest = longest.max(excess),
                excess => far = far.min(excess),
            });
            trips += Total::from(longest);
        }
        let (offset, markup) = (matrix.grid.offset(), (far / dearest).min(MARKUP.1));
        let tiers = Self { opening: (cheapest.into(), dearest.into()), serving: (offset, offset + trips), markup };
        let is_fine = tiers.width() as f64 * 2f64.powi(tiers.finest_shift()) >= LEAST_POINTS;
        (markup >= MARKUP.0 && is_fine).then_some(tiers)
    }

    fn width(&self) -> Total {
        (self.serving.1 - self.serving.0).max(1)
    }

    fn finest_shift(&self) -> i32 {
        Grid::shift_for(self.opening.1 as f64, MOST_OPENING).min(FINEST_SHIFT)
    }

    /// The count at which to cut the search for plans that cost up to `most`, if that lies low in a tier.
    pub fn count(&self, most: Total) -> Option<usize> {
        let count = (most - self.serving.0) / self.opening.0;
        let is_close = most - self.serving.0 - count * self.opening.0 <= self.width().min(self.opening.0 / 4);
        let is_apart = (count - 1) * self.opening.1 + self.serving.1 + self.opening.0 / 2 <= most;
        usize::try_from(count).ok().filter(|&count| count > 1 && is_close && is_apart)
    }

    /// A matrix like `whole` for the plans with fewer than `count` sites.
    pub fn fewer(&self, instance: &Instance, whole: &Matrix, count: usize, stop: Stop) -> Option<Matrix> {
        let (markup, root) = (Total::from(self.markup), &whole.regime);
        let toll = (markup - 1) * self.opening.1;
        let duals: Vec<f32> = root.duals.iter().map(|dual| dual * markup as f32).collect();
        let shift = Grid::shift_for(largest(&duals).max((markup * self.opening.1) as f64), i16::MAX.into());
        let bound = self.serving.0 + markup * (root.bound - self.serving.0) - toll * (count as Total - 1);
        let regime = Regime { bound, duals, toll: Some(toll.try_into().ok()?), ..root.clone() };
        Matrix::scaled(instance, &whole.grid, shift.min(FINEST_SHIFT), regime, stop)
    }

    /// A matrix like `whole` for the plans with `count` sites or more.
    pub fn enough(&self, instance: &Instance, whole: &Matrix, count: usize, stop: Stop) -> Option<Matrix> {
        let (width, clients) = (self.width() as f64, instance.client_count());
        let duals = vec![(width / 2.0 / clients as f64) as f32; clients];
        let shift = Grid::shift_for(width, i16::MAX.into()).min(self.finest_shift());
        let bound = self.serving.0 + count as Total * self.opening.0 + self.width() / FIRST_GUESS;
        let regime = Regime { steps: WITHIN_TIER, bound, duals, ..whole.regime.clone() };
        Matrix::scaled(instance, &whole.grid, shift, regime, stop)
    }
}
