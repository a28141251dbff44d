//! Exact solving of uncapacitated facility location, by branch-and-bound over fixed y-prefixes.
//!
//! ```
//! use bnb::{Options, Status};
//! use model::{Instance, Site};
//!
//! let serving = [[6, 4, 7, 8, 1], [1, 3, 9, 1, 8], [1, 5, 4, 7, 7], [9, 2, 7, 6, 6]];
//! let instance = Instance::from_rows(&[8, 7, 6, 4], &serving)?;
//! let outcome = bnb::solve(&instance, &Options::new().threads(1))?;
//! assert_eq!(outcome.status, Status::Optimal);
//!
//! let best = outcome.best().unwrap();
//! assert_eq!((best.cost(), best.open()), (28, &[Site::new(0), Site::new(1)][..]));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod decomposition;
mod drivers;
mod local_search;
mod node;
mod options;
mod outcome;
mod proof;
mod root;
mod shared;
mod solve;
mod stop;
mod subproblems;
mod tuning;

pub use bound::Kernel;
pub use options::{Bound, Options};
pub use outcome::{Outcome, Progress, SolveError, Status};
pub use shared::checkpoint::Checkpoint;
pub use solve::{Solve, solve};

/// The driver of many searches, and the plain data that checkpoint files and cluster runs are made of. It serves the
/// other Tupik crates, and is no public promise.
#[doc(hidden)]
pub mod exchange {
    pub use bound::engine::{Counts, LinkDecision, SetLimit, Sites, StepParameters, StepTuning};

    pub use crate::decomposition::{Decomposition, Region, RegionBound};
    pub use crate::drivers::dispatch::{Dispatcher, Task, TaskResult};
    pub use crate::drivers::driver::{Driver, Request, Watcher};
    pub use crate::drivers::remote_worker::RemoteWorker;
    pub use crate::drivers::reoptimize::{Bounds, ReducedCosts, Reoptimizer};
    pub use crate::local_search::covering::{CoverRows, CoverSearch};
    pub use crate::shared::checkpoint::Subtree;
    pub use crate::subproblems::regions::task::RegionTask;
    pub use crate::tuning::Tuning;
}
