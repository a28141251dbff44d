//! What the threads of one search share, and the loop in which each takes prefixes.

use std::fmt;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use bound::engine::{Dense, Plain, Sparse};
use model::{Infeasible, Instance, Total};

use crate::dive::Diver;
use crate::frontier::{Frontier, Ticket};
use crate::halt::Halt;
use crate::improve::Improver;
use crate::incumbent::Incumbent;
use crate::options::Options;
use crate::prefix::{Budget, HandBack, Prefix};
use crate::root::{self, Tables};

/// The work of a task. Short tasks keep the order best-first, long ones spend less on handing back.
const TASK_WORK: u64 = 30_000_000;
/// On large instances a task gets this much for each sorted link, since it begins by reading them.
const TASK_WORK_PER_LINK: u64 = 200;

/// One search of one instance.
pub(crate) struct Search<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) options: &'a Options,
    pub(crate) halt: &'a Halt,
    pub(crate) incumbent: Incumbent<'a>,
    pub(crate) frontier: Frontier,
    pub(crate) started: Instant,
    /// The best bound before any branching, and when it was reached.
    root_bound: Mutex<Option<(Total, Duration)>>,
    /// The dense grid has proved too coarse, so new tasks take the sparse path.
    refined: AtomicBool,
    work: AtomicU64,
    /// It searches a part, and logs nothing.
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
            root_bound: Mutex::new(None),
            refined: AtomicBool::new(false),
            work: AtomicU64::new(0),
            quiet: false,
        }
    }

    pub(crate) fn quiet(self) -> Self {
        Self { quiet: true, ..self }
    }

    pub(crate) fn log(&self, message: fmt::Arguments) {
        if !self.quiet {
            log::info!("{:.3} s: {message}", self.started.elapsed().as_secs_f64());
        }
    }

    /// Searches until it is done or halted. More than one thread needs a rayon pool with as many.
    pub(crate) fn run(&self) -> Result<(), Infeasible> {
        if let Some(start) = &self.options.start {
            self.incumbent.offer(start.clone());
        }
        let (root, tables) = root::prepare(self)?;
        self.frontier.hand_back(None, HandBack { prefixes: vec![root], floor: Total::MAX, nodes: 0, work: 0 });
        let tables = tables.as_ref();
        if self.options.threads == 1 {
            self.serve(tables, 0);
        } else {
            rayon::scope(|scope| {
                (0..self.options.threads).for_each(|seed| scope.spawn(move |_| self.serve(tables, seed)))
            });
        }
        self.log(format_args!("{} nodes, work {}", self.halt.nodes(), self.work()));
        Ok(())
    }

    fn serve(&self, tables: Option<&Tables>, seed: usize) {
        let _guard = AbandonOnPanic(&self.frontier);
        let mut worker = Worker::new(self, tables, seed as u64);
        while let Some((ticket, prefix)) = self.frontier.take(self.halt) {
            let rest = worker.run(ticket, &prefix);
            self.halt.report_nodes(rest.nodes);
            self.work.fetch_add(rest.work, Relaxed);
            self.frontier.hand_back(Some(ticket), rest);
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

    /// Notes a bound on all of a prefix that is out.
    pub(crate) fn note_bound(&self, ticket: Ticket, depth: u32, bound: Total) {
        self.frontier.raise(ticket, bound);
        if depth == 0 {
            self.note_root_bound(bound);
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

    pub(crate) fn round_up(&self, bound: Total) -> Total {
        bound.saturating_add((-bound).rem_euclid(self.instance.step().into()))
    }

    /// The counted work of the tasks that have ended.
    pub(crate) fn work(&self) -> u64 {
        self.work.load(Relaxed)
    }
}

struct AbandonOnPanic<'a>(&'a Frontier);

impl Drop for AbandonOnPanic<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.abandon();
        }
    }
}

/// One thread's means of running tasks, on whichever path the search is.
struct Worker<'a> {
    search: &'a Search<'a>,
    budget: Budget,
    improver: Option<Improver<'a>>,
    dense: Option<Diver<'a, Dense<'a>>>,
    sparse: Option<Diver<'a, Sparse<'a>>>,
    plain: Option<Diver<'a, Plain<'a>>>,
}

impl<'a> Worker<'a> {
    fn new(search: &'a Search<'a>, tables: Option<&'a Tables>, seed: u64) -> Self {
        let (instance, options) = (search.instance, search.options);
        let links = tables.map_or(0, |tables| tables.neighbourhood.len() as u64);
        let matrix = tables.and_then(|tables| tables.matrix.as_ref());
        let improver = |tables: &'a Tables| {
            Improver::new(search, &tables.lists, &tables.neighbourhood, seed + 1).with_tabu(matrix.is_some())
        };
        Self {
            search,
            budget: Budget(options.task_work.unwrap_or(TASK_WORK.max(TASK_WORK_PER_LINK * links))),
            improver: tables.filter(|_| options.heuristics).map(improver),
            dense: matrix.map(|matrix| Diver::new(search, Dense::new(instance, matrix, options.kernel))),
            sparse: tables.map(|tables| Diver::new(search, Sparse::new(instance, &tables.lists))),
            plain: None,
        }
    }

    fn run(&mut self, ticket: Ticket, prefix: &Prefix) -> HandBack {
        let (search, budget, improver) = (self.search, self.budget, self.improver.as_mut());
        if let Some(dense) = self.dense.as_mut().filter(|_| !search.refined.load(Relaxed)) {
            let rest = dense.dive(ticket, prefix, budget, improver);
            if dense.too_coarse() && !search.refined.swap(true, Relaxed) {
                search.log(format_args!("16 bits are too few for what is left of the gap: sparse path"));
            }
            rest
        } else if let Some(sparse) = &mut self.sparse {
            sparse.dive(ticket, prefix, budget, improver)
        } else {
            let plain = self.plain.get_or_insert_with(|| Diver::new(search, Plain::new(search.instance)));
            plain.dive(ticket, prefix, budget, None)
        }
    }
}
