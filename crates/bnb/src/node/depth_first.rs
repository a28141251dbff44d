//! One task: a depth-first search below a prefix, until it is done or must hand work back.
//!
//! Going depth first keeps a child next to its parent's duals, in the cache, and needs no lock. Best-bound order and
//! the sharing of work come from ending the task now and then: its stack then goes back to the frontier as new
//! prefixes.

use bound::engine::{Branch, Effort, Relaxation};
use model::Total;

use super::path::Path;
use super::process::{ActiveNode, Heuristic, NodeContext, NodeProcessor, NodeResult, SubproblemFixing};
use crate::proof::logger::ProofLogger;
use crate::proof::step::{Leaf, ProofStep};
use crate::shared::estimate::Transition;
use crate::shared::frontier::PrefixId;
use crate::shared::prefix::{Prefix, Remainder};
use crate::shared::search::Search;

/// A task hands back rather than let its stack of nodes outgrow this: memory, against building them again.
const MOST_BYTES: usize = 192 << 20;

/// One thread's search below prefixes. Its memory is reused from node to node and from task to task.
pub(crate) struct DepthFirst<'a, R: Relaxation, S> {
    processor: NodeProcessor<'a, R>,
    subproblems: S,
    /// The first `height` nodes are active. Each but the last is the closed side of a branch, and waits for its turn.
    stack: Vec<ActiveNode<R::Node>>,
    height: usize,
}

impl<'a, R: Path, S: SubproblemFixing> DepthFirst<'a, R, S> {
    pub(crate) fn new(search: &'a Search<'a>, relaxation: R, subproblems: S, logger: ProofLogger<'a>) -> Self {
        let processor = NodeProcessor { search, relaxation, logger, incumbent: Default::default(), floor: Total::MAX };
        Self { processor, subproblems, stack: Vec::new(), height: 0 }
    }

    /// Whether the relaxation's grid keeps too many nodes from being pruned.
    pub(crate) fn is_too_coarse(&self) -> bool {
        self.processor.relaxation.is_too_coarse()
    }

    fn work(&self) -> u64 {
        self.processor.relaxation.work() + self.subproblems.work()
    }

    /// Searches below a prefix, the open side of each branch first, until that is done or has taken `budget` in counted
    /// work. `prefix_id` is given if the prefix is from the frontier.
    pub(crate) fn run(
        &mut self,
        prefix_id: Option<PrefixId>,
        prefix: &Prefix,
        budget: u64,
        mut heuristic: Option<&mut impl Heuristic<R>>,
    ) -> Remainder {
        let search = self.processor.search;
        let work_before = self.work();
        if self.load(prefix).is_none() {
            return untouched(&mut self.processor.logger, prefix);
        }
        let is_cold = prefix.warm.as_ref().is_none_or(|warm| prefix.depth == 0 && !warm.has_converged);
        let (strata, first_cutoff) = (search.strata(), self.processor.incumbent.cutoff);
        let mut transitions = Vec::new();
        let mut nodes = 0;
        while self.height > 0 && search.stop.admit_node() {
            let is_first = nodes == 0;
            nodes += 1;
            let context = NodeContext {
                effort: if is_first && is_cold { Effort::Thorough } else { Effort::Quick },
                is_first,
                prefix_id,
                heuristic: heuristic.as_deref_mut(),
                subproblems: &mut self.subproblems,
            };
            let active = &mut self.stack[self.height - 1];
            let from = strata.of(active.bound, first_cutoff);
            let mut transition = Transition { is_open_side: active.is_open_side, from, to: 0 };
            match self.processor.process(active, context) {
                NodeResult::Done(leaf) => self.pop(leaf),
                NodeResult::Branch(branch) => {
                    transition.to = strata.of(active.bound, first_cutoff);
                    self.branch(branch);
                }
                NodeResult::Stopped => break,
            }
            transitions.push(transition);
            if self.work() - work_before > budget || self.should_hand_back(nodes) {
                break;
            }
        }
        if !search.role.is_decisive() {
            transitions.clear();
        }
        Remainder {
            prefixes: self.unload(),
            floor: self.processor.floor,
            nodes,
            work: self.work() - work_before,
            transitions,
            section: self.processor.logger.end_section(self.height),
        }
    }

