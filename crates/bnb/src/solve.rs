//! A whole solve: the search runs on a pool of threads while the caller's thread keeps watch.

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::time::Duration;

use model::{Infeasible, Instance, Plan};

use crate::aids::regions::Abroad;
use crate::drivers::remote::{self, Courier, Lemmas};
use crate::drivers::threads::{self, Dispatch};
use crate::drivers::watch::{self, WATCH_INTERVAL};
use crate::options::Options;
use crate::outcome::{Outcome, Progress, SolveError, Status};
use crate::shared::checkpoint::Checkpoint;
use crate::shared::halt::Halt;
use crate::shared::listener::Claim;
use crate::shared::proof::{Proof, Sink};
use crate::shared::search::Search;

type Watch<'a> = Box<dyn FnMut(&Progress) -> ControlFlow<()> + 'a>;
type Save<'a> = Box<dyn FnMut(&Checkpoint) + 'a>;

/// Finds the cheapest plan and proves it so, unless a limit in `options` strikes first.
pub fn solve(instance: &Instance, options: &Options) -> Result<Outcome, SolveError> {
    Solve::new(instance, options).run()
}

/// A solve that can be watched and cancelled, certified, or saved and resumed.
///
/// ```
/// use std::ops::ControlFlow;
///
/// let instance = model::Instance::from_rows(&[3, 4], &[[1, 9], [5, 2]])?;
/// let mut certificate = Vec::new();
/// let outcome = bnb::Solve::new(&instance, &bnb::Options::new())
///     .watch(|progress| if progress.nodes > 1000 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
///     .certificate(&mut certificate)
///     .run()?;
/// assert_eq!(outcome.lower_bound, Some(10));
/// assert!(certificate.starts_with(b"tupik-certificate"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[must_use]
pub struct Solve<'a> {
    instance: &'a Instance,
    options: &'a Options,
    watch: Option<Watch<'a>>,
    certificate: Option<Box<dyn Write + Send + 'a>>,
    resumed: Option<Checkpoint>,
    save: Option<(Duration, Save<'a>)>,
    courier: Option<Courier<'a>>,
}

impl<'a> Solve<'a> {
    /// As [`solve`], so far.
    pub fn new(instance: &'a Instance, options: &'a Options) -> Self {
        Self { instance, options, watch: None, certificate: None, resumed: None, save: None, courier: None }
    }

    /// Calls `watch` on the thread that runs the solve, about 20 times a second. `Break` cancels the
    /// solve, which then returns its best plan and bound as [`Status::Interrupted`].
    pub fn watch(self, watch: impl FnMut(&Progress) -> ControlFlow<()> + 'a) -> Self {
        Self { watch: Some(Box::new(watch)), ..self }
    }

    /// Streams a proof of the lower bound and of the ranks to `out`, for `tupik-check`.
    ///
    /// `out` is flushed just before each checkpoint is saved. A solve that resumes from that checkpoint writes the rest
    /// of the same certificate, in place of all that came after the flush.
    pub fn certificate(self, out: impl Write + Send + 'a) -> Self {
        Self { certificate: Some(Box::new(out)), ..self }
    }

    /// Goes on from a checkpoint of the same instance and restrictions, on any number of threads.
    pub fn resume(self, checkpoint: Checkpoint) -> Self {
        Self { resumed: Some(checkpoint), ..self }
    }

    /// Calls `save` at this interval, and when the solve ends for any reason.
    pub fn checkpoints(self, interval: Duration, save: impl FnMut(&Checkpoint) + 'a) -> Self {
        Self { save: Some((interval, Box::new(save))), ..self }
    }

    /// Has all tasks run elsewhere. The number of threads is then the number of tasks under way.
    #[doc(hidden)]
    pub fn courier(self, courier: Courier<'a>) -> Self {
        Self { courier: Some(courier), ..self }
    }

