//! Covering problems under rules: which sites are within whose reach, as an instance of the least cost.
//!
//! A capacity or a group makes each site unlike any other, so none can stand in for another, and a site that reaches
//! nobody may still have to open. These instances therefore keep every site in its place, with all restrictions.

use model::{Builder, Capacities, Client, Decimal, Instance, Restrictions, Site};

use crate::error::{Error, Result};

/// The most links that a covering problem lists: some gigabytes.
const MOST_LINKS: usize = 1 << 26;

/// Fails if a covering problem has too many links to be listed.
pub(crate) fn check_link_count(links: usize) -> Result<()> {
    if links > MOST_LINKS {
        return Err(Error::TooLarge { most: MOST_LINKS, remedy: "use fewer candidate sites, or a shorter limit" });
    }
    Ok(())
}

/// Rows of sites. Each is a client of the instance that stands for them, and its sites serve it at no cost.
#[derive(Debug, Default)]
pub(crate) struct ReachRows {
    /// Per row: the question's client.
    pub(crate) clients: Vec<Client>,
    links: Vec<(Site, Client, Decimal)>,
}

impl ReachRows {
    pub(crate) fn push(&mut self, client: Client, sites: &[Site]) -> Result<()> {
        check_link_count(self.links.len() + sites.len())?;
        let row = Client::new(self.clients.len());
        self.links.extend(sites.iter().map(|&site| (site, row, Decimal::default())));
        self.clients.push(client);
        Ok(())
    }

    /// The instance whose cost is the number of sites that open, when every row must be served.
    pub(crate) fn fewest_sites(self, of: &Instance) -> Result<Instance> {
        let mut builder = Builder::from_links(vec![1.into(); of.site_count()], self.clients.len(), self.links);
        if of.capacities().is_some() {
            // The search then says in the user's terms what does not fit.
            builder = builder
                .site_labels(of.sites().map(|site| of.site_label(site).into_owned()).collect())
                .client_labels(self.clients.iter().map(|&client| of.client_label(client).into_owned()).collect());
        }
        let instance = with_capacities_of(of, builder.build()?, &self.clients)?;
        Ok(instance.restricted(with_some_site(of.restrictions().clone()))?)
    }

    /// The instance whose cost is the weight of the rows that go to a last site. A row without a weight may not.
    pub(crate) fn least_weight(mut self, of: &Instance, weight: impl Fn(usize) -> Option<i64>) -> Result<Instance> {
        let last = Site::new(of.site_count());
        for row in 0..self.clients.len() {
            self.links.extend(weight(row).map(|weight| (last, Client::new(row), weight.into())));
        }
        let built = Builder::from_links(vec![0.into(); last.index() + 1], self.clients.len(), self.links).build()?;
        let restrictions = with_forced_site(with_some_site(of.restrictions().clone()), last);
        Ok(with_capacities_of(of, built, &self.clients)?.restricted(restrictions)?)
    }
}

/// Gives an instance the capacities of the question, if it has any, and the loads of these clients.
fn with_capacities_of(of: &Instance, instance: Instance, clients: &[Client]) -> Result<Instance> {
    let Some(stated) = of.capacities().map(|held| held.stated()) else { return Ok(instance) };
    let mut capacities = stated.stated_capacities().to_vec();
    capacities.resize(instance.site_count(), None);
    let load = |&client: &Client| stated.stated_loads().map_or(of.demand(client), |loads| loads[client.index()]);
    let mut rules = Capacities::new(stated.sourcing(), capacities).loads(clients.iter().map(load).collect());
    if let Some(mut min_loads) = stated.stated_min_loads().map(<[Decimal]>::to_vec) {
        min_loads.resize(instance.site_count(), Decimal::default());
        rules = rules.min_loads(min_loads);
    }
    Ok(instance.with_capacities(rules)?)
}

/// The same restrictions, which ask for one site at least.
pub(crate) fn with_some_site(mut restrictions: Restrictions) -> Restrictions {
    restrictions.min_sites = restrictions.min_sites.max(Some(1));
    restrictions
}

/// The same restrictions on the other sites, when a last one is always open.
pub(crate) fn with_forced_site(mut restrictions: Restrictions, site: Site) -> Restrictions {
    restrictions.open.insert(site);
    restrictions.min_sites = restrictions.min_sites.map(|count| count.saturating_add(1));
    restrictions.max_sites = restrictions.max_sites.map(|count| count.min(site.index()) + 1);
    restrictions
}
