//! One node: bound, prune, fix, branch.
//!
//! A node is tightened round by round, and sites are fixed after each round, for as long as its bound rises fast enough
//! to be worth more than a branch. Local search and the solver of parts are handed in, since both are built on top of
//! this.

use bound::engine::{Branch, Effort, Relaxation};
use model::Total;

use super::path::Path;
use crate::proof::logger::ProofLogger;
use crate::proof::step::{Leaf, ProofStep};
use crate::shared::frontier::PrefixId;
use crate::shared::incumbent::IncumbentView;
use crate::shared::search::Search;

/// A primal heuristic, which turns fractional sites into plans for the incumbent.
pub(crate) trait Heuristic<R: Relaxation> {
    /// May look for plans near a node that has just been tightened. It rations its own work by that of the relaxation.
    fn run_if_due(&mut self, relaxation: &R, node: &R::Node, effort: Effort);
}

/// A means of fixing free sites by solving smaller instances.
pub(crate) trait SubproblemFixing {
    /// Solves the node's subproblems, and fixes their sites. Returns whether the node had any.
    fn fix<R: Relaxation>(&mut self, processor: &mut NodeProcessor<R>, node: &mut R::Node) -> bool;

    /// The counted work so far.
    fn work(&self) -> u64;
}

/// A node that has not been pruned or branched on yet.
#[derive(Debug)]
pub(super) struct ActiveNode<Node> {
    pub(super) node: Node,
    /// The best lower bound on its plans.
    pub(super) bound: Total,
    /// The number of branches that led to it.
    pub(super) depth: u32,
    /// Whether it is the open side of the last branch.
    pub(super) is_open_side: bool,
}

/// The circumstances in which one node is processed.
pub(super) struct NodeContext<'h, H, S> {
    pub(super) effort: Effort,
    /// Whether the node is the first of its task, and so all of the task's prefix.
    pub(super) is_first: bool,
    /// The id of the task's prefix, if that is from the frontier.
    pub(super) prefix_id: Option<PrefixId>,
    pub(super) heuristic: Option<&'h mut H>,
    pub(super) subproblems: &'h mut S,
}

/// What became of a node.
pub(super) enum NodeResult {
    /// Nothing below it is sought, for this reason.
    Done(Leaf),
    /// It is to be cut in two by this branch.
    Branch(Branch),
    /// The search was stopped, and the node is to be handed back.
    Stopped,
}

/// One thread's means of processing nodes.
pub(crate) struct NodeProcessor<'a, R> {
    pub(crate) search: &'a Search<'a>,
    pub(crate) relaxation: R,
    pub(crate) logger: ProofLogger<'a>,
    pub(crate) incumbent: IncumbentView,
    /// A lower bound on the plans that the current task has ruled out.
    pub(super) floor: Total,
}

impl<R: Path> NodeProcessor<'_, R> {
    /// Bounds a node and fixes its sites, until it is done with or should be branched on.
    pub(super) fn process(
        &mut self,
        active: &mut ActiveNode<R::Node>,
        mut context: NodeContext<impl Heuristic<R>, impl SubproblemFixing>,
    ) -> NodeResult {
        self.search.incumbent.refresh(&mut self.incumbent);
        // Only opening a site can make others useless.
        if active.is_open_side || context.is_first {
            self.close_useless(&mut active.node);
        }
        let mut may_rise = true;
        loop {
            let Self { search, relaxation, logger, incumbent, floor } = self;
            if let Some(leaf) = relaxation.end_if_settled(&active.node, search, incumbent, floor, logger) {
                return NodeResult::Done(leaf);
            }
            if self.search.is_stopped() {
                return NodeResult::Stopped;
            }
            if !may_rise {
                return NodeResult::Branch(self.relaxation.choose_branch(
                    &mut active.node,
                    self.incumbent.cutoff,
                    self.search,
                ));
            }
            let Some(is_rising) = self.bound(active, &context) else {
                return NodeResult::Done(self.relaxation.end_as_empty(&mut self.logger));
            };
            if !self.rules_out(active.bound) {
                self.look_for_plans(&active.node, &mut context);
            }
            if self.prune(active.bound) {
                return NodeResult::Done(Leaf::Pruned);
            }
            if self.search.is_stopped() {
                return NodeResult::Stopped;
            }
            may_rise = self.fix(&mut active.node, is_rising, context.subproblems);
        }
    }

    /// Closes the sites that save no more than they cost, unless a least count might need them.
    fn close_useless(&mut self, node: &mut R::Node) {
        if self.search.allows_dominance(R::sites(node)) && *R::sites(node).room(self.search.instance).start() == 0 {
            self.logger.log(ProofStep::BeforeFixing(R::sites(node)));
            self.relaxation.close_useless(node);
            self.logger.log(ProofStep::ClosedUseless(R::sites(node)));
        }
    }

    /// Tightens the node's bound for one round. Returns whether another round would pay, or `None` if it has no plan.
    fn bound<H, S>(&mut self, active: &mut ActiveNode<R::Node>, context: &NodeContext<H, S>) -> Option<bool> {
        let search = self.search;
        let tightened =
            self.relaxation.tighten(&mut active.node, self.incumbent.cutoff, context.effort, &|| search.is_stopped());
        if tightened.bound == Total::MAX {
            return None;
        }
        active.bound = active.bound.max(tightened.bound);
        self.relaxation.log_bound(&active.node, &mut self.logger);
        if let Some(id) = context.prefix_id
            && context.is_first
        {
            search.raise_bound(id, active.depth, active.bound.min(self.floor));
        }
        Some(tightened.is_rising)
    }

    /// Offers the plans that the last round suggests.
    fn look_for_plans<S>(&mut self, node: &R::Node, context: &mut NodeContext<impl Heuristic<R>, S>) {
        if let Some(open) = self.relaxation.plan(node, self.incumbent.cutoff) {
            self.search.incumbent.offer(open);
        }
        if let Some(heuristic) = &mut context.heuristic {
            heuristic.run_if_due(&self.relaxation, node, context.effort);
        }
        self.search.incumbent.refresh(&mut self.incumbent);
    }

    /// Whether no plan with this lower bound is sought any more.
    fn rules_out(&self, bound: Total) -> bool {
        self.search.prunes(bound, self.incumbent.cutoff) || self.incumbent.meets_goal
    }

    /// Returns whether a node with this bound is pruned, and if so lowers the floor to it.
    pub(super) fn prune(&mut self, bound: Total) -> bool {
        let is_pruned = self.rules_out(bound);
        if is_pruned {
            self.floor = self.floor.min(bound);
        }
        is_pruned
    }

    /// Fixes sites by their slacks, and by subproblems once the bound has stopped rising. Returns whether another round
    /// may raise the bound.
    fn fix(&mut self, node: &mut R::Node, is_rising: bool, subproblems: &mut impl SubproblemFixing) -> bool {
        let free_before = R::sites(node).free.len();
        let has_fixed_links = self.relaxation.fix_and_log(node, self.incumbent.cutoff, &mut self.logger);
        let may_rise = is_rising || subproblems.fix(self, node);
        // Fixing rules out plans that are known only to cost at least the cutoff.
        if has_fixed_links || R::sites(node).free.len() < free_before {
            self.floor = self.floor.min(self.incumbent.cutoff);
        }
        may_rise
    }
}
