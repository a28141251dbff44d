//! What the threads of a search share. Nothing here drives the search.

mod bounds;
pub(crate) mod checkpoint;
pub(crate) mod estimate;
pub(crate) mod frontier;
pub(crate) mod incumbent;
pub(crate) mod prefix;
pub(crate) mod purpose;
pub(crate) mod search;
