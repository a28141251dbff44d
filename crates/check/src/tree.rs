//! Following the tree below one node, so that every plan is accounted for.
//!
//! Every step keeps the invariant that `ledger.rs` states, for the plans of the node that the steps begin at. The nodes
//! that may answer for a plan are the current one, those on the stack, and those left for later. No step is taken on
//! trust, and none needs anything from another record.

use std::collections::BTreeSet;
use std::rc::Rc;

use model::Total;

use crate::arithmetic::INFINITE;
use crate::duals::ProofDuals;
use crate::encoding::Decoder;
use crate::network::PricedPlan;
use crate::node::{Leash, ProofNode};
use crate::parts;
use crate::pricing::{Pricer, Slacks};
use crate::rejection::Result;
use crate::terms::Terms;

/// What has become of the plans that no node answers for any longer.
pub(crate) struct Settled {
    /// The least bound of all that is ruled out.
    pub(crate) floor: Total,
    /// In a ranking: the cheapest plans that leaves have held. They are not ruled out.
    pub(crate) plans: BTreeSet<PricedPlan>,
    pub(crate) leaves: u64,
}

impl Settled {
    pub(crate) const NOTHING: Self = Self { floor: INFINITE, plans: BTreeSet::new(), leaves: 0 };

    /// Gives up plans that cost at least this bound.
    pub(crate) fn rule_out(&mut self, bound: Total) {
        self.floor = self.floor.min(bound);
    }

    /// Keeps a plan if it is among the `top` cheapest, and rules out the one that is not.
    pub(crate) fn rank(&mut self, plan: PricedPlan, top: usize) {
        self.plans.insert(plan);
        if self.plans.len() > top
            && let Some(dearest) = self.plans.pop_last()
        {
            self.rule_out(dearest.cost);
        }
    }
}

/// Follows the steps of a lemma, which may only bound and fix the root.
///
/// Returns its floor, and the node that holds every plan below that.
pub(crate) fn follow_lemma(pricer: &mut Pricer, terms: Terms, input: &mut Decoder) -> Result<(Total, ProofNode)> {
    let root = ProofNode::root(pricer.network);
    let mut walk = TreeWalk::new(pricer, terms, root);
    loop {
        match input.byte()? {
            tag @ (b'd' | b'D' | b'w' | b'W') => walk.bound(tag, input)?,
            tag @ (b'f' | b'F') => walk.fix(tag == b'f', input)?,
            b'L' => return Ok((walk.settled.floor, walk.node)),
            _ => return Err(input.reject("a lemma may only bound and fix")),
        }
    }
}

/// Follows the steps below a node, the open side of each branch first.
///
/// Returns what they have settled, and the nodes that they leave for later.
pub(crate) fn follow_section(
    pricer: &mut Pricer,
    terms: Terms,
    node: ProofNode,
    input: &mut Decoder,
) -> Result<(Settled, Vec<ProofNode>)> {
    let (mut walk, mut deferred) = (TreeWalk::new(pricer, terms, node), Vec::new());
    loop {
        let tag = input.byte()?;
        terms.require_known(tag, input)?;
        match tag {
            b'd' | b'D' | b'w' | b'W' => walk.bound(tag, input)?,
            b'f' | b'F' => walk.fix(tag == b'f', input)?,
            b'u' | b'U' => walk.close_useless(tag == b'u', input)?,
            b'I' => walk.settle_parts(input)?,
            b'B' => walk.branch_on_site(input)?,
            b'N' => walk.branch_on_leash(input)?,
            b'K' => walk.branch_on_count(input)?,
            b'X' => walk.end_leaf(walk.node.bound),
            b'P' => walk.end_with_plan(input)?,
            b'E' => walk.end_as_empty(input)?,
            b'L' => deferred.push(walk.node.clone()),
            b'S' | b'C' => return Err(input.reject("a branch is missing")),
            _ => return Err(input.reject(format!("there is no step {tag:#04x}"))),
        }
        let ends_node = matches!(tag, b'X' | b'P' | b'E' | b'L');
        if ends_node && !walk.backtrack() {
            return Ok((walk.settled, deferred));
        }
    }
}

