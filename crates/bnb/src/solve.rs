//! A whole solve: the search runs on a pool of threads while the caller's thread keeps watch.

use std::ops::ControlFlow;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use model::{Infeasible, Instance, Plan};

use crate::halt::Halt;
use crate::options::Options;
use crate::outcome::{Outcome, Progress, SolveError, Status};
use crate::search::Search;

/// How often the watcher is called.
const WATCH_INTERVAL: Duration = Duration::from_millis(50);
/// Parts within parts recurse on a thread's stack.
const STACK_BYTES: usize = 16 << 20;

/// Finds the cheapest plan and proves it so, unless a limit in `options` strikes first.
pub fn solve(instance: &Instance, options: &Options) -> Result<Outcome, SolveError> {
    solve_watched(instance, options, |_| ControlFlow::Continue(()))
}

/// As [`solve`], calling `watch` on this thread about 20 times a second. `Break` cancels the solve,
/// which then returns its best plan and bound as [`Status::Interrupted`].
///
/// ```
/// use std::ops::ControlFlow;
/// use std::sync::atomic::{AtomicBool, Ordering};
///
/// let instance = model::Instance::from_rows(&[3, 4], &[[1, 9], [5, 2]])?;
/// let cancelled = AtomicBool::new(false);
/// let outcome = bnb::solve_watched(&instance, &bnb::Options::new(), |progress| {
///     eprintln!("{} nodes, gap {:?}", progress.nodes, progress.gap);
///     if cancelled.load(Ordering::Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
/// })?;
/// assert_eq!(outcome.lower_bound, Some(10));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn solve_watched(
    instance: &Instance,
    options: &Options,
    mut watch: impl FnMut(&Progress) -> ControlFlow<()>,
) -> Result<Outcome, SolveError> {
    options.validate()?;
    if let Some(start) = &options.start {
        Plan::new(instance, start.iter().copied()).map_err(SolveError::Start)?;
    }
    let halt = Halt::new(options.node_limit);
    let search = Search::new(instance, options, &halt);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(options.threads).stack_size(STACK_BYTES).build();
    let pool = pool.map_err(|error| SolveError::Threads(error.to_string()))?;

    // Returns how long to wait for the next look.
    let mut look = || {
        if watch(&progress(&search)).is_break() {
            halt.request(Status::Interrupted);
        }
        let left = options.time_limit.map(|limit| limit.saturating_sub(search.started.elapsed()));
        if left == Some(Duration::ZERO) {
            halt.request(Status::TimeLimit);
        }
        left.filter(|left| !left.is_zero()).map_or(WATCH_INTERVAL, |left| left.min(WATCH_INTERVAL))
    };
    let mut wait = look();
    let (finished, result) = mpsc::channel();
    let result = pool.in_place_scope(|scope| {
        let search = &search;
        scope.spawn(move |_| drop(finished.send(search.run())));
        loop {
            match result.recv_timeout(wait) {
                Err(RecvTimeoutError::Timeout) => wait = look(),
                // If the search panicked, the scope passes that on.
                done => return done.unwrap_or(Ok(())),
            }
        }
    });
    outcome(&search, result.err())
}

fn progress(search: &Search) -> Progress {
    // The bound first: a plan that is found in between must not be missing from both.
    let (unseen, best) = (search.unseen_bound(), search.incumbent.best());
    let objective = best.as_ref().map(Plan::cost);
    let lower_bound = unseen.map(|unseen| unseen.min(objective.unwrap_or(search.incumbent.target())));
    let gap = best.zip(lower_bound).and_then(|(best, bound)| best.gap_to(bound));
    Progress { elapsed: search.started.elapsed(), nodes: search.halt.nodes(), objective, lower_bound, gap }
}

fn outcome(search: &Search, infeasible: Option<Infeasible>) -> Result<Outcome, SolveError> {
    let (instance, plans) = (search.instance, search.incumbent.plans());
    let unseen = search.unseen_bound();
    let proved = unseen >= Some(search.incumbent.target());
    let no_cover = || Infeasible::NoCover { most: *instance.open_counts().end() };
    let infeasible = infeasible.or_else(|| (proved && plans.is_empty()).then(no_cover));
    let status = match search.halt.reason() {
        _ if infeasible.is_some() => Status::Infeasible,
        _ if proved => Status::Optimal,
        reason => reason.unwrap_or(Status::GapLimit),
    };
    if let Some((site, client)) = plans.iter().find_map(|plan| plan.oversized_cost(instance)) {
        let name = instance.site_label(site);
        return Err(SolveError::Oversized(match client {
            Some(client) => format!("the cost of serving client {} from site {name}", instance.client_label(client)),
            None => format!("the opening cost of site {name}"),
        }));
    }
    let capped = |bound| plans.first().map_or(bound, |best| best.cost().min(bound));
    let root = search.root_bound().filter(|_| infeasible.is_none());
    Ok(Outcome {
        status,
        proved_ranks: plans.partition_point(|plan| Some(plan.cost()) <= unseen),
        lower_bound: unseen.filter(|_| infeasible.is_none()).map(capped),
        root_bound: root.map(|root| capped(search.round_up(root.0))),
        root_elapsed: root.map_or(Duration::ZERO, |root| root.1),
        infeasible,
        nodes: search.halt.nodes(),
        elapsed: search.started.elapsed(),
        plans,
    })
}
