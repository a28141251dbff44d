//! The field `restrictions` of the JSON objects: what every plan must respect.

use std::collections::BTreeSet;

use model::{Instance, Restrictions, Site, Sourcing};
use serde::Serialize;

use super::layout::labels;

#[derive(Serialize)]
pub(super) struct StatedRestrictions {
    open: Vec<String>,
    closed: Vec<String>,
    min_sites: Option<usize>,
    max_sites: Option<usize>,
    max_distance: Option<f64>,
    #[serde(flatten)]
    rules: Option<StatedRules>,
}

/// The fields that are there only with capacities or groups.
#[derive(Serialize)]
struct StatedRules {
    capacities: Option<&'static str>,
    min_loads: bool,
    groups: Vec<StatedGroup>,
}

#[derive(Serialize)]
struct StatedGroup {
    name: String,
    sites: Vec<String>,
    min_sites: usize,
    max_sites: Option<usize>,
}

impl StatedRestrictions {
    /// These restrictions, with the instance's capacities and its limit on distances.
    pub(super) fn new(instance: &Instance, restrictions: &Restrictions) -> Self {
        let list = |sites: &BTreeSet<Site>| labels(instance, &Vec::from_iter(sites.iter().copied()));
        let groups = restrictions.groups.iter().map(|group| StatedGroup {
            name: group.name.clone(),
            sites: list(&group.sites),
            min_sites: group.min_sites,
            max_sites: group.max_sites,
        });
        Self {
            open: list(&restrictions.open),
            closed: list(&restrictions.closed),
            min_sites: restrictions.min_sites,
            max_sites: restrictions.max_sites,
            max_distance: instance.distances().and_then(|distances| distances.max_distance),
            rules: (instance.capacities().is_some() || !restrictions.groups.is_empty()).then(|| StatedRules {
                capacities: instance.sourcing().map(Sourcing::name),
                min_loads: instance.capacities().is_some_and(|held| held.has_min_loads()),
                groups: groups.collect(),
            }),
        }
    }

    /// Those of the instance, if it has capacities or groups.
    pub(super) fn of_rules(instance: &Instance) -> Option<Self> {
        instance.has_rules().then(|| Self::new(instance, instance.restrictions()))
    }
}
