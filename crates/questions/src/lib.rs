//! The one way from a question to its answer.
//!
//! Every question is reduced to instances of the least-cost problem, which `tupik-bnb` searches. For the least cost
//! itself the reduction does nothing. So limits, progress, checkpoints, executors and proofs are written once.
//!
//! The crate serves the other Tupik crates, and is no public promise. To ask from Rust, use `tupik`.
//!
//! ```
//! use questions::{Pipeline, Question};
//!
//! let mut restrictions = model::Restrictions::default();
//! restrictions.max_sites = Some(1);
//! let instance = model::Instance::from_rows(&[0, 0], &[[1, 1, 9], [5, 4, 6]])?.restricted(restrictions)?;
//! let answer = Pipeline::new(&instance, &Question::center(), &bnb::Options::new()).solve()?;
//! assert_eq!(answer.objective.unwrap().to_string(), "6");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! From the bottom up:
//!
//! | folder | job |
//! | --- | --- |
//! | `travel/` | Measures trips and demand exactly. |
//! | `question/` | Says what is asked, scores any plan, and holds the answer. |
//! | `run/` | Runs the searches of one question, with their limits, certificate, checkpoints and executor. |
//! | `reductions/` | Turns each objective into searches. |
//! | `studies/` | Answers many questions in a row: sweeps and sensitivity. |
#![forbid(unsafe_code)]

mod error;
mod pipeline;
mod question;
mod reductions;
mod run;
mod studies;
mod travel;

pub use error::Error;
pub use pipeline::Pipeline;
pub use question::answer::{Answer, Impossible, RankedPlan};
pub use question::asked::{Objective, Question};
pub use question::compare::Comparison;
pub use question::given::{CheckedFlows, check_flows, check_plan, evaluate, find_assignment};
pub use question::service::{Service, SiteLoad};
pub use question::shares::portion;
pub use run::executor::{Executor, Subject};
pub use run::formulation::{Formulation, Need, Step};
pub use run::snapshot::{SavedPlan, Snapshot, Store};
pub use studies::findings::Findings;
pub use studies::sensitivity::{Sensitivity, SiteChoice};
pub use studies::sweep::{Point, Sweep};
pub use travel::summary::Trips;
