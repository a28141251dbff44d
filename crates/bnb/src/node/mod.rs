//! The work on one node, and on the nodes below one prefix.

pub(crate) mod count_branch;
pub(crate) mod depth_first;
pub(crate) mod path;
pub(crate) mod process;
