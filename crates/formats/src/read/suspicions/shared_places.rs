//! Tables between the same places, of which a half or the diagonal is missing.

use std::collections::HashMap;

use model::{Client, Instance, Site};

use super::basics::{Origin, is_same};
use crate::text::quote;

/// The places whose links are compared with the way back. More would find no more, and take longer.
const SAMPLED_PLACES: usize = 200;

/// The places that are both a site and a client, going by their labels, and how the links between them pair up.
pub(super) struct SharedPlaces<'a> {
    instance: &'a Instance,
    places: Vec<(Site, Client)>,
    /// Whether the labels are words. Numbers may be shared by chance, and need more evidence.
    are_named: bool,
    /// Of the sampled links between two of the places: all, and those that have a way back.
    links: usize,
    returned: usize,
    /// Those whose way back costs the same, and those of which just one way is free.
    mirrored: usize,
    half_free: usize,
    /// The share of the places that was sampled.
    sampled: f64,
}

impl<'a> SharedPlaces<'a> {
    /// Finds the places, and compares a sample of the links between them with their ways back.
    pub(super) fn of(instance: &'a Instance) -> Self {
        let sites: HashMap<_, _> = instance.sites().map(|site| (instance.site_label(site), site)).collect();
        let twin = |client| Some((*sites.get(&instance.client_label(client))?, client));
        let places: Vec<_> = instance.clients().filter_map(twin).collect();
        let are_named = places.iter().any(|&(site, _)| instance.site_label(site).parse::<f64>().is_err());
        let mut as_client = vec![None; instance.site_count()];
        for &(site, client) in &places {
            as_client[site.index()] = Some(client);
        }
        let per_unit = |cost: i64, client| cost as f64 / instance.demand(client).to_f64();
        let stride = places.len().div_ceil(SAMPLED_PLACES).max(1);
        let (mut links, mut returned, mut mirrored, mut half_free) = (0, 0, 0, 0);
        for &(home, client) in places.iter().step_by(stride) {
            instance.for_each_link(client, |link| {
                let Some(other) = as_client[link.site.index()].filter(|_| link.site != home) else { return };
                links += 1;
                let Some(back) = instance.cost(home, other) else { return };
                let (there, back) = (per_unit(link.cost, client), per_unit(back, other));
                returned += 1;
                // A client without demand hides its cost per unit.
                let is_hidden = there.is_nan() || back.is_nan();
                mirrored += usize::from(!is_hidden && is_same(there, back));
                half_free += usize::from(!is_hidden && (there == 0.0) != (back == 0.0));
            });
        }
        Self { instance, places, are_named, links, returned, mirrored, half_free, sampled: 1.0 / stride as f64 }
    }

    /// The share of all pairs of the places that have a link.
    fn density(&self) -> f64 {
        let count = self.places.len() as f64;
        self.links as f64 / (self.sampled * count * (count - 1.0))
    }

    /// Whether at least half of all links that could be given are, so that those to the places themselves stand out.
    fn is_dense(&self) -> bool {
        let (instance, mut links) = (self.instance, 0);
        instance.clients().for_each(|client| instance.for_each_link(client, |_| links += 1));
        2 * links >= instance.site_count() * instance.client_count() - self.places.len()
    }

    /// Half of a table of distances, with zeros in the other half.
    pub(super) fn triangle_of_zeros(&self, origin: Origin) -> Option<String> {
        let advice = match origin {
            Origin::Tables => "give --no-link 0 --symmetric --self-cost 0",
            _ => "copy the other half into it",
        };
        let is_square = self.instance.site_count() == self.instance.client_count();
        ((self.are_named || is_square) && self.half_free >= 6 && 4 * self.half_free >= 3 * self.links).then(|| {
            format!("between two places, one direction is free and the other is not; if half of the table was left at 0, {advice}")
        })
    }

    /// Pairs that are listed in one direction only, as in a mileage chart.
    pub(super) fn one_way(&self, origin: Origin) -> Option<String> {
        // Among links that are drawn at random, so many would have a way back.
        let by_chance = self.links as f64 * self.density();
        let is_telling = if self.are_named { self.links >= 1 && self.places.len() >= 2 } else { by_chance >= 3.0 };
        let advice = if origin == Origin::Tables { "give --symmetric" } else { "give both directions" };
        (is_telling && 10 * self.returned < self.links).then(|| {
            format!("pairs of places are linked in one direction only, so the way back is forbidden; if a link serves both ways, {advice}")
        })
    }

    /// Places that have links to each other, but none to themselves.
    pub(super) fn no_way_home(&self, origin: Origin) -> Option<String> {
        let instance = self.instance;
        let mut lacking = self.places.iter().filter(|&&(site, client)| instance.cost(site, client).is_none());
        let (&(first, _), count) = (lacking.next()?, 1 + lacking.count());
        let is_all = count == self.places.len();
        let are_same_places = self.are_named || (self.mirrored >= 4 && 2 * self.mirrored > self.returned);
        if self.links == 0 || !(are_same_places || (is_all && self.is_dense())) {
            return None;
        }
        let label = quote(&instance.site_label(first));
        let lack = match count {
            _ if is_all => "no place has a link to itself".to_owned(),
            1 => format!("{label} has no link to itself"),
            _ => format!("{label} has no link to itself, like {} more", count - 1),
        };
        let advice = if origin == Origin::Tables { "give --self-cost 0" } else { "give each such link the cost 0" };
        Some(format!("{lack}, so a site there cannot serve its own place; to allow that, {advice}"))
    }
}