    /// Whether a task that has searched so many nodes should end early: another thread is idle, or its stack or its
    /// section of the certificate has grown too large. With one active node, ending would help neither.
    #[inline]
    fn should_hand_back(&self, nodes: u64) -> bool {
        self.height > 1
            && (self.height * R::bytes(&self.stack[0].node) > MOST_BYTES
                || self.processor.logger.is_long(nodes)
                || self.processor.search.frontier.needs_prefixes())
    }

    /// Puts the prefix on the stack, unless the cutoff has fallen to its bound while it waited. `None` if stopped.
    fn load(&mut self, prefix: &Prefix) -> Option<()> {
        let processor = &mut self.processor;
        let search = processor.search;
        search.incumbent.refresh(&mut processor.incumbent);
        processor.logger.log(ProofStep::BeginNode(prefix.name, &prefix.sites));
        processor.floor = Total::MAX;
        self.height = 1;
        if processor.prune(prefix.bound) {
            self.pop(Leaf::Pruned);
            return Some(());
        }
        let node = processor.relaxation.node(&prefix.sites, prefix.warm.as_ref(), &|| search.is_stopped())?;
        let active = ActiveNode { node, bound: prefix.bound, depth: prefix.depth, is_open_side: false };
        match self.stack.first_mut() {
            Some(bottom) => *bottom = active,
            None => self.stack.push(active),
        }
        Some(())
    }

    /// The active nodes as prefixes, shallowest first. A certificate meets them deepest first, and names them so.
    fn unload(&self) -> Vec<Prefix> {
        let prefix = |(active, name): (&ActiveNode<R::Node>, u64)| Prefix {
            sites: R::sites(&active.node).clone(),
            bound: active.bound,
            depth: active.depth,
            warm: self.processor.relaxation.warm_start(&active.node),
            name,
        };
        self.stack[..self.height].iter().zip((0..self.height as u64).rev()).map(prefix).collect()
    }

    /// Takes the top node off the stack.
    fn pop(&mut self, leaf: Leaf) {
        self.processor.logger.log(ProofStep::EndNode(leaf));
        self.height -= 1;
    }

    /// Turns the top node into the closed side of a branch, and puts the open side on top of it.
    fn branch(&mut self, branch: Branch) {
        if self.stack.len() == self.height {
            let node = self.stack[self.height - 1].node.clone();
            self.stack.push(ActiveNode { node, bound: 0, depth: 0, is_open_side: true });
        }
        let (below, above) = self.stack.split_at_mut(self.height);
        let (closed, open) = (&mut below[self.height - 1], &mut above[0]);
        self.processor.logger.log(ProofStep::Branch(branch, R::sites(&closed.node)));
        closed.depth += 1;
        closed.is_open_side = false;
        open.node.clone_from(&closed.node);
        open.bound = closed.bound;
        open.depth = closed.depth;
        open.is_open_side = true;
        self.processor.relaxation.decide(&mut open.node, branch, true);
        if let Branch::Cluster(..) = branch {
            self.processor.logger.log(ProofStep::BranchOnSet(R::sites(&open.node)));
        }
        self.processor.relaxation.decide(&mut closed.node, branch, false);
        self.height += 1;
    }
}

/// Hands a prefix back as it is, but under a new name. The logger's section must have just begun that node.
pub(crate) fn untouched(logger: &mut ProofLogger, prefix: &Prefix) -> Remainder {
    let prefixes = vec![Prefix { name: 0, ..prefix.clone() }];
    Remainder { prefixes, section: logger.end_section(1), ..Remainder::default() }
}
