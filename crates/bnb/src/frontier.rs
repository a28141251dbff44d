//! The prefixes that wait, best bound first, and those that tasks are working on.
//!
//! Together they cover every plan that is still sought, so their least bound is valid at any
//! moment. The search is over when nothing waits and no task is out.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use model::Total;
use priority_queue::DoublePriorityQueue;

use crate::halt::Halt;
use crate::prefix::{HandBack, Prefix};

/// Beyond this much memory in waiting prefixes, tasks take the worst bound first. Those subtrees
/// are the smallest and hand nothing back, so memory stays flat.
const MOST_BYTES: usize = 12 << 20;

/// Prefixes are numbered in the order in which they reach the frontier.
pub(crate) type Ticket = u64;

#[derive(Debug)]
struct State {
    /// Every prefix that waits or is out, with the best bound known for it.
    prefixes: BTreeMap<Ticket, (Arc<Prefix>, Total)>,
    /// Those that wait. Of equal bounds the newest, and so the deepest, comes first.
    waiting: DoublePriorityQueue<Ticket, (Total, Reverse<Ticket>)>,
    /// The memory of all prefixes.
    bytes: usize,
    next_ticket: Ticket,
    /// The least floor that was handed back.
    floor: Total,
    idle_threads: usize,
    /// A thread has failed, so its task will never come back.
    abandoned: bool,
}

#[derive(Debug)]
pub(crate) struct Frontier {
    state: Mutex<State>,
    changed: Condvar,
    /// A thread is idle and nothing waits. Tasks read it at each node, without the lock.
    hungry: AtomicBool,
}

impl Frontier {
    pub(crate) fn new() -> Self {
        let state = State {
            prefixes: BTreeMap::new(),
            waiting: DoublePriorityQueue::new(),
            bytes: 0,
            next_ticket: 0,
            floor: Total::MAX,
            idle_threads: 0,
            abandoned: false,
        };
        Self { state: Mutex::new(state), changed: Condvar::new(), hungry: AtomicBool::new(false) }
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Waits for a prefix. `None` once the search is over or halted.
    pub(crate) fn take(&self, halt: &Halt) -> Option<(Ticket, Arc<Prefix>)> {
        let mut state = self.lock();
        while !halt.is_requested() && !state.prefixes.is_empty() && !state.abandoned {
            let crowded = state.bytes > MOST_BYTES;
            let next = if crowded { state.waiting.pop_max() } else { state.waiting.pop_min() };
            self.hungry.store(state.waiting.is_empty() && (state.idle_threads > 0 || next.is_none()), Relaxed);
            if let Some((ticket, _)) = next {
                return Some((ticket, Arc::clone(&state.prefixes[&ticket].0)));
            }
            state.idle_threads += 1;
            state = self.changed.wait(state).unwrap_or_else(PoisonError::into_inner);
            state.idle_threads -= 1;
        }
        None
    }

    /// Replaces a prefix that was out, if any, by what is left of it.
    pub(crate) fn hand_back(&self, done: Option<Ticket>, rest: HandBack) {
        let mut state = self.lock();
        if let Some((prefix, _)) = done.and_then(|ticket| state.prefixes.remove(&ticket)) {
            state.bytes -= prefix.bytes();
        }
        state.floor = state.floor.min(rest.floor);
        for prefix in rest.prefixes {
            let (ticket, bound) = (state.next_ticket, prefix.bound);
            state.next_ticket += 1;
            state.bytes += prefix.bytes();
            state.waiting.push(ticket, (bound, Reverse(ticket)));
            state.prefixes.insert(ticket, (Arc::new(prefix), bound));
            self.hungry.store(false, Relaxed);
        }
        if state.idle_threads > 0 {
            self.changed.notify_all();
        }
    }

    /// Notes a better bound on all of a prefix that is out.
    pub(crate) fn raise(&self, ticket: Ticket, bound: Total) {
        self.lock().prefixes.entry(ticket).and_modify(|entry| entry.1 = entry.1.max(bound));
    }

    /// Lets the other threads go when one fails.
    pub(crate) fn abandon(&self) {
        self.lock().abandoned = true;
        self.changed.notify_all();
    }

    #[inline]
    pub(crate) fn is_hungry(&self) -> bool {
        self.hungry.load(Relaxed)
    }

    /// No plan costs less, unless it was offered to the incumbent. `None` before the first prefix.
    pub(crate) fn bound(&self) -> Option<Total> {
        let state = self.lock();
        (state.next_ticket > 0).then(|| state.prefixes.values().map(|entry| entry.1).fold(state.floor, Total::min))
    }
}
