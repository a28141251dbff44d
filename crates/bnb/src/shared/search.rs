//! One search of one instance: everything that its threads share.
//!
//! At every moment, each plan is in one of three places. It was offered to the incumbent, it lies below a prefix of the
//! frontier, or it was ruled out by a bound, the least of which is the frontier's *floor*. The lower bound of the
//! search follows from that, and so it is valid whenever the search is stopped.

use std::fmt;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use bound::engine::Sites;
use model::{Instance, Site, Total};

use super::bounds::KnownBounds;
use super::estimate::Strata;
use super::frontier::{Frontier, NodeSelection, PrefixId};
use super::incumbent::Incumbent;
use super::prefix::{Prefix, Remainder};
use super::purpose::{SearchGoal, SearchRole, round_up};
use crate::options::Options;
use crate::proof::Proof;
use crate::proof::output::ProofSink;
use crate::proof::step::{FinalClaim, ProofStep};
use crate::stop::StopSignal;

/// Gives open sites that look promising, but need not be a plan. They are none if the caller has no such sites.
pub(crate) type Suggestion<'a> = &'a dyn Fn() -> Vec<Site>;

/// A heuristic that takes turns with a search. It is told the work of the search so far, and may return a good plan.
pub(crate) type TurnTaker<'a> = &'a (dyn Fn(&Search, u64, Suggestion) -> Option<Vec<Site>> + Sync);

/// The shared state of one search.
pub(crate) struct Search<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) options: &'a Options,
    pub(crate) role: SearchRole,
    pub(crate) goal: SearchGoal,
    pub(crate) stop: &'a StopSignal,
    pub(crate) incumbent: Incumbent<'a>,
    pub(crate) frontier: Frontier,
    pub(crate) bounds: KnownBounds,
    pub(crate) proof: Proof<'a>,
    pub(crate) started: Instant,
    /// How gaps are sorted for the estimate of the nodes to come, once the root's gap is known.
    strata: OnceLock<Strata>,
    /// The counted work of the root and of the tasks that have ended.
    work: AtomicU64,
    /// The search gives up after this much work.
    budget: u64,
    /// Whether the budget has run out within a node, which then ends all loops as a stop does.
    has_given_up: AtomicBool,
    turn_taker: Option<TurnTaker<'a>>,
}

impl<'a> Search<'a> {
    /// A search that has not begun, and writes no certificate.
    pub(crate) fn new(
        instance: &'a Instance,
        options: &'a Options,
        stop: &'a StopSignal,
        role: SearchRole,
        goal: SearchGoal,
    ) -> Self {
        // Where any plan will do, a better bound is worth nothing until the tree is done, and plans lie deep.
        let selection = if goal.takes_any_plan() { NodeSelection::DepthFirst } else { NodeSelection::BestBound };
        let started = Instant::now();
        Self {
            instance,
            options,
            stop,
            incumbent: Incumbent::new(instance, options, &role, goal),
            role,
            goal,
            frontier: Frontier::new(selection),
            bounds: KnownBounds::new(started),
            proof: Proof { sink: None, instance, options, stop },
            started,
            strata: OnceLock::new(),
            work: AtomicU64::new(0),
            budget: u64::MAX,
            has_given_up: AtomicBool::new(false),
            turn_taker: None,
        }
    }

    /// The same search, writing its certificate to `sink` if there is one.
    pub(crate) fn with_proof(mut self, sink: Option<&'a dyn ProofSink>) -> Self {
        self.proof.sink = sink;
        self
    }

    /// The same search, giving up after so much counted work if a budget is given.
    pub(crate) fn with_budget(self, budget: Option<u64>) -> Self {
        Self { budget: budget.unwrap_or(u64::MAX), ..self }
    }

    /// The same search, taking turns with a heuristic if there is one.
    pub(crate) fn with_turn_taker(self, turn_taker: Option<TurnTaker<'a>>) -> Self {
        Self { turn_taker, ..self }
    }

    /// Lets the heuristic take a turn, if it is due one. `own_work` is that of the calling thread, with its task under
    /// way.
    #[inline]
    pub(crate) fn give_turn(&self, own_work: u64, suggestion: Suggestion) -> Option<Vec<Site>> {
        self.turn_taker?(self, self.work().max(own_work), suggestion)
    }

    /// Ends the search if its root, with this much work of its own, has used the budget up.
    pub(crate) fn check_root_work(&self, work: u64) {
        if self.work().saturating_add(work) >= self.budget {
            self.give_up();
        }
    }

    /// Ends the search in the middle of a node, if it has a budget.
    pub(crate) fn give_up(&self) {
        if self.budget_left().is_some() {
            self.has_given_up.store(true, Relaxed);
        }
    }

    /// What is left of the budget, if there is one.
    pub(crate) fn budget_left(&self) -> Option<u64> {
        (self.budget < u64::MAX).then(|| self.budget.saturating_sub(self.work()))
    }

    /// Whether the search has used its budget up.
    pub(crate) fn is_spent(&self) -> bool {
        self.work() >= self.budget || self.has_given_up.load(Relaxed)
    }

