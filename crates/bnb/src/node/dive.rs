//! One task: a depth-first search below a prefix, until it is done or must hand work back.

use bound::engine::{Branch, Effort, Relaxation};
use model::Total;

use super::visit::{Heuristic, Level, Occasion, Subproblems, Verdict, Visitor};
use crate::shared::estimate::Transition;
use crate::shared::frontier::Ticket;
use crate::shared::listener::{Leaf, Listener, Step};
use crate::shared::prefix::{Budget, HandBack, Prefix};
use crate::shared::search::Search;

/// A task hands back rather than let its stack of nodes outgrow this: memory, against loading them again.
const MOST_BYTES: usize = 192 << 20;

/// One thread's search below prefixes. Its memory is reused from node to node and task to task.
pub(crate) struct Diver<'a, R: Relaxation, S> {
    visitor: Visitor<'a, R>,
    subproblems: S,
    /// The first `height` levels are open: each but the last waits for its turn with a site closed.
    stack: Vec<Level<R::Node>>,
    height: usize,
}

impl<'a, R: Relaxation, S: Subproblems> Diver<'a, R, S> {
    pub(crate) fn new(search: &'a Search<'a>, relaxation: R, subproblems: S, listener: Listener<'a>) -> Self {
        let visitor = Visitor { search, relaxation, listener, cutoff: Default::default(), floor: Total::MAX };
        Self { visitor, subproblems, stack: Vec::new(), height: 0 }
    }

    pub(crate) fn too_coarse(&self) -> bool {
        self.visitor.relaxation.is_too_coarse()
    }

    fn work(&self) -> u64 {
        self.visitor.relaxation.work() + self.subproblems.work()
    }

    /// Searches below a prefix, the open side of each branch first.
    pub(crate) fn dive(
        &mut self,
        ticket: Option<Ticket>,
        prefix: &Prefix,
        budget: Budget,
        mut heuristic: Option<&mut impl Heuristic>,
    ) -> HandBack {
        let (search, started, mut rest) = (self.visitor.search, self.work(), HandBack::nothing());
        self.load(prefix);
        let (strata, cutoff) = (search.strata(), self.visitor.cutoff.get());
        while self.height > 0 && search.halt.admit_node() {
            let (first, level) = ((rest.nodes == 0).then_some(ticket), &mut self.stack[self.height - 1]);
            let is_cold =
                first.is_some() && prefix.warm.as_ref().is_none_or(|warm| prefix.depth == 0 && !warm.has_converged);
            let effort = if is_cold { Effort::Thorough } else { Effort::Quick };
            let mut transition = Transition { opened: level.opened, from: strata.of(level.bound, cutoff), to: 0 };
            rest.nodes += 1;
            let occasion =
                Occasion { effort, first, heuristic: heuristic.as_deref_mut(), subproblems: &mut self.subproblems };
            match self.visitor.visit(level, occasion) {
                Verdict::Done(leaf) => self.end(leaf),
                Verdict::Branch(branch) => {
                    transition.to = strata.of(level.bound, cutoff);
                    self.branch(branch);
                }
                Verdict::Halted => break,
            }
            rest.transitions.push(transition);
            let is_full =
                self.height * R::bytes(&self.stack[0].node) > MOST_BYTES || self.visitor.listener.is_long(rest.nodes);
            if self.work() - started > budget.0 || (self.height > 1 && (is_full || search.frontier.is_hungry())) {
                break;
            }
        }
        let (prefixes, section) = (self.unload(), self.visitor.listener.end_section(self.height));
        HandBack { prefixes, section, floor: self.visitor.floor, work: self.work() - started, ..rest }
    }

    /// Puts the prefix on the stack, unless the cutoff has fallen to its bound while it waited.
    fn load(&mut self, prefix: &Prefix) {
        let visitor = &mut self.visitor;
        visitor.search.incumbent.refresh(&mut visitor.cutoff);
        visitor.listener.hear(Step::Began(prefix.name, &prefix.sites));
        (self.height, visitor.floor) = (1, Total::MAX);
        if visitor.prunes(prefix.bound) {
            return self.end(Leaf::Pruned);
        }
        let node =
            visitor.relaxation.node(&prefix.sites, prefix.warm.as_ref(), &|| false).expect("it is never stopped");
        let first = Level { node, bound: prefix.bound, depth: prefix.depth, opened: false };
        match self.stack.first_mut() {
            Some(level) => *level = first,
            None => self.stack.push(first),
        }
    }

    /// The open levels as prefixes, shallowest first. A certificate meets them deepest first.
    fn unload(&self) -> Vec<Prefix> {
        let prefix = |(level, name): (&Level<R::Node>, u64)| Prefix {
            sites: R::sites(&level.node).clone(),
            bound: level.bound,
            depth: level.depth,
            warm: self.visitor.relaxation.warm_start(&level.node),
            name,
        };
        self.stack[..self.height].iter().zip((0..self.height as u64).rev()).map(prefix).collect()
    }

    fn end(&mut self, leaf: Leaf) {
        self.visitor.listener.hear(Step::Ended(leaf));
        self.height -= 1;
    }

    /// Puts the open side on top of the closed one.
    fn branch(&mut self, branch: Branch) {
        if self.stack.len() == self.height {
            let node = self.stack[self.height - 1].node.clone();
            self.stack.push(Level { node, bound: 0, depth: 0, opened: true });
        }
        let (below, above) = self.stack.split_at_mut(self.height);
        let (closed, open) = (&mut below[self.height - 1], &mut above[0]);
        self.visitor.listener.hear(Step::Branched(branch, R::sites(&closed.node)));
        (closed.depth, closed.opened) = (closed.depth + 1, false);
        open.node.clone_from(&closed.node);
        (open.bound, open.depth, open.opened) = (closed.bound, closed.depth, true);
        self.visitor.relaxation.decide(&mut open.node, branch, true);
        self.visitor.relaxation.decide(&mut closed.node, branch, false);
        self.height += 1;
    }
}
