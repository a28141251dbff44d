//! Weighting, which covers the rows that must be (after Gao and others, 2015, and Zhang and others, 2020).
//!
//! Where the sites only just suffice, nearly all swaps lose, and a descent ends at once. So a step takes an uncovered
//! row, makes the best swap that covers it even at a loss, and then adds weight to the rows that are still uncovered.
//! Rows that are hard to cover come to count for more, until the sites arrange themselves around them.

use super::state::{CoverState, Swap};

/// Of a longer row only about so many sites are tried: more steps, against better ones.
const MOST_CANDIDATES: usize = 128;
/// A site that has closed stays so for up to this many steps.
const LONGEST_REST: u64 = 2;

/// What weighting remembers of its steps.
#[derive(Debug)]
pub(super) struct Weighting {
    /// The weight that a step adds to a row.
    increment: u32,
    steps: u64,
    /// Per site: the step that last moved it, or 0.
    moved_at: Vec<u64>,
    last_opened: Option<usize>,
}

impl Weighting {
    pub(super) fn new(site_count: usize, increment: u32) -> Self {
        Self { increment, steps: LONGEST_REST, moved_at: vec![0; site_count], last_opened: None }
    }

    /// Makes the best swap that covers some required row. Unless that gains, the required rows that it leaves get more
    /// weight. Some site must be open, and some required row that has sites must be uncovered.
    pub(super) fn step(&mut self, state: &mut CoverState, random: &mut fastrand::Rng) {
        let row = state.missing[random.usize(..state.missing.len())] as usize;
        let swap = self.best_swap(state, row, random);
        state.swap(swap);
        self.steps += 1;
        (self.moved_at[swap.opens], self.moved_at[swap.closes]) = (self.steps, self.steps);
        self.last_opened = Some(swap.opens);
        if swap.gain <= 0 {
            for place in 0..state.missing.len() {
                let row = state.missing[place] as usize;
                state.set_weight(row, state.weight(row).saturating_add(self.increment));
            }
        }
    }

    /// The best swap that opens a site of this row. Sites that have just moved rest, unless there are no others. Of
    /// equal swaps it takes the one whose sites have been still for longest.
    fn best_swap(&self, state: &mut CoverState, row: usize, random: &mut fastrand::Rng) -> Swap {
        let rest = random.u64(1..=LONGEST_REST);
        let barred = self.last_opened.filter(|&site| state.is_open(site));
        if let Some(site) = barred {
            state.bar(site, true);
        }
        let least_needed = state.least_needed();
        let length = state.rows.sites.of(row).len();
        let stride = length.div_ceil(MOST_CANDIDATES);
        let mut best = None;
        for place in (random.usize(..stride)..length).step_by(stride) {
            let site = state.rows.sites.of(row)[place] as usize;
            let swap = state.best_swap(site, least_needed);
            let is_rested = self.moved_at[site] + rest <= self.steps;
            let merit = (is_rested, swap.gain, u64::MAX - self.moved_at[site] - self.moved_at[swap.closes]);
            if best.is_none_or(|(best_merit, _)| merit > best_merit) {
                best = Some((merit, swap));
            }
        }
        if let Some(site) = barred {
            state.bar(site, false);
        }
        best.expect("a missing row has a site").1
    }
}
