//! Many related solves under one set of limits.
//!
//! Most of a short solve goes into listing links. A [`Footing`] keeps the lists and the duals from one
//! solve to the next. Unlike the root's, its lists lead to every site that may open, so they hold for any cutoff.

use std::cell::Cell;
use std::io::Write;
use std::ops::ControlFlow;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use bound::engine::{Effort, Lists, Relaxation, Sites, SortedLinks, Sparse, WarmStart, priced_dead_end};
use model::{Cost, Instance, Plan, Site, Total};

use super::threads;
use crate::aids::improve::{Improver, Neighbourhood};
use crate::aids::parts::Parts;
use crate::node::dive::Diver;
use crate::options::Options;
use crate::outcome::{Progress, SolveError, Status};
use crate::shared::halt::Halt;
use crate::shared::incumbent::NO_CUTOFF;
use crate::shared::prefix::{Budget, Prefix};
use crate::shared::proof::{Proof, Sink};
use crate::shared::search::{Brief, Search};

/// How often the watcher is called.
const LOOK_INTERVAL: Duration = Duration::from_millis(50);
/// Parts within parts recurse on a thread's stack.
const STACK_BYTES: usize = 16 << 20;
/// A search from a footing gives up after this work, and so much more for each listed link. A longer one gains
/// more from a root of its own, with its choice of path and all threads.
const FOOTING_WORK: (u64, u64) = (20_000_000, 100);
/// The rounds that move a footing's duals to the next solve, and that settle them for tolls: better duals,
/// against rounds in which no site is fixed.
const MOVING_ROUNDS: usize = 2;
const SETTLING_ROUNDS: usize = 12;

/// Is shown the solve under way, if any, and the time and nodes of the whole series. `Break` cancels the series.
pub type Look<'a> = &'a mut dyn FnMut(&Progress) -> ControlFlow<()>;

/// What one solve is asked for.
#[derive(Default)]
pub struct Errand<'a> {
    /// Sites to begin with, if they are a plan.
    pub start: Option<Vec<Site>>,
    /// Asks only whether some plan costs at most this. A bound that is not above it then means nothing.
    pub target: Option<Total>,
    /// Gets the proof of the bound.
    pub certificate: Option<&'a mut (dyn Write + Send)>,
}

/// What one solve found.
#[derive(Clone, Debug)]
pub struct Found {
    /// The cheapest plan that it saw.
    pub plan: Option<Plan>,
    /// No plan costs less. `None` if there is no plan.
    pub bound: Option<Total>,
}

/// Lists and duals for instances of the same costs, in which no further site may open.
#[derive(Debug)]
pub struct Footing {
    sites: Sites,
    lists: Lists,
    neighbourhood: Neighbourhood,
    warm: Option<WarmStart>,
}

/// What one set of duals proves about every site.
#[derive(Clone, Debug)]
pub struct Tolls {
    /// No plan costs less.
    pub bound: Total,
    /// Per site: what opening it adds to the bound. The tolls of several sites add up.
    pub opening: Vec<Total>,
    /// Per site: what closing it adds to the bound.
    pub closing: Vec<Total>,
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
        let pool = rayon::ThreadPoolBuilder::new().stack_size(STACK_BYTES).num_threads(options.threads);
        Ok(Self {
            pool: pool.build().map_err(|error| SolveError::Threads(error.to_string()))?,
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
            self.next_look.set(elapsed + LOOK_INTERVAL);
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
            return LOOK_INTERVAL;
        }
        limit.min(self.next_look.get()).saturating_sub(elapsed)
    }

