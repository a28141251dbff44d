//! Who searches which prefix, and on which path: this machine's threads, an executor's workers, or a reoptimizer.

pub(crate) mod dispatch;
pub(crate) mod driver;
mod fit;
mod forecast;
mod race;
pub(crate) mod remote_worker;
pub(crate) mod reoptimize;
mod threads;
mod watch;
mod worker;
