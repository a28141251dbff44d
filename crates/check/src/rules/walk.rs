//! Following the tree below one node with rules, so that every plan is accounted for.
//!
//! No step trades one plan for another. So each plan of the first node is in the current node, in one on the stack or
//! in one that is left for later, or else it costs at least the floor, or its sites are ranked at no more than its
//! cost.

use std::rc::Rc;
use std::sync::Arc;

use model::Total;

use super::decisions::{LinkDecision, SetLimit};
use super::fixing::StatedFixing;
use super::leaves::{self, LoadPrices};
use super::multipliers::StatedMultipliers;
use super::relaxation::Relaxation;
use super::view::NodeView;
use crate::arithmetic::INFINITE;
use crate::encoding::Decoder;
use crate::network::PricedPlan;
use crate::node::ProofNode;
use crate::pricing::Pricer;
use crate::rejection::Result;
use crate::tree::Settled;

/// Follows the steps of a lemma, which may only bound and fix the root.
///
/// Returns its floor, and the node that holds every plan below that.
pub(crate) fn follow_lemma(pricer: &mut Pricer, input: &mut Decoder) -> Result<(Total, ProofNode)> {
    let root = ProofNode::root(pricer.network);
    let mut walk = RulesWalk::new(pricer, 1, root);
    loop {
        match input.byte()? {
            b'V' => walk.bound(input)?,
            b'G' => walk.fix(input)?,
            b'L' => return Ok((walk.settled.floor, walk.node)),
            _ => return Err(input.reject("a lemma may only bound and fix")),
        }
    }
}

/// Follows the steps below a node, in a proof that ranks `top` plans.
///
/// Returns what they have settled, and the nodes that they leave for later.
pub(crate) fn follow_section(
    pricer: &mut Pricer,
    top: usize,
    node: ProofNode,
    input: &mut Decoder,
) -> Result<(Settled, Vec<ProofNode>)> {
    let (mut walk, mut deferred) = (RulesWalk::new(pricer, top, node), Vec::new());
    loop {
        let tag = input.byte()?;
        match tag {
            b'V' => walk.bound(input)?,
            b'G' => walk.fix(input)?,
            b'B' => walk.branch_on_site(input)?,
            b'M' => walk.branch_on_set(input)?,
            b'J' => walk.branch_on_link(input)?,
            b'X' => walk.end_leaf(walk.node.bound),
            b'P' => walk.end_with_plan(input)?,
            b'T' => walk.end_with_prices(input)?,
            b'E' => walk.end_as_empty(input)?,
            b'H' => walk.end_with_ray(input)?,
            b'L' => deferred.push(walk.node.clone()),
            b'S' | b'C' => return Err(input.reject("a branch is missing")),
            _ => return Err(input.reject(format!("a proof with rules has no step {tag:#04x}"))),
        }
        let ends_node = matches!(tag, b'X' | b'P' | b'T' | b'E' | b'H' | b'L');
        if ends_node && !walk.backtrack() {
            return Ok((walk.settled, deferred));
        }
    }
}

/// A depth-first walk below one node.
struct RulesWalk<'p, 'a> {
    pricer: &'p mut Pricer<'a>,
    top: usize,
    node: ProofNode,
    /// The last multipliers on the way to the node.
    multipliers: Option<Rc<StatedMultipliers>>,
    /// The other side of each branch on the way, with the last multipliers before it.
    stack: Vec<(ProofNode, Option<Rc<StatedMultipliers>>)>,
    settled: Settled,
}

impl<'p, 'a> RulesWalk<'p, 'a> {
    fn new(pricer: &'p mut Pricer<'a>, top: usize, node: ProofNode) -> Self {
        Self { pricer, top, node, multipliers: None, stack: Vec::new(), settled: Settled::NOTHING }
    }

