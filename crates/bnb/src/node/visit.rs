//! One node: bound, prune, fix, branch.

use bound::engine::{Branch, Effort, Relaxation, Sites};
use model::Total;

use crate::shared::frontier::Ticket;
use crate::shared::incumbent::CachedCutoff;
use crate::shared::listener::{Leaf, Listener, Step};
use crate::shared::search::Search;

/// Turns fractional sites into plans for the incumbent.
pub(crate) trait Heuristic {
    /// May look for plans near this openness, given the work of the search so far.
    fn suggest(&mut self, sites: &Sites, openness: &[f32], work: u64, effort: Effort);
}

/// Fixes free sites by solving smaller instances.
pub(crate) trait Subproblems {
    /// Returns whether the node had any to solve.
    fn settle<R: Relaxation>(&mut self, visitor: &mut Visitor<R>, node: &mut R::Node) -> bool;

    /// The counted work so far.
    fn work(&self) -> u64;
}

/// A node, and what is known of it.
#[derive(Debug)]
pub(super) struct Level<Node> {
    pub(super) node: Node,
    pub(super) bound: Total,
    pub(super) depth: u32,
    /// The last branch opened a site.
    pub(super) opened: bool,
}

/// How a node is visited.
pub(super) struct Occasion<'h, H, S> {
    pub(super) effort: Effort,
    /// It is all of its task's prefix, which has this ticket if it is from the frontier.
    pub(super) first: Option<Option<Ticket>>,
    pub(super) heuristic: Option<&'h mut H>,
    pub(super) subproblems: &'h mut S,
}

/// What became of a node.
pub(super) enum Verdict {
    /// Nothing below it is sought.
    Done(Leaf),
    Branch(Branch),
    /// It is to be handed back.
    Halted,
}

/// One thread's means of visiting nodes.
pub(crate) struct Visitor<'a, R> {
    pub(crate) search: &'a Search<'a>,
    pub(crate) relaxation: R,
    pub(crate) listener: Listener<'a>,
    pub(crate) cutoff: CachedCutoff,
    /// The least bound of what the task has ruled out.
    pub(super) floor: Total,
}

impl<R: Relaxation> Visitor<'_, R> {
    pub(super) fn visit(
        &mut self,
        level: &mut Level<R::Node>,
        mut occasion: Occasion<impl Heuristic, impl Subproblems>,
    ) -> Verdict {
        self.search.incumbent.refresh(&mut self.cutoff);
        if level.opened || occasion.first.is_some() {
            self.close_useless(&mut level.node);
        }
        let mut rising = true;
        loop {
            if self.offer_only_plan(&level.node) {
                return Verdict::Done(Leaf::Plan);
            }
            if self.search.halt.is_requested() {
                return Verdict::Halted;
            }
            if !rising {
                return Verdict::Branch(self.relaxation.branch(&mut level.node));
            }
            let Some(still_rising) = self.bound(level, &mut occasion) else { return Verdict::Done(Leaf::Empty) };
            if self.prunes(level.bound) {
                return Verdict::Done(Leaf::Pruned);
            }
            if self.search.halt.is_requested() {
                return Verdict::Halted;
            }
            rising = self.fix(&mut level.node, still_rising, occasion.subproblems);
        }
    }

    /// It may lower the count.
    fn close_useless(&mut self, node: &mut R::Node) {
        if self.search.may_trade_plans(R::sites(node)) && *R::sites(node).room(self.search.instance).start() == 0 {
            self.listener.hear(Step::Fixing(R::sites(node)));
            self.relaxation.close_useless(node);
            self.listener.hear(Step::ClosedUseless(R::sites(node)));
        }
    }

    /// Returns whether the node holds just one plan.
    fn offer_only_plan(&mut self, node: &R::Node) -> bool {
        let Some(open) = R::sites(node).settled(self.search.instance) else { return false };
        if open.len() > R::sites(node).open.len() || self.relaxation.open_sites_may_beat(node, self.cutoff.get()) {
            self.search.incumbent.offer(open);
        } else {
            self.floor = self.floor.min(self.cutoff.get());
        }
        true
    }

    /// Tightens for a round, and looks for plans. Returns whether another round would pay, or `None` if there is no plan.
    fn bound<S>(&mut self, level: &mut Level<R::Node>, occasion: &mut Occasion<impl Heuristic, S>) -> Option<bool> {
        let (search, cutoff) = (self.search, self.cutoff.get());
        let tightened =
            self.relaxation.tighten(&mut level.node, cutoff, occasion.effort, &|| search.halt.is_requested());
        if tightened.bound == Total::MAX {
            return None;
        }
        level.bound = level.bound.max(tightened.bound);
        self.listener.hear(Step::Bounded(self.relaxation.duals(), R::sites(&level.node)));
        if let Some(Some(ticket)) = occasion.first {
            self.search.note_bound(ticket, level.depth, level.bound.min(self.floor));
        }
        if !self.search.prunes(level.bound, cutoff) {
            if let Some(open) = self.relaxation.plan(&level.node, cutoff) {
                self.search.incumbent.offer(open);
            }
            if let Some(heuristic) = &mut occasion.heuristic {
                heuristic.suggest(
                    R::sites(&level.node),
                    R::openness(&level.node),
                    self.relaxation.work(),
                    occasion.effort,
                );
            }
            self.search.incumbent.refresh(&mut self.cutoff);
        }
        Some(tightened.is_rising)
    }

    /// Whether this bound rules its node out.
    pub(super) fn prunes(&mut self, bound: Total) -> bool {
        let prunes = self.search.prunes(bound, self.cutoff.get());
        self.floor = if prunes { self.floor.min(bound) } else { self.floor };
        prunes
    }

    /// Fixes sites by their slacks, and once the bound has stopped rising, by subproblems. Returns whether it may rise.
    fn fix(&mut self, node: &mut R::Node, rising: bool, subproblems: &mut impl Subproblems) -> bool {
        let free = R::sites(node).free.len();
        self.listener.hear(Step::Fixing(R::sites(node)));
        self.relaxation.fix(node, self.cutoff.get());
        self.listener.hear(Step::Fixed(R::sites(node)));
        let rising = rising || subproblems.settle(self, node);
        if R::sites(node).free.len() < free {
            self.floor = self.floor.min(self.cutoff.get());
        }
        rising
    }
}
