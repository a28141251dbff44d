//! The bound at given duals, in integers: each site's knapsack, and then the cheapest choice of sites.

use model::{Load, Total};

use super::binary::BinaryKnapsack;
use super::collect::{Bid, Collection, Collector};
use super::continuous::{self, Filling, Item};
use super::sets::Sets;
use super::tables::RuleTables;
use super::working::WorkingSet;

/// The bound at some duals, and all that led to it. Numbers are on the working set's grid.
#[derive(Debug, Default)]
pub(super) struct Evaluation {
    /// Per client.
    pub(super) bids: Vec<Bid>,
    /// Per set.
    pub(super) multipliers: Vec<i64>,
    /// Per working site. `None` if it cannot open.
    pub(super) collections: Vec<Option<Collection>>,
    /// Per working site, from the position of its first link on: those that it takes wholly.
    pub(super) taken: Vec<u32>,
    /// Per free site: its slack, and the multipliers of its sets.
    pub(super) reduced_costs: Vec<i64>,
    /// Per free site: how much of it is chosen.
    pub(super) chosen: Vec<f32>,
    /// Whether the sites were chosen by a 0/1 knapsack.
    pub(super) is_binary: bool,
    /// The bound without the free sites' reduced costs.
    pub(super) fixed_sum: Total,
    /// The bound, less what the node has paid.
    pub(super) sum: Total,
}

impl Evaluation {
    /// Visits the working links that the open and the chosen sites take, each with its share.
    #[inline]
    pub(super) fn for_each_used_link(&self, working: &WorkingSet, mut visit: impl FnMut(usize, f64)) {
        for (place, (site, collection)) in working.sites.iter().zip(&self.collections).enumerate() {
            let chosen = f64::from(self.chosen.get(place).copied().unwrap_or(1.0));
            let Some(collection) = collection.as_ref().filter(|_| chosen > 0.0) else { continue };
            let first = site.links.start;
            for &link in &self.taken[first..first + collection.whole] {
                visit(first + link as usize, chosen);
            }
            if let Some((link, share)) = collection.part {
                visit(first + link as usize, chosen * share);
            }
        }
    }
}

/// The means to evaluate duals at one node.
#[derive(Debug, Default)]
pub(super) struct Evaluator {
    pub(super) working: WorkingSet,
    pub(super) sets: Sets,
    pub(super) collector: Collector,
    pub(super) site_knapsack: SiteKnapsack,
    /// Per site of the instance: the price of its room when it was last filled, in the instance's unit.
    pub(super) prices: Vec<f64>,
    /// What the open sites lack of holding all clients.
    pub(super) lacking_capacity: Load,
    work: u64,
}

impl Evaluator {
    /// The counted work so far.
    pub(super) fn work(&self) -> u64 {
        self.work + self.collector.work + self.collector.binary.work + self.site_knapsack.binary.work
    }

    /// Evaluates duals, and the multipliers of the crossing sets that follow them. `openness` says which sites are likely
    /// to be chosen.
    pub(super) fn evaluate(&mut self, tables: &RuleTables, duals: &[f64], openness: &[f32], result: &mut Evaluation) {
        let (working, points) = (&self.working, self.working.points);
        let (duals, multipliers) = duals.split_at(tables.loads.len());
        if result.bids.is_empty() {
            result.bids.extend(tables.loads.iter().map(|&load| Bid { dual: 0, load, per_load: 1.0 / load as f64 }));
        }
        let mut dual_sum = 0;
        for (bid, dual) in result.bids.iter_mut().zip(duals) {
            bid.dual = (dual * points) as i64;
            dual_sum += bid.dual;
        }
        let on_grid = |(set, multiplier): (&super::sets::FreeSet, &f64)| {
            if set.crosses { ((multiplier * points) as i64).clamp(-working.largest, working.largest) } else { 0 }
        };
        result.multipliers.clear();
        result.multipliers.extend(self.sets.sets.iter().zip(multipliers).map(on_grid));
        result.taken.resize(working.links.len(), 0);
        result.collections.resize(working.sites.len(), None);
        result.chosen.resize(working.free_count, 0.0);

        for place in 0..self.working.sites.len() {
            let is_likely = openness.get(place).is_none_or(|&openness| openness > 0.01);
            self.collect(place, tables.is_single && is_likely, result);
        }
        // A site that is not chosen although it may share clients would not be chosen without that.
        loop {
            self.choose_sites(tables, dual_sum.into(), result);
            let is_overrated = |place: &usize| {
                result.chosen[*place] > 0.0
                    && result.collections[*place].is_some_and(|collection| !collection.is_binary)
            };
            let overrated: Vec<usize> =
                (0..self.working.free_count).filter(|_| tables.is_single).filter(is_overrated).collect();
            if overrated.is_empty() {
                break;
            }
            overrated.into_iter().for_each(|place| self.collect(place, true, result));
        }
        self.work += 6 * duals.len() as u64;
    }

