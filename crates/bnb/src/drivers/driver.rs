//! The one driver of searches. It owns the threads, the clock and the count of nodes, and keeps watch while a search
//! runs.
//!
//! A solve for the least cost is one search. Other questions take many, each of another instance, and the limits hold
//! for all of them together.

use std::cell::{Cell, RefCell};
use std::io::Write;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use model::{Infeasible, Instance, Plan, Site, Total, Unit};

use super::dispatch::{Dispatcher, TaskSender};
use super::forecast::Forecast;
use super::reoptimize::{Bounds, ReducedCosts, Reoptimizer};
use super::threads::{self, SearchStart};
use super::watch::{self, WATCH_INTERVAL};
use crate::local_search::covering::{CoverSearch, CoverTurns};
use crate::options::Options;
use crate::outcome::{Outcome, Progress, SolveError, Status};
use crate::proof::output::{ProofOutput, ProofSink};
use crate::proof::step::FinalClaim;
use crate::shared::checkpoint::Checkpoint;
use crate::shared::purpose::{SearchGoal, SearchRole, round_up};
use crate::shared::search::{Search, Suggestion, TurnTaker};
use crate::stop::StopSignal;
use crate::tuning::Tuning;

/// A function that is shown the search under way, if any, with the time and the nodes of all searches so far.
/// `Break` cancels them all.
pub type Watcher<'a> = &'a mut dyn FnMut(&Progress) -> ControlFlow<()>;

/// A function that is given the state of a search to keep.
type SaveCheckpoint<'a> = &'a mut dyn FnMut(&Checkpoint);

/// What one search is asked for. By default: the cheapest plans, as one step among many searches.
#[derive(Default)]
pub struct Request<'a> {
    /// The search alone decides the question. It then logs its course, estimates its share done, and refuses a plan
    /// that pays a stand-in for infinity.
    pub is_decisive: bool,
    /// Sites to begin with, if they are a plan.
    pub start: Option<Vec<Site>>,
    /// With a single source: the site of each client in that plan.
    pub start_assignment: Option<Vec<Site>>,
    /// Asks only whether some plan costs at most this. The first such plan ends the search, as [`Status::GapLimit`]
    /// unless it happens to be proved. If there is none, the search ends with a bound above the target.
    pub target: Option<Total>,
    /// The path is chosen by the gap as a share of this, whatever bound the options name.
    pub gap_base: Option<Total>,
    /// Gives up after about this much counted work, as [`Status::GapLimit`].
    pub budget: Option<u64>,
    /// A started local search on the rows that the instance stands for, to take turns with the tree. Its sites are the
    /// instance's free ones.
    pub cover_search: Option<&'a mut CoverSearch>,
    /// Gets the proof of the bound.
    pub certificate: Option<&'a mut (dyn Write + Send)>,
    /// The saved state of the same search, to go on from.
    pub resumed: Option<&'a Checkpoint>,
    /// Gets the state of the search at this interval, and at its end.
    pub checkpoints: Option<(Duration, SaveCheckpoint<'a>)>,
    /// Has all tasks run elsewhere. The number of threads is then the number of tasks under way.
    pub dispatcher: Option<Dispatcher<'a>>,
}

/// Runs searches, one after another, under one set of limits.
#[derive(Debug)]
pub struct Driver {
    options: Options,
    stop: StopSignal,
    pool: rayon::ThreadPool,
    started: Instant,
    /// The time at which the watcher is next called.
    next_look: Cell<Duration>,
    /// The nodes that resumed searches had before. They count in results, but not towards the node limit.
    earlier_nodes: Cell<u64>,
    /// The counted work of the searches that have ended.
    work: Cell<u64>,
    /// The estimates of the search under way.
    forecast: RefCell<Forecast>,
}

impl Driver {
    /// Checks the options, and starts the clock.
    pub fn new(options: &Options) -> Result<Self, SolveError> {
        options.validate()?;
        Ok(Self {
            pool: watch::pool(options.threads)?,
            options: options.clone(),
            stop: StopSignal::new(options.node_limit).with_hook(options.poll_hook.clone()),
            started: Instant::now(),
            next_look: Cell::default(),
            earlier_nodes: Cell::default(),
            work: Cell::default(),
            forecast: RefCell::default(),
        })
    }

    /// The plan to start from that the options name. No search uses it unless its request says so.
    pub fn start(&self) -> Option<&[Site]> {
        self.options.start.as_deref()
    }

    /// The gap that the options allow.
    pub fn gap(&self) -> f64 {
        self.options.gap
    }

    /// How many plans each search ranks.
    pub fn top(&self) -> usize {
        self.options.top
    }

    /// The fitted numbers of the options.
    pub fn tuning(&self) -> &Tuning {
        &self.options.tuning
    }

    /// The nodes so far, with those of the checkpoint that was resumed.
    pub fn nodes(&self) -> u64 {
        self.earlier_nodes.get().saturating_add(self.stop.nodes())
    }

    /// The counted work of the searches from a root so far, without their local search. On one thread it repeats
    /// exactly.
    pub fn work(&self) -> u64 {
        self.work.get()
    }

