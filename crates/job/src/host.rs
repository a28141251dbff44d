//! What passes between a job and the program that runs it.

use std::ops::ControlFlow;
use std::time::Duration;

use bnb::exchange::Courier;
use model::{Amount, Unit};

/// Shows the user a warning.
pub type Warn<'a> = &'a mut dyn FnMut(&str);

/// A result as one JSON object, and as a summary for people.
pub struct Texts {
    pub json: String,
    pub summary: String,
}

/// The state of a search for any question.
#[derive(Clone, Copy, Debug)]
pub struct Progress {
    pub elapsed: Duration,
    pub nodes: u64,
    pub objective: Option<Amount>,
    pub lower_bound: Option<Amount>,
    pub gap: Option<f64>,
    /// An estimate: of the tree, of a sweep's counts, or of a sensitivity's sites.
    pub share_done: Option<f64>,
}

impl Progress {
    pub(crate) fn of_solve(progress: &bnb::Progress, unit: Unit) -> Self {
        let bnb::Progress { elapsed, nodes, objective, lower_bound, gap, share_done, .. } = *progress;
        let [objective, lower_bound] = [objective, lower_bound].map(|total| total.map(|total| unit.amount(total)));
        Self { elapsed, nodes, objective, lower_bound, gap, share_done }
    }

    pub(crate) fn of_question(progress: &questions::Progress) -> Self {
        let questions::Progress { elapsed, nodes, objective, lower_bound, gap, steps, .. } = *progress;
        let share_done = steps.map(|(done, all)| done as f64 / all as f64);
        Self { elapsed, nodes, objective, lower_bound, gap, share_done }
    }
}

/// How the program takes part in a search.
pub struct Hooks<'a, Watch: FnMut(&Progress) -> ControlFlow<()>> {
    /// Called when all is read. From then on there is work that a sudden end would lose.
    pub begin: &'a dyn Fn(),
    pub watch: Watch,
    /// Carries the search to other machines.
    pub courier: Option<Courier<'a>>,
}
