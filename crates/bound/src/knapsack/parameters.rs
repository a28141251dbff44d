//! The parameters of the knapsack path's steps.
//!
//! No theory sets them. They were fitted to the work of whole searches, one set for each sourcing and each way of
//! choosing the sites.

use super::tables::RuleTables;

/// One set of parameters. A round's *stride* is about how far its bound may rise, and sets the length of all its steps.
#[derive(Clone, Copy, Debug)]
pub(super) struct Parameters {
    /// How far a slack of one stride moves a usual site's y from its centre.
    pub(super) site_step: f32,
    /// How many times that distance is added for a y that is centred at 1.
    pub(super) open_boost: f32,
    /// The share of the way to y that its centre moves in each step.
    pub(super) centre_rate: f32,
    /// How far slopes of 1 move all duals together, in strides.
    pub(super) dual_step: f64,
    /// The share of a dual's speed that lasts to the next step.
    pub(super) momentum: f64,
    /// How much of each push on a dual is applied a second time, as in Nesterov's momentum.
    pub(super) look_ahead: f64,
    /// The share of the duals' speed that lasts into a branch.
    pub(super) kept_speed: f64,
    /// The stride at a usual gap, as a share of the clients' scales.
    pub(super) usual_stride: f64,
    /// How much the node's own gap counts against a usual one, from 0 to 1.
    pub(super) own_gap_weight: f64,
    /// The stride is at most so many gaps.
    pub(super) most_stride: f64,
    /// The stride shrinks by this factor with each round at a node.
    pub(super) decay: f64,
    /// Sites with more slack than this many gaps rest.
    pub(super) resting_slack: f64,
    /// The steps in a round.
    pub(super) steps: usize,
    /// A node takes at least so many rounds.
    pub(super) least_rounds: u32,
    /// Another round follows if the last has closed this share of the gap that is left.
    pub(super) least_gain: f64,
    /// Trials of branches get at most this share of the work.
    pub(super) trial_share: f64,
    /// A 0/1 knapsack gets one unit of work for this share of a site's part of the gap that it might gain.
    pub(super) gap_per_work: f64,
}

impl Parameters {
    pub(super) fn of(tables: &RuleTables) -> Self {
        match (tables.is_single, tables.chooses_by_capacity) {
            (false, false) => SPLIT_BY_COUNT,
            (false, true) => SPLIT_BY_CAPACITY,
            (true, false) => SINGLE_BY_COUNT,
            (true, true) => SINGLE_BY_CAPACITY,
        }
    }
}

const SPLIT_BY_COUNT: Parameters = Parameters {
    site_step: 4.7,
    open_boost: 0.73,
    centre_rate: 0.18,
    dual_step: 0.9,
    momentum: 0.93,
    look_ahead: 0.62,
    kept_speed: 0.22,
    usual_stride: 0.01,
    own_gap_weight: 0.22,
    most_stride: f64::INFINITY,
    decay: 0.87,
    resting_slack: 0.19,
    steps: 16,
    least_rounds: 3,
    least_gain: 0.13,
    trial_share: 0.42,
    gap_per_work: 0.0005,
};

const SPLIT_BY_CAPACITY: Parameters = Parameters {
    site_step: 6.4,
    dual_step: 0.45,
    look_ahead: 0.8,
    kept_speed: 0.35,
    usual_stride: 0.011,
    own_gap_weight: 0.37,
    decay: 0.86,
    resting_slack: 0.5,
    steps: 10,
    least_rounds: 1,
    least_gain: 0.34,
    trial_share: 0.18,
    ..SPLIT_BY_COUNT
};

const SINGLE_BY_COUNT: Parameters = Parameters {
    site_step: 3.7,
    dual_step: 0.78,
    momentum: 0.9,
    look_ahead: 0.48,
    kept_speed: 0.29,
    own_gap_weight: 0.35,
    most_stride: 5.0,
    decay: 0.84,
    resting_slack: 0.3,
    steps: 30,
    least_rounds: 2,
    least_gain: 0.1,
    trial_share: 0.25,
    ..SPLIT_BY_COUNT
};

const SINGLE_BY_CAPACITY: Parameters = Parameters {
    site_step: 7.0,
    centre_rate: 0.33,
    dual_step: 0.55,
    momentum: 0.97,
    look_ahead: 0.88,
    kept_speed: 0.44,
    usual_stride: 0.007,
    own_gap_weight: 0.67,
    decay: 0.93,
    resting_slack: 0.3,
    steps: 28,
    least_rounds: 1,
    least_gain: 0.3,
    trial_share: 0.13,
    gap_per_work: 0.0001,
    ..SPLIT_BY_COUNT
};
