//! The summaries for a terminal. Each begins with the sentences that the page and the workbook begin with.

mod bound;
mod ranks;
mod sensitivity;
mod sites;
mod solve;
mod sweep;

pub use self::bound::bound_summary;
pub(super) use sensitivity::sensitivity_summary;
pub(super) use solve::solve_summary;
pub(super) use sweep::sweep_summary;
