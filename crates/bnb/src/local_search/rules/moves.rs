//! Which site to open, close or trade next.
//!
//! The prices of a plan's flows bound what any such move can save, without solving a flow for it: a closed site's
//! clients go to their next best, and a new site collects what fits of their payments. Only the most promising moves
//! are then estimated.

use bound::engine::{Item, fill_knapsack};
use model::{Client, Site};

use super::flows::{CLOSED, Estimate, Estimator};

/// The clients' payments together are so many points.
const POINTS: f64 = (1u64 << 44) as f64;

/// Closing a site, opening one, or both.
#[derive(Clone, Copy, Debug)]
pub(super) struct SiteMove {
    /// The cost changes by at least this.
    pub(super) change: f64,
    pub(super) closes: Option<Site>,
    /// With a price for its capacity.
    pub(super) opens: Option<(Site, f64)>,
}

/// What a client pays at its best and its second best site, with their prices.
#[derive(Clone, Copy)]
struct Offers {
    best: f64,
    second: f64,
    site: u32,
}

/// The moves from a plan that may save something, the most promising first, and the work that it took to find them.
/// Only sites that are `wanted` are opened.
pub(super) fn promising_moves(estimator: &mut Estimator, plan: &Estimate, wanted: &[bool]) -> (Vec<SiteMove>, u64) {
    let (instance, tables) = (estimator.instance, estimator.tables);
    estimator.mark(&plan.open);
    let offers: Vec<Offers> = instance.clients().map(|client| best_offers(estimator, plan, client)).collect();

    let loss = |(&site, &price): (&Site, &f64)| {
        let limit = if price > 0.0 { tables.capacity(site) } else { tables.min_load(site) };
        price * limit as f64 - instance.opening_cost(site) as f64
    };
    let mut losses: Vec<f64> = plan.open.iter().zip(&plan.prices).map(loss).collect();
    let mut suitors: Vec<Vec<(Client, f64)>> = vec![Vec::new(); instance.site_count()];
    let mut work = 0;
    for (client, offers) in instance.clients().zip(&offers) {
        if let Some(loss) = losses.get_mut(offers.site as usize) {
            *loss += offers.second - offers.best;
        }
        for link in tables.links(client).iter().take_while(|link| (link.cost as f64) < offers.second) {
            if wanted[link.site.index()] && estimator.positions[link.site.index()] == CLOSED {
                suitors[link.site.index()].push((client, link.cost as f64));
            }
            work += 4;
        }
    }

    let closing = |(&site, &change)| SiteMove { change, closes: Some(site), opens: None };
    let mut moves: Vec<SiteMove> = plan.open.iter().zip(&losses).map(closing).collect();
    let points = POINTS / offers.iter().map(|offers| offers.second.abs()).sum::<f64>().max(1.0);
    let mut items = Vec::new();
    for (site, suitors) in instance.sites().zip(&suitors).filter(|(_, suitors)| !suitors.is_empty()) {
        let mut rivals: Vec<u32> =
            suitors.iter().map(|(client, _)| offers[client.index()].site).chain([CLOSED]).collect();
        rivals.sort_unstable();
        rivals.dedup();
        for rival in rivals {
            items.clear();
            for &(client, cost) in suitors {
                let offers = offers[client.index()];
                let payment = if offers.site == rival { offers.second } else { offers.best } - cost;
                if payment > 0.0 {
                    items.push(Item::new((payment * points) as i64, tables.load(client), 0));
                }
            }
            let filling = fill_knapsack(&mut items, tables.capacity(site), 0.0);
            work += 12 * suitors.len() as u64 + 40;
            let loss = losses.get(rival as usize).copied().unwrap_or(0.0);
            moves.push(SiteMove {
                change: loss + instance.opening_cost(site) as f64 - filling.bound as f64 / points,
                closes: plan.open.get(rival as usize).copied(),
                opens: Some((site, filling.price / points)),
            });
        }
    }
    moves.retain(|it| it.change < 0.0);
    moves.sort_by(|a, b| a.change.total_cmp(&b.change));
    (moves, work)
}

fn best_offers(estimator: &mut Estimator, plan: &Estimate, client: Client) -> Offers {
    let (overflow, load) = (estimator.overflow_cost(client), estimator.tables.load(client) as f64);
    let mut offers = Offers { best: overflow, second: overflow, site: CLOSED };
    estimator.for_each_open_link(client, &plan.open, |site, cost| {
        let offer = cost as f64 + plan.prices[site as usize] * load;
        if offer < offers.best {
            offers = Offers { best: offer, second: offers.best, site };
        } else {
            offers.second = offers.second.min(offer);
        }
        (cost as f64) < offers.second
    });
    offers
}
