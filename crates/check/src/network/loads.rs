//! The loads of the clients, and what each site can and must take of them.

use model::{Instance, Load, Sourcing};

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

    /// Whether an open site may serve just so much.
    pub(crate) fn allows(&self, site: usize, load: Load) -> bool {
        (self.min_loads[site]..=self.capacities[site]).contains(&load)
    }
}
