//! The claim that ends a proof.

use model::Total;

use crate::arithmetic::INFINITE;
use crate::encoding::Decoder;
use crate::network::{Network, PricedPlan};
use crate::rejection::{Result, require};

/// What a proof says that it has shown. Its plans are feasible, and priced here.
pub(crate) struct ProofClaim {
    /// Distinct, and cheapest first.
    pub(crate) plans: Vec<PricedPlan>,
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
        let price = |open: Vec<usize>, input: &Decoder| {
            let (plan, pays_stand_in) = network.price(open).map_err(|fault| fault.at(input.offset()))?;
            input.require(is_subproof || !pays_stand_in, || "the plan pays a cost too large to hold".into())?;
            Ok(plan)
        };
        let (open, stated_cost) = (input.positions(network.site_count())?, input.signed()?);
        let (has_bound, bound) = (input.count()? != 0, input.signed()?);

        let mut plans = Vec::new();
        if !open.is_empty() {
            let plan = price(open, input)?;
            input.require(plan.cost == stated_cost, || {
                let (cost, stated) = (network.amount(plan.cost), network.amount(stated_cost));
                format!("the plan costs {cost}, not {stated}; the certificate is wrong, or of another instance")
            })?;
            plans.push(plan);
        }

        let (ranks, further_plans) = if top > 1 { (input.count()?, input.count()?) } else { (0, 0) };
        input.require(ranks <= top && further_plans < top, || "the claim has more ranks than the header".into())?;
        for _ in 0..further_plans {
            plans.push(price(input.positions(network.site_count())?, input)?);
        }
        input.require(plans.is_sorted_by(|a, b| a < b), || "the ranked plans are out of order or repeat".into())?;
        Ok(Self { plans, lower_bound: has_bound.then_some(bound), ranks })
    }

    /// Whether this is one of its plans.
    pub(crate) fn lists(&self, plan: &PricedPlan) -> bool {
        self.plans.binary_search(plan).is_ok()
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
