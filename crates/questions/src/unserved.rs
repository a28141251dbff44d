//! Clients that may go unserved: one more site, open at no cost, serves each at the price of doing without.

use model::{Among, Amount, Builder, Cost, Decimal, Instance, Restrictions, Site};

use crate::error::{Error, MOST_LINKS, Result};
use crate::travel::trip::floor;

/// The instance with that site last, and without the links that cost more than it.
pub(crate) fn with_site_for_unserved(instance: &Instance, unserved_cost: Decimal) -> Result<Instance> {
    let (nowhere, decimals) = (Site::new(instance.site_count()), instance.unit().decimals());
    let number = |held: Cost, stated: Amount| match stated == instance.amount(held) {
        true => Decimal::new(held.into(), -decimals),
        false => stated.to_string().parse().unwrap_or(Decimal::new(held.into(), -decimals)),
    };
    let (all, mut links) = (Among::new(instance, instance.sites().collect()), Vec::new());
    for client in instance.clients() {
        let price = unserved_cost.times(instance.demand(client));
        let (size, exponent) = price.digits();
        let end = floor(size.into(), 1, exponent + decimals).saturating_add(1).min(Cost::MAX.into()) as Cost;
        all.for_each_floor_below(client, end, |link| {
            if let Some(cost) = instance.cost(link.site, client).filter(|&cost| cost < end) {
                links.extend(
                    instance.stated_cost(link.site, client).map(|stated| (link.site, client, number(cost, stated))),
                );
            }
        });
        links.push((nowhere, client, price));
        if links.len() > MOST_LINKS {
            let remedy = "lower the cost of unserved clients, or forbid long links";
            return Err(Error::TooLarge { most: MOST_LINKS, remedy });
        }
    }
    let opening = instance.sites().map(|site| number(instance.opening_cost(site), instance.stated_opening_cost(site)));
    let wider = Builder::from_links(opening.chain([0.into()]).collect(), instance.client_count(), links).build()?;
    Ok(wider.restricted(with_forced_site(instance.restrictions(), nowhere))?)
}

/// The same restrictions on the other sites, when one more is always open.
pub(crate) fn with_forced_site(restrictions: &Restrictions, site: Site) -> Restrictions {
    let mut wider = restrictions.clone();
    wider.open.insert(site);
    wider.min_sites = wider.min_sites.map(|count| count.saturating_add(1));
    wider.max_sites = wider.max_sites.map(|count| count.min(site.index()) + 1);
    wider
}
