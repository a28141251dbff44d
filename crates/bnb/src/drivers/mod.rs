//! Who takes which prefix: this machine's threads, or an executor's workers.

pub(crate) mod driver;
mod fit;
pub(crate) mod remote;
pub(crate) mod reoptimize;
pub(crate) mod threads;
mod trial;
pub(crate) mod watch;
mod worker;
