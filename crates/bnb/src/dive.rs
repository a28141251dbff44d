//! One task: a depth-first search below a prefix, until it is done or must hand work back.

use bound::engine::{Effort, Relaxation};
use model::Total;

use crate::estimate::Transition;
use crate::frontier::Ticket;
use crate::improve::Improver;
use crate::incumbent::CachedCutoff;
use crate::parts::PartSolver;
use crate::prefix::{Budget, HandBack, Prefix};
use crate::proof::{Script, Tag};
use crate::search::Search;

/// A task hands back rather than let its stack of nodes outgrow this.
const MOST_BYTES: usize = 192 << 20;

/// A node that waits on the stack.
#[derive(Debug)]
struct Level<Node> {
    node: Node,
    bound: Total,
    depth: u32,
    /// The last branch opened a site.
    opened: bool,
}

/// What became of a node.
enum Verdict {
    /// Nothing below it is sought, for this reason.
    Done(Tag),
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
    /// There if a certificate is being written.
    script: Option<Script<'a>>,
}

impl<'a, R: Relaxation> Diver<'a, R> {
    pub(crate) fn new(search: &'a Search<'a>, relaxation: R) -> Self {
        let (stack, cutoff, parts) = (Vec::new(), CachedCutoff::default(), PartSolver::default());
        Self { search, relaxation, stack, height: 0, cutoff, floor: Total::MAX, parts, script: search.script() }
    }

    /// For searches that count for nothing, and so stay out of the certificate.
    pub(crate) fn off_the_record(self) -> Self {
        Self { script: None, ..self }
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
        ticket: Option<Ticket>,
        prefix: &Prefix,
        budget: Budget,
        mut improver: Option<&mut Improver>,
    ) -> HandBack {
        let (search, started, mut rest) = (self.search, self.work(), HandBack::nothing());
        let (strata, cutoff) = (search.strata(), search.incumbent.cached_cutoff(&mut self.cutoff));
        self.load(prefix, cutoff);
        while self.height > 0 && search.halt.admit_node() {
            let first = rest.nodes == 0;
            let effort =
                if first && (prefix.depth == 0 || prefix.warm.is_none()) { Effort::Thorough } else { Effort::Quick };
            let Level { opened, bound, .. } = self.stack[self.height - 1];
            let mut transition = Transition { opened, from: strata.of(bound, cutoff), to: 0 };
            rest.nodes += 1;
            match self.visit(effort, first, ticket, improver.as_deref_mut()) {
                Verdict::Done(reason) => {
                    self.script.iter_mut().for_each(|script| script.tag(reason));
                    self.height -= 1;
                }
                Verdict::Branch(place) => {
                    transition.to = strata.of(self.stack[self.height - 1].bound, cutoff);
                    self.branch(place);
                }
                Verdict::Halted => break,
            }
            rest.transitions.push(transition);
            let is_full = self.height * R::bytes(&self.stack[0].node) > MOST_BYTES
                || self.script.as_ref().is_some_and(|script| script.is_long(rest.nodes));
            if self.work() - started > budget.0 || (self.height > 1 && (is_full || search.frontier.is_hungry())) {
                break;
            }
        }
        HandBack { prefixes: self.unload(), floor: self.floor, work: self.work() - started, ..rest }
    }

    /// Puts the prefix on the stack, unless the cutoff has fallen to its bound while it waited.
    fn load(&mut self, prefix: &Prefix, cutoff: Total) {
        self.script.iter_mut().for_each(|script| script.section(prefix.name));
        if self.search.prunes(prefix.bound, cutoff) {
            self.script.iter_mut().for_each(|script| script.tag(Tag::Prune));
            (self.height, self.floor) = (0, prefix.bound);
            return;
        }
        let node = self.relaxation.node(&prefix.sites, prefix.warm.as_ref());
        let first = Level { node, bound: prefix.bound, depth: prefix.depth, opened: false };
        match self.stack.first_mut() {
            Some(level) => *level = first,
            None => self.stack.push(first),
        }
        (self.height, self.floor) = (1, Total::MAX);
    }

    /// The open levels as prefixes, shallowest first. A certificate meets them deepest first.
    fn unload(&mut self) -> Vec<Prefix> {
        let deepest = self.script.as_mut().map_or(0, |script| self.search.commit(script, self.height));
        let prefixes =
            self.stack[..self.height].iter().zip((0..self.height as u64).rev()).map(|(level, above)| Prefix {
                sites: R::sites(&level.node).clone(),
                bound: level.bound,
                depth: level.depth,
                warm: self.relaxation.warm_start(&level.node),
                name: deepest + above,
            });
        prefixes.collect()
    }

    /// Bound, prune, fix, branch. The `first` node of a task is all of its prefix.
    fn visit(
        &mut self,
        effort: Effort,
        first: bool,
        ticket: Option<Ticket>,
        mut improver: Option<&mut Improver>,
    ) -> Verdict {
        let Self { search, relaxation, stack, height, cutoff: cached, floor, parts, script } = self;
        let (instance, level) = (search.instance, &mut stack[*height - 1]);
        let (node, mut cutoff) = (&mut level.node, search.incumbent.cached_cutoff(cached));
        if (level.opened || first) && search.keeps_only_one() && *R::sites(node).room(instance).start() == 0 {
            noting::<R>(script, Tag::Useless, node, |node| relaxation.close_useless(node));
        }
        let mut rising = true;
        loop {
            if let Some(open) = R::sites(node).settled(instance) {
                if open.len() > R::sites(node).open.len() || relaxation.open_sites_may_pay(node, cutoff) {
                    search.incumbent.offer(open);
                } else {
                    *floor = cutoff.min(*floor);
                }
                return Verdict::Done(Tag::Plan);
            }
            if search.halt.is_requested() {
                return Verdict::Halted;
            }
            if !rising {
                return Verdict::Branch(relaxation.branch_place(node));
            }

            let tightened = relaxation.tighten(node, cutoff, effort, &|| search.halt.is_requested());
            if tightened.bound == Total::MAX {
                return Verdict::Done(Tag::Empty);
            }
            (level.bound, rising) = (level.bound.max(tightened.bound), tightened.rising);
            if let Some((script, duals)) = script.as_mut().and_then(|script| Some((script, relaxation.duals()?))) {
                script.duals(duals);
            }
            if let Some(ticket) = ticket.filter(|_| first) {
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
                return Verdict::Done(Tag::Prune);
            }
            if search.halt.is_requested() {
                return Verdict::Halted;
            }

            let free = R::sites(node).free.len();
            noting::<R>(script, Tag::Fix, node, |node| relaxation.fix(node, cutoff));
            rising = rising || parts.settle(search, relaxation, node, cutoff, script);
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
        self.script.iter_mut().for_each(|script| script.branch(R::sites(&closed.node).free[place]));
        (closed.depth, closed.opened) = (closed.depth + 1, false);
        open.node.clone_from(&closed.node);
        (open.bound, open.depth, open.opened) = (closed.bound, closed.depth, true);
        self.relaxation.decide(&mut open.node, place, true);
        self.relaxation.decide(&mut closed.node, place, false);
        self.height += 1;
    }
}

/// Runs `fix` on the node, and notes in the script, if any, which sites it fixed.
#[inline]
fn noting<R: Relaxation>(script: &mut Option<Script>, tag: Tag, node: &mut R::Node, fix: impl FnOnce(&mut R::Node)) {
    script.iter_mut().for_each(|script| script.mark(R::sites(node)));
    fix(node);
    script.iter_mut().for_each(|script| script.fixed(tag, R::sites(node)));
}
