//! Covering problems: rows of sites, of each of which one should open.

mod dominance;
mod greedy;
pub(super) mod presolve;
pub(crate) mod reduced;
pub(crate) mod rows;
