//! The choice of a branch on the simplex path.
//!
//! A node here costs many steps, so it pays to choose well. A site that is partly open is judged by its pseudo-costs,
//! the gains of earlier branches on it. While it has too few of those, both of its sides are tried for a few steps:
//! *strong branching* (Achterberg, Koch and Martin, 2005).

use super::basis::Basis;
use super::pivot::{Pivoting, StepResult};
use super::program::CoveringProgram;

/// A site whose openness is this near to 0 or 1 counts as whole.
const LEAST_FRACTION: f64 = 1e-4;
/// A side that gains less counts as this share of the node's gap, so that the other side still matters.
const LEAST_GAIN: f64 = 1e-4;

/// A site's pseudo-costs are trusted after so many branches or trials on each side.
const RELIABLE: u32 = 2;
/// The most sites that are tried at one node, and the steps for each side: smaller trees, against dearer nodes.
const MOST_TRIES: usize = 8;
const TRIAL_STEPS: usize = 12;
/// The choice ends after so many candidates in a row that are no better than the best.
const LOOKAHEAD: usize = 4;

/// What branches on one site have gained on one side, for each unit by which they moved it.
#[derive(Clone, Copy, Debug, Default)]
struct Gains {
    sum: f64,
    count: u32,
}

impl Gains {
    fn mean(self) -> Option<f64> {
        (self.count > 0).then(|| self.sum / f64::from(self.count))
    }
}

/// A site to branch on, and how far it is open.
#[derive(Clone, Copy, Debug)]
pub(super) struct Candidate {
    pub(super) site: usize,
    openness: f64,
}

/// One thread's experience of branches.
#[derive(Debug)]
pub(super) struct Brancher {
    /// Per site: the gains of its closed and of its open side.
    gains: Vec<[Gains; 2]>,
    /// The gains of all sites together.
    overall: [Gains; 2],
    /// Memory for trying a side.
    trial: Basis,
}

impl Brancher {
    pub(super) fn new(program: &CoveringProgram) -> Self {
        let none = [Gains::default(); 2];
        Self { gains: vec![none; program.columns.len()], overall: none, trial: Basis::default() }
    }

    /// Notes that one side of a branch has raised the value by `gain`.
    pub(super) fn record(&mut self, candidate: Candidate, open: bool, gain: f64) {
        let distance = if open { 1.0 - candidate.openness } else { candidate.openness };
        for sides in [&mut self.gains[candidate.site], &mut self.overall] {
            let gains = &mut sides[usize::from(open)];
            gains.sum += gain.max(0.0) / distance;
            gains.count += 1;
        }
    }

    /// The gains to expect of the closed and of the open side.
    fn expected(&self, candidate: Candidate) -> [f64; 2] {
        let rate = |side: usize| self.gains[candidate.site][side].mean().or(self.overall[side].mean()).unwrap_or(1.0);
        [rate(0) * candidate.openness, rate(1) * (1.0 - candidate.openness)]
    }

    /// The best candidate at an optimal basis, if anything is fractional. A value above `limit` prunes.
    pub(super) fn choose(
        &mut self,
        program: &CoveringProgram,
        basis: &Basis,
        limit: f64,
        pivoting: &mut Pivoting,
    ) -> Option<Candidate> {
        let gap = (limit - basis.value).max(0.0);
        let least = (LEAST_GAIN * gap).min(LEAST_GAIN);
        let score = |gains: [f64; 2]| gains[0].clamp(least, gap.max(least)) * gains[1].clamp(least, gap.max(least));
        let mut ranked: Vec<(f64, Candidate)> =
            candidates(basis).into_iter().map(|candidate| (score(self.expected(candidate)), candidate)).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));

        let (mut best, mut tries, mut in_vain) = (None::<(f64, Candidate)>, 0, 0);
        for (mut value, candidate) in ranked {
            let gains = self.gains[candidate.site];
            if gains[0].count.min(gains[1].count) < RELIABLE && tries < MOST_TRIES {
                tries += 1;
                value =
                    score([false, true].map(|open| self.try_side(program, basis, candidate, open, limit, pivoting)));
            }
            if best.is_none_or(|best| value > best.0) {
                (best, in_vain) = (Some((value, candidate)), 0);
            } else {
                in_vain += 1;
            }
            if in_vain >= LOOKAHEAD {
                break;
            }
        }
        best.map(|best| best.1)
    }

    /// What one side of a branch gains within a few steps.
    fn try_side(
        &mut self,
        program: &CoveringProgram,
        basis: &Basis,
        candidate: Candidate,
        open: bool,
        limit: f64,
        pivoting: &mut Pivoting,
    ) -> f64 {
        self.trial.clone_from(basis);
        self.trial.fix(candidate.site, open);
        pivoting.work += self.trial.refresh(program);
        for _ in 0..TRIAL_STEPS {
            if self.trial.value > limit || pivoting.step(program, &mut self.trial) != StepResult::Taken {
                break;
            }
        }
        let gain = self.trial.value.min(limit) - basis.value;
        self.record(candidate, open, gain);
        gain
    }
}

/// The free sites that are partly open.
fn candidates(basis: &Basis) -> Vec<Candidate> {
    let mut candidates = Vec::new();
    for &site in &basis.inverse.sites.list {
        let state = &basis.sites[site as usize];
        if state.bounds[0] < state.bounds[1] && (LEAST_FRACTION..1.0 - LEAST_FRACTION).contains(&state.x) {
            candidates.push(Candidate { site: site as usize, openness: state.x });
        }
    }
    candidates
}
