//! The claim that ends a proof.

use model::{Cost, Instance, Plan, Site, Total};

use crate::node::INFINITE;
use crate::stream::Stream;
use crate::{Proved, Result};

/// Its plans are feasible, and priced here.
pub(crate) struct Claim {
    /// Distinct, and cheapest first.
    plans: Vec<Plan>,
    lower_bound: Option<Total>,
    top: usize,
    ranks: usize,
}

impl Claim {
    pub(crate) fn read(instance: &Instance, top: usize, stream: &mut Stream) -> Result<Self> {
        let (open, cost) = (stream.positions(instance.site_count())?, stream.signed()?);
        let lower_bound = (stream.count()? != 0, stream.signed()?);
        let lower_bound = lower_bound.0.then_some(lower_bound.1);

        let mut plans = Vec::from_iter((!open.is_empty()).then(|| plan(instance, open, stream)).transpose()?);
        if let Some(plan) = plans.first() {
            stream.require(plan.cost() == cost, || {
                let (true_cost, stated) = (instance.amount(plan.cost()), instance.amount(cost));
                format!("the plan costs {true_cost}, not {stated}; the certificate is wrong, or of another instance")
            })?;
        }
        let (ranks, others) = if top > 1 { (stream.count()?, stream.count()?) } else { (0, 0) };
        stream.require(ranks <= top && others < top, || "the claim has more ranks than the header".into())?;
        for _ in 0..others {
            plans.push(plan(instance, stream.positions(instance.site_count())?, stream)?);
        }
        stream.require(plans.is_sorted_by(|a, b| a < b), || "the ranked plans are out of order or repeat".into())?;
        Ok(Self { plans, lower_bound, top, ranks })
    }

    pub(crate) fn lists(&self, cost: Total, open: &[usize]) -> bool {
        let sites = |plan: &Plan| plan.open().iter().map(|site| site.index()).cmp(open.iter().copied());
        self.plans.binary_search_by(|plan| plan.cost().cmp(&cost).then_with(|| sites(plan))).is_ok()
    }

    /// What it proves if no plan costs less than `others`, apart from its own if it ranks them. Or else why it is false.
    pub(crate) fn judge(self, instance: &Instance, others: Total, leaves: u64) -> std::result::Result<Proved, String> {
        let Self { plans, lower_bound, top, ranks } = self;
        // Every plan's cost is a multiple of the step.
        let others = others.saturating_add((-others).rem_euclid(instance.step().into()));
        let in_words = |shown| if shown <= -INFINITE / 2 { "none".into() } else { instance.amount(shown).to_string() };
        let beyond_all = || dearest_plan(instance) + 1;

        let shown = plans.first().map_or(others, |best| best.cost().min(others));
        if shown < lower_bound.unwrap_or_else(beyond_all) {
            let claimed = lower_bound
                .map_or("that no plan exists".into(), |bound| format!("the bound {}", instance.amount(bound)));
            return Err(format!(
                "the certificate claims {claimed}, but the bound that its steps prove is {}",
                in_words(shown)
            ));
        }
        if ranks > 0 && others < plans.get(ranks - 1).map_or_else(beyond_all, Plan::cost) {
            let others = in_words(others);
            return Err(format!("the certificate claims {ranks} ranks, but the bound on the other plans is {others}"));
        }
        let (restrictions, plan) = (instance.restrictions().clone(), plans.first().cloned());
        Ok(Proved { restrictions, plan, lower_bound, leaves, top, plans, proved_ranks: ranks })
    }
}

fn plan(instance: &Instance, open: Vec<usize>, stream: &Stream) -> Result<Plan> {
    let plan = Plan::new(instance, open.into_iter().map(Site::new));
    let plan = plan.map_err(|error| stream.reject(format!("the plan is not feasible: {error}")))?;
    stream.require(plan.oversized_cost(instance).is_none(), || "the plan pays a cost too large to hold".into())?;
    Ok(plan)
}

/// No plan costs more.
fn dearest_plan(instance: &Instance) -> Total {
    let dearest_link = |client| {
        let mut dearest = Cost::MIN;
        instance.for_each_link(client, |link| dearest = dearest.max(link.cost));
        Total::from(dearest)
    };
    let opening = instance.sites().map(|site| Total::from(instance.opening_cost(site).max(0)));
    opening.chain(instance.clients().map(dearest_link)).sum()
}
