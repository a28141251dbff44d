//! The step sizes of the dense tightening, tuned by counted work on generated instances.

/// One setting of the steps. "The gap" is what the bound lacks to prune, on the grid.
#[derive(Clone, Copy, Debug)]
pub(super) struct Steps {
    /// How far a slack of one gap moves y from its centre.
    pub(super) site_step: f32,
    /// How much farther it moves a y that is centred at 1.
    pub(super) boost: f32,
    /// The share of the way that the centre follows y.
    pub(super) follow: f32,
    /// The share of the way that the openness used for branching follows y.
    pub(super) average: f32,
    /// How far a slope of 1 moves a dual, in gaps per client.
    pub(super) dual_step: f32,
    /// The share of a dual's speed that lasts to the next step.
    pub(super) momentum: f32,
    /// How much of each push is applied a second time, looking ahead.
    pub(super) ahead: f32,
    /// The share of the duals' speed that lasts into the branch that closes a site.
    pub(super) keep: f32,
    /// How much the node's own gap counts against the root's, from 0 to 1.
    pub(super) local: f32,
    /// Dual steps shrink by this factor at each step.
    pub(super) decay: f32,
    /// Branch once so many more stretches like the last would not close the gap.
    pub(super) patience: f32,
    /// The steps in a stretch.
    pub(super) stretch: usize,
    /// Sites with more slack than this many gaps rest until the bound is checked.
    pub(super) rest: f32,
}

impl Steps {
    /// The setting for a root whose openness adds up to `open`.
    pub(super) fn suited_to(open: f32, covering: bool) -> Self {
        if covering {
            COVERING
        } else if open < FEW {
            FEW_OPEN
        } else {
            MANY_OPEN
        }
    }
}

/// With fewer open sites than this, each one moves the duals far, and momentum does harm.
const FEW: f32 = 7.5;

const MANY_OPEN: Steps = Steps {
    site_step: 7.0,
    boost: 1.5,
    follow: 0.045,
    average: 0.026,
    dual_step: 0.58,
    momentum: 0.92,
    ahead: 0.46,
    keep: 0.33,
    local: 0.59,
    decay: 0.997,
    patience: 0.39,
    stretch: 5,
    rest: 0.065,
};

const FEW_OPEN: Steps = Steps {
    site_step: 1.48,
    boost: 15.5,
    follow: 0.34,
    average: 0.034,
    dual_step: 0.385,
    momentum: 0.22,
    ahead: 0.37,
    keep: 0.37,
    local: 0.33,
    decay: 0.97,
    patience: 0.0055,
    stretch: 2,
    rest: 0.04,
};

const COVERING: Steps = Steps {
    site_step: 3.8,
    boost: 0.5,
    follow: 0.055,
    average: 0.043,
    dual_step: 1.35,
    momentum: 0.8,
    ahead: 0.35,
    keep: 0.15,
    local: 0.85,
    decay: 0.997,
    patience: 1.15,
    stretch: 4,
    rest: 3.0,
};

/// For the trips of the covers that have a given number of sites.
pub(super) const WITHIN_TIER: Steps =
    Steps { site_step: 3.4, dual_step: 2.15, momentum: 0.885, ahead: 0.41, local: 0.54, patience: 0.9, ..COVERING };
