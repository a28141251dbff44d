//! Many related solves under one set of limits.

use std::cell::Cell;
use std::io::Write;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use model::{Instance, Site, Total};

pub use super::footing::{Footing, Found, Tolls};
use super::threads;
use super::watch::{self, WATCH_INTERVAL};
use crate::options::{Bound, Options};
use crate::outcome::{Progress, SolveError, Status};
use crate::shared::halt::Halt;
use crate::shared::proof::{Proof, Sink};
use crate::shared::search::{Brief, Search};

/// Is shown the solve under way, if any, and the time and nodes of the whole series. `Break` cancels the series.
pub type Look<'a> = &'a mut dyn FnMut(&Progress) -> ControlFlow<()>;

/// What one solve is asked for.
#[derive(Default)]
pub struct Errand<'a> {
    /// Sites to begin with, if they are a plan.
    pub start: Option<Vec<Site>>,
    /// Asks only whether some plan costs at most this. A bound that is not above it then means nothing.
    pub target: Option<Total>,
    /// Lets the gap's share of this choose the path, whatever bound the options name.
    pub stake: Option<Total>,
    /// Gets the proof of the bound.
    pub certificate: Option<&'a mut (dyn Write + Send)>,
}

/// The threads, the clock and the count of nodes that the solves share.
#[derive(Debug)]
pub struct Series {
    options: Options,
    start: Option<Vec<Site>>,
    halt: Halt,
    pool: rayon::ThreadPool,
    started: Instant,
    next_look: Cell<Duration>,
}

impl Series {
    /// Starts the clock.
    pub fn new(options: &Options) -> Result<Self, SolveError> {
        options.validate()?;
        if options.top > 1 {
            return Err(SolveError::Options("plans are ranked only in a single solve for the least cost".into()));
        }
        Ok(Self {
            pool: watch::pool(options.threads)?,
            options: Options { start: None, ..options.clone() },
            start: options.start.clone(),
            halt: Halt::new(options.node_limit),
            started: Instant::now(),
            next_look: Cell::default(),
        })
    }

    /// The plan to start from that the options name. No solve uses it unless its errand says so.
    pub fn start(&self) -> Option<&[Site]> {
        self.start.as_deref()
    }

    /// The gap that the options allow.
    pub fn gap(&self) -> f64 {
        self.options.gap
    }

    /// The nodes so far.
    pub fn nodes(&self) -> u64 {
        self.halt.nodes()
    }

    /// The time so far.
    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    /// Minds the clock and the watcher between solves. Returns the limit that has struck, if any.
    pub fn poll(&self, look: Look) -> Option<Status> {
        self.mind(None, look);
        self.halt.reason()
    }

    /// Returns how long the clock and the watcher can wait.
    fn mind(&self, search: Option<&Search>, look: Look) -> Duration {
        let elapsed = self.elapsed();
        if elapsed >= self.next_look.get() {
            self.next_look.set(elapsed + WATCH_INTERVAL);
            let lower_bound = search.and_then(Search::lower_bound);
            let objective = search.and_then(|search| search.incumbent.best_cost());
            let nodes = self.nodes();
            if look(&Progress { elapsed, nodes, objective, lower_bound, gap: None, share_done: None }).is_break() {
                self.halt.request(Status::Interrupted);
            }
        }
        let limit = self.options.time_limit.unwrap_or(Duration::MAX);
        if elapsed >= limit {
            self.halt.request(Status::TimeLimit);
            return WATCH_INTERVAL;
        }
        limit.min(self.next_look.get()).saturating_sub(elapsed)
    }

    /// Does the work on the pool, while this thread keeps watch.
    fn watched<T: Send>(&self, search: &Search, look: Look, work: impl FnOnce() -> T + Send) -> T {
        watch::watched(&self.pool, || self.mind(Some(search), look), work)
    }

    /// Solves from a root of its own.
    pub fn solve(&self, instance: &Instance, errand: Errand, look: Look) -> Result<Found, SolveError> {
        let gap = if errand.target.is_some() { 0.0 } else { self.options.gap };
        let bound = errand.stake.map_or(self.options.bound, |_| Bound::Tight);
        let options = Options { start: errand.start, gap, bound, stake: errand.stake, ..self.options.clone() };
        let proof = errand.certificate.map(Proof::new);
        let brief = Brief { may_divide: true, takes_any_plan: errand.target.is_some(), ..Brief::PLAIN };
        let search = Search::new(instance, &options, &self.halt).inner(brief);
        let search = &search.proving(proof.as_ref().map(|proof| proof as &dyn Sink));
        let ceiling = errand.target.map_or(Total::MAX, |target| search.round_up(target + 1));
        search.incumbent.lower_ceiling(ceiling);
        search.announce_instance();

        log::debug!("a solve of {} sites and {} clients", instance.site_count(), instance.client_count());
        let is_feasible = self.watched(search, look, || threads::run(search, None, None).is_ok());
        log::debug!("its work: {}", search.work());

        let (plan, target) = (search.incumbent.best(), search.incumbent.target());
        let bound = search.lower_bound().map(|bound| bound.min(target));
        let is_exhausted = plan.is_none() && bound == Some(target) && target < ceiling;
        let bound = bound.filter(|_| is_feasible && !is_exhausted);
        search.claim(plan.as_ref(), bound);
        proof.as_ref().map_or(Ok(()), Proof::finish).map_err(SolveError::Certificate)?;
        Ok(Found { plan, bound })
    }

    /// Lists links to suit this instance: from an earlier footing's links and duals, or else from the dead end.
    /// `None` if the series is halted, or the instance leaves no choice.
    pub fn footing(&self, instance: &Instance, earlier: Option<Footing>, look: Look) -> Option<Footing> {
        let search = &Search::new(instance, &self.options, &self.halt);
        self.watched(search, look, || Footing::new(search, earlier))
    }

    /// Settles the duals of the instance that the footing was made for, and prices every site by them.
    pub fn tolls(&self, instance: &Instance, footing: &mut Footing, best: Total, look: Look) -> Option<Tolls> {
        let search = &Search::new(instance, &self.options, &self.halt);
        self.watched(search, look, || footing.tolls(search, best))
    }

    /// A short search under another count, from sites that need not meet it. The footing's duals move along.
    /// `None` unless it has a plan and a bound, which may still be apart.
    pub fn step(&self, instance: &Instance, footing: &mut Footing, start: &[Site], look: Look) -> Option<Found> {
        let search = &Search::new(instance, &self.options, &self.halt).quiet();
        self.watched(search, look, || footing.step(search, start))
    }

    /// A short search with more sites forced than the tolls had. It starts from the cost and the sites of a plan
    /// of `instance`, in input order, and from the duals of a similar search, which move along.
    /// `None` unless it has a bound. It has a plan only if that is cheaper than the start.
    pub fn sidestep(
        &self,
        instance: &Instance,
        (tolls, footing): &(Tolls, Footing),
        start: (Total, &[Site]),
        duals: &mut Vec<i64>,
        look: Look,
    ) -> Option<Found> {
        let search = &Search::new(instance, &self.options, &self.halt).quiet();
        self.watched(search, look, || footing.sidestep(search, tolls, start, duals))
    }
}