/// A depth-first walk below one node.
struct TreeWalk<'p, 'a> {
    pricer: &'p mut Pricer<'a>,
    terms: Terms,
    node: ProofNode,
    /// The last duals on the way to the node. Packed duals are differences from these.
    duals: Option<Rc<ProofDuals>>,
    /// The slacks of the duals that were read last.
    slacks: Slacks,
    /// Whether those slacks are of a node that holds every plan of the present one. Only then do they justify a step.
    is_priced: bool,
    /// The other side of each branch on the way, with the last duals before it.
    stack: Vec<(ProofNode, Option<Rc<ProofDuals>>)>,
    settled: Settled,
}

impl<'p, 'a> TreeWalk<'p, 'a> {
    fn new(pricer: &'p mut Pricer<'a>, terms: Terms, node: ProofNode) -> Self {
        let (slacks, stack) = (Slacks::default(), Vec::new());
        Self { pricer, terms, node, duals: None, slacks, is_priced: false, stack, settled: Settled::NOTHING }
    }

    /// Reads duals, and raises the node's bound to theirs.
    fn bound(&mut self, tag: u8, input: &mut Decoder) -> Result<()> {
        let (clients, pricer) = (self.pricer.network.client_count(), &mut *self.pricer);
        let cap = |opened: &[usize], shift, rises: &mut [u16]| pricer.cap(opened, shift, rises);
        let duals = ProofDuals::read(input, tag, clients, self.duals.as_deref(), &self.node.open, cap)?;
        self.pricer.price(&duals, &self.node, &mut self.slacks);
        self.node.bound = self.node.bound.max(self.slacks.bound());
        (self.duals, self.is_priced) = (Some(Rc::new(duals)), true);
        Ok(())
    }

    /// The duals that justify a fixing here.
    fn justifying_duals(&self, input: &Decoder) -> Result<Rc<ProofDuals>> {
        let cause = || "a fixing has no duals to justify it".to_owned();
        input.require(self.is_priced, cause)?;
        self.duals.clone().ok_or_else(|| input.reject(cause()))
    }

    /// Reads free sites, as marks or as a list, and closes them.
    fn close(&mut self, by_marks: bool, input: &mut Decoder) -> Result<Vec<usize>> {
        if by_marks {
            return self.node.close_marked(input);
        }
        let sites = input.positions(self.pricer.network.site_count())?;
        self.node.close(&sites, input)?;
        Ok(sites)
    }

    /// Closes some sites and opens others. The plans that choose otherwise are ruled out by the slacks.
    fn fix(&mut self, by_marks: bool, input: &mut Decoder) -> Result<()> {
        self.justifying_duals(input)?;
        let closed = self.close(by_marks, input)?;
        let opened = input.positions(self.pricer.network.site_count())?;
        self.node.open(&opened, input)?;

        let if_opened = closed.iter().map(|&site| self.slacks.points_if_open(site));
        let if_closed = opened.iter().map(|&site| self.slacks.points_if_closed(site));
        if let Some(points) = if_opened.chain(if_closed).min() {
            self.settled.rule_out(self.slacks.cost(points).max(self.node.bound));
        }
        Ok(())
    }

    /// Closes sites that save no more than they cost. A plan that opens one is traded for the plan without it.
    fn close_useless(&mut self, by_marks: bool, input: &mut Decoder) -> Result<()> {
        self.require_no_ranking(input)?;
        let has_enough_open = self.node.room(self.pricer.network).is_none_or(|(least, _)| least == 0);
        input.require(has_enough_open, || "a site is called useless while more must open".into())?;
        let closed = self.close(by_marks, input)?;
        if let Some(site) = self.pricer.first_useful(&self.node.open, &closed) {
            return Err(input.reject(format!("site {} is called useless, but saves more than it costs", site + 1)));
        }
        self.take_off_leashes();
        Ok(())
    }

