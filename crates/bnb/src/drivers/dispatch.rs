//! Sending tasks to other processes. How tasks and their results travel is the caller's business.
//!
//! Each thread of the driver stands for one task under way. A prefix stays in the frontier until its result has
//! arrived, so a lost task loses time and never a plan. Its proof comes with the result, and so enters a certificate
//! once or not at all.

use std::collections::HashSet;
use std::sync::{Mutex, PoisonError};

use bound::engine::Stop;
use model::{Instance, Plan, Site, Total};

use crate::outcome::Status;
use crate::proof::output::Section;
use crate::shared::checkpoint::Subtree;
use crate::shared::prefix::Remainder;
use crate::shared::search::Search;
use crate::subproblems::regions::task::{RegionResult, RegionTask};
use crate::subproblems::subproblem::SubproblemResult;

/// The work of a task: long enough to hide the trip, and short enough to share the end of the search.
const TASK_WORK: u64 = 400_000_000;
/// The work of a task while workers wait for prefixes.
const SPLITTING_WORK: u64 = 20_000_000;
/// The most prefixes in a task. Most are small, and a task with one would be all trip.
const MOST_PREFIXES: usize = 24;
/// Results do not tell their work. A region's search that is complete is taken to have used one part in so many of its
/// budget.
const COMPLETE_SHARE: u64 = 8;

/// What a remote worker is given.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Task {
    /// The subtrees to search, in this order.
    pub subtrees: Vec<Subtree>,
    /// Only plans that cost less than this are sought.
    pub cutoff: Total,
    /// The counted work, of about a nanosecond each, after which the worker hands back.
    pub budget: u64,
    /// The nodes after which the worker hands back.
    pub node_limit: Option<u64>,
    /// The seed of the local search, which differs from task to task.
    pub seed: u64,
    /// A region to search, in place of subtrees. The result then has its best choice, and its bound as the floor.
    pub region: Option<RegionTask>,
    /// Whether the result must bring a proof.
    pub proves: bool,
}

/// What a remote worker gives back.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TaskResult {
    /// The open sites of the best plans that it found.
    pub plans: Vec<Vec<Site>>,
    /// With a single source: the site of each client in its best plan.
    pub servers: Vec<Site>,
    /// What is left of the task's subtrees.
    pub subtrees: Vec<Subtree>,
    /// A lower bound on the plans that it ruled out.
    pub floor: Total,
    /// The nodes that it searched.
    pub nodes: u64,
    /// The proof of what the worker's own root has fixed, on which `proof` relies.
    pub lemma: Vec<u8>,
    /// The proof of its search, if one was asked for. The names of its subtrees then count from 0.
    pub proof: Option<Vec<u8>>,
}

impl TaskResult {
    /// The result of a task that has found nothing, and has left nothing.
    pub(super) fn empty() -> Self {
        Self {
            plans: Vec::new(),
            servers: Vec::new(),
            subtrees: Vec::new(),
            floor: Total::MAX,
            nodes: 0,
            lemma: Vec::new(),
            proof: None,
        }
    }
}

/// Has a task run somewhere, and waits for its result. It gives up with `None` when asked to stop,
/// or when the task cannot be run, which interrupts the solve.
pub type Dispatcher<'a> = &'a (dyn Fn(&Task, Stop) -> Option<TaskResult> + Sync);

/// Sends the tasks of one search to an executor, and takes in their results.
pub(super) struct TaskSender<'a> {
    dispatcher: Dispatcher<'a>,
    /// The workers' lemmas that the certificate has already. Most workers come to the same one.
    lemmas: Mutex<HashSet<Vec<u8>>>,
}

impl<'a> TaskSender<'a> {
    pub(super) fn new(dispatcher: Dispatcher<'a>) -> Self {
        Self { dispatcher, lemmas: Mutex::default() }
    }

