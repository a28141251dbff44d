//! Limits on the number of open sites, priced into the bound.
//!
//! Without limits, L(v) opens each free site of negative slack. With them it opens the sites of
//! least slack, as few or as many as it must. That equals the best multiplier on the count.

use std::ops::RangeInclusive;

use model::Total;

use crate::lanes::{clip, larger, sum_over};

/// How many free sites may open, if that is limited.
pub(crate) type Room<'a> = Option<&'a RangeInclusive<usize>>;

/// The cheapest choice of free sites at given slacks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Selection {
    /// The slacks of the chosen sites, added up.
    pub(crate) sum: Total,
    /// Opening a site that was not chosen adds its slack less this.
    pub(crate) refund: i64,
    /// Closing a chosen site adds this less its slack.
    pub(crate) replacement: i64,
}

impl Selection {
    /// Chooses a number of sites in `room`, which must leave a choice: not all sites, and not none.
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

    /// Whether a site must open or close, if its other choice adds more than `gap`.
    #[inline]
    pub(crate) fn choice(&self, slack: i64, gap: Total) -> Option<bool> {
        let (closed, open) = (slack - self.refund, self.replacement - slack);
        (Total::from(closed.max(open)) > gap).then_some(open > closed)
    }

    /// The two as multipliers on the count. The bound is the same at either.
    pub(crate) fn prices(&self) -> [i64; 2] {
        [self.refund, self.replacement]
    }
}

/// Newton steps for one price. It moves little between calls, so few are needed.
const PRICE_STEPS: usize = 12;
/// How far the openness may add up to outside the limits. It only steers.
const PRICE_TOLERANCE: f32 = 1e-3;

/// The price λ on opening a site at which Σ clip(wanted_i − λ·rate_i) lies within `room`, searched
/// from `price`. Prices count from any origin, and the limits do not bind at `zero`.
#[inline(always)]
pub(crate) fn price_of_count(
    wanted: &[f32],
    rates: &[f32],
    room: &RangeInclusive<usize>,
    zero: f32,
    mut price: f32,
) -> f32 {
    let (least, most) = (*room.start() as f32, *room.end() as f32);
    let (mut low, mut high, mut stride) = (f32::NEG_INFINITY, f32::INFINITY, 0.0);
    for _ in 0..PRICE_STEPS {
        let open = sum_over(wanted, rates, |wanted, rate| clip(wanted - price * rate, 0.0, 1.0));
        let target = if price > zero {
            most
        } else if price < zero {
            least
        } else {
            open.max(least).min(most)
        };
        let excess = open - target;
        if excess.abs() < PRICE_TOLERANCE {
            break;
        }
        *(if excess > 0.0 { &mut low } else { &mut high }) = price;
        let is_moving = |y: f32| (y > 0.0) & (y < 1.0);
        let slope = sum_over(wanted, rates, |wanted, rate| if is_moving(wanted - price * rate) { rate } else { 0.0 });
        if slope == 0.0 {
            stride = larger(4.0 * stride, 1.0 / rates.iter().copied().fold(f32::MIN_POSITIVE, larger));
        }
        let mut next = price + if slope > 0.0 { excess / slope } else { stride.copysign(excess) };
        if next <= low || next >= high {
            next = (low + high) / 2.0;
        }
        if !next.is_finite() {
            break;
        }
        // The target jumps at zero, so look there before crossing it.
        price = if (next - zero) * (price - zero) < 0.0 { zero } else { next };
    }
    price
}