    /// Fixes independent parts. A plan below their cutoff is traded for the one with each part's best choice.
    fn settle_parts(&mut self, input: &mut Decoder) -> Result<()> {
        self.require_no_ranking(input)?;
        let duals = self.justifying_duals(input)?;
        let cutoff = parts::settle(self.pricer, &duals, &self.slacks, &mut self.node, self.terms, input)?;
        self.settled.rule_out(cutoff);
        self.take_off_leashes();
        Ok(())
    }

    fn require_no_ranking(&self, input: &Decoder) -> Result<()> {
        input
            .require(self.terms.top == 1, || "a step that trades one plan for another has no place in a ranking".into())
    }

    /// A plan that is got in a trade may break a leash. Slacks that relied on a leash then hold no longer.
    fn take_off_leashes(&mut self) {
        if !self.node.leashes.is_empty() {
            self.node.leashes.clear();
            self.is_priced = false;
        }
    }

    fn push(&mut self, other_side: ProofNode) {
        self.stack.push((other_side, self.duals.clone()));
    }

    /// A plan opens the site, or it does not.
    fn branch_on_site(&mut self, input: &mut Decoder) -> Result<()> {
        let other_side = self.node.branch_on_site(self.pricer.network, input)?;
        self.push(other_side);
        Ok(())
    }

    /// A plan keeps the leash, or it opens no site within it.
    fn branch_on_leash(&mut self, input: &mut Decoder) -> Result<()> {
        let leash = Leash::read(self.pricer.network, input)?;
        let within = self.pricer.links.below(leash.client, leash.most + 1);
        let mut within: Vec<usize> = within.map(|link| link.site.index()).collect();
        within.sort_unstable();
        let mut far_side = self.node.clone();
        far_side.free.retain(|site| within.binary_search(site).is_err());
        self.push(far_side);
        self.node.leashes.push(leash);
        Ok(())
    }

    /// A plan opens at least so many sites, or fewer.
    fn branch_on_count(&mut self, input: &mut Decoder) -> Result<()> {
        let (count, counts) = (input.count()?, self.node.counts.clone());
        let is_inside = counts.start < count && count < counts.end;
        input.require(is_inside, || "a branch on the count leaves one side without any".into())?;
        self.push(ProofNode { counts: counts.start..count, ..self.node.clone() });
        self.node.counts.start = count;
        Ok(())
    }

    /// Ends a node that answers for no plan below this bound.
    fn end_leaf(&mut self, bound: Total) {
        self.settled.rule_out(bound);
        self.settled.leaves += 1;
    }

    fn end_as_empty(&mut self, input: &Decoder) -> Result<()> {
        let is_empty = self.node.is_empty(self.pricer.network);
        input.require(is_empty, || "a leaf is called empty, but is not shown to be".into())?;
        self.end_leaf(INFINITE);
        Ok(())
    }

    /// Ends a node that holds one plan at most. A ranking keeps that plan, and any other proof rules it out.
    fn end_with_plan(&mut self, input: &Decoder) -> Result<()> {
        let Some((least, most)) = self.node.room(self.pricer.network) else {
            self.end_leaf(INFINITE);
            return Ok(());
        };
        input.require(most == 0 || least == self.node.free.len(), || "a leaf holds more than one plan".into())?;
        let mut open = [&self.node.open[..], &self.node.free[..most]].concat();
        let cost = self.pricer.cost_of_plan(&open);
        if self.terms.top > 1 && cost < INFINITE {
            open.sort_unstable();
            self.settled.rank(PricedPlan { cost, open }, self.terms.top);
            self.end_leaf(INFINITE);
        } else {
            self.end_leaf(cost);
        }
        Ok(())
    }

    /// Goes on with the top of the stack. Returns whether there was one.
    fn backtrack(&mut self) -> bool {
        let Some(next) = self.stack.pop() else { return false };
        (self.node, self.duals) = next;
        self.is_priced = false;
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_plan_that_drops_out_of_a_ranking_lowers_the_floor() {
        let mut settled = Settled::NOTHING;
        for (site, cost) in [7, 9, 8].into_iter().enumerate() {
            settled.rank(PricedPlan { cost, open: vec![site] }, 2);
        }
        assert_eq!((settled.floor, Vec::from_iter(settled.plans.iter().map(|plan| plan.cost))), (9, vec![7, 8]));
    }
}
