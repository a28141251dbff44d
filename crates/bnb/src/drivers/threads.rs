//! A search from its root to its end, and the loop in which each thread takes prefixes.

use model::Infeasible;

use super::worker::Worker;
use crate::root::{self, Prepared};
use crate::shared::checkpoint::Checkpoint;
use crate::shared::frontier::Frontier;
use crate::shared::prefix::{Budget, HandBack};
use crate::shared::search::Search;

/// The work of a task. Short tasks keep the order best-first, long ones spend less on handing back.
const TASK_WORK: u64 = 30_000_000;
/// On large instances a task gets this much for each sorted link, since it begins by reading them.
const TASK_WORK_PER_LINK: u64 = 200;

/// Searches until it is done or halted, with `serve` on each thread. More than one needs a rayon pool with as many.
pub(crate) fn run(
    search: &Search,
    resumed: Option<&Checkpoint>,
    serve: impl Fn(&Prepared, u64) + Sync,
) -> Result<(), Infeasible> {
    let known = search.options.start.iter().chain(resumed.iter().flat_map(|checkpoint| &checkpoint.plans));
    known.for_each(|open| search.incumbent.offer(open.clone()));
    let root = root::prepare(search)?;
    search.set_root_gap(search.incumbent.cutoff() - root.prefix.bound);
    search.frontier.hand_back(&[], first_prefixes(search, &root, resumed));

    let serve = &|seed: usize| {
        let _guard = AbandonOnPanic(&search.frontier);
        serve(&root, seed as u64);
    };
    match search.options.threads {
        1 => serve(0),
        threads => rayon::scope(|scope| (0..threads).for_each(|seed| scope.spawn(move |_| serve(seed)))),
    }
    search.log(format_args!("{} nodes, work {}", search.halt.nodes(), search.work()));
    Ok(())
}

/// The solver of subproblems.
pub(super) fn run_afresh(search: &Search) -> Result<(), Infeasible> {
    run(search, None, |root, seed| serve(search, root, seed))
}

/// The root, or what a checkpoint has left of it.
fn first_prefixes(search: &Search, root: &Prepared, resumed: Option<&Checkpoint>) -> HandBack {
    match resumed {
        Some(Checkpoint { subtrees, floor, .. }) if search.prunes(*floor, search.incumbent.cutoff()) => {
            search.log(format_args!("resuming {} prefixes", subtrees.len()));
            let prefixes = subtrees.iter().filter_map(|subtree| subtree.within(search.instance, &root.prefix));
            return HandBack { prefixes: prefixes.collect(), floor: root.floor.min(*floor), ..HandBack::nothing() };
        }
        Some(_) => log::warn!("the checkpoint was made with a wider gap, so only its plans are kept"),
        None => {}
    }
    HandBack { prefixes: vec![root.prefix.clone()], floor: root.floor, ..HandBack::nothing() }
}

/// Runs tasks on this thread.
pub(crate) fn serve(search: &Search, root: &Prepared, seed: u64) {
    let links = root.tables.as_ref().map_or(0, |tables| tables.neighbourhood.len() as u64);
    let budget = Budget(search.options.task_work.unwrap_or(TASK_WORK.max(TASK_WORK_PER_LINK * links)));
    let mut worker = Worker::new(search, root.tables.as_ref(), seed, run_afresh);
    while let Some((ticket, prefix)) = search.frontier.take(search.halt) {
        let mut rest = worker.run(Some(ticket), &prefix, budget);
        search.halt.report_nodes(rest.nodes);
        search.add_work(rest.work);
        if search.is_quiet() {
            rest.transitions.clear();
        }
        search.frontier.hand_back(&[ticket], rest);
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
