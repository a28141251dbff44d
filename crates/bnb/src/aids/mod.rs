//! Heuristics and subproblems. A subproblem is an instance of its own, and its solver is handed in.

pub(crate) mod improve;
pub(crate) mod parts;
pub(crate) mod regions;
pub(crate) mod subproblem;
