//! Running prefixes in other processes. How tasks and reports travel is the caller's business.
//!
//! The driver's threads each stand for one task under way. A prefix stays in the frontier until
//! its report has arrived, so a lost task loses time and never a plan.

use bound::engine::Stop;
use model::{Instance, Plan, Site, Total};

use crate::aids::regions::task::RegionTask;
use crate::aids::subproblem::{Answer, Subproblem};
use crate::drivers::threads::run_afresh;
use crate::drivers::worker::Worker;
use crate::options::Options;
use crate::outcome::{SolveError, Status};
use crate::root::{self, Prepared};
use crate::shared::checkpoint::Subtree;
use crate::shared::halt::Halt;
use crate::shared::prefix::{Budget, HandBack};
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
}

/// What a worker gives back.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Report {
    /// The open sites of the plans that it found below the cutoff.
    pub plans: Vec<Vec<Site>>,
    /// What is left of the task's subtrees.
    pub subtrees: Vec<Subtree>,
    /// No plan that it ruled out unseen costs less.
    pub floor: Total,
    /// The nodes that it searched.
    pub nodes: u64,
}

/// Has a task run somewhere, and waits for its report. It gives up with `None` when asked to stop,
/// or when the task cannot be run, which interrupts the solve.
pub type Courier<'a> = &'a (dyn Fn(&Task, Stop) -> Option<Report> + Sync);

/// One driver thread's loop, until the search has done so much work.
pub(crate) fn dispatch(search: &Search, courier: Courier, until: u64) {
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
        };
        let report = (task.node_limit != Some(0)).then(|| courier(&task, &|| search.halt.is_requested())).flatten();
        let report = report.filter(|report| report.subtrees.iter().all(|subtree| subtree.fits(search.instance)));
        let report = report.unwrap_or_else(|| {
            if task.node_limit != Some(0) {
                search.halt.request(Status::Interrupted);
            }
            Report { plans: Vec::new(), subtrees: task.subtrees, floor: Total::MAX, nodes: 0 }
        });
        search.add_work(task.budget.max(1));
        search.halt.settle_nodes(task.node_limit, report.nodes);
        report.plans.into_iter().for_each(|open| search.incumbent.offer(open));
        let prefixes = report.subtrees.iter().map(Subtree::prefix).collect();
        let tickets: Vec<_> = taken.iter().map(|taken| taken.0).collect();
        search.frontier.hand_back(&tickets, HandBack { prefixes, floor: report.floor, ..HandBack::nothing() });
    }
}

/// Has a region searched elsewhere. `instance` is the region's.
pub(crate) fn send_region(
    search: &Search,
    courier: Courier,
    region: RegionTask,
    instance: &Instance,
    budget: u64,
) -> Option<Answer> {
    let (ceiling, node_limit) = (region.ceiling, search.halt.reserve_nodes(search.options.threads));
    let task = Task {
        subtrees: Vec::new(),
        cutoff: search.incumbent.cutoff(),
        budget,
        node_limit,
        seed: 0,
        region: Some(region),
    };
    let report = (node_limit != Some(0)).then(|| courier(&task, &|| search.halt.is_requested())).flatten();
    search.halt.settle_nodes(node_limit, report.as_ref().map_or(0, |report| report.nodes));
    let Some(Report { plans, floor, .. }) = report else {
        search.halt.request(Status::Interrupted);
        return None;
    };
    let best = plans.into_iter().filter_map(|open| Plan::new(instance, open).ok()).min();
    let is_complete = best.iter().map(Plan::cost).chain(ceiling).any(|enough| floor >= enough);
    // Reports do not tell their work. One that is complete has seldom come near its budget.
    Some(Answer {
        best,
        bound: Some(floor),
        work: if is_complete { budget / 8 } else { budget },
        is_complete,
        rest: None,
    })
}

/// A worker's hold on one instance: its tables are built once, for any number of tasks.
#[derive(Debug)]
pub struct Station {
    instance: Instance,
    options: Options,
    /// Its own root, unless there is no plan.
    root: Option<Prepared>,
    /// What it found on the way there.
    plans: Vec<Plan>,
}

impl Station {
    /// Prepares to run tasks. Of the options, the bound and the number of plans must be the driver's.
    pub fn new(instance: Instance, options: &Options) -> Result<Self, SolveError> {
        options.validate()?;
        let (options, halt) = (Options { threads: 1, gap: 0.0, start: None, ..options.clone() }, Halt::new(None));
        let search = Search::new(&instance, &options, &halt).quiet();
        let (root, plans) = (root::prepare(&search, true).ok(), search.incumbent.plans());
        Ok(Self { instance, options, root, plans })
    }

    fn run_region(&self, region: &RegionTask, task: &Task) -> Option<Report> {
        let (instance, halt) = (region.instance(&self.instance)?, Halt::new(task.node_limit));
        let outer = Search::new(&self.instance, &self.options, &halt).quiet();
        let answer = Subproblem { budget: task.budget, ..region.subproblem(&instance) }.solve(&outer, run_afresh, None);
        let plans = answer.best.iter().map(|plan| plan.open().to_vec()).collect();
        Some(Report { plans, subtrees: Vec::new(), floor: answer.bound?, nodes: halt.nodes() })
    }

    /// Runs a task on this thread.
    pub fn run(&self, task: &Task) -> Result<Report, SolveError> {
        if let Some(region) = &task.region {
            return self
                .run_region(region, task)
                .ok_or_else(|| SolveError::Options("the region is not of this instance".into()));
        }
        let fits = task.subtrees.iter().all(|subtree| subtree.fits(&self.instance));
        let Some(Prepared { prefix: root, floor, tables, .. }) = self.root.as_ref().filter(|_| fits) else {
            return Err(SolveError::Options("the task is not of this instance".into()));
        };
        let halt = Halt::new(task.node_limit);
        let search = Search::new(&self.instance, &self.options, &halt).quiet();
        search.incumbent.lower_ceiling(task.cutoff);
        let unknown = self.plans.iter().filter(|plan| plan.cost() < task.cutoff);
        unknown.for_each(|plan| search.incumbent.offer(plan.open().to_vec()));
        let mut worker = Worker::new(&search, tables.as_ref(), task.seed, run_afresh);
        let (mut report, mut spent) = (Report { plans: Vec::new(), subtrees: Vec::new(), floor: *floor, nodes: 0 }, 0);
        for subtree in &task.subtrees {
            if spent > task.budget {
                report.subtrees.push(subtree.clone());
                continue;
            }
            let Some(prefix) = subtree.within(&self.instance, root) else { continue };
            let rest = worker.run(None, &prefix, Budget(task.budget - spent));
            report.subtrees.extend(rest.prefixes.iter().map(Subtree::of));
            (report.floor, report.nodes, spent) =
                (report.floor.min(rest.floor), report.nodes + rest.nodes, spent + rest.work);
        }
        let found = search.incumbent.plans().into_iter();
        report.plans = found.map(|plan| plan.open().to_vec()).collect();
        report.nodes = report.nodes.max(halt.nodes());
        Ok(report)
    }
}