    fn validate(&self) -> Result<(), SolveError> {
        self.options.validate()?;
        if let Some(start) = &self.options.start {
            Plan::new(self.instance, start.iter().copied()).map_err(SolveError::Start)?;
        }
        let (top, is_proving) = (self.options.top, self.certificate.is_some());
        let misfit = self.resumed.as_ref().and_then(|checkpoint| checkpoint.misfit(self.instance, top, is_proving));
        misfit.map_or(Ok(()), |reason| Err(SolveError::Checkpoint(reason)))
    }

    /// Solves.
    pub fn run(mut self) -> Result<Outcome, SolveError> {
        self.validate()?;
        let next_name = self.resumed.as_ref().and_then(|checkpoint| checkpoint.next_name);
        let proof = self.certificate.take().map(|out| Proof::continued(out, next_name.unwrap_or(1)));
        let halt = Halt::new(self.options.node_limit);
        let search =
            Search::new(self.instance, self.options, &halt).proving(proof.as_ref().map(|proof| proof as &dyn Sink));
        if self.resumed.is_none() {
            search.announce_instance();
        }
        let infeasible = self.supervise(&search)?;
        let mut outcome = outcome(&search, infeasible)?;
        outcome.nodes = outcome.nodes.saturating_add(self.resumed.map_or(0, |checkpoint| checkpoint.nodes));
        let ranks = if outcome.status == Status::Optimal { self.options.top } else { outcome.proved_ranks };
        search.claim_ranks(Claim { plans: &outcome.plans, bound: outcome.lower_bound, ranks });
        proof.as_ref().map_or(io::Result::Ok(()), Proof::finish).map_err(SolveError::Certificate)?;
        Ok(outcome)
    }

    /// Runs the search on its threads, and meanwhile minds the clock, the watcher and the checkpoints.
    fn supervise(&mut self, search: &Search) -> Result<Option<Infeasible>, SolveError> {
        let pool = watch::pool(self.options.threads)?;
        let (resumed, courier) = (self.resumed.as_ref(), self.courier);
        let earlier_nodes = resumed.map_or(0, |checkpoint| checkpoint.nodes);
        let mut last_saved = Duration::ZERO;
        let mut save = |ending: bool| {
            if let Some((interval, save)) = &mut self.save
                && (ending || search.started.elapsed() - last_saved >= *interval)
                && let Some(checkpoint) = search.checkpoint(earlier_nodes)
            {
                save(&checkpoint);
                last_saved = search.started.elapsed();
            }
        };
        // Returns how long to wait for the next look.
        let look = || {
            save(false);
            if self.watch.as_mut().is_some_and(|watch| watch(&progress(search, earlier_nodes)).is_break()) {
                search.halt.request(Status::Interrupted);
            }
            let left = search.options.time_limit.map(|limit| limit.saturating_sub(search.started.elapsed()));
            if left == Some(Duration::ZERO) {
                search.halt.request(Status::TimeLimit);
            }
            left.filter(|left| !left.is_zero()).map_or(WATCH_INTERVAL, |left| left.min(WATCH_INTERVAL))
        };
        let lemmas = &Lemmas::default();
        let dispatch = courier.map(|courier| move |until| remote::dispatch(search, courier, lemmas, until));
        let abroad = courier.map(|courier| {
            move |task, instance: &Instance, budget| remote::send_region(search, courier, task, instance, budget)
        });
        let elsewhere = dispatch.as_ref().zip(abroad.as_ref()).map(|both| (both.0 as Dispatch, both.1 as Abroad));
        let result = watch::watched(&pool, look, || threads::run(search, resumed, elsewhere));
        save(true);
        Ok(result.err())
    }
}

fn progress(search: &Search, earlier_nodes: u64) -> Progress {
    let (lower_bound, best) = (search.lower_bound(), search.incumbent.best());
    let nodes = earlier_nodes.saturating_add(search.halt.nodes());
    let to_come = search.frontier.nodes_to_come(search.strata(), search.incumbent.cutoff());
    Progress {
        elapsed: search.started.elapsed(),
        nodes,
        objective: best.as_ref().map(Plan::cost),
        lower_bound,
        gap: best.zip(lower_bound).and_then(|(best, bound)| best.gap_to(bound)),
        share_done: to_come.map(|to_come| nodes as f64 / (nodes as f64 + to_come).max(1.0)),
    }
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
