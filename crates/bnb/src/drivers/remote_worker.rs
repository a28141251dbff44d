//! The far side of an executor: running the tasks that a driver has sent.
//!
//! A worker prepares a root of its own, since tables are too large to send. What that root has fixed differs from the
//! driver's, so it goes into the certificate as a lemma.

use model::{Instance, Plan, Total};

use super::dispatch::{Task, TaskResult};
use super::threads::solve_subproblem;
use super::worker::Worker;
use crate::node::depth_first::untouched;
use crate::options::Options;
use crate::outcome::SolveError;
use crate::proof::output::{ProofOutput, ProofSink};
use crate::proof::step::ProofStep;
use crate::root::{self, PreparedRoot, RootUse};
use crate::shared::checkpoint::Subtree;
use crate::shared::frontier::FrontierSnapshot;
use crate::shared::purpose::{SearchGoal, SearchRole};
use crate::shared::search::Search;
use crate::stop::StopSignal;
use crate::subproblems::regions::task::{RegionResult, RegionTask, solve_region};
use crate::subproblems::subproblem::Subproblem;

/// A worker for one instance. Its tables are built once, for any number of tasks.
#[derive(Debug)]
pub struct RemoteWorker {
    instance: Instance,
    options: Options,
    /// Its own root, unless the instance has no plan.
    root: Option<PreparedRoot>,
    /// The plans that it found while it prepared that root.
    plans: Vec<Plan>,
    /// The proof of what that root has fixed.
    lemma: Vec<u8>,
}

impl RemoteWorker {
    /// Prepares to run tasks. Of the options, the bound and the number of plans must be the driver's.
    pub fn new(instance: Instance, options: &Options) -> Result<Self, SolveError> {
        options.validate()?;
        let options = Options { threads: 1, gap: 0.0, start: None, ..options.clone() };
        let stop = StopSignal::new(None);
        let output = ProofOutput::new(Vec::new());
        let search = Search::new(&instance, &options, &stop, SearchRole::Auxiliary, SearchGoal::Cheapest)
            .with_proof(Some(&output));
        let root = root::prepare(&search, RootUse::ExistingTree, solve_subproblem).ok();
        let plans = search.incumbent.plans();
        Ok(Self { instance, options, root, plans, lemma: output.into_inner() })
    }

    /// Runs a task on this thread.
    pub fn run(&self, task: &Task) -> Result<TaskResult, SolveError> {
        let misfit = |what: &str| SolveError::Options(format!("the {what} is not of this instance"));
        if let Some(region) = &task.region {
            return self.search_region(region, task).ok_or_else(|| misfit("region"));
        }
        let fits = task.subtrees.iter().all(|subtree| subtree.fits(&self.instance));
        let root = self.root.as_ref().filter(|_| fits).ok_or_else(|| misfit("task"))?;
        if !task.proves {
            return Ok(self.search_subtrees(root, task, None));
        }
        let output = ProofOutput::continued(Vec::new(), 0);
        let result = self.search_subtrees(root, task, Some(&output));
        Ok(TaskResult { lemma: self.lemma.clone(), proof: Some(output.into_inner()), ..result })
    }

    /// Searches a region. `None` if it is not of this instance.
    fn search_region(&self, region: &RegionTask, task: &Task) -> Option<TaskResult> {
        let instance = region.instance(&self.instance)?;
        let stop = StopSignal::new(task.node_limit);
        let outer = Search::new(&self.instance, &self.options, &stop, SearchRole::Auxiliary, SearchGoal::Cheapest);
        let subproblem = Subproblem { budget: task.budget, ..region.subproblem(&instance) };
        let RegionResult { result, proof } = solve_region(subproblem, &outer, solve_subproblem, task.proves);
        let plans = result.best.iter().map(|plan| plan.open().to_vec()).collect();
        Some(TaskResult { plans, floor: result.bound?, nodes: stop.nodes(), proof, ..TaskResult::empty() })
    }

    /// Searches the task's subtrees in order, until its budget is spent. What is left collects in a frontier of its
    /// own.
    fn search_subtrees(&self, root: &PreparedRoot, task: &Task, proof: Option<&dyn ProofSink>) -> TaskResult {
        let stop = StopSignal::new(task.node_limit);
        let goal = SearchGoal::CheapestBelow(task.cutoff);
        let search = Search::new(&self.instance, &self.options, &stop, SearchRole::Auxiliary, goal).with_proof(proof);
        for plan in self.plans.iter().filter(|plan| plan.cost() < task.cutoff) {
            search.incumbent.offer_plan(plan.clone());
        }
        let mut worker = Worker::new(&search, root, task.seed, solve_subproblem);
        let (mut nodes, mut work) = (0, 0);
        for prefix in task.subtrees.iter().filter_map(|subtree| subtree.within(&self.instance, &root.prefix)) {
            let rest = if let Some(budget) = task.budget.checked_sub(work) {
                worker.run(None, &prefix, budget)
            } else {
                let mut logger = search.proof.logger();
                logger.log(ProofStep::BeginNode(prefix.name, &prefix.sites));
                untouched(&mut logger, &prefix)
            };
            nodes += rest.nodes;
            work += rest.work;
            search.hand_back(&[], rest);
        }
        let left = search.frontier.snapshot().unwrap_or(FrontierSnapshot { prefixes: Vec::new(), floor: Total::MAX });
        let (plans, servers) = search.incumbent.stored();
        TaskResult {
            plans,
            servers,
            subtrees: left.prefixes.iter().map(|prefix| Subtree::of(prefix)).collect(),
            floor: left.floor.min(root.floor),
            // Under a node limit, the signal has counted the nodes of parts as well.
            nodes: nodes.max(stop.nodes()),
            ..TaskResult::empty()
        }
    }
}
