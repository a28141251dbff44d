//! What the threads of one search share.

use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use bound::engine::{Sites, WarmStart};
use model::{Instance, Plan, Total};

use super::checkpoint::{Checkpoint, Subtree};
use super::estimate::Strata;
use super::frontier::{Frontier, Snapshot, Ticket};
use super::halt::Halt;
use super::incumbent::Incumbent;
use super::listener::{self, Claim, Listener, Step};
use super::prefix::{HandBack, Prefix};
use super::proof::{NodeName, Section, Sink};
use super::regional::Decomposition;
use crate::options::Options;
use crate::outcome::Status;

/// What a search of a subproblem or of a remote task is told.
pub(crate) struct Brief {
    /// Duals and y to begin from, in place of the dead end.
    pub(crate) warm: Option<WarmStart>,
    /// The counted work after which it stops.
    pub(crate) budget: u64,
    /// What an earlier search has left, to go on from in place of the root.
    pub(crate) rest: Option<HandBack>,
    /// It may cut its root into regions.
    pub(crate) may_divide: bool,
    /// The first plan below the incumbent's ceiling ends it. A bound that is below the ceiling then means nothing.
    pub(crate) takes_any_plan: bool,
}

impl Brief {
    pub(crate) const PLAIN: Self =
        Self { warm: None, budget: u64::MAX, rest: None, may_divide: false, takes_any_plan: false };
}

