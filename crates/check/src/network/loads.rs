//! The loads of the clients, and what each site can and must take of them.

use model::{Builder, Capacities, Client, Instance, Load, Site, Sourcing};

use crate::rejection::{Rejection, Result};

/// The total load is below this, so that its product with a number of points cannot overflow.
pub(crate) const MOST_LOAD: Load = 1 << 41;

/// Loads and their limits, as whole numbers of one unit. None is negative.
#[derive(Clone)]
pub(crate) struct LoadLimits {
    /// Whether each client is served from one site. Otherwise its load may be split.
    pub(crate) is_single: bool,
    pub(crate) of_clients: Vec<Load>,
    pub(crate) total: Load,
    /// Per site, and at most the total load, which also stands for no limit.
    pub(crate) capacities: Vec<Load>,
    /// Per site: the least that it serves if it is open. One that is above the total load is held as just above it.
    pub(crate) min_loads: Vec<Load>,
}

impl LoadLimits {
    /// Those of an instance, if it has capacities.
    pub(super) fn given(instance: &Instance) -> Option<Self> {
        let held = instance.capacities()?;
        let of_clients: Vec<Load> = instance.clients().map(|client| held.load(client)).collect();
        let total = of_clients.iter().copied().fold(0, Load::saturating_add).min(MOST_LOAD);
        Some(Self {
            is_single: held.sourcing() == Sourcing::Single,
            of_clients,
            total,
            capacities: instance.sites().map(|site| held.capacity(site).unwrap_or(total).min(total)).collect(),
            min_loads: instance.sites().map(|site| held.min_load(site).min(total + 1)).collect(),
        })
    }

    /// Those of an instance with capacities, if it had only these clients. They may then have another unit.
    pub(crate) fn of_some_clients(instance: &Instance, clients: &[usize]) -> Result<Self> {
        let missing = || Rejection::new("the instance has no capacities");
        let stated = instance.capacities().ok_or_else(missing)?.stated();
        let load =
            |&client: &usize| stated.stated_loads().map_or(instance.demand(Client::new(client)), |all| all[client]);
        let mut capacities = Capacities::new(stated.sourcing(), stated.stated_capacities().to_vec());
        capacities = capacities.loads(clients.iter().map(load).collect());
        if let Some(min_loads) = stated.stated_min_loads() {
            capacities = capacities.min_loads(min_loads.to_vec());
        }
        // The model holds loads only for an instance, whose costs do not matter here.
        let links = (0..clients.len()).map(|client| (Site::new(0), Client::new(client), 0.into())).collect();
        let holder = Builder::from_links(vec![0.into(); instance.site_count()], clients.len(), links).build();
        Self::given(&holder.and_then(|holder| holder.with_capacities(capacities)).map_err(Rejection::new)?)
            .ok_or_else(missing)
    }

    /// The same with one more site, which has no limits.
    pub(crate) fn with_unlimited_site(mut self) -> Self {
        self.capacities.push(self.total);
        self.min_loads.push(0);
        self
    }

    /// Whether an open site may serve just so much.
    pub(crate) fn allows(&self, site: usize, load: Load) -> bool {
        (self.min_loads[site]..=self.capacities[site]).contains(&load)
    }
}
