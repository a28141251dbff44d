//! A count of the links that the process has visited, by which tests see how soon a stop acts.
//!
//! Loops over many links report here. A test reads the count whenever the search polls its stop signal, and so finds
//! the longest stretch without a poll, on any machine and without a clock. Nothing in the solver depends on the count,
//! and a release build does not keep it.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

/// Whether anyone has asked for the count. Until then, threads do not contend for it.
static IS_COUNTING: AtomicBool = AtomicBool::new(false);
static LINKS_VISITED: AtomicUsize = AtomicUsize::new(0);

/// Adds to the count of visited links, in a build with debug assertions.
#[inline(always)]
pub fn count_links_visited(links: usize) {
    if cfg!(debug_assertions) && IS_COUNTING.load(Relaxed) {
        LINKS_VISITED.fetch_add(links, Relaxed);
    }
}

/// The links that all threads have visited since this was first called. It is 0 in a build without debug assertions.
pub fn links_visited() -> usize {
    IS_COUNTING.store(true, Relaxed);
    LINKS_VISITED.load(Relaxed)
}
