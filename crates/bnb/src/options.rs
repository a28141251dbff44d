//! The settings of a solve.

use std::num::NonZero;
use std::panic::RefUnwindSafe;
use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering::Relaxed};
use std::time::Duration;

use bound::Kernel;
use model::{Instance, Site, Sourcing, Total};

use crate::outcome::SolveError;
use crate::stop::PollHook;
use crate::tuning::Tuning;

/// The most threads, which is more than any machine has.
const MOST_THREADS: usize = 4096;
/// The most ranked plans, which is more than anyone reads.
const MOST_PLANS: usize = 100_000;

/// How nodes are bounded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Bound {
    /// The dead end, tightened on the path that suits the instance.
    #[default]
    Tight,
    /// The paper's bound and heuristic alone.
    DeadEnd,
    /// For tests: the dense path wherever the instance fits it, beginning in 8 bits.
    #[doc(hidden)]
    Bytes,
    /// For tests: the dense path wherever the instance fits it, in 16 bits.
    #[doc(hidden)]
    Dense,
    /// The sparse path, whatever the gap.
    #[doc(hidden)]
    Sparse,
}

/// The settings of a solve. By default it proves the optimum, on all cores.
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    pub(crate) threads: usize,
    pub(crate) time_limit: Option<Duration>,
    pub(crate) node_limit: Option<u64>,
    pub(crate) gap: f64,
    pub(crate) bound: Bound,
    /// What a gap is a share of when the path is chosen, in place of the incumbent's cost.
    pub(crate) gap_base: Option<Total>,
    pub(crate) kernel: Kernel,
    pub(crate) start: Option<Vec<Site>>,
    pub(crate) top: usize,
    pub(crate) tuning: Tuning,
    /// Whether a certificate holds its duals compressed.
    pub(crate) packs_duals: bool,
    pub(crate) poll_hook: Option<PollHook>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            threads: std::thread::available_parallelism().map_or(1, NonZero::get),
            time_limit: None,
            node_limit: None,
            gap: 0.0,
            bound: Bound::default(),
            gap_base: None,
            kernel: Kernel::default(),
            start: None,
            top: 1,
            tuning: Tuning::default(),
            packs_duals: true,
            poll_hook: None,
        }
    }
}

impl Options {
    /// The default settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// The number of threads. With one, and no time limit, a run repeats exactly.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Stops after this long.
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// Stops after so many nodes.
    pub fn node_limit(self, limit: u64) -> Self {
        Self { node_limit: Some(limit), ..self }
    }

    /// Settles for a plan that is proved to be within this fraction of its cost from the optimum.
    pub fn gap(self, gap: f64) -> Self {
        Self { gap, ..self }
    }

    /// How nodes are bounded.
    pub fn bound(self, bound: Bound) -> Self {
        Self { bound, ..self }
    }

    /// The instruction set of the dense path.
    pub fn kernel(self, kernel: Kernel) -> Self {
        Self { kernel, ..self }
    }

    /// Begins with the plan that opens these sites as the incumbent.
    pub fn start(self, open: impl IntoIterator<Item = Site>) -> Self {
        Self { start: Some(open.into_iter().collect()), ..self }
    }

    /// Finds this many of the cheapest distinct sets of open sites.
    pub fn top(self, plans: usize) -> Self {
        Self { top: plans, ..self }
    }

    /// For a certificate that is checked at once and not kept: it is several times as large, and quicker at both ends.
    #[doc(hidden)]
    pub fn unpacked(self) -> Self {
        Self { packs_duals: false, ..self }
    }

    /// Chooses the path by the gap as a share of this, if it is given, and not of the incumbent's cost.
    #[doc(hidden)]
    pub fn gap_base(self, gap_base: Option<Total>) -> Self {
        Self { gap_base, bound: if gap_base.is_some() { Bound::Tight } else { self.bound }, ..self }
    }

    /// For tests: calls `poll` at each poll of the stop signal, and interrupts the solve once it returns `true`.
    #[doc(hidden)]
    pub fn interrupt_when(self, poll: impl Fn() -> bool + Send + Sync + RefUnwindSafe + 'static) -> Self {
        Self { poll_hook: Some(PollHook(Arc::new(poll))), ..self }
    }

    /// For tests: each poll of the stop signal counts this down, and the solve is interrupted once it is below 0.
    #[doc(hidden)]
    pub fn countdown(self, polls: Arc<AtomicI64>) -> Self {
        self.interrupt_when(move || polls.fetch_sub(1, Relaxed) <= 0)
    }

    /// For tests and for the tuner: replaces the fitted numbers.
    #[doc(hidden)]
    pub fn tuning(self, tuning: Tuning) -> Self {
        Self { tuning, ..self }
    }

    /// For tests: no local search, so that the tree must find the optimum, and tasks of this much work.
    #[doc(hidden)]
    pub fn under_strain(self, task_work: u64) -> Self {
        Self { tuning: Tuning { uses_local_search: false, task_work: Some(task_work), ..self.tuning }, ..self }
    }

    /// For tests: [shrinks](Tuning::shrunk) the tuning, so that the smallest instance meets every technique.
    #[doc(hidden)]
    pub fn in_miniature(self) -> Self {
        Self { tuning: self.tuning.shrunk(), ..self }
    }

    /// Checks that every setting is in range. A solve does so too.
    pub fn validate(&self) -> Result<(), SolveError> {
        let check = |valid, problem: String| if valid { Ok(()) } else { Err(SolveError::Options(problem)) };
        let Self { threads, gap, top, .. } = self;
        check(
            (1..=MOST_THREADS).contains(threads),
            format!("threads must be from 1 to {MOST_THREADS}, not {threads}"),
        )?;
        check((0.0..=1.0).contains(gap), format!("the gap must be a fraction from 0 to 1 (0.01 is 1%), not {gap}"))?;
        check((1..=MOST_PLANS).contains(top), format!("top must be from 1 to {MOST_PLANS}, not {top}"))
    }

    /// Refuses the settings that an instance's rules do not go with.
    pub(crate) fn validate_for(&self, instance: &Instance) -> Result<(), SolveError> {
        let problem = if self.top > 1 && instance.sourcing() == Some(Sourcing::Single) {
            "plans cannot be ranked with a single source; leave out --top, or use --capacities split"
        } else if self.bound == Bound::DeadEnd && instance.has_rules() {
            "the paper's bound knows neither capacities nor groups; leave out --bound dead-end"
        } else {
            return Ok(());
        };
        Err(SolveError::Options(problem.into()))
    }
}
