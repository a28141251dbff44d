//! Limits on the number of open sites, as a part of the bound.
//!
//! Without limits, L(v) opens each free site of negative slack. With them it opens the sites of least slack, as few or
//! as many as it must. That gives the same bound as the best Lagrange multiplier on the count, and is the usual
//! relaxation of the p-median problem. The steps that move v need that multiplier itself, to keep the sites' openness
//! within the limits, and find it by Newton's method.

use std::ops::RangeInclusive;

use model::Total;

use crate::lanes::{clip, larger, sum_over};
use crate::sites::Decision;

/// How many free sites may open, or `None` if any number may.
pub(crate) type CountLimits<'a> = Option<&'a RangeInclusive<usize>>;

/// The cheapest choice of free sites at given slacks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct SiteSelection {
    /// The slacks of the chosen sites, added up.
    pub(crate) sum: Total,
    /// What is saved by dropping another site to make room: opening a site that was not chosen adds its slack less
    /// this.
    pub(crate) refund: i64,
    /// What it costs to open another site instead: closing a chosen site adds this less its slack.
    pub(crate) replacement: i64,
}

impl SiteSelection {
    /// Chooses the sites of least slack, with their number in `room`, which must force neither all sites nor none.
    #[inline(always)]
    pub(crate) fn new<S: Copy + Into<i64>>(slacks: &[S], room: &RangeInclusive<usize>, scratch: &mut Vec<i64>) -> Self {
        let slacks = slacks.iter().map(|&slack| slack.into());
        let (least, most) = (*room.start(), *room.end());
        let negative = slacks.clone().filter(|&slack| slack < 0).count();
        if least == 0 && (negative < most || most >= slacks.len()) {
            return Self { sum: slacks.map(|slack| Total::from(slack.min(0))).sum(), refund: 0, replacement: 0 };
        }
        scratch.clear();
        scratch.extend(slacks);
        let count = negative.max(least).min(most).min(scratch.len());
        let best_left = (count < scratch.len()).then(|| *scratch.select_nth_unstable(count).1);
        let worst_chosen = scratch[..count].iter().copied().max().unwrap_or(0);
        Self {
            sum: scratch[..count].iter().copied().map(Total::from).sum(),
            refund: if count == most { worst_chosen } else { worst_chosen.max(0) },
            replacement: best_left.map_or(0, |slack| if count == least { slack } else { slack.min(0) }),
        }
    }

    /// Reduced-cost fixing: fixes a site of this slack if its other choice adds more than `gap` to the bound.
    #[inline]
    pub(crate) fn decision(&self, slack: i64, gap: Total) -> Decision {
        let opening_adds = slack - self.refund;
        let closing_adds = self.replacement - slack;
        if Total::from(opening_adds.max(closing_adds)) > gap {
            Decision::fixed(closing_adds > opening_adds)
        } else {
            Decision::Free
        }
    }

    /// The refund and the replacement. Negated, either is a multiplier on the count that gives this bound.
    pub(crate) fn multipliers(&self) -> [i64; 2] {
        [self.refund, self.replacement]
    }
}

/// The most Newton steps for one multiplier. It moves little between calls, so few are needed.
const NEWTON_STEPS: usize = 12;
/// How far outside the limits the openness may add up. No bound depends on it.
const COUNT_TOLERANCE: f32 = 1e-3;

/// The multiplier λ on the count at which the openness Σ clip(wanted_i − λ·rate_i, 0, 1) lies within `room`.
///
/// The search begins at `multiplier`. Values of λ may be measured from any origin: `zero` is the one at which the
/// limits do not bind. The sum is piecewise linear in λ, so Newton's steps are kept within a bracket.
#[inline(always)]
pub(crate) fn multiplier_on_count(
    wanted: &[f32],
    rates: &[f32],
    room: &RangeInclusive<usize>,
    zero: f32,
    mut multiplier: f32,
) -> f32 {
    let (least, most) = (*room.start() as f32, *room.end() as f32);
    let (mut low, mut high) = (f32::NEG_INFINITY, f32::INFINITY);
    // Where the sum is flat there is no Newton step, and this growing one is taken instead.
    let mut stride = 0.0;
    for _ in 0..NEWTON_STEPS {
        let open = sum_over(wanted, rates, |wanted, rate| clip(wanted - multiplier * rate, 0.0, 1.0));
        let target = if multiplier > zero {
            most
        } else if multiplier < zero {
            least
        } else {
            open.max(least).min(most)
        };
        let excess = open - target;
        if excess.abs() < COUNT_TOLERANCE {
            break;
        }
        if excess > 0.0 {
            low = multiplier;
        } else {
            high = multiplier;
        }
        let is_moving = |y: f32| (y > 0.0) & (y < 1.0);
        let slope =
            sum_over(wanted, rates, |wanted, rate| if is_moving(wanted - multiplier * rate) { rate } else { 0.0 });
        if slope == 0.0 {
            stride = larger(4.0 * stride, 1.0 / rates.iter().copied().fold(f32::MIN_POSITIVE, larger));
        }
        let mut next = multiplier + if slope > 0.0 { excess / slope } else { stride.copysign(excess) };
        if next <= low || next >= high {
            next = (low + high) / 2.0;
        }
        if !next.is_finite() {
            break;
        }
        // The target jumps at zero, so look there before crossing it.
        multiplier = if (next - zero) * (multiplier - zero) < 0.0 { zero } else { next };
    }
    multiplier
}
