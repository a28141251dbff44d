//! The stop signal, and the count of nodes that may give it.
//!
//! Every limit and every interruption ends a solve in the same way: it sets this signal, which stays set. Each loop
//! that grows with the instance polls it, and gives up with what is valid so far.

use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use crate::outcome::Status;

/// A test's function that is called at each poll, and interrupts the solve by returning `true`.
#[derive(Clone)]
pub(crate) struct PollHook(pub(crate) Arc<dyn Fn() -> bool + Send + Sync + RefUnwindSafe>);

impl fmt::Debug for PollHook {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad("PollHook")
    }
}

/// The signal that all threads and all searches of one solve share.
#[derive(Debug, Default)]
pub(crate) struct StopSignal {
    /// The first reason to stop.
    reason: OnceLock<Status>,
    node_limit: Option<u64>,
    /// The nodes so far. Under a node limit this is exact at every moment, and otherwise tasks add theirs when they
    /// end.
    nodes: AtomicU64,
    hook: Option<PollHook>,
}

impl StopSignal {
    pub(crate) fn new(node_limit: Option<u64>) -> Self {
        Self { node_limit, ..Self::default() }
    }

    pub(crate) fn with_hook(self, hook: Option<PollHook>) -> Self {
        Self { hook, ..self }
    }

    /// Sets the signal. Only the first reason is kept.
    pub(crate) fn request(&self, reason: Status) {
        self.reason.get_or_init(|| reason);
    }

    /// Why the signal was set, if it is.
    #[inline]
    pub(crate) fn reason(&self) -> Option<Status> {
        self.reason.get().copied()
    }

    /// Polls the signal.
    #[inline]
    pub(crate) fn is_requested(&self) -> bool {
        if self.hook.as_ref().is_some_and(|hook| hook.0()) {
            self.request(Status::Interrupted);
        }
        self.reason().is_some()
    }

    /// Returns whether another node may be searched, and counts it towards the node limit.
    #[inline]
    pub(crate) fn admit_node(&self) -> bool {
        if self.is_requested() {
            return false;
        }
        let Some(limit) = self.node_limit else { return true };
        let admitted = self.nodes.fetch_update(Relaxed, Relaxed, |nodes| (nodes < limit).then_some(nodes + 1)).is_ok();
        if !admitted {
            self.request(Status::NodeLimit);
        }
        admitted
    }

    /// Counts the nodes that were admitted to a task, unless the node limit has counted them already.
    pub(crate) fn report_nodes(&self, nodes: u64) {
        if self.node_limit.is_none() {
            self.nodes.fetch_add(nodes, Relaxed);
        }
    }

    /// Under a node limit, sets aside for a remote task its share of the nodes that are left.
    pub(crate) fn reserve_nodes(&self, tasks: usize) -> Option<u64> {
        let share = |limit: u64, nodes: u64| (limit - nodes).div_ceil(tasks as u64);
        let limit = self.node_limit?;
        let before = self.nodes.fetch_update(Relaxed, Relaxed, |nodes| Some(nodes + share(limit, nodes)));
        let reserved = before.map_or(0, |nodes| share(limit, nodes));
        if reserved == 0 {
            self.request(Status::NodeLimit);
        }
        Some(reserved)
    }

    /// Counts the nodes that a remote task has used, and frees the others that were reserved for it.
    pub(crate) fn settle_nodes(&self, reserved: Option<u64>, used: u64) {
        match reserved {
            Some(reserved) => self.nodes.fetch_sub(reserved.saturating_sub(used), Relaxed),
            None => self.nodes.fetch_add(used, Relaxed),
        };
    }

    /// The nodes so far.
    pub(crate) fn nodes(&self) -> u64 {
        self.nodes.load(Relaxed)
    }
}
