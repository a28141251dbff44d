//! What the threads of one search share.

use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use model::{Instance, Total};

use super::checkpoint::{Checkpoint, Subtree};
use super::estimate::Strata;
use super::frontier::{Frontier, Ticket};
use super::halt::Halt;
use super::incumbent::Incumbent;
use super::listener::{Listener, Step};
use super::proof::Sink;
use crate::options::Options;

/// One search of one instance.
pub(crate) struct Search<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) options: &'a Options,
    pub(crate) halt: &'a Halt,
    pub(crate) incumbent: Incumbent<'a>,
    pub(crate) frontier: Frontier,
    pub(crate) started: Instant,
    proof: Option<&'a dyn Sink>,
    /// The best bound before any branching, and when it was reached.
    root_bound: Mutex<Option<(Total, Duration)>>,
    strata: OnceLock<Strata>,
    work: AtomicU64,
    /// It searches a part or a remote task, and logs nothing.
    quiet: bool,
}

impl<'a> Search<'a> {
    pub(crate) fn new(instance: &'a Instance, options: &'a Options, halt: &'a Halt) -> Self {
        Self {
            instance,
            options,
            halt,
            incumbent: Incumbent::new(instance, options.top, options.gap),
            frontier: Frontier::new(),
            started: Instant::now(),
            proof: None,
            root_bound: Mutex::new(None),
            strata: OnceLock::new(),
            work: AtomicU64::new(0),
            quiet: false,
        }
    }

    pub(crate) fn quiet(self) -> Self {
        Self { quiet: true, incumbent: self.incumbent.quiet(), ..self }
    }

    pub(crate) fn proving(self, proof: Option<&'a dyn Sink>) -> Self {
        Self { proof, ..self }
    }

    pub(crate) fn log(&self, message: fmt::Arguments) {
        if !self.quiet {
            log::info!("{:.3} s: {message}", self.started.elapsed().as_secs_f64());
        }
    }

    /// Whether a bound leaves no room for a plan below the cutoff. Costs are multiples of the step.
    #[inline]
    pub(crate) fn prunes(&self, bound: Total, cutoff: Total) -> bool {
        bound > cutoff - Total::from(self.instance.step())
    }

    /// Whether a plan may be given up for another that costs no more.
    #[inline]
    pub(crate) fn keeps_only_one(&self) -> bool {
        self.options.top == 1
    }

    pub(crate) fn is_quiet(&self) -> bool {
        self.quiet
    }

    pub(crate) fn set_root_gap(&self, gap: Total) {
        self.strata.get_or_init(|| Strata::new(gap));
    }

    pub(crate) fn strata(&self) -> Strata {
        self.strata.get().copied().unwrap_or_default()
    }

    pub(crate) fn add_work(&self, work: u64) {
        self.work.fetch_add(work, Relaxed);
    }

    /// The counted work of the tasks that have ended.
    pub(crate) fn work(&self) -> u64 {
        self.work.load(Relaxed)
    }
}

/// Bounds.
impl Search<'_> {
    /// Notes a bound on all of a prefix that is out.
    pub(crate) fn note_bound(&self, ticket: Ticket, depth: u32, bound: Total) {
        let floor = self.frontier.raise(ticket, bound);
        if depth == 0 {
            self.note_root_bound(bound.min(floor));
        }
    }

    pub(crate) fn note_root_bound(&self, bound: Total) {
        let mut known = self.root_bound.lock().unwrap_or_else(PoisonError::into_inner);
        if known.is_none_or(|known| bound > known.0) {
            *known = Some((bound, self.started.elapsed()));
        }
    }

    pub(crate) fn root_bound(&self) -> Option<(Total, Duration)> {
        *self.root_bound.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// No plan costs less, unless it was offered to the incumbent. It is a multiple of the step.
    pub(crate) fn unseen_bound(&self) -> Option<Total> {
        let bound = self.frontier.bound().max(self.root_bound().map(|root| root.0))?;
        Some(self.round_up(bound))
    }

    /// No plan costs less.
    pub(crate) fn lower_bound(&self) -> Option<Total> {
        // The frontier first: a plan that is found in between must not be missing from both.
        let unseen = self.unseen_bound()?;
        Some(unseen.min(self.incumbent.best_cost().unwrap_or_else(|| self.incumbent.target())))
    }

    pub(crate) fn round_up(&self, bound: Total) -> Total {
        bound.saturating_add((-bound).rem_euclid(self.instance.step().into()))
    }
}

/// Certificates and checkpoints.
impl<'a> Search<'a> {
    /// For one thread. It is deaf unless a certificate is being written.
    pub(crate) fn listener(&self) -> Listener<'a> {
        Listener::new(self.proof, self.halt)
    }

    /// Tells the certificate, if any, of a step that is a section of its own.
    pub(crate) fn announce(&self, step: Step) {
        let mut listener = self.listener();
        listener.hear(step);
        listener.end_section(0);
    }

    /// The state at this moment. Tasks under way count as not begun. `None` before there are prefixes.
    pub(crate) fn checkpoint(&self, earlier_nodes: u64) -> Option<Checkpoint> {
        // The frontier first, as in `lower_bound`.
        let (prefixes, floor) = self.frontier.prefixes()?;
        Some(Checkpoint {
            top: self.options.top,
            plans: self.incumbent.plans().iter().map(|plan| plan.open().to_vec()).collect(),
            subtrees: prefixes.iter().map(|prefix| Subtree::of(prefix)).collect(),
            floor,
            nodes: earlier_nodes.saturating_add(self.halt.nodes()),
        })
    }
}
