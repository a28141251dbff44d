//! Running prefixes in other processes. How tasks and reports travel is the caller's business.
//!
//! The driver's threads each stand for one task under way. A prefix stays in the frontier until
//! its report has arrived, so a lost task loses time and never a plan. Its proof comes with the report, and so
//! enters a certificate once or not at all.

use std::collections::HashSet;
use std::sync::{Mutex, PoisonError};

use bound::engine::Stop;
use model::{Instance, Plan, Site, Total};

use crate::aids::regions::task::{Proven, RegionTask, solve_region};
use crate::aids::subproblem::{Answer, Subproblem};
use crate::drivers::threads::run_afresh;
use crate::drivers::worker::Worker;
use crate::options::Options;
use crate::outcome::{SolveError, Status};
use crate::root::{self, Prepared};
use crate::shared::checkpoint::Subtree;
use crate::shared::halt::Halt;
use crate::shared::listener::Step;
use crate::shared::prefix::{Budget, HandBack, Prefix};
use crate::shared::proof::{Proof, Section, Sink};
use crate::shared::search::Search;

/// The work of a task: long enough to hide the trip, short enough to share the end of the search.
const TASK_WORK: u64 = 400_000_000;
/// The work of a task while workers wait for prefixes.
const SPLITTING_WORK: u64 = 20_000_000;
/// The most prefixes in a task. Most are small, and a task with one would be all trip.
const MOST_PREFIXES: usize = 24;

/// What a worker is given.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Task {
    /// To be searched in this order.
    pub subtrees: Vec<Subtree>,
    /// The incumbent's cost: only plans below it are sought.
    pub cutoff: Total,
    /// The counted work, of about a nanosecond each, after which it hands back.
    pub budget: u64,
    /// The nodes after which it hands back.
    pub node_limit: Option<u64>,
    /// Differs from task to task, so that local searches do.
    pub seed: u64,
    /// A region to search, in place of subtrees. The report has its best choice, and its bound as the floor.
    pub region: Option<RegionTask>,
    /// The report must bring a proof.
    pub proves: bool,
}

/// What a worker gives back.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TaskResult {
    /// The open sites of the plans that it found below the cutoff.
    pub plans: Vec<Vec<Site>>,
    /// What is left of the task's subtrees.
    pub subtrees: Vec<Subtree>,
    /// No plan that it ruled out unseen costs less.
    pub floor: Total,
    /// The nodes that it searched.
    pub nodes: u64,
    /// The proof of what the worker's own root has fixed, on which the next relies.
    pub lemma: Vec<u8>,
    /// The proof of its search, if one was asked for. The names of its subtrees then count from 0.
    pub proof: Option<Vec<u8>>,
}

impl TaskResult {
    fn nothing() -> Self {
        Self { plans: Vec::new(), subtrees: Vec::new(), floor: Total::MAX, nodes: 0, lemma: Vec::new(), proof: None }
    }
}

/// The workers' lemmas that the certificate has. Most workers come to the same.
#[derive(Default)]
pub(crate) struct Lemmas(Mutex<HashSet<Vec<u8>>>);

impl Lemmas {
    fn record(&self, search: &Search, lemma: Vec<u8>) {
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if !known.contains(&lemma) {
            search.record(&Section::whole(lemma.clone()));
            known.insert(lemma);
        }
    }
}

/// Has a task run somewhere, and waits for its report. It gives up with `None` when asked to stop,
/// or when the task cannot be run, which interrupts the solve.
pub type Dispatcher<'a> = &'a (dyn Fn(&Task, Stop) -> Option<TaskResult> + Sync);

/// One driver thread's loop, until the search has done so much work.
pub(crate) fn dispatch(search: &Search, dispatcher: Dispatcher, lemmas: &Lemmas, until: u64) {
    let threads = search.options.threads;
    while let Some(first) = search.take(until) {
        let waiting = search.frontier.waiting();
        let mut taken = vec![first];
        taken.extend(
            std::iter::from_fn(|| search.frontier.try_take()).take((waiting / (2 * threads)).min(MOST_PREFIXES - 1)),
        );
        let budget = if waiting < threads { SPLITTING_WORK } else { TASK_WORK };
        let task = Task {
            subtrees: taken.iter().map(|(_, prefix)| Subtree::of(prefix)).collect(),
            cutoff: search.incumbent.cutoff(),
            budget: search.options.task_work.unwrap_or(budget.min(until.saturating_sub(search.work()))),
            node_limit: search.halt.reserve_nodes(threads),
            seed: taken[0].0,
            region: None,
            proves: search.is_proving(),
        };
        let report =
            send(search, dispatcher, &task).unwrap_or(TaskResult { subtrees: task.subtrees, ..TaskResult::nothing() });
        search.add_work(task.budget.max(1));
        report.plans.into_iter().for_each(|open| search.incumbent.offer(open));
        let prefixes = report.subtrees.iter().map(Subtree::prefix).collect();
        let tickets: Vec<_> = taken.iter().map(|taken| taken.0).collect();
        let section = Section::whole(report.proof.unwrap_or_default());
        lemmas.record(search, report.lemma);
        search.hand_back(&tickets, HandBack { prefixes, floor: report.floor, section, ..HandBack::nothing() });
    }
}

/// The task's report. Without one that fits, the search is halted.
fn send(search: &Search, dispatcher: Dispatcher, task: &Task) -> Option<TaskResult> {
    let report = (task.node_limit != Some(0)).then(|| dispatcher(task, &|| search.halt.is_requested())).flatten();
    let report = report.filter(|report| {
        report.proof.is_some() == task.proves && report.subtrees.iter().all(|subtree| subtree.fits(search.instance))
    });
    search.halt.settle_nodes(task.node_limit, report.as_ref().map_or(0, |report| report.nodes));
    if report.is_none() {
        search.halt.request(Status::Interrupted);
    }
    report
}

