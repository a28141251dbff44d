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

use crate::shared::estimate::{Census, Strata};
use crate::shared::halt::Halt;
use crate::shared::prefix::{HandBack, Prefix};

/// Beyond this much memory in waiting prefixes, tasks take the worst bound first. Those subtrees
/// are the smallest and hand nothing back, so memory stays flat.
const MOST_BYTES: usize = 12 << 20;

/// Prefixes are numbered in the order in which they reach the frontier.
pub(crate) type Ticket = u64;
/// Every prefix that waits or is out, and the least floor.
pub(crate) type Snapshot = (Vec<Arc<Prefix>>, Total);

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
    /// The first prefixes have come.
    begun: bool,
    census: Census,
    idle_threads: usize,
    /// A thread has failed, so its task will never come back.
    abandoned: bool,
}

impl State {
    fn pop(&mut self) -> Option<(Ticket, Arc<Prefix>)> {
        let (ticket, _) = if self.bytes > MOST_BYTES { self.waiting.pop_max() } else { self.waiting.pop_min() }?;
        Some((ticket, Arc::clone(&self.prefixes[&ticket].0)))
    }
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
            begun: false,
            census: Census::default(),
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
            let next = state.pop();
            self.hungry.store(state.waiting.is_empty() && (state.idle_threads > 0 || next.is_none()), Relaxed);
            if next.is_some() {
                return next;
            }
            state.idle_threads += 1;
            state = self.changed.wait(state).unwrap_or_else(PoisonError::into_inner);
            state.idle_threads -= 1;
        }
        None
    }

    /// A prefix, if one waits.
    pub(crate) fn try_take(&self) -> Option<(Ticket, Arc<Prefix>)> {
        self.lock().pop()
    }

    /// How many prefixes wait.
    pub(crate) fn waiting(&self) -> usize {
        self.lock().waiting.len()
    }

    /// Replaces prefixes that were out by what is left of them.
    pub(crate) fn hand_back(&self, done: &[Ticket], rest: HandBack) {
        let mut state = self.lock();
        for ticket in done {
            state.bytes -= state.prefixes.remove(ticket).map_or(0, |(prefix, _)| prefix.bytes());
        }
        if !rest.transitions.is_empty() {
            state.census.add(&rest.transitions);
        }
        state.begun = true;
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

    /// Notes a better bound on all of a prefix that is out. Returns the least floor so far.
    pub(crate) fn raise(&self, ticket: Ticket, bound: Total) -> Total {
        let mut state = self.lock();
        state.prefixes.entry(ticket).and_modify(|entry| entry.1 = entry.1.max(bound));
        state.floor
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
        state.begun.then(|| state.prefixes.values().map(|entry| entry.1).fold(state.floor, Total::min))
    }

    /// `None` before the first prefix.
    pub(crate) fn prefixes(&self) -> Option<Snapshot> {
        let state = self.lock();
        state.begun.then(|| (state.prefixes.values().map(|entry| Arc::clone(&entry.0)).collect(), state.floor))
    }

    /// An estimate of the nodes below all prefixes.
    pub(crate) fn nodes_to_come(&self, strata: Strata, cutoff: Total) -> Option<f64> {
        let state = self.lock();
        state.census.nodes_below(state.prefixes.values().map(|entry| strata.of(entry.0.bound, cutoff)))
    }
}
