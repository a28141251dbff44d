//! What branching at each site has gained before (pseudo-costs).
//!
//! A large geographic instance has many fractional regions, and the tree is about the product of
//! theirs. Taking the regions that move the bound most first keeps that product small.

use model::Site;

/// Sites whose openness is within this of 0 or 1 count as this fractional.
const LEAST_FRACTION: f32 = 0.001;
/// A side that gains nothing counts as this share of the mean, so that the other side still matters.
const LEAST_GAIN: f32 = 0.02;
/// A site without a history is hoped to gain this multiple of the mean: exploring, against exploiting.
const HOPE: f32 = 3.0;

/// The branch that led to a node.
#[derive(Clone, Copy, Debug)]
pub(super) struct Move {
    pub(super) site: Site,
    pub(super) open: bool,
    /// How far it moved the site's openness.
    pub(super) distance: f32,
    /// The parent's bound, as the node's `best`.
    pub(super) bound: model::Total,
}

#[derive(Clone, Copy, Debug, Default)]
struct Tally {
    gain: f32,
    distance: f32,
}

impl Tally {
    fn rate(self) -> Option<f32> {
        (self.distance > 0.0).then(|| self.gain / self.distance)
    }
}

/// The gains of closing and of opening, per site and over all sites.
#[derive(Debug, Default)]
pub(super) struct History {
    sites: Vec<[Tally; 2]>,
    all: [Tally; 2],
}

impl History {
    pub(super) fn note(&mut self, branch: Move, gain: f32) {
        let site = branch.site.index();
        self.sites.resize(self.sites.len().max(site + 1), Default::default());
        for tally in [&mut self.sites[site], &mut self.all].map(|sides| &mut sides[usize::from(branch.open)]) {
            tally.gain += gain;
            tally.distance += branch.distance.max(LEAST_FRACTION);
        }
    }

    /// The product of the gains to expect from the two sides, relative to the mean.
    pub(super) fn score(&self, site: Site, openness: f32) -> f32 {
        let side = |open: usize, distance: f32| {
            let own = self.sites.get(site.index()).and_then(|sides| sides[open].rate());
            let relative = own.zip(self.all[open].rate().filter(|&mean| mean > 0.0)).map(|(own, mean)| own / mean);
            relative.unwrap_or(HOPE).max(LEAST_GAIN) * distance.max(LEAST_FRACTION)
        };
        side(0, openness) * side(1, 1.0 - openness)
    }
}
