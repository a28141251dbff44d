//! Who takes which prefix: this machine's threads, or an executor's workers.

mod fit;
mod footing;
pub(crate) mod remote;
pub(crate) mod series;
pub(crate) mod threads;
mod trial;
pub(crate) mod watch;
mod worker;
