//! Giving an instance capacities, and taking its rules away again.
//!
//! A share of a client costs that share of its link, which need not be a whole number of the unit. So an instance with
//! split demand moves to a finer unit: one in which every cost is a multiple of its client's load if there is such a
//! unit, and else one so fine that rounding a plan's cost to it hardly matters.

use std::sync::Arc;

use crate::error::ModelError;
use crate::geometry::Geometry;
use crate::index::Client;
use crate::instance::{Capacitated, Data, Instance};
use crate::link::Link;
use crate::loads::{Capacities, HeldCapacities, Sourcing};
use crate::restrictions::Restrictions;
use crate::serving::{FORBIDDEN, Serving};
use crate::unit::{Cost, OVERSIZED, Total, Unit};

/// Where shares make costs inexact, the dearest cost gets so many digits.
const WANTED_DIGITS: i32 = 12;
/// And the unit gets so many decimals, if they fit.
const WANTED_DECIMALS: i32 = 4;
/// A cost from coordinates is exact up to so many digits.
const MOST_DIGITS: i32 = 15;
/// A plan's cost and a bound are each rounded by less than one unit.
const SHARE_TOLERANCE: Total = 2;
/// No cost per load, times all loads and the scale of the prices, may reach 2 to this power. That leaves room for
/// sums over the open sites.
const MOST_BITS: i32 = 112;

impl Instance {
    /// The same costs and restrictions, where each site serves no more than its capacity.
    ///
    /// ```
    /// use model::{Capacities, Instance, Plan, Sourcing};
    ///
    /// let capacities = Capacities::new(Sourcing::Split, vec![Some(3.into()), None]).loads(vec![4.into()]);
    /// let instance = Instance::from_rows(&[0, 0], &[[4], [12]])?.with_capacities(capacities)?;
    /// let plan = Plan::new(&instance, instance.sites())?;
    /// assert_eq!(instance.amount(plan.cost()).to_string(), "6");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// With split demand the instance may get a finer [unit](Self::unit), and a [tolerance](Self::tolerance).
    pub fn with_capacities(&self, capacities: Capacities) -> Result<Self, ModelError> {
        let plain = self.without_capacities();
        let demands = plain.clients().map(|client| plain.demand(client)).collect();
        let held = HeldCapacities::new(capacities, plain.site_count(), demands)?;
        let dearest = plain.dearest_links();
        let (more_decimals, is_exact) = match held.sourcing() {
            Sourcing::Single => (0, true),
            Sourcing::Split => {
                let most = plain.most_further_decimals(&dearest);
                plain.decimals_for_exact_shares(&held, most).map_or((most, false), |decimals| (decimals, true))
            }
        };

        let per_load = |client: Client| dearest[client.index()] as f64 / held.load(client).max(1) as f64;
        let steepest = plain.clients().map(per_load).fold(0.0, f64::max) * 10f64.powi(more_decimals);
        if steepest * held.total_load() as f64 >= 2f64.powi(MOST_BITS - price_shift(&held)) {
            let rule = "rounded to fewer digits, beside costs as large as these";
            return Err(ModelError::Value { what: "the loads", rule, found: held.amount(1).to_string() });
        }

        let data = if more_decimals == 0 { Arc::clone(&plain.data) } else { Arc::new(plain.refined(more_decimals)) };
        let tolerance = if is_exact { 0 } else { SHARE_TOLERANCE };
        let capacitated = Capacitated { held, tolerance, plain: plain.data };
        Ok(Self { data, restrictions: plain.restrictions, capacitated: Some(Arc::new(capacitated)) })
    }

    /// The instance as it was before it got capacities, in the unit that it had then.
    #[must_use]
    pub fn without_capacities(&self) -> Self {
        let data = self.capacitated.as_ref().map_or(&self.data, |capacitated| &capacitated.plain);
        Self { data: Arc::clone(data), restrictions: self.restrictions.clone(), capacitated: None }
    }

    /// The same costs in the same unit, with neither capacities nor limits on groups.
    #[must_use]
    #[doc(hidden)]
    pub fn without_rules(&self) -> Self {
        let restrictions = Restrictions { groups: Vec::new(), ..self.restrictions.clone() };
        Self { data: Arc::clone(&self.data), restrictions, capacitated: None }
    }

