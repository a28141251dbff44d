//! Who takes which prefix: this machine's threads, or an executor's workers.

pub(crate) mod remote;
pub(crate) mod series;
pub(crate) mod threads;
mod trial;
mod worker;
