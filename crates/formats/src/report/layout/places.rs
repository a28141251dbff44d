//! What a report shows of a site or a client: its label, its name, and where it lies.

use model::{Client, Instance, Map, Metric, Site};

/// The labels of these sites, which are their keys in every file for programs.
pub fn labels(instance: &Instance, sites: &[Site]) -> Vec<String> {
    sites.iter().map(|&site| instance.site_label(site).into_owned()).collect()
}

/// The labels of these clients.
pub fn client_labels(instance: &Instance, clients: &[Client]) -> Vec<String> {
    clients.iter().map(|&client| instance.client_label(client).into_owned()).collect()
}

/// Where to draw the places: where their distances are measured, or else where the input puts them.
pub fn positions(instance: &Instance) -> Option<Map> {
    let Some(locations) = instance.locations() else {
        return instance.map().filter(|map| map.sites.iter().chain(&map.clients).any(Option::is_some)).cloned();
    };
    Some(Map {
        is_lon_lat: locations.metric == Metric::GreatCircle,
        sites: locations.sites.iter().copied().map(Some).collect(),
        clients: locations.clients.iter().copied().map(Some).collect(),
    })
}

/// The longitudes and latitudes of the places, if the input gives them or names the system of its coordinates.
pub fn positions_on_globe(instance: &Instance) -> Option<Map> {
    positions(instance).filter(|map| map.is_lon_lat).or_else(|| instance.map().filter(|map| map.is_lon_lat).cloned())
}