    /// Sends out one task after another from this thread, until the search is over or its work has reached
    /// `work_limit`.
    pub(super) fn dispatch_tasks(&self, search: &Search, work_limit: u64) {
        let threads = search.options.threads;
        while let Some((first_id, first)) = search.take(work_limit) {
            // Take a fair share of the prefixes that wait, and leave enough for the other threads.
            let waiting = search.frontier.waiting();
            let more = (waiting / (2 * threads)).min(MOST_PREFIXES - 1);
            let mut ids = vec![first_id];
            let mut subtrees = vec![Subtree::of(&first)];
            for (id, prefix) in std::iter::from_fn(|| search.frontier.try_take()).take(more) {
                ids.push(id);
                subtrees.push(Subtree::of(&prefix));
            }
            let budget = if waiting < threads { SPLITTING_WORK } else { TASK_WORK };
            let budget =
                search.options.tuning.task_work.unwrap_or(budget.min(work_limit.saturating_sub(search.work())));
            let task = Task { subtrees, seed: first_id, ..empty_task(search, budget) };

            let result =
                self.send(search, &task).unwrap_or(TaskResult { subtrees: task.subtrees, ..TaskResult::empty() });
            search.add_work(budget.clamp(1, TASK_WORK));
            search.incumbent.offer_stored(&result.plans, &result.servers);
            if let Some(open) = search.give_turn(0, &Vec::new) {
                search.incumbent.offer(open);
            }
            self.write_lemma(search, result.lemma);
            let prefixes = result.subtrees.iter().map(Subtree::prefix).collect();
            let section = Section::whole(result.proof.unwrap_or_default());
            search.hand_back(&ids, Remainder { prefixes, floor: result.floor, section, ..Remainder::default() });
        }
    }

    /// Has a region, whose instance is given, searched for so much work. `None` if that failed.
    pub(super) fn search_region(
        &self,
        search: &Search,
        region: RegionTask,
        instance: &Instance,
        budget: u64,
    ) -> Option<RegionResult> {
        let ceiling = region.ceiling;
        let task = Task { region: Some(region), ..empty_task(search, budget) };
        let TaskResult { plans, floor: bound, proof, .. } = self.send(search, &task)?;
        let best = plans.into_iter().filter_map(|open| Plan::new(instance, open).ok()).min();
        let is_complete = best.iter().map(Plan::cost).chain(ceiling).any(|upper_bound| bound >= upper_bound);
        let work = if is_complete { budget / COMPLETE_SHARE } else { budget };
        Some(RegionResult {
            result: SubproblemResult { best, bound: Some(bound), work, is_complete, rest: None },
            proof,
        })
    }

    /// Has a task run, and returns its result. Without one that fits the task, the search is stopped.
    fn send(&self, search: &Search, task: &Task) -> Option<TaskResult> {
        let fits = |result: &TaskResult| {
            result.proof.is_some() == task.proves && result.subtrees.iter().all(|subtree| subtree.fits(search.instance))
        };
        let has_nodes = task.node_limit != Some(0);
        let result = if has_nodes { (self.dispatcher)(task, &|| search.is_stopped()).filter(fits) } else { None };
        search.stop.settle_nodes(task.node_limit, result.as_ref().map_or(0, |result| result.nodes));
        if result.is_none() {
            search.stop.request(Status::Interrupted);
        }
        result
    }

    /// Adds a worker's lemma to the certificate, unless that has it already.
    fn write_lemma(&self, search: &Search, lemma: Vec<u8>) {
        let mut known = self.lemmas.lock().unwrap_or_else(PoisonError::into_inner);
        if !known.contains(&lemma) {
            search.proof.write_section(&Section::whole(lemma.clone()));
            known.insert(lemma);
        }
    }
}

/// A task with nothing to search yet. Under a node limit, its nodes are reserved until it is [sent](TaskSender::send).
fn empty_task(search: &Search, budget: u64) -> Task {
    Task {
        subtrees: Vec::new(),
        cutoff: search.incumbent.cutoff(),
        budget,
        node_limit: search.stop.reserve_nodes(search.options.threads),
        seed: 0,
        region: None,
        proves: search.proof.is_written(),
    }
}
