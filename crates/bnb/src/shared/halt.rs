//! The signal to stop, and the count of nodes that may give it.

use std::sync::atomic::{AtomicI64, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use crate::outcome::Status;

/// Shared by all threads of a solve, and by the searches of its independent parts.
#[derive(Debug, Default)]
pub(crate) struct Halt {
    /// The first reason to stop.
    reason: OnceLock<Status>,
    node_limit: Option<u64>,
    /// Exact at every moment under a node limit. Otherwise tasks add theirs when they end.
    nodes: AtomicU64,
    /// For tests: the looks at the signal that are left before it is given.
    countdown: Option<Arc<AtomicI64>>,
}

impl Halt {
    pub(crate) fn new(node_limit: Option<u64>) -> Self {
        Self { node_limit, ..Self::default() }
    }

    pub(crate) fn with_countdown(self, countdown: Option<Arc<AtomicI64>>) -> Self {
        Self { countdown, ..self }
    }

    pub(crate) fn request(&self, reason: Status) {
        self.reason.get_or_init(|| reason);
    }

    #[inline]
    pub(crate) fn reason(&self) -> Option<Status> {
        self.reason.get().copied()
    }

    #[inline]
    pub(crate) fn is_requested(&self) -> bool {
        if self.countdown.as_ref().is_some_and(|polls| polls.fetch_sub(1, Relaxed) <= 0) {
            self.request(Status::Interrupted);
        }
        self.reason().is_some()
    }

    /// Whether another node may be searched.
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

    /// Takes the count of the nodes that were admitted to a task.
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

    /// Takes the count of a remote task's nodes, and frees those that it did not use.
    pub(crate) fn settle_nodes(&self, reserved: Option<u64>, used: u64) {
        match reserved {
            Some(reserved) => self.nodes.fetch_sub(reserved.saturating_sub(used), Relaxed),
            None => self.nodes.fetch_add(used, Relaxed),
        };
    }

    pub(crate) fn nodes(&self) -> u64 {
        self.nodes.load(Relaxed)
    }
}
