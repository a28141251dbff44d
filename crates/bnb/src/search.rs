//! What the threads of one search share, and the loop in which each takes prefixes.

use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use model::{Infeasible, Instance, Plan, Total};

use crate::checkpoint::{Checkpoint, Subtree};
use crate::estimate::Strata;
use crate::frontier::{Frontier, Ticket};
use crate::halt::Halt;
use crate::incumbent::Incumbent;
use crate::options::Options;
use crate::outcome::Status;
use crate::prefix::{Budget, HandBack, Prefix};
use crate::proof::{NodeName, Script, Sink};
use crate::remote::{self, Courier};
use crate::root::{self, Tables};
use crate::worker::Worker;

/// The work of a task. Short tasks keep the order best-first, long ones spend less on handing back.
const TASK_WORK: u64 = 30_000_000;
/// On large instances a task gets this much for each sorted link, since it begins by reading them.
const TASK_WORK_PER_LINK: u64 = 200;

/// One search of one instance.
pub(crate) struct Search<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) options: &'a Options,
    pub(crate) halt: &'a Halt,
    pub(crate) incumbent: Incumbent<'a>,
    pub(crate) frontier: Frontier,
    pub(crate) started: Instant,
    proof: Option<&'a dyn Sink>,
    /// The best bound before any branching, and when it was reached.
    root_bound: Mutex<Option<(Total, Duration)>>,
    strata: OnceLock<Strata>,
    work: AtomicU64,
    /// It searches a part or a remote task, and logs nothing.
    quiet: bool,
}

impl<'a> Search<'a> {
    pub(crate) fn new(instance: &'a Instance, options: &'a Options, halt: &'a Halt) -> Self {
        Self {
            instance,
            options,
            halt,
            incumbent: Incumbent::new(instance, options.top, options.gap),
            frontier: Frontier::new(),
            started: Instant::now(),
            proof: None,
            root_bound: Mutex::new(None),
            strata: OnceLock::new(),
            work: AtomicU64::new(0),
            quiet: false,
        }
    }

    pub(crate) fn quiet(self) -> Self {
        Self { quiet: true, incumbent: self.incumbent.quiet(), ..self }
    }

    pub(crate) fn proving(self, proof: Option<&'a dyn Sink>) -> Self {
        Self { proof, ..self }
    }

    pub(crate) fn log(&self, message: fmt::Arguments) {
        if !self.quiet {
            log::info!("{:.3} s: {message}", self.started.elapsed().as_secs_f64());
        }
    }

    /// Searches until it is done or halted. More than one thread needs a rayon pool with as many.
    pub(crate) fn run(&self, resumed: Option<&Checkpoint>, courier: Option<Courier>) -> Result<(), Infeasible> {
        let known = self.options.start.iter().chain(resumed.iter().flat_map(|checkpoint| &checkpoint.plans));
        known.for_each(|open| self.incumbent.offer(open.clone()));
        let (root, floor, tables) = root::prepare(self)?;
        self.strata.get_or_init(|| Strata::new(self.incumbent.cutoff() - root.bound));
        self.frontier.hand_back(&[], self.first_prefixes(root, floor, resumed));

        let serve = |seed: usize| {
            let _guard = AbandonOnPanic(&self.frontier);
            match courier {
                Some(courier) => remote::dispatch(self, courier),
                None => self.serve(tables.as_ref(), seed as u64),
            }
        };
        match self.options.threads {
            1 => serve(0),
            threads => rayon::scope(|scope| (0..threads).for_each(|seed| scope.spawn(move |_| serve(seed)))),
        }
        self.log(format_args!("{} nodes, work {}", self.halt.nodes(), self.work()));
        Ok(())
    }

    /// The root, or what a checkpoint has left of it.
    fn first_prefixes(&self, root: Prefix, root_floor: Total, resumed: Option<&Checkpoint>) -> HandBack {
        match resumed {
            Some(Checkpoint { subtrees, floor, .. }) if self.prunes(*floor, self.incumbent.cutoff()) => {
                self.log(format_args!("resuming {} prefixes", subtrees.len()));
                let prefixes = subtrees.iter().filter_map(|subtree| subtree.within(self.instance, &root));
                return HandBack { prefixes: prefixes.collect(), floor: root_floor.min(*floor), ..HandBack::nothing() };
            }
            Some(_) => log::warn!("the checkpoint was made with a wider gap, so only its plans are kept"),
            None => {}
        }
        HandBack { prefixes: vec![root], floor: root_floor, ..HandBack::nothing() }
    }

