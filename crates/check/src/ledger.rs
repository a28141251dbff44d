//! The account of a proof: which nodes wait, and what is known of all other plans.
//!
//! The invariant, for every plan P: it costs at least the floor, or it is among the ranked plans, or a waiting node
//! *answers* for it. Such a node has a bound of at most P's cost, and holds a plan that costs no more than P. In a
//! ranking that plan is P itself. `docs/formats.md` says for each record why it keeps this.

use model::Total;

use crate::arithmetic::INFINITE;
use crate::claim::{CheckedClaim, ProofClaim};
use crate::encoding::{Decoder, Encoder};
use crate::network::{Network, PricedPlan};
use crate::node::{Leash, ProofNode, SiteState};
use crate::record::{ProofRecord, WaitingNodes};
use crate::rejection::{Result, require};
use crate::tree::Settled;

/// The tolls of one site, which lemmas have shown: no plan that closes it, or opens it, costs less.
#[derive(Clone, Copy)]
struct ChoiceBounds {
    if_closed: Total,
    if_open: Total,
}

/// All that the records so far have shown.
pub(crate) struct ProofLedger<'a> {
    network: &'a Network,
    top: usize,
    pub(crate) waiting: WaitingNodes,
    next_name: usize,
    settled: Settled,
    /// No plan at all costs less, by a lemma, by regions, or without the rules.
    global_bound: Total,
    /// Per site.
    choices: Vec<ChoiceBounds>,
}

impl<'a> ProofLedger<'a> {
    /// The ledger before the first record, where the root answers for every plan.
    pub(crate) fn new(network: &'a Network, top: usize) -> Self {
        Self {
            network,
            top,
            waiting: only_the_root(network),
            next_name: 1,
            settled: Settled::NOTHING,
            global_bound: -INFINITE,
            choices: vec![ChoiceBounds { if_closed: -INFINITE, if_open: -INFINITE }; network.site_count()],
        }
    }

    /// Takes the next record. Returns what is proved, if that record is the claim.
    pub(crate) fn enter(&mut self, record: ProofRecord) -> Result<Option<CheckedClaim>> {
        match record {
            ProofRecord::Lemma { floor, node } => self.enter_lemma(floor, &node),
            ProofRecord::Section { name, stated, settled, deferred } => {
                self.enter_section(name, &stated, settled, deferred)?;
            }
            ProofRecord::Regions { stated, bound, leaves } => {
                let left_out = self.bound_on_plans_left_out(&ProofNode::root(self.network), &stated)?;
                self.global_bound = self.global_bound.max(bound.min(left_out));
                self.settled.leaves = self.settled.leaves.saturating_add(leaves);
            }
            ProofRecord::WithoutRules { bound, leaves } => {
                self.global_bound = self.global_bound.max(bound);
                self.settled.leaves = self.settled.leaves.saturating_add(leaves);
            }
            ProofRecord::Restart => {
                self.waiting = only_the_root(self.network);
                self.settled = Settled { leaves: self.settled.leaves, ..Settled::NOTHING };
            }
            ProofRecord::Claim(claim) => {
                claim.judge(self.network, self.bound_on_unlisted_plans(&claim))?;
                return Ok(Some(CheckedClaim { claim, leaves: self.settled.leaves }));
            }
        }
        Ok(None)
    }

    /// Every plan is in the lemma's node, or costs at least its floor.
    fn enter_lemma(&mut self, floor: Total, node: &ProofNode) {
        self.global_bound = self.global_bound.max(node.bound.min(floor));
        for (bounds, state) in self.choices.iter_mut().zip(node.states(self.network)) {
            match state {
                SiteState::Open => bounds.if_closed = bounds.if_closed.max(floor),
                SiteState::Closed => bounds.if_open = bounds.if_open.max(floor),
                SiteState::Free => {}
            }
        }
    }

    /// Puts what a section has made of its stated node in place of the node that waited.
    fn enter_section(
        &mut self,
        name: usize,
        stated: &ProofNode,
        settled: Settled,
        deferred: Vec<ProofNode>,
    ) -> Result<()> {
        let node = self.waiting.get(name)?;
        let (inherited, left_out) = (node.bound, self.bound_on_plans_left_out(node, stated)?);
        self.waiting.0.remove(&name);
        self.settled.rule_out(settled.floor.min(left_out).max(inherited));
        self.settled.leaves = self.settled.leaves.saturating_add(settled.leaves);
        for plan in settled.plans {
            self.settled.rank(plan, self.top);
        }
        for node in deferred {
            self.waiting.0.insert(self.next_name, ProofNode { bound: node.bound.max(inherited), ..node });
            self.next_name += 1;
        }
        Ok(())
    }

