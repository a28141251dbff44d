//! Techniques that solve pieces of an instance apart, so that their trees add up where one tree would multiply them.
//!
//! A subproblem is an instance of its own. Its solver is the whole search again, and is handed in from above.

pub(crate) mod parts;
pub(crate) mod regions;
pub(crate) mod subproblem;