    /// Whether it has *rules*: capacities, or limits on groups of sites.
    #[doc(hidden)]
    pub fn has_rules(&self) -> bool {
        self.capacitated.is_some() || !self.restrictions.groups.is_empty()
    }

    /// Per client: a size that none of its costs exceeds.
    fn dearest_links(&self) -> Vec<Cost> {
        if let (Serving::Geometric(geometry), Some(locations)) = (&self.data.serving, self.locations()) {
            let diameter = locations.diameter().min(geometry.distances.max_distance.unwrap_or(f64::INFINITY));
            return self.clients().map(|client| geometry.cost_of_distance(diameter + 1.0, client)).collect();
        }
        let dearest = |client| {
            let mut dearest = 0;
            self.for_each_link(client, |link| dearest = link.cost.abs().max(dearest));
            dearest
        };
        self.clients().map(dearest).collect()
    }

    /// By how many decimals the unit may become finer.
    fn most_further_decimals(&self, dearest_links: &[Cost]) -> i32 {
        // Distances that were rounded have all the digits that can be trusted, and a stand-in must stay far above all.
        if (self.distances().is_some() && self.tolerance() > 0) || !self.data.oversized.is_empty() {
            return 0;
        }
        let opening = self.sites().map(|site| self.opening_cost(site).abs());
        let digits = opening.chain(dearest_links.iter().copied()).fold(1, Cost::max).ilog10() as i32 + 1;
        let fitting = Unit::finest(digits, self.client_count()).decimals().min(MOST_DIGITS - digits);
        (WANTED_DIGITS - digits).max(WANTED_DECIMALS - self.unit().decimals()).min(fitting).max(0)
    }

    /// The fewest further decimals, up to `most`, with which every cost is a multiple of its client's load.
    fn decimals_for_exact_shares(&self, held: &HeldCapacities, most: i32) -> Option<i32> {
        let mut decimals = 0;
        for client in self.clients().filter(|&client| held.load(client) > 1) {
            let load = held.load(client);
            self.for_each_link(client, |link| {
                while decimals <= most && (link.cost * Cost::pow(10, decimals as u32)) % load != 0 {
                    decimals += 1;
                }
            });
            if decimals > most {
                return None;
            }
        }
        Some(decimals)
    }

    /// The same costs with so many more decimals, which must fit.
    fn refined(&self, more_decimals: i32) -> Data {
        let (old, factor) = (&self.data, Cost::pow(10, more_decimals as u32));
        let unit = Unit::new(old.unit.decimals() + more_decimals);
        let finer = |cost: Cost| if cost == FORBIDDEN || cost == OVERSIZED { cost } else { cost * factor };
        let serving = match (&old.serving, self.distances().zip(self.locations())) {
            (_, Some((distances, locations))) => {
                let rate = |client| self.demand(client).times(distances.cost_per_distance);
                Serving::Geometric(Geometry::new(locations, distances, &Vec::from_iter(self.clients().map(rate)), unit))
            }
            (Serving::Matrix { sites, costs }, _) => {
                Serving::Matrix { sites: *sites, costs: costs.iter().copied().map(finer).collect() }
            }
            _ => {
                let (mut starts, mut links) = (vec![0], Vec::new());
                for client in self.clients() {
                    self.for_each_link(client, |link| links.push(Link { cost: finer(link.cost), ..link }));
                    starts.push(links.len());
                }
                Serving::Listed { starts, links }
            }
        };
        Data {
            unit,
            tolerance: old.tolerance * Total::from(factor),
            step: old.step * factor,
            clients: old.clients,
            opening: old.opening.iter().copied().map(finer).collect(),
            serving,
            oversized: old.oversized.clone(),
            idle_rates: old.idle_rates.clone(),
            demands: old.demands.clone(),
            site_labels: old.site_labels.clone(),
            client_labels: old.client_labels.clone(),
            locations: old.locations.clone(),
            appearance: old.appearance.clone(),
        }
    }
}

/// Costs per load are counted in 2^−shift of the unit, which is so fine that rounding all of them down takes less than
/// an eighth of a unit off any plan.
pub(crate) fn price_shift(held: &HeldCapacities) -> i32 {
    held.total_load().max(1).ilog2() as i32 + 4
}