/// Has a region searched elsewhere. `instance` is the region's.
pub(crate) fn send_region(
    search: &Search,
    dispatcher: Dispatcher,
    region: RegionTask,
    instance: &Instance,
    budget: u64,
) -> Option<Proven> {
    let (ceiling, node_limit) = (region.ceiling, search.halt.reserve_nodes(search.options.threads));
    let task = Task {
        subtrees: Vec::new(),
        cutoff: search.incumbent.cutoff(),
        budget,
        node_limit,
        seed: 0,
        region: Some(region),
        proves: search.is_proving(),
    };
    let TaskResult { plans, floor, proof, .. } = send(search, dispatcher, &task)?;
    let best = plans.into_iter().filter_map(|open| Plan::new(instance, open).ok()).min();
    let is_complete = best.iter().map(Plan::cost).chain(ceiling).any(|enough| floor >= enough);
    // Reports do not tell their work. One that is complete has seldom come near its budget.
    let work = if is_complete { budget / 8 } else { budget };
    Some((Answer { best, bound: Some(floor), work, is_complete, rest: None }, proof))
}

/// A worker's hold on one instance: its tables are built once, for any number of tasks.
#[derive(Debug)]
pub struct RemoteWorker {
    instance: Instance,
    options: Options,
    /// Its own root, unless there is no plan.
    root: Option<Prepared>,
    /// What it found on the way there.
    plans: Vec<Plan>,
    lemma: Vec<u8>,
}

impl RemoteWorker {
    /// Prepares to run tasks. Of the options, the bound and the number of plans must be the driver's.
    pub fn new(instance: Instance, options: &Options) -> Result<Self, SolveError> {
        options.validate()?;
        let (options, halt) = (Options { threads: 1, gap: 0.0, start: None, ..options.clone() }, Halt::new(None));
        let proof = Proof::new(Vec::new());
        let search = Search::new(&instance, &options, &halt).quiet().proving(Some(&proof));
        let (root, plans) = (root::prepare(&search, true).ok(), search.incumbent.plans());
        Ok(Self { instance, options, root, plans, lemma: proof.into_inner() })
    }

    fn run_region(&self, region: &RegionTask, task: &Task) -> Option<TaskResult> {
        let (instance, halt) = (region.instance(&self.instance)?, Halt::new(task.node_limit));
        let outer = Search::new(&self.instance, &self.options, &halt).quiet();
        let subproblem = Subproblem { budget: task.budget, ..region.subproblem(&instance) };
        let (answer, proof) = solve_region(subproblem, &outer, run_afresh, task.proves);
        let plans = answer.best.iter().map(|plan| plan.open().to_vec()).collect();
        Some(TaskResult { plans, floor: answer.bound?, nodes: halt.nodes(), proof, ..TaskResult::nothing() })
    }

    /// Runs a task on this thread.
    pub fn run(&self, task: &Task) -> Result<TaskResult, SolveError> {
        if let Some(region) = &task.region {
            return self
                .run_region(region, task)
                .ok_or_else(|| SolveError::Options("the region is not of this instance".into()));
        }
        let fits = task.subtrees.iter().all(|subtree| subtree.fits(&self.instance));
        let root = self.root.as_ref().filter(|_| fits);
        let root = root.ok_or_else(|| SolveError::Options("the task is not of this instance".into()))?;
        if !task.proves {
            return Ok(self.run_subtrees(root, task, None));
        }
        let proof = Proof::continued(Vec::new(), 0);
        let report = self.run_subtrees(root, task, Some(&proof));
        Ok(TaskResult { lemma: self.lemma.clone(), proof: Some(proof.into_inner()), ..report })
    }

    fn run_subtrees(&self, root: &Prepared, task: &Task, proof: Option<&dyn Sink>) -> TaskResult {
        let halt = Halt::new(task.node_limit);
        let search = Search::new(&self.instance, &self.options, &halt).quiet().proving(proof);
        search.incumbent.lower_ceiling(task.cutoff);
        let unknown = self.plans.iter().filter(|plan| plan.cost() < task.cutoff);
        unknown.for_each(|plan| search.incumbent.offer(plan.open().to_vec()));
        let (mut worker, mut nodes) = (Worker::new(&search, root.tables.as_ref(), task.seed, run_afresh), 0);
        let mut spent = 0;
        for prefix in task.subtrees.iter().filter_map(|subtree| subtree.within(&self.instance, &root.prefix)) {
            let rest = match task.budget.checked_sub(spent) {
                Some(budget) => worker.run(None, &prefix, Budget(budget)),
                None => untouched(&search, prefix),
            };
            (nodes, spent) = (nodes + rest.nodes, spent + rest.work);
            search.hand_back(&[], rest);
        }
        let (left, floor) = search.frontier.prefixes().unwrap_or((Vec::new(), Total::MAX));
        TaskResult {
            plans: search.incumbent.plans().iter().map(|plan| plan.open().to_vec()).collect(),
            subtrees: left.iter().map(|prefix| Subtree::of(prefix)).collect(),
            floor: floor.min(root.floor),
            nodes: nodes.max(halt.nodes()),
            ..TaskResult::nothing()
        }
    }
}

/// Hands a prefix back as it is, but under a new name like the others.
fn untouched(search: &Search, prefix: Prefix) -> HandBack {
    let mut listener = search.listener();
    listener.hear(Step::Began(prefix.name, &prefix.sites));
    HandBack { prefixes: vec![Prefix { name: 0, ..prefix }], section: listener.end_section(1), ..HandBack::nothing() }
}
