//! What the threads of a search share. It drives nothing, and uses only the options and the outcome.

pub(crate) mod checkpoint;
pub(crate) mod estimate;
pub(crate) mod frontier;
pub(crate) mod halt;
pub(crate) mod incumbent;
pub(crate) mod listener;
mod packing;
pub(crate) mod prefix;
pub(crate) mod proof;
pub(crate) mod regional;
pub(crate) mod script;
pub(crate) mod search;
