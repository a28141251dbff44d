//! The paper's two stages on a whole instance, and the older bound that they improve on.
//!
//! The paper is that of Gimadi, Glebov and Dementyev (1974). The search uses the stages only as its start. They are
//! offered here as the paper states them, so that their own bound and plan can be measured.

use model::{Cost, Infeasible, Instance, Plan, Site, Total};

use crate::ascent::Haste;
use crate::multiplier::{TwoStages, dead_end_under_count};
use crate::sites::Sites;
use crate::sorted::SortedLinks;

/// What the paper's two stages find. Costs are in the instance's unit.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DeadEnd {
    /// The paper's Φ, a lower bound on the cost of every plan.
    pub lower_bound: Total,
    /// The dual v_j of each client.
    pub duals: Vec<Cost>,
    /// The sites whose opening cost the duals pay in full, in input order.
    pub saturated: Vec<Site>,
    /// The plan of stage 2. Its cost is F.
    pub plan: Plan,
}

impl DeadEnd {
    /// The guarantee δ = (F − Φ) / |F|. `None` if F is 0 and Φ is below it.
    pub fn delta(&self) -> Option<f64> {
        self.plan.gap_to(self.lower_bound)
    }
}

/// Runs both stages of the paper, in O(nm²).
///
/// Forced sites are respected. Limits on the number of sites are no part of the paper, and are
/// ignored: the bound still holds under them, but the plan may break them.
pub fn dead_end(instance: &Instance) -> Result<DeadEnd, Infeasible> {
    let instance = &instance.without_count_limits();
    let sites = Sites::root(instance);
    let mut sorted = SortedLinks::new(instance);
    // A dead end serves every client, so only a client without links can be the cause of a failure.
    let infeasible = || instance.cheapest_available_links().err().unwrap_or(Infeasible::Unserved(Vec::new()));
    let TwoStages { ascent, plan } =
        dead_end_under_count(instance, &mut sorted, &sites, Haste::NONE, &|| false).map_err(|_| infeasible())?;
    let plan = Plan::new(instance, plan).map_err(|_| infeasible())?;
    let (lower_bound, _) = ascent.lower_bound(instance, &sites);
    Ok(DeadEnd { lower_bound, saturated: ascent.saturated(), duals: ascent.duals, plan })
}

/// The older bound Q(α) = Σ_j min_i (g_ij + α_j f_i), in the input's own money.
///
/// `weights` gives α up to scale, one weight of 0 or more for each client, and `None` means the
/// demands. By Theorem 1 of the paper Q is at most Φ. As in Φ, forced and negative opening costs
/// count in full.
///
/// ```
/// let instance = model::Instance::from_rows(&[8, 6], &[[1, 9], [5, 2]])?;
/// assert_eq!(bound::q_bound(&instance, None), (1.0 + 4.0) + (2.0 + 3.0));
/// # Ok::<(), model::ModelError>(())
/// ```
pub fn q_bound(instance: &Instance, weights: Option<&[f64]>) -> f64 {
    let weight = |client: model::Client| match weights {
        Some(weights) => weights.get(client.index()).map_or(0.0, |weight| weight.max(0.0)),
        None => instance.demand(client).to_f64(),
    };
    let total_weight: f64 = instance.clients().map(weight).sum();
    let sites = Sites::root(instance);
    // Per site that may open: the opening cost of which each client bears its share α_j.
    let mut shared = vec![None; instance.site_count()];
    let mut sum = sites.paid(instance) as f64;
    for site in &sites.open {
        shared[site.index()] = Some(0.0);
    }
    for &site in &sites.free {
        let opening = instance.opening_cost(site) as f64;
        shared[site.index()] = Some(opening.max(0.0));
        sum += opening.min(0.0);
    }
    for client in instance.clients() {
        let alpha = if total_weight > 0.0 { weight(client) / total_weight } else { 0.0 };
        let mut least = f64::INFINITY;
        instance.for_each_link(client, |link| {
            if let Some(opening) = shared[link.site.index()] {
                least = least.min(link.cost as f64 + alpha * opening);
            }
        });
        sum += least;
    }
    sum * instance.amount(1).to_f64()
}