    #[inline]
    pub(super) fn collect(&mut self, place: usize, is_binary: bool, result: &mut Evaluation) {
        let (site, points) = (&self.working.sites[place], self.working.points);
        let (links, taken) = (&self.working.links[site.links.clone()], &mut result.taken[site.links.clone()]);
        let price = &mut self.prices[site.site.index()];
        let collection = self.collector.collect(site, links, &result.bids, *price * points, is_binary, taken);
        *price = collection.map_or(0.0, |collection| collection.price / points);
        result.collections[place] = collection;
    }

    /// Chooses the free sites by their slacks, and adds up the bound.
    fn choose_sites(&mut self, tables: &RuleTables, dual_sum: Total, result: &mut Evaluation) {
        let working = &self.working;
        // No plan opens a site that cannot be filled, so any slack will do for it.
        let slacks = working.sites.iter().zip(&result.collections);
        let mut slacks =
            slacks.map(|(site, collection)| collection.map_or(working.largest, |it| site.opening - it.payment));
        result.reduced_costs.clear();
        result.reduced_costs.extend(slacks.by_ref().take(working.free_count));
        result.fixed_sum = dual_sum + slacks.map(Total::from).sum::<Total>();
        result.fixed_sum -= self.sets.apply(&result.multipliers, true, &mut result.reduced_costs);
        self.work += 12 * working.free_count as u64;

        let (costs, chosen) = (&mut result.reduced_costs, &mut result.chosen);
        result.sum = if tables.chooses_by_capacity {
            let capacity = |place: usize| tables.capacity(working.sites[place].site);
            let choice =
                self.site_knapsack.choose(costs, capacity, self.lacking_capacity, None, super::knob(6, 1.0) > 0.5);
            self.site_knapsack.write_choice(costs, chosen);
            result.is_binary = self.site_knapsack.is_binary;
            choice.unwrap_or(0)
        } else {
            self.sets.choose(costs, chosen, &mut result.multipliers);
            result.fixed_sum -= self.sets.apply(&result.multipliers, false, costs);
            costs.iter().map(|&cost| Total::from(cost.min(0))).sum()
        } + result.fixed_sum;
    }
}

/// The cheapest free sites that hold what the open ones lack.
///
/// Those with a negative cost open anyway. The dearest of the others that can be spared go into a knapsack.
#[derive(Debug, Default)]
pub(super) struct SiteKnapsack {
    items: Vec<Item>,
    binary: BinaryKnapsack,
    /// The continuous filling of the last knapsack.
    pub(super) filling: Filling,
    /// Whether the last one was solved for whole sites.
    is_binary: bool,
}

impl SiteKnapsack {
    /// A lower bound on the cost of the sites that hold `lacking`, leaving the one at `except` aside. `None` if all do not.
    pub(super) fn choose(
        &mut self,
        costs: &[i64],
        capacity: impl Fn(usize) -> Load,
        lacking: Load,
        except: Option<usize>,
        is_binary: bool,
    ) -> Option<Total> {
        // A lower cost only weakens the bound, and this one keeps the sum within the knapsack's range.
        let most = (1 << 62) / costs.len().max(1) as i64;
        let (mut sum, mut spare) = (0, -lacking);
        self.items.clear();
        for (place, &cost) in costs.iter().enumerate().filter(|(place, _)| Some(*place) != except) {
            sum += Total::from(cost.min(most));
            spare += capacity(place);
            if cost > 0 {
                self.items.push(Item::new(cost.min(most), capacity(place), place as u32));
            }
        }
        self.filling = (spare >= 0).then(|| continuous::fill(&mut self.items, spare, self.filling.price))?;
        let spared = is_binary.then(|| self.binary.fill(&self.items, &self.filling)).flatten();
        self.is_binary = spared.is_some();
        self.binary.work += 10 * costs.len() as u64;
        Some(sum - Total::from(spared.unwrap_or(self.filling.bound)))
    }

    /// Writes down which sites the last knapsack has chosen.
    fn write_choice(&self, costs: &[i64], chosen: &mut [f32]) {
        for (chosen, &cost) in chosen.iter_mut().zip(costs) {
            *chosen = f32::from(cost <= 0);
        }
        for (place, item) in self.items.iter().enumerate() {
            chosen[item.id as usize] = match place.cmp(&self.filling.whole) {
                _ if self.is_binary => f32::from(!self.binary.is_in[place]),
                std::cmp::Ordering::Less => 0.0,
                std::cmp::Ordering::Equal => 1.0 - self.filling.room as f32 / item.weight as f32,
                std::cmp::Ordering::Greater => 1.0,
            };
        }
    }
}
