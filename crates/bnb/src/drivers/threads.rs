//! A search from its root to its end, and the loop in which each thread takes prefixes.

use model::{Infeasible, Total};

use super::worker::Worker;
use crate::aids::regions::{self, Abroad, Regions};
use crate::root::tables::Tables;
use crate::root::{self, Prepared};
use crate::shared::checkpoint::Checkpoint;
use crate::shared::listener::Step;
use crate::shared::prefix::{Budget, HandBack};
use crate::shared::regional::Decomposition;
use crate::shared::search::Search;

/// The work of a task. Short tasks keep the order best-first, long ones spend less on handing back.
const TASK_WORK: u64 = 30_000_000;
/// On large instances a task gets this much for each sorted link, since it begins by reading them.
const TASK_WORK_PER_LINK: u64 = 200;

/// The tree's first turn is at most this long, and on the dense path, whose root takes next to nothing, always.
const LONGEST_FIRST_TURN: u64 = 100_000_000;
/// The tree gets as much work as the regions once one of them has this share of the fractional sites, and
/// all of it from the next share on. It never gets less than the last share of their work.
const EVEN_TURNS: f64 = 0.7;
const ALL_BUT_WHOLE: f64 = 0.9;
const LEAST_TURN: f64 = 0.1;

/// Has tasks run elsewhere, until the search has done so much work.
pub(crate) type Dispatch<'a> = &'a (dyn Fn(u64) + Sync);

/// Searches until it is done or halted. More than one thread needs a rayon pool with as many.
pub(crate) fn run(
    search: &Search,
    resumed: Option<&Checkpoint>,
    elsewhere: Option<(Dispatch, Abroad)>,
) -> Result<(), Infeasible> {
    let known = search.options.start.iter().chain(resumed.iter().flat_map(|checkpoint| &checkpoint.plans));
    known.for_each(|open| search.incumbent.offer(open.clone()));
    let rest = search.brief.as_ref().and_then(|brief| brief.rest.clone());
    let root = root::prepare(search, resumed.is_some() || rest.is_some())?;
    search.set_root_gap(search.incumbent.cutoff() - root.prefix.bound);
    let mut first = rest.unwrap_or_else(|| first_prefixes(search, &root, resumed));
    if search.brief.as_ref().is_some_and(|brief| brief.takes_any_plan) {
        // With the last cost below the ceiling as their bound, the first plan there prunes every node.
        let enough = search.incumbent.ceiling() - Total::from(search.instance.step());
        first.prefixes.iter_mut().for_each(|prefix| prefix.bound = prefix.bound.max(enough));
    }
    search.hand_back(&[], first);

    let worker = |seed| Worker::new(search, root.tables.as_ref(), seed as u64, run_afresh);
    let mut workers: Vec<Worker> = (0..search.options.threads).map(worker).collect();
    let mut branch = |work: u64| {
        let until = search.work().saturating_add(work);
        let serve = &|worker: &mut Worker| {
            let _guard = AbandonOnPanic(search);
            elsewhere.map_or_else(|| serve(search, &root, worker, until), |elsewhere| elsewhere.0(until));
        };
        match &mut workers[..] {
            [worker] => serve(worker),
            workers => rayon::scope(|scope| workers.iter_mut().for_each(|worker| scope.spawn(move |_| serve(worker)))),
        }
    };
    if let Some(tables) = root.tables.as_ref().filter(|_| root.has_regions) {
        let saved = resumed
            .filter(|saved| search.prunes(saved.floor, search.incumbent.cutoff()))
            .and_then(|saved| saved.regional.as_deref());
        let abroad = elsewhere.map(|elsewhere| elsewhere.1);
        let regions = saved.cloned().or_else(|| first_regions(search, &root, tables, &mut branch));
        if let Some(state) = regions {
            let regions = Regions::new(search, (&tables.lists, &tables.neighbourhood), state, run_afresh, abroad);
            take_turns(search, regions, &mut branch);
        }
    }
    branch(search.brief.as_ref().map_or(u64::MAX, |brief| brief.budget));
    search.log(format_args!("{} nodes, work {}", search.halt.nodes(), search.work()));
    Ok(())
}

/// Gives the tree as much work as the root has had, which ends most searches, and then splits the root.
fn first_regions(
    search: &Search,
    root: &Prepared,
    tables: &Tables,
    branch: &mut impl FnMut(u64),
) -> Option<Decomposition> {
    if !search.options.miniature {
        let is_dense = !tables.first_matrices().is_empty();
        branch(if is_dense { LONGEST_FIRST_TURN } else { search.work().clamp(1, LONGEST_FIRST_TURN) });
    }
    (!search.is_over()).then(|| regions::split(search, &tables.lists, &root.prefix, root.floor))?
}

/// Regions and the tree take turns, until one of them ends the search or the regions have become one.
fn take_turns(search: &Search, mut regions: Regions, branch: &mut impl FnMut(u64)) {
    let (mut mark, mut owed) = (search.work(), 0.0);
    while !search.is_over() && (regions.largest_share() < ALL_BUT_WHOLE || search.options.miniature) && regions.pass() {
        // The more one region is the whole, the less it has over the tree.
        owed += (search.work() - mark) as f64 * (regions.largest_share() / EVEN_TURNS).powi(3).clamp(LEAST_TURN, 1.0);
        if owed > search.options.task_work.unwrap_or(TASK_WORK) as f64 {
            branch(std::mem::take(&mut owed) as u64);
        }
        mark = search.work();
    }
}

/// The solver of subproblems. One without a plan has no bound.
pub(super) fn run_afresh(search: &Search) {
    run(search, None, None).ok();
}

/// The root, or what a checkpoint has left of it.
fn first_prefixes(search: &Search, root: &Prepared, resumed: Option<&Checkpoint>) -> HandBack {
    match resumed {
        Some(Checkpoint { subtrees, floor, .. }) if search.prunes(*floor, search.incumbent.cutoff()) => {
            search.log(format_args!("resuming {} prefixes", subtrees.len()));
            let prefixes = subtrees.iter().filter_map(|subtree| subtree.within(search.instance, &root.prefix));
            return HandBack { prefixes: prefixes.collect(), floor: root.floor.min(*floor), ..HandBack::nothing() };
        }
        Some(_) => {
            log::warn!("the checkpoint was made with a wider gap, so only its plans are kept");
            search.announce(Step::Restarted);
        }
        None => {}
    }
    HandBack { prefixes: vec![root.prefix.clone()], floor: root.floor, ..HandBack::nothing() }
}

/// Runs tasks on this thread, until the search has done so much work.
fn serve(search: &Search, root: &Prepared, worker: &mut Worker, until: u64) {
    let links = root.tables.as_ref().map_or(0, |tables| tables.neighbourhood.len() as u64);
    let budget = search.options.task_work.unwrap_or(TASK_WORK.max(TASK_WORK_PER_LINK * links));
    while let Some((ticket, prefix)) = search.take(until) {
        let mut rest = worker.run(Some(ticket), &prefix, Budget(budget.min(until.saturating_sub(search.work()))));
        search.halt.report_nodes(rest.nodes);
        search.add_work(rest.work);
        if search.brief.is_some() {
            rest.transitions.clear();
        }
        search.hand_back(&[ticket], rest);
    }
}

struct AbandonOnPanic<'a>(&'a Search<'a>);

impl Drop for AbandonOnPanic<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.abandon();
        }
    }
}