    /// Logs a message with the time so far, if this is the decisive search.
    pub(crate) fn log(&self, message: fmt::Arguments) {
        if self.role.is_decisive() {
            log::info!("{:.3} s: {message}", self.started.elapsed().as_secs_f64());
        }
    }

    /// Polls the stop signal.
    #[inline]
    pub(crate) fn is_stopped(&self) -> bool {
        self.stop.is_requested() || self.has_given_up.load(Relaxed)
    }

    /// Whether a bound leaves no room for a plan below the cutoff. Costs are multiples of the step.
    #[inline]
    pub(crate) fn prunes(&self, bound: Total, cutoff: Total) -> bool {
        bound > cutoff - Total::from(self.instance.step())
    }

    /// Whether no plan with this lower bound is sought any more.
    pub(crate) fn rules_out(&self, bound: Total) -> bool {
        self.incumbent.meets_goal() || self.prunes(bound, self.incumbent.cutoff())
    }

    /// Whether several plans are ranked.
    #[inline]
    pub(crate) fn is_ranking(&self) -> bool {
        self.options.top > 1
    }

    /// Whether dominance may be used at a node: giving up a plan for another that costs no more. That would lose ranked
    /// plans, and the other plan might break a leash or a rule.
    #[inline]
    pub(crate) fn allows_dominance(&self, sites: &Sites) -> bool {
        !self.is_ranking() && sites.leashes.is_empty() && !self.instance.has_rules()
    }

    /// Fixes the strata of the estimate, by the gap at the root.
    pub(crate) fn set_root_gap(&self, gap: Total) {
        self.strata.get_or_init(|| Strata::new(gap));
    }

    pub(crate) fn strata(&self) -> Strata {
        self.strata.get().copied().unwrap_or_default()
    }

    pub(crate) fn add_work(&self, work: u64) {
        self.work.fetch_add(work, Relaxed);
    }

    /// The counted work of the root and of the tasks that have ended.
    pub(crate) fn work(&self) -> u64 {
        self.work.load(Relaxed)
    }
}

/// Handing out prefixes, and taking back what is left of them.
impl Search<'_> {
    /// Waits for a prefix. `None` once the search is over or stopped, or its work has reached `work_limit`.
    pub(crate) fn take(&self, work_limit: u64) -> Option<(PrefixId, Arc<Prefix>)> {
        let regions_have_won = self.bounds.regional().is_some_and(|bound| self.rules_out(bound));
        if self.work() >= work_limit || self.is_spent() || regions_have_won || self.incumbent.meets_goal() {
            return None;
        }
        self.frontier.take(self.stop)
    }

    /// Notes a better bound on all of a prefix that a task is working on.
    pub(crate) fn raise_bound(&self, id: PrefixId, depth: u32, bound: Total) {
        let floor = self.frontier.raise(id, bound);
        if depth == 0 {
            self.bounds.raise_root(bound.min(floor));
        }
    }

    /// Replaces the prefixes of a task by what is left of them, in the frontier and in the certificate at once.
    pub(crate) fn hand_back(&self, done: &[PrefixId], mut rest: Remainder) {
        let section = std::mem::take(&mut rest.section);
        self.proof.commit(&section, rest.prefixes.len(), &mut |first_name| {
            for prefix in &mut rest.prefixes {
                prefix.name += first_name;
            }
            self.frontier.hand_back(done, std::mem::take(&mut rest));
        });
    }

    /// Lets the other threads go when one has failed.
    pub(crate) fn abandon(&self) {
        self.frontier.abandon();
        self.proof.abandon();
    }
}

/// What the search has shown.
impl Search<'_> {
    /// Whether the search is finished, stopped or out of budget. No task may be under way.
    pub(crate) fn is_over(&self) -> bool {
        self.is_stopped() || self.is_spent() || self.frontier.waiting() == 0 || self.is_finished()
    }

    /// Whether no plan is left to seek.
    pub(crate) fn is_finished(&self) -> bool {
        self.unseen_bound().is_some_and(|bound| self.rules_out(bound))
    }

    /// A lower bound on the plans that were not offered to the incumbent. It is a multiple of the step.
    pub(crate) fn unseen_bound(&self) -> Option<Total> {
        let root = self.bounds.root().map(|root| root.bound);
        let bound = self.frontier.bound().max(root).max(self.bounds.regional())?;
        Some(round_up(self.instance, bound))
    }

    /// A lower bound on all plans, once there is one.
    pub(crate) fn lower_bound(&self) -> Option<Total> {
        // The frontier is read first: a plan that is found in between must not be missing from both.
        let unseen = self.unseen_bound()?;
        Some(unseen.min(self.incumbent.best_cost().unwrap_or_else(|| self.incumbent.upper_bound())))
    }

    /// Ends the certificate with a claim. The regions go before it if they have shown more than the tree.
    pub(crate) fn write_claim(&self, claim: FinalClaim) {
        if let Some((bound, regions)) = self.bounds.best_regions()
            && Some(bound) > self.frontier.bound()
        {
            self.proof.write_step(ProofStep::Regions(&regions));
        }
        self.proof.write_step(ProofStep::Claim(claim));
    }
}
