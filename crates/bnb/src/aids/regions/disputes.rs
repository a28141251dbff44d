//! Where the regions' plans do not join.
//!
//! A region reckons that each of its clients can be served outside, and that the other regions' clients pay
//! towards its sites. In the joined plan a client may find no site out there, or have paid for more than one.

use std::collections::BTreeSet;

use model::Site;

use super::ground::{Ground, paying};
use crate::shared::regional::Decomposition;

/// The pairs of regions with a client between them that costs more than they have reckoned, when these free
/// sites are open. A region is at odds with itself where its lists were too short, and those are deepened.
pub(super) fn disputes(ground: &mut Ground, state: &Decomposition, chosen: &[Site]) -> BTreeSet<(usize, usize)> {
    let (mut is_open, mut disputes) = (vec![false; ground.homes.len()], BTreeSet::new());
    chosen.iter().for_each(|site| is_open[site.index()] = true);
    for (home, region) in state.regions.iter().enumerate() {
        for (&client, &outside) in region.clients.iter().zip(&region.outside) {
            let (dual, home_of) = (state.duals[client.index()], |site: Site| ground.homes[site.index()]);
            let mut open = ground.links.links(client).iter().filter(|link| is_open[link.site.index()]);
            let cost = open.clone().next().map_or(ground.served[client.index()], |link| link.cost);
            let own = open.find(|link| home_of(link.site) == home).map(|link| link.cost);
            let mut paid = paying(&ground.links, client, dual).iter().filter(|link| is_open[link.site.index()]);
            let paid_abroad = paid.clone().filter(|link| home_of(link.site) != home);
            let refunds = paid_abroad.map(|link| i128::from(dual - link.cost)).sum::<i128>();
            let reckoned = own.unwrap_or(outside).min(outside);
            if i128::from(cost.min(ground.served[client.index()])) + refunds <= reckoned.into() {
                continue;
            }
            let abroad =
                paid.rfind(|link| home_of(link.site) != home).copied().or_else(|| ground.first_abroad(client, home));
            let other = abroad.map_or(home, |link| home_of(link.site));
            ground.links.deepen_beyond(client, outside);
            if other != home || ground.outside(client, home, dual) > outside {
                disputes.insert((home.min(other), home.max(other)));
            }
        }
    }
    disputes
}
