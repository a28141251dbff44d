//! The gap study: bounds and heuristics against the optimum, over many instances.

mod dead_end;
mod error;
mod files;
mod fit;
mod json;
mod measure;
mod plot;
mod render;
mod results;
mod score;
mod statistics;
mod study;
mod summary_tables;
mod tables;

pub use error::StudyError;
pub use files::{PlanFolder, find_instances};
pub use measure::{Entry, Measurement, Seconds};
pub use render::Form;
pub use results::Results;
pub use score::{Attempt, Gap, PlanStatus, Score};
pub use statistics::{Gaps, Statistics, Summary};
pub use study::Study;
