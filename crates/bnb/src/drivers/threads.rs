//! A search from its root to its end, and the loop in which each thread takes prefixes.
//!
//! The tree is searched in *turns*, each until the search has done some amount of work. Without regions there is one
//! turn that never ends early. With them, tree and regions take turns, since it is not known beforehand which will
//! finish first.

use model::Infeasible;

use super::dispatch::TaskSender;
use super::worker::Worker;
use crate::decomposition::Decomposition;
use crate::proof::step::ProofStep;
use crate::root::tables::CostTables;
use crate::root::{self, PreparedRoot, RootUse};
use crate::shared::checkpoint::Checkpoint;
use crate::shared::prefix::Remainder;
use crate::shared::search::Search;
use crate::subproblems::regions::{self, Regions, RemoteRegionSolver};

/// The work of a task. Short tasks keep the order best-first, and long ones spend less on handing back.
const TASK_WORK: u64 = 30_000_000;
/// On large instances a task gets this much for each listed link, since it begins by reading them.
const TASK_WORK_PER_LINK: u64 = 200;

/// The tree never gets less than this share of the regions' work.
const LEAST_TURN: f64 = 0.1;

/// Where a search begins.
pub(super) enum SearchStart<'a> {
    /// At the root.
    Root,
    /// Where a checkpoint was taken.
    Checkpoint(&'a Checkpoint),
    /// With what a paused search of the same subproblem has left.
    Paused(Remainder),
}

/// Searches until it is done or stopped, or the tree's last turn has had `budget` in counted work. Tasks run on the
/// `executor`, if there is one. With more than one thread, it must be called in a rayon pool that has as many.
pub(super) fn run(
    search: &Search,
    start: SearchStart,
    budget: u64,
    executor: Option<&TaskSender>,
) -> Result<(), Infeasible> {
    if let Some(open) = &search.options.start {
        search.incumbent.offer(open.clone());
    }
    if let SearchStart::Checkpoint(checkpoint) = start {
        search.incumbent.offer_stored(&checkpoint.plans, &checkpoint.servers);
    }
    let root_use = if matches!(start, SearchStart::Root) { RootUse::NewTree } else { RootUse::ExistingTree };
    let root = root::prepare(search, root_use, solve_subproblem)?;
    search.set_root_gap(search.incumbent.cutoff() - root.prefix.bound);
    let saved_regions = fill_frontier(search, &root, start);

    let mut tree = Tree::new(search, &root, executor);
    if let Some(tables) = root.tables.as_ref().filter(|_| root.suits_regions)
        && let Some(state) = saved_regions.cloned().or_else(|| first_regions(&mut tree, &root, tables))
    {
        take_turns(&mut tree, tables, state);
    }
    tree.run_turn(budget);
    search.log(format_args!("{} nodes, work {}", search.stop.nodes(), search.work()));
    Ok(())
}

/// The solver that subproblems are handed.
pub(super) fn solve_subproblem(search: &Search, paused: Option<Remainder>, budget: u64) {
    // A subproblem without a plan ends without a bound, which tells its caller.
    let _ = run(search, paused.map_or(SearchStart::Root, SearchStart::Paused), budget, None);
}

/// Gives the frontier its first prefixes. Returns the regions of the checkpoint, if the search can go on with them.
fn fill_frontier<'c>(search: &Search, root: &PreparedRoot, start: SearchStart<'c>) -> Option<&'c Decomposition> {
    let whole_root = || Remainder { prefixes: vec![root.prefix.clone()], floor: root.floor, ..Remainder::default() };
    match start {
        SearchStart::Root => search.hand_back(&[], whole_root()),
        SearchStart::Paused(rest) => search.hand_back(&[], rest),
        SearchStart::Checkpoint(checkpoint) if !search.rules_out(checkpoint.floor) => {
            log::warn!("the checkpoint was made with a wider gap, so only its plans are kept");
            search.proof.write_step(ProofStep::Restart);
            search.hand_back(&[], whole_root());
        }
        SearchStart::Checkpoint(Checkpoint { subtrees, floor, regional, .. }) => {
            search.log(format_args!("resuming {} prefixes", subtrees.len()));
            // The next checkpoint must have the regions too, even if a stop comes before they are taken up.
            if let Some(regions) = regional {
                search.bounds.update_regions(regions, None);
            }
            let prefixes =
                subtrees.iter().filter_map(|subtree| subtree.within(search.instance, &root.prefix)).collect();
            search.hand_back(&[], Remainder { prefixes, floor: root.floor.min(*floor), ..Remainder::default() });
            return regional.as_deref();
        }
    }
    None
}

