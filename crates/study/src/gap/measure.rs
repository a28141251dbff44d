//! One instance: the bounds, the plans, and the optimum that they are held against.

use bnb::Status;
use model::Amount;
use serde::Serialize;

use super::score::Score;

/// The time of each step of a [`Measurement`].
#[derive(Clone, Copy, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Seconds {
    /// The older bound Q(α).
    pub q_bound: f64,
    /// Stage 1, which gives Φ.
    pub lower_bound: f64,
    /// Stage 2, which gives F.
    pub heuristic: f64,
    /// The solve, until it had its root bound.
    pub root_bound: f64,
    /// The whole solve.
    pub optimum: f64,
}

/// What a study finds on one instance. An infeasible instance has no bounds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Measurement {
    /// `Optimal` if the optimum is proved, and otherwise why not.
    pub status: Status,
    /// The numbers of sites and clients.
    pub size: (usize, usize),
    /// The older bound Q(α), with α from the demands.
    pub q_bound: Option<f64>,
    /// The dead-end bound Φ.
    pub lower_bound: Option<Amount>,
    /// The tightened bound before any branching.
    pub root_bound: Option<Amount>,
    /// The optimum is at least this.
    pub best_bound: Option<Amount>,
    /// The optimum is at most this: the cheapest plan of the solve and of all the heuristics.
    pub best_cost: Option<Amount>,
    /// The guarantee δ = (F − Φ) / |F|.
    pub delta: Option<f64>,
    /// The plan of stage 2, whose cost is F.
    pub paper: Score,
    /// Whether Φ and F are those of the priced dead end, since the paper's own plan breaks a limit on the count.
    /// The two stages then run with a price on every opening cost, and their plan is brought to the limit greedily.
    pub priced: bool,
    /// The caller's heuristics, in the order of their names.
    pub heuristics: Vec<Score>,
    /// The time of each step.
    pub seconds: Seconds,
}

impl Measurement {
    /// The optimum, if it is proved.
    pub fn optimum(&self) -> Option<Amount> {
        self.best_cost.filter(|_| self.status == Status::Optimal)
    }
}

/// One instance of a study.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Entry {
    /// The group that the instance is summarised with.
    pub folder: String,
    /// The instance's name.
    pub name: String,
    /// What was found, or why nothing was.
    pub measurement: Result<Measurement, String>,
}