    /// The time so far.
    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    /// Looks at the clock and the watcher between searches. Returns the limit that has struck, if any.
    pub fn poll(&self, watcher: Watcher) -> Option<Status> {
        self.look(None, watcher);
        self.stop.is_requested().then(|| self.stop.reason()).flatten()
    }

    /// Stops the search if the time is up or the watcher says so. Returns how long the next look can wait.
    fn look(&self, search: Option<&Search>, watcher: Watcher) -> Duration {
        let elapsed = self.elapsed();
        if elapsed >= self.next_look.get() {
            self.next_look.set(elapsed + WATCH_INTERVAL);
            if watcher(&self.progress(search)).is_break() {
                self.stop.request(Status::Interrupted);
            }
        }
        let limit = self.options.time_limit.unwrap_or(Duration::MAX);
        if elapsed >= limit {
            self.stop.request(Status::TimeLimit);
            return WATCH_INTERVAL;
        }
        limit.min(self.next_look.get()).saturating_sub(elapsed)
    }

    fn progress(&self, search: Option<&Search>) -> Progress {
        let (elapsed, nodes, unit) = (self.elapsed(), self.nodes(), Unit::new(0));
        let Some(search) = search else {
            return Progress { elapsed, nodes, unit, objective: None, lower_bound: None, gap: None, share_done: None };
        };
        let (lower_bound, objective) = (search.lower_bound(), search.incumbent.best_cost());
        let to_come = search.frontier.nodes_to_come(search.strata(), search.incumbent.cutoff());
        Progress {
            elapsed,
            nodes,
            unit: search.instance.unit(),
            objective,
            lower_bound,
            gap: objective.zip(lower_bound).and_then(|(cost, bound)| model::relative_gap(cost, bound)),
            share_done: to_come.and_then(|to_come| self.forecast.borrow_mut().share_done(nodes, to_come)),
        }
    }

    /// Searches an instance from its root, until that is done or a limit strikes.
    pub fn search(&self, instance: &Instance, mut request: Request, watcher: Watcher) -> Result<Outcome, SolveError> {
        self.options.validate_for(instance)?;
        self.forecast.take();
        let resumed = request.resumed;
        if let Some(checkpoint) = resumed {
            if let Some(reason) = checkpoint.misfit(instance, self.options.top, request.certificate.is_some()) {
                return Err(SolveError::Checkpoint(reason));
            }
            self.earlier_nodes.set(checkpoint.nodes);
        }
        let options = Options { start: request.start.take(), ..self.options.clone().gap_base(request.gap_base) };
        let role = if request.is_decisive { SearchRole::Decisive } else { SearchRole::OneOfMany };
        let goal = request.target.map_or(SearchGoal::Cheapest, |target| SearchGoal::AnyBelow(target + 1));
        let next_name = resumed.and_then(|checkpoint| checkpoint.next_name).unwrap_or(1);
        let output = request.certificate.take().map(|out| ProofOutput::continued(out, next_name));
        let sink = output.as_ref().map(|output| output as &dyn ProofSink);
        let turns =
            (!instance.has_rules()).then(|| CoverTurns::new(instance, &options, request.cover_search.take())).flatten();
        let take_turn =
            turns.as_ref().map(|turns| |search: &Search, work, near: Suggestion| turns.take(search, work, near));
        let search = &Search::new(instance, &options, &self.stop, role, goal)
            .with_proof(sink)
            .with_budget(request.budget)
            .with_turn_taker(take_turn.as_ref().map(|take_turn| take_turn as TurnTaker));
        if let Some(servers) = &request.start_assignment {
            search.incumbent.offer_stored(options.start.as_slice(), servers);
        }
        if resumed.is_none() {
            search.proof.write_header();
        }

        let infeasible = self.supervise(search, &mut request, watcher).err();
        self.work.set(self.work.get() + search.work());
        let outcome = self.outcome(search, infeasible);
        if request.is_decisive {
            refuse_stand_ins(instance, &outcome.plans)?;
        }
        let ranks = if outcome.status == Status::Optimal { options.top } else { outcome.proved_ranks };
        search.write_claim(FinalClaim { plans: &outcome.plans, bound: outcome.lower_bound, ranks });
        if let Some(output) = &output {
            output.finish().map_err(SolveError::Certificate)?;
        }
        Ok(outcome)
    }

    /// Runs the search on the pool, while this thread minds the clock, the watcher and the checkpoints.
    fn supervise(&self, search: &Search, request: &mut Request, watcher: Watcher) -> Result<(), Infeasible> {
        let start = request.resumed.map_or(SearchStart::Root, SearchStart::Checkpoint);
        let executor = request.dispatcher.map(TaskSender::new);
        let budget = request.budget.unwrap_or(u64::MAX);
        let mut last_saved = Duration::ZERO;
        let mut save = |is_ending: bool| {
            if let Some((interval, save)) = &mut request.checkpoints
                && (is_ending || search.started.elapsed() - last_saved >= *interval)
                && let Some(checkpoint) = Checkpoint::of(search, self.earlier_nodes.get())
            {
                save(&checkpoint);
                last_saved = search.started.elapsed();
            }
        };
        let look = || {
            save(false);
            self.look(Some(search), watcher)
        };
        let work = || threads::run(search, start, budget, executor.as_ref());
        let result = watch::watched(&self.pool, look, work);
        save(true);
        result
    }