    /// A cost that no plan of `node` is below unless it is in `stated`.
    ///
    /// The stated node may differ in just two ways: it may fix free sites as lemmas have, and it may lack leashes or
    /// decisions on links.
    fn bound_on_plans_left_out(&self, node: &ProofNode, stated: &ProofNode) -> Result<Total> {
        let is_implied =
            |leash: &Leash| node.leashes.iter().any(|own| own.client == leash.client && own.most <= leash.most);
        require(stated.leashes.iter().all(is_implied), || {
            "a node is stated with a leash that it does not have".into()
        })?;
        require(stated.counts == node.counts, || {
            "a node is stated with limits on the count that are not its own".into()
        })?;
        node.decisions.require_to_imply(&stated.decisions)?;

        let mut least = INFINITE;
        let states = node.states(self.network).into_iter().zip(stated.states(self.network));
        for (site, (own, stated)) in states.enumerate().filter(|(_, (own, stated))| own != stated) {
            require(stated != SiteState::Free, || format!("a node is stated with site {} free again", site + 1))?;
            let bounds = self.choices[site];
            let otherwise = if stated == SiteState::Open { bounds.if_closed } else { bounds.if_open };
            let cause = || format!("a node is stated with site {} fixed, which no lemma justifies", site + 1);
            require(own == SiteState::Free, cause)?;
            require(otherwise > -INFINITE, cause)?;
            least = least.min(otherwise);
        }
        Ok(least)
    }

    /// A cost that no plan is below unless the claim lists it.
    fn bound_on_unlisted_plans(&self, claim: &ProofClaim) -> Total {
        let mut least = self.settled.floor;
        for node in self.waiting.0.values() {
            least = least.min(self.bound_of_waiting(node));
        }
        for plan in self.settled.plans.iter().filter(|plan| !claim.lists(plan)) {
            least = least.min(plan.cost);
        }
        least.max(self.global_bound)
    }

    /// The bound of a node that still waits, raised by what lemmas say of the sites that its plans must open.
    fn bound_of_waiting(&self, node: &ProofNode) -> Total {
        let if_open = |site: &usize| self.choices[*site].if_open;
        let mut bound = node.open.iter().map(if_open).fold(node.bound, Total::max);
        // A plan that opens k free sites opens one whose bound is at least the k-th lowest.
        if let Some((least @ 1.., _)) = node.room(self.network) {
            let mut of_free_sites: Vec<Total> = node.free.iter().map(if_open).collect();
            bound = bound.max(*of_free_sites.select_nth_unstable(least - 1).1);
        }
        bound
    }
}

fn only_the_root(network: &Network) -> WaitingNodes {
    WaitingNodes([(0, ProofNode::root(network))].into())
}

/// The saved state, which is believed as it is read.
impl<'a> ProofLedger<'a> {
    /// Writes what [`read`](Self::read) reads.
    pub(crate) fn write(&self, output: &mut Encoder) {
        for bounds in &self.choices {
            output.bound(bounds.if_closed);
            output.bound(bounds.if_open);
        }
        output.bound(self.global_bound);
        output.bound(self.settled.floor);
        output.unsigned(self.settled.leaves.into());
        output.count(self.next_name);
        output.count(self.settled.plans.len());
        for plan in &self.settled.plans {
            output.bound(plan.cost);
            output.positions(&plan.open);
        }
        output.count(self.waiting.0.len());
        for (&name, node) in &self.waiting.0 {
            output.count(name);
            output.bound(node.bound);
            node.write(self.network, output);
        }
    }

    /// Reads a ledger, which ends its state.
    pub(crate) fn read(network: &'a Network, top: usize, input: &mut Decoder) -> Result<Self> {
        let mut ledger = Self { waiting: WaitingNodes::default(), ..Self::new(network, top) };
        for bounds in &mut ledger.choices {
            *bounds = ChoiceBounds { if_closed: input.bound()?, if_open: input.bound()? };
        }
        ledger.global_bound = input.bound()?;
        ledger.settled.floor = input.bound()?;
        ledger.settled.leaves = input.unsigned()? as u64;
        ledger.next_name = input.count()?.min(usize::MAX / 2);
        for _ in 0..input.count()? {
            let plan = PricedPlan { cost: input.bound()?, open: input.positions(network.site_count())? };
            ledger.settled.rank(plan, top);
        }
        for _ in 0..input.count()? {
            let (name, bound) = (input.count()?, input.bound()?);
            ledger.waiting.0.insert(name, ProofNode { bound, ..ProofNode::read(network, input)? });
        }
        input.end()?;
        Ok(ledger)
    }
}
