//! Covering problems: rows of sites, of each of which one should open.

pub(crate) mod dominance;
pub(crate) mod greedy;
pub(crate) mod reduced;
pub(crate) mod rows;
