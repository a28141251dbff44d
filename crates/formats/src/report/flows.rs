//! What the files for programs say of a plan with capacities: its flows, and the loads of its sites.

use model::{Client, Flow, Instance, Site};
use questions::{Service, SiteLoad};
use serde::Serialize;

use super::layout::{Exact, tidy};

/// The field `flows`, which is null without a plan.
#[derive(Serialize)]
pub(super) struct FlowsField {
    flows: Option<Vec<StatedFlow>>,
}

#[derive(Serialize)]
struct StatedFlow {
    client: String,
    site: String,
    share: f64,
}

impl FlowsField {
    /// `None` without capacities.
    pub(super) fn new(instance: &Instance, service: Option<&Service>) -> Option<Self> {
        let stated = |Flow { client, site, share, .. }| StatedFlow {
            client: instance.client_label(client).into_owned(),
            site: instance.site_label(site).into_owned(),
            share,
        };
        instance.capacities().map(|_| Self { flows: service.map(|it| it.assignment.flows().map(stated).collect()) })
    }
}

/// The field `loads`, which is null without a plan.
#[derive(Serialize)]
pub(super) struct LoadsField {
    loads: Option<Vec<StatedLoad>>,
}

#[derive(Serialize)]
struct StatedLoad {
    site: String,
    #[serde(flatten)]
    filling: Filling,
}

/// How full an open site is.
#[derive(Serialize)]
pub(super) struct Filling {
    load: Exact,
    capacity: Option<Exact>,
    min_load: Exact,
    full: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    saving_per_unit: Option<f64>,
}

impl Filling {
    fn new(load: &SiteLoad) -> Self {
        Self {
            load: Exact(load.load),
            capacity: load.capacity.map(Exact),
            min_load: Exact(load.min_load),
            full: load.is_full,
            saving_per_unit: load.saving_per_unit.map(tidy),
        }
    }

    /// That of any site, which is empty if it is closed. `None` without capacities.
    pub(super) fn of_site(instance: &Instance, service: &Service, site: Site) -> Option<Self> {
        let held = instance.capacities()?;
        Some(service.load_of(site).map_or_else(
            || Self {
                load: Exact(held.amount(0)),
                capacity: held.capacity(site).map(|capacity| Exact(held.amount(capacity))),
                min_load: Exact(held.amount(held.min_load(site))),
                full: false,
                saving_per_unit: None,
            },
            Self::new,
        ))
    }
}

impl LoadsField {
    /// `None` without capacities.
    pub(super) fn new(instance: &Instance, service: Option<&Service>) -> Option<Self> {
        let stated = |load: &SiteLoad| StatedLoad {
            site: instance.site_label(load.site).into_owned(),
            filling: Filling::new(load),
        };
        instance.capacities().map(|_| Self { loads: service.map(|it| it.loads.iter().map(stated).collect()) })
    }
}

/// A share of a client's demand, without the noise of floats.
pub(super) fn demand_of(instance: &Instance, client: Client, share: f64) -> model::Amount {
    let demand = instance.demand(client);
    if share == 1.0 { demand.amount() } else { super::layout::as_amount(tidy(share * demand.to_f64())) }
}