    /// What a search has shown. `infeasible` says why the instance has no plan, if that was plain before the search.
    fn outcome(&self, search: &Search, infeasible: Option<Infeasible>) -> Outcome {
        let plans = search.incumbent.plans();
        let (unseen, upper_bound) = (search.unseen_bound(), search.incumbent.upper_bound());
        let ceiling = search.goal.ceiling(search.instance);
        let is_proved = unseen >= Some(upper_bound);
        // Without a plan, the upper bound is below the goal's ceiling only if it is just above the dearest plan there
        // can be.
        let has_no_plan = is_proved && plans.is_empty() && upper_bound < ceiling;
        let infeasible = infeasible.or_else(|| has_no_plan.then(|| search.instance.why_no_plan()));
        let status = if infeasible.is_some() {
            Status::Infeasible
        } else if is_proved {
            Status::Optimal
        } else {
            self.stop.reason().unwrap_or(Status::GapLimit)
        };
        // A bound on the plans that were not seen holds for all plans up to the best one that was.
        let for_all_plans = |bound: Total| bound.min(plans.first().map_or(upper_bound, Plan::cost)).min(ceiling);
        let root = search.bounds.root().filter(|_| infeasible.is_none());
        Outcome {
            status,
            proved_ranks: plans.partition_point(|plan| Some(plan.cost()) <= unseen),
            lower_bound: unseen.filter(|_| infeasible.is_none()).map(for_all_plans),
            root_bound: root.map(|root| for_all_plans(round_up(search.instance, root.bound))),
            root_elapsed: root.map_or(Duration::ZERO, |root| root.elapsed),
            infeasible,
            nodes: self.nodes(),
            elapsed: self.elapsed(),
            plans,
        }
    }
}

/// Short searches that start from the lists and the duals of a similar one.
impl Driver {
    /// Does the work on the pool, while this thread keeps watch.
    fn short_search<T: Send>(
        &self,
        instance: &Instance,
        watcher: Watcher,
        work: impl FnOnce(&Search) -> T + Send,
    ) -> T {
        let options = Options { start: None, ..self.options.clone() };
        let search = &Search::new(instance, &options, &self.stop, SearchRole::Auxiliary, SearchGoal::Cheapest);
        watch::watched(&self.pool, || self.look(Some(search), watcher), || work(search))
    }

    /// Lists links to suit this instance: from an earlier reoptimizer's links and duals, or else from the dead end.
    /// `None` if a limit has struck, or the instance leaves no choice.
    pub fn reoptimizer(
        &self,
        instance: &Instance,
        earlier: Option<Reoptimizer>,
        watcher: Watcher,
    ) -> Option<Reoptimizer> {
        self.short_search(instance, watcher, |search| Reoptimizer::new(search, earlier))
    }

    /// Converges the duals of the instance that the reoptimizer was made for, and prices every site by them.
    /// `best` is the cost of its best plan.
    pub fn reduced_costs(
        &self,
        instance: &Instance,
        reoptimizer: &mut Reoptimizer,
        best: Total,
        watcher: Watcher,
    ) -> Option<ReducedCosts> {
        self.short_search(instance, watcher, |search| reoptimizer.reduced_costs(search, best))
    }

    /// A short search under another count, from sites that need not meet it. The reoptimizer's duals move along.
    /// `None` unless it has a plan and a bound, which may still be apart.
    pub fn search_other_count(
        &self,
        instance: &Instance,
        reoptimizer: &mut Reoptimizer,
        start: &[Site],
        watcher: Watcher,
    ) -> Option<Bounds> {
        self.short_search(instance, watcher, |search| reoptimizer.search_other_count(search, start))
    }

    /// A short search with more sites forced than the reduced costs had. It starts from the cost and the sites of a
    /// plan of `instance`, in input order, and from the duals of a similar search, which move along.
    /// `None` unless it has a bound. It has a plan only if that is cheaper than the start.
    pub fn search_more_forced(
        &self,
        instance: &Instance,
        (reduced_costs, reoptimizer): &(ReducedCosts, Reoptimizer),
        start: (Total, &[Site]),
        duals: &mut Vec<i64>,
        watcher: Watcher,
    ) -> Option<Bounds> {
        self.short_search(instance, watcher, |search| {
            reoptimizer.search_more_forced(search, reduced_costs, start, duals)
        })
    }
}

/// Fails if a plan pays a stand-in for infinity, since it then costs more than the instance can say.
fn refuse_stand_ins(instance: &Instance, plans: &[Plan]) -> Result<(), SolveError> {
    let Some((site, client)) = plans.iter().find_map(|plan| plan.oversized_cost(instance)) else { return Ok(()) };
    let name = instance.site_label(site);
    Err(SolveError::Oversized(match client {
        Some(client) => format!("the cost of serving client {} from site {name}", instance.client_label(client)),
        None => format!("the opening cost of site {name}"),
    }))
}