    /// Does the work on the pool, while this thread keeps watch.
    fn watched<T: Send>(&self, search: &Search, look: Look, work: impl FnOnce() -> T + Send) -> T {
        let (mut result, mut wait) = (None, self.mind(Some(search), look));
        let (slot, (working, ended)) = (&mut result, mpsc::channel::<()>());
        self.pool.in_place_scope(|scope| {
            scope.spawn(move |_| {
                let _working = working;
                *slot = Some(work());
            });
            while ended.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
                wait = self.mind(Some(search), look);
            }
        });
        result.expect("the scope passes a panic on")
    }

    /// Solves from a root of its own.
    pub fn solve(&self, instance: &Instance, errand: Errand, look: Look) -> Result<Found, SolveError> {
        let gap = if errand.target.is_some() { 0.0 } else { self.options.gap };
        let options = Options { start: errand.start, gap, ..self.options.clone() };
        let proof = errand.certificate.map(Proof::new);
        let brief = Brief { may_divide: true, takes_any_plan: errand.target.is_some(), ..Brief::PLAIN };
        let search = Search::new(instance, &options, &self.halt).inner(brief);
        let search = &search.proving(proof.as_ref().map(|proof| proof as &dyn Sink));
        let ceiling = errand.target.map_or(Total::MAX, |target| search.round_up(target + 1));
        search.incumbent.lower_ceiling(ceiling);
        search.announce_instance();

        let is_feasible = self.watched(search, look, || threads::run(search, None, None).is_ok());
        log::debug!("{} sites, {} clients: work {}", instance.site_count(), instance.client_count(), search.work());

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
        let (halt, threads) = (&self.halt, self.options.threads);
        let (sites, cheapest) = (Sites::root(instance), instance.cheapest_available_links().ok()?);
        if sites.settled(instance).is_some() {
            return None;
        }
        self.watched(&Search::new(instance, &self.options, halt), look, || {
            let stop = &|| halt.is_requested();
            let (sorted, duals, warm) = if let Some(Footing { lists, warm: Some(warm), .. }) = earlier {
                let duals = warm.duals.iter().zip(&cheapest).map(|(&rise, link)| link.cost + rise as Cost).collect();
                (lists.sorted().clone(), duals, Some(warm))
            } else {
                let mut sorted = SortedLinks::among(instance, instance.available_sites());
                sorted.look_at_all(threads, stop)?;
                let duals = priced_dead_end(instance, &mut sorted, &sites, u64::MAX, stop).ok()?.ascent.duals;
                (sorted, duals, None)
            };
            let lists = Lists::new(instance, &cheapest, sorted, &duals, threads, stop)?;
            Some(Footing { neighbourhood: Neighbourhood::new(instance, &lists, stop)?, sites, lists, warm })
        })
    }

    /// Settles the duals of the instance that the footing was made for, and prices every site by them.
    pub fn tolls(&self, instance: &Instance, footing: &mut Footing, best: Total, look: Look) -> Option<Tolls> {
        let search = &Search::new(instance, &self.options, &self.halt);
        self.watched(search, look, || {
            let (sites, stop) = (&footing.sites, &|| search.halt.is_requested());
            let mut sparse = Sparse::new(instance, &footing.lists);
            footing.warm = tighten(search, &mut sparse, sites, footing.warm.as_ref(), best, SETTLING_ROUNDS);
            let survey = sparse.survey(footing.lists.sorted().sites(), sites, search.options.threads, stop)?;
            let (shift, [refund, replacement]) = (survey.duals().shift, survey.duals().prices.map(Total::from));
            let in_unit = |points: Total| if shift >= 0 { points.max(0) >> shift } else { points.max(0) << -shift };
            let none = vec![0; instance.site_count()];
            let mut tolls = Tolls { bound: survey.bound(), opening: none.clone(), closing: none };
            for (site, slack) in survey.survivors(NO_CUTOFF) {
                tolls.opening[site.index()] = in_unit(Total::from(slack) - refund);
                tolls.closing[site.index()] = in_unit(replacement - Total::from(slack));
            }
            Some(tolls)
        })
    }

    /// A short search under another count, from sites that need not meet it. The footing's duals move along.
    /// `None` unless it has a plan and a bound, which may still be apart.
    pub fn step(&self, instance: &Instance, footing: &mut Footing, start: &[Site], look: Look) -> Option<Found> {
        let search = &Search::new(instance, &self.options, &self.halt).quiet();
        self.watched(search, look, || {
            let Footing { sites, lists, neighbourhood, warm } = footing;
            let mut improver = Improver::new(search, lists, neighbourhood, 0);
            improver.polish(start);
            let best = search.incumbent.best_cost().filter(|_| sites.settled(instance).is_none())?;
            *warm = tighten(search, &mut Sparse::new(instance, lists), sites, warm.as_ref(), best, MOVING_ROUNDS);
            let prefix = Prefix { sites: sites.clone(), bound: -NO_CUTOFF, depth: 0, warm: warm.clone(), name: 0 };
            dive(search, footing_work(neighbourhood), lists, prefix, Some(improver))
        })
    }

    /// A short search with more sites forced, from a plan of `instance` and a bound on it. The caller knows
    /// that no cheaper plan opens a site that is neither forced nor a `candidate`. Returns as [`step`](Self::step).
    pub fn sidestep(
        &self,
        instance: &Instance,
        footing: &Footing,
        (start, bound): (Vec<Site>, Total),
        candidate: impl Fn(Site) -> bool,
        look: Look,
    ) -> Option<Found> {
        let search = &Search::new(instance, &self.options, &self.halt).quiet();
        let mut sites = Sites::root(instance);
        sites.free.retain(|&site| candidate(site));
        let warm = footing.warm.as_ref().map(|warm| warm.carried(&footing.sites, &sites));
        self.watched(search, look, || {
            search.incumbent.offer(start);
            search.incumbent.best_cost()?;
            let prefix = Prefix { sites, bound, depth: 0, warm, name: 0 };
            dive(search, footing_work(&footing.neighbourhood), &footing.lists, prefix, None)
        })
    }
}

/// The duals after at least one round in which no site is fixed.
fn tighten(
    search: &Search,
    sparse: &mut Sparse,
    sites: &Sites,
    warm: Option<&WarmStart>,
    best: Total,
    most_rounds: usize,
) -> Option<WarmStart> {
    let mut node = sparse.node(sites, warm);
    for _ in 0..most_rounds {
        let tightened = sparse.tighten(&mut node, best, Effort::Thorough, &|| search.halt.is_requested());
        if !tightened.rising || search.prunes(tightened.bound, best) {
            break;
        }
    }
    search.add_work(sparse.work());
    sparse.warm_start(&node)
}

fn footing_work(neighbourhood: &Neighbourhood) -> u64 {
    FOOTING_WORK.0 + FOOTING_WORK.1 * neighbourhood.len() as u64
}

/// Searches below a prefix on the sparse path, until it is done or has spent the work.
fn dive(
    search: &Search,
    most_work: u64,
    lists: &Lists,
    prefix: Prefix,
    mut improver: Option<Improver>,
) -> Option<Found> {
    let sparse = Sparse::new(search.instance, lists);
    let mut diver = Diver::new(search, sparse, Parts::new(threads::run_afresh), search.listener());
    let mut rest = diver.dive(None, &prefix, Budget(most_work), improver.as_mut());
    search.halt.report_nodes(rest.nodes);
    log::debug!("from a footing: {} nodes, work {}", rest.nodes, search.work() + rest.work);
    rest.transitions.clear();
    search.frontier.hand_back(&[], rest);
    Some(Found { plan: Some(search.incumbent.best()?), bound: Some(search.lower_bound()?) })
}
