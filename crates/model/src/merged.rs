//! A map with fewer clients, each of which stands for some that lie close together.

use std::sync::Arc;

use crate::index::Client;
use crate::instance::{Data, Instance};
use crate::serving::Serving;
use crate::unit::OVERSIZED;

/// An instance whose plans cost about what they do in another one. Its bounds prove nothing about that one.
#[derive(Debug)]
pub struct Merged {
    /// It has the same sites, restrictions and unit.
    pub instance: Instance,
    /// Per client of the other: the one that stands for it here, and its share of that one's demand.
    pub members: Vec<(Client, f32)>,
}

impl Merged {
    /// Merges about 16 clients into one at their centre of demand. `None` unless all links follow from coordinates, or
    /// if the merged costs are too large to hold.
    pub fn new(instance: &Instance) -> Option<Self> {
        let data = &*instance.data;
        let (Serving::Geometric(geometry), Some(locations)) = (&data.serving, &data.locations) else { return None };
        if geometry.distances.max_distance.is_some() {
            return None;
        }
        let (geometry, members) = geometry.merged();
        let (clients, longest) = (geometry.clients.len(), locations.diameter() + 1.0);
        if (0..clients).any(|client| geometry.cost_of_distance(longest, Client::new(client)) >= OVERSIZED / 2) {
            return None;
        }
        let data = Data::bare(data.unit, 1, data.opening.clone(), clients, Serving::Geometric(geometry));
        let instance =
            Instance { data: Arc::new(data), restrictions: instance.restrictions.clone(), capacitated: None };
        Some(Self { instance, members })
    }
}