    fn serve(&self, tables: Option<&Tables>, seed: u64) {
        let links = tables.map_or(0, |tables| tables.neighbourhood.len() as u64);
        let budget = Budget(self.options.task_work.unwrap_or(TASK_WORK.max(TASK_WORK_PER_LINK * links)));
        let mut worker = Worker::new(self, tables, seed);
        while let Some((ticket, prefix)) = self.frontier.take(self.halt) {
            let mut rest = worker.run(Some(ticket), &prefix, budget);
            self.halt.report_nodes(rest.nodes);
            self.work.fetch_add(rest.work, Relaxed);
            if self.quiet {
                rest.transitions.clear();
            }
            self.frontier.hand_back(&[ticket], rest);
        }
    }

    /// Whether a bound leaves no room for a plan below the cutoff. Costs are multiples of the step.
    #[inline]
    pub(crate) fn prunes(&self, bound: Total, cutoff: Total) -> bool {
        bound > cutoff - Total::from(self.instance.step())
    }

    /// Whether a plan may be given up for another that costs no more.
    #[inline]
    pub(crate) fn keeps_only_one(&self) -> bool {
        self.options.top == 1
    }

    pub(crate) fn strata(&self) -> Strata {
        self.strata.get().copied().unwrap_or_default()
    }

    pub(crate) fn add_work(&self, work: u64) {
        self.work.fetch_add(work, Relaxed);
    }

    /// The counted work of the tasks that have ended.
    pub(crate) fn work(&self) -> u64 {
        self.work.load(Relaxed)
    }
}

/// Bounds.
impl Search<'_> {
    /// Notes a bound on all of a prefix that is out.
    pub(crate) fn note_bound(&self, ticket: Ticket, depth: u32, bound: Total) {
        let floor = self.frontier.raise(ticket, bound);
        if depth == 0 {
            self.note_root_bound(bound.min(floor));
        }
    }

    pub(crate) fn note_root_bound(&self, bound: Total) {
        let mut known = self.root_bound.lock().unwrap_or_else(PoisonError::into_inner);
        if known.is_none_or(|known| bound > known.0) {
            *known = Some((bound, self.started.elapsed()));
        }
    }

    pub(crate) fn root_bound(&self) -> Option<(Total, Duration)> {
        *self.root_bound.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// No plan costs less, unless it was offered to the incumbent. It is a multiple of the step.
    pub(crate) fn unseen_bound(&self) -> Option<Total> {
        let bound = self.frontier.bound().max(self.root_bound().map(|root| root.0))?;
        Some(self.round_up(bound))
    }

    /// No plan costs less.
    pub(crate) fn lower_bound(&self) -> Option<Total> {
        // The frontier first: a plan that is found in between must not be missing from both.
        let unseen = self.unseen_bound()?;
        Some(unseen.min(self.incumbent.best_cost().unwrap_or_else(|| self.incumbent.target())))
    }

    pub(crate) fn round_up(&self, bound: Total) -> Total {
        bound.saturating_add((-bound).rem_euclid(self.instance.step().into()))
    }
}

/// Certificates and checkpoints.
impl<'a> Search<'a> {
    /// A script for one thread, if a certificate is being written.
    pub(crate) fn script(&self) -> Option<Script<'a>> {
        self.proof.map(Script::new)
    }

    /// Sends a section out, and returns the name of its first deferred node. A failure to write halts the search.
    pub(crate) fn commit(&self, script: &mut Script, deferred: usize) -> NodeName {
        script.commit(deferred).unwrap_or_else(|| {
            self.halt.request(Status::Interrupted);
            0
        })
    }

    /// Ends the certificate, if any.
    pub(crate) fn claim(&self, plan: Option<&Plan>, bound: Option<Total>) {
        if let Some(mut script) = self.script() {
            script.claim(plan, bound);
            script.commit(0);
        }
    }

    /// The state at this moment. Tasks under way count as not begun. `None` before there are prefixes.
    pub(crate) fn checkpoint(&self, earlier_nodes: u64) -> Option<Checkpoint> {
        // The frontier first, as in `lower_bound`.
        let (prefixes, floor) = self.frontier.prefixes()?;
        Some(Checkpoint {
            top: self.options.top,
            plans: self.incumbent.plans().iter().map(|plan| plan.open().to_vec()).collect(),
            subtrees: prefixes.iter().map(|prefix| Subtree::of(prefix)).collect(),
            floor,
            nodes: earlier_nodes.saturating_add(self.halt.nodes()),
        })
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
