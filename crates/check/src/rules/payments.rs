//! What each site can collect at most from its clients, when client j pays v_j − g_ij for all its load.
//!
//! That is a knapsack within the site's capacity. To reach its least load, a site may have to take clients at a loss.

use model::Load;

use super::knapsack::{Knapsack, KnapsackItem};
use super::multipliers::StatedMultipliers;
use super::view::NodeView;
use crate::arithmetic::INFINITE;
use crate::links::NearLinks;
use crate::node::SiteState;

/// How closely a knapsack of whole items is bounded.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Precision {
    /// As if items could be cut.
    Cut,
    Whole,
}

/// The clients that one site may serve, with what each pays in points.
#[derive(Default)]
pub(super) struct SitePayments {
    /// What it collects in any case: from the clients that are served there, and from all if it has no limits.
    certain: i128,
    /// The other clients that pay, and enough of the best of those that do not.
    optional: Knapsack,
    /// The limits on the load of those others.
    least: Load,
    most: Load,
    is_single: bool,
}

impl SitePayments {
    /// Those of every site of a node that is not contradictory. A closed site has none.
    pub(super) fn of_all_sites(view: &NodeView, multipliers: &StatedMultipliers, links: &mut NearLinks) -> Vec<Self> {
        let network = view.network;
        let mut all: Vec<Self> = (0..network.site_count()).map(|site| Self::without_clients(view, site)).collect();
        let mut items = vec![Vec::new(); all.len()];
        for (client, &dual) in multipliers.duals.iter().enumerate() {
            if let Some(site) = view.served_at[client] {
                all[site].certain += item(view, multipliers, site, client).map_or(0, |item| item.profit);
                continue;
            }
            let end = match multipliers.is_ray {
                true if dual <= 0 => continue,
                true => INFINITE,
                false => multipliers.cost(dual),
            };
            for link in links.below(client, end) {
                let site = link.site.index();
                if !view.is_undecided(site, client) {
                    continue;
                }
                let (profit, payments) = (dual - multipliers.points(link.cost), &mut all[site]);
                if payments.is_single || payments.least > 0 || payments.most < network.total_load() {
                    items[site].push(KnapsackItem { profit, load: network.load(client), name: client });
                } else {
                    payments.certain += profit;
                }
            }
        }
        for (site, (payments, mut items)) in all.iter_mut().zip(items).enumerate() {
            if payments.least > 0 && view.states[site] != SiteState::Closed {
                add_losses(view, multipliers, site, payments.least, &mut items);
            }
            payments.optional = Knapsack::new(items);
        }
        all
    }

    fn without_clients(view: &NodeView, site: usize) -> Self {
        let Some(loads) = &view.network.loads else { return Self::default() };
        let served = view.served_loads[site];
        let (least, most) = (loads.min_loads[site] - served, loads.capacities[site] - served);
        Self { least, most, is_single: loads.is_single, ..Self::default() }
    }

    /// The most that the site collects if it opens. `None` if it cannot.
    pub(super) fn most(&self) -> Option<i128> {
        self.most_from_others(None, 0, Precision::Whole)
    }

    /// The same, if a client that is not yet served is served there, or is not.
    pub(super) fn most_if(&self, client: KnapsackItem, is_served: bool, precision: Precision) -> Option<i128> {
        let (load, profit) = if is_served { (client.load, client.profit) } else { (0, 0) };
        Some(profit + self.most_from_others(Some(client), load, precision)?)
    }

    fn most_from_others(&self, without: Option<KnapsackItem>, taken: Load, precision: Precision) -> Option<i128> {
        let (least, most) = ((self.least - taken).into(), (self.most - taken).into());
        let if_cut = self.optional.best_cut(least, most, without)?;
        let optional = match (self.is_single, precision) {
            (false, _) => if_cut.ceil,
            (true, Precision::Cut) => if_cut.floor,
            (true, Precision::Whole) => if_cut.floor.min(self.optional.best_whole(most, without)?),
        };
        Some(self.certain + optional)
    }
}

/// A client as an item of a site's knapsack, if they have a link.
pub(super) fn item(
    view: &NodeView,
    multipliers: &StatedMultipliers,
    site: usize,
    client: usize,
) -> Option<KnapsackItem> {
    let profit = multipliers.duals[client] - multipliers.points(view.network.cost(site, client)?);
    Some(KnapsackItem { profit, load: view.network.load(client), name: client })
}

/// Adds the clients that lose the least to those that pay, until the least load is reached or none is left.
///
/// With a single source, it must still be reached when any one client is left out.
fn add_losses(
    view: &NodeView,
    multipliers: &StatedMultipliers,
    site: usize,
    least: Load,
    items: &mut Vec<KnapsackItem>,
) {
    let is_enough = |items: &[KnapsackItem]| {
        let loads = items.iter().map(|item| item.load);
        let left_out = if view.network.is_single() { loads.clone().max().unwrap_or(0) } else { 0 };
        loads.sum::<Load>() - left_out >= least
    };
    if is_enough(items) {
        return;
    }
    let clients = (0..view.network.client_count()).filter(|&client| view.is_undecided(site, client));
    let all = clients.filter_map(|client| item(view, multipliers, site, client));
    let mut losses: Vec<KnapsackItem> = all.filter(|item| item.profit <= 0 && item.load > 0).collect();
    let mut rest = &mut losses[..];
    while !rest.is_empty() && !is_enough(items) {
        let count = rest.len().min(items.len() + 8);
        rest.select_nth_unstable_by(count - 1, KnapsackItem::by_density);
        let (best, worse) = rest.split_at_mut(count);
        items.extend_from_slice(best);
        rest = worse;
    }
}
