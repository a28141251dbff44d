//! Local search for covering problems, where moves that only ever gain find no good plan.

mod annealing;
mod rows;
mod search;
mod state;
mod turns;
mod weighting;
mod within_cost;

pub use rows::CoverRows;
pub use search::CoverSearch;
pub(crate) use turns::CoverTurns;
