//! The claim that ends a proof.

use std::collections::BTreeMap;

use model::Total;

use crate::arithmetic::INFINITE;
use crate::encoding::Decoder;
use crate::network::{Network, PricedPlan};
use crate::rejection::{Result, require};
use crate::rules::flows::{FlowCost, StatedFlows};

/// What a proof says that it has shown. Its plans are feasible, and priced here.
pub(crate) struct ProofClaim {
    /// Distinct, and cheapest first.
    pub(crate) plans: Vec<PricedPlan>,
    /// The same plans' costs, by their sites.
    costs: BTreeMap<Vec<usize>, Total>,
    /// With a single source: the site of each client in the first plan.
    pub(crate) assignment: Option<Vec<usize>>,
    /// No plan costs less. `None` if there is no plan at all.
    pub(crate) lower_bound: Option<Total>,
    /// No other plan costs less than one of the first so many. If there are fewer, no other plan exists.
    pub(crate) ranks: usize,
}

/// A claim that its proof bears out.
pub(crate) struct CheckedClaim {
    pub(crate) claim: ProofClaim,
    /// The leaves of the proof's tree.
    pub(crate) leaves: u64,
}

impl ProofClaim {
    /// Reads the claim of a proof that ranks `top` plans.
    ///
    /// Only a subproof's plan may pay a stand-in for infinity: it is compared with others, and never reported.
    pub(crate) fn read(network: &Network, top: usize, is_subproof: bool, input: &mut Decoder) -> Result<Self> {
        let first = ClaimedPlan::read(network, input)?;
        let stated_cost = input.signed()?;
        let (has_bound, bound) = (input.count()? != 0, input.signed()?);
        let assignment = first.flows.as_ref().filter(|_| network.is_single()).map(StatedFlows::first_sites);

        let mut plans = Vec::new();
        if !first.open.is_empty() {
            plans.push(first.price(network, Some(stated_cost), is_subproof).map_err(|fault| fault.at(input.offset()))?);
        }

        let (ranks, further_plans) = if top > 1 { (input.count()?, input.count()?) } else { (0, 0) };
        input.require(ranks <= top && further_plans < top, || "the claim has more ranks than the header".into())?;
        for _ in 0..further_plans {
            let plan = ClaimedPlan::read(network, input)?;
            let stated_cost = if plan.flows.is_some() { Some(input.signed()?) } else { None };
            plans.push(plan.price(network, stated_cost, is_subproof).map_err(|fault| fault.at(input.offset()))?);
        }
        let costs: BTreeMap<_, _> = plans.iter().map(|plan| (plan.open.clone(), plan.cost)).collect();
        let is_ranking = plans.is_sorted() && costs.len() == plans.len();
        input.require(is_ranking, || "the ranked plans are out of order or repeat".into())?;
        Ok(Self { plans, costs, assignment, lower_bound: has_bound.then_some(bound), ranks })
    }

    /// Whether one of its plans has these sites, at no higher cost.
    pub(crate) fn lists(&self, plan: &PricedPlan) -> bool {
        self.costs.get(&plan.open).is_some_and(|&cost| cost <= plan.cost)
    }

    /// Its first plan, if no plan costs less.
    pub(crate) fn optimal_plan(&self) -> Option<&PricedPlan> {
        self.plans.first().filter(|plan| Some(plan.cost) == self.lower_bound)
    }

    /// Rejects the claim unless it follows from this: no plan that it does not list costs less than `unlisted`.
    pub(crate) fn judge(&self, network: &Network, unlisted: Total) -> Result<()> {
        // Every plan's cost is a multiple of the step.
        let unlisted = unlisted.saturating_add((-unlisted).rem_euclid(network.step.into()));
        let in_words = |shown| if shown <= -INFINITE / 2 { "none".into() } else { network.amount(shown).to_string() };

        let shown = self.plans.first().map_or(unlisted, |best| best.cost.min(unlisted));
        require(shown >= self.lower_bound.unwrap_or_else(|| network.beyond_all_plans()), || {
            let claimed = match self.lower_bound {
                Some(bound) => format!("the bound {}", network.amount(bound)),
                None => "that no plan exists".into(),
            };
            format!("the certificate claims {claimed}, but the bound that its steps prove is {}", in_words(shown))
        })?;

        let Some(last_rank) = self.ranks.checked_sub(1) else { return Ok(()) };
        let needed = self.plans.get(last_rank).map_or_else(|| network.beyond_all_plans(), |plan| plan.cost);
        require(unlisted >= needed, || {
            let (ranks, unlisted) = (self.ranks, in_words(unlisted));
            format!("the certificate claims {ranks} ranks, but the bound on the other plans is {unlisted}")
        })
    }
}

/// A plan as a claim states it.
struct ClaimedPlan {
    open: Vec<usize>,
    /// Only with capacities, and if some site is open.
    flows: Option<StatedFlows>,
}

impl ClaimedPlan {
    fn read(network: &Network, input: &mut Decoder) -> Result<Self> {
        let open = input.positions(network.site_count())?;
        let loads = network.loads.as_deref().filter(|_| !open.is_empty());
        Ok(Self { open, flows: loads.map(|loads| StatedFlows::read(network, loads, input)).transpose()? })
    }

    /// Rejects it unless it is feasible and has any cost that is stated. The cost of flows may be rounded either way.
    fn price(self, network: &Network, stated_cost: Option<Total>, is_subproof: bool) -> Result<PricedPlan> {
        let (cost, pays_stand_in) = match self.flows.zip(network.loads.as_deref()) {
            Some((flows, loads)) => {
                let FlowCost { least, most, pays_stand_in } = flows.price(network, loads, &self.open)?;
                (stated_cost.unwrap_or(most).clamp(least, most), pays_stand_in)
            }
            None => network.price(self.open.clone()).map(|(plan, pays_stand_in)| (plan.cost, pays_stand_in))?,
        };
        require(is_subproof || !pays_stand_in, || "the plan pays a cost too large to hold".into())?;
        let stated = stated_cost.unwrap_or(cost);
        require(cost == stated, || {
            let (cost, stated) = (network.amount(cost), network.amount(stated));
            format!("the plan costs {cost}, not {stated}; the certificate is wrong, or of another instance")
        })?;
        Ok(PricedPlan { cost, open: self.open })
    }
}
