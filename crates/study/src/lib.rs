//! Experiments: random instances, and how far heuristics and bounds are from the optimum.
//!
//! ```
//! use formats::plans::StatedPlan;
//! use study::{Attempt, Generator, Study};
//!
//! let generator = Generator::uniform(100..=200, 0..=100).size(10, 15);
//! let study = Study::new().heuristic("open all");
//! let mut results = study.results()?;
//! for seed in 1..=5 {
//!     let instance = generator.instance(seed)?;
//!     let open_all = |_: &str| Attempt::Plan(StatedPlan::new(instance.sites()));
//!     results.push("uniform", &generator.name(seed), study.measure(&instance, open_all, &|| false)?);
//! }
//! let summary = results.summary();
//! assert!(summary.paper.proved.unwrap().worst < summary.heuristics[0].proved.unwrap().mean);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod gap;
mod generate;

/// The name under which [`PlanStatus`] was released.
#[doc(hidden)]
pub use gap::PlanStatus as Verdict;
pub use gap::{
    Attempt, Entry, Form, Gap, Gaps, Measurement, PlanStatus, Results, Score, Seconds, Statistics, Study, StudyError,
    Summary,
};
#[doc(hidden)]
pub use gap::{PlanFolder, find_instances};
pub use generate::{Class, GenerateError, Generator};
