//! Pseudo-costs: what branching at each site has gained before, for each unit of openness that it moved.
//!
//! A large map has many fractional patches, and the tree is about the product of theirs. Taking the patches that move
//! the bound most first keeps that product small.

use model::{Site, Total};

/// Sites whose openness is within this of 0 or 1 count as this fractional.
const LEAST_FRACTION: f32 = 0.001;
/// A side that gains nothing counts as this share of the mean, so that the other side still matters.
const LEAST_GAIN: f32 = 0.02;
/// A site that has not been branched on is taken to gain this multiple of the mean: exploring, against exploiting.
const UNTRIED_GAIN: f32 = 3.0;

/// The branch that led to a node.
#[derive(Clone, Copy, Debug)]
pub(super) struct LastBranch {
    /// The site that was branched on, or the centre of the ball.
    pub(super) site: Site,
    /// Whether the node is the open side.
    pub(super) open: bool,
    /// How far the branch moved the openness.
    pub(super) distance: f32,
    /// The parent's best bound, measured as the node's is.
    pub(super) bound: Total,
}

/// The gains of some branches, and the distances by which they moved the openness, each added up.
#[derive(Clone, Copy, Debug, Default)]
struct GainRecord {
    gain: f32,
    distance: f32,
}

impl GainRecord {
    /// The gain for each unit of distance, once there has been a branch.
    fn rate(self) -> Option<f32> {
        (self.distance > 0.0).then(|| self.gain / self.distance)
    }
}

/// The gains of the closed and of the open side, per site and over all sites.
#[derive(Debug, Default)]
pub(super) struct PseudoCosts {
    sites: Vec<[GainRecord; 2]>,
    all: [GainRecord; 2],
}

impl PseudoCosts {
    /// Notes that a branch has raised the bound by `gain`.
    pub(super) fn record(&mut self, branch: LastBranch, gain: f32) {
        let site = branch.site.index();
        self.sites.resize(self.sites.len().max(site + 1), Default::default());
        for sides in [&mut self.sites[site], &mut self.all] {
            let record = &mut sides[usize::from(branch.open)];
            record.gain += gain;
            record.distance += branch.distance.max(LEAST_FRACTION);
        }
    }

    /// The product of the gains to expect from the two sides of a branch at this site, relative to the mean.
    pub(super) fn score(&self, site: Site, openness: f32) -> f32 {
        let expected_gain = |side: usize, distance: f32| {
            let own = self.sites.get(site.index()).and_then(|sides| sides[side].rate());
            let relative = match (own, self.all[side].rate()) {
                (Some(own), Some(mean)) if mean > 0.0 => own / mean,
                _ => UNTRIED_GAIN,
            };
            relative.max(LEAST_GAIN) * distance.max(LEAST_FRACTION)
        };
        expected_gain(0, openness) * expected_gain(1, 1.0 - openness)
    }
}
