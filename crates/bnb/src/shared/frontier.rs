//! The frontier: the prefixes that wait, and those that tasks are working on.
//!
//! Together they cover every plan that is still sought, so their least bound is valid at any moment. A prefix stays
//! here while its task runs, and is then replaced by what the task has left. The search is over when none is left.
//! Threads take the lock once for each task, and not for each node, since nodes last microseconds.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use model::Total;
use priority_queue::DoublePriorityQueue;

use super::estimate::{Strata, TransitionCounts};
use super::prefix::{Prefix, Remainder};
use crate::stop::StopSignal;

/// Beyond this much memory in prefixes, tasks take them from the far end of the queue. Those with the worst bounds have
/// the smallest subtrees and hand nothing back, so memory stays flat.
const MOST_BYTES: usize = 12 << 20;

/// The number of a prefix, in the order in which they reach the frontier.
pub(crate) type PrefixId = u64;

/// Which waiting prefix is searched next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NodeSelection {
    /// The one with the least bound, and of those the newest.
    BestBound,
    /// The newest, which is the deepest.
    DepthFirst,
}

/// The frontier at one moment.
pub(crate) struct FrontierSnapshot {
    /// Every prefix that waits or is being searched.
    pub(crate) prefixes: Vec<Arc<Prefix>>,
    /// A lower bound on the plans that have been ruled out.
    pub(crate) floor: Total,
}

#[derive(Debug)]
struct FrontierEntry {
    prefix: Arc<Prefix>,
    /// The best bound that is known for it, which its task may raise.
    bound: Total,
}

#[derive(Debug)]
struct FrontierState {
    /// Every prefix that waits or is being searched.
    entries: BTreeMap<PrefixId, FrontierEntry>,
    /// The prefixes that wait, with the next one at the low end.
    waiting: DoublePriorityQueue<PrefixId, (Total, Reverse<PrefixId>)>,
    /// The memory of all prefixes.
    bytes: usize,
    next_id: PrefixId,
    /// The least floor that a task has handed back.
    floor: Total,
    /// Whether the first prefixes have come. Before that, an empty frontier proves nothing.
    has_begun: bool,
    transitions: TransitionCounts,
    /// The threads that wait for a prefix.
    idle_threads: usize,
    /// Whether a thread has failed, so that its task will never come back.
    is_abandoned: bool,
}

impl FrontierState {
    fn pop(&mut self) -> Option<(PrefixId, Arc<Prefix>)> {
        let (id, _) = if self.bytes > MOST_BYTES { self.waiting.pop_max() } else { self.waiting.pop_min() }?;
        Some((id, Arc::clone(&self.entries[&id].prefix)))
    }
}

/// The queue of prefixes that the threads of a search share.
#[derive(Debug)]
pub(crate) struct Frontier {
    selection: NodeSelection,
    state: Mutex<FrontierState>,
    /// Wakes the idle threads when a task has ended.
    changed: Condvar,
    /// Whether a thread is idle and nothing waits. Tasks read it at each node, without the lock.
    needs_prefixes: AtomicBool,
}

impl Frontier {
    pub(super) fn new(selection: NodeSelection) -> Self {
        let state = FrontierState {
            entries: BTreeMap::new(),
            waiting: DoublePriorityQueue::new(),
            bytes: 0,
            next_id: 0,
            floor: Total::MAX,
            has_begun: false,
            transitions: TransitionCounts::default(),
            idle_threads: 0,
            is_abandoned: false,
        };
        Self { selection, state: Mutex::new(state), changed: Condvar::new(), needs_prefixes: AtomicBool::new(false) }
    }

    fn lock(&self) -> MutexGuard<'_, FrontierState> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Waits for a prefix. `None` once the search is over or stopped.
    pub(super) fn take(&self, stop: &StopSignal) -> Option<(PrefixId, Arc<Prefix>)> {
        let mut state = self.lock();
        while !stop.is_requested() && !state.entries.is_empty() && !state.is_abandoned {
            let next = state.pop();
            let has_idle_thread = state.idle_threads > 0 || next.is_none();
            self.needs_prefixes.store(state.waiting.is_empty() && has_idle_thread, Relaxed);
            if next.is_some() {
                return next;
            }
            state.idle_threads += 1;
            state = self.changed.wait(state).unwrap_or_else(PoisonError::into_inner);
            state.idle_threads -= 1;
        }
        None
    }

    /// Takes a prefix if one waits, and does not block.
    pub(crate) fn try_take(&self) -> Option<(PrefixId, Arc<Prefix>)> {
        self.lock().pop()
    }

    /// How many prefixes wait.
    pub(crate) fn waiting(&self) -> usize {
        self.lock().waiting.len()
    }

    /// Replaces the prefixes of a task by what is left of them.
    pub(super) fn hand_back(&self, done: &[PrefixId], rest: Remainder) {
        let mut state = self.lock();
        for id in done {
            if let Some(entry) = state.entries.remove(id) {
                state.bytes -= entry.prefix.bytes();
            }
        }
        if !rest.transitions.is_empty() {
            state.transitions.add(&rest.transitions);
        }
        state.has_begun = true;
        state.floor = state.floor.min(rest.floor);
        for prefix in rest.prefixes {
            let id = state.next_id;
            let priority = match self.selection {
                NodeSelection::BestBound => prefix.bound,
                NodeSelection::DepthFirst => 0,
            };
            state.next_id += 1;
            state.bytes += prefix.bytes();
            state.waiting.push(id, (priority, Reverse(id)));
            state.entries.insert(id, FrontierEntry { bound: prefix.bound, prefix: Arc::new(prefix) });
            self.needs_prefixes.store(false, Relaxed);
        }
        if state.idle_threads > 0 {
            self.changed.notify_all();
        }
    }

    /// Notes a better bound on all of a prefix that is being searched. Returns the floor.
    pub(super) fn raise(&self, id: PrefixId, bound: Total) -> Total {
        let mut state = self.lock();
        if let Some(entry) = state.entries.get_mut(&id) {
            entry.bound = entry.bound.max(bound);
        }
        state.floor
    }

    /// Lets the idle threads go when another has failed.
    pub(super) fn abandon(&self) {
        self.lock().is_abandoned = true;
        self.changed.notify_all();
    }

    /// Whether a thread is idle and nothing waits, so that tasks should hand back what they can spare.
    #[inline]
    pub(crate) fn needs_prefixes(&self) -> bool {
        self.needs_prefixes.load(Relaxed)
    }

    /// A lower bound on the plans that were not offered to the incumbent. `None` before the first prefix.
    pub(super) fn bound(&self) -> Option<Total> {
        let state = self.lock();
        state.has_begun.then(|| state.entries.values().map(|entry| entry.bound).fold(state.floor, Total::min))
    }

    /// The prefixes and the floor at this moment. `None` before the first prefix.
    pub(crate) fn snapshot(&self) -> Option<FrontierSnapshot> {
        let state = self.lock();
        let prefixes = state.entries.values().map(|entry| Arc::clone(&entry.prefix)).collect();
        state.has_begun.then_some(FrontierSnapshot { prefixes, floor: state.floor })
    }

    /// An estimate of the nodes below all prefixes, once enough nodes have been seen.
    pub(crate) fn nodes_to_come(&self, strata: Strata, cutoff: Total) -> Option<f64> {
        let state = self.lock();
        state.transitions.nodes_below(state.entries.values().map(|entry| strata.of(entry.prefix.bound, cutoff)))
    }
}
