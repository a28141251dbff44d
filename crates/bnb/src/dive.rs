//! One task: a depth-first search below a prefix, until it is done or must hand work back.

use bound::engine::{Effort, Relaxation};
use model::Total;

use crate::frontier::Ticket;
use crate::improve::Improver;
use crate::incumbent::CachedCutoff;
use crate::parts::PartSolver;
use crate::prefix::{Budget, HandBack, Prefix};
use crate::search::Search;

/// A node that waits on the stack.
#[derive(Debug)]
struct Level<Node> {
    node: Node,
    bound: Total,
    depth: u32,
    /// Whether a site was opened since the last look for useless sites.
    opened: bool,
}

/// What became of a node.
enum Verdict {
    /// Nothing below it is sought.
    Done,
    /// Its free site at this place is to be branched on.
    Branch(usize),
    /// It is to be handed back.
    Halted,
}

/// One thread's search below prefixes. Its memory is reused from node to node and task to task.
pub(crate) struct Diver<'a, R: Relaxation> {
    search: &'a Search<'a>,
    relaxation: R,
    /// The first `height` levels are open: each but the last waits for its turn with a site closed.
    stack: Vec<Level<R::Node>>,
    height: usize,
    cutoff: CachedCutoff,
    /// The least bound of what the task has ruled out.
    floor: Total,
    parts: PartSolver,
}

impl<'a, R: Relaxation> Diver<'a, R> {
    pub(crate) fn new(search: &'a Search<'a>, relaxation: R) -> Self {
        let (stack, cutoff, parts) = (Vec::new(), CachedCutoff::default(), PartSolver::default());
        Self { search, relaxation, stack, height: 0, cutoff, floor: Total::MAX, parts }
    }

    pub(crate) fn too_coarse(&self) -> bool {
        self.relaxation.too_coarse()
    }

    fn work(&self) -> u64 {
        self.relaxation.work() + self.parts.work()
    }

    /// Searches below a prefix, the branch that opens a site first.
    pub(crate) fn dive(
        &mut self,
        ticket: Ticket,
        prefix: &Prefix,
        budget: Budget,
        mut improver: Option<&mut Improver>,
    ) -> HandBack {
        let (search, started, mut nodes) = (self.search, self.work(), 0);
        if search.prunes(prefix.bound, search.incumbent.cached_cutoff(&mut self.cutoff)) {
            return HandBack { prefixes: Vec::new(), floor: prefix.bound, nodes, work: 0 };
        }
        let node = self.relaxation.node(&prefix.sites, prefix.warm.as_ref());
        let first = Level { node, bound: prefix.bound, depth: prefix.depth, opened: true };
        match self.stack.first_mut() {
            Some(level) => *level = first,
            None => self.stack.push(first),
        }
        (self.height, self.floor) = (1, Total::MAX);

        while self.height > 0 && search.halt.admit_node() {
            let thorough = nodes == 0 && (prefix.depth == 0 || prefix.warm.is_none());
            let effort = if thorough { Effort::Thorough } else { Effort::Quick };
            let verdict = self.visit(effort, (nodes == 0).then_some(ticket), improver.as_deref_mut());
            nodes += 1;
            match verdict {
                Verdict::Done => self.height -= 1,
                Verdict::Branch(place) => self.branch(place),
                Verdict::Halted => break,
            }
            if self.work() - started > budget.0 || (self.height > 1 && search.frontier.is_hungry()) {
                break;
            }
        }
        let prefixes = self.stack[..self.height].iter().map(|level| Prefix {
            sites: R::sites(&level.node).clone(),
            bound: level.bound,
            depth: level.depth,
            warm: self.relaxation.warm_start(&level.node),
        });
        HandBack { prefixes: prefixes.collect(), floor: self.floor, nodes, work: self.work() - started }
    }

    /// Bound, prune, fix, branch. `whole` is the task's ticket if the node is all of its prefix.
    fn visit(&mut self, effort: Effort, whole: Option<Ticket>, mut improver: Option<&mut Improver>) -> Verdict {
        let Self { search, relaxation, stack, height, cutoff: cached, floor, parts } = self;
        let (instance, level) = (search.instance, &mut stack[*height - 1]);
        let (node, mut cutoff) = (&mut level.node, search.incumbent.cached_cutoff(cached));
        if std::mem::take(&mut level.opened) && search.keeps_only_one() && *R::sites(node).room(instance).start() == 0 {
            relaxation.close_useless(node);
        }
        let mut rising = true;
        loop {
            if let Some(open) = R::sites(node).settled(instance) {
                search.incumbent.offer(open);
                return Verdict::Done;
            }
            if search.halt.is_requested() {
                return Verdict::Halted;
            }
            if !rising {
                return Verdict::Branch(relaxation.branch_place(node));
            }

            let tightened = relaxation.tighten(node, cutoff, effort, &|| search.halt.is_requested());
            (level.bound, rising) = (level.bound.max(tightened.bound), tightened.rising);
            if let Some(ticket) = whole {
                search.note_bound(ticket, level.depth, level.bound.min(*floor));
            }
            if !search.prunes(level.bound, cutoff) {
                if let Some(open) = relaxation.plan(node, cutoff) {
                    search.incumbent.offer(open);
                }
                if let Some(improver) = improver.as_deref_mut() {
                    improver.round_if_due(R::sites(node), R::openness(node), relaxation.work(), effort);
                }
                cutoff = search.incumbent.cached_cutoff(cached);
            }
            if search.prunes(level.bound, cutoff) {
                *floor = level.bound.min(*floor);
                return Verdict::Done;
            }
            if search.halt.is_requested() {
                return Verdict::Halted;
            }

            let free = R::sites(node).free.len();
            relaxation.fix(node, cutoff);
            if !rising && parts.settle(search, relaxation, node, cutoff) {
                rising = true;
            }
            if R::sites(node).free.len() < free {
                *floor = cutoff.min(*floor);
            }
        }
    }

    /// Puts the child that opens the site on top of the one that closes it.
    fn branch(&mut self, place: usize) {
        if self.stack.len() == self.height {
            let node = self.stack[self.height - 1].node.clone();
            self.stack.push(Level { node, bound: 0, depth: 0, opened: true });
        }
        let (below, above) = self.stack.split_at_mut(self.height);
        let (closed, open) = (&mut below[self.height - 1], &mut above[0]);
        closed.depth += 1;
        open.node.clone_from(&closed.node);
        (open.bound, open.depth, open.opened) = (closed.bound, closed.depth, true);
        self.relaxation.decide(&mut open.node, place, true);
        self.relaxation.decide(&mut closed.node, place, false);
        self.height += 1;
    }
}