    fn view(&self) -> NodeView<'a> {
        NodeView::new(self.pricer.network, &self.node)
    }

    fn read_multipliers(&self, is_ray: bool, input: &mut Decoder) -> Result<StatedMultipliers> {
        StatedMultipliers::read(self.pricer, NodeView::set_count(self.pricer.network, &self.node), is_ray, input)
    }

    /// `None` if the node is contradictory, and so needs no bound.
    fn relax<'r>(&mut self, view: &'r NodeView, multipliers: &'r StatedMultipliers) -> Option<Relaxation<'r>> {
        (!view.is_contradictory).then(|| Relaxation::new(view, multipliers, &mut self.pricer.links))
    }

    /// Reads multipliers, and raises the node's bound to theirs.
    fn bound(&mut self, input: &mut Decoder) -> Result<()> {
        let (view, multipliers) = (self.view(), Rc::new(self.read_multipliers(false, input)?));
        self.multipliers = Some(Rc::clone(&multipliers));
        let mut relaxation = self.relax(&view, &multipliers);
        self.node.bound = self.node.bound.max(relaxation.as_ref().map_or(INFINITE, Relaxation::bound));
        // Most fixings come right after their multipliers, whose knapsacks are then at hand.
        if input.next_is(b'G')? {
            self.fix_by(&view, relaxation.as_mut(), input)?;
        }
        Ok(())
    }

    /// Fixes sites and links, by what is plain and by the last multipliers as they bound the present node.
    fn fix(&mut self, input: &mut Decoder) -> Result<()> {
        let (view, multipliers) = (self.view(), self.multipliers.clone());
        let mut relaxation = multipliers.as_deref().and_then(|multipliers| self.relax(&view, multipliers));
        self.fix_by(&view, relaxation.as_mut(), input)
    }

    fn fix_by(&mut self, view: &NodeView, relaxation: Option<&mut Relaxation>, input: &mut Decoder) -> Result<()> {
        let fixing = StatedFixing::read(self.pricer.network, input)?;
        fixing.apply(&mut self.node, input)?;
        fixing.justify(view, self.node.bound, relaxation).map_err(|fault| fault.at(input.offset()))?;
        self.settled.rule_out(fixing.cutoff);
        Ok(())
    }

    fn push(&mut self, other_side: ProofNode) {
        self.stack.push((other_side, self.multipliers.clone()));
    }

    /// A plan opens the site, or it does not.
    fn branch_on_site(&mut self, input: &mut Decoder) -> Result<()> {
        let other_side = self.node.branch_on_site(self.pricer.network, input)?;
        self.push(other_side);
        Ok(())
    }

    /// A plan opens at least so many of some sites, or fewer.
    fn branch_on_set(&mut self, input: &mut Decoder) -> Result<()> {
        let (sites, count) = (input.positions(self.pricer.network.site_count())?, input.count()?);
        input.require(count > 0, || "a branch on a set leaves one side without any count".into())?;
        let mut other_side = self.node.clone();
        other_side.decisions.sets.push(Arc::new(SetLimit { sites: sites.clone(), least: 0, most: Some(count - 1) }));
        self.push(other_side);
        self.node.decisions.sets.push(Arc::new(SetLimit { sites, least: count, most: None }));
        Ok(())
    }

    /// A plan serves the client at the site, or it does not.
    fn branch_on_link(&mut self, input: &mut Decoder) -> Result<()> {
        let link = LinkDecision::read_link(self.pricer.network, input)?;
        let mut other_side = self.node.clone();
        other_side.decide(LinkDecision { is_served: false, ..link }, input)?;
        self.push(other_side);
        self.node.decide(link, input)
    }

    /// Ends a node that holds no plan below this bound.
    fn end_leaf(&mut self, bound: Total) {
        self.settled.rule_out(bound);
        self.settled.leaves += 1;
    }

    /// Ends a node whose plans all open these sites, and cost at least so much. A ranking keeps the sites.
    fn end_with_sites(&mut self, open: Vec<usize>, cost: Total) {
        if self.top > 1 && cost < INFINITE {
            self.settled.rank(PricedPlan { cost, open }, self.top);
            self.end_leaf(INFINITE);
        } else {
            self.end_leaf(cost);
        }
    }

    fn end_as_empty(&mut self, input: &Decoder) -> Result<()> {
        input.require(self.view().is_empty(), || "a leaf is called empty, but is not shown to be".into())?;
        self.end_leaf(INFINITE);
        Ok(())
    }

    /// Ends a node whose plans would cost more than 0 if every cost were 0.
    fn end_with_ray(&mut self, input: &mut Decoder) -> Result<()> {
        let (view, ray) = (self.view(), self.read_multipliers(true, input)?);
        let is_empty = self.relax(&view, &ray).is_none_or(|relaxation| relaxation.bound() > 0);
        input.require(is_empty, || "a ray does not show that its node is empty".into())?;
        self.end_leaf(INFINITE);
        Ok(())
    }

    /// Ends a node that holds one plan at most.
    fn end_with_plan(&mut self, input: &Decoder) -> Result<()> {
        input.require(!self.pricer.network.is_split(), || "a leaf with split demand needs prices".into())?;
        let view = self.view();
        let sites = leaves::only_choice(&view, &self.node).map_err(|fault| fault.at(input.offset()))?;
        let cost = match leaves::is_allowed(&view, &sites) {
            true => leaves::cost_of_plan(&view, self.pricer, &sites).map_err(|fault| fault.at(input.offset()))?,
            false => INFINITE,
        };
        self.end_with_sites(sites, cost);
        Ok(())
    }

    /// Ends a node that has one choice of sites, with prices that bound its flows.
    fn end_with_prices(&mut self, input: &mut Decoder) -> Result<()> {
        let loads = self.pricer.network.loads.as_deref().filter(|loads| !loads.is_single);
        let loads = loads.ok_or_else(|| input.reject("a leaf has prices, but demand is not split"))?;
        let view = self.view();
        let sites = leaves::only_choice(&view, &self.node).map_err(|fault| fault.at(input.offset()))?;
        let prices = LoadPrices::read(&sites, input)?;
        let bound = if leaves::is_allowed(&view, &sites) { prices.bound(&view, loads) } else { Some(INFINITE) };
        let bound = bound.ok_or_else(|| input.reject("prices are so large that they overflow"))?;
        input.require(!prices.is_ray || bound > 0, || "a ray does not show that its node is empty".into())?;
        self.end_with_sites(sites, if prices.is_ray { INFINITE } else { bound.max(self.node.bound) });
        Ok(())
    }

    /// Goes on with the top of the stack. Returns whether there was one.
    fn backtrack(&mut self) -> bool {
        let Some(next) = self.stack.pop() else { return false };
        (self.node, self.multipliers) = next;
        true
    }
}
