//! Work on a pool of threads, while the caller's thread keeps watch.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::outcome::SolveError;

/// How often a watcher is called.
pub(crate) const WATCH_INTERVAL: Duration = Duration::from_millis(50);
/// Parts within parts recurse on a thread's stack.
const STACK_BYTES: usize = 16 << 20;

pub(crate) fn pool(threads: usize) -> Result<ThreadPool, SolveError> {
    let pool = ThreadPoolBuilder::new().stack_size(STACK_BYTES).num_threads(threads).build();
    pool.map_err(|error| SolveError::Threads(error.to_string()))
}

/// Calls `look` before the work begins, and again whenever the wait that it returns is over.
pub(crate) fn watched<T: Send>(
    pool: &ThreadPool,
    mut look: impl FnMut() -> Duration,
    work: impl FnOnce() -> T + Send,
) -> T {
    let (mut result, mut wait) = (None, look());
    let (slot, (working, ended)) = (&mut result, mpsc::channel::<()>());
    pool.in_place_scope(|scope| {
        scope.spawn(move |_| {
            let _working = working;
            *slot = Some(work());
        });
        while ended.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
            wait = look();
        }
    });
    result.expect("the scope passes a panic on")
}
