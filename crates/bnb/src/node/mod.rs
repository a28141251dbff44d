//! The work on one node, and on the nodes below one prefix.

pub(crate) mod dive;
pub(crate) mod split;
pub(crate) mod visit;