/// The regions as they last were, and as they were at their best bound on the plans that are still sought.
#[derive(Default)]
pub(crate) struct KnownRegions {
    last: Option<Arc<Decomposition>>,
    pub(crate) best: Option<(Total, Arc<Decomposition>)>,
}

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
    regions: Mutex<KnownRegions>,
    /// There if it searches for another search, and so logs nothing.
    pub(crate) brief: Option<Brief>,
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
            regions: Mutex::default(),
            brief: None,
        }
    }

    pub(crate) fn quiet(self) -> Self {
        self.inner(Brief::PLAIN)
    }

    pub(crate) fn inner(self, brief: Brief) -> Self {
        Self { brief: Some(brief), incumbent: self.incumbent.quiet(), ..self }
    }

    pub(crate) fn proving(self, proof: Option<&'a dyn Sink>) -> Self {
        Self { proof, ..self }
    }

    pub(crate) fn log(&self, message: fmt::Arguments) {
        if self.brief.is_none() {
            log::info!("{:.3} s: {message}", self.started.elapsed().as_secs_f64());
        }
    }

    /// Whether a bound leaves no room for a plan below the cutoff. Costs are multiples of the step.
    #[inline]
    pub(crate) fn prunes(&self, bound: Total, cutoff: Total) -> bool {
        bound > cutoff - Total::from(self.instance.step())
    }

    /// Whether a plan of this node may be given up for another that costs no more. That one might break a leash.
    #[inline]
    pub(crate) fn may_trade_plans(&self, sites: &Sites) -> bool {
        self.keeps_only_one() && sites.leashes.is_empty()
    }

    /// Whether just the cheapest plan is sought.
    #[inline]
    pub(crate) fn keeps_only_one(&self) -> bool {
        self.options.top == 1
    }

    /// Waits for a prefix. `None` once the search is over or halted, or has done so much work.
    pub(crate) fn take(&self, until: u64) -> Option<(Ticket, Arc<Prefix>)> {
        let is_over = self.regional_bound().is_some_and(|bound| self.prunes(bound, self.incumbent.cutoff()));
        (self.work() < until && !is_over).then(|| self.frontier.take(self.halt)).flatten()
    }

    pub(crate) fn is_proving(&self) -> bool {
        self.proof.is_some()
    }

    pub(crate) fn set_root_gap(&self, gap: Total) {
        self.strata.get_or_init(|| Strata::new(gap));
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

    /// Notes the regions as they are now, and their bound on the plans of their root if they have one.
    pub(crate) fn note_regions(&self, state: &Decomposition, bound: Option<Total>) {
        let (state, mut known) = (Arc::new(state.clone()), self.regions());
        if let Some(bound) = bound
            .map(|bound| bound.min(state.floor))
            .filter(|&bound| known.best.as_ref().is_none_or(|best| bound > best.0))
        {
            known.best = Some((bound, Arc::clone(&state)));
        }
        known.last = Some(state);
    }

    pub(crate) fn regions(&self) -> MutexGuard<'_, KnownRegions> {
        self.regions.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn regional_bound(&self) -> Option<Total> {
        self.regions().best.as_ref().map(|best| best.0)
    }

    /// Only while no task is out.
    pub(crate) fn is_over(&self) -> bool {
        self.halt.is_requested() || self.frontier.waiting() == 0 || self.is_proved()
    }

    /// Whether nothing is left to seek.
    pub(crate) fn is_proved(&self) -> bool {
        self.unseen_bound().is_some_and(|bound| self.prunes(bound, self.incumbent.cutoff()))
    }

    /// No plan costs less, unless it was offered to the incumbent. It is a multiple of the step.
    pub(crate) fn unseen_bound(&self) -> Option<Total> {
        let bound = self.frontier.bound().max(self.root_bound().map(|root| root.0)).max(self.regional_bound())?;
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
    /// For one thread. It is deaf unless a certificate is being written.
    pub(crate) fn listener(&self) -> Listener<'a> {
        Listener::new(self.proof, self.instance, self.options)
    }

    /// Writes a section that leaves so many nodes for later, and gives `then` the name of the first. A failure to write
    /// halts the search.
    fn commit(&self, section: &Section, deferred: usize, then: &mut dyn FnMut(NodeName)) {
        match self.proof.filter(|_| !section.is_empty()) {
            Some(sink) if sink.commit(section, deferred, then) => {}
            Some(_) => self.halt.request(Status::Interrupted),
            None => then(0),
        }
    }

    /// Adds records that name no new node to the certificate, if any.
    pub(crate) fn record(&self, section: &Section) {
        self.commit(section, 0, &mut |_| ());
    }

    /// Replaces prefixes that were out by what is left of them, in the frontier and in the certificate at once.
    pub(crate) fn hand_back(&self, done: &[Ticket], mut rest: HandBack) {
        self.commit(&std::mem::take(&mut rest.section), rest.prefixes.len(), &mut |first| {
            rest.prefixes.iter_mut().for_each(|prefix| prefix.name += first);
            self.frontier.hand_back(done, std::mem::replace(&mut rest, HandBack::nothing()));
        });
    }

    /// Lets the other threads go when one fails.
    pub(crate) fn abandon(&self) {
        self.frontier.abandon();
        self.proof.inspect(|sink| sink.abandon());
    }

    /// Begins the certificate, if any.
    pub(crate) fn announce_instance(&self) {
        self.proof.inspect(|&sink| self.record(&listener::header(sink, self.instance, self.options.top)));
    }

    /// Tells the certificate, if any, of a step that is a record of its own.
    pub(crate) fn announce(&self, step: Step) {
        let mut listener = self.listener();
        listener.hear(step);
        self.record(&listener.end_section(0));
    }

    /// Ends the certificate, if any, of a search for one plan.
    pub(crate) fn claim(&self, plan: Option<&Plan>, bound: Option<Total>) {
        self.claim_ranks(Claim { plans: plan.map_or(&[], std::slice::from_ref), bound, ranks: 0 });
    }

    /// Ends the certificate, if any. The regions go into it if they have shown more than the tree.
    pub(crate) fn claim_ranks(&self, claim: Claim) {
        let regions = self.regions().best.clone();
        if let Some((_, state)) = regions.filter(|best| Some(best.0) > self.frontier.bound()) {
            self.announce(Step::Divided(&state));
        }
        self.announce(Step::Claimed(claim));
    }

    /// The state at this moment. Tasks under way count as not begun. `None` before there are prefixes, and while the
    /// certificate cannot be cut.
    pub(crate) fn checkpoint(&self, earlier_nodes: u64) -> Option<Checkpoint> {
        // The frontier first, as in `lower_bound`.
        let ((prefixes, floor), next_name) = self.snapshot()?;
        // A certificate hears of the regions' bound only at its end.
        let bound = self.regional_bound().filter(|_| !self.is_proving()).unwrap_or(Total::MIN);
        let regional = self.regions().last.clone();
        let subtree = |prefix: &Arc<Prefix>| Subtree { bound: prefix.bound.max(bound), ..Subtree::of(prefix) };
        Some(Checkpoint {
            regional,
            top: self.options.top,
            plans: self.incumbent.plans().iter().map(|plan| plan.open().to_vec()).collect(),
            subtrees: prefixes.iter().map(subtree).collect(),
            floor,
            nodes: earlier_nodes.saturating_add(self.halt.nodes()),
            next_name,
        })
    }

    /// The frontier, and the certificate's next name at the same moment.
    fn snapshot(&self) -> Option<(Snapshot, Option<NodeName>)> {
        let Some(sink) = self.proof else { return Some((self.frontier.prefixes()?, None)) };
        let mut taken = None;
        let is_marked = sink.mark(&mut |name| {
            taken = self.frontier.prefixes().map(|prefixes| (prefixes, Some(name)));
            taken.is_some()
        });
        taken.filter(|_| is_marked)
    }
}
