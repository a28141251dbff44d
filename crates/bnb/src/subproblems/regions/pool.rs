//! The choices that are known in each region. Unlike the bounds of its searches, they outlast a repricing.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use model::{Client, Site, Total};

use crate::decomposition::Region;

/// The open sites of each known choice. A region is known by its first client, which outlasts renumbering.
#[derive(Debug, Default)]
pub(super) struct ChoicePool(BTreeMap<Client, Vec<Vec<Site>>>);

impl ChoicePool {
    /// The known choices of a region, cheapest first as they were last [sorted](Self::sort).
    pub(super) fn of(&self, region: &Region) -> &[Vec<Site>] {
        self.0.get(&region.clients[0]).map_or(&[], Vec::as_slice)
    }

    /// The first known choice of a region that opens so many sites.
    pub(super) fn first_with(&self, region: &Region, counts: RangeInclusive<usize>) -> Option<&[Site]> {
        self.of(region).iter().map(Vec::as_slice).find(|choice| counts.contains(&choice.len()))
    }

    /// Adds the choices that the region's searches have found, and the one that the incumbent makes there.
    pub(super) fn add(&mut self, region: &Region, incumbent: &[Site]) {
        let within = incumbent.iter().copied().filter(|site| region.sites.binary_search(site).is_ok()).collect();
        let known = self.0.entry(region.clients[0]).or_default();
        for choice in region.choices().map(|(_, sites)| sites).chain([&within]) {
            if !known.contains(choice) {
                known.push(choice.clone());
            }
        }
    }

    /// Sorts a region's choices by their costs, which are given in the present order.
    pub(super) fn sort(&mut self, region: &Region, costs: impl Iterator<Item = Total>) {
        let known = self.0.entry(region.clients[0]).or_default();
        let mut priced: Vec<_> = costs.zip(known.drain(..)).collect();
        priced.sort_unstable();
        known.extend(priced.into_iter().map(|(_, choice)| choice));
    }

    /// Drops the choices of a region that is about to be merged.
    pub(super) fn forget(&mut self, region: &Region) {
        self.0.remove(&region.clients[0]);
    }
}