/// Gives the tree as much work as the root has had, which ends most searches, and then splits the root into regions.
fn first_regions(tree: &mut Tree, root: &PreparedRoot, tables: &CostTables) -> Option<Decomposition> {
    let search = tree.search;
    let longest = search.options.tuning.longest_first_turn;
    // The root of the dense path takes next to nothing, and is no measure.
    tree.run_turn(if tables.starts_dense() { longest } else { search.work().max(1).min(longest) });
    if search.is_over() { None } else { regions::split_root(search, &tables.lists, &root.prefix, root.floor) }
}

/// Lets regions and tree take turns, until one of them ends the search or one region is all but the whole.
fn take_turns(tree: &mut Tree, tables: &CostTables, state: Decomposition) {
    let search = tree.search;
    let tuning = &search.options.tuning;
    let remote = tree
        .executor
        .map(|executor| move |task, instance: &_, budget| executor.search_region(search, task, instance, budget));
    let remote = remote.as_ref().map(|remote| remote as RemoteRegionSolver);
    let local_search = tables.local_search(search, u64::MAX);
    let Some(mut regions) = Regions::new(search, &tables.lists, local_search, state, solve_subproblem, remote) else {
        return;
    };
    let mut owed_to_tree = 0.0;
    while !search.is_over() && regions.largest_share() < tuning.largest_region_share {
        let work_before = search.work();
        if !regions.pass() {
            return;
        }
        if let Some(open) = search.give_turn(0, &Vec::new) {
            search.incumbent.offer(open);
        }
        // The fewer they are, and the more one of them is the whole, the less the regions have over the tree.
        let share = (2.0 / regions.count() as f64).powi(2).max(regions.largest_share().powi(3)).max(LEAST_TURN);
        owed_to_tree += (search.work() - work_before) as f64 * share;
        if owed_to_tree > tuning.task_work.unwrap_or(TASK_WORK) as f64 {
            tree.run_turn(owed_to_tree as u64);
            owed_to_tree = 0.0;
        }
    }
}

/// The threads that search the tree.
struct Tree<'a> {
    search: &'a Search<'a>,
    executor: Option<&'a TaskSender<'a>>,
    /// One worker for each thread.
    workers: Vec<Worker<'a>>,
    /// The counted work of a task on this machine.
    task_work: u64,
}

impl<'a> Tree<'a> {
    fn new(search: &'a Search<'a>, root: &'a PreparedRoot, executor: Option<&'a TaskSender<'a>>) -> Self {
        let worker = |seed| Worker::new(search, root, seed as u64, solve_subproblem);
        let links = root.tables.as_ref().map_or(0, |tables| tables.clients_by_site.link_count() as u64);
        let task_work = search.options.tuning.task_work.unwrap_or(TASK_WORK.max(TASK_WORK_PER_LINK * links));
        Self { search, executor, workers: (0..search.options.threads).map(worker).collect(), task_work }
    }

    /// Searches on all threads, until the search is over or has done this much more work.
    fn run_turn(&mut self, work: u64) {
        let Self { search, executor, task_work, .. } = *self;
        let work_limit = search.work().saturating_add(work);
        let serve = &|worker: &mut Worker| {
            let _guard = AbandonOnPanic(search);
            match executor {
                Some(executor) => executor.dispatch_tasks(search, work_limit),
                None => run_tasks(search, worker, task_work, work_limit),
            }
        };
        match &mut self.workers[..] {
            [worker] => serve(worker),
            workers => rayon::scope(|scope| {
                for worker in workers {
                    scope.spawn(move |_| serve(worker));
                }
            }),
        }
    }
}

/// Runs tasks on this thread, until the search is over or its work has reached `work_limit`.
fn run_tasks(search: &Search, worker: &mut Worker, task_work: u64, work_limit: u64) {
    while let Some((id, prefix)) = search.take(work_limit) {
        let rest = worker.run(Some(id), &prefix, task_work.min(work_limit.saturating_sub(search.work())));
        search.stop.report_nodes(rest.nodes);
        search.add_work(rest.work);
        search.hand_back(&[id], rest);
    }
}

/// Lets the other threads go if this one panics, since they would wait for its task for ever.
struct AbandonOnPanic<'a>(&'a Search<'a>);

impl Drop for AbandonOnPanic<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.abandon();
        }
    }
}
