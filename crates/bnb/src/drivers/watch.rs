//! Work on a pool of threads, while the caller's thread keeps watch.
//!
//! Callbacks stay on the thread that started the solve, so they need not be `Send`, and Python can handle its signals
//! in them.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::outcome::SolveError;

/// How often a watcher is called.
pub(super) const WATCH_INTERVAL: Duration = Duration::from_millis(50);
/// The size of each thread's stack, on which parts within parts recurse.
const STACK_BYTES: usize = 16 << 20;

/// Starts a pool of so many threads.
pub(super) fn pool(threads: usize) -> Result<ThreadPool, SolveError> {
    let pool = ThreadPoolBuilder::new().stack_size(STACK_BYTES).num_threads(threads).build();
    pool.map_err(|error| SolveError::Threads(error.to_string()))
}

/// Does the work on the pool. On this thread it calls `look` before the work begins, and again whenever the wait that
/// it returns is over.
pub(super) fn watched<T: Send>(
    pool: &ThreadPool,
    mut look: impl FnMut() -> Duration,
    work: impl FnOnce() -> T + Send,
) -> T {
    let mut wait = look();
    let mut result = None;
    let slot = &mut result;
    // Nothing is ever sent. The channel closes when the work ends, even by a panic.
    let (working, ended) = mpsc::channel::<()>();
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
