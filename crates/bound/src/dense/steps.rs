//! The parameters of the dense path's steps.
//!
//! No theory sets them: a node takes so few steps that convergence says little. They were fitted to the counted work of
//! whole searches on generated instances, one set for each kind of instance. `bench-data/tools/tune.rs` fits them
//! again.

/// One set of parameters for the steps. "The gap" is what the bound lacks to prune, on the grid.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StepParameters {
    /// How far a slack of one gap moves a site's y from its centre.
    pub site_step: f32,
    /// How many times that distance is added for a y that is centred at 1.
    pub open_boost: f32,
    /// The share of the way to y that its centre moves in each step.
    pub centre_rate: f32,
    /// The share of the way to y that the openness for branching moves in each step.
    pub openness_rate: f32,
    /// How far a slope of 1 moves a dual, in gaps per client.
    pub dual_step: f32,
    /// The share of a dual's speed that lasts to the next step.
    pub momentum: f32,
    /// How much of each push on a dual is applied a second time, as in Nesterov's momentum.
    pub look_ahead: f32,
    /// The share of the duals' speed that lasts into the branch that closes a site.
    pub kept_speed: f32,
    /// How much the node's own gap counts against the root's, from 0 to 1.
    pub own_gap_weight: f32,
    /// The duals' steps shrink by this factor at each step, and the sites' steps grow by it.
    pub decay: f32,
    /// The steps end once so many more stretches like the last would not close the gap.
    pub patience: f32,
    /// The steps in a *stretch*, after each of which the progress is judged.
    pub stretch: usize,
    /// Sites with more slack than this many gaps take no part in the steps.
    pub resting_slack: f32,
}

/// The parameters of the steps for every kind of instance. The default holds the fitted values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StepTuning {
    /// For instances in which many sites open.
    pub many_open: StepParameters,
    /// For instances in which few sites open. Each one then moves the duals far, and momentum does harm.
    pub few_open: StepParameters,
    /// Fewer open sites than this are few.
    pub few: f32,
    /// For set covering.
    pub covering: StepParameters,
    /// For the serving costs of the covers that have a given number of sites.
    pub within_count: StepParameters,
}

impl Default for StepTuning {
    fn default() -> Self {
        Self { many_open: MANY_OPEN, few_open: FEW_OPEN, few: 7.5, covering: COVERING, within_count: WITHIN_COUNT }
    }
}

impl StepTuning {
    /// The parameters for a root whose openness adds up to `total_openness`.
    pub(super) fn suited_to(&self, total_openness: f32, is_covering: bool) -> StepParameters {
        if is_covering {
            self.covering
        } else if total_openness < self.few {
            self.few_open
        } else {
            self.many_open
        }
    }
}

const MANY_OPEN: StepParameters = StepParameters {
    site_step: 7.0,
    open_boost: 1.5,
    centre_rate: 0.045,
    openness_rate: 0.026,
    dual_step: 0.58,
    momentum: 0.92,
    look_ahead: 0.46,
    kept_speed: 0.33,
    own_gap_weight: 0.59,
    decay: 0.997,
    patience: 0.39,
    stretch: 5,
    resting_slack: 0.065,
};

const FEW_OPEN: StepParameters = StepParameters {
    site_step: 1.48,
    open_boost: 15.5,
    centre_rate: 0.34,
    openness_rate: 0.034,
    dual_step: 0.385,
    momentum: 0.22,
    look_ahead: 0.37,
    kept_speed: 0.37,
    own_gap_weight: 0.33,
    decay: 0.97,
    patience: 0.0055,
    stretch: 2,
    resting_slack: 0.04,
};

const COVERING: StepParameters = StepParameters {
    site_step: 3.8,
    open_boost: 0.5,
    centre_rate: 0.055,
    openness_rate: 0.043,
    dual_step: 1.35,
    momentum: 0.8,
    look_ahead: 0.35,
    kept_speed: 0.15,
    own_gap_weight: 0.85,
    decay: 0.997,
    patience: 1.15,
    stretch: 4,
    resting_slack: 3.0,
};

const WITHIN_COUNT: StepParameters = StepParameters {
    site_step: 3.4,
    dual_step: 2.15,
    momentum: 0.885,
    look_ahead: 0.41,
    own_gap_weight: 0.54,
    patience: 0.9,
    ..COVERING
};
